"""Units, against pint."""

import math
import re
from random import Random

import pint
import pytest

from pignon_grader import WrongDimension, read_answer
from pignon_grader.quantities.units import all_units, prefixed_symbols, unit_named
from pignon_grader.reading.quantities import usual_units
from pignon_grader.wording.messages import InputError

REGISTRY = pint.UnitRegistry()
REGISTRY.define("tr = 1")  # in base units, a turn counts as 1
IN_PINT = {
    "%": "percent", "1": "dimensionless", "°C": "delta_degC", "Δ°C": "delta_degC", "ΔK": "K",
    "ch": "metric_horsepower", "Ω": "ohm", "Ah": "ampere_hour", "VA": "volt_ampere", "bar": "bar",
    "g": "gram", "m": "meter", "s": "second", "L": "liter", "T": "tesla", "H": "henry",
    "F": "farad", "C": "coulomb", "A": "ampere", "V": "volt", "N": "newton", "rad": "radian",
}  # fmt: skip
PREFIXES = {
    "p": "pico", "n": "nano", "µ": "micro", "m": "milli", "c": "centi", "d": "deci", "da": "deca",
    "h": "hecto", "k": "kilo", "M": "mega", "G": "giga", "": "",
}  # fmt: skip


def in_pint(word):
    prefix, symbol = prefixed_symbols()[word]
    return REGISTRY.Quantity(1, PREFIXES[prefix] + IN_PINT.get(symbol, symbol))


def factor_by_pint(quantity, unit):
    """Raises if the powers differ."""
    powers = (*unit.powers[:3], *unit.powers[5:])
    bases = (REGISTRY(base) ** power for base, power in zip("NmsAK", powers, strict=True))
    return quantity.to(math.prod(bases).units).magnitude


def test_every_prefixed_unit():
    for word in prefixed_symbols():
        unit = unit_named(word)
        assert unit.factor == pytest.approx(factor_by_pint(in_pint(word), unit), rel=1e-13), word


def test_products_as_authors_write_them_and_as_students_type_them():
    random = Random(1)
    plain = [word for word in all_units() if re.fullmatch(r"[A-Za-zµΩ]+", word)]
    plain = [word for word in (*plain, "mA", "kΩ", "mV", "dm", "mH") if "tr" not in word]
    for _ in range(300):
        first, second, third = random.sample([w for w in plain if w not in ("rad", "deg", "t")], 3)
        power = random.choice((2, 3))
        unit = unit_named(f"{first}.{second}/{third}{power}")
        quantity = in_pint(first) * in_pint(second) / in_pint(third) ** power
        assert unit.factor == pytest.approx(factor_by_pint(quantity, unit), rel=1e-12), unit.name
        assert unit_named(unit.name) == unit
        assert read_answer(f"2,50 {unit.fr} ", unit.name) == pytest.approx(2.5), unit.fr


@pytest.mark.parametrize(
    ("written", "name", "printed"),
    [
        ("N·m", "N.m", "N·m"),
        ("daNm", "daN.m", "daN·m"),
        ("m³/s", "m3/s", "m³/s"),
        ("m.s-2", "m/s2", "m/s²"),
        ("mohm", "mΩ", "mΩ"),
        ("um", "µm", "µm"),
        ("1/K", "1/K", "K⁻¹"),
        ("J/kg/K", "J/(kg.K)", "J/(kg·K)"),
        ("V/rpm", "V/(tr/min)", "V/(tr/min)"),
        ("degC", "°C", "°C"),
    ],
)
def test_spellings(written, name, printed):
    assert (unit_named(written).name, unit_named(written).fr) == (name, printed)


@pytest.mark.parametrize(("written", "meant"), [("ah", "Ah"), ("KW", "kW"), ("Kg/M3", "kg/m3")])
def test_a_suggestion_only_changes_letter_case(written, meant):
    with pytest.raises(InputError, match=f"Did you mean '{meant}'"):
        unit_named(written)


@pytest.mark.parametrize("written", ["Ahh", "mmm", "degF", "(N/m).s", "J/(kg/K.m)", "m2m", "2"])
def test_an_unknown_unit_gets_no_near_one(written):
    with pytest.raises(InputError, match="unknown unit") as error:
        unit_named(written)
    assert "Did you mean" not in str(error.value)


@pytest.mark.parametrize(
    ("typed", "asked", "value"),
    [
        ("250 mΩ", "Ω", 0.25),
        ("2 kohms", "Ω", 2000),
        ("7500 mAh", "Ah", 7.5),
        ("2 A.h", "C", 7200),
        ("30 l/min", "m3/s", 5e-4),
        ("0,5 kWh", "J", 1.8e6),
        ("60 mNm/A", "N.m/A", 0.06),
        ("3 N.m.s", "N.m.s/rad", 3),
        ("1 V/(tr/min)", "V.s/rad", 60 / math.tau),
        ("5 mm", "mm/tr", 5),
        ("1 mm/rad", "mm/tr", math.tau),
        ("1500 tr/min", "Hz", 25),
        ("12e-6 1/K", "1/°C", 12e-6),
        ("32 mPa.s", "Pa.s", 0.032),
        ("373,15 K", "°C", 100),
        ("20 °C", "K", 293.15),
        ("20°", "°C", 20),
        ("80 K", "Δ°C", 80),
        ("80 degrés Celsius", "ΔK", 80),
    ],
)
def test_typed_units(typed, asked, value):
    assert read_answer(typed, asked) == pytest.approx(value)


@pytest.mark.parametrize(("typed", "asked"), [("3 V", "A"), ("3 Ah", "Wh"), ("3 dm3", "L/min")])
def test_a_typed_unit_of_another_kind(typed, asked):
    with pytest.raises(WrongDimension):
        read_answer(typed, asked)


def test_any_unit_may_have_been_left_in_si():
    assert usual_units("mN.m/A") == ["N.m/A"]
    assert "m3/s" in usual_units("L/min")
