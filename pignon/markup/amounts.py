"""A value as it is to be printed."""

from typing import NamedTuple

from pignon_grader.quantities.numbers import (
    ALL_FIGURES,
    format_number,
    round_figures,
    without_noise,
)
from pignon_grader.resources import Lang

_PLAIN_DECIMALS = (1e-5, 1e12)  # outside this range, a number gets a power of ten


class Amount(NamedTuple):
    """A value in a unit, and how many figures of it are printed."""

    value: float
    unit: str = "1"
    figures: int = ALL_FIGURES
    decimals: int = 0  # at least this many, as in the limit of size 55,030
    notation: str = ""  # "fraction" for 1/10, "power" for 1,2 × 10⁻⁵
    is_signed: bool = False

    def number(self, lang: Lang) -> str:
        mark = "," if lang == "fr" else "."
        whole, _, decimals = format_number(self.value, lang, self.figures).partition(mark)
        sign = "+" if self.is_signed and self.value > 0 else ""
        return (sign + whole + mark + decimals.ljust(self.decimals, "0")).removesuffix(mark)

    @property
    def is_exact(self) -> bool:
        """Whether its figures say all of it."""
        whole = 0 if self.needs_power_of_ten else len(f"{abs(self.value):.0f}")
        kept = min(max(self.figures, whole), ALL_FIGURES)
        return round_figures(self.value, kept) == without_noise(self.value)

    @property
    def needs_power_of_ten(self) -> bool:
        """Or is a fraction: either way, it is printed as maths and not as text."""
        is_usual = _PLAIN_DECIMALS[0] <= abs(self.value) < _PLAIN_DECIMALS[1]
        return self.value != 0 and (bool(self.notation) or not is_usual)
