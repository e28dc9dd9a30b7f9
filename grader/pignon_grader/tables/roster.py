"""Reads a class list: its students, and nothing else.

With no header, a row has a name in one or two cells, perhaps an address and a number.
A header may take two rows, repeat sideways or come again lower down:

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
from pathlib import Path
from typing import NamedTuple

from pignon_grader.identity.directory import name_key
from pignon_grader.record import Student
from pignon_grader.storage.cleaning import fold
from pignon_grader.tables.headers import IdentityColumns, Role, identity_role
from pignon_grader.tables.reader import read_tables
from pignon_grader.tables.rows import MAX_ROWS_ABOVE_A_LIST, Row, Table, row_place
from pignon_grader.wording.messages import Topic

say = Topic("errors/class_lists")

MAX_NAME_LENGTH = 200
# These patterns are tried on folded text: lower case, with no accent or punctuation.
_SUMMARY = re.compile(
    r"(?:moyennes?|effectif|nombre|total|note|average)(?: \d+| (?:de |d |des |la |du )*"
    r"(?:classe|groupe|generale|globale|eleves?|etudiants?|min\w*|max\w*|plus \w+))*"
    r"|overall average|points possible|student test"
    r"|\d+ (?:eleve|etudiant|student|inscrit|apprenti|fille|garcon)e?s?(?: .*)?"
)
_GROUP = re.compile(
    r"(?:demi |sous )?(?:groupe?s?|grp?|tp|td)(?: ?\d.*| \w{1,2}(?: .*)?)?"
    r"|(?:demi |sous )?(?:groupe|tp|td) .*|g ?\d\w?"
    r"|(?:classe?|section|division|equipe|team|promo(?:tion)?|option|serie|salle|binome|atelier)"
    r"(?: (?:de|d|du|des) .*| \w| .*\d.*)"
    r"|(?:(?:classe|section) )?(?:bts|but|dut|cpge|bac pro|terminale|premiere|seconde|tle|ptsi)"
    r"(?:[ \d].*)?"
    r"|\d ?(?:re|ere|er|e|eme|nde|nd|st) (?:annee|year|.*\d.*|\w{1,4})|\d?[t1]? ?sti ?2d.*"
)
_HEADING = re.compile(
    r"(?:listes?|roster|effectif|trombinoscope|emargement|lycee|iut|universite|academie"
    r"|etablissement|semestre|trimestre|professeure?s?|enseignante?s?|teacher|edite|imprime"
    r"|exporte|printed|eleves|etudiants|students|apprentis|redoublants|absents|filles|garcons"
    r"|class list|list of|feuille de?|annee (?:scolaire|universitaire|\d+)|mis a jour)(?: .*)?"
    r"|page \d.*|(?:le )?\d\d? \d\d? \d{4}.*|20\d\d 20\d\d|xx apo .*|apo col .*"
)
_OTHER_PEOPLE = re.compile(
    r"\b(?:responsables?|resp|representants?|parents?|pere|mere|tuteurs?|tutrices?|maitres?"
    r"|professeure?s?|enseignante?s?|contacts?|entreprises?|guardians?|teachers?|tutors?)\b"
)
# As in Auto-Multiple-Choice's lists; but neither a row's number nor a spreadsheet's error.
_COMMENT = re.compile(r"#(?!\d*$|N/A$|[A-Z/0]+ ?[!?]$)|//")
_LABELLED = re.compile(r"[^\W\d][\w ’']* ?: .*")  # "Professeur principal : M. Untel"
_NAME_ROLES = {"full", "name", "last", "first"}
_APOGEE_COLUMN = re.compile(r"apoL_a0\d_", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*\D) ?[1-9]")
_LIST_MARK = re.compile(r"^(?:\d{1,4}\s*[.)-]|[-•*])\s+|^\d{1,3}\s+(?=\D{2,} \D{2,}$)")
# The heading of a column of support plans, and what it holds for a student who has none.
_SUPPORT = re.compile(
    r".*\b(?:pap|pps|pai|ppre|paeh|iep|amenagements?|accommodations?|tiers temps|extra time"
    r"|(?:projets?|plans?) (?:d )?accompagnement|support plans?)\b.*"
)
_NO_SUPPORT = re.compile(r"|n|no|non|none|aucune?|neant|sans|ras|faux|false|0(?: 0+)?|n a")
_TITLE_WORD = re.compile(r"\d|\b(?:liste?|classe?|groupe?|roster|noms?|names?)\b")


class Entry(NamedTuple):
    row: Row
    student: Student | None  # None for a row that names nobody
    is_doubtful: bool = False  # it may be a title
    has_support: bool = False  # a column notes a support plan


class ClassList(NamedTuple):
    students: list[Student]
    warnings: list[str]
    supported: list[int]  # who has a support plan, by index. Nothing of its text is kept.


class _Section(NamedTuple):
    header: Row
    above: Row | None  # it may say whose names the columns hold
    rows: list[Row]  # empty ones included


def read_roster(path: Path, *, doubts_names: bool = True) -> tuple[list[Student], list[str]]:
    """Return the students in the file's order, a list after its left neighbour; and warnings.

    With `doubts_names`, those include namesakes and names that may be titles.
    """
    students, warnings, _ = read_class_list(path, doubts_names=doubts_names)
    return students, warnings


def read_class_list(path: Path, *, doubts_names: bool = True) -> ClassList:
    """Return what `read_roster` does, and who may need an adapted paper."""
    tables = read_tables(path)
    headed = [(table, header) for table in tables if (header := find_header(table))]
    table, header = headed[0] if headed else (tables[0], None)
    others = [other for other, _ in headed[1:]] if headed else tables[1:]
    warnings: list[str] = [say("other_sheet", source=other.source) for other in others]
    entries = headed_entries(table, header, warnings) if header else bare_entries(table, warnings)
    doubts = warnings if doubts_names else []
    students, supported = list[Student](), list[int]()
    first_rows: dict[str, int] = {}
    for row, student, is_doubtful, has_support in list(entries):  # the table's warnings come first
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
        key = name_key(name) or name
        if earlier := first_rows.get(key):
            doubts.append(say("namesake", place=table.place(row), name=name, earlier=earlier))
        first_rows.setdefault(key, row.number)
        supported += [len(students)] if has_support else []
        students.append(student)
    if not students:
        raise say.error("nobody", file=path)
    return ClassList(students, warnings, supported)


def is_summary(name: str) -> bool:
    return bool(_SUMMARY.fullmatch(fold(name)))


def is_group(text: str) -> bool:
    """Whether it names a group. Words that are surnames too count only beside a number or letter.

    >>> [is_group(text) for text in ("Groupe B", "TP2", "Classe de 1re B", "CLASSE Marie")]
    [True, True, True, False]
    """
    return bool(_GROUP.fullmatch(fold(text)))


def is_title(text: str) -> bool:
    words = fold(text)
    is_known = is_group(text) or _HEADING.fullmatch(words) or _LABELLED.fullmatch(text)
    return bool(is_known or text.endswith(":") or not words)


def is_comment(row: Row) -> bool:
    return bool(_COMMENT.match(next(filter(None, row.texts()), "")))


def names_other_people(title: str) -> bool:
    """Whether the names under this title are those of parents or staff.

    >>> names_other_people("Responsable légal 1"), names_other_people("Groupe A, enseignant X")
    (True, False)
    """
    return bool(_OTHER_PEOPLE.match(fold(title)))


def part_of(row: Row, columns: range) -> Row:
    """Return the row with only these columns left, which keep their places."""
    return Row(row.number, [""] * columns.start + row.cells[columns.start : columns.stop])


def find_header(table: Table) -> Row | None:
    """Return the first row that heads as well as any: a title such as "Élèves" may be above."""
    rows = table.rows[:MAX_ROWS_ABOVE_A_LIST]
    for row in rows:  # Apogée first describes its columns, one a row
        if sum(bool(_APOGEE_COLUMN.match(text)) for text in row.texts()) > 1:
            return row

    def weight(row: Row) -> tuple[int, int]:
        roles = _roles(_unnumbered(row))
        return (2, 0) if len(roles) > 1 else (len(roles), _filled(row) if roles else 0)

    header = max(rows, key=weight)
    return header if weight(header)[0] else None


def headed_entries(table: Table, header: Row, warnings: list[str]) -> Iterator[Entry]:
    for section in _sections(table, header):
        lists = _lists_in(table, section, warnings)
        if len(lists) > 1:
            warnings.append(say("side_by_side", place=table.place(header), count=len(lists)))
        for columns in lists:
            rows = [part_of(row, columns) for row in section.rows]
            yield from _entries(table, part_of(section.header, columns), rows, warnings)


def _roles(row: Row) -> set[Role]:
    return {role for text in row.cells if (role := identity_role(text))} - {"code"}


def _filled(row: Row) -> int:
    return sum(map(bool, row.texts()))


def _unnumbered(row: Row) -> Row:
    """Return `Nom 1, Prénom 1, Nom 2, Prénom 2` without its numbers, and any other row as is."""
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
            if any(map(str.isdigit, identity.student(row).id)):
                rows.append(row)
        elif not _is_header(row, header, identity, is_next=not rows):
            rows.append(row)
        else:
            if rows:
                sections.append(_Section(row, rows[-1], []))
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
    """Return one header from two rows: `Identité` over `Nom` and `Prénom`, by a tall `Courriel`."""
    pairs = zip_longest(upper.texts(), lower.texts(), fillvalue="")
    return Row(lower.number, [below or above for above, below in pairs])


def _lists_in(table: Table, section: _Section, warnings: list[str]) -> list[range]:
    """Return the columns of each list. A new one starts where a name's title comes again."""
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
    is_spread = identity.columns.get("last") == [len(header.cells)]
    filled = [_filled(row) for row in rows]
    # Where students fill several cells, a cell alone on its row stands out.
    is_wide = sum(count > 1 for count in filled) > filled.count(1) / 2
    has_two_names = len(_NAME_ROLES & identity.columns.keys()) > 1
    plans = [at for at, title in enumerate(header.texts()) if _SUPPORT.fullmatch(fold(title))]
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
            if any(row.texts()[len(header.cells) :]) and not is_spread:
                warnings.append(say("extra_cells", place=table.place(row)))
            has_support = not all(_NO_SUPPORT.fullmatch(fold(row.text(it))) for it in plans)
            yield Entry(row, student, has_support=has_support)


def _names_nobody(row: Row, student: Student) -> bool:
    """Whether it is as `Groupe A | 12 élèves` or `Prof : | M. X`, not `Groupe A | DURAND Léa`."""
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
    """Let `Nom et prénom` in a merged cell head two columns, though the second looks unheaded."""
    roles = [role for role in identity.columns if role in _NAME_ROLES]
    if roles not in (["full"], ["name"]):
        return
    column = identity.columns[roles[0]][0]
    pairs = [(row.text(column), row.text(column + 1)) for row in rows if _filled(row) > 1]
    halves = sum(" " not in left and _is_word(right) for left, right in pairs)
    if not header.text(column + 1) and halves > len(pairs) / 2:
        del identity.columns[roles[0]]
        identity.columns |= {"first": [column], "last": [column + 1]}


def _is_word(text: str) -> bool:
    return len(text) > 1 and all(part.isalpha() for part in fold(text).split() or [""])


def bare_entries(table: Table, warnings: list[str]) -> list[Entry]:
    rows = [row for row in table.rows if not row.is_empty]
    starts = _starts_of_lists(rows)
    if len(starts) > 1:
        warnings.append(say("side_by_side", place=table.source, count=len(starts)))
    width = max(len(row.cells) for row in rows)
    entries = []
    for start, stop in pairwise([*starts, width]):
        parts = (part_of(row, range(start, stop)) for row in rows)
        entries += [_entry(table, part) for part in parts if not part.is_empty]
    first, *others = entries
    if first.student and _TITLE_WORD.search(fold(first.student.name)):
        is_alone = not any(e.student and _TITLE_WORD.search(e.student.name) for e in others[:1])
        entries[0] = first._replace(is_doubtful=is_alone)
    return entries


def _starts_of_lists(rows: list[Row]) -> list[int]:
    """Return where lists side by side start: by group titles, an empty column, or whole names."""
    for row in rows[:10]:
        filled = [column for column, text in enumerate(row.texts()) if text]
        if len(filled) > 1 and all(is_group(row.text(column)) for column in filled):
            return [0, *filled[1:]]
    names: dict[int, list[str]] = {}
    used = {column for row in rows for column, text in enumerate(row.texts()) if text}
    for row in rows:
        for column, text in enumerate(row.texts()):
            if _is_name(text) and not is_title(text):
                names.setdefault(column, []).append(text)
    if len(names) > 1 and all(_is_whole_name(name) for each in names.values() for name in each):
        return [0, *sorted(names)[1:]]
    starts = [0, *(column for column in sorted(used)[1:] if column - 1 not in used)]
    for start, stop in pairwise([*starts, max(used) + 1]):
        columns = [names[column] for column in range(start, stop) if column in names]
        if not columns or (len(columns) == 1 and not all(" " in name for name in columns[0])):
            return [0]
    return starts


def _is_name(text: str) -> bool:
    return any(map(str.isalpha, text)) and not _is_address(text)


def _is_address(text: str) -> bool:
    return "@" in text and " " not in text


def _is_whole_name(text: str) -> bool:
    """Whether it holds both a surname in capitals and a first name.

    >>> [_is_whole_name(text) for text in ("DURAND Léa", "DE LA TOUR", "Jean Marc", "de VILLE")]
    [True, False, False, False]
    """
    words = [word for word in text.split() if len(word) > 2]
    return any(map(str.isupper, words)) and any(map(str.istitle, words))


def _entry(table: Table, row: Row) -> Entry:
    texts = [text for text in row.texts() if text]
    cells = [_LIST_MARK.sub("", text) for text in texts]
    if is_comment(row) or is_summary(" ".join(texts)) or is_summary(cells[0]):
        return Entry(row, None)
    if is_title(texts[0]) and is_title(cells[0]):
        return Entry(row, None)
    if row.number > MAX_ROWS_ABOVE_A_LIST and all(map(identity_role, texts)):
        place = row_place(row.number)
        raise say.error("late_header", file=table.path, place=place, rows=MAX_ROWS_ABOVE_A_LIST)
    addresses = list(filter(_is_address, cells))
    names = list(filter(_is_name, cells))
    if names and not any(map(str.isdigit, names[0])):  # what follows it may be the class or group
        names[1:] = [name for name in names[1:] if not _is_detail(name, names[0])]
    if len(names) > 2:
        place, mend = row_place(row.number), say("head_the_names")
        raise say.error("no_header", mend=mend, file=table.path, place=place)
    if not names and not addresses:
        return Entry(row, Student(name=cells[0]) if len(cells) == 1 else None)
    return Entry(row, Student(name=" ".join(names), email="".join(addresses[:1])))


def _is_detail(text: str, name: str) -> bool:
    return is_group(text) or any(map(str.isdigit, text)) or (len(text) == 1 and " " in name)
