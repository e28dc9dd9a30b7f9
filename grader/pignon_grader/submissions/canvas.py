"""Reads the Student Analysis of a Canvas quiz, where a column's header tells its variant.

Canvas rewrites a number in the student's own locale. A typed 14167 comes back as `14,167` from an
English interface and as `14.167` from a German one. From a French one, `14,167` is a little over
14. The student's other numbers tell which it is; if they do not, both readings are marked.
"""

import re
from collections import defaultdict

from pignon_grader.lms import Reference, find_reference, is_free_text_question, online_questions
from pignon_grader.record import Record
from pignon_grader.record.kinds import kind_of
from pignon_grader.storage.cleaning import fold
from pignon_grader.submissions.lms import check_exam, check_variant, check_whole, is_of_exam
from pignon_grader.submissions.submission import Submission
from pignon_grader.submissions.times import read_time
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.rows import Row, Table
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import Problem, Problems, phrase, quoted

say = Topic("errors/lms")

Items = dict[Reference, dict[str, int]]  # the answer's column, by variant and label

_ITEM = re.compile(r"\d{1,20}: ")
_POINTS = re.compile(r"\d+(?:[.,]\d+)?")
_NO_POINTS = re.compile(r"0*(?:[.,]0+)?")
_LABEL = re.compile(r"PGN-\w+-\d+-\d+ ?(Q\d+)", re.IGNORECASE)
_SUBMITTED = ("submitted", "soumis", "envoye", "remis")
_EITHER = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"(-?[1-9]\d{0,2}([.,'’ ])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d{1,4}))?")
_DECIMAL = re.compile(r"-?\d+([.,])\d{1,4}")
_DECIMAL_MARK_WITH = {",": ".", ".": ","}  # by the mark that groups thousands


def find_canvas_header(table: Table) -> Row | None:
    return next(
        (row for row in table.top() if _item_columns(row) and IdentityColumns(row.cells)), None
    )


def _item_columns(header: Row) -> list[int]:
    """Return the first column of each item, whose pair is headed `ID: text` and its points."""
    return [
        column
        for column, text in enumerate(header.cells)
        if _ITEM.match(text.lstrip()) and _POINTS.fullmatch(header.text(column + 1))
    ]


def read_canvas_report(
    table: Table, header: Row, record: Record, problems: Problems
) -> list[Submission]:
    check_whole(table, header)
    items = _read_items(table, header, record, problems)
    numerical = _numerical_columns(items, header, record)
    identity = IdentityColumns(header.cells)
    clock = next((at for at, text in enumerate(header.cells) if fold(text) in _SUBMITTED), None)
    submissions = []
    for row in reversed(table.below(header)):  # Canvas lists the newest first
        submission = Submission(
            source=table.source,
            row=row.number,
            student=identity.student(row),
            state="answered",
            origin="lms",
            started=read_time(row.text(clock), day_first=False),
        )
        _read_attempt(submission, row, items, _numbers_in(row, numerical), problems)
        submissions.append(submission)
    # Sorted back, each student's attempts keep their order and the students that of the file.
    first_rows = {(each.student.id, each.student.name): each.row for each in submissions}
    return sorted(submissions, key=lambda each: first_rows[each.student.id, each.student.name])


def _read_items(table: Table, header: Row, record: Record, problems: Problems) -> Items:
    references = {column: find_reference(header.text(column)) for column in _item_columns(header)}
    check_exam([reference for reference in references.values() if reference], record, table)
    items: Items = defaultdict(dict)
    for column, reference in references.items():
        text = header.text(column)
        label = _LABEL.search(text)
        if reference and label and is_of_exam(reference, record):
            try:
                check_variant(reference, record)
            except Problem as problem:
                place = say("column", number=column + 1)
                raise InputError(problem.phrase, file=table.source, place=place) from None
            asked = online_questions(record.exercises[reference.exercise])
            if any(question.label == label[1].upper() for question in asked):
                if items[reference].setdefault(label[1].upper(), column) != column:
                    raise say.error("item_twice", file=table.source, item=label[0])
                continue
        if not _NO_POINTS.fullmatch(header.text(column + 1)):  # a statement is worth 0
            problems.add_shared(table.source, "foreign_question", question=quoted(text))
    if not items:
        raise say.error("no_item_label", file=table.source)
    return items


def _numerical_columns(items: Items, header: Row, record: Record) -> list[int]:
    """Return the columns of the boxes that Canvas rewrites. It leaves an essay as it was typed."""
    statements = (text for text in header.cells if not find_reference(text))
    if any(map(is_free_text_question, statements)):
        return []
    return [
        column
        for reference, columns in items.items()
        for question in record.exercises[reference.exercise].questions
        if kind_of(question).answered_by == "number" and (column := columns.get(question.label))
        if not is_free_text_question(header.text(column))
    ]


def _numbers_in(row: Row, columns: list[int]) -> dict[int, str | None]:
    mark = decimal_mark_of([_text(row, column) for column in columns])
    return {
        # A number that Canvas found right is right in one of its two readings.
        column: plain_number(_text(row, column), mark if _earned_nothing(row, column) else "")
        for column in columns
    }


def _earned_nothing(row: Row, column: int) -> bool:
    return bool(_NO_POINTS.fullmatch(row.text(column + 1)))


def _read_attempt(
    submission: Submission,
    row: Row,
    items: Items,
    numbers: dict[int, str | None],
    problems: Problems,
) -> None:
    met = [
        reference
        for reference, columns in items.items()
        if any(row.text(column) or row.text(column + 1) for column in columns.values())
    ]
    if len({reference.exercise for reference in met}) < len(met):
        submission.state = "unreadable"
        name, reason = submission.student.name, phrase("mixed_variants")
        problems.add_at(submission.place, "not_marked", student=name, reason=reason)
        return
    for reference in (*met, *items):  # an exercise left wholly blank tells no variant
        if reference.exercise not in submission.variants:
            submission.variants[reference.exercise] = reference.variant
            for label, column in items[reference].items():
                submission.answers[label] = numbers.get(column) or _text(row, column)
                if column in numbers and numbers[column] is None:
                    submission.maybe_grouped |= {label}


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
