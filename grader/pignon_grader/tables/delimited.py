"""Reads CSV and its kin, whatever the separator."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice

from pignon_grader.tables.headers import is_known_header
from pignon_grader.tables.rows import (
    MAX_CELLS,
    MAX_ROWS,
    MAX_ROWS_ABOVE_A_LIST,
    MAX_TITLE_ROWS,
    Row,
    TextForm,
    check_extent,
    long_cell_error,
    row_place,
)
from pignon_grader.wording.messages import Topic

say = Topic("errors/table_files")

_DELIMITERS = "\t;,|"  # the first wins a tie: a comma may well be a decimal mark
_SAMPLE_LENGTH = 100_000
_SAMPLE_COLUMNS = 200
_SEP_LINE = re.compile(r'"?sep=([^\w\r\n"])"?[;,\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_LINE_END = re.compile(r"\r\n?|\n")
_NOT_A_TABLE = re.compile(r"%PDF|\{\\rtf|\s*<(?:\?xml|!doctype)", re.I)
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def read_delimited(text: str, encoding: str) -> tuple[list[Row], TextForm]:
    bom = text.startswith("\ufeff")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    start = text[:1000]
    if _NOT_A_TABLE.match(start) or len(_BINARY.findall(start)) > 2 + len(start) // 50:
        raise say.error("not_a_table")
    declared = _SEP_LINE.match(text)
    text = text[declared.end() :] if declared else text
    delimiter, spaced = _find_delimiter(text, declared[1] if declared else _DELIMITERS)
    line_end = _LINE_END.search(text)
    form = TextForm(delimiter, encoding, bom, line_end[0] if line_end else "\r\n", bool(declared))
    form = form._replace(ends_its_line=text.endswith(("\n", "\r")))
    return _parse(_lines(text, delimiter), form, spaced), form


def _lines(text: str, delimiter: str) -> list[str]:
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS or text.count(delimiter) > MAX_CELLS:
        text = text.rstrip(delimiter + " \r\n")  # Excel saves formatted empty rows too
        check_extent(max(text.count("\n"), text.count("\r")), text.count(delimiter))
    lines = list(islice(io.StringIO(text, newline=""), MAX_ROWS + 1))
    check_extent(len(lines), 0)
    return ["\n" if line.startswith("```") else line for line in lines]


def _find_delimiter(text: str, candidates: str) -> tuple[str, bool]:
    """The one that brings out a header, or else splits most rows; and whether a space follows."""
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
        number, first_line = len(rows) + 1 + form.sep_line, reader.line_num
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
    """The line's cells; none if it ends inside quotes."""
    with suppress(csv.Error):
        whole = [line.rstrip("\r\n") + "\n"]
        cells = next(csv.reader(whole, delimiter=delimiter, skipinitialspace=spaced))
        return [] if cells[-1].endswith("\n") else cells
    return []
