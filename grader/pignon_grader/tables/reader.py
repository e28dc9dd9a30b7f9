"""The one reader of users' tables: CSV, TSV, XLSX, XLS and ODS, told apart by their content."""

from pathlib import Path

from pignon_grader.storage.files import read_bytes
from pignon_grader.tables.delimited import read_delimited
from pignon_grader.tables.rows import (
    MAX_CELL_LENGTH,
    MAX_TABLE_BYTES,
    Row,
    Table,
    TextForm,
    long_cell_error,
)
from pignon_grader.wording.errors import InputError

__all__ = ["Row", "Table", "TextForm", "read_table", "read_tables"]

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_tables(path: Path) -> list[Table]:
    """A text file's table, or each visible sheet that holds something. Never an empty list."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    with InputError.located(file=path):
        if data.startswith((_ZIP, _COMPOUND_FILE)):
            from pignon_grader.tables.workbooks import read_workbook

            sheets = read_workbook(data, zipped=data.startswith(_ZIP))
            tables = [Table(path, rows, None, name) for name, rows in sheets.items()]
        else:
            tables = [Table(path, *read_delimited(data))]
        tables = [table for table in tables if not all(row.is_empty for row in table.rows)]
        if not tables:
            raise InputError("the file is empty", "Save or download it again.")
        for table in tables:
            for row in table.rows:
                if max(map(len, row.cells), default=0) > MAX_CELL_LENGTH:
                    raise long_cell_error(row.number)
    return tables if len(tables) > 1 else [tables[0]._replace(sheet="")]


def read_table(path: Path) -> Table:
    """The file's first table."""
    return read_tables(path)[0]
