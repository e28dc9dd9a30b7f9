"""Runs long jobs in the background, one at a time for each exam, and shows their progress."""

import secrets
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict
from urllib.parse import urlencode

from flask import Blueprint, current_app, jsonify, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from pignon.app.errors import as_refusal
from pignon.app.texts import Notices, notices, refusal, say, shown
from pignon.app.workspace import Exam
from pignon.jobs import Cancelled, Progress
from pignon_grader.wording.messages import Message

blueprint = Blueprint("progress", __name__, url_prefix="/tasks/<task_id>")

_POLL_SECONDS = 0.3
_STOPPING_SECONDS = 10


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
        self.starting = threading.Lock()

    def running(self, exam: Exam | None = None) -> list[Task]:
        every = list(self.by_id.values())
        return [task for task in every if not task.ended.is_set() and exam in (None, task.exam)]

    def stop_all(self) -> None:
        for task in self.running():
            task.cancelled.set()
        for task in self.running():
            task.ended.wait(_STOPPING_SECONDS)


def tasks() -> Tasks:
    found: Tasks = current_app.extensions["tasks"]
    return found


def check_idle(exam: Exam) -> None:
    if tasks().running(exam):
        raise refusal("common.busy")


def start_task(
    exam: Exam, title: str, work: Work, *, then: str, cleanup: Callable[[], None] = lambda: None
) -> Response:
    """Go to the progress page. `work` has no request: it words its outcome with `say`."""
    task = Task(exam, title, then)
    with tasks().starting:
        is_ending = current_app.extensions["quitting"].is_set()
        if is_ending or tasks().running(exam):
            cleanup()
            raise refusal("common.unreachable" if is_ending else "common.busy")
        tasks().by_id[task.id] = task
    threading.Thread(target=task.run, args=(work, cleanup, notices()), daemon=True).start()
    return redirect(url_for("progress.show", task_id=task.id), 303)


@blueprint.get("")
def show(task_id: str) -> ResponseReturnValue:
    task = tasks().by_id.get(task_id)
    if task is None:  # of an earlier run of the app
        return redirect(url_for("home.show"))
    if not task.ended.is_set():
        return render_template("progress.html", task=task, exam=task.exam)
    ready, task.files = urlencode({"ready": task.files}, doseq=True), ()
    return redirect(f"{task.then}?{ready}" if ready else task.then)


@blueprint.get("/state")
def state(task_id: str) -> ResponseReturnValue:
    task = tasks().by_id.get(task_id)
    if task is None or task.ended.wait(_POLL_SECONDS):
        return jsonify(ended=True)
    return jsonify(ended=False, stage=shown(task.stage), done=task.done, total=task.total)


@blueprint.post("/cancel")
def cancel(task_id: str) -> ResponseReturnValue:
    if task := tasks().by_id.get(task_id):
        task.cancelled.set()
    return redirect(url_for(".show", task_id=task_id), 303)
