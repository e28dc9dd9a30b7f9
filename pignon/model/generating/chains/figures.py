"""Binds a chain's figures to the symbols of its exercise."""

from collections.abc import Collection

from pignon.figures.kinematics.outline import outline_text
from pignon.model.generating.chains.loads import has_falls, travel_per_turn
from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.relations import Plan, Values, behind, closure, formula_for
from pignon.model.generating.chains.schema import Table
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Node, substitute, symbols_in, to_text


class Figures:
    def __init__(self, machine: Machine, used: Collection[str], typical: Values) -> None:
        self.machine, self.used, self.typical = machine, used, typical
        self.plan: Plan = closure(machine.relations, used)

    def _formula(self, symbol: str) -> str:
        """In the symbols that the exercise has; empty if they do not fix it."""
        if symbol in self.used:
            return symbol
        formulas: dict[str, Node] = {}
        needed = behind(self.plan, [symbol])
        for other in (other for other in self.plan if other in needed):
            formula = parse(formula_for(self.plan[other].law.equation, other))
            formulas[other] = substitute(formula, formulas)
        return to_text(formulas[symbol]) if formulas else ""

    def _named(self, head: str, numbers: list[str | float]) -> Table:
        entry: Table = {"name": f"{head}/{outline_text(self.machine.links)}"}
        entry |= {f"k{index}": number for index, number in enumerate(numbers, 1)}
        if self.machine.links[-1].kind == "drum" and head != "chain:power":
            entry["n"] = 1
            if has_falls(self.machine):
                entry["n"] = "round(n)" if "n" in self.used else round(self.typical.get("n", 2))
        return entry

    def diagram(self) -> Table:
        """An unknown ratio is drawn at its usual size."""
        ratios = self.machine.ratios
        sizes = [self._formula(ratio) or self._usual(ratio) for ratio in ratios]
        return self._named("chain", [*sizes, 1][: len(self.machine.links)])

    def _usual(self, ratio: str) -> float:
        value = self.typical.get(ratio, 0)
        return round(value, 6) if 1e-5 < value < 1e5 else 0.5

    def blocks(self) -> Table:
        gains: list[str | float] = [self._formula(ratio) or 0 for ratio in self.machine.ratios]
        if self.machine.end:
            turn = parse(travel_per_turn(self.machine))
            sizes = {symbol: self._formula(symbol) for symbol in symbols_in(turn)}
            if all(sizes.values()):
                gains.append(to_text(substitute(turn, {s: parse(f) for s, f in sizes.items()})))
            else:
                gains.append(0)
        return self._named("chain:blocks", gains)

    def power(self) -> Table:
        """It only shows which stages have losses."""
        return self._named("chain:power", [0.5 if s else 1 for s in self.machine.efficiencies])
