"""Gathers the errors of one exercise file, so that its author sees them all at once."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError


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
