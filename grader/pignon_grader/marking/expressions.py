"""An expression that a student typed, and the values that it gives.

A symbol is a physical quantity, so it may stand for its number in its printed unit or in the base
unit; symbols that share a unit go together. With N in tr/min and ω in rad/s, `2πN` is right with N
in tr/s and `2πN/60` with N in tr/min, but no choice of units makes `N` or `120πN` right.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import islice, product

from pignon_grader.formulas.evaluation import MAX_MAGNITUDE, Evaluator, Values, evaluator, value_of
from pignon_grader.formulas.tree import Call, Node, Number, symbols_in, walk
from pignon_grader.quantities.tolerance import is_short
from pignon_grader.quantities.units import unit_named

MAX_UNIT_CHOICES = 128
SAME_EXPRESSION = 1e-7  # the share by which two equal expressions may differ, from float noise
MOST_FROM_ROUNDING = 0.02  # or sin(3,14) would stand for nearly anything
PLAIN_COEFFICIENTS = (0.15, 25.0)  # outside, a number may be a conversion factor
SECTION_DIVISORS = (32.0, 48.0, 64.0)

UnitChoice = Mapping[str, float]  # for each unit, what turns the student's number into base units


class Expression:
    """One reading of a typed expression. `units` are all the symbols', and `unit` the result's."""

    def __init__(self, tree: Node, units: Mapping[str, str], unit: str) -> None:
        self.tree = tree
        self.unit = unit
        self.units = {symbol: units[symbol] for symbol in symbols_in(tree)}
        self.constants = {s: unit_named(u).factor for s, u in self.units.items() if s[0] == "["}
        self.compute = evaluator(tree)
        self.numbers = list(dict.fromkeys(p.value for p in walk(tree) if isinstance(p, Number)))
        # A number such as 3,14 or 9550 is taken to be rounded, and 2,5 or 60 to be exact.
        rounded = (n for n in self.numbers if n < MAX_MAGNITUDE and not is_short(n, 2))
        self.nudged = [evaluator(_nudged(tree, number)) for number in rounded]

    def unit_choices(self) -> Iterator[UnitChoice]:
        """Yield each choice of units for its symbols, base units first."""
        names = list(dict.fromkeys((self.unit, *self.units.values())))
        factors = (dict.fromkeys((1.0, unit_named(name).factor)) for name in names)
        for chosen in islice(product(*factors), MAX_UNIT_CHOICES):
            yield dict(zip(names, chosen, strict=True))

    def value(self, values: Values, choice: UnitChoice, compute: Evaluator | None = None) -> float:
        """Return its value, from base units to base units; NaN if there is none."""
        numbers = {
            symbol: (self.constants.get(symbol) or values[symbol]) / choice[unit]
            for symbol, unit in self.units.items()
        }
        return value_of(compute or self.compute, numbers) * choice[self.unit]

    def margin(self, values: Values, choice: UnitChoice, value: float) -> float:
        """Return how far its rounded numbers may have moved its value."""
        moves = (abs(self.value(values, choice, nudged) - value) for nudged in self.nudged)
        return min(sum(moves), MOST_FROM_ROUNDING * abs(value)) + SAME_EXPRESSION * abs(value)

    def needs_no_units(self, values: Values) -> bool:
        """Whether it is sound in dimension and holds no conversion: then base units are meant.

        Not so with turns, since students write 2πN/60 and put tr/min straight into it.
        """
        if any(unit_named(unit).powers[4] for unit in self.units.values()):
            return False
        low, high = PLAIN_COEFFICIENTS
        if self.nudged or any(
            not low < n < high and n not in SECTION_DIVISORS for n in self.numbers
        ):
            return False
        base = next(self.unit_choices())
        rescaled = {name: _scale(name) for name in base}
        return math.isclose(self.value(values, base), self.value(values, rescaled), rel_tol=1e-6)


def _scale(unit: str) -> float:
    """Return the unit's size in a made-up system, in which only sound laws still hold."""
    newton, metre, second = unit_named(unit).powers[:3]
    return math.pow(2, newton) * math.pow(3, metre) * math.pow(5, second)


def _nudged(node: Node, number: float) -> Node:
    """Return the tree with one unit added to the last figure of this number."""
    if isinstance(node, Call):
        return Call(node.operator, tuple(_nudged(part, number) for part in node.operands))
    if node != Number(number):
        return node
    figures = next((count for count in range(3, 9) if is_short(number, count)), 9)
    return Number(number + math.pow(10, math.floor(math.log10(number)) + 1 - figures))
