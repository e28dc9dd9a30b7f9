import pytest

from pignon_grader.grading.class_marking import mark_of
from pignon_grader.marking import Marker
from pignon_grader.quantities.tolerance import Tolerance, parse_tolerance
from pignon_grader.record import Rules
from pignon_grader.wording.messages import InputError
from tests.marking.edges import EDGES, disagreements, doubling
from tests.marking.hand_built import build, mark


def test_each_side_of_each_bound_gets_its_verdict():
    marked = [
        Marker(edge.exercise, edge.rules, "fr").mark(edge.exercise.variants[0], edge.typed)
        for edge in EDGES
    ]
    assert len(EDGES) > 300
    assert disagreements(marked) == []


@pytest.mark.parametrize(
    ("points", "step", "down", "nearest", "up"),
    [
        (6.1, 0.5, 12, 12, 12.5),  # 12.2 out of 20
        (6.2, 0.5, 12, 12.5, 12.5),  # 12.4
        (6.125, 0.5, 12, 12.5, 12.5),  # 12.25: a half goes up
        (6.124, 0.5, 12, 12, 12.5),
        (6, 0.5, 12, 12, 12),
        (6.0001, 0.5, 12, 12, 12.5),
        (5.9999, 0.5, 11.5, 12, 12),
        (0.1 + 0.2, 0.1, 0.6, 0.6, 0.6),
        (0, 1, 0, 0, 0),
        (9.9, 3, 18, 20, 20),  # 21 would be over the total
        (10, 3, 20, 20, 20),
        (11, 3, 20, 20, 20),
    ],
)
def test_a_mark_is_rounded_as_the_exam_asks(points, step, down, nearest, up):
    marks = [
        mark_of(points, 10, Rules(round_to=step, rounding=way)) for way in ("down", "nearest", "up")
    ]
    assert marks == [down, nearest, up]


@pytest.mark.parametrize(
    ("written", "kind", "amount"),
    [
        ("± 2,5 %", "relative", 0.025),
        ("99.9%", "relative", 0.999),
        (0.05, "absolute", 0.05),
        ("0 decimals", "decimals", 0),
        ("12 decimals", "decimals", 12),
        ("1 figure", "figures", 1),
        ("12 figures", "figures", 12),
        (" Exact ", "exact", 0),
        ("rounding", "rounding", 0),
    ],
)
def test_a_tolerance_is_read(written, kind, amount):
    assert parse_tolerance(written) == Tolerance(kind, pytest.approx(amount))


@pytest.mark.parametrize(
    "written", ["100%", "13 decimals", "0 figures", "13 figures", "1.5 figures", -1]
)
def test_a_tolerance_past_its_limit_is_refused(written):
    with pytest.raises(InputError, match="is not a tolerance"):
        parse_tolerance(written)


@pytest.mark.parametrize(
    ("unit", "typed", "words"),
    [("1", "20000", "Un pourcentage et un simple rapport"), ("mm", "0,2", "en m : il restait")],
)
def test_a_missed_conversion_is_told_in_its_own_words(unit, typed, words):
    assert words in mark(doubling(200, "1%", unit), {"y": typed})["y"].feedback


def test_a_repeated_slip_names_the_question_that_paid_for_it():
    steps = [("x", 3, "1", "a"), ("w", 5, "1", "a + 2"), ("y", 10, "1", "2*w")]
    exercise = build([("a", 3, "1")], steps)
    for question in exercise.questions:
        question.marking = 2
    result = mark(exercise, {"x": "-3", "w": "7", "y": "-14"})["y"]
    assert result.verdict == "carried"
    assert result.feedback.startswith("Le signe est faux")
    assert "déjà comptée en x" in result.feedback
