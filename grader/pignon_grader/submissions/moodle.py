"""Reads the Responses report of a Moodle quiz, and saves what it can of a cut cell.

Every download but the HTML one takes `<` with no space after it for the start of a tag, and drops
it with all that follows, up to the next `>` or the end of the cell:

    typed       partie 1 : 4; partie 2 : <1; partie 3 : >2; partie 4 : 7
    downloaded  partie 1 : 4; partie 2 : 2; partie 4 : 7

Parts 2 and 3 are then cut off, and parts 1 and 4 are sound.
"""

import math
import re
from functools import cache
from itertools import islice, pairwise
from typing import NamedTuple

from pignon_grader import lms
from pignon_grader.gradebooks import read_grade
from pignon_grader.lms import Reference
from pignon_grader.record import Exercise, Record
from pignon_grader.storage.cleaning import clean, fold
from pignon_grader.submissions.lms_report import LmsReport, remarks_on
from pignon_grader.submissions.submission import LmsScore, State, Submission, read_time
from pignon_grader.tables.headers import IdentityColumns
from pignon_grader.tables.roster import is_summary
from pignon_grader.tables.rows import Row, Table, row_place
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problem, Problems, quoted

say = Topic("errors/lms")

_STATUS = ("statut", "etat", "status", "state")
_STARTED = ("commence", "commence le", "started", "started on")
_FINISHED = {"terminee", "termine", "finished"}
_UNFINISHED = re.compile(r"en cours|in progress|en retard|overdue|jamais .*|never .*")
# Since Moodle 5: an attempt that was made in advance, and one that waits for the site's marking.
_NOT_STARTED = re.compile(r"(?:pas|non|not) (?:encore |yet )?(?:commence|demarre|debute|started)e?")
_SUBMITTED = re.compile(r"envoyee?|soumise?|remise?|submitted")
_FIRST_PART = re.compile(r"([^\d;:]{1,30})1 ?:")
_TEX = re.compile(r"\\\(.*?\\\)|\\\[.*?\\\]")
_BOX = re.compile(r"_{5}|\{[^{}]*;[^{}]*\}")  # to type in, or a drop-down with its options
# After a symbol, in TeX or not; one with a power of ten is passed over.
_VALUE = re.compile(r"(?:\\\)|(?:^|: )[^\s\\]+) = ([-−]?\d++(?: \d{3})*+(?:[.,]\d+)?+)(?! ×|/)")
_GRADE = re.compile(r"(?:note|grade) ?/ ?(\d[\d.,\s]*)", re.IGNORECASE)
_SHARE_ROUNDING = 0.005  # a box holds a mistake's share as a whole percentage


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
    labels = [(1, 0, first.end())]  # the number, start and end of each, but for one that was typed
    for number in range(2, count + 1):
        label = re.compile(rf"; ?{re.escape(first[1])}{number} ?:")
        if found := label.search(response, labels[-1][2]):
            labels.append((number, found.start(), found.end()))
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


class MoodleReport(LmsReport):
    """The Responses report of a quiz."""

    def __init__(self, table: Table, header: Row, record: Record, problems: Problems) -> None:
        self.questions = _numbered(header, "question")
        self.responses = _numbered(header, "res?ponse")
        self._check_header(table, header)
        super().__init__(table, header, record, problems)
        self._recognised = cache(self._recognise_cut)
        self._grade: int | None = None
        self._written_maximum = ""
        for column, title in enumerate(header.texts()):
            if found := _GRADE.fullmatch(title):
                self._grade, self._written_maximum = column, found[1]

    @staticmethod
    def is_header(row: Row) -> bool:
        is_timed = _column(row, _STATUS) is not None and _column(row, _STARTED) is not None
        is_report = is_timed or (_numbered(row, "question") and _numbered(row, "res?ponse"))
        return bool(is_report) and "code" not in IdentityColumns(row.cells).columns

    def _check_header(self, table: Table, header: Row) -> None:
        if not self.responses:
            cause = "no_responses"
        elif not self.questions:
            cause = "no_question_text"
        elif self.questions.keys() != self.responses.keys():
            cause = "column_removed"
        elif not IdentityColumns(header.cells):
            cause = "nobody_named"
        else:
            return
        place = row_place(header.number)
        raise say.error(cause, mend=say("download_responses"), file=table.source, place=place)

    def attempts(self) -> list[Submission]:
        status, started = _column(self.header, _STATUS), _column(self.header, _STARTED)
        is_french = _column(self.header, _STARTED[:2]) is not None
        drawn = [
            {slot: self._drawn(row.text(column)) for slot, column in self.questions.items()}
            for row in self.rows
        ]
        states = [self._state(row, fold(row.text(status))) for row in self.rows]
        found = {each for slots in drawn for each in slots.values() if each}
        references = {each.reference for each in found if each.reference}
        if found and not references:
            raise say.error("references_cut", file=self.source)
        if references or "answered" in states:
            self.check_exam(references)
        self.note_hidden_addresses()
        answered = (
            row for row, state in zip(self.rows, states, strict=True) if state == "answered"
        )
        texts = (row.text(at) for row in islice(answered, 1) for at in self.questions.values())
        self._is_free_text = any(map(lms.is_free_text_question, texts))
        attempts = []
        for row, slots, state in zip(self.rows, drawn, states, strict=True):
            attempt = self.attempt(row, state, read_time(row.text(started), day_first=is_french))
            attempt.column_maximum = read_grade(self._written_maximum) or None
            if state == "answered":
                try:
                    self._read_answers(attempt, row, slots)
                    attempt.score = self._score(attempt, row)
                except Problem as problem:
                    self.leave_unmarked(attempt, problem.phrase)
            else:
                self._note_waiting(attempt, row.text(status), slots)
            if state == "answered" or not is_summary(attempt.student.name):
                attempts.append(attempt)
        return attempts

    def _note_waiting(
        self, attempt: Submission, status: str, slots: dict[str, DrawnVariant | None]
    ) -> None:
        """Note an attempt that has no answers yet, with the variants by which to know it later."""
        known = (each.reference for each in slots.values() if each and each.reference)
        attempt.variants = {reference.exercise: reference.variant for reference in known}
        if attempt.state == "submitted":
            remarks_on(attempt).add_at(attempt.place, "submitted", student=attempt.student.name)
        elif _NOT_STARTED.fullmatch(fold(status)):
            notes = remarks_on(attempt).notes
            notes.add_at(attempt.place, "not_started", student=attempt.student.name)

    def _score(self, attempt: Submission, row: Row) -> LmsScore | None:
        """Return Moodle's grade, unless it is also for other questions, or for any text at all."""
        earned, maximum = read_grade(row.text(self._grade)), attempt.column_maximum
        has_others = len(attempt.variants) < len(self.questions)
        if earned is None or not maximum or attempt.lost or has_others or self._is_free_text:
            return None
        decimals = len(re.split("[.,]", self._written_maximum + ".")[1].strip())
        margin = 0.5 / 10**decimals + _SHARE_ROUNDING * maximum
        return LmsScore(earned, maximum, margin, is_by_our_rules=False)

    def _drawn(self, text: str) -> DrawnVariant | None:
        if reference := lms.find_reference(text):
            return DrawnVariant(reference.exercise, reference, is_cut=False)
        return self._recognised(text)

    def _recognise_cut(self, text: str) -> DrawnVariant | None:
        """Recognise a question whose own text had a `<`, as exports of the first release may."""
        exercises, words = self.record.exercises, fold(text[:1000])
        named = {
            position: len(exercise.title)
            for position, exercise in enumerate(exercises)
            if words.startswith(fold(exercise.title)) and _has_less_than(exercise)
        }
        if not named:
            return None
        position, *rivals = (at for at in named if named[at] == max(named.values()))
        variants = _variants_that_fit(exercises[position], text)
        if len(variants) != 1 or rivals:
            return DrawnVariant(position, None, is_cut=True)
        reference = Reference(self.record.id.upper(), position, variants[0])
        return DrawnVariant(position, reference, is_cut=True)

    def _state(self, row: Row, status: str) -> State:
        if status in _FINISHED:
            return "answered"
        if _UNFINISHED.fullmatch(status):
            return "unfinished"
        if any(row.text(column) not in ("", "-") for column in self.responses.values()):
            return "answered"
        if _SUBMITTED.fullmatch(status):
            return "submitted"
        if _NOT_STARTED.fullmatch(status):
            return "empty"
        began = status or any(len(row.text(column)) > 1 for column in self.questions.values())
        return "unfinished" if began else "empty"

    def _read_answers(
        self, attempt: Submission, row: Row, slots: dict[str, DrawnVariant | None]
    ) -> None:
        for slot, column in self.questions.items():
            if len(row.text(column)) < 2 and row.text(self.responses[slot]) not in ("", "-"):
                raise Problem("erased_text", slot=slot)
        met: set[int] = set()
        cut_off: list[str] = []
        problems, source = self.problems, self.source
        for slot, drawn in slots.items():
            reference = drawn and drawn.reference
            if drawn is None or (reference and not self.is_of_exam(reference)):
                problems.add_shared(source, "foreign_question", question=slot)
                continue
            if reference:
                self.check_variant(reference)
            exercise = self.record.exercises[drawn.exercise]
            if drawn.exercise in met:
                problems.add_shared(source, "drawn_twice", slot=slot, exercise=exercise.id)
                continue
            met.add(drawn.exercise)
            attempt.is_cut |= drawn.is_cut
            question, column = row.text(self.questions[slot]), self.responses[slot]
            response = row.cells[column] if column < len(row.cells) else ""  # with its spaces
            labels = _labels(exercise, question, response, drawn)
            count = len(labels)
            parts = split_parts(response, count)
            if parts is None or (parts.missing and boxes_in(question) == count - parts.missing):
                shown = quoted(clean(response))
                raise Problem("missing_parts", slot=slot, response=shown, count=count)
            if parts.has_more:
                problems.add_at(attempt.place, "extra_parts", slot=slot, count=count)
            attempt.answers.update(zip(labels, parts.texts, strict=True))
            if reference:
                attempt.variants[drawn.exercise] = reference.variant
                cut_off += [labels[position] for position in parts.cut_off]
                if drawn.is_cut:
                    remarks_on(attempt).add_shared(source, "variant_deduced", slot=slot)
            else:
                attempt.lost |= set(labels)
                remarks_on(attempt).add_shared(
                    source, "variant_cut", slot=slot, labels=tuple(labels)
                )
        if not met:
            raise Problem("foreign_attempt")
        if cut_off:
            attempt.lost, attempt.is_cut = attempt.lost | set(cut_off), True
            name, remarks = attempt.student.name, remarks_on(attempt)
            remarks.add_at(attempt.place, "answers_cut", student=name, labels=tuple(cut_off))


def _column(header: Row, wanted: tuple[str, ...]) -> int | None:
    """Return the column of the first of these titles that the header has."""
    titles = {fold(text[:60]): column for column, text in enumerate(header.cells)}
    return next((titles[title] for title in wanted if title in titles), None)


def _numbered(header: Row, word: str) -> dict[str, int]:
    """Return the columns titled with this word and a slot: a question's number in the quiz."""
    titles = (re.fullmatch(rf"{word} (\d{{1,4}})", fold(text[:60])) for text in header.cells)
    return {found[1]: column for column, found in enumerate(titles) if found}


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


def _labels(exercise: Exercise, question: str, response: str, drawn: DrawnVariant) -> list[str]:
    """Return the labels of the question's parts. A cut text no longer lists those left out."""
    if drawn.is_cut:
        usual = lms.moodle_questions(exercise, free_text=False)
        parts = split_parts(response, len(usual))
        is_free_text = bool(parts and parts.has_more) or lms.is_free_text_question(question)
        return [each.label for each in lms.moodle_questions(exercise, free_text=is_free_text)]
    left_out = lms.left_out_of(question)
    return [each.label for each in lms.online_questions(exercise) if each.label not in left_out]
