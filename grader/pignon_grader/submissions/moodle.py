"""Reads a Moodle quiz's Responses report."""

import re
from typing import NamedTuple

from pignon_grader.lms.layout import left_out_of, online_questions
from pignon_grader.lms.references import Reference, find_reference
from pignon_grader.record import Record
from pignon_grader.submissions.lms import check_exam, check_variant, is_of_exam
from pignon_grader.submissions.submission import State, Submission
from pignon_grader.submissions.times import read_time
from pignon_grader.tables.headers import fold
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.roster.entries import is_summary
from pignon_grader.tables.rows import Row, Table
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.problems import Problem, Problems, quoted

_STATUS = ("statut", "etat", "status", "state")
_STARTED = ("commence", "commence le", "started", "started on")
_FINISHED = {"terminee", "termine", "finished"}
_UNFINISHED = re.compile(r"en cours|in progress|en retard|overdue|jamais .*|never .*")
_NUMBERED = re.compile(r"(question|re(?:s?)ponse) (\d{1,4})")
_FIRST_PART = re.compile(r"([^\d;:]{1,30})1 ?:")
_DOWNLOAD = (
    "In the quiz's Results > Responses (Résultats > Réponses), tick 'question text' (texte de la "
    "question) and 'response' (réponse), show the report, and download it again."
)


class MoodleColumns(NamedTuple):
    header: Row
    identity: IdentityColumns
    status: int | None
    started: int | None
    day_first: bool
    questions: dict[str, int]  # by the question's number in the quiz
    responses: dict[str, int]


def find_moodle_columns(table: Table) -> MoodleColumns | None:
    for row in table.top():
        titles = {fold(text[:60]): column for column, text in enumerate(row.cells)}
        questions: dict[str, int] = {}
        responses: dict[str, int] = {}
        for title, column in titles.items():
            if found := _NUMBERED.fullmatch(title):
                (questions if found[1] == "question" else responses)[found[2]] = column
        status = next((titles[title] for title in _STATUS if title in titles), None)
        started = next((titles[title] for title in _STARTED if title in titles), None)
        if (questions and responses) or (status is not None and started is not None):
            identity = IdentityColumns(row.cells)
            if "code" not in identity.columns:
                french = "commence" in titles or "commence le" in titles
                return MoodleColumns(row, identity, status, started, french, questions, responses)
    return None


def read_moodle_report(
    table: Table, columns: MoodleColumns, record: Record, problems: Problems
) -> list[Submission]:
    _check_header(table, columns)
    rows = table.below(columns.header)
    drawn = [
        {slot: find_reference(row.text(column)) for slot, column in columns.questions.items()}
        for row in rows
    ]
    states = [_state(row, columns) for row in rows]
    references = {reference for slots in drawn for reference in slots.values() if reference}
    if references or "answered" in states:
        check_exam(references, record, table)
    submissions = []
    for row, slots, state in zip(rows, drawn, states, strict=True):
        submission = Submission(
            source=table.source,
            row=row.number,
            student=columns.identity.student(row),
            state=state,
            origin="lms",
            started=read_time(row.text(columns.started), day_first=columns.day_first),
        )
        if state == "answered":
            try:
                _check_texts(row, columns)
                _read_attempt(submission, row, columns, slots, record, problems)
            except Problem as problem:
                submission.state, name = "unreadable", submission.student.name
                problems.add_at(submission.place, "not_marked", student=name, reason=problem.phrase)
        if state == "answered" or not is_summary(submission.student.name):
            submissions.append(submission)
    return submissions


def _check_header(table: Table, columns: MoodleColumns) -> None:
    if not columns.responses:
        cause = "this Moodle report holds no responses; the Grades report will not do"
    elif not columns.questions:
        cause = "this Moodle report lacks the question text, which tells each student's variant"
    elif columns.questions.keys() != columns.responses.keys():
        cause = "a 'Question' or 'Response' column of this Moodle report was removed"
    elif not columns.identity:
        cause = "this Moodle report has no column of names or addresses"
    else:
        return
    raise InputError(cause, _DOWNLOAD, file=table.source, place=f"row {columns.header.number}")


def _check_texts(row: Row, columns: MoodleColumns) -> None:
    for slot, column in columns.questions.items():
        if len(row.text(column)) < 2 and row.text(columns.responses[slot]) not in ("", "-"):
            raise Problem("erased_text", slot=slot)


def _state(row: Row, columns: MoodleColumns) -> State:
    status = fold(row.text(columns.status))
    if status in _FINISHED:
        return "answered"
    if _UNFINISHED.fullmatch(status):
        return "unfinished"
    if any(row.text(column) not in ("", "-") for column in columns.responses.values()):
        return "answered"
    began = status or any(len(row.text(column)) > 1 for column in columns.questions.values())
    return "unfinished" if began else "empty"


def _read_attempt(
    submission: Submission,
    row: Row,
    columns: MoodleColumns,
    slots: dict[str, Reference | None],
    record: Record,
    problems: Problems,
) -> None:
    for slot, reference in slots.items():
        if reference is None or not is_of_exam(reference, record):
            problems.add_shared(submission.source, "foreign_question", question=slot)
            continue
        check_variant(reference, record)
        exercise = record.exercises[reference.exercise]
        if reference.exercise in submission.variants:
            problems.add_shared(submission.source, "drawn_twice", slot=slot, exercise=exercise.id)
            continue
        left_out = left_out_of(row.text(columns.questions[slot]))
        labels = [each.label for each in online_questions(exercise) if each.label not in left_out]
        response, count = row.text(columns.responses[slot]), len(labels)
        parts = split_parts(response, count)
        if len(parts) != count:
            raise Problem("missing_parts", slot=slot, response=quoted(response), count=count)
        if _FIRST_PART.match(response) and re.search(rf"; \D+ {count + 1} ?:", parts[-1]):
            problems.add_at(submission.place, "extra_parts", slot=slot, count=count)
        submission.variants[reference.exercise] = reference.variant
        submission.answers.update(zip(labels, parts, strict=True))
    if not submission.variants:
        raise Problem("foreign_attempt")


def split_parts(response: str, count: int) -> list[str]:
    """A cloze response's first `count` parts. Moodle does not escape a typed semicolon.

    >>> split_parts("partie 1 : 2; 3; partie 2 : ; partie 3 :", 3)
    ['2; 3', '', '']
    """
    if response in ("", "-"):
        return [""] * count
    first = _FIRST_PART.match(response)
    if not first:
        return []
    parts, rest = [], response[first.end() :]
    for number in range(2, count + 1):
        part, *after = re.split(rf"; ?{re.escape(first[1])}{number} ?:", rest, maxsplit=1)
        if not after:
            break
        parts.append(part.strip())
        rest = after[0]
    return [*parts, rest.strip()]
