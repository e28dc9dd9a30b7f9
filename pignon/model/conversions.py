"""Finds the fewest unit conversions after which a formula works on the printed numbers."""

import math
from collections.abc import Mapping
from itertools import combinations

from pignon.model.dimensions import exponent_of
from pignon_grader.formulas.tree import COMPARISONS, PI, Name, Node, Number, names_in, symbols_in
from pignon_grader.quantities.units import Unit, all_units, unit_named

MAX_KINDS_CONVERTED = 5
# Coherent sets of units, in the order of a mechanical engineer's preference.
_MILLIMETRES = ("mm", "mm2", "mm3", "mm4", "N/mm", "MPa", "N.mm")
_SYSTEMS = (
    (*_MILLIMETRES, "mm/s"),
    (),
    (*_MILLIMETRES, "mm/min", "min", "tr/min"),
    ("m/min", "min", "tr/min"),
    ("km", "km/h", "h", "tr/h"),
)


class _Incoherent(Exception):
    pass


def find_conversions(symbol: str, formula: Node, units: Mapping[str, Unit]) -> dict[str, str]:
    """Symbol -> unit, as `Step.conversions` holds them."""
    symbols = [*symbols_in(formula), symbol]
    printed = {name: units[name].factor for name in (*names_in(formula), symbol)}
    base = {unit.kind: unit for unit in all_units().values() if unit.factor == 1}
    candidates: list[dict[str, Unit]] = []
    for names in _SYSTEMS:
        system = base | {unit_named(name).kind: unit_named(name) for name in names}
        foreign = list(
            dict.fromkeys(units[s] for s in symbols if system[units[s].kind] != units[s])
        )
        for count in range(min(len(foreign), MAX_KINDS_CONVERTED) + 1):
            candidates += [
                {name: system[units[name].kind] for name in symbols if units[name] in converted}
                for converted in combinations(foreign, count)
            ]
    for candidate in sorted(candidates, key=len):
        if _is_coherent(symbol, formula, printed | {s: u.factor for s, u in candidate.items()}):
            return {name: unit.name for name, unit in candidate.items()}
    return {}  # the formula's own constants mix units; the printed quantities are still true


def _is_coherent(symbol: str, formula: Node, factors: Mapping[str, float]) -> bool:
    for angle in (unit_named("deg").factor, 1.0):  # the calculator's two modes
        try:
            _same(_scale(formula, factors, angle), factors[symbol])
        except (_Incoherent, ArithmeticError):
            continue
        return True
    return False


def _same(left: float | None, right: float | None) -> float | None:
    if left is not None and right is not None and not math.isclose(left, right):
        raise _Incoherent
    return right if left is None else left


def _scale(node: Node, factors: Mapping[str, float], angle: float) -> float | None:
    """What turns the result on plain numbers into base units; None for 0, which fits any."""
    if isinstance(node, Number):
        return unit_named(node.unit).factor if node.value else None
    if isinstance(node, Name):
        return 1.0 if node == PI else factors[node.name]
    scales = [_scale(operand, factors, angle) for operand in node.operands]
    first, last = scales[0] or 1.0, scales[-1] or 1.0
    match node.operator:
        case "*":
            return first * last
        case "/":
            return first / last
        case "^" | "sqrt" | "cbrt":
            if node.operator == "^":
                _same(last, 1.0)
            exponent = exponent_of(node)
            return _same(first, 1.0) if exponent is None else math.pow(first, exponent)
        case "neg" | "abs" | "+" | "-" | "min" | "max" | "next" | "nearest":
            return _same(scales[0], scales[-1])
        case "if":
            return _same(scales[1], scales[2])
        case "lookup" | "interpolate":
            _same(scales[1], scales[2])
            return first
        case "sin" | "cos" | "tan":
            _same(first, angle)
            return 1.0
        case operator if operator in COMPARISONS:
            _same(scales[0], scales[1])
            return 1.0
    _same(first, 1.0)
    return angle if node.operator in ("asin", "acos", "atan") else 1.0
