"""One variant's values, as they are computed with and as they are printed."""

from collections.abc import Mapping
from functools import lru_cache

from pignon.markup.formulas import Amount
from pignon.presentation.precision import as_printed, figures_for, rounded
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.tree import COMPARISONS, PI, Name, Node, Number, symbols_in
from pignon_grader.quantities.numbers import RESULT_FIGURES
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.calculation import Calculator

_EXACT_CONVERSION = 9  # figures; one that ends within them is not rounded
_KEEP_FIRST_UNIT = ("+", "-", "neg", "abs", "min", "max", "next", "nearest", "lookup")

symbols_of = lru_cache(maxsize=4096)(symbols_in)


class VariantValues:
    def __init__(self, exercise: Exercise, calculator: Calculator, variant: Variant) -> None:
        self.variant = variant
        self.calculator = calculator
        self.units = calculator.units | {column.name: column.unit for column in exercise.columns}
        self.base = calculator.start(variant.values)
        self.base.update(
            (symbol, value * calculator.factors[symbol]) for symbol, value in variant.values.items()
        )
        self.figures = {
            question.symbol: figures_for(key, question.tolerance.margin(key))
            for question in exercise.questions
            if question.kind == "number"
            for key in [variant.values[question.symbol]]
        }
        self.decimals = {
            question.symbol: int(question.tolerance.amount)
            for question in exercise.questions
            if question.tolerance.kind == "decimals"
        }

    def amount(self, symbol: str, unit: str = "", figures: int = RESULT_FIGURES) -> Amount:
        """A given is printed exactly; a result, with at least the figures that its key has."""
        own_unit = self.units[symbol]
        figures = max(figures, self.figures.get(symbol, 0))
        value = self.variant.values[symbol]
        is_given = symbol in self.calculator.givens
        own = Amount(value, own_unit) if is_given else rounded(value, own_unit, figures)
        if unit in ("", own_unit):
            return own._replace(decimals=self.decimals[symbol]) if symbol in self.decimals else own
        # From the printed number, so that the two sides of a conversion agree.
        converted = as_printed(own) * self.calculator.factors[symbol] / unit_named(unit).factor
        return rounded(converted, unit, figures, short=_EXACT_CONVERSION)

    def of(self, node: Node) -> float:
        """In base units."""
        return evaluator(node)(self.base)

    def unit_of(self, node: Node, conversions: Mapping[str, str]) -> str | None:
        """The unit in which a teacher would give this expression, where one stands out."""
        if isinstance(node, Number):
            return node.unit
        if isinstance(node, Name):
            return "1" if node == PI else conversions.get(node.name, self.units[node.name])
        units = [self.unit_of(operand, conversions) for operand in node.operands]
        first, last = units[0], units[-1]
        if node.operator in (*_KEEP_FIRST_UNIT, "interpolate"):
            return first
        if node.operator == "if":
            return units[1]
        if node.operator in ("asin", "acos", "atan"):
            return "deg"
        if node.operator in ("*", "/", "^", "sqrt", "cbrt"):
            if first is None or last is None:
                return None
            if node.operator == "/" and unit_named(first).kind == unit_named(last).kind:
                return "1"
            if node.operator in ("*", "/") and last == "1":
                return first
            return last if first == "1" and (node.operator == "*" or last == "1") else None
        return None if node.operator in COMPARISONS else "1"
