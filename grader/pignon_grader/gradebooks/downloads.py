"""Fills marks into the teacher's own download, whose other cells keep every character."""

import re
from pathlib import Path

from pignon_grader.gradebooks.canvas import CanvasGradebook, is_canvas_header
from pignon_grader.gradebooks.form import Changes, Form, Upload
from pignon_grader.gradebooks.moodle_import import IMPORT_NAME
from pignon_grader.gradebooks.worksheet import Worksheet, is_worksheet_header
from pignon_grader.identity.directory import Directory, describe
from pignon_grader.marking.results import Results
from pignon_grader.record import Record, Student
from pignon_grader.storage.decoding import decode
from pignon_grader.storage.files import read_bytes, write_atomically
from pignon_grader.tables.archives import unpacked
from pignon_grader.tables.reader import Table, read_table
from pignon_grader.tables.rows import MAX_TABLE_BYTES
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import Problem, Problems, row_of

say = Topic("errors/lms")


def fill_gradebook(
    path: Path,
    record: Record,
    results: Results,
    folder: Path,
    problems: Problems,
    column: str | None = None,
) -> list[Path]:
    """Return the files to upload, from a Moodle grading worksheet or a Canvas gradebook.

    `column` is the title or the number of a Canvas assignment.
    """
    table = read_table(path)
    with InputError.located(file=path):
        if table.form is None:
            raise say.error("not_csv")
        form = _recognise(table, record, column)
        changes = _changes(table, form, results, problems)
    text, encoding = decode(unpacked(read_bytes(path, MAX_TABLE_BYTES)))
    # Both LMSs expect UTF-8, whatever a spreadsheet has since made of the file.
    bom = "\ufeff" if table.form.bom or encoding != "utf-8" else ""
    files = []
    for upload in form.uploads(changes, path.stem, problems):
        files.append(folder / upload.name)
        filled = _rewritten(text.lstrip("\ufeff"), table.form.delimiter, changes, upload)
        write_atomically(files[-1], bom + filled)
    return files


def _recognise(table: Table, record: Record, column: str | None) -> Form:
    for row in table.top():
        if is_worksheet_header(row):
            return Worksheet(table, row, record)
        if is_canvas_header(row):
            return CanvasGradebook(table, row, record, column)
    raise say.error("not_a_gradebook", name=IMPORT_NAME)


def _changes(table: Table, form: Form, results: Results, problems: Problems) -> Changes:
    students = results.students
    directory = Directory([Student(name=s.name, email=s.email, id=s.id) for s in students])
    people = [form.identity.student(row) for row in form.rows]
    positions = directory.match(people)
    changes: Changes = {}
    for row, person, position in zip(form.rows, people, positions, strict=True):
        place, who = row_of(table.source, row.number), describe(person)
        if position is None:
            if directory.candidates(person):
                problems.add_at(place, "ambiguous_row", student=who)
            else:  # such as a student of the course who made no attempt
                problems.notes.add_at(place, "unmatched_row", student=who)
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


def _rewritten(text: str, delimiter: str, changes: Changes, upload: Upload) -> str:
    """Return the text with those cells replaced. A CSV writer would requote the others."""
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
            kept = [text for at, text in enumerate(cells) if at not in upload.without_columns]
            is_left_out = len(lines) + 1 in upload.without_rows
            lines.append("" if is_left_out else delimiter.join(kept) + found[2])
            cells = []
    return "".join(lines)
