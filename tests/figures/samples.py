"""The figures that an exercise's copies show."""

from pignon.figures import draw, parameters
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.quantities.units import unit_named
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.sections import illustrations_of
from tests.support import record_of


def drawn(name, lang="fr", **values):
    """A figure from values in its parameters' own units."""
    units = parameters(name)
    base = {key: value * unit_named(units[key]).factor for key, value in values.items()}
    return draw(name, base, lang)


def figures_of(exercise_id, copies, lang="fr", seed="figures"):
    """(name, values in base units, figure) for each distinct illustration."""
    (exercise,) = record_of(exercise_id, copies=copies, seed=seed, lang=lang).exercises
    shown = illustrations_of(exercise)
    calculations = [Calculator(exercise).start(variant.values) for variant in exercise.variants]
    distinct = dict.fromkeys(
        (each.name, tuple((key, evaluate(text, known)) for key, text in each.values.items()))
        for each in shown
        if each.name
        for known in calculations
    )
    return [
        (name, dict(values), draw(name, dict(values), lang, exercise.shown))
        for name, values in distinct
    ]
