"""Places the boxes of an answer sheet in large print. Lengths are in mm.

Cells are 1.3 times their usual size, which leaves room for one answer across. So a spare stands
under its answer, and on a compact exam the strip for the working stands above both.
"""

from collections.abc import Iterator, Mapping
from typing import assert_never

from pignon.answer_sheets import layout
from pignon.answer_sheets.compact import Need
from pignon.answer_sheets.layout import FRAME_LEFT, RIGHT, Box, Row, lowered
from pignon_grader.record import Copy, Question, Record, Variant
from pignon_grader.record.kinds import kind_of

FIRST, UNIT = 48.0, (152.0, 35.0)  # As in `layout`.
MARGINS = layout.Margins(first_top=96.0, later_top=36.0, least_gap=7.0, most_gap=12.0)
_ABOVE_FRAME = 8.0  # For its label.
TALLEST_FRAME = layout.BOTTOM - MARGINS.first_top - _ABOVE_FRAME

_CELL, _EXPONENT_CELL, _TO_EXPONENT = (7.8, 11.7), (6.5, 9.7), 82.0
_OPTION, _LETTER, _WIDEST_PART, _AFTER_OPTION = 9.0, 7.0, 60.0, 5.0
_BETWEEN_LINES = 3.5
_MOST_LINES_TWICE, _MOST_LINES = 6, 13  # Of parts: with a spare, and at all.
_STRIP, _TALLEST_STRIP = 22.0, 50.0
_WORD_LINE, _EXPRESSION_LINE, _LEAST_FRAME = 14.0, 22.0, 20.0


def lay_out(record: Record, copy: Copy, needs: Mapping[str, Need]) -> list[list[Row]]:
    """Return the rows of each page. `needs` is by label."""
    rows = []
    for index, (exercise, number) in enumerate(zip(record.exercises, copy.variants, strict=True)):
        for question in exercise.questions:
            need = needs[question.label]
            boxes = _boxes(record, question, exercise.variants[number], need)
            rows.append(Row(index, question, _bottom(*boxes), boxes))
    return layout.spread(layout.paged(rows, MARGINS), MARGINS)


def number_boxes(label: str, top: float, *, spare: bool) -> tuple[Box, Box]:
    digits = layout.in_line(FIRST, top, _CELL, layout.CELLS)
    exponent = layout.in_line(FIRST + _TO_EXPONENT, top, _EXPONENT_CELL, layout.EXPONENT_CELLS)
    return Box(label, "number", spare, digits), Box(label, "exponent", spare, exponent)


def _bottom(*boxes: Box) -> float:
    return max(y + height for box in boxes for _, y, _, height in box.cells)


def _boxes(record: Record, question: Question, variant: Variant, need: Need) -> tuple[Box, ...]:
    label, kind = question.label, kind_of(question)
    before = round(min(max(need.part_width + 2, _LETTER), _WIDEST_PART), 1)
    if ticks := tuple(_option_boxes(label, len(need.parts), before, need.parts)):
        return ticks
    match kind.field:
        case "cells":
            return tuple(_number_boxes(record, question, need))
        case "boxes":
            return tuple(_option_boxes(label, len(variant.choices[question.symbol].order), _LETTER))
        case "line":
            height = _EXPRESSION_LINE if kind.answered_by == "expression" else _WORD_LINE
            return (Box(label, "free", False, ((FIRST, 0, RIGHT - FIRST, height),)),)
        case "frame":
            height = float(round(min(max(need.room, _LEAST_FRAME), TALLEST_FRAME)))
            frame = FRAME_LEFT, _ABOVE_FRAME, RIGHT - FRAME_LEFT, height
            return (Box(label, "free", False, (frame,)),)
        case _:
            assert_never(kind.field)


def _number_boxes(record: Record, question: Question, need: Need) -> Iterator[Box]:
    label, strip = question.label, float(round(min(max(0.6 * need.room, _STRIP), _TALLEST_STRIP)))
    top = strip + _BETWEEN_LINES if record.compact else 0.0
    yield from number_boxes(label, top, spare=False)
    yield from number_boxes(label, top + _CELL[1] + _BETWEEN_LINES, spare=True)
    if record.rules.require_units and question.unit != "1":
        yield Box(label, "free", False, ((UNIT[0], top, UNIT[1], _CELL[1]),))
    if record.compact:
        yield Box(label, "working", False, ((FIRST, 0, RIGHT - FIRST, strip),))


def _option_boxes(
    label: str, count: int, before: float, parts: tuple[str, ...] = ()
) -> Iterator[Box]:
    """Yield the boxes to tick. A long table of parts has no spare, and a very long one no box."""
    step, line_step = before + _OPTION + _AFTER_OPTION, _OPTION + _BETWEEN_LINES
    across = int((RIGHT - FIRST + _AFTER_OPTION) / step)
    if not 0 < count <= across * _MOST_LINES:
        return
    places = (divmod(option, across) for option in range(count))
    cells = tuple(
        (round(FIRST + before + column * step, 1), line * line_step, _OPTION, _OPTION)
        for line, column in places
    )
    yield (first := Box(label, "choice", False, cells, parts, before))
    if count <= across * _MOST_LINES_TWICE:
        spare = Box(label, "choice", True, cells, parts, before)
        yield lowered(spare, _bottom(first) + 2 * _BETWEEN_LINES)
