"""Ties a row of the review file to its student, and to the very answer that it was written for."""

from functools import cached_property
from zlib import crc32

from pignon_grader.grading.review_file import Entry
from pignon_grader.identity.directory import Directory
from pignon_grader.identity.names import Likeness, name_key, names_agree
from pignon_grader.marking.results import StudentResult
from pignon_grader.quantities.numbers import format_number
from pignon_grader.record import Record, Student
from pignon_grader.record.keys import accepted_words
from pignon_grader.record.questions import right_letters
from pignon_grader.resources import messages
from pignon_grader.storage.cleaning import fold
from pignon_grader.submissions.submission import comparable

SHOWN_LENGTH = 300


def _digest(*parts: object) -> str:
    """Starts with a letter, so that no spreadsheet reads it as a number."""
    return f"k{crc32(' '.join(map(str, parts)).encode('utf-8', 'replace')):08x}"


def owner_stamp(entry: Entry) -> str:
    return _digest(fold(entry.code).lstrip("0") or name_key(entry.name), entry.label)


def answer_stamp(entry: Entry) -> str:
    return entry.stamp.lower().partition("-")[2]


def is_stamped(entry: Entry) -> bool:
    """False for a row that the teacher added, even by copying another."""
    return entry.stamp.lower().partition("-")[0] == owner_stamp(entry)


class Rows:
    """Writes the row that stands for an answer."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self.texts = messages("tables", record.lang)
        self.questions = {
            question.label: (position, question)
            for position, exercise in enumerate(record.exercises)
            for question in exercise.questions
        }

    def entry_for(self, student: StudentResult, label: str) -> Entry:
        answer = student.answers[label]
        entry = Entry(
            code=student.code or student.email or student.id,
            name=student.name,
            label=label,
            answer=answer.typed[:SHOWN_LENGTH],
            expected=self.key(student, label),
            out_of=answer.max_points,
        )
        entry.stamp = f"{owner_stamp(entry)}-{self.stamp_of(student, label, answer.typed)}"
        return entry

    def stamp_of(self, student: StudentResult, label: str, typed: str) -> str:
        variant = student.variants[self.questions[label][0]]
        return _digest(self._record.id, variant, comparable(typed))

    def key(self, student: StudentResult, label: str) -> str:
        position, question = self.questions[label]
        exercise, drawn = self._record.exercises[position], student.variants[position]
        if drawn is None or question.kind in ("formula", "open"):
            return ""
        variant = exercise.variants[drawn]
        if question.kind == "word":
            return accepted_words(exercise, question, variant)[0]
        if question.kind != "number":
            return right_letters(question, variant)
        value = format_number(variant.values[question.symbol], self._record.lang)
        unit = "" if question.unit == "1" else question.unit
        return f"{question.symbol} = {value} {unit}".strip()


class Owners:
    """Finds a row's student by its code, or else by the address, id or name."""

    def __init__(self, students: list[StudentResult], record: Record) -> None:
        self._students = students
        self._record = record
        self._by_code: dict[str, list[int]] = {}
        for position, student in enumerate(students):
            self._by_code.setdefault(student.code, []).append(position)

    def find(self, entry: Entry) -> int | None:
        code = fold(entry.code).replace(" ", "").upper()
        if not code or code not in self._by_code:
            who = entry.code
            return self._directory.find(Student(name=who or entry.name, email=who, id=who))
        found = self._by_code[code]
        if len(found) > 1:  # a photocopied sheet
            found = [at for at in found if self._bears(at, entry.name)]
        return found[0] if len(found) == 1 else None

    def shared_codes(self) -> list[str]:
        return [code for code, holders in self._by_code.items() if code and len(holders) > 1]

    def names_another(self, entry: Entry, position: int) -> bool:
        """Whether the row's name is not that of its code's student, now or when it was printed."""
        if not (entry.code and entry.name) or self._bears(position, entry.name):
            return False
        if is_stamped(entry) and self._printed_names.get(entry.code) == entry.name:
            return False
        return bool(self._directory.alike(entry.name, Likeness.PART)) or not is_stamped(entry)

    @cached_property
    def _printed_names(self) -> dict[str, str]:
        return {copy.code: copy.student.name for copy in self._record.copies}

    def _bears(self, position: int, name: str) -> bool:
        own = self._students[position].name
        return any(names_agree(name, each) for each in (own, *self._former_names.get(own, ())))

    @cached_property
    def _former_names(self) -> dict[str, list[str]]:
        return {copy.student.name: copy.former_names for copy in self._record.copies}

    @cached_property
    def _directory(self) -> Directory:
        return Directory(
            [Student(name=each.name, email=each.email, id=each.id) for each in self._students],
            [self._former_names.get(each.name, ()) for each in self._students],
        )
