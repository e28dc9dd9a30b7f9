"""Finds the answer sheets that an image shows, by their corner codes; or why it shows none."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import zxingcpp
from PIL import Image, ImageFilter

from pignon.answer_sheets.layout import PAPER
from pignon.answer_sheets.printed import CORNERS, SIDE, PageName, parse
from pignon.scanning.straightening import Points, Sighting, applied, evenly_lit, fitted

_QR = zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.QRCode)
_SQUARE = np.array([(0, 0), (SIDE, 0), (SIDE, SIDE), (0, SIDE)])
_MIDDLE = np.array(PAPER) / 2
_LEAST_LENGTH = 1000  # Pixels along a sheet: under two for each module of a code.
_LEAST_SHARPNESS = 0.4  # The share of a stroke's darkness that is gained within one pixel.


@dataclass(eq=False)
class _Sheet:
    name: PageName
    codes: dict[int, Points]  # By corner.

    @property
    def sighting(self) -> Sighting:
        on_paper = np.vstack([_SQUARE + CORNERS[corner] for corner in self.codes])
        return Sighting(self.name, on_paper, np.vstack(list(self.codes.values())))

    def in_image(self, points: Points) -> Points:
        return applied(fitted(self.sighting.on_paper, self.sighting.in_image), points)

    def on_paper(self, points: Points) -> Points:
        matrix = fitted(self.sighting.on_paper, self.sighting.in_image)
        return applied(np.linalg.inv(matrix).astype(float), points)

    def distance_to(self, other: "_Sheet") -> float:
        """Return how far apart their middles are, in mm."""
        return float(np.linalg.norm(self.on_paper(other.in_image(_MIDDLE)) - _MIDDLE))

    def bears(self, other: "_Sheet") -> bool:
        """Tell whether a code of the other lies on this sheet, and so hides a part of it."""
        places = self.on_paper(np.array([code.mean(0) for code in other.codes.values()]))
        return other is not self and bool((abs(places - _MIDDLE) < _MIDDLE - 3).all(1).any())

    def is_within(self, size: tuple[int, int]) -> bool:
        """Tell whether the image holds this sheet, but for its margins."""
        corners = self.in_image(_MIDDLE + 0.8 * _MIDDLE * [(-1, -1), (1, -1), (1, 1), (-1, 1)])
        return len(self.codes) > 2 or bool(((corners > 0) & (corners < size)).all())


def find_sheets(image: Image.Image) -> list[Sighting]:
    """Return the sheets to read on a grey image, the best seen first.

    Others may only show an edge, as on a photo of the pile, or share one place in a double feed.
    """
    seen = _seen(image)
    if len(seen) < 2:
        return [sheet.sighting for sheet in seen]
    over = {sheet: [other for other in seen if sheet.bears(other)] for sheet in seen}
    seen.sort(key=lambda sheet: (-len(sheet.codes), len(over[sheet]), min(sheet.codes)))
    read = seen[:1]
    for sheet in seen[1:]:
        if sheet.is_within(image.size) and all(sheet.distance_to(each) > 150 for each in read):
            read.append(sheet)
    edges = tuple(sheet.name.code for sheet in seen if sheet not in read)
    return [
        sheet.sighting._replace(
            over=tuple(other.name.code for other in over[sheet]),
            beside=edges if sheet is read[0] else (),
        )
        for sheet in read
    ]


def pixels_a_mm(sighting: Sighting) -> float:
    return float(np.sqrt(sighting.in_image.var(0).sum() / sighting.on_paper.var(0).sum()))


def _seen(image: Image.Image) -> list[_Sheet]:
    codes: list[tuple[PageName, int, Points]] = []
    sheets: list[_Sheet] = []
    for version in _versions(image):
        for code in zxingcpp.read_barcodes(version, _QR, try_invert=False):
            at = code.position
            ends = (at.top_left, at.top_right, at.bottom_right, at.bottom_left)
            points = np.array([(end.x, end.y) for end in ends]) * image.width / version.width
            width = np.ptp(points, axis=0).max()
            is_new = all(abs(points - each).max() > width / 2 for _, _, each in codes)
            if is_new and (parsed := parse(code.text)) and not _shows_through(image, points):
                codes.append((*parsed, points))
        sheets = _gathered(codes)
        # Half an image with no sheet in it has room for one whose codes are harder to read.
        covered = sum(pixels_a_mm(each.sighting) ** 2 for each in sheets) * PAPER[0] * PAPER[1]
        if covered > 0.55 * image.width * image.height and all(len(s.codes) == 4 for s in sheets):
            break
    return sheets


def _shows_through(image: Image.Image, corners: Points) -> bool:
    """Tell whether a code is so pale that it is on the other side: it is legible in a mirror."""
    (left, top), (right, bottom) = corners.min(0).tolist(), corners.max(0).tolist()
    dark, light = np.percentile(np.asarray(image.crop((left, top, right, bottom))), (15, 85))
    return bool(dark > 0.8 * light)


def _gathered(codes: list[tuple[PageName, int, Points]]) -> list[_Sheet]:
    """Return the sheets that these codes make. A sheet and its photocopy bear the same ones."""
    sheets: list[_Sheet] = []
    corners = [(name, corner) for name, corner, _ in codes]
    twins = {name for name, corner in corners if corners.count((name, corner)) > 1}
    for name, corner, points in codes:
        alone = _Sheet(name, {corner: points})
        fitting = [each for each in sheets if each.name == name and corner not in each.codes]
        if name in twins:
            fitting = [each for each in fitting if each.distance_to(alone) < PAPER[0] / 2]
        if fitting:
            fitting[0].codes[corner] = points
        else:
            sheets.append(alone)
    return sheets


def _versions(image: Image.Image) -> Iterator[Image.Image]:
    """Yield the image, then versions in which a speckled, shaded or soft code may show better."""
    yield image
    lit = evenly_lit(image)
    yield lit.filter(ImageFilter.BoxBlur(1))
    larger = (round(image.width * 1.4), round(image.height * 1.4))
    yield lit.filter(ImageFilter.UnsharpMask(2, 120)).resize(larger, Image.Resampling.BILINEAR)


def is_blank(lit: Image.Image) -> bool:
    """Tell whether a page is blank, but for dust, show-through and holes in its margins."""
    small = np.asarray(lit.reduce(max(max(lit.size) // 300, 1)))  # About a pixel a mm.
    down, across = (round(0.08 * length) for length in small.shape)
    inner = small[down : len(small) - down, across : small.shape[1] - across]
    paper = np.median(inner)
    # Of a very blurred sheet, only the four codes are left.
    flipped = (small[::y, ::x] for y in (1, -1) for x in (1, -1))
    corners = [each[down // 2 : down, across // 2 : across] for each in flipped]
    if sum(np.count_nonzero(each < 0.75 * paper) > each.size / 4 for each in corners) > 2:
        return False
    # A pencil's line is too thin to darken a whole mm.
    fine = np.asarray(lit.reduce(max(max(lit.size) // 750, 1)))
    down, across = (round(0.08 * length) for length in fine.shape)
    strokes = np.count_nonzero(fine[down : -down or None, across : -across or None] < 0.87 * paper)
    return bool(np.count_nonzero(inner < 0.85 * paper) < 12 and strokes < 40)


def why_unread(image: Image.Image, lit: Image.Image) -> str:
    """Return what keeps any code from being read: `small`, `blurred`, or else nothing."""
    grey = np.asarray(image)[::4, ::4]
    paper = 16 * np.count_nonzero(grey > 0.6 * np.percentile(grey, 99))
    if paper < _LEAST_LENGTH**2 * PAPER[0] / PAPER[1]:
        return "small"
    dark = 255 - np.asarray(lit.reduce(max(max(lit.size) // 1100, 1)), np.float32)
    # A shaken photo is sharp along the shake.
    steepest = min(np.percentile(abs(np.diff(dark, axis=axis)), 99.8) for axis in (0, 1))
    return "blurred" if steepest < _LEAST_SHARPNESS * np.percentile(dark, 99.8) else ""
