"""The jobs behind the commands and the app: the order of steps and the guards, with no printing.

This module has what they share: the checks of a caller's arguments, progress and cancelling.
"""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from pignon_grader.storage.files import system_error
from pignon_grader.storage.locks import locked
from pignon_grader.wording.messages import Message, Topic

PathLike = str | os.PathLike[str]
ENGINES = ("auto", "latex", "typst")

say = Topic("errors/exams")
Progress = Callable[[Message, int, int], None]  # the task, how much is done, out of how much

task_named = Topic("tasks")


def texts_of(one_or_more: PathLike | Iterable[PathLike]) -> list[str]:
    if isinstance(one_or_more, str | os.PathLike):
        return [os.fspath(one_or_more)]
    return [os.fspath(each) for each in one_or_more]


def paths_of(one_or_more: PathLike | Iterable[PathLike]) -> list[Path]:
    return [Path(text) for text in texts_of(one_or_more)]


def check_choice(name: str, value: object, choices: Collection[str | None]) -> None:
    if value not in choices:
        listed = [choice for choice in choices if choice]
        raise say.error("bad_choice", place=name, value=str(value), choices=listed)


class Cancelled(Exception):
    """The job was stopped on request. Every file of its folder is whole."""


class Watch:
    """A job's link with its caller, who may follow it through `progress` and set `cancel`."""

    def __init__(self, progress: Progress | None = None, cancel: Event | None = None) -> None:
        self._progress = progress
        self._cancel = cancel

    def check(self) -> None:
        if self._cancel and self._cancel.is_set():
            raise Cancelled

    def task(self, name: Message) -> Callable[[int, int], None]:
        """Return a function to call with how much of this task is done. It raises `Cancelled`."""
        self.check()

        def advance(done: int, total: int) -> None:
            if self._progress:
                self._progress(name, done, total)
            self.check()

        return advance

    @contextmanager
    def holding(self, folder: Path) -> Iterator[None]:
        """Lock the folder, and explain the system's failures."""
        with explained(), locked(folder, lambda: self.task(task_named("waiting"))(0, 1)):
            self.check()
            yield


@contextmanager
def explained() -> Iterator[None]:
    """Turn any failure of the system's into an `InputError`."""
    try:
        yield
    except OSError as error:
        raise system_error(error) from error
