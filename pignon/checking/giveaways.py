"""Finds the answers that a sheet's figures give away: to a ruler, a protractor, or by a grid."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from pignon import figures
from pignon.checking.findings import Finding
from pignon.figures.model import GRID, Figure
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Illustration, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import NumberKind, questions_of_kind
from pignon_grader.wording.messages import InputError, Topic

DRAWS_MEASURED = 12
OFTEN = 0.5  # of those draws; less is coincidence
PROTRACTOR = 0.5  # degrees
RULER = 0.015  # of the length: half a millimetre on a usual dimension
_SYMBOL = re.compile(r"(?:Ø ?)?\$(\w+)\$(?: = .*)?")
_GRADUATION = re.compile(r"\d+(\.\d+)?")
say = Topic("errors/soundness")


def measurable_answers(exercise: Exercise, variants: Sequence[Variant]) -> Iterator[Finding]:
    variants = variants[:DRAWS_MEASURED]
    counts = Counter(found for variant in variants for found in _given_away(exercise, variant))
    for (tool, symbol, figure), count in counts.items():
        if count >= OFTEN * len(variants):
            yield Finding("warning", f"questions.{symbol}", say(tool, symbol=symbol, figure=figure))


def _given_away(exercise: Exercise, variant: Variant) -> set[tuple[str, str, str]]:
    """Return the tool, the symbol and the figure of each answer that a variant gives away."""
    known = Calculator(exercise).start(variant.values)
    # A quiet answer is one that the student is meant to read.
    asked = {q.symbol for q in questions_of_kind(exercise, NumberKind)} - set(exercise.quiet)
    found = set()
    for shown in _on_the_sheet(exercise):
        try:
            values = {key: evaluate(formula, known) for key, formula in shown.values.items()}
            figure = figures.draw(shown.name, values, "en")
        except (InputError, Undefined):
            continue  # reported as a figure that cannot be drawn
        readings = (
            *_measured(exercise, variant, figure, shown.values),
            *_graduated(variant, figure, shown.values),
        )
        found |= {(tool, symbol, shown.name) for tool, symbol in readings if symbol in asked}
    return found


def _on_the_sheet(exercise: Exercise) -> list[Illustration]:
    lists = [exercise.figure, *(part.figure for part in exercise.statement.parts)]
    lists += [question.figure for question in exercise.questions]
    return [each for figure in lists if figure for each in figure.each() if each.name]


def _measured(
    exercise: Exercise, variant: Variant, figure: Figure, bound: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Yield the angles that are drawn true, and the lengths to the scale of a given one."""
    units = {given.symbol: unit_named(given.unit) for given in exercise.givens}
    units |= {step.symbol: unit_named(step.unit) for step in exercise.steps}
    scales = {}
    for markup, size, is_angle in figure.measures:
        named = _SYMBOL.fullmatch(markup)
        symbol = bound.get(named[1], named[1]) if named else ""
        if symbol not in units or units[symbol].kind != ("angle" if is_angle else "length"):
            continue
        value = abs(variant.values[symbol]) * units[symbol].factor
        if not is_angle:
            scales[symbol] = value / size
        elif abs(value / unit_named("deg").factor - size) <= PROTRACTOR:
            yield "protractor", symbol
    given = [scales[each.symbol] for each in exercise.givens if each.symbol in scales]
    for symbol, scale in scales.items():
        if any(abs(scale - other) <= RULER * other for other in given):
            yield "ruler", symbol


def _graduated(
    variant: Variant, figure: Figure, bound: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Yield the values that a grid is laid out from, and that a graduation nearly gives."""
    if not any(shape.pen == GRID for shape in figure.shapes):
        return
    ticks = [float(label.text) for label in figure.labels if _GRADUATION.fullmatch(label.text)]
    for symbol in {symbol for formula in bound.values() for symbol in symbols_in(parse(formula))}:
        value = abs(variant.values[symbol])
        if any(abs(tick - value) <= RULER * value for tick in ticks):
            yield "grid", symbol
