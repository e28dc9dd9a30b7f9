"""Chooses the figures of each result, so that a student who redoes the key finds its numbers.

A result is printed with the same figures wherever it stands. It has four, unless a later step
needs more: c = 1000/3 is 333,3, but 333,3333 if c - 333 is asked for next.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.quantities.numbers import RESULT_FIGURES, figures_for, round_figures
from pignon_grader.record import Exercise, Question, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.questions import accepted_ranges

ROUGH_FIGURES = 3  # of a life or of a reading on a chart
_ROUGH_TOLERANCE = 0.02
_MOST_FIGURES = 10
_USUAL_DRIFT = 1e-3  # between a result and what its printed inputs give


@lru_cache(maxsize=4096)
def _symbols(formula: str) -> list[str]:
    return symbols_in(parse(formula))


def figures_of_results(
    exercise: Exercise, calculator: Calculator, variant: Variant, base: Mapping[str, Any]
) -> dict[str, int]:
    """By symbol. `base` holds the exact values, in base units."""
    figures = dict.fromkeys(calculator.formulas, RESULT_FIGURES)
    margins = {}
    for question in exercise.questions:
        if question.kind == "number":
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
        results = [symbol for symbol in _symbols(formula) if symbol in figures]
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
