"""Choices of layout that all the documents share. Lengths are in mm."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from pignon.presentation import QuestionView
from pignon.typesetting.options import PageGeometry

_HANDWRITING = 1.3  # how much larger a drawing is by hand than in the key
_WRITTEN_LINE = 7.0

Item = TypeVar("Item")


class Grid(NamedTuple):
    """A table, or a part of one, that fits on a page."""

    widths: list[float]
    rows: list[list[str]]


class FigureRow(NamedTuple):
    """Figures side by side, each over its caption."""

    markup: str
    width: float
    height: float  # without the captions
    columns: list[tuple[int, float]]  # of each figure: its index in the list, and its width


def in_rows(items: Sequence[Item], length: int) -> list[Sequence[Item]]:
    return [items[start : start + length] for start in range(0, len(items), length)]


def in_two_columns(items: Sequence[Item], longest: int) -> list[list[Sequence[Item]]]:
    """Blocks of two columns, each of at most `longest` items; the second may be empty."""
    blocks = math.ceil(len(items) / (2 * longest))
    return [
        [block[: math.ceil(len(block) / 2)], block[math.ceil(len(block) / 2) :]]
        for block in in_rows(items, math.ceil(len(items) / blocks) if items else 1)
    ]


def packed(widths: Sequence[float], room: float, gap: float = 0.0) -> list[list[int]]:
    """The indexes of each row, when items of these widths follow each other.

    >>> packed([60, 60, 60, 200], 130, gap=5)
    [[0, 1], [2], [3]]
    """
    rows: list[list[int]] = []
    filled = math.inf
    for index, width in enumerate(widths):
        if filled + width > room:
            rows.append([])
            filled = 0.0
        rows[-1].append(index)
        filled += width + gap
    return rows


def room_to_answer(solved: QuestionView, drawn: float, page: PageGeometry) -> float:
    """Return the height that an answer takes by hand. `drawn` is that of the key's figures."""
    working = sum(13.0 if step.conversions else 9.0 for step in solved.steps)
    if not solved.kind.is_marked_by_hand:
        return min(7.0 + max(working, 9.0, 7.0 * min(solved.points, 3)), 60.0)
    if solved.figures:  # the answer is drawn on them
        drawn = 0.0
    needed = _HANDWRITING * drawn + working + _WRITTEN_LINE
    return min(max(solved.space, needed if drawn or working else 8.0), page.tallest_frame)
