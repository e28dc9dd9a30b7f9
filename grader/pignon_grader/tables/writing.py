"""Tables that open right in the user's spreadsheet, and in which text stays text."""

import io
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

from pignon_grader.resources import Lang

Cell = str | float | None
Rows = Sequence[Sequence[Cell]]
Place = tuple[int, int]  # a row and a column

_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")
# LibreOffice offers to split on all three separators at once, which would cut 12,5 in two.
_NEEDS_QUOTES = re.compile(r'[,;\t"\r\n]')
_SPANS = re.compile(r'(<row r="\d+") spans="[\d:]+"')  # an optional hint, blind to added cells
_MOST_ROWS_IN_MEMORY = 10_000
_NARROWEST, _WIDEST, _TO_TYPE_IN = 8, 45, 16  # column widths, in characters
_EXCEL_CELL_LENGTH = 32_767
_NUMBERS = (int, float)
_CREATED = datetime(2000, 1, 1)


def formula_safe(text: str) -> str:
    """Return text that no spreadsheet will run; the reader takes the apostrophe off again.

    >>> formula_safe("=1+1")
    "'=1+1"
    """
    return f"'{text}" if _FORMULA_START.match(text) else text


def csv_bytes(rows: Iterable[Sequence[Cell]], lang: Lang) -> bytes:
    """Return UTF-8 with a byte-order mark; in French, with semicolons and decimal commas."""
    delimiter, decimal_mark = (";", ",") if lang == "fr" else (",", ".")

    @lru_cache(maxsize=4096)  # points repeat
    def written(cell: Cell) -> str:
        if cell is None:
            return ""
        is_text = isinstance(cell, str)
        text = formula_safe(str(cell)) if is_text else f"{cell:.12g}".replace(".", decimal_mark)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    lines = (delimiter.join(map(written, row)) + "\r\n" for row in rows)
    return "".join(lines).encode("utf-8-sig", "replace")


def xlsx_bytes(
    rows: Rows,
    *,
    sheet: str,
    frozen_columns: int = 0,
    typed_columns: Collection[int] = (),
    flagged: Collection[Place] = (),
    shaded: Mapping[Place, str] | None = None,
    more_sheets: Mapping[str, Rows] | None = None,
) -> bytes:
    """Return a sheet under a frozen header, `rows[0]`. Strings are text, numbers are numbers.

    Whatever is later typed in `typed_columns` stays text too, so `1/2` never becomes a date.
    The cells at `flagged` stand out, and those at `shaded` take their colour. `more_sheets`
    follow, by their names, with none of these. The same rows give the same bytes.
    """
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    mode = "in_memory" if len(rows) <= _MOST_ROWS_IN_MEMORY else "constant_memory"
    with Workbook(stream, {mode: True}) as workbook:
        workbook.set_properties({"created": _CREATED})
        shade = cache(lambda colour: workbook.add_format({"bg_color": colour}))
        styles = {place: shade(colour) for place, colour in (shaded or {}).items()}
        flag = workbook.add_format({"bg_color": "#FFE2A8", "italic": True})
        styles |= dict.fromkeys(flagged, flag)
        followers = [_add_sheet(workbook, sheet, rows, frozen_columns, typed_columns, styles)]
        for name, own in (more_sheets or {}).items():
            followers.append(_add_sheet(workbook, name, own, frozen_columns, (), {}))
    return _with_numbers(stream, followers) if any(map(any, followers)) else stream.getvalue()


def _add_sheet(
    workbook: Any,
    name: str,
    rows: Rows,
    frozen_columns: int,
    typed_columns: Collection[int],
    styles: Mapping[Place, Any],
) -> list[str]:
    """Fill a sheet but for most of its numbers, which are returned for `_with_numbers`."""
    from xlsxwriter.utility import xl_col_to_name

    page = workbook.add_worksheet(name)
    text = workbook.add_format({"num_format": "@"})
    heading = workbook.add_format({"num_format": "@", "bold": True, "bg_color": "#E4E9F0"})
    for column in range(len(rows[0])):
        longest = max(len(str(row[column] or "")) for row in rows[:200] if column < len(row))
        typed = column in typed_columns
        width = min(max(longest + 3, _TO_TYPE_IN if typed else _NARROWEST), _WIDEST)
        page.set_column(column, column, width, text if typed else None)
    plain = set(range(len(rows[0]))) - {*typed_columns, *(column for _, column in styles)}
    letters = {column: xl_col_to_name(column) for column in plain}
    followers: list[str] = []  # for each cell that XlsxWriter fills, the numbers after it
    for number, row in enumerate(rows):
        can_follow, line = False, str(number + 1)
        for column, cell in enumerate(row):
            if isinstance(cell, _NUMBERS):
                if not math.isfinite(cell):
                    raise ValueError(f"a workbook cannot hold the number {cell}")
                if can_follow and column in letters:
                    followers[-1] += f'<c r="{letters[column]}{line}"{_number_xml(cell)}'
                    continue
                page.write_number(number, column, cell, styles.get((number, column)))
            elif cell:
                content, style = (
                    cell[:_EXCEL_CELL_LENGTH],
                    styles.get((number, column), text if number else heading),
                )
                if content.startswith("<r>") and content.endswith("</r>"):
                    # XlsxWriter would take it for its own rich-text markup.
                    page.write_rich_string(number, column, "<", "r", content[2:], style)
                else:
                    page.write_string(number, column, content, style)
            else:
                if column in typed_columns:
                    page.write_blank(number, column, None, text)
                    can_follow = False
                continue
            can_follow = True
            followers.append("")
    page.freeze_panes(1, frozen_columns)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    page.repeat_rows(0)
    return followers


@lru_cache(maxsize=4096)  # points repeat
def _number_xml(number: float) -> str:
    return f"><v>{number:.16G}</v></c>"


def _with_numbers(workbook: io.BytesIO, followers: list[list[str]]) -> bytes:
    """Return the workbook with these cells put in, after each of those that it has filled.

    XlsxWriter takes ten times as long over a plain number, and a class's marks are little else.
    """
    from zipfile import ZipFile

    stream = io.BytesIO()
    by_file = {f"xl/worksheets/sheet{number}.xml": own for number, own in enumerate(followers, 1)}
    with ZipFile(workbook) as source, ZipFile(stream, "w") as target:
        for member in source.infolist():
            content = source.read(member)
            if member.filename in by_file:
                *cells, end = _SPANS.sub(r"\1", content.decode()).split("</c>")
                pairs = zip(cells, by_file[member.filename], strict=True)
                content = ("".join(f"{cell}</c>{after}" for cell, after in pairs) + end).encode()
            target.writestr(member, content, compresslevel=1)
    return stream.getvalue()
