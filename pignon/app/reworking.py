"""Keeps the draft exams that use an exercise in step with it, while the teacher reworks it."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from pignon.app.exams import draft_of, editing
from pignon.app.shelf import written_id
from pignon.app.workspace import Exam, workspace
from pignon.authoring.forms import kept
from pignon.authoring.meaning import Meaning
from pignon.exams.exam_file import ExerciseEntry
from pignon_grader.wording.messages import InputError

_Value = TypeVar("_Value")


class Names(NamedTuple):
    """What an exam file may name in an exercise, and the points that it may override, by row."""

    questions: dict[str, str]
    givens: dict[str, str]
    points: dict[str, float]

    @staticmethod
    def of(meaning: Meaning) -> "Names":
        givens = {datum.id: meaning.keys[datum.id] for datum in kept(meaning.form.data)}
        return Names(meaning.names, givens, meaning.points)


def replace_exercise(exam: Exam, old: Path, new: Path) -> bool:
    """Put one exercise in the place of another, with its settings. Tell whether it was there."""
    if not (has_it := bool(entries_for(exam, old))):
        return False
    with editing(exam) as file:
        for entry in file.exercises:
            if entry.id == written_id(old, exam):
                entry.id = written_id(new, exam)
    return has_it


def entries_for(exam: Exam, path: Path) -> list[ExerciseEntry]:
    with suppress(InputError, OSError):  # Compose tells of a damaged file
        return [entry for entry in draft_of(exam).exercises if entry.id == written_id(path, exam)]
    return []


def exams_using(path: Path) -> Iterator[Exam]:
    return (exam for exam in workspace().exams() if entries_for(exam, path))


def follow_changes(path: Path, before: Names, after: Names) -> None:
    """Rename or drop what the drafts set for each question and datum. A new question is asked."""
    if before == after:
        return
    for exam in exams_using(path):
        if not exam.is_made:
            with suppress(InputError), editing(exam) as file:  # one that is being made stays
                for entry in file.exercises:
                    if entry.id == written_id(path, exam):
                        _follow(entry, before, after)


def _follow(entry: ExerciseEntry, before: Names, after: Names) -> None:
    questions = {name: after.questions.get(id) for id, name in before.questions.items()}

    def listed(names: list[str]) -> list[str]:
        return [new for name in names if (new := questions.get(name, name))]

    if entry.questions is not None:
        added = [name for id, name in after.questions.items() if id not in before.questions]
        entry.questions = [*listed(entry.questions), *added] or None
    if isinstance(entry.literal, list):
        entry.literal = listed(entry.literal)
    if isinstance(entry.tolerance, dict):
        entry.tolerance = _renamed(entry.tolerance, questions) or None
    if isinstance(entry.points, dict):  # points that are typed in the form take over
        retyped = {
            n: None
            for id, n in before.questions.items()
            if before.points.get(id) != after.points.get(id)
        }
        entry.points = _renamed(entry.points, questions | retyped) or None
    entry.givens = _renamed(
        entry.givens, {key: after.givens.get(id) for id, key in before.givens.items()}
    )


def _renamed(settings: dict[str, _Value], names: dict[str, str | None]) -> dict[str, _Value]:
    return {new: value for name, value in settings.items() if (new := names.get(name, name))}
