"""Reads a class list: its students, and nothing else."""

from pathlib import Path

from pignon_grader.identity.directory import identity_keys
from pignon_grader.record import Student
from pignon_grader.tables.reader import read_tables
from pignon_grader.tables.roster.bare import bare_entries
from pignon_grader.tables.roster.entries import Entry
from pignon_grader.tables.roster.headed import find_header, headed_entries
from pignon_grader.tables.rows import Table, row_place
from pignon_grader.wording.messages import Topic

say = Topic("errors/class_lists")

MAX_NAME_LENGTH = 200


def read_roster(path: Path, *, doubts_names: bool = True) -> tuple[list[Student], list[str]]:
    """Return the students in the file's order, a list after its left neighbour; and warnings.

    With `doubts_names`, those include namesakes and names that may be titles.
    """
    tables = read_tables(path)
    headed = [(table, header) for table in tables if (header := find_header(table))]
    table, header = headed[0] if headed else (tables[0], None)
    others = [other for other, _ in headed[1:]] if headed else tables[1:]
    warnings: list[str] = [say("other_sheet", source=other.source) for other in others]
    entries = headed_entries(table, header, warnings) if header else bare_entries(table, warnings)
    students = _keep_students(table, entries, warnings, warnings if doubts_names else [])
    if not students:
        raise say.error("nobody", file=path)
    return students, warnings


def _keep_students(
    table: Table, entries: list[Entry], warnings: list[str], doubts: list[str]
) -> list[Student]:
    students = []
    first_rows: dict[str, int] = {}
    for row, student, is_doubtful in entries:
        if student is None:
            text = " ".join(filter(None, row.texts()))[:80]
            warnings.append(say("left_out", place=table.place(row), text=text))
            continue
        if len(student.name) > MAX_NAME_LENGTH:
            place = row_place(row.number)
            raise say.error("long_name", file=table.path, place=place, length=MAX_NAME_LENGTH)
        name = student.name = student.name or student.email or student.id
        if is_doubtful:
            doubts.append(say("perhaps_title", place=table.place(row), text=name[:80]))
        key = identity_keys(student)[2] or name
        if earlier := first_rows.get(key):
            doubts.append(say("namesake", place=table.place(row), name=name, earlier=earlier))
        first_rows.setdefault(key, row.number)
        students.append(student)
    return students
