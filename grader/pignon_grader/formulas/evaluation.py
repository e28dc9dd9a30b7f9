"""Turns a formula into a function of its symbols, once."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter
from typing import Any

from pignon_grader.formulas.functions import FUNCTIONS, OPERATORS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PI, Name, Node, Number, calls_in, names_in, symbols_in
from pignon_grader.quantities.units import unit_named

# Symbols map to floats and columns to lists of floats, all in base units.
Values = Mapping[str, Any]
Evaluator = Callable[[Values], float]

MAX_MAGNITUDE = 1e100
_SOUGHT = "[sought]"
_MARKS_A_DECADE = 10
_MARKS = 240  # between 0 and the bound of a search for a root
_HALVINGS = 55


class Undefined(ArithmeticError):
    """The formula has no finite real value for these values."""


def evaluate(formula: str, values: Values) -> float:
    """Return the formula's value in base units; a condition gives 1 or 0.

    >>> evaluate("m*(Z1 + Z2)/2", {"m": 2, "Z1": 20, "Z2": 90})
    110.0
    """
    try:
        result = _compiled(formula)(values)
    except (ArithmeticError, ValueError) as error:
        raise Undefined(formula) from error
    if not math.isfinite(result):
        raise Undefined(formula)
    return result


def value_of(formula: Evaluator, values: Values) -> float:
    """Return the formula's value, or NaN where it has none, or none of a sensible size."""
    try:
        value = formula(values)
    except (ArithmeticError, ValueError):
        return math.nan
    return value if abs(value) < MAX_MAGNITUDE else math.nan


@lru_cache(maxsize=4096)
def _compiled(formula: str) -> Evaluator:
    return evaluator(parse(formula))


def evaluator(node: Node) -> Evaluator:
    """Return a function that raises ArithmeticError or ValueError where the tree is undefined."""
    if node == PI or isinstance(node, Number):
        constant = _constant(node)
        return lambda _: constant
    if isinstance(node, Name):
        return itemgetter(node.name)
    operands = [evaluator(operand) for operand in node.operands]
    if node.operator == "if":  # only the branch taken needs a value
        condition, then, otherwise = operands
        return lambda values: then(values) if condition(values) else otherwise(values)
    if node.operator == "best_row":
        return _best_row(node, *operands)
    if node.operator == "zero_of":
        return _zero_of(node, *operands)
    if node.operator == "sought":
        return lambda values: float(values.get(_SOUGHT, math.nan))
    compute = OPERATORS.get(node.operator) or FUNCTIONS[node.operator].compute
    if len(operands) == 2:
        (left, right), (first, second) = operands, node.operands
        # Marking spends much of its time here, and a constant needs no call.
        if second == PI or isinstance(second, Number):
            constant = _constant(second)
            return lambda values: compute(left(values), constant)
        if first == PI or isinstance(first, Number):
            constant = _constant(first)
            return lambda values: compute(constant, right(values))
        return lambda values: compute(left(values), right(values))
    if len(operands) == 1:
        (only,) = operands
        return lambda values: compute(only(values))
    return lambda values: compute(*[operand(values) for operand in operands])


def _constant(node: Node) -> float:
    return node.value * unit_named(node.unit).factor if isinstance(node, Number) else math.pi


def _best_row(node: Node, rank: Evaluator, holds: Evaluator) -> Evaluator:
    """Find the number, from 1, of the row of least rank among those where the condition holds."""
    symbols, columns = symbols_in(node), [name for name in names_in(node) if "." in name]

    def best(values: Values) -> float:
        known = {symbol: values[symbol] for symbol in symbols}
        table = zip(*(values[column] for column in columns), strict=True)
        rows = (known | dict(zip(columns, cells, strict=True)) for cells in table)
        return float(
            min((rank(row), number) for number, row in enumerate(rows, 1) if holds(row))[1]
        )

    return best


def _zero_of(node: Node, gap: Evaluator, number: Evaluator, count: Evaluator) -> Evaluator:
    """Find where `gap` is 0 for the `number`th time, from 0 to the bound of its `sought`.

    It has no value unless there are just `count` such places.
    """
    names = names_in(node)
    bounds = [evaluator(one.operands[0]) for one in calls_in(node, "sought")]

    def zero(values: Values) -> float:
        known, bound = {name: values[name] for name in names}, bounds[0](values) if bounds else 0.0

        def at(sought: float) -> tuple[float, float]:
            known[_SOUGHT] = sought
            return sought, value_of(gap, known)

        marks = (at(bound * 10 ** (-n / _MARKS_A_DECADE)) for n in range(_MARKS, -1, -1))
        found = []
        for low, high in pairwise(marks):
            if (low[1] > 0) != (high[1] > 0) and not math.isnan(size := abs(low[1] - high[1])):
                for _ in range(_HALVINGS):
                    middle = at((low[0] + high[0]) / 2)
                    low, high = (middle, high) if (middle[1] > 0) == (low[1] > 0) else (low, middle)
                if abs(low[1] - high[1]) < size / 2:  # or else it is a pole
                    found.append(low[0])
        if not 1 <= number(values) <= len(found) == count(values):
            raise ValueError("no such root")
        return found[int(number(values)) - 1]

    return zero
