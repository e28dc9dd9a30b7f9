"""Tells what kind of table a file holds, and hands it to its reader."""

from msgspec.structs import replace

from pignon_grader.gradebooks import is_canvas_header, is_worksheet_header
from pignon_grader.record import Record
from pignon_grader.submissions.answer_table import AnswerTable
from pignon_grader.submissions.canvas import CanvasReport
from pignon_grader.submissions.moodle import MoodleReport
from pignon_grader.submissions.scorm import ScormReport
from pignon_grader.submissions.submission import Submission
from pignon_grader.tables.headers import find_answer_columns
from pignon_grader.tables.rows import Table, row_place
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problems, listing, quoted

say = Topic("errors/lms")


class SubmissionReader:
    def __init__(self, record: Record, problems: Problems) -> None:
        self._record = record
        self._problems = problems

    def read(self, tables: list[Table]) -> list[Submission]:
        """Return the rows of one file. A sheet with no answers is passed over if another has."""
        found = [self._read_table(table) for table in tables]
        if all(submissions is None for submissions in found):
            first = next(row for row in tables[0].rows if not row.is_empty)
            cells = listing([quoted(text) for text in first.texts() if text])
            place = row_place(first.number)
            raise say.error("no_labels", file=tables[0].path, place=place, cells=cells)
        for table, submissions in zip(tables, found, strict=True):
            if submissions == []:
                self._problems.add_shared(table.source, "no_rows")
        return [submission for submissions in found for submission in submissions or ()]

    def _read_table(self, table: Table) -> list[Submission] | None:
        record, problems = self._record, self._problems
        for report in (ScormReport, MoodleReport, CanvasReport):
            if header := next(filter(report.is_header, table.top()), None):
                attempts = report(table, header, record, problems).attempts()
                labels = frozenset(label for attempt in attempts for label in attempt.answers)
                return [replace(attempt, quiz=labels) for attempt in attempts]
        columns, first = find_answer_columns(table), table.rows[0]
        is_gradebook = not columns and is_canvas_header(first) and "Section" in first.texts()
        if is_worksheet_header(first) or is_gradebook:
            raise say.error("grades_not_answers", file=table.path)
        return columns and list(AnswerTable(table, columns, record, problems).submissions())
