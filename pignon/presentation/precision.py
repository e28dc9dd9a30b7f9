"""How many figures of a result are printed, and how tolerances are told.

A student who redoes the key must find its numbers. So a result is printed with the same figures
wherever it stands: four, unless a later step needs more. c = 1000/3 is 333,3, but 333,3333 if
c - 333 is asked for next.
"""

from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import lru_cache
from typing import Any

from msgspec.structs import replace

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.quantities.numbers import (
    ALL_FIGURES,
    RESULT_FIGURES,
    figures_for,
    format_number,
    leading_place,
    round_figures,
    without_noise,
)
from pignon_grader.quantities.rounding import safe_roundings
from pignon_grader.quantities.tolerance import SHORT_KEY_MARGIN, within
from pignon_grader.record import Exercise, Question, Variant, accepted_ranges, has_default_tolerance
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import NumberKind, kind_of, questions_of_kind

_SHORT_FIGURES = 5  # a value that ends within these is printed whole: 123,75 and not 123,8
ROUGH_FIGURES = 3  # of a life or of a reading on a chart
_ROUGH_TOLERANCE = 0.02
_MOST_FIGURES = 10
_USUAL_DRIFT = 1e-3  # between a result and what its printed inputs give

symbols_of = lru_cache(maxsize=4096)(symbols_in)


@lru_cache(maxsize=4096)
def rounded(
    value: float, unit: str, figures: int = RESULT_FIGURES, short: int = _SHORT_FIGURES
) -> Amount:
    is_short = float(f"{value:.{short}g}") == without_noise(value)
    return Amount(value, unit, max(figures, short) if is_short else figures)


@lru_cache(maxsize=4096)
def as_printed(amount: Amount) -> float:
    """Return the number that a reader sees, in which whole digits are never rounded."""
    whole_digits = 0 if amount.needs_power_of_ten else len(f"{abs(amount.value):.0f}")
    return round_figures(amount.value, min(max(amount.figures, whole_digits), ALL_FIGURES))


@lru_cache(maxsize=4096)
def accepted_bounds(key: float, margin: float) -> tuple[float, float]:
    """Return the ends of a range, rounded inwards so that every value between is accepted.

    >>> accepted_bounds(322.222, 3.22222)
    (319.0, 325.4)
    """
    place = leading_place(margin) - 1
    if key:
        place = min(place, leading_place(key) + 1 - RESULT_FIGURES)
    step = Decimal(1).scaleb(max(min(place, 0), leading_place(abs(key) + margin) - 20))
    low, high = (Decimal(f"{bound:.{ALL_FIGURES}g}") for bound in (key - margin, key + margin))
    return float(low.quantize(step, ROUND_CEILING)), float(high.quantize(step, ROUND_FLOOR))


def figures_of_results(
    exercise: Exercise, calculator: Calculator, variant: Variant, base: Mapping[str, Any]
) -> dict[str, int]:
    """Return the figures of each step. `base` holds the exact values, in base units."""
    figures = dict.fromkeys(calculator.formulas, RESULT_FIGURES)
    margins = {}
    for question in questions_of_kind(exercise, NumberKind):
        margin = question.tolerance.margin(variant.values[question.symbol])
        figures[question.symbol] = _figures_of_answer(question, variant, margin)
        margins[question.symbol] = margin * calculator.factors[question.symbol]

    def redone(formula: str, results: list[str]) -> float | None:
        printed = {s: round_figures(variant.values[s], figures[s]) for s in results}
        try:
            return evaluate(
                formula, {**base, **{s: printed[s] * calculator.factors[s] for s in results}}
            )
        except Undefined:
            return None

    def refine(formula: str, exact: float, drift: float) -> None:
        results = [symbol for symbol in symbols_of(parse(formula)) if symbol in figures]
        while results and (least := min(figures[s] for s in results)) < _MOST_FIGURES:
            value = redone(formula, results)
            if value is not None and abs(value - exact) <= drift:
                return
            figures.update({s: least + 1 for s in results if figures[s] == least})

    for choice in variant.choices.values():
        item = exercise.items[choice.item]
        for condition in item.conditions or [item.right]:
            refine(condition, evaluate(condition, base), 0.0)
    for symbol, formula in reversed(calculator.formulas.items()):
        if symbol not in exercise.quiet and base[symbol]:
            usual = abs(base[symbol]) * _USUAL_DRIFT
            if margins.get(symbol):
                usual = min(max(usual, margins[symbol] / 8), margins[symbol] / 2)
            if RESULT_FIGURES < figures[symbol] <= _MOST_FIGURES:
                usual = min(usual, abs(base[symbol]) * 10.0 ** (1 - figures[symbol]))
            refine(formula, base[symbol], usual)
    return figures


def _figures_of_answer(question: Question, variant: Variant, margin: float) -> int:
    key = variant.values[question.symbol]
    if key and margin >= _ROUGH_TOLERANCE * abs(key) * (1 - 1e-9):
        low, high = accepted_ranges(question, variant)[0]
        if (
            question.tolerance.kind == "relative"
            and low <= round_figures(key, ROUGH_FIGURES) <= high
        ):
            return ROUGH_FIGURES
    return figures_for(key, margin)


def accepted_range(writer: Writer, question: Question, variant: Variant) -> str:
    """Return what is accepted, such as "de 31,13 à 31,50 mm, ou 32 mm par excès"."""
    key, unit = variant.values[question.symbol], question.unit
    (low, high), *others = accepted_ranges(replace(question, is_share=False), variant)
    is_exact = question.tolerance.kind == "rounding" and within(
        high, key, SHORT_KEY_MARGIN * abs(key)
    )
    first = (
        writer.message("precision_exact")
        if is_exact or low == high
        else _range_text(writer, low, high, unit)
    )
    safe = safe_roundings(key, question.bound) if question.bound != "none" else []
    texts = [_range_text(writer, *span, unit) for span in others if span[0] not in safe]
    if len(texts) < len(others):
        whole = writer.quantity(Amount(safe[0], unit))
        texts.append(writer.message(f"rounded_{question.bound}", whole=whole))
    if not texts:
        return first
    return writer.message("range_or_others", first=first, others=" ; ".join(texts))


def _range_text(writer: Writer, low: float, high: float, unit: str) -> str:
    if low == high:
        return writer.quantity(Amount(low, unit))
    low, high = accepted_bounds(without_noise((low + high) / 2), (high - low) / 2)
    return writer.message(
        "range",
        low=writer.quantity(Amount(low, unit if unit == "deg" else "1")),
        high=writer.quantity(Amount(high, unit)),
    )


def precision_note(writer: Writer, question: Question) -> str:
    """Return what the sheet says of how to answer; empty for the default tolerance."""
    kind, tolerance = kind_of(question), question.tolerance
    if kind.answered_by == "options":
        return writer.message("several_options")
    if has_default_tolerance(question) or not kind.takes_tolerance:
        return ""
    if tolerance.kind in ("decimals", "figures"):
        if tolerance.amount == 0:
            return writer.message("precision_whole")
        count = tolerance.amount
        return writer.message(f"precision_{tolerance.kind}", count, count=f"{count:.0f}")
    if tolerance.amount == 0:
        return writer.message("precision_exact")
    is_relative = tolerance.kind == "relative"
    margin = (100 * tolerance.amount, "%") if is_relative else (tolerance.amount, question.unit)
    return writer.message("precision_margin", margin=writer.quantity(Amount(*margin)))


def points_text(writer: Writer, points: float) -> str:
    return writer.message("points", points, points=format_number(points, writer.lang))
