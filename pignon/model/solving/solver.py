"""Solves laws for an unknown: by rearranging where that is enough, else with sympy or by search.

The root is the one that the solver's witnesses take. With none, it is the positive one of two
opposite roots, and any other choice is refused. A key shows a
system's working by substitution, which `eliminations` writes.

>>> laws = [parse("a = m*(Z1 + Z2)/2"), parse("r = Z1/Z2")]
>>> to_text(Solver().solve(laws, ["Z1", "Z2"]).formula)
'2*a*r/(m*(r + 1))'
>>> [(one.equation, one.results) for one in Solver().eliminations(laws, ["Z1", "Z2"])]
[('Z2 = Z1/r', {1: 'a = m*(Z1 + Z1/r)/2'})]
"""

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from pignon.model.solving import isolation, sympy_client
from pignon.model.solving.branches import Branch, branches
from pignon.model.solving.isolation import flattened, isolate, substituted
from pignon.model.solving.loops import without_angle
from pignon.model.solving.numeric_roots import lacks_closed_form, numeric_roots
from pignon.model.solving.planning import Planner
from pignon.model.solving.simplifying import shortest, simplified, sympy_forms
from pignon_grader.formulas import tree
from pignon_grader.formulas.evaluation import Values, evaluator, value_of
from pignon_grader.formulas.parser import MAX_FORMULA_LENGTH, parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import Call, Name, Node, call, calls_in, symbols_in, to_text
from pignon_grader.record import Elimination
from pignon_grader.wording.messages import InputError, Topic

_LONGEST_EQUATION = 160  # in characters; past it, the working would help nobody
_MOST_UNKNOWNS = 4

say = Topic("errors/laws")


class Solution(NamedTuple):
    formula: Node
    is_positive_root: bool  # a negative one was left aside
    is_reduced: bool = False  # it has nothing left for sympy to simplify


class Unsolvable(InputError):
    """The laws give the unknown no formula, or several."""


class Solver:
    """`witnesses` hold every symbol's value on a few draws, as the author's example proves them."""

    def __init__(self, witnesses: Sequence[Values] = ()) -> None:
        self.algebra = sympy_client.Algebra()
        self.witnesses = witnesses

    def solve(self, equations: Sequence[Call], unknowns: Sequence[str]) -> Solution:
        """Return the first unknown, free of the others."""
        if not self.witnesses:
            return self.usual(equations, unknowns)
        roots = [branch.formula for branch in self.branches(equations, unknowns)]
        if len(roots) > 1 and (followed := self.followed(roots, unknowns[0])):
            is_expanded = len(equations) > 1 or isolate(equations[0], unknowns[0]) is None
            return Solution(followed, False, is_expanded and bool(branches(equations, unknowns)))
        if roots and calls_in(roots[0], "zero_of"):  # the example gives none of them a value
            return Solution(roots[0], False)
        try:
            usual = self.usual(equations, unknowns)  # sympy writes a lone root better
        except Unsolvable:
            if not roots:
                raise
            return Solution(roots[0], False)
        is_right = (
            not roots or usual.formula in roots or self.followed([usual.formula], unknowns[0])
        )
        return Solution(usual.formula if is_right else roots[0], False)

    def branches(
        self, equations: Sequence[Call], unknowns: Sequence[str], may_ask_sympy: bool = True
    ) -> list[Branch]:
        """Return all the roots of the first unknown."""
        if (found := branches(equations, unknowns)) or len(equations) > len(unknowns):
            return found
        equations, unknowns, _ = without_angle(equations, unknowns)
        is_single, roots = len(equations) == len(unknowns) == 1, []
        if is_single and lacks_closed_form(equations[0], unknowns[0]):
            return numeric_roots(equations[0], unknowns[0])
        if may_ask_sympy:
            roots = self._roots(list(map(to_text, equations)), unknowns, positive=False)
        if is_single and may_ask_sympy and not roots:
            return numeric_roots(equations[0], unknowns[0])
        return [Branch(parse(root), min(rank, 1)) for rank, root in enumerate(reversed(roots))]

    def followed(self, formulas: Sequence[Node], symbol: str) -> Node | None:
        """Return the first formula that gives the symbol's value for the most witnesses."""
        scores = [self.agreements(formula, symbol).count(True) for formula in formulas]
        return formulas[scores.index(max(scores))] if any(scores) else None

    def rearranged(self, equation: Call, symbol: str) -> Node | None:
        """Do as `isolate`, on the branch of all the witnesses if there is one."""
        usual = isolate(equation, symbol)
        if usual is None or not self.witnesses:
            return usual
        roots = [branch.formula for branch in branches([equation], [symbol])]
        return next((r for r in roots if len(roots) < 2 or all(self.agreements(r, symbol))), None)

    def agreements(self, formula: Node, symbol: str) -> list[bool]:
        """Tell whether the formula gives the symbol's value, for each witness that has one."""
        compute, names = evaluator(formula), (symbol, *symbols_in(formula))
        return [
            math.isclose(value_of(compute, values), values[symbol], rel_tol=1e-7, abs_tol=1e-13)
            for values in self.witnesses
            if all(math.isfinite(values.get(name, math.nan)) for name in names)
        ]

    def usual(self, equations: Sequence[Call], unknowns: Sequence[str]) -> Solution:
        """Do as `solve`, with no witness."""
        wanted = unknowns[0]
        if len(equations) == 1 and (formula := isolate(equations[0], wanted)) is not None:
            return Solution(formula, isolation.takes_positive_root(equations[0], wanted))
        equations, unknowns, _ = without_angle(equations, unknowns)
        texts = [to_text(equation) for equation in equations]
        roots = self._roots(texts, unknowns, positive=False)
        several = len(roots) > 1
        if several:
            roots = self._roots(texts, unknowns, positive=True) or roots
        if len(roots) == 1:
            return Solution(parse(roots[0]), several)
        laws = [f"'{text}'" for text in texts]
        key = "several_roots" if roots else "unsolvable"
        raise Unsolvable(*say.cause_and_mend(key, laws=laws, symbol=wanted, roots="; ".join(roots)))

    def _roots(self, equations: list[str], unknowns: Sequence[str], *, positive: bool) -> list[str]:
        return self.algebra.formulas(
            "roots", equations=equations, unknowns=list(unknowns), positive=positive
        )

    def eliminations(self, equations: Sequence[Call], unknowns: Sequence[str]) -> list[Elimination]:
        """Return the substitutions that leave one equation in the first unknown, if readable."""
        if len(unknowns) > _MOST_UNKNOWNS:
            return []
        if loop := without_angle(equations, unknowns)[2]:
            return loop
        left, others, found = dict(enumerate(equations, 1)), list(unknowns[1:]), []
        while others:
            way = self._easiest(left, others)
            if way is None:
                return []
            number, symbol, formula = way
            del left[number]
            others.remove(symbol)
            changed = {
                index: call("=", *map(flattened, substituted(law, {symbol: formula}).operands))
                for index, law in left.items()
                if symbol in symbols_in(law)
            }
            results = {index: to_text(law) for index, law in changed.items()}
            if any(len(text) > _LONGEST_EQUATION for text in results.values()):
                return []
            left |= changed
            equation = to_text(call("=", Name(symbol), formula))
            found.append(Elimination(source=number, equation=equation, results=results))
        return found

    def _easiest(
        self, equations: dict[int, Call], unknowns: list[str]
    ) -> tuple[int, str, Node] | None:
        pairs = [(n, s) for n, law in equations.items() for s in unknowns if s in symbols_in(law)]
        ways = [(n, s, found) for n, s in pairs if (found := self.rearranged(equations[n], s))]
        if ways:
            return min(ways, key=lambda way: len(to_text(way[2])))
        for number, symbol in pairs:
            try:
                return number, symbol, self.usual([equations[number]], [symbol]).formula
            except Unsolvable:
                continue
        return None


# Closed forms: an unknown as one formula, in the givens or in any other symbols that fix it


def closed_form(
    target: str,
    using: Collection[str],
    equations: Sequence[Call],
    givens: Collection[str],
    positives: Collection[str],
    witnesses: Sequence[Values] = (),
) -> Node:
    """Return `target` in terms of `using` alone, by default the givens; in base units.

    >>> laws = [parse("r = Z1/Z2"), parse("Ns = r*Ne")]
    >>> to_text(closed_form("Ns", ["r", "Ne"], laws, ["Z1", "Z2", "Ne"], ()))
    'r*Ne'

    With d = m*Z and da = d + 2*m, that of da is m*(Z + 2), and using d and Z, d*(Z + 2)/Z.
    """
    kept = set(using or givens)
    if target in kept or target in givens:
        raise say.error("not_an_unknown", symbol=target)
    try:  # as a student who knows only these symbols would
        formulas = solved_steps(equations, kept, [target], witnesses)
        found = inlined(formulas[target], formulas, kept)
    except InputError:
        formulas = solved_steps(equations, givens, [target, *using], witnesses)
        found = _eliminated(inlined(formulas[target], formulas, kept), formulas, kept)
    if found != formulas[target]:
        found = shortest([flattened(found), *sympy_forms(found, positives)])
    if not any(found in law.operands for law in equations):
        found = simplified(found, positives)
    if lacking := [symbol for symbol in symbols_in(found) if symbol not in kept]:
        raise say.error("no_closed_form", symbol=target, using=sorted(kept), lacking=lacking)
    return found


def inlined(node: Node, formulas: Mapping[str, Node], kept: Collection[str]) -> Node:
    """Return the formula with every step but those `kept` written out, unless it gets too long."""
    found = StepGraph(formulas).inlined(node, formulas.keys() - kept)
    # Parts are counted first: the text may double in length at each step.
    has_too_many_parts = any(islice(tree.walk(found), MAX_FORMULA_LENGTH, None))
    if has_too_many_parts or (found != node and len(to_text(found)) > MAX_FORMULA_LENGTH):
        raise say.error("closed_form_too_long", limit=MAX_FORMULA_LENGTH)
    return found


def solved_steps(
    equations: Sequence[Call],
    known: Collection[str],
    targets: Collection[str],
    witnesses: Sequence[Values] = (),
) -> dict[str, Node]:
    """Return the formulas, in order, that lead from what is known to the targets."""
    planner, solver = Planner(equations, known, closes_loops=bool(witnesses)), Solver(witnesses)
    for target in targets:
        planner.reach(target)
    return {
        unknowns[0]: solver.solve([equations[index] for index in laws], unknowns).formula
        for unknowns, laws in planner.plan
    }


def _eliminated(node: Node, formulas: Mapping[str, Node], using: set[str]) -> Node:
    """Trade one unwanted given for each step of `using`: with r = Z1/Z2, Z1 becomes r*Z2."""
    laws = [
        call("=", Name(symbol), inlined(formula, formulas, using))
        for symbol, formula in formulas.items()
        if symbol in using
    ]
    while laws:
        law = laws.pop(0)
        for unwanted in (symbol for symbol in symbols_in(node) if symbol not in using):
            if (formula := isolate(law, unwanted)) is not None:
                node = tree.substitute(node, {unwanted: formula})
                laws = [substituted(other, {unwanted: formula}) for other in laws]
                break
    return node


# Derivatives, which are worked out before anything is solved


def worked_out(
    node: Node,
    laws: Sequence[Call],
    givens: Collection[str],
    positives: Collection[str],
    witnesses: Sequence[Values] = (),
) -> Node:
    """Return the formula without `diff`. `laws` tell how its symbols follow from the variable.

    Whatever does not depend on the variable is held constant.

    >>> laws = [parse("x = R*cos(theta)"), parse("theta = omega*t")]
    >>> to_text(worked_out(parse("diff(x, t)"), laws, ["R", "omega", "t"], []))
    '-(R*omega*sin(theta))'
    """
    if not isinstance(node, Call) or not calls_in(node, "diff"):
        return node
    operands = tuple(worked_out(one, laws, givens, positives, witnesses) for one in node.operands)
    if node.operator != "diff":
        return flattened(Call(node.operator, operands))
    function, variable = operands[0], to_text(operands[1])
    formulas = solved_steps(laws, {*givens, variable}, symbols_in(function), witnesses)
    varying: dict[str, Node] = {}
    for symbol, formula in formulas.items():
        if not {variable, *varying}.isdisjoint(symbols_in(formula)):
            varying[symbol] = inlined(formula, varying, ())
    function = tree.substitute(function, varying)
    if variable not in symbols_in(function):
        raise say.error("constant_derivative", function=to_text(operands[0]), variable=variable)
    # With theta = omega*t, the result says sin(theta) again.
    angles: dict[Node, Node] = {
        call(name, formula): call(name, Name(symbol))
        for symbol, formula in varying.items()
        for name in ("sin", "cos", "tan")
    }
    return tree.replace_parts(_derivative(function, variable, positives), angles)


def _derivative(function: Node, variable: str, positives: Collection[str]) -> Node:
    if variable not in symbols_in(function):
        return tree.Number(0.0)
    if isinstance(function, Call) and function.operator == "if":
        condition, *branches = function.operands
        return call("if", condition, *(_derivative(one, variable, positives) for one in branches))
    is_smooth = isolation.can_be_solved_for(function, variable)
    if not (forms := sympy_forms(function, positives, variable) if is_smooth else []):
        raise say.error("no_derivative", function=to_text(function), variable=variable)
    return shortest(forms)
