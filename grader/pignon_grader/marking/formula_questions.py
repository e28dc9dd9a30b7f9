"""Judges a law in one variable, such as v = 0,008 N, as a number at several of its values.

From the second edition of the rules, the same law in symbols is right too: v = Z·p·N.
"""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple

from pignon_grader.formulas.evaluation import Evaluator, evaluator, value_of
from pignon_grader.formulas.tree import Node, Number, substitute, symbols_in
from pignon_grader.marking.checks import Diagnosis
from pignon_grader.marking.judges import AnsweredCopy, Judge
from pignon_grader.marking.literal_questions import LiteralJudge
from pignon_grader.marking.matching import THREE_FIGURES, Matcher
from pignon_grader.marking.scheme import Scheme, scatter
from pignon_grader.marking.work import Answer, Candidate, Work
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import clean
from pignon_grader.reading.quantities import TypedNumber
from pignon_grader.reading.typed_formulas import FormulaReader
from pignon_grader.reading.typed_literals import constant_units
from pignon_grader.record import Question, Variant
from pignon_grader.resources import Lang

SAMPLES = (1.0, 0.37, 0.71, 1.23)  # times the copy's own value of the variable
SYMBOL_SPREAD = 0.2


class _Typed(NamedTuple):
    tree: Node
    compute: Evaluator  # from each symbol's number in its own unit
    symbols: list[str]  # that it names, besides the variable


class FormulaJudge(Judge):
    def __init__(self, question: Question, scheme: Scheme, lang: Lang) -> None:
        super().__init__(question, scheme, lang)
        exercise = scheme.exercise
        # Asked before its number, the number carries from it; asked after, it carries from that.
        later = exercise.questions[exercise.questions.index(question) :]
        if question.marking > 1 and any(one.symbol == question.target for one in later):
            self.leads_to = question.target
        self.moving = scheme.calculator.graph.steps_after([question.variable])
        units = scheme.calculator.units
        self.reader = FormulaReader(question.target, question.variable, units, exercise.shown)
        self.literal = None
        if question.marking > 1:
            self.literal = LiteralJudge(question, scheme, lang)
        self.read = lru_cache(maxsize=1024)(self._read)

    def _trees(self, text: str) -> list[Node]:
        if not self.literal:
            return self.reader.read(clean(text), self.lang)
        ones: dict[str, Node] = dict.fromkeys(constant_units(self.question), Number(1))
        return [substitute(typed.tree, ones) for typed in self.literal.read(text)]

    def _read(self, text: str) -> list[_Typed]:
        """Return its readings. One that names another result of the variable is for the teacher."""
        barred = {self.question.target, *self.moving}
        trees = [tree for tree in self._trees(text) if barred.isdisjoint(symbols_in(tree))]
        if not trees:
            raise UnreadableAnswer(text)
        variable = self.question.variable
        return [_Typed(t, evaluator(t), [s for s in symbols_in(t) if s != variable]) for t in trees]

    def judge(self, text: str, copy: AnsweredCopy) -> Candidate | None:
        """Return the best that any reading of `text` deserves."""
        formulas, variant, work = self.read(text), copy.variant, copy.work
        if not self.literal:
            return self._in_numbers(formulas, variant, work)
        self.literal.prepare(variant)
        as_law = self.literal.compare(text, []) if all(one.symbols for one in formulas) else None
        if as_law and not as_law.mistake:
            return as_law
        found = self._in_numbers(formulas, variant, work) or as_law
        if self.leads_to and (not found or found.mistake or found.sources):
            self.literal.offer(text, work)
        if found and self.leads_to:
            work.adopt(found, self.question.label)
        return self.literal.charged_once(found, work)

    def _in_numbers(self, formulas: list[_Typed], variant: Variant, work: Work) -> Candidate | None:
        variable = self.question.variable
        at = cache(lambda point: self._at(point, variant, work))

        def points(typed: _Typed) -> Iterator[tuple[Matcher, float]]:
            for sample in SAMPLES:
                point = (variant.values[variable] or 1.0) * sample
                if matcher := at(point):
                    yield matcher, value_of(typed.compute, variant.values | {variable: point})

        found: list[Candidate] = []
        for typed in formulas:
            finding = self._agreed(points(typed))
            is_correct = finding and not finding.sources and not finding.mistake
            if finding and not (is_correct and self._is_coincidence(typed, variant)):
                found.append(finding)
        return min(found, key=lambda one: (bool(one.mistake), bool(one.sources)), default=None)

    def _agreed(self, points: Iterator[tuple[Matcher, float]]) -> Candidate | None:
        """Return the finding that holds at every point. Most wrong formulas stop at the first."""
        seen: list[tuple[Matcher, float]] = []
        accepted: list[Candidate] = []
        for matcher, number in points:
            seen.append((matcher, number))
            if math.isnan(number):
                return None
            if not (right := matcher.accept(number)):
                return self._same_mistake(chain(seen, points))
            accepted.append(right)
        return max(accepted, key=lambda found: bool(found.sources), default=None)

    def _same_mistake(self, points: Iterator[tuple[Matcher, float]]) -> Candidate | None:
        first = None
        for matcher, number in points:
            if math.isnan(number):
                return None
            slip = Diagnosis(matcher, self.lang).explain(TypedNumber(number, number, False))
            first = first or slip
            if not (slip and slip.mistake and first and first.mistake):
                return None
            if slip.mistake.id != first.mistake.id:
                return None
        return first

    def _is_coincidence(self, typed: _Typed, variant: Variant) -> bool:
        """Whether it fails once the givens that it names move: F/cos α for F/sin α, at 45°."""
        scheme, target = self.scheme, self.question.target
        named = [symbol for symbol in typed.symbols if symbol not in scheme.methods]
        if not self.literal or not named:
            return False
        moved = scheme.in_base_units(variant.values)
        for position, symbol in enumerate(named):
            moved[symbol] *= 1 + SYMBOL_SPREAD * scatter(position)
        moved = scheme.worked_out(moved, {})
        numbers = {symbol: moved[symbol] / factor for symbol, factor in scheme.factors.items()}
        key: float = numbers[target]
        margin = 2 * self.question.tolerance.margin(key) + THREE_FIGURES * abs(key)
        return abs(value_of(typed.compute, numbers) - key) > margin

    def _at(self, point: float, variant: Variant, work: Work) -> Matcher | None:
        """Return the student's work moved to another value of the variable, if it has a key."""
        question, scheme = self.question, self.scheme
        keys = work.keys | {question.variable: point * scheme.factors[question.variable]}
        for symbol in self.moving:
            keys[symbol] = value_of(scheme.methods[symbol].right[0].compute, keys)
        if math.isnan(keys[question.target]):
            return None
        moved = Work(scheme, keys)
        for symbol, answer in work.answers.items():
            if symbol not in self.moving:
                moved.answers[symbol] = answer
            elif answer.sources and work.keys[symbol]:
                values = [value * keys[symbol] / work.keys[symbol] for value in answer.values]
                moved.answers[symbol] = Answer(values, answer.sources, False, None)
        return Matcher(question, question.target, variant, moved)
