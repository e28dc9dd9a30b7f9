"""Keeps a user's text printable: on one line, and with no word wider than its column."""

import re
import unicodedata

BREAK_POINT = "\u200b"
_LONGEST_WORD = 24

_LONG_WORD = re.compile(rf"[^ ]{{{_LONGEST_WORD + 1},}}")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def on_one_line(text: str) -> str:
    """Accents joined to their letters, and a space for each line end or control character."""
    return _CONTROLS.sub(" ", unicodedata.normalize("NFC", text))


def with_break_points(text: str) -> str:
    """Let a line break inside a word that might be wider than its column."""
    return _LONG_WORD.sub(lambda word: _broken(word[0]), text)


def _broken(word: str) -> str:
    return BREAK_POINT.join(word[start : start + 8] for start in range(0, len(word), 8))
