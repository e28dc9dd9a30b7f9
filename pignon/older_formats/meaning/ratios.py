"""Breaks a law into the ratios of the terms that it adds or compares.

In L = 2*a + pi*d, both 2*a/L and pi*d/L must be pure numbers. Whether a turn stands for a radian,
or a 60 for a minute, is then a matter of counting exponents in each ratio.

>>> from pignon_grader.formulas.parser import parse
>>> ratios = ratios_in(parse("L = 2*a + pi*d"), Notation())
>>> [ratio.pi_powers() for ratio in ratios]
[(0, 0), (1.0, 0)]
"""

from collections.abc import Iterator
from itertools import count
from typing import Literal, NamedTuple

from pignon.model.solving.dimensions import exponent_of
from pignon.older_formats.meaning.notation import Notation
from pignon_grader.formulas.tree import COMPARISONS, PI, Call, Name, Node, Number

# Stand-ins, under names that no symbol can have.
RADIAN = Name("[radian]")  # as an inverse sine gives, or a sine takes
TURN = Name("[turn]")
WHOLE_NUMBER = Name("[whole number]")
_PI = "[pi]"  # each π has a name of its own, so that one above never cancels one below

Product = dict[Node, float]  # symbols and numbers, each with its exponent
# The two sides of a relation; terms of a sum; the argument of a sine, a rounding, or a logarithm;
# a symbol over a number of its own kind.
Role = Literal["sides", "terms", "angle", "count", "number", "quotient"]


class Ratio(NamedTuple):
    factors: Product
    role: Role

    def numbers(self) -> dict[Number, float]:
        return {n: e for n, e in self.factors.items() if isinstance(n, Number) and n.unit == "1"}

    def pi_powers(self) -> tuple[float, float]:
        """Return the power of π above the line, and below it."""
        powers = [power for node, power in self.factors.items() if _is_pi(node)]
        return sum(p for p in powers if p > 0), -sum(p for p in powers if p < 0)


def ratios_in(relation: Node, notation: Notation) -> list[Ratio]:
    breaker = _Breaker(notation)
    breaker.product(relation)
    return breaker.ratios


def _is_pi(node: Node) -> bool:
    return isinstance(node, Name) and node.name.startswith(_PI)


def _times(first: Product, second: Product, power: float) -> Product:
    total = dict(first)
    for node, exponent in second.items():
        total[node] = round(total.get(node, 0.0) + exponent * power, 9)
    return {node: exponent for node, exponent in total.items() if exponent}


class _Breaker:
    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.ratios: list[Ratio] = []
        self.pi_numbers = count()

    def product(self, node: Node) -> Product:
        """Return one term that stands for the whole, once the others are set against it."""
        if not isinstance(node, Call):
            return {Name(f"{_PI}{next(self.pi_numbers)}") if node == PI else node: 1.0}
        operator, operands = node
        match operator:
            case "*" | "/" | "diff":
                left, right = map(self.product, operands)
                whole = _times(left, right, 1 if operator == "*" else -1)
                return self._without_angles(whole) if isinstance(operands[1], Number) else whole
            case "^" | "sqrt" | "cbrt" if (exponent := exponent_of(node)) is not None:
                return _times({}, self.product(operands[0]), exponent)
            case "neg" | "abs":
                return self.product(operands[0])
            case "+" | "-" | "min" | "max" | "next" | "nearest":
                return self._alike(operands, "terms")
            case "if":
                self.product(operands[0])
                return self._alike(operands[1:], "terms")
            case "lookup" | "interpolate" | "cell":
                self._alike(operands[1:], "terms")
                return self.product(operands[0])
            case "floor" | "ceil" | "round":
                inside = self.product(operands[0])
                self.ratios.append(Ratio(inside, "count"))
                angles = sum(self._angles(part) * power for part, power in inside.items())
                return {TURN: angles} if angles else {WHOLE_NUMBER: 1.0}
            case "sin" | "cos" | "tan":
                angle = self.product(operands[0])
                self.ratios.append(Ratio(_times(angle, {RADIAN: 1}, -1), "angle"))
            case "and" | "or" | "best_row":
                for operand in operands:
                    self.product(operand)
            case _ if operator in COMPARISONS:
                self._alike(operands, "sides")
            case _:
                self.ratios += [Ratio(self.product(operand), "number") for operand in operands]
        return {RADIAN: 1.0} if operator in ("asin", "acos", "atan") else {}

    def _without_angles(self, product: Product) -> Product:
        """Take out a quotient such as theta/1[tr], a pure number whatever stands around it."""
        powers = {}
        for node in product:
            unit = self.notation.unit_of(node)
            written = sum(unit.powers[3:5]) - unit.unwritten
            powers[node] = written + 1 if unit.kind == "frequency" else written
        angles = {node: product[node] for node in product if powers[node]}
        is_balanced = not sum(powers[node] * product[node] for node in angles)
        has_number = any(isinstance(node, Number) for node in angles)
        if not is_balanced or not has_number or any(map(_is_pi, product)):
            return product
        self.ratios.append(Ratio(angles, "quotient"))
        return _times(product, angles, -1)

    def _alike(self, operands: tuple[Node, ...], role: Role) -> Product:
        """Set each term against the plainest one."""
        terms = [term for operand in operands for term in _terms(operand) if term != Number(0)]
        products = [self._as_angle(self.product(term)) for term in terms] or [{}]
        plainest = min(products, key=self._intricacy)
        role = role if len(terms) == 2 else "terms"
        self.ratios += [Ratio(_times(p, plainest, -1), role) for p in products if p is not plainest]
        return plainest

    def _angles(self, node: Node) -> int:
        return 1 if node in (RADIAN, TURN) else sum(self.notation.unit_of(node).powers[3:5])

    def _intricacy(self, product: Product) -> tuple[int, int, int]:
        angles = sum(bool(self._angles(node)) for node in product)
        return sum(map(_is_pi, product)), angles, len(product)

    @staticmethod
    def _as_angle(product: Product) -> Product:
        """Read a term such as pi/2 as radians."""
        is_bare = all(_is_pi(n) or (isinstance(n, Number) and n.unit == "1") for n in product)
        return {RADIAN: 1.0} if is_bare and any(map(_is_pi, product)) else product


def _terms(node: Node) -> Iterator[Node]:
    if isinstance(node, Call) and node.operator in ("+", "-", "neg"):
        for operand in node.operands:
            yield from _terms(operand)
    else:
        yield node
