"""Reads and writes `review.csv`, the table in which the teacher decides.

A row's stamp is `kOWNER-kANSWER`, then `-kWRITE` once its answer has been decided: checksums of its
code and label and of the answer that it was written for, and the journal's write that it shows.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple
from zlib import crc32

from pignon_grader.identity.directory import name_key
from pignon_grader.resources import LANGUAGES, Lang
from pignon_grader.storage.cleaning import fold
from pignon_grader.storage.files import copies_of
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

STAMP = re.compile(r"(k[\da-f]{8})-(k[\da-f]{8})(?:-k([\da-f]{16}))?", re.IGNORECASE)

Role = Literal["itself", "saved", "copy", "given"]

say = Topic("errors/grading")
titles = Topic("tables")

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
_METHOD = "method"  # the title of a column that only an exam with strips has
# Even with its accents spoilt by a wrong code page, or its decisions would pass for notes.
_METHOD_HEADER = re.compile(r"m.{0,4}thode? (de )?0 .{0,5}1")
_STAMP_HEADER = re.compile(r"pignon review (\d{1,9})")
_POINTS = re.compile(r"\+?(\d{1,9}(?:[.,]\d*)?|[.,]\d+) ?(?:pts?|points?)?", re.IGNORECASE)


@dataclass(slots=True, eq=False)
class ReviewRow:
    """One row of the file."""

    code: str  # for an LMS's student who has none, the address or the id
    name: str
    label: str
    answer: str = ""
    expected: str = ""
    points: float | None = None
    out_of: float | None = None  # what the question was worth when the points were given
    method: float | None = None  # a share of the method's points
    comment: str = ""
    state: str = ""
    stamp: str = ""
    notes: dict[str, str] = field(default_factory=dict)  # in columns that the teacher added
    strays: dict[str, str] = field(default_factory=dict)  # typed in a column of ours, by its name
    # Of a row that was read:
    source: str = ""
    row: int = 0
    out_of_text: str = ""
    has_method_cell: bool = False
    may_be_cut: bool = False  # the file ends in it, with no end of line

    @property
    def place(self) -> str:
        return row_of(self.source, self.row) if self.row else self.source

    @property
    def decides(self) -> bool:
        return self.points is not None or self.method is not None or bool(self.comment)

    @property
    def is_written_in(self) -> bool:
        return self.decides or bool(self.notes or self.strays)

    def is_in_state(self, name: str) -> bool:
        return any(self.state == titles.text(f"state_{name}", lang) for lang in LANGUAGES)

    def stamps(self) -> tuple[str, str]:
        """Return its answer's stamp and its write; nothing if it was added, even by copying."""
        found = STAMP.fullmatch(self.stamp.lower())
        if not found or found[1] != owner_stamp(self.code, self.name, self.label):
            return "", ""
        return found[2], found[3] or ""

    def refusal(self, key: str, /, **fields: Any) -> InputError:
        place = phrase("row", row=self.row) if self.row else ""
        return say.error(key, file=self.source, place=place, **fields)


class ReviewFile(NamedTuple):
    """`review.csv` itself, one saved beside it, a sync tool's copy, or one given from elsewhere."""

    path: Path
    data: bytes
    role: Role
    name: str  # by which the journal knows it again


def stamp_of(*parts: object) -> str:
    """Return a checksum that starts with a letter, so that no spreadsheet reads it as a number."""
    return f"k{crc32(' '.join(map(str, parts)).encode('utf-8', 'replace')):08x}"


@lru_cache(maxsize=20_000)
def owner_stamp(code: str, name: str, label: str) -> str:
    return stamp_of(fold(code).lstrip("0") or name_key(name), label)


def review_paths(folder: Path) -> dict[Path, Role]:
    """Return the folder's review files with their roles, `review.csv` last."""
    kinds = ("csv", "xlsx", "ods")
    found = {path for kind in kinds for path in copies_of(folder / f"review.{kind}")}
    saved = {path for path in folder.iterdir() if _SAVED_AS.fullmatch(path.name) and path.is_file()}
    itself = {path for path in saved if path.name.lower() == REVIEW_NAME}
    return {
        **dict.fromkeys(sorted(found - saved), "copy"),
        **dict.fromkeys(sorted(saved - itself), "saved"),
        **dict.fromkeys(sorted(itself), "itself"),
    }


def is_review(table: Table) -> bool:
    return any(_STAMP_HEADER.match(fold(cell[:30])) for row in table.top() for cell in row.cells)


def read_review(file: ReviewFile) -> list[ReviewRow]:
    """Return the file's rows: none if it is empty, and those before the cut if it is cut."""
    data = (
        file.data
        if file.data.startswith((b"PK", b"\xd0", b"\xff", b"\xfe"))
        else file.data.rstrip(b"\0")
    )
    headers = [
        review_bytes([], lang, has_strips=each) for lang in LANGUAGES for each in (False, True)
    ]
    if not data.strip() or any(header.startswith(data) for header in headers):
        return []
    if data.endswith(b"\n") or not data.startswith(tuple(header[:-2] for header in headers)):
        return _read(file, data)
    rows = _read(file, data[: data.rfind(b"\n") + 1] or data)
    with suppress(InputError):  # our header, and a last line with no end
        if last := _read(file, data)[len(rows) :]:
            last[0].may_be_cut = True
            rows += last
    return rows


def _read(file: ReviewFile, data: bytes) -> list[ReviewRow]:
    tables = read_tables(file.path, data)
    if file.role == "copy" and not any(map(is_review, tables)):
        return []  # the teacher's own file, with a like name
    found = [(table, header) for table in tables if (header := _find_header(table))]
    if not found:
        raise say.error("review_header", file=file.path)
    return [row for table, header in found for row in _read_rows(table, header)]


def _column_names(header: Row) -> list[str]:
    """Return our name for each column whose title is one of ours, in either language."""
    ours = {fold(titles.text(key, lang)): key for lang in LANGUAGES for key in _COLUMNS}

    def name_of(title: str) -> str:
        if _STAMP_HEADER.fullmatch(title):
            return "stamp"
        return _METHOD if _METHOD_HEADER.fullmatch(title) else ours.get(title, "")

    return [name_of(fold(text)) for text in header.cells]


def _find_header(table: Table) -> Row | None:
    for row in table.top():
        for cell in row.cells:
            if version := _STAMP_HEADER.fullmatch(fold(cell)):
                check_format(int(version[1]), REVIEW_FORMAT, table.path)
        names = set(_column_names(row))
        if {"question", "points"} <= names and names & {"code", "name"}:
            return row
    return None


def _read_rows(table: Table, header: Row) -> list[ReviewRow]:
    names = _column_names(header)
    rows = []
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
        line = ReviewRow(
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
        )
        if table.form and any(texts[len(names) :]):
            raise line.refusal("too_many_cells")
        line.points = _read_points(cells.get("points", ""), line)
        if line.points is not None and not line.out_of_text.endswith(DOUBT_MARK):
            line.out_of = _read_points(line.out_of_text, line)
        else:
            line.out_of = points_in(line.out_of_text)
        if _METHOD in names:
            line.has_method_cell, line.method = True, _read_method(cells.get(_METHOD, ""), line)
        rows.append(line)
    return rows


@lru_cache(maxsize=1024)
def _label_of(written: str) -> str:
    return question_label(f"Q{written}" if written.isdigit() else written) or written


@lru_cache(maxsize=1024)
def points_in(text: str) -> float | None:
    found = _POINTS.fullmatch(text)
    return float(found[1].replace(",", ".")) if found else None


def _read_points(text: str, line: ReviewRow) -> float | None:
    points = points_in(text)
    if text and points is None:
        raise line.refusal("not_points", text=quoted(text))
    return points


def _read_method(text: str, line: ReviewRow) -> float | None:
    share = points_in(text)
    if text and (share is None or share > 1 or text[-1].isalpha()):  # "1 pt" is no share
        raise line.refusal("not_a_method", text=quoted(text))
    return share


def review_bytes(rows: list[ReviewRow], lang: Lang, *, has_strips: bool = False) -> bytes:
    texts = titles.patterns(lang)
    added = list(dict.fromkeys(title for line in rows for title in line.notes))
    table: list[list[Cell]] = [[*(texts[key] for key in _COLUMNS), STAMP_TITLE, *added]]
    for line in rows:
        row: list[Cell] = [
            *(line.code, line.name, line.label, line.answer, line.expected),
            *(line.points, line.out_of, line.comment, line.state, line.stamp),
            *(line.notes.get(title) for title in added),
        ]
        for column, text in line.strays.items():
            row[(*_COLUMNS, "stamp").index(column)] = text
        table.append(row)
    if has_strips or any(line.method is not None for line in rows):
        methods: list[Cell] = [texts[_METHOD], *(line.method for line in rows)]
        for row, method in zip(table, methods, strict=True):
            row.insert(_COLUMNS.index("comment"), method)
    return csv_bytes(table, lang)
