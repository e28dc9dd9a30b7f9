"""A class list with no header: a name in one or two cells, perhaps an address and a number."""

import re
from itertools import pairwise

from pignon_grader.record import Student
from pignon_grader.storage.cleaning import fold
from pignon_grader.tables.headers import identity_role
from pignon_grader.tables.roster.entries import (
    Entry,
    is_comment,
    is_group,
    is_summary,
    is_title,
    part_of,
)
from pignon_grader.tables.rows import MAX_ROWS_ABOVE_A_LIST, Row, Table, row_place
from pignon_grader.wording.messages import Topic

say = Topic("errors/class_lists")

_LIST_MARK = re.compile(r"^(?:\d{1,4}\s*[.)-]|[-•*])\s+|^\d{1,3}\s+(?=\D{2,} \D{2,}$)")
_TITLE_WORD = re.compile(r"\d|\b(?:liste?|classe?|groupe?|roster|noms?|names?)\b")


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
    """Lists side by side have a row of group titles, an empty column between, or whole names."""
    for row in rows[:10]:
        filled = [column for column, text in enumerate(row.texts()) if text]
        if len(filled) > 1 and all(is_group(row.text(column)) for column in filled):
            return [0, *filled[1:]]
    names: dict[int, list[str]] = {}
    used = set()
    for row in rows:
        for column, text in enumerate(row.texts()):
            used |= {column} if text else set()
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
    """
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
