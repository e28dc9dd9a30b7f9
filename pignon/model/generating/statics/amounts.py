"""Reads one number of `[statics]`: a value or a draw becomes a given, and a law stays a formula.

A law holds in SI units. Its bare numbers are in the description's units, so `cos(30)` is of 30°,
and `L + 100` adds millimetres if L is in millimetres; otherwise the number needs its unit.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from pignon.model.generating import Table
from pignon.model.generating.givens import choices
from pignon.model.generating.statics.ledger import Ledger, words
from pignon.model.generating.statics.sums import Sum, degrees
from pignon.model.generating.system import factor_of, read_number, value_or_nan
from pignon.model.solving.dimensions import described, powers_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PI, Call, Node, Number, names_in, to_text, walk
from pignon_grader.quantities.numbers import round_figures, without_noise
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.wording.messages import InputError, Topic, suggestion

say = Topic("errors/statics")

_BARE_UNITS = ("mm", "N", "N.m", "deg", "kg")
_TRIGONOMETRY = ("sin", "cos", "tan")
_LARGEST = 1e12


class Wanted(NamedTuple):
    """The given that a number becomes, unless it is a law or zero."""

    symbol: str
    unit: str  # of a bare number
    heading: str
    place: str


class Amounts:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self._gravity = Sum()

    def entry(self, written: object, unit: str, place: str) -> Table | Sum:
        """Return a given's entry, with its unit; or a law, which may be zero."""
        with InputError.located(place=place):
            if isinstance(written, str) and any(f in written for f in (*_TRIGONOMETRY, "pi")):
                number: Table | str = written  # `read_number` would take its angles for radians
            else:
                number = read_number(written, place)
            if isinstance(number, str):
                node = self._law(parse(number), unit)
                if names_in(node):
                    return Sum.of(node)
                size = value_or_nan(to_text(node), {}) / unit_named(unit).factor
                if not math.isfinite(size):
                    raise say.error("no_value", text=number)
                number = {"value": round_figures(size, 7)}
            entry = {"unit": unit, **number}
            if factor_of(entry["unit"], unit) != unit_named(entry["unit"]).factor:
                raise say.error("wrong_unit", unit=entry["unit"], usual=unit)
            if any(abs(each) > _LARGEST for each in self.choices(entry)):
                raise say.error("too_large")
        return Sum() if set(self.choices(entry)) == {0} else entry

    def choices(self, entry: Table) -> list[float]:
        return choices(entry, entry["unit"], self.ledger.own.tables)

    def _law(self, node: Node, unit: str) -> Node:
        ledger = self.ledger
        if "g" in names_in(node):
            self.gravity()
        for name in names_in(node):
            if name not in ledger.units:
                mend = suggestion(name, ledger.units, say("unknown_in_law_mend"))
                raise say.error("unknown_in_law", mend=mend, name=name)
        ledger.stand_in_for(names_in(node))
        node = _with_units(node, ledger.units)
        powers = powers_of(node, ledger.units)
        if not any(powers) and unit != "1":
            is_radians = unit == "deg" and PI in walk(node)
            return _in_unit(node, "rad" if is_radians else unit)
        wanted = powers_of(Number(1, unit), {})
        if powers.dimension != wanted.dimension:
            found, usual = described(powers), described(wanted)
            raise say.error("wrong_law", text=to_text(node), found=found, usual=usual)
        return node

    def given(self, entry: Table | Sum, wanted: Wanted) -> Sum:
        if isinstance(entry, Sum):
            return entry
        with InputError.located(place=wanted.place):
            return Sum.of(self.ledger.give(wanted.symbol, entry, wanted.heading, wanted.place))

    def signed(self, written: object, wanted: Wanted) -> Sum:
        return self.given(self.entry(written, wanted.unit, wanted.place), wanted)

    def positive(self, written: object, wanted: Wanted, *, may_be_zero: bool = False) -> Sum:
        amount = self.signed(written, wanted)
        is_fit = any(v > 0 or (may_be_zero and v == 0) for v in self.ledger.values(amount))
        if not is_fit and self.ledger.is_certain:
            raise say.error("not_positive", place=wanted.place)
        if amount and self.ledger.sign(self.ledger.values(amount)) != 1:
            self.ledger.guard(">=" if may_be_zero else ">", amount.node, Number(0.0))
        return amount

    def size(self, entry: Table | Sum, wanted: Wanted, signed: Wanted) -> Sum:
        """Return a load, which the sheet gives by its size wherever its sign never changes."""
        if isinstance(entry, Sum):
            return entry
        sign = self.ledger.sign(self.choices(entry))
        moved = self._moved(entry, sign, 0) if sign else None
        return self.given(moved, wanted) * sign if moved else self.given(entry, signed)

    def angle(self, written: object, wanted: Wanted, signed: Wanted) -> Sum:
        """Return a direction, which the sheet gives by an acute angle if it keeps its quadrant."""
        entry = self.entry(written, "deg", wanted.place)
        if isinstance(entry, Sum):
            return entry
        possible = self.choices(entry) if entry["unit"] == "deg" else []
        if len(set(possible)) == 1 and not possible[0] % 90:
            return degrees(possible[0])
        if len({each // 90 for each in possible}) == 1:
            axis = 180 * round((possible[0] // 90 + 0.5) / 2)
            sign = 1 if max(possible) > axis else -1
            if moved := self._moved(entry, sign, axis):
                return degrees(axis) + self.given(moved, wanted) * sign
        return self.given(entry, signed)

    def _moved(self, entry: Table, sign: int, origin: float) -> Table | None:
        """Return the entry that draws sign × (its value − origin), if there is one."""
        if (sign, origin) == (1, 0):
            return entry
        if entry.keys() & {"table", "formula", "fr", "en"}:  # the author's words are of their value
            return None
        moved = sorted(without_noise(sign * (each - origin)) for each in self.choices(entry))
        kept = {key: each for key, each in entry.items() if key != "value"}
        return kept | ({"range": [moved[0], moved[-1]]} if "range" in entry else {"values": moved})

    def gravity(self, written: object = None) -> Sum:
        """Return g: the file's own, or else a given that is only listed if a load needs it."""
        units = self.ledger.units
        if not self._gravity:
            is_theirs = "g" in units and units["g"].powers == unit_named("m/s2").powers
            wanted = Wanted("g", "m/s2", words("gravity"), "statics.gravity")
            if is_theirs and written is None:
                self.ledger.stand_in_for(["g"])
                self._gravity = Sum.of("g")
            else:
                self._gravity = self.positive(9.81 if written is None else written, wanted)
        return self._gravity


def _in_unit(node: Node, unit: str) -> Node:
    if isinstance(node, Number):
        return Number(node.value, unit)
    return (Sum.of(node) * Sum.of(Number(1.0, unit))).node


def _with_units(node: Node, units: Mapping[str, Unit]) -> Node:
    """Give their unit to the bare numbers that stand for an angle, or are added to a quantity."""
    if not isinstance(node, Call):
        return node
    operands = [_with_units(operand, units) for operand in node.operands]
    for at, operand in enumerate(operands):
        if not all(isinstance(part, Call) or part[1:] == ("1",) for part in walk(operand)):
            continue
        if any(powers_of(operand, units)):  # an arc tangent
            continue
        if node.operator in _TRIGONOMETRY:
            operands[at] = _in_unit(operand, "deg")
        elif node.operator in ("+", "-", "min", "max"):
            other = operands[1 - at]
            powers = powers_of(other, units)
            theirs = {units[name].name for name in names_in(other) if units[name].powers == powers}
            for unit in _BARE_UNITS:
                if unit_named(unit).powers == powers and theirs <= {unit}:
                    operands[at] = _in_unit(operand, unit)
    return Call(node.operator, tuple(operands))
