"""What a student sees of a beam, and how their answers are marked."""

import csv
import json
from random import Random

import pytest

from pignon.figures import draw, parameters
from pignon.model.generating.beams import pictures
from pignon.model.generating.beams.description import read_beam
from pignon.model.generating.beams.results import Results
from pignon_grader.formulas.evaluation import evaluate
from tests.beams.elements import solve
from tests.beams.files import beam, model_of, random_beam, text_of
from tests.figures.collisions import collisions
from tests.support import record_of, run, run_json

# YA = 13 500 N and YB = 8 500 N.
LOADED = beam(4000, {0: "pin", 4000: "roller"}, {"spread": -3}, {"at": 1000, "force": -10_000})


def drawn(entry, values):
    bound = {name: evaluate(str(entry[name]), values) for name in parameters(entry["name"])}
    return draw(entry["name"], bound, "en")


def givens_of(described):
    return {s: one.entry["value"] * one.factor for s, one in described.system.quantities.items()}


def test_no_label_collides_on_fifty_beams():
    for seed in range(50):
        described = read_beam({"beam": random_beam(Random(seed), most_loads=4)})
        for entry in (pictures.loaded(described, "y"), pictures.free_body(Results(described), "y")):
            figure = drawn(entry, givens_of(described))
            assert collisions(figure) == [] and figure.width <= 150


@pytest.mark.parametrize("seed", [0, 1, 5, 11, 12])
def test_the_diagrams_bear_the_greatest_values_and_those_at_a_section(seed):
    table = random_beam(Random(seed), most_loads=4)
    described, expected = read_beam({"beam": table}), solve(table)
    figure = drawn(pictures.diagrams(Results(described)), givens_of(described) | expected)
    texts = (label.text.replace("−", "-").replace("\u202f", "") for label in figure.labels)
    numbers = [float(text) for text in texts if text.lstrip("-")[0].isdigit()]
    for symbol in ("T_max", "Mf_max"):
        assert pytest.approx(expected[symbol], rel=2e-3) in map(abs, numbers)
    assert pytest.approx(expected["Mf_S"], rel=2e-3) in numbers
    assert collisions(figure) == []


def test_the_sheet_states_the_convention_that_is_chosen():
    right, left = (model_of(LOADED | {"ask": ["T_A"], "shear": way}) for way in ("right", "left"))
    assert "action, along $y$, of the right-hand part" in right.exercise.text
    assert "forces to the left of the section" in left.exercise.text


def test_laws_in_x_are_marked_errors_carry_and_usual_mistakes_are_named(tmp_path):
    path, folder = tmp_path / "beam.toml", tmp_path / "exam"
    table = LOADED | {"sections": {"S": 2000}, "ask": ["YA", "YB", "T1", "Mf2", "Mf_S"]}
    path.write_text(text_of(table), encoding="utf-8")
    assert run("make", path, "--copies", 3, "--engine", "none", "--out", folder).exit_code == 0
    copies = json.loads((folder / "exam.json").read_text(encoding="utf-8"))["copies"]
    answers = [
        ["13500", "8500", "3000x - 13500", "-1500x^2 + 3500x + 10000", "11000"],
        ["8500", "13500", "3000x - 8500", "-1500x^2 - 1500x + 10000", "1000"],
        ["13500", "8500", "q1*x - YA", "13500x - 3000x^2 - 10000(x - 1)", "17000"],
    ]
    with (tmp_path / "answers.csv").open("w", newline="", encoding="utf-8") as file:
        rows = ([copy["code"], *row] for copy, row in zip(copies, answers, strict=True))
        csv.writer(file).writerows([["code", "Q1", "Q2", "Q3", "Q4", "Q5"], *rows])
    students = {s["code"]: s for s in run_json("grade", folder, file.name)["students"]}
    right, swapped, slipped = ([*students[copy["code"]]["answers"].values()] for copy in copies)
    assert [one["verdict"] for one in right] == ["correct"] * 5
    assert swapped[0]["mistake"] == "lever-arms-swapped"
    assert [one["verdict"] for one in swapped[1:]] == ["carried"] * 4
    assert slipped[2]["verdict"] == "correct"
    assert [one["mistake"] for one in slipped[3:]] == ["resultant-at-the-end", "load-forgotten"]


def test_the_catalogues_beams_follow_the_handbook():
    hoist, rack = record_of("workshop-monorail", "cantilever-rack", copies=4).exercises
    for v in (variant.values for variant in hoist.variants):
        moment = v["F1"] * v["a"] * (v["L"] - v["a"]) / v["L"]
        modulus = min(
            w for w in (53, 77.3, 109, 146, 194, 252, 324) if w >= moment / v["sigma_adm"]
        )
        assert (v["Mf_max"], v["sigma_max"]) == pytest.approx((moment, moment / modulus))
    for v in (variant.values for variant in rack.variants):
        assert v["sigma_max"] == pytest.approx(6 * v["F1"] * v["L"] / (v["b"] * v["h"] ** 2))
