"""Judges the questions that are answered by an expression.

A literal is compared with the key on values that no copy has, so each text is judged once for a
whole class. A law in one variable, such as v = 0,008 N, is judged as a number at several of its
values. From the second edition of the rules, the same law in symbols is right too: v = Z·p·N.

A symbol is a physical quantity, so it may stand for its number in its printed unit or in the base
unit; symbols that share a unit go together. With N in tr/min and ω in rad/s, `2πN` is right with N
in tr/s and `2πN/60` with N in tr/min, but no choice of units makes `N` or `120πN` right.

>>> typed = Expression(parse("2*pi*N/60"), {"N": "tr/min"}, "rad/s")
>>> [round(typed.value({"N": 25}, one), 1) for one in typed.unit_choices()]  # 25 tr/s, 1500 tr/min
[2.6, 157.1]
"""

import math
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache, partial
from itertools import chain, islice, product
from typing import NamedTuple

from pignon_grader.formulas.evaluation import MAX_MAGNITUDE, Evaluator, Values, evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    calls_in,
    substitute,
    symbols_in,
    walk,
)
from pignon_grader.marking.judges import AnsweredCopy, Judge, WrongExpression, common_mistake
from pignon_grader.marking.matching import THREE_FIGURES, Diagnosis, Matcher
from pignon_grader.marking.scheme import Formula, Sample, Scheme, scatter
from pignon_grader.marking.work import Answer, Candidate, Work
from pignon_grader.quantities.tolerance import is_short
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.errors import DoubtfulAnswer, UnreadableAnswer
from pignon_grader.reading.notation import clean, rewrite
from pignon_grader.reading.quantities import TypedNumber
from pignon_grader.reading.typed_formulas import (
    DEGREE,
    FormulaReader,
    LiteralReader,
    constant_units,
    look_alikes,
)
from pignon_grader.record import Exercise, Question, Variant
from pignon_grader.resources import Lang

MAX_UNIT_CHOICES = 128
SAME_EXPRESSION = 1e-7  # the share by which two equal expressions may differ, from float noise
MOST_FROM_ROUNDING = 0.02  # or sin(3,14) would stand for nearly anything
VALUE_ROUNDING = 0.021  # how far a value that is put in for its symbol may be off: 10 for 9,81
PLAIN_COEFFICIENTS = (0.15, 25.0)  # outside, a number may be a conversion factor
SECTION_DIVISORS = (32.0, 48.0, 64.0)
MAX_READINGS = 64  # of one text
MAX_APPLICATIONS = 16  # ways to put numbers into one wrong expression
SAME_SLIP = 0.01
# What a conversion that is made the wrong way, or made twice, multiplies a result by.
CONVERSION_FACTORS = (60.0, 3600.0, 1e3, 1e6, 6e4, 0.06)
SAMPLES = (1.0, 0.37, 0.71, 1.23)  # times the copy's own value of the variable
SYMBOL_SPREAD = 0.2

UnitChoice = Mapping[str, float]  # for each unit, what turns the student's number into base units


class Expression:
    """One reading of a typed expression. `units` are all the symbols', and `unit` the result's."""

    def __init__(self, tree: Node, units: Mapping[str, str], unit: str) -> None:
        self.tree = tree
        self.unit = unit
        self.units = {symbol: units[symbol] for symbol in symbols_in(tree)}
        self.constants = {s: unit_named(u).factor for s, u in self.units.items() if s[0] == "["}
        self.compute = evaluator(tree)
        self.numbers = list(dict.fromkeys(p.value for p in walk(tree) if isinstance(p, Number)))
        # A number such as 3,14 or 9550 is taken to be rounded, and 2,5 or 60 to be exact.
        rounded = (n for n in self.numbers if n < MAX_MAGNITUDE and not is_short(n, 2))
        self.nudged = [evaluator(_nudged(tree, number)) for number in rounded]

    def unit_choices(self) -> Iterator[UnitChoice]:
        """Yield each choice of units for its symbols, base units first."""
        names = list(dict.fromkeys((self.unit, *self.units.values())))
        factors = (dict.fromkeys((1.0, unit_named(name).factor)) for name in names)
        for chosen in islice(product(*factors), MAX_UNIT_CHOICES):
            yield dict(zip(names, chosen, strict=True))

    def value(self, values: Values, choice: UnitChoice, compute: Evaluator | None = None) -> float:
        """Return its value, from base units to base units; NaN if there is none."""
        numbers = {
            symbol: (self.constants.get(symbol) or values[symbol]) / choice[unit]
            for symbol, unit in self.units.items()
        }
        return value_of(compute or self.compute, numbers) * choice[self.unit]

    def margin(self, values: Values, choice: UnitChoice, value: float) -> float:
        """Return how far its rounded numbers may have moved its value."""
        moves = (abs(self.value(values, choice, nudged) - value) for nudged in self.nudged)
        return min(sum(moves), MOST_FROM_ROUNDING * abs(value)) + SAME_EXPRESSION * abs(value)

    def needs_no_units(self, values: Values) -> bool:
        """Whether it is sound in dimension and holds no conversion: then base units are meant.

        Not so with turns, since students write 2πN/60 and put tr/min straight into it.
        """
        if any(unit_named(unit).powers[4] for unit in self.units.values()):
            return False
        low, high = PLAIN_COEFFICIENTS
        if self.nudged or any(
            not low < n < high and n not in SECTION_DIVISORS for n in self.numbers
        ):
            return False
        base = next(self.unit_choices())
        rescaled = {name: _scale(name) for name in base}
        return math.isclose(self.value(values, base), self.value(values, rescaled), rel_tol=1e-6)


def _scale(unit: str) -> float:
    """Return the unit's size in a made-up system, in which only sound laws still hold."""
    newton, metre, second = unit_named(unit).powers[:3]
    return math.pow(2, newton) * math.pow(3, metre) * math.pow(5, second)


def _nudged(node: Node, number: float) -> Node:
    """Return the tree with one unit added to the last figure of this number."""
    if isinstance(node, Call):
        return Call(node.operator, tuple(_nudged(part, number) for part in node.operands))
    if node != Number(number):
        return node
    figures = next((count for count in range(3, 9) if is_short(number, count)), 9)
    return Number(number + math.pow(10, math.floor(math.log10(number)) + 1 - figures))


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
        # Any other number may be a symbol's value. The reader itself adds the last two.
        numbers = (part.value for part in walk(self.key) if isinstance(part, Number))
        self.own_numbers = {*numbers, 1.0, DEGREE.value}
        self.own_steps = scheme.steps_between(question.using, question.target)
        self.is_literal = self.kind.is_in_symbols
        self.as_written = self.key
        if self.is_literal:
            self.as_written = _as_written(self.key, question, exercise, self.own_steps)
        units, shown = scheme.calculator.units, exercise.shown
        self.reader = LiteralReader(question, units, shown, _sign_of(question.target, exercise))
        self.look_alikes = [pair for pair in look_alikes(units, shown) if pair[1] in self.allowed]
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
        if not found or (found.mistake and found.mistake.is_slight):  # 10 for g is a value put in
            self._doubt_near_miss(text, work.keys)
        if found and found.trail:
            found = self._paid_once(found, work)
        if not found or found.mistake or found.sources:
            wrong = WrongExpression(question.label, question.target, self.applications(text))
            copy.wrong_expressions.append(wrong)
            self.offer(text, work)
        return self.charged_once(found, work)

    def _doubt_near_miss(self, text: str, values: Values) -> None:
        """Leave to the teacher what is right but for brackets, a letter or a value put in."""
        bracketed = rewrite(text, "brackets_put_in")
        if bracketed != text and any(map(self._is_right, self.read(bracketed))):
            raise DoubtfulAnswer(text, "brackets")
        for typed in self.read(text):
            lacking = [symbol for symbol in symbols_in(self.key) if symbol not in typed.units]
            letters: dict[str, Node] = {
                one: Name(meant)
                for one, meant in self.look_alikes
                if one in typed.units and meant in lacking
            }
            tree = substitute(typed.tree, letters)
            if letters and self._is_right(Expression(tree, self.units, typed.unit)):
                raise DoubtfulAnswer(text, "look-alike")
            if self._has_values_for(typed, lacking, values):
                raise DoubtfulAnswer(text, "value-put-in")

    def _is_right(self, typed: Expression) -> bool:
        return bool(list(self._agreements(typed, self._outcomes(())[:2])))

    def _has_values_for(self, typed: Expression, lacking: list[str], values: Values) -> bool:
        """Whether it is the key once the givens that it lacks have their values: 19,62h for 2gh."""
        givens = [symbol for symbol in lacking if symbol not in self.scheme.methods]
        if not givens or not typed.units or self.own_numbers.issuperset(typed.numbers):
            return False
        in_base = {s: _as_typed(values[s], typed) for s in givens}
        as_printed = {s: _as_typed(values[s] / self.scheme.factors[s], typed) for s in givens}
        compute = evaluator(self.key)
        for put_in, choice in product((in_base, as_printed), typed.unit_choices()):
            agreements = [
                abs((value := typed.value(sample, choice)) - key)
                <= typed.margin(sample, choice, value)
                for sample in self.samples
                if not math.isnan(key := value_of(compute, {**sample, **put_in}))
            ]
            if agreements and all(agreements):
                return True
        return False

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


def _as_typed(value: float, typed: Expression) -> float:
    """Return the value as the student has rounded it, if it is among their numbers."""
    return next((n for n in typed.numbers if abs(n - value) <= VALUE_ROUNDING * value), value)


def _sign_of(target: str, exercise: Exercise) -> str:
    """Return ">" for a size that the sheet calls a least one, "<" for a greatest, or else ""."""
    index = exercise.shown.get(target, target)[-3:]
    bounds = {index, *(each.bound for each in exercise.questions if each.symbol == target)}
    return ">" if "min" in bounds else "<" if "max" in bounds else ""


def _as_written(key: Node, question: Question, exercise: Exercise, steps: list[str]) -> Node:
    """Return the key less any 2π that only units call for: P/ω is right even with ω in tr/min."""
    turns = {
        s: n for step in exercise.steps if step.symbol in steps for s, n in step.recounted.items()
    }
    scales = {symbol: Number(math.pow(math.tau, count)) for symbol, count in turns.items()}
    tree = substitute(key, {s: call("/", Name(s), scale) for s, scale in scales.items()})
    return call("*", tree, scales.get(question.target, Number(1)))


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
            if (not finding or finding.mistake) and self._may_cancel(typed):
                finding = self._on_the_whole(list(points(typed))) or finding
            is_correct = finding and not finding.sources and not finding.mistake
            if finding and not (is_correct and self._is_coincidence(typed, variant)):
                found.append(finding)
        return min(found, key=lambda one: (bool(one.mistake), bool(one.sources)), default=None)

    def _may_cancel(self, typed: _Typed) -> bool:
        is_relative = self.question.marking > 2 and self.question.tolerance.kind == "relative"
        return is_relative and bool(calls_in(typed.tree, "+", "-"))

    def _on_the_whole(self, points: list[tuple[Matcher, float]]) -> Candidate | None:
        """Hold a sum to the tolerance of its largest value: 1 % is nothing near its root."""
        keys = [matcher.key for matcher, _ in points]
        for rights in (keys, [matcher.work.results(matcher.symbol)[0] for matcher, _ in points]):
            largest = max((abs(right.value) for right in rights), default=0.0)
            pairs = zip(points, rights, strict=True)
            gaps = (
                abs(number * matcher.factor - right.value) for (matcher, number), right in pairs
            )
            if largest and all(gap <= self.question.tolerance.margin(largest) for gap in gaps):
                return max(rights, key=lambda right: bool(right.sources))
        return None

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
