"""Finds a page's corner codes: they say which page it is, and how it lies in the image."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import zxingcpp
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from pignon.answer_sheets.corner_codes import CORNERS, SIDE, PageName, parse
from pignon.scanning.lighting import evenly_lit

Points = NDArray[np.float64]

_QR = zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.QRCode)
_SQUARE = np.array([(0, 0), (SIDE, 0), (SIDE, SIDE), (0, SIDE)])


class Sighting(NamedTuple):
    """Matching points: on the paper in mm, and in the image in pixels."""

    name: PageName
    on_paper: Points
    in_image: Points

    @property
    def corners(self) -> int:
        return len(self.on_paper) // 4


def find_page(image: Image.Image) -> Sighting | None:
    """The page with the most codes in view: a photo may show a corner of another."""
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
    """The image, then versions of it in which a speckled, shaded or soft code may show better."""
    yield image
    lit = evenly_lit(image)
    yield lit.filter(ImageFilter.BoxBlur(1))
    larger = (round(image.width * 1.4), round(image.height * 1.4))
    yield lit.filter(ImageFilter.UnsharpMask(2, 120)).resize(larger, Image.Resampling.BILINEAR)
