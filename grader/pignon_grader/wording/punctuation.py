"""The spaces and quotation marks of printed French and English."""

import re

from pignon_grader.resources import Lang

NO_BREAK_SPACE = "\u00a0"
THIN_SPACE = "\u202f"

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


def punctuate(text: str, lang: Lang) -> str:
    """
    >>> punctuate("L'arbre tient-il?", "fr") == "L’arbre tient-il\\u202f?"
    True
    """
    for pattern, replacement in _FRENCH_SPACING if lang == "fr" else _ENGLISH_SPACING:
        text = pattern.sub(replacement, text)
    return text.replace("'", "’")
