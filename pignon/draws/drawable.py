"""Tells whether a variant's figures can be drawn."""

from pignon import figures
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.wording.errors import InputError


def undrawable_figures(exercise: Exercise, variant: Variant) -> dict[str, InputError]:
    """By name, among those that its sheet and key show."""
    shown = [exercise.figure, *(exercise.items[c.item].figure for c in variant.choices.values())]
    shown += [figure for q in exercise.questions for figure in (q.figure, q.answer_figure)]
    known, failures = Calculator(exercise).start(variant.values), {}
    for figure in (figure for figure in shown if figure and figure.name):
        try:
            values = {key: evaluate(formula, known) for key, formula in figure.values.items()}
            figures.draw(figure.name, values, "fr")
        except Undefined as error:
            cause = f"a value of the figure '{figure.name}' cannot be worked out ({error})"
            failures[figure.name] = InputError(cause, "Check its formulas.")
        except InputError as error:
            failures[figure.name] = error
    return failures
