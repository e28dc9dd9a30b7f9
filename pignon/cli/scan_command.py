"""`pignon scan`."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from pignon.cli.output import print_json, warn
from pignon.cli.progress import showing_progress
from pignon.jobs.scanning import Scanned, scan_exam
from pignon_grader.record.record_file import load_record

_NOT_USED = {
    "unknown": "no corner code could be read; if it is an answer sheet, use --place",
    "other-exam": "it belongs to another exam",
}


def _placements(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> object:
    placements = {}
    for each in given:
        if not (found := re.fullmatch(r"(.+?)(?::(\d{1,6}))?=([^=]+)", each)):
            raise click.BadParameter(f"'{each}' is not like pile.pdf:3=K7M4XA.")
        placements[found[1], int(found[2] or 1)] = found[3]
    return placements


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("files", metavar="[FILE]...", nargs=-1, type=click.Path(path_type=Path))
@click.option(
    "--place",
    metavar="FILE:PAGE=CODE",
    multiple=True,
    callback=_placements,
    help="Say whose page this is, when its corner codes cannot be read.",
)
@click.option("--json", "as_json", is_flag=True, help="Print pages and readings as JSON.")
def command(
    folder: Path, files: tuple[Path, ...], place: dict[tuple[str, int], str], as_json: bool
) -> None:
    """Read scanned answer sheets into DIR: PDF, TIFF, JPEG or PNG, or a folder of them.

    Pages may come in any order, and in several batches. With no FILE, say where things stand.
    Then confirm the doubtful readings in `pignon app`, and run `pignon grade DIR`.
    """
    with showing_progress() as progress:
        scanned = scan_exam(folder, files, place=place, progress=progress)
    for warning in scanned.warnings:
        warn(warning)
    if as_json:
        print_json({"pages": scanned.pages, "missing": scanned.missing, "answers": scanned.answers})
    else:
        _tell(scanned, folder)


def _tell(scanned: Scanned, folder: Path) -> None:
    click.echo(f"Pages: {_counts(Counter(page.status for page in scanned.pages))}.")
    for page in scanned.pages:
        if page.status in _NOT_USED:
            click.echo(f"  {page.file}, page {page.page}: {_NOT_USED[page.status]}.")
    record, missing = load_record(folder), scanned.missing_leaves
    for copy in record.copies:
        if copy.code in missing:
            pages = "".join(f", page {number}" for number in missing[copy.code])
            click.echo(f"Missing: {copy.code} {copy.student.name or '(no name)'}{pages}")
    states = Counter(answer.state for own in scanned.answers.values() for answer in own.values())
    click.echo(f"Answers: {_counts(states)}.")
    if states["to-confirm"]:
        click.echo("Confirm them in `pignon app`. Until then, `pignon grade` marks them review.")


def _counts(counts: Mapping[Any, int]) -> str:
    return ", ".join(f"{n} {what.replace('-', ' ')}" for what, n in counts.items()) or "none"
