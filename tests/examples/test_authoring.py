"""The authoring examples give the values of an independent calculation."""

from math import asin, cos, degrees, pi, radians, sin, sqrt

import pytest

from pignon import load_exercise
from pignon_grader.resources import data_folder
from tests.support import run

FOLDER = data_folder("examples") / "authoring"


def piston_position(angle):
    return 40 * cos(angle) + sqrt(140**2 - (40 * sin(angle)) ** 2)


CASES = {
    "dc-motor": (
        {"R": 250, "k": 75, "Cu": 0.7, "Cp": 50, "t0": 3},
        {
            "I": 10,
            "E": 21.5,
            "N": 21.5 / 0.075 * 30 / pi,
            "eta": 100 * 0.7 * 21.5 / 0.075 / 240,
            "Q": 29.5,
            "t": 2.95,
        },
    ),
    "hydraulic-cylinder": (
        {"F": 50, "p": 180, "eta": 0.9, "Cyl": 8},
        {
            "D_min": sqrt(4 * 50_000 / (pi * 0.9 * 18)),
            "cylinder": "H63",
            "Q": 11.6,
            "v1": 11_600 / 60 / (pi * 6.3**2 / 4),
            "v2": 11_600 / 60 / (pi * (6.3**2 - 4.5**2) / 4),
        },
    ),
    "crank-slider": (
        {"R": 40, "L": 140, "N": 900, "theta": 50},
        {
            "omega": 30 * pi,
            "phi": degrees(asin(40 * sin(radians(50)) / 140)),
            "x": piston_position(radians(50)),
            "v": 30
            * pi
            * (piston_position(radians(50) + 1e-6) - piston_position(radians(50) - 1e-6))
            / 2e-3,
        },
    ),
    "beam": (
        {"L": 5, "a": 2, "F": 20, "Re": 235},
        {"YB": 8.55, "YA": 12.55, "sigma": 24_660 / 194, "s": 235 * 194 / 24_660},
    ),
    "shrink-fit": (
        {"d": 50, "D": 100, "L": 50, "delta": 60, "j": 30, "f": 0.12, "T0": 20},
        {"p": 94.5, "C": 0.12 * 94.5 * pi * 50 * 50 * 0.025, "dT": 150, "T": 170},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_key(name):
    givens, expected = CASES[name]
    answers = load_exercise(FOLDER / f"{name}.toml").solve(**givens)
    assert {symbol: answers[symbol] for symbol in expected} == pytest.approx(expected)


def test_check_finds_nothing_to_mend():
    files = sorted(FOLDER.glob("*.toml"))
    result = run("check", "--strict", "--draws", 100, *files)
    assert (len(files), result.exit_code) == (len(CASES), 0), result.output
