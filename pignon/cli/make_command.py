"""`pignon make`."""

from pathlib import Path
from typing import Literal

import click

from pignon.cli.options import engine_option, lang_option, seed_option, split_option
from pignon.cli.output import warn
from pignon.cli.progress import showing_progress
from pignon.exams.dealing import MAX_COPIES, Audience, check_unusual_figures, deal, new_record
from pignon.exams.exam_file import read_plan
from pignon.exams.folder import back_up, continue_record
from pignon_grader.record import Student
from pignon_grader.record.record_file import RECORD_NAME, load_record, save_record
from pignon_grader.resources import Lang
from pignon_grader.tables.grids import write_grids
from pignon_grader.tables.roster import read_roster

_COUNT = click.IntRange(1, MAX_COPIES)


@click.command()
@click.argument("names", nargs=-1, required=True, metavar="(EXERCISE... | EXAM.toml)")
@click.option("--roster", type=click.Path(path_type=Path), help="A class list: a copy for each.")
@click.option("--copies", type=_COUNT, help="This many unnamed copies.  [default: 1]")
@click.option(
    "--spare", type=click.IntRange(0, MAX_COPIES), default=0, help="Extra unnamed copies."
)
@click.option("--versions", type=_COUNT, help="Deal out only this many sets of values (A, B...).")
@seed_option
@lang_option
@engine_option("none", note="none writes only the record and the answer grids.")
@split_option
@click.option("--out", type=click.Path(path_type=Path), default="build", show_default=True)
@click.option("--force", is_flag=True, help="Start again; the folder's exam goes to a backup.")
def command(
    names: tuple[str, ...],
    roster: Path | None,
    copies: int | None,
    spare: int,
    versions: int | None,
    seed: str | None,
    lang: Lang | None,
    engine: Literal["auto", "latex", "typst", "none"],
    split: bool,
    out: Path,
    force: bool,
) -> None:
    """Make a sheet and a worked key for every student.

    Into a folder that holds the same exam, it keeps every copy and adds the new students.
    """
    if roster and copies:
        raise click.UsageError("Give --roster or --copies, not both; --spare adds unnamed copies.")
    is_taken = (out / RECORD_NAME).exists()
    earlier = load_record(out) if is_taken and not force else None
    plan = read_plan(names, lang, earlier.lang if earlier else "fr")
    warnings = plan.warnings
    students: list[Student] = []
    if roster:
        students, roster_warnings = read_roster(roster)
        warnings += roster_warnings
    if earlier:
        warnings += continue_record(earlier, plan, out, seed, versions)
    record = earlier or new_record(plan, seed, versions or 0)
    kept = len(record.copies)
    least = copies or (0 if spare else versions or 1)
    with showing_progress("Drawing values") as progress:
        warnings += deal(record, plan, Audience(students, least, spare), progress)
    if engine != "none":
        check_unusual_figures(record, plan)
    if is_taken and force:
        click.echo(f"The earlier exam is kept in {back_up(out)}")
    save_record(record, out)
    for warning in (*warnings, *write_grids(record, out)):
        warn(warning)
    added = f" ({kept} kept, {len(record.copies) - kept} added)" if kept else ""
    count = f"{len(record.copies)} {'copy' if len(record.copies) == 1 else 'copies'}"
    click.echo(f"{count}{added}, seed {record.seed}: {out / RECORD_NAME}")
    click.echo(f"Answer grids: {out / 'answers.xlsx'}, {out / 'answers.csv'}")
    if engine != "none":
        from pignon.cli.print_command import typeset_and_report

        typeset_and_report(record, record.copies, out, engine, split)
