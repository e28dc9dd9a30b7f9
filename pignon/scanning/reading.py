"""Reads what is in the boxes of an answer. It knows nothing of the key.

A box is cut out from where its frame really is. Numbers are read by the network of `strips`, and
crosses from the shape of the ink. Darkness runs from 0, for paper, to 1.

| doubt | the boxes hold |
|---|---|
| `struck`, `two_answers` | something struck out and not written again; both an answer and a spare |
| `not_a_number`, `gap`, `unsure` | a letter or a fraction; a skipped cell; maybe a lost comma |
| `not_a_cross`, `filled` | a mark that is no plain cross; a box filled in |
| `faint` | a mark of which no text was made |
| `frame`, `unit` | ink in a frame, which is never read |
| `figure` | a printed figure, on which no ink was found |
"""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from pignon.answer_sheets.layout import PIXELS_A_MM, around
from pignon.scanning import strips
from pignon.scanning.masks import Mask, grown, window
from pignon.scanning.originals import Overlay
from pignon.scanning.straightening import Frame
from pignon.scanning.strips import CELL_HEIGHT, CELL_WIDTH, NUMBER, STRUCK, Floats, darkness
from pignon_grader.journal.facts import Rectangle
from pignon_grader.record import option_letter

_DOT = 0.2  # Mean darkness over 0.45 mm square: a pen's lightest dot, but not one pixel of dust.
_FAINT, _FAINT_PIXELS = 0.035, 36  # The palest stroke, and its least area: 0.8 mm².

# The least confidence at which a reading may stand unseen. It must also be the right answer, which
# a misreading seldom is.
SURE = 0.5

_POWER = re.compile(r"([-+]?\d\d?)?")
# Paper left clear beside a box, in mm. What the sheet prints beyond that is wiped out.
_CLEAR = {"number": (2.0, 1.0), "exponent": (1.2, 1.0)}
# A row that is not plain at first sight is looked at again, sharpened, since blur fills the loop of
# a small 9 or 8. The views are averaged. Each is a stretch in height, and a shift in half pixels.
_VIEWS = ((1.0, 0.0), (1.15, -2.0))
_SHARPENING = ImageFilter.UnsharpMask(2, 150, 0)
_PLAIN = 0.98

_PALEST = 0.17  # A stroke that is paler, or a speck, makes a doubt but no letter.
_TRACE = 0.06  # What is paler still has been rubbed out, if another box is crossed.
_MARGIN = 1.5  # mm seen around a box.
_FILLED = 0.55  # The share of a box that no cross covers.
WHITE = 220  # The darkest that paper is, once evenly lit.
_LINE = 0.6  # Half the width of a box's outline, with its blur.


class Written(NamedTuple):
    """What one place for an answer holds: the first, or its spare."""

    text: str
    confidence: float  # That `text` is exact, or that it is indeed struck out.
    is_marked: bool  # There is ink, even if no text was made of it.
    is_struck: bool = False
    doubt: str = ""


class Answer(NamedTuple):
    """What counts, of an answer and its spare."""

    written: Written
    read_from: list[Frame]
    shown: list[list[Frame]]  # The groups of frames that the teacher should see.
    is_first_struck: bool = False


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
    # Paper is never darker than this: a box may be filled in so evenly that it looks like some.
    level = min(_middle(dark[1:-1:3, 1:-1:3][is_paper]), 0.05)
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
    return float(np.sort(values)[len(values) // 2]) if len(values) else 0.0


def read_answer(page: Image.Image, frames: list[Frame], overlay: Overlay) -> Answer:
    firsts, spares = ([f for f in frames if f.box.spare == spare] for spare in (False, True))
    if frames[0].box.role == "free":
        written = Written("", 1.0, False)
        if _has_ink(page, frames[0], overlay):
            written = Written("", 0.0, True, doubt="frame")
        elif frames[0].box.label in overlay.with_figures:
            written = written._replace(doubt="figure")  # A line ruled on a grid's may not show.
        return Answer(written, firsts, [firsts])
    first = _read_boxes(page, firsts)
    spare = _read_boxes(page, spares) if spares else Written("", 1.0, False)
    written = _chosen(first, spare)
    if firsts[-1].box.role == "free" and _has_ink(page, firsts[-1], overlay):
        written = written._replace(is_marked=True, doubt="unit")
    read_from = firsts if written.text == first.text else spares
    shown = [firsts, spares] if spare.is_marked else [firsts]
    return Answer(written, read_from, shown, first.is_struck)


def _read_boxes(page: Image.Image, frames: list[Frame]) -> Written:
    if frames[0].box.role == "number":
        return read_number(page, *frames[:2])
    return read_crosses(page, frames[0])


def _chosen(first: Written, spare: Written) -> Written:
    """Return the spare if the first is struck out. Any other use of both is for the teacher."""
    confidence = first.confidence * spare.confidence
    if spare.text:
        if first.is_struck:
            return spare._replace(confidence=confidence)
        is_whole = first.text and not first.doubt and first.confidence >= 0.9
        return (first if is_whole else spare)._replace(confidence=confidence, doubt="two_answers")
    if first.is_struck:
        return first._replace(doubt="struck")
    doubt = first.doubt or spare.doubt
    if not first.text and (first.is_marked or spare.is_marked):
        doubt = doubt or "faint"
    is_marked = first.is_marked or spare.is_marked
    return first._replace(confidence=confidence, is_marked=is_marked, doubt=doubt)


def _has_ink(page: Image.Image, frame: Frame, overlay: Overlay) -> bool:
    left, top, width, height = around(frame.box.cells)
    corners = frame.corners(left, top, left + width, top + height).round().astype(int)
    (x, y), (right, bottom) = corners.min(0).clip(0).tolist(), corners.max(0).tolist()
    # The engines set a figure's words a little apart.
    reach = 5 if frame.box.label in overlay.with_figures else 2
    printed = grown(overlay.printed[y:bottom, x:right], reach)
    grey = np.asarray(page.crop((x, y, x + printed.shape[1], y + len(printed))))
    return bool(printed.size) and has_mark(darkness(grey, WHITE), printed)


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
    is_marked = number.is_marked or power.is_marked
    if is_struck:
        return Written("", number.confidence, is_marked, is_struck=True)
    return Written(text, number.confidence * power.confidence, is_marked, doubt=doubt)


def read_note(page: Image.Image, area: Rectangle, overlay: Overlay) -> str:
    """Return the number that is written in an area with no cells, if it plainly is one."""
    _, _, width, height = area
    if not (2.5 < height < 12 and width < 12 * height):
        return ""
    at = window(area, PIXELS_A_MM, 0.5)
    note = Image.fromarray(
        np.where(overlay.printed[at], 255, np.asarray(page)[at]).astype(np.uint8)
    )
    # The network knows digits two thirds of a cell high, and wider apart than in free writing.
    zoom = 0.72 * CELL_HEIGHT / note.height
    note = note.resize((round(1.2 * zoom * note.width), round(zoom * note.height)))
    strip = Image.new("L", (note.width + 2 * CELL_WIDTH, strips.HEIGHT), 255)
    strip.paste(note, (CELL_WIDTH, strips.TOP + (CELL_HEIGHT - note.height) // 2))
    chances = strips.chances(strips.network_input(darkness(np.asarray(strip)))[None])[0]
    text, confidence = strips.best_text([strips.likely_texts(chances)])
    return text if confidence > 0.5 and NUMBER.fullmatch(text) else ""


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
    dark = darkness(grey, WHITE)
    on_a_line = _ink_on_a_line(dark, len(cells))
    is_marked = has_mark(dark, printed) or on_a_line > 0.7
    if not is_marked and on_a_line < 0.2:
        return _Row("", 1.0, False)
    strip = darkness(np.asarray(Image.fromarray(grey).reduce(2)))
    first = strips.chances(strips.network_input(strip)[None])[0]
    views = [strips.likely_texts(first)]
    if max(views[0].values()) < _PLAIN:
        others = np.stack([strips.network_input(_sharpened(grey, *view)) for view in _VIEWS])
        views += map(strips.likely_texts, strips.chances(others))
    text, confidence = strips.best_text(views)
    return _Row(text, confidence, is_marked or bool(text), _has_gap(first, strip))


def _sharpened(grey: NDArray[np.uint8], height: float, across: float) -> Floats:
    """Return the strip at the network's size, stretched about its middle line and moved."""
    image, middle = Image.fromarray(grey), 2 * strips.TOP + CELL_HEIGHT
    terms = (1, 0, across, 0, 1 / height, middle * (1 - 1 / height))
    how = (Image.Transform.AFFINE, terms, Image.Resampling.BILINEAR)
    image = image.transform(image.size, *how, fillcolor=int(np.median(grey[::5, ::5])))
    return darkness(np.asarray(image.filter(_SHARPENING).reduce(2)))


def _ink_on_a_line(dark: Floats, cells: int) -> float:
    """Return by how many pixels a line between cells is too thick: a 1 may stand on it."""
    top, left, step = 2 * strips.TOP, 2 * strips.LEFT, 2 * CELL_WIDTH
    columns = dark[top + 5 : top + 2 * CELL_HEIGHT - 5].mean(0)
    middles = (left + step * line for line in range(1, cells))
    lines = [columns[middle - 3 : middle + 3].sum() for middle in middles]
    return float(max(lines) - sorted(lines)[(len(lines) - 1) // 2])


def _has_gap(chances: Floats, strip: Floats) -> bool:
    """Whether a cell was left empty between two characters."""
    columns = np.flatnonzero(chances.argmax(1)).tolist()  # where characters were seen
    taken = {(4 * column + 2 - strips.LEFT) // CELL_WIDTH for column in columns}
    inside = strip[strips.TOP + 2 : strips.TOP + CELL_HEIGHT - 2, strips.LEFT :]
    written = inside[:, : CELL_WIDTH * (max(taken, default=0) + 1)].max(initial=0)
    return any(
        inside[:, CELL_WIDTH * cell + 4 : CELL_WIDTH * (cell + 1) - 4].max() < written / 2
        for cell in range(max(min(taken, default=0), 0), max(taken, default=0))
        if cell not in taken
    )


def read_crosses(page: Image.Image, frame: Frame) -> Written:
    letters, filled, is_marked, is_clear = "", "", False, True
    lined: list[float] = []  # The top of each cell that a line runs through.
    inked: set[float] = set()  # And of each line of cells that has a letter.
    for option, cell in enumerate(frame.box.cells):
        area = around((cell,), _MARGIN)
        dark = darkness(np.asarray(cut(page, frame, area)), WHITE)
        printed = printed_lines(dark.shape, area, [cell], _LINE)
        printed[:, : round((_MARGIN - _LINE) * PIXELS_A_MM)] = True  # The option's letter.
        edge = round((_MARGIN + _LINE) * PIXELS_A_MM) - 1
        is_shaded = _middle(dark[edge:-edge:3, edge:-edge:3].ravel()) > _TRACE
        if not (is_shaded or has_mark(dark, printed)):
            continue
        is_marked = True
        soft = softened(np.where(printed, 0, dark))
        ink = soft > max(0.55 * float(np.percentile(soft, 99)), _PALEST)
        inside = ink[edge:-edge, edge:-edge]
        if (soft[edge:-edge, edge:-edge] > 0.4 * max(soft.max(), _PALEST)).mean() > _FILLED:
            filled += option_letter(option)
            continue
        spans = [float(inside.any(axis).mean()) for axis in (0, 1)]
        # A stroke that comes in on the left and leaves by the right, away from the corners.
        runs_through = spans[0] > 0.9 and ink[edge + 4 : -edge - 4, -3:].any()
        if runs_through:
            lined.append(cell[1])
        if inside.mean() > 0.04 and max(spans) > 0.35:
            letters += option_letter(option)
            inked.add(cell[1])
            # The line that cancels a cross may be much lighter than the cross.
            middle = soft[edge + 12 : -edge - 12, edge + 1 : -edge - 1] > 0.07
            is_clear &= _is_cross(inside) and not runs_through and middle.any(0).mean() < 0.94
        elif (soft[edge:-edge, edge:-edge] > _TRACE).mean() > 0.03:
            is_clear = False  # More than dust, or than the tip of a neighbour's cross.
    # Of several lines of cells, it is enough to strike out those that have a cross.
    to_strike = sum(top in inked or top in lined for _, top, _, _ in frame.box.cells)
    if len(lined) >= max(to_strike - 1, 2) and (
        inked <= set(lined) or to_strike == len(frame.box.cells)
    ):
        return Written("", 0.99, True, is_struck=True)
    if filled:  # Beside a cross, it is more often one that is cancelled.
        return Written(letters or filled, 0.5, True, doubt="filled")
    if is_clear:
        return Written(letters, 0.999, is_marked)
    return Written(letters, 0.5, True, doubt="not_a_cross")


def _is_cross(ink: Mask) -> bool:
    """Tell whether this is a cross, even a curly one: few strokes, reaching all four corners."""
    rows, columns = np.flatnonzero(ink.any(1)), np.flatnonzero(ink.any(0))
    mark = ink[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    if min(mark.shape) < 10:
        return False
    down, across = (round(0.4 * length) for length in mark.shape)
    arms = [mark[::y, ::x][:down, :across].any() for y in (1, -1) for x in (1, -1)]
    edges = [np.diff(each, axis=1, prepend=False, append=False) for each in (mark, mark.T)]
    strokes_met = max(each.sum(1).mean() / 2 for each in edges)
    # A cross is narrow at its waist, where a line through it or a scribble would be wide.
    waist = mark[down:-down].any(0).mean()
    return bool(all(arms) and strokes_met < 2.5 and waist < 0.85)
