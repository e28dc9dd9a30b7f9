"""Draws what the author leaves free, sized so that the whole is a likely machine for its load.

The free stages share the reduction that the load's usual speed asks for. Where they cannot give
it all, the motor is a geared one. Typical values are in base units, and draws in their keys' units.
"""

import math

from pignon.figures.geometry import clamp
from pignon.model.generating.chains.machine import GRAVITY, Ending, Machine, Reductions, Stage
from pignon.model.generating.givens import Draws, Known, around

MOTOR_SPEED = 1420 / 60  # tr/s, with four poles
SLOWEST_MOTOR = 500 / 60  # under it, a motor is geared
MOTOR_POWER = 2500.0
_HEAVY_DUTY = 15_000.0  # W; a heavy load is slowed to stay under it
_FASTEST_SHAFT = 3500 / 60
_FAST_SCREW = 0.2  # m/s; over it, a screw has the long lead of a ball screw
_DRAG = 0.4  # of the air on a vehicle, in N for 1 m/s
# Given only where the likely machine's own draws are asked, in this order of preference.
STAND_INS = (
    *("Ne", "v", "Ns", "r", "F", "Pe", "Ce", "Cs", "Ps"),
    *("a", "alpha_e", "x", "t", "theta_s", "theta_e", "Jeq", "Cd"),
)


def likely_draws(machine: Machine, known: Known) -> Draws:
    """Yield the most natural data first. Those that are taken become `known` as it goes."""
    for stage in machine.stages:
        if stage.efficiency:
            yield str(stage.efficiency), {"range": list(stage.row.efficiencies), "step": 0.01}
    yield "eta", {"range": [0.6, 0.85], "step": 0.01}
    if "t" in known and ("x" in known or "theta_s" in known):  # they fix the speed to aim at
        yield "ta", around(known.typical("t", 20) / 6, 1.3)
    sizes = list(machine.end.row.draws(machine.end)) if machine.end else []
    has_thread = machine.end and machine.has(f"p{machine.end.first}")  # which then gives the lead
    if known.typical("v", 0) > _FAST_SCREW and not has_thread:
        sizes.insert(0, ("ph", {"values": [16, 20, 25]}))
    yield from (draw for draw in sizes if draw[0] not in machine.asked)
    sizes += _stage_sizes(machine, known)
    # The unknown sizes come last: the speeds may fix them already.
    yield from sorted(sizes, key=lambda draw: draw[0] in machine.asked)
    yield from _motor_speed(machine, known)
    yield from _linear_load(machine.end, known) if machine.end else _turning_load(machine, known)
    yield from _motion(machine, known)


# Speeds


def _usual_speed(end: Stage[Ending], known: Known) -> float:
    usual = end.row.usual
    weight = known.typical("m", 0) * GRAVITY * (1 if end.machine.path == "lifted" else usual.drag)
    force = known.typical("F", weight or usual.force)
    speed = min(usual.speed / math.sqrt(known.typical("n", 1)), _HEAVY_DUTY / force)
    # A powerful motor moves a usual load faster, rather than an outsize one.
    brisk = min(known.typical("Pe", 0) / (4 * force), usual.speeds[1] / 3)
    return max(speed, brisk, 3 * usual.speeds[0])


def _wanted_reduction(machine: Machine, known: Known) -> float:
    if "r" in known:
        return 1 / known.typical("r", 0.05)
    output = 1.5
    if end := machine.end:
        output = known.typical("v", _usual_speed(end, known)) / end.row.drive.usual_turn(end, known)
    return known.typical("Ne", MOTOR_SPEED) / known.typical("Ns", output)


def _shared_out(wanted: float, free: dict[int, Reductions]) -> dict[int, float]:
    """Return each stage's reduction. What one cannot give, or must, is passed on to the others."""
    if not free:
        return {}
    power = math.log(wanted) / sum(math.log(each.usual) for each in free.values())
    shares = {index: each.usual**power for index, each in free.items()}
    for index, (least, _, most) in free.items():
        if (limit := clamp(shares[index], least, most)) != shares[index]:
            others = {other: each for other, each in free.items() if other != index}
            return {index: limit} | _shared_out(wanted / limit, others)
    return shares


def _stage_sizes(machine: Machine, known: Known) -> Draws:
    """Share the reduction that is still wanted among the free stages, as befits their kinds."""
    wanted, free = _wanted_reduction(machine, known), {}
    for stage in machine.turning:
        ratio, reductions = str(stage.ratio), stage.row.reductions
        if ratio in known and ratio != "r":
            wanted *= known.typical(ratio, 1)
        elif not isinstance(reductions, Reductions):
            wanted *= reductions(stage.written)
        elif "r" in known:  # it must be met, whatever the stages usually do
            free[stage.index] = reductions._replace(least=0, most=math.inf)
        else:
            free[stage.index] = reductions
    shares = _shared_out(wanted, free)
    for stage in machine.turning:
        reduction = shares.get(stage.index) or 1 / known.typical(str(stage.ratio), 1)
        yield from stage.row.draws(stage, known, clamp(reduction, 0.02, 300))


def _motor_speed(machine: Machine, known: Known) -> Draws:
    """Yield that of a motor with four poles; with two for a slow load; geared for a fast one."""
    gain, aim, slow, fast = known.typical("r", 1), MOTOR_SPEED, 0.0, _FASTEST_SHAFT
    if end := machine.end:
        gain *= end.row.drive.usual_turn(end, known)
        aim, (least, most) = _usual_speed(end, known), end.row.usual.speeds
        slow, fast = 3 * least, min(most / 2, 4 * aim)
    if gain * MOTOR_SPEED > fast:
        yield "Ne", around(60 * min(aim / gain, SLOWEST_MOTOR / 1.5), 1.25)
    speeds = [2700, 3000] if gain * MOTOR_SPEED < slow else [1300, 1500]
    yield "Ne", {"table": "motors.speed", "range": speeds}


# Efforts


def _most_power(known: Known) -> float:
    """Return what a written starting torque leaves for steady running."""
    return known.typical("Cd", math.inf) * known.typical("omega_e", math.tau * MOTOR_SPEED) / 3


def _motor_power(known: Known, useful: float) -> Draws:
    power = useful / known.typical("eta", 1)
    standard = {"table": "motors.power", "range": [power / 1.6, power * 1.6]}
    yield "Pe", standard if 200 < power < 30_000 else around(power)


def _turning_load(machine: Machine, known: Known) -> Draws:
    omega = known.typical("omega_s", 10)
    power = min(MOTOR_POWER, 2000 * omega, _most_power(known))
    if "Cs" in machine.asked:
        yield from _motor_power(known, power)
    yield "Cs", around(power / omega)


def _linear_load(end: Stage[Ending], known: Known) -> Draws:
    """Yield a mass and a force that suit each other, and the power of a likely motor."""
    machine, usual = end.machine, end.row.usual
    yield "beta", {"range": list(usual.slopes)}
    yield "f", usual.friction
    speed, weighs = known.typical("v", usual.speed), machine.has("g")
    share = known.typical("f", 0) + math.sin(known.typical("beta", 0))
    pull = GRAVITY * (1 if machine.path == "lifted" else share or usual.drag)  # on each kilogram
    air = _DRAG * speed**2 if end.row.is_vehicle and not weighs else 0
    if end.row.is_vehicle:  # a fast one is a car
        mass = usual.mass * clamp(speed / 3, 1, 5)
    else:
        force = min(usual.force * known.typical("n", 1), MOTOR_POWER / speed)
        mass = force / pull if machine.path == "lifted" else min(force / pull, usual.mass)
    mass = known.typical("m", min(mass, _most_power(known) / speed / pull))
    force = mass * pull + air
    if not (machine.has("m") and (weighs or machine.has("Jeq"))) and not end.row.is_vehicle:
        force = min(
            usual.force * known.typical("n", 1), min(MOTOR_POWER, _most_power(known)) / speed
        )
    # A force that follows from a mass is asked from that mass, and any other from the motor.
    if "m" in machine.asked or ("F" in machine.asked and not weighs):
        yield from _motor_power(known, force * speed)
    yield "F0", around(known.typical("F", force) / 4)
    if "F" in known:
        mass = max(known.typical("F", force) - air, known.typical("F", force) / 3) / pull
    yield "m", around(mass, 1.1 if "F" in known and machine.path == "lifted" else 1.4)
    yield "F", around(force)


# Motion and inertia


def _motion(machine: Machine, known: Known) -> Draws:
    end, ramp = machine.end, 1.0
    speed = known.typical("v", 0.3) if end else known.typical("Ns", 1)
    if end:
        ramp = max(speed / end.row.usual.acceleration, 0.3)
    steady = known.typical("x" if end else "theta_s", math.inf) / speed
    ramp = min(ramp, known.typical("t", math.inf) / 4, steady / 2)
    if machine.is_written("Cd") and "ta" not in known:  # the inertia that it starts in that time
        spare = max(known.typical("Cd", 0) - known.typical("Ce", 0), known.typical("Cd", 1) / 4)
        whole = spare * ramp / known.typical("omega_e", math.tau * MOTOR_SPEED)
        yield from _inertias(machine, known, whole / 2)
    yield "ta", around(ramp, 1.4)
    time = known.typical("t", min(20, end.row.usual.travel / speed) if end else 20)
    time = max(time, 5 * known.typical("ta", 0))
    yield ("x", around(speed * time * 1000)) if end else ("theta_s", around(speed * time))
    # A geared motor's rotor counts by the square of its own reduction.
    gearing = max(1, MOTOR_SPEED / known.typical("Ne", MOTOR_SPEED))
    rotor = 0.003 * (known.typical("Pe", 1500) / 1500) ** 1.2 * gearing**2
    yield from _inertias(machine, known, rotor)


def _inertias(machine: Machine, known: Known, rotor: float) -> Draws:
    if machine.end:  # comparable to the load's, so that neither can be left out unnoticed
        load = known.typical("m", 0) * known.typical("Req", 0) ** 2
        rotor = clamp(rotor, load / 8, 5 * load) if load else rotor
    yield "Je", around(rotor)
    yield "Js", around(known.typical("Je", rotor) / known.typical("r", 1) ** 2)
