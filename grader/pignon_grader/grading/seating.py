"""Gives each row of answers to its copy or student, or says why it cannot."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

from pignon_grader.grading.giving import directory_of, hand_over
from pignon_grader.grading.online_seating import seat_attempts
from pignon_grader.grading.seats import Seat, SeatDoubt, completed, holds_answers
from pignon_grader.identity.directory import Directory, describe, real_name
from pignon_grader.identity.names import Likeness
from pignon_grader.record import Record, Student
from pignon_grader.record.codes import is_well_formed, normalise_code
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.messages import joined
from pignon_grader.wording.problems import Problems, listing, phrase, quoted

_MOST_SUGGESTED = 50


class Seating:
    """`seats` has every copy, in the record's order, then an LMS's other students.

    When all the answers come from an LMS, unnamed copies were only its variants, and are left out.
    """

    def __init__(
        self,
        record: Record,
        rows: list[Submission],
        gifts: Mapping[str, Sequence[str]],
        problems: Problems,
    ) -> None:
        self.seats = [Seat(copy, copy.student) for copy in record.copies]
        self.doubts: list[SeatDoubt] = []
        self._copies = record.copies
        self._by_code = {copy.code: at for at, copy in enumerate(record.copies)}
        self._has_list = any(describe(copy.student) for copy in record.copies)
        # The copies that were given away, and the own copies of those who took them.
        self._moved = {*gifts, *(taker for takers in gifts.values() for taker in takers)}
        self._problems = problems
        attempts = [row for row in rows if row.origin == "lms"]
        for row in rows:
            if row.code and row.origin != "lms":
                self._place_by_code(row)
        self.seats += hand_over(self.seats, gifts) if gifts else []
        for code, takers in gifts.items() if self._has_list else ():
            for name in (taker for taker in takers if taker not in self._by_code):
                problems.notes.add("given_outside", code=code, name=quoted(name))
        for row in rows:
            if not row.code and row.origin != "lms":
                self._place_by_person(row)
        others = seat_attempts(attempts, self.seats, self._directory, problems) if attempts else []
        for seat in others if self._has_list else ():
            problems.add_at(seat.rows[0].place, "no_copy", student=seat.title)
        self._hand_over_spares()
        shows_unused = len(attempts) < len(rows) or not rows
        self.seats = [
            seat
            for seat in self.seats + others
            if describe(seat.student) or seat.has_answers() or (seat.copy and shows_unused)
        ]

    @cached_property
    def _directory(self) -> Directory:
        """Built when first needed: a grid with its codes does without."""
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
        if code in self._moved or not self._disagrees(row.student, position):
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

    def _ask(self, code: str, question: str, positions: list[int]) -> None:
        if all(doubt.code != code for doubt in self.doubts[-_MOST_SUGGESTED:]):
            copies = [self._copies[at] for at in dict.fromkeys(positions)][:_MOST_SUGGESTED]
            students = [(copy.code, describe(copy.student)) for copy in copies]
            self.doubts.append(SeatDoubt(code, joined([question]), students))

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
        """A student of the list who sat a spare copy gets its mark, in their own place."""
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
