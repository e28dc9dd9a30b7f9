"""`pignon print`."""

from pathlib import Path
from typing import Any

import click

from pignon.cli.options import answer_sheets_option, engine_option, split_option
from pignon.cli.output import warn
from pignon.cli.progress import showing_progress
from pignon.jobs.printing import print_exam

_ENGINE_NAMES = {"latex": "LaTeX (pdflatex)", "typst": "Typst"}


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("codes", metavar="[CODE]...", nargs=-1)
@engine_option()
@split_option
@answer_sheets_option
def command(folder: Path, codes: tuple[str, ...], **options: Any) -> None:
    """Typeset the sheets and keys in DIR again, from the record alone.

    With codes, only those copies are printed, to files named after them.
    """
    with showing_progress() as progress:
        printed = print_exam(folder, codes, progress=progress, **options)
    for warning in printed.warnings:
        warn(warning)
    report_typeset(printed.engine, printed.files, folder)


def report_typeset(engine: str, files: list[Path], folder: Path) -> None:
    if documents := [str(file) for file in files if file.parent == folder]:
        click.echo(f"Typeset with {_ENGINE_NAMES[engine]}: {', '.join(documents)}")
    if folders := dict.fromkeys(str(file.parent) for file in files if file.parent != folder):
        click.echo(f"A PDF for each student: {', '.join(folders)}")
