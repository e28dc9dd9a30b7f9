"""Tables of answers: taking one that is dropped, and noticing that one is missing."""

import re
from itertools import count
from pathlib import Path

from pignon.app.caching import until_changed
from pignon.app.texts import say
from pignon.jobs.desk import Desk
from pignon.reports import MARKS_NAMES
from pignon_grader.grading.lost_marks import Mark, lost_marks, marks_in, written_marks
from pignon_grader.storage.locks import locked
from pignon_grader.wording.messages import InputError, joined
from pignon_grader.wording.problems import phrase

_PROBLEMS_IN_A_REFUSAL = 2


def take_table(desk: Desk, path: Path) -> list[str]:
    """Keep it if it answers for someone, and give warnings.

    It replaces a file of its name only if they share a student: two groups' exports, or every
    student's download, may well have one name.
    """
    with locked(desk.folder):
        before, earlier = desk.marking(), desk.files()
        names = (path.name if n == 1 else f"{path.stem} ({n}){path.suffix}" for n in count(1))
        name = next(name for name in names if name not in earlier)
        desk.add_files([path], [name])
        if name in desk.files():  # a review file is not kept: its decisions are
            if not (students := _answering_in(desk, name)):
                problems = [text for text in desk.marking().problems if text not in before.problems]
                desk.remove_file(name)
                mend = joined(problems[:_PROBLEMS_IN_A_REFUSAL])
                raise InputError(say("answers.marks_nobody"), mend, file=path.name)
            namesakes = [each for each in earlier if _is_namesake(each, path)]
            if old := next((n for n in namesakes if students & _answering_in(desk, n)), None):
                desk.add_files([path], [old])
                desk.remove_file(name)
        lost = lost_marks(marks_in(before.students), desk.marking().students)
    return [phrase("lost_marks", students=lost)] if lost else []


def _is_namesake(name: str, path: Path) -> bool:
    return bool(re.fullmatch(rf"{re.escape(path.stem)}( \(\d+\))?{re.escape(path.suffix)}", name))


def _answering_in(desk: Desk, name: str) -> set[int]:
    """The ranks of the students who have answers in this file, or in one of its sheets."""
    return {
        rank
        for rank, seat in enumerate(desk.marking().run.seats)
        for row in seat.rows
        if row.state == "answered" and (row.source == name or row.source.startswith(f"{name} ["))
    }


@until_changed(100)
def _written(table: Path) -> list[Mark]:
    return written_marks(table)


def marks_without_answers(desk: Desk) -> tuple[str, ...]:
    """Those of the folder's table of marks that its answers no longer give."""
    table = next(filter(Path.is_file, (desk.folder / name for name in MARKS_NAMES)), None)
    return lost_marks(_written(table), desk.marking().students) if table else ()
