"""Which sheets an image shows, why it shows none, and whether two pages are one sheet."""

import shutil
from random import Random

import pytest
from msgspec.structs import replace
from PIL import Image, ImageFilter

import pignon
from pignon.handwriting import pile
from pignon.jobs.desk import Desk
from pignon.pdfium import opened, page_picture
from tests.scanning.sheets import RIGHT, Sheet, make, texts
from tools.handwriting.students import SimulatedStudent

OTHER = RIGHT | {"Q1": "60"}
WIDTH, HEIGHT = 2100, 2970


@pytest.fixture(scope="module")
def sheets(printed_once):
    """Ada's and Bruno's, then a photocopy of Ada's with her very answers in another hand."""
    photocopy = Sheet(printed_once)
    photocopy.student = SimulatedStudent(pile.drawn_forms(), Random(5), untidy=0)
    photocopy.student.pen, photocopy.student.squeezes = Sheet(printed_once).student.pen, False
    ada, bruno = Sheet(printed_once).write(**RIGHT), Sheet(printed_once, 1).write(**OTHER)
    return ada, bruno, photocopy.write(**RIGHT)


def laid(size, *placed, ground=250):
    image = Image.new("L", size, ground)
    for paper, corner in placed:
        image.paste(paper, corner)
    return image


def side_by_side(one, other):
    return laid((2 * WIDTH, HEIGHT), (one.paper, (0, 0)), (other.paper.rotate(180), (WIDTH, 0)))


def scan(exam, image, name="page.jpg", zoom=0.7):
    size = (round(image.width * zoom), round(image.height * zoom))
    image.resize(size, Image.Resampling.BILINEAR).save(exam.parent / name)
    return pignon.scan_exam(exam, exam.parent / name)


def kinds(scanned):
    return [matter.kind for matter in scanned.to_settle]


@pytest.mark.parametrize("name", ["a3.pdf", "photo.jpg"])
def test_both_sheets_of_an_image_are_read_once(name, sheets, exam):
    ada, bruno, _ = sheets
    image = side_by_side(ada, bruno)
    if name == "photo.jpg":
        image = image.rotate(7, Image.Resampling.BILINEAR, expand=True, fillcolor=90)
    scanned = scan(exam, image, name)
    assert [(page.page, page.status, page.reason) for page in scanned.pages] == [
        (1, "placed", "")
    ] * 2
    assert [texts(scanned.answers[each.code]) for each in (ada, bruno)] == [RIGHT, OTHER]
    again = pignon.scan_exam(exam, exam.parent / name)
    assert [page.status for page in again.pages] == ["duplicate"] * 2
    assert len(pignon.scan_exam(exam).pages) == 2 and kinds(again) == []


def test_the_sheet_that_an_earlier_release_read_keeps_its_id(sheets, exam):
    scan(exam, side_by_side(*sheets[:2]))
    first, second = Desk(exam).marking().scans.pages
    shutil.rmtree(exam / "journal")
    with (desk := Desk(exam)).acting() as marking:
        old = replace(second, id=first.id, part=0)
        desk.write(marking, marking.scans.filing([old]))
    pignon.scan_exam(exam, exam.parent / "page.jpg")
    pages = {page.id: page.code for page in desk.marking().scans.pages}
    assert pages == {first.id: second.code, second.id: first.code}


def test_a_photocopy_is_told_from_a_second_scan_by_its_ink(sheets, exam, tmp_path):
    ada, bruno, photocopy = sheets
    pignon.scan_exam(exam, ada.save(tmp_path / "grey.png"))
    again = pignon.scan_exam(exam, ada.save(tmp_path / "photo.png", machine="photo", dots=250))
    assert kinds(again) == []
    (matter,) = pignon.scan_exam(exam, photocopy.save(tmp_path / "other.png")).to_settle
    pignon.grade_exam(exam, settle={matter.id: "second-is:Bruno"})
    later = pignon.scan_exam(exam, photocopy.save(tmp_path / "later.png", seed=1))
    assert [(page.code, page.status) for page in later.pages] == [(bruno.code, "duplicate")]
    assert kinds(later) == []


def test_a_sheet_beside_its_photocopy(sheets, exam):
    assert kinds(scan(exam, side_by_side(sheets[0], sheets[2]))) == ["two-sheets"]


@pytest.mark.parametrize("feed", ["spliced", "slipped", "sticking out"])
def test_a_double_feed_is_asked_about(feed, sheets, exam):
    ada, bruno = (each.paper for each in sheets[:2])
    image = {
        "spliced": laid(ada.size, (ada, (0, 0)), (bruno.crop((0, 1300, *ada.size)), (0, 1300))),
        "slipped": laid(ada.size, (bruno, (0, 0)), (ada, (0, 260))),
        "sticking out": laid((WIDTH, HEIGHT + 400), (bruno, (0, 400)), (ada, (0, 0))),
    }[feed]
    scanned = scan(exam, image)
    assert [page.code for page in scanned.pages] == [sheets[0].code]
    assert sheets[1].code in next(m.codes for m in scanned.to_settle if m.kind == "two-codes")
    assert (scanned.answers[sheets[0].code]["Q1"].state == "accepted") == (feed != "spliced")


def test_each_unknown_page_has_its_reason(sheets, exam, tmp_path):
    paper = sheets[0].paper.resize((1470, 2079), Image.Resampling.BILINEAR)
    with opened(exam / "sheets.pdf") as document:
        statement = page_picture(document, 0, 1240)
    pages = {
        "too small": paper.reduce(4),
        "is too small": laid((1500, 2000), (paper.reduce(4), (500, 700)), ground=80),
        "blurred": paper.filter(ImageFilter.GaussianBlur(4)),
        "is blurred": paper.filter(ImageFilter.GaussianBlur(14)),
        "cut off": paper.crop((0, 160, 1470, 1920)),
        "statement": statement,
    }
    for number, image in enumerate(pages.values()):
        image.save(tmp_path / f"{number}.jpg")
    scanned = pignon.scan_exam(exam, sorted(tmp_path.glob("*.jpg")))
    for page, reason in zip(scanned.pages, pages, strict=True):
        assert page.status == "unknown" and reason in page.reason
    assert kinds(scanned) == ["unknown-page"]


def test_the_other_exam_is_named_if_it_is_beside_this_one(exam, tmp_path):
    make(tmp_path / "ds2", seed="b", roster=["Ada Roux"])
    (page,) = scan(exam, Sheet(tmp_path / "ds2").paper).pages
    assert page.reason == "It belongs to another exam: 'Plaque' (folder ds2)."
    (tmp_path / "ds2/exam.json").write_text("damaged")
    assert pignon.scan_exam(exam).pages[0].reason == "It belongs to another exam."
