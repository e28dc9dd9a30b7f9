"""Format 2: infers what a textbook's law means, whatever units its symbols are declared in.

A law is rewritten once, when it is read: conversion factors are taken out, and any 2π or 273.15
that its symbols' units call for is put in. The reader knows this package only as a `Format`.

>>> from pignon_grader.formulas.parser import parse
>>> from pignon_grader.formulas.tree import to_text
>>> from pignon_grader.quantities.units import unit_named
>>> reader = Format2()
>>> reader.units |= {"P": unit_named("kW"), "C": unit_named("N.m"), "N": unit_named("tr/min")}
>>> to_text(reader.law("laws[0]", parse("P = C*N/9550")))
'P = 2*pi*C*N'
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from pignon.model.reading.formats import Equations, Format
from pignon.model.reading.meaning.conversion_factors import (
    with_degrees_written,
    without_conversion_factors,
)
from pignon.model.reading.meaning.notation import Notation
from pignon.model.reading.meaning.temperatures import (
    in_kelvins,
    levels_in,
    mark_differences,
    on_one_scale,
    without_written_offset,
)
from pignon.model.reading.meaning.turns import TurnCounts, counted, powers_of_two_pi, read_turns
from pignon.model.reading.schema import StepEntry
from pignon.model.solving.conversions import CELSIUS_OFFSET
from pignon.model.solving.dimensions import powers_of
from pignon_grader.formulas.tree import Call, Name, Node, walk
from pignon_grader.quantities.units import Unit


class Format2(Format):
    number = 2

    def __init__(self) -> None:
        super().__init__()
        self.notation = Notation(units=self.units, leads=self.leads)
        self.counts: dict[str, TurnCounts] = {}  # of each law that was rewritten, by place

    def survey(
        self, symbols: Mapping[str, StepEntry], laws: Equations, per_turn: Collection[str]
    ) -> None:
        for symbol, entry in symbols.items():
            self.notation.descriptions[symbol] = f"{entry.fr}\n{entry.en}".lower()
            self.notation.shown[symbol] = entry.shown or symbol
        self.leads.update(s for s in per_turn if self.notation.unit_of(Name(s)).kind == "length")
        mark_differences(laws.values(), self.notation)

    def law(self, place: str, equation: Call) -> Call:
        meant, self.counts[place] = meaning_of(equation, self.notation)
        return meant

    def relation(self, relation: Call, units: Mapping[str, Unit]) -> Call:
        notation = replace(self.notation, units={**self.units, **units})
        return meaning_of(relation, notation, is_law=False)[0]

    def wrong_law(self, wrong: Call, laws: Equations) -> Call:
        notation = self.notation

        def dimension(node: Node) -> tuple[int, ...]:
            powers = notation.unit_of(node).powers
            return (*powers[:3], sum(powers[3:5]))

        anywhere = {node: n for one in reversed(self.counts.values()) for node, n in one.items()}
        own = {node: n for place in laws for node, n in self.counts.get(place, {}).items()}
        alike = {dimension(node): count for node, count in own.items()}
        counts: TurnCounts = {}
        for node in walk(wrong):
            count = own.get(node, alike.get(dimension(node), anywhere.get(node)))
            if isinstance(node, Name) and count is not None:
                counts[node] = count
        meant = counted(wrong, counts, notation)
        if any(CELSIUS_OFFSET in walk(law) for law in laws.values()):
            meant = in_kelvins(meant, levels_in(wrong, notation), notation)
        assert isinstance(meant, Call)
        return meant

    def recounted(self, laws: Equations) -> dict[str, int]:
        powers = (
            powers_of_two_pi(law, self.counts.get(place, {}), self.notation)
            for place, law in laws.items()
        )
        return {part.name: n for one in powers for part, n in one.items() if isinstance(part, Name)}


def meaning_of(
    relation: Call, notation: Notation, *, is_law: bool = True
) -> tuple[Call, TurnCounts]:
    """Return an equation or a comparison as it holds in base units, and how it counts angles.

    In a condition or a draw, a number that the units do not call for is simply kept: 100*d is a
    hundred diameters.
    """
    node: Node = without_written_offset(relation, notation)
    node = with_degrees_written(node, notation)
    node = without_conversion_factors(node, notation, is_law=is_law)
    powers_of(node, notation.units)
    counts = read_turns(node, notation)
    node = counted(on_one_scale(node, notation), counts, notation)
    assert isinstance(node, Call)
    return node, counts
