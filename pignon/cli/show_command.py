"""`pignon show`."""

from pathlib import Path

import click

from pignon.cli.options import json_option
from pignon.cli.output import print_json
from pignon.exams.instances import instance
from pignon.presentation import key_text
from pignon_grader.quantities.numbers import ALL_FIGURES, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.kinds import kind_of
from pignon_grader.record.record_file import load_copies
from pignon_grader.resources import Lang


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("code", required=False)
@json_option
def command(folder: Path, code: str | None, as_json: bool) -> None:
    """Show the copies in DIR, or the one with this CODE, with their givens and answers."""
    record, copies = load_copies(folder, [] if code is None else [code])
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
        print_json({"copies": shown})


def _lines(exercise: Exercise, variant: Variant, lang: Lang) -> str:
    def equality(symbol: str, unit: str, number: str) -> str:
        return f"{symbol} = {number} {unit_named(unit).printed(lang)}".strip()

    givens = "; ".join(
        equality(
            given.symbol, given.unit, format_number(variant.values[given.symbol], lang, ALL_FIGURES)
        )
        for given in exercise.givens
    )
    lines = [f"  {exercise.id}  {givens}"]
    for question in exercise.questions:
        answer, answered_by = f"{question.symbol}: see the key", kind_of(question).answered_by
        if answered_by == "number":
            answer = equality(
                question.symbol, question.unit, key_text(exercise, variant, question, lang)
            )
        elif key := key_text(exercise, variant, question, lang):
            answer = key if answered_by == "expression" else f"{question.symbol}: {key}"
        lines.append(f"    {question.label:4} {answer}")
    return "\n".join(lines)
