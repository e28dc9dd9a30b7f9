"""Questions, their formulas and the teacher's results. Each expected value is worked out here."""

import math

import pytest

from pignon.jobs.solving import LoadedExercise
from pignon_grader.wording.messages import InputError
from tests.authoring.filling import Filling

CYLINDER = "Un vérin de diamètre 50 mm est alimenté sous 6 bars, avec un débit de 12 L/min."


def solved(filling, **givens):
    return LoadedExercise(filling.model(), "fr").solve(**givens)


def levels(filling, row, attribute):
    return [level for level, _ in filling.said(row, attribute)]


def test_the_teacher_answers_first_and_a_disagreement_is_said_beside_the_result():
    filling = Filling.pasted(CYLINDER)
    area = filling.add("number", text="Calculer la section S.", formula="π×D²")
    assert levels(filling, area, "result") == ["todo"]
    assert "785" not in str([remark.text for remark in filling.review.remarks])
    assert filling.review.model.exercise.steps == []  # nor does the key show it
    filling.fill(area, result="19,6")
    assert filling.said(area, "result") == [("todo", "Indiquez l’unité.")]
    filling.fill(area, result="19,6 cm²")
    ((level, text),) = filling.said(area, "result")
    assert level == "error" and "78,54" in text and "19,6" in text
    with pytest.raises(InputError):
        filling.model()
    filling.fill(area, formula="π×D²/4")
    assert levels(filling, area, "result") == ["ok"] and filling.review.is_ready
    assert solved(filling, D=42)["S"] == pytest.approx(math.pi * 2.1**2)


def test_an_unknown_symbol_becomes_a_step_or_a_datum():
    filling = Filling.pasted(CYLINDER)
    force = filling.add("number", text="Calculer la poussée, en kN.", formula="F = ηpS")
    filling.click(force, "formula", "Lire η·p·S")
    filling.act("add_datum", "form", "η")
    filling.click(force, "formula", "intermédiaire")
    filling.fill(filling.datum("η"), value="0,9")
    filling.fill(filling.form.steps[0], formula="S = πD²/4")
    filling.fill(force, result="1060 N")
    assert filling.review.is_ready and filling.file["steps"] == {"S": {"unit": "mm2"}}
    answer = solved(filling, D=40, p=5, eta=0.88)["F"]
    assert answer == pytest.approx(0.88 * 5e5 * math.pi * 0.02**2 / 1000)


def test_an_ambiguous_formula_keeps_the_file_from_printing_until_it_is_answered():
    filling = Filling.pasted(CYLINDER)
    speed = filling.add("number", text="Calculer v.", formula="4Q/πD²", result="0,102 m/s")
    later = filling.add("number", text="Calculer son double.", formula="u = 2v", result="0,2 m/s")
    assert (levels(filling, speed, "formula"), levels(filling, later, "formula")) == (
        ["ask"],
        ["info"],
    )
    with pytest.raises(InputError, match="4Q/πD²"):
        filling.model()
    filling.click(speed, "formula", "(π × D²)")
    assert solved(filling, D=40, Q=10)["v"] == pytest.approx(0.01 / 60 / (math.pi * 0.02**2))


@pytest.mark.parametrize("typed", ["π×50²/4", "π×0,05²/4", "π×25²"])
def test_a_value_typed_for_its_symbol_is_asked_about(typed):
    filling = Filling.pasted(CYLINDER)
    area = filling.add("number", text="Calculer S.", formula=typed, result="1963 mm2")
    assert "valeur de D" in filling.said(area, "formula")[0][1] and "unfinished" in filling.file


def test_a_law_may_be_written_in_any_direction_and_follows_a_renamed_datum():
    filling = Filling.pasted("Une force F = 900 N agit sous 6 bars.")
    area = filling.add("number", text="Calculer la section.", formula="F = pS", result="15 cm²")
    for symbol in ("", "F", "p1"):
        filling.fill(filling.datum("p"), symbol=symbol)
    assert area.formula == "F = p1 × S"
    assert solved(filling, F=800, p1=5)["S"] == pytest.approx(16)


def test_an_expression_then_its_number_a_claim_and_a_word():
    filling = Filling.pasted(
        f"{CYLINDER}\n1. Exprimer F en fonction de p et D.\n2. Faire l'application numérique.\n"
        "3. Montrer que la puissance P vaut 120 W.\n4. Nommer la pièce 3.\n5. Conclure."
    )
    expression, number, claim, word, conclusion = filling.form.questions
    filling.fill(expression, formula="F = p.π.D²/4")
    filling.fill(number, result="1178 N")
    filling.fill(claim, formula="P = pQ")
    filling.fill(word, answer="piston ; tête")
    filling.fill(conclusion, why="Avec 1178 N sous 6 bar, oui.")
    assert filling.review.is_ready
    first, second, third, fourth, fifth = filling.file["questions"].values()
    assert (first["literal_of"], first["using"], second["unit"]) == ("F", ["p", "D"], "N")
    assert (third["show_that"], third["fr"]) == ("P", "Montrer que la puissance $P$ vaut {P}.")
    assert (fourth["answer"], fifth["why"]) == ("piston | tête", "Avec {F} sous {p}, oui.")


def test_a_choice_is_asked_whether_it_follows_the_values_and_held_to_the_ticked_answer():
    filling = Filling.pasted(f"{CYLINDER}\n1. La pression dépasse-t-elle la limite ?")
    choice = filling.form.questions[0]
    yes, no = choice.options
    filling.fill(choice, right=yes.id)
    filling.click(choice, "right", "dépend")
    filling.fill(yes, when="p > 6,5 bar")
    assert levels(filling, choice, "right") == ["error"] and "unfinished" in filling.file
    filling.fill(choice, right=no.id)
    assert filling.review.is_ready
    assert [next(iter(solved(filling, p=p).values())) for p in (6.4, 6.6)] == ["non", "oui"]


def test_a_left_side_is_one_symbol_and_may_be_a_least_size():
    filling = Filling.pasted("Une masse m = 40 kg, une puissance P = 600 W et une force de 2 kN.")
    double = filling.add("number", text="Calculer le double.", formula="Pm = 2P", result="1,2 kW")
    filling.add("number", text="Calculer d.", formula="d ≥ F/(m × 100)", result="0,5 m")
    assert filling.file["laws"] == ["Pm = 2*P", "d = F/(m*100)"]
    assert filling.file["questions"]["d"]["bound"] == "min"
    filling.fill(double, formula="P = 2 × P")
    filling.click(double, "formula", "ce résultat")
    assert filling.file["laws"][0] == "P2 = 2*P"


def test_a_result_that_forgets_a_conversion_is_asked_about():
    filling = Filling.pasted(CYLINDER)
    force = filling.add("number", text="Calculer F.", formula="p.π.D²/4", result="11 780 N")
    assert levels(filling, force, "result") == ["ask"] and not filling.review.is_ready
    assert "unfinished" in filling.file
    filling.click(force, "result", "voulu")
    assert filling.review.is_ready and "unfinished" not in filling.file


def test_a_handbook_formula_is_taken_as_printed_and_said_to_be():
    filling = Filling.pasted("Une fraise de diamètre D = 10 mm coupe à Vc = 30 m/min.")
    speed = filling.add("number", text="Calculer N.", formula="N = 318.Vc/D", result="954 tr/min")
    assert levels(filling, speed, "result") == ["ok", "info"]
    assert solved(filling, D=12, Vc=25)["N"] == pytest.approx(318 * 25 / 12)


def test_a_second_result_is_asked_for_where_one_fits_two_readings():
    filling = Filling.pasted("Un gaz passe de T1 = 20 °C à T2 = 20 °C, sous p1 = 2 bar.")
    filling.fill(filling.datum("T2"), draw="10 à 90")
    pressure = filling.add("number", text="Calculer p2.", formula="p1×T2/T1", result="2 bar")
    assert levels(filling, pressure, "other_result") == ["todo"]
    pressure.other_values = filling.review.wanted[pressure.id]
    cold, warm, before = (
        float(pressure.other_values[filling.datum(name).id].split()[0].replace(",", "."))
        for name in ("T1", "T2", "p1")
    )
    filling.fill(pressure, other_result=f"{before * (warm + 273.15) / (cold + 273.15):.5f}")
    assert filling.review.is_ready
    assert solved(filling, T1=17, T2=80, p1=2)["p2"] == pytest.approx(2 * 353.15 / 290.15)


def test_a_question_that_waits_leaves_the_result_shown_before_it():
    filling = Filling.pasted("Soit D = 50 mm.\n1. Montrer que R = 25 mm.\n2. Avec R, calculer S.")
    shown, waiting = filling.form.questions
    filling.fill(shown, formula="R = D/2")
    assert filling.said(waiting, "text") == []
    assert filling.file["steps"]["R"] == {"unit": "mm"}


def test_the_bound_of_a_left_side_is_not_given_to_another_quantity():
    filling = Filling.pasted("Un tirant a une section S = 50 mm², et Rpe = 120 MPa.")
    filling.add("number", text="Calculer la charge maximale F.", formula="Rpe ≥ F/S", result="6 kN")
    assert filling.file["laws"] == ["Rpe = F/S"]
    assert "bound" not in filling.file["questions"]["F"]


def test_a_bound_is_shown_when_its_file_is_opened_and_goes_with_its_sign():
    filling = Filling.pasted("Un tirant porte F = 6 kN, et Rpe = 120 MPa.")
    filling.add("number", text="Calculer S.", formula="S ≥ F/Rpe", result="50 mm²")
    reopened = Filling(filling.text)
    (question,) = reopened.form.questions
    assert "≥" in question.formula and reopened.file["questions"]["S"]["bound"] == "min"
    reopened.fill(question, formula="S = F/Rpe")
    assert "bound" not in reopened.file["questions"]["S"]
