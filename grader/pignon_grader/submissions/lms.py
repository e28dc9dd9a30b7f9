"""What the readers of LMS reports share: telling this exam's questions from any others."""

from collections.abc import Collection

from pignon_grader.gradebooks.moodle_import import IMPORT_NAME
from pignon_grader.lms import Reference
from pignon_grader.record import Record
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.rows import Row, Table, row_place
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problem, Problems, listing

say = Topic("errors/lms")


def check_exam(references: Collection[Reference], record: Record, table: Table) -> None:
    """Refuse a report in which no question is of this exam."""
    exams = sorted({reference.exam for reference in references})
    if not exams:
        raise say.error("no_reference", file=table.source, exam=record.id)
    if record.id.upper() not in exams:
        raise say.error("other_exam", file=table.source, others=listing(exams), exam=record.id)


def check_whole(table: Table, header: Row) -> None:
    """Refuse a download that broke off: an LMS writes every cell, and the last row is short."""
    rows = table.below(header)
    widths = {len(row.cells) for row in (header, *rows[:-1])}
    if table.form and rows and not table.form.ends_its_line and len(rows[-1].cells) < min(widths):
        raise say.error("cut_report", file=table.source, place=row_place(rows[-1].number))


def note_hidden_addresses(
    table: Table, identity: IdentityColumns, record: Record, problems: Problems
) -> None:
    is_known = any(copy.student.email or copy.student.id for copy in record.copies)
    if not is_known and identity.columns.keys().isdisjoint({"email", "id", "login"}):
        problems.notes.add_shared(table.source, "addresses_hidden", file=IMPORT_NAME)


def is_of_exam(reference: Reference, record: Record) -> bool:
    return reference.exam == record.id.upper()


def check_variant(reference: Reference, record: Record) -> None:
    exercises = record.exercises
    if reference.exercise not in range(len(exercises)) or reference.variant not in range(
        len(exercises[reference.exercise].variants)
    ):
        raise Problem("unknown_variant", reference=str(reference))
