"""Runs long jobs in the background, one at a time for each exam, with progress and a way out."""

import secrets
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict

from flask import current_app, redirect, url_for
from werkzeug.wrappers import Response

from pignon.app.errors import as_refusal
from pignon.app.texts import Notices, notices, refusal, say
from pignon.app.workspace import Exam
from pignon.jobs.watching import Cancelled, Progress
from pignon_grader.wording.messages import Message


class Watching(TypedDict):
    """The keywords that every job takes: `make_exam(..., **watching)`."""

    progress: Progress
    cancel: threading.Event


class Outcome(NamedTuple):
    messages: Sequence[str] = ()
    warnings: Sequence[str] = ()
    files: Sequence[str] = ()  # of the exam's folder, to download at once


Work = Callable[[Watching], Outcome]


@dataclass
class Task:
    exam: Exam
    title: str
    then: str  # the page to show once it has ended
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    stage: str = ""
    done: int = 0
    total: int = 0
    files: Sequence[str] = ()
    cancelled: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)

    def advance(self, stage: Message, done: int, total: int) -> None:
        self.stage, self.done, self.total = stage, done, total

    def run(self, work: Work, cleanup: Callable[[], None], told: Notices) -> None:
        try:
            outcome = work(Watching(progress=self.advance, cancel=self.cancelled))
            self.files = outcome.files
            for message in outcome.messages:
                told.add(message, "ok", self.exam)
            for warning in outcome.warnings:
                told.add(warning, "warning", self.exam)
        except Cancelled:
            told.add(say("common.cancelled"), "info", self.exam)
        except Exception as error:
            told.add(as_refusal(error), "error", self.exam)
        finally:
            cleanup()
            self.ended.set()


class Tasks:
    def __init__(self) -> None:
        self.by_id: dict[str, Task] = {}
        self._lock = threading.Lock()

    def running(self, exam: Exam | None = None) -> list[Task]:
        every = list(self.by_id.values())
        return [task for task in every if not task.ended.is_set() and exam in (None, task.exam)]

    def add(self, task: Task) -> bool:
        """False if its exam is busy."""
        with self._lock:
            if self.running(task.exam):
                return False
            self.by_id[task.id] = task
        return True

    def stop_all(self, patience: float = 10.0) -> None:
        for task in self.running():
            task.cancelled.set()
        for task in self.running():
            task.ended.wait(patience)


def tasks() -> Tasks:
    found: Tasks = current_app.extensions["tasks"]
    return found


def check_idle(exam: Exam) -> None:
    if tasks().running(exam):
        raise refusal("common.busy")


def start_task(
    exam: Exam,
    title: str,
    work: Work,
    *,
    then: str,
    cleanup: Callable[[], None] = lambda: None,
) -> Response:
    """Go to the progress page. `work` has no request: it words its outcome with `say`."""
    task = Task(exam, title, then)
    if not tasks().add(task):
        cleanup()
        raise refusal("common.busy")
    threading.Thread(target=task.run, args=(work, cleanup, notices()), daemon=True).start()
    return redirect(url_for("progress.show", task_id=task.id), 303)
