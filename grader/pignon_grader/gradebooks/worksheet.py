"""The offline grading worksheet of a Moodle assignment."""

import time

from pignon_grader.gradebooks.comments import comment_lines, grade_text, with_teachers_words
from pignon_grader.gradebooks.form import Form, column_titled, read_maximum
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record
from pignon_grader.tables.headers import fold
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.rows import Row, Table
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.problems import Problem

_MODIFIED_IN_FRENCH = "derniere modification note"
_MODIFIED = (_MODIFIED_IN_FRENCH, "last modified grade")


def is_worksheet_header(row: Row) -> bool:
    columns = column_titled(row, "identifiant", "identifier"), column_titled(row, *_MODIFIED)
    return None not in columns


class Worksheet(Form):
    def __init__(self, table: Table, header: Row, record: Record) -> None:
        self.record = record
        self.identity = IdentityColumns(header.cells)
        self.rows = table.below(header)
        grade = column_titled(header, "note", "grade")
        self.maximum = column_titled(header, "note maximale", "maximum grade")
        if grade is None or self.maximum is None:
            mend = "Set the assignment's grade type to Point, and download the worksheet again."
            raise InputError("this worksheet has no grade and maximum grade columns", mend)
        if self.identity.columns.keys() <= {"login"}:
            mend = "Reveal the students' identities in Moodle, and download it again."
            raise InputError("this worksheet is anonymous", mend)
        self.grade = grade
        self.changeable = column_titled(
            header, "la note peut etre modifiee", "grade can be changed"
        )
        self.comment = column_titled(header, "feedback par commentaires", "feedback comments")
        self.french_date = column_titled(header, _MODIFIED_IN_FRENCH)

    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        if fold(row.text(self.changeable)) in ("non", "no"):
            raise Problem("locked_grade")
        maximum = read_maximum(row.text(self.maximum))
        if maximum is None:
            raise Problem("no_maximum")
        cells = {self.grade: grade_text(student.mark or 0.0, self.record.rules.total, maximum)}
        if self.comment is not None:
            comment = "<br>".join(comment_lines(self.record, student))
            existing = row.cells[self.comment] if row.text(self.comment) else ""
            cells[self.comment] = with_teachers_words(comment, existing)
        # Moodle cannot read its own French dates, and would skip the row as out of date.
        if self.french_date is not None and row.text(self.french_date) not in ("", "-"):
            cells[self.french_date] = time.strftime("%Y-%m-%d %H:%M")
        return cells
