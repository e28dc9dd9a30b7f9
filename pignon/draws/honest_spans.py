"""Finds how far work that is kept to three figures can take each step of a draw.

A student may round any result, asked or not, and anything noted on the way to one: a converted
value, ω, π, a cosine, a root or a ratio. So each formula is cut at those places into pieces, and
each piece has a span: what its inputs' spans give by any right route, and the roundings of that.

>>> from pignon_grader.record import Given
>>> givens = [Given(symbol=s, unit=u, description="") for s, u in (("C", "N.m"), ("N", "tr/min"))]
>>> step = Step(symbol="P", unit="W", name="", laws=[], formula="2*pi*N*C")
>>> blank = dict(id="", topic="", title="", text="", questions=[])
>>> exercise = Exercise(givens=givens, steps=[step], **blank)
>>> calculator = Calculator(exercise)
>>> exact = calculator.start({"C": 118, "N": 125})
>>> low, high = HonestSpans(exercise, calculator).of(exact).spans["P"]
>>> round(exact["P"]), round(low), round(high)  # 118 × 13,1 gives 1 550
(1545, 1540, 1550)
"""

import math
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

from pignon.model.solving.curve_readings import reading_in
from pignon_grader.formulas.evaluation import Evaluator, evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import (
    COMPARISONS,
    PI,
    Call,
    Name,
    Node,
    call,
    calls_in,
    names_in,
    symbols_in,
    walk,
)
from pignon_grader.marking.scheme import is_algebra
from pignon_grader.marking.work import APPROXIMATION
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.quantities.tolerance import FLOAT_NOISE, WORKING_FIGURES
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Range, Step
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.record.kinds import kind_of

INVERSES = ("asin", "acos", "atan")
READ_OFF_A_CALCULATOR = ("sin", "cos", "tan", "sqrt", "cbrt", "exp", "ln", "log10")
_JUMPS = ("round", "floor", "ceil", "next", "nearest", "lookup", "best_row", *COMPARISONS)
_MOST_CORNERS = 5  # inputs whose ends are tried together
_TOGETHER = 1.02  # two moves at once do a little more than their sum
_TURNS_IN_A_RADIAN = (1 / math.tau, 1 / 6.28)


class _Way(NamedTuple):
    compute: Evaluator
    inputs: list[str]
    jumps: bool  # so that two moves may do together what neither does alone


class _Piece(NamedTuple):
    name: str  # a step's symbol, or one that no author can write
    ways: list[_Way]  # the first gives its value
    factors: tuple[float, ...]  # of the units in which it may be rounded


class Honest(NamedTuple):
    spans: dict[str, Range]  # in base units, of the steps that rounding can move
    tipped: list[str]  # questions whose size, count or option it can change
    strained: list[str]  # exact values, or ones with their figures set, that it moves at all


class HonestSpans:
    """Keep one for all the draws of an exercise."""

    def __init__(self, exercise: Exercise, calculator: Calculator) -> None:
        self.exercise = exercise
        self.calculator = calculator
        self.asked = {q.symbol: q for q in exercise.questions if kind_of(q).is_step}
        self.exact = {s for s, question in self.asked.items() if question.tolerance.kind == "exact"}
        self.pieces: list[_Piece] = []
        self._readings: set[str] = set()
        self._names: dict[tuple[Node, tuple[float, ...]], Name] = {}
        for step in exercise.steps:
            # A reading has margins of its own: here it only follows the curve.
            trees = [reading_in(parse(text)) for text in (step.formula, *step.routes)]
            if trees[0] != parse(step.formula):
                self._readings.add(step.symbol)
            ways = [way for tree in trees for way in self._ways(tree, step)]
            self.pieces.append(_Piece(step.symbol, ways, self._factors(step.symbol)))
        self.conditions = [
            [_way(parse(text)) for text in item.conditions or [item.right]]
            for item in exercise.items
        ]

    def of(self, exact: Calculation, items: Iterable[tuple[str, int]] = ()) -> Honest:
        """Return what rounding does to a draw. `items` are its questions' items, by symbol."""
        values = {symbol: exact[symbol] for symbol in self.calculator.units} | exact
        spans: dict[str, Range] = {}
        tipped: list[str] = []
        strained: list[str] = []
        for name, ways, factors in self.pieces:
            if name not in values:
                values[name] = value_of(ways[0].compute, values)
            low = high = value = values[name]
            for way in ways:
                is_route = way is not ways[0]
                if is_route and not _is_same(value_of(way.compute, values), value):
                    continue  # an approximation, which has ranges of its own
                start = value_of(way.compute, values) if name in self._readings else value
                down, up = _moves(way, values, spans, start)
                low, high = min(low, value + down), max(high, value + up)
            if not (name in self.exact and ways[0].jumps):
                low, high = _with_roundings(low, high, factors)
            if not high - low > FLOAT_NOISE * abs(value):
                continue
            if name in self.exact:  # later work goes on from the very size or count
                (tipped if ways[0].jumps else strained).append(name)
                continue
            spans[name] = low, high
            if name in self.asked and not factors:
                strained.append(name)
        for symbol, item in items:
            for way in self.conditions[item]:
                if any(_moves(way, values, spans, value_of(way.compute, values))):
                    tipped.append(symbol)
        return Honest(spans, tipped, strained)

    def _factors(self, symbol: str) -> tuple[float, ...]:
        """Return a step's own factor, unless the sheet asks for more figures or hides the step."""
        question = self.asked.get(symbol)
        if question and question.tolerance.kind in ("decimals", "figures"):
            return ()
        is_hidden = not question and symbol in self.exercise.quiet
        return () if is_hidden else (self.calculator.factors[symbol],)

    def _ways(self, tree: Node, step: Step) -> Iterator[_Way]:
        """Yield the ways to work out one formula of a step, and add the pieces that they note."""
        if step.symbol in self.exercise.quiet and step.symbol not in self.asked:
            yield _way(tree)
            return
        units = self.calculator.units
        # The units that each input may first be converted to.
        converted: dict[str, tuple[float, ...]] = {
            name: (unit_named(unit).factor,)
            for name, unit in step.conversions.items()
            if name != step.symbol
        }
        kinds = {unit_named(units[name]).kind for name in (step.symbol, *symbols_in(tree))}
        if PI in walk(tree) and "angular_speed" not in kinds:
            for name in symbols_in(tree):
                if unit_named(units[name]).kind == "rotation_speed":
                    converted[name] = converted.get(name, ()) + _TURNS_IN_A_RADIAN
        for form in (tree, *self._with_a_ratio(tree)):
            yield _way(self._cut(form, converted))

    def _cut(self, node: Node, converted: dict[str, tuple[float, ...]]) -> Node:
        """Return the formula with a piece's name for each of its parts that may be noted down."""
        if isinstance(node, Name) and node.name in converted:
            return self._noted(node, converted[node.name])
        if not isinstance(node, Call) or node.operator == "zero_of":
            return node
        operands = []
        for part in node.operands:
            is_noted = is_algebra(part) and (node.operator in INVERSES or self._is_noted(part))
            cut = self._cut(part, converted)
            operands.append(self._noted(cut, (1.0,)) if is_noted else cut)
        return Call(node.operator, tuple(operands))

    def _noted(self, node: Node, factors: tuple[float, ...]) -> Name:
        if (node, factors) not in self._names:
            self._names[node, factors] = name = Name(f"#{len(self._names)}")
            self.pieces.append(_Piece(name.name, [_way(node)], factors))
        return self._names[node, factors]

    def _is_noted(self, node: Node) -> bool:
        if not isinstance(node, Call):
            return node == PI
        if node.operator in READ_OFF_A_CALCULATOR:
            return True
        units = [self.calculator.units.get(name) for name in names_in(node)]
        is_pure = bool(units) and all(unit == "1" for unit in units)
        is_ratio = node.operator == "/" and len(units) == 2 and units[0] == units[1]
        is_ratio = is_ratio and all(isinstance(part, Name) for part in node.operands)
        return is_ratio or (is_pure and node.operator in "*/^")

    def _with_a_ratio(self, node: Node) -> Iterator[Node]:
        """Yield Z·N1/N2 as Z·(N1/N2) and as Z/(N2/N1), where two factors alone share a unit."""
        if isinstance(node, Call) and node.operator in ("round", "floor", "ceil"):
            yield from (call(node.operator, one) for one in self._with_a_ratio(node.operands[0]))
        factors = list(_factors_of(node, "*"))
        by_unit: dict[str, dict[Node, str]] = {}
        for factor, operator in factors:
            if isinstance(factor, Name) and factor.name in self.calculator.units:
                by_unit.setdefault(self.calculator.units[factor.name], {})[factor] = operator
        for pair in by_unit.values():
            if sorted(pair.values()) != ["*", "/"] or len(factors) == 2:
                continue
            over, under = sorted(pair, key=pair.__getitem__)
            rest = list(factors)
            rest.remove((over, "*"))
            rest.remove((under, "/"))
            for form in (call("/", over, under), call("/", parse("1"), call("/", under, over))):
                for factor, operator in rest:
                    form = call(operator, form, factor)
                yield form


def _way(tree: Node) -> _Way:
    return _Way(evaluator(tree), symbols_in(tree), bool(calls_in(tree, *_JUMPS)))


def _factors_of(node: Node, operator: str) -> Iterator[tuple[Node, str]]:
    """Yield each factor of a product, with whether it multiplies or divides."""
    if not isinstance(node, Call) or node.operator not in ("*", "/"):
        yield node, operator
        return
    yield from _factors_of(node.operands[0], operator)
    yield from _factors_of(node.operands[1], "*" if node.operator == operator else "/")


def _is_same(value: float, key: float) -> bool:
    return abs(value - key) <= APPROXIMATION * abs(key)


def _moves(way: _Way, values: dict[str, Any], spans: dict[str, Range], value: float) -> Range:
    """Return how far down and up the inputs' spans take a formula. NaN moves nothing."""
    down = up = 0.0
    moving = [name for name in way.inputs if name in spans]
    if way.jumps and 1 < len(moving) <= _MOST_CORNERS:
        held = dict(values)
        for ends in product(*(spans[name] for name in moving)):
            held.update(zip(moving, ends, strict=True))
            move = value_of(way.compute, held) - value
            down, up = min(down, move), max(up, move)
        return down, up
    for name in moving:
        kept, (values[name], high) = values[name], spans[name]
        first = value_of(way.compute, values) - value
        values[name] = high
        second = value_of(way.compute, values) - value
        values[name] = kept
        down += min(0.0, first, second)
        up += max(0.0, first, second)
    return (down * _TOGETHER, up * _TOGETHER) if len(moving) > 1 else (down, up)


def _with_roundings(low: float, high: float, factors: tuple[float, ...]) -> Range:
    least, greatest = low, high
    for factor in factors:
        down = round_figures(low / factor, WORKING_FIGURES) * factor
        up = down if low == high else round_figures(high / factor, WORKING_FIGURES) * factor
        least, greatest = min(least, down), max(greatest, up)
    return least, greatest
