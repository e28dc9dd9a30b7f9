"""The stores of the release before the journal are taken in, with their conflicted copies.

In the fixture, Léa has 7 out of 10, Hugo 2 and Tom 4. Tom's answers were typed in the app.
"""

import shutil

import pytest

import pignon
from pignon.jobs.desk import Desk
from tests.journal.machines import copy_over
from tests.support import DATA, contents

TOM, LEA = "W3TMJY", "K4NRJA"
STORES = ("answer-files.json", "typed-answers.json", "review-memory.json")


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(DATA / "format-2/jobs", tmp_path / "stored")


def marks(folder):
    graded = pignon.grade_exam(folder)
    return [student.mark for student in graded.students if student.name], len(graded.to_settle)


def conflicted(folder, name, old, new):
    path = folder / name
    copy = path.with_stem(f"{path.stem} (copie en conflit)")
    copy.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


def test_looking_changes_nothing_and_the_first_act_takes_everything_in(stored):
    before, desk = contents(stored), Desk(stored)
    assert desk.marking().student(LEA).mark == 7 and contents(stored) == before
    desk.type_answers(TOM, {"Q1": "41"})
    for name in (*STORES, "review.csv", "changes.toml"):
        (stored / name).unlink()
    assert marks(stored) == ([7, 2, 2], 0)


def test_two_machines_take_in_the_same_stores_without_a_dispute(stored, tmp_path):
    home = shutil.copytree(stored, tmp_path / "home")
    Desk(stored).type_answers(TOM, {"Q1": "41"})
    Desk(stored).change(undo="Q4")  # 4 points are left, of which Léa has 2.5
    Desk(home).decide(LEA, "Q1", 1)
    copy_over(home, stored)
    assert marks(stored) == ([7.5, 2.5, 2.5], 0)


def test_conflicted_copies_count(stored):
    conflicted(stored, "typed-answers.json", '"Q1":"40"', '"Q1":"40","Q2":"1"')
    conflicted(stored, "changes.toml", "[give]", "[rules]\ntotal = 20\n[give]")
    conflicted(stored, "review.csv", "ka2b26a56\r\n", f"ka2b26a56\r\n{TOM};;Q4;;;2;;;;\r\n")
    notes = " ".join(pignon.grade_exam(stored).notes)
    assert notes.count("The copy") == 3 and "BLANC Tom, Q2: typed '1'. If" in notes
    assert marks(stored) == ([14, 4, 16], 0)
    assert pignon.grade_exam(stored).students[2].answers["Q2"].typed == "1"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("typed-answers.json", '"Q1":"40"', '"Q1":"41"'),
        ("changes.toml", "Q4 = 2.0", "Q4 = 3.0"),
        ("review.csv", '"0,5"', "1"),
        ("answer-files.json", '"75"', '"76"'),
    ],
)
def test_a_conflicted_copy_that_disagrees_is_a_matter(stored, name, old, new):
    conflicted(stored, name, old, new)
    assert marks(stored)[1] == marks(stored)[1] == 1


def test_a_decision_edited_or_emptied_since_the_last_run_is_taken(stored, tmp_path):
    emptied = shutil.copytree(stored, tmp_path / "emptied")
    for folder, cells in ((stored, b"1;1;En chiffres"), (emptied, b";1;")):
        review = folder / "review.csv"
        review.write_bytes(review.read_bytes().replace(b'"0,5";1;En chiffres', cells))
    assert (marks(stored), marks(emptied)) == (([8, 2, 4], 0), ([6, 2, 4], 0))


def test_a_store_that_is_spoilt_once_it_is_taken_in_is_not_needed(stored):
    marks(stored)
    (stored / "typed-answers.json").write_bytes(b"")
    assert marks(stored) == ([7, 2, 4], 0)


def test_a_conflicted_copy_that_is_cut_is_only_a_problem(stored):
    conflicted(stored, "typed-answers.json", "]}", "")
    assert marks(stored) == ([7, 2, 4], 0)
    assert "typed-answers (copie en conflit).json" in pignon.grade_exam(stored).problems[0]


def test_an_earlier_state_that_comes_back_on_a_stick_is_asked_about_or_named(stored):
    changes, typed = (stored / "changes.toml").read_bytes(), stored / "typed-answers.json"
    marks(stored)
    (stored / "changes.toml").write_bytes(changes.replace(b'["Q5"]', b'["Q5", "Q2"]'))
    assert marks(stored) == marks(stored) == ([7, 2, 4], 1)
    typed.write_bytes(typed.read_bytes().replace(b"unsaid", b"absent"))
    assert "typed-answers.json adds this" in " ".join(pignon.grade_exam(stored).notes)
