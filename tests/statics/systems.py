"""Random plane systems, and their solution by one matrix, which owes nothing to the generator."""

import json
import math
from pathlib import Path

import numpy as np

from pignon.model.loading import load_model

COUNTS = {"pin": 2, "fixed": 3, "slider": 2, "contact": 1}
NAMES = "ABCDEGHIJKLNQRSUVW"


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def text_of(statics, **own):
    return "".join(f"{key} = {toml(each)}\n" for key, each in {**own, "statics": statics}.items())


def model_of(statics, lang="en", **own):
    return load_model(Path("system.toml"), lang, text_of(statics, **own))


def random_system(random, solids, kinds=("pin", "pin", "pin", "contact", "slider", "fixed")):
    """Return a description with as many unknowns as equations. It may be singular."""
    names = ["frame", *(f"s{n}" for n in range(1, solids + 1))]
    points, joints, left = {}, [], 3 * solids

    def point():
        if len(points) > 2 and (random.random() < 0.12 or len(points) == len(NAMES)):
            return random.choice(list(points))
        name = NAMES[len(points)]
        points[name] = [random.choice([0, random.randint(-9, 9) * 100 + 50]) for _ in "xy"]
        while list(points.values()).count(points[name]) > 1:
            points[name] = [random.randint(-9, 9) * 100 for _ in "xy"]
        return name

    def angle():
        return random.choice([0, 90, 180, -90, random.randint(-180, 360), random.randint(1, 89)])

    loads = []
    if random.random() < 0.3:
        loads.append({"on": random.choice(names[1:]), "at": point(), "direction": angle()})
        left -= 1
    while left:
        kind = random.choice([each for each in (*kinds, "contact") if COUNTS[each] <= left])
        held = {n: sum(COUNTS[j["kind"]] for j in joints if n in (j["of"], j["on"])) for n in names}
        on = min(names[1:], key=held.get)
        pair = random.sample([on, random.choice([name for name in names if name != on])], 2)
        joint = {"at": point(), "kind": kind, "of": pair[0], "on": pair[1]}
        if kind == "slider":
            joint["axis"] = angle()
        if kind == "contact":
            joint |= {"normal": angle(), "both_ways": True}
            if random.random() < 0.25:
                along = joint["normal"] + random.choice([90, -90])
                joint |= {"friction": 0.2, "friction_along": along}
        joints.append(joint)
        left -= COUNTS[kind]
    for _ in range(random.randint(1, 3)):
        load = random.choice(
            [
                {"force": [0, -random.randint(1, 9) * 100]},
                {"force": [random.randint(-9, 9) * 100, random.randint(1, 9) * 50]},
                {"force": random.randint(1, 9) * 100, "direction": angle()},
                {"mass": random.randint(5, 90)},
                {"couple": random.choice([-1, 1]) * random.randint(10, 300)},
            ]
        )
        loads.append({"on": random.choice(names[1:]), "at": point(), **load})
    for rank, action in enumerate([*joints, *(load for load in loads if is_unknown(load))]):
        action["name"] = f"J{rank}x"
    return {"points": points, "joints": joints, "loads": loads}


def is_unknown(load):
    return not load.keys() & {"force", "mass", "couple"}


def unit(angle):
    return np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle)), 0.0])


def freedoms(action):
    """Return the force and the couple that each of an action's unknowns stands for."""
    x, y, couple = np.eye(3)
    match action.get("kind"):
        case "pin":
            return [x, y]
        case "fixed":
            return [x, y, couple]
        case "slider":
            return [unit(action["axis"] + 90), couple]
        case "contact":
            friction = action.get("friction", 0) * unit(action.get("friction_along", 0))
            return [unit(action["normal"]) + friction]
    return [unit(action["direction"])]


def known(load):
    if "force" in load:
        force = load["force"]
        return np.array([*force, 0]) if isinstance(force, list) else force * unit(load["direction"])
    return np.array([0, -9.81 * load.get("mass", 0), load.get("couple", 0)])


def solved(statics):
    """Return each X, Y, F and M in N and N.m; None if the matrix is singular or nearly so."""
    solids = sorted({j[key] for j in statics["joints"] for key in ("of", "on")} - {"frame"})

    def column(action, wrench):
        (x, y), found = statics["points"][action["at"]], np.zeros((len(solids), 3))
        about_origin = wrench + np.array([0, 0, (x * wrench[1] - y * wrench[0]) / 1000])
        for key, sign in (("on", 1), ("of", -1)):
            if action.get(key) in solids:
                found[solids.index(action[key])] += sign * about_origin
        return found.ravel()

    sought = [*statics["joints"], *filter(is_unknown, statics["loads"])]
    unknowns = [(action, wrench) for action in sought for wrench in freedoms(action)]
    matrix = np.array([column(*each) for each in unknowns]).T
    if np.linalg.cond(matrix) > 1e9:
        return None
    loads = sum(column(load, known(load)) for load in statics["loads"] if not is_unknown(load))
    sizes, found = np.linalg.solve(matrix, -loads), {}
    for action in sought:
        pairs = zip(sizes, unknowns, strict=True)
        x, y, moment = sum(size * wrench for size, (its, wrench) in pairs if its is action)
        tag = action.get("name", action["at"])
        found |= {f"X{tag}": x, f"Y{tag}": y, f"F{tag}": math.hypot(x, y)}
        if action.get("kind") in ("fixed", "slider"):
            found[f"M{tag}"] = moment
    return found


def random_systems(random, solids):
    """Yield the systems that statics solves, each with its solution."""
    while True:
        statics = random_system(random, solids)
        if any("frame" in joint.values() for joint in statics["joints"]) and (
            found := solved(statics)
        ):
            yield statics, found


def pin(at, of, on, **keys):
    return {"at": at, "kind": "pin", "of": of, "on": on, **keys}


def contact(at, on, normal, **keys):
    return {"at": at, "kind": "contact", "of": "frame", "on": on, "normal": normal, **keys}


def weight(at, on, size):
    return {"on": on, "at": at, "force": [0, -size]}


def lever(**points):
    """Return a lever on a pin A and a contact B, which bear 400 N and 200 N."""
    return {
        "points": {"A": [0, 0], "C": [300, 0], "B": [900, 0]} | points,
        "joints": [pin("A", "frame", "lever"), contact("B", "lever", 90)],
        "loads": [weight("C", "lever", 600)],
    }
