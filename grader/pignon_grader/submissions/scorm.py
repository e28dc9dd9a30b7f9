"""Reads the interactions report of a SCORM activity in Moodle."""

import html
import re

from pignon_grader.record import Copy, Record
from pignon_grader.record.codes import normalise_code
from pignon_grader.record.kinds import kind_of
from pignon_grader.storage.cleaning import fold
from pignon_grader.submissions.lms import check_whole, note_hidden_addresses
from pignon_grader.submissions.submission import Submission
from pignon_grader.submissions.times import read_time
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.rows import Row, Table
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problems, phrase

say = Topic("errors/lms")

_ATTEMPT = ("tentative", "attempt")
_STARTED = ("demarre le", "commence le", "started on")
_LAST_ACCESS = ("dernier acces le", "last accessed on")
_RESPONSE = re.compile(r"res?ponse (\d{1,4})")
_NO_SCORE = re.compile(r"-|0*(?:[.,]0+)?")


def find_scorm_header(table: Table) -> Row | None:
    for row in table.top():
        titles = {fold(text[:60]) for text in row.cells[:20]}
        if not titles.isdisjoint(_ATTEMPT) and not titles.isdisjoint(_LAST_ACCESS):
            return row
    return None


def read_scorm_report(
    table: Table, header: Row, record: Record, problems: Problems
) -> list[Submission]:
    check_whole(table, header)
    report = _Report(table, header, record)
    note_hidden_addresses(table, report.identity, record, problems)
    rows = table.below(header)
    if any(map(report.has_responses, rows)) and not any(map(report.copy_of, rows)):
        raise say.error("other_homework", file=table.source)
    # Everyone enrolled is listed, the teacher too. A class list already tells who is absent.
    has_class_list = any(copy.student.name for copy in record.copies)
    attempts = [row for row in rows if not has_class_list or report.is_attempt(row)]
    return [report.submission(row, problems) for row in attempts]


class _Report:
    def __init__(self, table: Table, header: Row, record: Record) -> None:
        self._source = table.source
        self._copies = {copy.code: copy for copy in record.copies}
        self._questions = [each for exercise in record.exercises for each in exercise.questions]
        titles = [fold(text) for text in header.cells]
        self._attempt, last_access = (
            next(at for at, title in enumerate(titles) if title in known)
            for known in (_ATTEMPT, _LAST_ACCESS)
        )
        self._started = next((at for at, title in enumerate(titles) if title in _STARTED), None)
        self._score = last_access + 1
        self.identity = IdentityColumns(header.cells[: self._attempt])  # then comes any title
        numbered = ((_RESPONSE.fullmatch(title), at) for at, title in enumerate(titles))
        self._responses = {int(found[1]): column for found, column in numbered if found}
        if not self._responses:
            raise say.error("no_interactions", file=table.source)
        if not self.identity:
            raise say.error("nobody_named", file=table.source)
        if len(self._responses) <= max(self._responses):
            raise say.error("column_removed", mend=say("cut_report_mend"), file=table.source)

    def is_attempt(self, row: Row) -> bool:
        return row.text(self._attempt) not in ("", "-")

    def has_responses(self, row: Row) -> bool:
        return any(row.text(column) for column in self._responses.values())

    def copy_of(self, row: Row) -> Copy | None:
        return self._copies.get(normalise_code(self._response(row, len(self._questions))))

    def _response(self, row: Row, number: int) -> str:
        return html.unescape(row.text(self._responses.get(number)))

    def submission(self, row: Row, problems: Problems) -> Submission:
        submission = Submission(
            source=self._source,
            row=row.number,
            student=self.identity.student(row),
            state="empty",
            origin="lms",
            started=read_time(row.text(self._started), day_first=True),
        )
        if copy := self.copy_of(row):
            submission.state, submission.variants = "answered", dict(enumerate(copy.variants))
            submission.answers = {
                question.label: self._response(row, number)
                for number, question in enumerate(self._questions)
                if not kind_of(question).is_marked_by_hand
            }
        elif self.has_responses(row) or not _NO_SCORE.fullmatch(row.text(self._score)):
            submission.state, name = "unreadable", submission.student.name
            reason = phrase("no_sheet_code")
            problems.add_at(submission.place, "not_marked", student=name, reason=reason)
        return submission
