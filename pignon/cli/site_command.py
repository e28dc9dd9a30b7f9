"""`pignon site`."""

from pathlib import Path

import click

from pignon.cli.options import lang_option, seed_option
from pignon.cli.output import warn
from pignon.cli.progress import showing_progress
from pignon.exams.dealing import Audience, deal, new_record
from pignon.exams.exam_file import read_plan
from pignon.model.catalogue import exercise_ids
from pignon.site.page import book_page, check_size, homework_page
from pignon_grader.grading.changes import apply_changes, load_changes
from pignon_grader.record.record_file import RECORD_NAME, load_record
from pignon_grader.resources import Lang
from pignon_grader.storage.files import MEGABYTE, write_atomically
from pignon_grader.wording.errors import InputError

MAX_VARIANTS = 1000
_USUAL_VARIANTS = 30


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
    help=f"How many draws of each exercise.  [default: {_USUAL_VARIANTS}]",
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
    if out and out.suffix.lower() not in (".html", ".htm"):
        raise InputError("this is not a web page's name", "End it in .html.", file=out)
    if folder := _exam_folder(names):
        if variants or seed is not None:
            mend = "Leave out --variants and --seed: the page holds the sheets as printed."
            raise InputError("this exam is already drawn", mend, file=folder)
        out, (page, content) = out or folder / "homework.html", _homework(folder, lang)
    else:
        out = out or Path("build", "practice.html")
        page, content = _book(names, variants or _USUAL_VARIANTS, seed, lang)
    write_atomically(out, page)
    click.echo(f"Wrote {out} ({out.stat().st_size / MEGABYTE:.1f} MB): {content}")
    if folder:
        warn("this page contains the answers to every sheet. It is not for a live exam.")


def _exam_folder(names: tuple[str, ...]) -> Path | None:
    """A folder with a record comes before an exercise of its name; any other folder, after."""
    for name in names:
        path = Path(name)
        if path.name == RECORD_NAME and path.is_file():
            path = path.parent
        is_exercise = name in exercise_ids() or Path(f"{name}.toml").is_file()
        has_record = (path / RECORD_NAME).is_file() and len(names) == 1
        if has_record or (path.is_dir() and not is_exercise):
            if len(names) > 1:
                mend = "Give one folder alone, or only exercises."
                raise InputError("a folder comes with other names", mend, file=path)
            return path
    return None


def _homework(folder: Path, lang: Lang | None) -> tuple[str, str]:
    record = load_record(folder)
    if lang not in (None, record.lang):
        mend = "Leave out --lang, or make the exam again in that language."
        raise InputError(f"this exam was made in '{record.lang}'", mend, file=folder)
    record = apply_changes(record, load_changes(folder, record))
    with showing_progress("Writing the page") as advance, InputError.located(file=folder):
        return homework_page(record, advance), f"{_counted(len(record.copies), 'sheet')}, by code"


def _book(
    names: tuple[str, ...], variants: int, seed: str | None, lang: Lang | None
) -> tuple[str, str]:
    plan = read_plan(names or exercise_ids(), lang)
    check_size(variants * len(plan.models))
    for model in plan.models:  # in a book, each exercise stands alone
        for number, question in enumerate(model.exercise.questions, 1):
            question.label = f"Q{number}"
    # An exam made with the same seed must not find its answers in the book.
    record = new_record(plan, None if seed is None else f"{seed}/practice")
    with showing_progress("Drawing") as advance:
        warnings = deal(record, plan, Audience(copies=variants), advance)
    for warning in (*plan.warnings, *warnings):
        warn(warning)
    with showing_progress("Writing the page") as advance:
        page = book_page(record, advance)
    return page, f"{_counted(len(plan.models), 'exercise')}, {_counted(variants, 'variant')} each"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
