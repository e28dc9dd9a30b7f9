"""Reads an exercise file's sections entry by entry, so that one bad key hides no other."""

from typing import Any, TypeVar

from pignon.model.reading import schema
from pignon.model.reading.faults import FaultList
from pignon_grader.storage.toml_files import UnknownKey, convert_leniently
from pignon_grader.wording.messages import Topic

say = Topic("errors/symbols")

Kind = TypeVar("Kind")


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
