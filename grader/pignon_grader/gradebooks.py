"""Takes marks back to an LMS.

Moodle's gradebook imports a file of ours, in which one bad row stops all and a blank erases a
grade. The offline worksheet of a Moodle assignment and a Canvas gradebook are the teacher's own
downloads, seen as forms to fill in: their other cells keep every character.
"""

import csv
import html
import io
import math
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache
from itertools import compress
from pathlib import Path
from typing import NamedTuple

from pignon_grader.analysis.class_statistics import graded
from pignon_grader.identity.directory import Directory, describe
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Record, Rules, Student
from pignon_grader.resources import LANGUAGES, Lang
from pignon_grader.storage.cleaning import clean, fold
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
_OPENINGS = ("provisional", "replaces", "set_by_teacher", "all_right")  # of our comments
_FINEST_STEP = 0.01
IMPORT_NAME = "moodle-gradebook.csv"
NewCells = dict[int, dict[int, str]]  # by row number, then by column
Owners = list[tuple[Row, StudentResult]]
MarkedCopies = Callable[[list[StudentResult]], list[bytes]]  # gives a PDF for each
_MODIFIED_IN_FRENCH = "derniere modification note"
_MODIFIED = (_MODIFIED_IN_FRENCH, "last modified grade")
_ASSIGNMENT = re.compile(r"(.*?) ?\((\d+)\)")
_PARTICIPANT = re.compile(r"\D*(\d{1,12})")
_TEST_STUDENT = ("student test", "etudiant test", "eleve test")
_LEFT_ALONE = {"EX": "excused", "N/A": "not_assigned"}


def grade_text(mark: float, total: float, maximum: float) -> str:
    """Return the mark out of `maximum`, with a decimal point; Moodle refuses one out of range.

    >>> grade_text(13.5, 20, 100), grade_text(20, 20, 7.125)
    ('67.5', '7.125')
    """
    scaled = mark if maximum == total else round(mark * maximum / total, 4)
    return f"{min(max(scaled, 0.0), maximum):.12g}"


def comment_lines(record: Record, student: StudentResult, *, replaces: bool = False) -> list[str]:
    """Return a student's feedback in HTML, with no key and nothing that they typed.

    An answer that is simply right has no line. `replaces` is for a mark that overrides Moodle's.
    """
    lang, answers = record.lang, student.answers
    usual = ("", Topic("feedback").text("correct", lang))
    lines = [
        _line(label, answer.points, answer.max_points, answer.feedback, lang)
        for label, answer in answers.items()
        if answer.max_points and (answer.verdict != "correct" or answer.feedback not in usual)
    ]
    is_set = not math.isclose(student.points, sum(a.points for a in answers.values()), abs_tol=1e-6)
    applies = (student.provisional, replaces and not is_set, is_set, not lines)
    openings = [words.text(key, lang) for key in compress(_OPENINGS, applies)]
    if student.bonus:
        key = "bonus" if student.bonus > 0 else "penalty"
        lines.append(words.text(key, lang, points=abs(student.bonus)))
    if student.comment:  # before the total, which ends what a later run knows for ours
        lines.append(words.text("comment", lang, text=html.escape(student.comment, quote=False)))
    return [*openings, *lines, _line("Total", student.mark or 0.0, record.rules.total, "", lang)]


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
    return bool(_our_comment().sub("", comment).replace("<br>", "").strip())


@cache
def _our_comment() -> re.Pattern[str]:
    texts = (clean(words.text(key, lang)) for key in _OPENINGS for lang in LANGUAGES)
    openings = (r"\s*".join(map(re.escape, text.split())) for text in texts)
    return re.compile(rf"(?:{'|'.join(openings)}|Q\d+{_SCORE}).*Total{_SCORE}", re.DOTALL)


def gradebook_import(
    record: Record, results: Results, problems: Problems, maxima: Sequence[float] = ()
) -> bytes | None:
    """Return the file, unless nobody can be named in it. Who is left out, or waits, is noted.

    `maxima` are those of the activities' own columns: Moodle stores a grade as it is written.
    """
    # The teacher maps a single column to the users, so all rows must use the same one.
    found = {field: _identified(results, field) for field in ("email", "id")}
    field, named = max(found.items(), key=lambda pair: len(pair[1]))
    if not named:
        if graded(results) and any(student.email or student.id for student in results.students):
            problems.notes.add("nobody_to_import", file=IMPORT_NAME)
        return None
    lang, total, columns = record.lang, record.rules.total, maxima or [record.rules.total]
    stream = io.StringIO()
    writer = csv.writer(stream)
    first, *others = (words.text("grade", lang, total=f"{each:g}") for each in columns)
    writer.writerow([words.text(field, lang), first, words.text("feedback", lang), *others])
    for key, student in named.items():
        # A quiz's page shows the comment as HTML, and the gradebook as text.
        comment = "<br>\n".join(comment_lines(record, student, replaces=bool(maxima)))
        first, *others = (_column_grade(student, record.rules, each) for each in columns)
        writer.writerow([key, first, comment, *others])
    if len(columns) > 1:
        problems.notes.add("several_maxima", file=IMPORT_NAME, maxima=tuple(columns))
    elif columns[0] != total:
        problems.notes.add("other_maximum", file=IMPORT_NAME, maximum=columns[0], total=total)
    left_out = [
        student.name or student.code or student.email
        for student in graded(results)
        if getattr(student, field) not in named
    ]
    if left_out:  # no problem: the class may well have nothing to do with Moodle
        problems.notes.add(f"without_{field}", file=IMPORT_NAME, students=tuple(left_out))
    _note_waiting(results.students, IMPORT_NAME, problems)
    _note_excluded(results.students, IMPORT_NAME, problems)
    return stream.getvalue().encode("utf-8-sig", "replace")


def _column_grade(student: StudentResult, rules: Rules, maximum: float) -> str:
    """Return the grade for a column. Scaled from 18.57/20, Moodle's 92.86 would come back 92.85."""
    if maximum != rules.total and rules.round_to <= _FINEST_STEP and rules.rounding == "nearest":
        share = student.points / student.max_points + student.bonus / rules.total
        return grade_text(round(share * maximum, 2), maximum, maximum)
    return grade_text(student.mark or 0.0, rules.total, maximum)


def _note_waiting(students: Iterable[StudentResult], file: str, problems: Problems) -> None:
    if waiting := tuple(each.name or each.title for each in students if each.provisional):
        problems.notes.add("gradebook_waits", file=file, students=waiting)


def _note_excluded(students: Iterable[StudentResult], file: str, problems: Problems) -> None:
    """No file can make Moodle leave a grade out of its means."""
    if excluded := tuple(each.name or each.title for each in students if each.is_excluded):
        problems.notes.add("exclude_by_hand", file=file, students=excluded)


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
    comment: int | None = None  # the column of comments, if it has one

    @abstractmethod
    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        """Return the row's new cells, by column. Raises `Problem` to leave it as it is."""

    @abstractmethod
    def uploads(self, changes: NewCells, stem: str, problems: Problems) -> list[Upload]:
        """Return the files that carry these changes. `stem` starts their names."""

    def excusing(self, row: Row) -> dict[int, str]:
        """Return the cells that leave a student out of the LMS's means; none if it has no way."""
        return {}

    def folder_for(self, row: Row) -> str | None:
        """Return the student's folder in a ZIP of feedback files, if the LMS takes one."""
        return None


def read_grade(text: str) -> float | None:
    """Return a grade or a maximum, whose decimals an LMS writes after the last point or comma.

    >>> read_grade("20,00"), read_grade("1,000.00"), read_grade("(read only)")
    (20.0, 1000.0, None)
    """
    *groups, last = "".join(text.split()).replace(",", ".").split(".")
    whole, decimals = ("".join(groups), last) if groups else (last, "0")
    is_number = whole.isdecimal() and decimals.isdecimal() and len(whole) < 10
    return float(f"{whole}.{decimals}") if is_number else None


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
        self.participant = header.column_titled("identifiant", "identifier")
        self.changeable = header.column_titled("la note peut etre modifiee", "grade can be changed")
        self.comment = header.column_titled("feedback par commentaires", "feedback comments")
        self.french_date = header.column_titled(_MODIFIED_IN_FRENCH)

    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        if fold(row.text(self.changeable)) in ("non", "no"):
            raise Problem("locked_grade")
        if not (maximum := read_grade(row.text(self.maximum))):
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

    def folder_for(self, row: Row) -> str | None:
        """Moodle goes by the participant's number. The name before it must hold no underscore."""
        found = _PARTICIPANT.fullmatch(row.text(self.participant))
        name = "-".join(re.findall("[a-z0-9]+", fold(self.identity.student(row).name)))[:60]
        return found and f"{name or 'x'}_{found[1]}_assignsubmission_file"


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
        written = next((text for text in maxima if read_grade(text)), "")
        if not (maximum := read_grade(written)):
            raise say.error("no_points", title=header.text(self.column))
        self.maximum = maximum
        self.decimal_mark = "," if written.rfind(",") > written.rfind(".") else "."

    def cells_for(self, row: Row, student: StudentResult) -> dict[int, str]:
        if reason := _LEFT_ALONE.get(row.text(self.column).upper()):
            raise Problem(reason)
        grade = grade_text(student.mark or 0.0, self.total, self.maximum)
        return {self.column: grade.replace(".", self.decimal_mark)}

    def excusing(self, row: Row) -> dict[int, str]:
        return {self.column: "N/A" if row.text(self.column).upper() == "N/A" else "EX"}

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
    marked_copies: MarkedCopies | None = None,
) -> list[Path]:
    """Return the files to upload, from a Moodle grading worksheet or a Canvas gradebook.

    `column` is the title or the number of a Canvas assignment. With `marked_copies`, a worksheet
    also gives the ZIP that hands each student theirs.
    """
    table = read_table(path)
    with InputError.located(file=path):
        if table.form is None:
            raise say.error("not_csv")
        form = _recognise(table, record, column)
        owners = _owners(table, form, results, problems)
        changes = _changes(table, form, owners, problems)
    placed = {id(student) for _, student in owners}
    for student in (each for each in graded(results) if id(each) not in placed):
        who, mark = student.name or student.code, f"{student.mark:g}"
        problems.add_at(table.source, "unmatched_student", student=who, mark=mark)
    copies = _copies_zip(form, owners, record.lang, marked_copies) if marked_copies else None
    uploads = form.uploads(changes, path.stem, problems)
    _note_waiting((student for _, student in owners), uploads[0].name, problems)
    _note_excluded(
        (it for row, it in owners if row.number not in changes), uploads[0].name, problems
    )
    waiting = frozenset(row.number for row, each in owners if each.provisional) & changes.keys()
    if waiting and form.comment in (None, *uploads[0].without_columns):  # it cannot say so itself
        name = f"{path.stem}-settled.csv"
        uploads.append(uploads[0]._replace(name=name, without_rows=frozenset(waiting)))
        problems.notes.add("settled_apart", file=uploads[0].name, settled=name)
    text, encoding = decode(unpacked(read_bytes(path, MAX_TABLE_BYTES)))
    # Both LMSs expect UTF-8, whatever a spreadsheet has since made of the file.
    bom = "\ufeff" if table.form.bom or encoding != "utf-8" else ""
    files = []
    for upload in uploads:
        files.append(folder / upload.name)
        filled = _rewritten(text.lstrip("\ufeff"), table.form.delimiter, changes, upload)
        write_atomically(files[-1], bom + filled)
    if copies:
        files.append(folder / f"{path.stem}-copies.zip")
        write_atomically(files[-1], copies)
        problems.notes.add("upload_copies", file=files[-1].name)
    return files


def _copies_zip(
    form: Form, owners: Owners, lang: Lang, marked_copies: MarkedCopies
) -> bytes | None:
    from zipfile import ZipFile

    folders = {form.folder_for(row): each for row, each in owners if each.status == "graded"}
    folders.pop(None, None)
    if not folders:
        return None
    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        for name, pdf in zip(folders, marked_copies(list(folders.values())), strict=True):
            archive.writestr(f"{name}/{words.text('marked_copy_file', lang)}", pdf)
    return stream.getvalue()


def _recognise(table: Table, record: Record, column: str | None) -> Form:
    for row in table.top():
        if is_worksheet_header(row):
            return Worksheet(table, row, record)
        if is_canvas_header(row):
            return CanvasGradebook(table, row, record, column)
    raise say.error("not_a_gradebook", name=IMPORT_NAME)


def _owners(table: Table, form: Form, results: Results, problems: Problems) -> Owners:
    """Return the rows that belong to a student of the exam."""
    students = results.students
    directory = Directory([Student(name=s.name, email=s.email, id=s.id) for s in students])
    people = [form.identity.student(row) for row in form.rows]
    positions = directory.match(people)
    owners: Owners = []
    for row, person, position in zip(form.rows, people, positions, strict=True):
        place, who = row_of(table.source, row.number), describe(person)
        if position is None:
            if directory.candidates(person):
                problems.add_at(place, "ambiguous_row", student=who)
            else:  # such as a student of the course who made no attempt
                problems.notes.add_at(place, "unmatched_row", student=who)
        else:
            owners.append((row, students[position]))
    return owners


def _changes(table: Table, form: Form, owners: Owners, problems: Problems) -> NewCells:
    changes: NewCells = {}
    for row, student in owners:
        if student.is_excluded and (cells := form.excusing(row)):
            changes[row.number] = cells
        elif student.status == "graded":
            try:
                changes[row.number] = form.cells_for(row, student)
            except Problem as problem:
                place, who = row_of(table.source, row.number), describe(form.identity.student(row))
                mark = f"{student.mark:g}"
                problems.add_at(place, "not_entered", student=who, reason=problem.phrase, mark=mark)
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
