"""The graph of an exercise's steps: what each needs, what it feeds, and what it is worth.

A step is a symbol with a formula. Steps come in their order: each after those that it needs.
Any other name is a given or a table's column. Values are in base units.

>>> graph = StepGraph.parsed({"r": "Z1/Z2", "Ns": "r*Ne", "d": "m*Z1", "v": "Ns*R"})
>>> graph.steps_behind(["v"]), graph.steps_behind(["v"], known=["Ns"])
(['r', 'Ns', 'v'], ['v'])
>>> sorted(graph.names_behind(["Ns"], known=["r"]))
['Ne', 'Ns', 'r']
>>> graph.steps_after(["Z1"]), graph.steps_between(["Z1"], ["Ns"])
(['r', 'Ns', 'd', 'v'], ['r', 'Ns'])
>>> from pignon_grader.formulas.tree import to_text
>>> to_text(graph.inlined(parse("2*v"))), to_text(graph.inlined(parse("v"), ["Ns", "v"]))
('2*(Z1/Z2*Ne*R)', 'r*Ne*R')
>>> values = graph.worked_out({"Z1": 20, "Z2": 80, "Ne": 100, "R": 2})
>>> values["v"], values["d"]
(50.0, nan)
"""

import math
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache

from pignon_grader.formulas.evaluation import Values, evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Node, names_in, substitute

_compiled = lru_cache(maxsize=4096)(evaluator)


class StepGraph:
    """`routes` are other right formulas of a step: what they name is behind it too."""

    def __init__(
        self, formulas: Mapping[str, Node], routes: Mapping[str, Iterable[Node]] | None = None
    ) -> None:
        self.formulas = dict(formulas)
        self.inputs = {step: set(names_in(formula)) for step, formula in formulas.items()}
        for step, others in (routes or {}).items():
            self.inputs[step].update(*map(names_in, others))

    @classmethod
    def parsed(
        cls, formulas: Mapping[str, str], routes: Mapping[str, Iterable[str]] | None = None
    ) -> "StepGraph":
        """Return the graph of formulas that are written as in a record."""
        trees = {step: parse(text) for step, text in formulas.items()}
        return cls(trees, {step: map(parse, texts) for step, texts in (routes or {}).items()})

    def names_behind(self, names: Iterable[str], known: Collection[str] = ()) -> set[str]:
        """Return these names and all that they need, without looking behind the known ones."""
        needed = set(names)
        for step in reversed(self.inputs):
            if step in needed and step not in known:
                needed |= self.inputs[step]
        return needed

    def steps_behind(self, names: Iterable[str], known: Collection[str] = ()) -> list[str]:
        """Return the steps to work out, in order, to get from the known ones to these names."""
        needed = self.names_behind(names, known)
        return [step for step in self.formulas if step in needed and step not in known]

    def steps_after(self, names: Iterable[str]) -> list[str]:
        """Return the steps that depend on these names, directly or not, in order."""
        reached, steps = set(names), []
        for step, inputs in self.inputs.items():
            if not reached.isdisjoint(inputs):
                reached.add(step)
                steps.append(step)
        return steps

    def steps_between(self, sources: Iterable[str], targets: Iterable[str]) -> list[str]:
        """Return the steps through which the targets depend on the sources, in order."""
        needed = self.names_behind(targets)
        return [step for step in self.steps_after(sources) if step in needed]

    def inlined(self, node: Node, steps: Collection[str] | None = None) -> Node:
        """Return the formula with each of these steps, by default all, replaced by its own.

        The result shares its subtrees: it is quick to build, but may be very long to write.
        """
        kept = set() if steps is None else self.formulas.keys() - steps
        expanded: dict[str, Node] = {}
        for step in self.steps_behind(names_in(node), kept):
            expanded[step] = substitute(self.formulas[step], expanded)
        return substitute(node, expanded)

    def worked_out(self, values: Values, steps: Iterable[str] | None = None) -> dict[str, float]:
        """Return the values with those of these steps, by default all, worked out afresh.

        A step is NaN if it has no value, or if it lacks one of its inputs.
        """
        found = dict(values)
        for step in self.formulas if steps is None else steps:
            try:
                found[step] = value_of(_compiled(self.formulas[step]), found)
            except KeyError:
                found[step] = math.nan
        return found
