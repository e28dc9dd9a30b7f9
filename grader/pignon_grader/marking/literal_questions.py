"""Joined into `pignon_grader.marking.expressions`."""

from pignon_grader.marking.expressions import LiteralJudge

__all__ = ["LiteralJudge"]
