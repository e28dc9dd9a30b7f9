"""Gives each row of answers to its copy or student, or says why it cannot."""

from dataclasses import dataclass, field
from functools import cached_property

from pignon_grader.record import Copy, Record, Student
from pignon_grader.record.codes import is_well_formed, normalise_code
from pignon_grader.submissions.submission import Submission
from pignon_grader.tables.people import Directory, describe, identity_keys, names_agree
from pignon_grader.wording.problems import Problems, listing, phrase, quoted


@dataclass
class Seat:
    """One line of the results, with every row handed in for it."""

    copy: Copy | None  # None for an LMS's student who has no copy
    student: Student
    rows: list[Submission] = field(default_factory=list)

    @property
    def code(self) -> str:
        return self.copy.code if self.copy else ""

    @property
    def title(self) -> str:
        name = describe(self.student)
        return f"{name} ({self.code})" if name and self.code else name or self.code

    def has_answers(self) -> bool:
        return any(row.state not in ("empty", "absent") for row in self.rows)


def seat_submissions(record: Record, rows: list[Submission], problems: Problems) -> list[Seat]:
    """Every copy, in the record's order, then an LMS's other students.

    When all the answers come from an LMS, unnamed copies were only its variants, and are left out.
    """
    seating = _Seating(record, problems)
    for row in rows:
        if row.origin != "lms":
            seating.place_row(row)
    attempts = [row for row in rows if row.origin == "lms"]
    others = seating.place_attempts(attempts)
    seating.hand_over_spares()
    seats = seating.seats
    if attempts and len(attempts) == len(rows):
        seats = [seat for seat in seats if describe(seat.student) or seat.has_answers()]
    return seats + others


def _completed(student: Student, other: Student) -> Student:
    return Student(
        name=student.name or other.name,
        email=student.email or other.email,
        id=student.id or other.id,
    )


class _Seating:
    def __init__(self, record: Record, problems: Problems) -> None:
        self.seats = [Seat(copy, copy.student) for copy in record.copies]
        self._copies = record.copies
        self._by_code = {seat.code: seat for seat in self.seats}
        self._problems = problems

    @cached_property
    def _directory(self) -> Directory:
        """Built when first needed: a grid with its codes does without."""
        return Directory([copy.student for copy in self._copies])

    def place_row(self, row: Submission) -> None:
        seat = self._seat_by_code(row) if row.code else self._seat_by_person(row)
        if seat:
            seat.rows.append(row)

    def _seat_by_code(self, row: Submission) -> Seat | None:
        code = normalise_code(row.code)
        seat = self._by_code.get(code)
        if seat is None:
            owner = self._directory.find(row.student)
            name = f" ({describe(row.student)})" if describe(row.student) else ""
            self._problems.add_at(
                row.place,
                "foreign_code" if is_well_formed(code) else "unknown_code",
                code=quoted(row.code) + name,
                hint="" if owner is None else phrase("code_hint", student=self.seats[owner].title),
            )
        elif self._disagrees(row.student, seat.student):
            name = quoted(describe(row.student))
            self._problems.add_at(row.place, "other_name", name=name, student=seat.title)
        elif not (seat.copy and describe(seat.copy.student)):
            seat.student = _completed(seat.student, row.student)
        return seat

    def _disagrees(self, written: Student, owner: Student) -> bool:
        if written.name and owner.name:
            return not names_agree(written.name, owner.name)
        if not (describe(written) and describe(owner)):
            return False
        found = self._directory.candidates(written)
        return bool(found) and all(self.seats[at].student is not owner for at in found)

    def _seat_by_person(self, row: Submission) -> Seat | None:
        found, name = self._directory.candidates(row.student), quoted(describe(row.student))
        if not found and len(found := self._directory.bearers(row.student.name)) == 1:
            owner = self.seats[found[0]].title
            self._problems.add_at(row.place, "part_of_name", name=name, student=owner)
        if len(found) == 1:
            return self.seats[found[0]]
        if found:
            owners = listing([self.seats[at].title for at in found])
            self._problems.add_at(row.place, "ambiguous_name", name=name, students=owners)
        elif describe(row.student):
            self._problems.add_at(row.place, "unlisted_name", name=name)
        else:
            self._problems.add_at(row.place, "nameless_row")
        return None

    def place_attempts(self, attempts: list[Submission]) -> list[Seat]:
        """Seat an LMS's students on their copies; give back those who have none."""
        people: dict[tuple[str, ...], Seat] = {}
        for attempt in attempts:
            email, number, name = identity_keys(attempt.student)
            if not describe(attempt.student):
                self._problems.add_at(attempt.place, "anonymous_attempt")
                continue
            key = (email,) if email else (number, name)
            person = people.setdefault(key, Seat(None, attempt.student))
            if person.rows and not email and not number:
                self._problems.add_at(attempt.place, "one_name", student=person.title)
            person.rows.append(attempt)
        if not people:
            return []
        others = []
        positions = self._directory.match([person.student for person in people.values()])
        for person, position in zip(people.values(), positions, strict=True):
            if position is None:
                others.append(person)
                continue
            seat = self.seats[position]
            seat.rows += person.rows
            # The LMS's gradebook knows its own address and id best.
            own = Student(email=person.student.email, id=person.student.id)
            seat.student = _completed(own, seat.student)
        if others and any(describe(copy.student) for copy in self._copies):
            for person in others:
                self._problems.add_at(person.rows[0].place, "no_copy", student=person.title)
        return others

    def hand_over_spares(self) -> None:
        """A student of the list who sat a spare copy gets its mark, in their own place."""
        spares = [
            seat
            for seat, copy in zip(self.seats, self._copies, strict=True)
            if not describe(copy.student) and describe(seat.student) and seat.has_answers()
        ]
        if not spares:
            return
        positions = self._directory.match([spare.student for spare in spares])
        for spare, position in zip(spares, positions, strict=True):
            if position is None:
                continue
            own = self.seats[position]
            if own.has_answers():
                place = spare.rows[0].place
                self._problems.add_at(place, "two_copies", code=spare.code, student=own.title)
            else:
                own.copy, spare.copy = spare.copy, own.copy
                own.rows, spare.rows, spare.student = spare.rows, [], Student()
