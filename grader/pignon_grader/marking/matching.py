"""Tells whether a student's number stands for a value: the key, or one of their own."""

import math
from functools import cache

from msgspec import Struct

from pignon_grader.marking.work import Candidate, Work
from pignon_grader.quantities.rounding import (
    WHOLE_SIZES_BELOW,
    is_rounding,
    is_unsafe,
    is_whole,
    safe_roundings,
)
from pignon_grader.quantities.tolerance import (
    LONG_KEY_MARGIN,
    MARGIN_AT_ZERO,
    Tolerance,
    is_among,
    within,
)
from pignon_grader.record import Question, Variant, accepted_margin, has_default_tolerance

THREE_FIGURES = 0.005  # the most that rounding to three figures changes a value by


class Reach(Struct, frozen=True):
    """How far from a number, at most, a value can be and still fit it: fixed + share × number."""

    fixed: float
    share: float


@cache
def reach_of(tolerance: Tolerance, bound: str) -> Reach:
    fixed = tolerance.margin(0) + MARGIN_AT_ZERO
    if tolerance.kind == "exact" or bound != "none":
        fixed += 1  # a count or a size may be rounded to the next whole number
    share = tolerance.amount / (1 - tolerance.amount) if tolerance.kind == "relative" else 0.0
    return Reach(math.inf if tolerance.kind == "figures" else fixed, share + 4 * THREE_FIGURES)


class Matcher:
    """Matches numbers, in the question's unit, with one step of one student's work."""

    __slots__ = ("factor", "key", "question", "reach", "symbol", "variant", "work")

    def __init__(self, question: Question, symbol: str, variant: Variant, work: Work) -> None:
        self.question = question
        self.symbol = symbol
        self.variant = variant
        self.work = work
        self.factor = work.scheme.factors[symbol]
        self.key = Candidate(work.keys[symbol])
        is_widened = question.symbol in variant.margins
        self.reach = (
            Reach(math.inf, 0) if is_widened else reach_of(question.tolerance, question.bound)
        )

    def accept(self, number: float) -> Candidate | None:
        """Return the value that the number stands for: carried if it has sources, else correct."""
        if self.as_key(number):
            return self.key
        found = self.fitting_results(number)
        return min(found, key=lambda result: bool(result.sources)) if found else None

    def as_key(self, number: float) -> Candidate | None:
        if ranges := self.variant.ranges.get(self.question.symbol):
            return self.key if is_among(number, ranges) else None
        key = self.key.value / self.factor
        if abs(number - key) > self.reach.fixed + self.reach.share * abs(number):
            return None
        if self.question.bound != "none":
            return self.key if self._fits_size(number, key, False) else None
        margin = accepted_margin(self.question, self.variant, key)
        return self.key if within(number, key, margin) else None

    def fitting_results(self, number: float) -> list[Candidate]:
        found = self.fitting(number, self.work.results(self.symbol))
        return [result for result in found if result != self.key] if found else found

    def fitting(self, number: float, candidates: list[Candidate]) -> list[Candidate]:
        """Return the candidates that the number fits. Nearly all are out of reach at a glance."""
        value, found = number * self.factor, []
        reach = (self.reach.fixed + self.reach.share * abs(number)) * self.factor
        for one in candidates:
            if -reach <= one.value - value <= reach and self._fits(number, one):
                found.append(one)
        return found

    def _fits(self, number: float, candidate: Candidate) -> bool:
        question, value = self.question, candidate.value / self.factor
        if not number:  # under an absolute tolerance, a zero would fit any small value
            return not value
        is_off_key = bool(candidate.sources or candidate.mistake)
        if is_off_key and question.tolerance.kind == "exact":
            return self._fits_exact(number, value)
        if question.bound != "none" and not candidate.mistake:
            return self._fits_size(number, value, is_off_key)
        if question.tolerance.kind == "rounding" and is_rounding(number, value):
            return True
        return within(number, value, self.margin(value, is_off_key))

    def _fits_exact(self, number: float, value: float) -> bool:
        """Whether it fits a wrong count, such as 20.4 teeth, left so or rounded either way."""
        if is_whole(value) or self.work.scheme.methods[self.symbol].is_from_table:
            return within(number, value, 0.0)
        is_count = is_whole(self.key.value / self.factor) and is_whole(number)
        return abs(number - value) < (1.0 if is_count else THREE_FIGURES * abs(value))

    def _fits_size(self, number: float, value: float, is_off_key: bool) -> bool:
        """Whether it fits a size, which may go to the unsafe side only as far as three figures."""
        bound, margin = self.question.bound, self.margin(value, is_off_key)
        if is_rounding(number, value) or number in safe_roundings(value, bound):
            return True
        if is_unsafe(number, value, bound):
            if is_whole(number) and number < WHOLE_SIZES_BELOW:
                return False
            if has_default_tolerance(self.question) and not is_off_key:
                margin = min(margin, LONG_KEY_MARGIN * abs(value))
        return within(number, value, margin)

    def margin(self, value: float, is_off_key: bool) -> float:
        """Return the margin around any value. One widened for the key is widened in proportion."""
        margin = self.question.tolerance.margin(value)
        if self.variant.margins and self.key.value:
            widened = self.variant.margins.get(self.question.symbol, 0.0)
            margin = max(margin, widened * abs(value * self.factor / self.key.value))
        return max(margin, self._slack() * abs(value)) if is_off_key else margin

    def _slack(self) -> float:
        """Return the least margin, as a share, around a carried or a mistaken value."""
        question = self.question
        if question.marking > 1 and question.tolerance.kind in ("decimals", "figures"):
            return 0.0  # 0.5 % of 80,030 would let any limit of size pass
        if question.tolerance.kind != "rounding" or not self.key.value:
            return THREE_FIGURES
        low, high = self.variant.ranges.get(question.symbol, [(0.0, 0.0)])[0]
        return max(LONG_KEY_MARGIN, (high - low) / 2 * self.factor / abs(self.key.value))
