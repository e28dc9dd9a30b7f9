"""What marking gives; the JSON of `pignon grade` is this, field for field."""

from typing import Literal

from msgspec import UNSET, Struct, UnsetType

Verdict = Literal["correct", "carried", "wrong", "blank", "review"]
# The teacher's "non noté" and "dispensé". Like an absence, they leave a student without a mark.
Standing = Literal["ungraded", "excused"]
Status = Literal["graded", "absent", Standing]


class AnswerResult(Struct, kw_only=True, gc=False):
    verdict: Verdict
    points: float
    max_points: float
    mistake: str | None = None
    feedback: str = ""  # plain text in the student's language; never holds the key
    typed: str = ""
    method_points: float | UnsetType = UNSET  # what the teacher gave its working, if they judged it

    @property
    def outcome(self) -> str:
        """Its verdict as it is shown: "partial" if it is wrong, yet earns some points."""
        return "partial" if self.verdict == "wrong" and self.points else self.verdict


class SkillResult(Struct, frozen=True, gc=False):
    points: float
    max_points: float


class StudentResult(Struct, kw_only=True):
    code: str
    name: str
    status: Status
    points: float
    max_points: float
    mark: float | None  # with the bonus; None unless graded
    answers: dict[str, AnswerResult]  # by label
    email: str = ""
    id: str = ""
    # The variant marked for each exercise: the copy's own, or the one that an LMS drew.
    # None where the student was given no variant of that exercise.
    variants: list[int | None] = []
    provisional: bool = False  # an answer of theirs waits for the teacher, or a matter does
    exempt: list[str] = []  # labels that do not count for this student: their `max_points` is 0
    unprinted: list[str] = []  # those of them that were not on the paper
    bonus: float = 0.0  # the teacher's, on the scale of the mark; a penalty if negative
    comment: str = ""  # the teacher's, on the whole copy
    skills: dict[str, SkillResult] = {}  # by name, in the sheet's order; none unless graded
    levels: dict[str, int] = {}  # of each skill, from 1 to 4

    @property
    def is_excluded(self) -> bool:
        """Whether the teacher has chosen to give no mark."""
        return self.status not in ("graded", "absent")

    @property
    def title(self) -> str:
        known = self.name or self.email
        return f"{known} ({self.code})" if known and self.code else known or self.code


class Results(Struct, kw_only=True):
    students: list[StudentResult]
    problems: list[str] = []  # what is amiss in the files
    notes: list[str] = []  # what is only worth knowing
