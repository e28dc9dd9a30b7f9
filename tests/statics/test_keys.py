"""Keys against published answers, closed forms worked by hand, and an independent matrix."""

import math
from random import Random

import pytest

from pignon.draws.variants import Impossible, ValueDrawer
from pignon.jobs.solving import solve_model
from pignon_grader.wording.messages import InputError
from tests.statics.systems import (
    NAMES,
    contact,
    lever,
    model_of,
    pin,
    random_systems,
    solved,
    weight,
)

PUBLISHED = {
    # github.com/S-Kajzar/statique-potence
    "jib crane": (
        {
            "points": {
                "A": [0, 0],
                "M": [2940, 0],
                "B": [3510, 200],
                "D": [210, 1208.911],
                "E": [-240, 1470],
                "F": [-240, -260],
            },
            "joints": [
                *(pin("A", "column", "jib"), pin("B", "tie", "jib"), pin("D", "column", "tie")),
                *(contact("E", "column", 0), pin("F", "frame", "column")),
            ],
            "loads": [weight("M", "jib", 5000)],
        },
        {"XB": -11546.5, "YB": 3530.1, "FB": 12074.1, "XA": 11546.5, "YA": 1469.9, "FA": 11639.7}
        | {"XD": -11546.5, "YD": 3530.1, "XE": -9190.8, "XF": 9190.8, "YF": 5000, "FF": 10462.8},
    ),
    # github.com/S-Kajzar/Frottement-et-roulement, activity 1
    "eccentric wrench": (
        {
            "points": {"B": [0, 0], "C": [110, 0], "A": [-17.0718, -4]},
            "joints": [
                pin("B", "frame", "handle"),
                contact("A", "handle", -30, friction=0.15, friction_along=-120),
            ],
            "loads": [weight("C", "handle", 100)],
        },
        {"XA": 625, "YA": -498, "YB": 598},
    ),
    # OpenStax, University Physics, volume 1: a ladder resting against a wall
    "ladder": (
        {
            "points": {"A": [0, 0], "G": [1504.538, 1996.589], "B": [3009.075, 3993.178]},
            "joints": [pin("A", "frame", "ladder"), contact("B", "ladder", 180)],
            "loads": [weight("G", "ladder", 400)],
        },
        {"FB": 150.7, "XA": 150.7, "YA": 400, "FA": 427.4},
    ),
}


def draws(model, count=1):
    """Yield the givens and keys of draws that `make` could take."""
    drawer, random = ValueDrawer(model), Random(0)
    for _ in range(count):
        draw = drawer.draw(random)
        if not draw.broken:
            yield draw.values | drawer.keys(draw)


def keys(statics, ask, **own):
    (found,) = draws(model_of({**statics, "ask": list(ask)}, **own))
    return {symbol: found[symbol] for symbol in ask}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_answers(name):
    statics, published = PUBLISHED[name]
    assert keys(statics, published) == pytest.approx(published, rel=5e-4)


@pytest.mark.parametrize("seed", range(10))
def test_random_systems_agree_with_one_matrix(seed):
    random = Random(seed)
    statics, expected = next(random_systems(random, [1, 2, 3, 2, 1, 1, 2, 3, 5, 1][seed]))
    ask = random.sample(sorted(expected), 4)
    found = keys(statics, ask, format=2 + seed % 2)
    assert found == pytest.approx({symbol: expected[symbol] for symbol in ask}, abs=1e-6)


@pytest.mark.parametrize("pairs", ["01 12 20", "01 02 03 14 24 34"], ids=["arch", "triad"])
def test_groups_that_must_be_solved_together(pairs):
    random, pairs = Random(1), pairs.split()
    solids = sorted({*"".join(pairs)} - {"0"})
    names = NAMES[: len(pairs) + len(solids)]
    statics = {
        "points": {name: [random.randint(-90, 90) * 10 for _ in "xy"] for name in names},
        "joints": [
            pin(at, *("frame" if solid == "0" else solid for solid in pair))
            for at, pair in zip(names, pairs, strict=False)
        ],
        "loads": [weight(at, on, 100) for at, on in zip(names[::-1], solids, strict=False)],
    }
    expected = {symbol: solved(statics)[symbol] for symbol in ("XA", "YB", "FC")}
    assert keys(statics, expected) == pytest.approx(expected)


def test_keys_hold_where_signs_and_lever_arms_change_between_draws():
    def description(x, y, angle, force):
        return {
            "points": {"A": [0, 0], "B": [800, 0], "D": [x, y], "M": [x, 100]},
            "joints": [pin("A", "frame", "jib"), pin("B", "tie", "jib"), pin("D", "frame", "tie")],
            "loads": [{"on": "jib", "at": "M", "force": force, "direction": angle}],
        }

    givens = {
        "u": {"values": [-400, 0, 800, 1500], "unit": "mm"},
        "v": {"values": [-500, 600], "unit": "mm"},
        "gamma": {"range": [-180, 180], "step": 45, "unit": "deg"},
        "Q": {"values": [-300, 700], "unit": "N"},
    }
    ask = ["FB", "XB", "YD", "XA", "YA", "XM"]
    model, signs = model_of({**description(*givens), "ask": ask}, givens=givens), set()
    for found in draws(model, 60):
        expected = solved(description(*(found[symbol] for symbol in givens)))
        expected["XM"] = found["Q"] * math.cos(math.radians(found["gamma"]))
        for symbol in ask:  # a key that is zero must be exactly so, or 0 would be marked wrong
            assert found[symbol] == pytest.approx(round(expected[symbol], 8), rel=1e-7, abs=0)
        signs.add((found["YD"] > 0, found["v"] > 0))
    assert len(signs) == 4


def test_a_pinned_value_that_turns_a_force_round_is_refused_rather_than_given_a_negative_norm():
    model = model_of({**lever(), "ask": ["FB"]})
    assert solve_model(model, {"xC": 450}, "")[0].values["FB"] == 300
    with pytest.raises(Impossible):
        drawer = ValueDrawer(model)
        draw = drawer.draw(Random(0))
        draw.calculation.pop("FB")
        draw.calculation["xC"] = -0.3
        drawer.keys(draw)


@pytest.mark.parametrize(
    ("at", "force", "expected"),
    [
        ("0.3 m", "-0.6 kN", 200),
        ("L/3", "-m*g", 196.2),
        ("L - 600", {"values": [-600]}, 200),
        ("600*cos(60)", "-1200*sin(30)", 200),
        ("L*sin(90 - gamma)/1.5", -600, 200),
        ({"formula": "L/3"}, {"range": [-600, -590], "step": 20}, 200),
    ],
)
def test_a_number_may_have_a_unit_or_be_a_draw_or_a_law(at, force, expected):
    statics = lever(C=[at, 0]) | {"loads": [{"on": "lever", "at": "C", "force": [0, force]}]}
    givens = {
        "L": {"value": 900, "unit": "mm"},
        "m": {"value": 60, "unit": "kg"},
        "gamma": {"value": 60, "unit": "deg"},
    }
    assert keys(statics, ["YB"], givens=givens, format=3) == pytest.approx({"YB": expected})


def test_a_vehicle_on_two_contacts_may_roll_freely():
    statics = lever() | {"joints": [contact("A", "lever", 90), contact("B", "lever", 90)]}
    assert keys(statics, ["YA", "FB", "XA"]) == pytest.approx({"YA": 400, "FB": 200, "XA": 0})


def test_a_roller_whose_rounded_normal_just_misses_its_pin():
    statics = {
        "points": {"K": [925, -43.3], "B": [900, 0], "A": [0, 0], "C": [300, 0]},
        "joints": [
            contact("K", "roller", 120),
            pin("B", "roller", "lever"),
            pin("A", "frame", "lever"),
        ],
        "loads": [weight("C", "lever", 600)],
    }
    expected = {"FK": 400 / 3**0.5, "YB": 200, "XA": 200 / 3**0.5}
    assert keys(statics, expected) == pytest.approx(expected, rel=1e-4)


def test_a_knot_between_two_cables_and_a_block_at_the_limit_of_sliding():
    knot = {
        "points": {"A": [-300, 400], "B": [400, 300], "C": [0, 0]},
        "joints": [
            *(pin("A", "frame", "left"), pin("C", "left", "knot", name="L")),
            *(pin("B", "frame", "right"), pin("C", "right", "knot", name="R")),
        ],
        "loads": [weight("C", "knot", 100)],
    }
    assert keys(knot, ["FL", "FR", "XB"]) == pytest.approx({"FL": 80, "FR": 60, "XB": 48})
    block = {
        "points": {"G": [0, 0]},
        "joints": [contact("G", "block", 120, friction=0.25, friction_along=210)],
        "loads": [
            weight("G", "block", 100),
            {"on": "block", "at": "G", "direction": 30, "name": "Q"},
        ],
    }
    pressing = 100 * math.cos(math.pi / 6)
    expected = {"Q": 50 + pressing / 4, "NG": pressing, "TG": pressing / 4}
    assert keys(block, expected) == pytest.approx(expected)


def test_the_limit_of_tipping_and_the_grip_on_a_slope():
    tipping = lever(M=[1200, 0]) | {
        "joints": [contact("A", "lever", 90, lifts=True), contact("B", "lever", 90)],
        "loads": [{"on": "lever", "at": "C", "mass": 50}, {"on": "lever", "at": "M", "mass": "?"}],
    }
    assert keys(tipping, ["mM", "YB"]) == pytest.approx({"mM": 100, "YB": 150 * 9.81})
    parked = lever(C=[300, 200]) | {
        "slope": "75 %",  # whose sine is 0.6
        "gravity": 10,
        "joints": [contact("A", "lever", 90, friction=True), contact("B", "lever", 90)],
        "loads": [{"on": "lever", "at": "C", "mass": 90}],
    }
    expected = {"NB": 120, "NA": 600, "TA": 540, "fA_min": 0.9, "theta_B": 90}
    assert keys(parked, expected) == pytest.approx(expected)


def ram_under(direction, **sizes):
    """Return a lever that puts 2,000 N on a ram: a load that is downwards compresses it."""
    return lever(B=[300, 0], C=[900, 0], D=[300, -500]) | {
        "joints": [
            pin("A", "frame", "lever"),
            pin("B", "ram", "lever", diameter=10, planes=2, allowed=50),
            pin("D", "frame", "ram"),
        ],
        "loads": [{"on": "lever", "at": "C", "force": 2000 / 3, "direction": direction}],
        "solids": {"ram": sizes},
    }


@pytest.mark.parametrize(
    ("direction", "sizes", "expected"),
    [
        (-90, {"bore": 40, "rod": 20}, {"p_ram": 50 / math.pi, "tau_B": 40 / math.pi}),
        (
            90,
            {"bore": 40, "rod": 20},
            {"p_ram": 200 / 3 / math.pi, "dB_min": (80 / math.pi) ** 0.5},
        ),
        (90, {"pressure": 20, "rod": 20}, {"D_ram_min": (4000 / math.pi + 400) ** 0.5}),
        (90, {"diameter": 10, "allowed": 80}, {"sigma_ram": 80 / math.pi}),
        (90, {"area": 50, "allowed": 80}, {"sigma_ram": 40, "d_ram_min": (100 / math.pi) ** 0.5}),
    ],
)
def test_rams_ties_and_pins(direction, sizes, expected):
    assert keys(ram_under(direction, **sizes), expected) == pytest.approx(expected)


def test_a_ram_under_pressure_gives_an_unknown_load_or_couple():
    statics, force = ram_under(0, bore=20, pressure=10), 100 * math.pi
    statics["loads"] = [{"on": "lever", "at": "C", "direction": -90}]
    assert keys(statics, ["FB", "FC"]) == pytest.approx({"FB": force, "FC": force / 3})
    statics["loads"] = [{"on": "lever", "couple": "?", "name": "Cm"}]
    assert keys(statics, ["Cm"]) == pytest.approx({"Cm": -0.3 * force})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"joints": [pin("A", "frame", "lever")]}, "can move.*lever.*Add a joint"),
        ({"joints": [pin("A", "frame", "lever"), contact("B", "lever", 0)]}, "in line, parallel"),
        ({"joints": [pin("A", "frame", "lever"), pin("B", "frame", "lever")]}, "degree 1.*A, B"),
        ({"loads": [weight("C", "lever", -600)]}, r"joints\[1\].*at B would have to pull"),
        ({"loads": [{"on": "lever", "at": "C", "direction": 90}]}, "Give an unknown load its size"),
        ({"joints": [pin("A", "wall", "lever")]}, "tied to the frame"),
        ({"loads": [weight("Z", "lever", 1)]}, "no point Z"),
        ({"loads": [weight("C", "levr", 1)]}, "lever"),
        ({"loads": [weight("C", "lever", 1) | {"force": [0, "5 mm"]}]}, "unit mm does not fit"),
        ({"loads": [weight("C", "lever", 1) | {"force": [0, "xB"]}]}, "a length, where a force"),
        ({"ask": ["YZ"]}, "nothing to ask under the name YZ"),
        ({"ask": ["XA_literal"]}, "always zero"),
        ({"ask": ["FC"]}, "FC is a given"),
        ({"ask": ["tau_A"]}, "a pin, diameter"),
        ({"solids": {"lever": {"bore": 50}}}, "two forces only"),
    ],
)
def test_refusals_say_what_to_change(change, words):
    with pytest.raises(InputError, match=words) as refusal:
        model_of(lever() | change)
    assert refusal.value.text("fr") != refusal.value.text("en")


def test_a_contact_is_refused_just_past_its_friction():
    def pushed(friction):
        joints = [contact("A", "lever", 90, friction=friction), contact("B", "lever", 90)]
        return lever() | {
            "joints": joints,
            "loads": [{"on": "lever", "at": "C", "force": [100, -600]}],
        }

    assert keys(pushed(0.25), ["XA"]) == pytest.approx({"XA": -100})
    with pytest.raises(InputError, match="would slip"):
        model_of(pushed(0.24))


def test_draws_in_which_a_contact_would_pull_are_thrown_away():
    model = model_of(lever(C=[{"range": [-300, 300], "step": 100}, 0]) | {"ask": ["YB"]})
    assert {found["xC"] for found in draws(model, 60)} == {0, 100, 200, 300}
