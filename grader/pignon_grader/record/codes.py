"""Copy codes of six characters: short, checked, unmistakable, and safe in a spreadsheet."""

import re
from random import Random

# Left out: look-alikes (0 O Q D, 1 I L, 2 Z, 5 S, 8 B, 6 G, U V) and E, which makes a number.
_LETTERS = "ACFHJKMNPRTWXY"
_DIGITS = "3479"
_ALPHABET = _LETTERS + _DIGITS + "V"  # 19 is prime: the check sees any one slip or swap
_BODY_LENGTH = 5
# A letter, a digit, then a letter: never a number, a date or a cell's address.
_SHAPE = (_LETTERS, _DIGITS, _LETTERS, _ALPHABET, _ALPHABET)


def _check_character(body: str) -> str:
    total = sum(_ALPHABET.index(character) * weight for weight, character in enumerate(body, 2))
    return _ALPHABET[-total % len(_ALPHABET)]


def random_code(random: Random) -> str:
    body = "".join(random.choice(characters) for characters in _SHAPE)
    return body + _check_character(body)


def normalise_code(typed: str) -> str:
    """Return a typed code in capitals, with nothing between its characters.

    >>> normalise_code(" k7m-4xa ")
    'K7M4XA'
    """
    return re.sub(r"[\W_]", "", typed).upper()


def is_well_formed(code: str) -> bool:
    """Whether a normalised code passes its check; it may still belong to another exam."""
    return (
        len(code) == _BODY_LENGTH + 1
        and all(character in _ALPHABET for character in code)
        and code[-1] == _check_character(code[:-1])
    )
