"""Keys against published problems, the handbook's formulas, and finite elements."""

from math import pi, sqrt
from random import Random

import pytest

from pignon.draws.drawable import undrawable_figures
from tests.beams.elements import solve
from tests.beams.files import STEEL, beam, keys_of, model_of, random_beam, variants_of

SIMPLE = {0: "pin", 6000: "roller"}
UNIFORM = {"from": 0, "to": 6000, "spread": -4}
q, L, EI = 4, 6000, 210_000 * 2.8e8  # N and mm

PROBLEMS = {
    # physicsforums.com/threads/slope-and-deflection-problem.309472
    "off centre": (
        beam(8000, {0: "pin", 8000: "roller"}, {"at": 3000, "force": -70_000}, **STEEL)
        | {"sections": {"S": 3000}},
        {"y_S": -11.16},
    ),
    # fr.scribd.com/presentation/394915417, "Flexion simple", application 1
    "cantilever": (
        beam(
            1800, {0: "fixed"}, {"from": 0, "to": 1800, "spread": -5}, {"at": 1500, "force": -25e3}
        )
        | {"sections": {"S": 0}},
        {"YA": 34_000, "Mf_S": -45_600},
    ),
    # civilguruvu.com/tag/shear-force-and-bending-moment-diagram/page/2
    "overhang": (
        beam(
            9000,
            {0: "pin", 5000: "roller"},
            {"to": 5000, "spread": -3},
            {"at": 9000, "force": -4e3},
        ),
        {"YA": 4300, "YB": 14_700},
    ),
    # The usual formulas of any handbook.
    "uniform": (
        beam(L, SIMPLE, UNIFORM, sections={"S": 3000}, **STEEL),
        {"Mf_max": q * L**2 / 8e3, "y_max": 5 * q * L**4 / (384 * EI), "T_S": 0, "theta_S": 0},
    ),
    "triangle": (
        beam(L, SIMPLE, {"spread": [0, -q]}),
        {"YB": q * L / 3, "Mf_max": q * L**2 / (9e3 * sqrt(3)), "Mf_A": 0, "XA": 0},
    ),
    "fixed on the right": (
        beam(L, {L: "fixed"}, UNIFORM, shear="left", **STEEL),
        {"MA": -q * L**2 / 2e3, "T_A": -q * L, "T_max": q * L, "y_max": q * L**4 / (8 * EI)},
    ),
    "propped": (
        beam(L, {0: "fixed", L: "roller"}, UNIFORM, **STEEL),
        {"YB": 3 * q * L / 8, "MA": q * L**2 / 8e3, "y_max": q * L**4 / (184.63 * EI)},
    ),
    "both ends fixed": (
        beam(L, {0: "fixed", L: "fixed"}, UNIFORM, **STEEL),
        {"MB": -q * L**2 / 12e3, "Mf_max": q * L**2 / 12e3, "y_max": q * L**4 / (384 * EI)},
    ),
    "three spans": (
        beam(L, {0: "pin", "L/3": "roller", "2*L/3": "roller", "L": "roller"}, UNIFORM),
        {"YA": 0.4 * q * 2000, "YB": 1.1 * q * 2000, "Mf_B": -0.1 * q * 2000**2 / 1e3},
    ),
    "on a support": (
        beam(L, SIMPLE, {"at": 0, "force": -500}, **STEEL),
        {"YA": 500, "YB": 0, "Mf_max": 0, "T_max": 0, "y_max": 0},
    ),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_known_problem_has_its_known_answers(name):
    table, expected = PROBLEMS[name]
    keys = keys_of(table | {"ask": list(expected)})
    assert {symbol: keys[symbol] for symbol in expected} == pytest.approx(expected, rel=2e-4, abs=0)


def agrees(keys, expected):
    """The elements give a peak to within their length, and a zero to within their noise."""
    return {s: keys[s] for s in expected} == {
        s: pytest.approx(value, rel=2e-3, abs=1e-2 if s[0] in "YMT" else 1e-6)
        for s, value in expected.items()
    }


@pytest.mark.parametrize("seed", [2, 3, 7, 8, 13, 19])
def test_a_random_beam_agrees_with_finite_elements(seed):
    table = random_beam(Random(seed), most_loads=2)
    expected = solve(table)
    model = model_of(table | {"ask": [*expected, "diagrams"]})
    (variant,) = variants_of(model)
    assert agrees(variant.values, expected)
    assert not undrawable_figures(model.exercise, variant)


def test_the_greatest_values_follow_the_draws_from_the_span_to_the_overhang():
    def table(force):
        loads = {"from": 0, "to": 4000, "spread": -3}, {"at": 6000, "force": force}
        return beam(L, {0: "pin", 4000: "roller"}, *loads, sections={"S": 1000}, **STEEL)

    drawn = table({"values": [-200, -1500, -2500, -9000]}) | {"ask": ["Mf_max", "y_max"]}
    variants = variants_of(model_of(drawn), 4)
    assert sorted(variant.values["F1"] for variant in variants) == [200, 1500, 2500, 9000]
    for variant in variants:
        expected = solve(table(-variant.values["F1"]))
        assert agrees(variant.values, {s: expected[s] for s in ("Mf_max", "y_max")})


def test_numbers_may_carry_units_or_be_laws_in_the_files_symbols():
    givens = {
        "a": {"range": [400, 900], "step": 50, "unit": "mm"},
        "m": {"range": [20, 80], "unit": "kg"},
        "g": {"value": 9.81, "unit": "m/s2"},
    }
    loads = {"at": "a", "force": "-m*g"}, {"at": "a + 200", "couple": "0,3 kN.m"}
    table = beam("2 m", {0: "pin", 2000: "roller"}, *loads, ask=["YB"])
    for variant in variants_of(model_of(table, givens=givens), 3):
        values = variant.values
        assert values["YB"] == pytest.approx((values["m"] * 9.81 * values["a"] - 300e3) / 2000)


@pytest.mark.parametrize(
    ("section", "second_moment", "reach"),
    [
        ({"diameter": 40}, pi * 20**4 / 4, 20),
        ({"diameter": 40, "bore": 30}, pi * (20**4 - 15**4) / 4, 20),
        ({"diameter": 40, "thickness": 5}, pi * (20**4 - 15**4) / 4, 20),
        ({"width": 20, "height": 60}, 360_000, 30),
        ({"width": 40, "height": 60, "thickness": 5}, 720_000 - 312_500, 30),
        ({"I": "50 cm4", "height": 80}, 5e5, 40),
        ("ipe100", 171e4, 50),
    ],
)
def test_each_section_gives_its_stress_and_its_deflection(section, second_moment, reach):
    table = beam(500, {0: "fixed"}, {"at": 500, "force": -900}, section=section, E="70 GPa")
    keys = keys_of(table | {"ask": ["sigma_max", "y_B"]})
    assert keys["sigma_max"] == pytest.approx(900 * 500 * reach / second_moment)
    assert keys["y_B"] == pytest.approx(-900 * 500**3 / (3 * 70e3 * second_moment))


@pytest.mark.parametrize(("force", "modulus"), [(-10_500, 109), (-11_300, 146)])
def test_the_lightest_profile_that_holds_is_chosen_before_its_stress(force, modulus):
    table = beam(1000, {0: "fixed"}, {"at": 1000, "force": force}, allowed_stress=100)
    model = model_of(table | {"section": {"choose": "IPE"}, "ask": ["sigma_max"]})
    assert [question.symbol for question in model.exercise.questions] == ["profile", "sigma_max"]
    assert variants_of(model)[0].values["sigma_max"] == pytest.approx(-force / modulus)
    assert model.exercise.tables


def test_two_planes_combine():
    loads = {"at": 100, "force": -300, "name": "C"}, {"at": 100, "force": 400, "along": "z"}
    loads += ({"at": 400, "couple": 8, "about": "y"},)
    keys = keys_of(beam(400, {0: "pin", 400: "roller"}, *loads, ask=["ZA", "Mfy_B", "Mf_max"]))
    # About y at B: 400 N at 0.3 m and ZA at 0.4 m both turn z towards x, as the couple does.
    assert (keys["ZA"], keys["Mfy_B"]) == pytest.approx((-(120 + 8) / 0.4, 8))
    assert keys["Mf_max"] == pytest.approx(sqrt(22.5**2 + 32**2))
