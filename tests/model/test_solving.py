import math

import pytest

from pignon.model.loading import load_model
from pignon.model.solving import sympy_client
from pignon.model.solving.isolation import isolate
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import to_text
from pignon_grader.wording.messages import InputError
from tests.model.own_exercise import answers_of, write_exercise


@pytest.mark.parametrize(
    "side",
    [
        "a*x/b", "a/(b*x)", "a - x", "x - a", "-x + a", "a/(b - x)", "-(a*x)", "x^2/a", "x^3",
        "x^a", "a^x", "sqrt(x + a)", "cbrt(x)", "a*sin(x)", "cos(x/b)", "tan(x)", "atan(x)",
        "asin(x)", "acos(x)", "exp(-a*x)", "ln(x)", "a*(b + x)/2",
    ],
)  # fmt: skip
def test_rearranging_gives_the_unknown_back(side):
    values = {"a": 1.7, "b": 2.3, "x": 0.6}
    values["y"] = evaluate(side, values)
    assert evaluate(to_text(isolate(parse(f"y = {side}"), "x")), values) == pytest.approx(0.6)


def test_rearranging_keeps_the_order_of_terms():
    assert to_text(isolate(parse("C = f*Fn*R"), "Fn")) == "C/(f*R)"


def test_a_system(tmp_path):
    laws = ["a = m*(Z1 + Z2)/2", "r = Z1/Z2"]
    path = write_exercise(
        tmp_path, laws, {"a": "150 mm", "m": "3 mm", "r": "0.25"}, {"Z1": "1", "Z2": "1"}
    )
    assert answers_of(path) == pytest.approx({"Z1": 20, "Z2": 80})


def test_a_system_with_a_negative_answer(tmp_path):
    laws = ["Y1 + Y2 + F = 0", "Y1*a - Y2*b = 0"]
    givens = {"F": "90 N", "a": "1 m", "b": "2000 mm"}
    path = write_exercise(tmp_path, laws, givens, {"Y1": "N", "Y2": "N"})
    assert answers_of(path) == pytest.approx({"Y1": -60, "Y2": -30})


def test_a_quadratic_takes_its_positive_root(tmp_path):
    path = write_exercise(tmp_path, ["S = x*(x + b)"], {"S": "24 mm2", "b": "5 mm"}, {"x": "mm"})
    assert answers_of(path) == pytest.approx({"x": 3})
    assert load_model(path, "fr").positive_roots == ["x"]


@pytest.mark.parametrize(
    ("laws", "cause"),
    [
        (["x^2 - 5*a*x + 6*a^2 = 0"], "several roots for x"),
        (["a = x + cos(x)"], "cannot be solved for x"),
        (["a = floor(x)"], "cannot be reversed"),
        ([], "no law gives 'x'"),
    ],
)
def test_laws_with_no_single_solution(tmp_path, laws, cause):
    with pytest.raises(InputError, match=cause):
        load_model(write_exercise(tmp_path, laws, {"a": "2"}, {"x": "1"}), "fr")


def test_solving_stops_at_its_time_limit(tmp_path, monkeypatch):
    path = write_exercise(tmp_path, ["a = (x + a)^900 + x^899"], {"a": "2"}, {"x": "1"})
    monkeypatch.setattr(sympy_client, "MAX_SOLVING_SECONDS", 0.2)
    with pytest.raises(InputError, match=r"has used up its 0\.2 s") as raised:
        load_model(path, "fr")
    assert (raised.value.place, "x + a" in str(raised.value)) == ("", False)


def test_steps_hold_conversions_routes_and_unit_mistakes(tmp_path):
    laws = ["angular_speed", "P = C*omega", "P = 2*pi*N*C"]
    givens = {"N": "1500 tr/min", "C": "40 N.m"}
    path = write_exercise(tmp_path, laws, givens, {"omega": "rad/s", "P": "kW"})
    omega, power = load_model(path, "fr").exercise.steps
    assert (omega.conversions, power.conversions) == ({"N": "tr/s"}, {"P": "W"})
    assert power.routes == ["2*pi*N*C"]
    found = [(m.id, evaluate(m.formula, {"N": 25.0})) for m in omega.mistakes]
    assert found == [
        ("rpm-for-rad-s", pytest.approx(1500)),
        ("rpm-for-rad-s", pytest.approx(25)),
        ("missed-conversion", pytest.approx(3000 * math.pi)),
    ]


def test_a_mistake_of_the_wrong_dimension_works_on_the_printed_numbers(tmp_path):
    mistake = '[mistakes.divided]\nlaw = "d = Z/m"\nfr = "Non."'
    path = write_exercise(
        tmp_path, ["d = m*Z"], {"m": "2 mm", "Z": "30"}, {"d": "mm"}, rest=mistake
    )
    (step,) = load_model(path, "fr").exercise.steps
    assert evaluate(step.mistakes[0].formula, {"m": 0.002, "Z": 30}) == pytest.approx(0.015)
