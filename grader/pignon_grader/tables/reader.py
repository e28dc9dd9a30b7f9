"""The one reader of users' tables: text, workbooks and web pages, told apart by their content."""

import re
from pathlib import Path

from pignon_grader.storage.decoding import decode
from pignon_grader.storage.files import read_bytes
from pignon_grader.tables.archives import ZIP, unpacked
from pignon_grader.tables.delimited import read_delimited
from pignon_grader.tables.rows import (
    MAX_CELL_LENGTH,
    MAX_TABLE_BYTES,
    Row,
    Table,
    TextForm,
    long_cell_error,
)
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/table_files")

__all__ = ["Row", "Table", "TextForm", "read_table", "read_tables"]

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_WEB_PAGE = re.compile(r"\ufeff*\s*<(?:!doctype html|!--|html|head|meta|style|body|table)", re.I)
_JSON = re.compile(r'\ufeff*[\s\[]*\{\s*"')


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
        for table in tables:
            for row in table.rows:
                if max(map(len, row.cells), default=0) > MAX_CELL_LENGTH:
                    raise long_cell_error(row.number)
    return tables if len(tables) > 1 else [tables[0]._replace(sheet="")]


def _tables_in(data: bytes, path: Path) -> list[Table]:
    if data.startswith((ZIP, _COMPOUND_FILE)):
        from pignon_grader.tables.workbooks import read_workbook

        sheets = read_workbook(data, zipped=data.startswith(ZIP))
        return [Table(path, rows, None, name) for name, rows in sheets.items()]
    text, encoding = decode(data)
    if _JSON.match(text, endpos=1000):
        raise say.error("json")
    if _WEB_PAGE.match(text, endpos=1000):
        from pignon_grader.tables.web_pages import read_web_table

        return [Table(path, read_web_table(text), is_web_page=True)]
    return [Table(path, *read_delimited(text, encoding))]


def read_table(path: Path) -> Table:
    """The file's first table."""
    return read_tables(path)[0]
