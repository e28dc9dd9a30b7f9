"""Joined into `pignon_grader.quantities.tolerance`."""

from pignon_grader.quantities.tolerance import (
    WHOLE_SIZES_BELOW,
    WORKING_FIGURES,
    is_unsafe,
    is_whole,
    safe_roundings,
)

__all__ = ["WHOLE_SIZES_BELOW", "WORKING_FIGURES", "is_unsafe", "is_whole", "safe_roundings"]
