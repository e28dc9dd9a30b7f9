"""Reads a number: its cells and its power of ten, or those of its spare."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from pignon.answer_sheets.layout import PIXELS_A_MM, UNIT, around
from pignon.scanning import strips
from pignon.scanning.frames import Frame
from pignon.scanning.ink import Mask, Written, cut, has_mark, printed_lines
from pignon.scanning.strips import (
    CELL_HEIGHT,
    CELL_WIDTH,
    NUMBER,
    STRUCK,
    Floats,
    best_text,
    chances,
    likely_texts,
    written_columns,
)
from pignon_grader.journal.facts import Rectangle

_POWER = re.compile(r"([-+]?\d\d?)?")
# Paper left clear beside a box, in mm. What the sheet prints beyond that is wiped out.
_CLEAR = {"number": (2.0, 1.0), "exponent": (1.2, 1.0)}
# A row that is not plain at first sight is looked at again, and the views are averaged.
# Each is a stretch in height, and a shift across and down in half pixels.
_VIEWS = ((1.0, 0.0, 0.0), (1.06, 3.0, 1.0), (0.94, -3.0, -1.0))
_PLAIN = 0.98


class _Row(NamedTuple):
    text: str
    confidence: float
    is_marked: bool
    has_gap: bool = False


def read_number(page: Image.Image, digits: Frame, exponent: Frame) -> Written:
    number, power = _read_row(page, digits), _read_row(page, exponent)
    text = number.text.replace(STRUCK, "")
    if shown_power := power.text.replace(STRUCK, ""):
        text += f"e{shown_power}"
    is_struck = set(number.text) == {STRUCK}
    doubt = ""
    if STRUCK in number.text + power.text:
        doubt = "" if is_struck else "struck"
    elif text and not (NUMBER.fullmatch(number.text) and _POWER.fullmatch(power.text)):
        doubt = "not_a_number"
    elif power.text and re.fullmatch(r"[-+]?\d{3,}", number.text):
        doubt = "unsure"  # Few write 1248 × 10⁻⁴: a comma may be hidden in a digit.
    elif number.has_gap:
        doubt = "gap"  # A lost comma would look the same.
    elif _is_written_beside(page, digits, exponent, is_empty=not text):
        doubt = "outside"
    is_marked = number.is_marked or power.is_marked
    if is_struck:
        return Written("", number.confidence, is_marked, is_struck=True)
    return Written(text, number.confidence * power.confidence, is_marked, doubt=doubt)


def _is_written_beside(
    page: Image.Image, digits: Frame, exponent: Frame, *, is_empty: bool
) -> bool:
    """Whether there is a power above the printed ×10, or a whole answer over the printed unit."""
    left, top, width, height = around(digits.box.cells)
    start = left + width + 1.2
    areas = [(start, top - 0.5, exponent.box.cells[0][0] - 0.9 - start, 4.9)]
    if is_empty and not exponent.box.spare:
        areas += [(UNIT[0] + 0.9, y, UNIT[1] - 1.8, 1.3) for y in (top + 0.7, top + height - 2)]
    inks = (strips.darkness(np.asarray(cut(page, exponent, area))) > 0.2 for area in areas)
    return any(ink.sum() > 0.5 * PIXELS_A_MM**2 for ink in inks)


@cache
def _strip_of(role: str, count: int, width: float, height: float) -> tuple[Rectangle, Mask, Mask]:
    """Return, for a row of cells at (0, 0), its strip; and, at twice the network's pixels, the
    columns to wipe and the pixels where ink proves nothing."""
    cells = [(index * width, 0.0, width, height) for index in range(count)]
    across, down = width / CELL_WIDTH, height / CELL_HEIGHT  # A strip's pixel, in mm.
    shape = (2 * strips.HEIGHT, 2 * strips.strip_width(count))
    area = (-strips.LEFT * across, -strips.TOP * down, shape[1] * across / 2, shape[0] * down / 2)
    x, y = area[0] + np.arange(shape[1]) * across / 2, area[1] + np.arange(shape[0]) * down / 2
    before, after = _CLEAR[role]
    beside = (x < -before) | (x > count * width + after)
    printed = printed_lines(shape, area, [around(tuple(cells))], 0.7)
    printed |= printed_lines(shape, area, cells, 0.4)
    return area, beside, printed | beside | (abs(y - height / 2) > height / 2 + 1.3)[:, None]


def _read_row(page: Image.Image, frame: Frame) -> _Row:
    cells = frame.box.cells
    left, top, width, height = cells[0]
    (x, y, across, down), beside, printed = _strip_of(frame.box.role, len(cells), width, height)
    grey = np.array(cut(page, frame, (left + x, top + y, across, down), printed.T.shape))
    grey[:, beside] = np.median(grey[::5, ::5])
    dark = strips.darkness(grey)
    on_a_line = _ink_on_a_line(dark, len(cells))
    is_marked = has_mark(dark, printed) or on_a_line > 0.7
    if not is_marked and on_a_line < 0.2:
        return _Row("", 1.0, False)
    strip = _seen(grey, _VIEWS[0])
    first = chances(strips.network_input(strip)[None])[0]
    views = [likely_texts(first)]
    if max(views[0].values()) < _PLAIN:
        others = np.stack([strips.network_input(_seen(grey, view)) for view in _VIEWS[1:]])
        views += map(likely_texts, chances(others))
    text, confidence = best_text(views)
    return _Row(text, confidence, is_marked or bool(text), _has_gap(written_columns(first), strip))


def _seen(grey: NDArray[np.uint8], view: tuple[float, float, float]) -> Floats:
    """Return the strip at the network's size, stretched about its middle line and moved."""
    height, across, down = view
    image, middle = Image.fromarray(grey), 2 * strips.TOP + CELL_HEIGHT
    if view != _VIEWS[0]:
        terms = (1, 0, across, 0, 1 / height, middle * (1 - 1 / height) + down)
        how = (Image.Transform.AFFINE, terms, Image.Resampling.BILINEAR)
        image = image.transform(image.size, *how, fillcolor=int(np.median(grey[::5, ::5])))
    return strips.darkness(np.asarray(image.reduce(2)))


def _ink_on_a_line(dark: Floats, cells: int) -> float:
    """Return by how many pixels a line between cells is too thick: a 1 may stand on it."""
    top, left, step = 2 * strips.TOP, 2 * strips.LEFT, 2 * CELL_WIDTH
    columns = dark[top + 5 : top + 2 * CELL_HEIGHT - 5].mean(0)
    lines = [
        columns[left + step * line - 3 : left + step * line + 3].sum() for line in range(1, cells)
    ]
    return float(max(lines) - sorted(lines)[(len(lines) - 1) // 2])


def _has_gap(columns: list[int], strip: Floats) -> bool:
    """Whether a cell was left empty between two characters."""
    taken = {(4 * column + 2 - strips.LEFT) // CELL_WIDTH for column in columns}
    inside = strip[strips.TOP + 2 : strips.TOP + CELL_HEIGHT - 2, strips.LEFT :]
    written = inside[:, : CELL_WIDTH * (max(taken, default=0) + 1)].max(initial=0)
    return any(
        inside[:, CELL_WIDTH * cell + 4 : CELL_WIDTH * (cell + 1) - 4].max() < written / 2
        for cell in range(max(min(taken, default=0), 0), max(taken, default=0))
        if cell not in taken
    )
