"""`share` and `receive`: an exercise or a blank exam goes to a colleague as one file."""

import os
import posixpath
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from msgspec import structs

from pignon.exams.exam_file import (
    EXAM_FILE_NAME,
    ExamFile,
    exam_file_of,
    load_exam_file,
    print_settings,
    read_order,
    save_exam_file,
)
from pignon.exams.plans import MAX_EXERCISES, is_reworded, plan_of
from pignon.jobs import PathLike, explained
from pignon.jobs.folder import ExamFolder
from pignon.model.loading import Model, load_model
from pignon.model.reading.catalogue import catalogue_files, find_exercise
from pignon.model.reading.image_files import IMAGE_SUFFIXES, MAX_IMAGE_BYTES
from pignon.sharing.archive import SUFFIX, Archive, Manifest, named_from, packed
from pignon.sharing.copying import Copier, Keys, Picture, as_printed
from pignon_grader.record import Exercise
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.storage.files import make_folder, write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.storage.names import EXERCISES_FOLDER, free_path, slug
from pignon_grader.storage.toml_files import MAX_TOML_BYTES, read_text
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import quoted

say = Topic("errors/sharing")


@dataclass
class Shared:
    kind: Literal["exercise", "exam"]
    title: str
    file: Path  # the one to send; or, once received, the one to give to `make`
    warnings: list[str]


def share(source: PathLike, *, out: PathLike | None = None) -> Shared:
    """`pignon share`. `source` is an exercise, an exam file, or the folder of an exam.

    `out` is the file to write, or the folder to write it in: by default, the current one.
    """
    with explained():
        if os.fspath(source) not in catalogue_files() and Path(source).is_dir():
            shared, content = _pack_folder(Path(source))
        elif (order := read_order([os.fspath(source)], None)).path:
            with InputError.located(file=order.path):
                shared, content = _pack_exam(order.file, [order.folder])
        else:
            shared, content = _pack_exercise(find_exercise(os.fspath(source)))
        shared.file = Path(out or "")
        if shared.file.is_dir():
            shared.file = free_path(shared.file, slug(shared.title), SUFFIX)
        elif shared.file.exists() and not _is_plain_zip(shared.file):
            raise say.error("would_replace", file=shared.file)
        write_atomically(shared.file, content)
    return shared


def _is_plain_zip(path: Path) -> bool:
    """Tell a zip from a workbook or a Word file, which is one inside."""
    return path.suffix.lower() == ".zip" and zipfile.is_zipfile(path)


def _add_own(copier: Copier, path: Path) -> str:
    with InputError.located(file=path):
        name = copier.add_exercise(path.name, read_text(path), partial(as_printed, path.parent))
    return f"{EXERCISES_FOLDER}/{name}"


def _members(copier: Copier) -> dict[str, bytes]:
    return {f"{EXERCISES_FOLDER}/{name}": data for name, data in copier.files.items()}


def _pack_exercise(path: Path) -> tuple[Shared, bytes]:
    model, copier = load_model(path, "fr"), Copier()
    manifest = Manifest(kind="exercise", file=_add_own(copier, path))
    shared = Shared("exercise", model.exercise.title, path, list(model.warnings))
    return shared, packed(manifest, _members(copier))


def _pack_folder(folder: Path) -> tuple[Shared, bytes]:
    file = exam_file_of(folder)
    if not (folder / RECORD_NAME).is_file():
        return _pack_exam(file, [folder])
    made = ExamFolder(folder)
    record, corrected = made.printed, made.keys(made.journal()).record
    settings = structs.asdict(record.header) | print_settings(record)
    file = structs.replace(file, lang=record.lang, **settings)
    # A record names an exercise from where `make` ran, and does not say where that was.
    above = folder.resolve().parent
    places = [folder, above, Path(), above / EXERCISES_FOLDER]
    shared, content = _pack_exam(file, places)
    models = _models(file, places)
    for model, printed, right in zip(models, record.exercises, corrected.exercises, strict=False):
        if _key_of(model.exercise) == _key_of(printed) != _key_of(right):
            raise say.error("key_corrected", title=printed.title)
        if printed.topic == "own" and is_reworded(model, right):
            shared.warnings.append(say("changed_since", title=printed.title))
    return shared, content


def _key_of(exercise: Exercise) -> object:
    formulas = {step.symbol: step.formula for step in exercise.steps}
    return formulas, [(item.right, item.conditions) for item in exercise.items]


def _found(file: ExamFile, places: list[Path]) -> ExamFile:
    """Return the exam with the whole path of each exercise of the teacher's."""

    def whole(name: str) -> str:
        if name in catalogue_files():
            return name
        for place in places:
            with suppress(InputError):
                return str(find_exercise(name, place).absolute())
        raise say.error("exercise_gone", name=name)

    entries = [structs.replace(entry, id=whole(entry.id)) for entry in file.exercises]
    return structs.replace(file, exercises=entries)


def _models(file: ExamFile, places: list[Path]) -> list[Model]:
    return plan_of(_found(file, places), Path()).models


def _pack_exam(file: ExamFile, places: list[Path]) -> tuple[Shared, bytes]:
    models, copier = _models(file, places), Copier()
    blank = structs.replace(_found(file, places), group="", date="")
    for entry in blank.exercises:
        if entry.id not in catalogue_files():
            entry.id = _add_own(copier, Path(entry.id))
    with tempfile.TemporaryDirectory() as scratch:
        save_exam_file(blank, path := Path(scratch, EXAM_FILE_NAME))
        members = {EXAM_FILE_NAME: path.read_bytes(), **_members(copier)}
    warnings: list[str] = [warning for model in models for warning in model.warnings]
    shared = Shared("exam", file.title or models[0].exercise.title, Path(), warnings)
    return shared, packed(Manifest(kind="exam", file=EXAM_FILE_NAME), members)


def receive(file: PathLike, *, out: PathLike = ".") -> Shared:
    """`pignon receive`. Exercises go in `out`/exercises, and an exam in a new folder of `out`.

    It replaces nothing, and a file that is refused leaves nothing.
    """
    with explained():
        with _trial_folder(Path(file)) as trial:
            archive = Archive(Path(file))
            shared = _checked(archive, _unpack(archive, trial, "trial"))
        with locked(Path(out)):
            shared.file = _unpack(archive, Path(out), shared.title)
    return shared


@contextmanager
def _trial_folder(received: Path) -> Iterator[Path]:
    """Yield a folder to unpack in. An error names the received file, and a member by its name."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            yield Path(scratch)
        except InputError as error:
            member = Path(error.file).name if error.file != str(received) else ""
            place = ": ".join(filter(None, (member, error.place)))
            raise InputError(error.cause, error.mend, file=received, place=place) from error


def _checked(archive: Archive, path: Path) -> Shared:
    if archive.manifest.kind == "exercise":
        models, title = [load_model(path, "fr")], ""
    else:
        file = load_exam_file(path)
        models, title = plan_of(file, path.parent).models, file.title
    warnings: list[str] = [warning for model in models for warning in model.warnings]
    return Shared(archive.manifest.kind, title or models[0].exercise.title, path, warnings)


def _unpack(archive: Archive, root: Path, title: str) -> Path:
    """Write all that the archive's first file names, or else nothing. Return that file's path."""
    first, copier = archive.manifest.file, Copier(exercises := root / EXERCISES_FOLDER)

    def add(member: str) -> str:
        def fetch(keys: Keys) -> Picture:
            name = named_from(member, str(keys["image"]))
            suffix = posixpath.splitext(name)[1].lower()
            if suffix not in IMAGE_SUFFIXES:
                raise say.error("not_an_image", name=quoted(name))
            return Picture(archive.read(name, MAX_IMAGE_BYTES), suffix)

        return copier.add_exercise(member, archive.text(member), fetch)

    exam = _exam_in(archive) if archive.manifest.kind == "exam" else None
    for entry in exam.exercises if exam else ():
        if entry.id not in catalogue_files():
            member = named_from(first, entry.id)
            if not member.lower().endswith(".toml"):
                raise say.error("not_in_catalogue", name=quoted(entry.id))
            entry.id = f"../{EXERCISES_FOLDER}/{add(member)}"
    opened = free_path(root, slug(title)) / EXAM_FILE_NAME if exam else exercises / add(first)
    with ExitStack() as undoing:
        for name, data in copier.files.items():
            write_atomically(_to_undo(exercises / name, undoing), data)
        if exam:
            save_exam_file(exam, _to_undo(opened, undoing))
        undoing.pop_all()
    return opened


def _exam_in(archive: Archive) -> ExamFile:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, EXAM_FILE_NAME)
        path.write_bytes(archive.read(archive.manifest.file, MAX_TOML_BYTES))
        file = load_exam_file(path)
    if len(file.exercises) > MAX_EXERCISES:
        raise Topic("errors/exams").error("too_many_exercises", most=MAX_EXERCISES)
    return file


def _to_undo(path: Path, undoing: ExitStack) -> Path:
    """Make the folders of a new file, and have `undoing` remove them and it."""
    for folder in reversed([folder for folder in path.parents if not folder.exists()]):
        make_folder(folder)
        undoing.callback(folder.rmdir)
    undoing.callback(path.unlink, missing_ok=True)
    return path
