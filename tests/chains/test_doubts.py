"""Values that could be read two ways are read as meant, or draw a note."""

import math

import pytest

from pignon.model.generating import expand
from pignon_grader.wording.messages import InputError
from tests.chains.files import solved
from tests.support import run_json


@pytest.mark.parametrize("slope", ["1/20", "1 : 20", "1 sur 20", "5 %"])
def test_a_slope_of_one_in_twenty_is_a_gradient(slope, tmp_path):
    (path := tmp_path / "wagon.toml").write_text(
        '[chain]\nstages = [{ kind = "drum", diameter = 1000 }]\nask = ["F"]\n'
        f'load = {{ mass = 14000, slope = "{slope}", resistance = 1200 }}\n'
    )
    force = run_json("solve", path)["answers"]["F"]["value"]
    assert force == pytest.approx(14000 * 9.81 / math.hypot(1, 20) + 1200)


@pytest.mark.parametrize(
    "slope", [["1/20"], {"values": ["1/20"]}, {"value": "1/20", "fr": "Rampe"}]
)
def test_so_is_a_drawn_one(slope):
    chain = {"stages": [{"kind": "drum"}], "load": {"mass": 100, "slope": slope}, "ask": ["F"]}
    assert solved(chain)["F"] == pytest.approx(981 / math.hypot(1, 20))


@pytest.mark.parametrize(("slope", "notes"), [(0.05, 1), ("0.05 deg", 0), (1.5, 0)])
def test_a_bare_slope_under_one_degree_is_noted(slope, notes):
    chain = {"stages": [{"kind": "drum"}], "load": {"slope": slope}, "ask": ["F"]}
    assert ["read in degrees" in note for note in expand({"chain": chain}).notes] == [True] * notes


@pytest.mark.parametrize("ring", [46, 49])
def test_a_ring_no_larger_than_its_sun_is_refused(ring):
    stage = {"kind": "epicyclic", "sun": 49, "planet": 31, "second_planet": 34, "ring": ring}
    with pytest.raises(InputError, match="two suns"):
        expand({"chain": {"stages": [stage], "ask": ["r"]}})


@pytest.mark.parametrize(("ring", "notes"), [(50, 1), (65, 1), (66, 0), (114, 0)])
def test_a_ring_too_small_for_a_stepped_planet_is_noted(ring, notes):
    stage = {"kind": "epicyclic", "sun": 49, "planet": 31, "second_planet": 34, "ring": ring}
    found = expand({"chain": {"stages": [stage], "ask": ["r"]}}).notes
    assert ["too few teeth" in note for note in found] == [True] * notes


@pytest.mark.parametrize("is_signed", [False, True])
def test_a_negative_answer_is_asked_with_its_sign(is_signed):
    stage = {"kind": "epicyclic", "sun": 32, "ring": 72, "input": "carrier", "output": "sun"}
    file = {
        "laws": ["(Nsat - Ne)/(Ns - Ne) = -Z1/Z2"],
        "chain": {"stages": [stage], "ask": ["Ns", "Z2", "Nsat"]},
        "questions": {"Nsat": {"unit": "tr/min", "fr": "?", "signed": is_signed}},
    }
    expansion = expand(file)
    assert any("Nsat is negative" in note for note in expansion.notes) != is_signed
    text = expansion.table["text"]["en"]
    assert "$Nsat$ is signed" in text and "absolute" not in text
