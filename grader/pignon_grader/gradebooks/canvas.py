"""Joined into `pignon_grader.gradebooks`."""

from pignon_grader.gradebooks import WhichAssignment

__all__ = ["WhichAssignment"]
