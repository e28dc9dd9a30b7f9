"""A seat is one line of the results: a student, the copy that they sat, and its rows of answers."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pignon_grader.identity.directory import describe
from pignon_grader.record import Copy, Student
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.messages import Message


@dataclass(eq=False)
class Seat:
    copy: Copy | None  # None for an LMS's student who has no copy
    student: Student
    rows: list[Submission] = field(default_factory=list)

    @property
    def code(self) -> str:
        return self.copy.code if self.copy else ""

    @property
    def title(self) -> str:
        name = describe(self.student)
        return f"{name} ({self.code})" if name and self.code else name or self.code

    def has_answers(self) -> bool:
        return any(map(holds_answers, self.rows))


class SeatDoubt(NamedTuple):
    """Asks who sat a copy."""

    code: str
    question: Message
    students: list[tuple[str, str]]  # what to give the copy to, and its name; the likeliest first


def holds_answers(row: Submission) -> bool:
    return row.state not in ("empty", "absent")


def completed(student: Student, other: Student) -> Student:
    return Student(
        name=student.name or other.name,
        email=student.email or other.email,
        id=student.id or other.id,
    )
