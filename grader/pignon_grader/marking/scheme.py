"""An exercise's steps, made ready once for marking any number of copies.

Two expressions are compared on samples: sets of values that no copy has. All are in base units.
"""

import math
from collections.abc import Callable, Collection, Hashable, Mapping
from operator import itemgetter
from typing import Any

from msgspec import Struct

from pignon_grader.formulas.evaluation import Evaluator, Values, evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Node, names_in, symbols_in, walk
from pignon_grader.marking.sizes import sequels_of
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Mistake, Step
from pignon_grader.record.calculation import Calculator

_STEPWISE = {"if", "gcd", "min", "max", "floor", "ceil", "round", "det", "zero_of", "peak_at"}
SAMPLE_COUNT = 5
# How far each symbol moves from a copy's value, either way. Where the laws have no solution so far
# away, the next spread is tried.
SPREADS = (0.45, 0.45, 0.45, 0.2, 0.05, 0.01)

Sample = dict[str, Any]


def scatter(index: int) -> float:
    """Return a number from -1 to 1, unrelated to any other index's, and the same in every run."""
    return math.sin(index * index + 1)


def reads_table(tree: Node) -> bool:
    return any("." in name for name in names_in(tree))


def is_algebra(tree: Node) -> bool:
    """Whether a student could write it: with no table, rounding, condition or determinant."""
    operators = {node.operator for node in walk(tree) if isinstance(node, Call)}
    return operators.isdisjoint(_STEPWISE) and not reads_table(tree)


class Formula(Struct, frozen=True):
    compute: Evaluator
    inputs: tuple[str, ...]  # the steps that it names


class Method(Struct):
    """The right and the wrong ways to work out a step."""

    right: list[Formula]  # the key's formula, then its routes
    wrong: list[tuple[Mistake, Formula]]
    inputs: tuple[str, ...]  # of all the right formulas
    is_from_table: bool
    is_algebra: bool
    # Where no formula names a step: what picks out the givens that decide the wrong results.
    deciding_givens: Callable[[Values], Hashable] | None


class Scheme:
    def __init__(self, exercise: Exercise) -> None:
        self.exercise = exercise
        self.calculator = Calculator(exercise)
        self.factors = self.calculator.factors
        self.is_first_edition = all(question.marking == 1 for question in exercise.questions)
        kinds = (unit_named(unit).kind for unit in self.calculator.units.values())
        self.has_turns = not {"turns", "rotation_speed"}.isdisjoint(kinds)
        self.methods = {step.symbol: self._method(step) for step in exercise.steps}
        # The givens, and the values that a table or a condition gives.
        stepwise = [symbol for symbol, method in self.methods.items() if not method.is_algebra]
        self.free_symbols = [*self.calculator.givens, *stepwise]
        self.sequels = sequels_of(exercise)
        self.shared_slips: dict[Hashable, Any] = {}  # what `Work` keeps for other copies

    def formula(self, text: str) -> Formula:
        tree = parse(text)
        inputs = (symbol for symbol in symbols_in(tree) if symbol in self.calculator.formulas)
        return Formula(evaluator(tree), tuple(inputs))

    def _method(self, step: Step) -> Method:
        right = [self.formula(text) for text in (step.formula, *step.routes)]
        inputs = tuple(dict.fromkeys(symbol for formula in right for symbol in formula.inputs))
        named = {symbol for one in step.mistakes for symbol in symbols_in(parse(one.formula))}
        is_of_givens = named and not inputs and named.issubset(self.calculator.givens)
        return Method(
            right,
            [(mistake, self.formula(mistake.formula)) for mistake in step.mistakes],
            inputs,
            reads_table(parse(step.formula)),
            is_algebra(parse(step.formula)),
            itemgetter(*named) if is_of_givens else None,
        )

    def in_base_units(self, values: Mapping[str, float]) -> dict[str, Any]:
        """Return a variant's givens and keys, with the tables' columns."""
        known = {symbol: values[symbol] * factor for symbol, factor in self.factors.items()}
        return known | self.calculator.columns

    def steps_between(self, known: Collection[str], target: str) -> list[str]:
        """Return the steps that lead from the other known symbols to the target, which is last."""
        return self.calculator.graph.steps_behind([target], {*known} - {target})

    def worked_out(self, sample: Sample, changed: Mapping[str, Evaluator]) -> Sample:
        """Return the sample with its steps worked out again, some by another formula, or NaN."""
        values = dict(sample)
        for symbol, method in self.methods.items():
            if method.is_algebra:
                values[symbol] = value_of(changed.get(symbol, method.right[0].compute), values)
        return values

    def samples(self, values: Mapping[str, float], needed: list[str]) -> list[Sample]:
        """Return samples around a copy's values, in each of which the `needed` steps have a value.

        Every free symbol moves, even one that all copies share, and each by a share of its own.
        """
        start, free = self.in_base_units(values), self.free_symbols
        samples: list[Sample] = []
        for attempt in range(SAMPLE_COUNT * len(SPREADS)):
            spread, moved = SPREADS[attempt // SAMPLE_COUNT], dict(start)
            for position, symbol in enumerate(free):
                shift = spread * scatter(attempt * len(free) + position)
                moved[symbol] = (start[symbol] or self.factors[symbol]) * (1 + shift)
            sample = self.worked_out(moved, {})
            if not any(math.isnan(sample[symbol]) for symbol in needed):
                samples.append(sample)
            if len(samples) == SAMPLE_COUNT:
                break
        return samples or [start]
