"""Checks the numbers that the author wrote: each by itself, and then against the others."""

import math
import re

from pignon.figures.kinematics.outline import MAX_FALLS
from pignon.model.generating.chains.facts import Facts
from pignon.model.generating.chains.machine import Machine, Quantity
from pignon.model.generating.chains.numbers import choices
from pignon.model.generating.chains.texts import plain
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.quantities.numbers import format_number, round_figures
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import InputError, Message, Topic

say = Topic("errors/chains")

AGREEMENT = 0.01  # published values are rounded
FEWEST_TEETH = 6
_MAY_BE_ZERO = ("F", "Cs", "f", "F0", "beta")
# Of values that fix each other, the earlier is printed.
_ROLES = ("count", "size", "ratio", "efficiency", "weight", "speed", "effort", "motion", "inertia")


def printed(value: float, quantity: Quantity) -> Message:
    """A value in base units, as a message gives it."""
    unit = unit_named(quantity.unit)
    english, french = (
        f"{format_number(value / quantity.factor, lang)} {unit.printed(lang)}".strip()
        for lang in ("en", "fr")
    )
    return Message(english, french)


def bounds(machine: Machine, quantity: Quantity) -> tuple[float, float]:
    """What a real machine may have, in base units."""
    if quantity.symbol == "n":
        return 1, MAX_FALLS
    if quantity.role == "count":
        return 1 if quantity.name.key.endswith("starts") else FEWEST_TEETH, 2000
    if quantity.symbol == "beta":
        return 0, math.pi / 2
    return (
        0 if quantity.symbol in _MAY_BE_ZERO else 1e-12,
        1 if quantity.role == "efficiency" else 1e12,
    )


def _check_alone(machine: Machine, quantity: Quantity) -> None:
    assert quantity.entry is not None
    low, high = bounds(machine, quantity)
    unit = quantity.entry["unit"]
    for value in choices(quantity.entry, unit, machine.own.tables):
        name, base = plain(quantity.name), value * unit_named(unit).factor
        if quantity.role == "count" and not (low <= value <= high and value == round(value)):
            raise say.error("not_a_count", name=name, value=f"{value:g}", low=low, high=high)
        if not low <= base <= high * (1 + 1e-12):
            key = quantity.role if quantity.role == "efficiency" else "positive"
            raise say.error("slope" if quantity.symbol == "beta" else key, name=name)


def _check_formulas(facts: Facts) -> None:
    """Before any number is taken: only the file's own givens are known."""
    machine = facts.machine
    for quantity in (quantity for quantity in machine.quantities.values() if quantity.formula):
        name, place = plain(quantity.name), quantity.place
        for symbol in symbols_in(parse(quantity.formula)):
            if not machine.has(symbol) and machine.own.entry_of(symbol) is None:
                raise say.error("unknown_in_formula", place=place, name=name, text=quantity.formula)
    for relation in machine.relations:
        if any(relation.gap(world) > AGREEMENT for world in facts.worlds[:2]):
            raise say.error("laws_disagree", place="chain", symbols=sorted(relation.symbols))


def take_written(facts: Facts) -> list[Message]:
    """Add the written numbers to the facts, but for those that the rest fix; these get a note."""
    machine, notes = facts.machine, []
    written = [quantity for quantity in machine.quantities.values() if quantity.entry]

    def rank(quantity: Quantity) -> tuple[bool, bool, int, int]:
        # A motor's torque is most often worked out from its power, and then rounded.
        at_motor = {"Pe": 1, "Ce": 2}.get(quantity.symbol, 0)
        is_formula = "formula" in (quantity.entry or {})
        role = _ROLES.index(quantity.role)
        return quantity.symbol in machine.asked, is_formula, role, at_motor

    _check_formulas(facts)
    for quantity in sorted(written, key=rank):
        with InputError.located(place=quantity.place):
            _check_alone(machine, quantity)
            samples = facts.samples(quantity.symbol, quantity.entry or {})
            if facts.is_free(quantity.symbol, samples):
                facts.take(quantity.symbol, samples)
                continue
            _check_agreement(facts, quantity, samples)
        if quantity.symbol not in machine.asked:
            notes.append(say("redundant", name=plain(quantity.name)))
    return notes


def names_of(machine: Machine, symbols: list[str]) -> list[str]:
    """What gives them: a stage by its rank, and any other value by its name."""
    names: list[str] = []
    for symbol in symbols:
        quantity = machine.quantities.get(symbol)
        if not quantity:
            names.append(symbol)
        elif stage := re.match(r"chain\.stages\[(\d)]", quantity.place):
            names.append(say("stage", rank=int(stage[1]) + 1))
        elif symbol != "g" or "gravity" in machine.chain.load:
            key = quantity.place.removeprefix("chain.")
            names.append(say("value", name=plain(quantity.name), written=key))
    return list(dict.fromkeys(names)) or [say("the_stages")]


def _agrees(written: float, found: float, quantity: Quantity) -> bool:
    if quantity.role == "count":
        return abs(written - found) < 0.5
    rounded = round_figures(found / quantity.factor, 2) * quantity.factor
    return abs(written - found) <= AGREEMENT * abs(found) or math.isclose(written, rounded)


def _check_agreement(facts: Facts, quantity: Quantity, samples: list[float]) -> None:
    machine, symbol, name = facts.machine, quantity.symbol, plain(quantity.name)
    if not facts.knows(symbol):
        if others := facts.broken_by(symbol, samples, AGREEMENT):
            raise say.error("too_many", name=name, others=names_of(machine, others))
        return
    found = [world[symbol] for world in facts.worlds]
    if all(_agrees(*pair, quantity) for pair in zip(samples, found, strict=True)):
        return
    others = names_of(machine, facts.sources([symbol]))
    if len(set(samples)) > 1 or len(set(found)) > 1 or math.isnan(samples[0] + found[0]):
        raise say.error("too_many", name=name, others=others)
    values = {"written": printed(samples[0], quantity), "found": printed(found[0], quantity)}
    key = "contradiction_effort" if quantity.role == "effort" else "contradiction"
    key = "contradiction_force" if symbol == "F" and "m" in facts.sources([symbol]) else key
    raise say.error(key, name=name, others=others, **values)
