"""Reads back what a PDF prints."""

import re
import unicodedata

import pypdfium2

from pignon_grader.resources import data_folder

POINTS_PER_MM = 72 / 25.4
CATALOGUE = sorted(
    path.stem
    for path in data_folder("exercises").glob("*/*.toml")
    if path.parent.name not in ("laws", "tables")
)


def squeezed(text):
    """Without spaces, which the engines and the reader each place in their own way."""
    return re.sub(r"[\s\u200b\x02\ufffe]", "", unicodedata.normalize("NFKC", text))


def pages_of(path):
    with pypdfium2.PdfDocument(path) as document:
        return [squeezed(page.get_textpage().get_text_range()) for page in document]


def pages_that_overflow(path):
    """Those with ink in a margin, or between the text and the footer."""
    overflowing = []
    with pypdfium2.PdfDocument(path) as document:
        for number, page in enumerate(document, 1):
            image = page.render(scale=2 / POINTS_PER_MM, grayscale=True).to_pil()
            margins = [(0, 0, 14, 297), (196, 0, 210, 297), (0, 0, 210, 12), (0, 280, 210, 282)]
            crops = (image.crop([2 * side for side in margin]) for margin in margins)
            if any(crop.getextrema()[0] < 200 for crop in crops):
                overflowing.append(number)
    return overflowing
