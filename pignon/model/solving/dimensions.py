"""The units of a formula: its dimension, and the conversions that it needs on printed numbers.

Newtons, metres, seconds, amperes and kelvins must balance. Angles need not, as in v = R*omega; the
file's format tells turns from radians. Formulas hold in base units, where a turn counts as 1 and °C
has no offset. A student instead converts the fewest data, or the result, so that the formula holds
on plain numbers.

>>> units = {"C": unit_named("N.m"), "F": unit_named("N"), "d": unit_named("mm")}
>>> described(powers_of(parse("4*F/(pi*d^2)"), units))
'a pressure'
>>> find_conversions("C", parse("F*d/2"), units)
{'C': 'N.mm'}
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from pignon_grader.formulas import tree
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, names_in, to_text
from pignon_grader.quantities.numbers import RESULT_FIGURES, format_number
from pignon_grader.quantities.units import ZERO_CELSIUS, Unit, kind_of, restated, unit_named
from pignon_grader.resources import LANGUAGES
from pignon_grader.wording.messages import Message, Topic

_RADIAN = (0, 0, 0, 1, 0, 0, 0)
_NONE = (0, 0, 0, 0, 0, 0, 0)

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
    operators = (*tree.COMPARISONS, "and", "or")
    if not isinstance(condition, Call) or condition.operator not in operators:
        raise say.error("not_a_condition", text=to_text(condition))
    powers_of(condition, units)


def check_unit(formula: Node, unit: str, units: Mapping[str, Unit]) -> None:
    _match(Number(1, unit), formula, units)


def powers_of(node: Node, units: Mapping[str, Unit]) -> Powers:
    if isinstance(node, Number):
        return Powers(*unit_named(node.unit).powers)
    if isinstance(node, Name):
        return Powers(*(_NONE if node == tree.PI else units[node.name].powers))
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
        case _ if operator in tree.COMPARISONS:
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
    if isinstance(node, Call):
        is_arithmetic = node.operator in ("neg", "+", "-", "*", "/")
        return is_arithmetic and all(map(_is_bare_number, node.operands))
    return isinstance(node, Number) and node.unit == "1"


def _match(left: Node, right: Node, units: Mapping[str, Unit]) -> Powers:
    """Return the powers of two terms that are added or compared."""
    ours, theirs = powers_of(left, units), powers_of(right, units)
    if Number(0) in (left, right):
        return theirs if left == Number(0) else ours
    if ours == theirs:
        return ours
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


def as_printed(value: float, unit: str = "1", figures: int = RESULT_FIGURES) -> Message:
    """Return a value and its unit, for a message."""
    printed = unit_named(unit).printed
    texts = {
        lang: f"{format_number(value, lang, figures)} {printed(lang)}".strip() for lang in LANGUAGES
    }
    return Message(texts["en"], texts["fr"])


# Conversions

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
    symbol: str, formula: Node, units: Mapping[str, Unit], *, has_si_speeds: bool = True
) -> dict[str, str] | None:
    """Return the unit to convert each symbol to; None if the formula's constants mix units.

    The fewest conversions win. But a teacher would rather make two than turn km/h into mm/s.
    """
    symbols = [*tree.symbols_in(formula), symbol]
    printed = {name: units[name].factor for name in (*names_in(formula), symbol)}
    if _is_coherent(symbol, formula, printed):
        return {}
    candidates: list[dict[str, Unit]] = []
    has_sizes = any(units[name].kind in _SIZES or "mm" in units[name].name for name in symbols)
    # Kilometres would otherwise be taken wherever they happen to make up for kilonewtons.
    has_kilometres = any("km" in units[name].name for name in symbols)
    is_apt = {None: True, "mm": has_sizes, "km": has_kilometres}
    for number in (n for n, system in enumerate(_SYSTEMS) if is_apt[system.get("length")]):
        system = {units[name]: _in_system(units[name], number) for name in symbols}
        foreign = [unit for unit, own in system.items() if own.factor != unit.factor]
        for count in range(min(len(foreign), MAX_KINDS_CONVERTED) + 1):
            candidates += [
                {name: system[units[name]] for name in symbols if units[name] in converted}
                for converted in combinations(foreign, count)
            ]

    def cost(candidate: dict[str, Unit]) -> tuple[bool, int]:
        speeds = (unit.name for unit in candidate.values() if unit.kind == "speed")
        return has_si_speeds and any("mm" in name for name in speeds), len(candidate)

    for candidate in sorted(candidates, key=cost):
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


def needs_no_conversion(equation: Call, units: Mapping[str, Unit]) -> bool:
    """Tell whether it holds alike in base units and on the numbers of the declared ones."""
    factors = {name: units[name].factor for name in names_in(equation)}
    return _is_coherent("[truth]", equation, factors | {"[truth]": 1.0})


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
        return 1.0 if node == tree.PI else factors[node.name]
    if node.operator == "best_row":
        return 1.0
    scales = [_scale(operand, factors, angle) for operand in node.operands]
    first, last = scales[0] or 1.0, scales[-1] or 1.0
    match node.operator:
        case "*":
            return first * last
        case "/" | "diff":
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
        case "det" | "sought" | "peak_at":
            raise _Incoherent
        case "cell":
            return first
        case "sin" | "cos" | "tan":
            _same(first, angle)
            return 1.0
        case operator if operator in tree.COMPARISONS:
            _same(scales[0], scales[1])
            return 1.0
    _same(first, 1.0)
    return angle if node.operator in ("asin", "acos", "atan") else 1.0
