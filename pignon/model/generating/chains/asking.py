"""Writes a chain's questions, under whatever the file says of each."""

import math

from pignon.model.generating.chains import questions, requirements
from pignon.model.generating.chains.questions import LITERAL
from pignon.model.generating.chains.relations import behind
from pignon.model.generating.chains.schema import Table
from pignon.model.generating.chains.sheet import Sheet
from pignon.model.generating.chains.texts import in_both, listed, words
from pignon_grader.quantities.units import unit_named

# The kinds of result that a stage's ratio enters, and to what power.
_POWER_OF_A_RATIO = {"torque": 1, "rotation_speed": 1, "angular_speed": 1, "inertia": 2}
_UNNOTICED_GAP = 0.003  # beside the usual tolerance of 1 %


def write_questions(sheet: Sheet) -> Table:
    own, written = sheet.machine.own, Table()
    for name in sheet.requests.names:
        entry = own.questions.get(name, {})
        base = {} if own.stands_alone(name) else _question(sheet, name, list(written))
        if "fr" in entry or "en" in entry:
            base = {key: value for key, value in base.items() if key not in ("fr", "en")}
        written[name] = base | entry
        if not entry:
            sheet.places[f"questions.{name}"] = f"chain.ask.{name}"
    _add_figures(sheet, written)
    return written


def _question(sheet: Sheet, name: str, earlier: list[str]) -> Table:
    machine = sheet.machine
    if quantity := machine.quantities.get(name):
        text = words("find_whole" if name in sheet.rounded else "find", name=quantity.name)
        exact = {"tolerance": "exact"} if quantity.role == "count" else {}
        return sheet.declared(name) | in_both(text) | (exact or _leeway(sheet, name, earlier))
    if name.endswith(LITERAL):
        return _literal(sheet, name.removesuffix(LITERAL), earlier)
    match name:
        case "direction":
            return questions.direction(machine)
        case "conclusion":
            return requirements.conclusion(machine)
        case "motor":
            question, motors, limits = questions.motor_choice(sheet.selection.worlds)
            sheet.add_table(questions.MOTORS, motors, [*earlier, name])
            sheet.constraints += limits
            return question
        case "blocks" | "power_chain":
            figure = sheet.figures.blocks() if name == "blocks" else sheet.figures.power()
            return questions.drawing(machine, name) | {"answer_figure": figure}
    return {}


def _leeway(sheet: Sheet, name: str, earlier: list[str]) -> Table:
    """A student may go on with the whole number of teeth just found, where the key does not."""
    power = _POWER_OF_A_RATIO.get(unit_named(sheet.machine.quantities[name].unit).kind, 0)
    gap = 0.0
    for count in set(sheet.rounded).intersection(earlier):
        teeth = {world[count] for world in sheet.selection.worlds}
        gap += (0.5 if len(teeth) > 1 else abs(min(teeth) - round(min(teeth)))) / min(teeth)
    if power * gap < _UNNOTICED_GAP:
        return {}
    return {"tolerance": f"{min(1 + math.ceil(100 * power * gap), 99)}%"}


def _literal(sheet: Sheet, symbol: str, earlier: list[str]) -> Table:
    """In terms of the data and of the answers so far."""
    machine, plan = sheet.machine, sheet.selection.plan
    known = [other for other in earlier if other in plan and symbol not in behind(plan, [other])]
    needed = behind(plan, [symbol], stop=known)
    order = dict.fromkeys([*machine.quantities, *machine.own.givens, *machine.own.questions])
    using = [other for other in order if other in needed and (other in known or other not in plan)]
    using = machine.own.questions.get(symbol + LITERAL, {}).get("using", using)
    entry: Table = {"literal_of": symbol + "_th" * (symbol in sheet.rounded), "using": using}
    if machine.has(symbol) and using and isinstance(using, list):
        symbols = listed([f"${each}$" for each in using])
        entry |= in_both(words("express", name=machine.quantities[symbol].name, symbols=symbols))
    return entry


def _add_figures(sheet: Sheet, written: Table) -> None:
    """The key draws the block diagram and the power chain, asked or not."""
    machine, plan = sheet.machine, sheet.selection.plan
    for name, symbols, figure in (
        ("blocks", ("r", "i", "Ne", "Ns", "v"), sheet.figures.blocks),
        ("power_chain", ("eta", "Pe", "Ce", "Ps", "Cs"), sheet.figures.power),
    ):
        fitting = [symbol for symbol in written if symbol in symbols and machine.has(symbol)]
        if fitting and name not in written and len(machine.links) > 1:
            written[fitting[-1]].setdefault("answer_figure", figure())
    if machine.has("t", "ta"):
        timed = [n for n in written if {"t", "ta"} <= behind(plan, [n.removesuffix(LITERAL)])]
        for name in timed[:1]:
            written[name].setdefault("figure", "chain:trapezoid")
