"""`pignon make`."""

from pathlib import Path
from typing import Any

import click

from pignon.cli import options
from pignon.cli.output import warn
from pignon.cli.print_command import report_typeset
from pignon.cli.progress import showing_progress
from pignon.exams.dealing import MAX_COPIES
from pignon.jobs.making import make_exam

_COUNT = click.IntRange(1, MAX_COPIES)
_OWN_FILES = 3  # the record and the two grids


@click.command()
@click.argument("names", nargs=-1, metavar="[EXERCISE... | EXAM.toml]")
@click.option("--roster", type=click.Path(path_type=Path), help="A class list: a copy for each.")
@click.option("--copies", type=_COUNT, help="This many unnamed copies.  [default: 1]")
@click.option(
    "--spare", type=click.IntRange(0, MAX_COPIES), default=0, help="Extra unnamed copies."
)
@click.option("--versions", type=_COUNT, help="Deal out only this many sets of values (A, B...).")
@options.seed_option
@options.lang_option
@options.engine_option("none", note="none writes only the record and the answer grids.")
@options.split_option
@options.answer_sheets_option
@click.option("--out", type=click.Path(path_type=Path), default="build", show_default=True)
@click.option("--force", is_flag=True, help="Start again; the folder's exam goes to a backup.")
@click.option("--same", multiple=True, metavar="CODE=STUDENT", help="This copy is that student's.")
@click.option("--new", multiple=True, metavar="STUDENT", help="This student has no copy yet.")
def command(names: tuple[str, ...], same: tuple[str, ...], **settings: Any) -> None:
    """Make a sheet and a worked key for every student.

    Into a folder that holds the same exam, it keeps every copy, takes the class list's corrections
    and adds its new students; the exam need not be named again. Where it cannot tell who is who,
    it asks: answer with --same or --new. A STUDENT is a name, or a number in the list.
    """
    if settings["roster"] and settings["copies"]:
        raise click.UsageError("Give --roster or --copies, not both; --spare adds unnamed copies.")
    said = dict(options.setting_of(text, "--same", 'K7M4XA="Léa Durand"') for text in same)
    with showing_progress() as progress:
        made = make_exam(names, same=said, progress=progress, **settings)
    if made.backup:
        click.echo(f"The earlier exam is kept in {made.backup}")
    for warning in made.warnings:
        warn(warning)
    total, (record_path, *grids) = len(made.record.copies), made.files[:_OWN_FILES]
    added = f" ({made.kept} kept, {len(made.added)} added)" if made.kept else ""
    count = f"{total} {'copy' if total == 1 else 'copies'}"
    click.echo(f"{count}{added}, seed {made.record.seed}: {record_path}")
    click.echo(f"Answer grids: {', '.join(map(str, reversed(grids)))}")
    report_typeset(made.engine, made.files[_OWN_FILES:], made.folder)
