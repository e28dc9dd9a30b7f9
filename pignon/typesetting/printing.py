"""Writes the documents of an exam into its folder."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from pignon.typesetting import pdf_files
from pignon.typesetting.job import Job, Progress, Sections
from pignon_grader.marking.results import Results
from pignon_grader.record import Copy, Record
from pignon_grader.storage.files import write_atomically

_MOST_CODES_IN_A_NAME = 4


class Typeset(NamedTuple):
    engine: str  # "latex" or "typst"; empty when there was nothing to print
    files: list[Path]
    warnings: list[str]


def typeset_exam(
    record: Record,
    copies: Sequence[Copy],
    folder: Path,
    engine: str = "auto",
    split: bool = False,
    progress: Progress | None = None,
) -> Typeset:
    """Some of the copies go to files named after their codes, never to the whole class's."""
    if not copies:
        return Typeset("", [], ["there is no copy to print."])
    ending = _ending(record, copies)
    # Keys come first: they are quicker to write and slower to compile.
    documents: dict[str, Sections] = {
        "keys": lambda composer: map(composer.key, copies),
        "sheets": lambda composer: map(composer.sheet, copies),
    }
    job = Job(record, [(copy.code, copy.student.name) for copy in copies], "", progress)
    with tempfile.TemporaryDirectory(prefix="pignon-", ignore_cleanup_errors=True) as scratch:
        sources = {name: folder / f"{name}{ending}.tex" for name in documents}
        compiled = job.compile(documents, engine, Path(scratch), sources)
        files = []
        for name in reversed(documents):
            files.append(sources[name].with_suffix(".pdf"))
            write_atomically(files[-1], pdf_files.joined(compiled[name]))
        files += reversed(sources.values())
        for name in reversed(documents) if split else ():
            for copy, pdf in zip(copies, pdf_files.each_copy(compiled[name]), strict=True):
                files.append(folder / name / pdf_files.file_name(copy))
                write_atomically(files[-1], pdf)
    return Typeset(job.engine, files, job.warnings)


def typeset_feedback(
    record: Record,
    results: Results,
    folder: Path,
    engine: str = "auto",
    progress: Progress | None = None,
) -> Typeset:
    dealt = {copy.code: list[int | None](copy.variants) for copy in record.copies}
    students = [
        msgspec.structs.replace(student, variants=student.variants or dealt.get(student.code, []))
        for student in results.students
        if student.status == "graded"
    ]
    if not students:
        return Typeset("", [], ["no student was graded, so there is no feedback to print."])
    answers = (answer for student in students for answer in student.answers.values())
    written = "".join({answer.typed + answer.feedback for answer in answers})
    job = Job(record, [(student.code, student.name) for student in students], written, progress)
    documents: dict[str, Sections] = {"feedback": lambda composer: map(composer.feedback, students)}
    with tempfile.TemporaryDirectory(prefix="pignon-", ignore_cleanup_errors=True) as scratch:
        compiled = job.compile(documents, engine, Path(scratch), {})
        write_atomically(folder / "feedback.pdf", pdf_files.joined(compiled["feedback"]))
    return Typeset(job.engine, [folder / "feedback.pdf"], job.warnings)


def _ending(record: Record, copies: Sequence[Copy]) -> str:
    if len(copies) == len(record.copies):
        return ""
    codes = [copy.code for copy in copies[:_MOST_CODES_IN_A_NAME]]
    others = len(copies) - len(codes)
    return "-" + "-".join(codes) + (f"-and-{others}-more" if others else "")
