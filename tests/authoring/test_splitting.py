"""Each result that a pasted question asks for gets its own answer box."""

from random import Random

import pytest

from pignon.draws.variants import VariantDrawer
from pignon.markup.plain import Plain
from pignon.presentation.presenter import Presenter
from tests.authoring.filling import Filling


def asked(questions):
    return Filling.pasted(f"Un arbre tourne à N1 = 900 tr/min.\n{questions}")


@pytest.mark.parametrize(
    ("question", "texts"),
    [
        ("Calculer N2 puis ω2.", "Calculer N2.|Calculer ω2."),
        ("Calculer N2, ω2 et V.", "Calculer N2.|Calculer ω2.|Calculer V."),
        ("Calculer le couple et la puissance.", "Calculer le couple.|Calculer la puissance."),
        ("Calculer σ et en déduire s.", "Calculer σ.|En déduire s."),
        ("Isoler la poutre et calculer RA.", "Isoler la poutre.|Calculer RA."),
        ("Que vaut F ? En déduire C.", "Que vaut F ?|En déduire C."),
        ("Calculer F. Sous 6 bar, calculer S.", "Calculer F.|Sous 6 bar, calculer S."),
        ("Calculer :\na. la durée t ;\nb. V.", "Calculer la durée t.|Calculer V."),
        ("Déterminer :\n- la course\n- le débit", "Déterminer la course.|Déterminer le débit."),
        ("a) Calculer T.\nb) Calculer C.", "Calculer T.|Calculer C."),
        ("Exprimer puis calculer V.", "Exprimer V.|Calculer V."),
        ("Calculer V à 2 s puis à 5 s.", "Calculer V à 2 s.|Calculer V à 5 s."),
        ("Calculer t, la durée, puis W.", "Calculer t, la durée.|Calculer W."),
        ("Find the torque, then the power.", "Find the torque.|Find the power."),
    ],
)
def test_a_question_is_cut_between_its_results(question, texts):
    assert "|".join(row.text.typed for row in asked(f"1) {question}").form.questions) == texts


@pytest.mark.parametrize(
    "question",
    [
        "Calculer la distance entre A et B.",
        "Calculer le rapport entre la vitesse de sortie et la vitesse d'entrée.",
        "Calculer la puissance avec le couple et la vitesse.",
        "Calculer le jeu de l'arbre et l'alésage étant à 20 °C.",
        "Calculer F, la pression étant de 6 bar.",
        "Calculer, en kW, la puissance.",
        "On veut déterminer la puissance. Calculer C.",
        "Calculer E, l'énergie stockée.",
        "Déterminer et calculer le couple.",
        "Pour calculer P, déterminer C.",
        "Calculer F. On prendra g = 9,81 N/kg.",
        "Exprimer F en fonction de p et S.",
    ],
)
def test_a_question_with_one_result_stays_whole(question):
    assert [row.text.typed for row in asked(f"1) {question}").form.questions] == [question]


def test_answers_to_tick_under_a_calculation_stay_a_choice():
    (row,) = asked("1) Calculer V :\na) 3 m/s\nb) 4 m/s").form.questions
    assert (row.kind, len(row.options)) == ("choice", 2)


def test_the_points_and_the_heading_are_not_repeated():
    rows = asked("II. Cinématique\nII.1. Calculer N2, ω2 et V. (2 pts)").form.questions
    assert [row.points for row in rows] == ["0,5", "0,5", "1"]
    assert [row.heading.typed for row in rows] == ["II. Cinématique", "", ""]


def test_a_second_symbol_that_cannot_be_cut_off_is_offered_a_box():
    filling = asked("1) Calculer les vitesses N2 et N3.\n2) Conclure.")
    first = filling.form.questions[0]
    filling.fill(first, formula="N2 = N1/2", result="450 tr/min")
    filling.click(first, "text", "N3")
    assert [row.text.typed for row in filling.form.questions[1:]] == ["Calculer N3.", "Conclure."]
    assert filling.said(first, "text") == []


def test_data_that_were_pasted_as_a_list_are_not_listed_again_but_in_the_key():
    filling = asked("Données :\n• Rayon R = 40 mm\n• masse : 2 kg\n1) Calculer V.")
    filling.fill(filling.form.questions[0], formula="V = πN1.R/30", result="3,77 m/s")
    model = filling.model()
    view = Presenter(model.exercise, "fr", Plain()).view(VariantDrawer(model).draw(Random(0)))
    assert [given.description for given in view.givens] == ["Vitesse de rotation", "Masse"]
    assert len(view.all_givens) == 3
