"""Finds the shared mistakes that a chain's own values make too small to tell from a right answer.

Forgetting an efficiency of 0.995 moves no answer out of its tolerance. Such a mistake would
otherwise make every draw unfair, and the author never asked for it.
"""

from collections.abc import Collection, Iterator

from pignon.model.generating.chains.relations import (
    Plan,
    Relation,
    Values,
    behind,
    formula_for,
    value_of,
    worked_out,
)
from pignon_grader.formulas.tree import symbols_in

NOTICEABLE = 0.025


def negligible_mistakes(
    plan: Plan, laws: Collection[Relation], asked: Collection[str], worlds: list[Values]
) -> list[str]:
    found: dict[str, None] = {}
    for target in (symbol for symbol in plan if symbol in asked):
        needed = behind(plan, [target], stop=set(asked) - {target})
        own_steps = {
            s: law for s, law in plan.items() if s in needed and (s == target or s not in asked)
        }
        found |= dict.fromkeys(_unnoticed(own_steps, laws, target, worlds))
    return list(found)


def _unnoticed(
    steps: Plan, laws: Collection[Relation], target: str, worlds: list[Values]
) -> Iterator[str]:
    for position, symbol in enumerate(steps):
        later = dict(list(steps.items())[position + 1 :])
        for law in (law for law in laws if symbol in law.symbols and not law.is_own):
            for mistake in law.law.mistakes:
                if symbol not in symbols_in(mistake.equation):
                    continue
                formula, count = formula_for(mistake.equation, symbol), 0
                for world in worlds:
                    wrong = worked_out(later, world | {symbol: value_of(formula, world)})
                    key = world.get(target, 0)
                    count += 1e-9 * abs(key) < abs(wrong[target] - key) < NOTICEABLE * abs(key)
                if count > len(worlds) / 2:
                    yield mistake.id
