"""`pignon history`."""

from pathlib import Path

import click

from pignon.cli.options import json_option
from pignon.cli.output import print_json, warn
from pignon.cli.summary import printable
from pignon.jobs.history import exam_history
from pignon_grader.wording.problems import listing


@click.command()
@click.argument("folder", type=click.Path(path_type=Path), metavar="DIR")
@click.option("--take-back", multiple=True, metavar="ID", help="Undo this act first.")
@json_option
def command(folder: Path, take_back: tuple[str, ...], as_json: bool) -> None:
    """List what has been done to the exam in DIR, the latest first.

    Taking an act back is one more act, which can be taken back in turn. Run `pignon grade DIR`
    afterwards to write the marks again.
    """
    acts, warnings = exam_history(folder, take_back=take_back)
    for warning in warnings:
        warn(warning)
    if as_json:
        print_json({"acts": acts})
        return
    for act in acts:
        when = act.time[:16].replace("T", " ") or "earlier release"
        what = f"{'taken back: ' if act.is_undoing else ''}{listing(act.texts, '; ')}"
        click.echo(printable(f"{act.id}  {when:16}  {act.source or act.machine}  {what}"))
    if not acts:
        click.echo("Nothing has been done to this exam since it was made.")
