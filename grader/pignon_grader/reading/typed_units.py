"""Joined into `pignon_grader.reading.quantities`."""

from pignon_grader.reading.quantities import usual_units

__all__ = ["usual_units"]
