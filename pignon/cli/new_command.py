"""`pignon new`."""

from pathlib import Path

import click

from pignon_grader.resources import data_folder
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import InputError


@click.command()
@click.argument("name")
def command(name: str) -> None:
    """Write NAME.toml, a commented exercise that already works."""
    path = Path(name if name.lower().endswith(".toml") else f"{name}.toml")
    if path.exists():
        raise InputError("this file already exists", "Choose another name.", file=path)
    write_atomically(path, (data_folder("templates") / "new-exercise.toml").read_bytes())
    quoted = f'"{path}"' if " " in str(path) else path
    click.echo(f"Wrote {path}. Edit it, then try:")
    for words in (f"check {quoted}", f"solve {quoted}", f"make {quoted} --copies 3 --out trial"):
        click.echo(f"  pignon {words}")
