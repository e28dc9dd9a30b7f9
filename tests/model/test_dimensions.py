import pytest

from pignon.older_formats.exercise_files import Format1
from pignon_grader.formulas.parser import parse
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import InputError

NAMES = {
    "v": "m/s", "ph": "mm", "d": "mm", "x": "mm", "N": "tr/min", "omega": "rad/s", "P": "kW",
    "C": "N.m", "W": "J", "F": "N", "Cr": "kN", "theta": "tr", "alpha": "deg", "beta": "deg",
    "t": "s", "L10": "Mtr", "L10h": "h", "sigma": "MPa", "k": "1",
}  # fmt: skip
UNITS = {symbol: unit_named(name) for symbol, name in NAMES.items()}


def check_law(law, units):
    reader = Format1()
    reader.units |= units
    reader.law("laws[0]", law)


@pytest.mark.parametrize(
    "law",
    [
        "v = ph*N",
        "x = ph*theta",
        "omega = 2*pi*N",
        "P = C*omega",
        "P = 2*pi*N*C",
        "v = pi*d*N",
        "v = omega*d/2",
        "C = F*d/2",
        "W = C*alpha",
        "W = F*x",
        "alpha = 2*pi*theta",
        "alpha + beta = 90[deg]",
        "alpha = pi - 2*asin(x/d)",
        "L10 = (Cr/F)^3*1[Mtr]",
        "L10 = 10^6*(Cr/F)^3",
        "L10h = L10/N",
        "d = (16*C/(pi*sigma))^(1/3)",
        "F - Cr = 0",
    ],
)
def test_sound_laws_pass(law):
    assert check_law(parse(law), UNITS) is None


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        ("P = C*N", "turns stand for radians"),
        ("C = P/N", "turns stand for radians"),
        ("omega = N", "turns stand for radians"),
        ("alpha = theta", "turns stand for radians"),
        ("W = C", "torque is no energy"),
        ("P = C/t", "torque is no energy"),
        ("F = C*d", "F is a force"),
        ("x = d + 2", "its unit"),
        ("beta = 90 - alpha", "its unit"),
        ("k = cos(20)", "has no unit"),
        ("k = cos(d)", "pure number"),
        ("k = cos(theta)", "not turns"),
        ("x = d^k", "varying exponent"),
        ("L10 = (Cr/F)^3", "millions"),
        ("omega = 2*pi*N/60", "conversion factor"),
        ("omega = pi*N/30", "conversion factor"),
        ("v = ph*N/60000", "conversion factor"),
        ("F = 2*C*10^3/d", "conversion factor"),
    ],
)
def test_unsound_laws_are_refused(law, cause):
    with pytest.raises(InputError, match=cause):
        check_law(parse(law), UNITS)
