"""Collects what grading tells the teacher about the files, each thing once."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from pignon_grader.wording.messages import InputError, Message, Topic, joined

_LISTED = 5
_QUOTED_LENGTH = 60

Field: TypeAlias = "str | float | tuple[Field, ...]"  # a tuple is a list, given in full

phrase = Topic("problems")


def row_of(source: str, row: int) -> Message:
    return phrase("row_of", source=source, row=row)


def listing(items: Sequence[str], separator: str = ", ") -> Message:
    """
    >>> listing("abcdefg").text("fr")
    'a, b, c, d, e et 2 de plus'
    """
    listed, more = joined(items[:_LISTED], separator), len(items) - _LISTED
    return phrase("and_more", listed=listed, more=more) if more > 0 else listed


def quoted(text: str) -> Message:
    shown = text if len(text) <= _QUOTED_LENGTH else f"{text[:_QUOTED_LENGTH]}..."
    return phrase("quoted", text=shown)


class Problem(Exception):
    """Stops the work on one row, which is reported; the other rows go on."""

    def __init__(self, key: str, /, **fields: Field) -> None:
        super().__init__(key)
        self.phrase = phrase(key, **fields)


class Remarks:
    """Texts for the teacher. Each is told once, however many files or students share it."""

    def __init__(self) -> None:
        self._places: dict[Message, dict[str, None]] = {}

    def add(self, key: str, /, **fields: Field) -> None:
        self._places.setdefault(phrase(key, **fields), {})

    def add_at(self, place: Field, key: str, /, **fields: Field) -> None:
        """Add a line of its own: no row is ever lost among "and 12 more"."""
        self._places.setdefault(_placed(phrase(key, **fields), place), {})

    def add_shared(self, place: str, key: str, /, **fields: Field) -> None:
        self._places.setdefault(phrase(key, **fields), {})[place] = None

    def messages(self) -> list[Message]:
        return [
            _placed(text, listing(list(places))) if places else text
            for text, places in self._places.items()
        ]


def _placed(text: Message, place: Field) -> Message:
    """Return `text` after its place. It keeps its key, by which a program knows it."""
    whole = phrase("at", place=place, text=text)
    return Message(whole, whole.french, text.key, whole.opens_with_name)


class Problems(Remarks):
    """What is amiss in the teacher's files. `notes` holds what is only worth knowing."""

    def __init__(self) -> None:
        super().__init__()
        self.notes = Remarks()

    def update(self, other: "Problems") -> None:
        """Add another's problems and notes."""
        for ours, theirs in ((self, other), (self.notes, other.notes)):
            for text, places in theirs._places.items():
                ours._places.setdefault(text, {}).update(places)


@contextmanager
def sparing_copies(is_copy: bool, problems: Problems) -> Iterator[None]:
    """Report a conflicted copy that cannot be read, where the file itself would be refused."""
    try:
        yield
    except InputError as error:
        if not is_copy:
            raise
        problems.add("copy_unread", error=error.message)
