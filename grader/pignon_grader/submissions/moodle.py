"""Reads a Moodle quiz's Responses report."""

import re
from typing import NamedTuple

from pignon_grader.lms.layout import (
    is_free_text_question,
    left_out_of,
    moodle_questions,
    online_questions,
)
from pignon_grader.lms.references import find_reference
from pignon_grader.record import Exercise, Record
from pignon_grader.storage.cleaning import clean, fold
from pignon_grader.submissions.lms import (
    check_exam,
    check_variant,
    check_whole,
    is_of_exam,
    note_hidden_addresses,
)
from pignon_grader.submissions.moodle_cuts import CutQuestions, Drawn, boxes_in, split_parts
from pignon_grader.submissions.submission import State, Submission
from pignon_grader.submissions.times import read_time
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.roster.entries import is_summary
from pignon_grader.tables.rows import Row, Table, row_place
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problem, Problems, quoted

say = Topic("errors/lms")

_STATUS = ("statut", "etat", "status", "state")
_STARTED = ("commence", "commence le", "started", "started on")
_FINISHED = {"terminee", "termine", "finished"}
_UNFINISHED = re.compile(r"en cours|in progress|en retard|overdue|jamais .*|never .*")
_NUMBERED = re.compile(r"(question|re(?:s?)ponse) (\d{1,4})")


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
    check_whole(table, columns.header)
    rows = table.below(columns.header)
    cut_questions = CutQuestions(record)
    drawn = [
        {
            slot: _drawn(row.text(column), cut_questions)
            for slot, column in columns.questions.items()
        }
        for row in rows
    ]
    states = [_state(row, columns) for row in rows]
    found = {each for slots in drawn for each in slots.values() if each}
    references = {each.reference for each in found if each.reference}
    if found and not references:
        raise say.error("references_cut", file=table.source)
    if references or "answered" in states:
        check_exam(references, record, table)
    note_hidden_addresses(table, columns.identity, record, problems)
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


def _drawn(text: str, cut_questions: CutQuestions) -> Drawn | None:
    if reference := find_reference(text):
        return Drawn(reference.exercise, reference, is_cut=False)
    return cut_questions.recognise(text)


def _check_header(table: Table, columns: MoodleColumns) -> None:
    if not columns.responses:
        cause = "no_responses"
    elif not columns.questions:
        cause = "no_question_text"
    elif columns.questions.keys() != columns.responses.keys():
        cause = "column_removed"
    elif not columns.identity:
        cause = "nobody_named"
    else:
        return
    place = row_place(columns.header.number)
    raise say.error(cause, mend=say("download_responses"), file=table.source, place=place)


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
    slots: dict[str, Drawn | None],
    record: Record,
    problems: Problems,
) -> None:
    met: set[int] = set()
    cut_off: list[str] = []
    for slot, drawn in slots.items():
        reference = drawn and drawn.reference
        if drawn is None or (reference and not is_of_exam(reference, record)):
            problems.add_shared(submission.source, "foreign_question", question=slot)
            continue
        if reference:
            check_variant(reference, record)
        exercise = record.exercises[drawn.exercise]
        if drawn.exercise in met:
            problems.add_shared(submission.source, "drawn_twice", slot=slot, exercise=exercise.id)
            continue
        met.add(drawn.exercise)
        question, response = row.text(columns.questions[slot]), _raw(row, columns.responses[slot])
        labels = _labels(exercise, question, response, drawn)
        parts = split_parts(response, len(labels))
        if parts is None or (parts.missing and boxes_in(question) == len(labels) - parts.missing):
            shown = quoted(clean(response))
            raise Problem("missing_parts", slot=slot, response=shown, count=len(labels))
        if parts.has_more:
            problems.add_at(submission.place, "extra_parts", slot=slot, count=len(labels))
        submission.answers.update(zip(labels, parts.texts, strict=True))
        if reference:
            submission.variants[drawn.exercise] = reference.variant
            cut_off += [labels[position] for position in parts.cut_off]
            if drawn.is_cut:
                problems.add_shared(submission.source, "variant_deduced", slot=slot)
        else:
            submission.lost |= set(labels)
            problems.add_shared(submission.source, "variant_cut", slot=slot, labels=tuple(labels))
    if not met:
        raise Problem("foreign_attempt")
    if cut_off:
        submission.lost |= set(cut_off)
        name = submission.student.name
        problems.add_at(submission.place, "answers_cut", student=name, labels=tuple(cut_off))


def _raw(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _labels(exercise: Exercise, question: str, response: str, drawn: Drawn) -> list[str]:
    """Of the question's parts. The list of those left out is lost with the reference."""
    if drawn.is_cut:
        usual = moodle_questions(exercise, free_text=False)
        parts = split_parts(response, len(usual))
        is_free_text = bool(parts and parts.has_more) or is_free_text_question(question)
        return [each.label for each in moodle_questions(exercise, free_text=is_free_text)]
    left_out = left_out_of(question)
    return [each.label for each in online_questions(exercise) if each.label not in left_out]
