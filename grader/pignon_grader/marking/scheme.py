"""An exercise's steps, made ready once for marking any number of copies."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pignon_grader.formulas.evaluation import Evaluator, evaluator
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, symbols_in, walk
from pignon_grader.record import Exercise, Mistake, Step
from pignon_grader.record.calculation import Calculator


class Formula(NamedTuple):
    compute: Evaluator
    inputs: tuple[str, ...]  # the steps that it names


class Method(NamedTuple):
    """The right and the wrong ways to work out a step."""

    right: list[Formula]  # the key's formula, then its routes
    wrong: list[tuple[Mistake, Formula]]
    is_from_table: bool


class Scheme:
    def __init__(self, exercise: Exercise) -> None:
        self.calculator = Calculator(exercise)
        self.factors = self.calculator.factors
        self.methods = {step.symbol: self._method(step) for step in exercise.steps}

    def formula(self, text: str) -> Formula:
        tree = parse(text)
        inputs = (symbol for symbol in symbols_in(tree) if symbol in self.calculator.formulas)
        return Formula(evaluator(tree), tuple(inputs))

    def _method(self, step: Step) -> Method:
        calls = (node.operator for node in walk(parse(step.formula)) if isinstance(node, Call))
        return Method(
            [self.formula(text) for text in (step.formula, *step.routes)],
            [(mistake, self.formula(mistake.formula)) for mistake in step.mistakes],
            any(name in FUNCTIONS and FUNCTIONS[name].columns for name in calls),
        )

    def in_base_units(self, values: Mapping[str, float]) -> dict[str, Any]:
        """A variant's givens and keys, with the tables' columns."""
        known = {symbol: values[symbol] * factor for symbol, factor in self.factors.items()}
        return known | self.calculator.columns

    def steps_after(self, given: str) -> list[str]:
        """The steps that depend on a given, in their order."""
        reached = [given]
        for symbol, formula in self.calculator.formulas.items():
            if any(name in reached for name in symbols_in(parse(formula))):
                reached.append(symbol)
        return reached[1:]
