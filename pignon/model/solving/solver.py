"""Solves laws for an unknown: by rearranging where that is enough, else with sympy.

Of two opposite roots the positive one is taken, and any other choice is refused. A key shows a
system's working by substitution, which `eliminations` writes.

>>> laws = [parse("a = m*(Z1 + Z2)/2"), parse("r = Z1/Z2")]
>>> to_text(Solver().solve(laws, ["Z1", "Z2"]).formula)
'2*a*r/(m*(r + 1))'
>>> [(one.equation, one.results) for one in Solver().eliminations(laws, ["Z1", "Z2"])]
[('Z2 = Z1/r', {1: 'a = m*(Z1 + Z1/r)/2'})]
"""

from collections.abc import Sequence
from typing import NamedTuple

from pignon.model.solving import sympy_client
from pignon.model.solving.isolation import flattened, isolate, substituted, takes_positive_root
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, call, symbols_in, to_text
from pignon_grader.record import Elimination
from pignon_grader.wording.messages import InputError, Topic

_LONGEST_EQUATION = 160  # in characters; past it, the working would help nobody
_MOST_UNKNOWNS = 4

say = Topic("errors/laws")


class Solution(NamedTuple):
    formula: Node
    is_positive_root: bool  # a negative one was left aside


class Unsolvable(InputError):
    """The laws give the unknown no formula, or several."""


class Solver:
    def __init__(self) -> None:
        self.algebra = sympy_client.Algebra()

    def solve(self, equations: Sequence[Call], unknowns: Sequence[str]) -> Solution:
        """Return the first unknown, free of the others."""
        wanted = unknowns[0]
        if len(equations) == 1 and (formula := isolate(equations[0], wanted)) is not None:
            return Solution(formula, takes_positive_root(equations[0], wanted))
        texts = [to_text(equation) for equation in equations]
        roots = self._roots(texts, unknowns, positive=False)
        several = len(roots) > 1
        if several:
            roots = self._roots(texts, unknowns, positive=True) or roots
        if len(roots) == 1:
            return Solution(parse(roots[0]), several)
        laws = [f"'{text}'" for text in texts]
        key = "several_roots" if roots else "unsolvable"
        raise Unsolvable(*say.cause_and_mend(key, laws=laws, symbol=wanted, roots="; ".join(roots)))

    def _roots(self, equations: list[str], unknowns: Sequence[str], *, positive: bool) -> list[str]:
        try:
            return self.algebra.formulas(
                "roots", equations=equations, unknowns=list(unknowns), positive=positive
            )
        except sympy_client.OutOfTime:
            seconds = f"{sympy_client.MAX_SOLVING_SECONDS:g}"
            raise say.error(
                "out_of_time", law=equations[0], seconds=seconds, symbol=unknowns[0]
            ) from None

    def eliminations(self, equations: Sequence[Call], unknowns: Sequence[str]) -> list[Elimination]:
        """Return the substitutions that leave one equation in the first unknown, if readable."""
        if len(unknowns) > _MOST_UNKNOWNS:
            return []
        left, others, found = dict(enumerate(equations, 1)), list(unknowns[1:]), []
        while others:
            way = self._easiest(left, others)
            if way is None:
                return []
            number, symbol, formula = way
            del left[number]
            others.remove(symbol)
            changed = {
                index: call("=", *map(flattened, substituted(law, {symbol: formula}).operands))
                for index, law in left.items()
                if symbol in symbols_in(law)
            }
            results = {index: to_text(law) for index, law in changed.items()}
            if any(len(text) > _LONGEST_EQUATION for text in results.values()):
                return []
            left |= changed
            equation = to_text(call("=", Name(symbol), formula))
            found.append(Elimination(source=number, equation=equation, results=results))
        return found

    def _easiest(
        self, equations: dict[int, Call], unknowns: list[str]
    ) -> tuple[int, str, Node] | None:
        pairs = [(n, s) for n, law in equations.items() for s in unknowns if s in symbols_in(law)]
        ways = [(n, s, found) for n, s in pairs if (found := isolate(equations[n], s))]
        if ways:
            return min(ways, key=lambda way: len(to_text(way[2])))
        for number, symbol in pairs:
            try:
                return number, symbol, self.solve([equations[number]], [symbol]).formula
            except Unsolvable:
                continue
        return None
