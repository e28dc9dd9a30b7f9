"""No run loses a mark, a decision or a typed cell without saying so."""

import os

import openpyxl
import pytest

from tests.grading.exam import ANNE, BORIS, HEADER, RIGHT
from tests.grading.test_review import save_as_workbook
from tests.support import contents

ANNE_RIGHT, BORIS_RIGHT = f"{ANNE};{RIGHT[ANNE]}", f"{BORIS};{RIGHT[BORIS]}"


@pytest.fixture
def table(exam):
    path = exam.file(HEADER, f"{ANNE};vingt-cinq;75;A;11", BORIS_RIGHT)
    exam.grade(path)
    return path


def points(exam, *arguments):
    students, exam.problems = exam.grade(*arguments)
    return students["Anne"]["points"]


@pytest.mark.parametrize("row", [f"{ANNE};;;;", "K9YR3K;25;75;A;11", ""])
def test_a_run_that_marks_nobody_keeps_the_earlier_marks(exam, table, row):
    empty = exam.file(HEADER, row, name="empty.csv")
    before = contents(exam.folder)
    assert "the 2 earlier marks are kept" in exam.refusal(empty, "--void", "Q1")
    assert contents(exam.folder) == before


def test_a_lost_mark_is_named_and_can_be_had_back(exam, table):
    before = (exam.folder / "marks.csv").read_bytes()
    exam.grade(exam.file(HEADER, ANNE_RIGHT, name="late.csv"))
    assert "now have none: Boris Témoin (16)." in exam.notes and "in.csv" in exam.notes
    assert [path.read_bytes() for path in exam.folder.glob("history/*/marks.csv")] == [before]


def test_the_same_run_again_keeps_no_history(exam, table):
    exam.grade(table)
    assert (exam.notes.count("have none"), (exam.folder / "history").exists()) == (0, False)


def test_marks_that_the_teacher_edited_are_kept_and_pointed_out(exam, table):
    path = exam.folder / "marks.xlsx"
    workbook = openpyxl.load_workbook(path)
    workbook.active["C2"] = 19
    workbook.save(path)
    os.utime(path, (1, 1))
    exam.grade(table)
    [kept] = exam.folder.glob("history/*/marks.xlsx")
    assert openpyxl.load_workbook(kept).active["C2"].value == 19
    assert (
        f"marks.xlsx had been edited since the last run; your version is kept as {kept}"
        in exam.notes
    )


def test_the_workbook_flags_a_mark_that_awaits_review(exam, table):
    exam.decide(BORIS, "Q5", "1")
    exam.grade(table)
    header, anne, boris, _ = openpyxl.load_workbook(exam.folder / "marks.xlsx").active.rows
    assert [row[-1].value for row in (header, anne, boris)] == [
        "Note provisoire, en attente de",
        "Q1, Q5",
        None,
    ]
    assert (anne[2].font.i, boris[2].font.i) == (True, False)


def test_with_no_file_the_last_ones_are_marked_again(exam, table):
    table.unlink()
    exam.decide(ANNE, "Q1", "1")
    assert (points(exam), exam.problems) == (4, "")


def test_files_can_be_added_and_a_changed_one_is_pointed_out(exam):
    assert "keeps no answers" in exam.refusal()
    first = exam.file(HEADER, ANNE_RIGHT)
    exam.grade(first)
    students, _ = exam.grade(exam.file(HEADER, BORIS_RIGHT, name="late.csv"), "--add")
    assert (students["Anne"]["points"], students["Boris"]["points"]) == (4, 4)
    exam.file(HEADER, f"{ANNE};25;;;")
    assert points(exam) == 4
    assert "in.csv has changed" in exam.problems
    assert (points(exam, first, "--add"), exam.problems) == (1, "")


@pytest.mark.parametrize("undo", ["emptied", "deleted"])
def test_a_decision_is_undone_in_the_workbook_where_it_was_made(exam, table, undo):
    rows = exam.review()
    save_as_workbook(exam, [rows[0] | {"points": 1}, *rows[1:]])
    assert points(exam, table) == 4
    save_as_workbook(exam, [rows[0] | {"points": 0.5}, *rows[1:]])
    assert (points(exam, table), exam.problems) == (3.5, "")
    save_as_workbook(exam, rows if undo == "emptied" else rows[1:])
    assert (points(exam, table), exam.problems) == (3, "")
    assert "Q1 for Anne Exemple is undone" in exam.notes
    exam.decide(ANNE, "Q1", "1")
    assert (points(exam, table), points(exam, table)) == (4, 4)


def test_a_decision_is_undone_while_saving_as_a_workbook(exam, table):
    exam.decide(ANNE, "Q1", "1")
    exam.grade(table)
    save_as_workbook(exam, [row | {"points": None} for row in exam.review()])
    assert points(exam, table) == 3
    exam.decide(ANNE, "Q1", "1")
    assert points(exam, table) == 4


def test_an_old_workbook_does_not_bring_an_undone_decision_back(exam, table):
    rows = exam.review()
    save_as_workbook(exam, [rows[0] | {"points": 1}, *rows[1:]])
    exam.grade(table)
    exam.decide(ANNE, "Q1", "")
    for _ in range(2):
        assert points(exam, table) == 3
        assert "review.xlsx: row 2: not applied" in exam.problems


def test_a_colleagues_empty_rows_undo_nothing(exam, table):
    rows = exam.review()
    exam.decide(ANNE, "Q1", "1")
    exam.grade(table)
    save_as_workbook(exam, [rows[0], rows[1] | {"points": 1}])
    assert (points(exam, table), exam.problems) == (5, "")


@pytest.mark.parametrize("label", ["Q1", "Q5"])
@pytest.mark.parametrize("column", ["nom", "réponse", "attendu", "sur", "état", "pignon-review-1"])
def test_points_in_the_wrong_column_are_named_and_kept(exam, table, column, label):
    rows = exam.review()
    at = [row["question"] for row in rows].index(label)
    rows[at][column] = "0,75"
    exam.save_review(rows)
    for _ in range(2):
        assert points(exam, table) == 3
        assert f"row {at + 2}: '0,75' is typed in the column '{column}'" in exam.problems
        assert exam.review()[at][column].startswith("0,75")
    exam.decide(ANNE, label, "0,75")
    assert (points(exam, table), exam.problems) == (3.75, "")


def test_a_remark_in_the_wrong_column_is_kept_beside_its_points(exam, table):
    rows = exam.review()
    exam.save_review([rows[0] | {"points": "1", "état": "En chiffres !"}, *rows[1:]])
    assert points(exam, table) == 4
    assert "En chiffres !" in exam.problems and exam.review()[0]["état"] == "En chiffres !"


def test_what_a_spreadsheet_does_to_our_own_cells_passes(exam):
    table = exam.file(HEADER, f"{ANNE};1/2/3/;75;A;11")
    exam.grade(table)
    spoilt = {"réponse": "01/02/2003", "état": "? noter", "sur": "1,00", "nom": "Anne Exempl?"}
    exam.save_review([exam.review()[0] | spoilt])
    assert exam.grade(table, "--points", "Q1=2")[1] == ""
    assert exam.grade(table, "--void", "Q1")[1] == ""
    assert exam.grade(table, "--undo", "Q1")[1] == ""


@pytest.mark.parametrize(
    ("later", "earlier", "is_read"),
    [
        ("1/15/2027 13:02:00", "1/15/2027 11:49:23", True),
        ("2/1/2027 9:00:00", "1/15/2027 11:49:23", True),
        ("15/01/2027 09:00:00", "02/01/2027 11:49:23", True),
        ("3/4/27 1:02:00 PM", "3/4/27 11:49:23 AM", True),
        ("2/1/2027 9:00:00", "1/2/2027 9:00:00", False),
    ],
)
def test_attempts_are_put_in_order_or_a_note_says_not(exam, later, earlier, is_read):
    table = exam.file(f"Timestamp;{HEADER}", f"{later};{ANNE_RIGHT}", f"{earlier};{ANNE};25;;;")
    assert points(exam, table, "--attempt", "last") == (4 if is_read else 1)
    assert ("order of the rows" in exam.notes) != is_read


def test_another_exams_grid_with_the_same_codes_is_pointed_out(exam):
    exam.grade(exam.file("code;Q1 d (mm);Q2 longueur (mm);Q3;Q4 b (mm)", ANNE_RIGHT))
    assert points(exam) == 4 and exam.problems == ""
    _, problems = exam.grade(exam.file("code;Q1 ph (mm);Q2 v (m/s);Q3;Q4 x (mm)", ANNE_RIGHT))
    assert "headed ph, v, x, but this exam asks for d, L, b" in problems


@pytest.mark.parametrize(
    ("cells", "kept"),
    [
        ({"réponse": "25"}, "25"),  # the answer, written out in figures
        ({"commentaire": "0,5"}, "0,5"),
        ({"question": "0,5"}, "0,5"),
        ({"attendu": "accepter"}, "accepter"),
    ],
)
def test_other_cells_that_change_no_mark_are_named_and_kept(exam, table, cells, kept):
    rows = exam.review()
    exam.save_review([rows[0] | cells, *rows[1:]])
    for _ in range(2):
        assert points(exam, table) == 3 and f"'{kept}' is typed" in exam.problems
        assert any(cells.items() <= row.items() for row in exam.review())


def test_an_added_row_whose_cells_are_shifted_is_kept(exam, table):
    exam.save_review([*exam.review(), {"code": BORIS, "nom": "Q1", "question": "0,5"}])
    for _ in range(2):
        assert "'0,5' is typed in the column 'question'" in exam.grade(table)[1]


def test_points_out_of_another_maximum_are_pointed_out(exam, table):
    rows = exam.review()
    exam.save_review([rows[0] | {"points": "0,5", "sur": "2"}, *rows[1:]])
    assert points(exam, table) == 3.25 and "gets 0.5/2 of its points" in exam.problems


def test_a_decision_is_undone_in_a_run_without_its_student(exam, table):
    rows = exam.review()
    save_as_workbook(exam, [rows[0] | {"points": 1}, *rows[1:]])
    assert points(exam, table) == 4
    save_as_workbook(exam, rows)
    exam.grade(exam.file(HEADER, BORIS_RIGHT, name="late.csv"))
    assert points(exam, table) == 3


def test_files_of_one_name_from_two_folders_are_both_kept(exam):
    for group, row in (("a", ANNE_RIGHT), ("b", BORIS_RIGHT), ("b", BORIS_RIGHT)):
        (exam.folder / group).mkdir(exist_ok=True)
        exam.grade(exam.file(HEADER, row, name=f"{group}/in.csv"), "--add")
    students, problems = exam.grade()
    assert (students["Anne"]["points"], students["Boris"]["points"], problems) == (4, 4, "")
