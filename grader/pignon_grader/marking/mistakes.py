"""Joined into `pignon_grader.marking.judges`."""

from pignon_grader.marking.judges import common_mistake, other_units

__all__ = ["common_mistake", "other_units"]
