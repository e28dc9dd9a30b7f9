"""Turns a plan into the record's steps: solved laws, other routes, mistakes and conversions."""

from collections.abc import Collection, Iterator, Sequence

from pignon.model.conversions import find_conversions
from pignon.model.dimensions import check_unit
from pignon.model.isolation import can_be_solved_for, isolate
from pignon.model.laws import Law, WrongLaw
from pignon.model.planning import Derivation
from pignon.model.scope import Scope
from pignon.model.solving import Solver, Unsolvable
from pignon.model.unit_mistakes import read_as, unit_mistakes
from pignon_grader.formulas.tree import Call, Name, Node, substitute, symbols_in, to_text
from pignon_grader.record import Mistake, Step
from pignon_grader.wording.errors import InputError


class StepWriter:
    def __init__(
        self,
        scope: Scope,
        laws: Sequence[Law],
        own_mistakes: Sequence[WrongLaw],
        ignored: Collection[str],
    ) -> None:
        self.scope = scope
        self.laws = laws
        self.own_mistakes = own_mistakes
        self.ignored = ignored
        self.solver = Solver()
        self.known = set(scope.givens)
        self.positive_roots: list[str] = []

    def write(self, derivation: Derivation) -> Step:
        symbol, laws, units = derivation.unknowns[0], derivation.laws, self.scope.units
        with InputError.located(place=laws[0].place):
            solution = self.solver.solve([law.equation for law in laws], derivation.unknowns)
        if solution.is_positive_root:
            self.positive_roots.append(symbol)
        conversions = find_conversions(symbol, solution.formula, units)
        mistakes = [
            Mistake(
                id=wrong.id,
                formula=to_text(self._on_printed_numbers(symbol, formula, conversions)),
                feedback=wrong.feedback,
                share=wrong.share,
            )
            for wrong, formula in (*self._own_mistakes(symbol), *self._law_mistakes(derivation))
            if formula != solution.formula
        ]
        mistakes += unit_mistakes(symbol, solution.formula, conversions, units, self.scope.lang)
        routes = [to_text(route) for route in self._routes(symbol) if route != solution.formula]
        self.known.add(symbol)
        return Step(
            symbol=symbol,
            unit=units[symbol].name,
            name=" ; ".join(dict.fromkeys(law.name for law in laws if law.name)),
            laws=[to_text(law.equation) for law in laws],
            formula=to_text(solution.formula),
            routes=routes,
            mistakes=[mistake for mistake in mistakes if mistake.id not in self.ignored],
            conversions=conversions,
        )

    def _routes(self, symbol: str) -> Iterator[Node]:
        for law in self.laws:
            if set(symbols_in(law.equation)) - self.known == {symbol}:
                formula = isolate(law.equation, symbol)
                if formula is not None:
                    yield formula

    def _own_mistakes(self, symbol: str) -> Iterator[tuple[WrongLaw, Node]]:
        for wrong in self.own_mistakes:
            left, right = wrong.equation.operands
            if left == Name(symbol):
                if later := [name for name in symbols_in(right) if name not in self.known]:
                    cause = f"'{later[0]}' is not known yet when {symbol} is worked out"
                    mend = "Use givens and earlier results."
                    raise InputError(cause, mend, place=f"mistakes.{wrong.id}")
                yield wrong, right

    def _law_mistakes(self, derivation: Derivation) -> Iterator[tuple[WrongLaw, Node]]:
        """Those that can be made here: a shared mistake may name a symbol that we lack."""
        unknowns = derivation.unknowns
        for law in derivation.laws:
            for wrong in law.mistakes:
                if wrong.id in self.ignored or not self._applies(wrong.equation, unknowns):
                    continue
                self.scope.resolve(wrong.equation)
                system = [wrong.equation if o is law else o.equation for o in derivation.laws]
                try:
                    yield wrong, self.solver.solve(system, unknowns).formula
                except Unsolvable:
                    continue

    def _applies(self, equation: Call, unknowns: tuple[str, ...]) -> bool:
        missing = set(symbols_in(equation)) - self.known
        solvable = all(can_be_solved_for(equation, symbol) for symbol in missing)
        return bool(missing) and missing <= set(unknowns) and solvable

    def _on_printed_numbers(self, symbol: str, formula: Node, conversions: dict[str, str]) -> Node:
        """A formula of the wrong dimension, such as Z/m, gives what the student's numbers give."""
        units = self.scope.units
        try:
            check_unit(formula, units[symbol].name, units)
        except InputError:
            working = {s: conversions.get(s, units[s].name) for s in (*symbols_in(formula), symbol)}
            numbers = {
                name: read_as(Name(name), unit, "1")
                for name, unit in working.items()
                if any(units[name].powers[:3])
            }
            result = substitute(formula, numbers)
            return read_as(result, "1", working[symbol]) if symbol in numbers else result
        return formula
