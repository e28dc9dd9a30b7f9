"""Fills marks into the teacher's own download, and leaves every other character as it was."""

import re
from pathlib import Path

from pignon_grader.gradebooks.canvas import CanvasGradebook, is_canvas_header
from pignon_grader.gradebooks.form import Form
from pignon_grader.gradebooks.moodle_import import IMPORT_NAME
from pignon_grader.gradebooks.worksheet import Worksheet, is_worksheet_header
from pignon_grader.marking.results import Results
from pignon_grader.record import Record, Student
from pignon_grader.storage.decoding import decode
from pignon_grader.storage.files import read_bytes, write_atomically
from pignon_grader.tables.people import Directory, describe
from pignon_grader.tables.reader import Table, read_table
from pignon_grader.tables.rows import MAX_TABLE_BYTES
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.problems import Problem, Problems, row_of

Changes = dict[int, dict[int, str]]  # by row number, then by column


def fill_download(
    path: Path,
    record: Record,
    results: Results,
    folder: Path,
    problems: Problems,
    column: str | None = None,
) -> Path:
    """The filled-in copy of a Moodle grading worksheet or a Canvas gradebook.

    `column` is the title or the number of a Canvas assignment.
    """
    table = read_table(path)
    with InputError.located(file=path):
        if table.form is None:
            mend = "Give the CSV file as it was downloaded."
            raise InputError("a workbook cannot be uploaded to an LMS", mend)
        changes = _changes(table, _recognise(table, record, column), results, problems)
    text, encoding = decode(read_bytes(path, MAX_TABLE_BYTES))
    # Both LMSs expect UTF-8, whatever a spreadsheet has since made of the file.
    bom = "\ufeff" if table.form.bom or encoding != "utf-8" else ""
    filled = folder / f"{path.stem}-filled.csv"
    write_atomically(filled, bom + _rewritten(text.lstrip("\ufeff"), table.form.delimiter, changes))
    return filled


def _recognise(table: Table, record: Record, column: str | None) -> Form:
    for row in table.top():
        if is_worksheet_header(row):
            return Worksheet(table, row, record)
        if is_canvas_header(row):
            return CanvasGradebook(table, row, record, column)
    raise InputError(
        "this is neither a Moodle grading worksheet (French or English) nor a Canvas gradebook",
        f"Download one of those. Moodle's gradebook needs none: import {IMPORT_NAME}.",
    )


def _changes(table: Table, form: Form, results: Results, problems: Problems) -> Changes:
    students = results.students
    directory = Directory([Student(name=s.name, email=s.email, id=s.id) for s in students])
    people = [form.identity.student(row) for row in form.rows]
    positions = directory.match(people)
    changes: Changes = {}
    for row, person, position in zip(form.rows, people, positions, strict=True):
        place, who = row_of(table.source, row.number), describe(person)
        if position is None:
            key = "ambiguous_row" if directory.candidates(person) else "unmatched_row"
            problems.add_at(place, key, student=who)
        elif students[position].status == "graded":
            try:
                changes[row.number] = form.cells_for(row, students[position])
            except Problem as problem:
                mark = f"{students[position].mark:g}"
                problems.add_at(place, "not_entered", student=who, reason=problem.phrase, mark=mark)
    placed = set(positions)
    for position, student in enumerate(students):
        if student.status == "graded" and position not in placed:
            who, mark = student.name or student.code, f"{student.mark:g}"
            problems.add_at(table.source, "unmatched_student", student=who, mark=mark)
    return changes


def _rewritten(text: str, delimiter: str, changes: Changes) -> str:
    """The text with those cells replaced. A CSV writer would quote the others its own way."""
    ends = re.escape(delimiter) + r"\r\n"
    cell = re.compile(rf'((?: *+"(?:[^"]++|"")*+")?[^{ends}]*+)(\r\n|[{ends}]|\Z)')
    lines: list[str] = []
    cells: list[str] = []
    for found in cell.finditer(text):
        cells.append(found[1])
        if found[2] != delimiter:
            for column, content in changes.get(len(lines) + 1, {}).items():
                cells += [""] * (column + 1 - len(cells))
                is_bare = not re.search(f'["{ends}]', content)
                cells[column] = content if is_bare else '"' + content.replace('"', '""') + '"'
            lines.append(delimiter.join(cells) + found[2])
            cells = []
    return "".join(lines)
