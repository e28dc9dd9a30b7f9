"""The commands that put an exam online: `export` and `site`."""

from itertools import product
from pathlib import Path
from typing import Any

import click

from pignon.cli.shared import folder_argument, lang_option, seed_option, showing_progress, warn
from pignon.jobs import exporting
from pignon_grader.storage.files import MEGABYTE

_TIME_PARTS = product(["%Y-%m-%d"], " T", ["%H:%M", "%H:%M:%S"], ["", "%z"])
_TIME = click.DateTime(["".join(parts) for parts in _TIME_PARTS])
_FILE = click.Path(path_type=Path, dir_okay=False)


@click.command()
@click.argument("target", type=click.Choice(list(exporting.USUAL_NAMES), case_sensitive=False))
@folder_argument
@click.option(
    "--out",
    metavar="FILE",
    type=_FILE,
    help="The file to write.  [default: moodle.xml, homework.zip or qti.zip, in DIR]",
)
@click.option(
    "--free-text", is_flag=True, help="Only collect the answers, for `pignon grade` to mark."
)
@click.option(
    "--opens",
    type=_TIME,
    metavar="TIME",
    help="When a .mbz quiz opens: '2027-01-15 08:00', in this computer's time zone.",
)
@click.option("--closes", type=_TIME, metavar="TIME", help="When it closes, and shows solutions.")
@click.option("--counted", is_flag=True, help="SCORM that counts: one try each, and no solutions.")
def export_command(target: exporting.Target, folder: Path, **options: Any) -> None:
    """Write the copies in DIR for an LMS.

    \b
    moodle  a ready quiz, with --out quiz.mbz; otherwise a question bank in XML
    scorm   homework that reports its score
    qti     quizzes for Canvas
    """
    with showing_progress() as progress:
        exported = exporting.export_exam(folder, target, progress=progress, **options)
    warn(exported.warnings)
    click.echo("\n  ".join([f"Wrote {exported.file}", *exported.notes]))


@click.command()
@click.argument("names", nargs=-1, metavar="[DIR | EXAM.toml | EXERCISE...]")
@click.option(
    "--out",
    metavar="FILE.html",
    type=_FILE,
    help="[default: DIR/homework.html or build/practice.html]",
)
@click.option(
    "--variants",
    type=click.IntRange(1, exporting.MAX_VARIANTS),
    help=f"How many draws of each exercise.  [default: {exporting.USUAL_VARIANTS}]",
)
@seed_option
@lang_option
@click.option(
    "--counted", is_flag=True, help="From DIR, only collect the answers: no verdict or solution."
)
@click.option(
    "--practice", is_flag=True, help="From DIR, a practice book with none of the printed values."
)
@click.option(
    "--correction",
    is_flag=True,
    help="From DIR, the correction to project: new values, and how the class did.",
)
def site_command(names: tuple[str, ...], **options: Any) -> None:
    """Write a web page, in one file, on which students check their own answers.

    From exercises or an exam file it is a practice book; with none, of the whole catalogue.
    From DIR, a folder written by `pignon make`, it checks each student's own sheet, and so
    gives a printed exam away: share it only after the test.
    """
    with showing_progress() as progress:
        page = exporting.make_page(names, progress=progress, **options)
    click.echo(f"Wrote {page.file} ({page.file.stat().st_size / MEGABYTE:.1f} MB): {page.content}")
    warn(page.warnings)
