"""`pignon grade`."""

from pathlib import Path
from typing import Any

import click

from pignon.cli.options import engine_option, json_option, setting_of
from pignon.cli.output import warn
from pignon.cli.progress import showing_progress
from pignon.cli.summary import print_matters, print_results, print_summary
from pignon.jobs.grading import grade_exam
from pignon_grader.grading.changes_file import CHANGES_NAME
from pignon_grader.grading.review_file import REVIEW_NAME
from pignon_grader.wording.messages import InputError

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.argument("files", type=_PATH, nargs=-1, metavar="[FILE]...")
@click.option("--add", is_flag=True, help="Also mark the other files given before.")
@click.option("--out", type=_PATH, help="Where the marks and the report go.  [default: DIR]")
@click.option("--feedback", is_flag=True, help="Also write a PDF with a section for each student.")
@engine_option(note="It typesets the feedback.")
@click.option(
    "--attempt",
    type=click.Choice(["best", "first", "last"]),
    help="Which of a student's attempts counts.  [default: best, in an LMS]",
)
@click.option("--fill", type=_PATH, help="A Moodle worksheet or Canvas gradebook to fill in.")
@click.option("--column", metavar="TITLE", help="With --fill, the Canvas assignment to fill in.")
@click.option("--void", multiple=True, metavar="Q3", help="Leave a question out of the marks.")
@click.option("--points", multiple=True, metavar="Q4=2", help="Change what a question is worth.")
@click.option("--tolerance", multiple=True, metavar="Q5=2%", help="Change a question's tolerance.")
@click.option("--give", multiple=True, metavar="CODE=STUDENT", help="Say who really sat a copy.")
@click.option("--undo", multiple=True, metavar="Q3|CODE", help="Take back one of the four above.")
@click.option(
    "--settle", multiple=True, metavar="ID=WAY", help="Settle a matter in one of its ways."
)
@json_option
def command(
    folder: Path,
    files: tuple[Path, ...],
    points: tuple[str, ...],
    tolerance: tuple[str, ...],
    give: tuple[str, ...],
    settle: tuple[str, ...],
    as_json: bool,
    **options: Any,
) -> None:
    """Mark answers against the exam in DIR.

    A FILE is an answer grid, a form's export, a Moodle Responses report or a Canvas Student
    Analysis. With none, the files given last time are marked again. Answers that were scanned, or
    typed in the app, are always marked.

    Answers that need you go to DIR/review.csv: enter their points there and grade again. --void,
    --points, --tolerance and --give are remembered, and shown in DIR/changes.toml.
    """
    if options["column"] and not options["fill"]:
        raise click.UsageError("--column goes with --fill.")
    gifts: dict[str, list[str]] = {}
    for code, student in (setting_of(text, "--give", 'K7M4XA="Hugo Martin"') for text in give):
        gifts.setdefault(code, []).append(student)
    with showing_progress() as progress:
        graded = grade_exam(
            folder,
            files,
            points=dict(map(_worth, points)),
            tolerance=dict(setting_of(text, "--tolerance", "Q5=2%") for text in tolerance),
            give=gifts,
            settle=dict(setting_of(text, "--settle", "3fa9c1=2") for text in settle),
            progress=progress,
            **options,
        )
    for warning in graded.warnings:
        warn(warning)
    if as_json:
        print_results(graded, graded.to_settle)
        return
    print_summary(graded.record, graded, graded.questions)
    print_matters(graded.to_settle)
    if described := graded.changes.describe(graded.record):
        click.echo(f"Changed after the exam: {', '.join(described)} ({folder / CHANGES_NAME})")
    click.echo(f"Review or override answers in: {folder / REVIEW_NAME}")
    click.echo(f"Written in {options['out'] or folder}: {', '.join(f.name for f in graded.files)}")
    if graded.history:
        click.echo(f"The files replaced are kept in: {', '.join(map(str, graded.history))}")
    if graded.engine:
        click.echo(f"Feedback typeset with {graded.engine}.")


def _worth(text: str) -> tuple[str, float]:
    label, value = setting_of(text, "--points", "Q4=2")
    try:
        return label, float(value.replace(",", "."))
    except ValueError:
        cause = f"'{value}' is not a number of points"
        raise InputError(cause, f"Write --points {label}=2.", place="--points") from None
