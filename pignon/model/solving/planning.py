"""Chooses which law gives which unknown, in the order of the questions."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from pignon.model.solving.independence import independent_laws
from pignon.model.solving.isolation import can_be_solved_for
from pignon_grader.formulas.tree import Call, symbols_in
from pignon_grader.wording.messages import InputError, Topic

MAX_SYSTEM_SIZE = 6
MAX_SYSTEMS_TRIED = 5000

say = Topic("errors/laws")


class Derivation(NamedTuple):
    unknowns: tuple[str, ...]  # the one derived, then the others of its system
    laws: tuple[int, ...]  # indexes in the planner's equations


class Planner:
    """Takes the shortest way to each unknown; among equals, the law that is written first."""

    def __init__(
        self, equations: Sequence[Call], givens: Collection[str], asked: Collection[str] = ()
    ) -> None:
        self.equations = equations
        self.symbols = [set(symbols_in(equation)) for equation in equations]
        self.solvable = [
            {symbol for symbol in symbols if can_be_solved_for(equation, symbol)}
            for equation, symbols in zip(equations, self.symbols, strict=True)
        ]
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

    def _open_laws(self, known: set[str]) -> dict[int, set[str]]:
        """The unknowns of each law that can be solved for all of them."""
        left = {index: symbols - known for index, symbols in enumerate(self.symbols)}
        return {i: rest for i, rest in left.items() if rest and rest <= self.solvable[i]}

    def _search(self, target: str, avoid: set[str], with_systems: bool) -> dict[str, Derivation]:
        found: dict[str, Derivation] = {}
        while target not in (known := self.known | found.keys()):
            open_laws = self._open_laws(known)
            fresh: dict[str, Derivation] = {}
            for index, left in open_laws.items():
                if len(left) == 1 and not left & avoid:
                    fresh.setdefault(min(left), Derivation(tuple(left), (index,)))
            if with_systems and not fresh:
                fresh = self._system(open_laws, target, avoid)
            if not fresh:
                break
            found |= fresh
        return found

    def _system(
        self, open_laws: dict[int, set[str]], target: str, avoid: set[str]
    ) -> dict[str, Derivation]:
        """One unknown of the smallest square system; its laws then give the others in turn."""
        coupled = {index: left for index, left in open_laws.items() if len(left) > 1}
        for unknowns, indexes in _closed_groups(coupled):
            first, *others = sorted(unknowns, key=lambda s: (s != target, s in avoid, s))
            if first not in avoid:
                laws = independent_laws({i: self.equations[i] for i in indexes}, sorted(unknowns))
                if len(laws) == len(unknowns):
                    return {first: Derivation((first, *others), tuple(laws))}
        return {}

    def _adopt(self, symbol: str, found: dict[str, Derivation]) -> None:
        if symbol in self.known:
            return
        derivation = found[symbol]
        for index in derivation.laws:
            for needed in symbols_in(self.equations[index]):
                if needed not in derivation.unknowns:
                    self._adopt(needed, found)
        self.known.add(symbol)
        self.plan.append(derivation)

    def _failure(self, target: str, known: set[str]) -> InputError:
        near = [symbols for symbols in self.symbols if target in symbols]
        if not near:
            return say.error("no_law", symbol=target)
        open_laws, linked = self._open_laws(known), {target}
        for _ in open_laws:
            linked = linked.union(*(left for left in open_laws.values() if left & linked))
        laws = {i: self.equations[i] for i, left in open_laws.items() if left <= linked}
        if len(linked) > 1 and len(laws) >= len(linked):
            is_independent = len(independent_laws(laws, sorted(linked))) == len(linked)
            key = "system_too_large" if is_independent else "dependent_laws"
            return say.error(key, symbol=target, unknowns=sorted(linked), limit=MAX_SYSTEM_SIZE)
        missing = sorted(set().union(*near) - known - {target})
        mend = say("add_a_law", symbols=missing) if missing else say("irreversible")
        return say.error("unreached", mend=mend, symbol=target)


def _closed_groups(laws: dict[int, set[str]]) -> Iterator[tuple[frozenset[str], list[int]]]:
    """Linked unknowns with at least as many laws that hold no other, the smallest groups first."""
    groups = {frozenset(unknowns) for unknowns in laws.values()}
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
