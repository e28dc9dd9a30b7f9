"""A Canvas gradebook export."""

import re

from pignon_grader.gradebooks.comments import grade_text
from pignon_grader.gradebooks.form import Changes, Form, Upload, column_titled, read_maximum
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record
from pignon_grader.storage.cleaning import fold
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.rows import Row, Table
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import Problem, Problems

say = Topic("errors/lms")

_ASSIGNMENT = re.compile(r"(.*?) ?\((\d+)\)")
_TEST_STUDENT = ("student test", "etudiant test", "eleve test")
_LEFT_ALONE = {"EX": "excused", "N/A": "not_assigned"}


def is_canvas_header(row: Row) -> bool:
    return fold(row.text(0)) in ("student", "lastname") and column_titled(row, "id") is not None


class WhichAssignment(InputError):
    """The gradebook has several assignments, and none was named."""

    def __init__(self, mend: str, choices: list[str]) -> None:
        super().__init__(say("which_assignment"), mend)
        self.choices = choices


class CanvasGradebook(Form):
    def __init__(self, table: Table, header: Row, record: Record, wanted: str | None) -> None:
        self.total = record.rules.total
        self.column = _assignment_column(header, wanted, record.header.title)
        section = column_titled(header, "section")
        first = min(_assignments(header)) if section is None else section + 1
        self.identity = IdentityColumns(header.cells[:first])
        self.other_grades = frozenset(range(first, len(header.cells))) - {self.column}
        below, number = table.below(header), column_titled(header, "id")
        self.rows = [
            row for row in below if row.text(number) and fold(row.text(0)) not in _TEST_STUDENT
        ]
        # The row of maxima has no ID; nor has the "Manual Posting" one, which holds no number.
        maxima = [row.text(self.column) for row in below if not row.text(number)]
        written = next((text for text in maxima if read_maximum(text)), "")
        if (maximum := read_maximum(written)) is None:
            raise say.error("no_points", title=header.text(self.column))
        self.maximum = maximum
        self.decimal_mark = "," if written.rfind(",") > written.rfind(".") else "."

    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        if reason := _LEFT_ALONE.get(row.text(self.column).upper()):
            raise Problem(reason)
        grade = grade_text(student.mark or 0.0, self.total, self.maximum)
        return {self.column: grade.replace(".", self.decimal_mark)}

    def uploads(self, changes: Changes, stem: str, problems: Problems) -> list[Upload]:
        """Return one file with this column alone, or an old export would undo newer grades."""
        return [Upload(f"{stem}-filled.csv", self.other_grades)]


def _assignments(header: Row) -> dict[int, re.Match[str]]:
    titles = enumerate(header.texts())
    return {column: found for column, text in titles if (found := _ASSIGNMENT.fullmatch(text))}


def _assignment_column(header: Row, wanted: str | None, exam_title: str) -> int:
    """Return the column with this title or number; else the only one, or the exam's namesake."""
    if not (assignments := _assignments(header)):
        raise say.error("no_assignment")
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
    cause = "several_assignments" if named else "unknown_assignment"
    choices = [found[0] for found in assignments.values()]
    mend = say("choose_assignment", titles=[f"'{title}'" for title in choices])
    if wanted is None:
        raise WhichAssignment(mend, choices)
    raise say.error(cause, mend=mend, title=wanted)
