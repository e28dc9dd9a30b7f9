"""The commands that pass work between colleagues: `share` and `receive`."""

from pathlib import Path

import click

from pignon.cli.shared import PATH, warn
from pignon.jobs.sharing import receive, share


@click.command()
@click.argument("source", metavar="EXERCISE | EXAM.toml | DIR")
@click.option(
    "--out", metavar="FILE", type=PATH, help="The file to write.  [default: TITLE.pignon.zip]"
)
def share_command(source: str, out: Path | None) -> None:
    """Write an exercise or a blank exam as one file, with its images, for a colleague.

    It holds no student, no copy and no seed. DIR is an exam's folder, made or not.
    """
    shared = share(source, out=out)
    warn(shared.warnings)
    click.echo(
        f"Wrote {shared.file}\n  Your colleague opens it in the app, or with `pignon receive`."
    )


@click.command()
@click.argument("file", type=PATH)
@click.option(
    "--out", metavar="FOLDER", type=PATH, default=".", help="Where to put it.  [default: here]"
)
def receive_command(file: Path, out: Path) -> None:
    """Open a file that a colleague wrote with `pignon share`. Nothing of yours is replaced.

    Exercises go in FOLDER/exercises, and an exam in a new folder beside it, as in the app.
    """
    received = receive(file, out=out)
    warn(received.warnings)
    click.echo(f"Received the {received.kind} '{received.title}': {received.file}")
