"""Reads and writes `review.csv`, the table in which the teacher decides."""

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from pignon_grader.resources import LANGUAGES, Lang, messages
from pignon_grader.storage.cleaning import fold
from pignon_grader.storage.toml_files import check_format
from pignon_grader.tables.headers import question_label
from pignon_grader.tables.reader import read_tables
from pignon_grader.tables.rows import Row, Table
from pignon_grader.tables.writing import Cell, csv_bytes
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import phrase, quoted, row_of

REVIEW_NAME = "review.csv"
REVIEW_FORMAT = 1
STAMP_TITLE = f"pignon-review-{REVIEW_FORMAT}"
# Follows points typed in the place of the maximum, which must not become one.
DOUBT_MARK = " ?"

say = Topic("errors/grading")

_SAVED_AS = re.compile(r"review(?:\.csv)?\.(?:csv|tsv|txt|xlsx|xlsm|xls|ods)", re.IGNORECASE)
_COLUMNS = (
    "code",
    "name",
    "question",
    "answer",
    "expected",
    "points",
    "out_of",
    "comment",
    "state",
)
_STAMP_HEADER = re.compile(r"pignon review (\d{1,9})")
_POINTS = re.compile(r"\+?(\d{1,9}(?:[.,]\d*)?|[.,]\d+) ?(?:pts?|points?)?", re.IGNORECASE)


@dataclass(slots=True, eq=False)
class Entry:
    """One row of the file."""

    code: str  # for an LMS's student who has none, the address or the id
    name: str
    label: str
    answer: str = ""
    expected: str = ""
    points: float | None = None
    out_of: float | None = None  # what the question was worth when the points were given
    comment: str = ""
    state: str = ""
    stamp: str = ""  # tells which answer the row was written for
    notes: dict[str, str] = field(default_factory=dict)  # in columns that the teacher added
    strays: dict[str, str] = field(default_factory=dict)  # typed in a column of ours, by its name
    # Of a row that was read:
    source: str = ""
    row: int = 0
    is_main: bool = False  # from review.csv itself
    out_of_text: str = ""
    undoes: bool = False  # its state says that it was decided, and its cells have been emptied
    before: "Entry | None" = None  # what it held when its file was last read

    @property
    def place(self) -> str:
        return row_of(self.source, self.row) if self.row else self.source

    @property
    def decides(self) -> bool:
        return self.points is not None or bool(self.comment)

    @property
    def is_written_in(self) -> bool:
        return self.decides or bool(self.notes or self.strays)

    def refusal(self, key: str, /, **fields: Any) -> InputError:
        place = phrase("row", row=self.row) if self.row else ""
        return say.error(key, file=self.source, place=place, **fields)


def saved_reviews(folder: Path) -> list[Path]:
    """review.csv, and whatever a spreadsheet's "Save as" has made of it."""
    return [
        path
        for path in sorted(folder.iterdir())
        if _SAVED_AS.fullmatch(path.name) and path.is_file() and path.stat().st_size
    ]


def is_review(table: Table) -> bool:
    return any(_STAMP_HEADER.match(fold(cell[:30])) for row in table.top() for cell in row.cells)


def read_review(path: Path, is_main: bool) -> list[Entry]:
    found = [(table, header) for table in read_tables(path) if (header := _find_header(table))]
    if not found:
        raise say.error("review_header", file=path)
    return [entry for table, header in found for entry in _read_entries(table, header, is_main)]


def _column_names(header: Row) -> list[str]:
    """Ours where the title is one of ours, in either language."""
    ours = {fold(messages("tables", lang)[key]): key for lang in LANGUAGES for key in _COLUMNS}
    return [
        "stamp" if _STAMP_HEADER.fullmatch(title := fold(text)) else ours.get(title, "")
        for text in header.cells
    ]


def _find_header(table: Table) -> Row | None:
    for row in table.top():
        for cell in row.cells:
            if version := _STAMP_HEADER.fullmatch(fold(cell)):
                check_format(int(version[1]), REVIEW_FORMAT, table.path)
        names = set(_column_names(row))
        if {"question", "points"} <= names and names & {"code", "name"}:
            return row
    return None


def _read_entries(table: Table, header: Row, is_main: bool) -> list[Entry]:
    names = _column_names(header)
    entries = []
    for row in table.below(header):
        cells: dict[str, str] = {}
        notes: dict[str, str] = {}
        texts = row.texts()
        for column, text in enumerate(texts):
            name = names[column] if column < len(names) else ""
            if name and name not in cells:
                cells[name] = text
            elif text:
                notes[header.text(column) or f"({column + 1})"] = text
        label = cells.get("question", "")
        entry = Entry(
            code=cells.get("code", ""),
            name=cells.get("name", ""),
            label=_label_of(label),
            answer=cells.get("answer", ""),
            expected=cells.get("expected", ""),
            comment=cells.get("comment", ""),
            state=cells.get("state", ""),
            stamp=cells.get("stamp", ""),
            out_of_text=cells.get("out_of", ""),
            notes=notes,
            source=table.source,
            row=row.number,
            is_main=is_main,
        )
        if table.form and any(texts[len(names) :]):
            raise entry.refusal("too_many_cells")
        entry.points = _read_points(cells.get("points", ""), entry)
        if entry.points is not None and not entry.out_of_text.endswith(DOUBT_MARK):
            entry.out_of = _read_points(entry.out_of_text, entry)
        else:
            entry.out_of = points_in(entry.out_of_text)
        entry.undoes = not entry.decides and entry.state in _decided_states()
        entries.append(entry)
    return entries


@cache
def _decided_states() -> list[str]:
    return [messages("tables", lang)["state_decided"] for lang in LANGUAGES]


@lru_cache(maxsize=1024)
def _label_of(written: str) -> str:
    return question_label(f"Q{written}" if written.isdigit() else written) or written


@lru_cache(maxsize=1024)
def points_in(text: str) -> float | None:
    found = _POINTS.fullmatch(text)
    return float(found[1].replace(",", ".")) if found else None


def _read_points(text: str, entry: Entry) -> float | None:
    points = points_in(text)
    if text and points is None:
        raise entry.refusal("not_points", text=quoted(text))
    return points


def review_bytes(entries: list[Entry], lang: Lang) -> bytes:
    texts = messages("tables", lang)
    added = list(dict.fromkeys(title for entry in entries for title in entry.notes))
    rows: list[list[Cell]] = [[*(texts[key] for key in _COLUMNS), STAMP_TITLE, *added]]
    for entry in entries:
        row: list[Cell] = [
            *(entry.code, entry.name, entry.label, entry.answer, entry.expected),
            *(entry.points, entry.out_of, entry.comment, entry.state, entry.stamp),
            *(entry.notes.get(title) for title in added),
        ]
        for column, text in entry.strays.items():
            row[(*_COLUMNS, "stamp").index(column)] = text
        rows.append(row)
    return csv_bytes(rows, lang)
