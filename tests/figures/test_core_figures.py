import json
import re

import pytest

from pignon.figures import parameters
from tests.figures.collisions import collisions
from tests.figures.samples import drawn
from tests.support import DATA

CORE = {
    "screw-nut", "geared-screw", "gear-train", "worm-reducer",
    "spur-geometry", "bevel-gears", "parallel-key", "cone-clutch",
}  # fmt: skip
CASES = [
    pytest.param(case, id=case["exercise"])
    for case in json.loads((DATA / "cases.json").read_text(encoding="utf-8"))
    if case["exercise"] in CORE
]


def figure_of(name, case, lang="fr"):
    known = case["givens"] | case["answers"]
    return drawn(name, lang, **{key: known[key] for key in parameters(name)})


@pytest.mark.parametrize("case", CASES)
def test_reference_cases_are_clear_and_show_no_answer(case):
    figure = figure_of(case["exercise"], case, "en")
    assert collisions(figure) == []
    assert figure.width <= 150 and figure.height <= 66
    for label in figure.labels:
        if match := re.match(r"(\w+) = ([\d.]+)", label.text):
            assert float(match[2]) == case["givens"][match[1].replace("α", "alpha")]


@pytest.mark.parametrize(
    ("name", "values", "gain"),
    [
        ("screw-nut", {"p": 4, "Z": 2}, "0,0001333"),
        ("geared-screw", {"Z1": 20, "Z2": 40, "p": 2, "Z3": 2}, "2\u202fmm/tr"),
        ("gear-train", {"Z1": 40, "Z2": 50, "Z3": 26, "Z4": 18, "Z5": 30}, "0,6933"),
        ("worm-reducer", {"Z1": 1, "Z2": 30, "Z3": 9, "Z4": 43, "Z5": 9, "Z6": 43}, "0,00146"),
    ],
)
def test_the_single_block_has_the_reference_gain(name, values, gain):
    figure = drawn(f"{name}:blocks", **values)
    assert any(label.text.endswith(f"= {gain}") for label in figure.labels)


def test_parts_that_students_must_name_are_only_numbered():
    figure = drawn("geared-screw", Z1=20, Z2=40, p=2, Z3=2)
    assert {label.text for label in figure.labels} == set("01234MxyzABCD")
    assert not re.search("pignon|roue|vis|écrou|bâti", figure.description)


@pytest.mark.parametrize("small", [8, 12, 17, 40])
@pytest.mark.parametrize("large", [12, 30, 75])
def test_unusual_tooth_counts_stay_clear(small, large):
    for name, values in {
        "spur-geometry": {"m": 2},
        "bevel-gears": {"m": 2},
        "geared-screw": {"p": 2, "Z3": 1},
        "gear-train": {"Z3": small, "Z4": small, "Z5": large},
        "worm-reducer": {"Z3": small, "Z4": large, "Z5": small, "Z6": large},
    }.items():
        assert collisions(drawn(name, Z1=small, Z2=large, **values)) == [], name


@pytest.mark.parametrize("alpha", [5, 12, 30, 60])
@pytest.mark.parametrize("inner", [20, 70, 98])
def test_unusual_cones_stay_clear(alpha, inner):
    assert collisions(drawn("cone-clutch", Re=100, Ri=inner, alpha=alpha)) == []


@pytest.mark.parametrize("lang", ["fr", "en"])
@pytest.mark.parametrize(
    ("name", "values", "label"),
    [
        ("countershaft", {"Ft1": 600, "Ft2": 300, "a": 30, "b": 80, "c": 50}, "Y1"),
        ("helical-centre-distance:grid", {"a_min": 180, "a_max": 235, "beta_max": 40}, "200"),
        ("iso-fit", {"D": 30}, "Dmax"),
        ("screw-nut:blocks", {"p": 4, "Z": 2}, "(m/s)"),
    ],
)
def test_figures_that_only_stored_exams_use_are_still_drawn(name, values, label, lang):
    figure = drawn(name, lang, **values)
    assert collisions(figure) == [] and label in {each.text for each in figure.labels}
