"""Files of every kind come in, and each page ends in a state."""

import json
import struct
import zlib
from threading import Event

import pytest
from PIL import Image, ImageDraw

import pignon
from pignon.answer_sheets.printed import CORNERS
from pignon.handwriting.pile import save_pdf
from pignon.pdfium import opened, page_picture
from pignon.scanning import files as page_files
from tests.scanning.sheets import RIGHT, Sheet, make, printed, texts
from tests.support import run, run_json


def stained(sheet, corners):
    for corner in corners:
        x, y = (10 * each for each in CORNERS[corner])
        ImageDraw.Draw(sheet.paper).ellipse((x, y, x + 120, y + 120), 40)
    return sheet


def sideways_photo(image, path):
    exif = Image.Exif()
    exif[0x0112] = 6
    image.convert("RGB").rotate(90, expand=True).save(path, exif=exif)


def see_through(image, path):
    ink = image.point(lambda level: 255 - level)
    Image.merge("LA", (Image.new("L", image.size), ink)).save(path, compress_level=1)


def sixteen_bits(image, path):
    image.convert("I").point(lambda level: level * 257).convert("I;16").save(path)


@pytest.mark.parametrize(
    ("name", "machine", "dots", "save"),
    [
        ("photo.JPG", "photo", 250, sideways_photo),
        ("fax.tif", "bilevel", 150, lambda image, path: image.save(path, compression="group4")),
        ("fine.pdf", "bilevel", 600, Image.Image.save),
        ("colour.pdf", "grey", 400, lambda image, path: image.convert("RGB").save(path)),
        ("cut-out.png", "grey", 150, see_through),
        ("deep.tiff", "grey", 150, sixteen_bits),
    ],
)
def test_what_copiers_and_phones_give(name, machine, dots, save, exam, tmp_path):
    sheet = Sheet(exam).write(**RIGHT)
    save(sheet.scanned(machine, dots), tmp_path / name)
    assert texts(pignon.scan_exam(exam, tmp_path / name).answers[sheet.code]) == RIGHT


def test_a_mixed_pile_in_two_batches(exam, tmp_path):
    ada, bruno, chloe = (Sheet(exam, copy).write(**RIGHT) for copy in range(3))
    make(tmp_path / "other", seed="b", roster=["Ada Roux"])
    with opened(exam / "sheets.pdf") as document:
        statement = page_picture(document, 0, 1240).convert("L")
    back = Sheet(exam)
    back.paper = ada.paper.transpose(Image.Transpose.FLIP_LEFT_RIGHT).point(lambda v: 245 + v // 25)
    pages = [chloe.scanned(), back.scanned(), statement, Sheet(tmp_path / "other").scanned()]
    pages += [ada.scanned(), chloe.scanned(seed=1)]
    pages[0].save(tmp_path / "monday.tif", save_all=True, append_images=pages[1:])

    monday = run_json("scan", exam, tmp_path / "monday.tif")
    assert list(monday) == ["pages", "missing", "answers", "to_settle"]
    codes = [chloe.code, None, None, None, ada.code, chloe.code]
    statuses = ["placed", "blank", "unknown", "other-exam", "placed", "duplicate"]
    assert "a statement" in monday["pages"][2].pop("reason")
    assert "(folder other)" in monday["pages"][3].pop("reason")
    assert monday["pages"] == [
        {"file": "monday.tif", "page": page, "code": code, "status": status}
        for page, (code, status) in enumerate(zip(codes, statuses, strict=True), 1)
    ]
    assert monday["missing"] == [bruno.code]
    assert list(monday["answers"][ada.code]["Q1"]) == ["text", "confidence", "state"]

    (tmp_path / "tuesday").mkdir()
    (tmp_path / "tuesday/.DS_Store").write_text("litter")
    bruno.save(tmp_path / "tuesday/late.png")
    tuesday = run_json("scan", exam, tmp_path / "tuesday", tmp_path / "monday.tif")
    again = ["duplicate", "blank", "unknown", "other-exam", "duplicate", "duplicate"]
    assert [page["status"] for page in tuesday["pages"]] == ["placed", *again]
    assert tuesday["missing"] == [] and list(tuesday["answers"]) == list(printed(exam))
    assert len(run_json("scan", exam)["pages"]) == 7


@pytest.mark.parametrize(("corners", "machine"), [((0,), "photo"), ((0, 1, 3), "photo")])
def test_one_corner_code_is_enough(corners, machine, exam):
    sheet = stained(Sheet(exam).write(**RIGHT), corners)
    assert texts(sheet.read(exam, machine=machine, dots=250)) == RIGHT


def test_a_curled_page_is_followed(exam):
    sheet = Sheet(exam).write(**RIGHT)
    flat, sheet.paper = sheet.paper, sheet.paper.copy()
    for x in range(0, 2100, 10):  # Its middle sags by 2.5 mm.
        sag = round(25 * (1 - (x / 1050 - 1) ** 2))
        sheet.paper.paste(flat.crop((x, 0, x + 10, 2970)), (x, sag))
    assert texts(sheet.read(exam)) == RIGHT


def test_a_page_with_no_code_left_is_placed_by_hand(exam, tmp_path):
    sheet = stained(Sheet(exam, 1).write(**RIGHT), range(4))
    sheet.scanned().rotate(90, expand=True).save(tmp_path / "stain.jpg")
    told = run("scan", exam, tmp_path / "stain.jpg").stdout
    assert "stain.jpg, page 1: no corner code" in told and "Bruno Petit" in told
    assert "no copy has the code" in run("scan", exam, "--place", "stain.jpg=A3AAAA").stderr
    assert "stain.jpg:2" in run("scan", exam, "--place", f"stain.jpg:2={sheet.code}").stderr
    run_json("scan", exam, "--place", f"stain.jpg:1={sheet.code.lower()}")
    assert texts(pignon.scan_exam(exam, tmp_path / "stain.jpg").answers[sheet.code]) == RIGHT


def test_a_page_that_shows_no_boxes_gives_no_blank_when_placed(exam, tmp_path):
    Image.new("L", (600, 800), 255).save(tmp_path / "white.png")
    code = Sheet(exam).code
    scanned = pignon.scan_exam(exam, tmp_path / "white.png", place={("white.png", 1): code})
    assert {answer.state for answer in scanned.answers[code].values()} == {"to-confirm"}


def test_a_page_that_names_its_copy_cannot_be_placed_elsewhere(exam):
    Sheet(exam).read(exam)
    with pytest.raises(pignon.InputError, match="corner codes show"):
        pignon.scan_exam(exam, place={("page.png", 1): Sheet(exam, 1).code})


def png_of_size(side):
    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n\0\0\0\r"
        + header
        + struct.pack(">I", zlib.crc32(header))
        + b"\0\0\0\0IDAT"
    )


def test_bad_files_are_refused_by_name_and_the_rest_go_on(exam, tmp_path):
    good = Sheet(exam).write(**RIGHT).save(tmp_path / "good.png")
    bad = {
        "empty.pdf": (b"", "is empty"),
        "cut.pdf": ((exam / "sheets.pdf").read_bytes()[:3000], "damaged"),
        "cut.png": (good.read_bytes()[:9000], "damaged"),
        "notes.jpg": (b"some words", "damaged"),
        "phone.heic": (b"\0\0\0\x18ftypheic", "HEIC"),
        "large.png": (png_of_size(9000), "too large"),
        "huge.png": (png_of_size(90_000), "too large"),
    }
    for name, (content, _) in bad.items():
        (tmp_path / name).write_bytes(content)
    result = run("scan", exam, *(tmp_path / name for name in (*bad, "gone.pdf")), good, "--json")
    assert [page["status"] for page in json.loads(result.stdout)["pages"]] == ["placed"]
    for name, (_, cause) in (bad | {"gone.pdf": (b"", "no such file")}).items():
        assert any(name in line and cause in line for line in result.stderr.splitlines())
    assert run("scan", exam, tmp_path / "cut.pdf", tmp_path / "notes.jpg").exit_code == 2


def test_the_limits_of_a_file_from_both_sides(exam, tmp_path, monkeypatch):
    save_pdf([Image.new("L", (100, 100), 255)] * 2, path := tmp_path / "two.pdf")
    limits = {"MOST_PAGES": 2, "MOST_BYTES": path.stat().st_size, "MOST_PIXELS": 10_000}
    for name, limit in limits.items():
        monkeypatch.setattr(page_files, name, limit - 1)
        with pytest.raises(pignon.InputError, match=r"two\.pdf"):
            pignon.scan_exam(exam, path)
        monkeypatch.setattr(page_files, name, limit)
    assert [page.status for page in pignon.scan_exam(exam, path).pages] == ["blank", "blank"]


def test_cancelling_keeps_the_pages_already_read(exam, tmp_path):
    save_pdf([Sheet(exam, copy).scanned() for copy in (0, 1)], tmp_path / "pile.pdf")
    cancel = Event()

    def progress(task, done, total):
        if done:
            cancel.set()

    with pytest.raises(pignon.Cancelled):
        pignon.scan_exam(exam, tmp_path / "pile.pdf", progress=progress, cancel=cancel)
    assert len(pignon.scan_exam(exam).answers) == 1
    resumed = pignon.scan_exam(exam, tmp_path / "pile.pdf")
    assert len(resumed.answers) == 2
    assert [matter.kind for matter in resumed.to_settle] == ["untouched-sheet"] * 2
