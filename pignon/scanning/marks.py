"""Cuts a box out of a straightened page, and says whether anything at all is written there."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from pignon.answer_sheets.layout import PIXELS_A_MM
from pignon.scanning.frames import Frame
from pignon.scanning.strips import Floats
from pignon_grader.scans.store import Rectangle

Mask = NDArray[np.bool_]

_DOT = 0.2  # Mean darkness over 0.45 mm square: a pen's lightest dot, but not one pixel of dust.
_FAINT, _FAINT_PIXELS = 0.035, 36  # The palest stroke, and its least area: 0.8 mm².


def cut(
    page: Image.Image, frame: Frame, area: Rectangle, size: tuple[int, int] | None = None
) -> Image.Image:
    """An area in or near a frame, from where the frame really is."""
    left, top, width, height = area
    corners = frame.corners(left, top, left + width, top + height).ravel().tolist()
    size = size or (round(width * PIXELS_A_MM), round(height * PIXELS_A_MM))
    how = (Image.Transform.QUAD, corners, Image.Resampling.BILINEAR)
    return page.transform(size, *how, fillcolor=255)


def has_mark(dark: Floats, printed: Mask) -> bool:
    """Whether there is more than dust and grain, away from what is `printed`.

    It errs towards yes, which costs the teacher a glance; a wrong no would cost a student points.
    """
    paper = dark[~printed]
    level = float(np.median(paper))
    soft = window_sums(np.where(printed, 0, dark - level), 3) / 9
    grain = 1.5 * float(np.median(abs(soft[~printed[1:-1, 1:-1]])))
    faint = (soft > max(_FAINT, 4.5 * grain)).astype(np.float32)
    side = min(30, *faint.shape)
    return bool(soft.max() > _DOT or window_sums(faint, side).max() > _FAINT_PIXELS)


def printed_lines(
    shape: tuple[int, ...], area: Rectangle, cells: list[Rectangle], half: float
) -> Mask:
    """The pixels of an area that lie within `half` mm of a cell's outline."""
    x = area[0] + (np.arange(shape[1]) + 0.5) * area[2] / shape[1]
    y = area[1] + (np.arange(shape[0]) + 0.5) * area[3] / shape[0]
    mask = np.zeros(shape, bool)
    for left, top, width, height in cells:
        across, down = abs(x - left - width / 2) - width / 2, abs(y - top - height / 2) - height / 2
        mask |= abs(np.maximum(across, down[:, None])) < half
    return mask


def window_sums(values: Floats, side: int) -> Floats:
    sums = np.pad(values, ((1, 0), (1, 0))).cumsum(0).cumsum(1)
    return sums[side:, side:] - sums[:-side, side:] - sums[side:, :-side] + sums[:-side, :-side]
