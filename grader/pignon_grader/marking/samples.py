"""Sets of values on which two expressions are compared. All values are in base units."""

import math
from collections.abc import Mapping
from typing import Any

from pignon_grader.formulas.evaluation import Evaluator
from pignon_grader.marking.scheme import Scheme
from pignon_grader.reading.arithmetic import value_of

SAMPLE_COUNT = 5
# How far each symbol moves from a copy's value, either way. Where the laws have no solution so far
# away, the next spread is tried.
SPREADS = (0.45, 0.45, 0.45, 0.2, 0.05, 0.01)

Sample = dict[str, Any]


def scatter(index: int) -> float:
    """From -1 to 1, with no simple relation between any two, and the same in every run."""
    return math.sin(index * index + 1)


def worked_out(scheme: Scheme, sample: Sample, changed: Mapping[str, Evaluator]) -> Sample:
    """The sample with its steps worked out again, some by another formula. NaN where none is."""
    values = dict(sample)
    for symbol, method in scheme.methods.items():
        if method.is_algebra:
            values[symbol] = value_of(changed.get(symbol, method.right[0].compute), values)
    return values


def draw_samples(scheme: Scheme, values: Mapping[str, float], needed: list[str]) -> list[Sample]:
    """Every free symbol is moved, even one that all copies share. The other steps follow, and
    those `needed` must have a value."""
    start = scheme.in_base_units(values)
    free = scheme.free_symbols
    samples: list[Sample] = []
    for attempt in range(SAMPLE_COUNT * len(SPREADS)):
        spread, moved = SPREADS[attempt // SAMPLE_COUNT], dict(start)
        for position, symbol in enumerate(free):
            shift = spread * scatter(attempt * len(free) + position)
            moved[symbol] = (start[symbol] or scheme.factors[symbol]) * (1 + shift)
        sample = worked_out(scheme, moved, {})
        if not any(math.isnan(sample[symbol]) for symbol in needed):
            samples.append(sample)
        if len(samples) == SAMPLE_COUNT:
            break
    return samples or [start]
