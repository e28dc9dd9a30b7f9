"""Has sympy vouch for the key, which is worked out without it.

Each step's formula, put back into its laws, must give an identity. And each answer's closed form
in the givens must give the key's value. What sympy does not prove, for any reason, is a warning.

>>> from pignon.model.loading import load_model
>>> from pignon.model.reading.catalogue import find_exercise
>>> exercise = load_model(find_exercise("spur-from-centre-distance"), "en").exercise
>>> [step.symbol for step in exercise.steps][:3], _unproven(exercise, Algebra())
(['S', 'Z1', 'Z2'], [])
"""

import math
from typing import NamedTuple

from pignon.checking.findings import Finding
from pignon.model.solving.algebra import Algebra, OutOfTime, WorkerFailure
from pignon.model.solving.derivatives import has_derivative
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, call
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import NumberKind, questions_of_kind
from pignon_grader.wording.messages import Message, Topic

DRAWS_COMPARED = 3
AGREEMENT = 1e-8

say = Topic("errors/findings")


class Proof(NamedTuple):
    summary: list[Message]
    findings: list[Finding]


def prove(exercise: Exercise, variants: list[Variant]) -> Proof:
    if not exercise.steps or not variants:
        return Proof([], [])
    algebra = Algebra()
    answers = [question.symbol for question in questions_of_kind(exercise, NumberKind)]
    try:
        agreements = _agreements(exercise, answers, variants[:DRAWS_COMPARED], algebra)
        unproven = _unproven(exercise, algebra)
    except OutOfTime:
        return Proof([], [Finding("warning", "laws", say("no_proof"))])
    except WorkerFailure as failure:
        text = say("no_sympy", cause=failure.cause, advice=failure.mend)
        return Proof([], [Finding("warning", "", text)])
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
    return Proof([say("proof", **counts, answers=len(answers))], findings)


def _agreements(
    exercise: Exercise, answers: list[str], variants: list[Variant], algebra: Algebra
) -> dict[str, bool]:
    """Tell whether each answer's closed form gives its key. One with no value is left out."""
    calculator = Calculator(exercise)
    draws = [{s: v.values[s] * calculator.factors[s] for s in calculator.givens} for v in variants]
    steps = {"formulas": calculator.formulas, "columns": calculator.columns}
    closed = algebra.ask("closed_values", **steps, answers=answers, draws=draws)
    agreements = {}
    for symbol, values in zip(answers, closed, strict=False):
        keys = [variant.values[symbol] * calculator.factors[symbol] for variant in variants]
        pairs = [(key, value) for key, value in zip(keys, values, strict=True) if value is not None]
        margin = AGREEMENT * (max(map(abs, keys)) or 1.0)
        if pairs:
            agreements[symbol] = all(math.isclose(*pair, abs_tol=margin) for pair in pairs)
    return agreements


def _unproven(exercise: Exercise, algebra: Algebra) -> list[str]:
    """Return the steps whose formula is not proven. A law that is the formula needs no proof."""
    laws = [
        (step.symbol, law)
        for step in exercise.steps
        for law in step.laws
        if parse(law) != call("=", Name(step.symbol), parse(step.formula))
        and not has_derivative(parse(law))  # sympy itself worked that out
    ]
    formulas = {step.symbol: step.formula for step in exercise.steps}
    verdicts = algebra.ask("laws_hold", formulas=formulas, laws=laws)
    failed = (symbol for (symbol, _), holds in zip(laws, verdicts, strict=True) if not holds)
    return list(dict.fromkeys(failed))
