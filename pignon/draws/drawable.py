"""Tells whether a variant's figures can be drawn."""

from collections.abc import Iterable

from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.sections import illustrations_of
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/exams")


def undrawable_figures(exercise: Exercise, variant: Variant) -> dict[str, InputError]:
    """Return the error of each figure of a variant's sheet and key that fails, by name."""
    from pignon import figures

    known, failures = Calculator(exercise).start(variant.values), {}
    for figure in (figure for figure in illustrations_of(exercise, variant) if figure.name):
        try:
            values = {key: evaluate(formula, known) for key, formula in figure.values.items()}
            figures.draw(figure.name, values, "fr")
        except Undefined as error:
            failures[figure.name] = say.error("figure_value", name=figure.name, detail=str(error))
        except InputError as error:
            failures[figure.name] = error
    return failures


def check_figures(exercise: Exercise, variants: Iterable[Variant]) -> None:
    for variant in variants:
        if error := next(iter(undrawable_figures(exercise, variant).values()), None):
            raise InputError(error.cause, error.mend, place=exercise.id)
