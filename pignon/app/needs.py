"""How each student's paper is to be adapted, while an exam is a draft. Then its record says.

A student has what their last paper in the class had, until the teacher says otherwise here. Labels
move while an exam is composed, so a question to leave out is kept by its exercise and its symbol.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec.structs import replace

from pignon.app.classes import every_class
from pignon.app.texts import refusal
from pignon.app.workspace import Exam
from pignon.classes.people import Person, roll_of
from pignon.exams.adapting import Adaptation
from pignon_grader.record import Exercise, Student
from pignon_grader.storage.files import MEGABYTE, read_bytes, write_atomically

NEEDS_NAME = "adaptations.json"


class Need(msgspec.Struct, frozen=True, omit_defaults=True):
    """One student's. Its `exempt` holds keys of `labels_by_key`."""

    adaptation: Adaptation = Adaptation()
    is_settled: bool = False  # by the teacher, for this exam
    is_offered: bool = False  # the class list noted a support plan, and nobody has answered

    def is_waiting(self, labels: dict[str, str]) -> bool:
        """Tell whether the teacher has still to say which of these questions are left out."""
        has_gone = not labels.keys() >= set(self.adaptation.exempt)
        return self.adaptation.fewer_questions and (not self.is_settled or has_gone)

    def labelled(self, labels: dict[str, str]) -> Adaptation:
        exempt = (label for key, label in labels.items() if key in self.adaptation.exempt)
        return replace(self.adaptation, exempt=tuple(exempt))


class _Entry(msgspec.Struct):
    row: int
    student: Student
    need: Need


class _File(msgspec.Struct):
    format: int
    students: list[_Entry]


def labels_by_key(exercises: Sequence[Exercise]) -> dict[str, str]:
    met, labels = Counter[str](), {}
    for exercise in exercises:
        met[exercise.id] += 1
        for question in exercise.questions:
            labels[f"{exercise.id}/{met[exercise.id]}/{question.symbol}"] = question.label
    return labels


def needs_of(exam: Exam, students: Sequence[Student]) -> list[Need]:
    """Return those of the draft's list, row by row."""
    standing = _standing(exam)
    needs = [Need(standing.get(row, Adaptation())) for row in range(len(students))]
    for entry in _stored(exam.folder):
        rows = [row for row, student in enumerate(students) if student == entry.student]
        # The list may have been changed by hand.
        for row in [entry.row] if entry.row in rows else rows if len(rows) == 1 else []:
            # Nothing is offered to a student who already has an adapted paper.
            if entry.need.is_settled or entry.need.adaptation or not needs[row].adaptation:
                needs[row] = entry.need
    return needs


def save_needs(exam: Exam, students: Sequence[Student], needs: Sequence[Need]) -> None:
    rows = enumerate(zip(students, needs, strict=True))
    entries = [_Entry(row, student, need) for row, (student, need) in rows if need != Need()]
    if entries:
        write_atomically(exam.folder / NEEDS_NAME, msgspec.json.encode(_File(1, entries)))
    else:
        (exam.folder / NEEDS_NAME).unlink(missing_ok=True)


def _stored(folder: Path) -> list[_Entry]:
    path = folder / NEEDS_NAME
    if not path.exists():
        return []
    with suppress(msgspec.MsgspecError, UnicodeDecodeError):
        if (file := msgspec.json.decode(read_bytes(path, 10 * MEGABYTE), type=_File)).format == 1:
            return file.students
    raise refusal("adapting.damaged", name=NEEDS_NAME)


def standing_of(person: Person) -> Adaptation:
    """Return what their last paper had, less that exam's own exemptions."""
    last = person.latest
    if not last.copy:
        return Adaptation()
    adaptation = Adaptation.of(last.copy)
    if not last.exam.is_made:
        own = (it for it in _stored(last.exam.folder) if it.student == last.student)
        adaptation = next(
            (it.need.adaptation for it in own if str(it.row + 1) == last.code), adaptation
        )
    return replace(adaptation, exempt=())


def _standing(exam: Exam) -> dict[int, Adaptation]:
    """Return, by row, what the class's made exams say of the draft's students."""
    found: dict[int, Adaptation] = {}
    for group in every_class():
        own = next((each for each in group.exams if each.folder == exam.folder), None)
        if own and any(Adaptation.of(copy) for each in group.exams for copy in each.copies):
            for person in roll_of(group.exams, {}).people:
                if person.latest.exam.is_made:
                    rows = (int(it.code) - 1 for it in person.members if it.exam is own)
                    found |= dict.fromkeys(rows, standing_of(person))
    return found
