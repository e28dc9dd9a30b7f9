"""A Canvas gradebook export."""

import re

from pignon_grader.gradebooks.comments import grade_text
from pignon_grader.gradebooks.form import Form, column_titled, read_maximum
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record
from pignon_grader.tables.headers import fold
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.rows import Row, Table
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.problems import Problem

_ASSIGNMENT = re.compile(r"(.*?) ?\((\d+)\)")
_TEST_STUDENT = ("student test", "etudiant test", "eleve test")
_LEFT_ALONE = {"EX": "excused", "N/A": "not_assigned"}


def is_canvas_header(row: Row) -> bool:
    return fold(row.text(0)) in ("student", "lastname") and column_titled(row, "id") is not None


class CanvasGradebook(Form):
    def __init__(self, table: Table, header: Row, record: Record, wanted: str | None) -> None:
        self.total = record.rules.total
        self.column = _assignment_column(header, wanted, record.header.title)
        section = column_titled(header, "section")
        self.identity = IdentityColumns(header.cells[: section or self.column])
        below, number = table.below(header), column_titled(header, "id")
        self.rows = [
            row for row in below if row.text(number) and fold(row.text(0)) not in _TEST_STUDENT
        ]
        # The row of maxima has no ID; nor has the "Manual Posting" one, which holds no number.
        maxima = [row.text(self.column) for row in below if not row.text(number)]
        written = next((text for text in maxima if read_maximum(text)), "")
        if (maximum := read_maximum(written)) is None:
            cause = f"'{header.text(self.column)}' has no points in the 'Points Possible' row"
            raise InputError(cause, "Give the assignment its points in Canvas, and export again.")
        self.maximum = maximum
        self.decimal_mark = "," if written.rfind(",") > written.rfind(".") else "."

    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        if reason := _LEFT_ALONE.get(row.text(self.column).upper()):
            raise Problem(reason)
        grade = grade_text(student.mark or 0.0, self.total, self.maximum)
        return {self.column: grade.replace(".", self.decimal_mark)}


def _assignment_column(header: Row, wanted: str | None, exam_title: str) -> int:
    """The one named, by its title or number; or else the only one, or the exam's namesake."""
    assignments = {
        column: found
        for column, text in enumerate(header.texts())
        if (found := _ASSIGNMENT.fullmatch(text))
    }
    if not assignments:
        mend = "Create the assignment in Canvas, and export the gradebook again."
        raise InputError("this gradebook has no assignment", mend)
    if wanted is None and len(assignments) == 1:
        return next(iter(assignments))
    name = fold(exam_title if wanted is None else wanted)
    named = [
        column
        for column, found in assignments.items()
        if name and name in (fold(found[0]), fold(found[1]), found[2])
    ]
    if len(named) == 1:
        return named[0]
    if wanted is None:
        cause = "this gradebook has several assignments"
    else:
        cause = f"{'several assignments are' if named else 'no assignment is'} called '{wanted}'"
    titles = ", ".join(f"'{found[0]}'" for found in assignments.values())
    raise InputError(cause, f"Give --column with the title or the number of one of: {titles}.")
