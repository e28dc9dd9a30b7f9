"""`pignon grade`."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

import click

from pignon.cli.options import engine_option, json_option
from pignon.cli.output import warn
from pignon.cli.progress import showing_progress
from pignon.reports import write_reports
from pignon.reports.summary import print_results, print_summary
from pignon_grader.analysis.class_statistics import question_statistics
from pignon_grader.gradebooks import fill_download
from pignon_grader.gradebooks.moodle_import import IMPORT_NAME
from pignon_grader.grading import changes as after_exam
from pignon_grader.grading.papers import Attempt
from pignon_grader.grading.review_file import REVIEW_NAME
from pignon_grader.grading.run import grade_files
from pignon_grader.marking.results import Results
from pignon_grader.record.record_file import load_record
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.problems import Problems

_PATH = click.Path(path_type=Path)
_FEEDBACK_NAME = "feedback.pdf"
_OUTPUT_NAMES = ("marks.csv", "marks.xlsx", "report.html", _FEEDBACK_NAME, IMPORT_NAME)


@click.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.argument("files", type=_PATH, nargs=-1, required=True, metavar="FILE...")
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
@json_option
def command(
    folder: Path,
    files: tuple[Path, ...],
    out: Path | None,
    feedback: bool,
    engine: Literal["auto", "latex", "typst"],
    attempt: Attempt | None,
    fill: Path | None,
    column: str | None,
    void: tuple[str, ...],
    points: tuple[str, ...],
    tolerance: tuple[str, ...],
    as_json: bool,
) -> None:
    """Mark tables of answers against the exam in DIR.

    A FILE is an answer grid, a form's export, a Moodle Responses report or a Canvas Student
    Analysis. Answers that need you go to DIR/review.csv: enter their points there and grade again.
    --void, --points and --tolerance are remembered in DIR/changes.toml.
    """
    if column and not fill:
        raise click.UsageError("--column goes with --fill.")
    out = out or folder
    with _without_collector():
        record = load_record(folder)
        _protect_inputs([*files, *([fill] if fill else [])], out)
        earlier = after_exam.load_changes(folder, record)
        asked = after_exam.checked(_changes_of(void, points, tolerance), record)
        changes = after_exam.combine(earlier, asked)
        record = after_exam.apply_changes(record, changes)
        problems = Problems()
        results = Results(students=grade_files(record, folder, files, problems, attempt))
        filled = [fill_download(fill, record, results, out, problems, column)] if fill else []
        if changes != earlier:
            after_exam.save_changes(changes, folder, record)
        if not feedback and (out / _FEEDBACK_NAME).exists():
            problems.notes.add("earlier_feedback", file=_FEEDBACK_NAME)
        questions = question_statistics(record, results)
        written = [*write_reports(record, results, questions, problems, out), *filled]
        results.problems, results.notes = problems.lines(), problems.notes.lines()
    if feedback:
        from pignon.typesetting import typeset_feedback

        with showing_progress("Typesetting feedback") as progress:
            typeset = typeset_feedback(record, results, out, engine, progress)
        written += typeset.files
        for warning in typeset.warnings:
            warn(warning)
    if as_json:
        print_results(results)
        return
    print_summary(record, results, questions)
    if described := changes.describe():
        click.echo(
            f"Changed after the exam: {', '.join(described)} ({folder / after_exam.CHANGES_NAME})"
        )
    click.echo(f"Review or override answers in: {folder / REVIEW_NAME}")
    click.echo(f"Written in {out}: {', '.join(path.name for path in written)}")
    if feedback:
        click.echo(f"Feedback typeset with {typeset.engine}.")


@contextmanager
def _without_collector() -> Iterator[None]:
    """Results only pile up, and looking through them for cycles slows a large class."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _protect_inputs(inputs: Sequence[Path], out: Path) -> None:
    outputs = [path for name in _OUTPUT_NAMES if (path := out / name).exists()]
    for path in inputs:
        if path.exists() and any(map(path.samefile, outputs)):
            mend = "If it holds answers, rename it; if it holds earlier marks, leave it out."
            raise InputError("grading writes a file of this name here", mend, file=path)


def _changes_of(
    void: Sequence[str], points: Sequence[str], tolerance: Sequence[str]
) -> after_exam.Changes:
    changes = after_exam.Changes(void=[label for text in void for label in text.split(",")])
    changes.tolerance.update(_setting(text, "--tolerance", "Q5=2%") for text in tolerance)
    for label, value in (_setting(text, "--points", "Q4=2") for text in points):
        try:
            changes.points[label] = float(value.replace(",", "."))
        except ValueError:
            cause = f"'{value}' is not a number of points"
            raise InputError(cause, f"Write --points {label}=2.", place="--points") from None
    return changes


def _setting(text: str, option: str, example: str) -> tuple[str, str]:
    label, _, value = (part.strip() for part in text.partition("="))
    if not value:
        raise InputError(f"'{text}' gives no value", f"Write {option} {example}.", place=option)
    return label, value
