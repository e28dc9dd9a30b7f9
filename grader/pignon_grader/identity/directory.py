"""Finds a person in a list by address, id or name."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property

from pignon_grader.identity.names import (
    Likeness,
    is_spoilt,
    likeness,
    name_key,
    plain_key,
    words_of,
)
from pignon_grader.record import Student

_ROUNDED_ID = re.compile(r"\d(?:[.,]\d+)?e\+\d+|\d[.,]\d+e\d+|#+")
_MOST_BEARERS = 100  # of the start of a word, beyond which it says nothing of a person


def id_key(number: str) -> str:
    """An id without what a spreadsheet adds or drops; empty if it was rounded out of use.

    >>> [id_key(number) for number in ("007", "22 001 234,00", "2,2E+07")]
    ['7', '22001234', '']
    """
    text = "".join(number.casefold().split())
    return "" if _ROUNDED_ID.fullmatch(text) else re.sub(r"^0+|(?<=\d)[.,]0+$", "", text)


def identity_keys(person: Student) -> tuple[str, str, str]:
    """Address, id and name, as they are compared."""
    return person.email.casefold(), id_key(person.id), name_key(person.name)


def describe(person: Student) -> str:
    return person.name or person.email or person.id


def real_name(person: Student) -> str:
    """A list with no names prints the address or the id in their place."""
    return "" if person.name in (person.email, person.id) else person.name


class Directory:
    """Positions are those of `people`. `former_names` gives each one's names before correction."""

    def __init__(
        self, people: Sequence[Student], former_names: Sequence[Sequence[str]] = ()
    ) -> None:
        self._names = [[name] if (name := real_name(person)) else [] for person in people]
        self._indexes: list[dict[str, set[int]]] = [defaultdict(set) for _ in range(3)]
        for position, person in enumerate(people):
            for index, key in zip(self._indexes, identity_keys(person), strict=True):
                if key:
                    index[key].add(position)
        for position, names in enumerate(former_names):
            self._names[position] += names

    def candidates(self, person: Student) -> list[int]:
        """Everyone that this person may be; several when the details are shared or disagree."""
        found = [positions for positions in self._look_up(person) if positions]
        if not found:
            return []
        return sorted(set.intersection(*found) or set.union(*found))

    def find(self, person: Student) -> int | None:
        """The only one that this person can be."""
        found = self.candidates(person)
        return found[0] if len(found) == 1 else None

    def bearers(self, part: str) -> list[int]:
        """Everyone whose name holds all these words, such as a surname alone."""
        found = [self._by_word.get(word, set()) for word in words_of(part)]
        return sorted(set.intersection(*found)) if found else []

    def alike(self, name: str, least: Likeness = Likeness.ALIKE) -> list[int]:
        """Everyone whose name is at least this much like `name`, the likest first."""
        groups = (self._by_start.get(start, set()) for start in _starts(name))
        near = set().union(*(group for group in groups if len(group) <= _MOST_BEARERS))
        ranked = sorted((-self.likeness(name, position), position) for position in near)
        return [position for rank, position in ranked if -rank >= least]

    def likeness(self, name: str, position: int) -> Likeness:
        return max((likeness(name, own) for own in self._names[position]), default=Likeness.OTHER)

    def match(self, others: Sequence[Student]) -> list[int | None]:
        """`find` for each of several distinct people, giving nobody's position to two of them."""
        found = [self.find(person) for person in others]
        claims = Counter(found)
        sure = [
            position if any(self._look_up(person)[:2]) else None
            for person, position in zip(others, found, strict=True)
        ]
        sure_claims = Counter(sure)
        return [
            position if claims[position] == 1 else proven if sure_claims[proven] == 1 else None
            for position, proven in zip(found, sure, strict=True)
        ]

    def _look_up(self, person: Student) -> tuple[set[int], set[int], set[int]]:
        by_email, by_id, by_name = (
            index.get(key, set())
            for index, key in zip(self._indexes, identity_keys(person), strict=True)
        )
        if name := real_name(person):
            by_name = by_name or set(self.alike(name, Likeness.SAME))
            # Lists are renumbered, and two systems number people differently.
            by_id = {
                at
                for at in by_id
                if not self._names[at] or self.likeness(name, at) >= Likeness.CLOSE
            }
        return by_email, by_id, by_name

    @cached_property
    def _by_word(self) -> dict[str, set[int]]:
        index = defaultdict(set)
        for position, names in enumerate(self._names):
            for word in (word for name in names for word in words_of(name)):
                index[word].add(position)
        return index

    @cached_property
    def _by_start(self) -> dict[str, set[int]]:
        index = defaultdict(set)
        for position, names in enumerate(self._names):
            for start in (start for name in names for start in _starts(name)):
                index[start].add(position)
        return index


def _starts(name: str) -> set[str]:
    """Names that are alike share one of these, so that few pairs need comparing."""
    starts = {part for word in words_of(name) for part in (word, word[:2])}
    return starts | {plain_key(name)} if is_spoilt(name) or not name.isascii() else starts
