"""Works through an exercise's steps from a set of values."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import Number, symbols_in, walk
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Column, Exercise


class Calculation(dict[str, Any]):
    """Values in base units. A step that is not there yet is worked out when first needed."""

    def __init__(self, known: Mapping[str, Any], formulas: Mapping[str, str]) -> None:
        super().__init__(known)
        self.formulas = formulas

    def __missing__(self, symbol: str) -> float:
        self[symbol] = value = evaluate(self.formulas[symbol], self)
        return value


def column_values(column: Column) -> list[float]:
    """Return the column's numbers in base units."""
    factor = unit_named(column.unit).factor
    return [cell * factor for cell in column.cells if not isinstance(cell, str)]


def units_in(exercise: Exercise) -> set[str]:
    """Return the units of the exercise's symbols, and of the numbers in its marking formulas."""
    units = {*Calculator(exercise).units.values(), *(column.unit for column in exercise.columns)}
    units.update(question.unit for question in exercise.questions)
    formulas = [item.right for item in exercise.items]
    for step in exercise.steps:
        formulas += [step.formula, *step.routes, *(mistake.formula for mistake in step.mistakes)]
    nodes = (node for formula in formulas for node in walk(parse(formula)))
    return units | {node.unit for node in nodes if isinstance(node, Number)}


class Calculator:
    """What all the calculations of one exercise share."""

    def __init__(self, exercise: Exercise) -> None:
        self.units = {given.symbol: given.unit for given in exercise.givens}
        self.givens = list(self.units)
        self.units |= {step.symbol: step.unit for step in exercise.steps}
        self.factors = {symbol: unit_named(unit).factor for symbol, unit in self.units.items()}
        self.formulas = {step.symbol: step.formula for step in exercise.steps}
        self.columns = {column.name: column_values(column) for column in exercise.columns}

    def start(self, values: Mapping[str, float]) -> Calculation:
        """Return a calculation that knows the givens among `values`, in their own units."""
        known = {symbol: values[symbol] * self.factors[symbol] for symbol in self.givens}
        return Calculation(known | self.columns, self.formulas)

    @cached_property
    def graph(self) -> StepGraph:
        return StepGraph.parsed(self.formulas)

    def steps_behind(self, formula: str) -> list[str]:
        """Return the steps that a formula depends on, directly or not, in their order."""
        return self.graph.steps_behind(symbols_in(parse(formula)))
