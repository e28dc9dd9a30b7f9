"""Reads and writes `review.csv`, the table in which the teacher decides."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from pignon_grader.resources import LANGUAGES, Lang, messages
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.toml_files import check_format
from pignon_grader.tables.headers import fold, question_label
from pignon_grader.tables.reader import read_tables
from pignon_grader.tables.rows import Row, Table
from pignon_grader.tables.writing import Cell, csv_bytes
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.problems import quoted, row_of

REVIEW_NAME = "review.csv"
REVIEW_FORMAT = 1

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


@dataclass(slots=True)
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
    source: str = ""
    row: int = 0

    @property
    def place(self) -> str:
        return row_of(self.source, self.row)

    @property
    def decides(self) -> bool:
        return self.points is not None or bool(self.comment)

    def refusal(self, cause: str, mend: str) -> InputError:
        return InputError(cause, mend, file=self.source, place=f"row {self.row}")


def saved_reviews(folder: Path) -> list[Path]:
    """review.csv, and whatever a spreadsheet's "Save as" has made of it."""
    return [
        path
        for path in sorted(folder.iterdir())
        if _SAVED_AS.fullmatch(path.name) and path.is_file() and path.stat().st_size
    ]


def is_review(table: Table) -> bool:
    return any(_STAMP_HEADER.match(fold(cell[:30])) for row in table.top() for cell in row.cells)


def read_review(path: Path) -> list[Entry]:
    """The rows in which the teacher wrote something."""
    found = [(table, header) for table in read_tables(path) if (header := _find_header(table))]
    if not found:
        cause = "this review file has lost its columns 'code', 'question' or 'points'"
        raise InputError(cause, "Restore its header, or move it out of the folder.", file=path)
    return [entry for table, header in found for entry in _read_entries(table, header)]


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


def _read_entries(table: Table, header: Row) -> list[Entry]:
    names = _column_names(header)
    ours = {names.index(name) for name in names if name not in ("", "points", "comment")}
    entries = []
    for row in table.below(header):
        if not any(cell for column, cell in enumerate(row.cells) if column not in ours):
            continue
        cells: dict[str, str] = {}
        notes: dict[str, str] = {}
        for column, text in enumerate(row.texts()):
            name = names[column] if column < len(names) else ""
            if name and name not in cells:
                cells[name] = text
            elif text:
                notes[header.text(column) or f"({column + 1})"] = text
        entry = Entry(
            code=cells.get("code", ""),
            name=cells.get("name", ""),
            label=cells.get("question", ""),
            answer=cells.get("answer", ""),
            expected=cells.get("expected", ""),
            comment=cells.get("comment", ""),
            stamp=cells.get("stamp", ""),
            notes=notes,
            source=table.source,
            row=row.number,
        )
        if table.form and any(row.texts()[len(names) :]):
            mend = 'Put quotation marks around a cell that holds the separator, as in "1,5".'
            raise entry.refusal("the row has more cells than the header", mend)
        entry.points = _read_points(cells.get("points", ""), entry)
        if entry.decides or notes:
            entry.out_of = _read_points(cells.get("out_of", ""), entry)
            bare = entry.label.isdigit()
            entry.label = question_label(f"Q{entry.label}" if bare else entry.label) or entry.label
            entries.append(entry)
    return entries


def _read_points(text: str, entry: Entry) -> float | None:
    if not text:
        return None
    if found := _POINTS.fullmatch(text):
        return float(found[1].replace(",", "."))
    mend = "Write a number from 0 up, such as 1 or 0,5, or leave the cell empty."
    raise entry.refusal(f"{quoted(text)} is not a number of points", mend)


def write_review(entries: list[Entry], folder: Path, lang: Lang) -> None:
    texts = messages("tables", lang)
    added = list(dict.fromkeys(title for entry in entries for title in entry.notes))
    rows: list[list[Cell]] = [
        [*(texts[key] for key in _COLUMNS), f"pignon-review-{REVIEW_FORMAT}", *added]
    ]
    rows += (
        [
            *(entry.code, entry.name, entry.label, entry.answer, entry.expected),
            *(entry.points, entry.out_of, entry.comment, entry.state, entry.stamp),
            *(entry.notes.get(title) for title in added),
        ]
        for entry in entries
    )
    path, content = folder / REVIEW_NAME, csv_bytes(rows, lang)
    # An unchanged file is left alone: it may be open in a spreadsheet.
    if not (
        path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
    ):
        write_atomically(path, content)
