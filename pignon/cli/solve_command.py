"""`pignon solve`."""

import click

from pignon.cli.options import json_option, lang_option, seed_option
from pignon.cli.output import print_json, warn
from pignon.exams.instances import instance
from pignon.jobs.solving import solve_model
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import find_exercise
from pignon.presentation.plain import solution_text
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError


@click.command()
@click.argument("exercise")
@click.argument("givens", nargs=-1, metavar="[SYMBOL=VALUE]...")
@seed_option
@lang_option
@json_option
def command(
    exercise: str, givens: tuple[str, ...], seed: str | None, lang: Lang | None, as_json: bool
) -> None:
    """Work out EXERCISE, an id or a file, step by step.

    Values are in the exercise's units, unless they carry one. Missing givens are drawn.
    """
    lang = lang or "fr"
    model = load_model(find_exercise(exercise), lang)
    variant, warnings = solve_model(model, _by_symbol(givens), seed)
    for warning in warnings:
        warn(warning)
    if as_json:
        print_json(instance(model.exercise, variant, lang))
    else:
        click.echo(solution_text(model.exercise, variant, lang))


def _by_symbol(givens: tuple[str, ...]) -> dict[str, str]:
    values: dict[str, str] = {}
    for written in givens:
        symbol, _, text = (part.strip() for part in written.partition("="))
        if values.setdefault(symbol, text) != text:
            raise InputError(f"{symbol} is given twice", "Keep one value.", place=written)
    return values
