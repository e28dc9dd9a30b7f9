"""Writes the empty grids in which a teacher types the class's answers."""

from pathlib import Path

from pignon_grader.record import Record
from pignon_grader.record.codes import normalise_code
from pignon_grader.record.kinds import kind_of
from pignon_grader.storage.cleaning import clean
from pignon_grader.storage.files import write_atomically
from pignon_grader.tables.headers import find_answer_columns
from pignon_grader.tables.reader import read_tables
from pignon_grader.tables.writing import csv_bytes, xlsx_bytes
from pignon_grader.wording.messages import InputError, Topic, joined

GRID_NAMES = ("answers.csv", "answers.xlsx")
_IDENTITY_COLUMNS = 2
_CODES_SHOWN = 20

say = Topic("errors/exams")
headings = Topic("tables")


def write_grids(record: Record, folder: Path) -> list[str]:
    """Write answers.csv and answers.xlsx, but never over one that was typed in; give warnings."""
    kinds = [kind_of(question) for exercise in record.exercises for question in exercise.questions]
    # With only open questions, one column is still needed to say who handed in a paper.
    to_type = [kind for kind in kinds if not kind.is_marked_by_hand] or kinds[:1]
    headers = [f"{kind.question.label} {kind.caption(record.lang)}" for kind in to_type]
    rows = [["code", headings.text("name", record.lang), *headers]]
    rows += [[copy.code, copy.student.name, *[""] * len(headers)] for copy in record.copies]
    warnings = []
    for path in (folder / name for name in GRID_NAMES):
        if reason := _reason_to_keep(path, record):
            warnings.append(reason)
            continue
        if path.suffix == ".csv":
            content = csv_bytes(rows, record.lang)
        else:
            content = xlsx_bytes(
                rows,
                sheet=headings.text("answers_sheet", record.lang),
                frozen_columns=_IDENTITY_COLUMNS,
                typed_columns=range(_IDENTITY_COLUMNS, len(rows[0])),
            )
        try:
            write_atomically(path, content)
        except InputError as error:
            if not path.exists():
                raise
            warnings.append(say("grid_left", error=error.message))
    return warnings


def is_typed_in(path: Path, record: Record) -> bool:
    """Whether the grid holds more than `make` wrote, or cannot be read."""
    return bool(_reason_to_keep(path, record))


def _reason_to_keep(path: Path, record: Record) -> str:
    """Return why the grid there must stay; empty if it holds nothing but codes and their names."""
    if not path.exists() or not path.stat().st_size:
        return ""
    try:
        tables = read_tables(path)
    except InputError as error:
        return say("grid_unreadable", file=path, cause=error.cause)
    names = {copy.code: clean(copy.student.name) for copy in record.copies}
    written = {c.code: {"", names[c.code], *map(clean, c.former_names)} for c in record.copies}
    listed: set[str] = set()
    typed_in = len(tables) > 1
    for table in tables:
        columns = find_answer_columns(table)
        header = columns.header if columns else table.rows[0]
        typed_in |= any(not row.is_empty for row in table.rows if row.number < header.number)
        for row in table.below(header):
            cells = row.texts()
            listed.update(map(normalise_code, cells))
            # The name beside a code of another exam came from that exam's class list.
            ours = written.get(normalise_code(cells[0]), {row.text(1)})
            typed_in |= any(cells[_IDENTITY_COLUMNS:]) or row.text(1) not in ours
        typed_in |= header.text(0).lower() != "code" or bool(columns and 1 in columns.questions)
    if not typed_in:
        return ""
    lacking = [f"{code} {name}".strip() for code, name in names.items() if code not in listed]
    warning = say("grid_typed_in", file=path)
    if not lacking:
        return warning
    copies, more = joined(lacking[:_CODES_SHOWN], ", "), len(lacking) - _CODES_SHOWN
    if more > 0:
        copies = say("grid_lacks_more", copies=copies, more=more)
    return joined((warning, say("grid_lacks", copies=copies)))
