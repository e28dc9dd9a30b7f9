"""An untouched sheet and an absence beside answers; and how a provisional mark is shown."""

import csv
import shutil

import openpyxl
import pytest

from pignon.jobs.status import exam_status
from pignon_grader.journal import entries
from tests.grading.room import CODE, Room, work_of
from tests.journal.machines import synchronise
from tests.support import run, run_json

BLANK, ABS = [""] * 8, ["ABS"]
UNTOUCHED = [("untouched-sheet", "absent", "blank")]
ANSWERED = [("absent-yet-answered", "count", "absent")]


@pytest.mark.parametrize(("way", "mark"), [("absent", {}), ("blank", {"Boris": 0})])
def test_an_untouched_sheet_has_no_mark_until_the_teacher_chooses(room, way, mark):
    room.scan(Anne=work_of("Anne"), Boris=BLANK)
    assert (room.marks, room.matters, room.provisional) == ({"Anne": 8}, UNTOUCHED, {"Boris"})
    assert exam_status(room.folder).mean == 8
    room.settle(way)
    assert (room.marks, room.matters, room.provisional) == ({"Anne": 8} | mark, [], set())
    room.take_back()
    assert (room.marks, room.matters) == ({"Anne": 8}, UNTOUCHED)


def test_an_untouched_sheet_asks_nothing_where_the_answer_is_known(room):
    room.desk.set_absent(CODE["Anne"], True)
    room.desk.type_answers(CODE["David"], {"Q1": work_of("David")[0]})
    room.table(Boris=ABS, Chloé=work_of("Chloé", 5))
    room.scan(Anne=BLANK, Boris=BLANK, Chloé=BLANK, David=BLANK)
    assert (room.marks, room.matters) == ({"Chloé": 5, "David": 1}, [])


def test_an_untouched_sheet_scanned_by_an_earlier_release_keeps_its_mark(room, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(entries, "JOURNAL_FORMAT", 1)
        room.scan(Anne=work_of("Anne"), Boris=BLANK)
    assert (room.marks, room.matters) == ({"Anne": 8, "Boris": 0}, UNTOUCHED)
    room.settle("absent")
    assert (room.marks, room.matters) == ({"Anne": 8}, [])


def test_the_resit_of_a_student_whose_untouched_sheet_was_an_absence(room):
    room.scan(Boris=BLANK)
    room.settle("absent")
    room.scan("resit.pdf", Boris=work_of("Boris"))
    assert (room.marks, room.matters) == ({}, ANSWERED)
    room.settle("count")
    assert (room.marks, room.matters) == ({"Boris": 8}, [])


def answer(room, source, cells):
    if source == "typing":
        room.desk.type_answers(CODE["Boris"], {f"Q{n}": c for n, c in enumerate(cells, 1)})
    elif source == "scan":
        room.scan(Boris=cells)
    else:
        room.table("resit.csv", Boris=cells)


@pytest.mark.parametrize("source", ["scan", "table", "typing"])
@pytest.mark.parametrize("absence", ["app", "table"])
def test_answers_beside_an_absence_wait_for_the_teacher(room, absence, source):
    room.table(Anne=work_of("Anne"), **({"Boris": ABS} if absence == "table" else {}))
    answer(room, source, work_of("Boris"))
    if absence == "app":
        room.desk.set_absent(CODE["Boris"], True)
    assert (room.matters, room.provisional) == (ANSWERED, {"Boris"})
    room.settle("absent")
    assert (room.marks, room.matters, room.provisional) == ({"Anne": 8}, [], set())
    room.take_back()
    room.settle("count")
    assert (room.marks, room.matters) == ({"Anne": 8, "Boris": 8}, [])
    assert room.desk.marking().problems == []


def test_an_absence_that_was_kept_is_asked_again_only_for_other_answers(room):
    room.desk.set_absent(CODE["Boris"], True)
    room.table(Anne=work_of("Anne"), Boris=work_of("Boris", 2))
    room.settle("absent")
    room.table(Anne=work_of("Anne", 3), Boris=work_of("Boris", 2))
    assert room.matters == []
    room.table(Anne=work_of("Anne", 3), Boris=work_of("Boris", 7))
    assert room.matters == ANSWERED


@pytest.mark.parametrize(("at_home", "left"), [("count", []), ("absent", ["machines-disagree"])])
def test_two_machines_settle_an_absence(tmp_path, at_home, left):
    school = Room(tmp_path / "school")
    school.desk.set_absent(CODE["Boris"], True)
    school.table(Anne=work_of("Anne"), Boris=work_of("Boris", 6))
    home = Room(shutil.copytree(school.folder, tmp_path / "home"))
    school.settle("count")
    home.settle(at_home)
    synchronise(home.folder, school.folder)
    assert [kind for kind, *_ in school.matters] == left


def test_every_file_says_which_marks_may_move(room):
    room.table(Anne=work_of("Anne", 4), Chloé=ABS, David=ABS)
    room.scan(Boris=BLANK, Chloé=work_of("Chloé"))
    lines = run("grade", room.folder).stdout.splitlines()
    assert [line.split()[1:] for line in lines[:4]] == [
        ["Anne", "4.00"],
        ["Boris", "to", "settle"],
        ["Chloé", "8.00", "provisional"],
        ["David", "absent"],
    ]
    assert "Mean 6.00/8, median 6, from 4 to 8 (provisional)." in lines
    assert "Provisional until you decide: Boris (R7HTMN), Chloé (M9RA73)." in lines

    def table():
        text = (room.folder / "marks.csv").read_text(encoding="utf-8-sig")
        return list(csv.reader(text.splitlines(), delimiter=";"))

    reasons = ["", "Document réponse vierge", "Absence, et pourtant des réponses", ""]
    assert [row[2] for row in table()[1:5]] == ["4", "", "8", "Abs"]
    assert [row[12] for row in table()[1:5]] == reasons
    sheet = openpyxl.load_workbook(room.folder / "marks.xlsx").active
    assert [sheet.cell(row, 13).value or "" for row in range(2, 6)] == reasons
    report = (room.folder / "report.html").read_text(encoding="utf-8")
    assert "Moyenne provisoire" in report and "Boris (R7HTMN)</bdi> – pas encore de note" in report

    first, second = run_json("grade", room.folder)["to_settle"]
    settled = ("--settle", f"{first['id']}=absent", "--settle", f"{second['id']}=count")
    assert "rovisional" not in run("grade", room.folder, *settled).stdout
    assert {len(row) for row in table()} == {12}
    assert "provisoire" not in (room.folder / "report.html").read_text(encoding="utf-8")
