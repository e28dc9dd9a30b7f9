"""Reads a row of boxes to cross, from the shape of the ink in and between them."""

import numpy as np
from PIL import Image

from pignon.answer_sheets.layout import PIXELS_A_MM, around
from pignon.scanning.frames import Frame
from pignon.scanning.marks import Mask, cut, has_mark, printed_lines, softened
from pignon.scanning.strips import darkness
from pignon.scanning.written import Written
from pignon_grader.record import option_letter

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
        soft = softened(dark * ~printed)
        ink = soft > max(0.55 * float(np.percentile(soft, 99)), 0.06)
        edge = round((_MARGIN + _LINE) * PIXELS_A_MM) - 1
        inside = ink[edge:-edge, edge:-edge]
        spans = [float(inside.any(axis).mean()) for axis in (0, 1)]
        # A stroke that comes in on the left and leaves by the right, away from the corners.
        runs_through = spans[0] > 0.9 and ink[edge + 4 : -edge - 4, -3:].any()
        lined += bool(runs_through)
        if min(spans) > 0.25 or max(spans) > 0.45:
            letters += option_letter(option)
            is_clear &= _is_cross(inside) and not runs_through
        elif inside.mean() > 0.012:  # More than dust, or than the tip of a neighbour's cross.
            is_clear = False
    if lined >= max(len(frame.box.cells) - 1, 2):
        return Written("", 0.99, True, is_struck=True)
    if is_clear:
        return Written(letters, 0.999, is_marked)
    return Written(letters, 0.5, True, doubt="not_a_cross")


def _is_cross(ink: Mask) -> bool:
    """Two strokes with an arm in each corner: no tick, no ring, and nothing scribbled over."""
    if ink.mean() > 0.55:
        return False
    rows, columns = np.flatnonzero(ink.any(1)), np.flatnonzero(ink.any(0))
    ink = ink[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    if min(ink.shape) < 10:
        return False
    y, x = (np.linspace(-1, 1, length) for length in ink.shape)
    y = y[:, None]
    arms = [(sx * x > 0.3) & (sy * y > 0.3) for sx in (-1, 1) for sy in (-1, 1)]
    # Between the arms of a cross, the middle of each side stays white.
    notches = [(sign * a > 0.7) & (abs(b) < 0.2) for sign in (-1, 1) for a, b in ((x, y), (y, x))]
    strokes = [
        np.diff(each, axis=1, prepend=False, append=False).sum(1) / 2 for each in (ink, ink.T)
    ]
    return bool(
        all(ink[arm].any() for arm in arms)
        and ink[(abs(x) < 0.35) & (abs(y) < 0.35)].any()
        and sum(ink[notch].mean() > 0.15 for notch in notches) <= 1
        and max(each.mean() for each in strokes) < 2.2
    )
