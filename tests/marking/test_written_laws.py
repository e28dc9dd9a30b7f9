"""No right way to write a law earns nothing, and no wrong law gains by it."""

import pytest

from pignon_grader import UnreadableAnswer, read_answer
from pignon_grader.marking import Marker
from pignon_grader.record import Rules
from tests.marking import written_laws


@pytest.mark.parametrize(("name", "symbol"), written_laws.ANSWERS)
def test_a_law_gets_a_teachers_verdict_however_it_is_written(name, symbol):
    marker, misjudged = Marker(written_laws.exercise(name), Rules(), "fr"), []
    for (variant, typed), verdict in written_laws.copies(name, symbol):
        ((label, text),) = typed.items()
        found = marker.mark(variant, typed)[label].verdict
        if found.replace("partial", "wrong") != verdict:
            misjudged.append((text, found))
    assert misjudged == []


@pytest.mark.parametrize(("text", "unit", "value"), written_laws.NUMBERS)
def test_a_number_is_read_with_its_powers_and_its_gloss(text, unit, value):
    assert read_answer(text, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    ["5²,2", "0,9² 100", "235 bar (2,35 MPa)", "235 bar (24,1 MPa)", "235 (240)", "1 bar (3 mm)"],
)
def test_a_number_that_says_two_things_is_not_read(text):
    with pytest.raises(UnreadableAnswer):
        read_answer(text, "bar")
