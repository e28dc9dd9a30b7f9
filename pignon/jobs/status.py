"""Where an exam stands, and what to do next."""

from pathlib import Path
from statistics import fmean
from typing import Literal, NamedTuple

from pignon.exams.exam_file import EXAM_FILE_NAME, ExamFile, load_exam_file
from pignon.jobs.arguments import PathLike
from pignon.jobs.desk import open_desk
from pignon.jobs.marking import marking_inputs
from pignon.reports import MARKS_NAMES, REPORT_NAME
from pignon_grader.grading.lost_marks import marks_in, written_marks
from pignon_grader.record import Header
from pignon_grader.record.record_file import RECORD_NAME

Step = Literal["compose", "class", "print", "answers", "decide", "give_back", "done"]

_SENT_NAMES = ("moodle.xml", "qti.zip", "*.mbz", "homework.*")


class Status(NamedTuple):
    step: Step
    header: Header
    total: float
    changed: float  # when, as `time.time` counts
    copies: int = 0
    marked: int = 0
    waiting: int = 0  # answers to decide on, and copies whose writer is in doubt
    mean: float | None = None
    is_printed: bool = False  # since the last change of its class or header
    reports_are_current: bool = False


def exam_status(folder: PathLike) -> Status:
    """Raises InputError for a folder whose files cannot be read."""
    folder = Path(folder)
    if not (folder / RECORD_NAME).exists():
        path = folder / EXAM_FILE_NAME
        draft = load_exam_file(path) if path.exists() else ExamFile()
        step: Step = "class" if draft.exercises else "compose"
        return Status(step, draft.header, draft.total, _saved(path) or _saved(folder))
    marking, changed = open_desk(folder).marking(), max(map(_saved, marking_inputs(folder)))
    record, students = marking.record, marking.students
    is_printed = _saved(folder / "sheets.pdf") >= _saved(folder / RECORD_NAME)
    is_current = _saved(folder / REPORT_NAME) >= changed
    waiting = len(marking.doubts)
    waiting += sum(
        answer.verdict == "review" for each in students for answer in each.answers.values()
    )
    if marks := marks_in(students):
        step = "decide" if waiting else "done" if is_current else "give_back"
    # A folder graded by an older release has marks, and not the answers behind them.
    elif marks := written_marks(*(folder / name for name in MARKS_NAMES)):
        step = "done"
    else:
        is_sent = any(any(folder.glob(pattern)) for pattern in _SENT_NAMES)
        step = "answers" if is_printed or is_sent else "print"
    return Status(
        step,
        record.header,
        record.rules.total,
        changed,
        copies=len(record.copies),
        marked=len(marks),
        waiting=waiting,
        mean=fmean(each.mark for each in marks) if marks else None,
        is_printed=is_printed,
        reports_are_current=is_current,
    )


def _saved(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0
