"""Laws seen as links between symbols: what they fix, by which way, and to what value.

Values are in base units. NaN stands for one that only the finished exercise can work out.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from pignon.model.reading.laws import Law, written_law
from pignon.model.solving.isolation import can_be_solved_for, isolate
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.tree import Call, symbols_in, to_text

Values = dict[str, float]


@dataclass(frozen=True)
class Relation:
    text: str  # an equation, or a shared law with its symbols
    name: str = ""  # for the key, in place of the shared law's
    is_own: bool = False  # one of the file's laws
    is_geometric: bool = False  # holds between sizes alone
    gives: str = ""  # the only symbol that it is solved for, if any

    @cached_property
    def law(self) -> Law:
        return _law(self.text)

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset(symbols_in(self.law.equation))

    @cached_property
    def solvable(self) -> frozenset[str]:
        equation = self.law.equation
        if self.gives:
            return frozenset([self.gives])
        if self.is_own:
            return frozenset(s for s in self.symbols if can_be_solved_for(equation, s))
        return frozenset(s for s in self.symbols if formula_for(equation, s))

    def gap(self, values: Mapping[str, float]) -> float:
        """How far the two sides are apart, as a share of the larger."""
        left, right = (value_of(to_text(side), values) for side in self.law.equation.operands)
        return 0.0 if left == right else abs(left - right) / max(abs(left), abs(right))


Plan = dict[str, Relation]  # each symbol after those that it needs


@lru_cache(maxsize=2048)
def _law(text: str) -> Law:
    return written_law(text, "en")


@lru_cache(maxsize=8192)
def formula_for(equation: Call, symbol: str) -> str:
    """Empty if the symbol cannot be brought to one side."""
    formula = isolate(equation, symbol)
    return "" if formula is None else to_text(formula)


def value_of(formula: str, values: Mapping[str, float]) -> float:
    try:
        return evaluate(formula, values) if formula else math.nan
    except (Undefined, KeyError):
        return math.nan


def closure(relations: Sequence[Relation], known: Iterable[str]) -> Plan:
    """All that follows from `known`, one law at a time."""
    reached, plan = set(known), Plan()
    left = list(relations)
    while True:
        count, waiting = len(plan), []
        for relation in left:
            missing = relation.symbols - reached
            if len(missing) == 1 and missing <= relation.solvable:
                (symbol,) = missing
                plan[symbol] = relation
                reached.add(symbol)
            elif missing:
                waiting.append(relation)
        if len(plan) == count:
            return plan
        left = waiting


def worked_out(plan: Plan, values: Mapping[str, float]) -> Values:
    found = dict(values)
    for symbol, relation in plan.items():
        found[symbol] = value_of(formula_for(relation.law.equation, symbol), found)
    return found


def behind(plan: Plan, symbols: Iterable[str], stop: Collection[str] = ()) -> set[str]:
    """These symbols and all that they are worked out from, without going behind `stop`."""
    needed = set(symbols)
    for symbol in reversed(plan):
        if symbol in needed and symbol not in stop:
            needed |= plan[symbol].symbols
    return needed


def shortest_plan(
    relations: Sequence[Relation], givens: Collection[str], targets: Sequence[str]
) -> Plan:
    """The fewest new steps for each target in turn, and if possible through no later one."""
    plan = Plan()
    for index, target in enumerate(targets):
        known = {*givens, *plan}
        if target in known:
            continue
        later = set(targets[index + 1 :]) - known - {target}
        ways = _ways([each for each in relations if not each.symbols & later], known)
        plan |= ways.get(target) or _ways(relations, known).get(target, {})
    return plan


def _ways(relations: Sequence[Relation], known: set[str]) -> dict[str, Plan]:
    ways: dict[str, Plan] = {symbol: {} for symbol in known}
    is_changing = True
    while is_changing:
        is_changing = False
        for relation in relations:
            for symbol in sorted(relation.solvable - known):
                others = sorted(relation.symbols - {symbol})
                if all(other in ways and symbol not in ways[other] for other in others):
                    way = Plan()
                    for other in others:
                        way |= {s: law for s, law in ways[other].items() if s not in way}
                    if symbol not in ways or len(way) + 1 < len(ways[symbol]):
                        ways[symbol], is_changing = way | {symbol: relation}, True
    return ways
