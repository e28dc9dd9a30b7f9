"""A hypothesis: a reading for each law so far and a root for each step, with what they give."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from pignon.model.reading.givens import GivenRule
from pignon.model.reading.proof.bare_numbers import terms_of
from pignon_grader.formulas.evaluation import Evaluator, evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Node, Number, call
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.quantities.units import Unit

Point = dict[str, Any]  # columns, givens and steps in base units; NaN where there is no value

RESIDUAL = 1e-6
ROUNDED_RESIDUAL = 1e-3  # of a law with 9550 or 3.14 in it
_NOISE = 1e-15  # such as the cosine of a right angle


class Balance:
    """Tells whether an equation holds, to within its terms' noise."""

    def __init__(self, equation: Call) -> None:
        self._gap = evaluator(Call("-", equation.operands))
        size: Node = Number(0.0)
        for term in (term for side in equation.operands for term in terms_of(side)):
            size = call("+", size, call("abs", term))
        self._size = evaluator(size)

    def fails(self, values: Mapping[str, Any], residual: float = RESIDUAL) -> bool:
        """An equation that has no value neither holds nor fails."""
        gap = abs(value_of(self._gap, values))
        return gap > _NOISE and gap > residual * value_of(self._size, values)


class Option(NamedTuple):
    """One way to work out a step."""

    symbol: str
    readings: tuple[tuple[int, int], ...]  # each law's index, and that of its reading
    formula: Node
    rank: int  # of its root
    compute: Evaluator
    checks: tuple[Balance, ...]  # that a formula must pass, if it is not always a root

    def value(self, values: Mapping[str, Any]) -> float:
        value = value_of(self.compute, values)
        if self.checks and any(one.fails({**values, self.symbol: value}) for one in self.checks):
            return math.nan
        return value


class Hypothesis(NamedTuple):
    doubts: int  # how many of its readings are doubtful
    rank: int  # of all its roots
    chosen: dict[int, int]  # for each law's index, that of its reading
    options: dict[str, Option]
    values: list[Point]  # for each example

    @property
    def cost(self) -> tuple[int, int]:
        return self.doubts, self.rank

    def at(self, givens: Point) -> Point:
        values = dict(givens)
        for symbol, option in self.options.items():
            values[symbol] = option.value(values)
        return values


class Completion(dict[str, Any]):
    """Values in base units, where a given that has a formula is worked out when first needed."""

    def __init__(
        self,
        known: Point,
        rules: Mapping[str, GivenRule],
        options: Mapping[str, Option],
        units: Mapping[str, Unit],
    ) -> None:
        super().__init__(known)
        self.rules, self.options, self.units = rules, options, units

    def __missing__(self, symbol: str) -> float:
        self[symbol] = value = math.nan  # which ends a circle of formulas
        if symbol in self.options:
            value = value_of(self.options[symbol].compute, self)
        elif (rule := self.rules.get(symbol)) and rule.formula:
            factor = self.units[symbol].factor
            value = value_of(evaluator(parse(rule.formula)), self) / factor
            if math.isfinite(value) and rule.step:
                value = math.floor(value / rule.step + 0.5 + 1e-9) * rule.step
            elif math.isfinite(value):
                value = round_figures(value, rule.figures)
            value *= factor
        self[symbol] = value
        return value

    def givens(self) -> Point:
        """Return the columns and all the givens, without the steps."""
        found = {symbol: self[symbol] for symbol, rule in self.rules.items() if not rule.is_text}
        return {name: value for name, value in self.items() if "." in name} | found
