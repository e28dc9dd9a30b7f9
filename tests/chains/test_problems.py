"""Problems as textbooks set them, with answers worked out by hand."""

import pytest

from tests.chains.files import drawn, model_of, solved

WINCH = """
motor = { speed = 1450 }
stages = [
  { kind = "belt", driver = 80, driven = 200, efficiency = 0.96 },
  { kind = "worm", driver = 1, driven = DRIVEN },
  { kind = "drum", diameter = 200, falls = 2 },
]
load = { force = 5000 }
ask = ["r", "Ns", "v", "Ce"]
"""

PROBLEMS = {
    "winch": (WINCH.replace("DRIVEN", "40"), {"r": 0.01, "Ns": 14.5, "v": 0.07592, "Ce": 2.604}),
    "figures from a nameplate": (
        """motor = { speed = "1 450 tr/min" }
        stages = [{ kind = "reducer", ratio = "1:20" }, { kind = "reducer", ratio = "2,5:1" }]""",
        {"Ns": 29},
    ),
    "hoist from its load": (
        """stages = [{ kind = "reducer", ratio = 40, efficiency = 0.8 },
                     { kind = "drum", diameter = 250, falls = 4, efficiency = 0.9 }]
        load = { mass = 2000, speed = "6 m/min" }""",
        {"F": 19620, "T": 4905, "Ns": 30.56, "Ne": 1222, "Cs": 681.3, "Pe": 2725, "Ce": 21.29},
    ),
    "what a motor can lift": (
        """motor = { speed = 1440, power = "2.2 kW" }
        stages = [{ kind = "worm", driver = 2, driven = 60, efficiency = 0.7 },
                  { kind = "drum", diameter = 300 }]""",
        {"v": 0.754, "Cs": 306.4, "m": 208.2},
    ),
    "screw jack": (
        """motor = { speed = 960 }
        stages = [{ kind = "bevel", driver = 16, driven = 48 },
                  { kind = "screw", pitch = 6, starts = 2, efficiency = 0.35 }]
        load = { mass = 1500, travel = 320 }""",
        {"ph": 12, "v": 0.064, "t": 5, "Cs": 80.30, "Ce": 26.77, "theta_e": 80},
    ),
    "feed axis": (
        """motor = { speed = 3000, inertia = 5e-4 }
        stages = [{ kind = "belt", toothed = true, driver = 20, driven = 40 },
                  { kind = "screw", lead = 10, inertia = 8e-4, efficiency = 0.9 }]
        load = { mass = 400, force = 900, ramp = 0.1, travel = 600 }""",
        {"v": 0.25, "Jeq": 9.533e-4, "Ce": 0.7958, "a": 2.5, "Cd": 3.791, "t": 2.5},
    ),
    "gate from its time": (
        """stages = [{ kind = "reducer", ratio = "1/30" },
                     { kind = "rack", module = 4, teeth = 20 }]
        load = { travel = "4 m", time = 20, mass = 500, friction = 0.04 }""",
        {"v": 0.2, "d2": 80, "Ne": 1432, "F": 196.2, "Ce": 0.2616},
    ),
    "trolley on a gradient": (
        """stages = [{ kind = "chain", driver = 12, driven = 60 },
                     { kind = "wheel", diameter = 400 }]
        efficiency = 0.8
        load = { mass = 200, slope = "10 %", friction = 0.02, speed = "9 km/h", gravity = 10 }""",
        {"F": 238.8, "Ne": 596.8, "Pe": 746.3, "Ce": 11.94},
    ),
    "efficiency from a test bench": (
        """motor = { speed = 1500, torque = 10 }
        stages = [{ kind = "worm", driver = 2, driven = 50 }]
        load = { torque = 180 }""",
        {"Ns": 60, "eta": 0.72},
    ),
    "one stage's efficiency": (
        """motor = { power = 1000 }
        stages = [{ kind = "gears", efficiency = 0.95 }, { kind = "worm" }]
        load = { power = 570 }""",
        {"eta34": 0.6},
    ),
    "teeth from a centre distance": (
        """motor = { speed = 1500 }
        stages = [{ kind = "gears", module = 2, centre_distance = 100 }]
        load = { speed = 375 }""",
        {"Z1": 20, "Z2": 80, "d2": 160},
    ),
    "nearest tooth count": (
        """motor = { speed = 1450 }
        stages = [{ kind = "gears", driver = 18, module = 2 }]
        load = { speed = 400 }""",
        {"Z2": 65, "a12": 83},
    ),
    "a ring that drives": (
        """stages = [{ kind = "gears", internal = true, driver = 80, driven = 20, module = 2 }]""",
        {"r": 4, "a12": 60},
    ),
    "a sun for a ratio": (
        """stages = [{ kind = "epicyclic", planet = 27, ratio = "1/5" }]""",
        {"Z1": 18, "Z3": 72},
    ),
    "ratios written in every way": (
        """stages = [{ kind = "gears", ratio = 4 }, { kind = "worm", ratio = 0.05 },
                     { kind = "reducer", ratio = "2/5" }, { kind = "belt", ratio = "3/1" },
                     { kind = "epicyclic", input = "carrier", ratio = 5 }]""",
        {"r": 0.075},
    ),
    "a jack's lead from its motor": (
        """motor = { torque = 5 }
        stages = [{ kind = "reducer", ratio = 10 }, { kind = "screw", efficiency = 0.4 }]
        load = { mass = 2000 }""",
        {"ph": 6.405},
    ),
    "the inertia of a hanging weight": (
        """motor = { inertia = 0.001 }
        stages = [{ kind = "reducer", ratio = 20 }, { kind = "drum", diameter = 200 }]
        load = { force = 981 }""",
        {"Jeq": 0.0035},
    ),
    "starts from the lead and the pitch": (
        """stages = [{ kind = "screw", lead = 12, pitch = 4 }]""",
        {"Z1": 3},
    ),
    "sun held": (
        """motor = { speed = 1000, torque = 30 }
        stages = [{ kind = "epicyclic", sun = 20, ring = 80, fixed = "sun" }]""",
        {"Z2": 30, "r": 0.8, "Cs": 37.5},
    ),
    "stepped planets of two modules": (
        """motor = { speed = 2200 }
        stages = [{ kind = "epicyclic", sun = 15, planet = 45, second_planet = 18, ring = 60 }]""",
        {"Ns": 200},
    ),
    "flywheel run up": (
        """motor = { speed = { value = 150, unit = "rad/s" }, inertia = 0.02, starting_torque = 12 }
        stages = [{ kind = "gears", driver = 20, driven = 100 }]
        load = { inertia = 2, torque = 0 }""",
        {"Jeq": 0.1, "ta": 1.25, "Ns": 286.5},
    ),
    "middle shaft": (
        """motor = { speed = 1200, power = 3000 }
        stages = [{ kind = "gears", driver = 20, driven = 60, efficiency = 0.9 },
                  { kind = "gears", driver = 18, driven = 72, efficiency = 0.9 }]""",
        {"N3": 400, "C2": 64.46, "P2": 2700, "i": 12, "Cs": 232.0},
    ),
    "screw on the motor": (
        """motor = { speed = 600, torque = 2 }
        stages = [{ kind = "screw", lead = 5 }]
        efficiency = 0.5""",
        {"r": 1, "Ns": 600, "v": 0.05, "Cs": 2, "F": 1257},
    ),
}


@pytest.mark.parametrize(("chain", "expected"), PROBLEMS.values(), ids=PROBLEMS)
def test_the_key_is_the_answer_worked_out_by_hand(chain, expected):
    found = solved(chain if "ask =" in chain else f"{chain}\nask = {list(expected)}")
    assert {symbol: found[symbol] for symbol in expected} == pytest.approx(expected, rel=4e-4)


def test_any_number_may_be_a_draw():
    model = model_of(WINCH.replace("DRIVEN", "{ range = [30, 60] }"))
    copies = [drawn(model, seed).values for seed in range(8)]
    assert len({copy["Z4"] for copy in copies}) > 3
    assert all(copy["Ns"] == pytest.approx(580 / copy["Z4"]) for copy in copies)


def test_only_what_a_question_needs_is_drawn():
    stages = 'stages = [{ kind = "gears" }, { kind = "rack" }]\n'

    def printed(ask):
        return {given.symbol for given in model_of(f"{stages}ask = {ask}").exercise.givens}

    assert printed(["r"]) == {"Z1", "Z2"}
    assert printed(["v"]) == {"Ne", "Z1", "Z2", "m34", "Z3"}
    assert printed(["Ce"]) == {"Z1", "Z2", "m34", "Z3", "F"}
    assert printed(["Z2"]) == {
        "Ne",
        "Z1",
        "m34",
        "Z3",
        "v",
    }


@pytest.mark.parametrize("seed", range(5))
def test_an_unknown_that_has_a_draw_comes_out_among_its_values(seed):
    chain = """stages = [{ kind = "gears" }, { kind = "screw", lead = { values = [5, 10] } }]
    ask = ["ph"]"""
    assert round(solved(chain, seed=seed)["ph"], 1) in (5, 10)


def test_a_value_that_the_others_fix_is_accepted_within_its_rounding_and_not_printed():
    model = model_of(
        """motor = { speed = 1450, power = 1500, torque = 9.9 }
        stages = [{ kind = "reducer", ratio = 0.05 }]
        load = { speed = 72.5 }
        ask = ["r", "Cs"]"""
    )
    assert len(model.exercise.givens) == 3 and len(model.notes) == 2
    assert drawn(model).values["Cs"] == pytest.approx(198, rel=0.003)


def test_the_file_adds_its_own_laws_on_both_sides_of_the_chain():
    own = """laws = ["v = L/T", "Pe = 0.8*U*I"]
    givens.L = { value = 3, unit = "m", en = "Height" }
    givens.T = { value = 10, unit = "s", en = "Time" }
    givens.U = { value = 24, unit = "V", en = "Voltage" }
    questions.I = { unit = "A", en = "Find the current." }"""
    chain = """stages = [{ kind = "reducer", ratio = 50, efficiency = 0.75 },
                         { kind = "drum", diameter = 100 }]
    load = { force = 480 }
    ask = ["Ne"]"""
    found = solved(chain, own)
    assert (found["Ne"], found["I"]) == pytest.approx((2865, 10), rel=1e-3)


@pytest.mark.parametrize(("least", "verdict"), [(0.075, "yes"), (0.077, "no")])
def test_the_conclusion_follows_the_requirement(least, verdict):
    chain = WINCH.replace("DRIVEN", "40") + f"require.v.min = {least}"
    assert solved(chain)["conclusion"] == verdict


@pytest.mark.parametrize(("force", "power"), [(18_500, 1.5), (19_500, 2.2)])
def test_the_motor_is_the_smallest_that_gives_the_power(force, power):
    chain = WINCH.replace("DRIVEN", "40").replace("5000", str(force)).replace('"Ce"', '"motor"')
    model = model_of(chain)
    (powers,) = (c.cells for c in model.exercise.columns if c.name == "chain_motors.power")
    assert powers[round(drawn(model).values["motor"]) - 1] == power


@pytest.mark.parametrize(
    ("kind", "load", "ask", "sentence"),
    [
        ("drum", "mass = 100", "Ce", "lifts the load"),
        ("drum", "mass = 100, force = 1000", "Jeq", "lifts the load"),
        ("drum", "mass = 100, force = 300", "Jeq", "moves the load horizontally"),
        ("screw", "mass = 100", "Ce", "lifts the platform"),
        ("screw", "mass = 100", "Jeq", "moves the carriage horizontally"),
        ("rack", "mass = 100, friction = 0.1", "Ce", "moves the carriage horizontally"),
    ],
)
def test_the_statement_says_whether_the_mass_is_lifted(kind, load, ask, sentence):
    chain = f'stages = [{{ kind = "{kind}" }}]\nload = {{ {load} }}\nask = ["{ask}"]'
    assert sentence in model_of(chain, "en").exercise.text


@pytest.mark.parametrize("value", [20, 0.05])
def test_a_ratio_given_by_name_is_read_as_its_value_would_be(value):
    chain = 'motor = { speed = 1500 }\nstages = [{ kind = "reducer", ratio = "k" }]\nask = ["Ns"]'
    assert solved(chain, f"givens.k = {{ value = {value} }}")["Ns"] == pytest.approx(75)
