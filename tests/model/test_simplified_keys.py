"""What a key prints, and a literal question expects, is what a teacher would write."""

import math

import pytest

from pignon.model.loading import load_model
from pignon.model.solving import sympy_client
from pignon_grader.formulas.evaluation import evaluate
from tests.model.own_exercise import write_exercise
from tests.support import run

BEAM = {"F": "70 kN", "L": "8 m", "a": "3 m", "E": "210 kN/mm2", "I": "28000 cm4"}
LOOP = ["R*cos(theta) - x*cos(phi) = 0", "R*sin(theta) - x*sin(phi) + H = 0"]


def exercise(folder, laws, givens, unit, more=""):
    return load_model(write_exercise(folder, laws, givens, {"x": unit}, more), "fr").exercise


@pytest.mark.parametrize(
    ("law", "unit", "formula"),
    [
        ("x*(2*L)^3/(3*E*I) - 5*F*L^3/(6*E*I) = 0", "N", "5*F/16"),
        ("F*x^2/2 = F*a*L", "m", "sqrt(2*a*L)"),
        ("F*(L^2 - a^2 - 3*x^2)/(6*E*I) = 0", "m", "sqrt((L^2 - a^2)/3)"),
        ("x*(L - a) = F*(L^2 - a^2)", "N.m", "F*(L + a)"),
        ("x = F*L*a/(2*L*3)", "N.m", "F*L*a/(2*L*3)"),  # the author's own form
    ],
)
def test_a_derived_formula_is_simplified(tmp_path, law, unit, formula):
    assert [step.formula for step in exercise(tmp_path, [law], BEAM, unit).steps] == [formula]


def test_a_law_with_nothing_to_cancel_does_not_ask_sympy(tmp_path, monkeypatch):
    monkeypatch.setattr(sympy_client, "recalled", {})
    exercise(tmp_path, ["E = 4*F/(pi*x^2)"], BEAM, "mm")
    assert sympy_client.recalled == {}


def test_a_literal_question_needs_no_symbol_that_cancels(tmp_path):
    givens = {"m": "20 kg", "g": "9.81 m/s2", "h": "2 m"}
    path = write_exercise(tmp_path, ["m*x^2/2 = m*g*h"], givens, {"x": "m/s"})
    with path.open("a", encoding="utf-8") as file:
        file.write('\nlaw = { literal_of = "x", using = ["g", "h"] }\n')
    assert load_model(path, "fr").exercise.questions[-1].expression == "sqrt(2*g*h)"


def test_a_loop_is_solved_without_its_unwanted_angle(tmp_path):
    givens = {"R": "40 mm", "H": "60 mm", "theta": "90 deg"}
    path = write_exercise(tmp_path, LOOP, givens, {"x": "mm", "phi": "deg"})
    step = load_model(path, "fr").exercise.steps[0]
    assert step.formula == "sqrt(R^2 + 2*R*H*sin(theta) + H^2)"
    assert evaluate(step.formula, {"R": 40, "H": 60, "theta": math.pi / 2}) == pytest.approx(100)
    assert "arccos" not in run("solve", path).output.partition("Q2")[0]


def test_kilometres_do_not_make_up_for_kilonewtons(tmp_path):
    (step,) = exercise(tmp_path, ["x = F*a^2*L/(3*E*I)"], BEAM, "mm").steps
    assert step.conversions == {"a": "mm", "L": "mm", "I": "mm4"}
