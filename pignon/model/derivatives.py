"""Works out the derivatives in an exercise's laws, before anything is solved.

With x = R*cos(theta) and theta = omega*t, the law v = diff(x, t) becomes
v = -R*omega*sin(omega*t). From there on it is a law like any other.
"""

from collections.abc import Collection, Sequence

from pignon.model.algebra import Algebra, OutOfTime
from pignon.model.closed_forms import inlined, shortest, solved_steps
from pignon.model.isolation import can_be_solved_for
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    replace_parts,
    symbols_in,
    to_text,
    walk,
)
from pignon_grader.wording.errors import Errors

say = Errors("errors/laws")


def has_derivative(node: Node) -> bool:
    return any(isinstance(part, Call) and part.operator == "diff" for part in walk(node))


def worked_out(node: Node, laws: Sequence[Call], givens: Collection[str]) -> Node:
    """The formula without `diff`. `laws` tell how its symbols follow from the variable."""
    if not isinstance(node, Call):
        return node
    operands = tuple(worked_out(operand, laws, givens) for operand in node.operands)
    if node.operator != "diff":
        return Call(node.operator, operands)
    function, variable = operands[0], to_text(operands[1])
    formulas = solved_steps(laws, {*givens, variable}, symbols_in(function))
    varying = {variable}
    for symbol, formula in formulas.items():
        if not varying.isdisjoint(symbols_in(formula)):
            varying.add(symbol)
    function = inlined(function, formulas, formulas.keys() - varying)
    if variable not in symbols_in(function):
        raise say.error("constant_derivative", function=to_text(operands[0]), variable=variable)
    derivative = _derivative(function, variable)
    # Shorter with the steps' own names: sin(theta), not sin(omega*t).
    steps = {
        inlined(formulas[s], formulas, formulas.keys() - varying): Name(s)
        for s in varying - {variable}
    }
    inside = {part for part in walk(derivative) if part in steps and _is_argument(part, derivative)}
    return replace_parts(derivative, {part: steps[part] for part in inside})


def _is_argument(part: Node, whole: Node) -> bool:
    return any(
        isinstance(node, Call)
        and node.operands == (part,)
        and node.operator in ("sin", "cos", "tan")
        for node in walk(whole)
    )


def _derivative(function: Node, variable: str) -> Node:
    if variable not in symbols_in(function):
        return Number(0.0)
    if isinstance(function, Call) and function.operator == "if":
        condition, *branches = function.operands
        return call("if", condition, *(_derivative(branch, variable) for branch in branches))
    try:
        is_smooth = can_be_solved_for(function, variable)
        forms = is_smooth and Algebra().formulas(
            "forms", formula=to_text(function), variable=variable
        )
    except OutOfTime:
        forms = []
    if not forms:
        raise say.error("no_derivative", function=to_text(function), variable=variable)
    return shortest([parse(form) for form in forms])
