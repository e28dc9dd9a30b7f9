"""Writes a machine's sheet: its statement, its special questions, its figures.

The statement gives each convention that an answer rests on, and no other.

>>> chain = read_chain({"chain": {"stages": [{"kind": "gears"}], "ask": ["Z2", "direction"]}})
>>> table = write_exercise(assemble(chain, is_overall=False)).table
>>> table["figure"]["name"], [each["right"] for each in table["questions"]["direction"]["options"]]
('chain/gears with no-letters', [False, True])
"""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pignon.model.generating import Expansion, Table
from pignon.model.generating.chains import earlier
from pignon.model.generating.chains.assembly import RATING, SHOWN, assemble, of_shaft, read_chain
from pignon.model.generating.chains.doubts import (
    doubts,
    is_geared,
    preferences,
    signed_answers,
)
from pignon.model.generating.chains.likely import SLOWEST_MOTOR, STAND_INS, likely_draws
from pignon.model.generating.chains.machine import Ending, Machine, Stage
from pignon.model.generating.draft import Draft, Special
from pignon.model.generating.laws import Term
from pignon.model.generating.system import LITERAL
from pignon.model.generating.texts import as_heading, in_both, listed, plain, rewritten
from pignon.model.reading.catalogue import standard_table
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import Message, Topic, joined

say = Topic("errors/chains")
words = Topic("chains")

MOTORS = "chain_motors"  # the name of their table
_RATED_SPEEDS = {6: 950, 4: 1430, 2: 2860}  # tr/min, by number of poles
_RATINGS = {"speed": "tr/min", "torque": "N.m"}  # beside the power
_ON_DEMAND = ("Jeq", "Cd")
_ROTATION_UNITS = ("tr/min", "tr/s", "rpm", "rad/s")
_BEFORE_NUMBER = re.compile(r" (?=\d)")
# The kinds of result that a stage's ratio enters, and to what power.
_POWER_OF_A_RATIO = {"torque": 1, "rotation_speed": 1, "angular_speed": 1, "inertia": 2}
_UNNOTICED_GAP = 0.003  # beside the usual tolerance of 1 %


def write_exercise(machine: Machine) -> Expansion:
    _refine_names(machine)
    is_current = machine.own.format >= 3
    draft = Draft(
        machine,
        partial(likely_draws if is_current else earlier.likely_draws, machine),
        stand_ins=STAND_INS if is_current else earlier.STAND_INS,
        usual=_usual_questions(machine),
        specials=_specials(machine),
        on_demand=_ON_DEMAND,
    )
    if {"t", "ta"} <= draft.used:
        if all(trial["t"] < 2 * trial["ta"] for trial in draft.trials):
            raise say.error("ramps_too_long", place="chain.load")
        draft.constraints.append("t >= 2*ta")
    draft.notes += doubts(machine, draft)
    for symbol in machine.own.rounding:
        if (
            symbol not in draft.used & draft.plan.keys()
            or machine.quantities[symbol].role != "count"
        ):
            raise say.error("round_unused", place=f"chain.round.{symbol}", symbol=symbol)
    _word_questions(machine, draft)
    _widen_tolerances(machine, draft)
    _add_trapezoid(machine, draft)
    end, top = machine.end, machine.chain.top
    described = [_description(machine)] if top.get("describe", True) else []
    if is_geared(machine, draft):
        described = [joined([*described, words("geared")])]
    assumed = joined([words("assumptions"), *dict.fromkeys(_assumptions(machine, draft))])
    expansion = draft.expansion(
        title=words(f"title_{end.row.name}" if end else "title"),
        text=joined([*described, assumed], "\n\n"),
        figure=_diagram(machine, draft) if top.get("diagram", True) else None,
    )
    if is_current and (preferred := list(preferences(machine, draft))):
        expansion.table["prefer"] = [*machine.own.listed("prefer"), *preferred]
    if machine.chain.bounds_rating:
        laws = expansion.table["laws"]
        laws.append({"law": f"{RATING} = cell({MOTORS}.power, motor)", **in_both(words("rating"))})
        return replace(expansion, vouched=expansion.vouched | {f"laws[{len(laws) - 1}]"})
    return expansion


# The statement


def _unbroken(text: Message) -> Message:
    """Keep a part's number from starting a line."""
    return rewritten(text, partial(_BEFORE_NUMBER.sub, "\N{NO-BREAK SPACE}"))


def _refine_names(machine: Machine) -> None:
    """Give each quantity one reading: on a sheet that tells of starting, say which are steady."""
    is_started, weighs = machine.has("ta"), machine.has("g") or machine.has("F0")
    fields = machine.load_name._asdict()
    moves = words("lifts" if machine.path == "lifted" else "moves_it")
    for symbol, quantity in machine.quantities.items():
        name = quantity.name
        if symbol == "F" and _is_resistance(machine):
            name = words("resisting_force", **fields)
        elif symbol == "F" and (is_started or machine.has("Jeq")):
            name = words("balancing_force", moves=moves, **fields)
        elif symbol == "F" and weighs:
            name = words("steady_force", moves=moves, **fields)
        elif is_started and quantity.role in ("speed", "effort"):
            name = words("in_steady_running", name=name)
        machine.quantities[symbol] = replace(quantity, name=_unbroken(name))


def _is_resistance(machine: Machine) -> bool:
    """Tell whether F is given as what holds the load back, beside which inertia comes."""
    has_inertia = machine.has("ta") or machine.has("Jeq")
    return has_inertia and not machine.has("g") and not machine.has("F0")


def _description(machine: Machine) -> Message:
    sentences = [stage.row.sentence(stage) for stage in machine.turning]
    if machine.end:
        sentences += _end_sentences(machine.end)
    elif "name" in machine.chain.load or machine.has("Jeq"):
        sentences.append(words("drives", the=machine.load_name.the))
    if machine.has_brake:
        sentences.append(words("brake", the=machine.load_name.the))
    return _unbroken(joined([*sentences, words("frame")]))


def _end_sentences(end: Stage[Ending]) -> Iterator[Message]:
    machine, path = end.machine, end.machine.path or "level"
    # With no word from the author, nothing says that a load of known force moves on the level.
    is_stated = machine.path or machine.has("f") or machine.is_written("m")
    moves = f"moves_{path}" if is_stated else "moves"
    key = f"rolls_{path}" if end.row.is_vehicle else moves
    yield end.sentence(moves=words(key, the=machine.load_name.the))
    if machine.has("n"):
        yield words("tackle")


def _assumptions(machine: Machine, draft: Draft) -> Iterator[Message]:
    used = [symbol for symbol in draft.used if machine.has(symbol)]
    roles = {machine.quantities[symbol].role for symbol in used}
    if "ratio" in roles:
        yield words("ratio_convention")
    if {"i", *(f"i{link.tag}" for link in machine.links)}.intersection(used):
        yield words("reduction_convention")
    yield from _signs(machine, draft)
    yield from (words(stage.row.assumes) for stage in machine.stages if stage.row.assumes)
    for symbol, text in machine.sizing_conventions.items():
        if symbol in used and not machine.is_written(symbol):
            yield text
    for stage in machine.turning:
        if "direction" in draft.questions and stage.row.is_boxed and stage.row.reversals:
            key = "reducer_reverses" if stage.row.reversals(stage) else "reducer_keeps"
            yield words(key, number=stage.link.output)
    if "effort" in roles or "efficiency" in roles:
        yield words("steady_but_start" if "ta" in used else "steady", the=machine.load_name.the)
        yield from _losses(machine, used)
    yield from (text for symbol, text in machine.conventions.items() if symbol in used)
    if draft.rounded and draft.names[-1:] != draft.rounded[-1:]:
        yield words("unrounded")


def _signs(machine: Machine, draft: Draft) -> Iterator[Message]:
    if not (signed := signed_answers(machine, draft)):
        yield words("unsigned")
        return
    yield words("signed", count=len(signed), symbols=listed([f"${symbol}$" for symbol in signed]))
    unsaid = [entry for s in signed if not (entry := machine.own.questions[s]).get("signed")]
    if any(str(entry.get("unit")) in _ROTATION_UNITS for entry in unsaid):
        yield words("positive_way")


def _losses(machine: Machine, used: Collection[str]) -> Iterator[Message]:
    if machine.is_overall:
        if machine.end and machine.turning and "Cs" in used:
            yield words("losses_before_end")
    elif not machine.has_losses:
        yield words("no_losses")
    elif not all(stage.efficiency for stage in machine.stages):
        yield words("no_other_losses")
    if machine.stages[-1].efficiency and "T" in used:
        yield words("ideal_tackle")
    if machine.end and machine.path == "slope" and not machine.has("f"):
        key = "no_rolling" if machine.end.row.is_vehicle else "no_friction"
        yield words("no_other_friction" if machine.has("F0") else key)


# Questions


def _usual_questions(machine: Machine) -> list[str]:
    """Return those of a file with no `ask`: the far end's speed, torque and power."""
    names = ["r", "Ns"] if machine.turning else []
    speed, effort = ("v", "F") if machine.end else ("Ns", "Cs")
    names.append("Ne" if machine.is_written(speed) else speed)
    is_from_motor = machine.is_written("Ce") or machine.is_written("Pe")
    names += ["Ps", effort] if is_from_motor else ["Pe", "Ce"]
    return [name for name in dict.fromkeys(names) if not machine.is_written(name)]


def _specials(machine: Machine) -> dict[str, Special]:
    end = machine.end
    sizes = sorted(symbols_in(end.row.drive.turn(end).node)) if end else []
    return {
        "direction": Special(partial(_direction, machine)),
        "blocks": Special(partial(_drawing, machine, "blocks"), [*machine.ratios, *sizes]),
        "power_chain": Special(partial(_drawing, machine, "power_chain")),
        "motor": Special(partial(_motor_choice, machine), ["Pe", "Ne", "Ce"]),
    }


def _direction(machine: Machine, draft: Draft) -> Table:
    if not machine.turning:
        raise say.error("no_turning_stage", place="chain.ask")
    reversals: list[Message] = []
    for stage in machine.turning:
        if not stage.row.reversals:
            raise say.error("no_direction", place="chain.ask", kind=stage.row.kind)
        reversals += stage.row.reversals(stage)
    is_same = len(reversals) % 2 == 0
    key = "reversals" if len(reversals) > 1 else f"reversals_{len(reversals)}"
    why = words(key, count=len(reversals), listed=listed(reversals))
    options = [
        {**in_both(words("same_way")), "right": is_same},
        {**in_both(words("opposite_way")), "right": not is_same},
    ]
    text = words("direction", of=of_shaft(machine, len(machine.turning)))
    return {**in_both(text), "options": options, "why": in_both(why), "points": 0.5}


def _drawing(machine: Machine, name: str, draft: Draft) -> Table:
    """Return the question on the block diagram or the power chain, which the student draws."""
    rows, is_single = math.ceil(len(machine.links) / 3), len(machine.links) == 1
    key = "blocks_single" if name == "blocks" and is_single else name
    return {
        **in_both(words(key, last="v" if machine.end else "Ns", to=machine.load_name.to)),
        "space": 22 * rows + (30 if key == "blocks" else 12),
        "criteria": [{"points": 0.5, **in_both(words(f"{name}_criterion_{n}"))} for n in (1, 2)],
        "why": in_both(words(f"{name}_why")),
        "answer_figure": _answer_figure(machine, name, draft),
    }


def _motor_choice(machine: Machine, draft: Draft) -> Table:
    """Return the question, and print a table of motors about the power that is needed."""
    if not (trials := draft.trials_with("Ne", "Pe")):
        raise say.error("motor_unforeseen", place="chain.ask")
    speeds = [60 * each["Ne"] for each in trials]
    margins = [each.get("km", 0) if machine.has("km") else 0 for each in trials]
    powers = [each["Pe"] * (1 + km) / 1000 for each, km in zip(trials, margins, strict=True)]
    has_gearbox = is_geared(machine, draft)
    if max(speeds) < 60 * SLOWEST_MOTOR and not has_gearbox:
        draft.notes.append(say("motor_too_slow"))
    poles = next((n for n, rated in _RATED_SPEEDS.items() if max(speeds) < 1.08 * rated), None)
    motors = [
        (power, speed)
        for power, count, speed in standard_table("motors").rows
        if count == poles and isinstance(power, int | float) and isinstance(speed, int | float)
    ]
    # Well under its rated speed, a motor is held by a drive to its rated torque.
    rated = _RATED_SPEEDS.get(poles or 0, 0)
    if is_slowed := min(speeds) < 0.88 * rated and not has_gearbox:
        powers = [power * rated / speed for power, speed in zip(powers, speeds, strict=True)]
    if not motors or not min(powers) < motors[-1][0]:
        raise say.error("no_motor", place="chain.ask")
    first = max(0, len([power for power, _ in motors if power < min(powers)]) - 2)
    last = len([power for power, _ in motors if power < 1.3 * max(powers)]) + 2
    units = {"name": "1", "power": "kW"} | ({} if has_gearbox else _RATINGS)
    rows = [
        [f"M{n}", power, speed, round_figures(power * 30_000 / math.pi / speed, 3)][: len(units)]
        for n, (power, speed) in enumerate(motors[first : max(last, first + 5)], 1)
    ]
    columns = {key: {"unit": unit, **in_both(words(f"motor_{key}"))} for key, unit in units.items()}
    title = words("geared_motors") if has_gearbox else words("motors", poles=poles)
    table = {"title": in_both(title), "columns": columns, "rows": rows}
    draft.add_table(MOTORS, table, [*draft.questions, "motor"])
    column, need = ("torque", "Ce") if is_slowed else ("power", "Pe")
    text = words(f"choose_motor_{column}")
    if machine.has("km"):
        need = f"(1 + km)*{need}"
        text = joined([text, words("with_margin", need=need)])
    draft.constraints.append(f"{need} <= {rows[-1][list(units).index(column)]}[{units[column]}]")
    return {
        **in_both(text),
        "choose": f"{MOTORS}.name",
        "where": f"{MOTORS}.{column} >= {need}",
        "least": f"{MOTORS}.power",
    }


def _word_questions(machine: Machine, draft: Draft) -> None:
    """Write each "show that" which the file does not word, and flag the signed answers."""
    for name, question in draft.questions.items():
        symbol = name.removesuffix(SHOWN)
        if symbol != name and not {"fr", "en"} & question.keys():
            quantity = machine.quantities.get(symbol)
            said = quantity.name if quantity else f"${symbol}$"
            question |= in_both(words("show_that", name=said, symbol=symbol))
    for symbol in signed_answers(machine, draft):
        draft.questions[symbol]["signed"] = True


def _widen_tolerances(machine: Machine, draft: Draft) -> None:
    """Let a student go on with the whole number of teeth just found, where the key does not."""
    gap = 0.0
    for name, question in draft.questions.items():
        if name in draft.rounded:
            if teeth := {trial[name] for trial in draft.trials_with(name) if trial[name] > 0}:
                off = 0.5 if len(teeth) > 1 else abs(min(teeth) - round(min(teeth)))
                off = off if machine.own.rounding.get(name, "nearest") == "nearest" else 1
                gap += off / min(teeth)
        elif machine.has(name) and not machine.own.stands_alone(name):
            power = _POWER_OF_A_RATIO.get(unit_named(machine.quantities[name].unit).kind, 0)
            if power * gap >= _UNNOTICED_GAP:
                question.setdefault("tolerance", f"{min(1 + math.ceil(100 * power * gap), 99)}%")


# Figures


def _add_trapezoid(machine: Machine, draft: Draft) -> None:
    """Show the speed against time at the first question that rests on it."""
    questions = draft.questions
    behind = draft.graph.names_behind
    timed = [name for name in questions if {"t", "ta"} <= behind([name.removesuffix(LITERAL)])]
    if timed and machine.has("t", "ta"):
        questions[timed[0]].setdefault("figure", "chain:trapezoid")


def _figure(machine: Machine, head: str, numbers: list[str | float]) -> Table:
    name = f"{head}/{' '.join(link.word for link in machine.links)}"
    return {"name": name} | {f"k{index}": number for index, number in enumerate(numbers, 1)}


def _falls(machine: Machine, draft: Draft) -> Table:
    if not machine.links[-1].has_falls:
        return {}
    if not machine.has("n"):
        return {"n": 1}
    usual = next((round(trial["n"]) for trial in draft.trials_with("n")), 2)
    return {"n": "round(n)" if "n" in draft.used else usual}


def _diagram(machine: Machine, draft: Draft) -> Table:
    """Return the kinematic diagram. An unknown ratio is drawn at its usual size."""
    sizes: list[str | float] = []
    for stage in machine.turning:
        usual = draft.trials[0].get(str(stage.ratio), 0)
        sizes.append(draft.formula(stage.ratio) or (round(usual, 6) if 1e-5 < usual < 1e5 else 0.5))
    figure = _figure(machine, "chain", [*sizes, 1] if machine.end else sizes)
    if details := list(_details(machine, draft)):
        figure["name"] += f" with {' '.join(details)}"
    return figure | _falls(machine, draft)


def _details(machine: Machine, draft: Draft) -> Iterator[str]:
    """Yield the words for what the diagram shows beside its stages."""
    own, used = machine.own, set(filter(machine.has, draft.used))
    # The own texts of an older file may name the joints by their letters.
    may_need_letters = own.format < 3 and bool(own.questions or "text" in own.file)
    if not machine.chain.top.get("joints", may_need_letters):
        yield "no-letters"
    if machine.has_brake:
        yield "brake"
    if "F" in used:
        yield "resistance" if _is_resistance(machine) else "force"
    if {"m", "g"} <= used:
        yield "weight"
    if "F0" in used:
        yield "extra"
    if "beta" in used:
        yield "gradient" if machine.quantities["beta"].shown else "angle"


def _answer_figure(machine: Machine, name: str, draft: Draft) -> Table:
    """Return the block diagram, or the power chain, which only shows which stages have losses."""
    if name == "power_chain":
        return _figure(machine, "chain:power", [0.5 if s.efficiency else 1 for s in machine.stages])
    gains: list[Term] = [stage.ratio for stage in machine.turning]
    if machine.end:
        gains.append(machine.end.row.drive.turn(machine.end))
    figure = _figure(machine, "chain:blocks", [draft.formula(gain) or 0 for gain in gains])
    return figure | _falls(machine, draft)


# What could be asked, for a front end that lets the teacher pick


class Offer(NamedTuple):
    name: str  # as `ask` writes it
    text: Message
    group: str
    is_number: bool
    is_written: bool  # the chain gives its value


class Menu(NamedTuple):
    offers: list[Offer]  # in the order in which a sheet would ask them
    usual: list[str]  # asked when the file has no `ask`


def menu_of(file: Table) -> Menu:
    chain = read_chain(file)
    # A literal question, or a requirement, adds no symbol to the menu.
    chain.own.named = {*_ON_DEMAND, *(chain.own.ask or ())}
    machine = assemble(chain, is_overall=False)
    quantities, specials = machine.quantities, _specials(machine)
    efforts = ["eta", *(["F"] if "mass" in chain.load else []), "Ps", "Cs", "Pe", "Ce", "F", "m"]
    if machine.is_written("Pe") or machine.is_written("Ce"):
        efforts = ["eta", "Pe", "Ce", "Cs", "Ps", "F", "m"]
    ratios = [*machine.ratios, "r"] if machine.turning else []
    if ratios and all(stage.row.reversals for stage in machine.turning):
        ratios.append("direction")
    groups = {
        "speeds": [*ratios, "blocks", "Ns", "Ne", "omega_e", "v"],
        "sizes": [symbol for symbol, quantity in quantities.items() if quantity.key.is_offered],
        "efforts": ["power_chain", *efforts],
        "motion": ["x", "t", "theta_e", "Jeq", "Cd", "motor"],
    }
    offers: dict[str, Offer] = {}
    for group, names in groups.items():
        for name in names:
            if machine.has(name):
                text = plain(as_heading(quantities[name].name))
                offers.setdefault(name, Offer(name, text, group, True, machine.is_written(name)))
            elif name in specials:
                offers[name] = Offer(name, words(f"{name}_offered"), group, False, False)
    return Menu(list(offers.values()), [] if chain.own.questions else _usual_questions(machine))
