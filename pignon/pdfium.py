"""The one way into pdfium, which crashes the process if two threads are in it at once."""

import io
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from PIL.Image import Image

PDFIUM_LOCK = threading.RLock()


@contextmanager
def opened(source: Path | bytes | None = None) -> Iterator[Any]:
    """Open a PDF document, or a new one, with the lock held.

    Close its bitmaps within the block: the garbage collector would do it from any thread.
    """
    with PDFIUM_LOCK:
        from pypdfium2 import PdfDocument

        with closing(PdfDocument.new() if source is None else PdfDocument(source)) as document:
            yield document


def saved(document: Any) -> bytes:
    stream = io.BytesIO()
    document.save(stream)
    return stream.getvalue()


def page_picture(document: Any, index: int, width: int) -> "Image":
    """Return one page of an opened document, `width` pixels wide."""
    with closing(document[index]) as page:
        scale = (width - 0.01) / page.get_width()  # pdfium rounds the size up
        with closing(page.render(scale=scale, rev_byteorder=True)) as bitmap:
            picture: Image = bitmap.to_pil().copy()
            return picture


def page_images(pdf: bytes, width: int = 1000) -> list[bytes]:
    """Return each page as a PNG."""
    with opened(pdf) as document:
        pictures = [page_picture(document, index, width) for index in range(len(document))]
    streams = [io.BytesIO() for _ in pictures]
    for picture, stream in zip(pictures, streams, strict=True):
        picture.save(stream, "PNG", compress_level=1)
    return [stream.getvalue() for stream in streams]
