"""`pignon example`."""

from pathlib import Path

import click

from pignon_grader.resources import data_folder
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.errors import InputError


@click.command()
@click.argument("folder", metavar="[DIR]", type=click.Path(path_type=Path), default="example")
def command(folder: Path) -> None:
    """Write the example exams, a class list and its answers into DIR (default: example)."""
    sources = [p for p in data_folder("examples").iterdir() if p.suffix in (".toml", ".csv")]
    for source in sources:
        target = folder / source.name
        if target.exists() and target.read_bytes() != source.read_bytes():
            raise InputError(
                "this file would be overwritten", "Choose another folder.", file=target
            )
    for source in sources:
        write_atomically(folder / source.name, source.read_bytes())
    click.echo(f"Wrote {', '.join(sorted(source.name for source in sources))} in {folder}.")
    click.echo("From that folder, try:")
    click.echo("  pignon make kinematics.toml --roster class.csv --seed demo --out test")
    click.echo("  pignon grade test class-answers.csv --feedback")
