"""Shows how far a long run has come, on standard error. A short run shows nothing."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

_QUIET_SECONDS = 1.5
_SECONDS_BETWEEN_LINES = 5.0  # in a log, where a line cannot be redrawn


@contextmanager
def showing_progress() -> Iterator[Callable[[str, int, int], None]]:
    """Gives a job's `progress`."""
    in_terminal = sys.stderr.isatty()
    due = time.monotonic() + _QUIET_SECONDS
    drawn = ""

    def show(task: str, done: int, total: int) -> None:
        nonlocal due, drawn
        if time.monotonic() < due or (done == total and not drawn):
            return
        line = f"{task}: {100 * done // total} %" if total > 1 else f"{task}..."
        if in_terminal:
            click.echo(f"\r{line:{len(drawn)}}", err=True, nl=False)
            drawn = line
        else:
            click.echo(line, err=True)
            due = time.monotonic() + _SECONDS_BETWEEN_LINES

    try:
        yield show
    finally:
        if drawn:
            click.echo(f"\r{' ' * len(drawn)}\r", err=True, nl=False)
