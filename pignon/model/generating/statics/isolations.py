"""Chooses what to isolate, in which order, and which equation gives each unknown.

Solids under two forces are already reduced to their line. Of the other solids and their groups,
the next to be isolated is one that can be solved whole, if possible for the next answer. Its
equations each hold one unknown: a projection, or else the moments about the point that removes the
others. Where no isolation has such an equation, the fewest equations are solved together.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from pignon.model.generating.statics.equilibrium import (
    IMBALANCE,
    Equation,
    Numbers,
    basic_equations,
)
from pignon.model.generating.statics.linear import NEGLIGIBLE, Echelon
from pignon.model.generating.statics.structure import Solid, Structure, X, Y
from pignon.model.generating.statics.sums import split_turns

Group = tuple[Solid, ...]

_MOST_SOUGHT_TOGETHER = 4  # past it, trying every set of unknowns would take too long


class Stage(NamedTuple):
    """Unknowns, and as many equations that give them."""

    unknowns: Sequence[str]
    equations: Sequence[Equation]


class Isolator:
    """`ranks` holds, for an unknown that leads to an answer, the rank of the first such answer."""

    def __init__(self, structure: Structure, ranks: dict[str, int]) -> None:
        self.structure, self.ranks, self.unknowns = structure, ranks, structure.unknowns
        generic = Numbers(structure, structure.ledger.generic)
        typical = Numbers(structure, structure.ledger.samples[0])
        # Among spare equations, a small coefficient may be no more than a rounded coordinate.
        has_spares = 3 * len(structure.bodies) > len(self.unknowns)
        self.least = 5 * IMBALANCE if has_spares else 1e-7
        self.candidates = {group: self._equations(group) for group in self._groups()}
        equations = [each for group in self.candidates.values() for each in group]
        self.rows = {
            each: dict(zip(self.unknowns, typical.row(each), strict=False)) for each in equations
        }
        # An unknown that only the values remove is kept: an exam may pin others.
        self.holds = {
            each: frozenset(
                symbol
                for symbol, cell in zip(self.unknowns, generic.row(each), strict=False)
                if not max(abs(cell), abs(self.rows[each][symbol])) <= NEGLIGIBLE
            )
            for each in equations
        }

    def _groups(self) -> Iterator[Group]:
        """Yield the groups of solids that hold together, the smallest first."""
        structure = self.structure
        links = [{joint.of, joint.on} for joint in structure.joints]
        links += [{*bar.neighbours()} for bar in structure.bars]
        for size in range(1, len(structure.bodies) + 1):
            for group in combinations(structure.bodies, size):
                inner, reached = [link for link in links if link <= {*group}], {group[0]}
                for _ in group:
                    reached |= {s for link in inner if link & reached for s in link if s}
                if len(reached) == size:
                    yield group

    def _equations(self, group: Group) -> list[Equation]:
        """Return a group's equations, in the order in which a teacher would try them."""
        actions = [action for action, _ in self.structure.external(group)]
        sought = sorted((each for each in actions if each.unknowns), key=lambda a: -len(a.unknowns))
        joints = [each for each in self.structure.joints if {each.of, each.on} & {*group}]
        points = dict.fromkeys(each.point for each in (*sought, *joints, *actions) if each.point)
        angles = [
            part.angle for each in sought for part in each.parts if split_turns(part.angle)[2]
        ]
        axes = dict.fromkeys(axis for angle in angles for axis in (angle, angle + Y))
        return [
            *(Equation(group, axis=axis) for axis in (X, Y)),
            *(Equation(group, about) for about in points),
            *(Equation(group, axis=axis) for axis in axes),
        ]

    def stages(self) -> list[Stage]:
        stages: list[Stage] = []
        while left := {*self.unknowns} - {s for stage in stages for s in stage.unknowns}:
            ways = [(group, self._one_by_one(group, left)) for group in self.candidates]
            ways = [way for way in ways if way[1]]
            best = min(ways, key=lambda way: self._cost(way[0], way[1], left), default=None)
            stages += best[1] if best else [self._together(left)]
        return stages

    def _one_by_one(self, group: Group, left: set[str]) -> list[Stage]:
        """Return what a group gives, one equation at a time."""
        left, stages = set(left), list[Stage]()
        while True:
            lone = [
                (min(held), equation)
                for equation in self.candidates[group]
                if len(held := self.holds[equation] & left) == 1
                and abs(self.rows[equation][min(held)]) > self.least
            ]
            if not lone:
                return stages
            # The next answer comes first if it can, so that it needs no later one.
            first = min((self.ranks[s] for s in left if s in self.ranks), default=-1)
            symbol, equation = min(lone, key=lambda pair: self.ranks.get(pair[0]) != first)
            stages.append(Stage([symbol], [equation]))
            left.remove(symbol)

    def _cost(self, group: Group, stages: list[Stage], left: set[str]) -> tuple[int, ...]:
        found = {symbol for stage in stages for symbol in stage.unknowns}
        held = {s for action, _ in self.structure.external(group) for s in action.unknowns}
        first = min((self.ranks[s] for s in found if s in self.ranks), default=len(self.ranks) + 99)
        reused = len(held - left)  # earlier results, whose rounding would add up
        return bool(held & left - found), first, reused, len(group), -len(found)

    def _together(self, left: set[str]) -> Stage:
        """Return the smallest system, or else that of all the unknowns that are left."""
        by_unknowns: dict[frozenset[str], list[Equation]] = {}
        for equation, held in self.holds.items():
            if 0 < len(held & left) <= _MOST_SOUGHT_TOGETHER:
                by_unknowns.setdefault(held & left, []).append(equation)
        sets, order = set(by_unknowns), {each: rank for rank, each in enumerate(self.holds)}
        for size in range(2, _MOST_SOUGHT_TOGETHER + 1):
            sized, stages = sorted((each for each in sets if len(each) == size), key=sorted), []
            for unknowns in sized:
                within = [e for held, some in by_unknowns.items() if held <= unknowns for e in some]
                stages.append(self._square(unknowns, sorted(within, key=order.__getitem__)))
            if square := [each for each in stages if len(each.equations) == size]:
                return min(square, key=lambda each: sum(len(e.group) for e in each.equations))
            sets |= {each | other for each in sized for other in by_unknowns if each & other}
        return self._square(frozenset(left), basic_equations(self.structure), NEGLIGIBLE)

    def _square(
        self, sought: frozenset[str], equations: Sequence[Equation], *failing: float
    ) -> Stage:
        """Return the first equations that are clearly independent, or else by `failing`."""
        unknowns = [symbol for symbol in self.unknowns if symbol in sought]
        reduced = Echelon([], len(unknowns))
        kept = [
            each
            for least in (self.least, *failing)
            for each in equations
            if reduced.take([self.rows[each][symbol] for symbol in unknowns], least)
        ]
        # Once an unknown is found, the first law that holds another gives it.
        kept.sort(key=lambda e: any(abs(self.rows[e][s]) < 1e-7 for s in self.holds[e] & sought))
        return Stage(unknowns, kept)
