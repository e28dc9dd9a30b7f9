"""How far from the key an answer may be, and the roundings that a teacher allows."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

from pignon_grader.wording.messages import Topic

say = Topic("errors/questions")

FLOAT_NOISE = 1e-9
MARGIN_AT_ZERO = 0.005  # in the asked unit: what prints as 0,00
# Under "rounding": around a key that can be written whole, such as 250,25, and around any other.
SHORT_KEY_FIGURES = 6
SHORT_KEY_MARGIN = 0.0005
LONG_KEY_MARGIN = 0.002
_WRITTEN = re.compile(r"[±\s]*(\d{1,9}(?:[.,]\d{1,12})?)\s*(%|decimals?|figures?)?\s*")
WORKING_FIGURES = 3  # what a sheet asks students to keep
WHOLE_SIZES_BELOW = 100  # from there up, a whole number has its three figures
SIZE_STEPS = (1.0, 0.5, 0.1, 0.01)  # to which a size is rounded, in the asked unit
SAFE_FIGURES = 2  # the fewest that a rounding to the safe side keeps


class Tolerance(Struct, frozen=True):
    kind: Literal["relative", "absolute", "decimals", "figures", "exact", "rounding"]
    amount: float = 0.0  # a share of the key, a value in the asked unit, or a count of digits

    def margin(self, key: float) -> float:
        """Return the half-width of the accepted range, in the key's unit."""
        match self.kind:
            case "exact":
                return 0.0
            case "absolute":
                return self.amount
            case "decimals":
                return 0.5 * math.pow(10, -self.amount)
            case _ if key == 0:
                return MARGIN_AT_ZERO
            case "rounding":
                return (SHORT_KEY_MARGIN if is_short(key) else LONG_KEY_MARGIN) * abs(key)
            case "figures":
                leading = math.floor(math.log10(abs(key)) + FLOAT_NOISE)
                return 0.5 * math.pow(10, leading + 1 - self.amount)
        return self.amount * abs(key)


DEFAULT_TOLERANCE = Tolerance("relative", 0.01)
ROUNDING_ONLY = Tolerance("rounding")  # each copy adds what working to three figures gives
_TO_WORKING_FIGURES = Tolerance("figures", WORKING_FIGURES)


def is_short(value: float, figures: int = SHORT_KEY_FIGURES) -> bool:
    """Whether so many significant figures write all of the value.

    >>> is_short(250.25), is_short(250.25, 3), is_short(1 / 3)
    (True, False, False)
    """
    return abs(float(f"{value:.{figures}g}") - value) <= FLOAT_NOISE * abs(value)


def within(answer: float, key: float, margin: float) -> bool:
    """Whether an answer is within a margin of the key, bounds and float noise included.

    >>> within(2.6, 2.5, 0.1)
    True
    """
    return abs(answer - key) <= margin + FLOAT_NOISE * max(abs(key), margin)


def is_among(answer: float, ranges: Iterable[tuple[float, float]]) -> bool:
    noise = FLOAT_NOISE * abs(answer)
    for low, high in ranges:  # noqa: SIM110 (twice as quick as any)
        if low - noise <= answer <= high + noise:
            return True
    return False


def parse_tolerance(written: str | float) -> Tolerance:
    """Read "2%", 0.1 (absolute), "2 decimals", "3 figures", "rounding" or "exact"."""
    text = written.lower() if isinstance(written, str) else f"{written:.12f}"
    if text.strip() == "exact":
        return Tolerance("exact")
    if text.strip() == "rounding":
        return ROUNDING_ONLY
    if found := _WRITTEN.fullmatch(text):
        amount, word = float(found[1].replace(",", ".")), found[2]
        if word is None:
            return Tolerance("absolute", amount)
        if word == "%" and amount < 100:
            return Tolerance("relative", amount / 100)
        if word.startswith("decimal") and amount in range(13):
            return Tolerance("decimals", amount)
        if word.startswith("figure") and amount in range(1, 13):
            return Tolerance("figures", amount)
    raise say.error("tolerance", written=written)


def is_whole(value: float) -> bool:
    return within(value, math.floor(value + 0.5), 0.0)


def is_rounding(number: float, value: float) -> bool:
    """Whether `number` is `value` to three figures. A half may go either way.

    >>> is_rounding(250, 250.25), is_rounding(154, 154.5), is_rounding(250.5, 250.25)
    (True, True, False)
    """
    margin = _TO_WORKING_FIGURES.margin(value)
    return within(number, value, margin) and is_short(number, WORKING_FIGURES)


def safe_roundings(value: float, bound: str) -> list[float]:
    """Return a least size rounded up, or a greatest one down, by no step larger than itself.

    >>> safe_roundings(31.19, "min"), safe_roundings(0.347, "max")
    ([32.0, 31.5, 31.2, 31.19], [0.3, 0.34])
    """
    side = 1 if bound == "min" else -1
    return [
        round(side * math.ceil(side * value / step - FLOAT_NOISE * value / step) * step, 2)
        for step in SIZE_STEPS
        if step <= value
    ]


def allowed_roundings(value: float, bound: str, marking: int) -> list[float]:
    """Return the safe roundings that an edition of the rules accepts, the coarsest first.

    >>> allowed_roundings(12.1, "min", 3)[0], allowed_roundings(1.08, "min", 3)[0]
    (13.0, 1.1)
    >>> allowed_roundings(1.978, "max", 3), allowed_roundings(1.978, "max", 2)
    ([1.9, 1.95, 1.97, 1.978], [1.0, 1.5, 1.9, 1.97])
    """
    if marking < 3 or value <= 0:
        return safe_roundings(value, bound)
    place = math.floor(math.log10(value) + FLOAT_NOISE) + 1 - SAFE_FIGURES
    return [float(f"{one}e{place}") for one in safe_roundings(value / 10.0**place, bound)]


def is_unsafe(number: float, value: float, bound: str) -> bool:
    return not within(number, value, 0.0) and (number < value) == (bound == "min")
