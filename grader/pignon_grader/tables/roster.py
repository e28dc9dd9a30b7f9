"""Reads a class list."""

import re
from pathlib import Path

from pignon_grader.record import Student
from pignon_grader.tables.headers import fold
from pignon_grader.tables.people import IdentityColumns, identity_keys
from pignon_grader.tables.reader import read_tables
from pignon_grader.tables.rows import Row, Table
from pignon_grader.wording.errors import InputError

MAX_NAME_LENGTH = 200

_NAME_ROLES = {"full", "name", "last", "first"}
_HEADER_MEND = "Head the names with 'Nom' or 'Name', and first names, if apart, with 'Prénom'."
# Rows that exports put among the students.
_NOBODY = re.compile(
    r"(?:moyennes?|effectif|nombre|total|note|average)(?: \d+| (?:de |d |des |la |du )*"
    r"(?:classe|groupe|generale|globale|eleves?|etudiants?|min\w*|max\w*|plus \w+))*"
    r"|overall average|points possible|student test|\d+ (?:eleve|etudiant|student)s"
)
_LIST_MARK = re.compile(r"^(?:\d{1,4}\s*[.)-]|[-•*])\s+")


def is_summary(name: str) -> bool:
    return bool(_NOBODY.fullmatch(fold(name)))


def read_roster(path: Path) -> tuple[list[Student], list[str]]:
    """The students in the file's order, and warnings."""
    tables = read_tables(path)
    headed = [(table, header) for table in tables if (header := _find_header(table))]
    table, header = headed[0] if headed else (tables[0], None)
    warnings = [f"{other.source}: left out; only one sheet is read." for other, _ in headed[1:]]
    entries = _headed_entries(table, header, warnings) if header else _bare_entries(table, warnings)
    students = _keep_students(table, entries, warnings)
    if not students:
        raise InputError("no student is listed", "Write one student a row.", file=path)
    return students, warnings


def _find_header(table: Table) -> Row | None:
    """The row that heads most; a title such as "Élèves" may stand above the real header."""

    def weight(row: Row) -> tuple[int, int]:
        roles = set(IdentityColumns(row.cells).columns) - {"code"}
        return len(roles), sum(map(bool, row.texts())) if roles else 0

    header = max(table.top(), key=weight)
    return header if weight(header)[0] else None


def _headed_entries(table: Table, header: Row, warnings: list[str]) -> list[tuple[Row, Student]]:
    columns = IdentityColumns(header.cells)
    rows = table.below(header)
    titles = [text for text in header.texts() if text]
    if _NAME_ROLES.isdisjoint(columns.columns) and len(titles) > len(columns.columns):
        cause = f"no column of names among: {', '.join(titles[:12])[:300]}"
        if "email" not in columns.columns:
            raise InputError(cause, _HEADER_MEND, file=table.path, place=f"row {header.number}")
        warnings.append(f"{table.place(header)}: {cause}; addresses are printed. {_HEADER_MEND}")
    warnings += (
        f"{table.place(row)}: the row has more cells than the header; check this student's name."
        for row in rows
        if any(row.texts()[len(header.cells) :])
    )
    return [(row, columns.student(row)) for row in rows]


def _bare_entries(table: Table, warnings: list[str]) -> list[tuple[Row, Student]]:
    """With no header, a row may hold a name in one or two cells, an address and a number."""
    entries = []
    for row in table.rows:
        cells = [_LIST_MARK.sub("", text) for text in row.texts() if text]
        addresses = [text for text in cells if "@" in text and " " not in text]
        names = [text for text in cells if text not in addresses and any(map(str.isalpha, text))]
        names = names or [text for text in cells[:1] if len(cells) == 1 and not addresses]
        if len(names) > 2:
            cause = "no header says which column holds the names"
            raise InputError(cause, _HEADER_MEND, file=table.path, place=f"row {row.number}")
        if cells:
            entries.append((row, Student(name=" ".join(names), email="".join(addresses[:1]))))
    if entries and _looks_like_title(entries[0][1].name):
        row, student = entries[0]
        warnings.append(
            f"{table.place(row)}: the list has no header, so '{student.name[:80]}' is taken for a "
            "student. If it is a title, write 'Nom' or 'Name' under it."
        )
    return entries


def _looks_like_title(text: str) -> bool:
    return bool(re.search(r"\d|\b(?:liste?|classe?|groupe?|roster|noms?|names?)\b", fold(text)))


def _keep_students(
    table: Table, entries: list[tuple[Row, Student]], warnings: list[str]
) -> list[Student]:
    students = []
    first_rows: dict[str, int] = {}
    for row, student in entries:
        if len(student.name) > MAX_NAME_LENGTH:
            cause = f"the name is over the limit of {MAX_NAME_LENGTH} characters"
            raise InputError(cause, "Shorten it.", file=table.path, place=f"row {row.number}")
        if is_summary(student.name) or not (student.name or student.email or student.id):
            content = " ".join(filter(None, row.texts()))[:80]
            warnings.append(f"{table.place(row)}: left out, as it names no student: '{content}'.")
            continue
        student.name = student.name or student.email or student.id
        earlier = first_rows.setdefault(identity_keys(student)[2] or student.name, row.number)
        if earlier != row.number:
            warnings.append(
                f"{table.place(row)}: {student.name} is also the name on row {earlier}. "
                "Each gets a copy; tell them apart by their codes."
            )
        students.append(student)
    return students
