"""Whole turns, laws with no closed form, and the numbers that no result proves."""

import math
from math import cos, degrees, radians, sin, tan

import pytest

from pignon.checking.report import check_exercise
from pignon.jobs.solving import solve_model
from pignon.model.reading.proof.doubts import AnotherResultNeeded, ResultMissing
from pignon.model.solving import sympy_client
from pignon.presentation.plain import solution_text
from pignon_grader.marking import Marker
from pignon_grader.record import Rules
from pignon_grader.wording.messages import InputError
from tests.model.worked_example import exercise_text, model_of, value_of
from tests.support import run

CRANK = 'givens.t = { unit = "deg", range = [0, 720], step = 5, fr = "Angle" }'


def turned(direction):
    """Return a direction at each degree of two turns, by adding up its small changes."""
    found = [math.atan2(*direction(0.0))]
    for degree in range(1, 721):
        change = math.atan2(*direction(radians(degree))) - found[-1]
        found.append(found[-1] + math.remainder(change, math.tau))
    return list(map(degrees, found))


def on_a_crank(law, givens, result):
    text = exercise_text(law, f"{givens}, t=30 deg", "b deg", {"b": f"{result:.2f}"})
    lines = [CRANK if line.startswith("givens.t") else line for line in text.splitlines()]
    return model_of("\n".join(lines))


@pytest.mark.parametrize(
    ("law", "direction"),
    [
        ("tan(b) = tan(t)*e/R", lambda t: (20 * sin(t), 50 * cos(t))),
        ("b = atan(R*tan(t)/e)", lambda t: (50 * sin(t), 20 * cos(t))),
        ("tan(b) = R*sin(t)/(e + R*cos(t))", lambda t: (50 * sin(t), 20 + 50 * cos(t))),
        ("tan(b) = R*cos(t)/(e + R*sin(t))", lambda t: (50 * cos(t), 20 + 50 * sin(t))),
        ("tan(b) = e*sin(t)/(R - e*cos(t))", lambda t: (20 * sin(t), 50 - 20 * cos(t))),
    ],
)
def test_an_angle_follows_its_crank_through_whole_turns(law, direction):
    expected = turned(direction)
    model = on_a_crank(law, "R=50 mm, e=20 mm", expected[30])
    for t in range(5, 721, 25):
        assert value_of(model, "b", R=50, e=20, t=t) == pytest.approx(expected[t])


def test_an_angle_that_no_formula_follows_is_refused():
    with pytest.raises(InputError, match="no formula follows b"):
        on_a_crank("tan(b) = k*tan(t) + tan(2*t)", "k=1", 66.59)


def test_the_many_formulas_of_acute_angles_crowd_out_no_rival_reading():
    laws = "tan(a) = x/y; tan(b) = y/x; tan(c) = 2*x/y; P = C*N"
    results = {"a": 36.87, "b": 53.13, "c": 56.31, "P": 0}
    givens, unknowns = "x=3 m, y=4 m, C=5 N.m, N=0 tr/min", "a deg, b deg, c deg, P W"
    with pytest.raises(AnotherResultNeeded) as doubt:
        model_of(exercise_text(laws, givens, unknowns, results, asked=4))
    assert doubt.value.symbol == "P"


def cap(h, R=1):
    return 1000 * math.pi * h**2 * (3 * R - h) / 3


# Each given is worked out from the unknown, which is the easy way round.
@pytest.mark.parametrize(
    ("law", "others", "given", "unknown", "values", "forward"),
    [
        ("inv(x) = y", {}, "", "deg", (20, 3, 70), lambda x: tan(radians(x)) - radians(x)),
        ("y = pi*x^2*(3*R - x)/3", {"R": "1 m"}, "L", "m", (0.6, 0.01, 1.6), cap),
        ("y = x - e*sin(x)", {"e": "0.3"}, "rad", "rad", (4, 0.1, 6), lambda x: x - 0.3 * sin(x)),
        ("y = x^3 - 3*x", {}, "", "", (-3, -2.5, -40), lambda x: x**3 - 3 * x),
        ("y = x*exp(x)", {}, "", "", (2, 0.001, 9), lambda x: x * math.exp(x)),
    ],
)
def test_a_law_with_no_closed_form_is_solved_without_sympy(
    law, others, given, unknown, values, forward, monkeypatch
):
    monkeypatch.delattr(sympy_client.Algebra, "formulas")
    givens = ", ".join([f"y={forward(values[0])} {given}", *map("=".join, others.items())])
    model = model_of(exercise_text(law, givens, f"x {unknown}", {"x": f"{values[0]:.3f}"}))
    fixed = {symbol: float(text.split()[0]) for symbol, text in others.items()}
    for x in values:
        assert value_of(model, "x", y=forward(x), **fixed) == pytest.approx(x)


def test_a_cubic_offers_its_roots_and_its_key_names_no_search():
    parts = "V = pi*h^2*(3*R - h)/3", f"V={cap(0.6):.1f} L, R=1 m", "h m"
    with pytest.raises(ResultMissing) as missing:
        model_of(exercise_text(*parts))
    assert missing.value.candidates[0].value == pytest.approx(0.6, rel=0.01)
    model = model_of(exercise_text(*parts, {"h": "0.600"}))
    variant, _ = solve_model(model, {"V": 904.8, "R": 1}, "")
    key = solution_text(model.exercise, variant, "fr")
    assert "résolution numérique" in key
    assert "zero_of" not in key


@pytest.mark.parametrize(
    ("law", "givens", "unknown", "result"),
    [
        ("Q = V*N*eta/1000", "V=50 cm3, N=1500 tr/min, eta=90 %", "Q L/min", 67.5),
        ("Lh = 16667/N*(C/P)^3", "N=500 tr/min, C=30 kN, P=3000 N", "Lh h", 33334),
    ],
)
def test_a_handbook_takes_a_share_as_a_fraction_and_a_ratio_in_one_unit(
    law, givens, unknown, result
):
    symbol = unknown.split()[0]
    model = model_of(exercise_text(law, givens, unknown, {symbol: result}))
    worked = {one.split("=")[0]: float(one.split("=")[1].split()[0]) for one in givens.split(", ")}
    assert value_of(model, symbol, **worked) == pytest.approx(result)


@pytest.mark.parametrize(
    ("law", "givens", "unknown", "result", "right", "wrong"),
    [
        ("N = 318*V/D", "V=100 m/min, D=50 mm", "N tr/min", 636, "1000*V/(pi*D)", "300*V/D"),
        ("S = 0.785*V*D", "V=10 mm, D=50 mm", "S mm2", 393, "pi*V*D/4", "pi*V*D/2"),
        ("P = V*D/9550", "V=20 N.m, D=1500 tr/min", "P kW", 3.14, "2*pi*V*D/60", "V*D"),
    ],
)
def test_the_exact_formula_is_right_where_the_law_rounds_pi(
    law, givens, unknown, result, right, wrong
):
    symbol = unknown.split()[0]
    literal = f'questions.law = {{ literal_of = "{symbol}", using = ["V", "D"] }}'
    model = model_of(exercise_text(law, givens, unknown, {symbol: result}, rest=literal))
    variant, _ = solve_model(model, {}, "")
    marker = Marker(model.exercise, Rules(), "fr")
    typed = law.partition("= ")[2], right, wrong
    verdicts = [marker.mark(variant, {"Q2": text})["Q2"].verdict for text in typed]
    assert verdicts == ["correct", "correct", "wrong"]


def with_condition(condition, givens):
    top = f'constraints = ["{condition}"]'
    return model_of(exercise_text("y = 2*x", f"{givens}, x=1", "y", {"y": 2}, top=top))


@pytest.mark.parametrize(
    ("condition", "givens"),
    [
        ("p*Q/540 < 3[kW]", "p=150 bar, Q=40 L/min"),
        ("Q/(6*S) < v", "Q=40 L/min, S=5 cm2, v=1 m/s"),
        ("N < 320*V/D", "N=600 tr/min, V=100 m/min, D=50 mm"),
        ("4.6*sqrt(Q/v) < d", "Q=40 L/min, v=4 m/s, d=20 mm"),
        ("e < 5", "e=3 %"),
    ],
)
def test_a_condition_with_a_handbooks_number_is_refused(condition, givens):
    with pytest.raises(InputError, match=r"may be a conversion factor|may mean 5 %"):
        with_condition(condition, givens)


@pytest.mark.parametrize(
    ("condition", "givens"),
    [
        ("f <= L/300", "f=3 mm, L=2 m"),
        ("0.785*p*D^2 > F", "p=6 bar, D=50 mm, F=100 N"),
        ("C > 0.2*F*d", "C=40 N.m, F=20000 N, d=10 mm"),
        ("L/d < 200", "L=2 m, d=30 mm"),
        ("e < 0.05", "e=3 %"),
    ],
)
def test_a_condition_keeps_a_true_number(condition, givens):
    assert with_condition(condition, givens).constraints == [condition]


def test_a_givens_formula_with_a_handbooks_number_is_refused():
    rest = 'givens.P = { unit = "kW", formula = "p*Q/540", fr = "Puissance" }'
    with pytest.raises(InputError, match="may be a conversion factor"):
        model_of(exercise_text("y = 2*p", "p=150 bar, Q=40 L/min", "y bar", {"y": 300}, rest=rest))


@pytest.mark.parametrize(
    ("law", "givens", "unknown", "unit", "is_noted"),
    [
        ("a = x + b", "a=80 °C, b=20 °C", "x K", "ΔK", False),
        ("x = a - b", "a=80 °C, b=20 K", "x °C", "°C", False),
        ("x = a - b", "a=80 °C, b=20 °C", "x °C", "Δ°C", True),
        ("x = a + b", "a=40 °C, b=20 °C", "x °C", "°C", False),
        ("U = k*x", "U=0.6 V, k=10 mV/°C", "x °C", "Δ°C", True),
        ("U = k*(x - 0[°C])", "U=0.6 V, k=10 mV/°C", "x °C", "°C", False),
    ],
)
def test_check_says_when_an_answer_may_be_a_temperature_or_a_difference(
    law, givens, unknown, unit, is_noted, tmp_path
):
    text = exercise_text(law, givens, unknown, {"x": "60.0"})
    report = check_exercise(tmp_path / "a.toml", text=text, quick=True)
    assert report.model.exercise.questions[0].unit == unit
    assert any("or a difference" in one.text for one in report.findings) == is_noted


def test_an_older_files_other_reading_is_a_note_and_no_warning(tmp_path):
    text = exercise_text("M = k*f*D^2/8", "k=2000 MPa, f=0.2 mm/tr, D=10 mm", "M N.m")
    (file := tmp_path / "a.toml").write_text(text.replace("format = 3", "format = 2"), "utf-8")
    making = ["make", file, "--copies", 2, "--engine", "none", "--out", tmp_path / "exam"]
    for command in (["solve", file], making, ["check", "--strict", "--draws", 30, file]):
        result = run(*command)
        (line,) = (one for one in result.output.splitlines() if "keeps its values" in one)
        assert (result.exit_code, line.split()[0].lower()) == (0, "note:")


@pytest.mark.parametrize(("result", "is_noted"), [(4, True), (3.6, False)])
def test_a_count_that_its_author_rounds_up_is_pointed_out(result, is_noted):
    model = model_of(exercise_text("n = E/e", "E=36 Wh, e=10 Wh", "n", {"n": result}))
    assert ("the key has 3.6" in model.remarks.get("example.n", "")) == is_noted


def test_a_literals_key_says_so_when_it_leaves_a_handbooks_units():
    literal = 'questions.law = { literal_of = "P", using = ["p", "Q", "k"] }'
    parts = "P = p*Q/(600*k)", "p=150 bar, Q=40 L/min, k=80 %", "P kW", {"P": 12.5}
    model = model_of(exercise_text(*parts, rest=literal))
    key = solution_text(model.exercise, solve_model(model, {}, "")[0], "fr")
    assert "(en unités SI)" in key
