"""Judges an expression in symbols, by comparing it with the key on values that no copy has.

The verdict does not depend on the copy, so each text is judged once for a whole class.
"""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

from pignon_grader.formulas.evaluation import Evaluator, evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Node, Number, call, substitute, symbols_in
from pignon_grader.marking.expressions import Expression, UnitChoice
from pignon_grader.marking.judges import AnsweredCopy, Judge, WrongExpression
from pignon_grader.marking.mistakes import common_mistake
from pignon_grader.marking.scheme import Formula, Sample, Scheme
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.reading.errors import DoubtfulAnswer, UnreadableAnswer
from pignon_grader.reading.typed_literals import LiteralReader, constant_units
from pignon_grader.record import Exercise, Question, Variant
from pignon_grader.record.kinds import LiteralKind
from pignon_grader.resources import Lang

MAX_READINGS = 64  # of one text
MAX_APPLICATIONS = 16  # ways to put numbers into one wrong expression
SAME_SLIP = 0.01
# What a conversion that is made the wrong way, or made twice, multiplies a result by.
CONVERSION_FACTORS = (60.0, 3600.0, 1e3, 1e6, 6e4, 0.06)


class _Outcome(NamedTuple):
    """What the target comes to on each sample, and what an answer that agrees deserves."""

    values: list[float]
    finding: Candidate


class LiteralJudge(Judge):
    """Judges a literal, and for `FormulaJudge` a law that is written in any symbols."""

    def __init__(self, question: Question, scheme: Scheme, lang: Lang) -> None:
        super().__init__(question, scheme, lang)
        exercise, constants = scheme.exercise, constant_units(question)
        self.units = scheme.calculator.units | constants
        self.allowed = {*(question.using or self.units), *constants}
        self.key = parse(question.expression or question.target)
        self.own_steps = scheme.steps_between(question.using, question.target)
        self.is_literal = isinstance(self.kind, LiteralKind)
        self.as_written = self.key
        if self.is_literal:
            self.as_written = _as_written(self.key, question, exercise, self.own_steps)
        self.reader = LiteralReader(question, scheme.calculator.units, exercise.shown)
        self.samples: list[Sample] = []
        if exercise.variants:
            self.prepare(exercise.variants[0])
        self.read = lru_cache(maxsize=4096)(self._read)
        self._findings = lru_cache(maxsize=4096)(self._finding)
        self._outcomes = lru_cache(maxsize=256)(self._list_outcomes)
        self.applications = lru_cache(maxsize=4096)(self._applications)

    def prepare(self, variant: Variant) -> None:
        if not self.samples:
            needed = [self.question.target, *self.question.using]
            self.samples = self.scheme.samples(variant.values, needed)

    def _read(self, text: str) -> list[Expression]:
        """Return its readings: none if it is unreadable, or names its own target."""
        try:
            trees = self.reader.read(text, self.lang)
        except UnreadableAnswer:
            return []
        solved = (tree for tree in trees if self.question.target not in symbols_in(tree))
        return [Expression(tree, self.units, self.question.unit) for tree in solved][:MAX_READINGS]

    def judge(self, text: str, copy: AnsweredCopy) -> Candidate | None:
        """Judge an expression. If not correct, later ones and its number may carry from it."""
        question, work = self.question, copy.work
        self.prepare(copy.variant)
        found = self.compare(text, copy.wrong_expressions)
        if found and found.trail:
            found = self._paid_once(found, work)
        if not found or found.mistake or found.sources:
            wrong = WrongExpression(question.label, question.target, self.applications(text))
            copy.wrong_expressions.append(wrong)
            self.offer(text, work)
        return self.charged_once(found, work)

    def charged_once(self, found: Candidate | None, work: Work) -> Candidate | None:
        """Return the finding, as carried if it repeats a slip of habit."""
        if found and found.mistake and self.question.marking > 1:
            return work.charge_once(found, found.habit, self.question.label)
        return found

    def offer(self, text: str, work: Work) -> None:
        """Let the numerical application of this expression count as carried."""
        values = [one for way in self.applications(text) for one in work.likeliest(way)]
        work.offer(self.question.target, self.question.label, values)

    def _paid_once(self, found: Candidate, work: Work) -> Candidate:
        """Return a mistake in a step behind the target, as carried if a number has paid for it."""
        ((symbol, _),) = found.trail
        formula = next(f for one, f in self.scheme.methods[symbol].wrong if one is found.mistake)
        answer = work.answers.get(symbol)
        for slip in work.likeliest(formula)[:1]:
            if not answer:
                work.adopt(Candidate(0, trail=((symbol, slip.value),)), self.question.label)
            elif answer.sources and any(
                math.isclose(v, slip.value, rel_tol=SAME_SLIP) for v in answer.values
            ):
                return Candidate(0, answer.sources)
        return found

    def compare(self, text: str, earlier: list[WrongExpression]) -> Candidate | None:
        """Return the best that any reading of `text` deserves. Raises UnreadableAnswer."""
        if not self.read(text):
            raise UnreadableAnswer(text)
        behind = tuple(one for one in earlier if one.target in self.own_steps[:-1])
        finding, has_other_symbols = self._findings(text, behind)
        if has_other_symbols:
            raise DoubtfulAnswer(text, "other-symbols")
        return finding

    def _finding(
        self, text: str, earlier: tuple[WrongExpression, ...]
    ) -> tuple[Candidate | None, bool]:
        """Return the best finding, and whether it holds only in symbols that were not asked for."""
        outcomes = self._outcomes(earlier)
        ranks = [
            (bool(outcomes[rank].finding.mistake), not self.allowed.issuperset(one.units), rank)
            for one in self.read(text)
            for rank in self._agreements(one, outcomes)
        ]
        if not ranks:
            return None, False
        is_mistaken, has_other_symbols, rank = min(ranks)
        return outcomes[rank].finding, has_other_symbols and not is_mistaken

    def _agreements(self, typed: Expression, outcomes: list[_Outcome]) -> Iterator[int]:
        """Yield the outcomes that it agrees with on every sample, in some choice of units."""
        for choice in typed.unit_choices():
            ranks: list[int] = list(range(len(outcomes)))
            for index, sample in enumerate(self.samples):
                value = typed.value(sample, choice)
                margin = typed.margin(sample, choice, value)
                ranks = [r for r in ranks if abs(outcomes[r].values[index] - value) <= margin]
                if not ranks:
                    break
            yield from ranks

    def _list_outcomes(self, earlier: tuple[WrongExpression, ...]) -> list[_Outcome]:
        """Return the key and its approximations, what is carried, then each typical mistake."""
        key = [value_of(evaluator(self.key), sample) for sample in self.samples]
        methods = {symbol: self.scheme.methods[symbol] for symbol in self.own_steps}
        written = [value_of(evaluator(self.as_written), sample) for sample in self.samples]
        found = [_Outcome(key, Candidate(0)), _Outcome(written, Candidate(0))]
        for symbol, method in methods.items():
            found += [
                self._outcome({symbol: route.compute}, Candidate(0)) for route in method.right[1:]
            ]
        carried: dict[str, Evaluator] = {}
        labels = tuple(one.label for one in earlier)
        for _, target, ways in earlier:
            found += [
                self._outcome(carried | {target: way.compute}, Candidate(0, labels)) for way in ways
            ]
            if ways:
                carried[target] = ways[0].compute
        for symbol, method in methods.items():
            for mistake, formula in method.wrong:
                trail = () if symbol == self.question.target else ((symbol, 0.0),)
                found.append(
                    self._outcome({symbol: formula.compute}, Candidate(0, (), mistake, trail))
                )
        slips = [("sign", -1.0)]
        slips += [("conversion-factor", f) for one in CONVERSION_FACTORS for f in (one, 1 / one)]
        for name, factor in slips:
            finding = Candidate(0, (), common_mistake(name, self.lang))
            found.append(_Outcome([factor * value for value in key], finding))
        return found

    def _outcome(self, changed: Mapping[str, Evaluator], finding: Candidate) -> _Outcome:
        target = self.question.target
        values = [self.scheme.worked_out(sample, changed)[target] for sample in self.samples]
        return _Outcome(values, finding)

    def _applications(self, text: str) -> tuple[Formula, ...]:
        """Return how a student may put numbers into their own expression, in base units.

        One that lacks most of the key's symbols is no attempt at it, and nothing carries from it.
        """
        wanted = set(symbols_in(self.key)) if self.is_literal else {self.question.variable}
        attempts = [e for e in self.read(text) if 2 * len(wanted & set(e.units)) >= len(wanted)]
        sound = [e for e in attempts if self.is_literal and e.needs_no_units(self.samples[0])]
        ways = (
            self._applied(typed, choice)
            for typed in sound or attempts
            for choice in islice(typed.unit_choices(), 1 if sound else None)
        )
        return tuple(islice(ways, MAX_APPLICATIONS))

    def _applied(self, typed: Expression, choice: UnitChoice) -> Formula:
        steps = list(self.scheme.methods)
        earlier = steps[: steps.index(self.question.target)]
        inputs = tuple(symbol for symbol in typed.units if symbol in earlier)
        return Formula(partial(typed.value, choice=choice), inputs)


def _as_written(key: Node, question: Question, exercise: Exercise, steps: list[str]) -> Node:
    """Return the key less any 2π that only units call for: P/ω is right even with ω in tr/min."""
    turns = {
        s: n for step in exercise.steps if step.symbol in steps for s, n in step.recounted.items()
    }
    scales = {symbol: Number(math.pow(math.tau, count)) for symbol, count in turns.items()}
    tree = substitute(key, {s: call("/", Name(s), scale) for s, scale in scales.items()})
    return call("*", tree, scales.get(question.target, Number(1)))
