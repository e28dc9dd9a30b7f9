"""The gears and power topics on their own draws, against calculations written apart from them."""

from math import acos, atan, cos, degrees, hypot, pi, radians, sin, sqrt, tan
from types import SimpleNamespace

import pytest

from tests.support import record_of, run_json

MODULES = [1.25, 1.375, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9]


def torque(watts, rpm):
    return 30 * watts / (pi * rpm)


def spur_from_pitch(g):
    teeth, module = round(g.r * g.Z2), min([*MODULES, 10], key=lambda m: abs(m - g.p / pi))
    return {"Z1": teeth, "m": module, "a": module * (teeth + g.Z2) / 2}


def spur_from_centre_distance(g):
    total = round(2 * g.a / g.m)
    teeth = min(range(1, total), key=lambda z: abs(z / (total - z) - g.r))
    return {"S": total, "Z1": teeth, "Z2": total - teeth}


def involute(g):
    base_module = g.m * cos(radians(g.alpha))
    found = {"d": g.m * g.Z, "db": base_module * g.Z, "pb": pi * base_module}
    spanned, roll = int(g.Z * g.alpha / 180) + 1, tan(radians(g.alpha)) - radians(g.alpha)
    return found | {"Wk": base_module * (pi * (spanned - 0.5) + g.Z * roll)}


def helical_pitches(g, helix):
    return {
        "mt": g.mn / cos(helix),
        "pn": pi * g.mn,
        "pt": pi * g.mn / cos(helix),
        "px": pi * g.mn / sin(helix),
        "alpha_t": degrees(atan(tan(radians(g.alpha_n)) / cos(helix))),
    }


def helical_geometry(g):
    d1, d2 = (g.mn * teeth / cos(radians(g.beta)) for teeth in (g.Z1, g.Z2))
    sizes = {"d1": d1, "d2": d2, "da1": d1 + 2 * g.mn, "df1": d1 - 2.5 * g.mn, "a": (d1 + d2) / 2}
    return sizes | helical_pitches(g, radians(g.beta))


def helical_centre_distance(g):
    least = g.mn * (g.Z1 + g.Z2) / 2
    return {"a_min": least, "a_max": least / cos(radians(g.beta_max))}


def helix_angle(g):
    helix = acos(g.mn * (g.Z1 + g.Z2) / (2 * g.a))
    return {"beta": degrees(helix)} | helical_pitches(g, helix)


def worm_geometry(g):
    turn = hypot(pi * g.d, g.Z * g.px)
    beta, mn = degrees(acos(g.Z * g.px / turn)), g.px * g.d / turn
    helix = {"pz": g.Z * g.px, "gamma": 90 - beta, "beta": beta}
    return helix | {"mx": g.px / pi, "mn": mn, "da": g.d + 2 * mn, "df": g.d - 2.5 * mn}


def coaxial_reducer(g):
    stage, c1 = sqrt(g.i), torque(g.P, g.N1)
    d1 = 2 * g.e / (1 + stage)
    force, slope = 2000 * c1 / d1, tan(radians(g.alpha))
    found = {"r12": 1 / stage, "d1": d1, "d2": 2 * g.e - d1, "N2": g.N1 / stage}
    found |= {"C1": c1, "C2": c1 * stage, "C3": c1 * g.i, "Ft12": force, "Fr12": force * slope}
    return found | {"Ft23": force * stage, "Fr23": force * stage * slope}


def gearbox_speeds(g):
    ce, ni = torque(g.P, g.Ne), g.Ne * g.re / g.ri
    found = {"Ce": ce, "Ni": ni, "Ft": 1000 * ce / g.re}
    for gear, ratio in enumerate((g.r1, g.r2, g.r3), 1):
        found |= {f"Ns{gear}": ni * ratio, f"Cs{gear}": ce * g.ri / g.re / ratio}
    if hasattr(g, "S"):  # drawn, and not among the unusual givens
        found["Z"] = min(range(1, int(g.S)), key=lambda z: abs((g.S - z) / z - g.r1))
    return found | {"Fr": found["Ft"] * tan(radians(g.alpha))}


def reducer_power(g):
    eta, ce = g.eta_b**4 * g.eta_g, torque(1000 * g.Pe, g.Ne)
    speeds = {"Ns": g.Ne / g.i, "omega_e": pi * g.Ne / 30}
    return speeds | {"eta": eta, "Ps": eta * g.Pe, "Ce": ce, "Cs": eta * g.i * ce}


def pinion_sizing(g):
    d0, per_module = 1.8 * g.d * g.Z1 / (g.Z1 - 2.5), g.Z1 / cos(radians(g.beta))
    mn = next(module for module in MODULES if module * per_module >= d0)
    d1 = mn * per_module
    return {"d0": d0, "mn_min": d0 / per_module, "mn": mn, "d1": d1, "v": pi * d1 * g.N / 60000}


def helical_forces(g):
    pressure, helix, ft = radians(g.alpha_n), radians(g.beta), 2000 * g.C / g.d
    whole = ft / (cos(pressure) * cos(helix))
    fr, fa = whole * sin(pressure), whole * cos(pressure) * sin(helix)
    return {"Ft": ft, "Fr": fr, "Fa": fa, "F": whole, "Fh": hypot(ft, fr)}


# Each calculation, with givens that lie outside its exercise's ranges.
UNUSUAL = {
    spur_from_pitch: {"p": 31.4, "Z2": 150, "r": 0.1},
    spur_from_centre_distance: {"m": 0.7, "a": 31.5, "r": 2},
    involute: {"Z": 120, "m": 0.65, "alpha": 14.5},
    helical_geometry: {"Z1": 60, "Z2": 11, "mn": 1.1, "beta": 8, "alpha_n": 25},
    helical_centre_distance: {"Z1": 12, "Z2": 150, "mn": 13, "beta_max": 57},
    helix_angle: {"Z1": 30, "Z2": 30, "mn": 1, "a": 30.1, "alpha_n": 15},
    worm_geometry: {"Z": 1, "d": 140, "px": 3.5},
    coaxial_reducer: {"e": 400, "i": 2, "N1": 60, "P": 45000, "alpha": 25},
    gearbox_speeds: {
        "P": 9e4,
        "Ne": 900,
        "re": 60,
        "ri": 30,
        "r1": 1.5,
        "r2": 1,
        "r3": 0.1,
        "alpha": 15,
    },
    reducer_power: {"Pe": 0.33, "Ne": 5000, "i": 0.5, "eta_b": 1, "eta_g": 0.7},
    pinion_sizing: {"d": 47, "Z1": 13, "beta": 0, "N": 90},
    helical_forces: {"C": 9000, "d": 700, "alpha_n": 25, "beta": 0},
}


def id_of(calculation):
    return calculation.__name__.replace("_", "-")


each_exercise = pytest.mark.parametrize("calculation", UNUSUAL, ids=id_of)


@each_exercise
def test_keys_of_drawn_copies(calculation):
    for variant in record_of(id_of(calculation), copies=20).exercises[0].variants:
        expected = calculation(SimpleNamespace(**variant.values))
        assert {symbol: variant.values[symbol] for symbol in expected} == pytest.approx(expected)


@each_exercise
def test_keys_of_unusual_givens(calculation):
    givens = UNUSUAL[calculation]
    pins = (f"{symbol}={value}" for symbol, value in givens.items())
    answers = run_json("solve", id_of(calculation), *pins, "--seed", "test")["answers"]
    expected = calculation(SimpleNamespace(**givens))
    assert {symbol: answers[symbol]["value"] for symbol in expected} == pytest.approx(expected)


def test_lubricant_follows_the_pitch_line_speed():
    exercise = record_of("pinion-sizing", copies=30, lang="en").exercises[0]
    met = set()
    for variant in exercise.variants:
        choice, speed = variant.choices["lubricant"], variant.values["v"]
        expected = "grease" if speed <= 4 else "oil bath" if speed <= 12 else "oil jet"
        assert exercise.items[choice.item].options[choice.order[choice.right]] == expected
        met.add(expected)
    assert len(met) == 3
