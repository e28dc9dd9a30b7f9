"""Textbook laws, in every unit of angle. True values come from SI and radians, by hand."""

import re
from itertools import product
from math import atan, cos, exp, pi, sin, sqrt, tau
from pathlib import Path

import pytest

from pignon.model.loading import load_model
from pignon.older_formats.meaning.turns import TwoReadings
from pignon_grader.record.calculation import Calculator
from pignon_grader.wording.messages import InputError

# Each family: its units, with what one of each is worth in SI and radians. A lead left in mm is
# a lead all the same, and so is a displacement left in cm3.
FAMILIES = [
    {"tr/min": tau / 60, "rad/s": 1, "tr/s": tau, "Hz": tau, "deg/s": pi / 180},
    {"tr": tau, "rad": 1, "deg": pi / 180, "Mtr": tau * 1e6},
    {"mm/tr": 1e-3 / tau, "mm/rad": 1e-3, "mm": 1e-3 / tau},
    {"cm3/tr": 1e-6 / tau, "cm3/rad": 1e-6, "cm3": 1e-6 / tau},
    {"V.s/rad": 1, "V/(tr/min)": 60 / tau, "mV.s/tr": 1e-3 / tau},
    {"N.m/rad": 1, "N.m/deg": 180 / pi, "N.m/tr": 1 / tau},
    {"rad/s2": 1, "tr/s2": tau},
]
SPEED, ANGLE, LEAD, DISPLACEMENT = 150.0, 0.7, 0.001, 2e-6  # rad/s, rad, m/rad, m³/rad
SYMBOLS = {
    "N": (SPEED, "tr/min"), "omega": (SPEED, "rad/s"), "N1": (3 * SPEED, "tr/min"),
    "theta": (ANGLE, "rad"), "beta": (2.0, "deg"), "n": (ANGLE, "tr"), "alpha": (4.0, "rad/s2"),
    "p": (LEAD, "mm/tr"), "Cyl": (DISPLACEMENT, "cm3/tr"), "k": (0.05, "V.s/rad"),
    "K": (30.0, "N.m/rad"), "L10": (5e8, "Mtr"),
    "R": (0.2, "m"), "d": (0.04, "m"), "c": (0.06, "m"), "L": (0.5, "m"), "x": (0.3, "m"),
    "h": (0.01, "m"), "v": (2.0, "m/s"), "C": (12.0, "N.m"), "F": (900.0, "N"), "P": (800.0, "W"),
    "J": (0.03, "kg.m2"), "m": (7.0, "kg"), "t": (0.004, "s"), "I": (3.0, "A"), "s": (2e4, "N/m"),
    "G": (8e10, "Pa"), "dp": (2e6, "Pa"), "Z": (20.0, "1"), "f": (0.3, "1"), "Cr": (9e3, "N"),
}  # fmt: skip
# The law, the unit of its result, and the true value.
LAWS = [
    ("y = p*N", "m/s", LEAD * SPEED),
    ("y = p*omega/(2*pi)", "m/s", LEAD * SPEED),
    ("y = p*n", "m", LEAD * ANGLE),
    ("y = p*theta/(2*pi)", "m", LEAD * ANGLE),
    ("y = R*omega", "m/s", 0.2 * SPEED),
    ("y = omega*d/2", "m/s", 0.02 * SPEED),
    ("y = pi*d*N", "m/s", 0.02 * SPEED),
    ("y = 2*pi*R*N", "m/s", 0.2 * SPEED),
    ("y = pi*d*n", "m", 0.02 * ANGLE),
    ("y = R*theta", "m", 0.2 * ANGLE),
    ("y = R*alpha", "m/s2", 0.8),
    ("y = 2*L + R*(pi + 2*theta)", "m", 1 + 0.2 * (pi + 2 * ANGLE)),
    ("y = C*omega", "W", 12 * SPEED),
    ("y = 2*pi*N*C", "W", 12 * SPEED),
    ("y = C*N", "W", 12 * SPEED),
    ("y = F*R*omega", "W", 180 * SPEED),
    ("y = C*theta", "J", 12 * ANGLE),
    ("y = 2*pi*n*C", "J", 12 * ANGLE),
    ("y = F*p/(2*pi)", "N.m", 900 * LEAD),
    ("y*omega = F*p*N", "N.m", 900 * LEAD),
    ("y = F*p/(2*pi*C)", "1", 900 * LEAD / 12),
    ("y = J*alpha", "N.m", 0.12),
    ("y = K*theta", "N.m", 30 * ANGLE),
    ("y = J*omega^2/2", "J", 0.015 * SPEED**2),
    ("y = 2*pi^2*J*N^2", "J", 0.015 * SPEED**2),
    ("y = m*R^2*omega^2/2", "J", 0.14 * SPEED**2),
    ("y = m*R*omega^2", "N", 1.4 * SPEED**2),
    ("y = 4*pi^2*N^2*R", "m/s2", 0.2 * SPEED**2),
    ("y = J + m*(p/(2*pi))^2", "kg.m2", 0.03 + 7 * LEAD**2),
    ("y = Cyl*N", "m3/s", DISPLACEMENT * SPEED),
    ("y = Cyl*omega/(2*pi)", "m3/s", DISPLACEMENT * SPEED),
    ("y = Cyl*dp/(2*pi)", "N.m", DISPLACEMENT * 2e6),
    ("y = pi*d^2/4*c*N", "m3/s", pi * 4e-4 * 0.06 * SPEED / tau),
    ("y = pi*d^2/4*R*omega", "m3/s", pi * 4e-4 * 0.2 * SPEED),
    ("y = pi*d^2/4*p*omega/(2*pi)", "m3/s", pi * 4e-4 * LEAD * SPEED),
    ("y = 16*P/(pi*d^3*omega)", "Pa", 16 * 800 / (pi * 0.04**3 * SPEED)),
    ("y = 8*P/(pi^2*d^3*N)", "Pa", 16 * 800 / (pi * 0.04**3 * SPEED)),
    ("y = k*omega", "V", 0.05 * SPEED),
    ("y = k*N", "V", 0.05 * SPEED),
    ("y = 2*pi*k*N", "V", 0.05 * SPEED),
    ("y = k*I", "N.m", 0.15),
    ("y = R*cos(omega*t)", "m", 0.2 * cos(SPEED * 0.004)),
    ("y = R*sin(2*pi*N*t + theta)", "m", 0.2 * sin(SPEED * 0.004 + ANGLE)),
    ("y = h/2*(1 - cos(pi*theta/beta))", "m", 0.005 * (1 - cos(pi * ANGLE / 2))),
    ("y = pi*h*omega/(2*beta)", "m/s", pi * 0.01 * SPEED / 4),
    ("y = F*exp(f*theta)", "N", 900 * exp(0.3 * ANGLE)),
    ("y = 2*pi/omega", "s", tau / SPEED),
    ("y = 1/N", "s", tau / SPEED),
    ("y = L10/N", "s", 5e8 / SPEED),
    ("y = N/N1", "1", 1 / 3),
    ("y = d - p/2", "m", 0.04 - LEAD * pi),
    ("y = p^2/(8*R)", "m", (LEAD * tau) ** 2 / 1.6),
    ("y = dp*d*p", "N", 2e6 * 0.04 * LEAD * tau),
    ("y = pi*d*N/60", "m/s", 0.02 * SPEED),
    ("y = p*N/60", "m/s", LEAD * SPEED),
    ("y = pi*N*C/30", "W", 12 * SPEED),
    ("y = C*N/9.55", "W", 12 * SPEED),
    ("y = J*(2*pi*N/60)^2/2", "J", 0.015 * SPEED**2),
    ("y = 6.28*R*N", "m/s", 0.2 * SPEED),
    ("y = p*beta/360", "m", LEAD * 2),
    ("y = pi*R*beta/180", "m", 0.4),
    # Results that are themselves angles.
    ("omega = 2*pi*N", "rad/s", SPEED),
    ("omega = 2*pi*N/60", "rad/s", SPEED),
    ("omega = pi*N/30", "rad/s", SPEED),
    ("N = 30*omega/pi", "tr/min", SPEED),
    ("N = v/p", "tr/min", 2 / LEAD),
    ("N = v/(pi*d)", "tr/min", 100),
    ("N = Z*N1", "tr/min", 60 * SPEED),
    ("N = sqrt(s/m)/(2*pi)", "tr/min", sqrt(2e4 / 7)),
    ("omega = v/R", "rad/s", 10),
    ("omega = sqrt(s/m)", "rad/s", sqrt(2e4 / 7)),
    ("omega = sqrt(K/J)", "rad/s", sqrt(1000)),
    ("omega = P/C", "rad/s", 800 / 12),
    ("theta = omega*t", "rad", SPEED * 0.004),
    ("theta = 2*pi*N*t", "rad", SPEED * 0.004),
    ("theta = 2*pi*x/p", "rad", 0.3 / LEAD),
    ("theta = 2*pi/Z", "rad", tau / 20),
    ("beta = 360/Z", "deg", tau / 20),
    ("theta = pi - 2*beta", "rad", pi - 4),
    ("tan(theta) = p/(pi*d)", "deg", atan(LEAD / 0.02)),
    ("theta = 32*C*L/(G*pi*d^4)", "deg", 32 * 12 * 0.5 / (8e10 * pi * 0.04**4)),
    ("n = x/p", "tr", 0.3 / LEAD),
    ("L10 = (Cr/F)^3*1[Mtr]", "Mtr", tau * 1e9),
    ("L10 = 10^6*(Cr/F)^3", "tr", tau * 1e9),
    ("K = G*pi*d^4/(32*L)", "N.m/rad", 8e10 * pi * 0.04**4 / 16),
]


def family_of(unit):
    return next((family for family in FAMILIES if unit in family), {unit: 1})


def usual_units(law, unit):
    result, *givens = dict.fromkeys(
        s for s in re.findall(r"(?<!\[)\b[A-Za-z]\w*", law) if s in (*SYMBOLS, "y")
    )
    return {result: unit} | {symbol: SYMBOLS[symbol][1] for symbol in givens}


def worked_out(law, units, worth=None):
    """The result in SI and radians. `worth` keeps what each unit was worth before a mend."""
    worth = worth or worth_of(units)
    result, *givens = units
    lines = ["format = 2", 'title = "t"', f'laws = ["{law}"]', "[givens]"]
    lines += [f'{s} = {{ unit = "{units[s]}", value = 1 }}' for s in givens]
    lines += ["[questions]", f'{result} = {{ unit = "{units[result]}", fr = "?" }}']
    calculator = Calculator(load_model(Path("t.toml"), "fr", "\n".join(lines)).exercise)
    values = calculator.start({symbol: SYMBOLS[symbol][0] / worth[symbol] for symbol in givens})
    return values[result] / calculator.factors[result] * worth[result]


def worth_of(units):
    return {symbol: family_of(unit)[unit] for symbol, unit in units.items()}


@pytest.mark.parametrize(("law", "unit", "true"), LAWS)
def test_in_its_usual_units_a_law_is_taken(law, unit, true):
    assert worked_out(law, usual_units(law, unit)) == pytest.approx(true)


@pytest.mark.parametrize(("law", "unit", "true"), LAWS)
def test_in_any_units_it_is_true_or_refused_with_a_mend_that_makes_it_true(law, unit, true):
    usual = usual_units(law, unit)
    for chosen in product(*map(family_of, usual.values())):
        units = dict(zip(usual, chosen, strict=True))
        try:
            found = [worked_out(law, units)]
        except InputError as error:
            if not isinstance(error, TwoReadings):
                assert error.key == "errors/meaning.conversion_factor", units
                assert re.search(r"60|30|180|9\.55|10\^6", law), units
                continue
            found = list(mended(law, units, error))
        assert pytest.approx(true) in found, units


def in_doubt(error):
    return re.search(r"(\S+) may count turns", error.cause)[1]


def mended(law, units, error, worth=None):
    """The value after each of the mends that the error offers."""
    worth, mends = worth or worth_of(units), re.findall(r'"([^"]+)"', error.mend)
    size = re.match(r"If (\w+) is per turn", error.mend)
    assert len(mends) == (3 if size else 2), (units, error)
    for mend in mends:
        changed = (mend, units) if "=" in mend else (law, units | {size[1]: mend})
        try:
            yield worked_out(*changed, worth)
        except InputError as again:  # of another symbol
            assert in_doubt(again) != in_doubt(error), (units, again)
            yield from mended(*changed, again, worth)


@pytest.mark.parametrize(
    ("law", "units"),
    [
        ("y = p*N", {"y": "m/s", "p": "mm", "N": "tr/min"}),
        ("y = p*omega", {"y": "m/s", "p": "mm", "omega": "rad/s"}),
        ("y = R*omega", {"y": "m/s", "R": "m", "omega": "tr/min"}),
        ("y = R*N", {"y": "m/s", "R": "m", "N": "tr/min"}),
        ("y = Cyl*N", {"y": "m3/s", "Cyl": "cm3", "N": "tr/min"}),
        ("L10 = (Cr/F)^3", {"L10": "Mtr", "Cr": "N", "F": "N"}),
    ],
)
def test_a_law_with_two_readings_is_refused_and_its_mends_differ(law, units):
    with pytest.raises(InputError, match="two readings") as refusal:
        worked_out(law, units)
    first, second, *_ = mended(law, units, refusal.value)
    assert max(first / second, second / first) in (pytest.approx(tau), pytest.approx(1e6))


@pytest.mark.parametrize(
    ("law", "units"),
    [
        ("y = F*d/2000", {"y": "N.m", "F": "N", "d": "mm"}),
        ("y = Cyl*dp/(20*pi)", {"y": "N.m", "Cyl": "cm3/tr", "dp": "bar"}),
        ("N = 318*v/d", {"N": "tr/min", "v": "m/min", "d": "mm"}),
        ("y = 16667/N*(Cr/F)^3", {"y": "h", "N": "tr/min", "Cr": "N", "F": "N"}),
        ("omega = 0.1047*N", {"omega": "rad/s", "N": "tr/min"}),
    ],
)
def test_a_handbook_coefficient_that_hides_a_conversion_is_refused(law, units):
    with pytest.raises(InputError, match="conversion factor"):
        worked_out(law, units)


@pytest.mark.parametrize("law", ["N = N1/60", "N = 60*N1", "N = N1/1000"])
def test_a_sixty_that_no_unit_calls_for_is_not_taken_out(law):
    with pytest.raises(InputError, match="make it a given"):
        worked_out(law, {"N": "tr/min", "N1": "tr/min"})
