import pytest

from pignon_grader.wording.messages import InputError
from tests.chains.files import model_of, solved

GEARS = 'stages = [{ kind = "gears", driver = 20, driven = 60 }]\n'
DRUM = 'stages = [{ kind = "drum", diameter = 200 }]\n'


def stage(text):
    return f"stages = [{{ {text} }}]"


REFUSED = [
    ("no_stage", "motor = { speed = 1450 }"),
    ("too_many_stages", "stages = [" + '{ kind = "gears" }, ' * 9 + "]"),
    ("after_the_end", 'stages = [{ kind = "screw" }, { kind = "gears" }]'),
    ("after_the_end", 'stages = [{ kind = "drum" }, { kind = "rack" }]'),
    ("unknown_kind", stage('kind = "gear"')),
    ("no_kind", stage("driver = 20")),
    ("unknown_key", stage('kind = "gears", lead = 5')),
    ("unknown_key", GEARS + "motor = { rpm = 1450 }"),
    ("not_a_table", GEARS + "motor = 1450"),
    ("not_a_number", stage('kind = "gears", driver = true')),
    ("unknown_in_formula", stage('kind = "gears", driver = "vingt"')),
    ("laws_disagree", GEARS + 'motor = { speed = "9[tr/s]", torque = "2[N.m]", power = "5[W]" }'),
    ("not_a_count", stage('kind = "gears", driver = 20.5')),
    ("not_a_count", stage('kind = "gears", driver = 0')),
    ("not_a_count", stage('kind = "drum", falls = 13')),
    ("efficiency", stage('kind = "gears", efficiency = 96')),
    ("efficiency", stage('kind = "gears", efficiency = 0')),
    ("efficiency", stage('kind = "gears", efficiency = { range = [0.9, 1.01], step = 0.01 }')),
    ("positive", stage('kind = "screw", lead = -5')),
    ("positive", DRUM + 'load.force = "-5 kN"'),
    ("wrong_unit", stage('kind = "drum", diameter = "2 kg"')),
    ("members", stage('kind = "epicyclic", input = "sun", fixed = "sun"')),
    ("ratio_both_ways", stage('kind = "reducer", ratio = { values = [0.5, 2] }')),
    ("load_turns", GEARS + "load = { force = 100 }"),
    ("needs_a_line", GEARS + 'ask = ["v"]'),
    ("unknown_symbol", GEARS + 'ask = ["Nz"]'),
    ("asked_twice", GEARS + 'ask = ["r", "r"]'),
    ("nothing_asked", GEARS + "ask = []"),
    ("contradiction", GEARS + "motor.speed = 1500\nload.speed = 506"),
    ("contradiction_effort", GEARS + "motor.torque = 10\nload.torque = 25"),
    ("contradiction_effort", DRUM + 'motor.torque = 10\nload.mass = 50\nask = ["Cs"]'),
    ("contradiction", stage('kind = "epicyclic", sun = 20, planet = 30, ring = 81')),
    ("contradiction_force", DRUM + "load = { mass = 200, friction = 0.1, force = 1500 }"),
    ("too_many", GEARS + "motor.speed = { range = [1400, 1500] }\nload.speed = 483"),
    ("unbuildable", stage('kind = "epicyclic", sun = 40, ring = 30')),
    ("internal_ring", stage('kind = "gears", internal = true, driver = 30, driven = 30')),
    ("unbuildable", GEARS + 'motor.torque = 10\nload.torque = 40\nask = ["eta"]'),
    ("undetermined", stage('kind = "gears"') + '\nask = ["Z1", "Z2"]'),
    ("given_and_asked", stage('kind = "gears", driver = 20, driven = 60') + '\nask = ["Z1", "Z2"]'),
    ("no_direction", stage('kind = "worm"') + '\nask = ["direction"]'),
    ("no_requirement", GEARS + 'ask = ["conclusion"]'),
    ("lifted_friction", DRUM + "load = { mass = 5, lifted = true, friction = 0.1 }"),
    ("ramps_too_long", DRUM + 'load = { time = 1, ramp = 0.6, travel = 100 }\nask = ["v"]'),
    ("losses_unplaced", 'stages = [{ kind = "gears" }, { kind = "screw" }]\nefficiency = 0.4\n'
     'ask = ["Cs"]'),
]  # fmt: skip


@pytest.mark.parametrize(("key", "chain"), REFUSED)
def test_a_faulty_chain_is_refused_with_its_mend_in_both_languages(key, chain):
    with pytest.raises(InputError) as caught:
        model_of(chain)
    error = caught.value
    assert error.key == f"errors/chains.{key}"
    assert error.place.startswith("chain") and error.mend
    assert error.text("fr") != error.text("en") and "$" not in error.text("fr")


def test_a_contradiction_names_its_values():
    with pytest.raises(InputError, match=r"506 rpm.*500 rpm \(stage 1, motor.speed\).*Remove"):
        model_of(GEARS + "motor.speed = 1500\nload.speed = 506")


def test_values_just_inside_the_bounds_are_taken():
    assert solved(GEARS + 'motor.speed = 1500\nload.speed = 504\nask = ["Ns"]')["Ns"] == 500
    assert solved(stage('kind = "gears", efficiency = 1') + '\nask = ["eta"]')["eta"] == 1
    assert solved(stage('kind = "drum", falls = 12') + '\nload.force = 120\nask = ["T"]')["T"] == 10
    eight = "stages = [" + '{ kind = "gears", driver = 20, driven = 40 }, ' * 8 + "]"
    assert solved(eight + '\nask = ["i"]')["i"] == 256
