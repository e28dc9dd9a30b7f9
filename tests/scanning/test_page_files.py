"""A page is read as a viewer shows it, however large or oddly stored its picture is."""

import io
import sys

import numpy as np
import pillow_heif
import pytest
from PIL import Image, ImageOps

import pignon
from pignon.scanning import files as page_files
from pignon.scanning.files import PageFile
from tests.scanning.sheets import RIGHT, Sheet, texts

UPRIGHT = "595 0 0 842 0 0"
GREY = "/ColorSpace /DeviceGray"
NEGATIVE_PALETTE = f"/ColorSpace [/Indexed /DeviceGray 255 <{bytes(range(255, -1, -1)).hex()}>]"


def jpeg(image):
    image.save(stream := io.BytesIO(), "JPEG")
    return stream.getvalue()


def pdf_of(data, size, keys=GREY, matrix=UPRIGHT):
    """A page of A4 that holds one JPEG."""

    def stream(keys, content):
        return f"<< {keys} /Length {len(content)} >>\nstream\n".encode() + content + b"\nendstream"

    picture = f"/Subtype /Image /Width {size[0]} /Height {size[1]} /BitsPerComponent 8"
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R"
        b" /Resources << /XObject << /Scan 5 0 R >> >> >>",
        stream("", f"{matrix} cm /Scan Do".encode()),
        stream(f"{picture} /Filter /DCTDecode {keys}", data),
    ]
    body = b"".join(b"%d 0 obj\n%b\nendobj\n" % each for each in enumerate(objects, 1))
    return b"%PDF-1.4\n" + body + b"trailer << /Root 1 0 R >>\n%%EOF"


@pytest.fixture(scope="module")
def fine(printed_once):
    """A filled sheet at 400 dpi."""
    return Sheet(printed_once).write(**RIGHT).paper.resize((3307, 4677))


def read(exam, path):
    (answers,) = pignon.scan_exam(exam, path).answers.values()
    return texts(answers)


@pytest.mark.parametrize(
    ("stored", "keys", "matrix"),
    [
        (ImageOps.invert, f"{GREY} /Decode [1 0]", UPRIGHT),
        (ImageOps.invert, NEGATIVE_PALETTE, UPRIGHT),
        (lambda image: image.point(lambda v: v // 16), f"{GREY} /Decode [0 17]", UPRIGHT),
        (ImageOps.flip, GREY, "595 0 0 -842 0 842"),
        (lambda image: image.resize((1654, 4677)), GREY, UPRIGHT),
    ],
    ids=["inverted", "palette", "brightened", "mirrored", "stretched"],
)
def test_a_fine_jpeg_is_read_as_its_pdf_shows_it(stored, keys, matrix, fine, exam, tmp_path):
    image = stored(fine)
    (tmp_path / "scan.pdf").write_bytes(pdf_of(jpeg(image), image.size, keys, matrix))
    assert read(exam, tmp_path / "scan.pdf") == RIGHT


def test_a_photo_of_200_megapixels_is_read_alone_and_in_a_pdf(fine, exam, tmp_path):
    size = (12_240, 16_320)
    photo = jpeg(fine.resize(size, Image.Resampling.NEAREST))
    (tmp_path / "photo.jpg").write_bytes(photo)
    (tmp_path / "photo.pdf").write_bytes(pdf_of(photo, size))
    assert read(exam, tmp_path / "photo.jpg") == RIGHT
    alone, inside = (PageFile(tmp_path / name).page(0) for name in ("photo.jpg", "photo.pdf"))
    assert np.array_equal(alone, inside)


def test_the_bound_of_a_jpeg_from_both_sides(tmp_path, monkeypatch):
    Image.new("L", (100, 100)).save(path := tmp_path / "photo.jpg")
    monkeypatch.setattr(page_files, "MOST_JPEG_PIXELS", 10_000)
    assert PageFile(path).page(0).size == (100, 100)
    monkeypatch.setattr(page_files, "MOST_JPEG_PIXELS", 9_999)
    with pytest.raises(pignon.InputError, match=r"photo\.jpg: this image is too large"):
        PageFile(path)


@pytest.mark.parametrize("suffix", ["png", "tif", "pdf"])
@pytest.mark.parametrize(("mode", "given"), [("1", "L"), ("L", "L"), ("RGB", "RGB"), ("P", "RGB")])
def test_a_page_keeps_its_colour_and_says_if_it_is_bilevel(mode, given, suffix, tmp_path):
    Image.new("RGB", (70, 100), "red").convert(mode).save(path := tmp_path / f"page.{suffix}")
    image = PageFile(path).page(0)
    assert (image.mode, image.info["is_bilevel"]) == (given, mode == "1")
    if given == "RGB":
        assert image.getpixel((30, 30)) == pytest.approx((255, 0, 0), abs=3)


def test_a_heic_photo_is_read_if_its_library_is_there(fine, exam, tmp_path, monkeypatch):
    photo = pillow_heif.from_pillow(fine.reduce(3).convert("RGB"))
    photo.save(path := tmp_path / "IMG_0001.HEIC", enc_params={"preset": "ultrafast"})
    assert read(exam, path) == RIGHT
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(pignon.InputError, match=r"HEIC photo.*Export it as JPEG"):
        PageFile(path)
