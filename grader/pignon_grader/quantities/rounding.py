"""The roundings that a teacher allows: to three figures, and of a size to its safe side."""

import math

from pignon_grader.quantities.tolerance import FLOAT_NOISE, Tolerance, is_short, within

WORKING_FIGURES = 3  # what a sheet asks students to keep
WHOLE_SIZES_BELOW = 100  # from there up, a whole number has its three figures
SIZE_STEPS = (1.0, 0.5, 0.1, 0.01)  # to which a size is rounded, in the asked unit

_TO_WORKING_FIGURES = Tolerance("figures", WORKING_FIGURES)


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


def is_unsafe(number: float, value: float, bound: str) -> bool:
    return not within(number, value, 0.0) and (number < value) == (bound == "min")
