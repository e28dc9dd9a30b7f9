"""Cuts what a student wrote out of their stored page."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from pignon.answer_sheets.layout import PIXELS_A_MM
from pignon_grader.scans.store import Page, Reading, image_path, load_scans

if TYPE_CHECKING:
    from PIL.Image import Image

__all__ = ["PIXELS_A_MM", "Crops"]


class Crops:
    """JPEG pictures, by the code of the copy and the label of the question."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._pages: dict[str, list[Page]] = {}
        for page in load_scans(folder).placed():
            self._pages.setdefault(page.code or "", []).append(page)

    def labels(self) -> set[tuple[str, str]]:
        return {
            (code, label)
            for code, pages in self._pages.items()
            for page in pages
            for label in page.readings
        }

    def page_of(self, code: str, label: str) -> Page | None:
        return next((page for page in self._pages.get(code, []) if label in page.readings), None)

    def one(self, code: str, label: str) -> bytes | None:
        page = self.page_of(code, label)
        image = self._image(page) if page else None
        return _cut(image, page.readings[label]) if page and image else None

    def of_copy(self, code: str) -> dict[str, bytes]:
        return {
            label: _cut(image, reading)
            for page in self._pages.get(code, [])
            if (image := self._image(page))
            for label, reading in page.readings.items()
        }

    def _image(self, page: Page) -> "Image | None":
        """None if the picture was deleted: the readings still stand."""
        from PIL import Image

        try:
            with Image.open(image_path(self._folder, page), formats=["JPEG"]) as image:
                return image.convert("L")
        except OSError:
            return None


def _cut(page: "Image", reading: Reading) -> bytes:
    """The answer, and under it its spare if that was used."""
    from PIL import Image

    scale = PIXELS_A_MM
    parts = [
        page.crop((x * scale, y * scale, (x + width) * scale, (y + height) * scale))
        for x, y, width, height in reading.regions
    ]
    size = (max(part.width for part in parts), sum(part.height for part in parts))
    picture, top = Image.new("L", size, 255), 0
    for part in parts:
        picture.paste(part, (0, top))
        top += part.height
    picture.save(stream := io.BytesIO(), "JPEG", quality=80)
    return stream.getvalue()
