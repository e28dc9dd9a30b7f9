"""Has sympy vouch for the key, which is worked out without it.

Each step's formula, put back into its laws, must give an identity around the draws. And each
answer's closed form in the givens must give the key's value. What sympy does not prove, for any
reason, is a warning.

>>> from pignon.checking.findings import run_trial
>>> from pignon.model.loading import load_model
>>> from pignon.model.reading.catalogue import find_exercise
>>> model = load_model(find_exercise("spur-from-centre-distance"), "en")
>>> prove(model.exercise, run_trial(model, draws=3).variants)[1]
[]
"""

import math

from pignon.checking.findings import Finding
from pignon.model.solving.derivatives import has_derivative
from pignon.model.solving.sympy_client import Algebra, OutOfTime, WorkerFailure
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, call
from pignon_grader.record import Exercise, Step, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import NumberKind, questions_of_kind
from pignon_grader.wording.messages import Message, Topic

DRAWS_COMPARED = 3
AGREEMENT = 1e-8

say = Topic("errors/findings")


def prove(exercise: Exercise, variants: list[Variant]) -> tuple[list[Message], list[Finding]]:
    """Return the lines that it adds to the summary, and its findings."""
    if not exercise.steps or not variants:
        return [], []
    algebra, calculator, variants = Algebra(), Calculator(exercise), variants[:DRAWS_COMPARED]
    answers = [question.symbol for question in questions_of_kind(exercise, NumberKind)]
    draws = [{s: v.values[s] * calculator.factors[s] for s in calculator.givens} for v in variants]
    work = {"formulas": calculator.formulas, "columns": calculator.columns, "draws": draws}
    laws = {step.symbol: found for step in exercise.steps if (found := _laws_to_prove(step))}
    try:
        closed = algebra.ask("closed_values", **work, answers=answers)
        proven = algebra.ask("proven", **work, laws=laws)
    except OutOfTime:
        return [], [Finding("warning", "laws", say("no_proof"))]
    except WorkerFailure as failure:
        text = say("no_sympy", cause=failure.cause, advice=failure.mend)
        return [], [Finding("warning", "", text)]
    agreements = _agreements(dict(zip(answers, closed, strict=False)), variants, calculator)
    unproven = [symbol for symbol in laws if symbol not in proven]
    asked = {question.symbol for question in exercise.questions}
    findings = [
        Finding("warning", f"questions.{symbol}", say("disagreement"))
        for symbol, agrees in agreements.items()
        if not agrees
    ]
    for symbol in unproven:
        place = f"questions.{symbol}" if symbol in asked else f"steps.{symbol}"
        findings.append(Finding("warning", place, say("unproven", symbol=symbol)))
    steps, agreeing = len(exercise.steps), sum(agreements.values())
    counts = {"proven": steps - len(unproven), "steps": steps, "agreeing": agreeing}
    return [say("proof", **counts, answers=len(answers))], findings


def _agreements(
    closed: dict[str, list[float | None]], variants: list[Variant], calculator: Calculator
) -> dict[str, bool]:
    """Tell whether each answer's closed form gives its key. One with no value is left out."""
    agreements = {}
    for symbol, values in closed.items():
        keys = [variant.values[symbol] * calculator.factors[symbol] for variant in variants]
        pairs = [(key, value) for key, value in zip(keys, values, strict=True) if value is not None]
        margin = AGREEMENT * (max(map(abs, keys)) or 1.0)
        if pairs:
            agreements[symbol] = all(math.isclose(*pair, abs_tol=margin) for pair in pairs)
    return agreements


def _laws_to_prove(step: Step) -> list[str]:
    """Return its laws, but one that is its very formula, or whose derivative sympy worked out."""
    itself = call("=", Name(step.symbol), parse(step.formula))
    return [law for law in step.laws if parse(law) != itself and not has_derivative(parse(law))]
