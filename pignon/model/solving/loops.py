"""Takes an unwanted angle out of the two projections of a closed loop, as one does by hand.

>>> from pignon_grader.formulas.parser import parse
>>> laws = [parse("L*cos(phi) = a"), parse("L*sin(phi) + b = 0")]
>>> laws, unknowns, working = without_angle(laws, ["L", "phi"])
>>> [one.equation for one in working], to_text(laws[0]), unknowns
(['cos(phi) = a/L', 'sin(phi) = -(b/L)'], '(a/L)^2 + (b/L)^2 = 1', ['L'])
"""

from collections.abc import Sequence

from pignon.model.solving.isolation import ONE, factors_in, isolate, product
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    replace_parts,
    symbols_in,
    to_text,
)
from pignon_grader.record import Elimination

_RATIO = "[ratio]"  # no symbol can have this name


def without_angle(
    equations: Sequence[Call], unknowns: Sequence[str]
) -> tuple[list[Call], list[str], list[Elimination]]:
    """Return the system less one angle other than the first unknown, and the working.

    A system that has no such angle is returned as it is, with no working.
    """
    for angle in unknowns[1:]:
        laws = {n: law for n, law in enumerate(equations, 1) if angle in symbols_in(law)}
        found = [
            (number, ratio, formula)
            for number, law in laws.items()
            for ratio in (call("cos", Name(angle)), call("sin", Name(angle)))
            if (formula := _formula_of(ratio, law, angle))
        ]
        if len(laws) == len(found) == 2 and found[0][1] != found[1][1]:
            unsigned = (product(*factors_in([formula], [])[:2]) for _, _, formula in found)
            circle = call("=", call("+", *(call("^", one, Number(2)) for one in unsigned)), ONE)
            working = [
                Elimination(source=number, equation=to_text(call("=", ratio, formula)), results={})
                for number, ratio, formula in found
            ]
            working[-1].results[working[-1].source] = to_text(circle)
            others = [law for number, law in enumerate(equations, 1) if number not in laws]
            return [*others, circle], [name for name in unknowns if name != angle], working
    return list(equations), list(unknowns), []


def projections(equations: Sequence[Call], angle: str) -> tuple[Node, Node] | None:
    """Return the angle's cosine and sine, if two laws give one each."""
    for laws in (equations, equations[::-1]):
        ratios = (call(name, Name(angle)) for name in ("cos", "sin"))
        cosine, sine = (_formula_of(*pair, angle) for pair in zip(ratios, laws, strict=True))
        if cosine and sine:
            return cosine, sine
    return None


def _formula_of(ratio: Call, law: Call, angle: str) -> Node | None:
    """Return what the law makes this cosine or sine, if the angle stands nowhere else in it."""
    named = call("=", *(replace_parts(side, {ratio: Name(_RATIO)}) for side in law.operands))
    return None if angle in symbols_in(named) else isolate(named, _RATIO)
