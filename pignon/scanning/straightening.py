"""Finds which page an image shows, and turns it into that page as it was printed.

The corner codes name the page and say how it lies. The straight page is upright, evenly lit, and
has `PIXELS_A_MM`. A matrix here always maps the paper, in mm, to the image, in pixels.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import zxingcpp
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image, ImageFilter

from pignon.answer_sheets.corner_codes import CORNERS, SIDE, PageName, parse
from pignon.answer_sheets.layout import PAPER, PIXELS_A_MM, Leaf, around
from pignon.scanning.frames import Frame, Points, applied, find_frames, fitted

_QR = zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.QRCode)
_SQUARE = np.array([(0, 0), (SIDE, 0), (SIDE, SIDE), (0, SIDE)])
_SIZE = (round(PAPER[0] * PIXELS_A_MM), round(PAPER[1] * PIXELS_A_MM))
_LIGHT_REACH = 9  # Steps: wider than any box that a student could black out.


class Sighting(NamedTuple):
    """Matching points: on the paper in mm, and in the image in pixels."""

    name: PageName
    on_paper: Points
    in_image: Points

    @property
    def corners(self) -> int:
        return len(self.on_paper) // 4


class Straight(NamedTuple):
    page: Image.Image
    frames: list[Frame]
    is_trusted: bool  # Otherwise its boxes may be out of place, even by a whole row.

    @property
    def found(self) -> float:
        return sum(frame.found for frame in self.frames)


def find_page(image: Image.Image) -> Sighting | None:
    """Return the page with the most codes in view: a photo may show a corner of another."""
    seen: dict[PageName, dict[int, Points]] = defaultdict(dict)
    for version in _versions(image):
        for code in zxingcpp.read_barcodes(version, _QR, try_invert=False):
            if parsed := parse(code.text):
                at = code.position
                ends = (at.top_left, at.top_right, at.bottom_right, at.bottom_left)
                points = np.array([(end.x, end.y) for end in ends]) * image.width / version.width
                seen[parsed[0]].setdefault(parsed[1], points)
        if any(len(corners) == 4 for corners in seen.values()):
            break
    if not seen:
        return None
    name = max(seen, key=lambda each: len(seen[each]))
    on_paper = np.vstack([_SQUARE + CORNERS[corner] for corner in seen[name]])
    return Sighting(name, on_paper, np.vstack(list(seen[name].values())))


def _versions(image: Image.Image) -> Iterator[Image.Image]:
    """Yield the image, then versions in which a speckled, shaded or soft code may show better."""
    yield image
    lit = evenly_lit(image)
    yield lit.filter(ImageFilter.BoxBlur(1))
    larger = (round(image.width * 1.4), round(image.height * 1.4))
    yield lit.filter(ImageFilter.UnsharpMask(2, 120)).resize(larger, Image.Resampling.BILINEAR)


def evenly_lit(page: Image.Image, step: int = 0) -> Image.Image:
    """Divide each pixel by the brightness of the paper around it, so that paper is white."""
    step = step or max(max(page.size) // 400, 1)  # In pixels: about 0.7 mm, on a whole page.
    paper = np.asarray(page.reduce(step))
    # The brightest nearby, then the darkest of those: ink goes, but a shadow keeps its edge.
    # The shadow is grown a little, or its edge would be left as a line.
    for pick, reach in ((np.max, _LIGHT_REACH), (np.min, _LIGHT_REACH + 2)):
        for axis in (0, 1):
            padded = np.pad(
                paper, [(reach, reach) if each == axis else (0, 0) for each in (0, 1)], "edge"
            )
            paper = pick(
                np.moveaxis(sliding_window_view(padded, 2 * reach + 1, axis), -1, 0), axis=0
            )
    whole = (0, 0, page.width / step, page.height / step)
    light = Image.fromarray(np.maximum(paper, 40)).resize(
        page.size, Image.Resampling.BILINEAR, whole
    )
    lit = np.asarray(page, np.uint16) * np.uint16(255) // np.asarray(light)
    return Image.fromarray(np.minimum(lit, 255).astype(np.uint8))


def is_blank(lit: Image.Image) -> bool:
    """Tell whether a page is blank, but for dust, show-through and holes in its margins."""
    small = np.asarray(lit.reduce(max(max(lit.size) // 300, 1)))  # About a pixel a mm.
    down, across = (round(0.08 * length) for length in small.shape)
    inner = small[down : len(small) - down, across : small.shape[1] - across]
    return int(np.count_nonzero(inner < 0.85 * np.median(inner))) < 12


def straighten(image: Image.Image, leaf: Leaf, sighting: Sighting | None) -> Straight:
    """Straighten a page by its corner codes, or failing those by its printed lines alone."""
    tries = []
    if sighting:
        matrix = fitted(sighting.on_paper, sighting.in_image)
        if sighting.corners == 4:
            page = _warped(image, matrix)
            return Straight(page, find_frames(page, leaf.boxes, sighting.on_paper)[0], True)
        tries.append(_refined(image, leaf, matrix, sighting.on_paper))
        if tries[0].is_trusted or sighting.corners == 3:
            return tries[0]._replace(is_trusted=True)
    cells = around(tuple(cell for box in leaf.boxes for cell in box.cells))
    middle = np.array([(0.3, 0.3), (0.7, 0.3), (0.7, 0.7), (0.3, 0.7)]) * cells[2:] + cells[:2]
    for matrix in _guesses(image, leaf):
        tries.append(_refined(image, leaf, matrix, middle))
        if tries[-1].is_trusted:
            return tries[-1]
    return max(tries, key=lambda each: each.found)


def _refined(image: Image.Image, leaf: Leaf, matrix: Points, known: Points) -> Straight:
    """Straighten once roughly, then again by the frames that this shows."""
    _, source, target = find_frames(_warped(image, matrix), leaf.boxes, known)
    page = _warped(image, fitted(source, applied(matrix, target)))
    frames = find_frames(page, leaf.boxes, known)[0]
    # A page that is one row out has a first or a last row with no frames.
    is_trusted = all(
        np.mean([frame.found for frame in frames if frame.box.label == label]) > 0.6
        for label in {box.label for box in leaf.boxes}
    )
    return Straight(page, frames, is_trusted)


def _warped(image: Image.Image, matrix: Points) -> Image.Image:
    terms = (matrix / [PIXELS_A_MM, PIXELS_A_MM, 1]).ravel()[:8].tolist()
    how = (Image.Transform.PERSPECTIVE, terms, Image.Resampling.BILINEAR)
    return evenly_lit(image.transform(_SIZE, *how, fillcolor=255))


def _guesses(image: Image.Image, leaf: Leaf) -> Iterator[Points]:
    """Yield, for the two likeliest quarter turns, the map of the printed lines onto the ink."""
    ink = np.argwhere(np.asarray(evenly_lit(image)) < 150)[:, ::-1].astype(float)
    ink = ink[:: len(ink) // 60_000 + 1] if len(ink) else np.zeros((1, 2))
    pixel = max(image.size) / PAPER[1]  # A mm, if the page fills the image.

    def profile(angle: float) -> tuple[Points, float]:
        """Return the ink at each half mm in this direction, less its surroundings; its start."""
        along = ink @ (np.cos(angle), np.sin(angle)) / pixel
        counts = np.bincount(((along - along.min()) * 2).astype(int), minlength=9).astype(float)
        return counts - np.convolve(counts, np.ones(7) / 7, "same"), along.min()

    def sharpness(angle: float) -> float:
        return float(sum((profile(angle + turn)[0] ** 2).sum() for turn in (0, np.pi / 2)))

    skew = max(np.radians(np.arange(-10, 10, 0.15)), key=sharpness)
    frames = np.array(
        [
            frame
            for box in leaf.boxes
            for frame in (box.cells if box.role == "choice" else [around(box.cells)])
        ]
    )
    guesses = []
    for angle in skew + np.arange(4) * np.pi / 2:
        score, rows = 0.0, []
        for axis in (0, 1):
            counts, start = profile(angle + axis * np.pi / 2)
            lines = np.concatenate([frames[:, axis], frames[:, axis] + frames[:, axis + 2]])
            fit, zoom, shift = _matched(counts, lines, np.tile(frames[:, 3 - axis], 2))
            score += np.log(max(fit, 1))
            rows.append(np.insert([0, start + shift], axis, zoom) * pixel)
        turn = [[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]]
        guesses.append((score, turn @ np.vstack([*rows, (0, 0, 1)])))
    for _, matrix in sorted(guesses, key=lambda each: -each[0])[:2]:
        yield matrix


def _matched(counts: Points, lines: Points, lengths: Points) -> tuple[float, float, float]:
    """Return how well lines at these places best fit a profile, and with what zoom and shift."""
    fits = []
    counts = np.convolve(counts, (0.5, 1, 0.5), "same")
    for zoom in np.arange(0.65, 1.12, 0.002):
        comb = np.bincount((lines * zoom * 2).astype(int), lengths)
        scores = np.correlate(counts, comb, "full")
        fits.append((scores.max(), zoom, (scores.argmax() - len(comb) + 1) / 2))
    fit, zoom, shift = max(fits)
    return float(fit), float(zoom), float(shift)
