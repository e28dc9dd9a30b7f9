"""Choices of layout that need arithmetic, made once for both engines. Lengths are in mm."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from pignon.presentation import QuestionView, TableView
from pignon.symbols import GREEK, split_symbol
from pignon_grader.quantities.numbers import ALL_FIGURES, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise

TEXT_WIDTH = 178.0
TEXT_HEIGHT = 262.0
_CHARACTER = 1.75  # a mean width, on the safe side
_CELL_PADDING = 3.5
_WIDEST_HEADING = 26  # characters; a longer one wraps
_ROWS_IN_A_BLOCK = 20

Item = TypeVar("Item")


class Grid(NamedTuple):
    """A table, or a part of one, that fits on a page."""

    widths: list[float]
    rows: list[list[str]]


def in_rows(items: Sequence[Item], length: int) -> list[Sequence[Item]]:
    return [items[start : start + length] for start in range(0, len(items), length)]


def in_two_columns(items: Sequence[Item], longest: int) -> list[list[Sequence[Item]]]:
    """Blocks of two columns, each of at most `longest` items; the second may be empty."""
    blocks = math.ceil(len(items) / (2 * longest))
    return [
        [block[: math.ceil(len(block) / 2)], block[math.ceil(len(block) / 2) :]]
        for block in in_rows(items, math.ceil(len(items) / blocks) if items else 1)
    ]


def grids(table: TableView, plain: TableView) -> list[Grid]:
    """Lying or upright, whichever takes fewer lines. `plain` is the same table, to measure."""
    cell = max((len(text) for row in plain.rows for text in row), default=1) * _CHARACTER
    cell += _CELL_PADDING
    heading = min(max(map(len, plain.headings)), _WIDEST_HEADING) * _CHARACTER + _CELL_PADDING
    most_across = int((TEXT_WIDTH - heading) // cell)
    bands = math.ceil(len(table.rows) / most_across) if most_across else 0
    if 0 < bands * len(table.headings) < len(table.rows):
        across = math.ceil(len(table.rows) / bands)
        padding = [[""] * len(table.headings)] * (-len(table.rows) % across)
        return [
            Grid(
                [heading, *[cell] * across],
                [list(line) for line in zip(table.headings, *band, strict=True)],
            )
            for band in in_rows(table.rows + padding, across)
        ]
    widths = [
        max([min(len(title), _WIDEST_HEADING), *map(len, cells)]) * _CHARACTER + _CELL_PADDING
        for title, *cells in zip(plain.headings, *plain.rows, strict=True)
    ]
    widths = _narrowed(widths)
    return [Grid(widths, [table.headings, *rows]) for rows in in_rows(table.rows, _ROWS_IN_A_BLOCK)]


def _narrowed(widths: list[float]) -> list[float]:
    """The widest columns give way, since they are the ones whose text can wrap."""
    room, ordered = TEXT_WIDTH - 1, sorted(widths)
    for index, width in enumerate(ordered):
        share = room / (len(ordered) - index)
        if width > share:
            return [min(each, share) for each in widths]
        room -= width
    return widths


def given_width(exercise: Exercise) -> float:
    """Room for the longest "Z1 = 20" of any variant."""
    lengths = [
        len(GREEK.get(head, head) + subscript)
        + len(f" = {format_number(value, 'fr', ALL_FIGURES)} {unit_named(given.unit).fr}")
        for given in exercise.givens
        if given.symbol not in exercise.quiet
        for head, subscript in [split_symbol(given.symbol, exercise.shown)]
        for value in {variant.values[given.symbol] for variant in exercise.variants}
    ]
    return min(max(lengths, default=0) * _CHARACTER + 5, 62.0)


def option_columns(plain: QuestionView, width: float) -> int:
    """How many options stand side by side."""
    longest = max(len(option.text) + 4 for option in plain.options) * _CHARACTER + 3
    most = max(int(width // longest), 1)
    return math.ceil(len(plain.options) / math.ceil(len(plain.options) / most))


def room_to_work(solved: QuestionView) -> float:
    """Grows with the working that the key shows, and with the points."""
    working = sum(9.0 + 4.0 * bool(step.conversions) for step in solved.steps)
    return min(5.0 + max(working, 9.0, 7.0 * min(solved.points, 3)), 60.0)


def answer_groups(questions: Sequence[QuestionView], in_table: bool) -> list[list[int]]:
    """Indexes of questions: alone, or together when they are the rows of one table."""
    groups: list[list[int]] = []
    for index, question in enumerate(questions):
        follows_number = index > 0 and questions[index - 1].kind == "number"
        if in_table and follows_number and question.kind == "number" and not question.heading:
            groups[-1].append(index)
        else:
            groups.append([index])
    return groups
