"""The commands that prepare an exam on paper: `make` and `print`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from pignon.cli import shared
from pignon.exams.adapting import adapted_papers
from pignon.exams.dealing import MAX_COPIES
from pignon.jobs.making import make_exam
from pignon.jobs.printing import print_exam
from pignon_grader.record.record_file import load_copies

_COUNT = click.IntRange(1, MAX_COPIES)
_SPARE = click.IntRange(0, MAX_COPIES)
_OWN_FILES = 3  # the record and the two grids
_ENGINE_NAMES = {"latex": "LaTeX (pdflatex)", "typst": "Typst"}

_compact_option = click.option(
    "--compact/--no-compact",
    default=None,
    help="Print the statement with no frames to work in, on less paper. It is remembered.",
)
_large_option = click.option(
    "--large", multiple=True, metavar="STUDENT", help="Give them large print. It is remembered."
)
_extra_time_option = click.option(
    "--extra-time",
    multiple=True,
    metavar="STUDENT[=SHARE]",
    help="Give them a third more time, or a share such as 25%. It is remembered.",
)
_ordinary_option = click.option(
    "--ordinary", multiple=True, metavar="STUDENT", help="Take back all that adapts their paper."
)


@click.command()
@click.argument("names", nargs=-1, metavar="[EXERCISE... | EXAM.toml]")
@click.option("--roster", type=shared.PATH, help="A class list: a copy for each.")
@click.option("--copies", type=_COUNT, help="This many unnamed copies.  [default: 1]")
@click.option("--spare", type=_SPARE, default=0, help="Extra unnamed copies.")
@click.option("--versions", type=_COUNT, help="Deal out only this many sets of values (A, B...).")
@click.option("--title", help="The title of the sheets, and of the quiz in an LMS.")
@shared.seed_option
@shared.lang_option
@shared.engine_option("none", note="none writes only the record and the answer grids.")
@shared.split_option
@shared.answer_sheets_option
@_compact_option
@_large_option
@_extra_time_option
@click.option(
    "--exempt",
    multiple=True,
    metavar="STUDENT=Q3,Q4",
    help="Take these questions off their copy, and off its maximum.",
)
@_ordinary_option
@click.option(
    "--method-share",
    type=click.FloatRange(0, 1),
    help="The share of a number's points that its working can earn.  [default: 0.5]",
)
@click.option(
    "--show-unworked/--no-show-unworked",
    default=None,
    help="Also show the teacher each right number that comes with no working.",
)
@click.option("--out", type=shared.PATH, default="build", show_default=True)
@click.option("--force", is_flag=True, help="Start again; the folder's exam goes to a backup.")
@click.option("--same", multiple=True, metavar="CODE=STUDENT", help="This copy is that student's.")
@click.option("--new", multiple=True, metavar="STUDENT", help="This student has no copy yet.")
def make_command(names: tuple[str, ...], same: tuple[str, ...], **settings: Any) -> None:
    """Make a sheet and a worked key for every student.

    Into a folder that holds the same exam, it keeps every copy, takes the class list's corrections
    and adds its new students; the exam need not be named again. Where it cannot tell who is who,
    it asks: answer with --same or --new. A STUDENT is a name, or a number in the list; to adapt
    a paper, it may also be an id, an e-mail address or a code.
    """
    if settings["roster"] and settings["copies"]:
        raise click.UsageError("Give --roster or --copies, not both; --spare adds unnamed copies.")
    said = dict(shared.setting_of(text, "--same", 'K7M4XA="Léa Durand"') for text in same)
    with shared.showing_progress() as progress:
        made = make_exam(names, same=said, progress=progress, **settings)
    if made.backup:
        click.echo(f"The earlier exam is kept in {made.backup}")
    shared.warn(made.warnings)
    total, (record_path, *grids) = len(made.record.copies), made.files[:_OWN_FILES]
    added = f" ({made.kept} kept, {len(made.added)} added)" if made.kept else ""
    count = f"{total} {'copy' if total == 1 else 'copies'}"
    click.echo(f"{count}{added}, seed {made.record.seed}: {record_path}")
    click.echo(f"Answer grids: {', '.join(map(str, reversed(grids)))}")
    _print_typeset(made.engine, made.files[_OWN_FILES:], made.folder)
    _print_adapted(adapted_papers(made.record, made.record.copies))


@click.command()
@shared.folder_argument
@click.argument("codes", metavar="[CODE]...", nargs=-1)
@shared.engine_option()
@shared.split_option
@shared.answer_sheets_option
@_compact_option
@_large_option
@_extra_time_option
@_ordinary_option
@click.option(
    "--practice",
    is_flag=True,
    help="Write one sheet and its key, on values that no copy has, to DIR/practice.",
)
def print_command(folder: Path, codes: tuple[str, ...], **options: Any) -> None:
    """Typeset the sheets and keys in DIR again, from the record alone.

    With codes, only those copies are printed, to files named after them.
    """
    with shared.showing_progress() as progress:
        printed = print_exam(folder, codes, progress=progress, **options)
    shared.warn(printed.warnings)
    written_to = printed.files[0].parent if options["practice"] else folder
    _print_typeset(printed.engine, printed.files, written_to)
    if not options["practice"]:
        _print_adapted(adapted_papers(*load_copies(folder, codes)))


def _print_adapted(lines: Sequence[str]) -> None:
    if lines:
        click.echo("\n  ".join(["Adapted papers:", *lines]))


def _print_typeset(engine: str, files: list[Path], folder: Path) -> None:
    if documents := [str(file) for file in files if file.parent == folder]:
        click.echo(f"Typeset with {_ENGINE_NAMES[engine]}: {', '.join(documents)}")
    if folders := dict.fromkeys(str(file.parent) for file in files if file.parent != folder):
        click.echo(f"A PDF for each student: {', '.join(folders)}")
