"""Places the boxes of a copy's answer sheet. Lengths are mm from the paper's top left corner."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from operator import add
from typing import Literal, NamedTuple, assert_never

from msgspec import Struct
from msgspec.structs import replace

from pignon_grader.journal.facts import Rectangle
from pignon_grader.record import Copy, Question, Record, Rules, Variant
from pignon_grader.record.kinds import kind_of

PAPER = (210.0, 297.0)
PIXELS_A_MM = 20 / 3  # Of a scanned page, once straightened and as it is stored.
LEFT, RIGHT = 9.0, 201.0
FIRST, SPARE = 31.0, 124.0  # Where an answer and its spare start.
UNIT = (109.4, 12.2)  # Its left edge and its width.
FRAME_LEFT = 18.0
FIRST_TOP, LATER_TOP, BOTTOM = 51.0, 34.0, 275.0  # Only the first page has the instructions.
HEADING_HEIGHT = 3.0

CELLS, _CELL = 9, (6.0, 9.0)
EXPONENT_CELLS, _EXPONENT_CELL, _TO_EXPONENT = 3, (5.0, 7.5), 62.0
OPTION, _OPTION_STEP, _OPTIONS_A_LINE, _TO_OPTION = 7.0, 12.5, 6, 5.0
LEAST_GAP, _MOST_GAP = 2.3, 5.0
_EXPRESSION_LINE = 14.0  # high enough for a fraction


class Margins(NamedTuple):
    """Where the rows of a page start, and what lies between two."""

    first_top: float
    later_top: float
    least_gap: float
    most_gap: float

    @classmethod
    def usual(cls) -> "Margins":
        return cls(FIRST_TOP, LATER_TOP, LEAST_GAP, _MOST_GAP)


class Box(Struct, frozen=True, omit_defaults=True):
    label: str
    role: Literal["number", "exponent", "choice", "free", "working"]
    spare: bool
    cells: tuple[Rectangle, ...]
    parts: tuple[str, ...] = ()  # The reference at each cell, for a choice from a table.
    lead: float = 0.0  # `before`, in large print.

    @property
    def before(self) -> float:
        """The room that an option's letter or reference takes before its cell."""
        return self.lead or self.cells[0][0] - (SPARE if self.spare else FIRST)

    @property
    def frames(self) -> tuple[Rectangle, ...]:
        """The black outlines that are printed."""
        return self.cells if self.role == "choice" else (around(self.cells),)


class Leaf(Struct, frozen=True, omit_defaults=True):
    """One page of an answer sheet: the `number`th of `count`."""

    number: int
    count: int
    boxes: tuple[Box, ...]
    is_compact: bool = False
    prose: tuple[Rectangle, ...] = ()  # On a compact page: its titles, prompts and small print.
    is_large: bool = False
    without: tuple[str, ...] = ()  # The labels that its copy was exempt from.


class Row(NamedTuple):
    """A question, or with no `question` the title of an exercise."""

    exercise: int
    question: Question | None
    height: float
    boxes: tuple[Box, ...] = ()
    top: float = 0.0


def lay_out(record: Record, copy: Copy, frames: Mapping[str, float]) -> list[list[Row]]:
    """Return the rows of each page. `frames` gives, by label, the height of an open answer."""
    rows = list(_rows(record, copy, frames))
    # The exercises' titles are left out if that saves a page.
    pages = min(paged(rows), paged([row for row in rows if row.question]), key=len)
    return spread(pages)


def spread(pages: list[list[Row]], margins: Margins | None = None) -> list[list[Row]]:
    """Return the rows in their places."""
    margins = margins or Margins.usual()
    first, later = margins.first_top, margins.later_top
    return [_spread(page, later if index else first, margins) for index, page in enumerate(pages)]


def leaves_of(pages: list[list[Row]]) -> list[Leaf]:
    return [
        Leaf(number, len(pages), tuple(box for row in rows for box in row.boxes))
        for number, rows in enumerate(pages, 1)
    ]


def rows_of(record: Record, leaf: Leaf) -> list[Row]:
    """Return the rows that a stored page was printed from. Its titles show by the room left."""
    rows = []
    for index, exercise in enumerate(record.exercises):
        for question in exercise.questions:
            if boxes := tuple(box for box in leaf.boxes if box.label == question.label):
                _, top, _, height = around(boxes[0].cells)
                rows.append(Row(index, question, height, boxes, top))
    # With no rows, it is left from another exam of this folder.
    if not rows or leaf.is_compact or leaf.is_large:
        return rows
    spaces = [below.top - above.top - above.height for above, below in pairwise(rows)]
    gaps = [each if each < _MOST_GAP + 1 else (each - HEADING_HEIGHT) / 2 for each in spaces]
    room = min(gaps, default=_MOST_GAP) + HEADING_HEIGHT
    first = rows[0].top - (FIRST_TOP if leaf.number == 1 else LATER_TOP)
    has_titles = [abs(first) > 1, *(each > _MOST_GAP + 1 for each in spaces)]
    titles = [
        Row(row.exercise, None, HEADING_HEIGHT, top=row.top - room)
        for row, has_title in zip(rows, has_titles, strict=True)
        if has_title
    ]
    return sorted(rows + titles, key=lambda row: row.top)


def number_boxes(label: str, top: float, *, spare: bool) -> tuple[Box, Box]:
    left = SPARE if spare else FIRST
    digits = in_line(left, top, _CELL, CELLS)
    exponent = in_line(left + _TO_EXPONENT, top, _EXPONENT_CELL, EXPONENT_CELLS)
    return Box(label, "number", spare, digits), Box(label, "exponent", spare, exponent)


def around(cells: tuple[Rectangle, ...], margin: float = 0.0) -> Rectangle:
    """Return the smallest rectangle that holds them all, with a margin."""
    lefts, tops, widths, heights = zip(*cells, strict=True)
    left, top = min(lefts) - margin, min(tops) - margin
    right, bottom = max(map(add, lefts, widths)) + margin, max(map(add, tops, heights)) + margin
    return left, top, right - left, bottom - top


def lowered(box: Box, down: float) -> Box:
    return replace(box, cells=tuple((x, round(down + y, 1), w, h) for x, y, w, h in box.cells))


def in_line(
    left: float, top: float, size: tuple[float, float], count: int
) -> tuple[Rectangle, ...]:
    return tuple((round(left + index * size[0], 1), top, *size) for index in range(count))


def _rows(record: Record, copy: Copy, frames: Mapping[str, float]) -> Iterator[Row]:
    for index, (exercise, number) in enumerate(zip(record.exercises, copy.variants, strict=True)):
        yield Row(index, None, HEADING_HEIGHT)
        for question in exercise.questions:
            boxes = tuple(boxes_of(question, exercise.variants[number], record.rules, frames))
            yield Row(index, question, around(boxes[0].cells)[3], boxes)


def boxes_of(
    question: Question, variant: Variant, rules: Rules, frames: Mapping[str, float]
) -> Iterator[Box]:
    """Yield a question's boxes, from the top of its row."""
    label, kind = question.label, kind_of(question)
    match kind.field:
        case "cells":
            yield from number_boxes(label, 0, spare=False) + number_boxes(label, 0, spare=True)
            if rules.require_units and question.unit != "1":
                yield Box(label, "free", False, ((UNIT[0], 0, UNIT[1], _CELL[1]),))
        case "boxes":
            yield from _option_boxes(variant, question)
        case "line":
            height = _EXPRESSION_LINE if kind.answered_by == "expression" else _CELL[1]
            yield Box(label, "free", False, ((FIRST, 0, RIGHT - FIRST, height),))
        case "frame":
            height = float(round(min(max(frames[label], 12), BOTTOM - FIRST_TOP)))
            yield Box(label, "free", False, ((FRAME_LEFT, 0, RIGHT - FRAME_LEFT, height),))
        case _:
            assert_never(kind.field)


def _option_boxes(variant: Variant, question: Question) -> Iterator[Box]:
    count = len(variant.choices[question.symbol].order)
    places = [divmod(option, _OPTIONS_A_LINE) for option in range(count)]
    for left in (FIRST, SPARE):
        cells = tuple(
            (left + _TO_OPTION + column * _OPTION_STEP, line * (OPTION + 3), OPTION, OPTION)
            for line, column in places
        )
        yield Box(question.label, "choice", left == SPARE, cells)


def paged(rows: list[Row], margins: Margins | None = None) -> list[list[Row]]:
    pages: list[list[Row]] = [[]]
    margins = margins or Margins.usual()
    top, gap = margins.first_top, margins.least_gap
    for row, following in zip(rows, [*rows[1:], rows[-1]], strict=True):
        needed = row.height if row.question else row.height + gap + following.height
        if top + needed > BOTTOM and pages[-1]:
            pages.append([])
            top = margins.later_top
        pages[-1].append(row)
        top += row.height + gap
    return pages


def _spread(rows: list[Row], top: float, margins: Margins) -> list[Row]:
    """Share out the room that is left, since a row's tall digits stray into the next."""
    room = BOTTOM - top - sum(row.height for row in rows)
    gap = min(max(room / max(len(rows) - 1, 1), margins.least_gap), margins.most_gap)
    placed = []
    for row in rows:
        boxes = tuple(lowered(box, top) for box in row.boxes)
        placed.append(row._replace(boxes=boxes, top=round(top, 1)))
        top += row.height + gap
    return placed
