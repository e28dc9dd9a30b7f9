"""A chain whose file has laws or givens that leave its trial values unknown."""

import pytest

from pignon_grader.wording.messages import InputError
from tests.chains.files import model_of, solved

GEARS = 'stages = [{ kind = "gears", driver = 20 }]\n'
MOTOR = "motor.speed = 1450\n"
SLIP = 'givens.s.value = 0.03\ngivens.W = { unit = "tr/min", range = [300, 400] }\n'
TWICE = SLIP + 'laws = ["W = Ns - s*Ns"]'  # no rearranging gives Ns


@pytest.mark.parametrize("ask", ['["Z2"]', '["Z2", "Ce"]'])
def test_teeth_follow_from_a_law_that_only_sympy_solves(ask):
    values = solved(f"{GEARS}{MOTOR}ask = {ask}", TWICE)
    assert values["Z2"] == round(20 * 1450 * 0.97 / values["W"])


def test_such_teeth_keep_to_their_bounds():
    own = TWICE.replace("range = [300, 400]", "values = [350, 9000]")  # 80 teeth, or 3
    assert {solved(f'{GEARS}{MOTOR}ask = ["Z2"]', own, seed)["Z2"] for seed in range(6)} == {80}


@pytest.mark.parametrize("draw", ['table = "nosuch.x"', "step = 5"])
def test_a_given_that_cannot_be_drawn_is_refused_at_its_place(draw):
    own = f'laws = ["Ns = W"]\ngivens.W = {{ unit = "tr/min", {draw} }}'
    with pytest.raises(InputError) as caught:
        model_of(f'{GEARS}{MOTOR}ask = ["Z2", "Ce"]', own=own)
    assert caught.value.place == "givens.W"


def test_a_datum_that_no_rearranging_gives_is_refused_with_two_mends_that_work():
    chain, own = GEARS + 'ask = ["Z2"]\n', SLIP + 'laws = ["W = r*Ne - s*r*Ne"]'
    with pytest.raises(InputError, match=r"chain.motor.speed: .*Give Ne a value.* as Ne = "):
        model_of(chain, own=own)
    values = solved(chain + MOTOR, own)
    assert values["Z2"] == round(20 * 1450 * 0.97 / values["W"])
    values = solved(chain, SLIP + 'laws = ["Ne = W/(r*(1 - s))"]')
    assert values["Z2"] == round(20 * values["Ne"] * 0.97 / values["W"])


def test_motors_are_not_listed_for_a_power_that_cannot_be_foreseen():
    with pytest.raises(InputError, match="cannot be foreseen"):
        model_of(f'{GEARS}{MOTOR}load.torque = 40\nask = ["Z2", "motor"]', own=TWICE)


def test_criteria_alone_amend_a_generated_drawing():
    own = 'questions.blocks.criteria = [{ points = 2, fr = "Tout y est." }]'
    [question] = model_of(GEARS + 'ask = ["blocks"]', own=own).exercise.questions
    assert question.points == 2 and question.answer_figure
