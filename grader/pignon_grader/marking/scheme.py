"""An exercise's steps, made ready once for marking any number of copies."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from pignon_grader.formulas.evaluation import Evaluator, evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Node, names_in, symbols_in, walk
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Mistake, Step
from pignon_grader.record.calculation import Calculator

_STEPWISE = {"if", "gcd", "min", "max", "floor", "ceil", "round", "det"}


def reads_table(tree: Node) -> bool:
    return any("." in name for name in names_in(tree))


def is_algebra(tree: Node) -> bool:
    """Whether a student could write it: with no table, rounding, condition or determinant."""
    operators = {node.operator for node in walk(tree) if isinstance(node, Call)}
    return operators.isdisjoint(_STEPWISE) and not reads_table(tree)


class Formula(NamedTuple):
    compute: Evaluator
    inputs: tuple[str, ...]  # the steps that it names


class Method(NamedTuple):
    """The right and the wrong ways to work out a step."""

    right: list[Formula]  # the key's formula, then its routes
    wrong: list[tuple[Mistake, Formula]]
    inputs: tuple[str, ...]  # of all the right formulas
    is_from_table: bool
    is_algebra: bool


class Scheme:
    def __init__(self, exercise: Exercise) -> None:
        self.calculator = Calculator(exercise)
        self.factors = self.calculator.factors
        self.is_first_edition = all(question.marking == 1 for question in exercise.questions)
        kinds = (unit_named(unit).kind for unit in self.calculator.units.values())
        self.has_turns = not {"turns", "rotation_speed"}.isdisjoint(kinds)
        self.methods = {step.symbol: self._method(step) for step in exercise.steps}
        # The givens, and the values that a table or a condition gives.
        stepwise = [symbol for symbol, method in self.methods.items() if not method.is_algebra]
        self.free_symbols = [*self.calculator.givens, *stepwise]

    def formula(self, text: str) -> Formula:
        tree = parse(text)
        inputs = (symbol for symbol in symbols_in(tree) if symbol in self.calculator.formulas)
        return Formula(evaluator(tree), tuple(inputs))

    def _method(self, step: Step) -> Method:
        right = [self.formula(text) for text in (step.formula, *step.routes)]
        return Method(
            right,
            [(mistake, self.formula(mistake.formula)) for mistake in step.mistakes],
            tuple(dict.fromkeys(symbol for formula in right for symbol in formula.inputs)),
            reads_table(parse(step.formula)),
            is_algebra(parse(step.formula)),
        )

    def in_base_units(self, values: Mapping[str, float]) -> dict[str, Any]:
        """A variant's givens and keys, with the tables' columns."""
        known = {symbol: values[symbol] * factor for symbol, factor in self.factors.items()}
        return known | self.calculator.columns

    def steps_between(self, known: Collection[str], target: str) -> list[str]:
        """The steps that lead from the known symbols to the target, which comes last."""
        needed = {target}
        for symbol in reversed(self.methods):
            if symbol in needed:
                needed.update(s for s in self.methods[symbol].right[0].inputs if s not in known)
        return [symbol for symbol in self.methods if symbol in needed]

    def steps_after(self, given: str) -> list[str]:
        """The steps that depend on a given, in their order."""
        reached = [given]
        for symbol, formula in self.calculator.formulas.items():
            if any(name in reached for name in symbols_in(parse(formula))):
                reached.append(symbol)
        return reached[1:]
