"""Every scan in a zip is read, and whatever is not read is named."""

import io
import tarfile
import zipfile

import pytest
from PIL import Image

import pignon
from pignon.scanning import files as page_files
from tests.scanning.sheets import RIGHT, Sheet, texts


def white(kind, width=100):
    Image.new("L", (width, 100), 255).save(stream := io.BytesIO(), kind)
    return stream.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def encrypted(data):
    """Set the first member's flag, in its header and in the directory (APPNOTE 4.4.4)."""
    flagged = bytearray(data)
    flagged[6] |= 1
    directory = int.from_bytes(data[-6:-2], "little")  # a member may hold one too
    flagged[directory + 8] |= 1
    return bytes(flagged)


def tarred(content):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo("a.pdf")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return stream.getvalue()


def scan(exam, content, **options):
    (exam.parent / "pile.zip").write_bytes(content)
    return pignon.scan_exam(exam, exam.parent / "pile.zip", **options)


def test_a_zip_gives_what_its_files_give(exam, tmp_path):
    sheets = [Sheet(exam, copy).write(**RIGHT) for copy in (0, 1)]
    members = {"1re A/": b"", "__MACOSX/1re A/._0.pdf": b"\0\5\x16\7", "1re A/Thumbs.db": b"x"}
    for number, sheet in enumerate(sheets):
        members[f"1re A/{number}.pdf"] = sheet.save(tmp_path / f"{number}.pdf").read_bytes()
    scanned = scan(exam, zipped(members, zipfile.ZIP_STORED))
    assert [(page.file, page.code) for page in scanned.pages] == [
        ("pile.zip/1re A/0.pdf", sheets[0].code),
        ("pile.zip/1re A/1.pdf", sheets[1].code),
    ]
    assert [texts(each) for each in scanned.answers.values()] == [RIGHT] * 2
    assert scanned.warnings == []
    pignon.scan_exam(exam, tmp_path / "0.pdf")
    scan(exam, zipped(members))
    assert len(pignon.scan_exam(exam).pages) == 2


def test_a_bad_member_is_named_and_the_rest_go_on(exam, tmp_path):
    members = {"secret.pdf": white("PDF"), "../../out.png": white("PNG"), "notes.txt": b"a"}
    members |= {"cut.jpg": white("JPEG")[:50], "inner.zip": zipped({"a.pdf": white("PDF")})}
    scanned = scan(exam, encrypted(zipped(members)))
    assert [page.status for page in scanned.pages] == ["blank"]
    causes = {"secret.pdf": "password", "notes.txt": "left out", "cut.jpg": "damaged"}
    for name, cause in (causes | {"inner.zip": "inside another"}).items():
        assert any(name in each and cause in each for each in scanned.warnings)
    assert not list(tmp_path.parent.glob("**/out.png"))


@pytest.mark.parametrize("encoding", ["utf-8", "cp850"])
def test_a_name_keeps_its_accents_and_can_be_placed(encoding, exam):
    name = "Élève\\Noël.png".encode(encoding)
    content = zipped({"x" * len(name): white("PNG")}).replace(b"x" * len(name), name)
    (page,) = scan(exam, content, place={("Noël.png", 1): Sheet(exam).code}).pages
    assert (page.file, page.status) == ("pile.zip/Élève/Noël.png", "placed")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.pdf": white("PDF")}, zipfile.ZIP_STORED)[:-30], "damaged or incomplete"),
        (zipped({"a.pdf": white("PDF")}, zipfile.ZIP_STORED).replace(b"obj", b"job"), "damaged"),
        (encrypted(zipped({"a.pdf": white("PDF")})), "needs a password"),
        (zipped({"a.pdf": white("PDF")}, zipfile.ZIP_BZIP2), "Unpack it"),
        (tarred(white("PDF")), "Unpack it"),
        (zipped({}), "no PDF and no image"),
        (
            zipped({"[Content_Types].xml": b"", "word/media/1.png": white("PNG")}),
            "export it as PDF",
        ),
    ],
    ids=["cut", "altered", "encrypted", "bzip2", "tar", "empty", "docx"],
)
def test_an_archive_that_cannot_be_read_says_why(content, cause, exam):
    with pytest.raises(pignon.InputError, match=rf"pile\.zip.*{cause}"):
        scan(exam, content)


def test_the_bounds_of_a_zip_from_both_sides(exam, monkeypatch):
    members = {"a.bmp": white("BMP"), "b.bmp": white("BMP", 104)}
    for name, limit in {"MOST_BYTES": sum(map(len, members.values())), "MOST_PAGES": 2}.items():
        monkeypatch.setattr(page_files, name, limit - 1)
        with pytest.raises(pignon.InputError, match="this zip holds over"):
            scan(exam, zipped(members))
        monkeypatch.setattr(page_files, name, limit)
    assert len(scan(exam, zipped(members)).pages) == 2
