"""What is known of a machine so far, tried on a few sample draws."""

import math
from collections.abc import Iterable

from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.numbers import SAMPLES, factor_of, sampled
from pignon.model.generating.chains.relations import Plan, Values, behind, closure, worked_out
from pignon.model.generating.chains.schema import Table
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import InputError

NOISE = 1e-9


class Facts:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.relations = machine.own.relations + machine.relations
        self.basis: dict[str, list[float]] = {}  # independent symbols, and their samples
        self.plan: Plan = closure(self.relations, ())
        self._worlds: list[Values] = []
        own = machine.own.givens
        # Those that a formula works out come last, after the symbols that it names.
        for symbol in sorted(own, key=lambda symbol: "formula" in own[symbol]):
            if not machine.has(symbol):
                with InputError.located(place=f"givens.{symbol}"):
                    self.take(symbol, self.samples(symbol, own[symbol]))

    @property
    def worlds(self) -> list[Values]:
        if not self._worlds:
            self._worlds = [self._world(self.plan, self.basis, n) for n in range(SAMPLES)]
        return self._worlds

    @staticmethod
    def _world(plan: Plan, basis: dict[str, list[float]], index: int) -> Values:
        return worked_out(plan, {symbol: samples[index] for symbol, samples in basis.items()})

    def samples(self, symbol: str, entry: Table) -> list[float]:
        unit = str(entry.get("unit", "1"))
        quantity = self.machine.quantities.get(symbol)
        factor = quantity and factor_of(unit, quantity.usual_unit)
        worlds = self.worlds if "formula" in entry else []
        tables = self.machine.own.tables
        return sampled(symbol, entry, factor or unit_named(unit).factor, tables, list(worlds))

    def knows(self, symbol: str) -> bool:
        return symbol in self.basis or symbol in self.plan

    def typical(self, symbol: str, otherwise: float) -> float:
        """In base units."""
        value = self._world(self.plan, self.basis, 0).get(symbol, math.nan)
        return value if 1e-12 < value < 1e12 else otherwise

    def sources(self, symbols: Iterable[str]) -> list[str]:
        needed = behind(self.plan, symbols)
        return [symbol for symbol in self.basis if symbol in needed]

    def take(self, symbol: str, samples: list[float]) -> None:
        self.basis[symbol] = samples
        self.plan, self._worlds = closure(self.relations, self.basis), []

    def broken_by(self, symbol: str, samples: list[float], tolerance: float) -> list[str]:
        """If these values would break a law, the known symbols that this involves."""
        basis = self.basis | {symbol: samples}
        plan = closure(self.relations, basis)
        used, reached = set(plan.values()), {*basis, *plan}
        closed = [
            relation
            for relation in self.machine.relations
            if relation not in used
            and relation.symbols <= reached
            and not all(map(self.knows, relation.symbols))
        ]
        for index in range(2 if closed else 0):
            world = self._world(plan, basis, index)
            for relation in closed:
                if relation.gap(world) > tolerance:
                    involved = behind(plan, relation.symbols)
                    return [other for other in self.basis if other in involved]
        return []

    def is_free(self, symbol: str, samples: list[float]) -> bool:
        """Whether it could take any value: several laws together may fix it where none does."""
        moved = [1.37 * value for value in samples]
        return not self.knows(symbol) and not self.broken_by(symbol, moved, NOISE)
