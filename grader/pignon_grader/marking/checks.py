"""Joined into `pignon_grader.marking.matching`."""

from pignon_grader.marking.matching import Diagnosis

__all__ = ["Diagnosis"]
