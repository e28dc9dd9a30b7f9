"""Tells what a student reads rather than works out, and how far a reading of a curve may be off."""

from collections.abc import Mapping

from pignon_grader.formulas.evaluation import Undefined
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.sections import illustrations_of

SQUARES_MISREAD = 0.5  # of the grid, along each axis


def printed_columns(exercise: Exercise) -> set[str]:
    tables = [*exercise.tables, *(t for part in exercise.statement.parts for t in part.tables)]
    return {name for table in tables for name in table.columns}


def _squares(exercise: Exercise) -> dict[str, float]:
    """Return the worth of a square of the grid, for each column that is only plotted."""
    printed = printed_columns(exercise)
    plots = [figure.curves for figure in illustrations_of(exercise) if figure.curves]
    return {
        name: axis.step / axis.divisions
        for curves in plots
        if not printed.issuperset(curves.x.columns + curves.y.columns)
        for axis in (curves.x, curves.y)
        for name in axis.columns
    }


def read_off_curve(exercise: Exercise) -> set[str]:
    """Return the columns that a student knows only from a curve."""
    return set(_squares(exercise))


def only_read(exercise: Exercise) -> set[str]:
    """Return the symbols that are read from a table, a curve or a chart, with no calculation."""
    read, plotted = set(exercise.quiet), read_off_curve(exercise)
    for step in exercise.steps:
        match parse(step.formula):
            case Call("next" | "nearest" | "lookup" | "cell", (*_, Name())):
                read.add(step.symbol)
            case Call("interpolate", (Name(column), _, Name())) if column in plotted:
                read.add(step.symbol)
    return read


def reading_margins(exercise: Exercise, values: Mapping[str, float]) -> dict[str, float]:
    """Return the margin of each step that rests on a reading, in its unit, for a variant.

    Each axis in turn is misread by half a square, either way, and the effects add up. On squares
    of 2 N·m by 50 tr/min, a torque that falls 4 N·m every 100 tr/min gets 1 + 1 = 2 N·m.
    """
    if not (squares := _squares(exercise)):
        return {}
    calculator = Calculator(exercise)
    factors = {column.name: unit_named(column.unit).factor for column in exercise.columns}

    def steps(column: str = "", shift: float = 0.0) -> dict[str, float]:
        calculation, found = calculator.start(values), {}
        if column:
            calculation[column] = [cell + shift for cell in calculation[column]]
        for symbol in calculator.formulas:
            try:
                found[symbol] = calculation[symbol] / calculator.factors[symbol]
            except Undefined:
                continue
        return found

    exact = steps()
    margins = dict.fromkeys(exact, 0.0)
    for column, square in squares.items():
        error = SQUARES_MISREAD * square * factors[column]
        misread = steps(column, error), steps(column, -error)
        for symbol, key in exact.items():
            margins[symbol] += max(abs(each.get(symbol, key) - key) for each in misread)
    return {symbol: margin for symbol, margin in margins.items() if margin}
