"""Sums of products, in which lever arms and projections are written as one does by hand.

Like terms cancel, and a cosine sheds its quarter turns. Nothing is solved here.

>>> arm = Sum.of(parse("a + b")) - Sum.of("a")
>>> str(arm * Sum.of("F") * cosine(degrees(270) - Sum.of("alpha")))
'-(F*b*sin(alpha))'
>>> to_text(balance(Sum.of(parse("a*F + b*F - c*P")), ["F"]))
'F*(a + b) - P*c = 0'
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, reduce

from pignon.model.solving.isolation import negative, product
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, symbols_in, to_text
from pignon_grader.quantities.numbers import without_noise

Factors = tuple[Node, ...]

ZERO = Number(0.0)
_DEGREE: Factors = (parse("1[deg]"),)


class Sum:
    """Each product's factors, with its coefficient. An empty sum is zero, and false."""

    def __init__(self, terms: Iterable[tuple[Factors, float]] = ()) -> None:
        merged: dict[Factors, float] = {}
        for factors, coefficient in terms:
            key = tuple(sorted(factors, key=_rank))
            total = merged.get(key, 0.0) + coefficient
            merged[key] = total if abs(total) > 1e-12 * abs(coefficient) else 0.0
        self.terms = {factors: each for factors, each in merged.items() if each}

    @staticmethod
    def of(node: Node | str) -> "Sum":
        """Return a symbol, or a formula with its products expanded."""
        if isinstance(node, str):
            return Sum.whole(Name(node))
        match node:
            case Number(value, unit):
                return Sum([(() if unit == "1" else (Number(1.0, unit),), value)])
            case Call("neg", (operand,)):
                return -Sum.of(operand)
            case Call("+", (left, right)):
                return Sum.of(left) + Sum.of(right)
            case Call("-", (left, right)):
                return Sum.of(left) - Sum.of(right)
            case Call("*", (left, right)):
                return Sum.of(left) * Sum.of(right)
            case Call("/", (left, Number(value, "1"))) if value:
                return Sum.of(left) * (1 / value)
        return Sum.whole(node)

    @staticmethod
    def whole(node: Node) -> "Sum":
        """Return a formula as one factor, which is never expanded."""
        return Sum([((node,), 1.0)])

    def __add__(self, other: "Sum") -> "Sum":
        return Sum([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> "Sum":
        return self * -1

    def __sub__(self, other: "Sum") -> "Sum":
        return self + -other

    def __mul__(self, other: "Sum | float") -> "Sum":
        theirs = other.terms if isinstance(other, Sum) else {(): other}
        return Sum((a + b, m * n) for a, m in self.terms.items() for b, n in theirs.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sum) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms))

    def __str__(self) -> str:
        return to_text(self.node)

    @cached_property
    def node(self) -> Node:
        """Its formula, which opens with a positive term if it has one."""
        terms = list(self.terms.items())
        if not terms:
            return ZERO
        factors, first = terms.pop(next((n for n, term in enumerate(terms) if term[1] > 0), 0))
        found = _product(factors, first) if first > 0 else negative(_product(factors, -first))
        for factors, each in terms:
            found = call("+" if each > 0 else "-", found, _product(factors, abs(each)))
        return found

    @property
    def symbols(self) -> list[str]:
        return symbols_in(self.node)

    @property
    def is_negative(self) -> bool:
        """Tell whether it is written with a minus sign before each of its terms."""
        return bool(self) and all(each < 0 for each in self.terms.values())

    def coefficient(self, symbol: str) -> "Sum":
        """Return what multiplies a symbol, in which the sum is linear."""
        name = Name(symbol)
        terms = ((factors, each) for factors, each in self.terms.items() if name in factors)
        return Sum((tuple(f for f in factors if f != name), each) for factors, each in terms)

    def without(self, *symbols: str) -> "Sum":
        names = set(map(Name, symbols))
        return Sum(term for term in self.terms.items() if names.isdisjoint(term[0]))

    def replaced(self, symbol: str, other: "Sum") -> "Sum":
        return self.without(symbol) + self.coefficient(symbol) * other

    def bracketed(self) -> "Sum":
        """Return the same sum as one term, which a product leaves in its brackets."""
        if len(self.terms) < 2:
            return self
        return -Sum.whole((-self).node) if self.is_negative else Sum.whole(self.node)


def _rank(factor: Node) -> tuple[bool, bool, str]:
    is_call = isinstance(factor, Call)
    return isinstance(factor, Call) and factor.operator in ("sin", "cos"), is_call, to_text(factor)


def _product(factors: Factors, coefficient: float) -> Node:
    for at, factor in enumerate(factors):
        if isinstance(factor, Number):
            number = Number(without_noise(coefficient), factor.unit)
            return product([number, *factors[:at], *factors[at + 1 :]], [])
    fraction = Fraction(coefficient).limit_denominator(12)
    if abs(fraction - coefficient) > 1e-12 * coefficient or fraction.denominator in (5, 10):
        return product([Number(without_noise(coefficient)), *factors], [])
    above, below = (Number(float(each)) for each in fraction.as_integer_ratio())
    return product([above, *factors], [below])


def total(sums: Iterable[Sum]) -> Sum:
    return reduce(Sum.__add__, sums, Sum())


def balance(terms: Sum, unknowns: Iterable[str]) -> Call:
    """Return the equation `terms = 0`, in which each of these unknowns stands once."""
    present = [symbol for symbol in unknowns if terms.coefficient(symbol)]
    rest = terms.without(*present)
    if len(present) == 1 and not rest:
        return call("=", Name(present[0]), ZERO)
    gathered = total(terms.coefficient(s).bracketed() * Sum.of(s) for s in present)
    return call("=", (gathered + rest).node, ZERO)


# Angles


def degrees(value: float) -> Sum:
    return Sum([(_DEGREE, value)])


def split_turns(angle: Sum) -> tuple[int, int, Sum]:
    """Return the quarter turns from 0 to 3, the sign and the rest of an angle.

    >>> quarters, sign, rest = split_turns(degrees(-90) - Sum.of("alpha"))
    >>> quarters, sign, str(rest)
    (3, -1, 'alpha')
    """
    quarters, remainder = divmod(angle.terms.get(_DEGREE, 0.0), 90)
    quarters = 0 if remainder else int(quarters)
    rest = angle - degrees(90 * quarters)
    return (quarters % 4, -1, -rest) if rest.is_negative else (quarters % 4, 1, rest)


def cosine(angle: Sum) -> Sum:
    quarters, sign, rest = split_turns(angle)
    if not rest:
        return Sum([((), (1, 0, -1, 0)[quarters])])
    ratio = Sum.whole(call("sin" if quarters % 2 else "cos", rest.node))
    return ratio * (1, -sign, -1, sign)[quarters]


def sine(angle: Sum) -> Sum:
    return cosine(angle - degrees(90))
