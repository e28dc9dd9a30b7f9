"""Marks each question of an exercise: those of its steps in their order, then the others."""

import sys
from collections.abc import Mapping

from pignon_grader.marking.formula_questions import FormulaJudge, comes_before_its_number
from pignon_grader.marking.literal_questions import Attempt, LiteralJudge
from pignon_grader.marking.matching import Matcher
from pignon_grader.marking.number_questions import (
    find_fillers,
    judge_number,
    readings_of,
    share_of,
)
from pignon_grader.marking.option_questions import OptionJudge
from pignon_grader.marking.part_questions import PartJudge
from pignon_grader.marking.results import AnswerResult, Verdict
from pignon_grader.marking.scheme import Scheme
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.errors import DoubtfulAnswer, UnreadableAnswer
from pignon_grader.reading.notation import clean, pattern
from pignon_grader.record import Exercise, Question, Rules, Variant
from pignon_grader.resources import Lang, messages


def marking_order(exercise: Exercise) -> list[Question]:
    """An answer is judged before those that may carry from it.

    So an expression comes just before the number that it gives. But a law in numbers that is asked
    after its number carries from that number, and comes with the choices, at the end.
    """
    steps = {step.symbol: position for position, step in enumerate(exercise.steps)}

    def rank(question: Question) -> tuple[int, int]:
        if question.kind == "number" or question.column:
            return steps[question.symbol], 1
        if question.using or (question.variable and comes_before_its_number(question, exercise)):
            return steps[question.target], 0
        return len(steps), 0

    return sorted(exercise.questions, key=rank)


class Marker:
    def __init__(self, exercise: Exercise, rules: Rules, lang: Lang) -> None:
        self.exercise = exercise
        self.rules = rules
        self.lang = lang
        self.texts = messages("feedback", lang)
        self._points: dict[float, float] = {}
        self.scheme = scheme = Scheme(exercise)
        self.order = order = marking_order(exercise)
        self.labels = [question.label for question in exercise.questions]
        self.numbers = [(q, unit_named(q.unit)) for q in order if q.kind == "number"]
        self.options = OptionJudge(exercise, scheme, lang)
        self.parts = {q.label: PartJudge(q, exercise, lang) for q in order if q.column}
        self.literals = {q.label: LiteralJudge(q, exercise, scheme, lang) for q in order if q.using}
        self.formulas = {
            q.label: FormulaJudge(q, exercise, scheme, lang) for q in order if q.variable
        }

    def mark(self, variant: Variant, typed: Mapping[str, str]) -> dict[str, AnswerResult]:
        """A result for every question, by label. A label missing from `typed` is blank."""
        work = Work(self.scheme, self.scheme.in_base_units(variant.values))
        readings = {
            question.symbol: readings_of(question, typed.get(question.label, ""), unit, self.lang)
            for question, unit in self.numbers
        }
        fillers = find_fillers(readings, variant)
        attempts: list[Attempt] = []
        results = {}
        for question in self.order:
            text = typed.get(question.label, "")
            if quantities := readings.get(question.symbol):
                matcher = Matcher(question, question.symbol, variant, work)
                is_filler = quantities[0].number in fillers
                found = judge_number(matcher, text, quantities, is_filler, self.rules, self.lang)
                results[question.label] = self._result(question, text, found)
            else:
                results[question.label] = self._mark_other(question, text, variant, work, attempts)
        return {label: results[label] for label in self.labels}

    def _mark_other(
        self, question: Question, text: str, variant: Variant, work: Work, attempts: list[Attempt]
    ) -> AnswerResult:
        """Anything but a number that could be read."""
        label = question.label
        if question.kind == "open":
            return self._without_points(question, text, "review", "open")
        try:
            if pattern("no_answer").match(cleaned := clean(text)):
                return self._without_points(question, text, "blank", "blank")
            if question.kind == "number":
                raise UnreadableAnswer(text)
            if question.using:
                found = self.literals[label].judge_in_copy(text, variant, work, attempts)
            elif question.variable:
                found = self.formulas[label].judge(text, variant, work)
            elif question.column:
                found = self.parts[label].judge(cleaned, work)
            else:
                found = self.options.judge(question, cleaned, variant, work)
        except DoubtfulAnswer as doubt:
            return self._without_points(question, text, "review", doubt.reason)
        except UnreadableAnswer:
            kind = "literal" if question.using else "part" if question.column else question.kind
            return self._without_points(question, text, "review", f"unreadable-{kind}")
        if found and found.mistake and question.kind == "formula" and question.marking > 1:
            found = work.charge_once(found, found.habit, label)
        return self._result(question, text, found)

    def _without_points(
        self, question: Question, text: str, verdict: Verdict, message: str
    ) -> AnswerResult:
        return AnswerResult(
            verdict=verdict,
            points=0.0,
            max_points=question.points,
            feedback=self.texts[message],
            typed=str(text),
        )

    def _result(self, question: Question, text: str, found: Candidate | None) -> AnswerResult:
        if found is None:
            return self._without_points(question, text, "wrong", "wrong")
        verdict: Verdict = "correct"
        feedback, mistake = self.texts["correct"], found.mistake
        if mistake and found.is_repeat:
            wording = self.texts["repeated"]
            verdict, feedback = "carried", wording.format(label=found.sources[0])
            feedback = f"{mistake.feedback} {feedback}"
        elif mistake:
            verdict, feedback = "wrong", mistake.feedback
        elif found.sources:
            labels = [label for label in self.labels if label in found.sources]
            feedback = self.texts["carried" if len(labels) == 1 else "carried-several"]
            verdict, feedback = "carried", feedback.format(labels=", ".join(labels))
        points = share_of(found, self.rules) * question.points
        # A class gives the same few points and sentences, so each is held once.
        return AnswerResult(
            verdict=verdict,
            points=self._points.setdefault(points, points),
            max_points=question.points,
            mistake=mistake.id if mistake else None,
            feedback=sys.intern(feedback),
            typed=str(text),
        )
