"""Finds the angles in a law, and rewrites it once each is known to count turns or radians."""

from collections.abc import Mapping
from typing import NamedTuple

from pignon.model.reading.meaning.notation import Notation
from pignon.model.solving.conversions import times_two_pi
from pignon.model.solving.isolation import flattened
from pignon_grader.formulas.tree import Call, Name, Node, call, to_text, walk

__all__ = ["Angles", "TurnCounts", "angles_in", "counted", "powers_of_two_pi", "times_two_pi"]

TurnCounts = dict[Node, int]  # the power of the turn in each symbol, as the law counts it


class Angles(NamedTuple):
    """The powers of angle in a unit."""

    written: int  # radians and turns together: -1 for mm/tr
    turns: int
    unwritten: int = 0  # always radians: -1 for N.m


def angles_in(node: Node, notation: Notation) -> dict[Node, Angles]:
    """Return the symbols and numbers whose unit holds an angle. A frequency is one of turns."""
    units = {part: notation.unit_of(part) for part in walk(node) if not isinstance(part, Call)}
    found: dict[Node, Angles] = {
        part: Angles(sum(unit.powers[3:5]) - unit.unwritten, unit.powers[4], unit.unwritten)
        for part, unit in units.items()
        if any(unit.powers[3:5])
    }
    rates = [part for part, unit in units.items() if unit.kind == "frequency"]
    speeds = [p for p in rates if to_text(p).startswith(("N", "n", "omega", "Omega", "w"))]
    if not found and not speeds:
        return {}
    for part in rates:
        is_hertz = "Hz" in units[part].name
        if part in speeds or is_hertz or notation.is_named_for_turns(part):
            is_radians = units[part].name == "1/s" and notation.is_named_for_radians(part)
            found[part] = Angles(1, 0 if is_radians else 1)
    return found


def powers_of_two_pi(law: Node, counts: Mapping[Node, int], notation: Notation) -> dict[Node, int]:
    """Return what turns each value in base units into the law's number, where they differ."""
    angles = angles_in(call("+", law, *counts), notation)
    powers = {part: angles[part].turns - counts[part] for part in counts if part in angles}
    return {part: power for part, power in powers.items() if power}


def counted(node: Node, counts: Mapping[Node, int], notation: Notation) -> Node:
    """Return the formula with a 2π for each symbol that is counted otherwise than its unit says."""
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


def _outside_columns(node: Call) -> Node:
    """Read a table in its own units: next(2*pi*t.N, x) becomes 2*pi*next(t.N, x/(2*pi))."""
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
