"""Random chains against an independent calculation, in every direction."""

from copy import deepcopy
from random import Random

import pytest

from tests.chains.files import drawn, model_of, solved
from tests.chains.machines import ENDS, random_chain, solution

SEEDS = range(12)


def _check(chain, expected, asked):
    found = solved(chain | {"ask": asked})
    assert {s: found[s] for s in asked} == pytest.approx({s: expected[s] for s in asked}, rel=1e-6)


def _some(random, symbols, expected):
    symbols = [symbol for symbol in symbols if symbol in expected]
    return random.sample(symbols, random.randint(1, len(symbols)))


@pytest.mark.parametrize("seed", SEEDS)
def test_from_the_motors_speed_and_the_load(seed):
    random = Random(seed)
    chain = random_chain(random)
    expected = solution(chain)
    symbols = ["r", "Ns", "v", "eta", "Ps", "Pe", "Ce", "Jeq", "Cd", "t", "theta_e"]
    symbols += ["Cs"] * ("v" in expected) + ["F"] * ("force" not in chain["load"])
    _check(chain, expected, _some(random, symbols, expected))


@pytest.mark.parametrize("seed", SEEDS)
def test_from_the_loads_speed_and_the_motors_effort(seed):
    random = Random(f"back {seed}")
    chain = random_chain(random)
    expected = solution(chain)
    key, given = random.choice([("torque", "Ce"), ("power", "Pe")])
    speed = "v" if "v" in expected else "Ns"
    chain |= {"motor": {key: expected[given]}, "load": {"speed": expected[speed]}}
    symbols = [s for s in ("Ne", "Ns", "r", "Ce", "Pe", "Cs", "Ps", "F") if s not in (given, speed)]
    _check(chain, expected, _some(random, symbols, expected))


def _sizes(chain):
    """Each size that can be the unknown: its stage, its key and its symbol."""
    part = 1
    for stage in chain["stages"]:
        kind, count = stage["kind"], 2 + ("idler" in stage)
        letter = "d" if kind == "belt" and not stage.get("toothed") else "Z"
        if kind == "reducer":
            tag = part if part < 10 else f"{part}_{part}"
            yield stage, "ratio", f"{'i' if stage['ratio'] > 1 else 'r'}{tag}"
        elif kind == "screw":
            yield stage, "lead", "ph"
        elif kind in ENDS:
            yield stage, "diameter", f"d{part}"
        elif kind == "epicyclic":
            if "second_planet" not in stage:
                yield stage, "planet", f"Z{part + 1}"
        else:
            yield stage, "driver", f"{letter}{part}"
            yield stage, "driven", f"{letter}{part + count - 1}"
        part += {"reducer": 1, "epicyclic": 4}.get(kind, count)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_unknown_size_from_the_speeds_or_from_the_torques(seed):
    random = Random(f"size {seed}")
    chain = random_chain(random, most=7)
    chain["stages"].insert(0, {"kind": "chain", "driver": 19, "driven": 38})
    expected = solution(chain)
    if random.random() < 0.5:
        chain["load"] = {"speed": expected.get("v", expected["Ns"])}
    else:
        chain["motor"] = {"torque": expected["Ce"]}
        chain["load"] = {"force": expected["F"]} if "F" in expected else {"torque": expected["Cs"]}
    stage, key, symbol = random.choice(list(_sizes(chain)))
    _check(chain, {symbol: stage.pop(key)}, [symbol])


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_left_out_is_drawn_and_the_answers_follow_from_the_sheet(seed):
    random = Random(f"free {seed}")
    full = random_chain(random, most=5)
    full["stages"] = [stage for stage in full["stages"] if stage["kind"] != "rack"] or [
        {"kind": "gears", "driver": 20, "driven": 50}
    ]
    is_linear = full["stages"][-1]["kind"] in ENDS
    effort = ("force", "F") if is_linear else ("torque", "Cs")
    chain = {
        "stages": deepcopy(full["stages"]),
        "ask": ["r", "v" if is_linear else "Ns", "Pe", "Ce"],
    }
    left_out = [size for size in _sizes(chain) if random.random() < 0.7]
    for stage, key, _ in left_out:
        del stage[key]
    model = model_of(chain, own="format = 3")
    printed = {given.symbol for given in model.exercise.givens}
    values = drawn(model, seed).values
    for stage, key, symbol in left_out:
        symbol = symbol.replace("r", "i")
        assert symbol in printed
        stage[key] = values[symbol]
    chain |= {"motor": {"speed": values["Ne"]}, "load": {effort[0]: values[effort[1]]}}
    expected = solution(chain)
    assert [values[s] for s in chain["ask"]] == pytest.approx([expected[s] for s in chain["ask"]])
    slowest, fastest = (1, 500) if "motoréducteur" in model.exercise.text else (900, 3000)
    assert slowest < values["Ne"] < fastest and values["Pe"] < 100_000


@pytest.mark.parametrize("seed", SEEDS)
def test_the_direction_of_parallel_shafts(seed):
    chain = random_chain(Random(f"way {seed}"))
    chain["stages"] = [stage for stage in chain["stages"] if stage["kind"] not in ("bevel", "worm")]
    chain["stages"] = [{"kind": "gears", "driver": 20, "driven": 50}, *chain["stages"][-7:]]
    found = solved({"stages": chain["stages"], "ask": ["direction"]})
    assert found["direction"].startswith("the same") == solution(chain)["same_way"]
