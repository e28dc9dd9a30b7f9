"""A download from an LMS, seen as a form: the students' rows, and how one is filled in."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from pignon_grader.marking.results import StudentResult
from pignon_grader.storage.cleaning import fold
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.rows import Row
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problems

say = Topic("errors/lms")

Changes = dict[int, dict[int, str]]  # by row number, then by column


class Upload(NamedTuple):
    """One file to send back: the download, less what could undo the teacher's own work."""

    name: str
    without_columns: frozenset[int] = frozenset()
    without_rows: frozenset[int] = frozenset()  # by number


class Form(ABC):
    identity: IdentityColumns
    rows: list[Row]

    @abstractmethod
    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        """Return the row's new cells, by column. Raises `Problem` to leave it as it is."""

    @abstractmethod
    def uploads(self, changes: Changes, stem: str, problems: Problems) -> list[Upload]:
        """Return the files that carry these changes. `stem` starts their names."""


def column_titled(header: Row, *titles: str) -> int | None:
    return next((at for at, text in enumerate(header.cells) if fold(text) in titles), None)


def read_maximum(text: str) -> float | None:
    """Return a maximum grade, whose decimals an LMS writes after the last point or comma.

    >>> read_maximum("20,00"), read_maximum("1,000.00"), read_maximum("(read only)")
    (20.0, 1000.0, None)
    """
    *groups, last = "".join(text.split()).replace(",", ".").split(".")
    whole, decimals = ("".join(groups), last) if groups else (last, "0")
    is_number = whole.isdecimal() and decimals.isdecimal() and len(whole) < 10
    return (float(f"{whole}.{decimals}") or None) if is_number else None
