"""Chooses which law gives which unknown, in the order of the questions."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from pignon.model.isolation import can_be_solved_for
from pignon.model.laws import Law
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.wording.errors import InputError

MAX_SYSTEM_SIZE = 6
MAX_SYSTEMS_TRIED = 20_000


class Derivation(NamedTuple):
    unknowns: tuple[str, ...]  # the one derived, then the others of its system
    laws: tuple[Law, ...]


class Planner:
    """Takes the shortest way to each unknown; among equals, the law that is written first."""

    def __init__(self, laws: Sequence[Law], givens: Collection[str], asked: Collection[str]):
        self.laws = laws
        self.symbols = [set(symbols_in(law.equation)) for law in laws]
        self.solvable = [
            {symbol for symbol in symbols if can_be_solved_for(law.equation, symbol)}
            for law, symbols in zip(laws, self.symbols, strict=True)
        ]
        self.known = set(givens)
        self.asked = set(asked)
        self.plan: list[Derivation] = []

    def reach(self, target: str) -> None:
        """Extend the plan to the target, through later answers only if nothing else does."""
        found = self._search(target, avoid=self.asked - {target})
        if target not in found and target not in self.known:
            found = self._search(target, avoid=set())
        if target not in found and target not in self.known:
            raise self._failure(target)
        self._adopt(target, found)

    def _search(self, target: str, avoid: set[str]) -> dict[str, Derivation]:
        found: dict[str, Derivation] = {}
        while target not in (known := self.known | found.keys()):
            open_laws = {i: left for i, all_ in enumerate(self.symbols) if (left := all_ - known)}
            open_laws = {i: left for i, left in open_laws.items() if left <= self.solvable[i]}
            fresh: dict[str, Derivation] = {}
            for index, left in open_laws.items():
                if len(left) == 1 and not left & avoid:
                    fresh.setdefault(min(left), Derivation(tuple(left), (self.laws[index],)))
            fresh = fresh or self._system(open_laws, target, avoid)
            if not fresh:
                break
            found |= fresh
        return found

    def _system(
        self, open_laws: dict[int, set[str]], target: str, avoid: set[str]
    ) -> dict[str, Derivation]:
        """One unknown of the smallest square system; its laws then give the others in turn."""
        for indexes in islice(_subsets(list(open_laws)), MAX_SYSTEMS_TRIED):
            unknowns = set().union(*(open_laws[index] for index in indexes))
            if len(unknowns) == len(indexes) and all(len(open_laws[i]) > 1 for i in indexes):
                first, *others = sorted(unknowns, key=lambda s: (s != target, s in avoid, s))
                if first not in avoid:
                    laws = tuple(self.laws[index] for index in indexes)
                    return {first: Derivation((first, *others), laws)}
        return {}

    def _adopt(self, symbol: str, found: dict[str, Derivation]) -> None:
        if symbol in self.known:
            return
        derivation = found[symbol]
        for law in derivation.laws:
            for needed in symbols_in(law.equation):
                if needed not in derivation.unknowns:
                    self._adopt(needed, found)
        self.known.add(symbol)
        self.plan.append(derivation)

    def _failure(self, target: str) -> InputError:
        near = [symbols for symbols in self.symbols if target in symbols]
        if not near:
            return InputError(f"no law gives '{target}'", "Add a law that holds it to `laws`.")
        missing = sorted(set().union(*near) - self.known - {target})
        mend = f"Add a law or a given for {', '.join(missing)}." if missing else ""
        mend = mend or "A look-up, a rounding or a condition cannot be reversed."
        return InputError(f"the laws cannot be solved for '{target}'", mend)


def _subsets(indexes: list[int]) -> Iterator[tuple[int, ...]]:
    for size in range(2, MAX_SYSTEM_SIZE + 1):
        yield from combinations(indexes, size)
