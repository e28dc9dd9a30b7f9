"""Tells who is the same student from one exam of a class to the next, or else asks.

The teacher's word comes first, then an id or an address, then a name that only one student bears.
Whoever is in doubt stands apart until the question is answered.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from pignon.classes.listings import Listing
from pignon.classes.summaries import Line, Summary
from pignon_grader.identity.alphabet import place_among
from pignon_grader.identity.directory import (
    Likeness,
    describe,
    id_key,
    likeness,
    name_key,
    real_name,
    words_of,
)
from pignon_grader.record import Copy, Student

LONGEST_ROW_NUMBER = 3  # digits; a longer id is a school's own
_WHOLE = 2 / 3  # of the longest list: a shorter one is only a part of the class

_likeness = lru_cache(maxsize=4096)(likeness)
_id_key = lru_cache(maxsize=4096)(id_key)
_name_key = lru_cache(maxsize=4096)(name_key)


@dataclass(eq=False)
class Member:
    """A student in one exam."""

    exam: Listing
    code: str
    student: Student
    copy: Copy | None = None  # None for one who only came with their answers
    line: Line | None = None

    @property
    def names(self) -> list[str]:
        former = self.copy.former_names if self.copy else []
        return [name for name in (real_name(self.student), *former) if name]


@dataclass(eq=False)
class Person:
    members: list[Member] = field(default_factory=list)  # the earliest first
    may_be: list["Person"] = field(default_factory=list)  # while their first exam is in doubt
    names: set[str] = field(default_factory=set)
    ids: set[str] = field(default_factory=set)
    emails: set[str] = field(default_factory=set)

    @property
    def latest(self) -> Member:
        """Their place in the last exam that was made with them, or else in a draft."""
        return max(
            reversed(self.members),
            key=lambda each: (not each.exam.is_aside, each.exam.is_made, bool(each.copy)),
        )

    @property
    def student(self) -> Student:
        """Their latest details, completed by the earlier ones."""
        known = [each.student for each in (self.latest, *reversed(self.members))]
        email = next((each.email for each in known if each.email), "")
        own = (each.id for each in known if len(each.id) > LONGEST_ROW_NUMBER)
        return Student(name=describe(known[0]), email=email, id=known[0].id or next(own, ""))

    @property
    def code(self) -> str:
        return self.latest.code


class Roll(NamedTuple):
    people: list[Person]  # the current list in its order, with the others in their places
    current: list[Person]

    @property
    def in_doubt(self) -> list[Person]:
        return [person for person in self.people if person.may_be]


def roll_of(exams: Sequence[Listing], summaries: Mapping[Listing, Summary]) -> Roll:
    """Return the students of these exams, which come in order. A summary adds their results."""
    lists = [_members(exam, summaries.get(exam)) for exam in exams]
    matcher = _Matcher(lists)
    # A draft cannot be asked about, so it is matched last, and decides nothing for the others.
    for exam, members in sorted(zip(exams, lists, strict=True), key=lambda it: not it[0].is_made):
        matcher.take(members, summaries[exam].same if exam in summaries else {})
    of = {member: person for person in matcher.people for member in person.members}
    current = _current([[of[it] for it in members if it.copy] for members in _telling(lists)])
    return Roll(_placed(current, matcher.people), current)


def _members(exam: Listing, summary: Summary | None) -> list[Member]:
    lines = {line.code: line for line in summary.lines} if summary else {}
    members = []
    for copy in exam.copies:
        line = lines.pop(copy.code, None)
        members.append(Member(exam, copy.code, copy.student, copy, line))
    return members + [Member(exam, code, line.student, None, line) for code, line in lines.items()]


def _telling(lists: list[list[Member]]) -> list[list[Member]]:
    """Return the lists that tell who is in the class: a draft's only for want of any other."""
    in_use = [members for members in lists if members and not members[0].exam.is_aside]
    return [members for members in in_use if members[0].exam.is_made] or in_use


def _current(lists: list[list[Person]]) -> list[Person]:
    """Return the last whole list, with those who have sat a test apart since the one before it."""
    longest = max(map(len, lists), default=0)
    wholes = [at for at, each in enumerate(lists) if len(each) >= _WHOLE * longest]
    if not wholes:
        return []
    whole, since = lists[wholes[-1]], wholes[-2] + 1 if len(wholes) > 1 else 0
    return _placed(whole, (it for each in lists[since:] for it in each if not it.may_be))


def _placed(listed: list[Person], others: Iterable[Person]) -> list[Person]:
    people = list(listed)
    for person in others:
        if person not in people:
            names = [describe(each.latest.student) for each in people]
            place = place_among(names, describe(person.latest.student))
            people.insert(len(people) if place is None else place, person)
    return people


class _Matcher:
    def __init__(self, lists: list[list[Member]]) -> None:
        self.people: list[Person] = []
        self._by_code: dict[str, Person] = {}
        self._promised: dict[str, Person] = {}  # by the code that an earlier answer named
        holders: dict[str, set[str]] = {}
        for member in (member for members in lists for member in members):
            number = _id_key(member.student.id)
            if 0 < len(number) <= LONGEST_ROW_NUMBER:
                holders.setdefault(number, set()).add(_name_key(member.student.name))
        # Row numbers move when somebody comes or goes.
        self._are_rows_numbered = any(len(names) > 1 for names in holders.values())
        self._bearers = Counter[Hashable]()  # the most that one list has of each name
        for members in lists:
            for key in (words_of, _name_key):
                self._bearers |= Counter(key(each.student.name) for each in members)

    def _id(self, member: Member) -> str:
        number = _id_key(member.student.id)
        return "" if self._are_rows_numbered and len(number) <= LONGEST_ROW_NUMBER else number

    def take(self, members: list[Member], same: Mapping[str, str]) -> None:
        self._members, self._waiting = members, dict.fromkeys(members)
        self._free = dict.fromkeys(self.people)
        for member in members:
            other = same.get(member.code)
            person = self._by_code.get(other or "") or self._promised.get(member.code)
            if other == "":
                self._add(member, Person())
            elif person and person in self._free:
                self._add(member, person)
        self._pair(lambda it: [self._id(it)], lambda it: it.ids, self._is_owner)
        self._pair(lambda it: [it.student.email.casefold()], lambda it: it.emails, self._is_owner)
        # MARTIN Thomas and THOMAS Martin are two people, if both are listed.
        for key in (words_of, _name_key):
            self._pair_by_name(key)
        for member in list(self._waiting):
            self._add(member, Person(may_be=[it for it in self._free if self._may_be(member, it)]))
        for member in members:
            if other := same.get(member.code):
                self._promised[other] = self._by_code[member.code]

    def _add(self, member: Member, person: Person) -> None:
        if not person.members:
            self.people.append(person)
        person.members.append(member)
        person.names.update(member.names)
        person.ids |= {self._id(member)} - {""}
        person.emails |= {member.student.email.casefold()} - {""}
        self._by_code[member.code] = person
        self._free.pop(person, None)
        del self._waiting[member]

    def _pair(
        self,
        keys_of_member: Callable[[Member], Iterable[Hashable]],
        keys_of_person: Callable[[Person], Iterable[Hashable]],
        fits: Callable[[Member, Person], bool],
    ) -> None:
        """Pair those who share a key, if each fits the other and nobody else."""
        if not any(key for member in self._waiting for key in keys_of_member(member)):
            return
        holders: dict[Hashable, list[Person]] = {}
        for person in self._free:
            for key in filter(None, keys_of_person(person)):
                holders.setdefault(key, []).append(person)
        found = {}
        for member in self._waiting:
            sharing = {it for key in keys_of_member(member) for it in holders.get(key, ())}
            found[member] = [person for person in sharing if fits(member, person)]
        claims = Counter(person for people in found.values() for person in people)
        for member, people in found.items():
            if len(people) == 1 and claims[people[0]] == 1:
                self._add(member, people[0])

    def _pair_by_name(self, key: Callable[[str], Hashable]) -> None:
        listed = Counter(key(each.student.name) for each in self._members)

        def fits(member: Member, person: Person) -> bool:
            name = key(member.student.name)
            # A list that has one of two namesakes does not say which.
            is_unclear = self._bearers[name] > 1 and (
                listed[name] < self._bearers[name] or bool(person.may_be)
            )
            return not (is_unclear or self._differs(member, person))

        self._pair(lambda it: map(key, it.names), lambda it: set(map(key, it.names)), fits)

    def _likeness(self, member: Member, person: Person) -> Likeness:
        """A missing name contradicts none."""
        pairs = (_likeness(one, other) for one in member.names for other in person.names)
        return max(pairs, default=Likeness.SAME)

    def _is_owner(self, member: Member, person: Person) -> bool:
        """A family may share an address, so a name that changes much needs its own id."""
        has_own_id = self._id(member) in person.ids and len(self._id(member)) > LONGEST_ROW_NUMBER
        if self._id(member) and person.ids and self._id(member) not in person.ids:
            is_borne_twice = self._bearers[_name_key(member.student.name)] > 1
            return not is_borne_twice and self._likeness(member, person) == Likeness.SAME
        least = Likeness.ONE_WORD if has_own_id else Likeness.CLOSE
        return self._likeness(member, person) >= least

    def _differs(self, member: Member, person: Person) -> bool:
        details = (self._id(member), person.ids), (member.student.email.casefold(), person.emails)
        return any(own and known and own not in known for own, known in details)

    def _may_be(self, member: Member, person: Person) -> bool:
        if self._id(member) in person.ids or member.student.email.casefold() in person.emails:
            return True
        if not (member.names and person.names):
            return False
        is_borne_twice = self._bearers[_name_key(member.student.name)] > 1
        alike = self._likeness(member, person)
        if self._differs(member, person):  # a namesake, or an id from another system
            return alike == Likeness.SAME and not is_borne_twice
        return alike >= Likeness.CLOSE and not (person.may_be and is_borne_twice)
