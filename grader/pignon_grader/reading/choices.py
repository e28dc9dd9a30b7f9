"""Reads which options a student chose, from their letters or their texts."""

from collections.abc import Sequence
from functools import lru_cache

from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import normalise, pattern, rewrite, spell_greek


@lru_cache(maxsize=4096)
def read_choice(text: str, options: tuple[str, ...]) -> int:
    """Return the position, among the printed options, of the one that a clean text names.

    >>> read_choice("reponse B", ("Oui", "Non")), read_choice("OUI", ("Oui", "Non"))
    (1, 0)
    """
    meant = _named(text, options)
    if lettered := pattern("option_letter").match(text):
        position, rest = ord(lettered[1].upper()) - ord("A"), lettered[2]
        if position < len(options) and (not rest or position in _named(rest, options)):
            # Where an option's text is a letter too, only a bare letter can mean either.
            is_text_too = text in map(normalise, options) or (len(text) == 1 and text.islower())
            meant = {position} | (meant if is_text_too else set())
    if len(meant) != 1:
        raise UnreadableAnswer(text)
    return meant.pop()


@lru_cache(maxsize=4096)
def read_choices(text: str, options: tuple[str, ...]) -> frozenset[int]:
    """Return the positions of the chosen options: their letters, or their texts.

    >>> sorted(read_choices("a et C", ("x", "y", "z"))), sorted(read_choices("z ; y", ("y", "z")))
    ([0, 2], [0, 1])
    """
    letters = rewrite(text, "letters").replace(" ", "").upper()
    positions = frozenset(ord(letter) - ord("A") for letter in letters)
    is_lettered = pattern("option_letters").match(letters) and len(positions) == len(letters)
    is_text = len(letters) > 1 and _named(text, options)
    if is_lettered and max(positions) < len(options) and not is_text:
        return positions
    parts = text.split(";") if ";" in text else pattern("between_options").split(text)
    parts = [text] if _named(text, options) else parts
    return frozenset(read_choice(part.strip(" "), options) for part in parts)


def _named(text: str, options: Sequence[str]) -> set[int]:
    """Return the options that read as `text`: exactly, or else loosely, or else by their start."""
    forms, typed = [_forms(option) for option in options], _forms(text)
    for level, wanted in enumerate((typed[0], typed[1], typed[1])):
        if wanted and (found := {n for n, form in enumerate(forms) if form[level] == wanted}):
            return found
    return set()


@lru_cache(maxsize=4096)
def _forms(option: str) -> tuple[str, str, str]:
    text = normalise(option.replace("$", ""))
    head = pattern("option_head").match(text)
    return text, _loose(text), _loose(head[1]) if head else ""


def _loose(text: str) -> str:
    return rewrite(spell_greek(text).lower(), "option")
