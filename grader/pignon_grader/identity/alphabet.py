"""The alphabetical order of a class list, as that list itself shows it.

Lists write the surname first or last, and sort "LE GALL" before or after "LEBLANC". The way that
explains the list is the one by which a late student finds their place in it.

>>> place_among(["Zoé Bert", "Anne Éon", "Paul Martin"], "Léa Caron")
1
>>> place_among(["LEBLANC Tom", "LE GALL Léa", "LEROY Max"], "Anne LE MOAL")
2
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

from pignon_grader.storage.cleaning import fold

_LEAST_PROOF = 4  # names in order, which is seldom chance
_NAMES_PER_EXCEPTION = 10

_Key = Callable[[str], tuple[str, str]]


def shows_surname(name: str) -> bool:
    """Whether capitals tell the surname from the first name."""
    words = name.split()
    return any(word.isupper() and len(word) > 1 for word in words) and any(map(_is_given, words))


def _is_given(word: str) -> bool:
    return word[0].isupper() and not word.isupper()


def _key(name: str, start: int | None, joiner: str) -> tuple[str, str]:
    """The surname starts at word `start`, unless capitals show it. None sorts it as written."""
    words = name.split()
    if start is not None and shows_surname(name):
        parts = [w for w in words if not _is_given(w)], [w for w in words if _is_given(w)]
    else:
        parts = words[start:], words[: start or 0]
    surname, given = (joiner.join(fold(" ".join(part)).split()) for part in parts)
    return surname, given


_BY_SURNAME: list[_Key] = [
    partial(_key, start=start, joiner=joiner) for start in (0, 1, -1) for joiner in (" ", "")
]
_KEYS: list[_Key] = [*_BY_SURNAME, partial(_key, start=None, joiner=" ")]


def _descents(names: Sequence[str], key: _Key) -> list[int]:
    """Return the places of the names that should come before the one above them."""
    return [at for at, (above, own) in enumerate(pairwise(map(key, names)), 1) if own < above]


def _key_of(names: Sequence[str], keys: Sequence[_Key] = _KEYS) -> _Key | None:
    """Return the way in which these names are sorted, a few exceptions aside."""
    key = min(keys, key=lambda each: len(_descents(names, each)))
    is_sorted = len(_descents(names, key)) <= len(names) // _NAMES_PER_EXCEPTION
    return key if is_sorted and len(names) > 1 else None


def is_alphabetical(names: Sequence[str]) -> bool:
    return _key_of(names) is not None


def _place(names: Sequence[str], name: str, key: _Key) -> int:
    """Return the last of the places that leave the fewest names on the wrong side."""
    own, balance, best = key(name), 0, (0, 0)
    for place, other in enumerate(map(key, names), 1):
        balance += 1 if other <= own else -1
        best = max(best, (balance, place))
    return best[1]


def place_among(names: Sequence[str], name: str) -> int | None:
    """Return how many names come before this one; None unless the list is alphabetical."""
    key = _key_of(names)
    return _place(names, name, key) if key else None


def alphabetical_start(names: Sequence[str], keys: Sequence[_Key] = _KEYS) -> int:
    """Return how many of the first names are in order, if they are most of the list; or else 0."""
    count = max(next(iter(_descents(names, key)), len(names)) for key in keys)
    return count if count >= _LEAST_PROOF and 3 * count >= 2 * len(names) else 0


def with_latecomers_placed(
    names: Sequence[str], listed: int, keys: Sequence[_Key] = _KEYS
) -> list[int] | None:
    """Return the ranks in order, if the first `listed` names are alphabetical.

    A copy with no name stays last.
    """
    if not (key := _key_of(names[:listed], keys)):
        return None
    ranks, late = list(range(listed)), range(listed, len(names))
    for rank in (each for each in late if names[each]):
        ranks.insert(_place([names[each] for each in ranks], names[rank], key), rank)
    return ranks + [each for each in late if not names[each]]


def by_surname(names: Sequence[str], listed: int, *, is_last: bool) -> list[int]:
    """Return the ranks in order. `is_last` says where a surname stands that nothing else shows."""
    listed = alphabetical_start(names, _BY_SURNAME) or listed
    if not is_last and (ranks := with_latecomers_placed(names, listed, _BY_SURNAME)):
        return ranks
    return sorted(range(len(names)), key=lambda rank: _key(names[rank], 1 if is_last else 0, " "))
