"""Proves that a step's formula satisfies its laws, for all the values around a draw.

Many true laws are no identity: atan(tan(a)) is a only within a quarter turn, and sqrt(u^2) is u
only where u is positive. A draw tells which side of such a border is meant, and nothing more: the
proof itself is in symbols, so a formula that merely has the right value is never proven.

>>> laws = {"x": ["a = atan(x)"]}
>>> [proven({"x": "tan(a)"}, {}, laws, [{"a": a}]) for a in (0.3, 2.0)]
[['x'], []]
"""

import math
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sympy

from pignon.model.solving.sympy_expressions import (
    ALGEBRA,
    ClosedForms,
    Translation,
    is_root,
    without_squared_cosines,
)
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, symbols_in

_UNDONE_BY = {"asin": sympy.sin, "acos": sympy.cos, "atan": sympy.tan}


def proven(
    formulas: dict[str, str],
    columns: dict[str, list[float]],
    laws: dict[str, list[str]],
    draws: list[dict[str, float]],
) -> list[str]:
    """Return the steps whose laws are identities once that step, and the later ones, are put in."""
    graph, steps = StepGraph.parsed(formulas), list(formulas)
    points = [graph.worked_out(columns | draw) for draw in draws]

    def is_proven(symbol: str) -> bool:
        equations, later = list(map(parse, laws[symbol])), steps[steps.index(symbol) :]
        with suppress(Exception):  # one that sympy trips on must not cost the others their proof
            return _is_cramers_rule(graph.formulas[symbol], equations, later) or all(
                _Around(point).holds(graph.inlined(equation, later))
                for equation in equations
                for point in points
            )
        return False

    return list(filter(is_proven, laws))


def _is_cramers_rule(formula: Node, equations: list[Node], later: list[str]) -> bool:
    """Tell whether it gives `later[0]` by the system's determinants, too long to be expanded."""
    match formula:
        case Call("/", (Call("det", above), Call("det", below))):
            unknowns = [s for s in later if any(s in symbols_in(law) for law in equations)]
        case _:
            return False
    translation, size = Translation(unknowns), len(equations)
    system = [translation.forward(law) for law in equations]
    matrix, sides = sympy.linear_eq_to_matrix(system, [translation.atom(Name(s)) for s in unknowns])

    def columns(cells: Any) -> list[Any]:
        return [sympy.Tuple(*column) for column in cells.expand().T.tolist()]

    top, bottom = (
        columns(sympy.Matrix(size, size, list(map(translation.forward, cells))))
        for cells in (above, below)
    )
    own, *others = columns(matrix)
    return (
        unknowns[0] == later[0]
        and [top[0], bottom[0]] == [*columns(sides), own]
        and top[1:] == bottom[1:]
        and Counter(top[1:]) == Counter(others)  # their order changes both signs alike
    )


class _Around(ClosedForms):
    """Formulas for sympy as they are near one draw: each sign and each branch is the draw's."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__({}, {})
        self.values = values
        self.point: dict[Any, float] = {}  # the value of each of sympy's symbols, all positive
        # A root is a symbol of its own until the end, so that a square that holds it is seen.
        self.roots: dict[Any, Any] = {}

    def holds(self, equation: Node) -> bool:
        assert isinstance(equation, Call)
        gap = self.of(Call("-", equation.operands))
        top = sympy.expand(sympy.numer(sympy.together(gap)))
        top, gap = self._with_roots(top), self._with_roots(gap)
        top = sympy.expand(top)
        return bool(top == 0 or without_squared_cosines(top) == 0 or sympy.simplify(gap) == 0)

    def _with_roots(self, expression: Any) -> Any:
        for root, symbol in reversed(self.roots.items()):
            expression = expression.xreplace({symbol: root})
        return expression

    def _translated(self, node: Node) -> Any:
        if isinstance(node, Number):
            return super()._translated(node)
        if isinstance(node, Name) or node.operator not in ALGEBRA:
            value = evaluator(node)(self.values)
            return -self._symbol(-value) if value < 0 else self._symbol(value)
        if node.operator in ("sin", "cos") and (found := self._of_sum(node)) is not None:
            return found
        first, *others = map(self.of, node.operands)
        match node.operator:
            case "abs":
                return self._sign(first) * first
            case "sqrt":
                return self._power(first, sympy.S.Half)
            case "cbrt":
                sign = self._sign(first)
                return sign * self._power(sign * first, sympy.Rational(1, 3))
            case "^" if not others[0].is_Integer:
                return self._power(first, others[0])
            case "asin" | "acos" | "atan":
                return self._angle(node.operator, sympy.factor(first))
            case "ln" if isinstance(first, sympy.exp):
                return first.exp
            case "sin" | "cos" | "tan" if first.has(sympy.asin, sympy.acos, sympy.atan):
                expression = sympy.expand_trig(ALGEBRA[node.operator](first))
                return expression.replace(is_root, lambda root: self._power(*root.args))
        return ALGEBRA[node.operator](first, *others)

    def _of_sum(self, node: Call) -> Any:
        """Return the cosine or sine of u ± acos(v), where sin(acos(v)) is a root left unopened.

        In a*cos + b*sin it cancels, and factoring it would take minutes.
        """
        match node.operands[0]:
            case Call("+" | "-" as sign, (angle, Call("acos", (ratio,)) as swing)):
                cosine, sine = (self.of(call(name, angle)) for name in ("cos", "sin"))
                along = self.of(ratio)
                if (root := sympy.sqrt(1 - along**2)) not in self.roots:
                    self.roots[root] = self._symbol(math.sin(evaluator(swing)(self.values)))
                across = self.roots[root] if sign == "+" else -self.roots[root]
                if node.operator == "cos":
                    return cosine * along - sine * across
                return sine * along + cosine * across
        return None

    def _symbol(self, value: float) -> Any:
        symbol = sympy.Symbol(f"x{len(self.point)}", positive=True)
        self.point[symbol] = value
        return symbol

    def _value(self, expression: Any) -> float:
        return float(expression.xreplace(self.point))

    def _sign(self, expression: Any) -> int:
        return -1 if self._value(expression) < 0 else 1

    def _power(self, base: Any, exponent: Any) -> Any:
        """Return the product of the powers of its factors, each made positive."""
        if self._sign(base) < 0:
            raise ValueError(base)
        if not (plain := self._with_roots(base)).find(is_root):  # all its roots are squared
            above, below = sympy.fraction(sympy.together(plain))
            base = without_squared_cosines(above) / below
        degree, power = exponent.q if exponent.is_Rational else 1, sympy.S.One
        for part in sympy.Mul.make_args(sympy.factor(base)):
            factor, count = part.as_base_exp()
            factor *= self._sign(factor)
            if factor.is_Add:
                root = factor ** sympy.Rational(1, degree)
                if root not in self.roots:
                    self.roots[root] = self._symbol(self._value(root))
                factor = self.roots[root] ** degree
            power *= factor ** (count * exponent)
        return power

    def _angle(self, inverse: str, ratio: Any) -> Any:
        """Return the inverse's angle: u for atan(tan(u)), if u is on its principal branch."""
        angle = ALGEBRA[inverse](ratio)
        for function in ratio.atoms(_UNDONE_BY[inverse]):
            for inner in (function.args[0], -function.args[0]):
                is_principal = math.isclose(self._value(inner), self._value(angle))
                if is_principal and function.func(inner) == ratio:
                    return inner
        return angle
