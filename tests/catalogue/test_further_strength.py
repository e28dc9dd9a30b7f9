"""The shoulder charts, the long reducer problem, and the diagrams of loaded shafts."""

import math

import pytest

from pignon.figures.model import THICK
from tests.figures.samples import drawn
from tests.support import record_of, run, run_json

REDUCER = {"Pe": 7.5, "Ne": 1500, "i": 2, "beta": 30, "d": 45, "Z1": 25}


def solved(exercise, **givens):
    pins = [f"{symbol}={value}" for symbol, value in givens.items()]
    answers = run_json("solve", exercise, *pins, "--seed", "test")["answers"]
    return {symbol: answer["value"] for symbol, answer in answers.items()}


def test_shoulder_factors_match_the_reference():
    answers = solved("stress-concentration", D=40, d=35, r=2.5, Mf=200, Mt=300)
    assert (answers["delta"], answers["rho"]) == (0.875, 1)
    assert (answers["Ktf"], answers["Kto"]) == pytest.approx((1.745, 1.412), abs=5e-4)
    assert answers["sigma_max"] == pytest.approx(1.745 * 200e3 / 4209.2, rel=1e-3)
    assert answers["tau_max"] == pytest.approx(1.412 * 300e3 / 8418.5, rel=1e-3)


def test_sharp_fillet_takes_the_second_bending_fit_and_warns_that_it_is_off_the_charts():
    assert solved("stress-concentration", D=22, d=12, r=1)["Ktf"] == pytest.approx(1.897, abs=5e-4)
    assert "do not meet" in run("solve", "stress-concentration", "D=22", "d=12", "r=1").output


def read_off(figure, chart, curve, delta):
    """What a ruler gives: the charts are the two grids, and their curves run from the top down."""
    grid = [shape for shape in figure.shapes if shape.pen and shape.pen.grey][chart].box
    curves = [
        shape.contours[0].points
        for shape in figure.shapes
        if shape.pen == THICK and abs(shape.box.left - grid.left) < 0.01
    ]
    x = grid.left + (grid.right - grid.left) * (delta - 0.6) / 0.35
    y = min(curves[curve], key=lambda point: abs(point.real - x)).imag
    return 1 + (1.8, 1.1)[chart] * (y - grid.bottom) / (grid.top - grid.bottom)


def test_every_draw_can_be_read_off_a_printed_curve():
    figure = drawn("stress-concentration", "fr", D=40, d=35, r=2.5)
    for variant in record_of("stress-concentration", copies=30).exercises[0].variants:
        values = variant.values
        curve = [0.25, 0.4, 0.6, 1, 2].index(values["rho"])
        assert 0.6 < values["delta"] < 0.95
        for chart, symbol in enumerate(("Ktf", "Kto")):
            reading = read_off(figure, chart, curve, values["delta"])
            assert reading == pytest.approx(values[symbol], rel=0.01)


def test_reducer_matches_the_reference():
    answers = solved("herringbone-reducer", **REDUCER)
    assert answers["mn"] == 3.5
    assert answers["a"] == pytest.approx(151.55, abs=0.005)
    assert answers["Ft"] == pytest.approx(945, abs=0.5)


def test_reducer_from_motor_to_couplings():
    others = {"eta_g": 0.98, "L": 250, "ds": 50, "sigma_adm": 50, "p_adm": 40, "L10h": 20000}
    answers = solved("herringbone-reducer", **REDUCER, **others, Ks=2)
    torque_in, torque_out, pitch = 47746.48, 89895.56, 101.0363  # N.mm and mm
    tangential = 2 * torque_in / pitch
    load = math.hypot(tangential, tangential * 0.36397 / 0.86603) / 2
    expected = {
        "Cs": torque_out / 1000,
        "v": 7.9354,
        "Fa": tangential / 2 * 0.57735,
        "R": load,
        "d_min1": (math.hypot(load * 125, 0.86603 * torque_in) / 4.9087) ** (1 / 3),
        "d_min2": (math.hypot(load * 125, 0.86603 * torque_out) / 4.9087) ** (1 / 3),
        "L_min1": torque_in / 22.5 / (3.5 * 40),
        "L_min2": torque_out / 25 / (3.5 * 40),
        "l1": 36,  # the shortest that is made for either shaft
        "l2": 36,
        "C_min1": load * 1800 ** (1 / 3) / 1000,
        "C_min2": load * 900 ** (1 / 3) / 1000,
        "Cn1": 112,
        "Cn2": 236,
    }
    assert {symbol: answers[symbol] for symbol in expected} == pytest.approx(expected, rel=1e-4)


def test_diagrams_show_the_action_of_the_right_part_on_the_left():
    # 400 N against y and 400 N along z, a quarter of the way along a span of 200 mm.
    figure = drawn("gear-shaft:diagrams", "en", a=50, e=75, L=200, Fr=400, YA=300, Ft=400, ZA=-300)
    numbers = (one for one in figure.labels if one.text.lstrip("−")[0] in "123456789")
    placed = sorted((one.at.real > 75, one.at.imag < -5, one.at.real, one.text) for one in numbers)
    along_y, along_z = ["−300", "100", "15", "7.5"], ["300", "−100", "15", "7.5"]
    assert [text for *_, text in placed] == along_y + along_z


def test_countershaft_diagrams_bear_the_values_of_the_reference_case():
    loads = {"Ft1": 600, "Fr1": 200, "Ft2": 189.7, "Fr2": 65, "a": 30, "b": 80, "c": 50}
    reactions = {"Y1": 234.375, "Z1": 943.5625, "Y2": 30.625, "Z2": -533.2625}
    figure = drawn("countershaft:diagrams", "en", **loads, **reactions)
    shears = {"200", "−34.38", "−65", "600", "−343.6", "189.7"}
    moments = {"−6", "−3.25", "18", "−9.485"}
    assert shears | moments <= {label.text for label in figure.labels}
