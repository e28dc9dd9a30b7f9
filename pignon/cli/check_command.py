"""`pignon check`."""

from pathlib import Path

import click

from pignon.checking.findings import findings, summary
from pignon.checking.trial import run_trial
from pignon.model.catalogue import exercise_ids, find_exercise
from pignon.model.loading import load_model
from pignon_grader.wording.errors import InputError

_COLOURS = {"error": "red", "warning": "yellow", "note": None}


@click.command()
@click.argument("names", nargs=-1, metavar="[EXERCISE]...")
@click.option("--draws", type=click.IntRange(10, 100_000), default=1000, show_default=True)
@click.option("--strict", is_flag=True, help="Exit 1 on a warning.")
def command(names: tuple[str, ...], draws: int, strict: bool) -> None:
    """Stress-test exercises over many draws; by default, the whole catalogue.

    Exits 2 if an exercise has an error.
    """
    paths = [find_exercise(name) for name in names or exercise_ids()]
    levels = [level for path in paths for level in _check(path, draws)]
    errors, warnings = levels.count("error"), levels.count("warning")
    click.echo(f"Checked {len(paths)}: {errors} error(s), {warnings} warning(s).")
    if errors or (strict and warnings):
        raise SystemExit(2 if errors else 1)


def _check(path: Path, draws: int) -> list[str]:
    click.secho(path.stem, bold=True)
    try:
        load_model(path, "en")  # the English texts may hold formulas of their own
        model = load_model(path, "fr")
    except InputError as error:
        click.secho(f"  error: {error}", fg="red", err=True)
        return ["error"]
    trial = run_trial(model, draws)
    for line in summary(model, trial):
        click.echo(f"  {line}")
    found = findings(model, trial)
    for level, place, text in found:
        where = place if level == "note" else f"{path}: {place}"
        click.secho(f"  {level}: {where}: {text}", fg=_COLOURS[level], err=level == "error")
    return [finding.level for finding in found]
