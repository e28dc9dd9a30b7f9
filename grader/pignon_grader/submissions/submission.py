"""One row of answers, whatever file it came from."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

from pignon_grader.record import Student
from pignon_grader.wording.problems import row_of

State = Literal["answered", "empty", "absent", "unfinished", "unreadable"]


class Submission(Struct, kw_only=True):
    source: str
    row: int  # 0 where the source is no table
    student: Student
    state: State
    origin: Literal["table", "form", "lms", "scan", "typed"]
    code: str = ""  # as typed
    answers: dict[str, str] = {}  # by label, for every question that the student was asked
    # From a scan, the labels that nobody has checked: where the reader is unsure, and where sure.
    doubtful: frozenset[str] = frozenset()
    unseen: frozenset[str] = frozenset()
    started: datetime | None = None
    # From an LMS: the variant drawn for each exercise, and all the labels met in that quiz.
    variants: dict[int, int] = {}
    quiz: frozenset[str] = frozenset()
    lost: frozenset[str] = frozenset()  # labels whose answers its download cut off
    maybe_grouped: frozenset[str] = frozenset()  # labels whose 14,167 may also mean 14 167

    @property
    def place(self) -> str:
        return row_of(self.source, self.row) if self.row else self.source


def comparable(typed: str) -> str:
    """Return an answer without what passing through a spreadsheet changes in it.

    >>> comparable("12,50") == comparable("12.5")
    True
    """
    try:
        return repr(float(typed.replace(",", ".").replace(" ", "")))
    except ValueError:
        return typed
