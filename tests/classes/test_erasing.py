import io
import json
import re
import shutil
import unicodedata
import zipfile
from pathlib import Path

import openpyxl
import pypdfium2
import pytest
from click.testing import CliRunner

import pignon
from pignon import InputError, class_results, erase_student, finish_erasing, grade_exam, make_exam
from pignon.classes.erasing import folder as erasing
from pignon.classes.removing import is_half_erased
from pignon.cli import cli
from pignon.handwriting.pile import filled_pages, save_pdf
from pignon.jobs.desk import Desk
from tests.app.browsing import client_of, send, text_of
from tests.classes.term import exam, student

DATA = Path(__file__).parents[1] / "data"
GONE = "KERVELLA Éloïse|eloise.k@exemple.fr|22004417"
CLASS = {"ABADIE Anne": 20, GONE: 15, "ROUX Max": "?"}
WORDS = ["kervella", "eloise", "22004417"]


def plain(text):
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


def content_of(data):
    if data.startswith(b"%PDF"):
        document = pypdfium2.PdfDocument(data)
        return " ".join(page.get_textpage().get_text_bounded() for page in document)
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        return " ".join(f"{name} {content_of(archive.read(name))}" for name in archive.namelist())
    return "" if data.startswith(b"\xff\xd8") else data.replace(b"\0", b"").decode(errors="ignore")


def left_in(root, words):
    found = []
    for path in root.rglob("*"):
        text = f"{path.relative_to(root)} {content_of(path.read_bytes()) if path.is_file() else ''}"
        found += [(str(path.relative_to(root)), w) for w in words if plain(w) in plain(text)]
    return found


def others_in(folder, *gone):
    """All that the folder says of those who stay: results, matters, problems and history."""
    marking = Desk(folder).marking()
    kept = [each for each in marking.students if each.name and each.code not in gone]
    acts = [
        (act.id, act.time, act.can_take_back, text)
        for act in pignon.exam_history(folder).acts
        for text in act.texts
        if any(each.name in text for each in kept) and len(act.texts) == 1
    ]
    return kept, [each.kind for each in marking.matters], marking.problems, acts


def busy_exam(root):
    """One in which the student has answers, a decision, a comment and earlier records."""
    codes, folder = exam(root, "ds1", CLASS, date="1/9/2026"), root / "ds1"
    make_exam(out=folder, roster=[*map(student, CLASS), "VIDAL Sam"], engine="none")
    desk = Desk(folder)
    desk.type_answers(codes[1], {"Q1": "8"})
    desk.decide(codes[1], "Q2", 1, "Revoir")
    desk.adjust(codes[1], bonus=1, comment="Bien, Éloïse")
    desk.decide(codes[2], "Q2", 2, "Presque")
    grade_exam(folder)
    return codes, folder


def test_nothing_is_left_of_a_student_and_the_others_are_as_before(root):
    codes, folder = busy_exam(root)
    late = [*map(student, CLASS), "VIDAL Sam", "ZOLA Eva"]
    dealt = make_exam(out=shutil.copytree(folder, root.parent / "twin"), roster=late, engine="none")
    more = exam(root, "ds2", CLASS, date="2/9/2026", engine="typst", answer_sheets=True)
    save_pdf(list(filled_pages(root / "ds2")), root / "ds2/pile.pdf")
    pignon.scan_exam(root / "ds2", root / "ds2/pile.pdf")
    grade_exam(root / "ds2", feedback=True, brief=True, engine="typst")
    pages = {page.code: page.straightened for page in Desk(root / "ds2").marking().scans.pages}
    binned = exam(root, "ds3", CLASS, date="3/9/2026")
    replacing = exam(root, "ds3", dict.fromkeys(CLASS), date="4/9/2026", force=True)
    moved = exam(root, "b1", {GONE: 5, "PETIT Tom": 20}, "1STI2D B")
    alone = exam(root, "kervella-eloise", {GONE: 5}, date="5/9/2026")
    for name in ("exam.json", "review.csv", "marks.xlsx"):
        shutil.copy(folder / name, folder / name.replace(".", " (copie en conflit)."))
    (folder / "class.csv").write_text("Nom;Prénom\nKERVELLA;Eloise\nROUX;Max\n", encoding="utf-16")
    (folder / "mot KERVELLA Eloïse.doc").write_text("À revoir")
    with zipfile.ZipFile(folder / "moodle.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("notes.txt", "eloise.k@exemple.fr")
    (root.parent / "state/app.log").write_text("KeyError: 'KERVELLA Éloïse'", encoding="utf-8")
    client = client_of(root)
    send(client, "/exams/ds3/trash")
    send(client, "/exams/ds1/duplicate", same_class=1)
    before = others_in(folder, codes[1]), others_in(root / "ds2", more[1])[0]

    url = f"/classes/1sti2d-a-2026/erase?student={codes[1]}"
    seal = re.search(r'name="seal" value="(\w+)"', client.get(url).text)[1]
    assert "Rien n'a été effacé" in text_of(send(client, url, seal=seal))
    assert "effacement est terminé" in text_of(send(client, url, seal=seal, sure="on"))

    own = [each[1] for each in (codes, more, binned, replacing)] + [moved[0], *alone]
    assert left_in(root, [*WORDS, *own, pages.pop(more[1])]) == []
    assert left_in(root.parent / "state", WORDS) == []
    assert {path.stem for path in (root / "ds2/scans").iterdir()} == set(pages.values())
    assert not (root / "ds2/pile.pdf").exists() and not is_half_erased(root)
    assert (others_in(folder), others_in(root / "ds2")[0]) == before
    sheet = openpyxl.load_workbook(folder / "marks.xlsx").active
    assert [row[1:3] for row in sheet.values if row[1]][1:3] == [
        ("ABADIE Anne", 20),
        ("ROUX Max", 15),
    ]
    assert "ROUX;Max" in (folder / "class.csv").read_text("utf-16")
    assert grade_exam(folder).notes == []
    again = make_exam(out=folder, roster=[late[0], *late[2:]], engine="none")
    assert again.added == dealt.added and again.record.exercises == dealt.record.exercises


def test_a_namesake_and_a_longer_name_are_untouched(root):
    marks = [("MARTIN Léa", 20), ("MARTIN Léa", 5), ("MARTIN Léa-Marie", 15)]
    codes = exam(root, "ds1", marks)
    listed = "Nom;Option\nMARTIN Léa;ITEC\nMARTIN Léa;SIN\nMARTIN Léa-Marie;EE\n"
    (root / "ds1/class.csv").write_text(listed, encoding="utf-8")
    Desk(root / "ds1").decide(codes[0], "Q1", 0.5, "Bien")
    before = others_in(root / "ds1", codes[1])
    with pytest.raises(InputError, match="several students"):
        erase_student(root, "1STI2D A", "MARTIN Léa")
    erase_student(root, "1STI2D A", codes[1])
    assert others_in(root / "ds1") == before and left_in(root, [codes[1]]) == []
    assert (root / "ds1/class.csv").read_text("utf-8") == listed.replace("MARTIN Léa;SIN\n", "")
    erase_student(root, "1STI2D A", "Léa Martin")
    assert others_in(root / "ds1")[0] == before[0][1:]
    assert (root / "ds1/class.csv").read_text("utf-8") == "Nom;Option\nMARTIN Léa-Marie;EE\n"


def test_nothing_is_erased_while_it_is_unsure_whose_answers_they_are(root):
    codes = exam(root, "ds1", [("MARTIN Léa", None), ("MARTIN Léa", None), ("ROUX Max", None)])
    (answers := root.parent / "form.csv").write_text("Nom;Q1\nMARTIN Lea;8\nROUX Max;8\n")
    grade_exam(root / "ds1", answers)
    files = {path: path.read_bytes() for path in (root / "ds1").rglob("*.*")}
    with pytest.raises(InputError, match="would change the result of MARTIN Léa"):
        erase_student(root, "1STI2D A", codes[0])
    exam(root, "ds2", [("MARTIN Léa", None), ("ROUX Max", None)])
    with pytest.raises(InputError, match="not sure who is who"):
        erase_student(root, "1STI2D A", codes[0])
    assert {path: path.read_bytes() for path in (root / "ds1").rglob("*.*")} == files


def test_whoever_sat_their_copy_keeps_it(root):
    codes = exam(root, "ds1", dict.fromkeys(CLASS))
    desk = Desk(root / "ds1")
    desk.change(give={codes[0]: codes[1], codes[1]: codes[0]})
    desk.type_answers(codes[1], {"Q1": "8"})  # Anne's, on Éloïse's copy
    desk.type_answers(codes[0], {"Q2": "0,0199"})
    desk.adjust(codes[1], bonus=2)
    erased = erase_student(root, "1STI2D A", "22004417")
    assert [(each.name, each.mark) for each in others_in(root / "ds1")[0]] == [
        ("ABADIE Anne", 7),
        ("ROUX Max", None),
    ]
    assert left_in(root, [*WORDS, "0,0199"]) == [] and codes[1] in erased.warnings[0]
    assert not is_half_erased(root)


def test_an_erasure_cut_at_any_write_keeps_the_marks_and_can_be_finished(root, monkeypatch):
    codes, folder = busy_exam(root)
    before, write = others_in(folder, codes[1]), erasing.write_atomically
    monkeypatch.setattr(erasing.FolderEraser, "check", lambda self: None)
    cut = []
    for name in (r"kept/", r"\.jsonl$", r"ds1/review\.csv", r"ds1/exam\.json"):

        def failing(path, content, name=name):
            write(path, content)
            if re.search(name, path.as_posix()):
                raise KeyboardInterrupt

        cut.append(shutil.copytree(root, root.parent / f"cut-{len(cut)}"))
        monkeypatch.setattr(erasing, "write_atomically", failing)
        with pytest.raises(KeyboardInterrupt):
            erase_student(cut[-1], "1STI2D A", codes[1])
    monkeypatch.setattr(erasing, "write_atomically", write)
    for each in cut:
        marks = [it.mark for it in others_in(each / "ds1", codes[1])[0]]
        assert is_half_erased(each) and marks == [it.mark for it in before[0]]
        finish_erasing(each)
        assert left_in(each, [*WORDS, codes[1]]) == [] and not is_half_erased(each)
        assert others_in(each / "ds1") == before


@pytest.mark.parametrize("replaces", [True, False])
def test_a_student_who_comes_back_from_another_machine_is_erased_again(root, replaces):
    codes, folder = busy_exam(root)
    home = shutil.copytree(folder, root.parent / "home")
    Desk(home).decide(codes[0], "Q1", 0, "Sans unité")
    Desk(home).type_answers(codes[1], {"Q2": "0,0199"})
    erase_student(root, "1STI2D A", "eloise.k@exemple.fr")
    for path in filter(Path.is_file, home.rglob("*")):
        if replaces or not (folder / path.relative_to(home)).exists():
            (folder / path.relative_to(home)).parent.mkdir(exist_ok=True, parents=True)
            shutil.copy(path, folder / path.relative_to(home))
    client = client_of(root)
    assert "Terminer l'effacement" in text_of(client.get("/"))
    assert "Terminer l'effacement" not in text_of(send(client, "/erasing/finish"))
    assert left_in(root, [*WORDS, codes[1], "0,0199"]) == []
    assert others_in(folder) == others_in(home, codes[1])


@pytest.mark.parametrize(
    "fixture", ["format-2/jobs", "journal-1", "journal-2/matters", "format-1/made"]
)
def test_a_folder_of_an_earlier_release_is_erased_from(root, fixture):
    folder = shutil.copytree(DATA / fixture, root / "old")
    copy = json.loads((folder / "exam.json").read_bytes())["copies"][0]
    name, [listed] = copy["student"]["name"], pignon.list_classes(root)
    before = [each for each in Desk(folder).marking().students if each.name not in ("", name)]
    erased = erase_student(root, listed.key, copy["code"])
    assert left_in(root, [name, *([] if erased.warnings else [copy["code"]])]) == []
    assert "second-record" not in others_in(folder)[1]
    after = [each for each in Desk(folder).marking().students if each.name]
    assert [(it.name, it.mark, it.answers) for it in after] == [
        (it.name, it.mark, it.answers) for it in before
    ]


@pytest.mark.parametrize("name", ["Zoé Petit", "Tom Tardif"])
def test_a_homework_on_a_classmates_sheet_outlasts_either_of_them(root, name):
    folder = shutil.copytree(DATA / "moodle-homework", root / "dm")
    before = grade_exam(folder, folder / "scorm_interactions.txt").students
    erase_student(root, pignon.list_classes(root)[0].key, name)
    assert left_in(root, [name]) == []
    after = [(each.name, each.mark) for each in grade_exam(folder).students if each.name]
    assert after == [(each.name, each.mark) for each in before if each.name != name]


def test_the_bin_gives_back_or_is_emptied_and_a_class_goes_whole(root):
    for name in ("ds1", "ds2", "ds3"):
        exam(root, name, CLASS)
    exam(root, "b1", {"PETIT Tom": 20}, "1STI2D B")
    client = client_of(root)
    for name in ("ds1", "ds2", "b1"):
        send(client, f"/exams/{name}/trash")
    assert "DS2" in text_of(client.get("/bin"))
    send(client, "/bin/restore", name="b1")
    send(client, "/bin/empty", name="ds1")
    assert [path.name for path in (root / "trash").iterdir()] == ["ds2"]
    class_results(root, "1STI2D A")
    command = ["erase", str(root), "1STI2D A", "--all"]
    assert CliRunner().invoke(cli, command, input="n\n").exit_code == 1 and left_in(root, WORDS)
    assert CliRunner().invoke(cli, command, input="y\n").exit_code == 0
    assert left_in(root, [*WORDS, "ABADIE"]) == []
    assert class_results(root, "1STI2D B").students[0].mean == 20


def test_in_a_draft_a_namesake_keeps_her_adaptation(root):
    codes = exam(root, "ds1", [("MARTIN Léa", 20), ("MARTIN Léa", 5), ("ROUX Max", 5)])
    (draft := root / "next").mkdir()
    (draft / "exam.toml").write_text('group = "1STI2D A"')
    (draft / "class.csv").write_text("Nom\nMARTIN Léa\nMARTIN Léa\nROUX Max\n", encoding="utf-8")
    needs = [
        {"row": row, "student": {"name": "MARTIN Léa"}, "need": {"adaptation": adaptation}}
        for row, adaptation in enumerate([{"large": True}, {"extra_time": 0.5}])
    ]
    (draft / "adaptations.json").write_text(json.dumps({"format": 1, "students": needs}))
    erase_student(root, "1STI2D A", codes[0])
    assert (draft / "class.csv").read_text("utf-8") == "Nom\nMARTIN Léa\nROUX Max\n"
    left = json.loads((draft / "adaptations.json").read_bytes())["students"]
    assert left == [needs[1] | {"row": 0}]


def test_a_stored_erasure_opens_whole(root):
    marking = Desk(shutil.copytree(DATA / "erased-1", root / "ds1")).marking()
    marks = [(each.name, each.mark) for each in marking.students]
    assert marks == [("ABADIE Anne", 20), ("ROUX Max", 15), ("VIDAL Sam", None)]
    assert (marking.printed.erased, marking.matters, is_half_erased(root)) == (1, [], False)


THREE = {"ABADIE Anne": 20, "BLANC Boris": 5, "CARON Zoé": 15}


def test_another_program_s_cache_is_left_alone(tmp_path):
    (tmp_path / ".cache/other").mkdir(parents=True)
    (tmp_path / ".cache/other/token").write_text("kept")
    pignon.empty_bin(tmp_path)
    assert (tmp_path / ".cache/other/token").read_text() == "kept"


def test_an_exam_inside_another_s_folder_keeps_its_marks(tmp_path):
    exam(tmp_path, "ds1", THREE, date="1/9/2026")
    exam(tmp_path, "x", THREE, date="8/9/2026")
    (tmp_path / "ds1/suite").mkdir()
    inner = shutil.move(tmp_path / "x", tmp_path / "ds1/suite/bis")
    erase_student(tmp_path, "1STI2D A", "ABADIE Anne")
    assert [each.mark for each in Desk(Path(inner)).marking().students][-2:] == [5, 15]
    with pytest.raises(InputError, match="inside a folder that would be deleted"):
        pignon.erase_class(tmp_path, "1STI2D A")
    assert (tmp_path / "ds1/suite/bis/exam.json").exists()


def test_a_paper_for_one_student_brings_no_other_group_into_the_class(tmp_path):
    exam(tmp_path, "ds1", THREE, date="1/9/2026")
    exam(tmp_path, "ds1-apart", {"ABADIE Anne": 20}, date="1/9/2026")
    others = dict.fromkeys(["ABADIE Anne", "ROUX Max", "PETIT Tom", "ROY Eva", "LAMY Ugo"], 5)
    exam(tmp_path, "option", others, "", date="3/9/2026")
    pignon.erase_class(tmp_path, "1STI2D A")
    assert (tmp_path / "option/exam.json").exists() and not (tmp_path / "ds1").exists()


def test_a_name_of_one_word_leaves_an_exercise_s_formulas_whole(tmp_path):
    exam(tmp_path, "ds1", {"Max": 20, "Boris": 5}, date="1/9/2026")
    (own := tmp_path / "ds1/own.toml").write_text(laws := 'laws = ["s_max = max(a, b)"]')
    erase_student(tmp_path, "1STI2D A", "Max")
    assert own.read_text() == laws
