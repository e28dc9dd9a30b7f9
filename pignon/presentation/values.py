"""One variant's values, as they are computed with and as they are printed.

A student who redoes the key must find its numbers. So a result is printed with the same figures
wherever it stands: four, unless a later step needs more. c = 1000/3 is 333,3, but 333,3333 if
c - 333 is asked for next.

>>> as_printed(rounded(1000 / 3, "mm")), as_printed(rounded(123.75, "mm"))
(333.3, 123.75)
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, cached_property, lru_cache

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon_grader.formulas.evaluation import Undefined, evaluate, evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import COMPARISONS, PI, Name, Node, Number, symbols_in
from pignon_grader.quantities import numbers
from pignon_grader.quantities.numbers import ALL_FIGURES, RESULT_FIGURES, round_figures
from pignon_grader.quantities.units import unit_conversion, unit_named
from pignon_grader.record import Exercise, Question, Variant, accepted_ranges
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import questions_answered_by

_EXACT_CONVERSION = 9  # figures; one that ends within them is not rounded
_PLAIN = (1e-3, 1e9)  # outside this range, a value gets a power of ten
_KEEP_FIRST_UNIT = ("+", "-", "neg", "abs", "min", "max", "next", "nearest", "lookup")

_SHORT_FIGURES = 5  # a value that ends within these is printed whole: 123,75 and not 123,8
ROUGH_FIGURES = 3  # of a life or of a reading on a chart
_ROUGH_TOLERANCE = 0.02
_MOST_FIGURES = 10
_USUAL_DRIFT = 1e-3  # between a result and what its printed inputs give

symbols_of = lru_cache(maxsize=4096)(symbols_in)


class VariantValues:
    def __init__(self, exercise: Exercise, calculator: Calculator, variant: Variant) -> None:
        self.variant = variant
        self.calculator = calculator
        self.units = calculator.units | {column.name: column.unit for column in exercise.columns}
        self.factors = factors = calculator.factors
        self.base = calculator.start(variant.values)
        self.base |= {symbol: value * factors[symbol] for symbol, value in variant.values.items()}
        self.exercise = exercise
        self._amounts: dict[str, Amount] = {}

    @cached_property
    def _figures(self) -> dict[str, int]:
        """The figures of each step."""
        exercise, variant, base, factors = self.exercise, self.variant, self.base, self.factors
        figures = dict.fromkeys(self.calculator.formulas, RESULT_FIGURES)
        margins = {}
        for question in questions_answered_by(exercise, "number"):
            margin = question.tolerance.margin(variant.values[question.symbol])
            figures[question.symbol] = _figures_of_answer(question, variant, margin)
            margins[question.symbol] = margin * factors[question.symbol]

        def refine(formula: str, exact: float, drift: float) -> None:
            results = [symbol for symbol in symbols_of(parse(formula)) if symbol in figures]
            while results and (least := min(figures[s] for s in results)) < _MOST_FIGURES:
                printed = {s: round_figures(variant.values[s], figures[s]) for s in results}
                redone = base | {s: value * factors[s] for s, value in printed.items()}
                with suppress(Undefined):
                    if abs(evaluate(formula, redone) - exact) <= drift:
                        return
                figures.update({s: least + 1 for s in results if figures[s] == least})

        for choice in variant.choices.values():
            item = exercise.items[choice.item]
            for condition in item.conditions or [item.right]:
                refine(condition, evaluate(condition, base), 0.0)
        for symbol, formula in reversed(self.calculator.formulas.items()):
            if symbol not in exercise.quiet and base[symbol]:
                usual = abs(base[symbol]) * _USUAL_DRIFT
                if margins.get(symbol):
                    usual = min(max(usual, margins[symbol] / 8), margins[symbol] / 2)
                if RESULT_FIGURES < figures[symbol] <= _MOST_FIGURES:
                    usual = min(usual, abs(base[symbol]) * 10.0 ** (1 - figures[symbol]))
                refine(formula, base[symbol], usual)
        return figures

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

    def in_prose(self, symbol: str) -> Amount | str:
        """Return a symbol's amount, or the name that it drew."""
        return self.variant.texts[symbol] if symbol in self.variant.texts else self.amount(symbol)

    def is_exact(self, symbol: str) -> bool:
        """Whether the printed value is the value itself."""
        return as_printed(self.amount(symbol)) == numbers.without_noise(self.variant.values[symbol])

    def _own_amount(self, symbol: str) -> Amount:
        exercise, value, unit = self.exercise, self.variant.values[symbol], self.units[symbol]
        parameters = exercise.givens + exercise.steps
        is_signed = any(each.is_signed and each.symbol == symbol for each in parameters)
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
        if is_plain or amount.notation or not self.exercise.statement.is_marked_up:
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
        return self.writer.prose(text.strip(), values.in_prose)

    def paragraphs(self, values: VariantValues, text: str) -> list[str]:
        if "{" not in text:
            return self._paragraphs(text)
        return self.writer.paragraphs(text, values.in_prose)

    def heading(self, values: VariantValues, text: str, unit: str) -> str:
        """Return the heading of a column or an axis."""
        return self.prose(values, text) + (f" ({self.writer.unit(unit)})" if unit != "1" else "")


@lru_cache(maxsize=4096)
def rounded(
    value: float, unit: str, figures: int = RESULT_FIGURES, short: int = _SHORT_FIGURES
) -> Amount:
    is_short = float(f"{value:.{short}g}") == numbers.without_noise(value)
    return Amount(value, unit, max(figures, short) if is_short else figures)


@lru_cache(maxsize=4096)
def as_printed(amount: Amount) -> float:
    """Return the number that a reader sees, in which whole digits are never rounded."""
    whole_digits = 0 if amount.needs_power_of_ten else len(f"{abs(amount.value):.0f}")
    return round_figures(amount.value, min(max(amount.figures, whole_digits), ALL_FIGURES))


def _figures_of_answer(question: Question, variant: Variant, margin: float) -> int:
    key = variant.values[question.symbol]
    if key and margin >= _ROUGH_TOLERANCE * abs(key) * (1 - 1e-9):
        low, high = accepted_ranges(question, variant)[0]
        is_accepted = low <= round_figures(key, ROUGH_FIGURES) <= high
        if question.tolerance.kind == "relative" and is_accepted:
            return ROUGH_FIGURES
    return numbers.figures_for(key, margin)


def points_text(writer: Writer, points: float) -> str:
    return writer.message("points", points, points=numbers.format_number(points, writer.lang))
