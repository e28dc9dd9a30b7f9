"""An unknown as one formula, in the givens or in any other symbols that fix it."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

from pignon.model.algebra import Algebra, OutOfTime
from pignon.model.isolation import flattened, isolate, substituted
from pignon.model.planning import Planner
from pignon.model.solving import Solver
from pignon_grader.formulas.parser import MAX_FORMULA_LENGTH, parse
from pignon_grader.formulas.tree import Call, Name, Node, call, substitute, symbols_in, to_text, walk
from pignon_grader.record import Exercise
from pignon_grader.wording.errors import Errors, InputError

say = Errors("errors/laws")


def closed_form(exercise: Exercise, target: str, using: Collection[str] = ()) -> str:
    """`target` in terms of `using` alone, by default the givens; in base units.

    With d = m*Z and da = d + 2*m, that of da is m*(Z + 2), and using d and Z, d*(Z + 2)/Z.
    """
    using = set(using or (given.symbol for given in exercise.givens))
    formulas = {step.symbol: parse(step.formula) for step in exercise.steps}
    if target not in formulas or target in using:
        raise say.error("not_an_unknown", symbol=target)
    found = inlined(formulas[target], formulas, using)
    if not using.issuperset(symbols_in(found)):
        found = _by_other_laws(exercise, target, using) or _eliminated(found, formulas, using)
    if found != formulas[target]:
        found = tidied(found)
    if lacking := [symbol for symbol in symbols_in(found) if symbol not in using]:
        raise say.error("no_closed_form", symbol=target, using=sorted(using), lacking=lacking)
    return to_text(found)


def inlined(node: Node, formulas: Mapping[str, Node], kept: Collection[str]) -> Node:
    """With every step but those `kept` replaced by its formula. Steps come in their order."""
    for symbol in reversed(list(formulas)):
        if symbol not in kept and symbol in symbols_in(node):
            node = substitute(node, {symbol: formulas[symbol]})
            if len(to_text(node)) > MAX_FORMULA_LENGTH:
                raise say.error("closed_form_too_long", limit=MAX_FORMULA_LENGTH)
    return node


def tidied(node: Node) -> Node:
    """The shortest of sympy's forms; among equals, the one in the author's order."""
    forms = [flattened(node)]
    with suppress(OutOfTime, InputError):
        forms += map(parse, Algebra().formulas("forms", formula=to_text(node)))
    return shortest(forms)


def shortest(forms: Sequence[Node]) -> Node:
    return min(forms, key=lambda form: (len(symbols_in(form)), len(list(walk(form)))))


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


def _by_other_laws(exercise: Exercise, target: str, using: set[str]) -> Node | None:
    """Through the laws taken another way, as a student who knows only `using` would."""
    equations: list[Node] = []
    for step in exercise.steps:
        has_derivative = any("diff(" in law for law in step.laws)
        equations += [call("=", Name(step.symbol), parse(step.formula))] * has_derivative
        equations += [parse(law) for law in step.laws if not has_derivative]
    laws = [law for law in dict.fromkeys(equations) if isinstance(law, Call)]
    laws += [
        call("=", Name(step.symbol), parse(route))
        for step in exercise.steps
        for route in step.routes  # one with the formula's own symbols may be an approximation
        if set(symbols_in(parse(route))) != set(symbols_in(parse(step.formula)))
    ]
    try:
        return inlined(Name(target), solved_steps(laws, using, [target]), using)
    except InputError:
        return None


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
