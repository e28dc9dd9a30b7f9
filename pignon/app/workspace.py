"""The teacher's folder: a folder for each exam, and their own exercises."""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from flask import abort, current_app, redirect, request, url_for
from werkzeug.routing import BaseConverter

from pignon.exams.exam_file import EXAM_FILE_NAME
from pignon.jobs.desk import Desk, open_desk
from pignon_grader.journal import JOURNAL_NAME
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.storage.files import move, write_atomically
from pignon_grader.storage.names import BIN_FOLDER, EXERCISES_FOLDER, free_path, slug

_ITSELF = "~"  # in addresses, for a workspace that is an exam's own folder
# In a draft whose folder the app has named: its names so far, which its addresses still answer to.
NAMES_FILE = ".names"


@dataclass(frozen=True)
class Exam:
    name: str
    folder: Path

    @property
    def is_made(self) -> bool:
        """Whether its copies are dealt; until then it is a draft."""
        return (self.folder / RECORD_NAME).is_file()

    @property
    def desk(self) -> Desk:
        return open_desk(self.folder)


@dataclass(frozen=True)
class Workspace:
    root: Path  # resolved

    @property
    def mark(self) -> str:
        """What tells this folder's pages from those that another folder left open."""
        return hashlib.sha256(os.fsencode(self.root)).hexdigest()[:16]

    @property
    def exercises(self) -> Path:
        return self.root / EXERCISES_FOLDER

    @property
    def trash(self) -> Path:
        return self.root / BIN_FOLDER

    def holds(self, path: Path) -> bool:
        """Tell whether a path stays in the workspace, despite any `..` or link."""
        return path.resolve().is_relative_to(self.root)

    def exams(self) -> list[Exam]:
        """Return them all, the last one worked on first."""
        names = [_ITSELF, *sorted(path.name for path in self.root.iterdir())]
        found = [exam for name in names if (exam := self._exam_at(name))]
        return sorted(found, key=_last_touched, reverse=True)

    def exam(self, name: str) -> Exam | None:
        return self._exam_at(name) or self._exam_at(self._renamed().get(name, "."))

    def _renamed(self) -> dict[str, str]:
        """Return each folder's name by its former ones."""
        found: dict[str, str] = {}
        for path in self.root.glob(f"*/{NAMES_FILE}"):
            with suppress(OSError):
                found |= dict.fromkeys(path.read_text("ascii", "replace").split(), path.parent.name)
        return found

    def _exam_at(self, name: str) -> Exam | None:
        if name == _ITSELF:
            return Exam(name, self.root) if (self.root / RECORD_NAME).is_file() else None
        folder = self.root / name
        try:
            name.encode()  # or no address could hold it
            if name.startswith(".") or folder.name != name or not self.holds(folder):
                return None
            is_exam = any((folder / file).is_file() for file in (RECORD_NAME, EXAM_FILE_NAME))
        except (OSError, ValueError):  # unreadable, or a name that no file can have
            return None
        return Exam(name, folder) if is_exam else None

    def _free_folder(self, *stems: str, own: str = "") -> Path:
        """Return the first free name, or else the last with a number. A former name is not free."""
        taken = {name for name, now in self._renamed().items() if now != own}
        numbered = (f"{stems[-1]}-{n}" for n in count(2))
        paths = (self.root / name for each in (stems, numbered) for name in each)
        return next(
            path
            for path in paths
            if path.name == own or not (path.name in taken or os.path.lexists(path))
        )

    def retitled(self, exam: Exam, title: str, group: str) -> Exam:
        """Name a folder after its exam, unless the teacher or an earlier release has named it."""
        names = exam.folder / NAMES_FILE
        if not (title and names.is_file()):
            return exam
        stems = [slug(title), *([f"{slug(title)}-{slug(group)}"] if group else [])]
        folder = self._free_folder(*stems, own=exam.name)
        if folder == exam.folder:
            return exam
        write_atomically(names, f"{names.read_text('ascii', 'replace')}{exam.name}\n")
        try:
            move(exam.folder, folder)
        except OSError:  # on Windows, while one of its files is open: the name does no harm
            return exam
        return Exam(folder.name, folder)

    def new_exam(self, title: str) -> Exam:
        while True:
            folder = self._free_folder(slug(title))
            try:
                folder.mkdir()
            except FileExistsError:  # another tab took the name
                continue
            (folder / NAMES_FILE).touch()
            return Exam(folder.name, folder)

    def free_exercise_path(self, title: str) -> Path:
        return free_path(self.exercises, slug(title), ".toml")

    def move_to_trash(self, path: Path) -> Path:
        self.trash.mkdir(exist_ok=True)
        stem, suffix = (path.stem, path.suffix) if path.is_file() else (path.name, "")
        target = free_path(self.trash, stem, suffix)
        move(path, target)
        return target


def resolved(folder: Path) -> Path:
    """Return the folder's real path, or its plain one while its drive cannot be reached."""
    try:
        return folder.resolve()
    except (OSError, RuntimeError):
        return folder.absolute()


def _last_touched(exam: Exam) -> float:
    """Return a time that orders a list, and tells nothing else."""
    folders = filter(Path.is_dir, (exam.folder, exam.folder / JOURNAL_NAME))
    return max((folder.stat().st_mtime for folder in folders), default=0)


def workspace() -> Workspace:
    found: Workspace = current_app.extensions["workspace"]
    return found


def asking_exam() -> Exam | None:
    """Return the draft for which the teacher is looking at exercises, if any."""
    exam = workspace().exam(request.args.get("exam", "."))
    return exam if exam and not exam.is_made else None


class ExamConverter(BaseConverter):
    """`<exam:exam>` in a route."""

    def to_python(self, value: str) -> Exam:
        return workspace().exam(value) or abort(404)

    def to_url(self, value: Exam | str) -> str:
        return super().to_url(value.name if isinstance(value, Exam) else value)


class MadeExamConverter(ExamConverter):
    """`<made:exam>`: a draft is sent to the step that makes it."""

    def to_python(self, value: str) -> Exam:
        exam = super().to_python(value)
        return exam if exam.is_made else abort(redirect(url_for("roster.show", exam=exam), 303))
