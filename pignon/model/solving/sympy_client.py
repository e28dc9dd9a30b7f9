"""Asks sympy, in a process of its own so that it can be stopped, and remembers its formulas.

Requests and formulas are text. The catalogue's answers are shipped with it. The others go to the
user's cache folder, one small file each; a file that fails its checksum is ignored.

The time limit counts sympy's own processor time, so that a busy machine refuses no law.

>>> Algebra().ask("roots", equations=["x + 2*x = a"], unknowns=["x"], positive=False)
['a/3']
"""

import atexit
import hashlib
import json
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from pignon_grader.resources import data_folder
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import InputError, Message, Topic

MAX_SOLVING_SECONDS = 20.0  # for all the laws of one exercise
MAX_SILENT_SECONDS = 300.0  # on the clock, after which a worker is taken to be stuck
CACHE_VARIABLE = "PIGNON_CACHE"
READY = "ready\n"  # the worker's first line
OUT_OF_TIME_STATUS = 75  # with which it ends itself, where the system has no timer to do so
_CACHE_VERSION = 3  # raise it when a request's answer changes
# -P keeps the current folder, which may hold a colleague's files, out of the import path.
_COMMAND = (sys.executable, "-P", "-m", "pignon.model.solving.sympy_worker")

say = Topic("errors/laws")
recalled: dict[str, list[str]] = {}  # all that this process has asked for
_one_at_a_time = threading.Lock()


class WorkerFailure(Exception):
    """sympy gave no answer. It is no `InputError`, so no law takes the blame."""

    def __init__(self, cause: Message, mend: str = "") -> None:
        super().__init__(cause)
        self.cause, self.mend = cause, mend or say("sympy_failed_mend")


class OutOfTime(WorkerFailure):
    """sympy has used up its time on what it was asked."""

    def __init__(self) -> None:
        super().__init__(*say.cause_and_mend("out_of_time", seconds=f"{MAX_SOLVING_SECONDS:g}"))


class Algebra:
    """The requests of one exercise, which share a time limit."""

    def __init__(self) -> None:
        self.seconds_left = MAX_SOLVING_SECONDS

    def formulas(self, task: str, **arguments: Any) -> list[str]:
        """Do as `ask`, for a task that gives formulas: these are remembered."""
        request = json.dumps([task, arguments])
        found = _recall(request)
        if found is None:
            found = self.ask(task, **arguments)
            if found:  # a failure may be that of this machine or of this sympy
                with suppress(InputError, OSError):
                    write_atomically(_file(request), json.dumps([_digest(request, found), found]))
        recalled[request] = found
        return found

    def ask(self, task: str, **arguments: Any) -> list[Any]:
        """Run a function of `sympy_worker`. Raises OutOfTime or WorkerFailure."""
        if self.seconds_left <= 0:
            raise OutOfTime
        with _one_at_a_time:
            if _worker().process.poll() is not None:
                _worker.cache_clear()
            worker = _worker()
            try:
                found, seconds = worker.answer(task, arguments, self.seconds_left)
            except BaseException as error:
                worker.stop()  # after Ctrl-C, its late answer would go to the next request
                if isinstance(error, OutOfTime):
                    self.seconds_left = 0.0
                raise
        self.seconds_left -= seconds
        return found


def warm_up() -> None:
    """Start sympy in the background, so that the first request does not wait for it."""
    with _one_at_a_time, suppress(WorkerFailure):
        _worker()


class _Worker:
    def __init__(self) -> None:
        from subprocess import DEVNULL, PIPE, Popen

        try:
            self.process = Popen(
                _COMMAND, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, encoding="utf-8", errors="ignore"
            )
        except OSError as error:
            raise WorkerFailure(say("sympy_not_started", detail=str(error))) from error
        self.is_ready = False
        atexit.register(self.stop)

    def answer(self, task: str, arguments: object, seconds: float) -> tuple[list[Any], float]:
        """Return the task's result, and the processor time that it took."""
        process, line = self.process, ""
        assert process.stdin is not None and process.stdout is not None
        if not self.is_ready:
            with self._killed_after(MAX_SILENT_SECONDS):
                self.is_ready = any(said.endswith(READY) for said in process.stdout)
                if not self.is_ready:
                    status = say("sympy_status", status=process.wait())
                    raise WorkerFailure(say("sympy_not_started", detail=status))
        with self._killed_after(MAX_SILENT_SECONDS):
            with suppress(OSError):
                print(json.dumps([task, arguments, seconds]), file=process.stdin, flush=True)
                line = process.stdout.readline()
            if line.endswith("\n"):
                found, spent = json.loads(line)
                return found, spent
            process.wait()
        by_the_system = sys.platform != "win32" and process.returncode == -signal.SIGPROF
        if by_the_system or process.returncode == OUT_OF_TIME_STATUS:
            raise OutOfTime
        status = say("sympy_status", status=process.returncode)
        raise WorkerFailure(say("sympy_died", detail=status))

    @contextmanager
    def _killed_after(self, seconds: float) -> Iterator[None]:
        timer = threading.Timer(seconds, self.process.kill)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def stop(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()


@cache
def _worker() -> _Worker:
    return _Worker()


def shipped_file() -> Path:
    return data_folder("exercises") / "derived.json"


@cache
def _shipped() -> dict[str, list[str]]:
    try:
        entries = json.loads(shipped_file().read_bytes())
        return {json.dumps(asked): found for asked, found in entries}
    except (OSError, ValueError, TypeError):
        return {}


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps([_CACHE_VERSION, *parts]).encode()).hexdigest()


def _file(request: str) -> Path:
    from platformdirs import user_cache_dir

    folder = os.environ.get(CACHE_VARIABLE) or user_cache_dir("pignon", appauthor=False)
    return Path(folder) / "derived" / f"{_digest(request)}.json"


def _recall(request: str) -> list[str] | None:
    found = recalled.get(request, _shipped().get(request))
    if found is None:
        with suppress(OSError, ValueError, TypeError, RecursionError):
            checksum, formulas = json.loads(_file(request).read_bytes())
            if checksum == _digest(request, formulas):
                found = formulas
    return found
