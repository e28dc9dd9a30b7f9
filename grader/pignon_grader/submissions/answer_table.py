"""Reads a table with a column for each question: a grid, a form's export, a student's download."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from pignon_grader.record import Record
from pignon_grader.record.codes import normalise_code
from pignon_grader.storage.cleaning import fold
from pignon_grader.submissions.submission import Submission, read_times
from pignon_grader.tables.headers import AnswerColumns, is_form_extra
from pignon_grader.tables.rows import Row, Table, TextForm
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import Field, Problems, listing, phrase, quoted

# The column by which Google's and Microsoft's forms are known, and whether it is in French.
_FORM_CLOCKS = {"horodateur": True, "heure de debut": True, "timestamp": False, "start time": False}
_FORM_COLUMN = re.compile(
    r"id|score(?: total)?|total (?:score|points|des points)|heure de .*|langue|language"
    r"|(?:completion|last modified|grade posted) time|quiz feedback"
    r"|(?:points|feedback|commentaires?) .*"
)
_MARKS_HEADER = re.compile(r"/[\d.,]+ points /[\d.,]+ Q1 /\d", re.IGNORECASE)  # of marks.csv
_ABSENT = re.compile(
    r"\(?(?:abs(?:ente?|ence)?|ab[ij]|excus[ée]e?|disp(?:ens[ée]e?)?)(?:[.(·-]e\)?)?\.?\)?",
    re.IGNORECASE,
)
# What follows the label in a grid that Pignon wrote: "ph (mm)", "v = f(N)".
_GRID_HEADER = re.compile(r"Q\d+ (\w+)(?: \(.+\)| = f\(.+\))")

say = Topic("errors/grading")


class AnswerTable:
    def __init__(self, table: Table, columns: AnswerColumns, record: Record, problems: Problems):
        self.table, self.columns, self.problems = table, columns, problems
        self.header, self.identity = columns.header, columns.identity
        self.rows = table.below(self.header)
        self.codes = {copy.code for copy in record.copies}
        self.asked = {q.label: q for exercise in record.exercises for q in exercise.questions}
        self.labels = {at: label for at, label in columns.questions.items() if label in self.asked}
        self.clock = self.header.column_titled(*_FORM_CLOCKS)

    def submissions(self) -> Iterator[Submission]:
        table, header, rows, clock = self.table, self.header, self.rows, self.clock
        started: list[datetime | None] = [None] * len(rows)
        if clock is not None:
            is_french = _FORM_CLOCKS[fold(header.cells[clock])]
            started = read_times([row.text(clock) for row in rows], is_french)
            if fold(header.cells[0]) == "id" and 0 in self.identity.columns["id"]:
                self.identity.columns["id"].remove(0)  # Microsoft Forms numbers its responses
        if "code" not in self.identity.columns:
            self._find_codes()
        with InputError.located(file=table.source, place=phrase("row", row=header.number)):
            self._check_header()
        self._report_unknown_columns()
        self._report_other_exam()
        evenly_padded = len({len(row.cells) for row in rows}) == 1 and len(rows) > 1
        for row, time in zip(rows, started, strict=True):
            answers = {label: row.text(column) for column, label in self.labels.items()}
            submission = Submission(
                source=table.source,
                row=row.number,
                student=self.identity.student(row),
                code=self.identity.code(row),
                state="answered" if any(answers.values()) else "empty",
                origin="table" if clock is None else "form",
                answers=answers,
                started=time,
            )
            _note_absence(submission, self.problems)
            if table.form and _is_shifted(table.form, header, row, evenly_padded):
                submission.state = "unreadable"
                self.problems.add_at(submission.place, "shifted_row")
            yield submission

    def _find_codes(self) -> None:
        """Find the column of codes under any other title, such as a form's question."""
        found = {
            column
            for row in self.rows[:50]
            for column, cell in enumerate(row.cells[:200])
            if column not in self.columns.questions and normalise_code(cell) in self.codes
        }
        if len(found) == 1:
            for others in self.identity.columns.values():
                others[:] = [column for column in others if column not in found]
            self.identity.columns["code"] = list(found)

    def _check_header(self) -> None:
        if _MARKS_HEADER.search(" ".join(self.header.texts())):
            raise say.error("holds_marks")
        if not any(self.identity.columns.values()):
            raise say.error("nobodys_answers")
        if not self.labels:
            raise say.error("other_questions", labels=listing(list(self.asked)))
        label, count = Counter(self.labels.values()).most_common(1)[0]
        if count > 1:
            raise say.error("repeated_column", count=count, label=label)

    def _report_other_exam(self) -> None:
        """Report another exam's headers. In format 1, exams with one seed share their codes."""
        named = [
            (found[1], self.asked[label].target or self.asked[label].symbol)
            for column, label in self.labels.items()
            if (found := _GRID_HEADER.fullmatch(self.header.text(column)))
        ]
        # A title of the teacher's own, such as "vitesse", is no symbol.
        odd = [(theirs, ours) for theirs, ours in named if fold(theirs) != fold(ours)]
        if len(odd) >= 2 and 2 * len(odd) > len(named) and any(len(name) <= 3 for name, _ in odd):
            theirs, ours = (listing(names) for names in zip(*odd, strict=True))
            source = self.table.source
            self.problems.add_shared(source, "other_exam_columns", found=theirs, expected=ours)

    def _report_unknown_columns(self) -> None:
        known = set(self.labels).union(*self.identity.columns.values())
        unknown: list[Field] = []
        for column, text in enumerate(self.header.texts()):
            title = fold(text)
            of_form = title in _FORM_CLOCKS or _FORM_COLUMN.fullmatch(title) or is_form_extra(text)
            if column in known or (self.clock is not None and of_form):
                continue
            if text:
                unknown.append(quoted(text))
            elif any(row.text(column) for row in self.rows):
                unknown.append(phrase("unheaded_column", number=column + 1))
        if unknown:
            source, row = self.table.source, self.header.number
            self.problems.add_shared(source, "unknown_columns", row=row, columns=tuple(unknown))


def _note_absence(row: Submission, problems: Problems) -> None:
    """Note an ABS in any cell, even the name's or the code's. Dashes may fill the others."""
    absences = list(filter(_ABSENT.fullmatch, row.answers.values()))
    if not absences and row.state == "answered":
        return
    if any(text.strip("-–—/ ") and text not in absences for text in row.answers.values()):
        problems.add_at(row.place, "absent_with_answers")
        return
    if absences:
        row.state = "absent"
    if row.code and _ABSENT.fullmatch(row.student.name):
        row.student.name = ""
    elif _ABSENT.fullmatch(row.code):
        row.code = ""


def _is_shifted(form: TextForm, header: Row, row: Row, evenly_padded: bool) -> bool:
    """Whether a separator inside an answer has pushed the later ones into the wrong columns."""
    if len(row.cells) <= len(header.cells):
        return False
    cells = row.texts()
    split_number = form.delimiter == "," and any(
        left[-1:].isdigit() and right[:1].isdigit() for left, right in pairwise(cells)
    )
    return any(cells[len(header.cells) :]) or (split_number and not evenly_padded)
