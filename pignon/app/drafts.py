"""An exam before it is made: an ordinary exam file and class list, in its folder."""

import datetime
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from pignon.app.shelf import shelf, written_id
from pignon.app.tasks import check_idle
from pignon.app.texts import language, refusal, t
from pignon.app.uploads import as_file
from pignon.app.workspace import Exam, free_path, workspace
from pignon.exams.exam_file import EXAM_FILE_NAME, ExamFile, load_exam_file, save_exam_file
from pignon.model.reading.catalogue import find_exercise
from pignon_grader.record import Student
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.tables.roster import read_roster
from pignon_grader.tables.writing import csv_bytes
from pignon_grader.wording.messages import InputError

CLASS_NAME = "class.csv"
_HEADER = ("Nom complet", "Courriel", "Matricule")


def blank_file() -> ExamFile:
    return ExamFile(exercises=[], lang=language(), answer_sheets=True)


def start_draft(file: ExamFile, students: Sequence[Student] = (), source: Path = Path()) -> Exam:
    """`source` is the folder from which `file` names the teacher's own exercises."""
    exam = workspace().new_exam(file.title or t("home.folder", date=datetime.date.today()))
    # An old record knows an exercise of the teacher's only by its file's name.
    by_stem = {each.path.stem: each.path for each in shelf(workspace(), file.lang)}
    for entry in file.exercises:
        with suppress(InputError):  # Compose tells of an exercise that is gone
            entry.id = written_id(by_stem.get(entry.id) or find_exercise(entry.id, source), exam)
    save_exam_file(file, exam.folder / EXAM_FILE_NAME)
    save_class(exam, students)
    return exam


def draft_of(exam: Exam) -> ExamFile:
    return load_exam_file(exam.folder / EXAM_FILE_NAME)


@contextmanager
def held(exam: Exam) -> Iterator[None]:
    """To read a draft's file and write it back, without undoing another tab's change."""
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
    """Of a file that the teacher wrote, before the app writes it in its own way."""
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
