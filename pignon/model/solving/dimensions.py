"""Checks formulas for dimension: newtons, metres, seconds, amperes and kelvins must balance.

Angles need not, as in v = R*omega; the file's format tells turns from radians.

>>> from pignon_grader.formulas.parser import parse
>>> units = {"F": unit_named("kN"), "d": unit_named("mm")}
>>> described(powers_of(parse("4*F/(pi*d^2)"), units))
'a pressure'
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
from pignon_grader.quantities.units import Unit, kind_of, unit_named
from pignon_grader.wording.messages import Topic

_RADIAN = (0, 0, 0, 1, 0, 0, 0)
_NONE = (0, 0, 0, 0, 0, 0, 0)
_OF_LIKE_TERMS = ("+", "-", "min", "max", "next", "nearest", *COMPARISONS)

say = Topic("errors/dimensions")
_kinds = Topic("errors/kinds")


class Powers(NamedTuple):
    newton: float
    metre: float
    second: float
    radian: float
    turn: float
    ampere: float
    kelvin: float

    @property
    def dimension(self) -> tuple[float, ...]:
        """The powers without those of angles."""
        return (*self[:3], *self[5:])


def check_condition(condition: Node, units: Mapping[str, Unit]) -> None:
    if not isinstance(condition, Call) or condition.operator not in (*COMPARISONS, "and", "or"):
        raise say.error("not_a_condition", text=to_text(condition))
    powers_of(condition, units)


def alike_terms(node: Node) -> tuple[Node, Node] | None:
    """Return the two operands that must have one dimension, if the operator has such."""
    if isinstance(node, Call) and node.operator in (*_OF_LIKE_TERMS, "if", "lookup", "interpolate"):
        return node.operands[-2], node.operands[-1]
    return None


def check_unit(formula: Node, unit: str, units: Mapping[str, Unit]) -> None:
    _match(Number(1, unit), formula, units)


def powers_of(node: Node, units: Mapping[str, Unit]) -> Powers:
    if isinstance(node, Number):
        return Powers(*unit_named(node.unit).powers)
    if isinstance(node, Name):
        return Powers(*(_NONE if node == PI else units[node.name].powers))
    operator, operands = node
    match operator:
        case "*" | "/" | "diff":
            left, right = (powers_of(operand, units) for operand in operands)
            sign = 1 if operator == "*" else -1
            return Powers(*(a + sign * b for a, b in zip(left, right, strict=True)))
        case "^" | "sqrt" | "cbrt":
            base = powers_of(operands[0], units)
            if operator == "^":
                _pure_number(operands[1], node, units)
            exponent = exponent_of(node) if any(base) else 1
            if exponent is None:
                raise say.error("varying_exponent", formula=to_text(node))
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
        case "cell":
            _pure_number(operands[1], node, units)
            return powers_of(operands[0], units)
        case "best_row":
            powers_of(operands[0], units)
            check_condition(operands[1], units)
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
    """Return the exponent of a power or root, where it is a constant."""
    if power.operator != "^":
        return 1 / 2 if power.operator == "sqrt" else 1 / 3
    return constant_value(power.operands[1])


def constant_value(node: Node) -> float | None:
    try:
        return None if names_in(node) else evaluate(to_text(node), {})
    except Undefined:
        return None


def _pure_number(operand: Node, whole: Call, units: Mapping[str, Unit]) -> None:
    powers = powers_of(operand, units)
    if whole.operator in ("sin", "cos", "tan") and _is_bare_number(operand):
        raise say.error("bare_angle", formula=to_text(whole))
    if any(powers.dimension):
        part, kind = to_text(operand), described(powers)
        raise say.error("not_a_pure_number", formula=to_text(whole), part=part, kind=kind)


def _is_bare_number(node: Node) -> bool:
    return all(
        isinstance(part, Number) and part.unit == "1"
        if not isinstance(part, Call)
        else part.operator in ("neg", "+", "-", "*", "/")
        for part in walk(node)
    )


def _match(left: Node, right: Node, units: Mapping[str, Unit]) -> Powers:
    """Return the powers of two terms that are added or compared."""
    ours, theirs = powers_of(left, units), powers_of(right, units)
    if Number(0) in (left, right):
        return theirs if left == Number(0) else ours
    sides = {"left": to_text(left), "right": to_text(right)}
    bare = _is_bare_number(left) or _is_bare_number(right)
    gaps = (abs(a - b) for a, b in zip(ours.dimension, theirs.dimension, strict=True))
    kinds = {units[name].kind for name in (*names_in(left), *names_in(right))}
    radians, turns = ours.radian - theirs.radian, ours.turn - theirs.turn
    is_bare_angle = bare and radians and radians + turns and "frequency" not in kinds
    if max(gaps) > 1e-6 or is_bare_angle:
        mend = say("number_without_unit" if bare else "check_the_law")
        raise say.error(
            "unlike_terms", mend=mend, ours=described(ours), theirs=described(theirs), **sides
        )
    mixes_work = "torque" in kinds and kinds & {"energy", "power"}
    if radians and not turns and mixes_work and kinds.isdisjoint(("length", "speed", "frequency")):
        raise say.error("torque_for_energy", **sides)
    return theirs if _is_bare_number(left) else ours


def described(powers: Powers) -> str:
    """Name a dimension: "a force", or "in N.m^-3" for a kind with no name."""
    for kind in (kind_of(powers), kind_of(powers._replace(radian=0, turn=0))):
        if kind.isidentifier():
            return _kinds(kind)
    bases = zip(("N", "m", "s", "A", "K"), powers.dimension, strict=True)
    unit = ".".join(f"{base}^{power:g}".removesuffix("^1") for base, power in bases if power)
    return _kinds("other", unit=unit)
