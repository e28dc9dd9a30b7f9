"""Asks sympy, which runs in a process of its own so that it can be stopped at a time limit."""

import atexit
import json
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from pignon.model.solving import derivation_cache

if TYPE_CHECKING:
    from subprocess import Popen

MAX_SOLVING_SECONDS = 20.0  # for all the laws of one exercise

_one_at_a_time = threading.Lock()


class OutOfTime(Exception):
    pass


@cache
def _worker() -> "Popen[str]":
    import subprocess

    # -P keeps the current folder, which may hold a colleague's files, out of the import path.
    command = [sys.executable, "-P", "-m", "pignon.model.solving.sympy_worker"]
    process = subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
    )
    atexit.register(_stop, process)
    return process


def _stop(process: "Popen[str]") -> None:
    with suppress(OSError), process:
        process.kill()


def warm_up() -> None:
    """Start sympy in the background, so that the first request does not wait for it."""
    with _one_at_a_time:
        _worker()


class Algebra:
    """The requests of one exercise, which share a time limit."""

    def __init__(self) -> None:
        self.seconds_left = MAX_SOLVING_SECONDS

    def formulas(self, task: str, **arguments: Any) -> list[str]:
        """`ask`, for a task that gives formulas: these are remembered."""
        request = json.dumps([task, arguments])
        found = derivation_cache.recall(request)
        if found is None:
            found = self.ask(task, **arguments)
            derivation_cache.remember(request, found)
        return found

    def ask(self, task: str, **arguments: Any) -> list[Any]:
        """Run a function of `sympy_worker`. Raises OutOfTime."""
        with _one_at_a_time:
            if self.seconds_left <= 0:
                raise OutOfTime
            if _worker().poll() is not None:
                _worker.cache_clear()
            process, started = _worker(), time.monotonic()
            assert process.stdin is not None and process.stdout is not None
            deadline = threading.Timer(self.seconds_left, process.kill)
            deadline.daemon = True
            deadline.start()
            answer = ""
            try:
                with suppress(OSError):
                    print(json.dumps([task, arguments]), file=process.stdin, flush=True)
                    answer = process.stdout.readline()
            finally:
                deadline.cancel()
                self.seconds_left -= time.monotonic() - started
                if not answer.endswith("\n"):  # or its late answer would go to the next request
                    _stop(process)
                    _worker.cache_clear()
        if not answer.endswith("\n"):
            raise OutOfTime
        found: list[Any] = json.loads(answer)
        return found
