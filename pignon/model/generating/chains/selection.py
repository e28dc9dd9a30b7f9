"""Chooses what the sheet gives: what the author wrote, and the fewest draws that will do.

First a whole likely machine is drawn, its unknowns included. Then the data are picked. With
`ask = ["Z2"]` alone, that machine has Z1, Z2 and Ne; Z2 is hidden, and the sheet gives Z1, Ne and
the speed Ns that they make, so that the answer is a real number of teeth.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pignon.model.generating.chains.draws import likely_draws
from pignon.model.generating.chains.facts import Facts
from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.relations import (
    Plan,
    Values,
    behind,
    closure,
    formula_for,
    shortest_plan,
)
from pignon.model.generating.chains.schema import Table
from pignon.model.generating.chains.texts import plain
from pignon.model.generating.chains.written import bounds, names_of, printed, take_written
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, substitute, to_text
from pignon_grader.wording.messages import Message, Topic

say = Topic("errors/chains")

_SIZES = ("count", "size", "ratio")
HIDDEN = "_drawn"  # ends the name of a hidden given
# Given only where the likely machine's own draws are asked, in this order of preference.
_STAND_INS = (
    *("Ne", "v", "Ns", "r", "F", "Pe", "Ce", "Cs", "Ps"),
    *("x", "t", "theta_s", "theta_e", "a", "Jeq", "Cd"),
)


class Selection(NamedTuple):
    givens: dict[str, Table]  # printed, then hidden
    plan: Plan
    worlds: list[Values]  # sample draws, worked out
    constraints: list[str]
    notes: list[Message]


def select(machine: Machine, asked: Sequence[str], needed: Sequence[str]) -> Selection:
    """`asked` may not be printed; `needed` must be printed or worked out."""
    facts = Facts(machine)
    notes = take_written(facts)
    written = [symbol for symbol in facts.basis if machine.has(symbol)]
    limits = _buildable(facts)
    entries = {symbol: machine.quantities[symbol].entry or {} for symbol in written}
    for symbol, entry in likely_draws(facts):
        if machine.has(symbol) and symbol not in entries:
            entry = {"unit": machine.quantities[symbol].usual_unit, **entry}
            samples = facts.samples(symbol, entry)
            if facts.is_free(symbol, samples):
                facts.take(symbol, samples)
                entries[symbol] = entry
    kept = [symbol for symbol in written if symbol not in asked]
    chosen = _fewest_data(facts, kept, [*entries, *_STAND_INS], asked, needed)
    notes += [
        say("written_and_asked", name=plain(machine.quantities[s].name))
        for s in written
        if s in asked
    ]
    is_precise = any(s in written or machine.quantities[s].role in _SIZES for s in asked)
    known = [*kept, *chosen, *machine.own.givens]
    plan = shortest_plan(facts.relations, known, needed)
    is_default_gravity = "gravity" not in machine.chain.load and "g" not in machine.own.givens
    if "g" in kept and is_default_gravity and "g" not in behind(plan, needed):
        kept.remove("g")
    givens = _entries(facts, [*kept, *chosen], entries, figures=4 if is_precise else 3)
    constraints = [text for symbol, text in limits if symbol in plan]
    if {"t", "ta"} <= {*known, *plan} and machine.has("t", "ta"):
        if all(world["t"] < 2 * world["ta"] for world in facts.worlds):
            raise say.error("ramps_too_long", place="chain.load")
        constraints.append("t >= 2*ta")
    return Selection(givens, plan, facts.worlds, constraints, notes)


def _buildable(facts: Facts) -> list[tuple[str, str]]:
    """Refuse what the written values make impossible; where only some draws do, exclude these."""
    machine, constraints = facts.machine, []
    for symbol in filter(machine.has, facts.plan):
        quantity = machine.quantities[symbol]
        low, high = bounds(machine, quantity)
        values = [world[symbol] for world in facts.worlds]
        slack = 0.5 if quantity.role == "count" else 1e-9 * high * (quantity.role == "efficiency")
        is_zero_load = quantity.role == "effort" and not any(values)
        outside = [v < low - slack or v > high + slack for v in values if not is_zero_load]
        if outside and all(outside):
            others = names_of(machine, facts.sources([symbol]))
            value = printed(values[0], quantity)
            raise say.error("unbuildable", place="chain", name=plain(quantity.name), value=value,
                            others=others)  # fmt: skip
        if len(set(values)) > 1 and quantity.role in ("count", "efficiency"):
            constraints.append((symbol, f"{low:g} <= {symbol} <= {high:g}"))
        elif any(outside):
            constraints.append((symbol, f"{symbol} > 0[{quantity.unit}]"))
    return constraints


def _fewest_data(
    facts: Facts,
    kept: list[str],
    candidates: list[str],
    asked: Sequence[str],
    needed: Sequence[str],
) -> list[str]:
    machine = facts.machine
    sheet = Facts(machine)
    for symbol in kept:
        sheet.take(symbol, facts.basis[symbol])
    chosen = []
    for symbol in candidates:
        if machine.has(symbol) and facts.knows(symbol) and symbol not in asked:
            samples = [world[symbol] for world in facts.worlds]
            if not all(map(sheet.knows, needed)) and sheet.is_free(symbol, samples):
                sheet.take(symbol, samples)
                chosen.append(symbol)
    for symbol in needed:
        if machine.has(symbol) and not sheet.knows(symbol):
            name = plain(machine.quantities[symbol].name)
            raise say.error(
                _why_unknown(facts, symbol), place="chain.ask", name=name, symbol=symbol
            )
    reachable = set(filter(sheet.knows, needed))
    base = [symbol for symbol in sheet.basis if symbol not in chosen]
    for symbol in reversed(chosen.copy()):
        known = base + [other for other in chosen if other != symbol]
        if reachable <= {*known, *closure(facts.relations, known)}:
            chosen.remove(symbol)
    return chosen


def _why_unknown(facts: Facts, symbol: str) -> str:
    machine = facts.machine
    if machine.quantities[symbol].entry:
        return "given_and_asked"
    if symbol == "m" and not machine.has("g"):
        return "weightless"
    return "losses_unplaced" if machine.is_overall and not facts.knows(symbol) else "undetermined"


def _entries(
    facts: Facts, data: list[str], drawn: dict[str, Table], figures: int
) -> dict[str, Table]:
    """A datum that the likely machine works out takes its value from hidden givens."""
    machine = facts.machine
    derived = [symbol for symbol in data if symbol not in drawn]
    plan = shortest_plan(facts.relations, facts.basis, derived)
    from_file = {symbol for symbol, relation in plan.items() if relation.is_own}
    from_file |= {symbol for symbol in machine.own.givens if symbol not in drawn}
    hidden = behind(plan, derived, stop=from_file) - set(data) - from_file
    renamed = {symbol: Name(symbol + HIDDEN) for symbol in hidden}
    entries = {}
    for symbol in (symbol for symbol in machine.quantities if symbol in {*data, *hidden}):
        entry = drawn.get(symbol)
        if entry is None:
            formula = parse(formula_for(plan[symbol].law.equation, symbol))
            entry = {
                "unit": machine.quantities[symbol].unit,
                "formula": to_text(substitute(formula, renamed)),
                "figures": 10 if symbol in hidden else figures,
            }
        if symbol in hidden:
            entries[renamed[symbol].name] = {**entry, "hidden": True}
        else:
            entries[symbol] = entry
    return entries
