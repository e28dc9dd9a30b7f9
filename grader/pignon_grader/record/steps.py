"""Now in `pignon_grader.record`."""

from pignon_grader.record import Elimination

__all__ = ["Elimination"]
