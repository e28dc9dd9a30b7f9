"""The commands on a teacher's whole folder: `class`, `bin` and `erase`."""

from pathlib import Path

import click

from pignon.classes import jobs, say
from pignon.classes.bin import binned
from pignon.classes.results import ClassResults, table_of
from pignon.cli.shared import PATH, json_option, json_text, setting_of, warn
from pignon_grader.resources import LANGUAGES, Lang

_folder = click.argument("folder", type=PATH)
_yes = click.option("--yes", is_flag=True, help="Do not ask for a confirmation.")


@click.command()
@_folder
@click.argument("name", metavar="[CLASS]", required=False)
@click.option("--out", metavar="FILE", type=PATH, help="Write the table, as .csv or .xlsx.")
@click.option("--lang", type=click.Choice(LANGUAGES), default="fr", help="Of that file.")
@click.option(
    "--same",
    metavar="CODE=CODE",
    multiple=True,
    help="Say who a copy's student is: their code in another exam, or `new`.",
)
@click.option("--archive/--no-archive", default=None, help="Archive the class, or bring it back.")
@json_option
def class_command(
    folder: Path,
    name: str | None,
    out: Path | None,
    lang: Lang,
    same: tuple[str, ...],
    archive: bool | None,
    as_json: bool,
) -> None:
    """List the classes of FOLDER, which holds a folder for each exam; or give one's marks.

    CLASS is its name, or its key in that list.
    """
    if name is None:
        if out or same or archive is not None:
            raise say.error("class_needed")
        _list(folder, as_json)
        return
    answers = dict(setting_of(each, "--same", "K7M4XA=R7TWCJ") for each in same)
    results = jobs.class_results(folder, name, same=answers, out=out, lang=lang)
    if archive is not None:
        jobs.archive_class(folder, name, archived=archive)
    warn(results.problems)
    warn(
        say("how_to_settle", text=it.text, code=it.code, may_be=it.may_be)
        for it in results.to_settle
    )
    if as_json:
        click.echo(json_text(results))
    elif out:
        click.echo(f"Wrote {out}")
    elif archive is None:
        _show(results)
    else:
        click.echo("The class is archived." if archive else "The class is no longer archived.")


def _list(folder: Path, as_json: bool) -> None:
    classes = jobs.list_classes(folder)
    if as_json:
        click.echo(json_text({"classes": classes}))
        return
    for each in classes:
        sizes = f"students: {len(each.students)}, exams: {len(each.exams)}"
        click.echo(
            f"{each.key:24} {each.name:16} {sizes}{', archived' if each.is_archived else ''}"
        )
    if not classes:
        click.echo(f"{folder} holds no exam that has a class.")


def _show(results: ClassResults) -> None:
    count = len(results.tests) + 3
    rows = [[row[0], *row[2:count], row[-1]] for row in table_of(results, "en")]
    texts = [[f"{it:g}" if isinstance(it, float) else str(it or "") for it in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


@click.command()
@_folder
@click.option("--restore", metavar="NAME", multiple=True, help="Bring this back.")
@click.option("--empty", is_flag=True, help="Delete all that is left in it, for good.")
@_yes
def bin_command(folder: Path, restore: tuple[str, ...], empty: bool, yes: bool) -> None:
    """List what is in the bin of FOLDER, the app's folder of exams."""
    for name in restore:
        click.echo(f"Restored {jobs.restore(folder, name)}")
    names = [path.name for path in binned(jobs.root_of(folder))]
    if empty or not restore:
        click.echo("\n".join(names) or "The bin is empty.")
    if empty and names:
        if not yes:
            click.confirm("Delete these for good?", abort=True)
        jobs.empty_bin(folder)
        click.echo("The bin is now empty.")


@click.command()
@_folder
@click.argument("name", metavar="[CLASS]", required=False)
@click.option("--student", metavar="STUDENT", help="Their whole name, address, id or code.")
@click.option("--all", "is_whole", is_flag=True, help="The whole class, with all its exams.")
@click.option("--finish", is_flag=True, help="Finish an erasure that was cut short or undone.")
@_yes
def erase_command(
    folder: Path, name: str | None, student: str | None, is_whole: bool, finish: bool, yes: bool
) -> None:
    """Erase a student or a class for good, from every exam of FOLDER. It cannot be undone."""
    from pignon.classes import removing

    if [bool(student), is_whole, finish].count(True) != 1 or finish == bool(name):
        raise say.error("erase_what")
    if name:
        group = jobs.find_class(root := jobs.root_of(folder), name)
        if student:
            erasure = removing.student_erasure(root, group, student)
        else:
            erasure = removing.class_erasure(root, group)
        erasure.check()
        for exam in erasure.exams:
            how = "deleted whole" if exam in erasure.whole else "their copy is erased"
            click.echo(f"{exam.folder.relative_to(root)}: {how}")
        if not yes:
            click.confirm(f"Erase {erasure.name} for good? It cannot be undone.", abort=True)
        erased = erasure.run()
    else:
        erased = removing.finish_erasing(folder)
    warn(erased.warnings)
    click.echo(f"Exams changed or deleted: {len(erased.exams)}. {say('out_of_reach')}")
