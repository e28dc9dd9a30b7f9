"""Figures and images, sized for the page."""

import hashlib
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from pignon.presentation import FigureView

if TYPE_CHECKING:
    from pignon.figures import Figure


class Image(NamedTuple):
    file: str  # beside the document
    width: float  # mm
    height: float


class Picture(NamedTuple):
    """A drawing, an image, or an image under the drawing of its labels."""

    width: float  # mm
    height: float
    drawing: "Figure | None" = None
    image: Image | None = None


class Pictures:
    """Prepares each picture once, and keeps the files that the documents name."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.has_unreadable = False
        self.of = lru_cache(maxsize=256)(self._picture)

    def _picture(self, figure: FigureView) -> Picture | None:
        if not figure.image:
            drawing = figure.draw()
            return Picture(drawing.width, drawing.height, drawing)
        from pignon.figures.images import in_plain_form, label_layer

        bitmap = in_plain_form(figure.image)
        if bitmap is None:
            self.has_unreadable = True
            return None
        name = f"image-{hashlib.sha256(figure.image).hexdigest()[:12]}.{bitmap.extension}"
        self.files[name] = bitmap.data
        image = Image(name, *bitmap.size(figure.width))
        if not figure.labels:
            return Picture(image.width, image.height, image=image)
        layer = label_layer((image.width, image.height), figure.labels, figure.lang)
        return Picture(layer.width, layer.height, layer, image)
