"""`pignon print`."""

from collections.abc import Sequence
from pathlib import Path

import click

from pignon.cli.options import engine_option, split_option
from pignon.cli.output import warn
from pignon.cli.progress import showing_progress
from pignon_grader.record import Copy, Record
from pignon_grader.record.record_file import load_copies

_ENGINE_NAMES = {"latex": "LaTeX (pdflatex)", "typst": "Typst"}


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("codes", metavar="[CODE]...", nargs=-1)
@engine_option()
@split_option
def command(folder: Path, codes: tuple[str, ...], engine: str, split: bool) -> None:
    """Typeset the sheets and keys in DIR again, from the record alone.

    With codes, only those copies are printed, to files named after them.
    """
    record, copies = load_copies(folder, codes)
    typeset_and_report(record, copies, folder, engine, split)


def typeset_and_report(
    record: Record, copies: Sequence[Copy], folder: Path, engine: str, split: bool
) -> None:
    from pignon.typesetting import typeset_exam

    with showing_progress("Typesetting") as progress:
        typeset = typeset_exam(record, copies, folder, engine, split, progress)
    for warning in typeset.warnings:
        warn(warning)
    if documents := [str(file) for file in typeset.files if file.parent == folder]:
        click.echo(f"Typeset with {_ENGINE_NAMES[typeset.engine]}: {', '.join(documents)}")
    if folders := dict.fromkeys(str(f.parent) for f in typeset.files if f.parent != folder):
        click.echo(f"A PDF for each student: {', '.join(folders)}")
