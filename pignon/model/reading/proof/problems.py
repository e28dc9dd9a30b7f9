"""Gathers from a file what the search needs, before its questions and conditions are read."""

import re
from collections.abc import Mapping
from contextlib import suppress

from pignon.model.reading.entries import Consequence, Entries
from pignon.model.reading.givens import GivenRule
from pignon.model.reading.proof.examples import read_examples
from pignon.model.reading.proof.search import Problem
from pignon.model.reading.scope import Scope
from pignon_grader.formulas.parser import SYMBOL
from pignon_grader.formulas.tree import Node
from pignon_grader.record.calculation import column_values
from pignon_grader.wording.messages import InputError


def problem_of(
    entries: Entries, text: str, rules: Mapping[str, GivenRule], scope: Scope
) -> Problem:
    """Return the problem. Raises if a given or the example is at fault."""
    before, unknowns = scope.faults.count, []
    parts = [symbol for symbol, question in entries.questions.items() if question.choose]
    for symbol, question in entries.questions.items():
        conditions = (question.where, question.least, *(one.when for one in question.options))
        named = [*re.findall(SYMBOL, " ".join(conditions)), *sorted(question.symbols_named())]
        unknowns += [name for name in (symbol, *named) if name in scope.unknowns]
    numbers = [symbol for symbol in scope.unknowns if symbol not in parts]
    is_complete = rules.keys() == entries.givens.keys()
    examples = (
        read_examples(entries.file.example, text, rules, numbers, scope) if is_complete else []
    )
    if not is_complete or scope.faults.count > before:
        raise Consequence("example")
    conditions = (*entries.file.constraints, *entries.file.prefer)
    drawn = " ".join([*conditions, *(rule.formula for rule in rules.values())])
    columns = {name: column_values(column) for name, column in scope.columns.items()}

    def constraints() -> list[Node]:
        found = []
        for condition in conditions:
            with suppress(InputError):  # which is told when the reader comes to it
                found.append(scope.condition(condition, with_hidden=True))
        columns.update((name, column_values(column)) for name, column in scope.columns.items())
        return found

    return Problem(
        units=scope.units,
        rules=rules,
        columns=columns,
        examples=examples,
        unknowns=list(dict.fromkeys([*unknowns, *scope.unknowns])),
        answers=[symbol for symbol in numbers if symbol in entries.questions],
        parts=parts,
        watched={*unknowns, *re.findall(SYMBOL, drawn)},
        constraints=constraints,
    )
