"""Finds the fewest unit conversions after which a formula works on the printed numbers.

Formulas hold in base units, where a turn counts as 1 and °C has no offset. A student instead
converts some data, or the result, so that the formula holds on plain numbers.

>>> units = {"C": unit_named("N.m"), "F": unit_named("N"), "d": unit_named("mm")}
>>> find_conversions("C", parse("F*d/2"), units)
{'C': 'N.mm'}
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from itertools import combinations

from pignon.model.solving.dimensions import exponent_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import (
    COMPARISONS,
    PI,
    Name,
    Node,
    Number,
    call,
    names_in,
    symbols_in,
)
from pignon_grader.quantities.units import ZERO_CELSIUS, Unit, restated, unit_named

CELSIUS_OFFSET = Number(ZERO_CELSIUS, "ΔK")
TWO_PI = parse("2*pi")
MAX_KINDS_CONVERTED = 5
# Coherent sets of units, in the order of a mechanical engineer's preference. Each gives a unit
# for some kinds, and the others are made of those.
_MILLIMETRES = {"length": "mm", "pressure": "MPa"}
_SYSTEMS: tuple[dict[str, str], ...] = (
    _MILLIMETRES,
    {},
    {"volume": "L", "time": "min"},
    _MILLIMETRES | {"time": "min"},
    {"time": "min"},
    {"length": "km", "time": "h"},
    {"time": "h", "energy": "Wh", "charge": "Ah"},
)
_SIZES = ("length", "area", "volume", "second_moment", "pressure", "speed", "stiffness")
_IN_KILOMETRES_AND_HOURS = ("length", "speed", "time", "rotation_speed")
_ONLY_IN_SI = ("acceleration", "angular_speed", "angular_acceleration", "density", "inertia")


class _Incoherent(Exception):
    pass


def times_two_pi(node: Node, power: int) -> Node:
    for _ in range(abs(power)):
        node = call("*", TWO_PI, node) if power > 0 else call("/", node, TWO_PI)
    return node


def find_conversions(
    symbol: str, formula: Node, units: Mapping[str, Unit]
) -> dict[str, str] | None:
    """Return the unit to convert each symbol to; None if the formula's constants mix units."""
    symbols = [*symbols_in(formula), symbol]
    printed = {name: units[name].factor for name in (*names_in(formula), symbol)}
    if _is_coherent(symbol, formula, printed):
        return {}
    candidates: list[dict[str, Unit]] = []
    has_sizes = any(units[name].kind in _SIZES or "mm" in units[name].name for name in symbols)
    for number in (n for n, system in enumerate(_SYSTEMS) if has_sizes or "length" not in system):
        system = {units[name]: _in_system(units[name], number) for name in symbols}
        foreign = [unit for unit, own in system.items() if own.factor != unit.factor]
        for count in range(min(len(foreign), MAX_KINDS_CONVERTED) + 1):
            candidates += [
                {name: system[units[name]] for name in symbols if units[name] in converted}
                for converted in combinations(foreign, count)
            ]
    for candidate in sorted(candidates, key=len):
        if _is_coherent(symbol, formula, printed | {s: u.factor for s, u in candidate.items()}):
            return {name: unit.name for name, unit in candidate.items()}
    return None


@lru_cache(maxsize=1024)
def _in_system(unit: Unit, number: int) -> Unit:
    """Return the unit in a system. Nobody works in kg/mm³, in rad/min or in N.km."""
    preferred = _SYSTEMS[number]
    stays_in_si = preferred.get("length") == "km" and unit.kind not in _IN_KILOMETRES_AND_HOURS
    own = restated(unit, {} if unit.kind in _ONLY_IN_SI or stays_in_si else preferred)
    return unit_named(own.name.replace("m3", "L")) if "volume" in preferred else own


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
    """Return what turns the result on plain numbers into base units; None for 0, which fits any."""
    if isinstance(node, Number):
        return unit_named(node.unit).factor if node.value else None
    if isinstance(node, Name):
        return 1.0 if node == PI else factors[node.name]
    if node.operator == "best_row":
        return 1.0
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
        case "det":
            raise _Incoherent
        case "cell":
            return first
        case "sin" | "cos" | "tan":
            _same(first, angle)
            return 1.0
        case operator if operator in COMPARISONS:
            _same(scales[0], scales[1])
            return 1.0
    _same(first, 1.0)
    return angle if node.operator in ("asin", "acos", "atan") else 1.0
