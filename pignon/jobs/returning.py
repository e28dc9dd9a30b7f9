"""Gives marks back through the teacher's own download from an LMS, with the marked copies."""

from pathlib import Path

from pignon.jobs import Watch, task_named
from pignon_grader.gradebooks import fill_gradebook
from pignon_grader.grading.marking import Marking
from pignon_grader.marking.results import StudentResult


def fill_in(
    gradebook: Path,
    column: str | None,
    marking: Marking,
    folder: Path,
    out: Path,
    watch: Watch,
    *,
    brief: bool = False,
) -> list[Path]:
    """Return the files to upload, written in `out`. `folder` is the exam's."""

    def marked_copies(students: list[StudentResult]) -> list[bytes]:
        from pignon.jobs.marked_copies import MarkedCopies

        marked, advance = MarkedCopies(folder, marking), watch.task(task_named("feedback"))
        copies = []
        for student in students:
            copies.append(marked.one(student, brief=brief))
            advance(len(copies), len(students))
        return copies

    record, problems = marking.record, marking.remarks
    return fill_gradebook(gradebook, record, marking.results, out, problems, column, marked_copies)
