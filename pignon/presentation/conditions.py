"""Tells which way a condition goes, as true statements with their numbers."""

from collections.abc import Iterator, Mapping
from functools import reduce

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.presentation.precision import as_printed, rounded, symbols_of
from pignon.presentation.values import VariantValues
from pignon_grader.formulas.functions import OPERATORS
from pignon_grader.formulas.tree import COMPARISONS, Call, Name, Node, Number, call
from pignon_grader.quantities.numbers import ALL_FIGURES, RESULT_FIGURES
from pignon_grader.quantities.units import unit_named

_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_SIGNS = {"!=": "≠", "<=": "≤", ">=": "≥"}


def take_branches(node: Node, values: VariantValues) -> tuple[Node, list[Call]]:
    """Return the formula with each `if` replaced by its branch, and the facts that decide."""
    facts: list[Call] = []

    def taken(part: Node) -> Node:
        if not isinstance(part, Call):
            return part
        if part.operator != "if":
            return Call(part.operator, tuple(map(taken, part.operands)))
        condition, then, otherwise = part.operands
        facts.extend(_facts(condition, values))
        return taken(then if values.of(condition) else otherwise)

    formula = taken(node)
    settled = {fact.operands[0] for fact in facts if fact.operator == "="}
    telling = (fact for fact in facts if fact.operator != "!=" or fact.operands[0] not in settled)
    return formula, list(dict.fromkeys(telling))


def _facts(condition: Node, values: VariantValues) -> Iterator[Call]:
    holds = bool(values.of(condition))
    if isinstance(condition, Call) and condition.operator in ("and", "or"):
        for part in condition.operands:
            if bool(values.of(part)) == holds:
                yield from _facts(part, values)
    elif isinstance(condition, Call) and condition.operator in COMPARISONS:
        yield condition if holds else Call(_OPPOSITES[condition.operator], condition.operands)
    else:
        yield call("!=" if holds else "=", condition, Number(0.0))


def state_facts(writer: Writer, facts: list[Call], values: VariantValues) -> str:
    """Return facts with their numbers, such as "p = 52,3 MPa ≤ p_adm = 120 MPa"."""
    stated = [_comparison(writer, fact, values) for fact in facts]
    return reduce(lambda one, other: writer.message("both", first=one, second=other), stated)


def _comparison(writer: Writer, fact: Call, values: VariantValues) -> str:
    units = [values.unit_of(side, {}) for side in fact.operands if side != Number(0.0)]
    unit = next((unit for unit in units if unit), None)
    figures = RESULT_FIGURES
    if unit:  # 119,96 < 120 must not read 120 < 120
        exact = [values.of(side) / unit_named(unit).factor for side in fact.operands]
        while figures < ALL_FIGURES and not OPERATORS[fact.operator](
            *(as_printed(rounded(value, unit, figures)) for value in exact)
        ):
            figures += 1
    forms = [evaluated(writer, side, values, unit, {}, figures) for side in fact.operands]
    if fact.operator == "=":
        return writer.equalities(*dict.fromkeys(forms[0] + forms[1][::-1]))
    left, right = (writer.printer.equalities(*side) for side in forms)
    sign = writer.markup.sign(_SIGNS.get(fact.operator, fact.operator))
    return writer.markup.maths(writer.markup.row(left, sign, right), large=True)


def evaluated(
    writer: Writer,
    node: Node,
    values: VariantValues,
    unit: str | None,
    conversions: Mapping[str, str],
    figures: int,
) -> list[str]:
    """Return the expression, then with its numbers, then its value in `unit`: whichever differ."""
    amounts: dict[Node, Amount] = {
        Name(symbol): values.amount(symbol, conversions.get(symbol, ""), figures)
        for symbol in symbols_of(node)
    }
    forms = [writer.printer.formula(node), writer.printer.formula(node, amounts)]
    if unit and node != Number(0.0) and unit != (amounts[node].unit if node in amounts else None):
        value = values.of(node) / unit_named(unit).factor
        precision = ALL_FIGURES if isinstance(node, Number) and node.unit == unit else figures
        forms.append(writer.printer.amount(rounded(value, unit, precision)))
    return list(dict.fromkeys(forms))
