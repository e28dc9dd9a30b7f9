"""Random transmissions, worked out without Pignon's laws: by rim speeds, and by energy."""

from math import cos, pi, radians, sin

TURNING = ("gears", "bevel", "worm", "belt", "chain", "reducer", "epicyclic")
ENDS = ("screw", "rack", "drum", "wheel")


def _epicyclic_speed(stage, speed):
    """Seen from the carrier, the sun and the ring give the planet one and the same speed."""
    second = stage.get("second_planet", stage["planet"])
    ring = stage["sun"] + stage["planet"] + second
    weights = {"sun": stage["sun"] / stage["planet"], "ring": ring / second}
    weights["carrier"] = -weights["sun"] - weights["ring"]
    return -weights[stage["input"]] * speed / weights[stage["output"]]


def _output_speed(stage, speed):
    """With its sign, as if the axes were parallel."""
    if stage["kind"] == "reducer":
        return speed * min(stage["ratio"], 1 / stage["ratio"])
    if stage["kind"] == "epicyclic":
        return _epicyclic_speed(stage, speed)
    rim = speed * stage["driver"]
    if stage["kind"] == "gears" and not stage.get("internal") and "idler" not in stage:
        rim = -rim
    return rim / stage["driven"]


def solution(chain):
    """Each symbol's value in its usual unit, from the motor's speed and the load."""
    motor, load, stages = chain["motor"], chain["load"], chain["stages"]
    omega = first = motor["speed"] * pi / 30
    inertias = [(motor.get("inertia", 0), omega, 1)]  # with speed and efficiency from the motor
    efficiency, end = 1, None
    for stage in stages:
        if stage["kind"] in ENDS:
            end = stage
        else:
            omega = _output_speed(stage, omega)
            efficiency *= stage.get("efficiency", 1)
        inertias.append((stage.get("inertia", 0), omega, efficiency))
    found = {"Ne": motor["speed"], "Ns": abs(omega) * 30 / pi, "r": abs(omega) / first}
    found["same_way"] = omega > 0
    omega = abs(omega)
    inertias.append((load.get("inertia", 0), omega, efficiency))
    if end:
        if end["kind"] == "screw":
            found["v"] = end["lead"] / 1000 * omega / (2 * pi)
        else:
            found["v"] = omega * end["diameter"] / 2000 / end.get("falls", 1)
        slope = radians(90 if load.get("lifted") else load.get("slope", 0))
        weight = load.get("mass", 0) * 9.81
        found["F"] = load.get("force", weight * (sin(slope) + load.get("friction", 0) * cos(slope)))
        found["Ps"] = found["F"] * found["v"]
        found["Cs"] = found["Ps"] / end.get("efficiency", 1) / omega
        efficiency *= end.get("efficiency", 1)
        inertias.append((load.get("mass", 0), found["v"], efficiency))
        if "travel" in load:
            ramp = load.get("ramp", 0)
            found["t"] = 2 * ramp + (load["travel"] / 1000 - found["v"] * ramp) / found["v"]
            found["theta_e"] = load["travel"] / 1000 / found["v"] * motor["speed"] / 60
    else:
        found["Cs"], found["Ps"] = load["torque"], load["torque"] * omega
    found["eta"], found["Pe"] = efficiency, found["Ps"] / efficiency
    found["Ce"] = found["Pe"] / first
    found["Jeq"] = sum(inertia * speed**2 for inertia, speed, _ in inertias) / first**2
    if "ramp" in load:
        lossy = chain.get("inertia_losses")
        energy = sum(j * speed**2 / 2 / (eta if lossy else 1) for j, speed, eta in inertias)
        found["Cd"] = found["Ce"] + energy / (first / 2 * load["ramp"])
    return found


def _stage(random, kind):
    stage = {"kind": kind}
    if kind == "reducer":
        stage["ratio"] = random.choice([3, 12.5, 0.2, 0.04])
    elif kind == "epicyclic":
        start, end = random.sample(["sun", "ring", "carrier"], 2)
        stage |= {"sun": random.randint(15, 30), "planet": random.randint(15, 40)}
        stage |= {"input": start, "output": end} | random.choice([{}, {}, {"second_planet": 14}])
    elif kind == "worm":
        stage |= {"driver": random.randint(1, 4), "driven": random.randint(25, 60)}
    elif kind == "screw":
        stage["lead"] = random.choice([2, 5, 10, 20])
    elif kind in ENDS:
        stage["diameter"] = random.randrange(60, 500, 10)
    else:
        sizes = [random.randint(15, 30), random.randint(35, 90)]
        stage["driver"], stage["driven"] = sizes if random.random() < 0.8 else sizes[::-1]
    if kind == "gears":
        stage |= random.choice([{}, {}, {"idler": 31}, {"internal": True}])
    if kind == "belt" and random.random() < 0.3:
        stage["toothed"] = True
    if kind == "drum":
        stage |= random.choice([{}, {"falls": 2}, {"falls": 3}, {"falls": 6}, {"conveyor": True}])
    if random.random() < 0.6:
        stage["efficiency"] = random.choice([0.45, 0.8, 0.92, 0.97, 0.995])
    if random.random() < 0.2:
        stage["inertia"] = random.choice([0.002, 0.05, 0.4])
    return stage


def random_chain(random, most=8):
    """Given from its motor's speed and its load, with all that `solution` needs."""
    count, is_linear = random.randint(1, most), random.random() < 0.7
    kinds = [random.choice(TURNING) for _ in range(count - is_linear)]
    stages = [_stage(random, kind) for kind in kinds + [random.choice(ENDS)] * is_linear]
    load = {"torque": random.randint(5, 900), "inertia": random.choice([0.3, 12])}
    if is_linear:
        can_lift = stages[-1]["kind"] != "wheel" and not stages[-1].get("conveyor")
        paths = [{"force": 3200}, {"friction": 0.2}, {"slope": 12}, {"slope": 30, "friction": 0.1}]
        load = {
            "mass": random.randint(20, 900),
            **random.choice(paths + [{"lifted": True}] * can_lift),
        }
    chain = {"motor": {"speed": random.randint(700, 3000), "inertia": 0.004}, "stages": stages}
    chain |= {"load": load | {"ramp": 0.5}, "inertia_losses": random.random() < 0.3}
    if is_linear:
        chain["load"]["travel"] = float(f"{solution(chain)['v'] * 7000:.3g}")
    return chain
