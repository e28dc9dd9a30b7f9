"""Joined into `pignon_grader.marking.expressions`."""

from pignon_grader.marking.expressions import FormulaJudge

__all__ = ["FormulaJudge"]
