"""Draws what a chain of format 1 or 2 leaves free. Frozen: exam files pin these data by name.

Typical values are in base units, and draws in the units of their keys.
"""

import math

from pignon.figures.geometry import clamp
from pignon.model.generating.chains.machine import GRAVITY, Machine, Reductions
from pignon.model.generating.givens import Draws, Known, around

_MOTOR_SPEED = 1420 / 60  # tr/s, with four poles
_MOTOR_POWER = 2500.0
# By the kind of the last stage.
_SPEEDS = {"drum": 0.35, "screw": 0.04, "rack": 0.3, "wheel": 2.5}
_FORCES = {"drum": 5000, "screw": 4000, "rack": 1500, "wheel": 300}
_EFFICIENCIES = {"gears": (0.9, 0.97)}  # where the table of stages now has others
# Given only where the likely machine's own draws are asked, in this order of preference.
STAND_INS = (
    *("Ne", "v", "Ns", "r", "F", "Pe", "Ce", "Cs", "Ps"),
    *("x", "t", "theta_s", "theta_e", "a", "Jeq", "Cd"),
)


def likely_draws(machine: Machine, known: Known) -> Draws:
    """Yield the most natural data first. Those that are taken become `known` as it goes."""
    for stage in machine.stages:
        if stage.efficiency:
            ends = _EFFICIENCIES.get(stage.row.kind, stage.row.efficiencies)
            yield str(stage.efficiency), {"range": list(ends), "step": 0.01}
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
        output = known.typical("v", _SPEEDS[end.row.kind]) / end.row.drive.usual_turn(end, known)
    return known.typical("Ne", _MOTOR_SPEED) / known.typical("Ns", output)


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
        force = min(_FORCES[machine.end.row.kind] * known.typical("n", 1), _MOTOR_POWER / speed)
        power = force * speed
    else:
        omega = known.typical("omega_s", 10)
        power = min(_MOTOR_POWER, 2000 * omega)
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
