"""Judges whether a scan is good enough to show all the ink, by what it made of the printed lines.

| flaw | the scan |
|---|---|
| `coarse` | has too few dots |
| `black_and_white` | has no greys, so pale ink is either black or gone |
| `washed_out` | is so light that the frames are pale, or the grey lines gone |
| `blurred` | spreads a frame's line wider than a comma |
| `cut_off` | lacks some of the boxes |
"""

from typing import NamedTuple

import numpy as np
from PIL import Image

from pignon.answer_sheets.layout import PAPER, PIXELS_A_MM, around
from pignon.scanning.reading import cut
from pignon.scanning.straightening import Frame, Points, Straight, applied
from pignon.scanning.strips import Floats, darkness
from pignon_grader.journal.facts import Rectangle

_LEAST_DOTS = 115 / 25.4  # A mm of paper.
_USUAL_WIDTH, _MOST_WIDTH = 0.55, 0.75  # mm: a frame's line of 0.3, once scanned.
_LEAST_BLACK = 0.11  # mm: the same line, if all its darkness were black.
# A grey line between cells, beside a frame's, is printed at 0.17.
_GREY_GONE, _GREY_BLACKENED = 0.05, 0.36
_MEASURED = 10  # Frames.


class Quality(NamedTuple):
    flaw: str
    spread: int  # By how many pixels the print is wider than on a good scan.


def judged(straight: Straight, image: Image.Image, *, has_grain: bool) -> Quality:
    """Return the quality of a page, whose scan was `image`.

    With grain on its paper, a scan keeps the lightest greys: it is a photocopy that lost the lines.
    """
    frames = [frame for frame in straight.frames if frame.found == 1]
    black, width = _frame_line(straight.page, frames) if frames else (0.0, 0.0)
    grey = _grey_line(straight.page, frames) if black and not has_grain else None
    corner, along = applied(straight.matrix, np.array([PAPER, (PAPER[0], 0)]) / 2)
    checks = {
        "coarse": np.linalg.norm(along - corner) / (PAPER[1] / 2) < _LEAST_DOTS,
        "black_and_white": _has_two_tones(image)
        or (grey is not None and grey > _GREY_BLACKENED * black),
        "blurred": width > _MOST_WIDTH,
        "washed_out": bool(frames)
        and (black < _LEAST_BLACK or (grey is not None and grey < _GREY_GONE * black)),
        "cut_off": not frames or _is_cut_off(straight, image),
    }
    flaw = next((name for name, is_flawed in checks.items() if is_flawed), "")
    return Quality(flaw, min(max(round((width - _USUAL_WIDTH) * PIXELS_A_MM), 0), 4))


def _has_two_tones(image: Image.Image) -> bool:
    if image.info.get("is_bilevel"):
        return True
    size = (image.width // 4 or 1, image.height // 4 or 1)
    counts = image.resize(size, Image.Resampling.NEAREST).convert("L").histogram()
    return sum(counts[48:208]) < 0.05 * sum(counts[:48])


def _frame_line(page: Image.Image, frames: list[Frame]) -> tuple[float, float]:
    """Return the darkness of a frame's line, as a width of black; and its width as it shows."""
    across, down = [], []
    for frame in frames[:: len(frames) // _MEASURED + 1]:
        left, top, width, _ = frame.box.frames[-1]
        across.append(_profile(page, frame, (left + width - 6, top - 1.2, 5, 2.4)).mean(1))
        down.append(_profile(page, frame, (left + width - 1.2, top + 1, 2.4, 3)).mean(0))
    lines = np.array([across, down])
    masses = lines.sum(2) / PIXELS_A_MM
    widths = masses / np.maximum(lines.max(2), 0.01)
    return float(np.median(masses)), float(np.median(widths, axis=1).max())


def _grey_line(page: Image.Image, frames: list[Frame]) -> float | None:
    """Return the darkness of the lines between cells where they show best, as a width of black."""
    numbers = [frame for frame in frames if frame.box.role == "number"]
    spares = [frame for frame in numbers if frame.box.spare] or numbers
    lines = [
        _profile(page, frame, (x - 0.75, y + 1.2, 1.5, height - 2.4)).sum(1) / PIXELS_A_MM
        for frame in spares[:_MEASURED]
        for x, y, _, height in frame.box.cells[-3:]
    ]
    return float(np.median(np.percentile(lines, 85, axis=1))) if lines else None


def _profile(page: Image.Image, frame: Frame, area: Rectangle) -> Floats:
    return darkness(np.asarray(cut(page, frame, area)))


def _is_cut_off(straight: Straight, image: Image.Image) -> bool:
    corners: list[Points] = []
    for frame in straight.frames:
        left, top, width, height = around(frame.box.cells)
        corners.append(frame.corners(left, top, left + width, top + height) / PIXELS_A_MM)
    seen = applied(straight.matrix, np.vstack(corners))
    is_outside = (seen < 0).any() or (seen > image.size).any()
    return bool(is_outside) or sum(1 - frame.found for frame in straight.frames) >= 3
