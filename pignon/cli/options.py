"""Options that several commands share."""

from collections.abc import Callable
from typing import TypeVar

import click

from pignon_grader.resources import LANGUAGES
from pignon_grader.wording.messages import InputError

Command = TypeVar("Command", bound=Callable[..., None])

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


def setting_of(text: str, option: str, example: str) -> tuple[str, str]:
    """The two sides of an option's NAME=VALUE."""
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
