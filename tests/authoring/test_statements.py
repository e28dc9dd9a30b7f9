"""What is found in a pasted statement, and how it follows the teacher's edits."""

import pytest

from pignon.authoring.quantities import quantities_in, read_quantity
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from tests.authoring.filling import Filling


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("1 500 tr/min", 1500, "tr/min"),
        ("1\u202f500\u00a0tr.min-1", 1500, "tr/min"),
        ("1450 tr·min⁻¹", 1450, "tr/min"),
        ("3000 tours par minute", 3000, "tr/min"),
        ("900 t/mn", 900, "tr/min"),
        ("Ø50mm", 50, "mm"),
        ("6 bars", 6, "bar"),
        ("2,1.10^5 MPa", 210_000, "MPa"),
        ("2,1 × 10⁵ N/mm²", 210_000, "N/mm2"),
        ("2,1.105 Mpa", 210_000, "MPa"),
        ("2.10^-3 m3", 0.002, "m3"),
        ("12.10-6 K-1", 12e-6, "1/K"),
        ("10^5 Pa", 100_000, "Pa"),
        ("35 N.m", 35, "N.m"),
        ("35 N m", 35, "N.m"),
        ("9,81 m s-2", 9.81, "m/s2"),
        ("4185 J/(kg.K)", 4185, "J/(kg.K)"),
        ("20°", 20, "deg"),
        ("−5 °C", -5, "°C"),
        ("85 %", 85, "%"),
        ("12 KN", 12, "kN"),
        ("40 litres/min", 40, "L/min"),
        ("1/30", 1 / 30, "1"),
    ],
)
def test_a_quantity_is_read_in_a_sentence_and_in_a_field(text, value, unit):
    (found,) = quantities_in(f"On a ici {text}. Le reste suit.", "fr")
    for each in (found, read_quantity(text, "fr")):
        assert (each.value, each.unit) == (pytest.approx(value), unit)


@pytest.mark.parametrize(
    "text",
    [
        "Voir la figure 1 m et le document DT3, page 4.",
        "Le pignon 2 a été changé en 2019, et la roue 3 s'use.",
        "La roue 2 l'entraîne ; la vis M12 est en S235, ajustée en 50 H7.",
        "On rappelle que S = 2πR et que Ec = 1/2 × m × v².",
        "Cet exercice est noté sur 4,5 points.",
        "Rappels : 1 bar = 0,1 MPa ; 1 ch = 736 W ; 1 m = 1000 mm ; π = 3,14.",
        "Arrondir à 0,1 mm près, or to the nearest 5 N.",
        "On rappelle que Rpg = 0,5 Re et que Ec = 0,5 m v².",
    ],
)
def test_a_number_that_names_something_is_no_datum(text):
    assert Filling.pasted(text).form.data == []


def test_a_statement_gives_its_title_data_and_questions():
    filling = Filling.pasted(
        "Exercice 2 : Réducteur (6 points)\n"
        "Un moteur de puissance 1,5 kW entraîne le pignon 1 de 20 dents, qui engrène avec la\n"
        "roue 2 de 60\ndents. Le rendement du réducteur est de 0,9 et \uf072 = 7 800 kg/m³.\n"
        "Travail demandé :\n"
        "1) Calculer le rapport r. (0,5 pt)\n"
        "2°) Exprimer le couple C en fonction\nde P et de N.\n"
        "Partie B : tenue\n"
        "Q3. Montrer que C vaut environ 27 N.m.\n"
        "3.1 Le réducteur est-il réversible ?\n"
        "4 - Quel est cet engrenage ?\na) droit\nb) conique\n"
        "Justifier ce choix. [2 points]\n"
        "Données : g = 9,81 m/s²"
    )
    form = filling.form
    assert form.title == "Réducteur"
    assert [(d.name, d.label.typed, d.value, d.is_fixed) for d in form.data] == [
        ("P", "Puissance", "1,5 kW", False),
        ("Z1", "Nombre de dents du pignon 1", "20", False),
        ("Z2", "Nombre de dents de la roue 2", "60", False),
        ("η", "Rendement du réducteur", "0,9", False),
        ("ρ", "Masse volumique", "7 800 kg/m³", True),
        ("g", "Accélération de la pesanteur", "9,81 m/s²", True),
    ]
    assert [(q.kind, q.points, q.text.typed) for q in form.questions] == [
        ("number", "0,5", "Calculer le rapport r."),
        ("expression", "1", "Exprimer le couple C en fonction de P et de N."),
        ("show", "1", "Montrer que C vaut environ 27 N.m."),
        ("choice", "1", "Le réducteur est-il réversible ?"),
        ("choice", "1", "Quel est cet engrenage ?"),
        ("open", "2", "Justifier ce choix."),
    ]
    assert (form.questions[2].heading.typed, form.questions[2].result) == (
        "Partie B : tenue",
        "27 N.m",
    )
    assert [option.text.typed for option in form.questions[4].options] == ["droit", "conique"]
    assert filling.file["text"].endswith("Données : $g$ = {g}")


def test_a_numbered_list_of_assumptions_stays_in_the_statement():
    form = Filling.pasted(
        "On suppose que :\n1. le câble est souple ;\n2. la charge est de 2 kN."
    ).form
    assert (form.questions, [datum.value for datum in form.data]) == ([], ["2 kN"])


@pytest.mark.parametrize(
    ("text", "statement"),
    [
        ("Un cric lève 2 t. Calculer le poids. Le cric tient-il ?", "Un cric lève 2 t."),
        (
            "Comment lever 2 t ?\na) Calculer le poids.\nb) Le cric tient-il ?",
            "Comment lever 2 t ?",
        ),
        ("Soit 2 t. 1. Calculer le poids. 2. Le cric tient-il ?", "Soit 2 t."),
    ],
)
def test_questions_are_found_with_or_without_numbers(text, statement):
    form = Filling.pasted(text).form
    assert form.text.typed == statement
    assert [row.text.typed for row in form.questions] == [
        "Calculer le poids.",
        "Le cric tient-il ?",
    ]


def test_proposed_ranges_keep_the_order_of_the_data_and_their_bounds():
    givens = Filling.pasted(
        "Un tube a un diamètre D = 5 cm et un alésage d = 46 mm. Son rendement est de 0,97, "
        "son angle de 85° et son module de 2 mm."
    ).file["givens"]
    assert givens["d"]["range"][1] < 10 * givens["D"]["range"][0] <= 50
    assert givens["eta"]["range"][1] < 1 and givens["alpha"]["range"][1] < 90
    assert givens["m"]["values"] == [1.5, 2, 2.5]


@pytest.mark.parametrize(
    "text",
    [
        "Il coûte 12 $ {TTC}, soit a_b % de *tout* et 2*3.",
        "$x$",
        "Le *mot*, ***tout*** et $$x$$ ou $a+b$.",
        "De $5 à 6$ ou **plus** {D} #1 \\a",
    ],
)
def test_signs_of_markup_stay_text(text):
    prose = Filling.pasted(text).file["text"]
    printed = Writer(Plain(), "en", is_marked_up=True).prose(prose)
    assert printed == text
    assert Filling(Filling.pasted(text).text).form.text.typed == text


def test_the_statement_and_the_data_follow_each_other():
    filling = Filling.pasted("Un piston de diamètre 50 mm reçoit 6 bar.")
    form, bore = filling.form, filling.datum("D")
    filling.fill(bore, draw="31,5 ; 40 ; 50", symbol="Dp")
    filling.fill(form, text="Le grand piston, de diamètre 63 mm, reçoit 6 bar pendant 3 s.")
    assert [(d.name, d.value) for d in form.data] == [("Dp", "63 mm"), ("p", "6 bar"), ("t", "3 s")]
    filling.fill(filling.datum("p"), value="0,8 MPa", is_fixed="on")
    filling.act("remove", filling.datum("t").id)
    assert form.text.typed == "Le grand piston, de diamètre 63 mm, reçoit 0,8 MPa pendant 3 s."
    file = filling.file
    assert file["text"] == "Le grand piston, de diamètre {Dp}, reçoit {p} pendant 3 s."
    assert file["givens"]["Dp"]["values"] == [31.5, 40, 50]
    assert file["givens"]["p"] == {"unit": "MPa", "value": 0.8, "fr": "Pression"}


def test_a_value_retyped_without_its_unit_is_asked_about():
    filling = Filling.pasted("Un bras de 2 m, de rendement 85 %.")
    for symbol, value, way in (("L", "3", "3 m"), ("η", "0,9", "Sans unité")):
        filling.fill(filling.datum(symbol), value=value)
        assert "unfinished" in filling.file
        filling.click(filling.datum(symbol), "value", way)
    assert [given.get("unit") for given in filling.file["givens"].values()] == ["m", None]


def test_a_statement_typed_key_by_key_gives_the_same_as_pasted():
    text = "Avec 2 moteurs à 1 500 tr/min (figure 1), le rayon R = 0,25 m et un rendement de 85 %."
    typed = Filling()
    for length in range(1, len(text) + 1):
        typed.fill(typed.form, text=text[:length])
    assert typed.file == Filling.pasted(text).file
    assert list(typed.file["givens"]) == ["N", "R", "eta"]


def test_a_repeated_value_is_asked_about_unless_it_is_plainly_another():
    filling = Filling.pasted("Diamètre 50 mm, course 50 mm, sous 6 bar.\n1. Calculer F à 6 bar.")
    assert [bool(datum.twin) for datum in filling.form.data] == [False, False, False, True]
    assert "unfinished" in filling.file
    filling.click(filling.form.data[3], "value", "Oui")
    assert list(filling.file["givens"]) == ["D", "c", "p"]
    assert [q["fr"] for q in filling.file["questions"].values()] == ["Calculer F à {p}."]


def test_a_number_that_was_left_becomes_a_datum_on_request():
    filling = Filling.pasted("Le palan a 12 poulies.")
    filling.act("adopt", "form", "11")
    assert filling.file["text"] == "Le palan a {k} poulies."


@pytest.mark.parametrize(
    "table",
    [
        "Grandeur\tSymbole\tValeur\tUnité\nProfondeur\tap\t2\tmm\nMasse\tm\t40\tkg",
        "Grandeur\tSymbole\tUnité\tValeur\nProfondeur\tap\tmm\t2\nMasse\tm\tkg\t40",
        "Profondeur ap (mm)\t2\nMasse m\t40 kg",
        "ap (mm)\tm [kg]\n2\t40",
        "ap\tm\n2\t40\nmm\tkg",
    ],
)
def test_a_table_of_data_is_read_however_it_is_laid_out(table):
    form = Filling.pasted(f"On usine une pièce.\n{table}\n1.\tCalculer t.").form
    assert sorted((d.name, d.value) for d in form.data) == [("ap", "2 mm"), ("m", "40 kg")]
    assert "\t" not in form.text.typed and len(form.questions) == 1


def test_a_worksheet_loses_its_answer_lines_and_keeps_its_points():
    form = Filling.pasted(
        "Une fraise Ø63 à 5 dents a une puis-\nsance de 2 kW, sur L = 2 m = 2000 mm.\n"
        "Q1. Donner la vitesse n. /1,5\nn = ………… tr/min\nQ2. Donner un avantage. …… /2\n"
        "Réponse : ............"
    ).form
    assert form.text.typed.startswith("Une fraise Ø63 mm à 5 dents a une puissance")
    assert [datum.value for datum in form.data] == ["63 mm", "5", "2 kW", "2 m", "2000 mm"]
    assert [(q.kind, q.points, q.text.typed) for q in form.questions] == [
        ("number", "1,5", "Donner la vitesse n."),
        ("open", "2", "Donner un avantage."),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "La vis M12 a un diamètre de 12 mm.",
        "Palan de 500 kg\nLe palan lève 500 kg.",
        "Son rendement est de 100 %.",
        "On prend g = 9,81.",
        "La courroie a un pas de 5 mm.",
    ],
)
def test_a_value_that_would_be_absurd_if_drawn_is_proposed_fixed(text):
    assert [datum.is_fixed for datum in Filling.pasted(text).form.data] == [True]


def test_a_renamed_datum_is_renamed_in_the_statement():
    filling = Filling.pasted("Soit D = 50 mm et p = 6 bar.")
    filling.fill(filling.datum("D"), symbol="D1")
    assert filling.file["text"] == "Soit $D1$ = {D1} et $p$ = {p}."


def test_a_question_that_comes_back_in_another_part_is_kept():
    part = "Partie {}\n1. Exprimer {}.\n2. Conclure.\n"
    statement = "Un arbre de 30 mm.\n" + part.format("A", "τ") + part.format("B", "θ")
    filling = Filling.pasted(statement)
    asked = ["Exprimer τ.", "Conclure.", "Exprimer θ.", "Conclure."]
    assert [question.text.typed for question in filling.form.questions] == asked
    filling.fill(filling.form, text=statement)
    filling.act("split", "form")
    assert len(filling.form.questions) == 4
