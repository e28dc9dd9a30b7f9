"""Compares a run with the one before, so that no mark goes unnoticed."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pignon_grader.grading.review_file import points_in
from pignon_grader.marking.results import StudentResult
from pignon_grader.tables.reader import read_table
from pignon_grader.wording.messages import InputError
from pignon_grader.wording.problems import phrase


class Mark(NamedTuple):
    code: str
    name: str
    mark: float


def marks_in(students: Iterable[StudentResult]) -> list[Mark]:
    return [Mark(each.code, each.name, each.mark) for each in students if each.mark is not None]


def written_marks(*tables: Path) -> list[Mark]:
    """Return the marks of the first table that can be read."""
    for path in filter(Path.is_file, tables):
        try:
            rows = read_table(path).rows[1:]
        except InputError:
            continue
        marks = ((row.text(0), row.text(1), points_in(row.text(2))) for row in rows)
        return [Mark(code, name, mark) for code, name, mark in marks if mark is not None]
    return []


def lost_marks(earlier: list[Mark], students: list[StudentResult]) -> tuple[str, ...]:
    """Return who lost which mark. Changing copies loses none, nor does correcting a name."""
    # Nor is one lost that the teacher has chosen not to give.
    marked = [each for each in students if each.status != "absent"]
    same = {(mark.code, mark.name) for mark in marked}
    listed = Counter(student.name for student in students)
    names, codes = {mark.name for mark in marked}, {mark.code for mark in marked}

    def is_kept(old: Mark) -> bool:
        if (old.code, old.name) in same:
            return True
        if old.name and listed[old.name]:
            return listed[old.name] == 1 and old.name in names
        return bool(old.code) and old.code in codes

    lost = (old for old in earlier if not is_kept(old))
    return tuple(phrase("worth", what=old.name or old.code, n=old.mark) for old in lost)
