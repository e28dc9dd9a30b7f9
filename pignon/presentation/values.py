"""One variant's values, as they are computed with and as they are printed."""

import math
from collections.abc import Mapping
from functools import cache, cached_property, partial

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.presentation.precision import ROUGH_FIGURES, as_printed, figures_of_results, rounded
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.tree import COMPARISONS, PI, Name, Node, Number
from pignon_grader.quantities.numbers import (
    ALL_FIGURES,
    RESULT_FIGURES,
    round_figures,
    without_noise,
)
from pignon_grader.quantities.units import unit_conversion, unit_named
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.calculation import Calculator

_EXACT_CONVERSION = 9  # figures; one that ends within them is not rounded
_PLAIN = (1e-3, 1e9)  # outside this range, a value gets a power of ten
_KEEP_FIRST_UNIT = ("+", "-", "neg", "abs", "min", "max", "next", "nearest", "lookup")


class VariantValues:
    def __init__(self, exercise: Exercise, calculator: Calculator, variant: Variant) -> None:
        self.variant = variant
        self.calculator = calculator
        self.units = calculator.units | {column.name: column.unit for column in exercise.columns}
        self.base = calculator.start(variant.values)
        self.base.update(
            (symbol, value * calculator.factors[symbol]) for symbol, value in variant.values.items()
        )
        self._exercise = exercise
        self._amounts: dict[str, Amount] = {}

    @cached_property
    def _figures(self) -> dict[str, int]:
        return figures_of_results(self._exercise, self.calculator, self.variant, self.base)

    def amount(self, symbol: str, unit: str = "", figures: int = 0) -> Amount:
        """Return a value as printed: a given exactly, a result with its own figures or more."""
        if symbol not in self._amounts:
            self._amounts[symbol] = self._own_amount(symbol)
        own = self._amounts[symbol]
        if figures > max(own.figures, RESULT_FIGURES):
            own = rounded(self.variant.values[symbol], own.unit, figures)
        if unit in ("", own.unit):
            return own
        # From the printed number, so that the two sides of a conversion agree.
        conversion = unit_conversion(unit_named(own.unit), unit_named(unit))
        assert conversion is not None
        converted = as_printed(own) * conversion[0]
        kept = RESULT_FIGURES if own.figures == ALL_FIGURES else own.figures
        return self._with_notation(rounded(converted, unit, kept, short=_EXACT_CONVERSION))

    def is_exact(self, symbol: str) -> bool:
        """Whether the printed value is the value itself."""
        return as_printed(self.amount(symbol)) == without_noise(self.variant.values[symbol])

    def _own_amount(self, symbol: str) -> Amount:
        exercise, value, unit = self._exercise, self.variant.values[symbol], self.units[symbol]
        is_signed = any(
            p.is_signed and p.symbol == symbol for p in exercise.givens + exercise.steps
        )
        if symbol in self.calculator.givens:
            notation = exercise.statement.notations.get(symbol, "")
            return self._with_notation(Amount(value, unit, notation=notation, is_signed=is_signed))
        amount = rounded(value, unit, self._figures[symbol])
        decimals = 0
        if not amount.is_exact:  # 109,0 says that it is not 109
            if amount.figures == ROUGH_FIGURES:
                amount = amount._replace(value=round_figures(value, ROUGH_FIGURES))
            decimals = amount.figures - 1 - math.floor(math.log10(abs(as_printed(amount))))
        for question in exercise.questions:
            if question.symbol == symbol and question.tolerance.kind == "decimals":
                decimals = int(question.tolerance.amount)
        return self._with_notation(amount._replace(decimals=max(decimals, 0), is_signed=is_signed))

    def _with_notation(self, amount: Amount) -> Amount:
        is_plain = not amount.value or _PLAIN[0] <= abs(amount.value) < _PLAIN[1]
        if is_plain or amount.notation or not self._exercise.statement.is_marked_up:
            return amount
        return amount._replace(notation="power")

    def of(self, node: Node) -> float:
        """Return the value of an expression, in base units."""
        return evaluator(node)(self.base)

    def unit_of(self, node: Node, conversions: Mapping[str, str]) -> str | None:
        """Return the unit in which a teacher would give this expression, where one stands out."""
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


class ProseWriter:
    """Writes an author's prose with a variant's values. Texts that hold none are written once."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self._prose = cache(writer.prose)
        self._paragraphs = cache(writer.paragraphs)

    def prose(self, values: VariantValues, text: str) -> str:
        if "{" not in text:
            return self._prose(text.strip())
        return self.writer.prose(text.strip(), partial(self._value, values))

    def paragraphs(self, values: VariantValues, text: str) -> list[str]:
        if "{" not in text:
            return self._paragraphs(text)
        return self.writer.paragraphs(text, partial(self._value, values))

    def heading(self, values: VariantValues, text: str, unit: str) -> str:
        """Return the heading of a column or an axis."""
        return self.prose(values, text) + (f" ({self.writer.unit(unit)})" if unit != "1" else "")

    def _value(self, values: VariantValues, symbol: str) -> Amount | str:
        if symbol in values.variant.texts:
            return values.variant.texts[symbol]
        return values.amount(symbol)
