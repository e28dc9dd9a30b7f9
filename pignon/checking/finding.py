"""One thing that `check` tells an author."""

from typing import Literal, NamedTuple

from pignon_grader.wording.messages import Message

Level = Literal["error", "warning", "note"]
LEVELS: tuple[Level, ...] = ("error", "warning", "note")


class Finding(NamedTuple):
    level: Level
    place: str  # a key of the file, such as laws[2] or givens.D; may be empty
    text: Message
