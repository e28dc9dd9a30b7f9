"""`pignon solve`."""

from random import Random

import click

from pignon.cli.options import json_option, lang_option, seed_option
from pignon.cli.output import print_json, warn
from pignon.draws.pins import Pin, pinned, unit_of_given
from pignon.draws.variants import VariantDrawer
from pignon.exams.instances import instance
from pignon.model.catalogue import find_exercise
from pignon.model.loading import Model, load_model
from pignon.model.schema import MAX_MAGNITUDE
from pignon.presentation.plain import solution_text
from pignon_grader import UnreadableAnswer, WrongDimension, read_answer
from pignon_grader.resources import Lang
from pignon_grader.wording.errors import InputError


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
    model, warnings = pinned(model, _pins(givens, model))
    drawer = VariantDrawer(model, lenient=True)
    variant = drawer.draw(Random(seed))
    for warning in (*warnings, *drawer.warnings):
        warn(warning)
    if as_json:
        print_json(instance(model.exercise, variant, lang))
    else:
        click.echo(solution_text(model.exercise, variant, lang))


def _pins(givens: tuple[str, ...], model: Model) -> dict[str, Pin]:
    pins: dict[str, Pin] = {}
    for written in givens:
        symbol, _, text = (part.strip() for part in written.partition("="))
        with InputError.located(place=written):
            unit = unit_of_given(model, symbol)
            value = text if unit is None else _number(symbol, text, unit)
            if pins.setdefault(symbol, value) != value:
                raise InputError(f"{symbol} is given twice", "Keep one value.")
    return pins


def _number(symbol: str, text: str, unit: str) -> float:
    mend = f"Write {symbol}=VALUE, with a number" + f" in {unit}" * (unit != "1") + "."
    try:
        value = read_answer(text, unit)
    except WrongDimension as error:
        raise InputError("this unit is of another kind", mend) from error
    except UnreadableAnswer:
        value = None
    if value is None or abs(value) > MAX_MAGNITUDE:
        raise InputError(f"'{text}' is not a usable number", mend)
    return value
