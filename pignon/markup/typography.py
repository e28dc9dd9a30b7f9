"""The spacing and punctuation of running text."""

import re
import unicodedata

from pignon_grader.quantities.numbers import THIN_SPACE
from pignon_grader.resources import Lang

NO_BREAK_SPACE = "\u00a0"
BREAK_POINT = "\u200b"
_LONGEST_WORD = 24

_SPACES = f"[ {NO_BREAK_SPACE}{THIN_SPACE}]"
_FRENCH_SPACING = [
    (re.compile(rf"(?<![;?!(]){_SPACES}*([;?!]+)(?=[\s»)]|$)"), rf"{THIN_SPACE}\1"),
    (re.compile(rf"{_SPACES}*:(?=\s|$)"), f"{NO_BREAK_SPACE}:"),  # but not 1:2 or 10:30
    (re.compile(r'"([^"]+)"'), r"«\1»"),
    (re.compile(rf"«{_SPACES}*"), f"«{NO_BREAK_SPACE}"),
    (re.compile(rf"{_SPACES}*»"), f"{NO_BREAK_SPACE}»"),
    (re.compile(rf"(?<=\d){_SPACES}?%"), f"{NO_BREAK_SPACE}%"),
    (re.compile(r"(?<=\d) (?=\d{3}\b)"), THIN_SPACE),
]
_ENGLISH_SPACING = [
    (re.compile(r'"([^"]+)"'), r"“\1”"),
    (re.compile(r"(?<!\S)'([^']+)'(?!\w)"), r"‘\1’"),
    (re.compile(r" ;"), ";"),
]
_LONG_WORD = re.compile(rf"[^ ]{{{_LONGEST_WORD + 1},}}")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def on_one_line(text: str) -> str:
    """Accents joined to their letters, and a space for each line end or control character."""
    return _CONTROLS.sub(" ", unicodedata.normalize("NFC", text))


def punctuate(text: str, lang: Lang) -> str:
    """
    >>> punctuate("L'arbre tient-il?", "fr") == "L’arbre tient-il\\u202f?"
    True
    """
    for pattern, replacement in _FRENCH_SPACING if lang == "fr" else _ENGLISH_SPACING:
        text = pattern.sub(replacement, text)
    return text.replace("'", "’")


def with_break_points(text: str) -> str:
    """Let a line break inside a word that might be wider than its column."""
    return _LONG_WORD.sub(lambda word: _broken(word[0]), text)


def _broken(word: str) -> str:
    return BREAK_POINT.join(word[start : start + 8] for start in range(0, len(word), 8))
