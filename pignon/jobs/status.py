"""Where an exam stands, and what to do next."""

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Literal, NamedTuple

from pignon.exams.exam_file import EXAM_FILE_NAME, ExamFile, load_exam_file
from pignon.jobs import PathLike
from pignon.jobs.desk import open_desk
from pignon.reports import MARKS_NAMES
from pignon_grader.grading.lost_marks import Mark, lost_marks, marks_in, written_marks
from pignon_grader.grading.marking import Marking
from pignon_grader.grading.matters import Matter
from pignon_grader.record import Header
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.storage.caching import until_changed

Step = Literal["compose", "class", "print", "answers", "decide", "give_back", "done"]

_SENT_NAMES = ("moodle.xml", "qti.zip", "*.mbz", "homework.*")


class Status(NamedTuple):
    step: Step
    header: Header
    total: float
    copies: int = 0
    marked: int = 0
    waiting: int = 0  # answers to decide on
    mean: float | None = None
    matters: Sequence[Matter] = ()
    to_confirm: int = 0  # scanned readings
    doubts: int = 0  # copies whose writer is in doubt
    is_provisional: bool = False


def exam_status(folder: PathLike) -> Status:
    """Return where the exam stands, or raise `InputError` if its files cannot be read."""
    folder = Path(folder)
    if not (folder / RECORD_NAME).exists():
        path = folder / EXAM_FILE_NAME
        draft = load_exam_file(path) if path.exists() else ExamFile()
        step: Step = "class" if draft.exercises else "compose"
        return Status(step, draft.header, draft.total)
    desk = open_desk(folder)
    marking = desk.marking()
    record, students = marking.record, marking.students
    waits = marking.doubts or marking.to_decide or marking.to_confirm or marking.waiting_for
    written = marks_last_written(folder)
    if marks := marks_in(students):
        step = "decide" if waits else "done" if written == marks else "give_back"
    elif marks := written:  # the first release kept marks, and not the answers behind them
        step = "done"
    else:
        is_sent = any(any(folder.glob(pattern)) for pattern in _SENT_NAMES)
        step = "answers" if is_sent or desk.is_printed() else "print"
    return Status(
        step,
        record.header,
        record.rules.total,
        copies=len(record.copies),
        marked=len(marks),
        waiting=len(marking.to_decide),
        mean=fmean(each.mark for each in marks) if marks else None,
        matters=marking.matters,
        to_confirm=len(marking.to_confirm),
        doubts=len(marking.doubts),
        is_provisional=bool(marking.waiting_for),
    )


def marks_last_written(folder: Path) -> list[Mark]:
    table = next(filter(Path.is_file, (folder / name for name in MARKS_NAMES)), None)
    return _marks_in(table) if table else []


def marks_without_answers(folder: Path, marking: Marking) -> tuple[str, ...]:
    """Return the marks of the folder's table that its answers no longer give."""
    return lost_marks(marks_last_written(folder), marking.students)


@until_changed(100)
def _marks_in(table: Path) -> list[Mark]:
    return written_marks(table)
