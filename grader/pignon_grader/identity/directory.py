"""Finds a person by address, id or name, whatever a keyboard or a spreadsheet did to them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from enum import IntEnum
from functools import cached_property, lru_cache

from pignon_grader.record import Student
from pignon_grader.storage.cleaning import fold

_APOSTROPHES = re.compile("['’‘ʼ`´]")
# Letters lost (L?a), or read in the wrong encoding (LÃ©a, L√©a, L‚a, LŽa).
_SPOILT = re.compile(r"[?\ufffd\x80-\x9f√‚ƒ†‡ˆ‰]|[ÃÂÅÄÐÑ][¡-¿€„…‹›‘“”•–—˜™šœžŸ]|[A-Za-z][ŽÃ][a-z]")
_LONGEST_SHORT_WORD = 4
_ROUNDED_ID = re.compile(r"\d(?:[.,]\d+)?e\+\d+|\d[.,]\d+e\d+|#+")
_MOST_BEARERS = 100  # of the start of a word, beyond which it says nothing of a person


class Likeness(IntEnum):
    OTHER = 0
    ONE_WORD = 1  # a brother, or a married name
    ALIKE = 2  # one letter of a short word: a slip, or Léa's brother Léo
    CLOSE = 3  # a typing slip in a longer word, or an initial
    PART = 4  # one holds all the words of the other, such as the surname alone
    SAME = 5


def is_spoilt(name: str) -> bool:
    return bool(_SPOILT.search(name))


@lru_cache(maxsize=65536)
def words_of(name: str) -> tuple[str, ...]:
    """Return the bare words of a name.

    >>> words_of("D’ESSAI LÃ©a")
    ('dessai', 'lea')
    """
    if is_spoilt(name):
        name = " ".join(map(_repaired, name.split(" ")))
    return tuple(fold(_APOSTROPHES.sub("", name)).split())


def _repaired(word: str) -> str:
    """Return the UTF-8 that a spreadsheet read in another encoding."""
    for misread_as in ("cp1252", "latin-1", "mac-roman"):
        with suppress(UnicodeError):
            return word.encode(misread_as).decode("utf-8")
    return word


def name_key(name: str) -> str:
    """Return a key that is the same for any order of words, case and accents.

    >>> name_key("N’GUESSAN, François") == name_key("Francois N'Guessan")
    True
    """
    return " ".join(sorted(words_of(name)))


def plain_key(name: str) -> str:
    """Return what is left of a name in any encoding.

    >>> plain_key("Léa DURAND"), plain_key("DURAND L?a")
    ('durand la', 'durand la')
    """
    return name_key(re.sub(r"[^ -~]|[?']", "", name))


def likeness(one: str, other: str) -> Likeness:
    """Return how alike two names are.

    >>> names = ("LEGALL Lea", "LE GALL", "LE GALLE Léa", "LE GALL Tom", "MARTIN Hugo")
    >>> [likeness("Léa Le Gall", name).name for name in names]
    ['SAME', 'PART', 'CLOSE', 'ONE_WORD', 'OTHER']
    """
    ours, theirs = Counter(words_of(one)), Counter(words_of(other))
    only_ours, only_theirs = "".join(ours - theirs), "".join(theirs - ours)
    if one == other or (ours and only_ours == only_theirs) or _same_but_spoilt(one, other):
        return Likeness.SAME
    if not ours or not theirs:
        return Likeness.OTHER
    if not only_ours or not only_theirs:
        return Likeness.PART
    shares_a_word = bool(ours & theirs)
    if shares_a_word and _is_initial(only_ours, only_theirs):
        return Likeness.CLOSE
    if _is_slip(only_ours, only_theirs):
        is_short = max(len(only_ours), len(only_theirs)) <= _LONGEST_SHORT_WORD
        return Likeness.ALIKE if is_short else Likeness.CLOSE
    return Likeness.ONE_WORD if shares_a_word else Likeness.OTHER


def names_agree(one: str, other: str) -> bool:
    return one == other or likeness(one, other) >= Likeness.PART


def _same_but_spoilt(one: str, other: str) -> bool:
    if not (is_spoilt(one) or is_spoilt(other)):
        return False
    if plain_key(one):
        return plain_key(one) == plain_key(other)
    return one.encode("cp1252", "replace") == other.encode("cp1252", "replace")


def _is_slip(one: str, other: str) -> bool:
    """Tell whether one letter differs, or two in a long word. Numbers have no slips."""
    from difflib import SequenceMatcher

    longest = max(len(one), len(other))
    if longest < 3 or not (one + other).isalpha():
        return False
    matched = sum(block.size for block in SequenceMatcher(None, one, other).get_matching_blocks())
    return longest - matched <= (2 if longest > 6 else 1)


def _is_initial(one: str, other: str) -> bool:
    shorter, longer = sorted((one, other), key=len)
    return len(shorter) == 1 and shorter.isalpha() and longer.startswith(shorter)


def id_key(number: str) -> str:
    """Return an id without what a spreadsheet adds or drops; empty if it was rounded out of use.

    >>> [id_key(number) for number in ("007", "22 001 234,00", "2,2E+07")]
    ['7', '22001234', '']
    """
    text = "".join(number.casefold().split())
    return "" if _ROUNDED_ID.fullmatch(text) else re.sub(r"^0+|(?<=\d)[.,]0+$", "", text)


def identity_keys(person: Student) -> tuple[str, str, str]:
    """Return the address, the id and the name, as they are compared."""
    return person.email.casefold(), id_key(person.id), name_key(person.name)


def describe(person: Student) -> str:
    return person.name or person.email or person.id


def real_name(person: Student) -> str:
    """Return the name, unless it is the address or the id that a list with no names prints."""
    return "" if person.name in (person.email, person.id) else person.name


class Directory:
    """A list of people, found by position. `former_names` has their names before correction."""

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
        """Return everyone that this person may be; several if details are shared or disagree."""
        found = [positions for positions in self._look_up(person) if positions]
        if not found:
            return []
        return sorted(set.intersection(*found) or set.union(*found))

    def find(self, person: Student) -> int | None:
        """Return the only one that this person can be."""
        found = self.candidates(person)
        return found[0] if len(found) == 1 else None

    def bearers(self, part: str) -> list[int]:
        """Return everyone whose name holds all these words, such as a surname alone."""
        found = [self._by_word.get(word, set()) for word in words_of(part)]
        return sorted(set.intersection(*found)) if found else []

    def alike(self, name: str, least: Likeness = Likeness.ALIKE) -> list[int]:
        """Return everyone whose name is at least this much like `name`, the likest first."""
        groups = (self._by_start.get(start, set()) for start in _starts(name))
        near = set().union(*(group for group in groups if len(group) <= _MOST_BEARERS))
        ranked = sorted((-self.likeness(name, position), position) for position in near)
        return [position for rank, position in ranked if -rank >= least]

    def likeness(self, name: str, position: int) -> Likeness:
        return max((likeness(name, own) for own in self._names[position]), default=Likeness.OTHER)

    def match(self, others: Sequence[Student]) -> list[int | None]:
        """Find each of several distinct people, giving nobody's position to two of them."""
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
            named = (at for at in by_id if self._names[at])
            by_id = by_id - {at for at in named if self.likeness(name, at) < Likeness.CLOSE}
        return by_email, by_id, by_name

    @cached_property
    def _by_word(self) -> dict[str, set[int]]:
        return self._indexed(words_of)

    @cached_property
    def _by_start(self) -> dict[str, set[int]]:
        return self._indexed(_starts)

    def _indexed(self, keys_of: Callable[[str], Iterable[str]]) -> dict[str, set[int]]:
        index = defaultdict(set)
        for position, names in enumerate(self._names):
            for key in (key for name in names for key in keys_of(name)):
                index[key].add(position)
        return index


def _starts(name: str) -> set[str]:
    """Return the keys of which alike names share one, so that few pairs need comparing."""
    starts = {part for word in words_of(name) for part in (word, word[:2])}
    return starts | {plain_key(name)} if is_spoilt(name) or not name.isascii() else starts
