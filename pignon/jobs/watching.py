"""How a job tells its progress, and how it is cancelled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from pignon_grader.storage.files import system_error
from pignon_grader.storage.locks import locked
from pignon_grader.wording.messages import Message, Topic

Progress = Callable[[Message, int, int], None]  # the task, how much is done, out of how much

task_named = Topic("tasks")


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
        """A function to call with how much of this task is done. It raises `Cancelled`."""
        self.check()

        def advance(done: int, total: int) -> None:
            if self._progress:
                self._progress(name, done, total)
            self.check()

        return advance

    @contextmanager
    def holding(self, folder: Path) -> Iterator[None]:
        """Lock the folder, and turn any failure of the system's into an `InputError`."""
        try:
            with locked(folder, self.waiting):
                self.check()
                yield
        except OSError as error:
            raise system_error(error) from error

    def waiting(self) -> None:
        """For `locked`, which calls it while another job has the folder."""
        self.task(task_named("waiting"))(0, 1)
