"""Judges one number by a short sequence of checks. The first that holds gives the verdict."""

import math
import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pignon_grader.marking.work import Candidate, Work
from pignon_grader.quantities.rounding import is_rounding, is_unsafe, is_whole, safe_roundings
from pignon_grader.quantities.tolerance import LONG_KEY_MARGIN, Tolerance, is_among, within
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.notation import pattern
from pignon_grader.reading.quantities import Quantity
from pignon_grader.record import Mistake, Question, Variant, accepted_margin
from pignon_grader.record.questions import has_default_tolerance
from pignon_grader.resources import Lang, messages

THREE_FIGURES = 0.005  # the most that rounding to three figures changes a value by
MAX_POWER_OF_TEN = 12


class OtherUnit(NamedTuple):
    factor: float  # from it to the asked unit
    mistake: Mistake


@cache
def common_mistake(
    name: str, lang: Lang, *, earns: bool = True, text: str = "", share: float = 0.0
) -> Mistake:
    """One that any question invites. If it `earns`, the exam's share for unit mistakes applies."""
    feedback = text or messages("feedback", lang)[name]
    return Mistake(id=name, formula="", feedback=feedback, share=share, of_units=earns)


@cache
def other_units(asked: str, lang: Lang) -> list[OtherUnit]:
    path = Path(__file__).with_name("usual_units.toml")
    rows = tomllib.loads(path.read_text(encoding="utf-8"))["rows"]
    unit, found = unit_named(asked), []
    for name in dict.fromkeys(name for row in rows if asked in row for name in row):
        if name != asked:
            other = unit_named(name)
            is_speed = {unit.kind, other.kind} == {"angular_speed", "rotation_speed"}
            key = "rpm-for-rad-s" if is_speed else "missed-conversion"
            wording = key if other.fr and unit.fr else "percentage"
            text = messages("feedback", lang)[wording]
            text = text.format(found=other.printed(lang), asked=unit.printed(lang))
            turns = other.powers[4] - unit.powers[4]
            factor = other.factor * math.pow(math.tau, turns) / unit.factor
            found.append(OtherUnit(factor, common_mistake(key, lang, text=text)))
    return found


class Judge:
    """Judges numbers, in the question's unit, against one step of one student's work.

    A check gives the candidate that explains the number: correct if it has neither sources nor
    a mistake, carried if it has sources alone.
    """

    def __init__(
        self, question: Question, symbol: str, variant: Variant, work: Work, lang: Lang
    ) -> None:
        self.question = question
        self.symbol = symbol
        self.variant = variant
        self.work = work
        self.lang = lang
        self.factor = work.scheme.factors[symbol]
        self.key = Candidate(work.keys[symbol])

    def accept(self, number: float) -> Candidate | None:
        return self.is_key(number) or self.follows_from_own_answers(number)

    def explain(self, quantity: Quantity) -> Candidate | None:
        """The mistake behind a quantity that was not accepted."""
        if quantity.value is None:
            return self.has_wrong_dimension(quantity.number)
        if not quantity.value:
            return next((slip for slip in self.work.slips(self.symbol) if not slip.value), None)
        is_current = self.question.marking > 1
        return (
            self.has_wrong_unit(quantity)
            or (self.is_badly_rounded(quantity.value) if is_current else None)
            or self.is_typical_mistake(quantity.value)
            or self.is_in_another_unit(quantity)
            or self.has_wrong_sign(quantity.value)
            or (self.is_off_by_two_pi(quantity.value) if is_current else None)
            or self.is_off_by_power_of_ten(quantity.value)
            or self.is_over_rounded(quantity.value)
        )

    def habit(self, quantity: Quantity, slip: Candidate) -> str:
        """The slip of habit behind a wrong number, whatever name its mistake goes by."""
        if slip.habit or not quantity.value:
            return slip.habit
        found = self.has_wrong_sign(quantity.value) or self.is_off_by_two_pi(quantity.value)
        return found.mistake.id if found and found.mistake else ""

    def is_key(self, number: float) -> Candidate | None:
        key = self.key.value / self.factor
        if ranges := self.variant.ranges.get(self.question.symbol):
            return self.key if is_among(number, ranges) else None
        if self.question.bound != "none" and self._fits(number, self.key):
            return self.key
        margin = accepted_margin(self.question, self.variant, key)
        return self.key if within(number, key, margin) else None

    def follows_from_own_answers(self, number: float) -> Candidate | None:
        found = self.fitting_results(number)
        return min(found, key=lambda result: bool(result.sources)) if found else None

    def fitting_results(self, number: float) -> list[Candidate]:
        results = (result for result in self.work.results(self.symbol) if result != self.key)
        return [result for result in results if self._fits(number, result)]

    def is_cut_short(self, text: str, number: float, right: Candidate) -> bool:
        """For a least size of 31,04, "31,0" is three figures, but "31" is a shaft that fails."""
        if right.sources or number >= 100 or not is_whole(number):
            return False
        bound = self.question.bound
        is_short = all(is_unsafe(number, one.value / self.factor, bound) for one in self._rights())
        return is_short and not pattern("decimals").search(text)

    def has_wrong_dimension(self, number: float) -> Candidate:
        """It earns a share only if the number itself is right."""
        right = self.accept(number)
        mistake = common_mistake("wrong-dimension", self.lang, earns=bool(right))
        return (right or self.key).spoilt_by(mistake)

    def has_wrong_unit(self, quantity: Quantity) -> Candidate | None:
        right = quantity.number != quantity.value and self.accept(quantity.number)
        return right.spoilt_by(common_mistake("wrong-unit", self.lang)) if right else None

    def is_badly_rounded(self, number: float) -> Candidate | None:
        """A size rounded to its unsafe side, or fewer decimals than the question asks for."""
        bound, tolerance = self.question.bound, self.question.tolerance
        for right in self._rights():
            value = right.value / self.factor
            if bound != "none" and is_unsafe(number, value, bound):
                if number in safe_roundings(value, "max" if bound == "min" else "min"):
                    return right.spoilt_by(
                        common_mistake(f"unsafe-{bound}", self.lang, earns=False)
                    )
            elif tolerance.kind == "decimals" and abs(number - value) <= abs(value) / 8:
                fewer = range(int(tolerance.amount))
                if any(_has_decimals(number, value, count) for count in fewer):
                    text = messages("feedback", self.lang)["too-few-decimals"]
                    mistake = common_mistake("over-rounded", self.lang, earns=False, text=text)
                    return right.spoilt_by(mistake)
        return None

    def is_typical_mistake(self, number: float) -> Candidate | None:
        """Those of the laws come before those of units, then the closest."""

        def rank(slip: Candidate) -> tuple[bool, int]:
            distance = abs(slip.value / self.factor / number - 1)
            return bool(slip.mistake and slip.mistake.of_units), math.floor(distance * 1e6)

        found = [slip for slip in self.work.slips(self.symbol) if self._fits(number, slip)]
        return min(found, key=rank) if found else None

    def is_in_another_unit(self, quantity: Quantity) -> Candidate | None:
        for factor, mistake in other_units(self.question.unit, self.lang):
            if right := self._near_right(quantity.number * factor):
                return right.spoilt_by(mistake)
        return None

    def has_wrong_sign(self, number: float) -> Candidate | None:
        right = self._near_right(-number)
        return right and right.spoilt_by(common_mistake("sign", self.lang))

    def is_off_by_two_pi(self, number: float) -> Candidate | None:
        if not self.work.scheme.has_turns:
            return None
        right = self._near_right(number / math.tau) or self._near_right(number * math.tau)
        return right and right.spoilt_by(common_mistake("two-pi", self.lang))

    def is_off_by_power_of_ten(self, number: float) -> Candidate | None:
        for right in self._rights():
            ratio = number * self.factor / right.value if right.value else 0.0
            power = math.floor(math.log10(ratio) + 0.5) if 0 < ratio < math.inf else 0
            if 0 < abs(power) <= MAX_POWER_OF_TEN and self._is_near(number / 10**power, right):
                return right.spoilt_by(common_mistake("power-of-ten", self.lang))
        return None

    def is_over_rounded(self, number: float) -> Candidate | None:
        if self.question.tolerance.kind == "exact" or float(f"{number:.2g}") != number:
            return None
        figures = Tolerance("figures", 1 if float(f"{number:.1g}") == number else 2)
        for right in self._rights():
            value = right.value / self.factor
            if within(number, value, min(figures.margin(value), abs(value) / 8)):
                mistake = common_mistake("over-rounded", self.lang, earns=False)
                return right.spoilt_by(mistake)
        return None

    def _rights(self) -> tuple[Candidate, ...]:
        """The key, and what the student's own answers lead to."""
        own = self.work.results(self.symbol)[0]
        return (self.key,) if own == self.key else (self.key, own)

    def _near_right(self, number: float) -> Candidate | None:
        for right in self._rights():
            if self._is_near(number, right):
                return right
        return None

    def _is_near(self, number: float, right: Candidate) -> bool:
        """Never wider than a tenth: under an absolute tolerance, all small numbers are alike."""
        value = right.value / self.factor
        gap, margin = (
            abs(number - value),
            max(self._margin(value, True), THREE_FIGURES * abs(value)),
        )
        return gap <= abs(value) / 10 and within(number, value, margin)

    def _fits(self, number: float, candidate: Candidate) -> bool:
        value = candidate.value / self.factor
        if not number:  # under an absolute tolerance, a zero would fit any small value
            return not value
        is_astray = bool(candidate.sources or candidate.mistake)
        if is_astray and self.question.tolerance.kind == "exact":
            return self._is_rounding_of(number, value)
        if self.question.bound != "none" and not candidate.mistake:
            return self._fits_size(number, value, is_astray)
        if self.question.tolerance.kind == "rounding" and is_rounding(number, value):
            return True
        return within(number, value, self._margin(value, is_astray))

    def _fits_size(self, number: float, value: float, is_astray: bool) -> bool:
        bound, margin = self.question.bound, self._margin(value, is_astray)
        if is_rounding(number, value) or number in safe_roundings(value, bound):
            return True
        if is_unsafe(number, value, bound):
            if is_whole(number) and number < 100:
                return False
            if has_default_tolerance(self.question) and not is_astray:
                margin = LONG_KEY_MARGIN * abs(value)
        return within(number, value, margin)

    def _margin(self, value: float, is_astray: bool) -> float:
        """A tolerance that was widened for the key is widened in proportion for other values."""
        margin = self.question.tolerance.margin(value)
        if self.variant.margins and self.key.value:
            widened = self.variant.margins.get(self.question.symbol, 0.0)
            margin = max(margin, widened * abs(value * self.factor / self.key.value))
        return max(margin, self._slack() * abs(value)) if is_astray else margin

    def _slack(self) -> float:
        """The least margin, as a share, around a value that is not the key."""
        question = self.question
        if question.marking > 1 and question.tolerance.kind in ("decimals", "figures"):
            return 0.0  # 0.5 % of 80,030 would let any limit of size pass
        if question.tolerance.kind != "rounding" or not self.key.value:
            return THREE_FIGURES
        low, high = self.variant.ranges.get(question.symbol, [(0.0, 0.0)])[0]
        return max(LONG_KEY_MARGIN, (high - low) / 2 * self.factor / abs(self.key.value))

    def _is_rounding_of(self, number: float, value: float) -> bool:
        """A wrong value may give 20.4 teeth, which the student leaves or rounds either way."""
        if is_whole(value) or self.work.scheme.methods[self.symbol].is_from_table:
            return within(number, value, 0.0)
        is_count = is_whole(self.key.value / self.factor) and is_whole(number)
        return abs(number - value) < (1.0 if is_count else THREE_FIGURES * abs(value))


def _has_decimals(number: float, value: float, count: int) -> bool:
    """Whether `number` is `value` rounded to so many decimals."""
    return is_whole(number * 10**count) and within(number, value, 0.5 / 10**count)
