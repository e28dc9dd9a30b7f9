"""Places the boxes of a compact exam's answer sheet, which also holds the working.

A number's spare stands under it, and its strip beside both. The strips are as tall as the fewest
leaves allow. Where it saves a leaf, the spares give way: a struck number is then written again in
its strip, where the teacher sees it.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from pignon.answer_sheets import layout
from pignon.answer_sheets.layout import FIRST, OPTION, RIGHT, SPARE, Box, Row, lowered
from pignon_grader.record import Copy, Question, Record, Rules, Variant

_TO_SPARE = 9 + layout.LEAST_GAP
# The heights of a strip that are tried, for a working of one step. Two lines by hand take 14.
_WITH_SPARES, _WITHOUT = (30, 27, 25, 23, 21.5, 20.3), (20, 19, 18, 17, 16, 15, 14)
_ONE_STEP, _TALLEST = 20.0, 45.0
_LONGER = 0.6  # The share that a strip gets of what its working needs beyond one step.

_WIDEST_PART, _AFTER_PART = 32.0, 2.5
_MOST_LINES_BESIDE, _MOST_LINES = 3, 12  # Of parts: with a spare beside them, and at all.


class Need(NamedTuple):
    """What a question needs of the sheet, in mm."""

    room: float  # for its working, or for an open answer
    prompt: float = 0.0  # above its frame
    parts: tuple[str, ...] = ()  # to tick
    part_width: float = 0.0  # of the longest


class _Fit(NamedTuple):
    strip: float
    has_spares: bool
    has_titles: bool


def lay_out(record: Record, copy: Copy, needs: Mapping[str, Need]) -> list[list[Row]]:
    """Return the rows of each page. `needs` is by label."""
    rows = []
    for index, (exercise, number) in enumerate(zip(record.exercises, copy.variants, strict=True)):
        rows.append(Row(index, None, layout.HEADING_HEIGHT))
        for question in exercise.questions:
            boxes = _boxes(question, exercise.variants[number], record.rules, needs[question.label])
            bottom = max(y + height for box in boxes for _, y, _, height in box.cells)
            rows.append(Row(index, question, bottom, boxes))

    def pages_for(fit: _Fit) -> list[list[Row]]:
        sized = (
            row._replace(height=_strip_height(fit, needs[row.boxes[0].label].room))
            if _is_number(row)
            else row
            for row in rows
            if row.question or fit.has_titles
        )
        return layout.paged(list(sized))

    with_spares = len(pages_for(_Fit(_WITH_SPARES[-1], has_spares=True, has_titles=False)))
    without = len(pages_for(_Fit(_WITHOUT[-1], has_spares=False, has_titles=False)))
    has_spares = (with_spares + 1) // 2 <= (without + 1) // 2
    sides = with_spares if has_spares else without + without % 2
    heights = _WITH_SPARES if has_spares else _WITHOUT
    fits = [_Fit(height, has_spares, has_titles=True) for height in heights]
    tried = map(pages_for, [*fits, fits[-1]._replace(has_titles=False)])
    pages = next(each for each in tried if len(each) <= sides)
    return layout.spread([[_with_strip(row, has_spares) for row in page] for page in pages])


def _is_number(row: Row) -> bool:
    return bool(row.boxes) and row.boxes[0].role == "number"


def _strip_height(fit: _Fit, room: float) -> float:
    """A longer working gets more, except on the tightest sheet of each kind."""
    if fit.strip in (_WITH_SPARES[-1], _WITHOUT[-1]):
        return fit.strip
    return min(fit.strip + round(_LONGER * max(room - _ONE_STEP, 0)), _TALLEST)


def _with_strip(row: Row, has_spares: bool) -> Row:
    if not _is_number(row):
        return row
    strip = Box(row.boxes[0].label, "working", False, ((SPARE, 0, RIGHT - SPARE, row.height),))
    return row._replace(boxes=(*(box for box in row.boxes if has_spares or not box.spare), strip))


def _boxes(question: Question, variant: Variant, rules: Rules, need: Need) -> tuple[Box, ...]:
    label = question.label
    if ticks := tuple(_part_boxes(label, need)):
        return ticks
    room = min(need.room, layout.BOTTOM - layout.FIRST_TOP - need.prompt - 1)
    boxes = list(layout.boxes_of(question, variant, rules, {label: room}))
    if boxes[0].role == "number":
        firsts = [box for box in boxes if not box.spare]
        spares = [replace(lowered(box, _TO_SPARE), spare=True) for box in firsts[:2]]
        return (*firsts[:2], *spares, *firsts[2:])
    return tuple(lowered(box, need.prompt) for box in boxes)


def _part_boxes(label: str, need: Need) -> Iterator[Box]:
    """Yield a box for each part. A long table has no spare, and a very long one is not ticked."""
    before = round(min(max(need.part_width, 4.0), _WIDEST_PART) + 1, 1)
    step, count = before + OPTION + _AFTER_PART, len(need.parts)
    across, lefts = int((RIGHT - SPARE + _AFTER_PART) / step), [FIRST, SPARE]
    if count > across * _MOST_LINES_BESIDE:
        across, lefts = int((RIGHT - FIRST + _AFTER_PART) / step), [FIRST]
    if not 0 < count <= across * _MOST_LINES:
        return
    places = [divmod(part, across) for part in range(count)]
    for left in lefts:
        cells = tuple(
            (round(left + before + column * step, 1), line * (OPTION + 3), OPTION, OPTION)
            for line, column in places
        )
        yield Box(label, "choice", left == SPARE, cells, need.parts)


def is_ticked(need: Need) -> bool:
    return any(_part_boxes("", need))
