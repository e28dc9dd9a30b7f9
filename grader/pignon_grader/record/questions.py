"""Now in `pignon_grader.record`."""

from pignon_grader.record import (
    Bound,
    Range,
    accepted_margin,
    accepted_ranges,
    has_default_tolerance,
    right_letters,
)

__all__ = [
    "Bound",
    "Range",
    "accepted_margin",
    "accepted_ranges",
    "has_default_tolerance",
    "right_letters",
]
