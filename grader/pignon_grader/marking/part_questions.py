"""Joined into `pignon_grader.marking.option_questions`."""

from pignon_grader.marking.option_questions import PartJudge

__all__ = ["PartJudge"]
