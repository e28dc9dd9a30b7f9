"""Reads the numbers of a copy, judges each, and notes what it hands on to later steps."""

import math
from collections.abc import Mapping
from contextlib import suppress

from pignon_grader.marking.judges import AnsweredCopy, Judge, common_mistake, feedback
from pignon_grader.marking.matching import Diagnosis, Matcher, least_factor, reach_of
from pignon_grader.marking.scheme import Scheme
from pignon_grader.marking.work import Answer, Candidate
from pignon_grader.quantities.tolerance import is_among
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.choices import read_reference
from pignon_grader.reading.errors import DoubtfulAnswer, UnreadableAnswer
from pignon_grader.reading.notation import clean, pattern
from pignon_grader.reading.quantities import TypedNumber, read_quantity
from pignon_grader.record import LEAST_PERCENTAGE, Question, Rules, Variant
from pignon_grader.record.kinds import NumberKind
from pignon_grader.resources import Lang

FILLER_KEYS = 3  # different keys for which one number must stand to be a filler
ROW_NAME_WORDS = 2  # "taille C"; in a sentence, a lone letter may be any word
_ASIDE = 0.15  # of a value: more than any rounding that `Diagnosis` names


def read_numbers(
    text: str, question: Question, lang: Lang, maybe_grouped: bool = False
) -> list[TypedNumber]:
    """Return each thing that the text may mean, likeliest first; none if it is unreadable."""
    unit = unit_named(question.unit)
    try:
        first = read_quantity(text, unit, lang)
    except UnreadableAnswer:
        return []
    if first is None:
        return []
    is_bare_share = question.is_share and not first.has_unit
    if is_bare_share and LEAST_PERCENTAGE <= first.number <= 100:
        return [TypedNumber(first.number, first.number / 100, False)]  # as if a % followed
    found = [first]
    if lang == "en" and "," in text:  # 1,712
        with suppress(UnreadableAnswer):
            if (second := read_quantity(text, unit, "fr")) and second != first:
                found.append(second)
    if maybe_grouped and pattern("one_group").match(text):
        whole = float(text.replace(",", "").replace(".", ""))
        if whole != first.number:
            found.append(TypedNumber(whole, whole, False))
    return found


class NumberJudge(Judge):
    def __init__(self, question: Question, scheme: Scheme, lang: Lang, rules: Rules) -> None:
        super().__init__(question, scheme, lang)
        self.rules = rules
        self.symbol = question.symbol
        self.factor = scheme.factors[question.symbol]
        self.reach = reach_of(question.tolerance, question.bound)
        self.highest = least_factor(question.unit)  # ratio to a right value, for a stray
        self.lowest = 1 / self.highest
        is_angle = unit_named(question.unit).kind == "angle" and question.marking > 1
        self.turn = math.tau / self.factor if is_angle else 0.0
        self.may_stray = not is_angle and (question.bound == "none" or question.marking < 3)
        self.row_names = NumberKind(question).row_names(scheme.exercise)

    def read(self, text: str, maybe_grouped: bool) -> list[TypedNumber]:
        """Do as `read_numbers`. A value picked in a table may be given by its row's name."""
        found = read_numbers(text, self.question, self.lang, maybe_grouped)
        if found or not self.row_names or len(text.split()) > ROW_NAME_WORDS:
            return found
        try:
            _, value = self.row_names[read_reference(clean(text), [n for n, _ in self.row_names])]
        except UnreadableAnswer:
            return []
        return [TypedNumber(value, value, True)]

    def is_blank(self, text: str, copy: AnsweredCopy) -> bool:
        return not copy.numbers[self.symbol] and super().is_blank(text, copy)

    def judge(self, text: str, copy: AnsweredCopy) -> Candidate | None:
        readings = copy.numbers[self.symbol]
        if not readings:
            raise UnreadableAnswer(text)
        if len(readings) == 1 and self.may_stray and self._is_stray(readings[0], copy):
            value = readings[0].number * self.factor
            copy.work.answers[self.symbol] = Answer([value], (self.question.label,), False, [])
            return None
        question, work, lang = self.question, copy.work, self.lang
        matcher = Matcher(question, self.symbol, copy.variant, work)
        is_filler = readings[0].number in copy.fillers
        check = matcher.as_key if is_filler else matcher.accept
        for quantity in readings:
            if quantity.value is not None and (right := check(quantity.value)):
                is_size = question.bound != "none" and not right.sources
                if is_size and Diagnosis(matcher, lang).is_cut_short(text, quantity.value):
                    break
                answer = _accepted(matcher, quantity, quantity.value, right, lang)
                work.answers[self.symbol] = answer
                if self.rules.require_units and not quantity.has_unit and question.unit != "1":
                    return right.spoilt_by(common_mistake("missing-unit", lang))
                return right
        diagnosis, slip = Diagnosis(matcher, lang), None
        for quantity in readings:
            if slip := diagnosis.explain(quantity):
                break
        if is_filler:  # it may still be told its mistake, where that earns nothing
            return slip if slip and not share_of(slip, self.rules) else None
        work.answers[question.symbol] = _refused(matcher, readings, slip)
        if slip:
            work.adopt(slip, question.label)
            if question.marking > 1:
                return work.charge_once(slip, diagnosis.habit(quantity, slip), question.label)
        elif self._is_a_turn_off(matcher, readings[0].value):
            raise DoubtfulAnswer(text, "whole-turn")
        return slip

    def _is_a_turn_off(self, matcher: Matcher, value: float | None) -> bool:
        """Whether it is -30° for 330°: right for a direction, but not for an angle travelled."""
        if not (value and self.turn) or abs(matcher.key.value) > math.tau:
            return False
        return any(matcher.accept(value + turn) for turn in (self.turn, -self.turn))

    def _is_stray(self, typed: TypedNumber, copy: AnsweredCopy) -> bool:
        """Whether a plain number is too far from everything for any check to accept or explain it.

        This only saves time: most wrong numbers are so, and `Diagnosis` would say the same.
        """
        symbol, work, number = self.symbol, copy.work, typed.number
        value, key = number * self.factor, work.keys[symbol]
        if not self._is_aside(value, key) or number != typed.value or number in copy.fillers:
            return False
        results, variant = work.results(symbol), copy.variant
        if results[0].value != key and not self._is_aside(value, results[0].value):
            return False
        reach = (self.reach.fixed + self.reach.share * abs(number)) * self.factor
        low, high = value - reach, value + reach
        if low <= key <= high or symbol in variant.margins:
            return False
        for candidate in results + work.slips(symbol):
            if low <= candidate.value <= high:
                return False
        return symbol not in variant.ranges or not is_among(number, variant.ranges[symbol])

    def _is_aside(self, value: float, right: float) -> bool:
        """Whether it is too far to be a rounding of the right value, and too near for a factor."""
        ratio = value / right if right else 0.0
        return self.lowest < ratio < self.highest and not 1.0 - _ASIDE <= ratio <= 1.0 + _ASIDE


def find_fillers(readings: Mapping[str, list[TypedNumber]], variant: Variant) -> set[float]:
    """Return the numbers typed only to fill the boxes, from which nothing may carry.

    That is the same number in every answered box, or a 1 in three boxes, since 1 × 1 would make
    the next 1 "follow". Boxes whose keys are equal count as one: equal answers are honest there.
    """
    numbers = {quantities[0].number for quantities in readings.values() if quantities}
    if len(numbers) > 1 and 1.0 not in numbers:
        return set()
    keys: dict[float, list[float]] = {}  # for each number, the keys of the boxes that hold it
    for symbol, quantities in readings.items():
        if quantities:
            keys.setdefault(quantities[0].number, []).append(variant.values[symbol])
    fillers = {1.0} if len(set(keys.get(1.0, ()))) >= FILLER_KEYS else set()
    if len(keys) == 1:
        ((number, found),) = keys.items()
        if len(set(found)) >= (2 if len(found) == len(readings) else FILLER_KEYS):
            fillers.add(number)
    return fillers


def share_of(found: Candidate, rules: Rules) -> float:
    """Return the share of the question's points that an answer earns."""
    share, mistake = rules.carried_share if found.sources else 1.0, found.mistake
    if mistake and not found.is_repeat:
        share *= rules.unit_mistake_share if mistake.of_units else mistake.share
    return share


def _accepted(
    matcher: Matcher, quantity: TypedNumber, value: float, right: Candidate, lang: Lang
) -> Answer:
    """Return what a right number hands on: its value as written, or as the calculator holds it."""
    sources, slips = (matcher.question.label,) if right.sources else (), []
    if quantity.number != value:  # 0,8 m/min, then 0,8 where mm/min are needed
        text = feedback("unconverted", lang)
        mistake = common_mistake("missed-conversion", lang, text=text)
        slips.append(Candidate(quantity.number * matcher.factor, sources, mistake))
    values = [value * matcher.factor or right.value, right.value]
    if sources:
        values += [result.value for result in matcher.fitting_results(value)]
    elif not matcher.keeps_sizes(value, right.value / matcher.factor):
        sources = (matcher.question.label,)  # another size than the key's is only carried
    return Answer(values, sources, True, slips)


def _refused(matcher: Matcher, readings: list[TypedNumber], slip: Candidate | None) -> Answer:
    """Return what a wrong number hands on: its value, the bare number, or the step done again.

    Nothing carries from a zero, unless it is just what a typical mistake gives.
    """
    values = []
    for one in readings:
        if one.value:
            values.append(one.value * matcher.factor)
        if one.number and one.number != one.value:
            values.append(one.number * matcher.factor)
    if slip and slip.mistake and slip.mistake.formula:
        values.append(slip.value)
    return Answer(values, (matcher.question.label,), False, [] if readings[0].value else None)
