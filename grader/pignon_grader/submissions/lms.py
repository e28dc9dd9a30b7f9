"""What the readers of LMS reports share: telling this exam's questions from any others."""

from collections.abc import Collection

from pignon_grader.lms.references import Reference
from pignon_grader.record import Record
from pignon_grader.tables.rows import Table
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.problems import Problem, listing


def check_exam(references: Collection[Reference], record: Record, table: Table) -> None:
    """Refuse a report in which no question is of this exam."""
    exams = sorted({reference.exam for reference in references})
    if not exams:
        cause = f"no question holds a reference to this exam (PGN-{record.id}-...)"
        mend = "Give the report of a quiz made with `pignon export`, its references left in."
        raise InputError(cause, mend, file=table.source)
    if record.id.upper() not in exams:
        cause = f"this report is from another exam ({listing(exams)}, not {record.id})"
        mend = "Give the folder from which that quiz was exported."
        raise InputError(cause, mend, file=table.source)


def is_of_exam(reference: Reference, record: Record) -> bool:
    return reference.exam == record.id.upper()


def check_variant(reference: Reference, record: Record) -> None:
    exercises = record.exercises
    if reference.exercise not in range(len(exercises)) or reference.variant not in range(
        len(exercises[reference.exercise].variants)
    ):
        raise Problem("unknown_variant", reference=str(reference))
