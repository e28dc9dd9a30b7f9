"""`pignon export`."""

from datetime import datetime
from pathlib import Path

import click

from pignon.cli.output import warn
from pignon.cli.progress import showing_progress
from pignon.jobs.exporting import USUAL_NAMES, Target, export_exam

_TIME = click.DateTime(
    [
        f"%Y-%m-%d{gap}%H:%M{seconds}{zone}"
        for gap in " T"
        for seconds in ("", ":%S")
        for zone in ("", "%z")
    ]
)


@click.command()
@click.argument("target", type=click.Choice(list(USUAL_NAMES), case_sensitive=False))
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--out",
    metavar="FILE",
    type=click.Path(path_type=Path, dir_okay=False),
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
def command(
    target: Target,
    folder: Path,
    out: Path | None,
    free_text: bool,
    opens: datetime | None,
    closes: datetime | None,
) -> None:
    """Write the copies in DIR for an LMS.

    \b
    moodle  a ready quiz, with --out quiz.mbz; otherwise a question bank in XML
    scorm   homework that reports its score
    qti     quizzes for Canvas
    """
    with showing_progress() as progress:
        exported = export_exam(
            folder,
            target,
            out=out,
            free_text=free_text,
            opens=opens,
            closes=closes,
            progress=progress,
        )
    for warning in exported.warnings:
        warn(warning)
    click.echo("\n  ".join([f"Wrote {exported.file}", *exported.notes]))
