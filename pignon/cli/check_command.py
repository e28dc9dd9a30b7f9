"""`pignon check`."""

from pathlib import Path

import click

from pignon.checking.report import check_exercise
from pignon.model.reading.catalogue import exercise_ids, find_exercise
from pignon_grader.resources import Lang

_COLOURS = {"error": "red", "warning": "yellow", "note": None}


@click.command()
@click.argument("names", nargs=-1, metavar="[EXERCISE]...")
@click.option("--draws", type=click.IntRange(10, 100_000), default=1000, show_default=True)
@click.option("--strict", is_flag=True, help="Exit 1 on a warning.")
@click.option("--lang", type=click.Choice(["fr", "en"]), default="en", help="Of the findings.")
def command(names: tuple[str, ...], draws: int, strict: bool, lang: Lang) -> None:
    """Stress-test exercises over many draws; by default, the whole catalogue.

    Exits 2 if an exercise has an error.
    """
    paths = [find_exercise(name) for name in names or exercise_ids()]
    levels = [level for path in paths for level in _check(path, draws, lang)]
    errors, warnings = levels.count("error"), levels.count("warning")
    click.echo(f"Checked {len(paths)}: {errors} error(s), {warnings} warning(s).")
    if errors or (strict and warnings):
        raise SystemExit(2 if errors else 1)


def _check(path: Path, draws: int, lang: Lang) -> list[str]:
    click.secho(path.stem, bold=True)
    report = check_exercise(path, draws=draws)
    for line in report.summary:
        click.echo(f"  {line.text(lang)}")
    for level, place, text in report.findings:
        where = "".join(f"{part}: " for part in ("" if level == "note" else path, place) if part)
        click.secho(
            f"  {level}: {where}{text.text(lang)}", fg=_COLOURS[level], err=level == "error"
        )
    return [finding.level for finding in report.findings]
