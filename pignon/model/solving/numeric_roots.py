"""Writes the roots of an equation that has no closed form, as formulas that search for them.

>>> from pignon_grader.formulas.parser import parse
>>> from pignon_grader.formulas.tree import to_text
>>> law = parse("x^3 + x = a")
>>> lacks_closed_form(law, "x"), to_text(numeric_roots(law, "x")[0].formula)
(True, 'zero_of(sought(1000000000000)^3 + sought(1000000000000) - a, 1, 1)')
"""

import math

from pignon.model.solving.branches import Branch
from pignon.model.solving.isolation import can_be_solved_for, negative
from pignon.model.solving.polynomials import Polynomial, TooIntricate, holds_any
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    calls_in,
    replace_parts,
    substitute,
)

_TRIGONOMETRY = ("sin", "cos", "tan")
_TRANSCENDENTAL = (*_TRIGONOMETRY, "asin", "acos", "atan", "exp", "ln", "log10")
_LARGEST = Number(1e12)  # in base units
_MOST_ROOTS = 3  # of one sign


def lacks_closed_form(equation: Call, unknown: str) -> bool:
    """Tell whether it is a cubic or worse, or holds the unknown both in and out of a function.

    sympy would spend many seconds on it, for nothing that a key could print.
    """
    powers = (one for one in calls_in(equation, "^") if holds_any(one.operands[1], {unknown}))
    functions = [*calls_in(equation, *_TRANSCENDENTAL), *powers]
    if holding := [one for one in functions if holds_any(one, {unknown})]:
        return holds_any(replace_parts(equation, dict.fromkeys(holding, Number(1.0))), {unknown})
    try:
        return max(Polynomial.of_equation(equation, {unknown}).coefficients(Name(unknown))) > 2
    except (TooIntricate, ArithmeticError, ValueError):
        return False


def numeric_roots(equation: Call, unknown: str) -> list[Branch]:
    """Return the positive roots, then the negative ones. An angle's is alone in its part of a turn.

    Each formula says how many roots it expects, so that it never slips from one to another.
    """
    if not can_be_solved_for(equation, unknown):
        return []

    def root(bound: Node, number: int, count: int) -> Node:
        gap = substitute(Call("-", equation.operands), {unknown: call("sought", bound)})
        return call("zero_of", gap, Number(float(number)), Number(float(count)))

    angles = (one.operands[0] for one in calls_in(equation, *_TRIGONOMETRY))
    is_angle = any(holds_any(angle, {unknown}) for angle in angles)
    turns = [Number(math.tau / parts) for parts in (4, 2, 1)] if is_angle else []
    places = [(turn, 1, 1) for turn in turns]
    counts = range(1, _MOST_ROOTS + 1)
    places += [(_LARGEST, number, count) for count in counts for number in range(1, count + 1)]
    return [
        *(Branch(root(*place), int(place[1] > 1)) for place in places),
        *(Branch(root(negative(bound), number, count), 2) for bound, number, count in places),
    ]
