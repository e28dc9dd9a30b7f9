"""An author's bitmap: its size on paper, its plain form, and the labels over it."""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterable
from functools import lru_cache
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.model import Figure
from pignon_grader.resources import Lang

if TYPE_CHECKING:
    from PIL.Image import Image

PNG_SIGNATURE, JPEG_SIGNATURE = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"
MAX_IMAGE_PIXELS = 80_000_000
PRINTED_PIXELS = 2000  # along the longer side
ROOM = (130.0, 70.0)  # mm, for an image that is given no width
MAX_HEIGHT = 200.0
_LEAST_PIXELS_PER_MM = 4.0  # a small image is not blown up past about 100 dpi
_PIXELS_AT_ONCE = 4 * PRINTED_PIXELS**2
_ORIENTATION = 0x0112  # in EXIF
_BAND = 64  # rows of the reduced image
_STARTS = {  # by the name of Pillow's reader
    "Png": PNG_SIGNATURE,
    "Jpeg": JPEG_SIGNATURE,
    "Gif": b"GIF8",
    "Bmp": b"BM",
    "WebP": b"RIFF....WEBP",
    "Tiff": rb"II\*\x00|MM\x00\*",
}
# Transparency, and the places where an orientation may stand.
_SHOWING_CHUNKS = (b"tRNS", b"eXIf", b"iTXtXML:com.adobe.xmp", b"zTXtRaw profile type exif")
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, struct.error)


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


def without_annotations(original: bytes) -> bytes:
    """Return a PNG without the chunks that draw nothing, and any other image as it is.

    A browser skips such a chunk when it is faulty or huge, where Pillow refuses the whole image.
    """
    if not original.startswith(PNG_SIGNATURE):
        return original
    kept, start = [PNG_SIGNATURE], len(PNG_SIGNATURE)
    while (end := start + 12 + int.from_bytes(original[start : start + 4])) <= len(original):
        chunk, start = original[start:end], end
        is_sound = zlib.crc32(chunk[4:-4]) == int.from_bytes(chunk[-4:])
        if chunk[4:5].isupper() or (is_sound and chunk[4:].startswith(_SHOWING_CHUNKS)):
            kept.append(chunk)
    return b"".join([*kept, original[start:]])


def _opened(original: bytes) -> "Image":
    """Read the header alone, without the warning that Pillow's `open` gives of a large image."""
    from PIL import Image

    for name, start in _STARTS.items():
        if re.match(start, original, re.DOTALL):
            import_module(f"PIL.{name}ImagePlugin")
            return Image.OPEN[name.upper()][0](io.BytesIO(without_annotations(original)), "")
    raise ValueError("not a bitmap")


def is_bitmap(data: bytes) -> bool:
    return any(re.match(start, data, re.DOTALL) for start in _STARTS.values())


def pixel_count(original: bytes) -> int:
    """Return the number of pixels, from the header alone; 0 if it is damaged."""
    try:
        with _opened(original) as image:
            return image.width * image.height
    except _DAMAGE:
        return 0


def upright(original: bytes) -> "Image | None":
    """Return it in RGBA, of bounded size and with no metadata; None if damaged or too large."""
    from PIL import ImageOps

    if not 0 < pixel_count(original) <= MAX_IMAGE_PIXELS:
        return None
    try:
        with _opened(original) as opened:
            opened.draft(None, (PRINTED_PIXELS, PRINTED_PIXELS))
            opened.load()
            is_large = opened.width * opened.height > _PIXELS_AT_ONCE
            image = _reduced(opened) if is_large else _smooth(opened)
            image.thumbnail((PRINTED_PIXELS, PRINTED_PIXELS))
            image = ImageOps.exif_transpose(image).convert("RGBA")
    except _DAMAGE:
        return None
    image.info.clear()
    return image


def _smooth(image: "Image") -> "Image":
    """Return it in a mode that can be shrunk with smoothing."""
    if image.mode.startswith("I"):  # 16-bit grey, which a conversion would clip
        return image.convert("I").point(lambda level: level * (1 / 256)).convert("L")
    if image.mode == "P" or "transparency" in image.info:
        return image.convert("RGBA")
    return image.convert("L") if image.mode == "1" else image


def _reduced(image: "Image") -> "Image":
    """Shrink a large image band by band: Pillow would first make a second copy of the whole."""
    from PIL import Image

    factor = max(image.size) // PRINTED_PIXELS
    small = Image.new("RGBA", [math.ceil(side / factor) for side in image.size])
    for top in range(0, image.height, factor * _BAND):
        band = image.crop((0, top, image.width, min(top + factor * _BAND, image.height)))
        small.paste(_smooth(band).reduce(factor), (0, top // factor))
    small.getexif()[_ORIENTATION] = image.getexif().get(_ORIENTATION, 1)
    image.close()
    return small


@lru_cache(maxsize=32)
def in_plain_form(original: bytes) -> Bitmap | None:
    """Return it upright, in RGB on white and of bounded size, as all engines and browsers show it.

    None if it is damaged or past the limit.
    """
    from PIL import Image

    if (image := upright(original)) is None:
        return None
    page = Image.new("RGB", image.size, "white")
    page.paste(image, mask=image)
    return encoded(page, "jpg" if original.startswith(JPEG_SIGNATURE) else "png")


def encoded(image: "Image", extension: str) -> Bitmap:
    stream = io.BytesIO()
    image.save(stream, "PNG" if extension == "png" else "JPEG", quality=92)
    return Bitmap(stream.getvalue(), extension, *image.size)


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
