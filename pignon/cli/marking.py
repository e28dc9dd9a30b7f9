"""The commands that follow an exam: `grade`, `scan` and `history`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pignon.cli import shared
from pignon.jobs.grading import grade_exam
from pignon_grader.analysis import class_statistics
from pignon_grader.analysis.class_statistics import QuestionStatistics, commonest_mistakes
from pignon_grader.analysis.levels import read_thresholds
from pignon_grader.grading.changes_file import CHANGES_NAME
from pignon_grader.grading.matters import Matter
from pignon_grader.grading.review_file import REVIEW_NAME
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Record
from pignon_grader.record.record_file import load_record
from pignon_grader.wording.messages import InputError
from pignon_grader.wording.problems import listing

if TYPE_CHECKING:
    from pignon.jobs.scanning import ScannedPage

_LISTED_STUDENTS = 40
_LISTED_QUESTIONS = 3
_LISTED_PROBLEMS = 10
_NAME_WIDTH = 36


@click.command()
@shared.folder_argument
@click.argument("files", type=shared.PATH, nargs=-1, metavar="[FILE]...")
@click.option("--add", is_flag=True, help="Also mark the other files given before.")
@click.option("--out", type=shared.PATH, help="Where the marks and the report go.  [default: DIR]")
@click.option("--feedback", is_flag=True, help="Also write a PDF with a section for each student.")
@click.option(
    "--brief",
    is_flag=True,
    help="With --feedback or --fill, marked copies of one or two sides, on what was missed.",
)
@shared.engine_option(note="It typesets the feedback.")
@click.option(
    "--attempt",
    type=click.Choice(["best", "first", "last"]),
    help="Which of a student's attempts counts.  [default: best, in an LMS]",
)
@click.option(
    "--fill",
    type=shared.PATH,
    help="A Moodle worksheet or Canvas gradebook to fill in. A worksheet also gives a ZIP of the"
    " marked copies.",
)
@click.option("--column", metavar="TITLE", help="With --fill, the Canvas assignment to fill in.")
@click.option("--void", multiple=True, metavar="Q3", help="Leave a question out of the marks.")
@click.option("--points", multiple=True, metavar="Q4=2", help="Change what a question is worth.")
@click.option("--tolerance", multiple=True, metavar="Q5=2%", help="Change a question's tolerance.")
@click.option("--give", multiple=True, metavar="CODE=STUDENT", help="Say who really sat a copy.")
@click.option(
    "--exempt",
    multiple=True,
    metavar="STUDENT=Q3,Q4",
    help="Take questions off one copy, and off its maximum.",
)
@click.option(
    "--bonus", multiple=True, metavar="STUDENT=1.5", help="Add to a mark; take from it if negative."
)
@click.option("--comment", multiple=True, metavar="STUDENT=TEXT", help="Comment on a whole copy.")
@click.option(
    "--status",
    multiple=True,
    metavar="STUDENT=STATUS",
    help="Give no mark: ungraded (non noté) or excused (dispensé).",
)
@click.option("--levels", metavar="25,50,75", help="The percentages that reach levels 2, 3 and 4.")
@click.option(
    "--undo",
    multiple=True,
    metavar="Q3|CODE",
    help="Take back a question's changes or a --give; or levels, or exempt:STUDENT, bonus:STUDENT,"
    " comment:STUDENT, status:STUDENT.",
)
@click.option(
    "--settle", multiple=True, metavar="ID=WAY", help="Settle a matter in a way that it lists."
)
@click.option(
    "--rekey",
    multiple=True,
    metavar="FILE.toml",
    help="Mark with this corrected exercise's key, on the printed values.",
)
@shared.json_option
def grade_command(folder: Path, as_json: bool, **options: Any) -> None:
    """Mark answers against the exam in DIR.

    A FILE is an answer grid, a form's export, a Moodle Responses report or a Canvas Student
    Analysis. With none, the files given last time are marked again. Answers that were scanned, or
    typed in the app, are always marked.

    Answers that need you go to DIR/review.csv: enter their points there and grade again. --void,
    --points, --tolerance and --give are remembered, and shown in DIR/changes.toml. So is --levels;
    --exempt, --bonus, --comment and --status are remembered too, and listed by `pignon history`.
    """
    if options["column"] and not options["fill"]:
        raise click.UsageError("--column goes with --fill.")
    if options["brief"] and not (options["feedback"] or options["fill"]):
        raise click.UsageError("--brief goes with --feedback or --fill.")

    def settings(name: str, example: str) -> list[tuple[str, str]]:
        return [shared.setting_of(text, f"--{name}", example) for text in options[name]]

    gifts: dict[str, list[str]] = {}
    for code, student in settings("give", 'K7M4XA="Hugo Martin"'):
        gifts.setdefault(code, []).append(student)
    options["give"] = gifts
    options["points"] = {k: _number(k, text, "--points") for k, text in settings("points", "Q4=2")}
    exemptions: dict[str, list[str]] = {}
    for student, labels in settings("exempt", '"Hugo Martin"=Q3,Q4'):
        exemptions.setdefault(student, []).append(labels)
    options["exempt"] = exemptions
    bonuses = settings("bonus", '"Hugo Martin"=1.5')
    options["bonus"] = {who: _number(who, text, "--bonus") for who, text in bonuses}
    options["comment"] = dict(settings("comment", '"Hugo Martin=Good work."'))
    options["status"] = dict(settings("status", '"Hugo Martin"=excused'))
    if options["levels"] is not None:
        options["levels"] = read_thresholds(options["levels"])
    options["tolerance"] = dict(settings("tolerance", "Q5=2%"))
    options["settle"] = dict(settings("settle", "3fa9c1=2"))
    with shared.showing_progress() as progress:
        graded = grade_exam(folder, progress=progress, **options)
    shared.warn(graded.warnings)
    if as_json:
        _print_results(graded, graded.to_settle)
        return
    print_summary(graded.record, graded, graded.questions, graded.unfinished)
    _print_matters(graded.to_settle)
    if described := graded.changes.describe(graded.record):
        click.echo(f"Changed after the exam: {', '.join(described)} ({folder / CHANGES_NAME})")
    click.echo(f"Review or override answers in: {folder / REVIEW_NAME}")
    if written := ", ".join(dict.fromkeys(file.name for file in graded.files)):
        click.echo(f"Written in {options['out'] or folder}: {written}")
    if graded.history:
        click.echo(f"The files replaced are kept in: {', '.join(map(str, graded.history))}")
    if graded.engine:
        click.echo(f"Feedback typeset with {graded.engine}.")


def _number(name: str, value: str, option: str) -> float:
    try:
        return float(value.replace(",", "."))
    except ValueError:
        cause = f"'{value}' is not a number of points"
        raise InputError(cause, f"Write {option} {name}=2.", place=option) from None


def print_summary(
    record: Record,
    results: Results,
    questions: list[QuestionStatistics],
    unfinished: Sequence[StudentResult] = (),
) -> None:
    students = class_statistics.expected(record, results)
    marks = class_statistics.marks_of(results)
    provisional = class_statistics.provisional(record, results)
    states = {id(each): "unfinished" for each in unfinished}
    states |= {id(each): "to settle" for each in provisional}
    states |= {id(each): each.status for each in students if each.is_excluded}
    unmarked = {id(s): states.get(id(s), "absent") for s in students if s.mark is None}
    if len(students) <= _LISTED_STUDENTS:
        names = [_printable(student.name)[:_NAME_WIDTH] for student in students]
        width = max(map(len, names), default=0)
        for student, name in zip(students, names, strict=True):
            mark = unmarked.get(id(student)) or f"{student.mark:.2f}"
            flag = "  provisional" if student.provisional and student.mark is not None else ""
            click.echo(f"{student.code:6}  {name:{width}}  {mark:>6}{flag}{_adjustments(student)}")
        click.echo()
    counts = {"graded": len(marks), "absent": 0, **Counter(unmarked.values())}
    click.secho(f"{', '.join(f'{n} {state}' for state, n in counts.items())}.", bold=True)
    if figures := class_statistics.mark_statistics(marks):
        click.echo(
            f"Mean {figures.mean:.2f}/{record.rules.total:g}, median {figures.median:g},"
            f" from {figures.lowest:g} to {figures.highest:g}"
            f"{' (provisional)' if provisional else ''}."
        )
        missed = [each for each in questions if each.success is not None and each.success < 1]
        if hardest := sorted(missed, key=lambda each: each.success or 0)[:_LISTED_QUESTIONS]:
            rates = ", ".join(f"{each.question.label} ({each.success:.0%})" for each in hardest)
            click.echo(f"Lowest success rates: {rates}.")
        for label, feedback, count in commonest_mistakes(questions, _LISTED_QUESTIONS):
            click.echo(f"Mistake in {label}, made by {count}: {_printable(feedback)}")
        if waiting := sum(each.verdicts["review"] for each in questions):
            click.echo(f"Answers to review: {waiting}. They earn nothing until you decide.")
    if provisional:
        who = _printable(listing([student.title for student in provisional]))
        click.secho(f"Provisional until you decide: {who}.", bold=True)
    for problem in results.problems[:_LISTED_PROBLEMS]:
        click.echo(f"Problem: {_printable(problem)}")
    if (more := len(results.problems) - _LISTED_PROBLEMS) > 0:
        click.echo(f"... and {more} more, all listed in report.html.")
    for note in results.notes:
        click.echo(f"Note: {_printable(note)}")


def _adjustments(student: StudentResult) -> str:
    without = f"  without {', '.join(student.exempt)}" if student.exempt else ""
    return without + (f"  with {student.bonus:+g}" if student.bonus else "")


def _print_results(results: Results, matters: list[Matter]) -> None:
    """Print ASCII JSON, a student at a time: all at once would double a large class's memory."""
    told = dict.fromkeys([*(each.text for each in matters), *results.problems[:_LISTED_PROBLEMS]])
    shared.warn(map(_printable, [*told, *results.notes]))
    click.echo('{"students": [', nl=False)
    for number, student in enumerate(results.students):
        click.echo(f"{', ' if number else ''}{shared.json_text(student)}", nl=False)
    to_settle = _as_json(matters)
    rest = {"problems": results.problems, "notes": results.notes, "to_settle": to_settle}
    click.echo(f"], {shared.json_text(rest).removeprefix('{')}")


def _as_json(matters: list[Matter]) -> list[dict[str, object]]:
    return [
        {
            "id": matter.id,
            "kind": matter.kind,
            "codes": matter.codes,
            "text": matter.text,
            "facts": matter.facts,
            "ways": [
                {"name": way.name, "text": way.text, "needs_student": bool(way.for_student)}
                for way in matter.ways
            ],
        }
        for matter in matters
    ]


def _print_matters(matters: list[Matter]) -> None:
    for matter in matters:
        click.secho(f"To settle: {_printable(matter.text)}", bold=True)
        for fact in matter.facts:
            click.echo(f"  {_printable(fact)}")
        for way in matter.ways:
            name = f"{way.name}:STUDENT" if way.for_student else way.name
            click.echo(f"  --settle {matter.id}={name}  {_printable(way.text)}")


def _printable(text: str) -> str:
    """Return it without the control characters by which a name could drive the terminal."""
    return "".join(" " if unicodedata.category(each) == "Cc" else each for each in text)


def _placements(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> object:
    placements = {}
    for each in given:
        if not (found := re.fullmatch(r"(.+?)(?::(\d{1,6}))?=([^=]+)", each)):
            raise click.BadParameter(f"'{each}' is not like pile.pdf:3=K7M4XA.")
        placements[found[1], int(found[2] or 1)] = found[3]
    return placements


@click.command()
@shared.folder_argument
@click.argument("files", metavar="[FILE]...", nargs=-1, type=shared.PATH)
@click.option(
    "--place",
    metavar="FILE:PAGE=CODE",
    multiple=True,
    callback=_placements,
    help="Say whose page this is, when its corner codes cannot be read.",
)
@click.option("--json", "as_json", is_flag=True, help="Print pages and readings as JSON.")
def scan_command(
    folder: Path, files: tuple[Path, ...], place: dict[tuple[str, int], str], as_json: bool
) -> None:
    """Read scanned answer sheets into DIR: PDF, TIFF, JPEG or PNG, or a folder or zip of them.

    Pages may come in any order, and in several batches. With no FILE, say where things stand.
    Then confirm the doubtful readings in `pignon app`, and run `pignon grade DIR`.
    """
    from pignon.jobs.scanning import scan_exam

    with shared.showing_progress() as progress:
        scanned = scan_exam(folder, files, place=place, progress=progress)
    shared.warn(map(_printable, scanned.warnings))
    if as_json:
        public = {"pages": scanned.pages, "missing": scanned.missing, "answers": scanned.answers}
        click.echo(shared.json_text(public | {"to_settle": _as_json(scanned.to_settle)}))
        return
    click.echo(f"Pages: {_counts(Counter(page.status for page in scanned.pages))}.")
    _print_reasons(scanned.pages)
    record, missing = load_record(folder), scanned.missing_leaves
    for copy in record.copies:
        if copy.code in missing:
            pages = "".join(f", page {number}" for number in missing[copy.code])
            click.echo(f"Missing: {copy.code} {copy.student.name or '(no name)'}{pages}")
    states = Counter(answer.state for own in scanned.answers.values() for answer in own.values())
    click.echo(f"Answers: {_counts(states)}.")
    if states["to-confirm"]:
        click.echo("Confirm them in `pignon app`. Until then, `pignon grade` marks them review.")
    _print_matters(scanned.to_settle)
    if scanned.to_settle:
        click.echo("Settle in `pignon app`, or with `pignon grade DIR --settle`.")


def _print_reasons(pages: Sequence["ScannedPage"]) -> None:
    """Say each reason once, after the pages that share it."""
    places: dict[tuple[bool, str], list[str]] = {}
    for page in (page for page in pages if page.reason):
        key = page.status == "unknown", page.reason
        places.setdefault(key, []).append(f"{page.file}, page {page.page}")
    for (is_unknown, reason), own in places.items():
        if is_unknown:
            reason = f"no corner code could be read. {reason} To say whose it is, use --place."
        click.echo(_printable(f"  {listing(own, '; ')}: {reason}"))


def _counts(counts: Mapping[Any, int]) -> str:
    return ", ".join(f"{n} {what.replace('-', ' ')}" for what, n in counts.items()) or "none"


@click.command()
@shared.folder_argument
@click.option("--take-back", multiple=True, metavar="ID", help="Undo this act first.")
@shared.json_option
def history_command(folder: Path, take_back: tuple[str, ...], as_json: bool) -> None:
    """List what has been done to the exam in DIR, the latest first.

    Taking an act back is one more act, which can be taken back in turn. Run `pignon grade DIR`
    afterwards to write the marks again.
    """
    from pignon.jobs.history import exam_history

    acts, warnings = exam_history(folder, take_back=take_back)
    shared.warn(warnings)
    if as_json:
        click.echo(shared.json_text({"acts": acts}))
        return
    for act in acts:
        when = act.time[:16].replace("T", " ") or "earlier release"
        what = f"{'taken back: ' if act.is_undoing else ''}{listing(act.texts, '; ')}"
        click.echo(_printable(f"{act.id}  {when:16}  {act.source or act.machine}  {what}"))
    if not acts:
        click.echo("Nothing has been done to this exam since it was made.")
