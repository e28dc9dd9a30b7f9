"""Draws for what the author leaves free, sized so that the whole makes a likely machine."""

import math
from collections.abc import Iterator

from pignon.figures.geometry import clamp
from pignon.figures.kinematics.outline import Link
from pignon.model.generating.chains.facts import Facts
from pignon.model.generating.chains.numbers import around, nearest
from pignon.model.generating.chains.schema import Table

MOTOR_SPEED = 1420 / 60  # tr/s, with four poles
MOTOR_POWER = 2500.0
PULLEYS = (50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160, 180, 200, 224, 250, 280, 315, 355, 400,
           450, 500, 560, 630, 710, 800)  # fmt: skip
REDUCERS = (2, 2.5, 3, 4, 5, 6.3, 8, 10, 12.5, 16, 20, 25, 31.5, 40, 50, 63, 80, 100, 125, 160, 200)
# For each kind: its least, usual and greatest reduction, and its usual driver.
_REDUCTIONS = {
    "gears": (1.6, 2.8, 5, 21),
    "bevel": (1.6, 2.2, 4, 20),
    "belt": (1.6, 2.3, 4, 95),
    "chain": (1.6, 2.3, 4, 18),
    "worm": (14, 30, 65, 1.5),
    "reducer": (3, 20, 100, 1),
}
# For each last stage: its usual size in m, and its load's speed and force.
_ENDS = {
    "screw": (0.005, 0.04, 4000),
    "rack": (0.075, 0.3, 1500),
    "drum": (0.22, 0.35, 5000),
    "wheel": (0.4, 2.5, 300),
}
_EPICYCLIC_RATIOS = {
    "sun-carrier": 0.22,
    "ring-carrier": 0.78,
    "sun-ring": 0.29,
    "carrier-sun": 4.5,
    "carrier-ring": 1.29,
    "ring-sun": 3.5,
}
_EFFICIENCIES = {"worm": [0.55, 0.8], "screw": [0.3, 0.5], "reducer": [0.8, 0.94]}

Draws = Iterator[tuple[str, Table]]


def likely_draws(facts: Facts) -> Draws:
    """Symbols with their draws, the most natural data first.

    The caller adds to `facts` those that it takes, so each draw can suit the ones before it.
    """
    machine = facts.machine
    for link, symbol in zip(machine.links, machine.efficiencies, strict=True):
        yield symbol, {"range": _EFFICIENCIES.get(link.kind, [0.9, 0.97]), "step": 0.01}
    yield "eta", {"range": [0.6, 0.85], "step": 0.01}
    sizes = list(_end_sizes(machine.end) if machine.end else ())
    yield from (draw for draw in sizes if draw[0] not in machine.asked)
    sizes += _stage_sizes(facts)
    # The unknown sizes come last: the speeds may fix them already.
    yield from sorted(sizes, key=lambda draw: draw[0] in machine.asked)
    yield "Ne", {"table": "motors.speed", "range": [1300, 1500]}
    yield from _efforts(facts)
    yield from _motion(facts)


def _end_sizes(link: Link) -> Draws:
    part = link.parts[0]
    if link.kind == "screw":
        yield f"Z{part}", {"values": [1, 2, 3]}
        yield f"p{part}", {"table": "threads.pitch", "range": [3, 7]}
        yield "ph", {"values": [4, 5, 6, 8, 10]}
    elif link.kind == "rack":
        yield f"m{link.tag}", {"table": "modules.m", "range": [2, 5]}
        yield f"Z{part}", {"range": [17, 28]}
    else:
        yield "n", {"values": [2, 3, 4]}
        yield f"d{part}", {"range": [160, 320] if link.kind == "drum" else [250, 600], "step": 10}


def _wanted_reduction(facts: Facts) -> tuple[float, bool]:
    """The whole chain's, and whether the written values impose it."""
    machine = facts.machine
    if facts.knows("r"):
        return 1 / facts.typical("r", 0.05), True
    output = 1.5
    if end := machine.end:
        size, speed, _ = _ENDS[end.kind]
        turn = facts.typical("ph", size)
        if end.kind != "screw":
            turn = math.pi * facts.typical(f"d{end.parts[0]}", size) / facts.typical("n", 1)
        output = facts.typical("v", speed) / turn
    return facts.typical("Ne", MOTOR_SPEED) / facts.typical("Ns", output), False


def _stage_sizes(facts: Facts) -> Draws:
    """The free stages share the reduction that is still wanted, each as befits its kind."""
    machine = facts.machine
    wanted, is_imposed = _wanted_reduction(facts)
    stages = list(zip(machine.links, machine.ratios, strict=False))
    free = []
    for link, ratio in stages:
        if facts.knows(ratio) and (ratio != "r" or not is_imposed):
            wanted *= facts.typical(ratio, 1)
        elif link.kind == "epicyclic":
            wanted *= _EPICYCLIC_RATIOS[link.form.removesuffix("-stepped")]
        else:
            free.append(link)
    usual = sum(math.log(_REDUCTIONS[link.kind][1]) for link in free)
    for link, ratio in stages:
        if link.kind == "epicyclic":
            yield from _epicyclic(facts, link)
            continue
        least, middle, most, _ = _REDUCTIONS[link.kind]
        reduction = 1 / facts.typical(ratio, 1 / middle)
        if link in free:
            reduction = middle ** (math.log(wanted) / usual)
            reduction = reduction if is_imposed else clamp(reduction, least, most)
        yield from _pair(facts, link, clamp(reduction, 0.02, 300))


def _pair(facts: Facts, link: Link, reduction: float) -> Draws:
    first, last = link.parts[0], link.parts[-1]
    if link.kind == "reducer":
        yield f"i{link.tag}", nearest(REDUCERS, reduction)
        return
    driver = _REDUCTIONS[link.kind][3] / min(1, reduction)
    if (link.kind, link.form) == ("belt", ""):
        driver = facts.typical(f"d{last}", driver * reduction / 1000) * 1000 / reduction
        yield f"d{first}", nearest(PULLEYS, driver)
        driver = facts.typical(f"d{first}", driver / 1000) * 1000
        yield f"d{last}", nearest(PULLEYS, driver * reduction)
        return
    if link.kind == "worm":
        driver = clamp(round(facts.typical(f"Z{last}", 42) / reduction), 1, 4)
        yield f"Z{first}", {"values": [driver] if driver == 1 else [driver, driver + 1]}
    else:
        driver = 22 / min(1, reduction) if link.form == "toothed" else driver
        driver = max(13, facts.typical(f"Z{last}", driver * reduction) / reduction)
        yield f"Z{first}", around(driver, 1.2, 1)
    driven = max(20, facts.typical(f"Z{first}", driver) * reduction)
    yield f"Z{last}", around(min(driven, 400), 1.25, 1)
    yield f"m{link.tag}", {"table": "modules.m", "range": [1.5, 4]}


def _epicyclic(facts: Facts, link: Link) -> Draws:
    """Multiples of 3, so that three planets fit at equal angles."""
    sun, planet, ring = (f"Z{link.member(name)}" for name in ("sun", "planet", "ring"))
    if facts.knows(ring):
        yield planet, around(max(0.34 * facts.typical(ring, 80), 7), 1.1, 1)
    yield sun, {"range": [18, 27], "step": 3}
    yield planet, {"range": [21, 42], "step": 3}


def _efforts(facts: Facts) -> Draws:
    machine = facts.machine
    yield "beta", {"range": [5, 25]}
    is_rolling = machine.links[-1].kind == "wheel"
    yield "f", {"range": [0.01, 0.03], "step": 0.002} if is_rolling else around(0.15)
    # The load is what its last stage usually moves, within the power of a likely motor.
    if machine.end:
        speed = facts.typical("v", 1)
        force = min(_ENDS[machine.end.kind][2] * facts.typical("n", 1), MOTOR_POWER / speed)
        power = force * speed
    else:
        omega = facts.typical("omega_s", 10)
        power = min(MOTOR_POWER, 2000 * omega)
    load = "F" if machine.end else "Cs"
    if {load, "m"} & set(machine.asked):
        power /= facts.typical("eta", 1)
        standard = {"table": "motors.power", "range": [power / 2.2, power * 2.2]}
        yield "Pe", standard if power > 200 else around(power)
    if not machine.end:
        yield "Cs", around(power / omega)
        return
    yield "F0", around(force / 4)
    share = facts.typical("f", 0) + math.sin(facts.typical("beta", 0))
    mass = facts.typical("F", force) / 9.81
    if machine.end.form == "lifted":
        yield "m", around(mass, 1.1 if facts.knows("F") else 1.5)
    else:
        yield "m", around(min(mass / (share or 0.5), 1500))
    yield "F", around(force)


def _motion(facts: Facts) -> Draws:
    machine = facts.machine
    time = facts.typical("t", 20)
    yield "ta", around(min(0.6, time / 8), 2)
    time = max(time, 8 * facts.typical("ta", 0))
    if machine.end:
        yield "x", around(facts.typical("v", 0.3) * time * 1000)
    else:
        yield "theta_s", around(facts.typical("Ns", 1) * time)
    power = facts.typical("Pe", 1500)
    rotor = 0.003 * (power / 1500) ** 1.2
    if machine.end:  # comparable to the load's, so that neither can be left out unnoticed
        load = facts.typical("m", 0) * facts.typical("Req", 0) ** 2
        rotor = clamp(rotor, load / 5, 5 * load) if load else rotor
    yield "Je", around(rotor)
    yield "Js", around(facts.typical("Je", rotor) / facts.typical("r", 1) ** 2)
