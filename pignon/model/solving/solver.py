"""Solves laws for an unknown: by rearranging where that is enough, else with sympy."""

from collections.abc import Sequence
from typing import NamedTuple

from pignon.model.solving import algebra
from pignon.model.solving.isolation import isolate, takes_positive_root
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Node, to_text
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/laws")


class Solution(NamedTuple):
    formula: Node
    is_positive_root: bool  # a negative one was left aside


class Unsolvable(InputError):
    pass


class Solver:
    def __init__(self) -> None:
        self.algebra = algebra.Algebra()

    def solve(self, equations: Sequence[Call], unknowns: Sequence[str]) -> Solution:
        """The first unknown, free of the others."""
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
        error = say.error(key, laws=laws, symbol=wanted, roots="; ".join(roots))
        raise Unsolvable(error.cause, error.mend)

    def _roots(self, equations: list[str], unknowns: Sequence[str], *, positive: bool) -> list[str]:
        try:
            return self.algebra.formulas(
                "roots", equations=equations, unknowns=list(unknowns), positive=positive
            )
        except algebra.OutOfTime:
            seconds = f"{algebra.MAX_SOLVING_SECONDS:g}"
            raise say.error(
                "out_of_time", law=equations[0], seconds=seconds, symbol=unknowns[0]
            ) from None
