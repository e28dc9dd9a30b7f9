"""`pignon practice`."""

from contextlib import suppress
from itertools import count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import click

from pignon.cli.options import lang_option, seed_option
from pignon.cli.output import warn
from pignon.draws.variants import VariantDrawer
from pignon.exams.plans import read_plan
from pignon.practice.drill import practise
from pignon.practice.menu import MenuItem, catalogue_entries, choose
from pignon.practice.terminal import Leave, Terminal
from pignon_grader.resources import Lang


@click.command()
@click.argument("exercise", required=False)
@seed_option
@lang_option
def command(exercise: str | None, seed: str | None, lang: Lang | None) -> None:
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
        for warning in plan.warnings:
            warn(warning)
        terminal = Terminal(plan.lang, Path(folder))
        entries = [MenuItem(m.exercise.id, m.exercise.topic, m.exercise.title) for m in plan.models]
        model = plan.models[choose(entries, terminal, Random(seed)) if len(entries) > 1 else 0]
        drawer, random = VariantDrawer(model), Random(seed)
        variants = (drawer.draw(random) for _ in count())
        practise(model.exercise, plan.rules, variants, terminal)
