"""A scanned copy reaches the mark of the same answers typed, and the teacher sees what follows."""

import csv

import pytest

import pignon
from pignon.jobs.desk import Desk
from tests.grading import jack


@pytest.fixture
def folder(tmp_path):
    jack.make(tmp_path / "exam", jack.RIGHT)
    return tmp_path / "exam"


def waiting(desk):
    return sorted(label for _, label in desk.marking().to_decide)


def verdicts(desk):
    return [answer.verdict for answer in desk.marking().students[0].answers.values()]


def expected_cells(folder):
    with (folder / "review.csv").open(encoding="utf-8-sig") as file:
        rows = csv.DictReader(file, delimiter=";")
        return {row["question"]: row["attendu"].replace("\u202f", "") for row in rows}


@pytest.mark.parametrize("share", [1, 0.5])
def test_a_part_that_follows_lets_the_next_answer_follow(folder, share):
    desk = Desk(folder)
    desk.change(rules={"carried_share": share})
    anne = jack.scan(desk, 0, "7854", "4712", "A", None, "2,5", "B", "")
    assert waiting(desk) == ["Q4"]  # and not Q6, which is wrong whatever the rod
    assert expected_cells(folder)["Q4"] == (
        "T2 — d’après Q2 = 4712 : T4 — "
        "tableau : T1 (900 N) | T2 (1700 N) | T3 (4000 N) | T4 (5200 N)"
    )
    scanned = desk.decide(anne, "Q4", share)
    assert waiting(desk) == []
    typed = {"Q1": "7854", "Q2": "4712", "Q3": "A", "Q4": "T4", "Q5": "2,5", "Q6": "B"}
    assert scanned.points == desk.type_answers(desk.marking().keys[1], typed).points == 4 * share


def test_an_answer_that_follows_from_a_wrong_part_names_that_part(folder):
    desk = Desk(folder)
    anne = jack.scan(desk, 0, "1963", "1178", "B", None, "3,125", "A", "")  # 50/16: the rod T3
    desk.decide(anne, "Q4", 0)
    assert waiting(desk) == ["Q5"]
    assert expected_cells(folder)["Q5"].endswith("juste si Q4 est T3")


def test_an_answer_that_no_part_makes_right_does_not_wait(folder):
    desk = Desk(folder)
    jack.scan(desk, 0, "1963", "1178", "B", None, "77", "A", "")
    assert verdicts(desk) == ["correct"] * 3 + ["review", "wrong", "correct", "blank"]


def test_a_missing_page_leaves_nothing_to_decide(folder):
    desk = Desk(folder)
    jack.scan(desk, 0, "1963", "1178", "B")
    assert waiting(desk) == [] and desk.marking().students[0].provisional


def test_a_reading_that_was_right_by_the_old_key_is_seen_before_it_costs_a_point(tmp_path):
    jack.make(folder := tmp_path / "exam")
    desk = Desk(folder)
    jack.scan(desk, 0, "7854", "", "", "", "", "", "")
    acts = pignon.exam_history(folder).acts
    desk.take_back(acts[0].id)  # the confirmation
    assert desk.marking().to_confirm == set()
    pignon.grade_exam(folder, rekey=jack.write(folder, jack.RIGHT))
    assert desk.marking().to_confirm == {(0, "Q1")}
