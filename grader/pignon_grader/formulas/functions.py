"""The allow-list of operators and functions. Angles are in radians."""

import math
import operator
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

_NOISE = 1e-12
_FACTORIALS = (1, 1, 2, 6, 24, 120)
_MARKS = 12  # at which the slope is tried, between the starts of two terms
_HALVINGS = 36


class Function(NamedTuple):
    arity: int  # 0 for the cells of a square, row by row; -3 for any number of threes
    compute: Callable[..., float]
    columns: int = 0  # how many leading arguments are columns of a table


def _difference(left: float, right: float) -> float:
    """Subtract, so that cancelling terms give a true zero, which gets an absolute tolerance."""
    difference = left - right
    return 0.0 if abs(difference) <= _NOISE * abs(left) < math.inf else difference


def _floor(value: float) -> float:
    return float(math.floor(value + _NOISE * abs(value)))


def _lookup(results: Sequence[float], bounds: Sequence[float], value: float) -> float:
    for result, bound in zip(results, bounds, strict=True):
        if _difference(bound, value) >= 0:
            return result
    raise ValueError("past the end of the table")


def _next(sizes: Sequence[float], value: float) -> float:
    ordered = sorted(sizes)
    return _lookup(ordered, ordered, value)


def _interpolate(results: Sequence[float], points: Sequence[float], value: float) -> float:
    if value <= points[0]:
        return results[0]
    for row in range(1, len(points)):
        if value <= points[row]:
            share = (value - points[row - 1]) / (points[row] - points[row - 1])
            return results[row - 1] + share * (results[row] - results[row - 1])
    return results[-1]


def _cell(cells: Sequence[float], row: float) -> float:
    if not 1 <= round(row) <= len(cells):
        raise ValueError("no such row")
    return cells[round(row) - 1]


def _determinant(*cells: float) -> float:
    """Expand along the first row, so that terms which cancel give a true zero."""
    size, total = math.isqrt(len(cells)), 0.0
    if size == 1:
        return cells[0]
    for column, cell in enumerate(cells[:size]):
        if cell:
            minor = (one for at, one in enumerate(cells[size:]) if at % size != column)
            total = _difference(total, -((-1) ** column) * cell * _determinant(*minor))
    return total


def _with_true_zeros(function: Callable[[float], float]) -> Callable[[float], float]:
    """Make cos(90°) a true zero, which gets an absolute tolerance."""
    return lambda angle: (
        0.0 if abs(value := function(angle)) < 1e-14 * min(abs(angle), 100) else value
    )


def _peak_at(*numbers: float) -> float:
    """Return the first u from 0 to 1 where a sum of terms c·(u − a)^n/n! is furthest from 0.

    Each term is three numbers, c, a and n, and counts only from u = a.

    >>> round(_peak_at(1, 0, 1, -4, 0, 2), 6), round(_peak_at(1, 0, 1, -3, 0.5, 1), 6)
    (1.0, 0.5)
    """
    terms = list(zip(numbers[::3], numbers[1::3], map(round, numbers[2::3]), strict=True))
    if not all(0 <= power < len(_FACTORIALS) for _, _, power in terms):
        raise ValueError("no such power")

    def at(u: float, order: int) -> float:
        return sum(
            c * (u - a) ** (n - order) / _FACTORIALS[n - order]
            for c, a, n in terms
            if u >= a and n >= order
        )

    bounds = sorted({0.0, 1.0, *(a for _, a, _ in terms if 0 < a < 1)})
    marks = [a + (b - a) * step / _MARKS for a, b in pairwise(bounds) for step in range(_MARKS)]
    places = [0.0]
    for (low, before), (high, after) in pairwise((u, at(u, 1)) for u in (*marks, 1.0)):
        if (before > 0) != (after > 0):
            for _ in range(_HALVINGS):
                middle = (low + high) / 2
                low, high = (middle, high) if (at(middle, 1) > 0) == (before > 0) else (low, middle)
            places.append(high)
    places.append(1.0)
    sizes = [abs(at(u, 0)) for u in places]
    return next(u for u, size in zip(places, sizes, strict=True) if size >= max(sizes) * (1 - 1e-9))


def _needs_its_formula(*values: float) -> float:
    """The evaluator takes these as formulas. `diff` is worked out when the exercise is read."""
    raise ValueError(values)


OPERATORS: dict[str, Callable[..., float]] = {
    "+": lambda left, right: _difference(left, -right),
    "-": _difference,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "neg": operator.neg,
    "=": lambda left, right: float(_difference(left, right) == 0),
    "!=": lambda left, right: float(_difference(left, right) != 0),
    "<": lambda left, right: float(_difference(left, right) < 0),
    "<=": lambda left, right: float(_difference(left, right) <= 0),
    ">": lambda left, right: float(_difference(left, right) > 0),
    ">=": lambda left, right: float(_difference(left, right) >= 0),
    "and": lambda left, right: float(bool(left and right)),
    "or": lambda left, right: float(bool(left or right)),
}

FUNCTIONS: dict[str, Function] = {
    "sqrt": Function(1, math.sqrt),
    "cbrt": Function(1, math.cbrt),
    "abs": Function(1, abs),
    "exp": Function(1, math.exp),
    "ln": Function(1, math.log),
    "log10": Function(1, math.log10),
    "log": Function(1, math.log10),  # only in an author's law, where it may be either logarithm
    "sin": Function(1, _with_true_zeros(math.sin)),
    "cos": Function(1, _with_true_zeros(math.cos)),
    "tan": Function(1, math.tan),
    "asin": Function(1, math.asin),
    "acos": Function(1, math.acos),
    "atan": Function(1, math.atan),
    "floor": Function(1, _floor),
    "ceil": Function(1, lambda value: -_floor(-value)),
    "round": Function(1, lambda value: _floor(value + 0.5)),
    "min": Function(2, min),
    "max": Function(2, max),
    "gcd": Function(2, lambda left, right: float(math.gcd(round(left), round(right)))),
    "if": Function(3, lambda condition, then, otherwise: then if condition else otherwise),
    "next": Function(2, _next, columns=1),
    "nearest": Function(2, lambda sizes, x: min(sizes, key=lambda s: abs(s - x)), columns=1),
    "lookup": Function(3, _lookup, columns=2),
    "interpolate": Function(3, _interpolate, columns=2),
    "cell": Function(2, _cell, columns=1),
    "det": Function(0, _determinant),
    "peak_at": Function(-3, _peak_at),
    "best_row": Function(2, _needs_its_formula),
    "diff": Function(2, _needs_its_formula),
    "zero_of": Function(3, _needs_its_formula),
    "sought": Function(1, _needs_its_formula),  # the unknown of `zero_of`, with its bound
}
