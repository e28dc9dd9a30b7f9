"""`pignon example`."""

from pathlib import Path

import click

from pignon_grader.resources import data_folder
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import InputError


@click.command()
@click.argument("folder", metavar="[DIR]", type=click.Path(path_type=Path), default="example")
def command(folder: Path) -> None:
    """Write example exams, exercises, a class list and its answers into DIR (default: example)."""
    examples = data_folder("examples")
    contents = {
        path.relative_to(examples): path.read_bytes()
        for path in sorted(examples.rglob("*"))
        if path.suffix in (".toml", ".csv", ".svg")
    }
    for name, content in contents.items():
        if (target := folder / name).exists() and target.read_bytes() != content:
            cause = "this file would be overwritten"
            raise InputError(cause, "Choose another folder.", file=target)
    for name, content in contents.items():
        write_atomically(folder / name, content)
    written = dict.fromkeys(name.parts[0] for name in contents)
    click.echo(f"Wrote {', '.join(written)} in {folder}.")
    click.echo("From that folder, try:")
    click.echo("  pignon make kinematics.toml --roster class.csv --seed demo --out test")
    click.echo("  pignon grade test class-answers.csv --feedback")
