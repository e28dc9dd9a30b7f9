"""The one reader of users' tables: text, workbooks and web pages, told apart by their content."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice
from pathlib import Path

from pignon_grader.storage.decoding import decode
from pignon_grader.storage.files import read_bytes
from pignon_grader.tables.headers import is_known_header
from pignon_grader.tables.rows import (
    MAX_CELL_LENGTH,
    MAX_CELLS,
    MAX_ROWS,
    MAX_ROWS_ABOVE_A_LIST,
    MAX_TABLE_BYTES,
    MAX_TITLE_ROWS,
    Row,
    Table,
    TextForm,
    check_extent,
    check_unpacked,
    long_cell_error,
    row_place,
)
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/table_files")

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_WEB_PAGE = re.compile(r"\ufeff*\s*<(?:!doctype html|!--|html|head|meta|style|body|table)", re.I)
_JSON = re.compile(r'\ufeff*[\s\[]*\{\s*"')
ZIP = b"PK\x03\x04"

_TABLE = re.compile(r"(?!__MACOSX/)(?:.*/)?[^./][^/]*\.(?:csv|tsv|txt|xlsx?|ods|html?)", re.I)
_WORKBOOK_PARTS = {"[content_types].xml", "content.xml", "xl/workbook.xml"}
_DELIMITERS = "\t;,|"  # the first wins a tie: a comma may well be a decimal mark
_SAMPLE_LENGTH = 100_000
_SAMPLE_COLUMNS = 200
_SEP_LINE = re.compile(r'"?sep=([^\w\r\n"])"?[;,\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_LINE_END = re.compile(r"\r\n?|\n")
_NOT_A_TABLE = re.compile(r"\{\\rtf|\s*<(?:\?xml|!doctype)", re.I)
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def read_tables(path: Path, data: bytes | None = None) -> list[Table]:
    """Return a text file's table, or each visible sheet that holds something: never none.

    `data` is the file's content, if it has already been read.
    """
    data = read_bytes(path, MAX_TABLE_BYTES) if data is None else data
    with InputError.located(file=path):
        tables = _tables_in(unpacked(data), path)
        tables = [table for table in tables if not all(row.is_empty for row in table.rows)]
        if not tables:
            raise say.error("empty")
        for row in (row for table in tables for row in table.rows):
            if max(map(len, row.cells), default=0) > MAX_CELL_LENGTH:
                raise long_cell_error(row.number)
    return tables if len(tables) > 1 else [tables[0]._replace(sheet="")]


def _tables_in(data: bytes, path: Path) -> list[Table]:
    if data.startswith((ZIP, _COMPOUND_FILE)):
        from pignon_grader.tables.workbooks import read_workbook

        sheets = read_workbook(data, zipped=data.startswith(ZIP))
        return [Table(path, rows, None, name) for name, rows in sheets.items()]
    if data.startswith(b"%PDF"):
        raise say.error("pdf")
    text, encoding = decode(data)
    if _JSON.match(text, endpos=1000):
        raise say.error("json")
    if _WEB_PAGE.match(text, endpos=1000):
        from pignon_grader.tables.web_pages import read_web_table

        return [Table(path, read_web_table(text), is_web_page=True)]
    return [Table(path, *read_delimited(text, encoding))]


def read_table(path: Path) -> Table:
    """Return the file's first table."""
    return read_tables(path)[0]


def unpacked(data: bytes) -> bytes:
    """Return the one table of an archive, as Google Forms gives it; anything else as it is."""
    if not data.startswith(ZIP):
        return data
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # damage raises anything
        # A download cut short still has its first member's name, though its index is gone.
        name = data[30 : 30 + int.from_bytes(data[26:28], "little")]
        if _TABLE.fullmatch(name.decode("utf-8", "replace")):
            raise say.error("damaged_archive") from None
        return data
    with archive:
        if not _WORKBOOK_PARTS.isdisjoint(name.lower() for name in archive.namelist()):
            return data
        tables = [member for member in archive.infolist() if _TABLE.fullmatch(member.filename)]
        if len(tables) != 1:
            raise say.error("archive", count=len(tables))
        check_unpacked(tables[0].file_size, MAX_TABLE_BYTES)
        try:
            return archive.read(tables[0])
        except Exception as error:
            raise say.error("damaged_archive") from error


def read_delimited(text: str, encoding: str) -> tuple[list[Row], TextForm]:
    bom = text.startswith("\ufeff")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    start = text[:1000]
    if _NOT_A_TABLE.match(start) or len(_BINARY.findall(start)) > 2 + len(start) // 50:
        raise say.error("not_a_table")
    declared = _SEP_LINE.match(text)
    text = text[declared.end() :] if declared else text
    delimiter, spaced = _find_delimiter(text, declared[1] if declared else _DELIMITERS)
    line_end = found[0] if (found := _LINE_END.search(text)) else "\r\n"
    form = TextForm(delimiter, encoding, bom, line_end, bool(declared), text.endswith(("\n", "\r")))
    return _parse(_lines(text, delimiter), form, spaced), form


def _lines(text: str, delimiter: str) -> list[str]:
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS or text.count(delimiter) > MAX_CELLS:
        text = text.rstrip(delimiter + " \r\n")  # Excel saves formatted empty rows too
        check_extent(max(text.count("\n"), text.count("\r")), text.count(delimiter))
    lines = list(islice(io.StringIO(text, newline=""), MAX_ROWS + 1))
    check_extent(len(lines), 0)
    return ["\n" if line.startswith("```") else line for line in lines]


def _find_delimiter(text: str, candidates: str) -> tuple[str, bool]:
    """Return the one that brings out a header, or splits most rows; and if a space follows."""
    for depth in (MAX_TITLE_ROWS, MAX_ROWS_ABOVE_A_LIST):
        best = max((_tried(text, each, depth) for each in candidates), key=lambda one: one[0])
        (known, width), delimiter, spaced = best
        if known > 1:
            return delimiter, spaced
    # Auto-Multiple-Choice also takes colons, which elsewhere belong to the text.
    if width < 2 and len(candidates) > 1 and _tried(text, ":", MAX_TITLE_ROWS)[0][0] > 1:
        return ":", False
    return delimiter, spaced


def _tried(text: str, delimiter: str, depth: int) -> tuple[tuple[int, int], str, bool]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        sample = io.StringIO(text[:_SAMPLE_LENGTH], newline="")
        rows.extend(islice(csv.reader(sample, delimiter=delimiter), depth))
    header = max(rows, key=_header_score, default=[])
    score = _header_score(header)
    spaced = len(header) > 1 and all(cell.startswith(" ") for cell in header[1:])
    return score if score[0] else (0, sum(len(row) > 1 for row in rows)), delimiter, spaced


def _header_score(cells: list[str]) -> tuple[int, int]:
    known = sum(map(is_known_header, cells[:_SAMPLE_COLUMNS]))
    return known, len(cells) if known else 0


def _parse(lines: list[str], form: TextForm, spaced: bool) -> list[Row]:
    reader = csv.reader(lines, delimiter=form.delimiter, skipinitialspace=spaced, strict=True)
    rows: list[Row] = []
    while reader.line_num < len(lines):
        number, first_line = len(rows) + (2 if form.sep_line else 1), reader.line_num
        try:
            cells = next(reader)
        except csv.Error as error:
            if "field limit" in str(error):
                raise long_cell_error(number) from error
            # Text after a closing quote is harmless; a quote left open swallows other rows.
            cells = _parse_loosely(lines[first_line], form.delimiter, spaced)
            if not cells or reader.line_num > first_line + 1:
                raise say.error("open_quote", place=row_place(number)) from error
        rows.append(Row(number, cells))
    return rows


def _parse_loosely(line: str, delimiter: str, spaced: bool) -> list[str]:
    """Return the line's cells; none if it ends inside quotes."""
    with suppress(csv.Error):
        whole = [line.rstrip("\r\n") + "\n"]
        cells = next(csv.reader(whole, delimiter=delimiter, skipinitialspace=spaced))
        return [] if cells[-1].endswith("\n") else cells
    return []
