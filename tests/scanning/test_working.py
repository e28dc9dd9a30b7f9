"""The answer sheet of a compact exam: its strips, its ticks, and the points for the method."""

import csv
import io
import json
import shutil
from itertools import combinations

import numpy as np
import pytest

import pignon
from pignon.handwriting import pile
from pignon.jobs import Watch
from pignon.jobs.desk import Desk
from pignon.jobs.projecting import correction_page
from pignon.jobs.working import Judged, judge_working, waiting_workings
from pignon_grader.grading.acts import History
from pignon_grader.wording.messages import InputError
from tests.scanning.sheets import PLATE, Sheet, make, printed, texts
from tests.support import DATA

# The rope must bear 30 kN, so C8; the statement only prints the rows from 7 to 9 mm.
ROPE = """
format = 2
title = "Câble"
text = "Un câble."
laws = ["Fr = s*T", "dc = cell(ropes.d, rope)", "k = D/dc"]
print = [{ table = "ropes", where = "WHERE" }]
[givens]
T = { unit = "kN", value = 6, fr = "Tension" }
s = { value = 5, fr = "Coefficient" }
D = { unit = "mm", value = 180, fr = "Tambour" }
[steps]
dc = { unit = "mm" }
[questions]
Fr = { unit = "kN", fr = "Calculer." }
rope = { choose = "ropes.name", where = "ropes.breaking >= Fr", fr = "Choisir." }
k = { fr = "Calculer." }
[tables.ropes]
title = "Câbles"
columns.name = { fr = "Câble" }
columns.d = { unit = "mm", fr = "Diamètre" }
columns.breaking = { unit = "kN", fr = "Rupture" }
rows = ROWS
"""


def rope_exam(folder, last, shown):
    rows = [[f"C{d}", d, round(0.58 * d * d)] for d in range(6, last + 1)]
    text = ROPE.replace("ROWS", json.dumps(rows)).replace("WHERE", shown)
    (folder / "rope.toml").write_text(text, "utf-8")
    make(folder / "exam", folder / "rope.toml", compact=True)
    return folder / "exam"


def work(sheet, label, shift=(0, 0)):
    cells = pile.in_strip("12,5", sheet.of(label), shift)
    return sheet.draw([stroke for each in cells for stroke in sheet.student.writer.write(*each)])


@pytest.fixture(scope="module")
def scanned_once(tmp_path_factory):
    """Ada: 40 for 37,5, then what follows; Q3 has a working and no result.

    Bruno: all right, with working that spills on Q1 and Q3, and none for Q2.
    """
    make(folder := tmp_path_factory.mktemp("worked") / "exam", compact=True)
    ada = Sheet(folder).write(Q1="40", Q2="160", Q4="B", Q5="AC")
    work(work(work(ada, "Q1"), "Q2"), "Q3")
    bruno = Sheet(folder, 1).write(Q1="37,5", Q2="150", Q3="4,5e-4", Q4="B", Q5="AC")
    work(work(bruno, "Q1", (-6, -3.5)), "Q3", (40, 5))
    pages = [sheet.save(folder.parent / f"{sheet.code}.png") for sheet in (ada, bruno)]
    return folder, pignon.scan_exam(folder, pages), ada.code, bruno.code


@pytest.fixture
def desk(scanned_once, tmp_path):
    return Desk(shutil.copytree(scanned_once[0], tmp_path / "exam"))


def judge(desk, who, label, method, text=None):
    marking = desk.marking()
    seen, page = marking.student(who).answers[label].typed, marking.scans.page_of(who, label)
    return judge_working(desk, Judged(who, label, page.id, seen, text or seen, method))


def marks(desk, who):
    answers = desk.marking().student(who).answers
    return [(answers[label].verdict, answers[label].points) for label in ("Q1", "Q2", "Q3")]


def edit_review(folder, code, label, method):
    path = folder / "review.csv"
    rows = list(csv.reader(io.StringIO(path.read_text("utf-8-sig")), delimiter=";"))
    [row] = (row for row in rows if (row[0], row[2]) == (code, label))
    row[rows[0].index("méthode (de 0 à 1)")] = method
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)


@pytest.mark.parametrize("exercises", [["hoist"], ["spur-geometry", "screw-nut", "parallel-key"]])
def test_a_usual_test_has_a_strip_beside_each_number_on_one_leaf(exercises, tmp_path):
    make(tmp_path, exercises, roster=["Ada Roux"], compact=True)
    [boxes] = printed(tmp_path).values()
    assert {box["page"] for box in boxes} == {1, 2}
    strips = {box["label"]: box["cells"][0] for box in boxes if box["role"] == "working"}
    numbers = {b["label"]: b["cells"][0] for b in boxes if b["role"] == "number" and not b["spare"]}
    assert {label: cell[1] for label, cell in strips.items()} == {
        k: c[1] for k, c in numbers.items()
    }
    assert all(width >= 75 and height >= 16 for _, _, width, height in strips.values())
    for one, other in combinations(boxes, 2):
        a, b = np.array(one["cells"])[:, None], np.array(other["cells"])
        meet = (a[..., :2] < b[:, :2] + b[:, 2:]) & (b[:, :2] < a[..., :2] + a[..., 2:])
        assert one["page"] != other["page"] or not meet.all(2).any()


def test_working_is_no_doubt_even_where_it_spills(scanned_once):
    _, scanned, ada, bruno = scanned_once
    assert {scanned.answers[bruno][f"Q{n}"].state for n in range(1, 6)} == {"accepted"}
    assert scanned.to_settle == []
    lacking = scanned.answers[ada]["Q3"]
    assert (lacking.text, lacking.state, lacking.doubt) == ("", "to-confirm", "working")


def test_one_act_confirms_a_reading_and_gives_its_method(scanned_once, desk):
    ada = scanned_once[2]
    assert waiting_workings(desk.marking()) == [(ada, "Q1"), (ada, "Q3")]
    assert desk.marking().to_confirm == {(0, "Q1"), (0, "Q3")}  # Q2 only carries
    assert not judge(desk, ada, "Q1", None)
    judge(desk, ada, "Q3", 1)
    judge(desk, ada, "Q1", 0.5)
    assert marks(desk, ada) == [("wrong", 0.25), ("carried", 1), ("wrong", 0.5)]
    marking = desk.marking()
    assert (marking.to_confirm, marking.student(ada).provisional) == (set(), False)

    history = History(marking.journal, marking.printed)
    last = history.act(history.entries()[0]).id
    desk.take_back(last)
    assert waiting_workings(desk.marking()) == [(ada, "Q1")]
    judge(desk, ada, "Q1", 1)
    desk.decide(ada, "Q1", None, "Revoyez le produit.")
    desk.change(rules={"method_share": 0.75}, points={"Q1": 2})
    assert marks(desk, ada)[0] == ("wrong", 1.5)


def test_a_corrected_reading_is_marked_before_any_method(scanned_once, desk):
    ada = scanned_once[2]
    with pytest.raises(InputError, match="not a number"):
        judge(desk, ada, "Q1", 1, "2 erreurs")
    assert judge(desk, ada, "Q1", None, "37,5")
    assert marks(desk, ada)[0] == ("correct", 1)
    assert waiting_workings(desk.marking()) == [(ada, "Q2"), (ada, "Q3")]  # 160 no longer follows


@pytest.mark.parametrize("in_a_table", [False, True])
def test_a_number_typed_over_its_scan_keeps_its_working(in_a_table, scanned_once, desk, tmp_path):
    ada = scanned_once[2]
    judge(desk, ada, "Q1", 1)
    if in_a_table:
        (table := tmp_path / "read.csv").write_text(f"code;Q1\n{ada};46\n")
        desk.add_file(table)
    else:
        desk.type_answers(ada, {"Q1": "46"})
    assert (ada, "Q1") in waiting_workings(desk.marking())
    judge(desk, ada, "Q1", 0.5)
    assert marks(desk, ada)[0] == ("wrong", 0.25)
    judge(desk, ada, "Q1", 1, "48")
    assert marks(desk, ada)[0] == ("wrong", 0.5)
    judge(desk, ada, "Q1", None, "37,5")
    assert marks(desk, ada)[0] == ("correct", 1)


def test_a_corrected_key_or_worth_keeps_a_method_and_asks_for_new_ones(scanned_once, desk):
    _, _, ada, bruno = scanned_once
    judge(desk, ada, "Q1", 1)
    (key := desk.folder.parent / "plate.toml").write_text(
        PLATE.read_text("utf-8").replace("S = a*b", "S = 2*a*b"), "utf-8"
    )
    pignon.grade_exam(desk.folder, rekey=key, points={"Q1": 4})
    assert marks(desk, ada)[0] == ("wrong", 2)
    assert (bruno, "Q1") in waiting_workings(desk.marking())


def test_a_method_never_lowers_pignons_own_credit(scanned_once, desk):
    ada = scanned_once[2]
    desk.change(rules={"unit_mistake_share": 0.3})
    judge(desk, ada, "Q1", 0.5, "0,375")  # in cm²
    answer = desk.marking().student(ada).answers["Q1"]
    assert (answer.points, answer.method_points, answer.mistake) == (0.3, 0.25, "missed-conversion")


@pytest.mark.parametrize("comment", ["", "Encore, Ada !"])
def test_a_mistake_is_projected_once_its_method_is_judged(comment, scanned_once, desk):
    _, _, ada, bruno = scanned_once
    for who in (ada, bruno):
        judge(desk, who, "Q1", 1, "0,375")  # in cm²
    desk.decide(ada, "Q1", None, comment)
    page, _ = correction_page(desk.folder, desk.marking(), None, Watch())
    assert "2 élèves" in page and "semble être en" in page
    assert "Points de méthode" not in page and "Ada" not in page


@pytest.mark.parametrize("share", [0, 0.25, 0.5])
def test_a_carried_number_can_earn_as_much_as_a_right_method(share, scanned_once, desk):
    ada = scanned_once[2]
    desk.change(rules={"carried_share": share})
    judge(desk, ada, "Q1", 1)
    assert ((ada, "Q2") in waiting_workings(desk.marking())) == (share < 0.5)
    judge(desk, ada, "Q2", 1)
    assert marks(desk, ada)[:2] == [("wrong", 0.5), ("carried", 0.5)]
    judge(desk, ada, "Q2", 0)
    assert marks(desk, ada)[1][1] == share


def test_an_exam_may_ask_to_see_right_numbers_with_no_working(scanned_once, desk):
    bruno = scanned_once[3]
    desk.change(rules={"show_unworked": True})
    assert [label for who, label in waiting_workings(desk.marking()) if who == bruno] == ["Q2"]
    judge(desk, bruno, "Q2", 0)
    assert marks(desk, bruno) == [("correct", 1), ("wrong", 0.5), ("correct", 1)]
    desk.change(undo="show_unworked")
    assert marks(desk, bruno)[1] == ("correct", 1)


def test_with_no_points_for_the_method_a_wrong_number_is_only_confirmed(desk):
    desk.change(rules={"method_share": 0})
    assert (desk.marking().to_judge, desk.marking().to_confirm) == (set(), {(0, "Q1"), (0, "Q3")})


def test_a_right_number_whose_unit_is_unread_is_confirmed_with_the_others(tmp_path):
    exam_file = tmp_path / "units.toml"
    exam_file.write_text(f"require_units = true\nexercises = ['{PLATE.as_posix()}']", "utf-8")
    make(exam := tmp_path / "exam", exam_file, compact=True)
    sheet = work(work(Sheet(exam).write(Q1="37,5", Q2="99"), "Q1"), "Q2")
    for label in ("Q1", "Q2"):
        sheet.draw(sheet.student.write("m", [b for b in sheet.of(label) if b["role"] == "free"]))
    sheet.read(exam)
    marking = Desk(exam).marking()
    assert (marking.to_confirm, marking.to_judge) == ({(0, "Q1"), (0, "Q2")}, {(0, "Q2")})


def test_the_review_file_takes_a_method_and_gives_it_back(scanned_once, desk):
    ada, folder = scanned_once[2], desk.folder
    pignon.grade_exam(folder)
    edit_review(folder, ada, "Q1", "1")
    pignon.grade_exam(folder)
    assert marks(desk, ada)[:2] == [("wrong", 0.5), ("carried", 1)]
    edit_review(folder, ada, "Q3", "0,5")
    saved = (folder / "review.csv").read_text("utf-8-sig")
    (folder / "review.csv").write_bytes(saved.encode("ascii", "replace"))  # its accents are lost
    pignon.grade_exam(folder)
    assert marks(desk, ada)[2] == ("wrong", 0.25)
    edit_review(folder, ada, "Q1", "1,5")
    with pytest.raises(InputError, match="share of the method"):
        pignon.grade_exam(folder)
    edit_review(folder, ada, "Q1", "")
    pignon.grade_exam(folder)
    assert marks(desk, ada)[:2] == [("review", 0), ("review", 0)]


def test_two_machines_that_give_two_methods_are_asked(scanned_once, desk, tmp_path):
    ada, other = scanned_once[2], Desk(shutil.copytree(desk.folder, tmp_path / "other"))
    for machine, method in ((desk, 0), (other, 1)):
        judge(machine, ada, "Q1", method)
        judge(machine, ada, "Q3", 0.5)
    shutil.copytree(other.folder, desk.folder, dirs_exist_ok=True)
    [matter] = desk.marking().matters
    assert "Q1" in matter.text
    assert marks(desk, ada)[2] == ("wrong", 0.25)


def test_a_tick_is_the_reference_of_a_printed_row_and_carries(tmp_path):
    exam = rope_exam(tmp_path, 12, "7[mm] <= ropes.d <= 9[mm]")
    sheet = Sheet(exam).write(Q1="45", Q2="C", Q3="20")
    assert [(box["role"], box["parts"]) for box in sheet.of("Q2")] == [
        ("choice", ["C7", "C8", "C9"])
    ] * 2
    assert texts(sheet.read(exam)) == {"Q1": "45", "Q2": "C9", "Q3": "20"}
    desk = Desk(exam)
    assert desk.marking().to_confirm == {(0, "Q1")}
    judge(desk, sheet.code, "Q1", 0)
    assert marks(desk, sheet.code) == [("wrong", 0), ("carried", 1), ("carried", 1)]


def test_a_copy_printed_alone_scans_though_the_first_has_other_parts(tmp_path):
    rows = [[f"C{d}", d, round(0.58 * d * d)] for d in range(6, 20)]
    text = ROPE.replace("ROWS", json.dumps(rows)).replace("value = 6,", "values = [6, 30],")
    (path := tmp_path / "rope.toml").write_text(
        text.replace("WHERE", "Fr/2 <= ropes.breaking <= 2*Fr"), "utf-8"
    )
    record = make(exam := tmp_path / "exam", path, compact=True, versions=2, engine="none")
    code = record.copies[1].code
    pignon.print_exam(exam, code, engine="typst")
    pages = pignon.scan_exam(exam, exam / f"answer-sheets-{code}.pdf").pages
    assert (pages[0].code, pages[0].status) == (code, "placed")


def test_a_tick_is_struck_out_by_a_line_through_its_own_line_of_boxes(tmp_path):
    exam = rope_exam(tmp_path, 14, "ropes.d > 0[mm]")
    sheet = Sheet(exam)
    answer = sheet.draw(sheet.student.write("C", sheet.of("Q2"), first_try="F")).read(exam)["Q2"]
    assert (answer.text, answer.state) == ("C8", "accepted")


@pytest.mark.parametrize(("last", "roles"), [(45, ["choice"]), (140, ["free"])])
def test_a_long_table_has_no_spare_and_a_very_long_one_is_written(tmp_path, last, roles):
    sheet = Sheet(rope_exam(tmp_path, last, "ropes.d > 0[mm]"))
    assert [box["role"] for box in sheet.of("Q2")] == roles


def test_only_a_compact_page_raises_the_format_of_the_layouts(tmp_path):
    def stored():
        return json.loads((tmp_path / "exam/answer-sheet-layouts.json").read_bytes())["format"]

    make(exam := tmp_path / "exam", PLATE)
    earlier = Sheet(exam).write(Q1="37,5")
    assert stored() == 1
    pignon.print_exam(exam, compact=True, engine="typst")
    assert stored() == 2
    assert texts(earlier.read(exam)) == {"Q1": "37,5"}


def test_a_stored_compact_sheet_is_still_read_and_its_method_counts(tmp_path):
    stored = shutil.copytree(DATA / "layouts-2", tmp_path / "stored")
    [ada, bruno] = pignon.scan_exam(stored / "exam", stored / "page.png").answers.values()
    assert texts(bruno) == {"Q1": "30", "Q2": "C8", "Q3": "22,5"}
    assert marks(desk := Desk(stored / "exam"), desk.marking().keys[0])[0] == ("wrong", 0.25)
    assert texts(ada)["Q2"] == "C9"
