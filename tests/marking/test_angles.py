"""An angle that is a whole turn from its key is the teacher's to judge."""

import pytest

from pignon_grader.marking.marker import Marker
from pignon_grader.record import Exercise, Given, Question, Rules, Step, Variant


@pytest.mark.parametrize(
    ("unit", "key", "typed", "verdict"),
    [
        ("deg", 330, "-30", "review"),
        ("deg", -30, "330°", "review"),
        ("deg", 330, "690", "review"),
        ("rad", 5.5, "-0,783", "review"),
        ("deg", 330, "330", "correct"),
        ("deg", 330, "150", "wrong"),
        ("deg", 750, "390", "wrong"),
        ("mm", 330, "-30", "wrong"),
    ],
)
def test_only_an_angle_within_a_turn_may_be_a_direction(unit, key, typed, verdict):
    exercise = Exercise(
        **dict.fromkeys(("id", "topic", "title", "text"), ""),
        givens=[Given(symbol="a", unit=unit, description="")],
        steps=[Step(symbol="b", unit=unit, name="", laws=[], formula="2*a")],
        questions=[Question(label="Q1", symbol="b", kind="number", points=1, unit=unit, marking=2)],
    )
    variant = Variant(values={"a": key / 2, "b": key})
    assert Marker(exercise, Rules(), "fr").mark(variant, {"Q1": typed})["Q1"].verdict == verdict
