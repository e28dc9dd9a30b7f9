"""What grading tells the teacher: in English in the terminal, in French in a French report."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from pignon_grader.resources import Lang, messages

_LISTED = 5
_QUOTED_LENGTH = 60

Field: TypeAlias = "str | int | Phrase | tuple[Field, ...]"  # a tuple is a list, given in full


class Phrase(NamedTuple):
    """A text of `messages/problems/` and its fields, not yet in any language."""

    key: str
    fields: tuple[tuple[str, Field], ...]

    def text(self, lang: Lang) -> str:
        fields = {name: _written(field, lang) for name, field in self.fields}
        return messages("problems", lang)[self.key].format_map(fields)


def phrase(key: str, /, **fields: Field) -> Phrase:
    return Phrase(key, tuple(fields.items()))


def row_of(source: str, row: int) -> Phrase:
    return phrase("row_of", source=source, row=row)


def some_of(items: Sequence[Field]) -> Field:
    """
    >>> some_of("abcdefg").text("fr")
    'a, b, c, d, e et 2 de plus'
    """
    listed, more = tuple(items[:_LISTED]), len(items) - _LISTED
    return phrase("and_more", listed=listed, more=more) if more > 0 else listed


def listing(items: Sequence[str]) -> str:
    """`some_of`, for an error's message."""
    return _written(some_of(items), "en")


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= _QUOTED_LENGTH else f"'{text[:_QUOTED_LENGTH]}...'"


def _written(field: Field, lang: Lang) -> str:
    if isinstance(field, Phrase):
        return field.text(lang)
    if isinstance(field, tuple):
        return ", ".join(_written(item, lang) for item in field)
    return str(field)


class Problem(Exception):
    """Stops the work on one row, which is reported; the other rows go on."""

    def __init__(self, key: str, /, **fields: Field) -> None:
        super().__init__(key)
        self.phrase = phrase(key, **fields)


class Remarks:
    """Each is told once, however many files or students share it."""

    def __init__(self) -> None:
        self._places: dict[Phrase, dict[Field, None]] = {}

    def add(self, key: str, /, **fields: Field) -> None:
        self._places.setdefault(phrase(key, **fields), {})

    def add_at(self, place: Field, key: str, /, **fields: Field) -> None:
        """A line of its own: no row is ever lost among "and 12 more"."""
        self.add("at", place=place, text=phrase(key, **fields))

    def add_shared(self, place: Field, key: str, /, **fields: Field) -> None:
        self._places.setdefault(phrase(key, **fields), {})[place] = None

    def lines(self, lang: Lang = "en") -> list[str]:
        return [
            (phrase("at", place=some_of(list(places)), text=text) if places else text).text(lang)
            for text, places in self._places.items()
        ]


class Problems(Remarks):
    """What is amiss in the teacher's files. `notes` holds what is only worth knowing."""

    def __init__(self) -> None:
        super().__init__()
        self.notes = Remarks()
