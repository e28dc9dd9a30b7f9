"""Judges a law in one variable, such as v = 0,008 N, as a number at several of its values.

From the second edition of the rules, the same law in symbols is right too: v = Z·p·N.
"""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple

from pignon_grader.formulas.evaluation import Evaluator, evaluator
from pignon_grader.formulas.tree import Node, Number, substitute, symbols_in
from pignon_grader.marking.checks import Diagnosis
from pignon_grader.marking.literal_questions import LiteralJudge
from pignon_grader.marking.matching import THREE_FIGURES, Matcher
from pignon_grader.marking.samples import scatter, worked_out
from pignon_grader.marking.scheme import Scheme
from pignon_grader.marking.work import Answer, Candidate, Work
from pignon_grader.reading.arithmetic import value_of
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import clean
from pignon_grader.reading.quantities import Quantity
from pignon_grader.reading.typed_formulas import FormulaReader
from pignon_grader.reading.typed_literals import constant_units
from pignon_grader.record import Exercise, Question, Variant
from pignon_grader.resources import Lang

SAMPLES = (1.0, 0.37, 0.71, 1.23)  # times the copy's own value of the variable
SYMBOL_SPREAD = 0.2


class _Typed(NamedTuple):
    tree: Node
    compute: Evaluator  # from each symbol's number in its own unit
    symbols: list[str]  # that it names, besides the variable


def comes_before_its_number(question: Question, exercise: Exercise) -> bool:
    """Then the number carries from the formula, and not the formula from the number."""
    symbols = [one.symbol for one in exercise.questions]
    return question.marking > 1 and question.target in symbols[symbols.index(question.symbol) :]


class FormulaJudge:
    def __init__(self, question: Question, exercise: Exercise, scheme: Scheme, lang: Lang) -> None:
        self.question = question
        self.scheme = scheme
        self.lang = lang
        self.leads = comes_before_its_number(question, exercise)
        self.moving = scheme.steps_after(question.variable)
        units = scheme.calculator.units
        self.reader = FormulaReader(question.target, question.variable, units, exercise.shown)
        self.literal = None
        if question.marking > 1:
            self.literal = LiteralJudge(question, exercise, scheme, lang)
        self.read = lru_cache(maxsize=1024)(self._read)

    def _trees(self, text: str) -> list[Node]:
        if not self.literal:
            return self.reader.read(clean(text), self.lang)
        ones: dict[str, Node] = dict.fromkeys(constant_units(self.question), Number(1))
        return [substitute(typed.tree, ones) for typed in self.literal.read(text)]

    def _read(self, text: str) -> list[_Typed]:
        """A formula that names another result of the variable is for the teacher to judge."""
        barred = {self.question.target, *self.moving}
        trees = [tree for tree in self._trees(text) if barred.isdisjoint(symbols_in(tree))]
        if not trees:
            raise UnreadableAnswer(text)
        variable = self.question.variable
        return [_Typed(t, evaluator(t), [s for s in symbols_in(t) if s != variable]) for t in trees]

    def judge(self, text: str, variant: Variant, work: Work) -> Candidate | None:
        """The best that any reading of `text` deserves. Raises UnreadableAnswer."""
        formulas = self.read(text)
        if not self.literal:
            return self._in_numbers(formulas, variant, work)
        self.literal.prepare(variant)
        as_law = self.literal.judge(text, []) if all(one.symbols for one in formulas) else None
        if as_law and not as_law.mistake:
            return as_law
        found = self._in_numbers(formulas, variant, work) or as_law
        if self.leads and (not found or found.mistake or found.sources):
            self.literal.offer(text, work)
        if found and self.leads:
            work.adopt(found, self.question.label)
        return found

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
        """The finding that holds at every point. Most wrong formulas stop at the first."""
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
            slip = Diagnosis(matcher, self.lang).explain(Quantity(number, number, False))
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
        moved = worked_out(scheme, moved, {})
        numbers = {symbol: moved[symbol] / factor for symbol, factor in scheme.factors.items()}
        key: float = numbers[target]
        margin = 2 * self.question.tolerance.margin(key) + THREE_FIGURES * abs(key)
        return abs(value_of(typed.compute, numbers) - key) > margin

    def _at(self, point: float, variant: Variant, work: Work) -> Matcher | None:
        """The student's work moved to another value of the variable, if the key has one there."""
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
