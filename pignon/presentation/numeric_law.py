"""The answer to a formula question: its target as a function of one variable, in numbers."""

from decimal import Decimal

from pignon.presentation.precision import as_printed, rounded
from pignon.presentation.values import VariantValues
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    symbols_in,
    to_text,
    walk,
)
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Question
from pignon_grader.resources import Lang

LAW_FIGURES = 6
_ONE = Number(1.0)
_TRIGONOMETRY = ("sin", "cos", "tan", "asin", "acos", "atan")
_Terms = dict[Node, float]  # a sum: each term's coefficient, with the constant under _ONE


def as_typed(target: str, law: Node, lang: Lang) -> str:
    """Return an equation as a student would type it, such as `v = 0,000133333*N`."""
    numbers = {part for part in walk(law) if isinstance(part, Number)}
    text = to_text(law)
    for number in sorted(numbers, key=lambda number: -len(to_text(number))):
        if "e" in (digits := to_text(Number(number.value))):
            text = text.replace(digits, f"{Decimal(digits):f}")
    text = text.replace("[", " ").replace("]", "")  # around the unit of a constant
    text = text.replace(",", ";").replace(".", ",") if lang == "fr" else text
    return f"{target} = {text}"


def numeric_law(question: Question, values: VariantValues, unit: str = "") -> Node:
    """Return the target in `unit` or its own, from the variable in its own."""
    calculator = values.calculator
    varying = calculator.graph.steps_between([question.variable], [question.target])
    formula = calculator.graph.inlined(calculator.graph.formulas[question.target], varying)
    terms = _fold(formula, question.variable, values)
    law = _sum(_scaled(terms, 1 / unit_named(unit or question.unit).factor))
    is_in_degrees = calculator.units[question.variable] == "deg"
    return _with_degrees(law, question.variable) if is_in_degrees else law


def shortened(law: Node) -> Node:
    """Return a product with a result's usual figures. A sum keeps all, lest terms cancel."""
    if isinstance(law, Number):
        return law._replace(value=as_printed(rounded(law.value, law.unit)))
    if isinstance(law, Call) and law.operator in ("*", "/", "neg"):
        return Call(law.operator, tuple(map(shortened, law.operands)))
    return law


def _with_degrees(law: Node, variable: str) -> Node:
    """Return cos(β) for cos(0,0174533 β), unless another function works in radians."""
    degree = Number(round_figures(unit_named("deg").factor, LAW_FIGURES))
    angle = call("*", degree, Name(variable))
    for part in walk(law):
        if isinstance(part, Call) and part.operator in _TRIGONOMETRY and part.operands != (angle,):
            return law

    def plain(node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        if node.operator in _TRIGONOMETRY:
            return call(node.operator, Name(variable))
        return Call(node.operator, tuple(map(plain, node.operands)))

    return plain(law)


def _fold(node: Node, variable: str, values: VariantValues) -> _Terms:
    if variable not in symbols_in(node):
        return {_ONE: values.of(node)}
    if not isinstance(node, Call):
        return {node: values.calculator.factors[variable]}
    if node.operator == "if" and variable not in symbols_in(node.operands[0]):
        return _fold(node.operands[1 if values.of(node.operands[0]) else 2], variable, values)
    parts: list[_Terms] = [
        {part: 1.0}
        if isinstance(part, Name) and "." in part.name
        else _fold(part, variable, values)
        for part in node.operands
    ]
    first, last = parts[0], parts[-1]
    match node.operator:
        case "neg":
            return _scaled(first, -1)
        case "+" | "-":
            added = _scaled(last, 1 if node.operator == "+" else -1)
            return {term: first.get(term, 0) + added.get(term, 0) for term in first | added}
        case "*" | "/":
            return _product(node.operator, first, last)
        case "^" | "sqrt" | "cbrt":
            exponent = {"sqrt": {_ONE: 1 / 2}, "cbrt": {_ONE: 1 / 3}}.get(node.operator, last)
            coefficient, base = _factored(first)
            if exponent.keys() == {_ONE} and coefficient > 0:
                rest = map(_sum, parts[1:])
                return {call(node.operator, base, *rest): coefficient ** exponent[_ONE]}
    return {Call(node.operator, tuple(map(_sum, parts))): 1.0}


def _product(operator: str, first: _Terms, last: _Terms) -> _Terms:
    (left_factor, left), (right_factor, right) = _factored(first), _factored(last)
    factor = right_factor if operator == "*" else 1 / right_factor
    if right == _ONE:
        return _scaled(first, factor)
    if left == _ONE and operator == "*":
        return _scaled(last, left_factor)
    return {call(operator, left, right): left_factor * factor}


def _factored(terms: _Terms) -> tuple[float, Node]:
    if len(terms) > 1:
        return 1.0, _sum(terms)
    ((term, coefficient),) = terms.items()
    return coefficient, term


def _scaled(terms: _Terms, factor: float) -> _Terms:
    return {term: coefficient * factor for term, coefficient in terms.items()}


def _sum(terms: _Terms) -> Node:
    total: Node | None = None
    for term, coefficient in terms.items():
        if coefficient == 0:
            continue
        part = _times(Number(round_figures(abs(coefficient), LAW_FIGURES)), term)
        if total is None:
            total = part if coefficient > 0 else call("neg", part)
        else:
            total = call("+" if coefficient > 0 else "-", total, part)
    return total or Number(0.0)


def _times(coefficient: Number, term: Node) -> Node:
    if _ONE in (coefficient, term):
        return term if coefficient == _ONE else coefficient
    if isinstance(term, Call) and term.operator in ("*", "/"):
        return call(term.operator, _times(coefficient, term.operands[0]), term.operands[1])
    return call("*", coefficient, term)
