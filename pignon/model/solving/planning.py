"""Chooses which law gives which unknown.

A law is a `Relation` between symbols. Among equal ways, the law that is written first is taken.
`Planner` finds the key of an exercise, question after question, with systems of laws where no
single one will do. A generator, which has more laws than its sheet will use and has yet to choose
its givens, asks what they would fix (`closure`) and which laws to keep (`shortest_plan`).

>>> from pignon_grader.formulas.parser import parse
>>> laws = [parse(text) for text in ("r = Z1/Z2", "Ns = r*Ne", "d = m*Z1", "2*a = d + m*Z2")]
>>> planner = Planner(laws, givens=["Z1", "Z2", "a"])
>>> planner.reach("m")
>>> planner.plan
[Derivation(unknowns=('m', 'd'), laws=(2, 3))]
>>> relations, known = [Relation(law) for law in laws], {"Z1": 20, "Ne": 12, "Ns": 3, "m": 2}
>>> list(closure(relations, known))
['r', 'd', 'Z2', 'a']
>>> plan = shortest_plan(relations, known, ["Z2"])
>>> list(plan), graph_of(plan).worked_out(known)["Z2"]
(['r', 'Z2'], 80.0)
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from random import Random
from typing import NamedTuple, TypeVar

from pignon.model.solving.isolation import can_be_solved_for, isolate
from pignon.model.solving.loops import projections
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import Call, Name, Node, Number, names_in, symbols_in, to_text
from pignon_grader.wording.messages import InputError, Topic

MAX_SYSTEM_SIZE = 6
MAX_SYSTEMS_TRIED = 5000
UNSOLVED = Number(math.nan)  # stands for a formula that only sympy could find
_STEP = 1e-4
_NEGLIGIBLE = 1e-7
_POINTS_TRIED = 20

say = Topic("errors/laws")


@dataclass(frozen=True)
class Relation:
    """An equation, seen as a link between its symbols."""

    equation: Call

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset(symbols_in(self.equation))

    @cached_property
    def solvable(self) -> frozenset[str]:
        """The symbols that it may give."""
        return frozenset(s for s in self.symbols if can_be_solved_for(self.equation, s))


AnyRelation = TypeVar("AnyRelation", bound=Relation)


def _next_steps(relations: Sequence[Relation], known: set[str]) -> Iterator[tuple[str, int]]:
    """Yield each symbol that one law gives, and that law's index. `known` may grow meanwhile."""
    for index, relation in enumerate(relations):
        if len(left := relation.symbols - known) == 1 and left <= relation.solvable:
            yield min(left), index


class Derivation(NamedTuple):
    unknowns: tuple[str, ...]  # the one derived, then the others of its system
    laws: tuple[int, ...]  # indexes in the planner's equations


class Planner:
    """Takes the shortest way to each unknown in turn, and keeps the steps in `plan`.

    With `closes_loops`, a loop's angle comes last, and from both its projections: one alone does
    not tell its quadrant.
    """

    def __init__(
        self,
        equations: Sequence[Call],
        givens: Collection[str],
        asked: Collection[str] = (),
        *,
        closes_loops: bool = False,
    ) -> None:
        self.closes_loops = closes_loops
        self.equations = equations
        self.relations = [Relation(equation) for equation in equations]
        self.known = set(givens)
        self.asked = set(asked)
        self.plan: list[Derivation] = []

    def reach(self, target: str) -> None:
        """Extend the plan to the target: by single laws if they do, else with systems.

        Either way, it goes through later answers only if nothing else does.
        """
        for with_systems, avoid in product((False, True), (self.asked - {target}, set[str]())):
            found = self._search(target, avoid, with_systems)
            if target in found or target in self.known:
                return self._adopt(target, found)
        raise self._failure(target, self.known | found.keys())

    def _open_laws(self, known: set[str]) -> dict[int, frozenset[str]]:
        """Return the unknowns of each law that can be solved for all of them."""
        lefts = {index: relation.symbols - known for index, relation in enumerate(self.relations)}
        return {i: left for i, left in lefts.items() if left and left <= self.relations[i].solvable}

    def _search(self, target: str, avoid: set[str], with_systems: bool) -> dict[str, Derivation]:
        found: dict[str, Derivation] = {}
        while target not in (known := self.known | found.keys()):
            fresh: dict[str, Derivation] = {}
            for symbol, index in _next_steps(self.relations, known):
                if symbol not in avoid:
                    fresh.setdefault(symbol, Derivation((symbol,), (index,)))
            if with_systems and not fresh:
                fresh = self._system(known, target, avoid)
            if not fresh:
                break
            found |= fresh
        return found

    def _system(self, known: set[str], target: str, avoid: set[str]) -> dict[str, Derivation]:
        """Return one unknown of the smallest square system; its laws then give the others."""
        coupled = {index: left for index, left in self._open_laws(known).items() if len(left) > 1}
        for unknowns, indexes in _closed_groups(coupled):
            angles = {s for s in unknowns if self._loop_of(s, indexes)}
            ranked = sorted((s != target, s in avoid, s in angles, s) for s in unknowns)
            first, *others = (rank[-1] for rank in ranked)
            if first not in avoid:
                laws = _independent_laws({i: self.equations[i] for i in indexes}, sorted(unknowns))
                if len(laws) == len(unknowns):
                    return {first: Derivation((first, *others), tuple(laws))}
        return {}

    def _loop_of(self, angle: str, indexes: Iterable[int]) -> tuple[int, ...]:
        """Return the two laws, among these, that give the angle's cosine and sine."""
        laws = tuple(index for index in indexes if angle in self.relations[index].symbols)
        is_pair = self.closes_loops and len(laws) == 2
        return laws if is_pair and projections([self.equations[i] for i in laws], angle) else ()

    def _adopt(self, symbol: str, found: dict[str, Derivation]) -> None:
        if symbol in self.known:
            return
        derivation = found[symbol]
        for index in derivation.laws:
            for needed in symbols_in(self.equations[index]):
                if needed not in derivation.unknowns:
                    self._adopt(needed, found)
        self.known.add(symbol)
        for system in (one for one in self.plan if symbol in one.unknowns):
            loop = self._loop_of(symbol, system.laws)
            if loop and all(self.relations[index].symbols <= self.known for index in loop):
                derivation = Derivation((symbol,), loop)
        self.plan.append(derivation)

    def _failure(self, target: str, known: set[str]) -> InputError:
        near = [relation.symbols for relation in self.relations if target in relation.symbols]
        if not near:
            return say.error("no_law", symbol=target)
        open_laws, linked = self._open_laws(known), {target}
        for _ in open_laws:
            linked = linked.union(*(left for left in open_laws.values() if left & linked))
        laws = {i: self.equations[i] for i, left in open_laws.items() if left <= linked}
        if len(linked) > 1 and len(laws) >= len(linked):
            is_independent = len(_independent_laws(laws, sorted(linked))) == len(linked)
            key = "system_too_large" if is_independent else "dependent_laws"
            return say.error(key, symbol=target, unknowns=sorted(linked), limit=MAX_SYSTEM_SIZE)
        missing = sorted(set().union(*near) - known - {target})
        mend = say("add_a_law", symbols=missing) if missing else say("irreversible")
        return say.error("unreached", mend=mend, symbol=target)


def _closed_groups(laws: dict[int, frozenset[str]]) -> Iterator[tuple[frozenset[str], list[int]]]:
    """Yield linked unknowns with at least as many laws that hold no other, the fewest first."""
    groups = set(laws.values())
    for size in range(2, MAX_SYSTEM_SIZE + 1):
        within = {
            group: [index for index, unknowns in laws.items() if unknowns <= group]
            for group in groups
            if len(group) == size
        }
        ordered = sorted(within, key=lambda group: (within[group], sorted(group)))
        yield from ((group, within[group]) for group in ordered if len(within[group]) >= size)
        for group in ordered[:MAX_SYSTEMS_TRIED]:
            groups.update(group | unknowns for unknowns in laws.values() if unknowns & group)


def _independent_laws(equations: Mapping[int, Call], unknowns: Sequence[str]) -> list[int]:
    """Return the first laws that do not follow from earlier ones; at most one for each unknown.

    They are judged by their slopes at an arbitrary point.
    Once x is known, x + y + z = 9 and 2*x + y + z = 10 say the same of y and z.
    """
    gaps = {i: _simplified(Call("-", law.operands), unknowns) for i, law in equations.items()}
    names = sorted({name for gap in gaps.values() for name in names_in(gap)})
    random = Random(0)
    for _ in range(_POINTS_TRIED):
        point = {name: random.uniform(0.2, 0.9) for name in names}
        try:
            return _spanning({i: _slopes(gap, point, unknowns) for i, gap in gaps.items()})
        except (ArithmeticError, ValueError):
            continue
    return list(equations)[: len(unknowns)]  # sympy will tell


def _simplified(node: Node, unknowns: Sequence[str]) -> Node:
    """Return the formula with a symbol for each root or table's reading that has no unknown."""
    if not isinstance(node, Call):
        return node
    is_arithmetic = node.operator in ("+", "-", "*", "/", "neg")
    if is_arithmetic or any(symbol in unknowns for symbol in symbols_in(node)):
        return Call(node.operator, tuple(_simplified(part, unknowns) for part in node.operands))
    return Name(to_text(node))


def _slopes(gap: Node, point: dict[str, float], unknowns: Sequence[str]) -> list[float]:
    compute = evaluator(gap)
    slopes = [
        compute(point | {name: point.get(name, 0) + _STEP})
        - compute(point | {name: point.get(name, 0) - _STEP})
        for name in unknowns
    ]
    largest = max(map(abs, slopes)) or 1.0
    return [slope / largest for slope in slopes]


def _spanning(rows: dict[int, list[float]]) -> list[int]:
    """Return the rows that are independent of earlier ones, by Gaussian elimination."""
    kept: dict[int, tuple[int, list[float]]] = {}
    for index, row in rows.items():
        for pivot, other in kept.values():
            share = row[pivot] / other[pivot]
            row = [ours - share * theirs for ours, theirs in zip(row, other, strict=True)]
        sizes = list(map(abs, row))
        if max(sizes) > _NEGLIGIBLE:
            kept[index] = (sizes.index(max(sizes)), row)
    return list(kept)


# For a generator


def closure(relations: Sequence[AnyRelation], known: Iterable[str]) -> dict[str, AnyRelation]:
    """Return all that follows from `known`, one law at a time: each symbol with its law."""
    reached, count = set(known), -1
    plan: dict[str, AnyRelation] = {}
    while count < len(plan):
        count = len(plan)
        for symbol, index in _next_steps(relations, reached):
            plan[symbol] = relations[index]
            reached.add(symbol)
    return plan


def shortest_plan(
    relations: Sequence[AnyRelation], givens: Collection[str], targets: Sequence[str]
) -> dict[str, AnyRelation]:
    """Return the fewest new steps for each target in turn, if possible through no later one."""
    plan: dict[str, AnyRelation] = {}
    for index, target in enumerate(targets):
        known = {*givens, *plan}
        if target in known:
            continue
        later = set(targets[index + 1 :]) - known - {target}
        ways = _ways([each for each in relations if not each.symbols & later], known)
        plan |= ways.get(target) or _ways(relations, known).get(target, {})
    return plan


def _ways(relations: Sequence[AnyRelation], known: set[str]) -> dict[str, dict[str, AnyRelation]]:
    """Return the shortest plan to each symbol that can be reached."""
    ways: dict[str, dict[str, AnyRelation]] = {symbol: {} for symbol in known}
    is_changing = True
    while is_changing:
        is_changing = False
        for relation in relations:
            for symbol in sorted(relation.solvable - known):
                others = sorted(relation.symbols - {symbol})
                if all(other in ways and symbol not in ways[other] for other in others):
                    way: dict[str, AnyRelation] = {}
                    for other in others:
                        way |= {s: law for s, law in ways[other].items() if s not in way}
                    if symbol not in ways or len(way) + 1 < len(ways[symbol]):
                        ways[symbol], is_changing = way | {symbol: relation}, True
    return ways


@lru_cache(maxsize=8192)
def formula_for(equation: Call, symbol: str) -> Node:
    """Return the symbol's formula, or UNSOLVED if rearranging the equation does not give it."""
    return isolate(equation, symbol) or UNSOLVED


def graph_of(plan: Mapping[str, Relation]) -> StepGraph:
    """Return the steps of a plan. An unsolved one still needs all the symbols of its law."""
    formulas = {symbol: formula_for(law.equation, symbol) for symbol, law in plan.items()}
    unsolved = [symbol for symbol in plan if formulas[symbol] is UNSOLVED]
    return StepGraph(formulas, {symbol: [plan[symbol].equation] for symbol in unsolved})
