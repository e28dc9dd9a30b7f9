"""Joined into `pignon_grader.reading.typed_formulas`."""

from pignon_grader.reading.typed_formulas import MAX_SPLITTINGS, constant_units

__all__ = ["MAX_SPLITTINGS", "constant_units"]
