"""Every copy of an exercise from the form is as coherent as the teacher's own statement."""

import math
from random import Random

import pytest
from PIL import Image

from pignon.draws.variants import VariantDrawer
from tests.authoring.filling import Filling


def worked(statement, *calculations):
    filling = Filling.pasted(statement)
    for row, (formula, result) in zip(filling.form.questions, calculations, strict=True):
        filling.fill(row, formula=formula, result=result)
    return filling


def copies(filling):
    drawer = VariantDrawer(filling.model())
    return [drawer.draw(Random(seed)).values for seed in range(12)]


@pytest.mark.parametrize(
    ("data", "by_hand"),
    [
        ("L = 2 m, a = 80 cm et b = 1,2 m", lambda v: v["a"] / 100 + v["b"]),
        ("D = 50 mm, soit R = 25 mm", lambda v: v["D"] / 2),
        ("v = 54 km/h, soit V = 15 m/s", lambda v: v["v"] / 3.6),
        ("N = 1500 tr/min (ω = 157 rad/s)", lambda v: v["N"] * math.pi / 30),
        ("D = 50 mm et S = 19,6 cm²", lambda v: math.pi * v["D"] ** 2 / 400),
        ("m = 50 kg et P = 490 N", lambda v: 9.81 * v["m"]),
        ("Z = 20, m = 2 mm et d = 40 mm", lambda v: v["m"] * v["Z"]),
        ("Z1 = 20, Z2 = 50 et r = 0,4", lambda v: v["Z1"] / v["Z2"]),
        ("L = 700 mm, a = 120 mm, b = 250 mm et c = 330 mm", lambda v: v["a"] + v["b"] + v["c"]),
        ("h = 1,2 m, b = 2,5 m et c = 2,77 m", lambda v: math.hypot(v["h"], v["b"])),
        ("h = 1 m, b = 2,5 m et α = 21,8°", lambda v: math.degrees(math.atan(v["h"] / v["b"]))),
        ("d = 40 mm, e = 3 mm et D = 46 mm", lambda v: v["d"] + 2 * v["e"]),
        ("T1 = 70 °C, T2 = 45 °C et ΔT = 25 °C", lambda v: v["T1"] - v["T2"]),
        ("T1 = 20 °C, T2 = 65 °C et ΔT = 45 K", lambda v: v["T2"] - v["T1"]),
        ("t1 = 2 s, t2 = 7 s et T = 9 s", lambda v: v["t1"] + v["t2"]),
        ("U = 20 V, I = 15 A et P = 0,3 kW", lambda v: v["U"] * v["I"] / 1000),
    ],
)
def test_a_datum_that_follows_from_others_is_asked_about_then_worked_out(data, by_hand):
    filling = Filling.pasted(f"On a {data}.\n1. Calculer x.")
    tied = filling.form.data[0 if "L =" in data else -1]
    filling.fill(filling.form.questions[0], formula=f"x = {tied.name}", result=tied.value)
    assert "unfinished" in filling.file
    filling.click(tied, "draw", "Oui")
    drawn = copies(filling)
    assert [v["x"] for v in drawn] == pytest.approx(list(map(by_hand, drawn)), rel=1e-3)
    assert len({v["x"] for v in drawn}) > 2
    filling.click(tied, "draw", "hasard")
    assert not any("formula" in given for given in filling.file["givens"].values())


@pytest.mark.parametrize(
    ("quote", "way", "printed"),
    [
        ("S = 19,6 cm²", "trouvée", "Avec $S$ (la valeur trouvée),"),
        ("une section de 1960 mm²", "trouvée", "de la valeur trouvée,"),
        ("S = 19,6 cm²", "Montrer", "{S},"),
        ("une section de 1960 mm²", "Montrer", "{S},"),
    ],
)
def test_a_result_that_a_later_question_quotes_is_not_drawn(quote, way, printed):
    filling = worked(
        f"On a D = 50 mm et p = 6 bar.\n1. Calculer l'aire.\n2. Avec {quote}, calculer F.",
        ("S = πD²/4", "19,63 cm²"),
        ("F = p.S", "1178 N"),
    )
    assert "unfinished" in filling.file
    filling.click(filling.form.questions[0], "formula", way)
    assert list(filling.file["givens"]) == ["D", "p"]
    assert printed in filling.file["questions"]["F"]["fr"]
    for v in copies(filling):
        assert v["F"] == pytest.approx(v["p"] * math.pi * v["D"] ** 2 / 40)


def test_a_quoted_result_is_told_by_its_value_alone():
    filling = worked(
        "On a D = 50 mm.\n1. Calculer A.\n2. Avec une section de 1960 mm², calculer x.",
        ("A = πD²/4", "19,63 cm²"),
        ("x = 2S", "39,2 cm²"),
    )
    filling.click(filling.form.questions[0], "result", "trouvée")
    assert filling.file["laws"][1] == "x = 2*A"


def test_a_number_worked_out_by_hand_is_asked_about_and_what_it_hides_stays_fixed():
    filling = worked(
        "On tire m1 = 850 kg et m2 = 400 kg par F = 1500 N.\n1. Calculer a.",
        ("a = F/1250", "1,2 m/s²"),
    )
    assert "unfinished" in filling.file
    filling.click(filling.form.questions[0], "formula", "constante")
    for v in copies(filling):
        assert v["a"] == pytest.approx(v["F"] / (v["m1"] + v["m2"]))
    filling.fill(filling.form.questions[0], formula="a = F/(m1 + m2)")
    assert len({v["m1"] for v in copies(filling)}) > 2


def test_results_stay_an_efficiency_a_loss_and_whole_teeth():
    filling = worked(
        "On a U = 24 V, I = 10 A, Pu = 215 W, Z1 = 20 dents et r = 0,25.\n"
        "1. Calculer le rendement.\n2. Calculer Pj.\n3. Calculer le nombre de dents Z2.",
        ("η = Pu/(U.I)", "0,896"),
        ("Pj = U.I - Pu", "25 W"),
        ("Z2 = Z1/r", "80"),
    )
    for v in copies(filling):
        assert v["eta"] < 1 and v["Pj"] > 0 and v["Z2"] == pytest.approx(round(v["Z2"]))
    reopened = Filling(filling.text)
    reopened.fill(reopened.form.questions[1], formula="Pj = Pu - U.I", result="-25 W")
    assert all(v["Pj"] < 0 for v in copies(reopened))


def test_two_formulas_that_need_each_other_are_said_to():
    filling = worked(
        "Soit L = 2 m.\n1. Calculer x.\n2. Calculer y.", ("x = y + L", "3 m"), ("y = x - L", "1 m")
    )
    assert "chacune à partir de l’autre" in str(filling.said(filling.form.questions[0], "formula"))


@pytest.mark.parametrize(
    ("result", "way", "rounded"),
    [("4", "supérieur", math.ceil), ("4", "non arrondie", float)],
)
def test_a_result_that_may_be_a_count_is_asked_about(result, way, rounded):
    filling = worked(
        "On a E = 1800 Wh et W = 500 Wh.\n1. Combien en faut-il ?", ("n = E/W", result)
    )
    assert "unfinished" in filling.file
    filling.click(filling.form.questions[0], "result", way)
    for v in copies(filling):
        assert v["n"] == pytest.approx(rounded(v["E"] / v["W"]))


def test_a_datum_that_only_the_picture_may_give_is_asked_about(tmp_path):
    Image.new("RGB", (60, 30)).save(tmp_path / "rod.png")
    filling = Filling(path=tmp_path / "own.toml")
    filling.draft.editor.add_photo("rod.png")
    filling.act("add_datum", "form", "L")
    filling.fill(length := filling.datum("L"), value="3,2 m")
    filling.add("number", text="Calculer x.", formula="x = L/4", result="0,8 m")
    assert "unfinished" in filling.file
    filling.click(length, "draw", "Oui")
    assert {v["L"] for v in copies(filling)} == {3.2}


def test_a_board_s_half_and_sine_are_read_and_its_symbols_said_as_typed():
    filling = worked(
        "On a r = 40 mm, L = 130 mm, θ = 50°, ρ = 1,2 kg/m3, v = 5 m/s et N1 = 600 tr/min.\n"
        "1. Calculer β, p et ω1.",
        ("sin β = r.sin θ/L", "13,6°"),
        ("p = ½ρV²", "15 Pa"),
        ("ω1 = πN1/30", "62,8 rad/s"),
    )
    _, pressure, speed = filling.form.questions
    filling.click(pressure, "formula", "ρ·V")
    filling.click(pressure, "formula", "Lire v")
    assert filling.review.is_ready
    assert "ω1 en rad/s" in str(filling.said(speed, "result"))
