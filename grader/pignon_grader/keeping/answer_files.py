"""The files of answers that were last marked, kept as tables so that marking again needs none."""

from itertools import count
from pathlib import Path
from typing import Literal
from zlib import crc32

import msgspec

from pignon_grader.keeping.history import History
from pignon_grader.keeping.stores import Store, encoded, load_store
from pignon_grader.record import Record
from pignon_grader.storage.files import read_bytes
from pignon_grader.tables.rows import MAX_TABLE_BYTES, Row, Table, TextForm
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/files")

FILES_NAME = "answer-files.json"

Attempt = Literal["best", "first", "last"]


class _Sheet(msgspec.Struct):
    name: str
    delimiter: str  # empty in a workbook
    rows: list[tuple[int, list[str]]]
    is_web_page: bool


class AnswerFile(msgspec.Struct, kw_only=True):
    name: str
    origin: str  # where it was read, from the exam's folder if it is inside; empty for an upload
    checksum: int
    sheets: msgspec.Raw  # decoded only when marked, which spares a large class's memory

    def tables(self) -> list[Table]:
        try:
            sheets = msgspec.json.decode(self.sheets, type=list[_Sheet])
        except msgspec.MsgspecError as error:
            raise say.error("damaged_store", file=FILES_NAME, detail=str(error)) from error
        return [
            Table(
                Path(self.name),
                [Row(*row) for row in sheet.rows],
                TextForm(sheet.delimiter, "utf-8", False, "\n") if sheet.delimiter else None,
                sheet.name,
                sheet.is_web_page,
            )
            for sheet in sheets
        ]

    def has_changed(self, folder: Path) -> bool:
        """Whether the file that it came from is still there, and now holds something else."""
        try:
            return bool(self.origin) and _checksum(folder / self.origin) != self.checksum
        except InputError:
            return False


class AnswerFiles(Store, kw_only=True):
    attempt: Attempt | None = None
    files: list[AnswerFile] = []

    def without(self, newer: list[AnswerFile]) -> list[AnswerFile]:
        """Those that `newer` do not replace: by their path, or for an upload by their name."""
        origins = {file.origin for file in newer if file.origin}
        uploads = {file.name for file in newer if not file.origin}
        names = {file.name for file in newer}
        return [
            file
            for file in self.files
            if file.origin not in origins and file.name not in (uploads if file.origin else names)
        ]

    def add(self, newer: list[AnswerFile]) -> None:
        """Two files of one name, from two folders, are told apart by a number."""
        files = {file.name: file for file in self.without(newer)}
        for file in newer:
            names = (f"{file.name} ({n})" if n > 1 else file.name for n in count(1))
            name = next(name for name in names if name not in files)
            files[name] = msgspec.structs.replace(file, name=name)
        self.files = list(files.values())

    def save(self, folder: Path, history: History) -> None:
        history.replace(folder / FILES_NAME, encoded(self))


def load_answer_files(folder: Path, record: Record) -> AnswerFiles:
    return load_store(folder / FILES_NAME, AnswerFiles, record.id)


def answer_file(path: Path, tables: list[Table], folder: Path, upload_name: str = "") -> AnswerFile:
    sheets = [
        _Sheet(
            table.sheet,
            table.form.delimiter if table.form else "",
            [(row.number, row.cells) for row in table.rows],
            table.is_web_page,
        )
        for table in tables
    ]
    origin, home = path.resolve(), folder.resolve()
    if is_inside := origin.is_relative_to(home):
        origin = origin.relative_to(home)
    return AnswerFile(
        name=_storable(upload_name or path.name),
        origin=_storable(origin.as_posix()) if is_inside or not upload_name else "",
        checksum=_checksum(path),
        sheets=msgspec.Raw(encoded(sheets)),
    )


def _storable(name: str) -> str:
    """A file's name need not be valid Unicode."""
    return name.encode("utf-8", "replace").decode()


def _checksum(path: Path) -> int:
    return crc32(read_bytes(path, MAX_TABLE_BYTES))
