"""Reads an exercise file's sections entry by entry, so that one bad key hides no other."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pignon.model.reading import format_1, schema
from pignon.model.reading.faults import FaultList
from pignon_grader.storage.toml_files import convert_leniently, parse_toml, read_text
from pignon_grader.wording.messages import Message, Topic

say = Topic("errors/symbols")

Entry = TypeVar("Entry")


def written_place(place: str, places: Mapping[str, str]) -> str:
    """Where the author wrote what a chain expanded to `place`."""
    return places.get(place) or places.get(".".join(place.split(".")[:2]), place)


class Entries:
    def __init__(self, path: Path, text: str | None) -> None:
        text = read_text(path) if text is None else text
        table, self.format = parse_toml(text, schema.EXERCISE_FORMAT, path)
        self.notes: list[Message] = []
        self.places: dict[str, str] = {}
        if "exercises" in table:
            raise say.error("exam_file")
        if "chain" in table:
            from pignon.model.generating.chains import expand

            table, self.places, self.notes = expand(table)
            self.format = schema.EXERCISE_FORMAT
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
            self.laws += [] if entry is None else [(place, entry)]
        self.has_all_laws = len(self.laws) == len(self.file.laws) and "laws" not in self.faulty
        self.symbols: dict[str, schema.StepEntry] = {}
        for section in (self.givens, self.steps, self.questions):
            self.symbols |= {s: entry for s, entry in section.items() if s not in self.symbols}
        units = [entry.unit for entry in self.symbols.values()]
        units += [column.unit for one in self.tables.values() for column in one.columns.values()]
        if not format_1.has_only_its_units(units):
            self.format = schema.EXERCISE_FORMAT

    def _section(self, name: str, raw: dict[str, Any], kind: type[Entry]) -> dict[str, Entry]:
        entries = {key: self._converted(entry, kind, f"{name}.{key}") for key, entry in raw.items()}
        return {key: entry for key, entry in entries.items() if entry is not None}

    def _converted(self, raw: object, kind: type[Entry], place: str) -> Entry | None:
        entry, errors = convert_leniently(raw, kind, place)
        for error in errors:
            key = getattr(error.cause, "fields", {}).get("name", place.partition(".")[2])
            is_stray = error.key.endswith("unknown_key") or not isinstance(raw, dict)
            if place and is_stray and key in ("format", *schema.ExerciseFile.__struct_fields__):
                error.mend = say("belongs_at_the_top", key=key)
            self.faults.add(error)
            self.faulty.add(place or error.place or key)
        return entry
