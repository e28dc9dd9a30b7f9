"""Reads a Moodle quiz's Responses report, and saves what is left of a cell cut at a `<`.

Every download but the HTML one takes `<` with no space after it for the start of a tag, and drops
it with all that follows, up to the next `>` or the end of the cell:

    typed       partie 1 : 4; partie 2 : <1; partie 3 : >2; partie 4 : 7
    downloaded  partie 1 : 4; partie 2 : 2; partie 4 : 7

Parts 2 and 3 are then cut off, and parts 1 and 4 are sound.
"""

import math
import re
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from pignon_grader.lms import (
    Reference,
    find_reference,
    is_free_text_question,
    left_out_of,
    moodle_questions,
    online_questions,
)
from pignon_grader.record import Exercise, Record
from pignon_grader.storage.cleaning import clean, fold
from pignon_grader.submissions.lms import (
    check_exam,
    check_variant,
    check_whole,
    is_of_exam,
    note_hidden_addresses,
)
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
_FIRST_PART = re.compile(r"([^\d;:]{1,30})1 ?:")
_TEX = re.compile(r"\\\(.*?\\\)|\\\[.*?\\\]")
_BOX = re.compile(r"_{5}|\{[^{}]*;[^{}]*\}")  # to type in, or a drop-down with its options
_VALUE = re.compile(r"\\\) = ([-−]?\d+(?: \d{3})*(?:[.,]\d+)?)")  # after a symbol in TeX


class MoodleColumns(NamedTuple):
    header: Row
    identity: IdentityColumns
    status: int | None
    started: int | None
    day_first: bool
    questions: dict[str, int]  # by the question's number in the quiz
    responses: dict[str, int]


class Parts(NamedTuple):
    texts: list[str]  # as many as were asked for
    cut_off: list[int]  # positions, from 0
    missing: int = 0  # how many have lost their very label
    has_more: bool = False


def split_parts(cell: str, count: int) -> Parts | None:
    """Return the parts of a cloze response, if it is one. A typed semicolon is not escaped.

    >>> split_parts("partie 1 : 2; 3; partie 2 : ; partie 3 :", 3)[:2]
    (['2; 3', '', ''], [])
    >>> split_parts("partie 1 : 4; partie 2 : 2; partie 4 : 7", 4)[:2]
    (['4', '2', '', '7'], [1, 2])
    """
    response = clean(cell)
    if response in ("", "-"):
        return Parts([""] * count, [])
    if not (first := _FIRST_PART.match(response)):
        return None
    labels = _labels_in(response, first, count)
    texts = [""] * count
    cut_off: list[int] = []
    end = (count + 1, len(response), len(response))
    for (number, _, start), (next_number, stop, _) in pairwise([*labels, end]):
        texts[number - 1] = response[start:stop].strip()
        if next_number > number + 1:
            cut_off += range(number - 1, next_number - 1)
    # Moodle trims a blank last part, so a space left after its label stood before a `<`.
    if not cut_off and cell.endswith(": "):
        cut_off = [count - 1]
    has_more = bool(re.search(rf"; \D+ {count + 1} ?:", texts[-1]))
    return Parts(texts, cut_off, count - len(labels), has_more)


def _labels_in(response: str, first: re.Match[str], count: int) -> list[tuple[int, int, int]]:
    """Return the number, start and end of each part's label, but for one that was typed."""
    labels = [(1, 0, first.end())]
    for number in range(2, count + 1):
        if found := _label(first[1], number).search(response, labels[-1][2]):
            labels.append((number, found.start(), found.end()))
    return labels


def _label(word: str, number: int) -> re.Pattern[str]:
    return re.compile(rf"; ?{re.escape(word)}{number} ?:")


def boxes_in(question: str) -> int:
    """Count the boxes in a question's text.

    >>> boxes_in(r"\\(N_{1}\\) = _____ tr/min {oui; non}")
    2
    """
    return len(_BOX.findall(_TEX.sub("", question)))


class DrawnVariant(NamedTuple):
    exercise: int
    reference: Reference | None  # None if the variant cannot be told
    is_cut: bool  # its text ends before its reference


class CutQuestions:
    """Recognises a question whose own text had a `<`, as exports of the first release may."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self.recognise = cache(self._recognise)

    def _recognise(self, text: str) -> DrawnVariant | None:
        exercises = self._record.exercises
        words = fold(text[:1000])
        named = [
            position
            for position, exercise in enumerate(exercises)
            if words.startswith(fold(exercise.title)) and _has_less_than(exercise)
        ]
        if not named:
            return None
        titles = [len(exercises[position].title) for position in named]
        position = named[titles.index(max(titles))]
        variants = _variants_that_fit(exercises[position], text)
        if len(variants) != 1 or titles.count(max(titles)) > 1:
            return DrawnVariant(position, None, is_cut=True)
        return DrawnVariant(
            position, Reference(self._record.id.upper(), position, variants[0]), True
        )


def _has_less_than(exercise: Exercise) -> bool:
    texts = [exercise.text, *(given.description for given in exercise.givens)]
    texts += [text for each in exercise.questions for text in (each.prompt, each.heading)]
    texts += [text for item in exercise.items for text in (item.prompt, *item.options)]
    texts += [str(cell) for column in exercise.columns for cell in (column.heading, *column.cells)]
    texts += [table.title for table in exercise.tables]
    texts += [exercise.title, exercise.figure.description if exercise.figure else ""]
    return any("<" in text for text in texts)


def _variants_that_fit(exercise: Exercise, text: str) -> list[int]:
    """Return the variants that have the data which the text still lists."""
    symbols = [given.symbol for given in exercise.givens if given.symbol not in exercise.quiet]
    listed = [_VALUE.search(item) for item in text.split(" * ")[1 : len(symbols) + 1]]
    printed = {
        symbol: float(found[1].replace(" ", "").replace("−", "-").replace(",", "."))
        for symbol, found in zip(symbols, listed, strict=False)
        if found
    }
    return [
        number
        for number, variant in enumerate(exercise.variants)
        if all(math.isclose(variant.values[symbol], value) for symbol, value in printed.items())
    ]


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


def _drawn(text: str, cut_questions: CutQuestions) -> DrawnVariant | None:
    if reference := find_reference(text):
        return DrawnVariant(reference.exercise, reference, is_cut=False)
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
    slots: dict[str, DrawnVariant | None],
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


def _labels(exercise: Exercise, question: str, response: str, drawn: DrawnVariant) -> list[str]:
    """Return the labels of the question's parts. A cut text no longer lists those left out."""
    if drawn.is_cut:
        usual = moodle_questions(exercise, free_text=False)
        parts = split_parts(response, len(usual))
        is_free_text = bool(parts and parts.has_more) or is_free_text_question(question)
        return [each.label for each in moodle_questions(exercise, free_text=is_free_text)]
    left_out = left_out_of(question)
    return [each.label for each in online_questions(exercise) if each.label not in left_out]
