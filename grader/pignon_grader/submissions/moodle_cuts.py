"""Saves what is left of a cell that Moodle cut at a `<`.

Every download but the HTML one takes `<` with no space after it for the start of a tag, and drops
it with all that follows, up to the next `>` or the end of the cell:

    typed       partie 1 : 4; partie 2 : <1; partie 3 : >2; partie 4 : 7
    downloaded  partie 1 : 4; partie 2 : 2; partie 4 : 7

Parts 2 and 3 are then cut off, and parts 1 and 4 are sound.
"""

import math
import re
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from pignon_grader.lms.references import Reference
from pignon_grader.record import Exercise, Record
from pignon_grader.storage.cleaning import clean, fold

_FIRST_PART = re.compile(r"([^\d;:]{1,30})1 ?:")
_TEX = re.compile(r"\\\(.*?\\\)|\\\[.*?\\\]")
_BOX = re.compile(r"_{5}|\{[^{}]*;[^{}]*\}")  # to type in, or a drop-down with its options
_VALUE = re.compile(r"\\\) = ([-−]?\d+(?: \d{3})*(?:[.,]\d+)?)")  # after a symbol in TeX


class Parts(NamedTuple):
    texts: list[str]  # as many as were asked for
    cut_off: list[int]  # positions, from 0
    missing: int = 0  # how many have lost their very label
    has_more: bool = False


def split_parts(cell: str, count: int) -> Parts | None:
    """A cloze response, or None if it is not one. Moodle does not escape a typed semicolon.

    >>> split_parts("partie 1 : 2; 3; partie 2 : ; partie 3 :", 3)[:2]
    (['2; 3', '', ''], [])
    >>> split_parts("partie 1 : 4; partie 2 : 2; partie 4 : 7", 4)[:2]
    (['4', '2', '', '7'], [1, 2])
    """
    response = clean(cell)
    if response in ("", "-"):
        return Parts([""] * count, [])
    if not (first := _FIRST_PART.match(response)):
        return None
    labels = _labels_in(response, first, count)
    texts = [""] * count
    cut_off: list[int] = []
    end = (count + 1, len(response), len(response))
    for (number, _, start), (next_number, stop, _) in pairwise([*labels, end]):
        texts[number - 1] = response[start:stop].strip()
        if next_number > number + 1:
            cut_off += range(number - 1, next_number - 1)
    # Moodle trims a blank last part, so a space left after its label stood before a `<`.
    if not cut_off and cell.endswith(": "):
        cut_off = [count - 1]
    has_more = bool(re.search(rf"; \D+ {count + 1} ?:", texts[-1]))
    return Parts(texts, cut_off, count - len(labels), has_more)


def _labels_in(response: str, first: re.Match[str], count: int) -> list[tuple[int, int, int]]:
    """The number, start and end of each part's label. One that a student typed is passed over."""
    labels = [(1, 0, first.end())]
    for number in range(2, count + 1):
        if found := _label(first[1], number).search(response, labels[-1][2]):
            labels.append((number, found.start(), found.end()))
    return labels


def _label(word: str, number: int) -> re.Pattern[str]:
    return re.compile(rf"; ?{re.escape(word)}{number} ?:")


def boxes_in(question: str) -> int:
    """
    >>> boxes_in(r"\\(N_{1}\\) = _____ tr/min {oui; non}")
    2
    """
    return len(_BOX.findall(_TEX.sub("", question)))


class Drawn(NamedTuple):
    exercise: int
    reference: Reference | None  # None if the variant cannot be told
    is_cut: bool  # its text ends before its reference


class CutQuestions:
    """Recognises a question whose own text had a `<`, as exports of the first release may."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self.recognise = cache(self._recognise)

    def _recognise(self, text: str) -> Drawn | None:
        exercises = self._record.exercises
        words = fold(text[:1000])
        named = [
            position
            for position, exercise in enumerate(exercises)
            if words.startswith(fold(exercise.title)) and _has_less_than(exercise)
        ]
        if not named:
            return None
        titles = [len(exercises[position].title) for position in named]
        position = named[titles.index(max(titles))]
        variants = _variants_that_fit(exercises[position], text)
        if len(variants) != 1 or titles.count(max(titles)) > 1:
            return Drawn(position, None, is_cut=True)
        return Drawn(position, Reference(self._record.id.upper(), position, variants[0]), True)


def _has_less_than(exercise: Exercise) -> bool:
    texts = [exercise.text, *(given.description for given in exercise.givens)]
    texts += [text for each in exercise.questions for text in (each.prompt, each.heading)]
    texts += [text for item in exercise.items for text in (item.prompt, *item.options)]
    texts += [str(cell) for column in exercise.columns for cell in (column.heading, *column.cells)]
    texts += [table.title for table in exercise.tables]
    texts += [exercise.title, exercise.figure.description if exercise.figure else ""]
    return any("<" in text for text in texts)


def _variants_that_fit(exercise: Exercise, text: str) -> list[int]:
    """By the data, as far as the text still lists them."""
    symbols = [given.symbol for given in exercise.givens if given.symbol not in exercise.quiet]
    listed = [_VALUE.search(item) for item in text.split(" * ")[1 : len(symbols) + 1]]
    printed = {
        symbol: float(found[1].replace(" ", "").replace("−", "-").replace(",", "."))
        for symbol, found in zip(symbols, listed, strict=False)
        if found
    }
    return [
        number
        for number, variant in enumerate(exercise.variants)
        if all(math.isclose(variant.values[symbol], value) for symbol, value in printed.items())
    ]
