"""Draws one copy once: its givens, the keys that follow from them, and its options."""

import math
from random import Random
from typing import NamedTuple

from pignon.model.loading import Model
from pignon.model.reading.givens import GivenRule
from pignon.model.reading.questions import ChoiceSource
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, to_text, walk
from pignon_grader.quantities.numbers import round_figures, without_noise
from pignon_grader.record import Choice, ChoiceItem
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.wording.messages import Topic

LAW_RESIDUAL = 1e-6
MAX_KEY = 1e18

say = Topic("errors/exams")
_choice = Topic("errors/variants")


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
            raise Impossible(
                say("given_undefined", symbol=rule.symbol, formula=rule.formula)
            ) from error
        if not rule.allows(value):
            draw.broken.append(say("within_range", symbol=rule.symbol))
        return value

    def keys(self, draw: Draw) -> dict[str, float]:
        """Return every step's value in its own unit, once every law is seen to hold."""
        keys = {}
        for step in self.model.exercise.steps:
            try:
                value = draw.calculation[step.symbol] / self.model.factors[step.symbol]
            except Undefined as error:
                cause = say("step_undefined", symbol=step.symbol, formula=step.formula)
                if _chooses_a_part(step.formula):
                    raise NoSuitablePart(cause) from error
                raise Impossible(cause) from error
            if abs(value) > MAX_KEY:
                raise Impossible(say("key_too_large", symbol=step.symbol, most=MAX_KEY))
            keys[step.symbol] = without_noise(value)
        for left, right in self.sides:
            if not _balances(left, right, draw.calculation):
                raise Impossible(say("law_fails", left=left, right=right))
        return keys


def _chooses_a_part(formula: str) -> bool:
    parts = walk(parse(formula))
    return any(isinstance(part, Call) and part.operator == "best_row" for part in parts)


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
            rights = _right_options(item, values)
        except Undefined as error:
            raise Impossible(_choice("condition_undefined", symbol=symbol)) from error
        if not rights:
            raise Impossible(_choice("no_right_option", symbol=symbol))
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


def _right_options(item: ChoiceItem, values: Calculation) -> list[int]:
    if item.conditions:
        return [option for option, holds in enumerate(item.conditions) if evaluate(holds, values)]
    return [round(evaluate(item.right, values))]
