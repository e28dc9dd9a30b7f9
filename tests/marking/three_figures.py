"""An honest student who keeps three figures, and rounds whatever they happen to write down.

It shares nothing with the draws' own estimate of rounding but the formulas' trees.
"""

import math
from decimal import ROUND_HALF_UP, Context
from random import Random

from pignon_grader.formulas.evaluation import evaluate, evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PI, Call, Name, walk
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import option_letter
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import PartKind

_FROM_A_KEY_OF_THE_CALCULATOR = ("sin", "cos", "tan", "sqrt", "cbrt", "exp", "ln")
_BY_ROWS_OR_BY_SEARCH = ("best_row", "zero_of", "peak_at", "if")


def three(value):
    return float(Context(3, ROUND_HALF_UP).create_decimal(f"{value:.12g}"))


class ThreeFigureStudent:
    """`habit` is the chance of each rounding that is not an answer's."""

    def __init__(self, exercise, variant, random: Random, habit):
        self.exercise, self.variant, self.random, self.habit = exercise, variant, random, habit
        self.calculator = Calculator(exercise)
        self.exact = self.calculator.start(variant.values)
        self.held = dict(self.calculator.start(variant.values))
        self.pi = 3.14 if self.rounds() else math.pi

    def rounds(self):
        return self.random.random() < self.habit

    def noted(self, value, factor=1.0):
        return three(value / factor) * factor if self.rounds() else value

    def answers(self):
        """Return what is typed for each number, part and single option, by label."""
        asked, typed = {question.symbol: question for question in self.exercise.questions}, {}
        for step in self.exercise.steps:
            symbol, factor = step.symbol, self.calculator.factors[step.symbol]
            question = asked.get(symbol)
            kind = question.tolerance.kind if question else ""
            if kind in ("decimals", "figures") or (not question and symbol in self.exercise.quiet):
                self.held[symbol] = evaluate(step.formula, self.held)
                written = f"{self.held[symbol] / factor:.10g}"
            elif kind == "exact":
                value = self.worked_out(step) / factor
                is_count = question.unit == "1" and self.variant.values[symbol] % 1 == 0
                value = round(value) if is_count else value  # a size is copied whole
                self.held[symbol], written = value * factor, f"{value:g}"
            else:
                value = self.worked_out(step)
                self.held[symbol] = self.noted(value, factor)
                written = f"{three(value / factor):#.3g}".replace(".e", "e").rstrip(".")
            if question and question.column:
                written = PartKind(question).references(self.exercise)[round(float(written)) - 1]
            if question:
                typed[question.label] = written
        for symbol, choice in self.variant.choices.items():
            if asked[symbol].kind == "choice":
                option = round(evaluate(self.exercise.items[choice.item].right, self.held))
                typed[asked[symbol].label] = option_letter(choice.order.index(option))
        return typed

    def worked_out(self, step):
        key = self.exact[step.symbol]
        routes = [r for r in step.routes if math.isclose(evaluate(r, self.exact), key)]
        tree, inputs = parse(self.random.choice([step.formula, *routes])), dict(self.held)
        for name in (node.name for node in walk(tree) if isinstance(node, Name)):
            unit = self.calculator.units.get(name)
            if unit == "tr/min" and step.unit != "rad/s" and PI in walk(tree) and self.rounds():
                inputs[name] = three(2 * self.pi * self.held[name]) / (2 * self.pi)  # by way of ω
            elif name in step.conversions:
                inputs[name] = self.noted(
                    self.held[name], unit_named(step.conversions[name]).factor
                )
        return self.value(tree, inputs)

    def value(self, node, inputs, is_whole=True):
        if node == PI:
            return self.pi
        if not isinstance(node, Call) or node.operator in _BY_ROWS_OR_BY_SEARCH:
            return evaluator(node)(inputs)
        parts = {f"x{at}": self.value(part, inputs, False) for at, part in enumerate(node.operands)}
        if node.operator in ("asin", "acos", "atan"):
            parts["x0"] = self.noted(parts["x0"])
        value = evaluator(Call(node.operator, tuple(map(Name, parts))))(parts)
        units = {
            self.calculator.units.get(part.name) if isinstance(part, Name) else None
            for part in node.operands
        }
        is_ratio = node.operator == "/" and len(units) == 1 and None not in units
        is_noted = is_ratio or node.operator in _FROM_A_KEY_OF_THE_CALCULATOR
        return self.noted(value) if is_noted and not is_whole else value
