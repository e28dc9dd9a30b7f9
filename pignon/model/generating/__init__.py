"""Generators: each turns the short description under one key of a file into a whole exercise.

A generator is one package, whose `expand` takes the file's table and returns an `Expansion`.
Nothing else knows of it: what it writes is read, solved and checked like any author's file.
It reads its keys into a `system.System`, with `laws` built as formula trees, and hands that to a
`draft.Draft`, which chooses the `givens`, writes the questions and merges the file's own parts.

>>> expansion = expand({"chain": {"stages": [{"kind": "gears"}], "ask": ["r"]}})
>>> expansion.key, list(expansion.table["givens"]), list(expansion.table["questions"])
('chain', ['Z1', 'Z2'], ['r'])
>>> expansion.written_place("givens.Z2.range"), expansion.written_place("title")
('chain.stages[0].driven', 'title')
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from pignon.model.reading.schema import EXERCISE_FORMAT
from pignon_grader.wording.messages import Message

Table = dict[str, Any]

# By the file's key. A package is imported only for a file that has its key.
GENERATORS = {
    "chain": "pignon.model.generating.chains",
    "statics": "pignon.model.generating.statics",
    "beam": "pignon.model.generating.beams",
}


@dataclass(frozen=True)
class Expansion:
    """The table of an ordinary exercise, in today's format if a generator wrote it."""

    table: Table
    key: str = ""  # the generator's; empty if the author wrote the whole table
    places: Mapping[str, str] = field(default_factory=dict)  # from the table's to the author's
    notes: tuple[Message, ...] = ()  # on what was left out
    vouched: frozenset[str] = frozenset()  # the places of the laws that are not the author's

    def written_place(self, place: str) -> str:
        """Return where the author wrote what stands at this place of the table."""
        entry = ".".join(place.split(".")[:2])
        return self.places.get(place) or self.places.get(entry, place)


def expand(file: Table, format: int = EXERCISE_FORMAT) -> Expansion:
    """Return the ordinary exercise that the file stands for, which may be the file itself."""
    key = next((key for key in GENERATORS if key in file), None)
    if key is None:
        return Expansion(file)
    expansion: Expansion = import_module(GENERATORS[key]).expand(file | {"format": format})
    return expansion
