"""Writes a machine's sheet: its likely data, its statement, its special questions, its figures.

The statement gives each convention that an answer rests on, and no other.

>>> chain = read_chain({"chain": {"stages": [{"kind": "gears"}], "ask": ["Z2", "direction"]}})
>>> table = write_exercise(assemble(chain, is_overall=False)).table
>>> table["figure"]["name"], [each["right"] for each in table["questions"]["direction"]["options"]]
('chain/gears', [False, True])
"""

import math
import re
from collections.abc import Collection, Iterator
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from pignon.figures.geometry import clamp
from pignon.model.generating import Expansion, Table
from pignon.model.generating.chains.assembly import assemble, of_shaft, read_chain
from pignon.model.generating.chains.machine import GRAVITY, Ending, Machine, Reductions, Stage
from pignon.model.generating.draft import Draft, Special
from pignon.model.generating.givens import Draws, Known, around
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
_ON_DEMAND = ("Jeq", "Cd")
_BEFORE_NUMBER = re.compile(r" (?=\d)")
# The kinds of result that a stage's ratio enters, and to what power.
_POWER_OF_A_RATIO = {"torque": 1, "rotation_speed": 1, "angular_speed": 1, "inertia": 2}
_ILLUSTRATED = {  # the answers beside which the key may draw each diagram
    "blocks": ("r", "i", "Ne", "Ns", "v"),
    "power_chain": ("eta", "Pe", "Ce", "Ps", "Cs"),
}
_MOST_BETWEEN_MODULES = 2.5  # the factor between those of a stepped planet's two meshes
_UNNOTICED_GAP = 0.003  # beside the usual tolerance of 1 %


def write_exercise(machine: Machine) -> Expansion:
    draft = Draft(
        machine,
        partial(likely_draws, machine),
        stand_ins=STAND_INS,
        usual=_usual_questions(machine),
        specials=_specials(machine),
        on_demand=_ON_DEMAND,
    )
    if {"t", "ta"} <= draft.used:
        if all(trial["t"] < 2 * trial["ta"] for trial in draft.trials):
            raise say.error("ramps_too_long", place="chain.load")
        draft.constraints.append("t >= 2*ta")
    draft.notes += _doubts(machine, draft)
    _widen_tolerances(machine, draft)
    _illustrate_questions(machine, draft)
    end, top = machine.end, machine.chain.top
    described = [_description(machine)] if top.get("describe", True) else []
    assumed = joined([words("assumptions"), *dict.fromkeys(_assumptions(machine, draft))])
    return draft.expansion(
        title=words(f"title_{end.row.name}" if end else "title"),
        text=joined([*described, assumed], "\n\n"),
        figure=_diagram(machine, draft) if top.get("diagram", True) else None,
    )


def _doubts(machine: Machine, draft: Draft) -> Iterator[Message]:
    """Yield a note on what can be solved, yet is unlikely to be what the author means."""
    for symbol, entry in machine.own.questions.items():
        is_negative = any(trial[symbol] < 0 for trial in draft.trials_with(symbol))
        if is_negative and not entry.get("signed"):
            yield say("negative_answer", symbol=symbol)
    for stage in (stage for stage in machine.turning if "second_planet" in stage.written):
        symbols = [*(f"Z{part}" for part in stage.link.parts[:3]), f"Z{stage.first + 1}b"]
        for sun, planet, ring, second in map(itemgetter(*symbols), draft.trials_with(*symbols)[:1]):
            # Both meshes have one centre distance, so this is the ratio of their modules.
            if (ring - second) / (sun + planet) < 1 / _MOST_BETWEEN_MODULES:
                yield say("ring_too_small", rank=stage.index + 1)


# Draws for what the author leaves free, sized so that the whole makes a likely machine.
# Typical values are in base units, and draws in the units of their keys.

MOTOR_SPEED = 1420 / 60  # tr/s, with four poles
MOTOR_POWER = 2500.0
# Given only where the likely machine's own draws are asked, in this order of preference.
STAND_INS = (
    *("Ne", "v", "Ns", "r", "F", "Pe", "Ce", "Cs", "Ps"),
    *("x", "t", "theta_s", "theta_e", "a", "Jeq", "Cd"),
)


def likely_draws(machine: Machine, known: Known) -> Draws:
    """Yield the most natural data first. Those that are taken become `known` as it goes."""
    for stage in machine.stages:
        if stage.efficiency:
            yield str(stage.efficiency), {"range": list(stage.row.efficiencies), "step": 0.01}
    yield "eta", {"range": [0.6, 0.85], "step": 0.01}
    sizes = list(machine.end.row.draws(machine.end)) if machine.end else []
    yield from (draw for draw in sizes if draw[0] not in machine.asked)
    sizes += _stage_sizes(machine, known)
    # The unknown sizes come last: the speeds may fix them already.
    yield from sorted(sizes, key=lambda draw: draw[0] in machine.asked)
    yield "Ne", {"table": "motors.speed", "range": [1300, 1500]}
    yield from _efforts(machine, known)
    yield from _motion(machine, known)


def _wanted_reduction(machine: Machine, known: Known) -> float:
    if "r" in known:
        return 1 / known.typical("r", 0.05)
    output = 1.5
    if end := machine.end:
        output = known.typical("v", end.row.usual.speed) / end.row.drive.usual_turn(end, known)
    return known.typical("Ne", MOTOR_SPEED) / known.typical("Ns", output)


def _stage_sizes(machine: Machine, known: Known) -> Draws:
    """Share the reduction that is still wanted among the free stages, as befits their kinds."""
    wanted, free = _wanted_reduction(machine, known), {}
    for stage in machine.turning:
        ratio, reductions = str(stage.ratio), stage.row.reductions
        if ratio in known and ratio != "r":
            wanted *= known.typical(ratio, 1)
        elif isinstance(reductions, Reductions):
            free[stage] = reductions.usual
        else:
            wanted *= reductions(stage.written)
    for stage in machine.turning:
        reduction = 1.0
        if isinstance(stage.row.reductions, Reductions):
            least, usual, most = stage.row.reductions
            reduction = 1 / known.typical(str(stage.ratio), 1 / usual)
            if stage in free:
                reduction = usual ** (math.log(wanted) / sum(map(math.log, free.values())))
                reduction = reduction if "r" in known else clamp(reduction, least, most)
        yield from stage.row.draws(stage, known, clamp(reduction, 0.02, 300))


def _efforts(machine: Machine, known: Known) -> Draws:
    yield "beta", {"range": [5, 25]}
    is_rolling = machine.end and machine.end.row.is_vehicle
    yield "f", {"range": [0.01, 0.03], "step": 0.002} if is_rolling else around(0.15)
    # The load is what its last stage usually moves, within the power of a likely motor.
    if machine.end:
        speed = known.typical("v", 1)
        force = min(machine.end.row.usual.force * known.typical("n", 1), MOTOR_POWER / speed)
        power = force * speed
    else:
        omega = known.typical("omega_s", 10)
        power = min(MOTOR_POWER, 2000 * omega)
    load = "F" if machine.end else "Cs"
    if {load, "m"} & machine.asked:
        power /= known.typical("eta", 1)
        standard = {"table": "motors.power", "range": [power / 2.2, power * 2.2]}
        yield "Pe", standard if power > 200 else around(power)
    if not machine.end:
        yield "Cs", around(power / omega)
        return
    yield "F0", around(force / 4)
    share = known.typical("f", 0) + math.sin(known.typical("beta", 0))
    mass = known.typical("F", force) / GRAVITY
    if machine.path == "lifted":
        yield "m", around(mass, 1.1 if "F" in known else 1.5)
    else:
        yield "m", around(min(mass / (share or 0.5), 1500))
    yield "F", around(force)


def _motion(machine: Machine, known: Known) -> Draws:
    time = known.typical("t", 20)
    yield "ta", around(min(0.6, time / 8), 2)
    time = max(time, 8 * known.typical("ta", 0))
    if machine.end:
        yield "x", around(known.typical("v", 0.3) * time * 1000)
    else:
        yield "theta_s", around(known.typical("Ns", 1) * time)
    power = known.typical("Pe", 1500)
    rotor = 0.003 * (power / 1500) ** 1.2
    if machine.end:  # comparable to the load's, so that neither can be left out unnoticed
        load = known.typical("m", 0) * known.typical("Req", 0) ** 2
        rotor = clamp(rotor, load / 5, 5 * load) if load else rotor
    yield "Je", around(rotor)
    yield "Js", around(known.typical("Je", rotor) / known.typical("r", 1) ** 2)


# The statement


def _description(machine: Machine) -> Message:
    sentences = [stage.row.sentence(stage) for stage in machine.turning]
    if machine.end:
        sentences += _end_sentences(machine.end)
    # A part's number never starts a line.
    unbroken = partial(_BEFORE_NUMBER.sub, "\N{NO-BREAK SPACE}")
    return rewritten(joined([*sentences, words("frame")]), unbroken)


def _end_sentences(end: Stage[Ending]) -> Iterator[Message]:
    machine, path = end.machine, end.machine.path or "level"
    # With no word from the author, nothing says that a load of known force moves on the level.
    is_stated = machine.path or machine.has("f") or machine.is_written("m")
    moves = f"moves_{path}" if is_stated else "moves"
    yield end.sentence(moves=words(f"rolls_{path}" if end.row.is_vehicle else moves))
    if machine.has("n"):
        yield words("tackle")


def _assumptions(machine: Machine, draft: Draft) -> Iterator[Message]:
    used = [symbol for symbol in draft.used if machine.has(symbol)]
    roles = {machine.quantities[symbol].role for symbol in used}
    if "ratio" in roles:
        yield words("ratio_convention")
    if {"i", *(f"i{link.tag}" for link in machine.links)}.intersection(used):
        yield words("reduction_convention")
    yield words("unsigned")
    yield from (words(stage.row.assumes) for stage in machine.stages if stage.row.assumes)
    for symbol, text in machine.sizing_conventions.items():
        if symbol in used and not machine.is_written(symbol):
            yield text
    for stage in machine.turning:
        if "direction" in draft.questions and stage.row.is_boxed and stage.row.reversals:
            key = "reducer_reverses" if stage.row.reversals(stage) else "reducer_keeps"
            yield words(key, number=stage.link.output)
    if "effort" in roles or "efficiency" in roles:
        yield words("steady_but_start" if "ta" in used else "steady")
        yield from _losses(machine, used)
    yield from (text for symbol, text in machine.conventions.items() if symbol in used)
    if draft.rounded and draft.names[-1:] != draft.rounded[-1:]:
        yield words("unrounded")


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
    if machine.path == "slope" and not machine.has("f"):
        yield words("no_friction")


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
        "motor": Special(_motor_choice, ["Pe", "Ne", "Ce"]),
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
        **in_both(words(key, last="v" if machine.end else "Ns")),
        "space": 22 * rows + (30 if key == "blocks" else 12),
        "criteria": [{"points": 0.5, **in_both(words(f"{name}_criterion_{n}"))} for n in (1, 2)],
        "why": in_both(words(f"{name}_why")),
        "answer_figure": _answer_figure(machine, name, draft),
    }


def _motor_choice(draft: Draft) -> Table:
    """Return the question, and print a table of motors about the power that is needed."""
    if not (trials := draft.trials_with("Ne", "Pe")):
        raise say.error("motor_unforeseen", place="chain.ask")
    speeds, powers = [60 * each["Ne"] for each in trials], [each["Pe"] / 1000 for each in trials]
    poles = next((n for n, rated in _RATED_SPEEDS.items() if max(speeds) < 1.08 * rated), None)
    motors = [
        (power, speed)
        for power, count, speed in standard_table("motors").rows
        if count == poles and isinstance(power, int | float) and isinstance(speed, int | float)
    ]
    # Well under its rated speed, a motor is held by a drive to its rated torque.
    rated = _RATED_SPEEDS.get(poles or 0, 0)
    if is_slowed := min(speeds) < 0.88 * rated:
        powers = [power * rated / speed for power, speed in zip(powers, speeds, strict=True)]
    if not motors or not min(powers) < motors[-1][0]:
        raise say.error("no_motor", place="chain.ask")
    first = max(0, len([power for power, _ in motors if power < min(powers)]) - 2)
    last = len([power for power, _ in motors if power < 1.3 * max(powers)]) + 2
    rows = [
        [f"M{n}", power, speed, round_figures(power * 30_000 / math.pi / speed, 3)]
        for n, (power, speed) in enumerate(motors[first : max(last, first + 5)], 1)
    ]
    units = {"name": "1", "power": "kW", "speed": "tr/min", "torque": "N.m"}
    columns = {key: {"unit": unit, **in_both(words(f"motor_{key}"))} for key, unit in units.items()}
    table = {"title": in_both(words("motors", poles=poles)), "columns": columns, "rows": rows}
    draft.add_table(MOTORS, table, [*draft.questions, "motor"])
    column, need = ("torque", "Ce") if is_slowed else ("power", "Pe")
    draft.constraints.append(f"{need} <= {rows[-1][list(units).index(column)]}[{units[column]}]")
    return {
        **in_both(words(f"choose_motor_{column}")),
        "choose": f"{MOTORS}.name",
        "where": f"{MOTORS}.{column} >= {need}",
        "least": f"{MOTORS}.power",
    }


def _widen_tolerances(machine: Machine, draft: Draft) -> None:
    """Let a student go on with the whole number of teeth just found, where the key does not."""
    gap = 0.0
    for name, question in draft.questions.items():
        if name in draft.rounded:
            if teeth := {trial[name] for trial in draft.trials_with(name) if trial[name] > 0}:
                off = 0.5 if len(teeth) > 1 else abs(min(teeth) - round(min(teeth)))
                gap += off / min(teeth)
        elif machine.has(name) and not machine.own.stands_alone(name):
            power = _POWER_OF_A_RATIO.get(unit_named(machine.quantities[name].unit).kind, 0)
            if power * gap >= _UNNOTICED_GAP:
                question.setdefault("tolerance", f"{min(1 + math.ceil(100 * power * gap), 99)}%")


# Figures


def _illustrate_questions(machine: Machine, draft: Draft) -> None:
    """Have the key draw the block diagram and the power chain, asked or not."""
    questions = draft.questions
    for name, shown in _ILLUSTRATED.items():
        fitting = [symbol for symbol in questions if symbol in shown and machine.has(symbol)]
        if fitting and name not in questions and len(machine.links) > 1:
            questions[fitting[-1]].setdefault("answer_figure", _answer_figure(machine, name, draft))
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
    return _figure(machine, "chain", [*sizes, 1] if machine.end else sizes) | _falls(machine, draft)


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
