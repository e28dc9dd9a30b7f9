"""Reads a row of boxes to cross, from the shape of the ink in and between them."""

import numpy as np
from PIL import Image

from pignon.answer_sheets.layout import PIXELS_A_MM, around
from pignon.scanning.frames import Frame
from pignon.scanning.ink import Mask, Written, cut, has_mark, printed_lines, softened
from pignon.scanning.strips import darkness
from pignon_grader.record import option_letter

_PALEST = 0.17  # A stroke that is paler, or a speck, makes a doubt but no letter.
_MARGIN = 1.5  # mm seen around a box.
_LINE = 0.6  # Half the width of a box's outline, with its blur.


def read_crosses(page: Image.Image, frame: Frame) -> Written:
    letters, is_marked, is_clear, lined = "", False, True, 0
    for option, cell in enumerate(frame.box.cells):
        area = around((cell,), _MARGIN)
        dark = darkness(np.asarray(cut(page, frame, area)))
        printed = printed_lines(dark.shape, area, [cell], _LINE)
        printed[:, : round((_MARGIN - _LINE) * PIXELS_A_MM)] = True  # The option's letter.
        if not has_mark(dark, printed):
            continue
        is_marked = True
        soft = softened(np.where(printed, 0, dark))
        ink = soft > max(0.55 * float(np.percentile(soft, 99)), _PALEST)
        edge = round((_MARGIN + _LINE) * PIXELS_A_MM) - 1
        inside = ink[edge:-edge, edge:-edge]
        spans = [float(inside.any(axis).mean()) for axis in (0, 1)]
        # A stroke that comes in on the left and leaves by the right, away from the corners.
        runs_through = spans[0] > 0.9 and ink[edge + 4 : -edge - 4, -3:].any()
        if runs_through:
            lined += 1
        if inside.mean() > 0.04 and max(spans) > 0.35:
            letters += option_letter(option)
            # The line that cancels a cross may be much lighter than the cross.
            middle = soft[edge + 12 : -edge - 12, edge + 1 : -edge - 1] > 0.07
            is_clear &= _is_cross(inside) and not runs_through and middle.any(0).mean() < 0.94
        elif (soft[edge:-edge, edge:-edge] > 0.7 * _PALEST).mean() > 0.03:
            is_clear = False  # More than dust, or than the tip of a neighbour's cross.
    if lined >= max(len(frame.box.cells) - 1, 2):
        return Written("", 0.99, True, is_struck=True)
    if is_clear:
        return Written(letters, 0.999, is_marked)
    return Written(letters, 0.5, True, doubt="not_a_cross")


def _is_cross(ink: Mask) -> bool:
    """Tell whether this is a cross, even a curly one: few strokes, reaching all four corners."""
    rows, columns = np.flatnonzero(ink.any(1)), np.flatnonzero(ink.any(0))
    mark = ink[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    if ink.mean() > 0.55 or min(mark.shape) < 10:
        return False
    down, across = (round(0.4 * length) for length in mark.shape)
    arms = [mark[::y, ::x][:down, :across].any() for y in (1, -1) for x in (1, -1)]
    edges = [np.diff(each, axis=1, prepend=False, append=False) for each in (mark, mark.T)]
    strokes_met = max(each.sum(1).mean() / 2 for each in edges)
    # A cross is narrow at its waist, where a line through it or a scribble would be wide.
    waist = mark[down:-down].any(0).mean()
    return bool(all(arms) and strokes_met < 2.5 and waist < 0.85)
