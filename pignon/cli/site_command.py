"""`pignon site`."""

from pathlib import Path

import click

from pignon.cli.options import lang_option, seed_option
from pignon.cli.output import warn
from pignon.cli.progress import showing_progress
from pignon.jobs.pages import MAX_VARIANTS, USUAL_VARIANTS, make_page
from pignon_grader.resources import Lang
from pignon_grader.storage.files import MEGABYTE


@click.command()
@click.argument("names", nargs=-1, metavar="[DIR | EXAM.toml | EXERCISE...]")
@click.option(
    "--out",
    metavar="FILE.html",
    type=click.Path(path_type=Path, dir_okay=False),
    help="[default: DIR/homework.html or build/practice.html]",
)
@click.option(
    "--variants",
    type=click.IntRange(1, MAX_VARIANTS),
    help=f"How many draws of each exercise.  [default: {USUAL_VARIANTS}]",
)
@seed_option
@lang_option
def command(
    names: tuple[str, ...],
    out: Path | None,
    variants: int | None,
    seed: str | None,
    lang: Lang | None,
) -> None:
    """Write a web page, in one file, on which students check their own answers.

    From exercises or an exam file it is a practice book; with none, of the whole catalogue.
    From DIR, a folder written by `pignon make`, it checks each student's own sheet.
    """
    with showing_progress() as progress:
        page = make_page(names, out=out, variants=variants, seed=seed, lang=lang, progress=progress)
    click.echo(f"Wrote {page.file} ({page.file.stat().st_size / MEGABYTE:.1f} MB): {page.content}")
    for warning in page.warnings:
        warn(warning)
