"""Sets the tolerance that a quantity calls for, where its author wrote none."""

import re
from collections.abc import Mapping

from pignon.model.reading.schema import QuestionEntry
from pignon_grader.formulas import tree
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Number, calls_in, symbols_in, to_text
from pignon_grader.quantities.tolerance import ROUNDING_ONLY
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Bound, Exercise
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import kind_of

_HANDBOOK_PI = Number(3.2)  # with it, π/16, π/32 and π/64 become 0,2, 0,1 and 0,05
_SECTION_DIVISORS = {Number(16), Number(32), Number(64)}
_SECTION_POWERS = (Number(3), Number(4), parse("1/3"), parse("1/4"))
_EFFICIENCY = re.compile(r"(?:eta|η)(?![a-z]{3})")
_LIMIT = re.compile(r"_?(min|max)i?_?\d*$")
_ADMISSIBLE = re.compile(r"adm|lim|max|^R[ep]")


def add_handbook_routes(exercise: Exercise) -> None:
    """Accept a handbook's 0,2 d³ for πd³/16, which is 1.8 % more."""
    for step in exercise.steps:
        formula = parse(step.formula)
        parts = list(tree.walk(formula))
        has_divisor = not _SECTION_DIVISORS.isdisjoint(parts)
        powers = calls_in(formula, "cbrt", "^")
        is_section = any(p.operator == "cbrt" or p.operands[1] in _SECTION_POWERS for p in powers)
        if parts.count(tree.PI) == 1 and has_divisor and is_section:
            step.routes.append(to_text(tree.substitute(formula, {tree.PI.name: _HANDBOOK_PI})))


def set_defaults(exercise: Exercise, entries: Mapping[str, QuestionEntry]) -> None:
    calculator = Calculator(exercise)
    geometry = _pure_geometry(exercise, entries)
    for question in (q for q in exercise.questions if kind_of(q).answered_by == "number"):
        symbol, entry = question.symbol, entries[question.symbol]
        unit = unit_named(question.unit)
        is_efficiency = unit.kind == "number" and bool(_EFFICIENCY.match(entry.shown or symbol))
        question.is_share = is_efficiency and unit.name == "1"
        question.bound = entry.bound or "none"
        if entry.tolerance is not None:
            continue
        if is_efficiency or (symbol in geometry and unit.kind in ("length", "angle")):
            question.tolerance = ROUNDING_ONLY
        elif unit.kind == "length" and entry.bound is None:
            question.bound = _bound_of(symbol, calculator)


def _pure_geometry(exercise: Exercise, entries: Mapping[str, QuestionEntry]) -> set[str]:
    """Return the symbols that follow from lengths, angles, numbers and standard sizes alone."""
    found = {
        given.symbol
        for given in exercise.givens
        if unit_named(given.unit).kind in ("length", "angle", "turns", "number")
        or given.unit.endswith("m/tr")
    }
    for step in exercise.steps:
        formula, entry = parse(step.formula), entries.get(step.symbol)
        tolerance = str(entry and entry.tolerance)
        if tolerance == "exact" or calls_in(formula, "next", "nearest", "best_row"):
            found.add(step.symbol)
        elif found.issuperset(symbols_in(formula)):
            is_read_off = calls_in(formula, "interpolate") or step.symbol in exercise.quiet
            if not is_read_off and "%" not in tolerance:  # later results inherit a loose margin
                found.add(step.symbol)
    return found


def _bound_of(symbol: str, calculator: Calculator) -> Bound:
    """Return a length's bound. y_max is a peak, no size, unless an admissible value decides it."""
    if not (limit := _LIMIT.search(symbol)):
        return "none"
    if limit[1] == "min":
        return "min"
    names = (name for name in calculator.graph.names_behind([symbol]) - {symbol} if "." not in name)
    return "max" if any(_ADMISSIBLE.search(name) for name in names) else "none"
