"""Tells what kind of table a file holds, and hands it to its reader."""

from pignon_grader.gradebooks.canvas import is_canvas_header
from pignon_grader.gradebooks.worksheet import is_worksheet_header
from pignon_grader.record import Record
from pignon_grader.submissions.answer_table import read_answer_table
from pignon_grader.submissions.canvas import find_canvas_header, read_canvas_report
from pignon_grader.submissions.moodle import find_moodle_columns, read_moodle_report
from pignon_grader.submissions.scorm import find_scorm_header, read_scorm_report
from pignon_grader.submissions.submission import Submission
from pignon_grader.tables.answer_columns import find_answer_columns
from pignon_grader.tables.rows import Row, Table, row_place
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problems, listing, quoted

say = Topic("errors/lms")


class SubmissionReader:
    def __init__(self, record: Record, problems: Problems) -> None:
        self._record = record
        self._problems = problems
        self._codes = {copy.code for copy in record.copies}
        self._labels = {q.label: q for exercise in record.exercises for q in exercise.questions}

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
        if header := find_scorm_header(table):
            return _of_one_quiz(read_scorm_report(table, header, record, problems))
        if moodle := find_moodle_columns(table):
            return _of_one_quiz(read_moodle_report(table, moodle, record, problems))
        if header := find_canvas_header(table):
            return _of_one_quiz(read_canvas_report(table, header, record, problems))
        columns, first = find_answer_columns(table), table.rows[0]
        if is_worksheet_header(first) or (not columns and _is_canvas_gradebook(first)):
            raise say.error("grades_not_answers", file=table.path)
        if columns:
            return list(read_answer_table(table, columns, self._labels, self._codes, problems))
        return None


def _is_canvas_gradebook(header: Row) -> bool:
    return is_canvas_header(header) and "Section" in header.texts()


def _of_one_quiz(attempts: list[Submission]) -> list[Submission]:
    labels = frozenset(label for attempt in attempts for label in attempt.answers)
    for attempt in attempts:
        attempt.quiz = labels
    return attempts
