"""A class list under a header, which may take two rows, repeat sideways or come again lower down.

Groupe A |        |   | Groupe B |             two lists side by side, read one after the other
Nom      | Prénom |   | Nom      | Prénom
DURAND   | Léa    |   | PETIT    | Zoé
Groupe C |        |   |          |             a title, left out
Prénom   | Nom    |   |          |             a new header, with its own order
Hugo     | MARTIN |   |          |
"""

import re
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple

from pignon_grader.record import Student
from pignon_grader.storage.cleaning import fold
from pignon_grader.tables.headers import Role, identity_role
from pignon_grader.tables.people import IdentityColumns
from pignon_grader.tables.roster.entries import (
    Entry,
    is_comment,
    is_group,
    is_summary,
    is_title,
    names_other_people,
    part_of,
)
from pignon_grader.tables.rows import MAX_ROWS_ABOVE_A_LIST, Row, Table, row_place
from pignon_grader.wording.messages import Topic

say = Topic("errors/class_lists")

_NAME_ROLES = {"full", "name", "last", "first"}
_APOGEE_COLUMN = re.compile(r"apoL_a0\d_", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*\D) ?[1-9]")


class _Section(NamedTuple):
    header: Row
    above: Row | None  # it may say whose names the columns hold
    rows: list[Row]  # empty ones included


def find_header(table: Table) -> Row | None:
    """The first row that heads as well as any; a title such as "Élèves" may stand above it."""
    rows = table.rows[:MAX_ROWS_ABOVE_A_LIST]
    for row in rows:  # Apogée first describes its columns, one a row
        if sum(bool(_APOGEE_COLUMN.match(text)) for text in row.texts()) > 1:
            return row

    def weight(row: Row) -> tuple[int, int]:
        roles = _roles(_unnumbered(row))
        return (2, 0) if len(roles) > 1 else (len(roles), _filled(row) if roles else 0)

    header = max(rows, key=weight)
    return header if weight(header)[0] else None


def headed_entries(table: Table, header: Row, warnings: list[str]) -> list[Entry]:
    entries: list[Entry] = []
    for section in _sections(table, header):
        lists = _lists_in(table, section, warnings)
        if len(lists) > 1:
            warnings.append(say("side_by_side", place=table.place(header), count=len(lists)))
        for columns in lists:
            rows = [part_of(row, columns) for row in section.rows]
            entries += _entries(table, part_of(section.header, columns), rows, warnings)
    return entries


def _roles(row: Row) -> set[Role]:
    return {role for text in row.cells if (role := identity_role(text))} - {"code"}


def _filled(row: Row) -> int:
    return sum(map(bool, row.texts()))


def _unnumbered(row: Row) -> Row:
    """`Nom 1, Prénom 1, Nom 2, Prénom 2` without its numbers. Any other row is left as it is."""
    found = [_NUMBERED.fullmatch(text) for text in row.texts()]
    titles = [each[1].strip() for each in found if each]
    names = [fold(title) for title in titles if identity_role(title) in ("full", "name", "last")]
    if len(set(names)) == len(names):
        return row
    cells = [each[1] if each else text for each, text in zip(found, row.cells, strict=True)]
    return Row(row.number, cells)


def _sections(table: Table, first: Row) -> list[_Section]:
    start = table.rows.index(first)
    above = table.rows[start - 1] if start else None
    sections = [_Section(_unnumbered(first), above, [])]
    if above and _filled(above) > 1 and _roles(above):
        sections[0] = _Section(_merged(above, sections[0].header), above, [])
    is_apogee = any(map(_APOGEE_COLUMN.match, first.texts()))
    identity = IdentityColumns(sections[0].header.cells)
    for row in table.rows[start + 1 :]:
        header, _, rows = sections[-1]
        if is_apogee:  # its workbook describes the columns again, under their codes
            rows += [row] if any(map(str.isdigit, identity.student(row).id)) else []
        elif not _is_header(row, header, identity, is_next=not rows):
            rows.append(row)
        else:
            if rows:
                title = rows[-1]
                sections.append(_Section(row, title, []))
            else:
                sections[-1] = _Section(_merged(header, row), header, [])
            identity = IdentityColumns(sections[-1].header.cells)
    return sections


def _is_header(row: Row, header: Row, identity: IdentityColumns, *, is_next: bool) -> bool:
    """Whether a row under `header` heads columns too. "Nom 1" may be somebody's name."""
    if row.cells == header.cells:
        return True
    texts = [row.text(column) for columns in identity.columns.values() for column in columns]
    if any(texts) and not any(map(identity_role, texts)):
        return False
    known = [text for text in row.texts() if identity_role(text)]
    if any(character.isdigit() for text in known for character in text):
        return False
    if len(_roles(row)) > 1:
        return True
    is_only_names = bool(_roles(row) & _NAME_ROLES) and all(t in known for t in texts if t)
    return is_only_names and (is_next or len(identity.columns) == 1)


def _merged(upper: Row, lower: Row) -> Row:
    """One header from two rows: `Identité` over `Nom` and `Prénom`, beside a tall `Courriel`."""
    pairs = zip_longest(upper.texts(), lower.texts(), fillvalue="")
    return Row(lower.number, [below or above for above, below in pairs])


def _lists_in(table: Table, section: _Section, warnings: list[str]) -> list[range]:
    """The columns of each list of students. A new one starts where a name's title comes again."""
    header, above, rows = section
    titles = [fold(text) for text in header.cells]
    first = next((t for t in titles if identity_role(t) in _NAME_ROLES), None)
    anchors = [column for column, title in enumerate(titles) if title == first]
    starts = [0]
    for previous, anchor in pairwise(anchors):
        start = anchor  # a number or an id may come before the name
        while titles[start - 1] in titles[starts[-1] : previous] and start - 1 > previous:
            start -= 1
        starts.append(start)
    width = max(len(row.cells) for row in (header, *rows))
    lists = [range(start, stop) for start, stop in pairwise([*starts, width])]
    if not above or len(lists) == 1:
        return lists
    kept = []
    for columns, anchor in zip(lists, anchors, strict=True):
        title = next(filter(None, reversed(above.texts()[columns.start : anchor + 1])), "")
        if names_other_people(title):
            warnings.append(say("not_students", place=table.place(header), title=title[:80]))
        else:
            kept.append(columns)
    return kept


def _entries(table: Table, header: Row, rows: list[Row], warnings: list[str]) -> Iterator[Entry]:
    identity = IdentityColumns(header.cells)
    _check_names(table, header, identity, warnings)
    _spread_merged_name(header, identity, rows)
    filled = [_filled(row) for row in rows]
    # Where students fill several cells, a cell alone on its row stands out.
    is_wide = sum(count > 1 for count in filled) > filled.count(1) / 2
    has_two_names = len(_NAME_ROLES & identity.columns.keys()) > 1
    for at, row in enumerate(rows):
        if not filled[at]:
            continue
        student = identity.student(row)
        if _names_nobody(row, student):
            yield Entry(row, None)
        elif filled[at] == 1 and not student.email:
            text = student.name or student.id
            follows_gap = not filled[at - 1] if at else has_two_names
            leads_students = is_wide and at + 1 < len(rows) and filled[at + 1] > 1
            leads_header = at == len(rows) - 1 and row.number < table.rows[-1].number
            is_heading = follows_gap and (leads_header or (leads_students and " " not in text))
            is_misplaced = is_wide and not student.name
            if (is_heading or is_misplaced) and not text.isdigit():
                yield Entry(row, None)
            else:
                yield Entry(row, student, is_doubtful=is_wide and has_two_names)
        else:
            if any(row.texts()[len(header.cells) :]) and not _is_spread(identity, header):
                warnings.append(say("extra_cells", place=table.place(row)))
            yield Entry(row, student)


def _names_nobody(row: Row, student: Student) -> bool:
    """True of `Groupe A | 12 élèves` and `Professeur : | M. X`, not of `Groupe A | DURAND Léa`."""
    first, *others = filter(None, row.texts())
    if is_comment(row) or is_summary(student.name) or is_summary(first):
        return True
    is_caption = first.endswith(":") or all(is_title(text) or is_summary(text) for text in others)
    if ((is_title(first) and is_caption) or is_group(student.name)) and not student.email:
        return True
    return not (student.name or student.email or student.id)


def _check_names(table: Table, header: Row, identity: IdentityColumns, warnings: list[str]) -> None:
    titles = [text for text in header.texts() if text]
    if _NAME_ROLES.isdisjoint(identity.columns) and len(titles) > len(identity.columns):
        listed, mend = ", ".join(titles[:12])[:300], say("head_the_names")
        if "email" not in identity.columns:
            place = row_place(header.number)
            raise say.error("no_names", mend=mend, file=table.path, place=place, titles=listed)
        cause = say("no_names", titles=listed)
        warnings.append(say("addresses_printed", place=table.place(header), cause=cause, mend=mend))


def _spread_merged_name(header: Row, identity: IdentityColumns, rows: list[Row]) -> None:
    """`Nom et prénom` in a merged cell heads two columns, the second of which looks unheaded."""
    roles = [role for role in identity.columns if role in _NAME_ROLES]
    if roles not in (["full"], ["name"]):
        return
    column = identity.columns[roles[0]][0]
    pairs = [(row.text(column), row.text(column + 1)) for row in rows if _filled(row) > 1]
    halves = sum(" " not in left and _is_word(right) for left, right in pairs)
    if not header.text(column + 1) and halves > len(pairs) / 2:
        del identity.columns[roles[0]]
        identity.columns |= {"first": [column], "last": [column + 1]}


def _is_spread(identity: IdentityColumns, header: Row) -> bool:
    return identity.columns.get("last") == [len(header.cells)]


def _is_word(text: str) -> bool:
    return len(text) > 1 and all(part.isalpha() for part in fold(text).split() or [""])
