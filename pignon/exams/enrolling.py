"""Keeps each student on their copy when the class list changes, or asks who is who."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from pignon_grader.identity.alphabet import (
    alphabetical_start,
    is_alphabetical,
    with_latecomers_placed,
)
from pignon_grader.identity.class_lists import corrected, pair_lists
from pignon_grader.identity.directory import Directory, describe, id_key, identity_keys
from pignon_grader.record import Copy, Student
from pignon_grader.record.codes import normalise_code
from pignon_grader.wording.messages import InputError, Message, Topic, joined
from pignon_grader.wording.problems import listing, quoted

say = Topic("errors/exams")
_order = Topic("errors/class_order")

Listed = int | str  # a student of the new list: their place in it, from 1, or their name

_MOST_ASKED = 20


class Doubt(NamedTuple):
    student: Student  # of the new list
    number: int  # their place in it, from 1
    copies: list[Copy]  # that may be theirs
    question: Message


class Doubts(InputError):
    """The class list cannot be matched with the copies until the teacher has answered these."""

    def __init__(self, doubts: list[Doubt]) -> None:
        first = doubts[0]
        questions = joined((doubt.question for doubt in doubts[:_MOST_ASKED]), " ")
        mend = say("doubts_mend", questions=questions, code=first.copies[0].code, n=first.number)
        super().__init__(say("doubts"), mend)
        self.doubts = doubts


def enrol(
    copies: list[Copy],
    students: Sequence[Student],
    same: Mapping[str, Listed],
    new: Collection[Listed],
) -> tuple[list[Copy | None], list[str]]:
    """Return each student's copy, now under their corrected details, or None; and warnings."""
    by_code = {copy.code: at for at, copy in enumerate(copies)}
    said = {}
    for code, listed in same.items():
        if normalise_code(code) not in by_code:
            raise say.error("same_no_copy", code=quoted(code))
        said[_position(listed, students)] = by_code[normalise_code(code)]
    newcomers = {_position(listed, students) for listed in new}
    if len(set(said.values())) < len(same) or newcomers & said.keys():
        raise say.error("same_twice")
    pairs, doubts = pair_lists([copy.student for copy in copies], students, said, newcomers)
    if doubts:
        raise Doubts(
            [_doubt(students, at, [copies[n] for n in olds]) for at, olds in doubts.items()]
        )
    seated = [copies[pairs[at]] if at in pairs else None for at in range(len(students))]
    warnings = _correct(seated, students)
    kept = set(pairs.values())
    others = [copy for at, copy in enumerate(copies) if at not in kept and describe(copy.student)]
    if students:
        warnings += _leave_out(others, students, {identity_keys(students[at]) for at in said})
    return seated, warnings


def kept_alphabetical(listed: list[Copy], earlier: Sequence[str]) -> tuple[list[Copy], list[str]]:
    """Put in their places the names that were added at the foot of an alphabetical list.

    Left there, they would shift a column of marks against the school's own list.
    """
    names = [copy.student.name for copy in listed]
    count = alphabetical_start(names) if is_alphabetical(earlier) else 0
    if count == len(names) or not (ranks := with_latecomers_placed(names, count)):
        return listed, []
    return [listed[rank] for rank in ranks], [_order("placed", students=names[count:])]


def _position(listed: Listed, students: Sequence[Student]) -> int:
    written = str(listed).strip()
    if written.isdecimal():
        found = [int(written) - 1] if 1 <= int(written) <= len(students) else []
    else:
        directory = Directory(students)
        found = directory.candidates(Student(name=written, email=written))
        found = found or directory.bearers(written)
    if len(found) != 1:
        raise say.error("same_unlisted", student=quoted(written))
    return found[0]


def _details(student: Student) -> str:
    name, *others = dict.fromkeys(filter(None, (describe(student), student.id, student.email)))
    return f"{name} [{', '.join(others)}]" if others else name


def _doubt(students: Sequence[Student], at: int, copies: list[Copy]) -> Doubt:
    holders = [say("holder", student=_details(copy.student), code=copy.code) for copy in copies]
    question = say("doubt", student=_details(students[at]), number=at + 1, holders=holders)
    return Doubt(students[at], at + 1, copies, question)


def _correct(seated: list[Copy | None], students: Sequence[Student]) -> list[str]:
    changes = []
    for copy, student in zip(seated, students, strict=True):
        if copy and (now := corrected(before := copy.student, student)) != before:
            copy.student = now
            if before.name not in ("", now.name, *copy.former_names):
                copy.former_names.append(before.name)
            pairs = zip(*((each.name, each.id, each.email) for each in (before, now)), strict=True)
            if olds := [old for old, new in pairs if old and old != new]:
                changes.append(say("correction", now=_details(now), before=olds))
    return [say("corrected", changes=listing(changes))] if changes else []


def _leave_out(
    others: list[Copy], students: Sequence[Student], moved: Collection[tuple[str, str, str]]
) -> list[str]:
    """Warn of those who have gone. Their copies lose an id or address that is now another's."""
    ids = {id_key(student.id) for student in students} - {""}
    emails = {student.email.casefold() for student in students}
    warnings: list[str] = []
    gone = []
    for copy in others:
        student = copy.student
        if identity_keys(student) in moved:
            warnings.append(say("second_copy", student=describe(student), code=copy.code))
            copy.student = Student()
            continue
        gone.append(f"{describe(student)} ({copy.code})")
        student.id = "" if id_key(student.id) in ids else student.id
        student.email = "" if student.email.casefold() in emails else student.email
    return warnings + ([say("gone", students=gone)] if gone else [])
