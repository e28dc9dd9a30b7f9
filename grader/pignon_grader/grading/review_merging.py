"""Tells what the teacher changed in a review file saved beside `review.csv`, such as `review.xlsx`.

Each run copies such a file's decisions into `review.csv`, and remembers them. Next time, a decision
that is still the same there says nothing new, and one that has gone from there has been undone.
"""

from msgspec import Struct

from pignon_grader.grading.review_file import Entry
from pignon_grader.grading.review_rows import answer_stamp, owner_stamp
from pignon_grader.keeping.stores import Store

MEMORY_NAME = "review-memory.json"


class _Seen(Struct, kw_only=True):
    code: str
    name: str
    label: str
    stamp: str
    points: float | None
    out_of: float | None
    comment: str


class ReviewMemory(Store, kw_only=True):
    seen: dict[str, list[_Seen]] = {}  # the decisions last read in each other file, by its name
    written: list[_Seen] = []  # those last written in review.csv
    shared: list[str] = []  # the codes that two students then had
    worths: dict[str, list[float]] = {}  # what questions have been worth, besides their own points


def to_remember(entries: list[Entry]) -> list[_Seen]:
    fields = _Seen.__struct_fields__
    return [
        _Seen(**{name: getattr(entry, name) for name in fields})
        for entry in entries
        if entry.decides or entry.undoes
    ]


def compare_with_seen(entries: list[Entry], seen: list[_Seen], source: str) -> list[Entry]:
    """Give each row what it held last time. Gives back empty rows for those that were deleted."""
    earlier = {}
    for each in seen:
        entry = Entry(**{name: getattr(each, name) for name in _Seen.__struct_fields__})
        earlier[_row_key(entry)] = entry
    for entry in entries:
        entry.before = earlier.get(_row_key(entry))
    present = set(map(_row_key, entries))
    return [
        Entry(entry.code, entry.name, entry.label, stamp=entry.stamp, source=source, before=entry)
        for key, entry in earlier.items()
        if key not in present
    ]


def no_longer_in(rows: list[Entry], written: list[_Seen]) -> list[_Seen]:
    """The points that were in `review.csv`, and that no row now gives or replaces."""
    decided = [row for row in rows if row.points is not None]
    stamps = {row.stamp.lower() for row in decided}
    answers = {(row.code, row.label) for row in decided}
    return [
        each
        for each in written
        if each.points is not None
        and each.stamp.lower() not in stamps
        and (each.code, each.label) not in answers
    ]


def _row_key(entry: Entry) -> tuple[str, str, str]:
    return owner_stamp(entry), answer_stamp(entry), entry.name


def say_the_same(one: Entry, other: Entry) -> bool:
    if one.points and other.points and one.out_of and other.out_of:
        same_points = abs(one.points / one.out_of - other.points / other.out_of) < 1e-9
    else:
        same_points = one.points == other.points
    return same_points and one.comment == other.comment


def merged(rows: list[Entry]) -> tuple[list[Entry], list[Entry], list[Entry]]:
    """Of one answer's rows, newest file first: the decisions that stand, those that `review.csv`
    has since overruled, and the rows that undo one of its own.
    """
    own = [row for row in rows if row.is_main and row.decides]
    dropped: list[Entry] = []
    overruled, undoing = [], []
    for position, row in enumerate(rows):
        if row.is_main:
            continue
        if row.before and say_the_same(row, row.before):
            dropped.append(row)
            if row.decides and not any(say_the_same(row, each) for each in own):
                overruled.append(row)
            continue
        if row.before:
            replaced = [each for each in own if say_the_same(each, row.before)]
        else:
            replaced = [each for each in rows[position:] if row.undoes and each in own]
        dropped += replaced
        if replaced and not row.decides:
            undoing.append(row)
    return [row for row in rows if row.decides and row not in dropped], overruled, undoing
