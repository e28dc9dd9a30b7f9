"""Works out the derivatives in an exercise's laws, before anything is solved.

A derivative follows the other laws, and holds constant whatever does not depend on its variable.
From there on its law is like any other.

>>> from pignon_grader.formulas.parser import parse
>>> laws = [parse("x = R*cos(theta)"), parse("theta = omega*t")]
>>> to_text(worked_out(parse("diff(x, t)"), laws, ["R", "omega", "t"], []))
'-(R*omega*sin(theta))'
"""

from collections.abc import Collection, Sequence

from pignon.model.solving.closed_forms import inlined, shortest, solved_steps, sympy_forms
from pignon.model.solving.isolation import can_be_solved_for, flattened
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    replace_parts,
    substitute,
    symbols_in,
    to_text,
    walk,
)
from pignon_grader.wording.messages import Topic

say = Topic("errors/laws")


def has_derivative(node: Node) -> bool:
    return any(isinstance(part, Call) and part.operator == "diff" for part in walk(node))


def worked_out(
    node: Node, laws: Sequence[Call], givens: Collection[str], positives: Collection[str]
) -> Node:
    """Return the formula without `diff`. `laws` tell how its symbols follow from the variable."""
    if not isinstance(node, Call) or not has_derivative(node):
        return node
    operands = tuple(worked_out(operand, laws, givens, positives) for operand in node.operands)
    if node.operator != "diff":
        return flattened(Call(node.operator, operands))
    function, variable = operands[0], to_text(operands[1])
    formulas = solved_steps(laws, {*givens, variable}, symbols_in(function))
    varying: dict[str, Node] = {}
    for symbol, formula in formulas.items():
        if not {variable, *varying}.isdisjoint(symbols_in(formula)):
            varying[symbol] = inlined(formula, varying, ())
    function = substitute(function, varying)
    if variable not in symbols_in(function):
        raise say.error("constant_derivative", function=to_text(operands[0]), variable=variable)
    # With theta = omega*t, the result says sin(theta) again.
    angles: dict[Node, Node] = {
        call(name, formula): call(name, Name(symbol))
        for symbol, formula in varying.items()
        for name in ("sin", "cos", "tan")
    }
    return replace_parts(_derivative(function, variable, positives), angles)


def _derivative(function: Node, variable: str, positives: Collection[str]) -> Node:
    if variable not in symbols_in(function):
        return Number(0.0)
    if isinstance(function, Call) and function.operator == "if":
        condition, *branches = function.operands
        return call("if", condition, *(_derivative(one, variable, positives) for one in branches))
    is_smooth = can_be_solved_for(function, variable)
    if not (forms := sympy_forms(function, positives, variable) if is_smooth else []):
        raise say.error("no_derivative", function=to_text(function), variable=variable)
    return shortest(forms)
