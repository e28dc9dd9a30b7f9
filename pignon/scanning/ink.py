"""Cuts a box out of a straightened page, and says whether anything at all is written there."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from pignon.answer_sheets.layout import PIXELS_A_MM
from pignon.scanning.frames import Frame
from pignon.scanning.strips import Floats
from pignon_grader.journal.facts import Rectangle

Mask = NDArray[np.bool_]

_DOT = 0.2  # Mean darkness over 0.45 mm square: a pen's lightest dot, but not one pixel of dust.
_FAINT, _FAINT_PIXELS = 0.035, 36  # The palest stroke, and its least area: 0.8 mm².


class Written(NamedTuple):
    """What one place for an answer holds: the first, or its spare."""

    text: str
    confidence: float  # That `text` is exact, or that it is indeed struck out.
    is_marked: bool  # There is ink, even if no text was made of it.
    is_struck: bool = False
    doubt: str = ""


def cut(
    page: Image.Image, frame: Frame, area: Rectangle, size: tuple[int, ...] = ()
) -> Image.Image:
    """Return an area in or near a frame, from where the frame really is."""
    left, top, width, height = area
    corners = frame.corners(left, top, left + width, top + height).ravel().tolist()
    across, down = size or (round(width * PIXELS_A_MM), round(height * PIXELS_A_MM))
    how = (Image.Transform.QUAD, corners, Image.Resampling.BILINEAR)
    return page.transform((across, down), *how, fillcolor=255)


def has_mark(dark: Floats, printed: Mask) -> bool:
    """Tell whether there is more than dust and grain, away from what is `printed`.

    It errs towards yes, which costs the teacher a glance; a wrong no would cost a student points.
    """
    is_paper = ~printed[1:-1:3, 1:-1:3]
    level = _middle(dark[1:-1:3, 1:-1:3][is_paper])
    soft = softened(np.where(printed, 0, dark - level))
    if soft.max() > _DOT:
        return True
    grain = 1.5 * _middle(abs(soft[::3, ::3][is_paper]))
    rows, columns = np.nonzero(soft > max(_FAINT, 4.5 * grain))
    # A pale stroke is told from grain by keeping together: count it in squares of 4.5 mm.
    squares = ((rows + shift) // 30 * 1000 + (columns + shift) // 30 for shift in (0, 15))
    return any(np.bincount(each, minlength=1).max() > _FAINT_PIXELS for each in squares)


def softened(dark: Floats) -> Floats:
    """Return the mean of each square of 3 × 3 pixels."""
    rows = dark[:-2] + dark[1:-1] + dark[2:]
    return np.asarray((rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]) / 9, np.float32)


def printed_lines(
    shape: tuple[int, ...], area: Rectangle, cells: list[Rectangle], half: float
) -> Mask:
    """Return the pixels of an area that lie within `half` mm of a cell's outline."""
    x = area[0] + (np.arange(shape[1]) + 0.5) * area[2] / shape[1]
    y = area[1] + (np.arange(shape[0]) + 0.5) * area[3] / shape[0]
    mask = np.zeros(shape, bool)
    for left, top, width, height in cells:
        across, down = abs(x - left - width / 2) - width / 2, abs(y - top - height / 2) - height / 2
        mask |= abs(np.maximum(across, down[:, None])) < half
    return mask


def _middle(values: Floats) -> float:
    return float(np.sort(values)[len(values) // 2])
