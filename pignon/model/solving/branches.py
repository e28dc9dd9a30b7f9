"""Lists the roots that laws give an unknown, without sympy: the usual one first.

It knows an unknown that stands once, a quadratic, a*cos + b*sin = c, the two projections of a loop,
and systems that come to one of these by substitution. An angle may have several formulas for one
branch, which are continuous over different ranges.

>>> from pignon_grader.formulas.parser import parse
>>> from pignon_grader.formulas.tree import to_text
>>> [to_text(one.formula) for one in branches([parse("x^2 = 2*a*x + b")], ["x"])]
['a + sqrt(a^2 + b)', 'a - sqrt(a^2 + b)']
>>> [to_text(one.formula) for one in branches([parse("L*sin(phi) = h")], ["phi"])][:2]
['asin(h/L)', '180[deg] - asin(h/L)']
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from pignon.model.solving.isolation import (
    added,
    can_be_solved_for,
    factors_in,
    flattened,
    negative,
    product,
    substituted,
    undone,
)
from pignon.model.solving.loops import projections, without_angle
from pignon.model.solving.polynomials import (
    ZERO,
    Polynomial,
    TooIntricate,
    common_factor,
    holds_any,
    quotient,
)
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    calls_in,
    replace_parts,
    symbols_in,
    walk,
)

REMOTE = 3  # the rank of an angle beyond the first turn, which only a result can call for

_TWO = Number(2.0)


class Branch(NamedTuple):
    formula: Node
    rank: int = 0  # 0 for the usual root; the higher, the less likely


def branches(equations: Sequence[Call], unknowns: Sequence[str]) -> list[Branch]:
    """Return the formulas of the first unknown, or none if that takes sympy.

    Some may fail the laws for some values, or for all: whoever picks one must verify it.
    """
    return _branches(tuple(equations), tuple(unknowns))


@lru_cache(maxsize=2048)
def _branches(equations: tuple[Call, ...], unknowns: tuple[str, ...]) -> list[Branch]:
    try:
        found = _of_system(equations, unknowns)
    except (TooIntricate, ArithmeticError, ValueError):  # such as a law that says 0 = 0
        return []
    return sorted(found, key=lambda branch: branch.rank)


def _of_system(equations: Sequence[Call], unknowns: Sequence[str]) -> list[Branch]:
    wanted = unknowns[0]
    if len(equations) == 1:
        return _of_equation(equations[0], wanted)
    if len(unknowns) == 1:
        ratios = projections(equations, wanted)
        return _of_projections(*ratios) if ratios else []
    if linear := _by_determinants(equations, unknowns):
        return [Branch(linear)]
    fewer, left, _ = without_angle(equations, unknowns)
    if len(left) < len(unknowns):
        return _of_system(fewer, left)
    for other in unknowns[1:]:
        for law in (law for law in equations if other in symbols_in(law)):
            if len(roots := _of_equation(law, other)) == 1:
                value = {other: roots[0].formula}
                rest = [substituted(each, value) for each in equations if each is not law]
                if found := _of_system(rest, [name for name in unknowns if name != other]):
                    return found
    return []


def _of_projections(cosine: Node, sine: Node) -> list[Branch]:
    below = factors_in([cosine], [])[1]
    shared = product(below if below == factors_in([sine], [])[1] else [], [])
    x, y = (flattened(call("*", ratio, shared)) for ratio in (cosine, sine))
    return [*_with_tangent(y, x), *_whole_turn(x, y, _norm(x, y))]


def _norm(x: Node, y: Node) -> Node:
    return call("sqrt", call("+", call("^", x, _TWO), call("^", y, _TWO)))


def _by_determinants(equations: Sequence[Call], unknowns: Sequence[str]) -> Node | None:
    """Return Cramer's rule, if the system is linear."""
    rows = []
    for equation in equations:
        rest, row = Polynomial.of_equation(equation, unknowns), []
        for unknown in unknowns:
            factors = rest.coefficients(Name(unknown))
            if not factors.keys() <= {0, 1}:
                return None
            rest = factors.get(0, ZERO)
            row.append(factors.get(1, ZERO).tree())
        rows.append([*row, (-rest).tree()])
        if any(holds_any(cell, unknowns) for cell in rows[-1]):
            return None
    above = (cell for row in rows for cell in (row[-1], *row[1:-1]))
    return call("/", call("det", *above), call("det", *(c for row in rows for c in row[:-1])))


def _of_equation(equation: Call, unknown: str) -> list[Branch]:
    if not can_be_solved_for(equation, unknown):
        return []
    order = symbols_in(equation)

    def solved(side: Node, values: list[Branch], atom: Node | None = None) -> list[Branch]:
        while isinstance(side, Call):
            if sum(unknown in symbols_in(part) for part in side.operands) > 1:
                if side == atom:  # such as x^x, which expanding leaves as it is
                    return []
                return [
                    Branch(root.formula, root.rank + value.rank)
                    for value in values
                    for root in _of_equation(call("=", side, value.formula), unknown)
                ]
            position = 0 if unknown in symbols_in(side.operands[0]) else 1
            values = [
                Branch(each.formula, each.rank + value.rank)
                for value in values
                for each in _inverses(side, position, value.formula, order)
            ]
            side = side.operands[position]
        return values

    if list(walk(equation)).count(Name(unknown)) == 1:
        side, other = sorted(equation.operands, key=lambda one: unknown not in symbols_in(one))
        return solved(side, [Branch(other)])
    gap = Polynomial.of_equation(equation, {unknown})
    match [atom for atom in gap.atoms if holds_any(atom, {unknown})]:
        case [atom]:
            return solved(*_of_powers(atom, gap), atom)
        case [Call(first, angle), Call(second, same)] if {first, second} == {"cos", "sin"}:
            return solved(angle[0], _of_harmonic(angle[0], gap)) if angle == same else []
        case [Call(first, angle), Call(second, same)] if {first, second} == {"cos", "tan"}:
            factors, tangent = gap.coefficients(Call("cos", angle)), Call("tan", angle)
            if angle == same and factors.keys() == {0, 2}:  # 1/cos² = 1 + tan², as for a throw
                secant = Polynomial.constant(1) + Polynomial.atom(tangent, 2)
                return solved(*_of_powers(tangent, (factors[2] + factors[0] * secant).primitive()))
    return []


def _of_powers(atom: Node, gap: Polynomial) -> tuple[Node, list[Branch]]:
    """Return a power of the atom, and its values, if the equation is of degree 1 or 2 in it."""
    factors = gap.coefficients(atom)
    low, *high = sorted(factors.keys() - {0})
    power = atom if low == 1 else call("^", atom, Number(float(low)))
    if not high:
        return power, [Branch(quotient(-factors.get(0, ZERO), factors[low]))]
    if high != [2 * low]:
        return atom, []
    a, b, c = factors[2 * low], factors[low], factors.get(0, ZERO)
    if a.is_negative:
        a, b, c = -a, -b, -c
    is_even = all((value / min(a.terms.values())) % 2 == 0 for value in b.terms.values())
    if is_even and list(a.terms) == [frozenset()]:  # x² + 2b'x + c, as in a slider's loop
        a, b, c = a * a**-1, b * a**-1 * Polynomial.constant(Fraction(1, 2)), c * a**-1
        divisor = a
    else:
        divisor = a * Polynomial.constant(2)
        a = a * Polynomial.constant(4)
    root = call("sqrt", _compact(b * b - a * c, b, a, c))
    tops = (added((-b).tree(), root), added((-b).tree(), negative(root)))
    return power, [Branch(product([top], [divisor.tree()]), n) for n, top in enumerate(tops)]


def _compact(expanded: Polynomial, b: Polynomial, a: Polynomial, c: Polynomial) -> Node:
    """Return b² - a*c, expanded or not: whichever is shorter."""
    square = call("^", (-b if b.is_negative else b).tree(), _TWO)
    kept = added(square, negative(product([a.tree(), c.tree()], [])))
    return min(expanded.shortest().tree(), kept, key=lambda one: len(list(walk(one))))


def _of_harmonic(angle: Node, gap: Polynomial) -> list[Branch]:
    """Return the angles for which a*cos + b*sin = c."""
    cosine, sine = call("cos", angle), call("sin", angle)
    by_cosine = gap.coefficients(cosine)
    by_sine = by_cosine.get(0, ZERO).coefficients(sine)
    if by_cosine.keys() - {0} != {1} or by_sine.keys() - {0} != {1} or sine in by_cosine[1].atoms:
        return []
    common = common_factor(by_cosine[1], by_sine[1])
    a, b, c = by_cosine[1] * common**-1, by_sine[1] * common**-1, -by_sine.get(0, ZERO)
    norm = call("sqrt", (a * a + b * b).shortest().tree())
    if not c.terms:
        y, x = (a, -b) if b.is_negative else (-a, b)
        return [*_with_tangent(y.tree(), x.tree()), *_whole_turn(x.tree(), y.tree(), norm)]
    if a.is_negative:
        a, b, c = -a, -b, -c
    swing = call("acos", product([quotient(c, common)], [norm]))
    # A wrong half turn in the middle angle gives no root, and is dropped by whoever verifies.
    middles = _with_tangent(b.tree(), a.tree())
    middles += [one._replace(rank=REMOTE + 1) for one in _whole_turn(a.tree(), b.tree(), norm)]
    return [
        Branch(added(middle.formula, one), middle.rank + rank)
        for middle in middles
        for rank, one in enumerate((swing, negative(swing)))
    ]


def _inverses(operation: Call, position: int, result: Node, order: list[str]) -> Iterator[Branch]:
    """Yield what the operand at `position` may be, knowing the operation's result."""
    usual = undone(operation, position, result, order)
    if operation.operator == "tan":
        above, below, is_negative = factors_in([result], [])
        y = product(above, [])
        yield Branch(usual)
        y, x = negative(y) if is_negative else y, product(below, [])
        yield from _with_tangent(y, x)[1:]
        if symbols_in(x):
            yield from _whole_turn(x, y, _norm(x, y))
        return
    yield Branch(usual)
    match operation, position:
        case Call("^", (_, Number(exponent, _))), 0 if exponent % 2 == 0:
            yield Branch(negative(usual), 1)
        case Call("sin", _), _:
            yield Branch(added(_degrees(180), negative(usual)), 1)
            yield Branch(added(_degrees(360), usual), REMOTE)
            yield Branch(added(_degrees(-180), negative(usual)), REMOTE)
        case Call("cos", _), _:
            yield Branch(negative(usual), 1)
            yield Branch(added(_degrees(360), negative(usual)), 2)


def _with_tangent(y: Node, x: Node) -> list[Branch]:
    """Return the angles whose tangent is y/x. Some stay continuous where x changes sign."""
    usual = call("atan", flattened(call("/", y, x)))
    shifts = ((0, 0), (180, 1), (-180, REMOTE), (360, REMOTE))
    found = [Branch(added(_degrees(shift), usual), rank) for shift, rank in shifts]
    if symbols_in(x):
        across = negative(call("atan", flattened(call("/", x, y))))
        shifts = ((90, 2), (-90, 2), (270, REMOTE), (-270, REMOTE))
        found += [Branch(added(_degrees(shift), across), rank) for shift, rank in shifts]
    turns = ((0, 2), (180, 2), (-180, REMOTE), (360, REMOTE), (-360, REMOTE))
    for start, angles in ((0, _with_a_crank(y, x)), (90, _with_a_crank(negative(x), y))):
        found += [Branch(added(_degrees(start + s), a), n) for a in angles for s, n in turns]
    return found


def _with_a_crank(y: Node, x: Node) -> Iterator[Node]:
    """Yield the direction of (x, y) as a crank's angle plus a lag, which no number of turns breaks.

    So goes the output of a universal joint, or of a quick-return mechanism.
    """
    sines = calls_in(call("/", y, x), "sin", "cos", "tan")
    for crank in dict.fromkeys(one.operands[0] for one in sines if symbols_in(one)):
        cosine, sine, tangent = (call(name, crank) for name in ("cos", "sin", "tan"))
        up, along = (
            Polynomial.of(replace_parts(one, {tangent: call("/", sine, cosine)})) for one in (y, x)
        )
        if not {cosine, sine} <= {*up.atoms, *along.atoms}:
            continue
        common = common_factor(up, along) ** -1
        up, along, c = up * common, along * common, Polynomial.atom(cosine)
        for angle, s in ((crank, Polynomial.atom(sine)), (negative(crank), -Polynomial.atom(sine))):
            with suppress(TooIntricate):
                yield added(angle, call("atan", quotient(up * c - along * s, along * c + up * s)))


def _whole_turn(x: Node, y: Node, norm: Node) -> list[Branch]:
    """Return the direction of (x, y) by its half angle, within 180° of each half axis in turn."""
    axes = ((0, x, y, 1), (180, negative(x), y, -1), (90, y, x, -1), (-90, negative(y), x, 1))
    found = []
    for axis, along, across, sign in axes:
        angle = call("*", _TWO, call("atan", product([across], [added(norm, along)])))
        found.append(Branch(added(_degrees(axis), angle if sign > 0 else negative(angle)), 2))
    return found


def _degrees(value: float) -> Node:
    if not value:
        return Number(0.0)
    return Number(float(value), "deg") if value > 0 else negative(Number(float(-value), "deg"))
