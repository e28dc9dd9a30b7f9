"""How many figures of a result are printed, and how tolerances are told."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import lru_cache

from msgspec.structs import replace

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon_grader.quantities.numbers import (
    ALL_FIGURES,
    RESULT_FIGURES,
    leading_place,
    round_figures,
    without_noise,
)
from pignon_grader.quantities.rounding import safe_roundings
from pignon_grader.quantities.tolerance import SHORT_KEY_MARGIN, within
from pignon_grader.record import Question, Variant
from pignon_grader.record.questions import accepted_ranges, has_default_tolerance

_SHORT_FIGURES = 5  # a value that ends within these is printed whole: 123,75 and not 123,8


@lru_cache(maxsize=4096)
def rounded(
    value: float, unit: str, figures: int = RESULT_FIGURES, short: int = _SHORT_FIGURES
) -> Amount:
    is_short = float(f"{value:.{short}g}") == without_noise(value)
    return Amount(value, unit, max(figures, short) if is_short else figures)


@lru_cache(maxsize=4096)
def as_printed(amount: Amount) -> float:
    """The number that a reader sees, in which whole digits are never rounded."""
    whole_digits = 0 if amount.needs_power_of_ten else len(f"{abs(amount.value):.0f}")
    return round_figures(amount.value, min(max(amount.figures, whole_digits), ALL_FIGURES))


@lru_cache(maxsize=4096)
def accepted_bounds(key: float, margin: float) -> tuple[float, float]:
    """Rounded inwards, so that every value between them is accepted.

    >>> accepted_bounds(322.222, 3.22222)
    (319.0, 325.4)
    """
    place = leading_place(margin) - 1
    if key:
        place = min(place, leading_place(key) + 1 - RESULT_FIGURES)
    step = Decimal(1).scaleb(max(min(place, 0), leading_place(abs(key) + margin) - 20))
    low, high = (Decimal(f"{bound:.{ALL_FIGURES}g}") for bound in (key - margin, key + margin))
    return float(low.quantize(step, ROUND_CEILING)), float(high.quantize(step, ROUND_FLOOR))


def accepted_range(writer: Writer, question: Question, variant: Variant) -> str:
    """Such as "de 31,13 à 31,50 mm, ou 32 mm par excès"."""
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
    tolerance = question.tolerance
    if question.kind == "multiple":
        return writer.message("several_options")
    if has_default_tolerance(question) or question.column:
        return ""
    if tolerance.kind in ("decimals", "figures"):
        if tolerance.amount == 0:
            return writer.message("precision_whole")
        key = tolerance.kind.removesuffix("s") if tolerance.amount == 1 else tolerance.kind
        return writer.message(f"precision_{key}", count=f"{tolerance.amount:.0f}")
    if tolerance.amount == 0:
        return writer.message("precision_exact")
    is_relative = tolerance.kind == "relative"
    margin = (100 * tolerance.amount, "%") if is_relative else (tolerance.amount, question.unit)
    return writer.message("precision_margin", margin=writer.quantity(Amount(*margin)))
