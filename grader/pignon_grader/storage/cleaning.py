"""Gives a text from a user's file as a person sees it, and as its bare words, to compare."""

import re
import unicodedata

_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff]")
# The apostrophe that keeps a cell from being a formula, ours or Moodle's.
_GUARD = re.compile(r"^'(?=[=+\-@])")
_NO_ACCENT_TO_DROP = str.maketrans({"œ": "oe", "æ": "ae", "ł": "l", "ø": "o", "đ": "d", "ı": "i"})
_WORD = re.compile(r"[^\W_]+")


def clean(cell: str) -> str:
    """Return what a person sees in the cell, on one line.

    >>> clean(" '-1800 \\n N")
    '-1800 N'
    """
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _UNSEEN.sub("", cell))
    elif " " not in cell and "'" not in cell:
        return cell
    text = " ".join(cell.split())
    return _GUARD.sub("", text) if text.startswith("'") else text


def fold(text: str) -> str:
    """Return the words alone, without case, accents or punctuation.

    >>> fold("Numéro d’identification")
    'numero d identification'
    """
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", clean(text)).casefold()
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
        text = text.translate(_NO_ACCENT_TO_DROP)
    return " ".join(_WORD.findall(text.lower()))
