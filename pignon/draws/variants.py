"""Draws until a variant is sound, fair and new.

A draw is sound if it has an answer and meets the constraints, and fair if `fairness` finds no flaw.
Sound draws are ranked, and the best is taken once enough have been tried: one if it is perfect,
more the worse it is, and never over `PATIENCE_REPEAT`. So a class costs in proportion to its size.
Judging is the dear part, and values that come again are not judged again.

>>> from pignon.model.loading import load_model
>>> from pignon.model.reading.catalogue import find_exercise
>>> drawer = VariantDrawer(load_model(find_exercise("spur-geometry"), "fr"))
>>> first, second = drawer.draw(Random(1)), drawer.draw(Random(1))
>>> first.values == second.values  # the same seed, but the first values are now taken
False
"""

import math
import time
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from random import Random
from typing import NamedTuple

from pignon.draws.fairness import WIDEST, Flaws, Screen
from pignon.model.loading import Model
from pignon.model.reading.givens import GivenRule
from pignon.model.reading.questions import ChoiceSource
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import calls_in, symbols_in, to_text
from pignon_grader.quantities.numbers import round_figures, without_noise
from pignon_grader.record import Choice, Variant
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.wording.messages import Topic

say = Topic("errors/variants")
_exams = Topic("errors/exams")

LAW_RESIDUAL = 1e-6
MAX_KEY = 1e18
MAX_DRAW_ATTEMPTS = 10_000  # for one variant
MAX_DRAW_SECONDS = 30.0
# How many sound draws are tried before the best of them is taken, by what is wrong with it.
PATIENCE_REPEAT = 1000
PATIENCE_UNFAIR = 300
PATIENCE_SLIGHT = 25
_MOST_REMEMBERED = 100_000  # sets of givens, which bounds the memory

_FlawCounts = tuple[tuple[int, int], tuple[int, int]]  # grave, then slight


# One draw: its givens, the keys that follow from them, and its options


class Draw(NamedTuple):
    values: dict[str, float]  # givens as printed, hidden ones too, in their own units
    texts: dict[str, str]
    calculation: Calculation
    broken: list[str]  # the constraints and ranges that it does not meet


class Impossible(Exception):
    """These givens have no answer; the argument says why."""


class NoSuitablePart(Impossible):
    """No row of a table meets the criteria by which a part is chosen."""


class ValueDrawer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.calculator = Calculator(model.exercise)
        self.sides = [tuple(map(to_text, law.equation.operands)) for law in model.laws]
        self.rows = _row_groups(list(model.rules.values()))

    def draw(self, random: Random) -> Draw:
        """Draw each given by its rule. Raises Impossible when a formula has no value."""
        cells: dict[str, float | str] = {}
        for group, rows in self.rows:
            row = random.choice(rows) if rows else None
            for rule in group:
                if row is not None:
                    cells[rule.symbol] = rule.cells[row]
                elif not rule.values:  # a pinned value has no row: no name would be true
                    cell = random.choice([cell for cell in rule.cells if rule.allows(cell)])
                    cells[rule.symbol] = "" if rule.is_text and not rule.names else cell
        draw = Draw({}, {}, Calculation(self.calculator.columns, self.calculator.formulas), [])
        for symbol, rule in self.model.rules.items():
            value = cells[symbol] if symbol in cells else self._value(rule, draw, random)
            if isinstance(value, str):
                draw.texts[symbol] = value
            else:
                draw.values[symbol] = value
                draw.calculation[symbol] = value * self.model.factors[symbol]
        draw.broken.extend(c for c in self.model.constraints if not _holds(c, draw.calculation))
        return draw

    def _value(self, rule: GivenRule, draw: Draw, random: Random) -> float:
        if rule.values:
            return random.choice(rule.values)
        if not rule.formula:
            assert rule.bounds is not None and rule.step is not None
            low, high = rule.bounds
            count = math.floor((high - low) / rule.step + 1e-9)
            return without_noise(low + random.randint(0, count) * rule.step)
        try:
            value = evaluate(rule.formula, draw.calculation) / self.model.factors[rule.symbol]
            if rule.step:
                value = without_noise(math.floor(value / rule.step + 0.5 + 1e-9) * rule.step)
            else:
                value = round_figures(value, rule.figures)
        except ArithmeticError as error:
            cause = _exams("given_undefined", symbol=rule.symbol, formula=rule.formula)
            raise Impossible(cause) from error
        if not rule.allows(value):
            draw.broken.append(_exams("within_range", symbol=rule.symbol))
        return value

    def keys(self, draw: Draw) -> dict[str, float]:
        """Return every step's value in its own unit, once every law is seen to hold."""
        keys = {}
        for step in self.model.exercise.steps:
            try:
                value = draw.calculation[step.symbol] / self.model.factors[step.symbol]
            except Undefined as error:
                cause = _exams("step_undefined", symbol=step.symbol, formula=step.formula)
                if calls_in(parse(step.formula), "best_row"):
                    raise NoSuitablePart(cause) from error
                raise Impossible(cause) from error
            if abs(value) > MAX_KEY:
                raise Impossible(_exams("key_too_large", symbol=step.symbol, most=MAX_KEY))
            keys[step.symbol] = without_noise(value)
        for left, right in self.sides:
            if not _balances(left, right, draw.calculation):
                raise Impossible(_exams("law_fails", left=left, right=right))
        return keys


def _holds(condition: str, calculation: Calculation) -> bool:
    try:
        return bool(evaluate(condition, calculation))
    except Undefined:
        return False


def _balances(left: str, right: str, calculation: Calculation) -> bool:
    try:
        ours, theirs = evaluate(left, calculation), evaluate(right, calculation)
    except Undefined:
        return False
    at_zero = LAW_RESIDUAL if "0" in (left, right) else 0.0
    return math.isclose(ours, theirs, rel_tol=LAW_RESIDUAL, abs_tol=at_zero)


def _row_groups(rules: list[GivenRule]) -> list[tuple[list[GivenRule], list[int]]]:
    """Group the givens that share a table's row, with the rows that suit them all.

    Those from different columns of one table do; a column that is used again draws anew.
    """
    groups: dict[tuple[str, int], list[GivenRule]] = {}
    columns: list[str] = []
    for rule in rules:
        if rule.column:
            table = rule.column.partition(".")[0]
            groups.setdefault((table, columns.count(rule.column)), []).append(rule)
            columns.append(rule.column)
    return [
        (group, [n for n in range(len(group[0].cells)) if all(r.allows(r.cells[n]) for r in group)])
        for group in groups.values()
    ]


def draw_choices(model: Model, values: Calculation, random: Random) -> dict[str, Choice]:
    """Return each question's item and options, by symbol. Raises Impossible."""
    choices: dict[str, Choice] = {}
    for symbol, source in model.choices.items():
        index = random.choice(_still_free(source, {choice.item for choice in choices.values()}))
        item = model.exercise.items[index]
        try:
            rights = [n for n, holds in enumerate(item.conditions) if evaluate(holds, values)]
            rights = rights if item.conditions else [round(evaluate(item.right, values))]
        except Undefined as error:
            raise Impossible(say("condition_undefined", symbol=symbol)) from error
        if not rights:
            raise Impossible(say("no_right_option", symbol=symbol))
        wrong = [option for option in range(len(item.options)) if option not in rights]
        order = rights + random.sample(wrong, min(len(wrong), source.option_count - len(rights)))
        random.shuffle(order)
        if not source.is_shuffled:
            order.sort()
        places = sorted(map(order.index, rights))
        several = places if item.conditions else []
        choices[symbol] = Choice(item=index, order=order, right=places[0], rights=several)
    return choices


def _still_free(source: ChoiceSource, taken: set[int]) -> list[int]:
    groups = dict(zip(source.items, source.groups or source.items, strict=True))
    barred = {groups[index] for index in taken if index in groups}
    return [index for index, group in groups.items() if group not in barred]


# The best of many


class Candidate(NamedTuple):
    variant: Variant
    flaws: Flaws


class _Rank(NamedTuple):
    """What is wrong with a draw, the worst first. The least is the best."""

    broken: int
    grave: tuple[int, int]
    uses: int
    slight: tuple[int, int]


class _Ranked(NamedTuple):
    rank: _Rank
    draw: Draw
    choices: dict[str, Choice]
    candidate: Candidate | None  # None if its rank was remembered


def identity(
    model: Model, values: Mapping[str, float], choices: Mapping[str, Choice]
) -> tuple[Hashable, Hashable]:
    """Return what two copies should not share: their givens, and the items of their pools."""
    givens = tuple(values[given.symbol] for given in model.exercise.givens)
    return givens, frozenset(choice.item for choice in choices.values())


class VariantDrawer:
    """Draws one exercise's variants, each unlike the earlier ones for as long as it can.

    `lenient` takes the nearest draw, with a warning, where none meets the constraints.
    """

    def __init__(self, model: Model, earlier: Iterable[Variant] = (), *, lenient: bool = False):
        self.model = model
        self.lenient = lenient
        self.values = ValueDrawer(model)
        self.screen = Screen(model.exercise)
        self.uses = Counter(identity(model, one.values, one.choices) for one in earlier)
        self.judged: dict[Hashable, dict[Hashable, _FlawCounts]] = {}  # by givens, then items
        self.waived = self._settled_constraints()
        self.warnings: dict[str, None] = {}  # an ordered set
        self.is_exhausted = False

    def _settled_constraints(self) -> set[str]:
        """Return those that no draw can change, since all their givens are pinned."""
        graph, rules = StepGraph.parsed(self.values.calculator.formulas), self.model.rules

        def is_settled(condition: str) -> bool:
            symbols = graph.names_behind(symbols_in(parse(condition)))
            return all(len(rules[symbol].values) == 1 for symbol in symbols if symbol in rules)

        return set(filter(is_settled, self.model.constraints))

    def draw(self, random: Random) -> Variant:
        best: _Ranked | None = None
        unmet: Counter[str] = Counter()  # by constraint
        failures: Counter[str] = Counter()  # by reason
        deadline, sound = time.thread_time() + MAX_DRAW_SECONDS, 0
        for _ in range(MAX_DRAW_ATTEMPTS):
            if time.thread_time() > deadline:
                raise say.error("too_slow", file=self.model.path, seconds=f"{MAX_DRAW_SECONDS:g}")
            try:
                draw = self.values.draw(random)
                broken = [condition for condition in draw.broken if condition not in self.waived]
                unmet.update(broken)
                is_no_nearer = best is not None and len(broken) >= len(best.draw.broken)
                if broken and (is_no_nearer or not self.lenient):
                    continue
                ranked = self._ranked(draw, len(broken), random)
            except Impossible as reason:
                failures[reason.args[0]] += 1
                continue
            if best is None or ranked.rank < best.rank:
                best = ranked
            if not broken:
                sound += 1
            if sound >= self._patience(best.rank):
                break
        if best is None and (soft := [c for c in self.model.preferred if c not in self.waived]):
            self.waived.add(max(soft, key=unmet.__getitem__))  # a preference gives way to pins
            return self.draw(random)
        if best is None:
            failures.update({say("unmet", condition=one): count for one, count in unmet.items()})
            cause, file = failures.most_common(1)[0][0], self.model.path
            raise say.error(
                "no_sound_draw", file=file, place="givens", count=MAX_DRAW_ATTEMPTS, reason=cause
            )
        return self._accept(best)

    def _patience(self, best: _Rank) -> int:
        if best.uses and not self.is_exhausted:  # the last unused values are slow to turn up
            return min(PATIENCE_UNFAIR + 10 * len(self.uses), PATIENCE_REPEAT)
        if any(best.grave):
            return PATIENCE_UNFAIR
        return PATIENCE_SLIGHT if any(best.slight) or self.is_exhausted else 1

    def _ranked(self, draw: Draw, broken: int, random: Random) -> _Ranked:
        """Rank a draw, and judge it only if it is new. Raises Impossible."""
        givens, _ = identity(self.model, draw.values, {})
        judged = self.judged.get(givens, {})
        keys = None if judged else self.values.keys(draw)
        choices = draw_choices(self.model, draw.calculation, random)
        _, items = identity(self.model, draw.values, choices)
        candidate = None
        if items not in judged:
            candidate = self._judge(draw, keys or self.values.keys(draw), choices)
            judged[items] = candidate.flaws.grave, candidate.flaws.slight
            if len(self.judged) < _MOST_REMEMBERED:
                self.judged[givens] = judged
        grave, slight = judged[items]
        rank = _Rank(broken, grave, self.uses[givens, items], slight)
        return _Ranked(rank, draw, choices, candidate)

    def complete(self, draw: Draw, random: Random) -> Candidate:
        """Work out a draw's keys and choices, and judge it. Raises Impossible."""
        keys = self.values.keys(draw)
        return self._judge(draw, keys, draw_choices(self.model, draw.calculation, random))

    def _judge(self, draw: Draw, keys: dict[str, float], choices: dict[str, Choice]) -> Candidate:
        exercise = self.model.exercise
        values = {given.symbol: draw.values[given.symbol] for given in exercise.givens} | keys
        variant = Variant(values=values, texts=draw.texts, choices=choices)
        return Candidate(variant, self.screen.judge(variant))

    def _accept(self, best: _Ranked) -> Variant:
        draw = best.draw
        variant, flaws = best.candidate or self._judge(draw, self.values.keys(draw), best.choices)
        notes = [say("broken", condition=condition) for condition in draw.broken]
        notes += [say("threshold", symbol=symbol) for symbol in flaws.thresholds]
        notes += [
            say("loose", symbol=symbol)
            for symbol, margin in flaws.margins.items()
            if 0 < WIDEST * abs(variant.values[symbol]) < margin
        ]
        notes += [
            say("hidden", mistake=mistake.id, symbol=symbol)
            for symbol, mistake in flaws.hidden
            if not mistake.of_units
        ]
        if best.rank.uses:
            self.is_exhausted = True
            notes.append(say("exhausted"))
        self.uses[identity(self.model, variant.values, variant.choices)] += 1
        name = self.model.exercise.id
        self.warnings |= dict.fromkeys(say("about", exercise=name, note=note) for note in notes)
        return variant
