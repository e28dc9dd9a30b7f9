"""Marks each question of an exercise: those of its steps in their order, then the others.

Each question has a judge of its kind, which returns the candidate that explains the answer. That
is correct if it is bare, carried if it has sources, and wrong if it has a mistake or there is none.

>>> from pignon_grader.record import Given, Step
>>> def asked(label, symbol):
...     return Question(label=label, symbol=symbol, kind="number", points=1, unit="mm")
>>> exercise = Exercise(
...     id="wheel", topic="", title="", text="",
...     givens=[Given(symbol="R", unit="mm", description="")],
...     steps=[
...         Step(symbol="d", unit="mm", name="", laws=[], formula="2*R"),
...         Step(symbol="L", unit="mm", name="", laws=[], formula="pi*d"),
...     ],
...     questions=[asked("Q1", "d"), asked("Q2", "L")],
... )
>>> variant = Variant(values={"R": 50, "d": 100, "L": 314.16})
>>> results = Marker(exercise, Rules(), "en").mark(variant, {"Q1": "70", "Q2": "0.22 m"})
>>> results["Q1"].verdict, results["Q2"].verdict, results["Q2"].feedback
('wrong', 'carried', 'The method is right: the difference comes from your answer to Q1.')
"""

import sys
from collections.abc import Collection, Mapping
from typing import Any, assert_never

from pignon_grader.marking.expressions import FormulaJudge, LiteralJudge
from pignon_grader.marking.judges import AnsweredCopy, Judge, OpenJudge, common_mistake, feedback
from pignon_grader.marking.number_questions import NumberJudge, find_fillers, share_of
from pignon_grader.marking.option_questions import (
    ChoiceJudge,
    MultipleJudge,
    PartJudge,
    WordJudge,
    grounds_of,
)
from pignon_grader.marking.results import AnswerResult, Verdict
from pignon_grader.marking.scheme import Scheme
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.reading.errors import DoubtfulAnswer, UnreadableAnswer
from pignon_grader.record import Exercise, Question, Rules, Variant, kinds
from pignon_grader.resources import Lang

UNSUPPORTED = "unsupported"  # the mistake of a conclusion that lacks its values


class Marker:
    """Keep one for all the copies of an exercise."""

    def __init__(self, exercise: Exercise, rules: Rules, lang: Lang) -> None:
        self.exercise = exercise
        self.rules = rules
        self.lang = lang
        self.scheme = Scheme(exercise)
        self.judges = {question.label: self._judge_of(question) for question in exercise.questions}
        self.order = dict(sorted(self.judges.items(), key=lambda pair: self._rank(pair[1])))
        self._numbers = [judge for judge in self.order.values() if isinstance(judge, NumberJudge)]
        self.grounds = {q.label: grounds_of(q, exercise) for q in exercise.questions if q.rests_on}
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
        self,
        variant: Variant,
        typed: Mapping[str, str],
        maybe_grouped: Collection[str] = (),
        excused: Collection[str] = (),
    ) -> dict[str, AnswerResult]:
        """Return a result for every question, by label. A label missing from `typed` is blank.

        `maybe_grouped` are the labels of numbers that an LMS may have regrouped: its 14,167 may
        also mean 14 167. A conclusion counts even without the answers that are `excused`.
        """
        return self.marked_work(variant, typed, maybe_grouped, excused)[0]

    def marked_work(
        self,
        variant: Variant,
        typed: Mapping[str, str],
        maybe_grouped: Collection[str] = (),
        excused: Collection[str] = (),
    ) -> tuple[dict[str, AnswerResult], Work]:
        """Return the results, and what each step comes to in this student's hands."""
        numbers = {}
        for reader in self._numbers:
            label = reader.question.label
            numbers[reader.symbol] = reader.read(typed.get(label, ""), label in maybe_grouped)
        work = Work(self.scheme, self.scheme.in_base_units(variant.values))
        copy = AnsweredCopy(variant, work, numbers, find_fillers(numbers, variant), [])
        results: dict[str, Any] = dict.fromkeys(self.judges)  # in the sheet's order
        for label, judge in self.order.items():
            text = typed.get(label, "")
            verdict: Verdict
            try:
                if judge.is_blank(text, copy):
                    verdict, reason = "blank", "blank"
                elif found := judge.judge(text, copy):
                    results[label] = self._result(judge.question, text, found)
                    continue
                else:
                    verdict, reason = "wrong", "wrong"
            except DoubtfulAnswer as doubt:
                verdict, reason = "review", doubt.reason
            except UnreadableAnswer:
                verdict, reason = "review", f"unreadable-{judge.kind.name}"
            results[label] = AnswerResult(
                verdict=verdict,
                points=0.0,
                max_points=judge.question.points,
                feedback=feedback(reason, self.lang),
                typed=text,
            )
        for label, grounds in self.grounds.items():
            if results[label].points:
                lacking = (q.label for q in grounds if not _is_answered(q, results[q.label], copy))
                if labels := tuple(each for each in lacking if each not in excused):
                    results[label] = self._unsupported(label, results[label].typed, labels)
        return results, work

    def _unsupported(self, label: str, text: str, lacking: tuple[str, ...]) -> AnswerResult:
        """Return the result of a right conclusion that lacks its values."""
        told = feedback(UNSUPPORTED, self.lang, labels=lacking)
        mistake = common_mistake(UNSUPPORTED, self.lang, earns=False, text=told)
        return self._result(self.judges[label].question, text, Candidate(0, (), mistake))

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


def _is_answered(question: Question, result: AnswerResult, copy: AnsweredCopy) -> bool:
    """Whether a value was given, right or wrong: not a blank, a "?" or a number to fill the box."""
    if question.symbol not in copy.numbers or result.verdict == "correct":
        return result.verdict != "blank"
    if readings := copy.numbers[question.symbol]:
        return readings[0].number not in copy.fillers
    return any(digit in result.typed for digit in "0123456789")
