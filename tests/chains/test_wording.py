"""What a chain's sheet says, and what a study adds to it."""

import math

import pytest

from pignon.figures import draw
from pignon.markup.plain import Plain
from pignon.model.generating import expand
from pignon.presentation import Presenter
from pignon_grader.wording.messages import InputError
from tests.chains.files import drawn, model_of, solved
from tests.figures.collisions import collisions

RACK = [{"kind": "gears"}, {"kind": "rack"}]
HOIST = {
    "motor": {"speed": 1440},
    "stages": [
        {"kind": "reducer", "ratio": 40, "efficiency": 0.8},
        {"kind": "drum", "diameter": 200, "falls": 2},
    ],
    "load": {"mass": 900},
}  # v = 0.1885 m/s and Pe = 2080 W


def table_of(**chain):
    return expand({"chain": chain}).table


@pytest.mark.parametrize(
    ("name", "of", "to"),
    [
        ("Le vantail", "du vantail", "au vantail"),
        ("la cabine", "de la cabine", "à la cabine"),
        ("l'ascenseur", "de l’ascenseur", "à l’ascenseur"),
        ("le hayon", "du hayon", "au hayon"),
        ("les colis", "des colis", "aux colis"),
        ("une benne", "d’une benne", "à une benne"),
        ("the gate", "du chariot", "au chariot"),
    ],
)
def test_the_loads_name_takes_its_articles(name, of, to):
    questions = table_of(stages=RACK, load={"name": name}, ask=["v", "Ps"])["questions"]
    assert questions["v"]["fr"] == f"Calculer la vitesse $v$ {of}."
    assert questions["Ps"]["fr"] == f"Calculer la puissance $Ps$ transmise {to}."
    assert ("the gate" if "gate" in name else "the carriage") in questions["v"]["en"]


@pytest.mark.parametrize("name", ["vantail", "le $x$", "le *gros* lot", "", 3, {"de": "das Tor"}])
def test_a_name_with_no_article_or_with_markup_is_refused(name):
    with pytest.raises(InputError, match=r"chain\.load\.name"):
        table_of(stages=RACK, load={"name": name})


@pytest.mark.parametrize(
    ("teeth", "words"),
    [
        ({}, "Le pignon 1, sur l’arbre du moteur M, engrène avec la roue 2"),
        (
            {"driver": 60, "driven": 19},
            "La roue 1, sur l’arbre du moteur M, engrène avec le pignon",
        ),
        ({"driver": 25, "driven": 25}, "La roue 1, sur l’arbre du moteur M, engrène avec la roue"),
    ],
)
def test_the_smaller_gear_is_a_pinion(teeth, words):
    assert words in table_of(stages=[{"kind": "gears", **teeth}])["text"]["fr"].replace("\xa0", " ")


def test_beside_a_start_the_force_is_a_resistance_and_the_rest_is_steady():
    table = table_of(stages=[{"kind": "wheel"}], load={"mass": 1200}, ask=["Ce", "Cd"])
    assert table["givens"]["F"]["fr"].startswith("Effort résistant")
    assert table["givens"]["d1"]["fr"].endswith("\xa01")
    assert "en régime établi" in table["questions"]["Ce"]["fr"]
    rubbed = table_of(stages=RACK, load={"friction": 0.1}, ask=["F", "Cd"])
    assert "à vitesse constante" in rubbed["questions"]["F"]["fr"]


@pytest.mark.parametrize(("least", "words"), [(0.18, "est respectée"), (0.19, "diminuer la réd")])
def test_the_conclusion_compares_and_offers_a_remedy(least, words):
    model = model_of(HOIST | {"ask": ["v"], "require": {"v": {"min": least, "fr": "Lever vite"}}})
    view = Presenter(model.exercise, "fr", Plain()).view(drawn(model))
    assert words in repr(view.questions[-1])


def test_a_requirement_names_its_quantity_in_words():
    file = {
        "chain": HOIST | {"require": {"u": {"max": 0.8, "fr": "Garder une réserve"}}},
        "laws": ["u = Ce/20[N.m]"],
        "questions": {"u": {"fr": "Calculer le taux de charge $u = Ce/C$."}},
    }
    (row,) = expand(file).table["tables"]["requirements"]["rows"]
    expected = ["E1 : Garder une réserve", "Taux de charge $u$", "{u_max} au maximum"]
    assert [cell["fr"] for cell in row] == expected


@pytest.mark.parametrize(("margin", "rating", "verdict"), [(5, 2.2, "yes"), (6, 3, "no")])
def test_the_margin_moves_the_choice_and_a_requirement_bounds_its_rating(margin, rating, verdict):
    chain = HOIST | {"motor": {"speed": 1440, "margin": margin}, "require": {"Pn": {"max": 2.5}}}
    found = solved(chain | {"ask": ["Pe", "motor"]}, "format = 3")
    assert (found["Pn"], found["conclusion"]) == (pytest.approx(rating), verdict)


def test_the_brake_holds_the_weight_with_no_help_from_the_losses():
    assert solved(HOIST | {"ask": ["Cb"]})["Cb"] == pytest.approx(900 * 9.81 / 2 * 0.1 / 40)
    with pytest.raises(InputError, match="lifted load"):
        table_of(stages=[{"kind": "wheel"}], ask=["Cb"])


@pytest.mark.parametrize(("way", "teeth"), [("down", 44), ("up", 45), ("nearest", 45)])
def test_a_tooth_count_is_rounded_as_the_file_says(way, teeth):
    chain = {"motor": {"speed": 1000}, "stages": [{"kind": "chain", "driver": 17}], "ask": ["Z2"]}
    assert solved(chain | {"load": {"speed": 381}, "round": {"Z2": way}})["Z2"] == teeth


def test_a_result_may_be_stated_and_then_used():
    model = model_of(HOIST | {"ask": ["v_shown", "Ps"]}, own="format = 3")
    shown, _ = model.exercise.questions
    assert (shown.kind, shown.target) == ("open", "v") and "Pour la suite" in shown.prompt
    assert drawn(model).values["Ps"] == pytest.approx(900 * 9.81 * 0.06 * math.pi)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("belt+toothed drum+slope with no-letters force weight extra angle", {"F", "F0", "β"}),
        ("chain+crank wheel+slope with no-letters force weight gradient", {"F", "pente p"}),
        ("worm screw+lifted with no-letters brake force weight extra", {"F", "frein"}),
        ("rack with no-letters resistance", {"F"}),
    ],
)
def test_the_diagram_shows_the_forces_and_no_letters(name, labels):
    figure = draw(f"chain/{name}", {"k1": 0.3, "k2": 1, "n": 1}, "fr")
    texts = {label.text for label in figure.labels}
    assert texts >= labels and "A" not in texts and collisions(figure) == []
