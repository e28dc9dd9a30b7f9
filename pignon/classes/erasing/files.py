"""What is left of one file without a student. Tables lose their rows; documents go whole."""

import csv
import gzip
import html
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

import msgspec

from pignon.classes.erasing.traces import Finder
from pignon_grader.record import Student
from pignon_grader.storage.decoding import decode
from pignon_grader.tables.reader import read_tables
from pignon_grader.wording.messages import InputError

_TABLES = (".csv", ".tsv", ".txt")
_PICTURES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".heic", ".webp")
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_SHARED = re.compile(r"<si>.*?</si>|<si/>", re.DOTALL)
_ROW = re.compile(r"<row\b[^>]*?(?:/>|>.*?</row>)", re.DOTALL)
_CELL = re.compile(r"<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)
_TEXT = re.compile(r"(<t\b[^>]*>)([^<]*)(?=</t>)")
_VALUE = re.compile(r"<v>([^<]*)</v>")


def without(finder: Finder, path: Path, data: bytes) -> bytes | None:
    """Return the file's content without the student, or None if the file must go."""
    name = path.name.lower()
    suffix = next((each for each in (*_TABLES, ".toml", ".xlsx", ".json") if each in name), "")
    is_list = name.startswith("class")
    if suffix == ".json" and (record := record_without(finder, data)):
        return record
    if suffix == ".json" and "adaptations" in name:
        with suppress(msgspec.MsgspecError, UnicodeError, LookupError, TypeError):
            return _adaptations_without(finder, data)
    if suffix == ".toml":
        text, encoding = decode(data)
        if "changes" not in name and any(" " not in it for it in finder.trace.names):
            return data  # a name of one word, such as Max, may be part of a formula
        left = changes_without(finder, text) if "changes" in name else finder.without(text)
        return data if left == text else left.encode(encoding, "replace")
    if suffix in _TABLES and not data.startswith((b"PK", b"\xd0", b"<")):
        with suppress(csv.Error):
            return _table_without(finder, data, is_list)
    if suffix == ".xlsx":
        with suppress(zipfile.BadZipFile, LookupError, ValueError):
            data = _workbook_without(finder, data, is_list)
            return None if any(map(finder.is_in, _texts(path.name, data))) else data
    # A namesake's own document says so in its name.
    is_others = any(code in path.name for code in finder.other_codes)
    is_in = finder.is_in if is_others else finder.may_be_in
    return None if any(map(is_in, _texts(path.name, data))) else data


def changes_without(finder: Finder, text: str) -> str:
    return "".join(line for line in _LINE.findall(text) if not finder.is_in(line))


def record_without(finder: Finder, data: bytes) -> bytes | None:
    """Return a record of any format without them, or None if this is no record.

    Their values stay, as an LMS may have drawn them for others. A copy on which another student
    has answered stays too, with no name.
    """
    try:
        record = msgspec.json.decode(data)
        copies, header = list(record["copies"]), dict(record["header"])
        kept = [copy for copy in copies if copy["code"] not in finder.trace.gone]
    except (msgspec.MsgspecError, UnicodeError, LookupError, TypeError, ValueError):
        return None
    nobody = {"student": msgspec.to_builtins(Student())}
    record["copies"] = [
        {key: copy[key] for key in ("code", "variants", "version") if key in copy} | nobody
        if copy["code"] == finder.trace.code
        else copy
        for copy in kept
    ]
    for copy in record["copies"]:
        if any(map(finder.is_in, former := copy.get("former_names", []))):
            copy["former_names"] = [name for name in former if not finder.is_in(name)]
    record["header"] = {key: finder.without(text) for key, text in header.items()}
    if len(kept) < len(copies):
        record["erased"] = record.get("erased", 0) + len(copies) - len(kept)
    return data if record == msgspec.json.decode(data) else msgspec.json.encode(record)


def _adaptations_without(finder: Finder, data: bytes) -> bytes:
    """A draft keeps them by row, which alone tells namesakes apart. The later rows move up."""
    file, code = msgspec.json.decode(data), finder.trace.code
    row = int(code) - 1 if code.isdecimal() else None
    own = finder.own_rows([list(each["student"].values()) for each in file["students"]])
    file["students"] = [
        each | {"row": each["row"] - 1} if row is not None and each["row"] > row else each
        for at, each in enumerate(file["students"])
        if at not in own and not (each["row"] == row and finder.is_name(each["student"]["name"]))
    ]
    return data if file == msgspec.json.decode(data) else msgspec.json.encode(file)


def _table_without(finder: Finder, data: bytes, is_list: bool) -> bytes:
    """Leave every other row as it was saved, to the byte."""
    text, encoding = decode(data)
    mark = "\ufeff" if text.startswith("\ufeff") else ""
    lines = _LINE.findall(text.removeprefix(mark))
    delimiter = max(";\t,", key="".join(lines[:3]).count)
    if "".join(lines[:1]).count(";") > 1:  # decimal commas may outnumber the separators
        delimiter = ";"
    reader, rows, texts, start = csv.reader(lines, delimiter=delimiter), [], [], 0
    for cells in reader:
        rows.append(cells)
        texts.append("".join(lines[start : reader.line_num]))
        start = reader.line_num
    own = finder.own_rows(rows, is_class_list=is_list)
    left = mark + "".join(finder.without(each) for at, each in enumerate(texts) if at not in own)
    return data if left == text else left.encode(encoding, "replace")


def _text_in(xml: str) -> str:
    return html.unescape("".join(found[2] for found in _TEXT.finditer(xml)))


def _workbook_without(finder: Finder, data: bytes, is_list: bool) -> bytes:
    """Empty their rows in place, so that the teacher's formats and formulas stay."""
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        parts = {member.filename: source.read(member) for member in source.infolist()}
    before, strings = dict(parts), "xl/sharedStrings.xml"
    shared = list(map(_text_in, _SHARED.findall(parts.get(strings, b"").decode())))
    freed, used = set[int](), set[int]()

    def cells_of(row: str) -> Iterator[tuple[str, int]]:
        for attributes, inside in _CELL.findall(row):
            value = "".join(_VALUE.findall(inside))
            is_shared = 't="s"' in attributes and value
            yield (shared[int(value)], int(value)) if is_shared else (_text_in(inside) or value, -1)

    def redacted(xml: str) -> str:
        def text(found: re.Match[str]) -> str:
            left = finder.without(plain := html.unescape(found[2]))
            return found[0] if left == plain else found[1] + html.escape(left, quote=False)

        return _TEXT.sub(text, xml)

    for name in [name for name in parts if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]:
        xml = parts[name].decode()
        rows = [(found, list(cells_of(found[0]))) for found in _ROW.finditer(xml)]
        texts = [[text for text, _ in cells] for _, cells in rows]
        own = finder.own_rows(texts, is_class_list=is_list)
        for at, (found, cells) in reversed(list(enumerate(rows))):
            (freed if at in own else used).update(index for _, index in cells)
            xml = xml[: found.start()] + xml[found.end() :] if at in own else xml
        parts[name] = redacted(xml).encode()
    if strings in parts:
        indexes, unused = iter(range(len(shared))), freed - used
        parts[strings] = _SHARED.sub(
            lambda found: "<si><t></t></si>" if next(indexes) in unused else redacted(found[0]),
            parts[strings].decode(),
        ).encode()
    if parts == before:
        return data
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as target:
        for name, content in parts.items():
            if name != "xl/calcChain.xml":  # it would name cells that are gone; Excel rebuilds it
                target.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _texts(name: str, data: bytes) -> Iterator[str]:
    """Yield all that can be read in a file, down to the files that it packs."""
    if name.lower().endswith(_PICTURES):
        return
    if data.startswith(b"%PDF"):
        yield from _pages(data)
        return
    if data.startswith((b"PK", b"\xd0")):
        with suppress(InputError):
            for table in read_tables(Path(name), data):
                yield "\n".join("\t".join(row.cells) for row in table.rows)
    try:
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                for member in archive.namelist():
                    yield member
                    yield from _texts(member, archive.read(member))
            return
        if data.startswith(b"\x1f\x8b"):  # such as Moodle's backups
            data = gzip.decompress(data)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
        pass  # damaged, or locked by a password
    yield html.unescape(decode(data)[0])


def _pages(pdf: bytes) -> list[str]:
    from pypdfium2 import PdfiumError

    from pignon.pdfium import opened

    texts = []
    with suppress(PdfiumError), opened(pdf) as document:
        for index in range(len(document)):
            with closing(document[index]) as page, closing(page.get_textpage()) as layer:
                texts.append(layer.get_text_bounded())
    return texts


def mentions(finder: Finder, path: Path, data: bytes) -> bool:
    return finder.is_in(path.name) or any(map(finder.is_in, _texts(path.name, data)))
