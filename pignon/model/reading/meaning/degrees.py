"""Reads the 180 of d = p/sin(180/Z) as degrees, where a sine would otherwise take radians."""

import math

from pignon.model.reading.meaning.notation import Notation
from pignon.model.reading.meaning.ratios import RADIAN, ratios_in
from pignon_grader.formulas.tree import Node, Number, replace_parts, to_text
from pignon_grader.wording.messages import Topic

say = Topic("errors/meaning")

_IN_DEGREES = (90, 180, 360)
_MOST_RADIANS = 10  # a larger number that stands alone for an angle is more likely degrees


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
