"""Finds the angles in a law, and rewrites it once each is known to count turns or radians."""

from collections.abc import Mapping

from pignon.model.reading.meaning.angle_fit import Angles
from pignon.model.reading.meaning.notation import Notation
from pignon.model.solving.isolation import flattened
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, call, to_text, walk

_TWO_PI = parse("2*pi")

TurnCounts = dict[Node, int]  # the power of the turn in each symbol, as the law counts it


def angles_in(node: Node, notation: Notation) -> dict[Node, Angles]:
    """The symbols and numbers whose unit holds an angle. A frequency is one of turns."""
    units = {part: notation.unit_of(part) for part in walk(node) if not isinstance(part, Call)}
    found: dict[Node, Angles] = {
        part: Angles(sum(unit.powers[3:5]) - unit.unwritten, unit.powers[4], unit.unwritten)
        for part, unit in units.items()
        if any(unit.powers[3:5])
    }
    rates = [part for part, unit in units.items() if unit.kind == "frequency"]
    speeds = [p for p in rates if to_text(p).startswith(("N", "n", "omega", "Omega", "w"))]
    for part in rates if found or speeds else ():
        is_hertz = "Hz" in units[part].name
        if part in speeds or is_hertz or notation.is_named_for_turns(part):
            is_radians = units[part].name == "1/s" and notation.is_named_for_radians(part)
            found[part] = Angles(1, 0 if is_radians else 1)
    return found


def powers_of_two_pi(law: Node, counts: Mapping[Node, int], notation: Notation) -> dict[Node, int]:
    """What turns each value in base units into the law's number, where they differ."""
    angles = angles_in(call("+", law, *counts), notation)
    powers = {part: angles[part].turns - counts[part] for part in counts if part in angles}
    return {part: power for part, power in powers.items() if power}


def counted(node: Node, counts: Mapping[Node, int], notation: Notation) -> Node:
    """The formula with a 2π for each symbol that is counted otherwise than its unit says."""
    powers = powers_of_two_pi(node, counts, notation)
    if not powers:
        return node

    def rewritten(part: Node) -> Node:
        if isinstance(part, Call) and part.operator == "diff":
            derivative = call("diff", rewritten(part.operands[0]), part.operands[1])
            return times_two_pi(derivative, -powers.get(part.operands[1], 0))
        if isinstance(part, Call):
            return _outside_columns(Call(part.operator, tuple(map(rewritten, part.operands))))
        return times_two_pi(part, powers.get(part, 0))

    return flattened(changed) if (changed := rewritten(node)) != node else node


def times_two_pi(node: Node, power: int) -> Node:
    for _ in range(abs(power)):
        node = call("*", _TWO_PI, node) if power > 0 else call("/", node, _TWO_PI)
    return node


def _outside_columns(node: Call) -> Node:
    """A table is read in its own units: next(2*pi*t.N, x) becomes 2*pi*next(t.N, x/(2*pi))."""
    if node.operator not in ("next", "nearest", "lookup", "interpolate", "cell"):
        return node
    *columns, sought = node.operands
    names = [
        next(p for p in walk(column) if "." in to_text(p) and isinstance(p, Name))
        for column in columns
    ]
    scales = [flattened(call("/", *pair)) for pair in zip(columns, names, strict=True)]
    if node.operator != "cell" and columns[-1] != names[-1]:
        sought = call("/", sought, scales[-1])
    reading = call(node.operator, *names, sought)
    return reading if columns[0] == names[0] else call("*", scales[0], reading)
