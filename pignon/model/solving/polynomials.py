"""Expands an equation into a sum of products, which is all that a quadratic or a loop needs.

What is neither a sum nor a product stays whole, as an atom, and so does a bracket that holds no
unknown. This spares common laws the start of sympy's process.

>>> from pignon_grader.formulas.parser import parse
>>> from pignon_grader.formulas.tree import to_text
>>> to_text(Polynomial.of_equation(parse("m*(x - a)^2 = m*b/x"), {"x"}).tree())
'x^3 + x*a^2 - 2*x^2*a - b'
"""

from collections.abc import Collection, Iterable
from fractions import Fraction
from math import gcd

from pignon.model.solving.isolation import negative, product
from pignon_grader.formulas.tree import PI, Call, Node, Number, call, symbols_in, walk

Monomial = frozenset[tuple[Node, int]]  # atoms, each with its exponent

_CONSTANT: Monomial = frozenset()
_HIGHEST_POWER = 4
_MOST_TERMS = 300


class TooIntricate(Exception):
    """The expansion is too long to be of use."""


class Polynomial:
    """Exponents may be negative. `atoms` keeps the author's order, for printing."""

    def __init__(self, terms: Iterable[tuple[Monomial, Fraction]], atoms: Iterable[Node]) -> None:
        total: dict[Monomial, Fraction] = {}
        for monomial, coefficient in terms:
            total[monomial] = total.get(monomial, 0) + coefficient
        if len(total) > _MOST_TERMS:
            raise TooIntricate
        self.terms = {monomial: value for monomial, value in total.items() if value}
        present = {atom for monomial in self.terms for atom, _ in monomial}
        self.atoms = [atom for atom in dict.fromkeys(atoms) if atom in present]

    @staticmethod
    def constant(value: Fraction | int) -> "Polynomial":
        return Polynomial([(_CONSTANT, Fraction(value))], ())

    @staticmethod
    def atom(node: Node, power: int = 1) -> "Polynomial":
        return Polynomial([(frozenset([(node, power)] if power else []), Fraction(1))], [node])

    @staticmethod
    def of(formula: Node) -> "Polynomial":
        return _expanded(formula, symbols_in(formula))

    @staticmethod
    def of_equation(equation: Call, unknowns: Collection[str]) -> "Polynomial":
        """Return what is 0 when the equation holds, with no denominator and no common factor."""
        gap = _expanded(Call("-", equation.operands), unknowns).primitive()
        while sums := [a for a in gap.atoms if _is_sum(a) and holds_any(a, unknowns)]:
            gap = gap.replaced(sums[0], _expanded(sums[0], unknowns)).primitive()
        return gap.with_fewer_squares().primitive()

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial([*self.terms.items(), *other.terms.items()], self.atoms + other.atoms)

    def __neg__(self) -> "Polynomial":
        return self * Polynomial.constant(-1)

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + -other

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        terms = (
            (_times(ours, theirs), first * second)
            for ours, first in self.terms.items()
            for theirs, second in other.terms.items()
        )
        return Polynomial(terms, self.atoms + other.atoms)

    def __pow__(self, power: int) -> "Polynomial":
        """A negative power is only that of a single term."""
        if len(self.terms) == 1:
            ((monomial, value),) = self.terms.items()
            raised = frozenset((atom, own * power) for atom, own in monomial if power)
            return Polynomial([(raised, value**power)], self.atoms)
        if power < 0:
            raise TooIntricate
        return self * self ** (power - 1) if power else Polynomial.constant(1)

    def coefficients(self, atom: Node) -> dict[int, "Polynomial"]:
        """Return the factor of each power of the atom."""
        powers: dict[int, list[tuple[Monomial, Fraction]]] = {}
        for monomial, value in self.terms.items():
            power = dict(monomial).get(atom, 0)
            powers.setdefault(power, []).append((monomial - {(atom, power)}, value))
        return {power: Polynomial(terms, self.atoms) for power, terms in powers.items()}

    def replaced(self, atom: Node, other: "Polynomial", power: int = 1) -> "Polynomial":
        """Return it with `other` for that power of the atom, which must have no negative one."""
        total = ZERO
        for own, factor in self.coefficients(atom).items():
            total += factor * Polynomial.atom(atom, own % power) * other ** (own // power)
        return Polynomial(total.terms.items(), self.atoms + other.atoms)

    def primitive(self) -> "Polynomial":
        """Return it divided by the lowest power of each atom."""
        return self * common_factor(self, with_number=False) ** -1

    def shortest(self) -> "Polynomial":
        """Return it with its brackets expanded, if that is shorter, as in a loop."""
        whole = self
        for atom in filter(_is_sum, self.atoms):
            if min(whole.coefficients(atom)) >= 0:
                whole = whole.replaced(atom, Polynomial.of(atom))
        forms = (self.with_fewer_squares(), whole.with_fewer_squares())
        return min(forms, key=lambda form: len(list(walk(form.tree()))))

    def with_fewer_squares(self) -> "Polynomial":
        """Use cos² + sin² = 1 wherever that leaves fewer terms."""
        best = self
        for atom in self.atoms:
            if isinstance(atom, Call) and atom.operator in ("cos", "sin"):
                other = Call("sin" if atom.operator == "cos" else "cos", atom.operands)
                square = Polynomial.constant(1) - Polynomial.atom(other, 2)
                if min(best.coefficients(atom), default=0) >= 0:
                    best = min(best, best.replaced(atom, square, 2), key=lambda p: len(p.terms))
        return best

    @property
    def is_negative(self) -> bool:
        """Whether all its terms are subtracted."""
        return all(value < 0 for value in self.terms.values())

    def tree(self) -> Node:
        total: Node | None = None
        for monomial, value in sorted(self.terms.items(), key=lambda term: term[1] < 0):
            term = self._term(dict(monomial), abs(value))
            if total is None:
                total = term if value > 0 else negative(term)
            else:
                total = call("+" if value > 0 else "-", total, term)
        return total or Number(0.0)

    def _term(self, powers: dict[Node, int], value: Fraction) -> Node:
        is_simple = value.denominator in (2, 4, 8) or 10**15 % value.denominator
        parts = (value.numerator, value.denominator) if is_simple else (value, 1)
        above, below = ([Number(float(part))] for part in parts)
        lines: tuple[list[Node], list[Node]] = ([*above], [*below])
        present = (atom for atom in self.atoms if atom in powers)
        for atom in sorted(present, key=lambda atom: isinstance(atom, Call)):
            size = abs(powers[atom])
            factor = atom if size == 1 else call("^", atom, Number(float(size)))
            lines[0 if powers[atom] > 0 else 1].append(factor)
        return product(*lines)


ZERO = Polynomial.constant(0)


def common_factor(*polynomials: Polynomial, with_number: bool = True) -> Polynomial:
    terms = [term for one in polynomials for term in one.terms.items()]
    atoms = [atom for one in polynomials for atom in one.atoms]
    lowest = {atom: min(dict(monomial).get(atom, 0) for monomial, _ in terms) for atom in atoms}
    number = gcd(*(value.numerator for _, value in terms)) if with_number else 1
    shared = frozenset(pair for pair in lowest.items() if pair[1])
    return Polynomial([(shared, Fraction(number or 1))], atoms)


def quotient(above: Polynomial, below: Polynomial) -> Node:
    """Return one fraction, with what its lines share cancelled."""
    if len(above.terms) == len(below.terms) == 1 or not above.terms:
        return (above * below**-1).tree() if above.terms else Number(0.0)
    above, below = above.shortest(), below.shortest()
    if not below.terms:
        raise TooIntricate
    if below.is_negative:
        above, below = -above, -below
    if above.is_negative:
        return negative(quotient(-above, below))
    return product([above.tree()], [below.tree()])


def holds_any(node: Node, symbols: Collection[str]) -> bool:
    return node != PI and any(symbol in symbols for symbol in symbols_in(node))


def _is_sum(node: Node) -> bool:
    return isinstance(node, Call) and node.operator in ("+", "-")


def _times(first: Monomial, second: Monomial) -> Monomial:
    powers = dict(first)
    for atom, power in second:
        powers[atom] = powers.get(atom, 0) + power
    return frozenset(pair for pair in powers.items() if pair[1])


def _expanded(node: Node, unknowns: Collection[str]) -> Polynomial:
    def factor(part: Node, power: int = 1) -> Polynomial:
        if _is_sum(part) and (power < 0 or not holds_any(part, unknowns)):
            return Polynomial.atom(part, power)
        match part:
            case Call("*" | "/" as operator, (left, right)):
                return factor(left, power) * factor(right, power if operator == "*" else -power)
            case Call("^", (base, Number(exponent, "1"))) if exponent in range(_HIGHEST_POWER + 1):
                return factor(base, power * int(exponent))
            case Call("neg", (inside,)):
                return -factor(inside, power) if power % 2 else factor(inside, power)
            case Number(value, "1"):
                return Polynomial.constant(Fraction(repr(value))) ** power
        return _expanded(part, unknowns) ** power if _is_sum(part) else Polynomial.atom(part, power)

    if isinstance(node, Call) and _is_sum(node):
        left, right = (_expanded(operand, unknowns) for operand in node.operands)
        return left + right if node.operator == "+" else left - right
    return factor(node)
