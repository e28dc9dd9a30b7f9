"""An exam file, as data: read from TOML, written to it, or made from a bare list of exercises."""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
from msgspec import Meta

from pignon.model.generating import GENERATORS
from pignon.model.reading.catalogue import catalogue_files, find_exercise
from pignon.model.reading.schema import EXERCISE_FORMAT, Finite, Points, Share, Strict
from pignon.older_formats.exam_files import lost_entry
from pignon_grader.analysis.levels import check_thresholds
from pignon_grader.record import Header, Record, Rules
from pignon_grader.record.record_file import load_record
from pignon_grader.resources import Lang
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.toml_files import convert, read_toml
from pignon_grader.wording.messages import InputError, Topic, suggestion

EXAM_FILE_NAME = "exam.toml"  # in a folder of the app's
EXAM_FORMAT = 2
PRINT_SETTINGS = ("answer_sheets", "compact")  # keys of both `ExamFile` and `Record`

Line = Annotated[str, Meta(max_length=200)]
WrittenTolerance = str | Finite
WrittenSkills = Line | Annotated[list[Line], Meta(max_length=8)]

_OF_EXERCISES = {"givens", "laws", "steps", "questions", "pool", "text", *GENERATORS}

say = Topic("errors/exams")


class ExerciseEntry(Strict, kw_only=True, omit_defaults=True):
    id: str
    questions: list[str] | None = None
    points: Points | dict[str, Points] | None = None
    tolerance: WrittenTolerance | dict[str, WrittenTolerance] | None = None
    givens: dict[str, Any] = {}
    literal: bool | list[str] | None = None  # None follows the exam's
    skills: WrittenSkills | dict[str, WrittenSkills] | None = None


class ExamFile(Strict, kw_only=True, omit_defaults=True):
    title: Line = ""
    school: Line = ""
    group: Line = ""
    date: Line = ""
    duration: Line = ""
    instructions: Annotated[str, Meta(max_length=3000)] = ""
    lang: Lang = "fr"
    total: Annotated[float, Meta(gt=0, le=10_000)] = 20.0
    round_to: Annotated[float, Meta(ge=0.001, le=100)] = 0.01
    rounding: Literal["nearest", "up", "down"] = "nearest"
    require_units: bool = False
    carried_share: Share = 1.0
    unit_mistake_share: Share = 0.0
    method_share: Share = 0.5
    show_unworked: bool = False
    levels: tuple[float, float, float] = (0.25, 0.5, 0.75)
    answer_sheets: bool = False
    compact: bool = False
    literal: bool = False
    exercises: list[ExerciseEntry] = []

    @property
    def header(self) -> Header:
        return Header(**{key: getattr(self, key).strip() for key in Header.__struct_fields__})

    @property
    def rules(self) -> Rules:
        return Rules(**{key: getattr(self, key) for key in Rules.__struct_fields__})

    def entries(self) -> list[ExerciseEntry]:
        """Return the exercises, with the exam's `literal` for those that have none."""
        return [
            msgspec.structs.replace(entry, literal=self.literal) if entry.literal is None else entry
            for entry in self.exercises
        ]


def print_settings(holder: ExamFile | Record) -> dict[str, Any]:
    return {key: getattr(holder, key) for key in PRINT_SETTINGS}


class Order(NamedTuple):
    """What `make` is asked for."""

    file: ExamFile
    path: Path | None = None  # None for a bare list of exercises

    @property
    def folder(self) -> Path:
        return self.path.parent if self.path else Path()


def read_order(names: Sequence[str], lang: Lang | None, usual_lang: Lang = "fr") -> Order:
    """Read what `make` is given. `lang` overrides a file's, which overrides `usual_lang`."""
    paths = [find_exercise(name) for name in names]
    is_own_file = len(paths) == 1 and names[0] not in catalogue_files()
    if is_own_file and _is_exam(read_toml(paths[0], max(EXAM_FORMAT, EXERCISE_FORMAT))):
        return Order(load_exam_file(paths[0], lang, usual_lang), paths[0])
    entries = [ExerciseEntry(id=name) for name in names]
    return Order(ExamFile(exercises=entries, lang=lang or usual_lang))


def _is_exam(table: dict[str, Any]) -> bool:
    """Tell an exam file from an exercise, even with `exercises` misspelt or missing."""
    if any(key.lower().startswith(("exerci", "exo")) for key in table):
        return True
    own = set(ExamFile.__struct_fields__) - {"title"}
    return _OF_EXERCISES.isdisjoint(table) and not own.isdisjoint(table)


def load_exam_file(path: Path, lang: Lang | None = None, usual_lang: Lang = "fr") -> ExamFile:
    table = read_toml(path, EXAM_FORMAT)
    table.setdefault("lang", usual_lang)
    if isinstance(table.get("date"), datetime.date):
        is_french = (lang or table["lang"]) == "fr"
        table["date"] = table["date"].strftime("%d/%m/%Y" if is_french else "%Y-%m-%d")
    if isinstance(table.get("duration"), int):
        table["duration"] = f"{table['duration']} min"
    with InputError.located(file=path):
        file = checked_exam(table)
    file.lang = lang or file.lang
    return file


def checked_exam(table: dict[str, Any]) -> ExamFile:
    if key := next((key for key in table if key.lower().startswith("exo")), None):
        raise say.error("unknown_key", name=key, mend=suggestion("exercises", ["exercises"]))
    entries = table.get("exercises", [])
    if not isinstance(entries, list):
        raise say.error("not_a_list", place="exercises")
    file = convert(table | {"exercises": []}, ExamFile)
    with InputError.located(place="levels"):
        check_thresholds(file.levels)
    file.exercises = [
        convert({"id": each} if isinstance(each, str) else each, ExerciseEntry, f"exercises[{n}]")
        for n, each in enumerate(entries)
    ]
    return file


def save_exam_file(file: ExamFile, path: Path) -> None:
    """Write an exam file, which may still have no exercise."""
    import tomlkit

    table = msgspec.to_builtins(checked_exam(msgspec.to_builtins(file)))
    entries = table.pop("exercises", [])
    text = tomlkit.dumps({"format": EXAM_FORMAT, "lang": file.lang} | table)
    for entry in entries:
        lines = {key: _inline(value) for key, value in entry.items()}
        text += f"\n[[exercises]]\n{tomlkit.dumps(lines)}"
    write_atomically(path, text)


def _inline(value: Any) -> Any:
    import tomlkit

    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table()
    table.update({key: _inline(each) for key, each in value.items()})
    return table


def exam_file_of(folder: Path) -> ExamFile:
    """Return the folder's exam file, or else one that sets its exam again from its record."""
    if (path := folder / EXAM_FILE_NAME).is_file():
        return load_exam_file(path)
    record = load_record(folder)
    written = [recipe["entry"] for recipe in record.recipes] or map(lost_entry, record.exercises)
    entries = [convert(entry, ExerciseEntry) for entry in written]
    settings = msgspec.structs.asdict(record.header) | msgspec.structs.asdict(record.rules)
    return ExamFile(exercises=entries, lang=record.lang, **settings, **print_settings(record))
