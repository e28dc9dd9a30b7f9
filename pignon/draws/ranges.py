"""Finds what one copy accepts for a number, where a margin around the key would be unfair.

For a centre distance of 250,25 that is 250,25 ± 0,125 and 250, its three figures, but not 250,5.
For a least diameter of 31,19 it is 31,13 to 31,50 and 32, but not 31.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from pignon_grader.formulas.evaluation import Evaluator, Undefined, evaluate, evaluator, value_of
from pignon_grader.formulas.functions import FUNCTIONS, OPERATORS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PI, Call, Node, names_in, symbols_in
from pignon_grader.marking.part_questions import PartJudge
from pignon_grader.marking.scheme import Scheme, is_algebra, reads_table
from pignon_grader.marking.work import APPROXIMATION
from pignon_grader.quantities.numbers import round_figures, without_noise
from pignon_grader.quantities.rounding import (
    WHOLE_SIZES_BELOW,
    WORKING_FIGURES,
    is_unsafe,
    is_whole,
    safe_roundings,
)
from pignon_grader.quantities.tolerance import (
    DEFAULT_TOLERANCE,
    FLOAT_NOISE,
    LONG_KEY_MARGIN,
    Tolerance,
    is_short,
    within,
)
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Question, Range, Step, has_default_tolerance
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.record.kinds import NumberKind, PartKind, questions_of_kind

OTHER_WORKING = 0.0035  # of the key, beyond the range of the working that is foreseen
_INVERSES = ("asin", "acos", "atan")
_READ_OFF_A_CALCULATOR = ("sin", "cos", "tan", "sqrt", "cbrt", "exp", "ln")


class RangeWriter:
    def __init__(self, exercise: Exercise, calculator: Calculator) -> None:
        self.exercise = exercise
        self.calculator = calculator
        self.numbers = [q for q in questions_of_kind(exercise, NumberKind) if q.marking > 1]
        tight = [
            q.symbol for q in self.numbers if q.tolerance.kind == "rounding" or q.bound != "none"
        ]
        self.behind = {q.symbol: calculator.steps_behind(q.symbol) for q in self.numbers}
        self.working = HonestWorking(exercise, calculator, tight)

    @cached_property
    def parts(self) -> list[PartJudge]:
        parts = questions_of_kind(self.exercise, PartKind)
        return [PartJudge(question, Scheme(self.exercise), "en") for question in parts]

    def ranges(
        self, values: dict[str, float], exact: Calculation, widened: dict[str, float]
    ) -> dict[str, list[Range]]:
        """Return the ranges that questions need. `widened` holds the margins for rounding."""
        honest, found = self.working.spans(exact), {}
        approximated = list(self._approximated(values, exact))
        for question in self.numbers:
            symbol = question.symbol
            key, factor = values[symbol], self.calculator.factors[symbol]
            others = {without_noise(work[symbol] / factor) for work in approximated}
            others = {other for other in others if abs(other - key) > APPROXIMATION * abs(key)}
            if others or symbol in self.working.symbols:
                low, high = honest.get(symbol, (key * factor, key * factor))
                span = (low / factor, high / factor)
                is_exact = all(is_short(values[step]) for step in self.behind[symbol])
                ranges = _around(question, key, span, widened.get(symbol, 0.0), is_exact)
                for other in sorted(others):
                    ranges += _around(question, other, (other, other), 0.0, False)
                found[symbol] = _merged(ranges)
        for judge in self.parts:
            rows = range(1, len(judge.references) + 1)
            equals = [(float(row), float(row)) for row in rows if judge.is_right(row, exact)]
            if len(equals) > 1:
                found[judge.question.symbol] = equals
        return found

    def _approximated(self, values: dict[str, float], exact: Calculation) -> Iterator[Calculation]:
        """Yield the work with each approximation that is allowed, then with all of them."""
        changes: list[dict[str, str]] = []
        for step in self.exercise.steps:
            for route in step.routes:
                with suppress(Undefined):
                    key = exact[step.symbol]
                    if abs(evaluate(route, exact) - key) > APPROXIMATION * abs(key):
                        changes.append({step.symbol: route})
        together = {symbol: route for change in changes for symbol, route in change.items()}
        if len(together) > 1:
            changes.append(together)
        for changed in changes:
            work = Calculation(self.calculator.start(values), self.calculator.formulas | changed)
            with suppress(Undefined):
                work.update({question.symbol: work[question.symbol] for question in self.numbers})
                yield work


def _around(
    question: Question, key: float, honest: Range, widened: float, is_exact: bool
) -> list[Range]:
    """Return the range that holds `key`, then the roundings that lie outside it.

    A key `is_exact` if it and all the steps behind it can be written whole.
    """
    margin = max(question.tolerance.margin(key), widened)
    is_tight, bound = question.tolerance.kind == "rounding", question.bound
    is_exact = is_exact and question.unit not in ("1", "%")  # an efficiency never is
    if is_tight and not is_exact:
        margin = max(margin, LONG_KEY_MARGIN * abs(key))
    low, high = key - margin, key + margin
    if not is_tight and bound == "none":
        return [(low, high)]
    most = max(DEFAULT_TOLERANCE.margin(key), widened)
    least, greatest = max(honest[0], key - most), min(honest[1], key + most)
    nudge = FLOAT_NOISE * abs(key)  # so that a half may go either way
    points = [round_figures(v, WORKING_FIGURES) for v in (least - nudge, key, greatest + nudge)]
    if is_tight and not is_exact:
        low, high = min(low, least), max(high, greatest)
        points += _next_to_three_figures(key, low, high)
    if is_tight and question.unit == "deg":
        points.append(round(key, 1))
    points = [point for point in points if within(point, key, most)]
    if bound != "none":
        points += safe_roundings(key, bound)
        if has_default_tolerance(question) and not is_tight and not widened:
            slack = LONG_KEY_MARGIN * abs(key)
            low = min(least, key - slack) if bound == "min" else low
            high = max(greatest, key + slack) if bound == "max" else high
        low, high = _short_of_unsafe_whole(key, (low, high), bound)
    return [(low, high), *((point, point) for point in points)]


def _next_to_three_figures(key: float, low: float, high: float) -> list[float]:
    """Return the neighbours in the third figure, where an unforeseen working may end."""
    unit = 2 * Tolerance("figures", WORKING_FIGURES).margin(key)
    nearest = round_figures(key, WORKING_FIGURES)
    others = (without_noise(nearest + side * unit) for side in (-1, 1))
    beyond = OTHER_WORKING * abs(key)
    return [other for other in others if low - beyond <= other <= high + beyond]


def unsafe_whole(key: float, bound: str) -> float | None:
    """Return the whole number to which a size must not be rounded."""
    if not 1 <= key < WHOLE_SIZES_BELOW:
        return None
    whole = safe_roundings(key, "max" if bound == "min" else "min")[0]
    return whole if is_unsafe(whole, key, bound) else None


def _short_of_unsafe_whole(key: float, span: Range, bound: str) -> Range:
    whole, (low, high) = unsafe_whole(key, bound), span
    if whole is None:
        return span
    limit = whole + (key - whole) / 10
    return (max(low, limit), high) if bound == "min" else (low, min(high, limit))


def _merged(ranges: list[Range]) -> list[Range]:
    """Return the ranges, with those that touch the first taken into it."""
    (low, high), *others = [(without_noise(low), without_noise(high)) for low, high in ranges]
    while touching := [one for one in others if one[0] <= high and low <= one[1]]:
        low = min(low, *(one[0] for one in touching))
        high = max(high, *(one[1] for one in touching))
        others = [one for one in others if one not in touching]
    return [(low, high), *sorted(set(others))]


class HonestWorking:
    """Finds how far honest working can take `symbols` and the steps behind them, in base units.

    Each rounding that a student may or may not make moves a step up or down. The moves up are
    added together, and so are those down, which covers every combination of them.
    """

    def __init__(self, exercise: Exercise, calculator: Calculator, symbols: list[str]) -> None:
        self.calculator = calculator
        self.symbols = symbols
        needed = set(symbols)
        self.ways: list[tuple[Step, Evaluator, Evaluator, list[str]]] = []
        for step in reversed(exercise.steps):
            if step.symbol not in needed or reads_table(parse(step.formula)):
                continue
            for tree in map(parse, (step.formula, *step.routes)):
                needed.update(symbols_in(tree))
                way = (step, evaluator(tree), self._with_roundings(tree), symbols_in(tree))
                self.ways.insert(0, way)

    def spans(self, exact: Calculation) -> dict[str, Range]:
        """Return the least and the greatest that each step may come to, by any of its laws."""
        spans: dict[str, Range] = {}
        values = dict(exact)
        for step, compute, rounded, inputs in self.ways:
            value = exact[step.symbol]
            if not abs(value_of(compute, values) - value) <= APPROXIMATION * abs(value):
                continue
            noted = value_of(rounded, values)
            moves = [[noted - value]]
            for name in inputs:
                moves.append([])
                for held in self._held(name, step, spans.get(name), exact[name]):
                    values[name] = held
                    # Another input may also tip a ratio into rounding the other way.
                    moves[-1] += [
                        value_of(compute, values) - value,
                        value_of(rounded, values) - noted,
                    ]
                values[name] = exact[name]
            # With 0 first, min and max pass over a move that has no value.
            down, up = (sum(pick([0.0, *move]) for move in moves) for pick in (min, max))
            low, high = spans.get(step.symbol, (value, value))
            spans[step.symbol] = (min(low, value + down), max(high, value + up))
        return spans

    def _held(self, name: str, step: Step, span: Range | None, value: float) -> set[float]:
        """Return the furthest values that a student may put into a step for one input."""
        factors = [self.calculator.factors[name]] if span else []
        if name in step.conversions:
            factors.append(unit_named(step.conversions[name]).factor)
        ends = set(span or (value,))
        ends |= {round_figures(end / f, WORKING_FIGURES) * f for end in ends for f in factors}
        return {min(ends), max(ends)} - {value}

    def _with_roundings(self, node: Node) -> Evaluator:
        """Return the formula with π, cosines, roots and ratios noted down to three figures."""
        if not isinstance(node, Call) or not is_algebra(node):
            return evaluator(node)
        operation = OPERATORS.get(node.operator) or FUNCTIONS[node.operator].compute
        operands = [
            (self._with_roundings(part), node.operator in _INVERSES or self._is_noted(part))
            for part in node.operands
        ]
        return lambda values: operation(
            *[_three_figures(part(values)) if noted else part(values) for part, noted in operands]
        )

    def _is_noted(self, node: Node) -> bool:
        if not isinstance(node, Call):
            return node == PI
        is_pure = all(self.calculator.units.get(name) == "1" for name in names_in(node))
        return node.operator in _READ_OFF_A_CALCULATOR or (is_pure and node.operator in "*/^")


def _three_figures(value: float) -> float:
    return value if is_whole(value) else round_figures(value, WORKING_FIGURES)
