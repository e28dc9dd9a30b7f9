"""Exam files of format 1 lack a few keys, and are read as they are. Records kept none of one."""

from typing import Any

from pignon_grader.record import Exercise


def lost_entry(exercise: Exercise) -> dict[str, Any]:
    """Return the exam file's entry for an exercise of a record of format 1, without its pins."""
    points = {question.symbol: question.points for question in exercise.questions}
    return {"id": exercise.id, "questions": list(points), "points": points}
