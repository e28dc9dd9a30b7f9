"""One copy of an exam that is still being composed."""

from pathlib import Path

import msgspec

from pignon.exams.dealing import Audience, deal, new_record
from pignon.exams.exam_file import ExamFile, checked_exam
from pignon.exams.plans import plan_of
from pignon.jobs.arguments import PathLike
from pignon_grader.record import Record


def preview_record(
    file: ExamFile, folder: PathLike, seed: str = "preview"
) -> tuple[Record, list[str]]:
    """With its warnings. Nothing is written; a teacher's own exercises are found from `folder`."""
    plan = plan_of(checked_exam(msgspec.to_builtins(file)), Path(folder))
    record = new_record(plan, seed)
    warnings = plan.warnings + deal(record, plan, Audience(copies=1))
    return record, warnings + plan.check_drawn(record, with_figures=True)
