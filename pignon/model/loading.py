"""Loads an exercise file as a model, and tells what to warn of in it.

A generator first expands its short description into an ordinary file. The file's format is then
chosen, here alone, and `reading` does the rest with the help of `solving`.

>>> text = '''
... format = 2
... title = "Pignon"
... laws = ["d = m*Z"]
... givens = { m = { unit = "mm", value = 2 }, d = { unit = "mm", value = 60 } }
... questions.Z = { fr = "Calculer $Z$." }
... '''
>>> [(step.symbol, step.formula) for step in load_model(Path("a.toml"), "fr", text).exercise.steps]
[('Z', 'd/m')]
"""

from dataclasses import replace
from pathlib import Path

from pignon.model.generating import expand
from pignon.model.reading.entries import Entries, each_of
from pignon.model.reading.exercise import ExerciseReader, Model
from pignon.model.reading.meaning import Format2
from pignon.model.reading.schema import EXERCISE_FORMAT
from pignon.model.solving.sympy_client import WorkerFailure
from pignon.older_formats.exercise_files import older_format
from pignon_grader.record import Variant
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import parse_toml, read_text
from pignon_grader.wording.messages import InputError, Message, Topic

__all__ = ["Model", "file_warnings", "load_model", "placed_warnings"]

say = Topic("errors/symbols")
_warning = Topic("errors/meaning")


def load_model(path: Path, lang: Lang, text: str | None = None) -> Model:
    """Return the model of a file, or of `text` in its stead.

    Raises InputError, or `Faults` for several errors.
    """
    with InputError.located(file=path):
        try:
            return _load(path, lang, read_text(path) if text is None else text)
        except WorkerFailure as failure:
            raise InputError(failure.cause, failure.mend) from failure


def _load(path: Path, lang: Lang, text: str) -> Model:
    table, number = parse_toml(text, EXERCISE_FORMAT, path)
    if "exercises" in table:
        raise say.error("exam_file")
    expansion = expand(table)
    entries = Entries(expansion.table)
    older = None if expansion.key else older_format(number, entries)
    try:
        model = ExerciseReader(path, entries, older or Format2(), lang).model()
    except InputError as error:
        for one in {error, *each_of(error)}:
            one.place = expansion.written_place(one.place)
        raise
    return replace(model, written_place=expansion.written_place, placed_notes=expansion.notes)


def file_warnings(model: Model, variant: Variant) -> list[Message]:
    """Return what `make` and `solve` warn of in a file that loads, with its path and places."""
    return [
        _warning("located", where=": ".join(filter(None, (str(model.path), place))), text=text)
        for place, text in (*placed_warnings(model, variant), *model.placed_notes)
    ]


def placed_warnings(model: Model, variant: Variant | None) -> list[tuple[str, Message]]:
    """Return each warning after its place. `variant` lends its values to those that quote some."""
    caveats = [(one.place, one.text(model.exercise, variant)) for one in model.caveats]
    return [("", text) for text in model.warnings] + [(at, text) for at, text in caveats if text]
