"""Reads XLSX, ODS and XLS sheets as the text that their cells stand for.

A zipped workbook is first surveyed, and only then loaded by calamine. That allocates a sheet's
whole rectangle, so one far cell would exhaust the memory. It also reads an error as an empty cell
and 85 % as 0.85, either of which would be marked unfairly.
"""

import datetime
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from xml.parsers import expat
from zipfile import ZipFile

from pignon_grader.storage.files import MEGABYTE
from pignon_grader.tables.rows import (
    MAX_CELL_LENGTH,
    MAX_UNPACKED_BYTES,
    Row,
    check_extent,
    check_unpacked,
    long_cell_error,
)
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/table_files")

Attributes = dict[str, str]

_BUILT_IN_PERCENTS = {"9", "10"}
_UNKNOWN_VALUE = "#N/A"
_ODS_VALUE = re.compile(r"office:(?:\w+-)?value")
_ODS_DIALECT = re.compile(r"^(?:of|oooc?|msoxl):")


@dataclass
class Oddities:
    """One sheet's extent, and the cells that calamine misreads, by (row, column) from 0."""

    height: int = 0
    width: int = 0
    characters: int = 0  # shared strings and repeats let a few bytes stand for much text
    percents: set[tuple[int, int]] = field(default_factory=set)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)

    def reach(self, height: int, width: int) -> None:
        if height > self.height or width > self.width:
            self.height, self.width = max(height, self.height), max(width, self.width)
            check_extent(self.height, self.height * self.width)


def read_workbook(data: bytes, *, zipped: bool) -> dict[str, list[Row]]:
    """Return the visible sheets, by name."""
    try:
        return _read_zipped(data) if zipped else _read_xls(data)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage raises anything, up to a panic in Rust
        raise say.error("damaged_workbook") from error


def _cell_text(value: object, percent: bool = False) -> str:
    """Return a cell as text. Dates and times are in ISO form, which marking sends to review.

    >>> _cell_text(0.1 + 0.2), _cell_text(0.85, percent=True), _cell_text(datetime.time(1, 20))
    ('0.3', '85%', 'T01:20:00')
    """
    match value:
        case str():
            return value
        case bool():
            return str(value).upper()
        case int() | float():
            return f"{value * 100:.15g}%" if percent else f"{value:.15g}"
        case datetime.time():
            return f"T{value}"
        case datetime.timedelta():
            return f"PT{value.total_seconds():.0f}S"
    return str(value)


def _read_zipped(data: bytes) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    oddities = survey(data)
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        shown = (s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible)
        sheets = (book.get_sheet_by_name(name) for name in shown if name in oddities)
        return {s.name: _rows(s.to_python(skip_empty_area=False), oddities[s.name]) for s in sheets}


def _rows(values: Iterable[Iterable[object]], oddities: Oddities) -> list[Row]:
    grid = [
        [_cell_text(value, (row, column) in oddities.percents) for column, value in enumerate(line)]
        for row, line in enumerate(values)
    ]
    for (row, column), text in oddities.texts.items():
        grid.extend([] for _ in range(row + 1 - len(grid)))
        grid[row].extend([""] * (column + 1 - len(grid[row])))
        grid[row][column] = grid[row][column] or text
    return [Row(number, cells) for number, cells in enumerate(grid, 1)]


def _read_xls(data: bytes) -> dict[str, list[Row]]:
    """Read with xlrd, which unlike calamine tells formats, and does not fill a sparse sheet."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = book.format_map.items()
    percents = {key for key, form in formats if is_percent_format(form.format_str or "")}

    def text(cell: xlrd.sheet.Cell) -> str:
        match cell.ctype:
            case xlrd.XL_CELL_DATE if 0 <= cell.value < 2_958_000:  # up to the year 9999
                return _cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
            case xlrd.XL_CELL_BOOLEAN:
                return _cell_text(bool(cell.value))
            case xlrd.XL_CELL_ERROR:
                return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return _cell_text(cell.value, book.xf_list[cell.xf_index].format_key in percents)

    sheets = [sheet for sheet in book.sheets() if not sheet.visibility]
    check_extent(0, sum(sheet.row_len(row) for sheet in sheets for row in range(sheet.nrows)))
    return {
        sheet.name: [Row(row + 1, list(map(text, sheet.row(row)))) for row in range(sheet.nrows)]
        for sheet in sheets
    }


def is_percent_format(number_format: str) -> bool:
    """Whether a format shows 0.85 as 85 %.

    >>> is_percent_format("0.0%"), is_percent_format('0.0" %"')
    (True, False)
    """
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def survey(data: bytes) -> dict[str, Oddities]:
    """Return each sheet's oddities by its name, or refuse a workbook that is over the limits."""
    with ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), MAX_UNPACKED_BYTES)
        parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        # The workbook's parts are usually in xl/, but any folder will do.
        books = [name for name in parts if PurePosixPath(name).name == "workbook.xml"]
        folders = [name.removesuffix("workbook.xml") for name in books]
        if len(folders) > 1:
            raise ValueError("calamine might read another workbook than the one surveyed")
        sheets = _survey_xlsx(archive, parts, folders[0]) if folders else {}
        if "content.xml" in parts:
            content = _OdsContent()
            content.walk(archive, parts["content.xml"])
            sheets = sheets or content.sheets
    if not sheets:
        raise ValueError("no sheet")
    check_extent(0, sum(sheet.height * sheet.width for sheet in sheets.values()))
    check_unpacked(sum(sheet.characters for sheet in sheets.values()), MAX_UNPACKED_BYTES)
    return sheets


class _Walker:
    """Goes through an XML part without building it in memory."""

    def walk(self, archive: ZipFile, part: str) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, found: self.start(tag.rpartition(":")[2], found)
        parser.CharacterDataHandler = self.text
        parser.StartDoctypeDeclHandler = self._refuse_entities
        with archive.open(part) as stream:
            while chunk := stream.read(MEGABYTE):
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def text(self, content: str) -> None:
        """Take a piece of text. Most parts are only read for their attributes."""

    def _refuse_entities(self, *declaration: object) -> None:
        raise ValueError("a workbook declares no document type")


class _XlsxIndex(_Walker):
    """Where each sheet is stored, and which styles show a percentage."""

    def __init__(self) -> None:
        self.relations: dict[str, str] = {}  # by sheet name
        self.targets: dict[str, str] = {}  # by relation
        self.percent_formats = set(_BUILT_IN_PERCENTS)
        self.styles: list[bool] = []
        self._in_cell_styles = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "sheet":
            relation = next(value for key, value in attributes.items() if key.endswith(":id"))
            self.relations[attributes["name"]] = relation
        elif tag == "Relationship" and attributes["Type"].endswith("/worksheet"):
            self.targets[attributes["Id"]] = attributes["Target"]
        elif tag == "numFmt" and is_percent_format(attributes.get("formatCode", "")):
            self.percent_formats.add(attributes["numFmtId"])
        elif tag in ("cellXfs", "cellStyleXfs"):
            self._in_cell_styles = tag == "cellXfs"
        elif tag == "xf" and self._in_cell_styles:
            self.styles.append(attributes.get("numFmtId") in self.percent_formats)


class _SharedStrings(_Walker):
    def __init__(self) -> None:
        self.lengths = [0]  # of what comes before the first string, then of each

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "si":
            self.lengths.append(0)
        elif tag == "sst":
            check_extent(0, int(attributes.get("uniqueCount", 0)))

    def text(self, content: str) -> None:
        self.lengths[-1] += len(content)


def _survey_xlsx(archive: ZipFile, parts: dict[str, str], folder: str) -> dict[str, Oddities]:
    strings = _SharedStrings()
    if f"{folder}sharedstrings.xml" in parts:
        strings.walk(archive, parts[f"{folder}sharedstrings.xml"])
    index = _XlsxIndex()
    index.walk(archive, parts[f"{folder}workbook.xml"])
    index.walk(archive, parts[f"{folder}_rels/workbook.xml.rels"])
    if f"{folder}styles.xml" in parts:
        index.walk(archive, parts[f"{folder}styles.xml"])
    percent_styles = {str(style) for style, percent in enumerate(index.styles) if percent}
    sheets = {}
    for name, relation in index.relations.items():
        if target := index.targets.pop(relation, None):
            sheet = _XlsxSheet(percent_styles, strings.lengths)
            path = PurePosixPath("/" if target.startswith(folder) else f"/{folder}", target.lower())
            sheet.walk(archive, parts.pop(str(path)[1:]))
            sheets[name] = sheet.found
    return sheets


class _XlsxSheet(_Walker):
    def __init__(self, percent_styles: set[str], string_lengths: list[int]) -> None:
        self._string_lengths = string_lengths
        self.found = Oddities()
        self._percent_styles = percent_styles
        self._row = self._column = 0  # from 1
        self._cell: Attributes = {}
        self._tag = ""

    @property
    def _place(self) -> tuple[int, int]:
        return self._row - 1, self._column - 1

    def start(self, tag: str, attributes: Attributes) -> None:
        self._tag = tag
        if tag == "c":
            self._cell = attributes
            self._column += 1
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self._row, self._column = int(address[len(letters) :]), 0
                for letter in letters[:9].upper():
                    self._column = self._column * 26 + ord(letter) - ord("A") + 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag in ("v", "is", "f"):
            self.found.reach(self._row, self._column)
            if self._cell.get("s") in self._percent_styles:
                self.found.percents.add(self._place)
            if tag == "f":  # a shared formula has its text in its first cell only
                self.found.texts[self._place] = _UNKNOWN_VALUE
            elif tag == "is" or self._cell.get("t") == "str":  # worked out, if only as no text
                self.found.texts.pop(self._place, None)

    def text(self, content: str) -> None:
        kind = self._cell.get("t")
        if self._tag == "v" and kind == "s" and content.strip():
            self.found.characters += self._string_lengths[int(content) + 1]
        elif self._tag == "v" and kind == "e" and content.strip():
            self.found.texts[self._place] = content
        elif self._tag == "f" and content.strip():
            # Stands in only if no spreadsheet has yet worked the formula out.
            self.found.texts[self._place] = f"={content.removeprefix('=')}"


class _OdsContent(_Walker):
    def __init__(self) -> None:
        self.sheets: dict[str, Oddities] = {}
        self._found = Oddities()
        self._rows = self._columns = range(0)  # that the current element stands for
        self._cell_length = 0
        self._unworked: list[tuple[int, int]] = []  # its cells, if it shows a formula's text

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table":
            self._found = self.sheets.setdefault(attributes.get("table:name", ""), Oddities())
            self._rows = range(0)
        elif tag == "table-row":
            repeats = max(int(attributes.get("table:number-rows-repeated", 1)), 1)
            self._rows, self._columns = range(self._rows.stop, self._rows.stop + repeats), range(0)
        elif tag in ("table-cell", "covered-table-cell"):
            repeats = max(int(attributes.get("table:number-columns-repeated", 1)), 1)
            self._columns = range(self._columns.stop, self._columns.stop + repeats)
            self._cell_length, self._unworked = 0, []
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self._note(attributes)
        elif tag == "p":  # the formula was worked out, if only as no text
            while self._unworked:
                del self._found.texts[self._unworked.pop()]
        elif tag == "s":
            self._grow(int(attributes.get("text:c", 1)))

    def text(self, content: str) -> None:
        self._grow(len(content))

    def _grow(self, length: int) -> None:
        self._cell_length += max(length, 0)
        self._found.characters += max(length, 0) * len(self._rows) * len(self._columns)
        if self._cell_length > MAX_CELL_LENGTH:
            raise long_cell_error(self._rows.start + 1)

    def _note(self, attributes: Attributes) -> None:
        self._found.reach(self._rows.stop, self._columns.stop)
        self._grow(len(attributes.get("office:string-value", "")))
        cells = ((row, column) for row in self._rows for column in self._columns)
        if attributes.get("office:value-type") == "percentage":
            self._found.percents.update(cells)
        elif attributes.get("calcext:value-type") == "error":
            self._found.texts.update(dict.fromkeys(cells, _UNKNOWN_VALUE))
        elif "table:formula" in attributes and not any(map(_ODS_VALUE.fullmatch, attributes)):
            # As Moodle stores any text that starts with "=".
            formula = _ODS_DIALECT.sub("", attributes["table:formula"]).removeprefix("=")
            self._grow(len(formula))
            self._unworked = list(cells)
            self._found.texts.update(dict.fromkeys(self._unworked, f"={formula}"))
