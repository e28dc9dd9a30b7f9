"""Reads the bare numbers of a law that only stand for units.

A factor is taken out only if the declared units call for it, since in N2 = N1/60 it is a gear
ratio. The 180 of d = p/sin(180/Z) is in degrees, where a sine would otherwise take radians.

>>> from pignon_grader.quantities.units import unit_named
>>> notation = Notation({"omega": unit_named("rad/s"), "N": unit_named("tr/min")})
>>> to_text(without_conversion_factors(parse("omega = pi*N/30"), notation))
'omega = 2*pi*N'
"""

import math
from contextlib import suppress

from pignon.model.reading.meaning.notation import Notation
from pignon.model.reading.meaning.ratios import RADIAN, Ratio, ratios_in
from pignon.model.reading.meaning.turns import angles_in
from pignon.model.solving.dimensions import constant_value
from pignon.model.solving.isolation import flattened
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PI, Call, Node, Number, replace_parts, to_text, walk
from pignon_grader.wording.messages import Topic

# What is left of each factor once its conversion is taken out.
_NEARLY_ALWAYS_FACTORS = {60: "1", 3600: "1", 60_000: "1", 1e-3: "1", 1e3: "1", 1e-6: "1", 1e6: "1"}
_NEARLY_ALWAYS_FACTORS |= {9549: "1/(2*pi)", 9550: "1/(2*pi)", 9.55: "1/(2*pi)"}
_FACTORS_OF_PI: dict[float, str] = {30: "1/2", 30_000: "1/2"}
_SOMETIMES_FACTORS = {100: "1", 3.6: "1", 600: "1", 120: "2"}
_ROUNDED_PI = {3.14: "pi", 3.142: "pi", 3.1416: "pi", 3.14159: "pi", 6.28: "2*pi", 6.283: "2*pi"}
_LARGEST_PLAIN_NUMBER = 7  # up to it, a number is a coefficient whatever the units
_OF_TWOS_AND_THREES = {n for a in range(10) for b in range(7) if (n := 2**a * 3**b) < 1000}
_ROUNDING = 2e-3  # of 9550 or 0.1047

_IN_DEGREES = (90, 180, 360)
_MOST_RADIANS = 10  # a larger number that stands alone for an angle is more likely degrees

say = Topic("errors/meaning")


def without_conversion_factors(law: Node, notation: Notation, *, is_law: bool = True) -> Node:
    units = [notation.unit_of(part) for part in walk(law)]
    if all(unit.name == "1" for unit in units):
        return law
    plain = meant = _with_powers_of_ten_worked_out(law)
    suspects: dict[float, str] = dict(_NEARLY_ALWAYS_FACTORS)
    if any(angles.written for angles in angles_in(law, notation).values()):
        meant = replace_parts(plain, _meanings_with_angles(plain, notation))
        suspects |= {180.0: "pi", 360.0: "2*pi"}
    if PI in walk(meant):
        suspects |= _FACTORS_OF_PI
    removed: dict[Node, Node] = {}
    for ratio in ratios_in(meant, notation):
        with suppress(ArithmeticError, ValueError):  # 0 or 10^400 converts nothing
            removed |= _factors_of(ratio, suspects, notation, law if is_law else None)
    return flattened(replace_parts(meant, removed)) if removed or meant != plain else law


def _with_powers_of_ten_worked_out(node: Node) -> Node:
    if not isinstance(node, Call):
        return node
    is_power = node.operator == "^" and node.operands[0] == Number(10)
    if is_power and (value := constant_value(node)) is not None:
        return Number(float(f"{value:.12g}"))
    return Call(node.operator, tuple(map(_with_powers_of_ten_worked_out, node.operands)))


def _meanings_with_angles(law: Node, notation: Notation) -> dict[Node, Node]:
    """Read 3.14 as π and, where an angle lacks, 360 as degrees and 10^6 as turns."""
    meanings: dict[Node, Node] = {Number(n): parse(text) for n, text in _ROUNDED_PI.items()}
    for ratio in ratios_in(law, notation):
        units = {node: notation.unit_of(node) for node in ratio.factors}
        angles = sum(sum(units[node].powers[3:5]) * e for node, e in ratio.factors.items())
        names = {unit.name for unit in units.values()}
        for value, unit in ((90, "deg"), (180, "deg"), (360, "deg"), (1e6, "tr")):
            is_in_use = any(unit in name for name in names)
            if is_in_use and angles and ratio.factors.get(Number(value)) == -angles:
                meanings[Number(value)] = Number(1, "Mtr") if unit == "tr" else Number(value, unit)
    return meanings


def _factors_of(
    ratio: Ratio, suspects: dict[float, str], notation: Notation, law: Node | None
) -> dict[Node, Node]:
    """Return the ratio's conversion factors, with what each leaves. A `law` may be refused."""
    if ratio.role == "number" and len(ratio.factors) == 1:  # an exponent
        return {}
    numbers = {n: e for n, e in ratio.factors.items() if isinstance(n, Number) and n.unit == "1"}
    needed = math.prod(notation.unit_of(node).factor ** e for node, e in ratio.factors.items())
    tried = [suspects | _SOMETIMES_FACTORS, suspects] if law else [suspects]
    for known in tried:
        found = {number: known[number.value] for number in numbers if number.value in known}
        taken = math.prod((n.value / evaluate(rest, {})) ** numbers[n] for n, rest in found.items())
        # A textbook's v = pi*d*N/60 has d in metres, and stays true with d in millimetres.
        is_loose = known is suspects and not _is_power_of_ten(taken)
        if found and (
            _is_near(taken, needed) or (is_loose and _is_power_of_ten((taken / needed) ** 2))
        ):
            return {number: parse(rest) for number, rest in found.items()}
    if law is None:
        return {}
    has_angles = any(any(notation.unit_of(node).powers[3:5]) for node in ratio.factors)
    for number, exponent in numbers.items():
        is_usual = _is_usual_coefficient(number.value, any(ratio.pi_powers()))
        hides_one = not is_usual and _hides_a_factor(number.value, exponent, needed, has_angles)
        if number.value in suspects or hides_one or _converts(number.value, exponent, needed):
            raise say.error("conversion_factor", number=f"{number.value:g}", law=to_text(law))
    return {}


def _converts(number: float, exponent: float, needed: float) -> bool:
    """Tell whether it holds the factor that the units need, as in C = F*d/2000 or N = 318*Vc/D."""
    if _is_near(needed, 1):
        return False
    gap = number**exponent / needed
    if 0.01 < number < 10:
        return any(_is_near(gap, math.tau**power) for power in (-1, 0, 1))
    plain = (2.0**twos * math.pi**pis for twos in range(-2, 3) for pis in (-1, 0, 1))
    has_minutes = not _is_power_of_ten(needed) and _is_power_of_ten(gap)  # 16667 is 10^6/60
    return has_minutes or any(_is_near(gap, coefficient) for coefficient in plain)


def _is_usual_coefficient(number: float, has_pi: bool) -> bool:
    """Tell whether geometry or beam theory may give it, as they do 12, 48 and 384."""
    whole = round(max(number, 1 / number))
    if not _is_near(whole, max(number, 1 / number)):
        return False
    if whole == 32:  # with no π, it is 1000/32 in Ra = 32*f^2/r
        return has_pi
    return whole < 10 or whole in _OF_TWOS_AND_THREES


def _hides_a_factor(number: float, exponent: float, needed: float, has_angles: bool) -> bool:
    """Tell whether a large or small number comes nearer to 1 once the units' factor is taken out.

    A handbook's P = p*Q/540 is for kW, bar and L/min, which need 1/600: that leaves 1.1.
    """
    size = abs(math.log10(number**exponent))
    if _is_near(needed, 1) or size < math.log10(_LARGEST_PLAIN_NUMBER):
        return False
    turns = (-1, 0, 1) if has_angles else (0,)
    left = (number**exponent / needed * math.tau**power for power in turns)
    return any(abs(math.log10(each)) < size for each in left)


def _is_near(value: float, other: float) -> bool:
    return math.isclose(value, other, rel_tol=_ROUNDING)


def _is_power_of_ten(value: float) -> bool:
    return _is_near(value, 10.0 ** round(math.log10(value)))


def with_degrees_written(law: Node, notation: Notation) -> Node:
    degrees: dict[Node, Node] = {}
    for ratio in ratios_in(law, notation):
        radians = ratio.factors.get(RADIAN, 0)
        units = [notation.unit_of(node) for node in ratio.factors]
        has_angle = any(any(unit.powers[3:5]) or unit.kind == "frequency" for unit in units)
        if not radians or has_angle or any(ratio.pi_powers()):
            continue
        numbers = {
            n: e for n, e in ratio.factors.items() if isinstance(n, Number) and n.unit == "1"
        }
        angles = [n for n, power in numbers.items() if n.value in _IN_DEGREES and power == -radians]
        degrees |= {number: Number(number.value, "deg") for number in angles[:1]}
        size = sum(power * math.log10(n.value) for n, power in numbers.items() if n.value > 0)
        if not angles and ratio.role == "angle" and size > math.log10(_MOST_RADIANS):
            number = max(numbers, key=lambda each: each.value)
            raise say.error("degrees_or_radians", number=f"{number.value:g}", law=to_text(law))
    return replace_parts(law, degrees) if degrees else law
