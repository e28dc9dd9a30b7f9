"""Reads the interactions report of a SCORM activity, as the homework page fills it.

After the questions and the sheet's code, each visit has an interaction of its own. No other page
writes to it, so what a student did on one device survives the saves of another:

    v2 Q1:3:5 Q2:1:0:12%2C5

After the format, each question has its tries so far, the flags of the help that was opened, added
up, and in counted homework the answer that was confirmed.
"""

import html
import re
from typing import NamedTuple
from urllib.parse import unquote

from pignon_grader.gradebooks import read_grade
from pignon_grader.marking import Marker
from pignon_grader.record.codes import normalise_code
from pignon_grader.record.kinds import kind_of
from pignon_grader.storage.cleaning import clean, fold
from pignon_grader.submissions.lms_report import LmsReport, remarks_on
from pignon_grader.submissions.submission import LmsScore, Submission, comparable, read_time
from pignon_grader.tables.headers import IdentityColumns
from pignon_grader.tables.rows import Row
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import phrase, quoted

say = Topic("errors/lms")

_FULL_SCORE = 100.0
_SCORE_MARGIN = 0.011  # two decimals, and the thousandth by which the page repeats a save
_VISIT_FORMAT = "v2"
_ENTRY = re.compile(r"(Q\d+):(\d{1,9}):(\d{1,9})(?::(.*))?")
_HELP_FLAGS = {"help_law": 1, "help_substitution": 2, "help_solution": 4}
_ATTEMPT = ("tentative", "attempt")
_STARTED = ("demarre le", "commence le", "started on")
_LAST_ACCESS = ("dernier acces le", "last accessed on")
_RESPONSE = re.compile(r"res?ponse (\d{1,4})")
_NO_SCORE = re.compile(r"-|0*(?:[.,]0+)?")


class _Logged(NamedTuple):
    tries: int
    help: int
    confirmed: str


class ScormReport(LmsReport):
    @staticmethod
    def is_header(row: Row) -> bool:
        titles = {fold(text[:60]) for text in row.cells[:20]}
        return not titles.isdisjoint(_ATTEMPT) and not titles.isdisjoint(_LAST_ACCESS)

    def attempts(self) -> list[Submission]:
        header, record = self.header, self.record
        number, started = header.column_titled(*_ATTEMPT), header.column_titled(*_STARTED)
        result = (header.column_titled(*_LAST_ACCESS) or 0) + 1
        self.identity = IdentityColumns(header.cells[:number])  # then comes any title
        columns = self._response_columns()
        self.note_hidden_addresses()
        copies = {copy.code: copy for copy in record.copies}
        questions = [each for exercise in record.exercises for each in exercise.questions]
        codes = (_response(row, columns.get(len(questions))) for row in self.rows)
        sheets = [copies.get(normalise_code(code)) for code in codes]
        answered = [any(map(row.text, columns.values())) for row in self.rows]
        if any(answered) and not any(sheets):
            raise say.error("other_homework", file=self.source)
        visits = [column for position, column in columns.items() if position > len(questions)]
        # Everyone enrolled is listed, the teacher too. A class list already tells who is absent.
        has_class_list = any(copy.student.name for copy in record.copies)
        attempts = []
        for row, copy, has_responses in zip(self.rows, sheets, answered, strict=True):
            if has_class_list and row.text(number) in ("", "-"):
                continue
            attempt = self.attempt(row, "empty", read_time(row.text(started), day_first=True))
            attempt.column_maximum, score = _FULL_SCORE, row.text(result)
            if (earned := read_grade(score.removesuffix("%"))) is not None:
                attempt.score = LmsScore(earned, _FULL_SCORE, _SCORE_MARGIN, is_by_our_rules=True)
            if copy:
                attempt.state, attempt.variants = "answered", dict(enumerate(copy.variants))
                attempt.answers = {
                    question.label: _response(row, columns.get(position))
                    for position, question in enumerate(questions)
                    if not kind_of(question).is_marked_by_hand
                }
                logged = self._logged(attempt, [_response(row, at) for at in visits])
                self._keep_confirmed(attempt, logged)
                _note_help(attempt, logged)
            elif has_responses or not _NO_SCORE.fullmatch(score):
                self.leave_unmarked(attempt, phrase("no_sheet_code"))
            attempts.append(attempt)
        return attempts

    def _response_columns(self) -> dict[int, int]:
        """Return the column of each interaction, by its number from 0."""
        titles = (_RESPONSE.fullmatch(fold(text)) for text in self.header.cells)
        columns = {int(found[1]): column for column, found in enumerate(titles) if found}
        if not columns:
            raise say.error("no_interactions", file=self.source)
        if not self.identity:
            raise say.error("nobody_named", file=self.source)
        if len(columns) <= max(columns):
            raise say.error("column_removed", mend=say("cut_report_mend"), file=self.source)
        return columns

    def _logged(self, attempt: Submission, visits: list[str]) -> dict[str, list[_Logged]]:
        """Return what the visits say of each question, in the sheet's order."""
        logged: dict[str, list[_Logged]] = {label: [] for label in attempt.answers}
        for text in filter(None, visits):
            stamp, *entries = text.split()
            found = [_ENTRY.fullmatch(entry) for entry in entries]
            if stamp != _VISIT_FORMAT or not all(found):
                name = attempt.student.name
                remarks_on(attempt).add_at(attempt.place, "visit_unread", student=name)
                continue
            for label, tries, flags, confirmed in (each.groups("") for each in found if each):
                entry = _Logged(int(tries), int(flags), clean(unquote(confirmed)))
                logged.get(label, []).append(entry)
        return logged

    def _keep_confirmed(self, attempt: Submission, logged: dict[str, list[_Logged]]) -> None:
        """Keep the worst of the answers confirmed for a question: nothing proves their order."""
        record, answers = self.record, attempt.answers
        for exercise, drawn in zip(record.exercises, attempt.variants.values(), strict=True):
            for label in (each.label for each in exercise.questions if each.label in logged):
                confirmed = [each.confirmed for each in logged[label]]
                texts = {comparable(text): text for text in (*confirmed, answers[label]) if text}
                if len(texts) < 2:
                    answers[label] = next(iter(texts.values()), "")
                    continue
                mark, variant = Marker(exercise, record.rules, record.lang).mark, exercise.variants
                points = {
                    text: mark(variant[drawn], answers | {label: text})[label].points
                    for text in texts.values()
                }
                answers[label] = min(points, key=points.__getitem__)
                if len(set(points.values())) > 1:
                    fields = {"student": attempt.student.name, "label": label}
                    shown = tuple(map(quoted, points))
                    remarks_on(attempt).add("confirmed_twice", answers=shown, **fields)


def _response(row: Row, column: int | None) -> str:
    """Return what the page sent. Moodle escapes it as HTML, and may fill a gap with `&nbsp;`."""
    return html.unescape(row.text(column)).strip()


def _note_help(attempt: Submission, logged: dict[str, list[_Logged]]) -> None:
    questions = []
    for label, entries in logged.items():
        tries = max((each.tries for each in entries), default=0)
        used = [phrase("help_tries", count=tries)] if tries > 1 else []
        used += [
            phrase(k) for k, flag in _HELP_FLAGS.items() if any(e.help & flag for e in entries)
        ]
        if used:
            questions.append(phrase("help_on", label=label, used=used))
    if questions:
        notes = remarks_on(attempt).notes
        notes.add("help_used", student=attempt.student.name, questions=tuple(questions))
