"""What marking gives; the JSON of `pignon grade` is this, field for field."""

from typing import Literal

from msgspec import UNSET, Struct, UnsetType

Verdict = Literal["correct", "carried", "wrong", "blank", "review"]


class AnswerResult(Struct, kw_only=True, gc=False):
    verdict: Verdict
    points: float
    max_points: float
    mistake: str | None = None
    feedback: str = ""  # plain text in the student's language; never holds the key
    typed: str = ""
    method_points: float | UnsetType = UNSET  # what the teacher gave its working, if they judged it


class StudentResult(Struct, kw_only=True):
    code: str
    name: str
    status: Literal["graded", "absent"]
    points: float
    max_points: float
    mark: float | None
    answers: dict[str, AnswerResult]  # by label
    email: str = ""
    id: str = ""
    # The variant marked for each exercise: the copy's own, or the one that an LMS drew.
    # None where the student was given no variant of that exercise.
    variants: list[int | None] = []
    provisional: bool = False  # an answer of theirs waits for the teacher, or a matter does

    @property
    def title(self) -> str:
        known = self.name or self.email
        return f"{known} ({self.code})" if known and self.code else known or self.code


class Results(Struct, kw_only=True):
    students: list[StudentResult]
    problems: list[str] = []  # what is amiss in the files
    notes: list[str] = []  # what is only worth knowing
