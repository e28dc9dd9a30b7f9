"""Cuts what a student wrote out of their stored page."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from pignon.answer_sheets.layout import PIXELS_A_MM, around
from pignon_grader.journal.facts import Page, Rectangle
from pignon_grader.scans import Scans, picture_of

if TYPE_CHECKING:
    from PIL.Image import Image


class Crops:
    """JPEG pictures, by the code of the copy and the label of the question."""

    def __init__(self, folder: Path, scans: Scans) -> None:
        self._folder, self._scans = folder, scans

    def one(self, code: str, label: str, *, with_working: bool = False) -> bytes | None:
        """Return an answer; `with_working`, its whole row if it has a strip, even an empty one."""
        page = self._scans.page_of(code, label)
        image = self._image(page) if page else None
        return _cut(image, _regions(page, label, with_working)) if page and image else None

    def of_copy(self, code: str) -> dict[str, bytes]:
        return self._cut_out(code, lambda page: {k: r.regions for k, r in page.readings.items()})

    def workings(self, code: str) -> dict[str, bytes]:
        """Return the strips that are written in."""
        return self._cut_out(
            code, lambda page: {k: [s.region] for k, s in page.strips.items() if s.is_written}
        )

    def _cut_out(
        self, code: str, regions_of: Callable[[Page], dict[str, list[Rectangle]]]
    ) -> dict[str, bytes]:
        pages = {page.id: page for page in self._scans.in_use.get(code, {}).values()}
        return {
            label: _cut(image, regions)
            for page in pages.values()
            if (wanted := regions_of(page)) and (image := self._image(page))
            for label, regions in wanted.items()
        }

    def _image(self, page: Page) -> "Image | None":
        """Return its picture, or None if that is lost: the readings still stand."""
        from PIL import Image

        try:
            with Image.open(picture_of(self._folder, page), formats=["JPEG"]) as image:
                return image.convert("L" if image.mode == "L" else "RGB")
        except OSError:
            return None


def _regions(page: Page, label: str, with_working: bool) -> list[Rectangle]:
    regions = page.readings[label].regions
    if with_working and (strip := page.strips.get(label)):
        return [around((*regions, strip.region))]
    return regions


def _cut(page: "Image", regions: list[Rectangle]) -> bytes:
    """Return the answer, and under it its spare if that was used."""
    from PIL import Image

    scale = PIXELS_A_MM
    parts = [
        page.crop((x * scale, y * scale, (x + width) * scale, (y + height) * scale))
        for x, y, width, height in regions
    ]
    size = (max(part.width for part in parts), sum(part.height for part in parts))
    picture, top = Image.new(page.mode, size, "white"), 0
    for part in parts:
        picture.paste(part, (0, top))
        top += part.height
    picture.save(stream := io.BytesIO(), "JPEG", quality=80)
    return stream.getvalue()
