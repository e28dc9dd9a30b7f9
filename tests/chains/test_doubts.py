"""Values that could be read two ways are read as meant, or draw a note."""

import math

import pytest

from pignon.model.generating import expand
from tests.support import run_json


@pytest.mark.parametrize("slope", ["1/20", "1 : 20", "5 %"])
def test_a_slope_of_one_in_twenty_is_a_gradient(slope, tmp_path):
    (path := tmp_path / "wagon.toml").write_text(
        '[chain]\nstages = [{ kind = "drum", diameter = 1000 }]\nask = ["F"]\n'
        f'load = {{ mass = 14000, slope = "{slope}", resistance = 1200 }}\n'
    )
    force = run_json("solve", path)["answers"]["F"]["value"]
    assert force == pytest.approx(14000 * 9.81 / math.hypot(1, 20) + 1200)


@pytest.mark.parametrize(("ring", "notes"), [(46, 1), (65, 1), (66, 0), (114, 0)])
def test_a_ring_too_small_for_a_stepped_planet_is_noted(ring, notes):
    stage = {"kind": "epicyclic", "sun": 49, "planet": 31, "second_planet": 34, "ring": ring}
    found = expand({"chain": {"stages": [stage], "ask": ["r"]}}).notes
    assert ["too few teeth" in note for note in found] == [True] * notes


@pytest.mark.parametrize("is_signed", [False, True])
def test_a_negative_answer_on_a_sheet_of_absolute_values_is_noted(is_signed):
    stage = {"kind": "epicyclic", "sun": 32, "ring": 72, "input": "carrier", "output": "sun"}
    file = {
        "laws": ["(Nsat - Ne)/(Ns - Ne) = -Z1/Z2"],
        "chain": {"stages": [stage], "ask": ["Ns", "Z2", "Nsat"]},
        "questions": {"Nsat": {"unit": "tr/min", "fr": "?", "signed": is_signed}},
    }
    assert any("Nsat is negative" in note for note in expand(file).notes) != is_signed
