"""Finds all the ink that was not printed on a page, as marks: a digit, a dash, a word.

What the paper and the scanner add is told apart here: dust, staples, punched holes, the paper's
edges, streaks, and what shows through from the back. Marks are found on a grid of `GRID` a mm.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from pignon.answer_sheets.layout import PAPER, PIXELS_A_MM
from pignon.scanning.masks import Mask, grown, parts, shrunk, window
from pignon.scanning.originals import Levels, Overlay
from pignon.scanning.straightening import Points
from pignon.scanning.streaks import Streak, find_streaks, take_off
from pignon_grader.journal.facts import Rectangle

GRID = PIXELS_A_MM / 2

_FAINT, _INK, _GHOST = 9, 22, 70  # Levels of darkness: a streak, a stroke, and most show-through.
_GHOST_SQUARES = 12  # Of 15 mm. Show-through is all over the page; a note in pencil is not.
_EDGE, _MARGIN, _CORNER = 2.5, 8.5, 22.0  # mm
_HOLES = 17.0  # mm from the left edge.
_HOLE_WIDTH, _HOLE_PLACE = (4.8, 7.2), (10.0, 14.0)  # mm: ISO 838 has 6, at 12 from the edge.
_HEAVIER, _LIGHTER = 1.3, 0.4  # A printed text's darkness, beside that of the page's others.
_STRUCK = 25  # Levels of darkness.


class Mark(NamedTuple):
    """Strokes that touch."""

    points: Points  # In mm.
    is_on_print: bool = False  # A printed text that is struck, written over or rubbed out.

    @property
    def bounds(self) -> Rectangle:
        (left, top), (right, bottom) = self.points.min(0).tolist(), self.points.max(0).tolist()
        return left - 0.5 / GRID, top - 0.5 / GRID, right - left + 1 / GRID, bottom - top + 1 / GRID

    @property
    def size(self) -> float:
        return max(self.bounds[2:])

    @property
    def area(self) -> float:
        return len(self.points) / GRID**2

    @property
    def bend(self) -> float:
        """How far it strays from a straight line, in mm."""
        centred = self.points - self.points.mean(0)
        return float(abs(centred @ np.linalg.eigh(centred.T @ centred)[1][:, 0]).max())

    @property
    def on_grid(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        columns, rows = (self.points * GRID).astype(np.intp).T
        return rows, columns


class NewInk(NamedTuple):
    page: Image.Image  # With no streak, and no show-through.
    overlay: Overlay
    marks: list[Mark]
    ghosts: list[Mark]  # Too pale to be told from show-through.
    streaks: list[Streak]


def grain_of(dark: Levels) -> float:
    """Return how much the paper's darkness varies, in levels: 0 if the scanner made it white."""
    sample = np.asarray(Image.fromarray(dark).reduce(2))[::7, ::7].astype(np.int16)
    return 1.5 * float(np.median(abs(sample - np.median(sample))))


def new_ink(
    dark: Levels, lay_on: Callable[[Levels], Overlay], boxes: list[Rectangle], grain: float
) -> NewInk:
    """Return what a straightened page has, and its original has not. `dark` is changed."""
    paper = float(np.median(dark[::14, ::14]))
    overlay = lay_on(dark)
    levels, printed = _on_grid(dark, overlay)
    if streaks := list(find_streaks(levels > paper + max(_FAINT, 3 * grain), printed, GRID)):
        for streak in streaks:
            take_off(streak, dark, overlay.printed)
        overlay = lay_on(dark)  # A streak may have been taken for a printed line.
        levels, printed = _on_grid(dark, overlay)
    levels[_unwatched(dark)] = 0

    least = paper + max(_INK, 5 * grain)
    marks, ghosts = _marks(levels > least, printed), []
    if ghost := _ghost_level(levels, least, boxes):
        marks, ghosts = _marks(levels > ghost, printed), marks
        dark = np.where(dark > ghost, dark, 0).astype(np.uint8)
    marks += _on_print(dark, overlay, paper)
    return NewInk(Image.fromarray(255 - dark), overlay, marks, ghosts, streaks)


def _on_grid(dark: Levels, overlay: Overlay) -> tuple[Levels, Mask]:
    """Return the darkness of what is not printed, and where something is."""
    levels = np.array(Image.fromarray(dark * ~overlay.printed).reduce(2))
    return levels, overlay.printed[::2, ::2] | overlay.printed[1::2, 1::2]


def _unwatched(dark: Levels) -> Mask:
    """Return the paper's edges and corners, and any solid spot in its left margin: a hole."""
    unwatched = np.zeros_like(dark[::2, ::2], bool)
    solid = shrunk(dark[::2, : 2 * round((_HOLES + 4) * GRID) : 2] > 50, 4)
    solid[:, round(_HOLES * GRID) :] = False
    unwatched[:, : solid.shape[1]] = grown(solid, 11)
    edge, corner = round(_EDGE * GRID), round(_CORNER * GRID)
    for view in (unwatched, unwatched[::-1], unwatched[:, ::-1], unwatched[::-1, ::-1]):
        view[:edge] = view[:, :edge] = view[:corner, :corner] = True
    return unwatched


def _marks(ink: Mask, printed: Mask) -> list[Mark]:
    joined = grown(ink, 1)
    joined |= grown(joined, 2) & printed  # A stroke goes on under a printed line.
    numbers = parts(joined)[ink[joined]]
    order = numbers.argsort(kind="stable")
    points = (np.argwhere(ink)[order, ::-1] + 0.5) / GRID
    groups = np.split(points, np.flatnonzero(np.diff(numbers[order])) + 1)
    marks = [Mark(group) for group in groups if len(group) >= 3]
    return [mark for mark in marks if not (_is_of_the_paper(mark) or _is_a_hole(mark))]


def _is_a_hole(mark: Mark) -> bool:
    """Tell whether it is a punched hole: on a back it is to the right, and under a lid a ring."""
    left, top, width, height = mark.bounds
    middle = (left + width / 2, top + height / 2)
    return (
        _HOLE_PLACE[0] < min(middle[0], PAPER[0] - middle[0]) < _HOLE_PLACE[1]
        and _HOLE_WIDTH[0] < width < _HOLE_WIDTH[1]
        and abs(width - height) < 0.7
        and np.linalg.norm(mark.points - middle, axis=1).max() < mark.size / 2 + 0.3
    )


def _is_of_the_paper(mark: Mark) -> bool:
    """Tell whether it lies in a margin, and is a staple or an edge: straight, or off the page."""
    from_edge = np.minimum(mark.points, PAPER - mark.points).min(1)
    if from_edge.max() > _MARGIN + 4 or np.median(from_edge) > _MARGIN or mark.size < 8:
        return False
    return bool(mark.bend < 0.8 or from_edge.min() < _EDGE + 0.5 < mark.size / 5)


def _ghost_level(levels: Levels, least: float, boxes: list[Rectangle]) -> float:
    """Return the darkness of what shows through, if something does and the pen is much darker."""
    is_pale = (levels > least) & ~grown(levels > _GHOST, 2)
    for box in boxes:  # There it may be a pencil.
        is_pale[window(box, GRID, 1.0)] = False
    squares = np.argwhere(is_pale) // round(15 * GRID) @ (100, 1)
    if np.count_nonzero(np.bincount(squares, minlength=1) > 20) < _GHOST_SQUARES:
        return 0.0
    level = 1.2 * float(np.percentile(levels[is_pale], 99))
    darker = levels[levels > level]
    return level if len(darker) > 50 and np.percentile(darker, 90) > 2 * level else 0.0


def _on_print(dark: Levels, overlay: Overlay, paper: float) -> list[Mark]:
    """Return the texts that are struck, written over or rubbed out; but no label, for the holes."""
    texts = [each for each in overlay.texts if each[0][1].start > _HOLES * PIXELS_A_MM - 4]
    weights = [text.weight(dark[place], paper) for place, text in texts]
    usual = float(np.median(weights)) if len(texts) > 2 else 1.0
    marks = []
    for (place, text), weight in zip(texts, weights, strict=True):
        is_unit = abs(place[1].start / PIXELS_A_MM - overlay.unit[0]) < 4
        is_struck = is_unit and text.strike(dark[place]) > _STRUCK * usual
        if is_struck or not _LIGHTER * usual <= weight <= _HEAVIER * usual:
            rows, columns = (np.arange(each.start, each.stop, 2) for each in place)
            points = np.stack(np.meshgrid(columns, rows), -1).reshape(-1, 2) / PIXELS_A_MM
            marks.append(Mark(points, is_on_print=True))
    return marks
