"""Tells what a student reads rather than works out, and how far a reading of a curve may be off."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

from pignon_grader.formulas.evaluation import Undefined
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, to_text
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise
from pignon_grader.record.calculation import Calculation, Calculator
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
        match reading_in(parse(step.formula)):
            case Call("next" | "nearest" | "lookup" | "cell", (*_, Name())):
                read.add(step.symbol)
            case Call("interpolate", (Name(column), _, Name())) if column in plotted:
                read.add(step.symbol)
    return read


def reading_in(formula: Node) -> Node:
    """Return the formula without the rounding that `rounded_readings` gave it, if it has one."""
    match formula:
        case Call(
            "*", (Call("round", (Call("/", (Call("interpolate") as reading, _)),)), Number())
        ):
            return reading
    return formula


def rounded_readings(exercise: Exercise) -> dict[str, Node]:
    """Return the formula of each step that is just read off a curve, to what the eye can give.

    That is half a square of the grid, or a fifth of one that is worth 5. A step that another law
    gives too is left exact, since the two would no longer agree.
    """
    squares, found = _squares(exercise), dict[str, Node]()
    for step in exercise.steps:
        match reading := parse(step.formula):
            case Call("interpolate", (Name(column), _, _)) if column in squares and not step.routes:
                square = squares[column]
                least = without_noise(square / (5 if f"{square:e}"[0] == "5" else 2))
                unit = next(each.unit for each in exercise.columns if each.name == column)
                least_read = Number(least, unit)
                found[step.symbol] = call(
                    "*", call("round", call("/", reading, least_read)), least_read
                )
    return found


def _works(
    exercise: Exercise, calculator: Calculator, values: Mapping[str, float]
) -> Iterator[list[Calculation]]:
    """Yield the exact work, then for each axis the two that misread it by half a square."""
    factors = {column.name: unit_named(column.unit).factor for column in exercise.columns}
    formulas = {symbol: _unrounded(text) for symbol, text in calculator.formulas.items()}
    start = calculator.start(values)
    yield [Calculation(start, formulas)]
    for column, square in _squares(exercise).items():
        error = SQUARES_MISREAD * square * factors[column]
        shifted = ([cell + shift for cell in start[column]] for shift in (error, -error))
        yield [Calculation({**start, column: cells}, formulas) for cells in shifted]


@lru_cache(maxsize=1024)
def _unrounded(formula: str) -> str:
    reading = reading_in(node := parse(formula))
    return formula if reading is node else to_text(reading)


def misreadings(exercise: Exercise, values: Mapping[str, float]) -> list[Calculation]:
    """Return the works of students who misread a curve a little; none if no reading is rounded."""
    if all(_unrounded(step.formula) == step.formula for step in exercise.steps):
        return []
    return [work for works in _works(exercise, Calculator(exercise), values) for work in works]


def reading_margins(exercise: Exercise, values: Mapping[str, float]) -> dict[str, float]:
    """Return the margin of each step that rests on a reading, in its unit, for a variant.

    Each axis in turn is misread by half a square, either way, and the effects add up. On squares
    of 2 N·m by 50 tr/min, a torque that falls 4 N·m every 100 tr/min gets 1 + 1 = 2 N·m. So does
    the gap between the true curve and the key's rounded reading.
    """
    if not _squares(exercise):
        return {}
    calculator = Calculator(exercise)

    def steps(work: Calculation) -> dict[str, float]:
        found = {}
        for symbol in calculator.formulas:
            with suppress(Undefined):
                found[symbol] = work[symbol] / calculator.factors[symbol]
        return found

    works = _works(exercise, calculator, values)
    (exact,), *axes = (list(map(steps, each)) for each in works)
    margins = dict.fromkeys(exact, 0.0)
    for misread in (*axes, [steps(calculator.start(values))]):
        for symbol, key in exact.items():
            margins[symbol] += max(abs(each.get(symbol, key) - key) for each in misread)
    return {symbol: margin for symbol, margin in margins.items() if margin}
