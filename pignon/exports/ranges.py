"""The ranges of numbers that an LMS should know for a question: the key, then typical mistakes."""

import math
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from pignon_grader import record
from pignon_grader.formulas.evaluation import Undefined
from pignon_grader.marking.judges import common_mistake, other_units
from pignon_grader.marking.matching import THREE_FIGURES
from pignon_grader.quantities.numbers import ALL_FIGURES, round_figures, without_noise
from pignon_grader.record import Exercise, Mistake, Question, Rules, Variant
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.record.kinds import questions_answered_by
from pignon_grader.resources import Lang

MAX_MISTAKES = 12  # for one question
_FIGURES = 6  # an LMS shows the key as it was written
_NEGLIGIBLE = 1e-3  # of the margin: how far rounding may move a bound, always outwards
_TYPABLE = (1e-12, 1e13)


class AcceptedRange(NamedTuple):
    value: float
    margin: float
    share: float = 1.0
    feedback: str = ""


def _rounded_range(value: float, margin: float) -> AcceptedRange:
    """Return short numbers for a range that holds all of `value ± margin`.

    >>> _rounded_range(201.06192982974676, 2.0106192982974676)[:2]
    (201.062, 2.01069)
    """
    value, margin = without_noise(value), without_noise(margin)
    figures = _FIGURES
    slack = margin * _NEGLIGIBLE
    while figures < ALL_FIGURES and abs(round_figures(value, figures) - value) > slack:
        figures += 1
    centre = round_figures(value, figures)
    if not margin:
        return AcceptedRange(centre, 0.0)
    step = 10.0 ** (math.floor(math.log10(margin)) + 1 - _FIGURES)
    steps = math.ceil(round((margin + abs(centre - value)) / step, 4))
    return AcceptedRange(centre, without_noise(steps * step))


def right_ranges(question: Question, variant: Variant) -> list[AcceptedRange]:
    """Return the ranges that earn the points. The key's is first, since Moodle shows that one."""
    key = variant.values[question.symbol]
    ranges = [_rounded_range(key, record.accepted_margin(question, variant, key))]
    for low, high in record.accepted_ranges(question, variant):
        found = _rounded_range((low + high) / 2, (high - low) / 2)
        if abs(found.value - ranges[0].value) + found.margin > ranges[0].margin * (1 + _NEGLIGIBLE):
            ranges.append(found)
    return ranges


class MistakeRanges:
    def __init__(self, exercise: Exercise, rules: Rules, lang: Lang) -> None:
        self.calculator = Calculator(exercise)
        self.asked = [each.symbol for each in questions_answered_by(exercise, "number")]
        self.slips = {symbol: self._slips_in(exercise, symbol) for symbol in self.asked}
        self.rules = rules
        self.lang = lang

    def of(self, question: Question, variant: Variant) -> list[AcceptedRange]:
        """Return ranges of mistakes, clear of what is right; tightest first, as the first wins."""
        right = right_ranges(question, variant)
        kept: list[AcceptedRange] = []
        for value, mistake in self._values(question, variant):
            room = min(abs(value - each.value) - each.margin for each in right)
            is_known = any(abs(value - other.value) <= other.margin for other in kept)
            is_typable = _TYPABLE[0] < abs(value) < _TYPABLE[1]
            if is_known or not is_typable or room <= _NEGLIGIBLE * abs(value):
                continue
            margin = question.tolerance.margin(value)
            if question.tolerance.kind != "decimals":  # which three figures would not meet
                margin = max(margin, THREE_FIGURES * abs(value))
            # Under an absolute tolerance, all small numbers would pass for this mistake.
            margin = min(margin, abs(value) / 10, 0.99 * room)
            share = self.rules.unit_mistake_share if mistake.of_units else mistake.share
            found = _rounded_range(value, margin)
            kept.append(found._replace(share=share, feedback=mistake.feedback))
        return sorted(kept[:MAX_MISTAKES], key=lambda each: each.margin)

    def _slips_in(self, exercise: Exercise, symbol: str) -> list[tuple[Mistake, dict[str, str]]]:
        """Return the mistakes of this step and of unasked ones behind it, with their formulas."""
        behind = set(self.calculator.steps_behind(symbol)).difference(self.asked) | {symbol}
        slips = []
        repeated: dict[str, tuple[Mistake, dict[str, str]]] = {}  # one mistake, in several steps
        for step in (step for step in reversed(exercise.steps) if step.symbol in behind):
            for mistake in step.mistakes:
                slips.append((mistake, {step.symbol: mistake.formula}))
                repeated.setdefault(mistake.id, (mistake, {}))[1][step.symbol] = mistake.formula
        slips += [slip for slip in repeated.values() if len(slip[1]) > 1]
        slips.sort(key=lambda slip: slip[0].of_units)
        return [(mistake, self.calculator.formulas | changed) for mistake, changed in slips]

    def _values(self, question: Question, variant: Variant) -> Iterator[tuple[float, Mistake]]:
        """Yield each mistake's value in the question's unit: of laws first, as in marking."""
        symbol, factors = question.symbol, self.calculator.factors
        known = dict(self.calculator.start(variant.values))
        known |= {each: variant.values[each] * factors[each] for each in self.asked}
        del known[symbol]
        for mistake, formulas in self.slips[symbol]:
            with suppress(Undefined):
                yield Calculation(known, formulas)[symbol] / factors[symbol], mistake
        key = variant.values[symbol]
        for to_asked_unit, mistake in other_units(question.unit, self.lang):
            yield key / to_asked_unit, mistake
        yield -key, common_mistake("sign", self.lang)


def number_text(value: float) -> str:
    """Write a number with a point, since an English importer reads 12,5 as 125.

    >>> number_text(2.1e-05), number_text(1200.0)
    ('0.000021', '1200')
    """
    return f"{Decimal(repr(value + 0.0)).normalize():f}"
