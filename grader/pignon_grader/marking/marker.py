"""Marks each question of an exercise: numbers in the order of their steps, then the others."""

import re
from collections.abc import Mapping
from contextlib import suppress

from pignon_grader.marking.checks import Judge, common_mistake
from pignon_grader.marking.formula_questions import FormulaJudge
from pignon_grader.marking.results import AnswerResult, Verdict
from pignon_grader.marking.scheme import Scheme
from pignon_grader.marking.work import Answer, Candidate, Work
from pignon_grader.quantities.numbers import ALL_FIGURES, RESULT_FIGURES, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.choices import read_choice
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import clean, pattern
from pignon_grader.reading.quantities import Quantity, read_quantity
from pignon_grader.record import Exercise, Question, Rules, Variant
from pignon_grader.resources import Lang, messages

FILLER_KEYS = 3  # different keys for which one number must stand to be a filler
_VALUE = re.compile(r"\{(\w+)\}")


class Marker:
    def __init__(self, exercise: Exercise, rules: Rules, lang: Lang) -> None:
        self.exercise = exercise
        self.rules = rules
        self.lang = lang
        self.texts = messages("feedback", lang)
        self.scheme = scheme = Scheme(exercise)
        numbers = {q.symbol: q for q in exercise.questions if q.kind == "number"}
        self.numbers = [numbers[symbol] for symbol in scheme.methods if symbol in numbers]
        self.units = {symbol: unit_named(question.unit) for symbol, question in numbers.items()}
        self.conditions = [scheme.formula(item.right) for item in exercise.items]
        self.formula_judges = {
            question.label: FormulaJudge(question, exercise, scheme, lang)
            for question in exercise.questions
            if question.kind == "formula"
        }

    def mark(self, variant: Variant, typed: Mapping[str, str]) -> dict[str, AnswerResult]:
        """A result for every question, by label. A label missing from `typed` is blank."""
        work = Work(self.scheme, self.scheme.in_base_units(variant.values))
        readings = {q.symbol: self._readings(q, typed.get(q.label, "")) for q in self.numbers}
        fillers = _fillers(readings, variant)
        found: dict[str, Candidate | None] = {}
        for question in self.numbers:
            if quantities := readings[question.symbol]:
                judge = Judge(question, question.symbol, variant, work, self.lang)
                is_filler = quantities[0].number in fillers
                found[question.label] = self._judge_number(judge, quantities, is_filler)
        results = {}
        for question in self.exercise.questions:
            text = typed.get(question.label, "")
            if question.label in found:
                results[question.label] = self._result(question, text, found[question.label])
            else:
                results[question.label] = self._mark_other(question, text, variant, work)
        return results

    def _readings(self, question: Question, text: str) -> list[Quantity]:
        """Empty if blank or unreadable; two for the English 1,712."""
        unit = self.units[question.symbol]
        try:
            first = read_quantity(text, unit, self.lang)
        except UnreadableAnswer:
            return []
        if self.lang == "en" and "," in text:
            with suppress(UnreadableAnswer):
                if first and (second := read_quantity(text, unit, "fr")) and second != first:
                    return [first, second]
        return [first] if first else []

    def _judge_number(
        self, judge: Judge, readings: list[Quantity], is_filler: bool
    ) -> Candidate | None:
        answers, check = judge.work.answers, judge.is_key if is_filler else judge.accept
        for quantity in readings:
            if quantity.value is not None and (right := check(quantity.value)):
                answers[judge.symbol] = self._accepted(judge, quantity, quantity.value, right)
                if (
                    self.rules.require_units
                    and not quantity.has_unit
                    and judge.question.unit != "1"
                ):
                    return right.spoilt_by(common_mistake("missing-unit", self.lang))
                return right
        slip = next(filter(None, map(judge.explain, readings)), None)
        if is_filler:  # it may still be told its mistake, where that earns nothing
            return slip if slip and not self._share(slip) else None
        answers[judge.symbol] = self._refused(judge, readings, slip)
        if slip:
            judge.work.adopt(slip, judge.question.label)
        return slip

    def _accepted(self, judge: Judge, quantity: Quantity, value: float, right: Candidate) -> Answer:
        """The student goes on with the value as written, or as the calculator still holds it."""
        sources, slips = (judge.question.label,) if right.sources else (), []
        if quantity.number != value:  # 0,8 m/min, then 0,8 where mm/min are needed
            mistake = common_mistake("missed-conversion", self.lang, text=self.texts["unconverted"])
            slips.append(Candidate(quantity.number * judge.factor, sources, mistake))
        values = [value * judge.factor or right.value, right.value]
        if sources:
            values += [result.value for result in judge.fitting_results(value)]
        return Answer(values, sources, True, slips)

    def _refused(self, judge: Judge, readings: list[Quantity], slip: Candidate | None) -> Answer:
        """The student goes on with the value, with the bare number, or works the step again.

        Nothing carries from a zero, unless it is just what a typical mistake gives.
        """
        numbers = [n for one in readings for n in (one.value, one.number) if n]
        values = [number * judge.factor for number in numbers]
        if slip and slip.mistake and slip.mistake.formula:
            values.append(slip.value)
        return Answer(values, (judge.question.label,), False, [] if readings[0].value else None)

    def _mark_other(
        self, question: Question, text: str, variant: Variant, work: Work
    ) -> AnswerResult:
        if question.kind == "open":
            return self._without_points(question, text, "review", "open")
        try:
            if pattern("no_answer").match(cleaned := clean(text)):
                return self._without_points(question, text, "blank", "blank")
            if question.kind == "choice":
                position = read_choice(cleaned, self._options(question, variant))
                return self._result(question, text, self._choice(question, position, variant, work))
            if question.kind == "formula":
                found = self.formula_judges[question.label].judge(cleaned, variant, work)
                return self._result(question, text, found)
        except UnreadableAnswer:
            pass
        return self._without_points(question, text, "review", f"unreadable-{question.kind}")

    def _options(self, question: Question, variant: Variant) -> tuple[str, ...]:
        """In the printed order, with the copy's values in them."""

        def printed(found: re.Match[str]) -> str:
            if (symbol := found[1]) not in self.scheme.factors:
                return variant.texts.get(symbol, found[0])
            figures = RESULT_FIGURES if symbol in self.scheme.methods else ALL_FIGURES
            unit = unit_named(self.scheme.calculator.units[symbol]).printed(self.lang)
            return f"{format_number(variant.values[symbol], self.lang, figures)} {unit}"

        choice = variant.choices[question.symbol]
        options = self.exercise.items[choice.item].options
        return tuple(_VALUE.sub(printed, options[index]) for index in choice.order)

    def _choice(
        self, question: Question, position: int, variant: Variant, work: Work
    ) -> Candidate | None:
        """Only the student's own values carry here: among a few options, some world fits any."""
        choice = variant.choices[question.symbol]
        if position == choice.right:
            return Candidate(position)
        own = work.outcomes(self.conditions[choice.item])[:1]
        return own[0] if own and own[0].value == choice.order[position] else None

    def _without_points(
        self, question: Question, text: str, verdict: Verdict, message: str
    ) -> AnswerResult:
        return AnswerResult(
            verdict=verdict,
            points=0.0,
            max_points=question.points,
            feedback=self.texts[message],
            typed=text,
        )

    def _share(self, found: Candidate) -> float:
        share, mistake = self.rules.carried_share if found.sources else 1.0, found.mistake
        if mistake:
            share *= self.rules.unit_mistake_share if mistake.of_units else mistake.share
        return share

    def _result(self, question: Question, text: str, found: Candidate | None) -> AnswerResult:
        if found is None:
            return self._without_points(question, text, "wrong", "wrong")
        verdict: Verdict = "correct"
        feedback, mistake = self.texts["correct"], found.mistake
        if found.sources:
            labels = [q.label for q in self.exercise.questions if q.label in found.sources]
            feedback = self.texts["carried" if len(labels) == 1 else "carried-several"]
            verdict, feedback = "carried", feedback.format(labels=", ".join(labels))
        if mistake:
            verdict, feedback = "wrong", mistake.feedback
        return AnswerResult(
            verdict=verdict,
            points=self._share(found) * question.points,
            max_points=question.points,
            mistake=mistake.id if mistake else None,
            feedback=feedback,
            typed=text,
        )


def _fillers(readings: Mapping[str, list[Quantity]], variant: Variant) -> set[float]:
    """Numbers typed only to fill boxes. A few equal answers may be honest, whatever their keys."""
    keys: dict[float, list[float]] = {}
    for symbol, quantities in readings.items():
        if quantities:
            keys.setdefault(quantities[0].number, []).append(variant.values[symbol])
    fillers = {1.0} if len(set(keys.get(1.0, ()))) >= FILLER_KEYS else set()  # 1 × 1 makes 1
    if len(keys) == 1:
        ((number, found),) = keys.items()
        if len(set(found)) >= (2 if len(found) == len(readings) else FILLER_KEYS):
            fillers.add(number)
    return fillers
