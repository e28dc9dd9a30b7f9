"""An exam as the pages see it: a draft's exam file and class list, or its record's outline."""

import datetime
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from pignon.app.shelf import shelf, written_id
from pignon.app.tasks import check_idle
from pignon.app.texts import language, refusal, t
from pignon.app.uploads import as_file
from pignon.app.workspace import Exam, workspace
from pignon.classes.listings import CLASS_NAME, outline_of
from pignon.exams.exam_file import EXAM_FILE_NAME, ExamFile, load_exam_file, save_exam_file
from pignon.model.reading.catalogue import find_exercise
from pignon_grader.record import Copy, Header, Student
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.storage.names import free_path
from pignon_grader.tables.roster import read_roster
from pignon_grader.tables.writing import csv_bytes
from pignon_grader.wording.messages import InputError

_HEADER = ("Nom complet", "Courriel", "Matricule")


def blank_file() -> ExamFile:
    return ExamFile(exercises=[], lang=language(), answer_sheets=True, compact=True)


def start_draft(file: ExamFile, students: Sequence[Student] = (), source: Path = Path()) -> Exam:
    """Write a new draft. `file` names the teacher's own exercises from the folder `source`."""
    exam = workspace().new_exam(file.title or t("home.folder", date=datetime.date.today()))
    # An old record knows an exercise of the teacher's only by its file's name.
    by_stem = {each.path.stem: each.path for each in shelf(file.lang)}
    for entry in file.exercises:
        with suppress(InputError):  # Compose tells of an exercise that is gone
            entry.id = written_id(by_stem.get(entry.id) or find_exercise(entry.id, source), exam)
    save_exam_file(file, exam.folder / EXAM_FILE_NAME)
    save_class(exam, students)
    return exam


def titled(exam: Exam) -> Exam:
    """Return a draft that is about to be made, in a folder that bears its title."""
    with held(exam):
        file = draft_of(exam)  # Windows would not move a folder that we hold
    return workspace().retitled(exam, file.title.strip(), file.group.strip())


def draft_of(exam: Exam) -> ExamFile:
    return load_exam_file(exam.folder / EXAM_FILE_NAME)


@contextmanager
def held(exam: Exam) -> Iterator[None]:
    """Hold a draft, to read a file and write it back without undoing another tab's change."""
    check_idle(exam)
    with locked(exam.folder):
        if exam.is_made:
            raise refusal("compose.already_made")
        yield


@contextmanager
def editing(exam: Exam) -> Iterator[ExamFile]:
    with held(exam):
        file = draft_of(exam)
        yield file
        path = exam.folder / EXAM_FILE_NAME
        if re.search(rb"(?m)^[^\"\n]*#", path.read_bytes()):  # comments, which saving drops
            _keep_original(path)
        save_exam_file(file, path)


def _keep_original(path: Path) -> None:
    """Copy a file that the teacher wrote, before the app writes it in its own way."""
    shutil.copy(path, free_path(path.parent, f"{path.stem}-original", path.suffix))


def draft_class(exam: Exam) -> tuple[list[Student], list[str]]:
    path = exam.folder / CLASS_NAME
    return read_roster(path) if path.exists() else ([], [])


def save_class(exam: Exam, students: Sequence[Student]) -> None:
    path = exam.folder / CLASS_NAME
    if path.exists() and not path.read_bytes().startswith(csv_bytes([_HEADER], "fr")):
        _keep_original(path)  # it may have more columns than these
    if not students:
        path.unlink(missing_ok=True)
        return
    rows = [[student.name, student.email, student.id] for student in students]
    content = csv_bytes([_HEADER, *rows], "fr")
    with as_file(CLASS_NAME, content) as trial:  # the reader leaves out such rows as "Moyenne"
        if len(read_roster(trial)[0]) != len(students):
            raise refusal("roster.not_a_student")
    write_atomically(path, content)


class Outline(NamedTuple):
    header: Header
    copies: list[Copy]
    exercises: list[str]  # their titles

    @property
    def named(self) -> list[Copy]:
        return [copy for copy in self.copies if copy.student.name]


def outline(exam: Exam) -> Outline:
    """Return the header, copies and titles of a made exam."""
    return Outline(*outline_of(exam.folder / RECORD_NAME))


def students_of(exam: Exam) -> list[Student]:
    return [copy.student for copy in outline(exam).named] if exam.is_made else draft_class(exam)[0]


def title_of(exam: Exam) -> str:
    """Return its title, or else its exercises'. It never fails: an error's page shows it."""
    try:
        if exam.is_made:
            return outline(exam).header.title or ", ".join(outline(exam).exercises)
        return draft_of(exam).title or t("home.untitled")
    except (InputError, OSError):
        return exam.folder.name


def group_of(exam: Exam) -> str:
    return outline(exam).header.group if exam.is_made else draft_of(exam).group
