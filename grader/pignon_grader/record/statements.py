"""Now in `pignon_grader.record`."""

from pignon_grader.record import CurveAxis, Curves, ImageLabel, Section, Statement

__all__ = ["CurveAxis", "Curves", "ImageLabel", "Section", "Statement"]
