"""Now in `pignon_grader.record` and its `kinds`."""

from pignon_grader.record import Exercise, Question, Variant, without_allowances
from pignon_grader.record.kinds import kind_of

__all__ = ["accepted_words", "without_allowances"]


def accepted_words(exercise: Exercise, question: Question, variant: Variant) -> list[str]:
    return kind_of(question).keys(exercise, variant, "en")
