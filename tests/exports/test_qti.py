import csv
import io
import re
import zipfile
from xml.etree import ElementTree

from pignon.exports.qti import qti_bank
from pignon_grader.record.record_file import save_record
from tests.exports.exams import tie_rod
from tests.support import record_of, run_json


def imported(record, free_text=False):
    """The package, and each quiz's items, reached through the manifest."""
    package = zipfile.ZipFile(io.BytesIO(qti_bank(record, free_text=free_text).content))
    manifest = ElementTree.fromstring(package.read("imsmanifest.xml"))
    listed = {file.get("href") for file in manifest.findall(".//{*}file")}
    assert listed == set(package.namelist()) - {"imsmanifest.xml"}
    resources = {each.get("identifier"): each for each in manifest.findall(".//{*}resource")}
    quizzes = []
    for resource in resources.values():
        if resource.get("type") == "imsqti_xmlv1p2":
            settings = resources[resource.find("{*}dependency").get("identifierref")]
            assert ElementTree.fromstring(package.read(settings.get("href"))).findtext("{*}title")
            root = ElementTree.fromstring(package.read(resource.find("{*}file").get("href")))
            assert root.find(".//{*}selection_ordering") is None
            quizzes.append(root.findall(".//{*}item"))
    return package, quizzes


def fields(item):
    return [entry.text for entry in item.findall(".//{*}fieldentry")]


def text_of(item):
    return item.findtext("{*}presentation/{*}material/{*}mattext")


def test_a_quiz_for_each_set_of_values_with_its_keys():
    _, quizzes = imported(tie_rod())
    assert [fields(item) for item in quizzes[0]] == [
        ["text_only_question", "0.0"],
        ["numerical_question", "1.5"],
        ["multiple_choice_question", "0.5"],
    ]
    bounds = [
        [items[1].findtext(f".//{{*}}{tag}") for tag in ("vargte", "varequal", "varlte")]
        for items in quizzes
    ]
    assert bounds == [["9.9", "10", "10.1"], ["2.475", "2.5", "2.525"]]
    choice = quizzes[0][2]
    right = choice.findtext(".//{*}varequal")
    assert choice.findtext(f".//{{*}}response_label[@ident='{right}']//{{*}}mattext") == "Oui"


def test_a_quizs_questions_of_one_exercise_share_their_variant():
    package, quizzes = imported(record_of("screw-nut", "spur-geometry"))
    assert len(quizzes) == 3
    for items in quizzes:
        text = "".join(map(text_of, items))
        assert len(set(re.findall(r"PGN-\w+-\d+-\d+", text))) == 2
        images = re.findall(r"%24IMS-CC-FILEBASE%24/([^\"]+)", text)
        assert len(images) == 2
        assert set(images) <= set(package.namelist())
        assert r"\(" not in text
        assert 'data-equation-content="Z_{1}"' in text
    idents = [item.get("ident") for items in quizzes for item in items]
    assert len(set(idents)) == len(idents)


def test_free_text_is_collected_as_essays():
    _, quizzes = imported(tie_rod(text="A & <b> \x07"), free_text=True)
    assert fields(quizzes[0][1])[0] == "essay_question"
    assert "A &amp; &lt;b&gt;" in text_of(quizzes[0][0])


def test_the_student_analyses_of_the_exported_quizzes_are_marked_together(tmp_path):
    record = tie_rod()
    save_record(record, tmp_path)
    files = [tmp_path / "first.csv", tmp_path / "second.csv"]
    for file, items, name in zip(files, imported(record)[1], ("A3AAAA", "C3CCCC"), strict=True):
        header = ["name", "id", "section", "section_id", "submitted"]
        for number, item in enumerate(items, 501):
            header += [f"{number}: {re.sub('<[^>]*>', '', text_of(item))}", fields(item)[1]]
        person = [f"Sample {name}", ord(name[0]), "A", 1, "2026-09-25 08:30:00 UTC"]
        with file.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([header, [*person, "", "", "10", 0, "Oui", 0]])
    # 10 MPa is the key of the first quiz only; the choice is worth a quarter of what was asked.
    students = run_json("grade", tmp_path, *files)["students"]
    assert [student["mark"] for student in students] == [20, 5, None]
