"""Has sympy vouch for the key, which is worked out without it.

Each step's formula, put back into its laws, must give an identity. And each answer's closed form
in the givens must give the key's value.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pignon.checking.finding import Finding
from pignon.model.loading import Model
from pignon.model.solving.algebra import Algebra, OutOfTime
from pignon.model.solving.closed_forms import inlined
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Node, to_text
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.wording.messages import InputError, Message, Topic

DRAWS_COMPARED = 3
AGREEMENT = 1e-8

say = Topic("errors/findings")


class Proof(NamedTuple):
    summary: list[Message]
    findings: list[Finding]


def prove(model: Model, variants: list[Variant]) -> Proof:
    exercise, algebra, variants = model.exercise, Algebra(), variants[:DRAWS_COMPARED]
    answers = [question.symbol for question in exercise.questions if question.kind == "number"]
    if not answers or not variants:
        return Proof([], [])
    calculator, identities = Calculator(exercise), list(_identities(exercise))
    draws = [{s: v.values[s] * calculator.factors[s] for s in calculator.givens} for v in variants]
    steps = {"formulas": calculator.formulas, "columns": calculator.columns}
    try:
        closed = algebra.ask("closed_values", **steps, answers=answers, draws=draws)
        proven = algebra.ask("are_identities", equations=[equation for _, equation in identities])
    except OutOfTime:
        return Proof([], [Finding("note", "laws", say("no_proof"))])
    findings, agreeing = [], 0
    for symbol, values in zip(answers, closed, strict=False):
        keys = [variant.values[symbol] * calculator.factors[symbol] for variant in variants]
        pairs = [(key, value) for key, value in zip(keys, values, strict=True) if value is not None]
        scale = max(map(abs, keys)) or 1.0
        if all(math.isclose(key, value, abs_tol=AGREEMENT * scale) for key, value in pairs):
            agreeing += bool(pairs)
        else:
            findings.append(Finding("warning", f"questions.{symbol}", say("disagreement")))
    verdicts = dict.fromkeys(calculator.formulas, bool(proven) or not identities)
    for (symbol, _), holds in zip(identities, proven, strict=False):
        verdicts[symbol] &= holds
    counts = {"proven": sum(verdicts.values()), "steps": len(verdicts)}
    return Proof([say("proof", **counts, agreeing=agreeing, answers=len(answers))], findings)


def _identities(exercise: Exercise) -> Iterator[tuple[str, str]]:
    """Each step's laws, with their unknowns replaced; none for a law that is its own formula."""
    formulas: dict[str, Node] = {step.symbol: parse(step.formula) for step in exercise.steps}
    known = {given.symbol for given in exercise.givens}
    for step in exercise.steps:
        for law in step.laws:
            if law != f"{step.symbol} = {step.formula}" and "diff(" not in law:
                try:
                    yield step.symbol, to_text(inlined(parse(law), formulas, known))
                except InputError:
                    yield step.symbol, "0 = 1"  # too long to be tried
        known.add(step.symbol)
