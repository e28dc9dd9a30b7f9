"""Bearing selection, fits and couplings give the values of the standard tables."""

import math

import pytest

from pignon.model.reading.catalogue import standard_table
from tests.support import record_of, run_json

SERIES_63 = {
    row[1]: (row[4], row[5]) for row in standard_table("bearings").rows if row[0][1] == "3"
}
RATIOS = [0.014, 0.028, 0.056, 0.084, 0.11, 0.17, 0.28, 0.42, 0.56]
THRESHOLDS = [0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44]
AXIAL_FACTORS = [2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00]


def solve(exercise, **givens):
    pins = [f"{symbol}={value}" for symbol, value in givens.items()]
    answers = run_json("solve", exercise, *pins, "--seed", "test", "--lang", "en")["answers"]
    return {symbol: answer["value"] for symbol, answer in answers.items()}


def chosen(exercise, variant, symbol):
    choice = variant.choices[symbol]
    return exercise.items[choice.item].options[choice.order[choice.right]]


def read_between_rows(column, ratio):
    ratio = min(max(ratio, RATIOS[0]), RATIOS[-1])
    row = max(index for index, bound in enumerate(RATIOS[:-1]) if bound <= ratio)
    share = (ratio - RATIOS[row]) / (RATIOS[row + 1] - RATIOS[row])
    return column[row] * (1 - share) + column[row + 1] * share


def hours(rating, static_rating, values):
    radial, axial = values["Fr"], values["Fa"]
    load = radial
    if axial / radial > read_between_rows(THRESHOLDS, axial / static_rating):
        load = 0.56 * radial + read_between_rows(AXIAL_FACTORS, axial / static_rating) * axial
    return (rating / load) ** 3 * 1e6 / (60 * values["N"])


def test_combined_load_on_a_bearing():
    answers = solve("bearing-selection", C=32.5, C0=17.8, Fr=3.2, Fa=1.8)
    assert 4.4 <= answers["P"] <= 4.5
    assert (answers["e"], answers["X"], answers["Y"]) == pytest.approx((0.293, 0.56, 1.484), 1e-3)
    assert answers["L10"] == pytest.approx((32.5 / 4.4635) ** 3, rel=1e-3)


def test_light_thrust_does_not_count():
    answers = solve("bearing-selection", C=32.5, C0=17.8, Fr=3.2, Fa=0.5)
    assert (answers["X"], answers["Y"], answers["P"]) == (1, 0, 3.2)


def test_extract_is_the_63_series():
    assert {row[1]: (row[2], row[3]) for row in standard_table("bearings_63").rows} == SERIES_63


def test_chosen_bearing_is_the_smallest_that_lasts_under_its_own_equivalent_load():
    for variant in record_of("bearing-selection", copies=150).exercises[0].variants:
        values = variant.values
        assert values["L10h"] == pytest.approx(hours(values["C"], values["C0"], values))
        lasting = [d for d, ratings in SERIES_63.items() if hours(*ratings, values) >= values["Lh"]]
        assert values["d"] == min(lasting)


@pytest.mark.parametrize(
    ("size", "fit", "hole", "shaft", "clearances"),
    [
        (30, "H7/g6", 21, (-20, -7), (7, 41)),
        (35, "H7/k6", 25, (2, 18), (-18, 23)),
        (50, "H8/f7", 39, (-50, -25), (25, 89)),
        (18, "H7/h6", 18, (-11, 0), (0, 29)),
        (80, "H7/m6", 30, (11, 30), (-30, 19)),
        (100, "H7/n6", 35, (23, 45), (-45, 12)),
        (8, "H7/p6", 15, (15, 24), (-24, 0)),
        (150, "H6/g5", 25, (-32, -14), (14, 57)),
        (25, "H9/h8", 52, (-33, 0), (0, 85)),
    ],
)
def test_limits_of_a_fit(size, fit, hole, shaft, clearances):
    answers = solve("iso-fit", D=size, fit=fit)
    assert (answers["ES"], answers["ei"], answers["es"]) == (hole, *shaft)
    assert (answers["J_min"], answers["J_max"]) == clearances
    limits = [size + deviation / 1000 for deviation in (hole, *shaft)]
    assert [answers["D_max"], answers["d_min"], answers["d_max"]] == pytest.approx(limits, abs=1e-9)


def test_each_fit_is_named_after_its_row():
    for name, hole_grade, position, shaft_grade in standard_table("fits").rows:
        assert name == f"H{hole_grade:g}/{'fghkmnp'[int(position) - 1]}{shaft_grade:g}"


def test_kind_of_fit():
    kinds = {
        "H7/h6": "a clearance fit",
        "H7/n6": "a transition fit",
        "H7/p6": "an interference fit",
    }
    exercise = record_of("iso-fit", copies=100, lang="en").exercises[0]
    found = {(v.texts["fit"], chosen(exercise, v, "kind")) for v in exercise.variants}
    assert {pair for pair in found if pair[0] in kinds} == set(kinds.items())


@pytest.mark.parametrize(("torque", "rated"), [(47.77, 112), (89.94, 236), (56, 112), (56.1, 236)])
def test_coupling_size(torque, rated):
    answers = solve("coupling-choice", C=torque, Ks=2, N=1500)
    assert answers["Cc"] == pytest.approx(2 * torque)
    assert answers["Cn"] == rated
    assert answers["P_max"] == pytest.approx(rated / 2 * 1500 * math.pi / 30 / 1000)
