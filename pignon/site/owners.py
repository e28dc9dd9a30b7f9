"""Lets the page find a student's own copy from what an LMS tells it, without holding any name.

`page/owners.js` works out the same fingerprints from the LMS's user name and full name.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from pignon_grader.record import Copy, Student

_FNV_OFFSET, _FNV_PRIME = 0x811C9DC5, 0x01000193


def owners_of(copies: Sequence[Copy], exam: str) -> dict[str, str]:
    """Return each copy's code, by the fingerprints that belong to its student alone."""
    found = [
        (fingerprint(exam, text), copy.code) for copy in copies for text in _names(copy.student)
    ]
    owners = Counter(mark for mark, _ in set(found))
    return {mark: code for mark, code in sorted(found) if owners[mark] == 1}


def _names(student: Student) -> list[str]:
    """Return what an LMS may call a student. A user name is often the id or the address's start."""
    names = [student.name, student.id, student.email, student.email.partition("@")[0]]
    return [name for name in names if _words(name)]


def _words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text).lower()
    return sorted(re.findall("[a-z0-9]+", re.sub("[\u0300-\u036f'’]", "", letters)))


def fingerprint(exam: str, text: str) -> str:
    """Return the FNV-1a hash of the words, whatever their order, case and accents.

    >>> fingerprint("K7M4XA", "D’ESSAI, Chloé") == fingerprint("K7M4XA", "Chloe D'Essai")
    True
    """
    value = _FNV_OFFSET
    for byte in " ".join([exam, *_words(text)]).encode():
        value = (value ^ byte) * _FNV_PRIME % 2**32
    return str(value)
