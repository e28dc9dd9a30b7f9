"""Gives each row of answers to its copy or student, or says why it cannot.

A seat is one line of the results: a student, the copy that they sat, and its rows of answers.

The teacher may give a copy to whoever really sat it.
Say that Hugo sat Léa's copy. He takes it, with its rows. If nothing was written on his own, Léa is
shown absent on that one. If something was, it is nobody's until its row or the teacher names its
writer. And if the rows of her copy bear both names, it was photocopied: each is marked on theirs.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pignon_grader.identity.directory import (
    Directory,
    Likeness,
    describe,
    identity_keys,
    name_key,
    names_agree,
    real_name,
)
from pignon_grader.marking.results import Standing
from pignon_grader.record import Copy, Record, Student
from pignon_grader.record.codes import is_well_formed, normalise_code
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.messages import Message, Topic, joined, suggestion
from pignon_grader.wording.problems import Problems, listing, phrase, quoted

_MOST_SUGGESTED = 50

say = Topic("errors/grading")


@dataclass(eq=False)
class Seat:
    copy: Copy | None  # None for an LMS's student who has no copy
    student: Student
    rows: list[Submission] = field(default_factory=list)
    other_values: list[int] | None = None  # the variants, if the statement was another copy's
    other_unprinted: frozenset[str] = frozenset()  # the labels that such a statement lacks
    own: Copy | None = None  # that was made for this student, if they are in the class list
    exempt: frozenset[str] = frozenset()  # the labels taken off for them since
    standing: Standing | None = None

    @property
    def code(self) -> str:
        return self.copy.code if self.copy else ""

    @property
    def title(self) -> str:
        name = describe(self.student)
        return f"{name} ({self.code})" if name and self.code else name or self.code

    @property
    def variants(self) -> list[int]:
        return self.other_values or (self.copy.variants if self.copy else [])

    @property
    def unprinted(self) -> frozenset[str]:
        """The labels that were not on the statement that they sat."""
        if self.other_values:
            return self.other_unprinted
        return frozenset(self.copy.exempt if self.copy else ())

    @property
    def exempt_at_making(self) -> frozenset[str]:
        """Those, and the ones that their own copy lacks: the student keeps them on any sheet."""
        return self.unprinted.union(self.own.exempt if self.own else ())

    def has_answers(self) -> bool:
        return any(map(holds_answers, self.rows))


class SeatDoubt(NamedTuple):
    """Asks who sat a copy."""

    code: str
    question: Message
    students: list[tuple[str, str]]  # what to give the copy to, and its name; the likeliest first


def holds_answers(row: Submission) -> bool:
    return row.state not in ("empty", "absent")


def completed(student: Student, other: Student) -> Student:
    return Student(
        name=student.name or other.name,
        email=student.email or other.email,
        id=student.id or other.id,
    )


class Seating:
    """A class's seats. `seats` has every copy, in order, then an LMS's other students.

    When all the answers come from an LMS, unnamed copies were only its variants, and are left out.
    """

    def __init__(
        self,
        record: Record,
        rows: list[Submission],
        gifts: Mapping[str, Sequence[str]],
        problems: Problems,
        mixed_up: Collection[str] = (),
    ) -> None:
        self.seats = [
            Seat(copy, copy.student, own=copy if describe(copy.student) else None)
            for copy in record.copies
        ]
        self.doubts: list[SeatDoubt] = []
        self._copies = record.copies
        self._by_code = {copy.code: at for at, copy in enumerate(record.copies)}
        self._has_list = any(describe(copy.student) for copy in record.copies)
        # The copies that were given away, and the own copies of those who took them.
        self._moved = {*gifts, *(taker for takers in gifts.values() for taker in takers)}
        self._mixed_up = mixed_up  # what is typed for such a sheet bears its writer's name
        self._problems = problems
        attempts = [row for row in rows if row.origin == "lms"]
        for row in rows:
            if row.code and row.origin != "lms":
                self._place_by_code(row)
        self.seats += hand_over(self.seats, gifts) if gifts else []
        for row in rows:
            if not row.code and row.origin != "lms":
                self._place_by_person(row)
        others = _seat_attempts(attempts, self.seats, self._directory, problems) if attempts else []
        if self._has_list:
            self._report_outsiders(gifts, others)
        self._hand_over_spares()
        shows_unused = len(attempts) < len(rows) or not rows
        self.seats = [
            seat
            for seat in self.seats + others
            if describe(seat.student) or seat.has_answers() or (seat.copy and shows_unused)
        ]

    def _report_outsiders(self, gifts: Mapping[str, Sequence[str]], online: list[Seat]) -> None:
        for code, takers in gifts.items():
            for name in (taker for taker in takers if taker not in self._by_code):
                self._problems.notes.add("given_outside", code=code, name=quoted(name))
        for seat in online:
            self._problems.add_at(seat.rows[0].place, "no_copy", student=seat.title)

    @cached_property
    def _directory(self) -> Directory:
        """The class list, built when first needed: a grid with its codes does without."""
        return directory_of(self._copies)

    def _place_by_code(self, row: Submission) -> None:
        code = normalise_code(row.code)
        if code not in self._by_code:
            owner = self._directory.find(row.student)
            name = f" ({describe(row.student)})" if describe(row.student) else ""
            self._problems.add_at(
                row.place,
                "foreign_code" if is_well_formed(code) else "unknown_code",
                code=joined((quoted(row.code), name), ""),
                hint="" if owner is None else phrase("code_hint", student=self.seats[owner].title),
            )
            return
        position = self._by_code[code]
        seat = self.seats[position]
        seat.rows.append(row)
        is_moved = code in self._moved or (code in self._mixed_up and row.origin == "typed")
        if is_moved or not self._disagrees(row.student, position):
            return
        name = quoted(describe(row.student))
        if holds_answers(row):
            self._problems.add_at(row.place, "other_name", name=name, student=seat.title, code=code)
            question = phrase("who_sat_named", name=name, student=seat.title)
            self._ask(code, question, [*self._possible_writers(row.student), position])
        elif row.origin != "typed":
            self._problems.add_at(row.place, "other_name_unused", name=name, student=seat.title)

    def _disagrees(self, written: Student, position: int) -> bool:
        owner = self._copies[position].student
        if not describe(written) or not describe(owner):
            return False
        if written.name == owner.name and not (written.email or written.id):
            return False
        found = self._directory.candidates(written)
        if real_name(written) and real_name(owner):
            likeness = self._directory.likeness(written.name, position)
            if likeness < Likeness.PART:
                return True
        return bool(found) and position not in found

    def _possible_writers(self, written: Student) -> list[int]:
        return self._directory.candidates(written) or self._directory.alike(written.name)

    def _ask(self, code: str, question: Message, positions: list[int]) -> None:
        if all(doubt.code != code for doubt in self.doubts[-_MOST_SUGGESTED:]):
            copies = [self._copies[at] for at in dict.fromkeys(positions)][:_MOST_SUGGESTED]
            students = [(copy.code, describe(copy.student)) for copy in copies]
            self.doubts.append(SeatDoubt(code, question, students))

    def _place_by_person(self, row: Submission) -> None:
        found, name = self._directory.candidates(row.student), quoted(describe(row.student))
        if not found and len(found := self._directory.bearers(row.student.name)) == 1:
            owner = self.seats[found[0]].title
            self._problems.add_at(row.place, "part_of_name", name=name, student=owner)
        if len(found) == 1 and (self.seats[found[0]].copy or not holds_answers(row)):
            self.seats[found[0]].rows.append(row)
        elif len(found) == 1:
            self._problems.add_at(row.place, "copy_given_away", name=name)
        elif found:
            owners = listing([self.seats[at].title for at in found])
            self._problems.add_at(row.place, "ambiguous_name", name=name, students=owners)
        elif describe(row.student):
            self._problems.add_at(row.place, "unlisted_name", name=name)
        else:
            self._problems.add_at(row.place, "nameless_row")

    def _hand_over_spares(self) -> None:
        """Give a student of the list who sat a spare copy its mark, in their own place."""
        spares = [seat for seat in self.seats if seat.rows and not describe(seat.student)]
        for spare in spares:
            for row in spare.rows:
                spare.student = completed(spare.student, row.student)
        used = [spare for spare in spares if spare.has_answers() and self._has_list]
        writers = [self._writer_of(spare) for spare in used]
        claims = Counter(writers)
        for spare, position in zip(used, writers, strict=True):
            if position is None or claims[position] > 1:
                self._report_nobodys(spare)
                continue
            own, place = self.seats[position], spare.rows[0].place
            if own.has_answers():
                self._problems.add_at(
                    place, "two_copies", code=spare.code, student=own.title, own=own.code
                )
                self._ask_of_spare(spare)
                continue
            if not self._directory.candidates(spare.student):
                name = quoted(spare.student.name)
                self._problems.add_at(place, "part_of_name", name=name, student=own.title)
            own.copy, spare.copy = spare.copy, own.copy
            own.rows, spare.rows, spare.student = spare.rows, [], Student()

    def _writer_of(self, spare: Seat) -> int | None:
        student = spare.student
        found = self._directory.candidates(student) or self._directory.bearers(student.name)
        return found[0] if len(found) == 1 else None

    def _report_nobodys(self, spare: Seat) -> None:
        name = describe(spare.student)
        key = "spare_unlisted" if name else "spare_unnamed"
        self._problems.add_at(spare.rows[0].place, key, code=spare.code, name=quoted(name))
        self._ask_of_spare(spare)

    def _ask_of_spare(self, spare: Seat) -> None:
        name = describe(spare.student)
        question = phrase(
            "who_sat_signed" if name else "who_sat", code=spare.code, name=quoted(name)
        )
        self._ask(spare.code, question, [*self._possible_writers(spare.student), *self._absentees])

    @cached_property
    def _absentees(self) -> list[int]:
        listed = (at for at, copy in enumerate(self._copies) if describe(copy.student))
        return [at for at in listed if not self.seats[at].has_answers()][:_MOST_SUGGESTED]


def _seat_attempts(
    attempts: list[Submission], seats: list[Seat], directory: Directory, problems: Problems
) -> list[Seat]:
    """Seat an LMS's students, whose attempts bear no code. Return seats for those with none."""
    people: dict[tuple[str, ...], Seat] = {}
    for attempt in attempts:
        email, number, name = identity_keys(attempt.student)
        if not describe(attempt.student):
            problems.add_at(attempt.place, "anonymous_attempt")
            continue
        key = (email,) if email else (number, name)
        person = people.setdefault(key, Seat(None, attempt.student))
        if person.rows and not email and not number:
            problems.add_at(attempt.place, "one_name", student=person.title)
        person.rows.append(attempt)
    others = []
    positions = directory.match([person.student for person in people.values()])
    for person, position in zip(people.values(), positions, strict=True):
        if position is None:
            others.append(person)
            continue
        seat = seats[position]
        seat.rows += person.rows
        # The LMS's gradebook knows its own address and id best.
        own = Student(email=person.student.email, id=person.student.id)
        seat.student = completed(own, seat.student)
    return others


def directory_of(copies: Sequence[Copy]) -> Directory:
    return Directory([copy.student for copy in copies], [copy.former_names for copy in copies])


def checked_gifts(
    gifts: Mapping[str, Sequence[str]], record: Record, is_new: bool = True
) -> dict[str, list[str]]:
    """Return the gifts, with each listed student as their own code, which no correction moves."""
    copies = {copy.code: copy for copy in record.copies}
    directory = directory_of(record.copies) if gifts else Directory([])
    checked: dict[str, list[str]] = {}
    for written, students in gifts.items():
        if (code := normalise_code(written)) not in copies:
            mend = suggestion(written, copies)
            raise say.error("give_no_copy", mend=mend, code=quoted(written))
        found = [_taker(each.strip(), copies[code], record, directory, is_new) for each in students]
        checked[code] = list(dict.fromkeys([*checked.get(code, ()), *found]))
    takers = [taker for students in checked.values() for taker in students]
    if twice := next((taker for taker in takers if takers.count(taker) > 1), None):
        name = describe(copies[twice].student) if twice in copies else twice
        raise say.error("give_twice", student=name)
    return checked


def code_named(written: str, record: Record, seats: Sequence[Seat]) -> str:
    """Return this code, or that of the copy which the student with this name or id now has."""
    copies, code = record.copies, normalise_code(written)
    if any(copy.code == code for copy in copies):
        return code
    if len(found := _called(written.strip(), directory_of(copies))) == 1:
        own = copies[found[0]]
        return next((s.code for s in seats if s.code and s.student is own.student), own.code)
    titles = listing([Seat(copies[at], copies[at].student).title for at in found])
    key = "give_ambiguous" if found else "no_such_student"
    raise say.error(key, student=quoted(written), students=titles)


def seat_named(written: str, seats: Sequence[Seat]) -> int:
    """Return the position of the student with this name, address or id, or marked on this copy."""
    code, former = normalise_code(written), [s.own.former_names if s.own else () for s in seats]
    found = [at for at, seat in enumerate(seats) if code and seat.code == code]
    found = found or _called(written.strip(), Directory([s.student for s in seats], former))
    if len(found) == 1:
        return found[0]
    titles = listing([seats[at].title for at in found])
    key = "give_ambiguous" if found else "no_such_student"
    raise say.error(key, student=quoted(written), students=titles)


def _called(written: str, directory: Directory) -> list[int]:
    people = Student(email=written), Student(name=written), Student(id=written)
    return next(filter(None, map(directory.candidates, people)), None) or directory.bearers(written)


def _taker(written: str, given: Copy, record: Record, directory: Directory, is_new: bool) -> str:
    copies, code = record.copies, normalise_code(written)
    found = [at for at, copy in enumerate(copies) if copy.code == code and describe(copy.student)]
    found = found or _called(written, directory)
    if len(found) == 1:
        return copies[found[0]].code
    near = found or directory.alike(written)
    titles = listing([Seat(copies[at], copies[at].student).title for at in near])
    if found:
        raise say.error("give_ambiguous", student=quoted(written), students=titles)
    is_slip = near and is_new  # one that was stored may have met its like since
    if is_slip or describe(given.student) or is_well_formed(code) or not name_key(written):
        mend = say("give_near", students=titles) if near else ""
        raise say.error("give_unlisted", mend=mend, student=quoted(written))
    return written  # a spare copy may go to somebody who is not in the list


def hand_over(seats: list[Seat], gifts: Mapping[str, Sequence[str]]) -> list[Seat]:
    """Move the record's copies to their takers. Return seats for those who now have none."""
    owners = {seat.code: seat for seat in seats}
    dealt = {seat: (seat.copy, seat.rows) for seat in seats}
    added: list[Seat] = []
    sat: dict[Seat, tuple[Copy | None, list[Submission]]] = {}
    for code, students in gifts.items():
        owner, (copy, rows) = owners[code], dealt[owners[code]]
        takers = [owners.get(student) or _newcomer(student, owner, added) for student in students]
        has_another = any(code in others for other, others in gifts.items() if other != code)
        for taker, own_rows in _shared_out(rows, takers, None if has_another else owner).items():
            sat[taker] = copy, own_rows
    displaced = [owners[code] for code in gifts if owners[code] not in sat]
    left = [dealt[seat] for seat in seats if seat in sat and seat.code not in gifts]
    unused = [copy for copy, rows in left if not any(map(holds_answers, rows))]
    for seat in displaced:
        seat.copy, seat.rows = unused.pop(0) if unused else None, []
    for seat, (copy, rows) in sat.items():
        seat.copy, seat.rows = copy, rows
    written_on = ((copy, list(filter(holds_answers, rows))) for copy, rows in left)
    return added + [Seat(copy, Student(), rows) for copy, rows in written_on if rows]


def _newcomer(name: str, spare: Seat, added: list[Seat]) -> Seat:
    if not describe(spare.student):
        spare.student = Student(name=name)
        return spare
    added.append(Seat(None, Student(name=name)))
    return added[-1]


def _shared_out(
    rows: list[Submission], takers: list[Seat], owner: Seat | None
) -> dict[Seat, list[Submission]]:
    """Share out a copy's rows: all to one taker, whatever name they bear, unless they bear two."""
    people = takers if owner is None or owner in takers else [*takers, owner]
    named = [(row, _writer(row, people)) for row in rows]
    # What was typed in the app bears the name that the copy then had, which proves nothing.
    writers = {w for row, w in named if w and holds_answers(row) and row.origin != "typed"}
    if len(takers) == 1 and len(writers) < 2:
        # The owner's row may well say ABS.
        own = [row for row, writer in named if holds_answers(row) or writer is takers[0]]
        return {takers[0]: own}
    shares: dict[Seat, list[Submission]] = {s: [] for s in people if s in takers or s in writers}
    usual = owner if owner and owner in shares else takers[0]
    for row, writer in named:
        if writer in shares or holds_answers(row):
            shares[writer if writer and writer in shares else usual].append(row)
    return shares


def _writer(row: Submission, people: list[Seat]) -> Seat | None:
    found = Directory([seat.student for seat in people]).candidates(row.student)
    if not found and (name := real_name(row.student)):
        found = [at for at, seat in enumerate(people) if names_agree(name, seat.student.name)]
    return people[found[0]] if len(found) == 1 else None
