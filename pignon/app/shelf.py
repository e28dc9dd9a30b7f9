"""The exercises on offer: the catalogue's, and the teacher's own files in the workspace."""

import os
from pathlib import Path
from typing import Any, NamedTuple, get_args

from flask import abort

from pignon.app.workspace import Exam, workspace
from pignon.exams.exam_file import ExamFile, ExerciseEntry
from pignon.jobs.making import preview_record
from pignon.model.generating import GENERATORS
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import catalogue_files, topic_of
from pignon.model.reading.schema import EXERCISE_FORMAT, Worded, in_language
from pignon_grader.record import Level, Record
from pignon_grader.resources import Lang
from pignon_grader.storage.caching import until_changed
from pignon_grader.storage.toml_files import convert, read_toml
from pignon_grader.wording.messages import InputError

LEVELS = get_args(Level)


class Listed(NamedTuple):
    key: str  # a catalogue id, or a file's path from the workspace
    path: Path
    topic: str
    title: str
    level: str = ""
    minutes: int = 0
    words: str = ""  # for the search
    is_chain: bool = False  # the app has a page that edits it
    is_broken: bool = False
    is_unfinished: bool = False

    @property
    def is_own(self) -> bool:
        return self.topic == "own"


def shelf(lang: Lang) -> list[Listed]:
    """List the exercises, the teacher's own first."""
    files = {**_own_files(), **catalogue_files()}
    listed = filter(None, (_listed(path, key, lang) for key, path in files.items()))
    # Elsewhere, a file that cannot be read may be anything.
    usual = workspace().exercises
    return [each for each in listed if not each.is_broken or each.path.parent == usual]


def find(key: str, lang: Lang) -> Listed:
    path = catalogue_files().get(key) or _own_files().get(key) or abort(404)
    return _listed(path, key, lang) or abort(404)


def find_own(key: str, lang: Lang) -> Listed:
    listed = find(key, lang)
    return listed if listed.is_own else abort(404)


def key_of(path: Path) -> str:
    """Return the key of one of the teacher's own exercises."""
    return path.relative_to(workspace().root).as_posix()


def written_id(path: Path, exam: Exam) -> str:
    """Return the name that the exam's file gives to this exercise."""
    if topic_of(path) != "own":
        return path.stem
    return Path(os.path.relpath(path, exam.folder)).as_posix()


def _own_files() -> dict[str, Path]:
    space = workspace()
    paths = sorted([*space.root.glob("*.toml"), *space.root.glob("*/*.toml")])
    return {
        key_of(path): path
        for path in paths
        if path.parent != space.trash
        and path.name not in ("exam.toml", "changes.toml")
        and path.is_file()
        and space.holds(path)
    }


@until_changed(1000)
def _listed(path: Path, key: str, lang: Lang) -> Listed | None:
    """List a file, unless it is no exercise. No law is read, so that a whole shelf is quick."""
    topic = topic_of(path)
    try:
        table = read_toml(path, EXERCISE_FORMAT)
        has_questions = table.keys() & {"questions", "pool", *GENERATORS}
        if "exercises" in table or not (has_questions or path.parent.name == "exercises"):
            return None
        title = table["title"] if "title" in table else load_model(path, lang).exercise.title
        if not isinstance(title, str):
            title = in_language(convert(title, Worded), lang)
    except InputError:
        return Listed(key, path, topic, path.stem, is_broken=True)
    level = str(table["level"]) if table.get("level") in LEVELS else ""
    minutes = table["minutes"] if isinstance(table.get("minutes"), int) else 0
    words, shown = " ".join([path.stem, title, *_texts(table, lang)]), title.strip() or path.stem
    listed = Listed(key, path, topic, shown, level, minutes, words, is_chain="chain" in table)
    return listed._replace(is_unfinished=bool(table.get("unfinished")) or not has_questions)


def _texts(value: Any, lang: Lang) -> list[str]:
    """Return the file's texts in this language, but those of a pool, which name everything."""
    if not isinstance(value, dict):
        return []
    own = [text for key in (lang, "text") if isinstance(text := value.get(key), str)]
    below = [inner for key, inner in value.items() if key not in ("pool", "mistakes")]
    return own + [text for inner in below for text in _texts(inner, lang)]


@until_changed(200)
def sample(path: Path, lang: Lang) -> Record:
    """Return the whole exercise, with one set of values."""
    return preview_record(alone(path, lang), path.parent)[0]


def alone(path: Path, lang: Lang) -> ExamFile:
    name = path.stem if topic_of(path) != "own" else path.name
    return ExamFile(exercises=[ExerciseEntry(id=name)], lang=lang)
