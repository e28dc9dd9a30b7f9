import io
import re
import zipfile
from xml.etree import ElementTree

import pytest

from pignon.exports.qti import qti_bank
from tests.exports.exams import tie_rod
from tests.support import record_of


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


def test_essays_ask_for_plain_text():
    assert "d^2" in text_of(imported(tie_rod(), free_text=True)[1][0][1])
    assert "d^2" not in text_of(imported(tie_rod())[1][0][1])


@pytest.mark.parametrize(("key", "warns"), [(0.00449, False), (0.00444, False), (0.00145, True)])
def test_only_a_key_that_four_decimals_would_spoil_is_warned_of(key, warns):
    record = tie_rod()
    record.exercises[0].variants[0].values["sigma"] = key
    warnings = " ".join(qti_bank(record, free_text=False).warnings)
    assert ("--free-text, or ask" in warnings) == warns
