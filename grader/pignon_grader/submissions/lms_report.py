"""What the readers of LMS reports share: telling this exam's questions from any others."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from datetime import datetime

from pignon_grader.gradebooks import IMPORT_NAME
from pignon_grader.lms import Reference
from pignon_grader.record import Record
from pignon_grader.submissions.submission import State, Submission
from pignon_grader.tables.headers import IdentityColumns
from pignon_grader.tables.rows import Row, Table, row_place
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Field, Problem, Problems, listing

say = Topic("errors/lms")


def remarks_on(attempt: Submission) -> Problems:
    attempt.remarks = attempt.remarks or Problems()
    return attempt.remarks


class LmsReport(ABC):
    """A download with a row for each attempt at one quiz."""

    def __init__(self, table: Table, header: Row, record: Record, problems: Problems) -> None:
        self.source, self.header, self.rows = table.source, header, table.below(header)
        self.record, self.problems = record, problems
        self.identity = IdentityColumns(header.cells)
        # An LMS writes every cell, so a short last row is a download that broke off.
        if table.form and self.rows and not table.form.ends_its_line:
            *others, last = header, *self.rows
            if len(last.cells) < min(len(row.cells) for row in others):
                raise say.error("cut_report", file=self.source, place=row_place(last.number))

    @staticmethod
    @abstractmethod
    def is_header(row: Row) -> bool:
        """Whether the row heads a report of this kind."""

    @abstractmethod
    def attempts(self) -> list[Submission]:
        """Return the attempts, each student's from the oldest."""

    def attempt(self, row: Row, state: State, started: datetime | None) -> Submission:
        return Submission(
            source=self.source,
            row=row.number,
            student=self.identity.student(row),
            state=state,
            origin="lms",
            started=started,
        )

    def leave_unmarked(self, attempt: Submission, reason: Field) -> None:
        attempt.state, name = "unreadable", attempt.student.name
        self.problems.add_at(attempt.place, "not_marked", student=name, reason=reason)

    def check_exam(self, references: Collection[Reference]) -> None:
        """Refuse a report in which no question is of this exam."""
        exams, ours = sorted({reference.exam for reference in references}), self.record.id
        if not exams:
            raise say.error("no_reference", file=self.source, exam=ours)
        if ours.upper() not in exams:
            raise say.error("other_exam", file=self.source, others=listing(exams), exam=ours)

    def is_of_exam(self, reference: Reference) -> bool:
        return reference.exam == self.record.id.upper()

    def check_variant(self, reference: Reference) -> None:
        counts = {at: len(exercise.variants) for at, exercise in enumerate(self.record.exercises)}
        if reference.variant not in range(counts.get(reference.exercise, 0)):
            raise Problem("unknown_variant", reference=str(reference))

    def note_hidden_addresses(self) -> None:
        is_known = any(copy.student.email or copy.student.id for copy in self.record.copies)
        if not is_known and self.identity.columns.keys().isdisjoint({"email", "id", "login"}):
            self.problems.notes.add_shared(self.source, "addresses_hidden", file=IMPORT_NAME)
