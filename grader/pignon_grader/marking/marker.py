"""Marks each question of an exercise: those of its steps in their order, then the others."""

import sys
from collections.abc import Collection, Mapping
from typing import assert_never

from pignon_grader.marking.formula_questions import FormulaJudge
from pignon_grader.marking.judges import AnsweredCopy, Judge, OpenJudge
from pignon_grader.marking.literal_questions import LiteralJudge
from pignon_grader.marking.mistakes import feedback
from pignon_grader.marking.number_questions import NumberJudge, find_fillers, share_of
from pignon_grader.marking.option_questions import ChoiceJudge, MultipleJudge, WordJudge
from pignon_grader.marking.part_questions import PartJudge
from pignon_grader.marking.results import AnswerResult, Verdict
from pignon_grader.marking.scheme import Scheme
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.reading.errors import DoubtfulAnswer, UnreadableAnswer
from pignon_grader.reading.quantities import MaybeGrouped
from pignon_grader.record import Exercise, Question, Rules, Variant, kinds
from pignon_grader.resources import Lang


class Marker:
    """Keep one for all the copies of an exercise."""

    def __init__(self, exercise: Exercise, rules: Rules, lang: Lang) -> None:
        self.exercise = exercise
        self.rules = rules
        self.lang = lang
        self.scheme = Scheme(exercise)
        self.judges = {question.label: self._judge_of(question) for question in exercise.questions}
        self.order = sorted(self.judges.values(), key=self._rank)
        self._numbers = [judge for judge in self.order if isinstance(judge, NumberJudge)]
        self._points: dict[float, float] = {}

    def _judge_of(self, question: Question) -> Judge:
        scheme, lang = self.scheme, self.lang
        match kind := kinds.kind_of(question):
            case kinds.NumberKind():
                return NumberJudge(question, scheme, lang, self.rules)
            case kinds.ChoiceKind():
                return ChoiceJudge(question, scheme, lang)
            case kinds.MultipleKind():
                return MultipleJudge(question, scheme, lang)
            case kinds.WordKind():
                return WordJudge(question, scheme, lang)
            case kinds.PartKind():
                return PartJudge(question, scheme, lang)
            case kinds.FormulaKind():
                return FormulaJudge(question, scheme, lang)
            case kinds.LiteralKind():
                return LiteralJudge(question, scheme, lang)
            case kinds.OpenKind():
                return OpenJudge(question, scheme, lang)
            case _:
                assert_never(kind)

    def _rank(self, judge: Judge) -> tuple[int, bool]:
        """Put an answer before those that carry from it, and an expression before its number."""
        steps = list(self.scheme.methods)
        return steps.index(judge.leads_to) if judge.leads_to else len(steps), judge.kind.is_step

    def mark(
        self, variant: Variant, typed: Mapping[str, str], maybe_grouped: Collection[str] = ()
    ) -> dict[str, AnswerResult]:
        """Return a result for every question, by label. A label missing from `typed` is blank.

        `maybe_grouped` are the labels of numbers that an LMS may have regrouped: its 14,167 may
        also mean 14 167.
        """
        numbers = {}
        for number in self._numbers:
            question = number.question
            text = typed.get(question.label, "")
            is_grouped = question.label in maybe_grouped or isinstance(text, MaybeGrouped)
            numbers[question.symbol] = number.read(text, is_grouped)
        work = Work(self.scheme, self.scheme.in_base_units(variant.values))
        copy = AnsweredCopy(variant, work, numbers, find_fillers(numbers, variant), [])
        results = {}
        for judge in self.order:
            label = judge.question.label
            results[label] = self._mark(judge, str(typed.get(label, "")), copy)
        return {label: results[label] for label in self.judges}

    def _mark(self, judge: Judge, text: str, copy: AnsweredCopy) -> AnswerResult:
        verdict: Verdict
        try:
            if judge.is_blank(text, copy):
                verdict, reason = "blank", "blank"
            elif found := judge.judge(text, copy):
                return self._result(judge.question, text, found)
            else:
                verdict, reason = "wrong", "wrong"
        except DoubtfulAnswer as doubt:
            verdict, reason = "review", doubt.reason
        except UnreadableAnswer:
            verdict, reason = "review", f"unreadable-{judge.kind.name}"
        return AnswerResult(
            verdict=verdict,
            points=0.0,
            max_points=judge.question.points,
            feedback=feedback(reason, self.lang),
            typed=text,
        )

    def _result(self, question: Question, text: str, found: Candidate) -> AnswerResult:
        verdict: Verdict
        mistake, lang = found.mistake, self.lang
        if mistake and found.is_repeat:
            repeated = feedback("repeated", lang, label=found.sources[0])
            verdict, told = "carried", sys.intern(f"{mistake.feedback} {repeated}")
        elif mistake:
            verdict, told = "wrong", mistake.feedback
        elif found.sources:
            labels = tuple(label for label in self.judges if label in found.sources)
            verdict, told = "carried", feedback("carried", lang, labels=labels, count=len(labels))
        else:
            verdict, told = "correct", feedback("correct", lang)
        points = share_of(found, self.rules) * question.points
        return AnswerResult(
            verdict=verdict,
            points=self._points.setdefault(points, points),  # a class repeats a few: hold each once
            max_points=question.points,
            mistake=mistake.id if mistake else None,
            feedback=told,
            typed=text,
        )
