"""Turns formula trees into sympy expressions, and back.

A symbol is real unless it is said to be positive, and a decimal is an exact fraction.

>>> from pignon_grader.formulas.tree import to_text
>>> translation = Translation(["Z"])
>>> to_text(translation.back(sympy.factor(translation.forward(parse("m*Z + 2*m")))))
'm*(Z + 2)'
"""

import math
import operator
from collections.abc import Callable, Collection, Mapping
from typing import Any

import sympy

from pignon.model.solving.isolation import negative, product
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PI, Call, Name, Node, Number, call, names_in, symbols_in
from pignon_grader.quantities.units import factors_of, simple_factor

_FUNCTIONS = {name: getattr(sympy, name) for name in ("sin", "cos", "tan", "exp")}
_FUNCTIONS |= {name: getattr(sympy, name) for name in ("asin", "acos", "atan")}
_FUNCTIONS |= {"ln": sympy.log, "abs": sympy.Abs}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
}
_POWERS = {"^": sympy.Pow, "sqrt": sympy.sqrt, "cbrt": sympy.cbrt}
ALGEBRA = _ARITHMETIC | _FUNCTIONS | _POWERS | {"log10": lambda value: sympy.log(value, 10)}
_STEPPED: dict[str, Callable[..., Any]] = {
    "det": lambda *cells: sympy.Matrix(*[math.isqrt(len(cells))] * 2, cells).det(method="laplace"),
    "min": sympy.Min,
    "max": sympy.Max,
    "floor": sympy.floor,
    "ceil": sympy.ceiling,
    "round": lambda value: sympy.floor(value + sympy.S.Half),
    "if": lambda condition, then, other: sympy.Piecewise((then, condition), (other, True)),
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "=": sympy.Eq,
    "!=": sympy.Ne,
    "and": sympy.And,
    "or": sympy.Or,
}
_LARGEST_TIDIED = 120  # in operations; factoring a larger expression may take minutes


class Translation:
    """Formulas for sympy. What is no algebra, or has none of `variables`, is one opaque symbol."""

    def __init__(
        self,
        variables: Collection[str],
        positives: Collection[str] = (),
        *,
        trusts_calls: bool = False,
    ) -> None:
        self.variables = variables
        self.positives = positives
        self.trusts_calls = trusts_calls  # a function of positive symbols is then positive too
        self.atoms: dict[Node, Any] = {}
        self.has_decimals = False

    def atom(self, node: Node) -> Any:
        name = f"x{len(self.atoms):03}"  # sympy sorts by name: this keeps the author's order
        is_positive = all(symbol in self.positives for symbol in symbols_in(node))
        is_positive &= not isinstance(node, Call) or self.trusts_calls
        symbol = sympy.Symbol(name, positive=True) if is_positive else sympy.Symbol(name, real=True)
        return self.atoms.setdefault(node, symbol)

    def forward(self, node: Node) -> Any:
        """Return the expression; that of an equation is the difference of its sides."""
        if isinstance(node, Number) and node.unit == "1":
            self.has_decimals |= not node.value.is_integer()
            return sympy.Rational(repr(node.value))
        if isinstance(node, Number | Name):
            return sympy.pi if node == PI else self.atom(node)
        if node.operator == "=":
            return self.forward(Call("-", node.operands))
        varies = any(symbol in self.variables for symbol in symbols_in(node))
        if node.operator in (ALGEBRA if varies else _ARITHMETIC):
            return ALGEBRA[node.operator](*map(self.forward, node.operands))
        return self.atom(node)

    def back(self, value: Any) -> Node:
        """Return the tree. Raises ValueError for what the formula language cannot say."""
        if value.is_Symbol:
            return next(node for node, atom in self.atoms.items() if atom == value)
        if value.is_Integer or (self.has_decimals and value.is_Rational and 1000 % value.q == 0):
            return Number(float(value)) if value >= 0 else negative(Number(float(-value)))
        if value == sympy.pi:
            return PI
        if value == sympy.E:
            return call("exp", Number(1.0))
        if value.is_Add:
            terms = sorted(value.as_ordered_terms(), key=lambda t: t.could_extract_minus_sign())
            total = self.back(terms[0])
            for term in terms[1:]:
                minus = term.could_extract_minus_sign()
                total = call("-" if minus else "+", total, self.back(-term if minus else term))
            return total
        above, below = sympy.fraction(value)
        if value.is_Mul or below != 1:
            lines = [[self.back(f) for f in line.as_ordered_factors()] for line in (above, below)]
            return product(lines[0], lines[1])
        if value.is_Pow:
            root = {sympy.Rational(1, 2): "sqrt", sympy.Rational(1, 3): "cbrt"}.get(value.exp)
            base = self.back(value.base)
            return call(root, base) if root else call("^", base, self.back(value.exp))
        for name, function in _FUNCTIONS.items():
            if value.func == function:
                return call(name, self.back(value.args[0]))
        raise ValueError(value)


def forms_of(expression: Any) -> list[Any]:
    """Return equal ways to write it, one of which is likely to be the textbook's."""
    if expression.has(sympy.Piecewise) or sympy.count_ops(expression) > _LARGEST_TIDIED:
        return [expression]
    rooted = expression.replace(is_root, lambda root: sympy.together(root.base) ** root.exp)
    forms = [expression, rooted]
    forms += [sympy.factor_terms(form, clear=False) for form in forms]
    forms.append(sympy.factor(expression))
    if (in_sines := without_squared_cosines(expression)) != expression:
        forms += [in_sines, sympy.factor(in_sines)]
    return list(dict.fromkeys(forms))


def without_squared_cosines(expression: Any) -> Any:
    """Return it with 1 - sin² for cos², for each angle whose sine it holds too."""
    for cosine in sorted(expression.atoms(sympy.cos), key=str):
        if expression.has(sine := sympy.sin(*cosine.args)):
            expression = sympy.expand(expression).subs(cosine**2, 1 - sine**2).expand()
    return expression


def is_root(part: Any) -> bool:
    return bool(part.is_Pow and not part.exp.is_Integer)


def exact_factor(unit: str) -> Any:
    """Return the factor to base units, with π/180 for a degree."""
    factors = (
        (sympy.pi / 180 if symbol == "deg" else sympy.Rational(simple_factor(symbol))) ** exponent
        for symbol, exponent in factors_of(unit)
    )
    return sympy.Mul(*factors)


class ClosedForms:
    """The steps of an exercise as sympy expressions in its givens, in base units."""

    def __init__(self, formulas: Mapping[str, str], columns: Mapping[str, list[float]]) -> None:
        self.formulas = formulas
        self.columns = columns
        self.known: dict[Node, Any] = {PI: sympy.pi}

    def of(self, node: Node) -> Any:
        if node not in self.known:
            self.known[node] = self._translated(node)
        return self.known[node]

    def _translated(self, node: Node) -> Any:
        if isinstance(node, Number):
            return sympy.Rational(repr(node.value)) * exact_factor(node.unit)
        if isinstance(node, Name):
            formula = self.formulas.get(node.name)
            return self.of(parse(formula)) if formula else sympy.Symbol(node.name)
        if node.operator in ALGEBRA or node.operator in _STEPPED:
            operands = [self.of(operand) for operand in node.operands]
            # sympy would try every combination of nested cases.
            if node.operator != "if" or not operands[0].has(sympy.Piecewise):
                return (ALGEBRA | _STEPPED)[node.operator](*operands)
        return self._as_function(node)

    def _as_function(self, node: Call) -> Any:
        """Return a table's reading as a function that has a value once its arguments do."""
        symbols, compute, columns = symbols_in(node), evaluator(node), self.columns

        def implementation(*numbers: Any) -> float:
            return compute({**columns, **dict(zip(symbols, map(float, numbers), strict=True))})

        def evaluate(_: type, *arguments: Any) -> Any:
            if all(argument.is_number for argument in arguments):
                return sympy.Rational(f"{implementation(*arguments):.15g}")
            return None

        column = next((name for name in names_in(node) if "." in name), "")
        name = f"{node.operator}_{column.replace('.', '_')}_{len(self.known)}"
        members = {"eval": classmethod(evaluate), "_imp_": staticmethod(implementation)}
        return type(name, (sympy.Function,), members)(*(self.of(Name(s)) for s in symbols))
