"""Reads an author's image. An SVG or a PDF is drawn to a PNG, so nothing in it ever runs."""

import io
import math
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from pignon.figures.images import (
    JPEG_SIGNATURE,
    MAX_IMAGE_PIXELS,
    PNG_SIGNATURE,
    PRINTED_PIXELS,
    ROOM,
    Bitmap,
    encoded,
    in_plain_form,
    is_bitmap,
    pixel_count,
    without_annotations,
)
from pignon.figures.model import MM_PER_POINT
from pignon.pdfium import opened
from pignon_grader.storage.files import MEGABYTE, read_bytes
from pignon_grader.wording.messages import InputError, Message, Topic

MAX_IMAGE_BYTES = 5 * MEGABYTE
MAX_DROPPED_BYTES = 50 * MEGABYTE  # of a file that is made lighter before it is kept
IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg", ".pdf", ".webp", ".gif", ".bmp", ".tif", ".tiff")
_CORNERS = ((0.0, 0.0), (1.0, 1.0))  # as spots, they keep a page's margins
_SURVEY_PIXELS = 600  # of the first look at a page, which finds its white margins
_SMALLEST_TRUE_SIZE = 20.0  # mm; a smaller drawing was not meant for paper

say = Topic("errors/statements")
Spot = tuple[float, float]  # shares of the width from the left, and of the height from the top


class ImageFile(NamedTuple):
    data: bytes  # PNG or JPEG
    spots: tuple[Spot, ...]  # those that were given, once the margins are cut
    width: float = 0.0  # in mm, where the file states its size and that fits
    warnings: tuple[Message, ...] = ()  # of what will not be printed as a browser shows it


def read_image(folder: Path, name: str, page: int | None, spots: tuple[Spot, ...]) -> ImageFile:
    return _read(_contents(folder, name), name, page, spots)


def _read(data: bytes, name: str, page: int | None, spots: tuple[Spot, ...]) -> ImageFile:
    if not data.strip():
        raise say.error("image_empty", name=name)
    is_pdf = not is_bitmap(data) and b"%PDF-" in data[:1024]
    if page and not is_pdf:
        raise say.error("page_of_image", name=name)
    if is_pdf:
        return _drawn(data, name, page or 1, spots)
    if not is_bitmap(data):
        from pignon.figures.svg_files import printed

        pdf, warnings = printed(data, name)
        return _drawn(pdf, name, 1, spots)._replace(warnings=warnings)
    if (count := pixel_count(data)) > MAX_IMAGE_PIXELS:
        size, most = math.ceil(count / 1e6), MAX_IMAGE_PIXELS // 10**6
        raise say.error("image_too_large", name=name, size=size, most=most)
    if data.startswith((PNG_SIGNATURE, JPEG_SIGNATURE)):
        return ImageFile(without_annotations(data), spots)
    return ImageFile(bare_picture(data, name).data, spots)


def bare_picture(bitmap: bytes, name: str) -> Bitmap:
    """Return it as it is printed, with no metadata, and light enough for an exercise to name."""
    from PIL import Image

    if (plain := in_plain_form(bitmap)) is None:
        raise say.error("image_damaged", name=name)
    if len(plain.data) > MAX_IMAGE_BYTES:  # a photograph, saved as a PNG
        return encoded(Image.open(io.BytesIO(plain.data)), "jpg")
    return plain


def kept_form(path: Path) -> tuple[bytes, str]:
    """Return what to store of a dropped file, and its suffix. A drawing is kept as it is."""
    data = read_bytes(path, MAX_DROPPED_BYTES)
    image = _read(data, path.name, None, ())
    if is_bitmap(data):
        picture = bare_picture(image.data, path.name)
        return picture.data, f".{picture.extension}"
    if len(data) > MAX_IMAGE_BYTES:
        picture = bare_picture(_read(data, path.name, None, _CORNERS).data, path.name)
        return picture.data, f".{picture.extension}"
    return data, ".pdf" if b"%PDF-" in data[:1024] else ".svg"


def whole_picture(folder: Path, name: str, page: int | None = None) -> Bitmap:
    """Return the picture in which labels are placed: upright, and with a drawing's margins."""
    return bare_picture(read_image(folder, name, page, _CORNERS).data, name)


def _contents(folder: Path, name: str) -> bytes:
    # Checked as text first: on Windows, resolving a network path would already contact its host.
    written = Path(name.replace("\\", "/"))
    is_inside = not written.anchor and "\0" not in name
    if not is_inside or not (folder / written).resolve().is_relative_to(folder.resolve()):
        raise say.error("image_outside", name=name)
    try:
        return read_bytes(folder / written, MAX_IMAGE_BYTES)
    except InputError as error:
        raise say.error("image_unread", name=name, cause=error.cause, mend=error.mend) from error


@lru_cache(maxsize=16)
def _drawn(pdf: bytes, name: str, number: int, spots: tuple[Spot, ...]) -> ImageFile:
    """Return one page without its white margins: a drawing is often saved on a whole sheet."""
    from pypdfium2 import PdfiumError

    try:
        with opened(pdf) as document:
            if number > len(document):
                raise say.error("no_such_page", name=name, page=number, count=len(document))
            with closing(document[number - 1]) as page:
                width, height = page.get_size()
                left, top, right, bottom = _inked(page, name, spots)
                across, down = (right - left) * width, (bottom - top) * height
                crop = (left * width, (1 - bottom) * height, (1 - right) * width, top * height)
                picture = _rendered(page, (PRINTED_PIXELS - 1) / max(across, down), crop)
    except (PdfiumError, ValueError) as error:
        raise say.error("image_damaged", name=name) from error
    stream = io.BytesIO()
    picture.save(stream, "PNG")
    moved = tuple(((x - left) / (right - left), (y - top) / (bottom - top)) for x, y in spots)
    across, down = across * MM_PER_POINT, down * MM_PER_POINT
    fits = across <= ROOM[0] and down <= ROOM[1] and max(across, down) >= _SMALLEST_TRUE_SIZE
    return ImageFile(stream.getvalue(), moved, across if fits else 0.0)


def _inked(page: Any, name: str, spots: tuple[Spot, ...]) -> tuple[float, float, float, float]:
    """Return the left, top, right and bottom of the ink and the spots, as shares of the page."""
    from PIL import ImageOps

    survey = _rendered(page, _SURVEY_PIXELS / max(page.get_size()), (0, 0, 0, 0))
    box = ImageOps.invert(survey.convert("L")).getbbox()
    if box is None:
        raise say.error("image_blank", name=name)
    xs = [(box[0] - 1) / survey.width, (box[2] + 1) / survey.width, *(x for x, _ in spots)]
    ys = [(box[1] - 1) / survey.height, (box[3] + 1) / survey.height, *(y for _, y in spots)]
    return max(min(xs), 0), max(min(ys), 0), min(max(xs), 1), min(max(ys), 1)


def _rendered(page: Any, scale: float, crop: tuple[float, ...]) -> Any:
    with closing(page.render(scale=scale, crop=crop, rev_byteorder=True)) as bitmap:
        return bitmap.to_pil().convert("RGB").copy()
