"""Reads `ask` and `require`: which questions there are, and which symbols they need."""

from typing import NamedTuple

from pignon.model.generating.chains.loads import travel_per_turn
from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.questions import LITERAL, NAMED
from pignon.model.generating.chains.relations import Relation
from pignon_grader.wording.messages import Topic, joined, suggestion

say = Topic("errors/chains")


class Requests(NamedTuple):
    names: list[str]  # of the questions, in order
    unknowns: list[str]  # the chain's symbols that the sheet must not give
    needed: list[str]  # all that must be given or worked out, in the order of the questions


def read_requests(machine: Machine) -> Requests:
    chain, own = machine.chain, machine.own
    names = list(
        chain.ask if chain.ask is not None else [] if own.questions else usual_questions(machine)
    )
    for name in names:
        _check_name(machine, name, names)
    names += [name for name in own.questions if name not in names]
    if "conclusion" in names and not chain.require and not own.stands_alone("conclusion"):
        raise say.error("no_requirement", place="chain.ask")
    if chain.require and "conclusion" not in names:
        names.append("conclusion")
    if not names and "pool" not in own.file:
        raise say.error("nothing_asked", place="chain.ask")
    for symbol in chain.require:
        if not machine.has(symbol) and own.entry_of(symbol) is None:
            raise say.error(
                "unknown_symbol", place="chain.require", name=symbol, mend=_mend(machine, symbol)
            )
    needed, unknowns = [], []
    for name in names:
        entry = own.questions.get(name, {})
        symbol = entry.get("literal_of") or entry.get("show_that") or name.removesuffix(LITERAL)
        if own.stands_alone(name) and symbol == name:
            continue
        if name in NAMED:
            needed += _needs(machine, name)
        elif isinstance(symbol, str):
            needed.append(symbol)
            unknowns.append(symbol)
    unknowns += own.steps
    needed += [*own.steps, *(symbol for symbol in machine.quantities if symbol in own.mentioned)]
    for relation in (relation for relation in machine.relations if relation.is_own):
        needed += sorted(relation.symbols)
    return Requests(names, list(filter(machine.has, unknowns)), list(dict.fromkeys(needed)))


def usual_questions(machine: Machine) -> list[str]:
    """With no `ask`: the far end's speed, torque and power."""
    names = ["r", "Ns"] if machine.ratios else []
    speed, effort = ("v", "F") if machine.end else ("Ns", "Cs")
    names.append("Ne" if machine.is_written(speed) else speed)
    is_from_motor = machine.is_written("Ce") or machine.is_written("Pe")
    names += ["Ps", effort] if is_from_motor else ["Pe", "Ce"]
    return [name for name in dict.fromkeys(names) if not machine.is_written(name)]


def _needs(machine: Machine, name: str) -> list[str]:
    if name == "blocks":
        sizes = Relation(f"0 = {travel_per_turn(machine)}").symbols if machine.end else ()
        return [*machine.ratios, *sorted(sizes)]
    return {"motor": ["Pe", "Ne", "Ce"], "conclusion": [*machine.chain.require]}.get(name, [])


def _check_name(machine: Machine, name: str, names: list[str]) -> None:
    if names.count(name) > 1:
        raise say.error("asked_twice", place="chain.ask", name=name)
    symbol = name.removesuffix(LITERAL)
    is_own = name in machine.own.questions or (
        symbol != name and machine.own.entry_of(symbol) is not None
    )
    if not (machine.has(symbol) or name in NAMED or is_own):
        key = "needs_a_line" if symbol in ("v", "F", "x", "m", "a") else "unknown_symbol"
        mend = "" if key == "needs_a_line" else _mend(machine, name)
        raise say.error(key, place="chain.ask", name=name, mend=mend)


def _mend(machine: Machine, name: str) -> str:
    known = list(dict.fromkeys([*machine.quantities, "Jeq", "Cd", *NAMED]))
    return joined(filter(None, [suggestion(name, known), say("symbols_are", symbols=known)]))
