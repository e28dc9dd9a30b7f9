"""Brings a formula that Pignon has derived to the form that a teacher would write.

A law that its author solved by hand is never touched. sympy is only asked where something can
cancel, so most exercises never start it.

>>> to_text(simplified(parse("sqrt(2*m*g*h/m)"))), to_text(simplified(parse("60*P/(2*pi*N)")))
('sqrt(2*g*h)', '60*P/(2*pi*N)')
"""

from collections.abc import Collection, Sequence

from pignon.model.solving.isolation import factors_in, flattened
from pignon.model.solving.sympy_client import Algebra, OutOfTime
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import (
    PI,
    Call,
    Name,
    Node,
    Number,
    calls_in,
    symbols_in,
    to_text,
    walk,
)
from pignon_grader.wording.messages import InputError

_ARITHMETIC = ("+", "-", "*", "/", "^", "neg")
_FUNCTIONS = ("sqrt", "cbrt", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "ln", "abs")


def simplified(formula: Node, positives: Collection[str] = ()) -> Node:
    """Return an equal formula with fewer symbols or parts, or else the formula itself."""
    parts = list(walk(formula))
    is_algebra = all(c.operator in _ARITHMETIC + _FUNCTIONS for c in calls_in(formula))
    # `x/1[mm]` stands for a bare number, and must stay in one piece.
    has_bare_numbers = any(isinstance(p, Number) and p.value == 1 and p.unit != "1" for p in parts)
    if not is_algebra or has_bare_numbers or not _may_reduce(formula):
        return formula
    try:
        return _reduced(formula, positives)
    except OutOfTime:
        return formula


def _reduced(node: Node, positives: Collection[str]) -> Node:
    """Simplify inside each function first: sympy alone would split √(2gh) into three roots."""

    def inside(part: Node) -> Node:
        if not isinstance(part, Call):
            return part
        if part.operator in _FUNCTIONS:
            return Call(part.operator, (_reduced(part.operands[0], positives),))
        return Call(part.operator, tuple(map(inside, part.operands)))

    node = inside(node)
    if not _may_reduce(node):
        return node
    return shortest([node, flattened(node), *sympy_forms(node, positives)])


def _may_reduce(node: Node) -> bool:
    """Tell whether a symbol stands twice, or a product has a zero or two numbers on one line."""
    names = [part for part in walk(node) if isinstance(part, Name) and part != PI]
    lines = (line for one in calls_in(node, "*", "/") for line in factors_in([one], [])[:2])
    numbers = ([f.value for f in line if isinstance(f, Number) and f.unit == "1"] for line in lines)
    return len(set(names)) < len(names) or any(len(each) > 1 or 0 in each for each in numbers)


def sympy_forms(node: Node, positives: Collection[str], variable: str = "") -> list[Node]:
    """Return ways to write the formula, or its derivative. Raises OutOfTime."""
    # A sign only matters under a root.
    has_roots = calls_in(node, "sqrt", "asin", "acos", "atan")
    signs = [symbol for symbol in symbols_in(node) if has_roots and symbol in positives]
    texts = Algebra().formulas("forms", formula=to_text(node), positives=signs, variable=variable)
    try:
        return [flattened(parse(text)) for text in texts]
    except InputError:  # too long for a formula
        return []


def shortest(forms: Sequence[Node]) -> Node:
    """Return the simplest form, the first among equals. No teacher leaves cos(asin(x))."""

    def cost(form: Node) -> tuple[int, int, int]:
        inverses = calls_in(form, "asin", "acos")
        return len(symbols_in(form)), len(inverses), len(list(walk(form)))

    return min(forms, key=cost)
