"""What the commands share: options, and ways to print. Only results go to standard output."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import click
import msgspec

from pignon_grader.resources import LANGUAGES
from pignon_grader.wording.messages import InputError, Note

Command = TypeVar("Command", bound=Callable[..., None])

PATH = click.Path(path_type=Path)
folder_argument = click.argument("folder", metavar="DIR", type=PATH)
json_option = click.option("--json", "as_json", is_flag=True, help="Print only JSON.")
lang_option = click.option(
    "--lang", type=click.Choice(LANGUAGES), help="The students' language.  [default: fr]"
)
seed_option = click.option("--seed", help="The same seed gives the same draws.  [default: random]")
split_option = click.option("--split", is_flag=True, help="Also write a PDF for each student.")
answer_sheets_option = click.option(
    "--answer-sheets/--no-answer-sheets",
    default=None,
    help="Have the results written on a separate leaf, to be scanned. It is remembered.",
)
_QUIET_SECONDS = 1.5
_SECONDS_BETWEEN_LINES = 5.0  # in a log, where a line cannot be redrawn


def setting_of(text: str, option: str, example: str) -> tuple[str, str]:
    """Return the two sides of an option's NAME=VALUE."""
    name, _, value = (part.strip() for part in text.partition("="))
    if not value:
        raise InputError(f"'{text}' gives no value", f"Write {option} {example}.", place=option)
    return name, value


def engine_option(*more: str, note: str = "") -> Callable[[Command], Command]:
    return click.option(
        "--engine",
        type=click.Choice(["auto", "latex", "typst", *more]),
        default="auto",
        show_default=True,
        help=f"auto takes LaTeX where it works, and otherwise Typst. {note}".strip(),
    )


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        click.echo(f"{'Note' if isinstance(message, Note) else 'Warning'}: {message}", err=True)


def json_text(result: object) -> str:
    """Return it in ASCII, which every console and pipe carries unharmed."""
    return json.dumps(msgspec.to_builtins(result, enc_hook=str.__str__))  # for a `Message`


@contextmanager
def showing_progress() -> Iterator[Callable[[str, int, int], None]]:
    """Yield a job's `progress`, which tells how far a long run is. A short one shows none."""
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
