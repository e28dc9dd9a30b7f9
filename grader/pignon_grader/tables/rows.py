"""A table once read, whatever its file: numbered rows of text, and the limits on its size."""

from pathlib import Path
from typing import NamedTuple

from pignon_grader.storage.cleaning import clean, fold
from pignon_grader.storage.files import MEGABYTE
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/table_files")

MAX_TABLE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ROWS = 200_000
MAX_CELLS = 5_000_000
MAX_CELL_LENGTH = 100_000
MAX_TITLE_ROWS = 50  # above the header
MAX_ROWS_ABOVE_A_LIST = 1000  # Apogée first describes each of its columns


class Row(NamedTuple):
    number: int  # from 1, as a spreadsheet shows it
    cells: list[str]  # as in the file; rows may differ in length

    def text(self, column: int | None) -> str:
        """Return the cleaned cell; empty where the row has no such column."""
        return "" if column is None or column >= len(self.cells) else clean(self.cells[column])

    def texts(self) -> list[str]:
        return [clean(cell) for cell in self.cells]

    def column_titled(self, *titles: str) -> int | None:
        """Return the first column that this header gives one of these folded titles."""
        return next((at for at, text in enumerate(self.cells) if fold(text) in titles), None)

    @property
    def is_empty(self) -> bool:
        return not any(map(clean, self.cells))


class TextForm(NamedTuple):
    """How a text file was written, so that it can be written back the same way."""

    delimiter: str
    encoding: str  # a codec that adds no byte-order mark of its own
    bom: bool
    line_end: str
    sep_line: bool = False  # the file opened with `sep=;`, which is not among the rows
    ends_its_line: bool = True  # its last one


class Table(NamedTuple):
    path: Path
    rows: list[Row]  # empty ones included
    form: TextForm | None = None  # None for a workbook
    sheet: str = ""  # its name, when the workbook has several
    is_web_page: bool = False

    @property
    def source(self) -> str:
        return f"{self.path} [{self.sheet}]" if self.sheet else str(self.path)

    def place(self, row: Row) -> str:
        return say("row_of", source=self.source, number=row.number)

    def top(self) -> list[Row]:
        """Return the rows among which the header is looked for."""
        return self.rows[:MAX_TITLE_ROWS]

    def below(self, header: Row) -> list[Row]:
        """Return the rows that hold something under `header`, less the repeats of it."""
        return [
            row
            for row in self.rows
            if row.number > header.number and not row.is_empty and row.cells != header.cells
        ]


def row_place(number: int) -> str:
    return say("row", number=number)


def check_extent(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise say.error("too_large", rows=MAX_ROWS, cells=MAX_CELLS)


def check_unpacked(size: int, limit: int) -> None:
    if size > limit:
        raise say.error("too_large_unpacked", megabytes=limit // MEGABYTE)


def long_cell_error(row_number: int) -> InputError:
    return say.error("long_cell", place=row_place(row_number), length=MAX_CELL_LENGTH)
