"""The questions that `ask` names, other than a plain number."""

import math

from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.relations import Values
from pignon.model.generating.chains.schema import Table
from pignon.model.generating.chains.shafts import of_shaft
from pignon.model.generating.chains.texts import in_both, listed, words
from pignon.model.reading.catalogue import standard_table
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.wording.messages import Message, Topic

say = Topic("errors/chains")

LITERAL = "_literal"
MOTORS = "chain_motors"  # the name of their table
NAMED = ("direction", "blocks", "power_chain", "motor", "conclusion")
_RATED_SPEEDS = {6: 950, 4: 1430, 2: 2860}  # tr/min, by number of poles


def direction(machine: Machine) -> Table:
    if not machine.ratios:
        raise say.error("no_turning_stage", place="chain.ask")
    reversals: list[Message] = []
    for link, stage in zip(machine.links, machine.chain.stages, strict=True):
        first = link.parts[0]
        if link.kind in ("bevel", "worm"):
            raise say.error("no_direction", place="chain.ask", kind=link.kind)
        if link.kind == "gears" and link.form != "internal":
            reversals += [words("mesh", first=n, last=n + 1) for n in link.parts[:-1]]
        elif link.kind == "epicyclic" and stage["fixed"] == "carrier":
            reversals.append(words("mesh", first=first, last=first + 1))
        elif stage.get("reverses"):
            reversals.append(words("reversing_reducer", number=first))
    is_same = len(reversals) % 2 == 0
    key = "reversals" if len(reversals) > 1 else f"reversals_{len(reversals)}"
    why = words(key, count=len(reversals), listed=listed(reversals))
    options = [
        {**in_both(words("same_way")), "right": is_same},
        {**in_both(words("opposite_way")), "right": not is_same},
    ]
    text = words("direction", of=of_shaft(machine, len(machine.ratios)))
    return {**in_both(text), "options": options, "why": in_both(why), "points": 0.5}


def drawing(machine: Machine, name: str) -> Table:
    """The block diagram or the power chain, to be drawn by the student."""
    last = "v" if machine.end else "Ns"
    rows = math.ceil(len(machine.links) / 3)
    is_single = len(machine.links) == 1
    criteria = [{"points": 0.5, **in_both(words(f"{name}_criterion_{n}"))} for n in (1, 2)]
    text = words("blocks_single" if name == "blocks" and is_single else name, last=last)
    space = 22 * rows + (30 if name == "blocks" and not is_single else 12)
    why = in_both(words(f"{name}_why"))
    return {**in_both(text), "space": space, "criteria": criteria, "why": why}


def motor_choice(worlds: list[Values]) -> tuple[Table, Table, list[str]]:
    """The question, its table of motors about the power that is needed, and the draws' limits."""
    speeds = [60 * world["Ne"] for world in worlds]
    powers = [world["Pe"] / 1000 for world in worlds]
    poles = next((n for n, rated in _RATED_SPEEDS.items() if max(speeds) < 1.08 * rated), None)
    motors = [
        (power, speed)
        for power, count, speed in standard_table("motors").rows
        if count == poles and isinstance(power, int | float) and isinstance(speed, int | float)
    ]
    # Well under its rated speed, a motor is held by a drive to its rated torque.
    is_slowed = min(speeds) < 0.88 * _RATED_SPEEDS.get(poles or 0, 0)
    if is_slowed:
        rated = _RATED_SPEEDS[poles or 0]
        powers = [power * rated / speed for power, speed in zip(powers, speeds, strict=True)]
    if not motors or not min(powers) < motors[-1][0]:
        raise say.error("no_motor", place="chain.ask")
    first = max(0, sum(power < min(powers) for power, _ in motors) - 2)
    last = sum(power < 1.3 * max(powers) for power, _ in motors) + 2
    rows = [
        [f"M{n}", power, speed, round_figures(power * 30_000 / math.pi / speed, 3)]
        for n, (power, speed) in enumerate(motors[first : max(last, first + 5)], 1)
    ]
    units = {"name": "1", "power": "kW", "speed": "tr/min", "torque": "N.m"}
    columns = {key: {"unit": unit, **in_both(words(f"motor_{key}"))} for key, unit in units.items()}
    table = {"title": in_both(words("motors", poles=poles)), "columns": columns, "rows": rows}
    column, need = ("torque", "Ce") if is_slowed else ("power", "Pe")
    question = {
        **in_both(words(f"choose_motor_{column}")),
        "choose": f"{MOTORS}.name",
        "where": f"{MOTORS}.{column} >= {need}",
        "least": f"{MOTORS}.power",
    }
    most = rows[-1][list(units).index(column)]
    return question, table, [f"{need} <= {most}[{units[column]}]"]
