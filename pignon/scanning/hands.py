"""Tells one sheet scanned twice from a sheet and its photocopy, by where their strokes lie.

The readings cannot: two students who have the same values give the same right answers.
"""

from pathlib import Path

import numpy as np
from msgspec.structs import replace
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image, ImageFilter

from pignon.answer_sheets.layout import PIXELS_A_MM, around
from pignon.answer_sheets.printed import CORNERS, PrintedLeaves
from pignon.scanning.masks import Mask
from pignon.scanning.straightening import Frame, find_frames
from pignon_grader.journal.facts import Page
from pignon_grader.scans import picture_of

_INSET = 0.9  # mm, to leave out a frame's own lines.
_TALLEST = 15  # mm: a taller frame may hold a printed grid.
_LEAST_INK = 60  # Pixels: a short stroke.
_SLACK = 3  # Pixels by which two scans of one box may be out of register.
# The share of one scan's strokes that lie on another's, if they are of one sheet.
_LEAST_COVER = 0.92


class Hands:
    def __init__(self, printed: PrintedLeaves, folder: Path) -> None:
        self._printed, self._folder = printed, folder

    def compared(self, page: Page, earlier: list[Page]) -> Page:
        """Return the page, knowing which `earlier` ones with its code have its very ink.

        A new scan of a photocopy goes to the student who was said to have filled it in.
        """
        strokes, same = self._strokes(page), dict[str, bool]()
        for other in earlier:
            twin = next((k for k, is_same in other.same_hand.items() if is_same and k in same), "")
            verdict = same[twin] if twin else _are_same(strokes, self._strokes(other))
            if verdict is not None:
                same[other.id] = verdict
        if given := next((p for p in earlier if p.printed_for and same.get(p.id)), None):
            page = replace(page, code=given.code, printed_for=given.printed_for)
        return replace(page, same_hand=same)

    def _strokes(self, page: Page) -> dict[str, Mask]:
        """Return the ink of each written answer; none if the picture is lost."""
        leaves = self._printed.of_copy(page.printed_for or page.code or "")
        leaf = next((x for x in leaves if {b.label for b in x.boxes} == page.readings.keys()), None)
        boxes = tuple(
            box
            for box in (leaf.boxes if leaf else ())
            if box.role != "exponent" and not box.spare and box.cells[0][3] < _TALLEST
            if page.readings[box.label].shows_ink
        )
        if not boxes:
            return {}
        try:
            with Image.open(picture_of(self._folder, page), formats=["JPEG"]) as stored:
                image = stored.convert("L")
        except OSError:
            return {}
        frames = find_frames(image, boxes, np.array(CORNERS))[0]
        # In reverse, so that a number comes after the frame of its unit, and replaces it.
        inks = {f.box.label: _ink(image, f) for f in reversed(frames) if f.found == 1}
        return {label: ink for label, ink in inks.items() if ink.sum() >= _LEAST_INK}


def _ink(page: Image.Image, frame: Frame) -> Mask:
    parts = []
    for outline in frame.box.frames:
        left, top, width, height = around((outline,), -_INSET)
        corners = frame.corners(left, top, left + width, top + height).ravel().tolist()
        size = (round(width * PIXELS_A_MM), round(height * PIXELS_A_MM))
        how = (Image.Transform.QUAD, corners, Image.Resampling.BILINEAR)
        parts.append(np.asarray(page.transform(size, *how, fillcolor=255), np.int16))
    grey = np.hstack(parts)
    # What runs down the whole box is printed: the lines between its cells.
    dark = np.sort(grey, axis=0)[-len(grey) // 8] - grey
    ink = dark > max(30, 0.4 * np.sort(dark, axis=None)[-_LEAST_INK])
    # Specks are no stroke: black and white leaves them of pencil and of printed grey alike.
    nearby = Image.fromarray(ink.astype(np.uint8) * 255).filter(ImageFilter.BoxBlur(3))
    return np.asarray(ink & (np.asarray(nearby) > 0.27 * 255))


def _are_same(one: dict[str, Mask], other: dict[str, Mask]) -> bool | None:
    """Tell whether most answers have the same strokes; None if no answer shows on both."""
    pairs = [(one[k], other[k]) for k in one if k in other and one[k].shape == other[k].shape]
    # A poor scan keeps only part of the ink, so either may cover the other.
    covers = [max(_cover(a, b), _cover(b, a)) for a, b in pairs]
    return float(np.median(covers)) >= _LEAST_COVER if covers else None


def _cover(ink: Mask, under: Mask) -> float:
    """Return the largest share of `ink` that a slight shift lays on `under`, within a pixel."""
    padded = np.pad(under, _SLACK + 1)
    padded = padded[:-2] | padded[1:-1] | padded[2:]
    padded = padded[:, :-2] | padded[:, 1:-1] | padded[:, 2:]
    around_ink = sliding_window_view(padded, (2 * _SLACK + 1,) * 2)[ink]
    return float(around_ink.mean(0).max())
