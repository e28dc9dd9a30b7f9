"""Chooses the figures of a substitution so that a student who redoes it finds the result."""

from typing import Any, NamedTuple

from pignon.markup.formulas import TABLE_FUNCTIONS, Amount
from pignon.presentation.precision import as_printed, rounded
from pignon.presentation.values import VariantValues, symbols_of
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.tree import Call, Name, Node, walk
from pignon_grader.quantities.numbers import RESULT_FIGURES
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Step

_MOST_FIGURES = 10
_FIGURES_AT_A_TIE = 6  # a result such as 2,675 exactly may be out of reach of any rounded input


class Substitution(NamedTuple):
    figures: int  # of the earlier results that go into it
    amounts: dict[Node, Amount]  # for each symbol, and each value read from a table
    results: list[Amount]  # in the unit that it comes out in, then in the asked one if that differs


def substitute_values(step: Step, formula: Node, values: VariantValues) -> Substitution:
    """With the fewest figures that give the printed result."""
    final, outcome = values.amount(step.symbol), values.base[step.symbol]
    for figures in range(RESULT_FIGURES, _MOST_FIGURES + 1):
        amounts = _amounts_in(step, formula, values, figures)
        redone = _redone(formula, amounts, values)
        if redone is not None and _prints_as(redone, final):
            outcome = redone
            break
    else:
        figures = _FIGURES_AT_A_TIE
        amounts = _amounts_in(step, formula, values, figures)
    if step.symbol not in step.conversions:
        return Substitution(figures, amounts, [final])
    unit = unit_named(step.conversions[step.symbol])
    for needed in range(RESULT_FIGURES, _MOST_FIGURES):
        first = rounded(outcome / unit.factor, unit.name, needed)
        if _prints_as(_in_base_units(first), final):
            break
    return Substitution(figures, amounts, [first, final])


def _amounts_in(
    step: Step, formula: Node, values: VariantValues, figures: int
) -> dict[Node, Amount]:
    amounts: dict[Node, Amount] = {
        Name(symbol): values.amount(symbol, step.conversions.get(symbol, ""), figures)
        for symbol in symbols_of(formula)
    }
    for part in walk(formula) if values.calculator.columns else ():
        if isinstance(part, Call) and part.operator in TABLE_FUNCTIONS and part is not formula:
            unit = values.unit_of(part, {}) or "1"
            amounts[part] = rounded(values.of(part) / unit_named(unit).factor, unit, figures)
    return amounts


def figures_to_look_up(formula: Call, unit: str, values: VariantValues, least: int) -> int:
    """The fewest with which the printed last operand leads to the same row or whole number."""
    sought, result = formula.operands[-1], rounded(values.of(formula), "1")
    exact = values.of(sought) / unit_named(unit).factor
    for figures in range(least, _MOST_FIGURES):
        redone = _redone(formula, {sought: rounded(exact, unit, figures)}, values)
        if redone is not None and _prints_as(redone, result):
            return figures
    return least


def _redone(formula: Node, amounts: dict[Node, Amount], values: VariantValues) -> float | None:
    """The formula's value in base units, from the numbers as they are printed."""
    known: dict[str, Any] = dict(values.calculator.columns)

    def with_amounts(node: Node) -> Node:
        if node in amounts:
            name = str(len(known))
            known[name] = _in_base_units(amounts[node])
            return Name(name)
        if isinstance(node, Call):
            return Call(node.operator, tuple(map(with_amounts, node.operands)))
        return node

    try:
        return evaluator(with_amounts(formula))(known)
    except (ArithmeticError, ValueError):
        return None


def _in_base_units(amount: Amount) -> float:
    return as_printed(amount) * unit_named(amount.unit).factor


def _prints_as(base_value: float, result: Amount) -> bool:
    value = base_value / unit_named(result.unit).factor
    return as_printed(result._replace(value=value)) == as_printed(result)
