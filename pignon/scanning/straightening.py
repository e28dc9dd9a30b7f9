"""Turns the image of a page into the page as it was printed: upright, to scale and evenly lit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image

from pignon.answer_sheets.layout import PAPER, PIXELS_A_MM, Leaf, around
from pignon.scanning.finding import Points, Sighting
from pignon.scanning.frames import Frame, find_frames
from pignon.scanning.lighting import evenly_lit
from pignon.scanning.perspective import applied, fitted

_SIZE = (round(PAPER[0] * PIXELS_A_MM), round(PAPER[1] * PIXELS_A_MM))


class Straight(NamedTuple):
    page: Image.Image
    frames: list[Frame]
    is_trusted: bool  # Otherwise its boxes may be out of place, even by a whole row.

    @property
    def found(self) -> float:
        return sum(frame.found for frame in self.frames)


def straighten(image: Image.Image, leaf: Leaf, sighting: Sighting | None) -> Straight:
    """By its corner codes where it has some, and otherwise by its printed lines alone."""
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
    """Straightens once roughly, then again by the frames that this shows."""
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
    """For each quarter turn, likeliest first, the map that lays the printed lines on the ink."""
    ink = np.argwhere(np.asarray(evenly_lit(image)) < 150)[:, ::-1].astype(float)
    ink = ink[:: len(ink) // 60_000 + 1] if len(ink) else np.zeros((1, 2))
    pixel = max(image.size) / PAPER[1]  # A mm, if the page fills the image.

    def profile(angle: float) -> tuple[Points, float]:
        """How much ink lies at each half mm in this direction, less its surroundings; its start."""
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
    """How well lines at these places best fit a profile, and with what zoom and shift."""
    fits = []
    counts = np.convolve(counts, (0.5, 1, 0.5), "same")
    for zoom in np.arange(0.65, 1.12, 0.002):
        comb = np.bincount((lines * zoom * 2).astype(int), lengths)
        scores = np.correlate(counts, comb, "full")
        fits.append((scores.max(), zoom, (scores.argmax() - len(comb) + 1) / 2))
    fit, zoom, shift = max(fits)
    return float(fit), float(zoom), float(shift)
