import errno
import os
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.grading.exam import ANNE, BORIS, CHLOE, HEADER, RIGHT
from tests.support import DATA

BORIS_RIGHT = f"{BORIS};{RIGHT[BORIS]}"


@pytest.fixture
def table(exam):
    path = exam.file(HEADER, f"{ANNE};=vingt-cinq;75;A;12,50", BORIS_RIGHT)
    exam.grade(path)
    return path


def answer(exam, label, *arguments):
    return exam.grade(*arguments)[0]["Anne"]["answers"][label]


def test_unreadable_and_open_answers_wait(exam, table):
    rows = [(row["code"], row["question"], row["réponse"], row["attendu"]) for row in exam.review()]
    assert rows == [
        (ANNE, "Q1", "'=vingt-cinq", "d = 25 mm"),
        (ANNE, "Q5", "", ""),
        (BORIS, "Q5", "", ""),
    ]


def test_decisions_survive_any_regrade(exam, table):
    exam.decide(ANNE, "Q1", "1", "Écrivez en chiffres")
    exam.decide(ANNE, "Q4", "0,5 pt")
    exam.grade(table, "--out", exam.folder / "elsewhere")
    _, problems = exam.grade(exam.file(HEADER, BORIS_RIGHT, name="other.csv"))
    assert problems == ""
    anne = exam.grade(table)[0]["Anne"]
    first = anne["answers"]["Q1"]
    assert (first["verdict"], first["feedback"]) == ("correct", "Écrivez en chiffres")
    assert (anne["points"], anne["mark"]) == (3.5, 14)


def test_zero_is_a_decision_and_a_comment_alone_is_not(exam, table):
    exam.decide(ANNE, "Q1", "0")
    exam.decide(ANNE, "Q5", "", "À revoir")
    answers = exam.grade(table)[0]["Anne"]["answers"]
    assert (answers["Q1"]["verdict"], answers["Q5"]["verdict"]) == ("wrong", "review")
    assert answers["Q5"]["feedback"] == "À revoir"


def test_a_decision_on_a_changed_answer_is_reported_and_kept(exam, table):
    exam.decide(ANNE, "Q4", "1")
    exam.grade(table)
    same = exam.file(HEADER, f"{ANNE};;;;12.5", name="same.csv")
    assert answer(exam, "Q4", same)["points"] == 1
    changed = exam.file(HEADER, f"{ANNE};;;;99", name="changed.csv")
    for _ in range(2):
        students, problems = exam.grade(changed)
        assert students["Anne"]["answers"]["Q4"]["points"] == 0
        assert "to Q4 has changed" in problems
    exam.decide(ANNE, "Q4", "0,25")
    students, problems = exam.grade(changed)
    assert (students["Anne"]["points"], problems) == (0.25, "")
    assert answer(exam, "Q4", table)["points"] == 1


def test_a_row_may_be_added_by_name_or_by_copying_another(exam, table):
    rows = exam.review()
    rows.append(rows[0] | {"question": "q4", "points": "1"})
    rows.append({"nom": "temoin boris", "question": "2", "points": "0"})
    exam.save_review(rows)
    students, problems = exam.grade(table)
    assert (students["Anne"]["points"], students["Boris"]["points"], problems) == (3, 3, "")


@pytest.mark.parametrize("points", ["2", "-1", "bien", "1/2", "nan", "01-févr"])
def test_bad_points_are_refused_by_row(exam, table, points):
    exam.decide(ANNE, "Q5", points)
    before = (exam.folder / "review.csv").read_bytes()
    assert "review.csv: row 3: " in exam.refusal(table)
    assert (exam.folder / "review.csv").read_bytes() == before


def test_added_rows_that_fit_nothing(exam, table):
    exam.decide("ZZZZZZ", "Q1", "1")
    exam.decide(CHLOE, "Q1", "1")
    _, problems = exam.grade(table)
    assert "'ZZZZZZ' is not one student" in problems
    assert f"'{CHLOE}' has no answers" in problems
    assert len(exam.review()) == 5
    exam.decide(ANNE, "Q9", "1")
    assert "no question 'Q9'" in exam.refusal(table)


def test_two_decisions_on_one_answer_are_refused(exam, table):
    rows = exam.review()
    exam.save_review([rows[0] | {"points": "1"}, rows[0] | {"points": "0"}])
    assert "row 3: row 2 decides otherwise" in exam.refusal(table)


def save_as_workbook(exam, rows, name="review.xlsx"):
    workbook = openpyxl.Workbook()
    for row in (rows[0], *map(dict.values, rows)):
        workbook.active.append(list(row))
    workbook.save(exam.folder / name)
    return exam.folder / name


def test_the_review_may_be_saved_as_a_workbook(exam, table):
    rows = exam.review()
    rows[0]["points"] = 0.5
    save_as_workbook(exam, rows)
    assert answer(exam, "Q1", table)["points"] == 0.5
    exam.decide(ANNE, "Q1", "1")
    students, problems = exam.grade(table)
    assert students["Anne"]["answers"]["Q1"]["points"] == 1
    assert "review.xlsx: row 2: not applied" in problems


def test_a_review_under_another_name_is_given_as_a_file(exam, table):
    rows = exam.review()
    rows[0]["points"] = 1
    exam.grade(table, save_as_workbook(exam, rows, "collègue.xlsx"))
    assert answer(exam, "Q1", table)["points"] == 1


def test_the_teachers_own_columns_are_kept(exam, table):
    exam.save_review([{"mémo": "voir la copie"} | row for row in exam.review()])
    exam.grade(table)
    assert [row["mémo"] for row in exam.review()] == ["voir la copie"] * 3


def test_points_follow_a_change_of_worth_and_outlive_a_void(exam, table):
    exam.decide(ANNE, "Q5", "0,5")
    assert answer(exam, "Q5", table, "--points", "Q5=3")["points"] == 1.5
    assert answer(exam, "Q5", table, "--void", "Q5")["points"] == 0
    assert answer(exam, "Q5", table, "--points", "Q5=1")["points"] == 0.5


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("code;question;points;pignon-review-2\n", "newer"),
        ("autre;chose\n1;2\n", "lost its columns"),
    ],
)
def test_a_review_that_cannot_be_read_is_left_alone(exam, table, content, cause):
    review = exam.file(content, name="review.csv")
    assert cause in exam.refusal(table)
    assert review.read_text(encoding="utf-8") == content + "\n"


@pytest.mark.parametrize("fault", [errno.EACCES, errno.ENOSPC])
def test_a_locked_file_or_a_full_disk_loses_no_decision(exam, table, monkeypatch, fault):
    exam.decide(ANNE, "Q1", "1")
    before, replace = (exam.folder / "review.csv").read_bytes(), Path.replace

    def fail_on_review(draft, target):
        if target.name == "review.csv":
            raise OSError(fault, os.strerror(fault))
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", fail_on_review)
    students, problems = exam.grade(table)
    assert students["Anne"]["answers"]["Q1"]["points"] == 1
    assert "review.csv: cannot be written" in problems
    assert (exam.folder / "review.csv").read_bytes() == before


def test_files_of_format_1_still_apply(exam):
    shutil.copytree(DATA / "after-exam-1", exam.folder, dirs_exist_ok=True)
    students, problems = exam.grade(exam.folder / "answers.csv")
    # Q1 0.5 and Q5 2 by decision, Q2 within 10 %, Q3 void, Q4 wrong: 3.5 of 5, out of 10.
    assert (students["Anne"]["mark"], problems) == (7, "")
    _, problems = exam.grade(exam.file(HEADER, f"{ANNE};26;;;"))
    assert "to Q1 has changed" in problems
