"""Turns points into a mark."""

import math

from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Rules


def mark_of(points: float, max_points: float, rules: Rules) -> float:
    """Out of the exam's total, rounded as it asks. Halves go up; full points give the total.

    >>> mark_of(0.1 + 0.2, 0.6, Rules(round_to=0.5, rounding="up")), mark_of(107, 800, Rules())
    (10.0, 2.68)
    """
    if points >= max_points:
        return rules.total
    steps = round(points / max_points * rules.total / rules.round_to, 7)
    whole = {"up": math.ceil(steps), "down": math.floor(steps), "nearest": math.floor(steps + 0.5)}
    return min(without_noise(whole[rules.rounding] * rules.round_to), rules.total)
