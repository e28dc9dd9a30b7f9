"""Finds exercises, shared laws and standard tables among the data files."""

from functools import cache
from pathlib import Path

from pignon.model.reading.schema import EXERCISE_FORMAT, ReasoningEntry, SharedLaw, TableEntry
from pignon_grader.resources import data_folder
from pignon_grader.storage.toml_files import convert, parse_toml, read_text, read_toml
from pignon_grader.wording.messages import InputError, Topic, suggestion

say = Topic("errors/symbols")

TOPICS = ("core", "gears", "power", "strength", "elements", "further", "studies")


@cache
def catalogue_files() -> dict[str, Path]:
    folders = [data_folder("exercises") / topic for topic in TOPICS]
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.toml"))}


def exercise_ids() -> list[str]:
    return list(catalogue_files())


def find_exercise(name: str, folder: Path = Path()) -> Path:
    """Return the file of a catalogue id, or of a path that starts from `folder`."""
    if name in catalogue_files():
        return catalogue_files()[name]
    for path in (folder / name, folder / f"{name}.toml"):
        if path.is_file():
            return path
    if name.lower().endswith(".toml"):
        raise say.error("no_such_file", file=folder / name)
    mend = suggestion(name, catalogue_files(), say("unknown_exercise_mend"))
    raise say.error("unknown_exercise", mend=mend, name=name)


def topic_of(path: Path) -> str:
    return path.parent.name if catalogue_files().get(path.stem) == path else "own"


@cache
def shared_laws() -> dict[str, SharedLaw]:
    laws: dict[str, SharedLaw] = {}
    for path in _law_texts():
        for name, law in _laws_in(path).items():
            if laws.setdefault(name, law) is not law:
                raise say.error("declared_twice", file=path, place=name, symbol=name)
    return laws


@cache
def shared_law(name: str) -> SharedLaw | None:
    """Return one law, if possible by parsing its own file alone, which spares each `make` time."""
    path = next((path for path, text in _law_texts().items() if f"\n[{name}]" in text), None)
    return (_laws_in(path) if path else shared_laws()).get(name)


@cache
def _law_texts() -> dict[Path, str]:
    paths = sorted((data_folder("exercises") / "laws").glob("*.toml"))
    return {path: read_text(path) for path in paths}


@cache
def _laws_in(path: Path) -> dict[str, SharedLaw]:
    table, _ = parse_toml(_law_texts()[path], EXERCISE_FORMAT, path)
    with InputError.located(file=path):
        return {name: convert(entry, SharedLaw, name) for name, entry in table.items()}


@cache
def shared_reasonings() -> dict[str, ReasoningEntry]:
    return {name: it for path in _reasoning_texts() for name, it in _reasonings_in(path).items()}


def shared_reasoning(name: str) -> ReasoningEntry | None:
    paths = (path for path, text in _reasoning_texts().items() if f"\n[{name}]" in text)
    return next((_reasonings_in(path).get(name) for path in paths), None)


@cache
def _reasoning_texts() -> dict[Path, str]:
    paths = sorted((data_folder("exercises") / "laws" / "reasonings").glob("*.toml"))
    return {path: read_text(path) for path in paths}


@cache
def _reasonings_in(path: Path) -> dict[str, ReasoningEntry]:
    table, _ = parse_toml(_reasoning_texts()[path], EXERCISE_FORMAT, path)
    with InputError.located(file=path):
        return {name: convert(entry, ReasoningEntry, name) for name, entry in table.items()}


@cache
def standard_table_files() -> dict[str, Path]:
    return {path.stem: path for path in (data_folder("exercises") / "tables").glob("*.toml")}


@cache
def standard_table(name: str) -> TableEntry:
    path = standard_table_files()[name]
    with InputError.located(file=path):
        return convert(read_toml(path, EXERCISE_FORMAT), TableEntry)
