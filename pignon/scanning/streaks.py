"""Finds the straight lines that a feeder or a fold leaves across a page, and takes them off.

Nobody rules a long line into the paper's margin: that is how one is known.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pignon.answer_sheets.layout import PAPER, PIXELS_A_MM
from pignon.scanning.masks import Mask, grown
from pignon.scanning.originals import Levels
from pignon_grader.journal.facts import Rectangle

_MOST_SLOPE = 0.07  # 4°
_LEAST_COVER = 0.6  # Of its length, where nothing is printed.
_LEAST_LENGTH, _STRICTER = 70.0, 0.3  # mm from the margin, for one that has more ink there.
_MARGINS = (4.0, -8.0, -19.0)  # mm from an edge: bands of 4 mm, in one of which it must show.
_MOST_TRIED = 40
_REACH = 24  # Pixels on each side: a fold's shadow may be that wide.
_THIN = 16  # Pixels.
_STRETCHES = 6  # Its darkness is measured in each.
_SHOWS = 6  # Levels of darkness.


class Streak(NamedTuple):
    """A line down the page, or else across it. `middle` is where it is halfway, in mm."""

    is_down: bool
    middle: float
    slope: float

    def crosses(self, area: Rectangle) -> bool:
        left, top, width, height = area
        if not self.is_down:
            left, top, width, height = top, left, height, width
        half = PAPER[1 if self.is_down else 0] / 2
        ends = [self.middle + self.slope * (each - half) for each in (top, top + height)]
        return min(ends) < left + width and max(ends) > left


def find_streaks(ink: Mask, printed: Mask, scale: float) -> Iterator[Streak]:
    """Yield the streaks in the faintest ink of a page, which has `scale` pixels a mm."""
    ink = grown(ink, 1)
    for is_down, inked, hidden in ((True, ink, printed), (False, ink.T, printed.T)):
        length, width = inked.shape
        rows = np.arange(round(4 * scale), length - round(4 * scale), 5)
        slopes = np.arange(-_MOST_SLOPE, _MOST_SLOPE, 1.5 / length)
        found: list[Streak] = []
        for row, column in list(_starts(inked, scale))[:_MOST_TRIED]:
            if any(each.crosses(_spot(is_down, row / scale, column / scale)) for each in found):
                continue
            columns = (column + slopes[:, None] * (rows - row)).round().astype(int)
            at = (rows, columns.clip(0, width - 1))
            hits, seen = inked[at], inked[at] | ~hidden[at]
            cover = _cover(hits, seen)
            if cover.max() < _LEAST_COVER:  # Dust may reach the glass, or leave it, halfway.
                near = abs(rows - row) < _LEAST_LENGTH * scale
                cover = _cover(hits[:, near], seen[:, near]) - _STRICTER
            if cover.max() >= _LEAST_COVER:
                slope = float(np.median(slopes[cover >= 0.97 * cover.max()]))
                middle = (column + 0.5 + slope * (length / 2 - row)) / scale
                found.append(Streak(is_down, middle, slope))
        yield from found


def _cover(hits: Mask, seen: Mask) -> NDArray[np.float64]:
    """Return the share of each line that has ink, where no print hides it."""
    return np.asarray(hits.sum(1) / np.maximum(seen.sum(1), 0.3 * hits.shape[1]))


def _spot(is_down: bool, along: float, across: float) -> Rectangle:
    x, y = (across, along) if is_down else (along, across)
    return x - 0.8, y - 0.8, 1.6, 1.6


def _starts(ink: Mask, scale: float) -> Iterator[tuple[int, float]]:
    """Yield the row and the column of each stroke that runs through a margin's band."""
    for margin in _MARGINS:
        start, rows = round(margin * scale) % len(ink), round(4 * scale)
        is_inked = ink[start : start + rows].mean(0) > 0.7
        is_inked[: rows // 2] = is_inked[-rows // 2 :] = False  # The paper's own edges.
        edges = np.flatnonzero(np.diff(is_inked, prepend=False, append=False)).reshape(-1, 2)
        for first, end in edges.tolist():
            yield start + rows // 2, (first + end - 1) / 2


def take_off(streak: Streak, dark: Levels, printed: Mask) -> None:
    """Rub it out of a straightened page. What is darker stays, and so do strokes that cross it."""
    page, printed = (dark, printed) if streak.is_down else (dark.T, printed.T)
    rows = np.arange(len(page))
    middles = streak.middle * PIXELS_A_MM + streak.slope * (rows - len(page) / 2)
    columns = middles.astype(int)[:, None] + np.arange(-_REACH, _REACH + 1)
    at = (rows[:, None], columns.clip(0, page.shape[1] - 1))
    whole = page[at]
    bands = np.array_split(whole, _STRETCHES)
    profiles = list(map(_profile, bands, np.array_split(printed[at], _STRETCHES)))
    for index, band in enumerate(bands):
        profile = np.max(profiles[max(index - 1, 0) : index + 2], axis=0)  # It may end in this one.
        paper = np.percentile(profile, 20)
        peak = _REACH - 4 + int(profile[_REACH - 4 : _REACH + 5].argmax())
        clear = np.flatnonzero(profile < paper + _SHOWS)
        first = max(clear[clear < peak].max(initial=0) - 2, 0)
        last = min(clear[clear > peak].min(initial=2 * _REACH) + 2, 2 * _REACH)
        # It wanders by a pixel or two, and so does its darkness.
        most = np.max([np.roll(profile, step) for step in range(-2, 3)], axis=0) * 1.3 + 15
        # A stroke on both sides of a thin one goes on under it.
        beside = np.minimum(band[:, first], band[:, last])[:, None] if last - first < _THIN else 0
        across = slice(first, last + 1)
        own, shade = band[:, across], np.minimum(profile[across], 128)
        unshaded = np.maximum((own - shade) * 255 / (255 - shade), 0)
        own[:] = np.maximum(np.where(own > most[across], unshaded, 0), np.minimum(own, beside))
    page[at] = whole


def _profile(band: Levels, printed: Mask) -> NDArray[np.float64]:
    """Return the median darkness of each column, where nothing is printed."""
    ordered = np.sort(np.where(printed, 255, band), axis=0)
    counts = (~printed).sum(0)
    return np.where(counts > 0, ordered[counts // 2, np.arange(band.shape[1])], 0.0)
