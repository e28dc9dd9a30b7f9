"""The working of a system, by substitution, as a key shows it.

From r = Z1/Z2 comes Z2 = Z1/r, which turns a = m*(Z1 + Z2)/2 into a = m*(Z1 + Z1/r)/2.
"""

from collections.abc import Sequence

from pignon.model.solving.isolation import flattened, isolate, substituted
from pignon.model.solving.solver import Solver, Unsolvable
from pignon_grader.formulas.tree import Call, Name, Node, call, symbols_in, to_text
from pignon_grader.record.steps import Elimination

_LONGEST_EQUATION = 160  # in characters; past it, the working would help nobody
_MOST_UNKNOWNS = 4


def eliminations(
    equations: Sequence[Call], unknowns: Sequence[str], solver: Solver
) -> list[Elimination]:
    """Those that leave one equation in the first unknown; none if there is no readable way."""
    if len(unknowns) > _MOST_UNKNOWNS:
        return []
    left, others, found = dict(enumerate(equations, 1)), list(unknowns[1:]), []
    while others:
        way = _easiest(left, others, solver)
        if way is None:
            return []
        number, symbol, formula = way
        del left[number]
        others.remove(symbol)
        changed = {
            index: Call("=", tuple(map(flattened, substituted(law, {symbol: formula}).operands)))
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
    equations: dict[int, Call], unknowns: list[str], solver: Solver
) -> tuple[int, str, Node] | None:
    pairs = [(n, s) for n, law in equations.items() for s in unknowns if s in symbols_in(law)]
    ways = [(n, s, found) for n, s in pairs if (found := isolate(equations[n], s)) is not None]
    if ways:
        return min(ways, key=lambda way: len(to_text(way[2])))
    for number, symbol in pairs:
        try:
            return number, symbol, solver.solve([equations[number]], [symbol]).formula
        except Unsolvable:
            continue
    return None
