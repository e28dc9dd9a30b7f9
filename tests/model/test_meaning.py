"""Temperatures, conversion factors, and files of format 1."""

import math
import re

import pytest

from pignon.model.loading import load_model
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.wording.messages import InputError
from tests.model.own_exercise import answers_of, loaded, write_exercise
from tests.support import record_of, run

GIVENS = {
    "a": "1.2e-5 1/K", "L": "2000 mm", "T0": "20 °C", "T1": "353.15 K", "dT": "60 °C", "m": "2 kg",
    "c": "460 J/(kg.K)", "V": "0.5 m3", "R0": "10 Ω", "x": "60 K", "U": "12 V", "I": "2 A",
    "Pu": "18 W", "v": "10 m/s", "p": "60 bar", "Q": "20 L/min", "Z": "6", "N": "500 tr/min",
}  # fmt: skip


def result(folder, law, unit, symbol="y"):
    words = set(re.findall(r"\w+", law))
    givens = {name: given for name, given in GIVENS.items() if name in words}
    return loaded(folder, [law], givens, {symbol: unit}).solve()[symbol]


@pytest.mark.parametrize(
    ("law", "unit", "value"),
    [
        ("y = a*L*dT", "mm", 1.44),
        ("y = a*L*(T1 - T0)", "mm", 1.44),
        ("y = m*c*(T1 - T0)", "kJ", 55.2),
        ("y = T1 - T0", "°C", 60),
        ("y = T0 + dT", "°C", 80),
        ("y = T0 + x", "°C", 80),
        ("y = T0 + dT", "K", 353.15),
        ("y = (T0 + T1)/2", "°C", 50),
        ("y = T0 + 273", "K", 293.15),
        ("y*V = m*c*T0", "Pa", 2 * 460 * 293.15 / 0.5),
        ("y*V = m*c*(T0 + 273.15)", "Pa", 2 * 460 * 293.15 / 0.5),
        ("y = 1 - T0/T1", "1", 1 - 293.15 / 353.15),
        ("y = R0*(1 + a*T0)", "Ω", 10.0024),
        ("y = R0*(1 + a*(T1 - 20[°C]))", "Ω", 10.0072),
        ("y = m*c*(T0 - 0[K])", "J", 920 * 293.15),
        ("y = 100*Pu/(U*I)", "%", 75),
        ("y = 3.6*v", "km/h", 36),
        ("y = p*Q/600", "kW", 2),
        ("y = L/250", "µm", 8000),
        ("y = m*c*x", "kJ", 55.2),
        ("y = L + 0*L", "m", 2),
        ("y = 100*L", "mm", 200_000),
        ("y = L/sin(180/Z)", "mm", 4000),
        ("y = L*cos(360/Z)", "mm", 1000),
        ("y = L*cos(90 - 180/Z)", "mm", 1000),
        ("y = sin(180/Z)", "1", 0.5),
        ("y = L*sin(3/Z)", "mm", 2000 * math.sin(0.5)),
        ("y = 180/asin(3/Z)", "1", 6),
        ("y = 90 - 360/Z", "deg", 30),
        ("y/1[kW] = p/1[bar]*Q/1[L/min]/540", "W", 1200 / 0.54),
        ("y = 48*L", "m", 96),
        ("y = 6.9*L", "cm", 1380),
    ],
)
def test_true_values(tmp_path, law, unit, value):
    assert result(tmp_path, law, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("law", "unit", "cause"),
    [
        ("y = m*c*T0", "J", "from 0 °C or from absolute zero"),
        ("y = L/10", "cm", "looks like a conversion factor"),
        ("y = 1000*L", "mm", "looks like a conversion factor"),
        ("y = p*Q/540", "kW", "540 .* looks like a conversion factor"),
        ("y = 125*L^2/L", "µm", "looks like a conversion factor"),
        ("y = 32*L", "µm", "looks like a conversion factor"),
        ("y = 0.105*N", "rad/s", "looks like a conversion factor"),
        ("y = 9500*Pu/N", "mN.m", "looks like a conversion factor"),
        ("y = L*sin(120/Z)", "mm", r"120\[deg\] or 120\[rad\]"),
    ],
)
def test_refusals(tmp_path, law, unit, cause):
    with pytest.raises(InputError, match=cause):
        result(tmp_path, law, unit)


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("pi*L*N/1000 <= 3000[m/min]", False),  # 3,142 m/min
        ("pi*L*N/1000 <= 3200[m/min]", True),
        ("2[N.m]*2*pi*N/60 <= 100[W]", False),  # 105 W
        ("y >= 100*L", False),
    ],
)
def test_a_condition_has_its_conversion_factor_taken_out(tmp_path, condition, holds):
    givens, top = (
        {name: GIVENS[name] for name in ("L", "N")},
        f'format = 2\nconstraints = ["{condition}"]',
    )
    model = load_model(write_exercise(tmp_path, ["y = 2*L"], givens, {"y": "cm"}, top=top), "fr")
    assert bool(evaluate(model.constraints[0], {"L": 2, "N": 500 / 60, "y": 4})) == holds


def test_a_difference_is_the_same_in_kelvins(tmp_path):
    questions = {"rise": "°C", "T": "°C"}
    laws, givens = ["Q = m*c*rise", "T = T0 + rise"], {s: GIVENS[s] for s in ("m", "c", "T0")}
    path = write_exercise(tmp_path, laws, givens | {"Q": "9.2 kJ"}, questions)
    (exercise,) = record_of(path, copies=1).exercises
    assert [question.unit for question in exercise.questions] == ["Δ°C", "°C"]
    assert answers_of(path, "T0=300 K") == pytest.approx({"rise": 10, "T": 36.85})


SCREW = ["x = p*theta/(2*pi)"], {"p": "5 mm", "theta": "3 tr"}, {"x": "mm"}
WHEEL = ["V = R*omega"], {"R": "125 mm", "omega": "120 tr/min"}, {"V": "m/s"}


@pytest.mark.parametrize(
    ("parts", "kept", "both"),
    [(SCREW, 15 / math.tau, ("2.387 mm", "15 mm")), (WHEEL, 0.25, ("0.25 m/s", "1.571 m/s"))],
)
def test_format_1_keeps_its_value_and_warns_with_both(tmp_path, parts, kept, both):
    path = write_exercise(tmp_path, *parts)
    assert list(answers_of(path).values()) == [pytest.approx(kept)]
    making = ("make", path, "--engine", "none", "--copies", 1, "--out", tmp_path / "exam")
    for command in (("solve", path), ("check", path, "--draws", 10), making):
        output = run(*command).output
        assert all(value in output for value in (*both, "format = 2")), command


def test_format_2_gives_the_true_value(tmp_path):
    assert loaded(tmp_path, *SCREW).solve() == {"x": pytest.approx(15)}


def test_a_shared_law_knows_its_lead_in_both_formats(tmp_path):
    for top in ("", "format = 2"):
        givens = {"ph": "6 mm", "N": "300 tr/min"}
        answers = loaded(tmp_path, ["nut_speed"], givens, {"v": "mm/s"}, top).solve()
        assert (answers, answers.warnings) == ({"v": pytest.approx(30)}, [])


def test_a_mistake_is_not_put_right(tmp_path):
    givens = {"d": "100 mm", "N": f"{math.tau} rad/s"}
    path = write_exercise(tmp_path, ["pitch_line_speed"], givens, {"v": "m/s"}, "format = 2")
    (step,) = load_model(path, "fr").exercise.steps
    found = {m.id: evaluate(m.formula, {"d": 0.1, "N": math.tau}) for m in step.mistakes}
    assert found["diameter-for-radius"] == pytest.approx(0.2 * math.pi)
    assert found["turns-for-radians"] == pytest.approx(0.05)
