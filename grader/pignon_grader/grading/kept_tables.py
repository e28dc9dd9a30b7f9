"""Files of answers, kept beside the journal as their cells, so that marking again needs none."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import msgspec
from msgspec.structs import replace

from pignon_grader.grading.review_file import ReviewFile, is_review
from pignon_grader.grading.seating import Seating
from pignon_grader.journal.entries import Journal, digest_of, encoded, storable
from pignon_grader.journal.facts import AnswerTable
from pignon_grader.record import Record
from pignon_grader.storage.files import read_bytes
from pignon_grader.submissions.recognition import SubmissionReader
from pignon_grader.submissions.submission import Submission
from pignon_grader.tables.reader import read_tables
from pignon_grader.tables.rows import MAX_TABLE_BYTES, Row, Table, TextForm
from pignon_grader.wording.messages import InputError
from pignon_grader.wording.problems import Problems

Gifts = Mapping[str, Sequence[str]]


class Sheet(msgspec.Struct):
    """A kept file is a list of these, in JSON."""

    name: str
    delimiter: str  # empty in a workbook
    rows: list[tuple[int, list[str]]]
    is_web_page: bool

    def table(self, file: str) -> Table:
        form = TextForm(self.delimiter, "utf-8", False, "\n") if self.delimiter else None
        rows = [Row(*row) for row in self.rows]
        return Table(Path(file), rows, form, self.name, self.is_web_page)


class TableRows(NamedTuple):
    rows: list[Submission]
    problems: Problems


class GivenTable(NamedTuple):
    fact: AnswerTable
    cells: bytes


def table_names(journal: Journal) -> dict[str, AnswerTable]:
    """Return the tables that count, by name. Namesakes are told apart by a number."""
    tables: dict[str, AnswerTable] = {}
    for table in journal.facts(AnswerTable):
        path = Path(table.name)
        names = (f"{path.stem} ({n}){path.suffix}" if n > 1 else table.name for n in count(1))
        tables[next(name for name in names if name not in tables)] = table
    return tables


def has_changed(table: AnswerTable, folder: Path, journal: Journal) -> bool:
    """Tell whether the file that it came from is still there, and holds something never read."""
    try:
        now = read_bytes(folder / table.origin, MAX_TABLE_BYTES) if table.origin else None
    except InputError:
        return False
    if now is None or (checksum := crc32(now)) == table.checksum:
        return False
    return all(earlier.checksum != checksum for earlier in journal.ever(AnswerTable))


class KeptTables:
    """Reads the tables of one record, each once. `load` gives kept cells by their digest."""

    def __init__(self, record: Record, load: Callable[[str], bytes | None]) -> None:
        self._record, self._load = record, load
        self._read: dict[tuple[str, str], TableRows] = {}

    def read_file(self, path: Path, folder: Path, is_upload: bool) -> GivenTable | ReviewFile:
        """Read a file that the teacher gives. An upload's path is temporary, and is not kept."""
        data, origin = read_bytes(path, MAX_TABLE_BYTES), path.resolve()
        tables, name = read_tables(path, data), storable(path.name)
        if origin.is_relative_to(folder.resolve()):
            origin, is_upload = origin.relative_to(folder.resolve()), False
        if any(map(is_review, tables)):
            known_as = f"{name} {digest_of(data)}" if is_upload else storable(origin.as_posix())
            return ReviewFile(path, data, "given", known_as)
        sheets = [
            Sheet(t.sheet, t.form.delimiter if t.form else "", list(t.rows), t.is_web_page)
            for t in tables
        ]
        cells = encoded(sheets)
        fact = AnswerTable(
            name=name,
            digest=digest_of(cells),
            origin="" if is_upload else storable(origin.as_posix()),
            checksum=crc32(data),
        )
        self._read[name, fact.digest] = self._rows_of([t._replace(path=Path(name)) for t in tables])
        return GivenTable(fact, cells)

    def content(self, table: AnswerTable, name: str, journal: Journal) -> TableRows | None:
        """Return the table's rows, under this name, or None if its cells are lost."""
        if (name, table.digest) not in self._read:
            cells = journal.attachments.get(table.digest) or self._load(table.digest)
            if cells is None:
                return None
            sheets = msgspec.json.decode(cells, type=list[Sheet])
            self._read[name, table.digest] = self._rows_of([each.table(name) for each in sheets])
        return self._read[name, table.digest]

    def _rows_of(self, tables: list[Table]) -> TableRows:
        problems = Problems()
        return TableRows(SubmissionReader(self._record, problems).read(tables), problems)

    def adding(
        self, journal: Journal, given: Sequence[GivenTable], gifts: Gifts, *, alone: bool = False
    ) -> Journal:
        """Return the journal with these tables, in the place of their older versions or of all."""
        kept, new = journal.facts(AnswerTable), {each.fact.key: each.fact for each in given}
        origins = {table.origin for table in new.values() if table.origin}
        gone = {table for table in kept if alone or table.origin in origins}
        for table in new.values():
            # Files from two known places are never versions of each other.
            others = [old for old in kept if not (table.origin and old.origin)]
            gone.update(self.earlier_versions(table, others, journal, gifts))
        writes = [journal.removing(old) for old in kept if old in gone and old.key not in new]
        left = [old for old in (*kept, *new.values()) if old not in gone]
        for key, table in new.items():
            beside = {old.digest for old in left if old.name == table.name} - {table.digest}
            new[key] = replace(table, beside=tuple(sorted(beside)))
        # A table that is given again is stored again, in case its cells were lost.
        added = journal.including({}, [each.cells for each in given])
        return added.after([*writes, *map(journal.stating, new.values())])

    def earlier_versions(
        self, table: AnswerTable, others: Sequence[AnswerTable], journal: Journal, gifts: Gifts
    ) -> Iterator[AnswerTable]:
        """Yield the others of its name that answer one of its questions for one of its students.

        Two groups' exports, or every student's download, may well have one name.
        """
        for other in others:
            if other.name == table.name and other.key != table.key:
                new, old = (self.content(each, each.name, journal) for each in (table, other))
                if new and old and self._overlap(new.rows, old.rows, gifts):
                    yield other

    def _overlap(self, new: list[Submission], old: list[Submission], gifts: Gifts) -> bool:
        is_new = set(map(id, new)).__contains__
        for seat in Seating(self._record, old + new, gifts, Problems()).seats:
            labels: dict[bool, set[str]] = {True: set(), False: set()}
            for row in seat.rows:
                if row.state == "answered":
                    labels[is_new(id(row))].update(row.answers)
            if labels[True] & labels[False]:
                return True
        return False
