"""Turns a plan into the record's steps: solved laws, other routes, mistakes and conversions."""

from collections.abc import Iterator, Sequence

from pignon.model.reading.laws import Law, equations_of
from pignon.model.reading.mistakes import MistakeWriter
from pignon.model.reading.scope import Scope
from pignon.model.solving.conversions import find_conversions
from pignon.model.solving.isolation import flattened, isolate
from pignon.model.solving.planning import Derivation
from pignon.model.solving.solver import Solver, eliminations
from pignon_grader.formulas.tree import Node, symbols_in, to_text
from pignon_grader.record import Step


class StepWriter:
    def __init__(self, scope: Scope, laws: Sequence[Law], mistakes: MistakeWriter) -> None:
        self.scope = scope
        self.laws = laws
        self.mistakes = mistakes
        self.solver = Solver()
        self.known = set(scope.givens)
        self.positive_roots: list[str] = []

    def write(self, derivation: Derivation) -> Step:
        """Return the next step. Derivations must come in the plan's order."""
        unknowns, laws = derivation.unknowns, [self.laws[index] for index in derivation.laws]
        symbol, units, known = unknowns[0], self.scope.units, set(self.known)
        self.known.add(symbol)
        equations = [law.equation for law in laws]
        formula, is_positive_root = self.solver.solve(equations, unknowns)
        recounted = self.scope.format.recounted(equations_of(laws))
        formula = flattened(formula) if recounted else formula  # the 2π of each side may cancel
        if is_positive_root:
            self.positive_roots.append(symbol)
        step = Step(
            symbol=symbol,
            unit=units[symbol].name,
            name=" ; ".join(dict.fromkeys(law.name for law in laws if law.name)),
            names=[law.name for law in laws] if len(laws) > 1 else [],
            laws=[to_text(law.stated or law.equation) for law in laws],
            formula=to_text(formula),
            working=eliminations(equations, unknowns, self.solver),
            routes=[to_text(route) for route in self._routes(symbol, known) if route != formula],
            conversions=find_conversions(symbol, formula, units) or {},
            per_turn=self._leads_in(formula, symbol),
            recounted=recounted,
        )
        step.mistakes = self.mistakes.of_step(step, unknowns, laws, known, self.solver)
        return step

    def _routes(self, symbol: str, known: set[str]) -> Iterator[Node]:
        for law in self.laws:
            if set(symbols_in(law.equation)) - known == {symbol}:
                formula = isolate(law.equation, symbol)
                if formula is not None:
                    yield formula

    def _leads_in(self, formula: Node, symbol: str) -> list[str]:
        """Return the leads that meet turns here, so that the key writes 9 mm/tr × 25 tr."""
        has_turns = any(self.scope.units[s].powers[4] for s in (symbol, *symbols_in(formula)))
        return [s for s in symbols_in(formula) if has_turns and s in self.scope.format.leads]
