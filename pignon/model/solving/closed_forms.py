"""An unknown as one formula, in the givens or in any other symbols that fix it."""

from collections.abc import Collection, Mapping, Sequence
from itertools import islice

from pignon.model.solving.isolation import flattened, isolate, substituted
from pignon.model.solving.planning import Planner
from pignon.model.solving.solver import Solver
from pignon.model.solving.sympy_client import Algebra, OutOfTime
from pignon_grader.formulas.parser import MAX_FORMULA_LENGTH, parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    call,
    substitute,
    symbols_in,
    to_text,
    walk,
)
from pignon_grader.wording.messages import InputError, Topic

_LEAD_TO_ROOTS = ("sqrt", "asin", "acos", "atan")

say = Topic("errors/laws")


def closed_form(
    target: str,
    using: Collection[str],
    equations: Sequence[Call],
    givens: Collection[str],
    positives: Collection[str],
) -> Node:
    """`target` in terms of `using` alone, by default the givens; in base units.

    >>> laws = [parse("r = Z1/Z2"), parse("Ns = r*Ne")]
    >>> to_text(closed_form("Ns", ["r", "Ne"], laws, ["Z1", "Z2", "Ne"], ()))
    'r*Ne'

    With d = m*Z and da = d + 2*m, that of da is m*(Z + 2), and using d and Z, d*(Z + 2)/Z.
    """
    kept = set(using or givens)
    if target in kept or target in givens:
        raise say.error("not_an_unknown", symbol=target)
    try:  # as a student who knows only these symbols would
        formulas = solved_steps(equations, kept, [target])
        found = inlined(formulas[target], formulas, kept)
    except InputError:
        formulas = solved_steps(equations, givens, [target, *using])
        found = _eliminated(inlined(formulas[target], formulas, kept), formulas, kept)
    if found != formulas[target]:
        found = shortest([flattened(found), *sympy_forms(found, positives)])
    if lacking := [symbol for symbol in symbols_in(found) if symbol not in kept]:
        raise say.error("no_closed_form", symbol=target, using=sorted(kept), lacking=lacking)
    return found


def inlined(node: Node, formulas: Mapping[str, Node], kept: Collection[str]) -> Node:
    """Return the formula with every step but those `kept` written out, unless it gets too long."""
    found = StepGraph(formulas).inlined(node, formulas.keys() - kept)
    # Parts are counted first: the text may double in length at each step.
    has_too_many_parts = any(islice(walk(found), MAX_FORMULA_LENGTH, None))
    if has_too_many_parts or (found != node and len(to_text(found)) > MAX_FORMULA_LENGTH):
        raise say.error("closed_form_too_long", limit=MAX_FORMULA_LENGTH)
    return found


def sympy_forms(node: Node, positives: Collection[str], variable: str = "") -> list[Node]:
    """Ways to write the formula, or its derivative; none if sympy finds none in time."""
    # A sign only matters under a root.
    has_roots = any(
        isinstance(part, Call) and part.operator in _LEAD_TO_ROOTS for part in walk(node)
    )
    signs = [symbol for symbol in symbols_in(node) if has_roots and symbol in positives]
    try:
        texts = Algebra().formulas(
            "forms", formula=to_text(node), positives=signs, variable=variable
        )
        return [flattened(parse(text)) for text in texts]
    except (OutOfTime, InputError):
        return []


def shortest(forms: Sequence[Node]) -> Node:
    """Return the simplest form, the first among equals. No teacher leaves cos(asin(x))."""

    def cost(form: Node) -> tuple[int, int, int]:
        calls = [part.operator for part in walk(form) if isinstance(part, Call)]
        inverses = calls.count("asin") + calls.count("acos")
        return len(symbols_in(form)), inverses, len(list(walk(form)))

    return min(forms, key=cost)


def solved_steps(
    equations: Sequence[Call], known: Collection[str], targets: Collection[str]
) -> dict[str, Node]:
    """The formulas, in order, that lead from what is known to the targets."""
    planner, solver = Planner(equations, known), Solver()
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
                node = substitute(node, {unwanted: formula})
                laws = [substituted(other, {unwanted: formula}) for other in laws]
                break
    return node
