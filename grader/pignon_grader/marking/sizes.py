"""The standard sizes that follow from a least or greatest value, which no rounding may change."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import Call
from pignon_grader.quantities.tolerance import within
from pignon_grader.record import Exercise
from pignon_grader.record.kinds import kind_of

_PICKS = ("next", "nearest", "lookup", "best_row", "ceil", "floor", "round")


class Sequel(NamedTuple):
    """What leads from one step to the sizes after it."""

    symbol: str
    formulas: dict[str, str]  # of the steps between, in order, with the sizes
    sizes: list[str]

    def keeps_sizes(self, keys: Mapping[str, Any], value: float, other: float) -> bool:
        """Whether two values of the step, in base units, lead to the same sizes."""
        if value == other:
            return True
        ours, theirs = self._sizes(keys, value), self._sizes(keys, other)
        return len(ours) == len(theirs) and all(map(within, ours, theirs, [0.0] * len(ours)))

    def _sizes(self, keys: Mapping[str, Any], value: float) -> list[float]:
        values = {**keys, self.symbol: value}
        try:
            for step, formula in self.formulas.items():
                values[step] = evaluate(formula, values)
        except Undefined:  # past the end of a table
            return []
        return [values[size] for size in self.sizes]


def sequels_of(exercise: Exercise) -> dict[str, Sequel]:
    """Return, by symbol, the sequel of each bound that has one, under the rules that heed it."""
    bounds = [q.symbol for q in exercise.questions if q.bound != "none" and q.marking > 2]
    if not bounds:
        return {}
    formulas = {step.symbol: step.formula for step in exercise.steps}
    graph = StepGraph.parsed(formulas)
    asked = {q.symbol: q for q in exercise.questions if kind_of(q).is_step}
    needed = graph.names_behind(asked)

    def is_size(step: str) -> bool:
        tree = parse(formulas[step])
        is_exact = step in asked and asked[step].tolerance.kind == "exact"
        return is_exact or (step in needed and isinstance(tree, Call) and tree.operator in _PICKS)

    found = {}
    for symbol in bounds:
        if sizes := list(filter(is_size, graph.steps_after([symbol]))):
            between = {step: formulas[step] for step in graph.steps_between([symbol], sizes)}
            found[symbol] = Sequel(symbol, between, sizes)
    return found
