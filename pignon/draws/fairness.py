"""Finds what makes a draw unfair: points lost to rounding, and mistakes that pass for right."""

from collections.abc import Iterator
from typing import NamedTuple

from pignon.draws.ranges import RangeWriter, unsafe_whole
from pignon.model.solving.curve_readings import reading_margins
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.quantities.rounding import WORKING_FIGURES, is_whole
from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE, is_among, within
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Mistake, Range, Step, Variant, has_default_tolerance
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.record.kinds import kind_of

WIDENING = 1.05
NEARLY_WHOLE = 0.4
CELSIUS_MARGIN = 0.7  # what three figures in kelvins, and 273 for 273,15, may cost


class Flaws(NamedTuple):
    thresholds: list[str]  # questions whose size or choice rounding changes
    margins: dict[str, float]  # questions that rounding takes out of tolerance, and what would do
    hidden: list[tuple[str, Mistake]]  # by question: mistakes that land inside the tolerance
    borderline: list[str]  # sizes such as 31,04, whose three figures look like a rounding down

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
        self.own_steps = {symbol: self._own_steps(symbol) for symbol in self.numbers}
        self.range_writer = RangeWriter(exercise, self.calculator)

    def _own_steps(self, symbol: str) -> list[Step]:
        """Return the question's step, and the unasked ones that lead to it."""
        own = self.calculator.graph.steps_behind([symbol], known=self.numbers.keys() - {symbol})
        return [self.steps[step] for step in own]

    def judge(self, variant: Variant) -> Flaws:
        """Return the flaws of a draw's givens, keys and options. Sets its margins and ranges."""
        values = variant.values
        items = {s: self.exercise.items[choice.item] for s, choice in variant.choices.items()}
        conditions = [(s, c) for s, item in items.items() for c in item.conditions or [item.right]]
        exact = self.calculator.start(values)
        exact.update({symbol: exact[symbol] for symbol in self.steps})
        flaws = Flaws([], {}, [], [])
        for converted, asked in ((False, True), (True, True), (True, False)):
            try:
                work = self._rounded(values, converted, asked)
                self._judge_rounding(work, values, flaws)
                flaws.thresholds.extend(
                    symbol
                    for symbol, right in conditions
                    if evaluate(right, work) != evaluate(right, exact)
                )
            except Undefined:
                flaws.thresholds.append(self.exercise.questions[-1].symbol)
        variant.margins = margins = self._allowances(values, flaws.margins)
        variant.ranges = ranges = self.range_writer.ranges(values, exact, margins)
        for symbol, question in self.numbers.items():
            key = values[symbol]
            margin = max(question.tolerance.margin(key), margins.get(symbol, 0.0))
            accepted = ranges.get(symbol) or [(key - margin, key + margin)]
            flaws.hidden.extend(self._hidden(symbol, key, accepted, exact))
            whole = question.bound != "none" and unsafe_whole(key, question.bound)
            if whole and is_among(whole, accepted):
                flaws.borderline.append(symbol)
        return flaws._replace(thresholds=list(dict.fromkeys(flaws.thresholds)))

    def _allowances(self, values: dict[str, float], needed: dict[str, float]) -> dict[str, float]:
        """Return the margins for rounding, for a curve's reading and for a temperature."""
        margins, read_off = dict(needed), reading_margins(self.exercise, values)
        for symbol, question in self.numbers.items():
            least, tolerance = read_off.get(symbol, 0.0), question.tolerance
            if question.unit == "°C" and question.marking > 1 and has_default_tolerance(question):
                least = max(least, CELSIUS_MARGIN)
            if tolerance.kind != "exact" and least > tolerance.margin(values[symbol]):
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
            tolerance = DEFAULT_TOLERANCE if is_tight else question.tolerance
            if within(answer, key, tolerance.margin(key)):
                continue
            if question.tolerance.kind == "exact":
                flaws.thresholds.append(symbol)
            else:
                needed = round_figures(abs(answer - key) * WIDENING, WORKING_FIGURES)
                flaws.margins[symbol] = max(needed, flaws.margins.get(symbol, 0.0))

    def _hidden(
        self, symbol: str, key: float, accepted: list[Range], exact: Calculation
    ) -> Iterator[tuple[str, Mistake]]:
        steps = self.own_steps[symbol]
        for position, step in enumerate(steps):
            for mistake in step.mistakes:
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
