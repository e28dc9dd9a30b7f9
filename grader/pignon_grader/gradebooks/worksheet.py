"""The offline grading worksheet of a Moodle assignment."""

from datetime import UTC, datetime, timedelta

from pignon_grader.gradebooks.comments import comment_lines, grade_text, has_teachers_words
from pignon_grader.gradebooks.form import Changes, Form, Upload, column_titled, read_maximum
from pignon_grader.identity.directory import describe
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record
from pignon_grader.storage.cleaning import fold
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.rows import Row, Table
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problem, Problems, listing

say = Topic("errors/lms")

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
            raise say.error("no_grade_column")
        if self.identity.columns.keys() <= {"login"}:
            raise say.error("anonymous")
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
            # The space is for the next download, which drops each <br>.
            cells[self.comment] = " <br>".join(comment_lines(self.record, student))
        # Moodle cannot read its own French dates, and would skip the row as out of date.
        if self.french_date is not None and row.text(self.french_date) not in ("", "-"):
            next_minute = datetime.now(UTC) + timedelta(minutes=1)
            cells[self.french_date] = next_minute.strftime("%Y-%m-%d %H:%M +0000")
        return cells

    def uploads(self, changes: Changes, stem: str, problems: Problems) -> list[Upload]:
        """Return files that spare the teacher's comments, which Moodle's download flattened."""
        grades, comments = f"{stem}-filled.csv", f"{stem}-comments.csv"
        own = [row for row in self.rows if has_teachers_words(row.text(self.comment))]
        if self.comment is None or not own:
            return [Upload(grades)]
        uploads = [Upload(grades, without_columns=frozenset([self.comment]))]
        if others := changes.keys() - {row.number for row in own}:
            left_out = frozenset(row.number for row in self.rows) - others
            uploads.append(Upload(comments, without_rows=left_out))
        students = listing([describe(self.identity.student(row)) for row in own])
        key = "comments_apart" if others else "comments_kept"
        problems.notes.add(key, students=students, grades=grades, comments=comments)
        return uploads
