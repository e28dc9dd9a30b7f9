"""Rounds half up and prints numbers as students read them."""

import math
from decimal import ROUND_HALF_UP, Decimal

from pignon_grader.resources import Lang
from pignon_grader.wording.punctuation import THIN_SPACE

MINUS = "\u2212"
RESULT_FIGURES = 4
ALL_FIGURES = 12  # what is left of a float once its noise is dropped


def _rounded(value: float, figures: int) -> Decimal:
    exact = Decimal(f"{value:.{ALL_FIGURES}g}")
    return exact.quantize(Decimal(1).scaleb(exact.adjusted() - figures + 1), ROUND_HALF_UP)


def round_figures(value: float, figures: int) -> float:
    """Round half up to significant figures.

    >>> round_figures(2.675, 3)
    2.68
    """
    # One more digit tips a half upwards. Draws round very often, and a Decimal is much slower.
    tipped = float(f"{value:.11e}".replace("e", "1e")) if value else value
    return float(f"{tipped:.{min(figures, ALL_FIGURES)}g}")


def without_noise(value: float) -> float:
    """Return the value without the last figures of a float.

    >>> without_noise(0.1 + 0.2)
    0.3
    """
    return float(f"{value:.{ALL_FIGURES}g}")


def format_number(value: float, lang: Lang, figures: int = RESULT_FIGURES) -> str:
    """Write plain decimals, grouped by thin spaces, with every whole digit and no trailing zero.

    Pass `ALL_FIGURES` for a given, which is printed exactly.

    >>> format_number(-2.675, "fr", 3)
    '−2,68'
    >>> format_number(18750.25, "en").split()
    ['18', '750']
    """
    whole_digits = len(f"{abs(value):.0f}")
    digits = _rounded(abs(value), min(max(figures, whole_digits), ALL_FIGURES)).normalize()
    whole, _, decimals = f"{digits:,f}".partition(".")
    text = (MINUS if value < 0 else "") + whole.replace(",", THIN_SPACE)
    return text + ("," if lang == "fr" else ".") + decimals if decimals else text


def figures_for(key: float, margin: float) -> int:
    """Return enough figures for the printed key to lie well inside its own tolerance."""
    if key == 0:
        return RESULT_FIGURES
    if margin == 0:
        return ALL_FIGURES
    needed = leading_place(key) - leading_place(2 * margin) + 1
    return min(max(needed, RESULT_FIGURES), ALL_FIGURES)


def leading_place(value: float) -> int:
    """Return the power of ten of the first figure."""
    return math.floor(math.log10(abs(value)) + 1e-9)
