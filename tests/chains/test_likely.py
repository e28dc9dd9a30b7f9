"""A chain with few or no values is a likely machine for its load, or says what is missing."""

from random import Random

import pytest

from pignon.model.generating import expand
from tests.chains.files import drawn, model_of, solved
from tests.chains.machines import TURNING

# What such machines do, in m/s and m/s2: from general knowledge, not from the generator's table.
SPEEDS = {
    "drum": (0.005, 2),
    "conveyor": (0.01, 3),
    "screw": (0.0002, 1),
    "rack": (0.003, 2.5),
    "wheel": (0.1, 45),
}
MOST_ACCELERATION = 0.4 * 9.81
ASKED = (["v", "Ce"], ["v", "F", "Pe", "eta"], ["v", "a", "Jeq", "Cd"], ["v", "Pe", "t", "motor"])


def bare_chain(seed):
    random = Random(f"bare {seed}")
    end = list(SPEEDS)[seed % len(SPEEDS)]
    stages = [{"kind": random.choice(TURNING)} for _ in range(random.choice([0, 1, 1, 2, 2, 3, 4]))]
    stages.append({"kind": "drum", "conveyor": True} if end == "conveyor" else {"kind": end})
    loads = [{}, {}, {"slope": "8 %"}, {"mass": 400}]
    loads.append({"mass": 1200, "speed": "50 km/h"} if end == "wheel" else {"friction": 0.1})
    loads += [] if end in ("wheel", "conveyor") else [{"lifted": True}]
    load, ask = random.choice(loads), random.choice(ASKED)
    return end, {"stages": stages, "load": load, "ask": ask["speed" in load :]}


def unlikely_values(end, chain, copies=3):
    """Return the model's notes on its machine, and the values that no real one would have."""
    model, (slow, fast) = model_of(chain, "en", "format = 3"), SPEEDS[end]
    bounds = {"v": (slow, fast), "a": (0, MOST_ACCELERATION), "Pe": (0.5, 60_000)}
    bounds |= {"Ne": (1 if "geared motor" in model.exercise.text else 400, 8000)}
    bounds |= {"eta": (0.03, 0.99), "m": (5, 20_000), "t": (0.5, 3000)}
    found = [
        (symbol, value)
        for seed in range(copies)
        for symbol, value in drawn(model, seed).values.items()
        if symbol in bounds and (symbol != "v" or "speed" not in chain["load"])
        if not bounds[symbol][0] <= value <= bounds[symbol][1]
    ]
    return [note for note in model.notes if "Unlikely machine" in note], found


@pytest.mark.parametrize("seed", range(15))
def test_a_bare_chain_is_a_likely_machine_or_says_why_not(seed):
    end, chain = bare_chain(seed)
    notes, unlikely = unlikely_values(end, chain)
    assert not unlikely or notes
    assert not notes or len(chain["stages"]) > 2


def notes_of(chain, format=3):
    return [note.key.partition(".")[2] for note in expand({"chain": chain}, format).notes]


@pytest.mark.parametrize(
    ("motor", "notes"), [(1450, ["load_too_fast"]), (150, ["load_too_fast"]), (140, [])]
)
def test_a_winch_that_its_author_made_too_fast_is_noted_though_its_speed_is_not_asked(motor, notes):
    drum = {"kind": "drum", "diameter": 200}  # 1.5 m/s at 143 tr/min
    assert notes_of({"motor": {"speed": motor}, "stages": [drum], "ask": ["Pe"]}) == notes


@pytest.mark.parametrize(("ramp", "notes"), [(1.1, ["start_too_hard"]), (3.5, [])])
def test_so_is_a_car_that_starts_too_hard(ramp, notes):
    load = {"mass": 1200, "speed": "50 km/h", "ramp": ramp}
    stages = [{"kind": "reducer"}, {"kind": "wheel"}]
    assert notes_of({"stages": stages, "load": load, "ask": ["Cd"]}) == notes


def test_a_geared_motor_is_chosen_by_its_power():
    model = model_of({"stages": [{"kind": "drum"}], "ask": ["Pe", "motor"]}, own="format = 3")
    (powers,) = (c.cells for c in model.exercise.columns if c.name == "chain_motors.power")
    values = drawn(model).values
    assert "motoréducteur" in model.exercise.text
    assert powers[round(values["motor"]) - 1] == min(p for p in powers if 1000 * p >= values["Pe"])


def test_a_slope_gives_the_mass_and_a_wheel_is_not_said_to_have_no_friction():
    stages = [{"kind": "epicyclic"}, {"kind": "epicyclic"}, {"kind": "wheel"}]
    chain = {"stages": stages, "load": {"slope": "8 %"}, "ask": ["F", "Pe", "Ce"]}
    model = model_of(chain, own="format = 3")
    given = {each.symbol for each in model.exercise.givens}
    assert "m" in given and "Cs" not in given and "résistance au roulement" in model.exercise.text


def test_a_cars_mass_gives_its_rolling_resistance():
    chain = {"stages": [{"kind": "wheel"}], "load": {"mass": 1200}, "ask": ["F"]}
    found = solved(chain, "format = 3")
    assert found["F"] == pytest.approx(found["f"] * 1200 * 9.81) and 0.005 < found["f"] < 0.04


def test_efficiencies_are_drawn_when_asked_but_an_older_file_keeps_its_answer():
    chain = {"stages": [{"kind": "worm", "driver": 1}, {"kind": "rack"}], "ask": ["eta"]}
    assert 0.45 < solved(chain, "format = 3")["eta"] < 0.8 and notes_of(chain) == []
    assert solved(chain, "format = 2")["eta"] == 1 and notes_of(chain, 2) == ["no_efficiency"]


def test_a_pinned_value_is_not_held_to_the_likely_ones():
    table = expand({"chain": {"stages": [{"kind": "drum"}], "ask": ["v"]}}).table
    assert table["prefer"] and not table["constraints"]
