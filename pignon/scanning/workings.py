"""Sets apart the ink of the strips for working. It is expected there, and nothing reads it."""

import numpy as np

from pignon.answer_sheets.layout import PAPER, around
from pignon.scanning import reading
from pignon.scanning.new_ink import Mark, NewInk
from pignon.scanning.straightening import Frame, Points
from pignon.scanning.strips import darkness
from pignon_grader.journal.facts import Rectangle

# How far out of a strip a mark of its working may be centred, in mm. On its right there is no end.
_SPILL_LEFT, _SPILL = 6.0, 4.5
_STROKE, _SPECK = 3.0, 1.2  # mm
_CLEAR = 3.0  # mm inside a strip, which a neighbour's spill seldom reaches.


def set_apart(
    marks: list[Mark], strips: list[Rectangle], boxes: list[Rectangle]
) -> tuple[list[Mark], list[list[Mark]]]:
    """Return the other marks, and those of each strip. None is taken from one of the `boxes`."""
    own: list[list[Mark]] = [[] for _ in strips]
    if not (marks and strips):
        return marks, own
    centres = np.array([mark.points.mean(0) for mark in marks])
    zones = [
        (left - _SPILL_LEFT, top - _SPILL, PAPER[0], height + 2 * _SPILL)
        for left, top, _, height in strips
    ]
    is_working = (_distances(centres, zones) == 0).any(1) & (_distances(centres, boxes) > 0).all(1)
    others: list[Mark] = []
    nearest = _distances(centres, strips).argmin(1)
    for mark, is_own, strip in zip(marks, is_working, nearest, strict=True):
        (own[strip] if is_own and not mark.is_on_print else others).append(mark)
    return others, own


def _distances(points: Points, areas: list[Rectangle]) -> Points:
    """Return how far each point is from each area."""
    corners, sizes = np.hsplit(np.array(areas), 2)
    outside = np.maximum(corners - points[:, None], points[:, None] - corners - sizes)
    return np.asarray(np.linalg.norm(outside.clip(0), axis=2))


def is_written(frame: Frame, marks: list[Mark], ink: NewInk) -> bool:
    """Tell whether a strip holds any working, even in a pencil too pale to make marks."""
    if any(mark.size >= _STROKE for mark in marks) or sum(m.size > _SPECK for m in marks) > 2:
        return True
    inside = around(frame.box.cells, -_CLEAR)
    dark = darkness(np.asarray(reading.cut(ink.page, frame, inside)), reading.WHITE)
    return reading.has_mark(dark, np.zeros(dark.shape, bool))


def with_spill(strip: Rectangle, marks: list[Mark]) -> Rectangle:
    return around((strip, *(mark.bounds for mark in marks if mark.size > _SPECK)), 1.2)
