"""Checks formulas for dimension.

Newtons, metres and seconds must balance. Radians and turns both count as 1, but are followed
all the same, because one standing for the other without 2π is the commonest wrong law.
"""

from collections.abc import Mapping
from typing import NamedTuple

from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.tree import (
    COMPARISONS,
    PI,
    Call,
    Name,
    Node,
    Number,
    names_in,
    to_text,
    walk,
)
from pignon_grader.quantities.units import Unit, all_units, unit_named
from pignon_grader.wording.errors import InputError

_RADIAN = (0, 0, 0, 1, 0)
_NONE = (0, 0, 0, 0, 0)
_FACTORS = {60, 1000, 3600, 9549, 9550, 60_000, 1e-3, 1e-6, 1e6}
_FACTORS_WITH_PI = {30, 180, 360, 30_000}


class Powers(NamedTuple):
    newton: float
    metre: float
    second: float
    radian: float
    turn: float


def check_law(law: Node, units: Mapping[str, Unit]) -> None:
    if not isinstance(law, Call) or law.operator != "=":
        raise InputError(f"'{to_text(law)}' is not an equation", "Write left = right.")
    powers_of(law, units)
    _refuse_conversion_factors(law, [units[name] for name in names_in(law)])


def check_condition(condition: Node, units: Mapping[str, Unit]) -> None:
    if not isinstance(condition, Call) or condition.operator not in (*COMPARISONS, "and", "or"):
        raise InputError(f"'{to_text(condition)}' is not a condition", "Compare with <, <= or =.")
    powers_of(condition, units)


def check_unit(formula: Node, unit: str, units: Mapping[str, Unit]) -> None:
    _match(Number(1, unit), formula, units)


def powers_of(node: Node, units: Mapping[str, Unit]) -> Powers:
    if isinstance(node, Number):
        return Powers(*unit_named(node.unit).powers)
    if isinstance(node, Name):
        return Powers(*(_NONE if node == PI else units[node.name].powers))
    operator, operands = node
    match operator:
        case "*" | "/":
            left, right = (powers_of(operand, units) for operand in operands)
            sign = 1 if operator == "*" else -1
            return Powers(*(a + sign * b for a, b in zip(left, right, strict=True)))
        case "^" | "sqrt" | "cbrt":
            base = powers_of(operands[0], units)
            if operator == "^":
                _pure_number(operands[1], node, units)
            exponent = exponent_of(node) if any(base) else 1
            if exponent is None:
                cause = f"in {to_text(node)}, a quantity with a unit has a varying exponent"
                raise InputError(cause, "Divide it by a reference value first.")
            return Powers(*(round(power * exponent, 9) for power in base))
        case "neg" | "abs":
            return powers_of(operands[0], units)
        case "+" | "-" | "min" | "max" | "next" | "nearest":
            return _match(operands[0], operands[1], units)
        case "if":
            check_condition(operands[0], units)
            return _match(operands[1], operands[2], units)
        case "lookup" | "interpolate":
            _match(operands[1], operands[2], units)
            return powers_of(operands[0], units)
        case "and" | "or":
            for operand in operands:
                check_condition(operand, units)
        case _ if operator in COMPARISONS:
            _match(operands[0], operands[1], units)
        case _:
            for operand in operands:
                _pure_number(operand, node, units)
    return Powers(*(_RADIAN if operator in ("asin", "acos", "atan") else _NONE))


def exponent_of(power: Call) -> float | None:
    """The exponent of a power or root, where it is a constant."""
    if power.operator != "^":
        return 1 / 2 if power.operator == "sqrt" else 1 / 3
    return _constant(power.operands[1])


def _constant(node: Node) -> float | None:
    try:
        return None if names_in(node) else evaluate(to_text(node), {})
    except Undefined:
        return None


def _pure_number(operand: Node, whole: Call, units: Mapping[str, Unit]) -> None:
    powers = powers_of(operand, units)
    is_trigonometry = whole.operator in ("sin", "cos", "tan")
    if is_trigonometry and powers.turn and PI not in walk(operand):
        raise InputError(f"{to_text(whole)} takes an angle, not turns", "Multiply by 2*pi.")
    if is_trigonometry and _is_bare_number(operand):
        raise InputError(f"the angle in {to_text(whole)} has no unit", "Write it as 20[deg].")
    if any(powers[:3]):
        cause = f"dimension error: in {to_text(whole)}, {to_text(operand)} is {_described(powers)}"
        raise InputError(cause, "It must be a pure number: divide it by a reference, as 1[mm].")


def _is_bare_number(node: Node) -> bool:
    return all(
        isinstance(part, Number) and part.unit == "1"
        if not isinstance(part, Call)
        else part.operator in ("neg", "+", "-", "*", "/")
        for part in walk(node)
    )


def _match(left: Node, right: Node, units: Mapping[str, Unit]) -> Powers:
    """The powers of two terms that are added or compared."""
    ours, theirs = powers_of(left, units), powers_of(right, units)
    if Number(0) in (left, right):
        return theirs if left == Number(0) else ours
    sides = f"{to_text(left)} is {_described(ours)} but {to_text(right)} is {_described(theirs)}"
    bare = _is_bare_number(left) or _is_bare_number(right)
    if any(abs(a - b) > 1e-6 for a, b in zip(ours[:3], theirs[:3], strict=True)) or (
        bare and ours.radian != theirs.radian
    ):
        mend = "Give the number its unit, as 90[deg] or 5[mm]." if bare else ""
        raise InputError(f"dimension error: {sides}", mend or "Check the law and the units.")
    parts = [*walk(left), *walk(right)]
    named = [units[name] for name in (*names_in(left), *names_in(right))]
    radians, turns = ours.radian - theirs.radian, ours.turn - theirs.turn
    if radians * turns < 0 and PI not in parts:
        cause = f"dimension error: in {to_text(left)} and {to_text(right)}, turns stand for radians"
        raise InputError(cause, "A turn is 2π rad: go through omega = 2*pi*N.")
    kinds = {unit.kind for unit in named}
    mixes_work = "torque" in kinds and kinds & {"energy", "power"}
    if radians and not turns and mixes_work and not kinds & {"length", "speed"}:
        cause = f"dimension error: between {to_text(left)} and {to_text(right)} an angle is missing"
        raise InputError(cause, "A torque is no energy: multiply it by an angle or its speed.")
    if turns and any(unit.name == "Mtr" for unit in named) and _factors_in(parts) != {1e6}:
        cause = f"dimension error: {sides}, and a turn counts as 1"
        raise InputError(cause, "For millions of turns, multiply by 1[Mtr].")
    return theirs if _is_bare_number(left) else ours


def _factors_in(parts: list[Node]) -> set[float]:
    suspects = _FACTORS | _FACTORS_WITH_PI if PI in parts else _FACTORS
    bare = (
        part.value if isinstance(part, Number) and part.unit == "1" else _constant(part)
        for part in parts
        if (isinstance(part, Number) and part.unit == "1")
        or (isinstance(part, Call) and part.operator == "^")
    )
    return {value for value in bare if value is not None and value in suspects}


def _refuse_conversion_factors(law: Call, units: list[Unit]) -> None:
    factors = _factors_in(list(walk(law)))
    if any(unit.kind == "turns" for unit in units):
        factors.discard(1e6)  # a life of 10^6 turns is physics
    if factors and any(unit.kind != "number" for unit in units):
        raise InputError(
            f"{min(factors):g} in '{to_text(law)}' looks like a conversion factor",
            "Remove it: units are converted for you. If it is a true constant, make it a given.",
        )


def _described(powers: Powers) -> str:
    for depth in (5, 3):
        for unit in all_units().values():
            if unit.powers[:depth] == powers[:depth]:
                kind = unit.kind.replace("_", " ")
                return (
                    "in turns" if kind == "turns" else f"{'an' if kind[0] in 'aei' else 'a'} {kind}"
                )
    bases = zip(("N", "m", "s"), powers[:3], strict=True)
    return "in " + ".".join(
        f"{base}^{power:g}".removesuffix("^1") for base, power in bases if power
    )
