"""Judges a draw: what each of its numbers must accept, and what would still make it unfair.

It is unfair if points are lost to rounding, or if mistakes pass for right. And a plain margin may
be unfair: a centre distance of 250,25 accepts 250,25 ± 0,125 and 250, its three figures, but not
250,5. A least diameter of 31,19 accepts 31,13 to 31,50 and 32, but not 31.

>>> question = Question(label="Q1", symbol="d", kind="number", points=1, unit="mm", bound="min")
>>> accepted = _around(question, 31.19, honest=(31.19, 31.19), widened=0, is_exact=False)
>>> [answer for answer in (31, 31.1, 31.2, 31.5, 31.6, 32) if is_among(answer, accepted)]
[31.2, 31.5, 32]
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from pignon.draws.honest_spans import INVERSES, READ_OFF_A_CALCULATOR, Honest, HonestSpans
from pignon.model.solving.curve_readings import (
    misreadings,
    read_off_curve,
    reading_in,
    reading_margins,
)
from pignon_grader import record
from pignon_grader.formulas.evaluation import Evaluator, Undefined, evaluate, evaluator, value_of
from pignon_grader.formulas.functions import FUNCTIONS, OPERATORS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PI, Call, Name, Node, calls_in, names_in, symbols_in, walk
from pignon_grader.marking.option_questions import PartJudge
from pignon_grader.marking.scheme import Scheme, is_algebra, reads_table
from pignon_grader.marking.sizes import Sequel, sequels_of
from pignon_grader.marking.work import APPROXIMATION
from pignon_grader.quantities import tolerance
from pignon_grader.quantities.numbers import round_figures, without_noise
from pignon_grader.quantities.tolerance import (
    DEFAULT_TOLERANCE,
    WORKING_FIGURES,
    is_among,
    is_whole,
    within,
)
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Mistake, Question, Range, Step, Variant
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.record.kinds import PartKind, kind_of, questions_of_kind

WIDENING = 1.05
WIDEST = 0.2  # of a key: the most that a margin grows for rounding
NEARLY_WHOLE = 0.4
STRETCH = (
    1.5  # of a tolerance: how far the worst of roundings may widen it before another draw is tried
)
CELSIUS_MARGIN = 0.7  # what three figures in kelvins, and 273 for 273,15, may cost


class Flaws(NamedTuple):
    thresholds: list[str]  # questions whose size or choice rounding changes
    margins: dict[str, float]  # questions that rounding takes out of tolerance, and what would do
    hidden: list[tuple[str, Mistake]]  # by question: mistakes that land inside the tolerance
    # Sizes such as 31,04, whose three figures look like a rounding down; picks that some way of
    # rounding tips; and readings that a curve's peak would pass for.
    borderline: list[str]

    @property
    def grave(self) -> tuple[int, int]:
        """How many flaws there are that no margin can mend."""
        return len(self.thresholds), sum(not mistake.of_units for _, mistake in self.hidden)

    @property
    def slight(self) -> tuple[int, int]:
        of_units = sum(mistake.of_units for _, mistake in self.hidden)
        return len(self.margins) + len(self.borderline), of_units

    @property
    def is_unfair(self) -> bool:
        return any(self.grave)


class Screen:
    def __init__(self, exercise: Exercise) -> None:
        self.exercise = exercise
        self.calculator = Calculator(exercise)
        self.numbers = {q.symbol: q for q in exercise.questions if kind_of(q).is_step}
        self.steps = {step.symbol: step for step in exercise.steps}
        # Each question's step, and the unasked ones that lead to it.
        behind, asked = self.calculator.graph.steps_behind, self.numbers.keys()
        self.own_steps = {symbol: behind([symbol], known=asked - {symbol}) for symbol in asked}
        self.range_writer = RangeWriter(exercise, self.calculator)
        # An exam of an earlier edition goes on drawing as it did, for its late students.
        is_current = any(question.marking > 2 for question in exercise.questions)
        self.honest = HonestSpans(exercise, self.calculator) if is_current else None
        self.plotted = read_off_curve(exercise)
        self.peaks = dict(self._peaks()) if is_current else {}

    def _peaks(self) -> Iterator[tuple[str, float]]:
        """Yield each question that is read on a plotted curve, with the curve's highest value."""
        for symbol in self.numbers:
            match reading_in(parse(self.steps[symbol].formula)):
                case Call("interpolate", (Name(column), _, _)) if column in self.plotted:
                    yield (
                        symbol,
                        max(self.calculator.columns[column]) / self.calculator.factors[symbol],
                    )

    def judge(self, variant: Variant) -> Flaws:
        """Return the flaws of a draw's givens, keys and options. Sets its margins and ranges."""
        values = variant.values
        exact = self.calculator.start(values)
        exact.update({symbol: exact[symbol] for symbol in self.steps})
        flaws = Flaws([], {}, [], [])
        items = ((symbol, choice.item) for symbol, choice in variant.choices.items())
        honest = self.honest.of(exact, items) if self.honest else None
        if honest is None or honest.tipped or honest.strained:
            self._try_three_figures(variant, exact, flaws)
        if honest and self.plotted and variant.choices:
            flaws.borderline.extend(self._tipped_by_a_misreading(variant, exact))
        needed = self._stretched(values, honest, flaws) if honest else flaws.margins
        variant.margins = margins = self._allowances(values, needed)
        spans = honest.spans if honest else self.range_writer.working.spans(exact)
        variant.ranges = ranges = self.range_writer.ranges(values, exact, margins, spans)
        for symbol, question in self.numbers.items():
            key = values[symbol]
            margin = max(question.tolerance.margin(key), margins.get(symbol, 0.0))
            accepted = ranges.get(symbol) or [(key - margin, key + margin)]
            flaws.hidden.extend(self._hidden(symbol, key, accepted, exact))
            whole = question.bound != "none" and unsafe_whole(key, question.bound)
            if whole and is_among(whole, accepted):
                flaws.borderline.append(symbol)
            if symbol in self.peaks and is_among(self.peaks[symbol], accepted):
                flaws.borderline.append(symbol)
        return flaws._replace(thresholds=list(dict.fromkeys(flaws.thresholds)))

    def _conditions(self, variant: Variant) -> list[tuple[str, str]]:
        """Return the formulas that decide the right options, each after its question's symbol."""
        items = {s: self.exercise.items[choice.item] for s, choice in variant.choices.items()}
        return [(s, c) for s, item in items.items() for c in item.conditions or [item.right]]

    def _tipped_by_a_misreading(self, variant: Variant, exact: Calculation) -> set[str]:
        tipped, conditions = set(), self._conditions(variant)
        for work in misreadings(self.exercise, variant.values):
            with suppress(Undefined):
                tipped |= {s for s, c in conditions if evaluate(c, work) != evaluate(c, exact)}
        return tipped

    def _try_three_figures(self, variant: Variant, exact: Calculation, flaws: Flaws) -> None:
        """Note what befalls a student who rounds every step, in each of three usual ways."""
        conditions = self._conditions(variant)
        for converted, asked in ((False, True), (True, True), (True, False)):
            try:
                work = self._rounded(variant.values, converted, asked)
                self._judge_rounding(work, variant.values, flaws)
                flaws.thresholds.extend(
                    symbol
                    for symbol, right in conditions
                    if evaluate(right, work) != evaluate(right, exact)
                )
            except Undefined:
                flaws.thresholds.append(self.exercise.questions[-1].symbol)

    def _stretched(self, keys: dict[str, float], honest: Honest, flaws: Flaws) -> dict[str, float]:
        """Return the margins that cover every honest work, and note those that are too wide."""
        flaws.borderline.extend(honest.tipped)
        needed = dict(flaws.margins)
        for symbol, question in self.numbers.items():
            allowed, key = question.tolerance, keys[symbol]
            if symbol not in honest.spans or allowed.kind in ("decimals", "figures"):
                continue
            usual = (DEFAULT_TOLERANCE if allowed.kind == "rounding" else allowed).margin(key)
            gap = max(
                abs(end / self.calculator.factors[symbol] - key) for end in honest.spans[symbol]
            )
            if not within(gap, 0.0, usual):
                margin = round_figures(gap * WIDENING, WORKING_FIGURES)
                needed[symbol] = max(margin, needed.get(symbol, 0.0))
                if gap > STRETCH * usual:
                    flaws.margins[symbol] = needed[symbol]
        return needed

    def _allowances(self, values: dict[str, float], needed: dict[str, float]) -> dict[str, float]:
        """Return the margins for rounding, for a curve's reading and for a temperature."""
        # Past the widest, zero or the wrong sign would pass. Such work is carried instead.
        margins = {s: min(m, WIDEST * abs(values[s]) or m) for s, m in needed.items()}
        read_off = reading_margins(self.exercise, values) if self.plotted else {}
        for symbol, question in self.numbers.items():
            least, allowed = read_off.get(symbol, 0.0), question.tolerance
            is_celsius = question.unit == "°C" and question.marking > 1
            if is_celsius and record.has_default_tolerance(question):
                least = max(least, CELSIUS_MARGIN)
            if allowed.kind != "exact" and least > allowed.margin(values[symbol]):
                margins[symbol] = max(least, margins.get(symbol, 0.0))
        return margins

    def _rounded(self, values: dict[str, float], converted: bool, asked: bool) -> Calculation:
        """Return a work in three figures, with or without conversions and answers rounded."""
        work = self.calculator.start(values)
        for symbol, step in self.steps.items():
            inputs = work
            if converted and step.conversions:
                inputs = Calculation(work, {})
                for name, unit in step.conversions.items():
                    if name != symbol:
                        factor = unit_named(unit).factor
                        inputs[name] = self._written(name, work[name], factor)
            work[symbol] = evaluate(step.formula, inputs)
            if self._is_whole_again(symbol, work[symbol], values[symbol]):
                work[symbol] = values[symbol] * self.calculator.factors[symbol]
            elif asked or symbol not in self.numbers:
                work[symbol] = self._written(symbol, work[symbol], self.calculator.factors[symbol])
        return work

    def _is_whole_again(self, symbol: str, value: float, key: float) -> bool:
        """Tell whether the whole count is written anyway, as 60 teeth for 20/0,333 = 60,06."""
        question = self.numbers.get(symbol)
        is_count = question and question.tolerance.kind == "exact" and question.unit == "1"
        return bool(is_count) and is_whole(key) and abs(value - key) <= NEARLY_WHOLE

    def _written(self, symbol: str, value: float, factor: float) -> float:
        """Return the value to three figures, unless the sheet asks for a precision of its own."""
        question = self.numbers.get(symbol)
        if question and question.tolerance.kind in ("decimals", "figures"):
            return value
        if not question and symbol in self.exercise.quiet:
            return value
        return round_figures(value / factor, WORKING_FIGURES) * factor

    def _judge_rounding(self, work: Calculation, keys: dict[str, float], flaws: Flaws) -> None:
        for symbol, question in self.numbers.items():
            factor, key = self.calculator.factors[symbol], keys[symbol]
            answer = self._written(symbol, work[symbol], factor) / factor
            # The copy's ranges cover the rounding of a tight question, up to the usual tolerance.
            is_tight = question.tolerance.kind == "rounding"
            allowed = DEFAULT_TOLERANCE if is_tight else question.tolerance
            if within(answer, key, allowed.margin(key)):
                continue
            if question.tolerance.kind == "exact":
                flaws.thresholds.append(symbol)
            else:
                needed = round_figures(abs(answer - key) * WIDENING, WORKING_FIGURES)
                flaws.margins[symbol] = max(needed, flaws.margins.get(symbol, 0.0))

    def _hidden(
        self, symbol: str, key: float, accepted: list[Range], exact: Calculation
    ) -> Iterator[tuple[str, Mistake]]:
        steps = [self.steps[step] for step in self.own_steps[symbol]]
        for position, step in enumerate(steps):
            for mistake in step.mistakes:
                if mistake.is_slight:
                    continue
                work = Calculation(exact, {})
                try:
                    work[step.symbol] = evaluate(mistake.formula, exact)
                    for later in steps[position + 1 :]:
                        work[later.symbol] = evaluate(later.formula, work)
                except Undefined:
                    continue
                factor = self.calculator.factors[symbol]
                found, written = work[symbol] / factor, self._written(symbol, work[symbol], factor)
                passes = is_among(found, accepted) or is_among(written / factor, accepted)
                if passes and not within(found, key, 0.0):
                    yield symbol, mistake


# What one copy accepts for a number

OTHER_WORKING = 0.0035  # of the key, beyond the range of the working that is foreseen


class RangeWriter:
    def __init__(self, exercise: Exercise, calculator: Calculator) -> None:
        self.exercise = exercise
        self.calculator = calculator
        numbers = [q for q in exercise.questions if kind_of(q).answered_by == "number"]
        self.numbers = [question for question in numbers if question.marking > 1]
        self.tight = [
            q.symbol for q in self.numbers if q.tolerance.kind == "rounding" or q.bound != "none"
        ]
        self.behind = {q.symbol: calculator.steps_behind(q.symbol) for q in self.numbers}
        self.sequels = sequels_of(exercise)
        # One such value in a thousand is short by chance.
        trees = calculator.graph.formulas
        long = {s for s, tree in trees.items() if PI in walk(tree) or calls_in(tree, *INVERSES)}
        self.irrational = {
            q.symbol for q in self.numbers if q.marking > 2 and long & {*self.behind[q.symbol]}
        }

    @cached_property
    def working(self) -> "HonestWorking":
        return HonestWorking(self.exercise, self.calculator, self.tight)

    @cached_property
    def parts(self) -> list[PartJudge]:
        parts = questions_of_kind(self.exercise, PartKind)
        return [PartJudge(question, Scheme(self.exercise), "en") for question in parts]

    def ranges(
        self,
        values: dict[str, float],
        exact: Calculation,
        widened: dict[str, float],
        honest: dict[str, Range],
    ) -> dict[str, list[Range]]:
        """Return the ranges that questions need. `widened` holds the margins for rounding."""
        found = {}
        approximated = list(self._approximated(values, exact))
        for question in self.numbers:
            symbol = question.symbol
            key, factor = values[symbol], self.calculator.factors[symbol]
            others = {without_noise(work[symbol] / factor) for work in approximated}
            others = {other for other in others if abs(other - key) > APPROXIMATION * abs(key)}
            if others or symbol in self.tight:
                low, high = honest.get(symbol, (key * factor, key * factor))
                span = (low / factor, high / factor)
                is_exact = all(tolerance.is_short(values[step]) for step in self.behind[symbol])
                is_exact = is_exact and symbol not in self.irrational
                ranges = _around(question, key, span, widened.get(symbol, 0.0), is_exact)
                for other in sorted(others):
                    ranges += _around(question, other, (other, other), 0.0, False)
                found[symbol] = _merged(ranges)
                if sequel := self.sequels.get(symbol):
                    found[symbol] = _same_sizes(found[symbol], sequel, exact, factor, others)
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


def _same_sizes(
    ranges: list[Range], sequel: Sequel, exact: Calculation, factor: float, others: set[float]
) -> list[Range]:
    """Leave out the lone roundings that lead to another size than the value that they round."""
    starts = [exact[sequel.symbol], *(other * factor for other in others)]

    def is_kept(point: float, start: float) -> bool:
        is_honest = tolerance.is_rounding(point, start / factor)
        return is_honest or sequel.keeps_sizes(exact, point * factor, start)

    return [
        (low, high) for low, high in ranges if low < high or any(is_kept(low, s) for s in starts)
    ]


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
        margin = max(margin, tolerance.LONG_KEY_MARGIN * abs(key))
    low, high = key - margin, key + margin
    if not is_tight and bound == "none":
        return [(low, high)]
    most = max(DEFAULT_TOLERANCE.margin(key), widened)
    least, greatest = max(honest[0], key - most), min(honest[1], key + most)
    nudge = tolerance.FLOAT_NOISE * abs(key)  # so that a half may go either way
    points = [round_figures(v, WORKING_FIGURES) for v in (least - nudge, key, greatest + nudge)]
    if is_tight and not is_exact:
        low, high = min(low, least), max(high, greatest)
        near = _next_to_three_figures(key, low, high)
        ends = [round_figures(end, WORKING_FIGURES) for end in (low, high)]
        points += [point for point in near if question.marking < 3 or point in ends]
    points = [point for point in points if within(point, key, most)]
    if is_tight and not is_exact and question.marking > 2:  # one interval, which a key can print
        low, high = min([low, *points]), max([high, *points])
    if is_tight and question.unit == "deg" and within(round(key, 1), key, most):
        points.append(round(key, 1))
    if bound != "none":
        points += tolerance.allowed_roundings(key, bound, question.marking)
        if record.has_default_tolerance(question) and not is_tight and not widened:
            slack = tolerance.LONG_KEY_MARGIN * abs(key)
            low = min(least, key - slack) if bound == "min" else low
            high = max(greatest, key + slack) if bound == "max" else high
        whole = unsafe_whole(key, bound)
        if question.marking > 2 and whole and is_among(whole, [(least, greatest)]):
            low, high = (least, high) if bound == "min" else (low, greatest)  # honest work gives it
        else:
            low, high = _short_of_unsafe_whole(key, (low, high), bound)
    return [(low, high), *((point, point) for point in points)]


def _next_to_three_figures(key: float, low: float, high: float) -> list[float]:
    """Return the neighbours in the third figure, where an unforeseen working may end."""
    unit = 2 * tolerance.Tolerance("figures", WORKING_FIGURES).margin(key)
    nearest = round_figures(key, WORKING_FIGURES)
    others = (without_noise(nearest + side * unit) for side in (-1, 1))
    beyond = OTHER_WORKING * abs(key)
    return [other for other in others if low - beyond <= other <= high + beyond]


def unsafe_whole(key: float, bound: str) -> float | None:
    """Return the whole number to which a size must not be rounded."""
    if not 1 <= key < tolerance.WHOLE_SIZES_BELOW:
        return None
    whole = tolerance.safe_roundings(key, "max" if bound == "min" else "min")[0]
    return whole if tolerance.is_unsafe(whole, key, bound) else None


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

    It serves exams of the second edition of the rules. `HonestSpans` foresees more.

    Each rounding that a student may or may not make moves a step up or down. The moves up are
    added together, and so are those down, which covers every combination of them.
    """

    def __init__(self, exercise: Exercise, calculator: Calculator, symbols: list[str]) -> None:
        self.calculator = calculator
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
            (self._with_roundings(part), node.operator in INVERSES or self._is_noted(part))
            for part in node.operands
        ]
        return lambda values: operation(
            *[_three_figures(part(values)) if noted else part(values) for part, noted in operands]
        )

    def _is_noted(self, node: Node) -> bool:
        if not isinstance(node, Call):
            return node == PI
        is_pure = all(self.calculator.units.get(name) == "1" for name in names_in(node))
        return node.operator in READ_OFF_A_CALCULATOR or (is_pure and node.operator in "*/^")


def _three_figures(value: float) -> float:
    return value if is_whole(value) else round_figures(value, WORKING_FIGURES)
