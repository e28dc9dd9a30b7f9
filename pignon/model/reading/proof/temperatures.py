"""Tells temperatures from their differences by the form of the laws, which changes no key.

It matters to a student who answers in the other scale: 80 °C is 353.15 K, but a rise of 80 °C is
80 K.

>>> from pignon_grader.formulas.parser import parse
>>> from pignon_grader.quantities.units import unit_named
>>> units = dict.fromkeys("abc", unit_named("°C"))
>>> levels_in(parse("a = b - c"), units), levels_in(parse("a = b + c"), units)
([Name(name='b'), Name(name='c')], [Name(name='a'), Name(name='b')])
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations
from random import Random

from pignon.model.reading.proof.senses import Reading, Units
from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    calls_in,
    names_in,
    replace_parts,
    symbols_in,
    to_text,
    walk,
)
from pignon_grader.quantities.units import SCALE_ZEROS

_MOST_DIFFERENCES = 3  # among the temperatures of one law
_POINTS_TRIED = 8


def scale_of(node: Node, units: Units) -> str:
    if isinstance(node, Number):
        return node.unit
    return units[node.name].name if isinstance(node, Name) and node.name in units else ""


def temperatures_in(law: Node, units: Units) -> list[Node]:
    return [part for part in dict.fromkeys(walk(law)) if scale_of(part, units) in SCALE_ZEROS]


def celsius_in(law: Node, units: Units) -> list[Node]:
    """Return the symbols and numbers in °C."""
    found = temperatures_in(law, units)
    return [one for one in found if scale_of(one, units) == "°C" and one not in _columns(law)]


def _columns(law: Node) -> list[Name]:
    return [Name(name) for name in names_in(law) if "." in name]


def levels_in(law: Call, units: Units, known: Collection[Node] = ()) -> list[Node]:
    """Return the most temperatures that can all rise together, the law still holding.

    The others are differences. Among equals, the temperatures share a scale, A - B subtracts two
    of them, and A + B adds a difference to one. Those `known` to be differences are left out.
    """
    return next(_ways_to_rise(law, units, known), [])


def _ways_to_rise(law: Call, units: Units, known: Collection[Node]) -> Iterator[list[Node]]:
    every = [one for one in temperatures_in(law, units) if one not in known]
    subtracted = {o for one in calls_in(law, "-") if {*one.operands} <= {*every} for o in one[1]}

    def oddness(levels: list[Node]) -> tuple[int, int]:
        return len({scale_of(one, units) for one in levels}), len(subtracted - {*levels})

    for count in range(min(len(every) - 1, _MOST_DIFFERENCES + 1)):
        groups = combinations(every[::-1], count)
        ways = sorted(([one for one in every if one not in group] for group in groups), key=oddness)
        if found := [levels for levels in ways if _rise_together(law, levels)]:
            yield from (levels for levels in found if oddness(levels)[0] == oddness(found[0])[0])
            return


def holds_on_any_scale(law: Call, units: Units) -> bool:
    """Tell whether it has no °C, or says the same wherever their zero is."""
    if not celsius_in(law, units):
        return True
    return len({scale_of(level, units) for level in levels_in(law, units)}) == 1


def differences_among(readings: Iterable[Reading], units: Units) -> tuple[set[str], set[str]]:
    """Return the symbols in °C or K that are differences; then those that may be either.

    The latter go by how their law is usually written.
    """
    levels: set[Node] = set()
    differences: set[Node] = set()
    sure: set[Node] = set()
    by_size = sorted(readings, key=lambda reading: len(temperatures_in(reading.form, units)))
    for reading in by_size:
        law, every = reading.form, temperatures_in(reading.form, units)
        if ways := list(_ways_to_rise(law, units, differences - levels)):
            agreed = levels & sure & {*every}
            ways = [way for way in ways if agreed <= {*way}] or ways
            levels.update(ways[0])
            differences.update(one for one in every if one not in ways[0])
            sure.update(one for one in every if len({one in way for way in ways}) == 1)
        elif reading.kelvins or len(every) > 1 or _is_of_gases(law, every, units):
            levels.update(one for one in every if one not in differences)
            sure.update(every)
        else:
            differences.update(every)

    def symbols(parts: set[Node]) -> set[str]:
        return {one.name for one in parts if isinstance(one, Name) and one.name in units}

    return symbols(differences - levels), symbols((differences | levels) - sure)


def _is_of_gases(law: Call, temperatures: Sequence[Node], units: Units) -> bool:
    """Tell whether a lone temperature is absolute, as in p*V = m*r*T and unlike in Q = m*c*T."""
    kinds = {units[symbol].kind for symbol in symbols_in(law)}
    powers = calls_in(law, "^", "sqrt", "exp", "ln", "log", "log10")
    is_raised = any(one in walk(power) for one in temperatures for power in powers)
    has_offset = any(one in total.operands for one in temperatures for total in calls_in(law, "+"))
    return "expansion" not in kinds and (is_raised or has_offset or "pressure" in kinds)


def _rise_together(law: Call, levels: Sequence[Node]) -> bool:
    names = {level: Name(to_text(level)) for level in levels}
    gap = replace_parts(Call("-", law.operands), names)
    compute, random, raised = evaluator(gap), Random(0), {name.name for name in names.values()}
    columns = {column.name for column in _columns(law)}

    def gap_at(point: dict[str, float], rise: float) -> float:
        values = {name: value + rise if name in raised else value for name, value in point.items()}
        return value_of(compute, values | {s: [values[s] - 1, values[s] + 1] for s in columns})

    points = (
        {name: random.uniform(0.2, 0.9) for name in names_in(gap)} for _ in range(_POINTS_TRIED)
    )
    return not any(abs(gap_at(point, 0.0) - gap_at(point, 0.5)) > 1e-9 for point in points)
