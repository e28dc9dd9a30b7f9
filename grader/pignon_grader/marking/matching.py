"""Tells what a student's number stands for.

`Matcher` finds the key, or a value of their own. Failing that, `Diagnosis` runs a short sequence
of checks, and the first that holds names the mistake.

>>> from pignon_grader.marking.scheme import Scheme
>>> from pignon_grader.record import Exercise, Step
>>> question = Question(label="Q1", symbol="k", kind="number", points=1)  # to 1 %
>>> step = Step(symbol="k", unit="1", name="", laws=[], formula="5*50")
>>> blank = dict(id="", topic="", title="", text="", givens=[])
>>> work = Work(Scheme(Exercise(steps=[step], questions=[question], **blank)), {"k": 250})
>>> matcher = Matcher(question, "k", Variant(values={"k": 250}), work)
>>> matcher.accept(252).value, matcher.accept(253)
(250, None)
>>> Diagnosis(matcher, "en").explain(TypedNumber(-252, -252, False)).mistake.id
'sign'
"""

import math
from functools import cache

from msgspec import Struct

from pignon_grader.marking.judges import common_mistake, feedback, other_units
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.quantities import tolerance
from pignon_grader.quantities.tolerance import (
    WORKING_FIGURES,
    Tolerance,
    is_rounding,
    is_whole,
    within,
)
from pignon_grader.reading.notation import pattern
from pignon_grader.reading.quantities import TypedNumber
from pignon_grader.record import Question, Variant, accepted_margin, has_default_tolerance
from pignon_grader.resources import Lang

THREE_FIGURES = 0.005  # the most that rounding to three figures changes a value by
MAX_POWER_OF_TEN = 12
CROWDED = 0.05  # so near a right value, any small error could pass for a slip of units


class Reach(Struct, frozen=True):
    """How far from a number, at most, a value can be and still fit it: fixed + share × number."""

    fixed: float
    share: float


@cache
def reach_of(allowed: Tolerance, bound: str) -> Reach:
    fixed = allowed.margin(0) + tolerance.MARGIN_AT_ZERO
    if allowed.kind == "exact" or bound != "none":
        fixed += 1  # a count or a size may be rounded to the next whole number
    share = allowed.amount / (1 - allowed.amount) if allowed.kind == "relative" else 0.0
    if bound != "none":
        share += 0.1  # or at its second figure
    return Reach(math.inf if allowed.kind == "figures" else fixed, share + 4 * THREE_FIGURES)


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
            return self.key if tolerance.is_among(number, ranges) else None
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
        safe = tolerance.allowed_roundings(value, bound, self.question.marking)
        if is_rounding(number, value) or (number in safe and self.keeps_sizes(number, value)):
            return True
        if tolerance.is_unsafe(number, value, bound):
            if is_whole(number) and number < tolerance.WHOLE_SIZES_BELOW:
                return False
            if has_default_tolerance(self.question) and not is_off_key:
                margin = min(margin, self._unsafe_margin(number, value))
        return within(number, value, margin)

    def keeps_sizes(self, number: float, value: float) -> bool:
        """Whether the number leads to the same standard sizes as the value that it stands for."""
        sequel, factor = self.work.scheme.sequels.get(self.symbol), self.factor
        return not sequel or sequel.keeps_sizes(self.work.keys, number * factor, value * factor)

    def _unsafe_margin(self, number: float, value: float) -> float:
        """Return how far three figures may take a size to its unsafe side."""
        is_rounded = self.question.marking > 2 and tolerance.is_short(number, WORKING_FIGURES)
        foreseen = self.variant.ranges.get(self.symbol, [(value, value)])[:1]
        if not is_rounded or tolerance.is_among(value, foreseen):
            return tolerance.LONG_KEY_MARGIN * abs(value)
        # The student went on from a safe rounding: allow for a rounded ω, then for this rounding.
        return THREE_FIGURES * abs(value) + Tolerance("figures", WORKING_FIGURES).margin(value)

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
        return max(tolerance.LONG_KEY_MARGIN, (high - low) / 2 * self.factor / abs(self.key.value))


@cache
def least_factor(unit: str) -> float:
    """Return the ratio to a right value below which no other unit, 2π or power of ten is near."""
    factors = [math.tau, *(other.factor for other in other_units(unit, "en"))]
    return min(max(factor, 1 / factor) for factor in factors) / 1.2


class Diagnosis:
    """Explains one number. Each check returns a candidate with its mistake, or None."""

    __slots__ = ("lang", "matcher", "question", "rights")

    def __init__(self, matcher: Matcher, lang: Lang) -> None:
        self.matcher = matcher
        self.question = matcher.question
        self.lang = lang
        key, own = matcher.key, matcher.work.results(matcher.symbol)[0]
        # What would have been right: the key, and what the student's own answers lead to.
        self.rights = [(key, key.value / matcher.factor)]
        if own != key:
            self.rights.append((own, own.value / matcher.factor))

    def explain(self, quantity: TypedNumber) -> Candidate | None:
        matcher, number = self.matcher, quantity.value
        if number is None:
            return self.check_dimension(quantity.number)
        if not number:
            return next((one for one in matcher.work.slips(matcher.symbol) if not one.value), None)
        question = self.question
        return (
            (self.check_unit(quantity) if number != quantity.number else None)
            or (self.check_safe_side(number) if question.bound != "none" else None)
            or (self.check_decimals(number) if question.tolerance.kind == "decimals" else None)
            or self.check_typical_mistakes(number)
            or self.check_factors(quantity, number)
            or (self.check_too_safe(number) if question.bound != "none" else None)
            or self.check_rounding(number)
        )

    def check_factors(self, quantity: TypedNumber, number: float) -> Candidate | None:
        least = least_factor(self.question.unit)
        for _, value in self.rights:
            # Most wrong numbers are closer than any of these factors, and need no further look.
            if number != quantity.number or not value or not 1 / least < number / value < least:
                return (
                    self.check_other_units(quantity)
                    or self.check_sign(number)
                    or self.check_two_pi(number)
                    or self.check_power_of_ten(number)
                )
        return None

    def habit(self, quantity: TypedNumber, slip: Candidate) -> str:
        """Return the slip of habit behind a wrong number, whatever name its mistake goes by."""
        if slip.habit or not quantity.value:
            return slip.habit
        found = self.check_sign(quantity.value) or self.check_two_pi(quantity.value)
        return found.mistake.id if found and found.mistake else ""

    def is_cut_short(self, text: str, number: float) -> bool:
        """Whether a size is cut to an unsafe whole number: "31" for 31,04, though not "31,0"."""
        if number >= tolerance.WHOLE_SIZES_BELOW or not is_whole(number):
            return False
        unsafe = (tolerance.is_unsafe(number, key, self.question.bound) for _, key in self.rights)
        return all(unsafe) and not pattern("decimals").search(text)

    def check_dimension(self, number: float) -> Candidate:
        """Name a unit of another kind. It earns a share only if the number itself is right."""
        right = self.matcher.accept(number)
        mistake = common_mistake("wrong-dimension", self.lang, earns=bool(right))
        return (right or self.matcher.key).spoilt_by(mistake)

    def check_unit(self, quantity: TypedNumber) -> Candidate | None:
        right = self.matcher.accept(quantity.number)
        return right.spoilt_by(common_mistake("wrong-unit", self.lang)) if right else None

    def check_safe_side(self, number: float) -> Candidate | None:
        bound = self.question.bound
        for right, value in self.rights:
            if number in tolerance.safe_roundings(value, "max" if bound == "min" else "min"):
                return right.spoilt_by(common_mistake(f"unsafe-{bound}", self.lang, earns=False))
        return None

    def check_too_safe(self, number: float) -> Candidate | None:
        """Find a rounding to the safe side that keeps one figure, or changes the next size."""
        bound = self.question.bound
        if self.question.marking < 3:
            return None
        for right, value in self.rights:
            if any(number in tolerance.allowed_roundings(value, bound, rules) for rules in (2, 3)):
                text = feedback("too-safe", self.lang)
                mistake = common_mistake("over-rounded", self.lang, earns=False, text=text)
                return right.spoilt_by(mistake)
        return None

    def check_decimals(self, number: float) -> Candidate | None:
        """Find a right value with too few decimals, such as 80 for 80,030."""
        if self.question.marking == 1:
            return None
        for right, value in self.rights:
            for scale in (10**count for count in range(int(self.question.tolerance.amount))):
                margin = min(0.5 / scale, abs(value) / 8)
                if is_whole(number * scale) and within(number, value, margin):
                    text = feedback("too-few-decimals", self.lang)
                    mistake = common_mistake("over-rounded", self.lang, earns=False, text=text)
                    return right.spoilt_by(mistake)
        return None

    def check_typical_mistakes(self, number: float) -> Candidate | None:
        """Find a listed mistake: one of a law before one of units, then the closest."""
        matcher = self.matcher
        found = matcher.fitting(number, matcher.work.slips(matcher.symbol))
        if found and self.question.marking > 1:
            found = [slip for slip in found if self._is_telling(slip, number)]
        if not found:
            return None

        def rank(slip: Candidate) -> tuple[bool, int]:
            distance = abs(slip.value / matcher.factor / number - 1)
            return bool(slip.mistake and slip.mistake.of_units), math.floor(distance * 1e6)

        best = min(found, key=rank)
        if self.question.marking == 1:
            return best
        # Slips in different steps may give the same number. The student may go on from any.
        alike = (one for one in found if within(one.value, best.value, 0))
        trail = best.trail + tuple(change for one in alike for change in one.trail)
        return Candidate(best.value, best.sources, best.mistake, trail)

    def _is_telling(self, slip: Candidate, number: float) -> bool:
        """Whether a slip that fits is a better account of the number than chance or a sign is."""
        value = slip.value / self.matcher.factor
        gap, is_of_units = abs(number - value), bool(slip.mistake and slip.mistake.of_units)
        is_sharp = gap <= tolerance.SHORT_KEY_MARGIN * abs(value) or is_rounding(number, value)
        for _, right in self.rights:
            if within(value, right, 0):  # two slips that cancel
                return False
            if not within(value, -right, 0) and abs(number + right) < gap:
                return False
            if is_of_units and not is_sharp and abs(value - right) < CROWDED * abs(right):
                return False
        return True

    def check_other_units(self, quantity: TypedNumber) -> Candidate | None:
        if self.question.is_share and quantity.number != quantity.value:
            return None  # a percentage is welcome
        for factor, mistake in other_units(self.question.unit, self.lang):
            if right := self._near_right(quantity.number * factor):
                return right.spoilt_by(mistake)
        return None

    def check_sign(self, number: float) -> Candidate | None:
        right = self._near_right(-number)
        return right and right.spoilt_by(common_mistake("sign", self.lang))

    def check_two_pi(self, number: float) -> Candidate | None:
        if self.question.marking == 1 or not self.matcher.work.scheme.has_turns:
            return None
        right = self._near_right(number / math.tau) or self._near_right(number * math.tau)
        return right and right.spoilt_by(common_mistake("two-pi", self.lang))

    def check_power_of_ten(self, number: float) -> Candidate | None:
        for right, value in self.rights:
            ratio = number / value if value else 0.0
            power = math.floor(math.log10(ratio) + 0.5) if 0 < ratio < math.inf else 0
            if 0 < abs(power) <= MAX_POWER_OF_TEN and self._is_near(number / 10**power, value):
                return right.spoilt_by(common_mistake("power-of-ten", self.lang))
        return None

    def check_rounding(self, number: float) -> Candidate | None:
        if self.question.tolerance.kind == "exact":
            return None
        for right, value in self.rights:
            if abs(number - value) <= abs(value) / 7 and float(f"{number:.2g}") == number:
                figures = Tolerance("figures", 1 if float(f"{number:.1g}") == number else 2)
                if within(number, value, min(figures.margin(value), abs(value) / 8)):
                    return right.spoilt_by(common_mistake("over-rounded", self.lang, earns=False))
        return None

    def _near_right(self, number: float) -> Candidate | None:
        for right, value in self.rights:
            if value * number >= 0 and self._is_near(number, value):
                return right
        return None

    def _is_near(self, number: float, value: float) -> bool:
        """Whether it is within the margin and a tenth, or all small numbers would be alike."""
        if abs(number - value) > abs(value) / 10:
            return False
        margin = max(self.matcher.margin(value, True), THREE_FIGURES * abs(value))
        return within(number, value, margin)
