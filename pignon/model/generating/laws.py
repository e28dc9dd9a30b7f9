"""A generator's laws, built as formula trees with Python's operators.

Terms keep the order in which they are written, since the key prints them so. A shared law brings
its name and its usual mistakes; its symbols that are not bound keep their names.

>>> Z1, Z2, r = Term.of("Z1"), Term.of("Z2"), Term.of("r12")
>>> equation(Term.of("a"), Term.of("m") * (Z1 + Z2) / 2).text
'a = m*(Z1 + Z2)/2'
>>> law = shared("gear_ratio", r=r, Z2=Z2 * 2)
>>> law.text, to_text(law.equation), to_text(law.mistakes[0].equation)
('gear_ratio(r=r12, Z2=Z2*2)', 'r12 = Z1/(Z2*2)', 'r12 = Z2*2/Z1')
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce

from pignon.model.reading.laws import Law, WrongLaw, written_law
from pignon.model.solving.isolation import substituted
from pignon.model.solving.planning import UNSOLVED, Relation, formula_for
from pignon_grader.formulas import tree
from pignon_grader.formulas.evaluation import Values, evaluator, value_of
from pignon_grader.formulas.tree import Name, Node, Number, call, substitute, symbols_in, to_text

_Method = Callable[["Term", "Operand"], "Term"]


def _methods(sign: str) -> tuple[_Method, _Method]:
    """Return an operator's method for a term on its left, and for one on its right."""
    return lambda a, b: applied(sign, a, b), lambda b, a: applied(sign, a, b)


@dataclass(frozen=True)
class Term:
    """A formula tree that takes + - * / and **."""

    node: Node

    @staticmethod
    def of(symbol: str) -> "Term":
        return Term(Name(symbol))

    def __str__(self) -> str:
        return to_text(self.node)

    __add__, __radd__ = _methods("+")
    __sub__, __rsub__ = _methods("-")
    __mul__, __rmul__ = _methods("*")
    __truediv__, __rtruediv__ = _methods("/")
    __pow__, __rpow__ = _methods("^")

    def __neg__(self) -> "Term":
        return applied("neg", self)


Operand = Term | float
PI = Term(tree.PI)


def _node(operand: Operand) -> Node:
    if isinstance(operand, Term):
        return operand.node
    return Number(float(operand)) if operand >= 0 else call("neg", Number(-float(operand)))


def applied(function: str, *operands: Operand) -> Term:
    """Return an operator or a function of the formula language, such as "sin", on its operands."""
    return Term(call(function, *map(_node, operands)))


def total(terms: Iterable[Term | None]) -> Term:
    """Return the sum of the terms that are not None, or 0."""
    present = [term for term in terms if term]
    return reduce(operator.add, present) if present else Term(Number(0.0))


def product(factors: Iterable[Term | None]) -> Term:
    """Return the product of the factors that are not None, or 1."""
    present = [factor for factor in factors if factor]
    return reduce(operator.mul, present) if present else Term(Number(1.0))


@dataclass(frozen=True)
class SystemLaw(Relation):
    """A law that the sheet may use: the generator's, or one of the author's."""

    name: str = ""  # for the key, in place of the shared law's
    shared: str = ""  # the shared law that it is a use of
    bindings: tuple[tuple[str, Node], ...] = ()
    is_own: bool = False  # the author wrote it
    is_geometric: bool = False  # holds between sizes alone
    shown_as: tuple["SystemLaw", ...] = ()  # one step when a way is chosen, but these in the key
    gives: str = ""  # the only symbol that it is solved for, if any
    reasoning: tuple[str, ...] | None = None  # the names of what the key says before it

    @cached_property
    def solvable(self) -> frozenset[str]:
        if self.gives:
            return frozenset([self.gives])
        if self.is_own:
            return super().solvable
        return frozenset(s for s in self.symbols if formula_for(self.equation, s) is not UNSOLVED)

    @cached_property
    def mistakes(self) -> list[WrongLaw]:
        if not self.shared:
            return []
        return [
            mistake._replace(equation=substituted(mistake.equation, dict(self.bindings)))
            for mistake in _shared_law(self.shared).mistakes
        ]

    @property
    def text(self) -> str:
        """The law as an exercise file writes it."""
        if not self.shared:
            return to_text(self.equation)
        bound = [f"{s}={to_text(node)}" for s, node in self.bindings if node != Name(s)]
        return f"{self.shared}({', '.join(bound)})"

    def renamed(self, names: Mapping[str, Node]) -> "SystemLaw":
        bindings = tuple((symbol, substitute(node, names)) for symbol, node in self.bindings)
        return replace(self, equation=substituted(self.equation, names), bindings=bindings)

    def gap(self, values: Values) -> float:
        """Return how far the two sides are apart, as a share of the larger; NaN if unknown."""
        if not values.keys() >= set(tree.names_in(self.equation)):
            return math.nan
        left, right = (value_of(evaluator(side), values) for side in self.equation.operands)
        return 0.0 if left == right else abs(left - right) / (max(abs(left), abs(right)) or 1)


def equation(left: Operand, right: Operand) -> SystemLaw:
    return SystemLaw(call("=", _node(left), _node(right)))


def shared(name: str, /, **bindings: Operand) -> SystemLaw:
    """Return a law of `exercises/laws`, with these terms for its symbols."""
    law = _shared_law(name)
    equations = [law.equation, *(mistake.equation for mistake in law.mistakes)]
    nodes: dict[str, Node] = {s: Name(s) for each in equations for s in symbols_in(each)}
    if strangers := bindings.keys() - nodes.keys():
        raise LookupError(f"{name} has no symbol {min(strangers)}")
    nodes |= {symbol: _node(term) for symbol, term in bindings.items()}
    return SystemLaw(substituted(law.equation, nodes), shared=name, bindings=tuple(nodes.items()))


@cache
def _shared_law(name: str) -> Law:
    return written_law(name, "en")
