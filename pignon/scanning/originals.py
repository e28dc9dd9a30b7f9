"""Draws a page again as it was printed, and lays that on its scan.

The page comes from the record and the stored boxes, so no PDF is needed. Paper stretches and curls,
and the engines set a letter a hair apart, so it is cut into small patches, and each is moved onto
its own print.
"""

from collections.abc import Iterator
from contextlib import closing
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from pignon.answer_sheets import large
from pignon.answer_sheets.layout import FIRST, PAPER, PIXELS_A_MM, UNIT, Leaf, around
from pignon.answer_sheets.printed import CORNERS, SIDE
from pignon.pdfium import opened
from pignon.scanning.masks import Mask, grown, window
from pignon.scanning.straightening import Frame, Points
from pignon.typesetting.leaves import reprint
from pignon.typesetting.previews import Printer
from pignon.typesetting.printing import Characters
from pignon_grader.journal.facts import Rectangle
from pignon_grader.record import Record

Levels = NDArray[np.uint8]  # Darkness, from 0 for paper to 255.
Pixels = NDArray[np.intp]  # Rows of x and y.

_TILE = 64  # Pixels. Over more, a curl would turn a line off its mask.
_SAMPLES = 40  # Of a patch's pixels, to seek it by.
_PRINT, _GREY, _BLACK = 30, 92, 150  # The least darkness of any line, a grey one, a frame.
_NEAR, _FAR = 4, 20  # Pixels from where the frames put a patch.
_MOST_SHIFT = 32  # Pixels that the frames may put a patch from its place.
_BORDER = _MOST_SHIFT + _FAR + 8
_FADED = 0.6  # A line's darkness, beside that of the page's others.
_SYMBOL_END = 16  # Pixels by which a symbol is sought.
_STRIKE = 20  # Pixels: the shortest line that is sought within a text.
_HALO = 2  # Pixels that a good scanner spreads a letter by; and one more for a line.


class Text:
    """A short printed text, such as a unit. A short stroke may hide within its mask."""

    def __init__(self, dark: Levels) -> None:
        self._dark = dark

    def weight(self, seen: Levels, paper: float) -> float:
        """Return the ink on its scan, as a share of what was printed."""
        return float((seen.sum() - paper * seen.size) / self._dark.sum())

    def strike(self, seen: Levels) -> float:
        """Return the darkness of the plainest line across its scan that was not printed."""
        looks, fitting = self._looks
        rest = seen - (looks @ (fitting @ seen.ravel())).reshape(seen.shape)
        length = min(_STRIKE, seen.shape[1])
        return float(sliding_window_view(rest[1:] + rest[:-1], length, 1).mean(2).max()) / 2

    @cached_property
    def _looks(self) -> tuple[Points, Points]:
        """The pictures whose blend is any scan of it, soft or shifted; and their inverse."""
        image = Image.fromarray(self._dark)
        soft = [np.asarray(image.filter(ImageFilter.GaussianBlur(r)), float) for r in (0.5, 1, 2)]
        slopes = [slope for each in soft[:2] for slope in np.gradient(each)]
        looks = np.stack([np.ones(self._dark.shape), *soft, *slopes], -1).reshape(
            self._dark.size, -1
        )
        return looks, np.linalg.pinv(looks)


class Patch(NamedTuple):
    left: int
    top: int
    mask: Mask
    samples: Pixels  # Of its black pixels, on the page. A pale patch has none.
    black: float  # Their mean darkness.
    text: Text | None


class Overlay(NamedTuple):
    """The original, as it lies on a scan."""

    printed: Mask  # Where ink proves nothing.
    texts: list[tuple[tuple[slice, slice], Text]]  # Each with its rows and columns.
    with_figures: set[str]  # The labels of the frames that were not printed empty.
    faded: Points  # In mm: where a black line hardly shows, so that ink might not either.
    unit: tuple[float, float] = UNIT  # The left edge and the width of the column of units.


class Original(NamedTuple):
    patches: list[Patch]
    prose: list[Rectangle]
    with_figures: set[str]
    unit: tuple[float, float] = UNIT

    def laid_on(self, dark: Levels, frames: list[Frame], spread: int) -> Overlay:
        """Return it on a straightened page, whose blur is `spread` pixels more than usual."""
        corners = np.array([(patch.left, patch.top) for patch in self.patches])
        middles = corners + [np.array(patch.mask.shape[::-1]) / 2 for patch in self.patches]
        shifts = _expected_shifts(middles, frames)
        sought = [index for index, patch in enumerate(self.patches) if len(patch.samples)]
        shifts[sought], faded = _found_shifts(
            dark, [self.patches[each] for each in sought], shifts[sought]
        )

        printed, texts = np.pad(np.zeros_like(dark, bool), _BORDER), []
        for patch, (x, y) in zip(self.patches, (corners + shifts).tolist(), strict=True):
            height, width = patch.mask.shape
            printed[y + _BORDER :, x + _BORDER :][:height, :width] |= patch.mask
            if patch.text and min(x, y) >= 0:
                texts.append((np.s_[y : y + height, x : x + width], patch.text))
        printed = printed[_BORDER:-_BORDER, _BORDER:-_BORDER]
        areas = np.array(self.prose)
        along = np.linspace(areas[:, :2], areas[:, :2] + areas[:, 2:], 9) * PIXELS_A_MM
        moves = _expected_shifts(along.reshape(-1, 2), frames).reshape(along.shape) / PIXELS_A_MM
        for left, top, across, down in areas + np.hstack([moves.min(0), np.ptp(moves, axis=0)]):
            printed[window((left, top, across, down), PIXELS_A_MM, 0.5)] = True
        printed = grown(printed, spread)
        return Overlay(printed, texts, self.with_figures, faded / PIXELS_A_MM, self.unit)


class Originals:
    """The pages of an exam's answer sheets, with nothing written on them."""

    def __init__(self, record: Record) -> None:
        self._copies = {copy.code: copy for copy in record.copies}
        self._printer = Printer(record, Characters(record, []))
        self._patches = lru_cache(maxsize=32)(self._drawn)  # Most copies have the same page.

    def of(self, code: str, leaf: Leaf) -> Original:
        page = reprint(self._printer.doc, self._copies[code], leaf)
        patches = self._patches(tuple(page.section), tuple(page.lettering))
        codes = [around(((*corner, SIDE, SIDE),), 1.0) for corner in CORNERS]
        unit = large.UNIT if leaf.is_large else UNIT
        return Original(patches, page.prose + codes, page.with_figures, unit)

    def _drawn(self, section: tuple[str, ...], lettering: tuple[Rectangle, ...]) -> list[Patch]:
        with opened(self._printer.pdf(list(section))) as document, closing(document[0]) as page:
            scale = (PAPER[0] * PIXELS_A_MM - 0.01) / page.get_width()
            with closing(page.render(scale=scale, grayscale=True)) as bitmap:
                dark = 255 - np.asarray(bitmap.to_pil())
        return list(_cut_up(dark, lettering))


def _cut_up(dark: Levels, lettering: tuple[Rectangle, ...]) -> Iterator[Patch]:
    for area in lettering:
        rows, columns = window(area, PIXELS_A_MM)
        if dark[rows, columns].max() > _PRINT:
            yield _patch(dark[rows, columns], columns.start, rows.start, is_text=True)
            dark[rows, columns] = 0
    for top in range(0, dark.shape[0], _TILE):
        for left in range(0, dark.shape[1], _TILE):
            if (tile := dark[top : top + _TILE, left : left + _TILE]).max() > _PRINT:
                yield _patch(tile, left, top, is_text=False)


def _patch(dark: Levels, left: int, top: int, *, is_text: bool) -> Patch:
    rows, columns = (np.flatnonzero((dark > _PRINT).any(axis)) for axis in (1, 0))
    is_symbol = is_text and left < FIRST * PIXELS_A_MM - 10
    halo = _HALO if is_text and not is_symbol else _HALO + 1
    # The engines set a subscript at different widths. Only its right end is in the same place.
    play = 2 + round(0.1 * (columns[-1] - columns[0])) if is_symbol else 0
    dark = dark[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    dark = np.pad(dark, ((halo, halo), (halo + play, halo)))
    left, top = left + int(columns[0]) - halo - play, top + int(rows[0]) - halo
    mask = np.any([np.roll(dark > _PRINT, -step, 1) for step in range(play + 1)], axis=0)
    black = np.argwhere(dark > _GREY)[:, ::-1]
    if is_symbol:
        black = black[black[:, 0] > dark.shape[1] - halo - _SYMBOL_END]
    # Steps of the golden ratio fall in with no row's length.
    picked = (np.arange(_SAMPLES if len(black) else 0) * 0.618034 % 1 * len(black)).astype(int)
    level = float(dark[black[:, 1], black[:, 0]].sum()) / max(len(black), 1)
    text = Text(dark) if is_text else None
    return Patch(left, top, grown(mask, halo), black[picked] + (left, top), level, text)


def _expected_shifts(places: Points, frames: list[Frame]) -> Pixels:
    """Return how far the print at these pixels has moved, to judge by the nearest frames."""
    known: list[tuple[float, float]] = [(x + SIDE / 2, y + SIDE / 2) for x, y in CORNERS]
    for frame in frames:
        left, top, width, _ = around(frame.box.cells)
        known += [(left, top), (left + width, top)]
    shifts = np.vstack([np.zeros((len(CORNERS), 2)), *(frame.shifts for frame in frames)])
    # Paper bends one way at a time, so what is straight above counts more than what is beside.
    apart = (places[:, None] / PIXELS_A_MM - np.array(known)) * (1, 0.5)
    weights = 1 / ((apart**2).sum(2) + 4) ** 2
    expected = weights @ shifts / weights.sum(1, keepdims=True) * PIXELS_A_MM
    return np.asarray(expected.round().clip(-_MOST_SHIFT, _MOST_SHIFT), np.intp)


def _found_shifts(dark: Levels, patches: list[Patch], expected: Pixels) -> tuple[Pixels, Points]:
    """Return each one's shift; and the middles of the lines that are much paler than printed."""
    samples = np.array([patch.samples for patch in patches])
    shifts, scores = _best_shifts(dark, samples, expected, _NEAR, 1)
    # A long frame may sag between its ends. A text is not sought so far: it would take a line.
    is_line = np.array([not patch.text and patch.black > _BLACK for patch in patches])
    lost = np.flatnonzero(is_line & (scores < 0.6 * np.median(scores[is_line])))
    if len(lost):
        roughly, _ = _best_shifts(dark, samples[lost], expected[lost], _FAR, 2)
        farther, better = _best_shifts(dark, samples[lost], roughly, 1, 1)
        is_better = better > 1.4 * scores[lost]
        shifts[lost[is_better]] = farther[is_better]
        scores[lost[is_better]] = better[is_better]
    kept = scores / [patch.black for patch in patches]
    is_faded = is_line & (kept < _FADED * np.median(kept[is_line]))
    return shifts, (samples.mean(1) + shifts)[is_faded]


def _best_shifts(
    dark: Levels, samples: Pixels, start: Pixels, reach: int, step: int
) -> tuple[Pixels, Points]:
    """Return the shift that puts each patch's samples on the most ink, and their mean darkness."""
    steps = np.arange(-reach, reach + 1, step)
    moves = np.stack(np.meshgrid(steps, steps), -1).reshape(-1, 2)
    strides = np.array([1, dark.shape[1]])
    places = ((samples + start[:, None]) @ strides).astype(np.int32)
    tried = (moves @ strides).astype(np.int32)
    scores = dark.take(places[:, :, None] + tried, mode="clip").sum(1, np.uint16) / _SAMPLES
    best = (scores * (1 - 0.1 * np.hypot(*moves.T) / reach)).argmax(1)
    return start + moves[best], scores[np.arange(len(best)), best]
