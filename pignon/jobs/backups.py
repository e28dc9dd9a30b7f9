"""Moves an exam aside, so that its folder can take another."""

import shutil
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from pignon.older_formats.stores import STORE_NAMES
from pignon_grader.grading.changes_file import CHANGES_NAME
from pignon_grader.grading.review_file import review_paths
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.storage.files import copies_of, move, reason_of
from pignon_grader.wording.messages import Topic

say = Topic("errors/exams")

_DOCUMENTS = ("sheets", "keys", "answer-sheets", "sheets-with-answer-sheets", "class-answers")
_SOME_COPIES = "-[A-Z][0-9][A-Z]*"
# What Pignon writes about one exam. The record is last, so that a run cut short can start again.
_EXAM_FILES = (
    *("answers.csv", "answers.xlsx", "journal*/", "scans/", "history/"),
    *("marks.csv", "marks.xlsx", "report.html", "feedback.pdf"),
    *("moodle-gradebook.csv", "*-filled.csv", "*-comments.csv"),
    *("moodle.xml", "qti.zip", "*.mbz", "homework.html", "homework.zip"),
    *("image-????????????.[pj][np]g", "answer-sheet-layouts.json"),
    *("answer-sheets.json", f"answer-sheets{_SOME_COPIES}.json"),
    *(
        document + ending
        for document in _DOCUMENTS
        for ending in (".pdf", ".tex", f"{_SOME_COPIES}.pdf", f"{_SOME_COPIES}.tex", "/")
    ),
    RECORD_NAME,
)


def _exam_files(folder: Path) -> Iterator[Path]:
    """Yield the exam's files, with the conflicted copies that would count in the next one."""
    yield from review_paths(folder)
    for name in (*STORE_NAMES, CHANGES_NAME):
        yield from (path for path in copies_of(folder / name) if path.parent == folder)
    yield from copies_of(folder / RECORD_NAME)[:-1]
    for pattern in _EXAM_FILES:
        yield from folder.glob(pattern)


def back_up(folder: Path) -> Path:
    """Move the old exam's files into a new folder beside them, or else leave them all in place."""
    backup = next(path for n in count(1) if not (path := folder / f"backup-{n}").exists())
    backup.mkdir()
    moved: list[str] = []
    try:
        for path in dict.fromkeys(_exam_files(folder)):
            move(path, backup / path.name)
            moved.append(path.name)
    except OSError as error:
        for name in moved:
            move(backup / name, folder / name)
        shutil.rmtree(backup)
        raise say.error("no_backup", file=error.filename, reason=reason_of(error)) from error
    return backup
