"""The commands that work exercises out: `solve`, `show`, `check` and `practice`."""

from contextlib import suppress
from itertools import count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import click

from pignon.cli import shared
from pignon.draws.variants import VariantDrawer
from pignon.exams.instances import instance
from pignon.exams.plans import read_plan
from pignon.jobs.solving import solve_model
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import exercise_ids, find_exercise
from pignon.practice.terminal import Leave, MenuItem, Terminal, catalogue_entries, choose, practise
from pignon.presentation import key_text
from pignon.presentation.plain import solution_text
from pignon_grader.quantities.numbers import ALL_FIGURES, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Given, Question, Variant
from pignon_grader.record.kinds import kind_of
from pignon_grader.record.record_file import load_copies
from pignon_grader.resources import LANGUAGES, Lang
from pignon_grader.wording.messages import InputError

_COLOURS = {"error": "red", "warning": "yellow", "note": None}


@click.command()
@click.argument("exercise")
@click.argument("givens", nargs=-1, metavar="[SYMBOL=VALUE]...")
@shared.seed_option
@shared.lang_option
@shared.json_option
def solve_command(
    exercise: str, givens: tuple[str, ...], seed: str | None, lang: Lang | None, as_json: bool
) -> None:
    """Work out EXERCISE, an id or a file, step by step.

    Values are in the exercise's units, unless they carry one. Missing givens are drawn.
    """
    lang = lang or "fr"
    model = load_model(find_exercise(exercise), lang)
    values: dict[str, str] = {}
    for written in givens:
        symbol, _, text = (part.strip() for part in written.partition("="))
        if values.setdefault(symbol, text) != text:
            raise InputError(f"{symbol} is given twice", "Keep one value.", place=written)
    variant, warnings = solve_model(model, values, seed)
    shared.warn(warnings)
    if as_json:
        click.echo(shared.json_text(instance(model.exercise, variant, lang)))
    else:
        click.echo(solution_text(model.exercise, variant, lang))


@click.command()
@shared.folder_argument
@click.argument("code", required=False)
@shared.json_option
def show_command(folder: Path, code: str | None, as_json: bool) -> None:
    """Show the copies in DIR, or the one with this CODE, with their givens and answers."""
    from pignon.exams.corrected_keys import with_corrected_keys

    record, copies = load_copies(folder, [] if code is None else [code])
    record = with_corrected_keys(record, folder)
    shown = []
    for copy in copies:
        drawn = [(e, e.variants[n]) for e, n in zip(record.exercises, copy.variants, strict=True)]
        if as_json:
            exercises = [instance(*pair, record.lang) for pair in drawn]
            identity = {"code": copy.code, "name": copy.student.name, "version": copy.version}
            shown.append(identity | {"exercises": exercises})
        else:
            click.secho("  ".join((copy.code, copy.student.name, copy.version)).strip(), bold=True)
            for exercise, variant in drawn:
                click.echo(_lines(exercise, variant, record.lang))
    if as_json:
        click.echo(shared.json_text({"copies": shown}))


def _lines(exercise: Exercise, variant: Variant, lang: Lang) -> str:
    def equality(each: Given | Question, number: str) -> str:
        return f"{each.symbol} = {number} {unit_named(each.unit).printed(lang)}".strip()

    givens = "; ".join(
        equality(given, format_number(variant.values[given.symbol], lang, ALL_FIGURES))
        for given in exercise.givens
    )
    lines = [f"  {exercise.id}  {givens}"]
    for question in exercise.questions:
        key, kind = key_text(exercise, variant, question, lang), kind_of(question)
        if kind.answered_by == "number":
            key = equality(question, key)
        elif kind.answered_by != "expression" or not key:
            key = f"{question.symbol}: {key or 'see the key'}"
        lines.append(f"    {question.label:4} {key}")
    return "\n".join(lines)


@click.command()
@click.argument("names", nargs=-1, metavar="[EXERCISE]...")
@click.option("--draws", type=click.IntRange(10, 100_000), default=1000, show_default=True)
@click.option("--strict", is_flag=True, help="Exit 1 on a warning.")
@click.option("--lang", type=click.Choice(LANGUAGES), default="en", help="Of the findings.")
def check_command(names: tuple[str, ...], draws: int, strict: bool, lang: Lang) -> None:
    """Stress-test exercises over many draws; by default, the whole catalogue.

    Exits 2 if an exercise has an error.
    """
    from pignon.checking.report import check_exercise

    paths, levels = [find_exercise(name) for name in names or exercise_ids()], []
    for path in paths:
        click.secho(path.stem, bold=True)
        report = check_exercise(path, draws=draws)
        for line in report.summary:
            click.echo(f"  {line.text(lang)}")
        for level, place, text in report.findings:
            where = "".join(f"{at}: " for at in ("" if level == "note" else path, place) if at)
            told = f"  {level}: {where}{text.text(lang)}"
            click.secho(told, fg=_COLOURS[level], err=level == "error")
            levels.append(level)
    errors, warnings = levels.count("error"), levels.count("warning")
    click.echo(f"Checked {len(paths)}: {errors} error(s), {warnings} warning(s).")
    if errors or (strict and warnings):
        raise SystemExit(2 if errors else 1)


@click.command()
@click.argument("exercise", required=False)
@shared.seed_option
@shared.lang_option
def practice_command(exercise: str | None, seed: str | None, lang: Lang | None) -> None:
    """Practise EXERCISE, an id or a file, with a verdict on each answer and help by steps.

    With no EXERCISE, or with an exam file, choose from a list. Ctrl-C leaves at any time.
    """
    with (
        TemporaryDirectory(prefix="pignon-", ignore_cleanup_errors=True) as folder,
        suppress(Leave, KeyboardInterrupt),
    ):
        if exercise is None:
            terminal = Terminal(lang or "fr", Path(folder))
            entries = catalogue_entries(terminal.lang)
            exercise = entries[choose(entries, terminal, Random(seed))].id
        plan = read_plan([exercise], lang)
        shared.warn(plan.warnings)
        terminal = Terminal(plan.lang, Path(folder))
        entries = [MenuItem(m.exercise.id, m.exercise.topic, m.exercise.title) for m in plan.models]
        model = plan.models[choose(entries, terminal, Random(seed)) if len(entries) > 1 else 0]
        drawer, random = VariantDrawer(model), Random(seed)
        variants = (drawer.draw(random) for _ in count())
        practise(model.exercise, plan.rules, variants, terminal)
