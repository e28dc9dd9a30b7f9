"""Checks what a program passes to a job, as the command line checks its options."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path

from pignon_grader.wording.messages import Topic

PathLike = str | os.PathLike[str]
ENGINES = ("auto", "latex", "typst")

say = Topic("errors/exams")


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


def check_count(name: str, value: int | None, least: int, most: int) -> None:
    if value is not None and not (isinstance(value, int) and least <= value <= most):
        raise say.error("bad_count", place=name, value=str(value), least=least, most=most)
