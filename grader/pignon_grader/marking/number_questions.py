"""Reads the numbers of a copy, judges each, and notes what it hands on to later steps."""

from collections.abc import Mapping
from contextlib import suppress

from pignon_grader.marking.checks import Diagnosis
from pignon_grader.marking.matching import Matcher
from pignon_grader.marking.mistakes import common_mistake
from pignon_grader.marking.work import Answer, Candidate
from pignon_grader.quantities.units import Unit
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import pattern
from pignon_grader.reading.quantities import MaybeGrouped, Quantity, read_quantity
from pignon_grader.record import Question, Rules, Variant
from pignon_grader.record.questions import LEAST_PERCENTAGE
from pignon_grader.resources import Lang, messages

FILLER_KEYS = 3  # different keys for which one number must stand to be a filler


def readings_of(question: Question, text: str, unit: Unit, lang: Lang) -> list[Quantity]:
    """Each thing that the text may mean, the likeliest first. Empty if blank or unreadable."""
    try:
        first = read_quantity(text, unit, lang)
    except UnreadableAnswer:
        return []
    if first is None:
        return []
    found = [first]
    if lang == "en" and "," in text:  # 1,712
        with suppress(UnreadableAnswer):
            if (second := read_quantity(text, unit, "fr")) and second != first:
                found.append(second)
    if isinstance(text, MaybeGrouped) and pattern("one_group").match(text):
        whole = float(text.replace(",", "").replace(".", ""))
        found += [Quantity(whole, whole, False)] if whole != first.number else []
    if question.is_share and not first.has_unit and LEAST_PERCENTAGE <= first.number <= 100:
        return [Quantity(first.number, first.number / 100, False)]  # as if a % followed
    return found


def find_fillers(readings: Mapping[str, list[Quantity]], variant: Variant) -> set[float]:
    """Numbers typed only to fill the boxes, from which nothing may carry.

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
    """Of the question's points."""
    share, mistake = rules.carried_share if found.sources else 1.0, found.mistake
    if mistake and not found.is_repeat:
        share *= rules.unit_mistake_share if mistake.of_units else mistake.share
    return share


def judge_number(
    matcher: Matcher, text: str, readings: list[Quantity], is_filler: bool, rules: Rules, lang: Lang
) -> Candidate | None:
    work, question = matcher.work, matcher.question
    check = matcher.is_key if is_filler else matcher.accept
    for quantity in readings:
        if quantity.value is not None and (right := check(quantity.value)):
            is_size = question.bound != "none" and not right.sources
            if is_size and Diagnosis(matcher, lang).is_cut_short(text, quantity.value):
                break
            work.answers[matcher.symbol] = _accepted(matcher, quantity, quantity.value, right, lang)
            if rules.require_units and not quantity.has_unit and question.unit != "1":
                return right.spoilt_by(common_mistake("missing-unit", lang))
            return right
    diagnosis, slip = Diagnosis(matcher, lang), None
    for quantity in readings:
        if slip := diagnosis.explain(quantity):
            break
    if is_filler:  # it may still be told its mistake, where that earns nothing
        return slip if slip and not share_of(slip, rules) else None
    work.answers[matcher.symbol] = _refused(matcher, readings, slip)
    if slip:
        work.adopt(slip, question.label)
        if question.marking > 1:
            return work.charge_once(slip, diagnosis.habit(quantity, slip), question.label)
    return slip


def _accepted(
    matcher: Matcher, quantity: Quantity, value: float, right: Candidate, lang: Lang
) -> Answer:
    """The student goes on with the value as written, or as the calculator still holds it."""
    sources, slips = (matcher.question.label,) if right.sources else (), []
    if quantity.number != value:  # 0,8 m/min, then 0,8 where mm/min are needed
        text = messages("feedback", lang)["unconverted"]
        mistake = common_mistake("missed-conversion", lang, text=text)
        slips.append(Candidate(quantity.number * matcher.factor, sources, mistake))
    values = [value * matcher.factor or right.value, right.value]
    if sources:
        values += [result.value for result in matcher.fitting_results(value)]
    return Answer(values, sources, True, slips)


def _refused(matcher: Matcher, readings: list[Quantity], slip: Candidate | None) -> Answer:
    """The student goes on with the value, with the bare number, or works the step again.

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
