"""How alike two names are, whatever a keyboard or a spreadsheet did to them."""

import re
from collections import Counter
from contextlib import suppress
from enum import IntEnum
from functools import lru_cache

from pignon_grader.storage.cleaning import fold

_APOSTROPHES = re.compile("['’‘ʼ`´]")
# Letters lost (L?a), or read in the wrong encoding (LÃ©a, L√©a, L‚a, LŽa).
_SPOILT = re.compile(r"[?\ufffd\x80-\x9f√‚ƒ†‡ˆ‰]|[ÃÂÅÄÐÑ][¡-¿€„…‹›‘“”•–—˜™šœžŸ]|[A-Za-z][ŽÃ][a-z]")
_LONGEST_SHORT_WORD = 4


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
    """
    >>> words_of("D’ESSAI LÃ©a")
    ('dessai', 'lea')
    """
    if is_spoilt(name):
        name = " ".join(map(_repaired, name.split(" ")))
    return tuple(fold(_APOSTROPHES.sub("", name)).split())


def _repaired(word: str) -> str:
    """UTF-8 that a spreadsheet read in another encoding."""
    for misread_as in ("cp1252", "latin-1", "mac-roman"):
        with suppress(UnicodeError):
            return word.encode(misread_as).decode("utf-8")
    return word


def name_key(name: str) -> str:
    """The same for any order of words, case and accents.

    >>> name_key("N’GUESSAN, François") == name_key("Francois N'Guessan")
    True
    """
    return " ".join(sorted(words_of(name)))


def plain_key(name: str) -> str:
    """What is left of a name in any encoding.

    >>> plain_key("Léa DURAND"), plain_key("DURAND L?a")
    ('durand la', 'durand la')
    """
    return name_key(re.sub(r"[^ -~]|[?']", "", name))


def likeness(one: str, other: str) -> Likeness:
    """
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
    """One letter differs, or two in a long word. Numbers tell people apart: they have no slips."""
    from difflib import SequenceMatcher

    longest = max(len(one), len(other))
    if longest < 3 or not (one + other).isalpha():
        return False
    matched = sum(block.size for block in SequenceMatcher(None, one, other).get_matching_blocks())
    return longest - matched <= (2 if longest > 6 else 1)


def _is_initial(one: str, other: str) -> bool:
    shorter, longer = sorted((one, other), key=len)
    return len(shorter) == 1 and shorter.isalpha() and longer.startswith(shorter)
