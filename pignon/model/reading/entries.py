"""Reads an exercise file entry by entry, and gathers its errors, so that one hides no other."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from pignon.model.reading import schema
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import UnknownKey, convert_leniently
from pignon_grader.wording.messages import InputError, Topic

Kind = TypeVar("Kind")

say = Topic("errors/symbols")


class Faults(InputError):
    """Several errors. It stands for the first, but its text has a line for each."""

    def __init__(self, errors: Sequence[InputError]) -> None:
        first = errors[0]
        super().__init__(first.cause, first.mend, file=first.file, place=first.place)
        self.errors = list(errors)

    def at(self, *, file: Path | str = "", place: str = "") -> InputError:
        for error in self.errors:
            error.at(file=file, place=place)
        return super().at(file=file, place=place)

    def text(self, lang: Lang) -> str:
        return "\n".join(error.text(lang) for error in self.errors)


class Consequence(InputError):
    """An error that only follows from one already noted, such as a symbol's unknown unit."""


def each_of(error: InputError) -> list[InputError]:
    return error.errors if isinstance(error, Faults) else [error]


class FaultList:
    def __init__(self) -> None:
        self.errors: list[InputError] = []
        self.faulty: set[str] = set()  # symbols and places whose own entry has an error
        self.count = 0  # with the consequences

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Note an error raised inside, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add(error.at(place=place))

    def add(self, error: InputError) -> None:
        self.count += 1
        for one in each_of(error):
            if not isinstance(one, Consequence) and str(one) not in map(str, self.errors):
                self.errors.append(one)

    def raise_any(self) -> None:
        if self.errors:
            raise self.errors[0] if len(self.errors) == 1 else Faults(self.errors)


class Entries:
    """A file's keys, converted. Those that are at fault are noted in `faults`, and left out."""

    def __init__(self, table: dict[str, Any]) -> None:
        self.faults = FaultList()
        self.faulty = self.faults.faulty
        file = self._converted(table, schema.ExerciseFile, "")
        if file is None:
            file = convert_leniently(table | {"title": ""}, schema.ExerciseFile)[0]
        self.file = file or schema.ExerciseFile(title="")
        self.tables = self._section("tables", self.file.tables, schema.TableEntry)
        self.givens = self._section("givens", self.file.givens, schema.GivenEntry)
        self.steps = self._section("steps", self.file.steps, schema.StepEntry)
        self.questions = self._section("questions", self.file.questions, schema.QuestionEntry)
        self.mistakes = self._section("mistakes", self.file.mistakes, schema.MistakeEntry)
        self.reasonings = self._section("reasonings", self.file.reasonings, schema.ReasoningEntry)
        self.laws: list[tuple[str, str | schema.LawEntry]] = []  # each after its place
        for index, law in enumerate(self.file.laws):
            place = f"laws[{index}]"
            entry = law if isinstance(law, str) else self._converted(law, schema.LawEntry, place)
            if entry is not None:
                self.laws.append((place, entry))
        self.has_all_laws = len(self.laws) == len(self.file.laws) and "laws" not in self.faulty
        self.symbols: dict[str, schema.StepEntry] = {}
        for section in (self.givens, self.steps, self.questions):
            self.symbols |= {s: entry for s, entry in section.items() if s not in self.symbols}

    def _section(self, name: str, raw: dict[str, Any], kind: type[Kind]) -> dict[str, Kind]:
        entries = {key: self._converted(entry, kind, f"{name}.{key}") for key, entry in raw.items()}
        return {key: entry for key, entry in entries.items() if entry is not None}

    def _converted(self, raw: object, kind: type[Kind], place: str) -> Kind | None:
        entry, errors = convert_leniently(raw, kind, place)
        for error in errors:
            key = error.name if isinstance(error, UnknownKey) else place.partition(".")[2]
            is_stray = isinstance(error, UnknownKey) or not isinstance(raw, dict)
            if place and is_stray and key in ("format", *schema.ExerciseFile.__struct_fields__):
                error.mend = say("belongs_at_the_top", key=key)
            self.faults.add(error)
            self.faulty.add(place or error.place or key)
        return entry
