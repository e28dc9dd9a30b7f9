"""Applies notation.toml: its characters, patterns and rewriting rules."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from pignon_grader.reading.errors import UnreadableAnswer

MAX_ANSWER_LENGTH = 500
_AS_IN_JAVASCRIPT = re.ASCII | re.IGNORECASE


@cache
def reading_data(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


@cache
def pattern(name: str) -> re.Pattern[str]:
    return re.compile(reading_data("notation")["patterns"][name], _AS_IN_JAVASCRIPT)


@cache
def doubts() -> re.Pattern[str]:
    return re.compile("|".join(reading_data("notation")["doubts"].values()), _AS_IN_JAVASCRIPT)


@cache
def _rules(name: str) -> list[tuple[re.Pattern[str], str]]:
    return [
        (re.compile(found, _AS_IN_JAVASCRIPT), re.sub(r"\$(\d)", r"\\g<\1>", replacement))
        for found, replacement in reading_data("notation")["rewrites"][name].values()
    ]


def rewrite(text: str, rules: str) -> str:
    for found, replacement in _rules(rules):
        if found.search(text):
            text = found.sub(replacement, text)
    return text


@cache
def _characters() -> dict[int, str]:
    data = reading_data("notation")
    digits = {ord(zero) + digit: str(digit) for zero in data["zeros"] for digit in range(10)}
    return digits | {ord(c): plain for plain, forms in data["characters"].items() for c in forms}


def normalise(text: str) -> str:
    """Return one spelling for each character, with no accent, invisible mark or spare space.

    >>> normalise(" −１,5×10⁻³  degrés")
    '-1,5*10^-3 degres'
    """
    text = rewrite(text.translate(_characters()), "before_normalising")
    return rewrite(unicodedata.normalize("NFKD", text), "after_normalising")


def spell_greek(text: str) -> str:
    greek = reading_data("notation")["greek"]
    return "".join(greek.get(letter, letter) for letter in text)


@lru_cache(maxsize=4096)
def clean(text: str) -> str:
    """Return a cell normalised, and freed of the quotes and punctuation around it."""
    if len(text := text.strip(" \t\r\n")) > MAX_ANSWER_LENGTH:
        raise UnreadableAnswer(text)
    return rewrite(normalise(text), "wrapping")
