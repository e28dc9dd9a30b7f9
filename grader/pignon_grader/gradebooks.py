"""Takes marks back to an LMS.

Moodle's gradebook imports a file of ours, in which one bad row stops all and a blank erases a
grade. The offline worksheet of a Moodle assignment and a Canvas gradebook are the teacher's own
downloads, seen as forms to fill in: their other cells keep every character.
"""

import csv
import html
import io
import re
from abc import ABC, abstractmethod
from collections import Counter
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from pignon_grader.analysis.class_statistics import graded
from pignon_grader.identity.directory import Directory, describe
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Record, Student
from pignon_grader.resources import Lang
from pignon_grader.storage.cleaning import fold
from pignon_grader.storage.decoding import decode
from pignon_grader.storage.files import read_bytes, write_atomically
from pignon_grader.tables.headers import IdentityColumns
from pignon_grader.tables.reader import read_table, unpacked
from pignon_grader.tables.rows import MAX_TABLE_BYTES, Row, Table
from pignon_grader.tables.writing import formula_safe
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import Problem, Problems, listing, row_of

words = Topic("lms")
say = Topic("errors/lms")

_SCORE = r"\s?: [\d.,]+/\d+(?:[.,]\d+)?"
_EARLIER_COMMENT = re.compile(rf"Q\d+{_SCORE}.*Total{_SCORE}", re.DOTALL)
IMPORT_NAME = "moodle-gradebook.csv"
NewCells = dict[int, dict[int, str]]  # by row number, then by column
_MODIFIED_IN_FRENCH = "derniere modification note"
_MODIFIED = (_MODIFIED_IN_FRENCH, "last modified grade")
_ASSIGNMENT = re.compile(r"(.*?) ?\((\d+)\)")
_TEST_STUDENT = ("student test", "etudiant test", "eleve test")
_LEFT_ALONE = {"EX": "excused", "N/A": "not_assigned"}


def grade_text(mark: float, total: float, maximum: float) -> str:
    """Return the mark out of `maximum`, with a decimal point; Moodle refuses one out of range.

    >>> grade_text(13.5, 20, 100), grade_text(20, 20, 7.125)
    ('67.5', '7.125')
    """
    scaled = mark if maximum == total else round(mark * maximum / total, 4)
    return f"{min(max(scaled, 0.0), maximum):.12g}"


def comment_lines(record: Record, student: StudentResult) -> list[str]:
    """Return a student's feedback in HTML, with no key and nothing that they typed."""
    lines = [
        _line(label, answer.points, answer.max_points, answer.feedback, record.lang)
        for label, answer in student.answers.items()
        if answer.max_points
    ]
    return [*lines, _line("Total", student.mark or 0.0, record.rules.total, "", record.lang)]


@lru_cache(maxsize=4096)
def _line(label: str, points: float, most: float, feedback: str, lang: Lang) -> str:
    score = f"{round(points, 2):g}/{most:g}".replace(".", "," if lang == "fr" else ".")
    line = words.text("score", lang, label=label, score=score)
    return f"{line} – {html.escape(feedback, quote=False)}" if feedback else line


def has_teachers_words(comment: str) -> bool:
    """Whether a comment holds more than an earlier one of ours.

    >>> has_teachers_words("See me. Q1: 0/1 Total: 0/20"), has_teachers_words("Q1: 0/1 Total: 0/20")
    (True, False)
    """
    return bool(_EARLIER_COMMENT.sub("", comment).replace("<br>", "").strip())


def gradebook_import(record: Record, results: Results, problems: Problems) -> bytes | None:
    """Return the file, unless nobody can be named in it. Who is left out is noted."""
    # The teacher maps a single column to the users, so all rows must use the same one.
    found = {field: _identified(results, field) for field in ("email", "id")}
    field, named = max(found.items(), key=lambda pair: len(pair[1]))
    if not named:
        if graded(results) and any(student.email or student.id for student in results.students):
            problems.notes.add("nobody_to_import", file=IMPORT_NAME)
        return None
    total = record.rules.total
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(
        [words.text(key, record.lang, total=f"{total:g}") for key in (field, "grade", "feedback")]
    )
    for key, student in named.items():
        comment = "\n".join(comment_lines(record, student))
        writer.writerow([key, grade_text(student.mark or 0.0, total, total), comment])
    left_out = [
        student.name or student.code or student.email
        for student in graded(results)
        if getattr(student, field) not in named
    ]
    if left_out:  # no problem: the class may well have nothing to do with Moodle
        problems.notes.add(f"without_{field}", file=IMPORT_NAME, students=tuple(left_out))
    return stream.getvalue().encode("utf-8-sig", "replace")


def _identified(results: Results, field: str) -> dict[str, StudentResult]:
    holders = Counter(getattr(student, field).casefold() for student in results.students)
    return {
        key: student
        for student in graded(results)
        if (key := getattr(student, field))
        and holders[key.casefold()] == 1
        and formula_safe(key) == key
    }


class Upload(NamedTuple):
    """One file to send back: the download, less what could undo the teacher's own work."""

    name: str
    without_columns: frozenset[int] = frozenset()
    without_rows: frozenset[int] = frozenset()  # by number


class Form(ABC):
    identity: IdentityColumns
    rows: list[Row]

    @abstractmethod
    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        """Return the row's new cells, by column. Raises `Problem` to leave it as it is."""

    @abstractmethod
    def uploads(self, changes: NewCells, stem: str, problems: Problems) -> list[Upload]:
        """Return the files that carry these changes. `stem` starts their names."""


def read_maximum(text: str) -> float | None:
    """Return a maximum grade, whose decimals an LMS writes after the last point or comma.

    >>> read_maximum("20,00"), read_maximum("1,000.00"), read_maximum("(read only)")
    (20.0, 1000.0, None)
    """
    *groups, last = "".join(text.split()).replace(",", ".").split(".")
    whole, decimals = ("".join(groups), last) if groups else (last, "0")
    is_number = whole.isdecimal() and decimals.isdecimal() and len(whole) < 10
    return (float(f"{whole}.{decimals}") or None) if is_number else None


def is_worksheet_header(row: Row) -> bool:
    columns = row.column_titled("identifiant", "identifier"), row.column_titled(*_MODIFIED)
    return None not in columns


class Worksheet(Form):
    def __init__(self, table: Table, header: Row, record: Record) -> None:
        self.record = record
        self.identity = IdentityColumns(header.cells)
        self.rows = table.below(header)
        grade = header.column_titled("note", "grade")
        self.maximum = header.column_titled("note maximale", "maximum grade")
        if grade is None or self.maximum is None:
            raise say.error("no_grade_column")
        if self.identity.columns.keys() <= {"login"}:
            raise say.error("anonymous")
        self.grade = grade
        self.changeable = header.column_titled("la note peut etre modifiee", "grade can be changed")
        self.comment = header.column_titled("feedback par commentaires", "feedback comments")
        self.french_date = header.column_titled(_MODIFIED_IN_FRENCH)

    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        if fold(row.text(self.changeable)) in ("non", "no"):
            raise Problem("locked_grade")
        maximum = read_maximum(row.text(self.maximum))
        if maximum is None:
            raise Problem("no_maximum")
        cells = {self.grade: grade_text(student.mark or 0.0, self.record.rules.total, maximum)}
        if self.comment is not None:
            # The space is for the next download, which drops each <br>.
            cells[self.comment] = " <br>".join(comment_lines(self.record, student))
        # Moodle cannot read its own French dates, and would skip the row as out of date.
        if self.french_date is not None and row.text(self.french_date) not in ("", "-"):
            next_minute = datetime.now(UTC) + timedelta(minutes=1)
            cells[self.french_date] = next_minute.strftime("%Y-%m-%d %H:%M +0000")
        return cells

    def uploads(self, changes: NewCells, stem: str, problems: Problems) -> list[Upload]:
        """Return files that spare the teacher's comments, which Moodle's download flattened."""
        grades, comments = f"{stem}-filled.csv", f"{stem}-comments.csv"
        own = [row for row in self.rows if has_teachers_words(row.text(self.comment))]
        if self.comment is None or not own:
            return [Upload(grades)]
        uploads = [Upload(grades, without_columns=frozenset([self.comment]))]
        if others := changes.keys() - {row.number for row in own}:
            left_out = frozenset(row.number for row in self.rows) - others
            uploads.append(Upload(comments, without_rows=left_out))
        students = listing([describe(self.identity.student(row)) for row in own])
        key = "comments_apart" if others else "comments_kept"
        problems.notes.add(key, students=students, grades=grades, comments=comments)
        return uploads


def is_canvas_header(row: Row) -> bool:
    return fold(row.text(0)) in ("student", "lastname") and row.column_titled("id") is not None


class WhichAssignment(InputError):
    """The gradebook has several assignments, and none was named."""

    def __init__(self, mend: str, choices: list[str]) -> None:
        super().__init__(say("which_assignment"), mend)
        self.choices = choices


class CanvasGradebook(Form):
    def __init__(self, table: Table, header: Row, record: Record, wanted: str | None) -> None:
        self.total = record.rules.total
        self.column = _assignment_column(header, wanted, record.header.title)
        section = header.column_titled("section")
        first = min(_assignments(header)) if section is None else section + 1
        self.identity = IdentityColumns(header.cells[:first])
        self.other_grades = frozenset(range(first, len(header.cells))) - {self.column}
        below, number = table.below(header), header.column_titled("id")
        self.rows = [
            row for row in below if row.text(number) and fold(row.text(0)) not in _TEST_STUDENT
        ]
        # The row of maxima has no ID; nor has the "Manual Posting" one, which holds no number.
        maxima = [row.text(self.column) for row in below if not row.text(number)]
        written = next((text for text in maxima if read_maximum(text)), "")
        if (maximum := read_maximum(written)) is None:
            raise say.error("no_points", title=header.text(self.column))
        self.maximum = maximum
        self.decimal_mark = "," if written.rfind(",") > written.rfind(".") else "."

    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        if reason := _LEFT_ALONE.get(row.text(self.column).upper()):
            raise Problem(reason)
        grade = grade_text(student.mark or 0.0, self.total, self.maximum)
        return {self.column: grade.replace(".", self.decimal_mark)}

    def uploads(self, changes: NewCells, stem: str, problems: Problems) -> list[Upload]:
        """Return one file with this column alone, or an old export would undo newer grades."""
        return [Upload(f"{stem}-filled.csv", self.other_grades)]


def _assignments(header: Row) -> dict[int, re.Match[str]]:
    titles = enumerate(header.texts())
    return {column: found for column, text in titles if (found := _ASSIGNMENT.fullmatch(text))}


def _assignment_column(header: Row, wanted: str | None, exam_title: str) -> int:
    """Return the column with this title or number; else the only one, or the exam's namesake."""
    if not (assignments := _assignments(header)):
        raise say.error("no_assignment")
    if wanted is None and len(assignments) == 1:
        return next(iter(assignments))
    name = fold(exam_title if wanted is None else wanted)
    named = [
        column
        for column, found in assignments.items()
        if name and name in (fold(found[0]), fold(found[1]), found[2])
    ]
    if len(named) == 1:
        return named[0]
    cause = "several_assignments" if named else "unknown_assignment"
    choices = [found[0] for found in assignments.values()]
    mend = say("choose_assignment", titles=[f"'{title}'" for title in choices])
    if wanted is None:
        raise WhichAssignment(mend, choices)
    raise say.error(cause, mend=mend, title=wanted)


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


def _changes(table: Table, form: Form, results: Results, problems: Problems) -> NewCells:
    students = results.students
    directory = Directory([Student(name=s.name, email=s.email, id=s.id) for s in students])
    people = [form.identity.student(row) for row in form.rows]
    positions = directory.match(people)
    changes: NewCells = {}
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


def _rewritten(text: str, delimiter: str, changes: NewCells, upload: Upload) -> str:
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
