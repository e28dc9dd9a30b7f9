"""Opens a copier's or a phone's file, and gives the picture of each of its pages."""

import hashlib
import io
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from PIL import Image, ImageOps, ImageStat
from PIL.JpegImagePlugin import JpegImageFile

from pignon.answer_sheets.layout import PAPER
from pignon.pdfium import opened
from pignon.scanning.sightings import find_sheets, pixels_a_mm
from pignon.scanning.straightening import Sighting
from pignon_grader.storage.files import MEGABYTE
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/scans")

MOST_BYTES = 1000 * MEGABYTE
MOST_PAGES = 2000
MOST_PIXELS = 75_000_000  # A3 at 600 dpi.
MOST_JPEG_PIXELS = 250_000_000  # A JPEG is reduced as it is decoded, and phones take 200 million.
LONG_SIDE = 2300  # Pixels: A4 at about 200 dpi. More helps neither the codes nor the reader.

_OTHER_FORMATS = ("PNG", "TIFF", "BMP", "WEBP")
_LITTER = ("thumbs.db", "desktop.ini", "__macosx")
_ARCHIVES = (b"PK\x03\x04", b"7z\xbc\xaf", b"Rar!", b"\x1f\x8b")
_LEAST_PIXELS_A_MM = 5.8  # 150 dpi.


def files_in(path: Path) -> list[Path]:
    """Return a folder's files, but those that the system leaves there; or else the path itself."""
    inside = sorted(path.iterdir()) if path.is_dir() else []
    return [each for each in inside if each.is_file() and not is_litter(each.name)] or [path]


def is_litter(name: str) -> bool:
    return name.startswith(".") or name.lower() in _LITTER


class PageFile:
    """A PDF or an image, and its pages. One that cannot be used at all raises `InputError`.

    One that was taken out of an archive is known by that archive and its `member` name there.
    """

    def __init__(self, path: Path, archive: Path | None = None, member: str = "") -> None:
        self.path = path
        self.name = f"{archive.name}/{member}" if archive else path.name
        self.source = f"{archive}/{member}" if archive else str(path)  # As errors name it.
        with self._refusing():
            if not path.is_file():
                raise say.error("not_a_file" if path.exists() else "no_file")
            if not (size := path.stat().st_size):
                raise say.error("empty")
            if size > MOST_BYTES:
                raise say.error("too_large", most=MOST_BYTES // MEGABYTE)
            with path.open("rb") as stream:
                start = stream.read(1024)
                # An archive's PDF may show in its first bytes, and would be read as the whole.
                if start.startswith(_ARCHIVES) or start[257:262] == b"ustar":
                    raise say.error("archive")
                self._is_pdf = b"%PDF-" in start
                self.count = self._count()
                if self.count > MOST_PAGES:
                    raise say.error("too_many_pages", most=MOST_PAGES)
                stream.seek(0)
                self.digest = hashlib.file_digest(stream, "sha256").hexdigest()[:16]

    def sheets(self, index: int) -> tuple[Image.Image, list[Sighting]]:
        """Return a page, fine enough for the answer sheets that it shows, and those sheets."""
        image = self.page(index)
        found = find_sheets(image.convert("L"))
        fineness = min(map(pixels_a_mm, found), default=_LEAST_PIXELS_A_MM)
        if fineness < _LEAST_PIXELS_A_MM and max(image.size) >= LONG_SIDE:
            wanted = max(image.size) * LONG_SIDE / PAPER[1] / fineness
            finer = self.page(index, min(round(wanted), 2 * LONG_SIDE))
            if finer.size != image.size and len(again := find_sheets(finer.convert("L"))) >= len(
                found
            ):
                return finer, again
        return image, found

    def page(self, index: int, long_side: int = LONG_SIDE) -> Image.Image:
        """Return a page, grey or RGB as the file has it. Its `info` says if it `is_bilevel`."""
        with self._refusing(say("page_place", page=index + 1) if self.count > 1 else ""):
            if self._is_pdf:
                with opened(self.path) as document, closing(document[index]) as page:
                    return _rendered(page, long_side)
            with self.path.open("rb") as stream, _opened_image(stream) as image:
                image.seek(index)
                return _reduced(image, long_side)

    def _count(self) -> int:
        if self._is_pdf:
            with opened(self.path) as document:
                return len(document)
        with self.path.open("rb") as stream, _opened_image(stream) as image:
            # The further frames of a phone's JPEG are previews, not pages.
            count = 1
            while image.format == "TIFF" and count <= MOST_PAGES:
                try:
                    image.seek(count)
                except EOFError:
                    break
                count += 1
            return count

    @contextmanager
    def _refusing(self, place: str = "") -> Iterator[None]:
        try:
            with InputError.located(file=self.source, place=place), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield
        except InputError:
            raise
        except Exception as error:  # Decoders raise all sorts on damaged data.
            key = "damaged"
            if isinstance(error, Image.DecompressionBombError | MemoryError):
                key = "too_many_pixels"
            elif isinstance(error, PermissionError):
                key = "forbidden"
            elif "password" in str(error).lower() and not isinstance(error, OSError):
                key = "password"
            raise say.error(key, file=self.source, place=place) from error


def _opened_image(stream: IO[bytes]) -> Image.Image:
    start = stream.read(8)
    stream.seek(0)
    if start[4:] == b"ftyp":
        return _heic(stream)
    if not start.startswith(b"\xff\xd8\xff"):
        return Image.open(stream, formats=_OTHER_FORMATS)
    image = JpegImageFile(stream)  # `Image.open` has a lower bound, which all threads share.
    if image.width * image.height > MOST_JPEG_PIXELS:
        raise say.error("too_many_pixels")
    return image


def _heic(stream: IO[bytes]) -> Image.Image:
    """Open an iPhone's photo, if the optional library is there: its wheels are under the GPL."""
    try:
        image: Image.Image = import_module("pillow_heif").HeifImageFile(stream)
    except ImportError as error:
        raise say.error("heic") from error
    except SyntaxError as error:
        raise say.error("bad_heic") from error
    return image


def _rendered(page: Any, long_side: int) -> Image.Image:
    from pypdfium2 import PdfImage, raw

    objects = list(page.get_objects())
    pictures = [each for each in objects if isinstance(each, PdfImage)]
    is_scan = len(objects) == len(pictures) and not raw.FPDFPage_GetAnnotCount(page)
    if is_scan and len(pictures) == 1 and (scan := _decoded_sheet(pictures[0], long_side)):
        return scan.rotate(-page.get_rotation(), expand=True)
    for picture in pictures:
        _check_size(*picture.get_px_size())
    kinds = [picture.get_metadata() for picture in pictures]
    is_grey = is_scan and all(
        kind.bits_per_pixel <= 8 and kind.colorspace != raw.FPDF_COLORSPACE_INDEXED
        for kind in kinds
    )
    how = {"scale": long_side / max(page.get_size()), "grayscale": is_grey, "rev_byteorder": True}
    with closing(page.render(**how)) as bitmap:
        image: Image.Image = bitmap.to_pil().convert("L" if is_grey else "RGB")
    # A compact PDF lays sharp black and white over a picture that keeps the pale ink.
    image.info["is_bilevel"] = bool(kinds) and all(kind.bits_per_pixel == 1 for kind in kinds)
    return image


def _decoded_sheet(picture: Any, long_side: int) -> Image.Image | None:
    """Return a PDF's fine JPEG at a reduced size, if it shows a whole answer sheet by itself.

    That is several times quicker than drawing the page. But a PDF may invert, recolour, stretch or
    mask its picture, and pdfium does not say so: four legible corner codes are the evidence.
    """
    if max(picture.get_px_size()) < 2 * LONG_SIDE or picture.get_filters() != ["DCTDecode"]:
        return None
    try:
        scan = _reduced(_opened_image(io.BytesIO(picture.get_data())), long_side)
    except (OSError, SyntaxError):  # pdfium forgives more damage than Pillow does.
        return None
    if ImageStat.Stat(scan.reduce(8).convert("L")).median[0] < 128:  # The PDF may lighten it.
        return None
    return scan if any(each.corners == 4 for each in find_sheets(scan.convert("L"))) else None


def _reduced(image: Image.Image, long_side: int) -> Image.Image:
    is_bilevel, mode = image.mode == "1", "L" if image.mode[0] in "1LIF" else "RGB"
    factor = max(max(image.size) // long_side, 1)
    image.draft(mode, (image.width // factor or 1, image.height // factor or 1))
    _check_size(*image.size)
    ImageOps.exif_transpose(image, in_place=True)
    if image.mode.startswith("I"):  # 16-bit grey, which a conversion would clip.
        image = image.convert("I").point(lambda level: level * (1 / 256))
    if image.has_transparency_data:
        layer, image = image.convert(f"{mode}A"), Image.new(mode, image.size, "white")
        image.paste(layer, mask=layer)
    image = image if image.mode == mode else image.convert(mode)
    image = image.reduce(max(max(image.size) // long_side, 1))
    image.info["is_bilevel"] = is_bilevel
    return image


def _check_size(width: int, height: int) -> None:
    if width * height > MOST_PIXELS:
        raise say.error("too_many_pixels")
