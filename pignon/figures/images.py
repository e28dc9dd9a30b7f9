"""An author's PNG or JPEG image: its size on paper, its plain form, and the labels over it."""

import io
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.model import Figure
from pignon_grader.resources import Lang

MAX_IMAGE_PIXELS = 80_000_000
PRINTED_PIXELS = 2000  # along the longer side
ROOM = (130.0, 70.0)  # mm, for an image that is given no width
MAX_HEIGHT = 200.0
_LEAST_PIXELS_PER_MM = 4.0  # a small image is not blown up past about 100 dpi


class Bitmap(NamedTuple):
    data: bytes
    extension: str  # "png" or "jpg"
    across: int  # pixels
    down: int

    def size(self, width: float = 0.0) -> tuple[float, float]:
        """On paper, in mm."""
        fitted = min(ROOM[0] / self.across, ROOM[1] / self.down, 1 / _LEAST_PIXELS_PER_MM)
        scale = min(width / self.across or fitted, MAX_HEIGHT / self.down)
        return self.across * scale, self.down * scale


def pixel_count(original: bytes) -> int:
    """From the header alone, where Pillow's `open` would warn of a large one; 0 if damaged."""
    from PIL.JpegImagePlugin import JpegImageFile
    from PIL.PngImagePlugin import PngImageFile

    reader = PngImageFile if original.startswith(b"\x89PNG") else JpegImageFile
    try:
        with reader(io.BytesIO(original)) as image:
            return image.width * image.height
    except (OSError, ValueError, SyntaxError):
        return 0


@lru_cache(maxsize=32)
def in_plain_form(original: bytes) -> Bitmap | None:
    """Upright, in RGB on white and of bounded size, which all engines and browsers show alike.

    None if it is damaged or past the limit.
    """
    from PIL import Image, ImageOps

    if not 0 < pixel_count(original) <= MAX_IMAGE_PIXELS:
        return None
    try:
        with Image.open(io.BytesIO(original), formats=("PNG", "JPEG")) as opened:
            is_png = opened.format == "PNG"
            opened.draft(None, (PRINTED_PIXELS, PRINTED_PIXELS))
            image: Image.Image = opened
            if image.mode.startswith("I"):  # 16-bit grey, which a conversion would clip
                image = image.point(lambda level: level * (1 / 256)).convert("L")
            elif image.mode in ("1", "P"):  # which would be shrunk without smoothing
                image = image.convert("L" if image.mode == "1" else "RGBA")
            image.thumbnail((PRINTED_PIXELS, PRINTED_PIXELS))
            image = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError):
        return None
    page, stream = Image.new("RGB", image.size, "white"), io.BytesIO()
    page.paste(image, mask=image)
    page.save(stream, "PNG" if is_png else "JPEG", quality=92)
    return Bitmap(stream.getvalue(), "png" if is_png else "jpg", *page.size)


def label_layer(
    size: tuple[float, float], labels: Iterable[tuple[str, float, float]], lang: Lang
) -> Figure:
    """The labels alone, each on white. The image's top left corner is the figure's origin."""
    canvas, (width, height) = Canvas(lang), size
    canvas.polygon([0j, complex(width, -height)], None)  # unseen: it holds the image's place
    for markup, x, y in labels:
        canvas.text(markup, complex(x * width, -y * height))
    figure = canvas.finish()
    backed = tuple(label._replace(backed=True) for label in figure.labels)
    return Figure((), backed, figure.box, "")
