"""Reads the Student Analysis of a Canvas quiz, where a column's header tells its variant.

Canvas rewrites a number in the student's own locale. A typed 14167 comes back as `14,167` from an
English interface and as `14.167` from a German one. From a French one, `14,167` is a little over
14. The student's other numbers tell which it is; if they do not, both readings are marked.
"""

import re
from collections import defaultdict

from pignon_grader.lms import Reference, find_reference, is_free_text_question, online_questions
from pignon_grader.record.kinds import kind_of
from pignon_grader.submissions.lms_report import LmsReport
from pignon_grader.submissions.submission import Submission, read_time
from pignon_grader.tables.headers import IdentityColumns
from pignon_grader.tables.rows import Row
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import Problem, phrase, quoted

say = Topic("errors/lms")

Items = dict[Reference, dict[str, int]]  # the answer's column, by variant and label
Numbers = dict[int, str | None]  # by column; None for one that may be read both ways

_ITEM = re.compile(r"\d{1,20}: ")
_POINTS = re.compile(r"\d+(?:[.,]\d+)?")
_NO_POINTS = re.compile(r"0*(?:[.,]0+)?")
_LABEL = re.compile(r"PGN-\w+-\d+-\d+ ?(Q\d+)", re.IGNORECASE)
_SUBMITTED = ("submitted", "soumis", "envoye", "remis")
_EITHER = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"(-?[1-9]\d{0,2}([.,'’ ])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d{1,4}))?")
_DECIMAL = re.compile(r"-?\d+([.,])\d{1,4}")
_DECIMAL_MARK_WITH = {",": ".", ".": ","}  # by the mark that groups thousands


class CanvasReport(LmsReport):
    @staticmethod
    def is_header(row: Row) -> bool:
        return bool(_item_columns(row) and IdentityColumns(row.cells))

    def attempts(self) -> list[Submission]:
        items, clock = self._items(), self.header.column_titled(*_SUBMITTED)
        numerical = self._numerical_columns(items)
        attempts = []
        for row in reversed(self.rows):  # Canvas lists the newest first
            attempt = self.attempt(row, "answered", read_time(row.text(clock), day_first=False))
            self._read_answers(attempt, row, items, _numbers_in(row, numerical))
            attempts.append(attempt)
        # Sorted back, each student's attempts keep their order and the students that of the file.
        first_rows = {(each.student.id, each.student.name): each.row for each in attempts}
        return sorted(attempts, key=lambda each: first_rows[each.student.id, each.student.name])

    def _items(self) -> Items:
        header = self.header
        references = {at: find_reference(header.text(at)) for at in _item_columns(header)}
        self.check_exam([reference for reference in references.values() if reference])
        items: Items = defaultdict(dict)
        for column, reference in references.items():
            text = header.text(column)
            label = _LABEL.search(text)
            if reference and label and self.is_of_exam(reference):
                try:
                    self.check_variant(reference)
                except Problem as problem:
                    place = say("column", number=column + 1)
                    raise InputError(problem.phrase, file=self.source, place=place) from None
                asked = online_questions(self.record.exercises[reference.exercise])
                if any(question.label == label[1].upper() for question in asked):
                    if items[reference].setdefault(label[1].upper(), column) != column:
                        raise say.error("item_twice", file=self.source, item=label[0])
                    continue
            if not _NO_POINTS.fullmatch(header.text(column + 1)):  # a statement is worth 0
                self.problems.add_shared(self.source, "foreign_question", question=quoted(text))
        if not items:
            raise say.error("no_item_label", file=self.source)
        return items

    def _numerical_columns(self, items: Items) -> list[int]:
        """Return the columns that Canvas rewrites. It leaves an essay as it was typed."""
        statements = (text for text in self.header.cells if not find_reference(text))
        if any(map(is_free_text_question, statements)):
            return []
        return [
            column
            for reference, columns in items.items()
            for question in self.record.exercises[reference.exercise].questions
            if kind_of(question).answered_by == "number" and (column := columns.get(question.label))
            if not is_free_text_question(self.header.text(column))
        ]

    def _read_answers(self, attempt: Submission, row: Row, items: Items, numbers: Numbers) -> None:
        met = [
            reference
            for reference, columns in items.items()
            if any(row.text(column) or row.text(column + 1) for column in columns.values())
        ]
        if len({reference.exercise for reference in met}) < len(met):
            self.leave_unmarked(attempt, phrase("mixed_variants"))
            return
        for reference in (*met, *items):  # an exercise left wholly blank tells no variant
            if reference.exercise not in attempt.variants:
                attempt.variants[reference.exercise] = reference.variant
                for label, column in items[reference].items():
                    attempt.answers[label] = numbers.get(column) or _text(row, column)
                    if column in numbers and numbers[column] is None:
                        attempt.maybe_grouped |= {label}


def _item_columns(header: Row) -> list[int]:
    """Return the first column of each item, whose pair is headed `ID: text` and its points."""
    return [
        column
        for column, text in enumerate(header.cells)
        if _ITEM.match(text.lstrip()) and _POINTS.fullmatch(header.text(column + 1))
    ]


def _numbers_in(row: Row, columns: list[int]) -> Numbers:
    mark = decimal_mark_of([_text(row, column) for column in columns])
    # A number that Canvas found right is right in one of its two readings.
    wrong = {column for column in columns if _NO_POINTS.fullmatch(row.text(column + 1))}
    return {at: plain_number(_text(row, at), mark if at in wrong else "") for at in columns}


def _text(row: Row, column: int) -> str:
    return row.text(column).replace("\\,", ",")


def decimal_mark_of(numbers: list[str]) -> str:
    """Return the decimal mark that these numbers show; empty if none does, or if they disagree.

    >>> decimal_mark_of(["14,167", "0.25"]), decimal_mark_of(["1.200.000"]), decimal_mark_of(["7"])
    ('.', ',', '')
    """
    marks = set()
    for text in numbers:
        if _EITHER.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            marks.add(grouped[3] or _DECIMAL_MARK_WITH.get(grouped[2], ""))
        elif decimal := _DECIMAL.fullmatch(text):
            marks.add(decimal[1])
    marks.discard("")
    return marks.pop() if len(marks) == 1 else ""


def plain_number(text: str, decimal_mark: str) -> str | None:
    """Return the number ungrouped and with a decimal point; None if it may be read both ways.

    >>> plain_number("14,167", "."), plain_number("14,167", ","), plain_number("14.167,3", "")
    ('14167', '14.167', '14167.3')
    """
    if either := _EITHER.fullmatch(text):
        if not decimal_mark:
            return None
        return text.replace(either[1], "." if either[1] == decimal_mark else "")
    if grouped := _GROUPED.fullmatch(text):
        return grouped[1].replace(grouped[2], "") + (f".{grouped[4]}" if grouped[4] else "")
    return text
