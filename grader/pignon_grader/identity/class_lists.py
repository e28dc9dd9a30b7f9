"""Pairs the students of a new class list with those of the earlier one.

The surest evidence is used first, and each pass works on those who are left. With the lists

    earlier   1 DURAND Lea    2 MARTIN Hugo    3 PETIT Zoé
    new       1 BLANC Tom     2 DURAND Léa     3 MARTIN Hugo    4 PETIT Zoey

Léa and Hugo are paired by name. Their numbers have moved, so numbers say nothing in this list, and
Tom is new. Zoey is close to Zoé, who has gone, and nothing else tells: that is a doubt.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import NamedTuple

from pignon_grader.identity.directory import (
    Directory,
    Likeness,
    id_key,
    is_spoilt,
    likeness,
    name_key,
    real_name,
)
from pignon_grader.record import Student

_LONGEST_ROW_NUMBER = 3  # digits; a longer id is a school's own, and stays with its student


class Pairing(NamedTuple):
    """Who is who, by position in the new list. Whoever is in neither is a newcomer."""

    pairs: dict[int, int]  # their position in the earlier list
    doubts: dict[int, list[int]]  # those whom they may be


def pair_lists(
    earlier: Sequence[Student],
    new: Sequence[Student],
    same: Mapping[int, int] | None = None,
    newcomers: Collection[int] = (),
) -> Pairing:
    """Pair two lists. `same` and `newcomers` are what the teacher said of earlier doubts."""
    return _Pairer(earlier, new, dict(same or {}), newcomers).pairing()


def corrected(earlier: Student, new: Student) -> Student:
    """Return a person's new details, but for those that are missing or that were spoilt."""
    keeps_name = not real_name(new) or (is_spoilt(new.name) and not is_spoilt(earlier.name))
    keeps_id = not id_key(new.id) or (
        id_key(new.id) == id_key(earlier.id) and not _has_more_zeros(new.id, earlier.id)
    )
    name = (real_name(earlier) if keeps_name else "") or real_name(new)
    email, number = new.email or earlier.email, (earlier.id if keeps_id else "") or new.id
    return Student(name=name or email or number, email=email, id=number)


def _has_more_zeros(one: str, other: str) -> bool:
    return len(one) - len(one.lstrip("0")) > len(other) - len(other.lstrip("0"))


def _name(person: Student) -> str:
    return name_key(person.name) or person.name


def _email(person: Student) -> str:
    return person.email.casefold()


class _Pairer:
    def __init__(
        self,
        earlier: Sequence[Student],
        new: Sequence[Student],
        pairs: dict[int, int],
        newcomers: Collection[int],
    ) -> None:
        self.earlier, self.new, self.pairs = earlier, new, pairs
        self.free = dict.fromkeys(sorted(set(range(len(earlier))) - set(pairs.values())))
        self.waiting = dict.fromkeys(
            at for at in range(len(new)) if at not in pairs and at not in newcomers
        )
        self.is_renumbered = _is_renumbered(earlier, new)
        before = set(map(_name, earlier)) - {""}
        self.is_same_class = 2 * len(before.intersection(map(_name, new))) > len(before)

    def pairing(self) -> Pairing:
        self._pair_by(lambda person: _email(person) and (_name(person), _email(person)))
        self._pair_by(lambda person: self._id(person) and (_name(person), self._id(person)))
        # MARTIN Thomas and THOMAS Martin are two people, if both are listed.
        self._pair_by(lambda person: tuple(sorted(person.name.split())), self._is_no_namesake)
        self._pair_by(lambda person: person.name, self._is_no_namesake)
        self._pair_by(_name, self._is_no_namesake)
        self._pair_namesakes_in_order()
        self._pair_by(_email, self._is_owner_of_address)
        self._pair_by(self._id, lambda old, new: _likeness(old, new) >= self._least_with_id(new))
        doubts = self._candidates() if self.free else {}
        claims = [old for olds in doubts.values() for old in olds]
        for at, (old, *others) in list(doubts.items()):
            is_alone = not others and claims.count(old) == 1
            if is_alone and self._is_respelt(self.earlier[old], self.new[at]):
                self.pairs[at] = doubts.pop(at)[0]
        return Pairing(self.pairs, doubts)

    def _id(self, person: Student) -> str:
        return "" if self.is_renumbered else id_key(person.id)

    def _is_owner_of_address(self, old: Student, new: Student) -> bool:
        # A family may share one, so a name that changes much needs its own id too.
        has_own_id = self._id(old) == self._id(new) and len(self._id(new)) > _LONGEST_ROW_NUMBER
        return _likeness(old, new) >= (Likeness.ONE_WORD if has_own_id else Likeness.CLOSE)

    def _least_with_id(self, person: Student) -> Likeness:
        # Row 7 may hold Léo now that Léa has left.
        return Likeness.CLOSE if len(self._id(person)) > _LONGEST_ROW_NUMBER else Likeness.SAME

    def _groups(self, key: Callable[[Student], Hashable]) -> list[tuple[list[int], list[int]]]:
        """Return those left on each side who share a key."""
        groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for at in self.free:
            groups[key(self.earlier[at])][0].append(at)
        for at in self.waiting:
            groups[key(self.new[at])][1].append(at)
        return [(olds, news) for shared, (olds, news) in groups.items() if shared and olds and news]

    def _pair(self, old: int, new: int) -> None:
        self.pairs[new] = old
        del self.free[old], self.waiting[new]

    def _pair_by(
        self,
        key: Callable[[Student], Hashable],
        fits: Callable[[Student, Student], bool] = lambda old, new: True,
    ) -> None:
        for olds, news in self._groups(key):
            if len(olds) == len(news) == 1 and fits(self.earlier[olds[0]], self.new[news[0]]):
                self._pair(olds[0], news[0])

    def _is_no_namesake(self, old: Student, new: Student) -> bool:
        # Another id or address is a correction in the same class, and suspect in another.
        differing = [_differ(detail(old), detail(new)) for detail in (_email, self._id)]
        return not (all if self.is_same_class else any)(differing)

    def _is_respelt(self, old: Student, new: Student) -> bool:
        return likeness(old.name, new.name) == Likeness.SAME and self._is_no_namesake(old, new)

    def _pair_namesakes_in_order(self) -> None:
        """Pair those of whom the list says nothing new: no order can misplace a detail."""
        for olds, news in self._groups(_name):
            details = {(_email(self.new[at]), id_key(self.new[at].id)) for at in news}
            before = {(_email(self.earlier[at]), id_key(self.earlier[at].id)) for at in olds}
            if details == {("", "")} or len(details | before) == 1:
                for old, new in zip(olds, news, strict=False):
                    self._pair(old, new)

    def _candidates(self) -> dict[int, list[int]]:
        """Return, for each student left, those who have gone from the list and whom they may be."""
        gone = list(self.free)
        directory = Directory([self.earlier[at] for at in gone])
        found = {}
        for at in self.waiting:
            new = self.new[at]
            by_name = [gone[each] for each in directory.alike(new.name)]
            by_email = [gone[each] for each in directory.candidates(Student(email=new.email))]
            by_id = [gone[each] for each in directory.candidates(Student(id=self._id(new)))]
            olds = [old for old in by_name if not self._are_two(self.earlier[old], new)]
            olds += by_email
            olds += [old for old in by_id if _likeness(self.earlier[old], new) > Likeness.OTHER]
            if olds:
                found[at] = list(dict.fromkeys(olds))
        return found

    def _are_two(self, old: Student, new: Student) -> bool:
        """Tell whether they are only alike in name, under two of a school's own numbers."""
        ids = self._id(old), self._id(new)
        is_own = min(map(len, ids)) > _LONGEST_ROW_NUMBER
        return is_own and _differ(*ids) and _likeness(old, new) < Likeness.SAME


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def _likeness(one: Student, other: Student) -> Likeness:
    """Return how alike their names are. A missing name contradicts none."""
    names = real_name(one), real_name(other)
    return likeness(*names) if all(names) else Likeness.SAME


def _is_renumbered(earlier: Sequence[Student], new: Sequence[Student]) -> bool:
    """Tell whether an id has gone to somebody else, while either is in both lists."""
    holders = {id_key(person.id): person for person in earlier if id_key(person.id)}
    before, now = set(map(_name, earlier)), set(map(_name, new))
    return any(
        _name(holder) != _name(person) and (_name(holder) in now or _name(person) in before)
        for person in new
        if (holder := holders.get(id_key(person.id)))
    )
