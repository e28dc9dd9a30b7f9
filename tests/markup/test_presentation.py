"""Worked solutions, read as plain text. Expected figures were worked out with a calculator."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pignon.markup.plain import Plain
from pignon.presentation import Presenter, key_text
from pignon.presentation.plain import solution_text, statement_lines
from pignon.presentation.solutions import accepted_bounds
from pignon_grader.quantities.tolerance import Tolerance, within
from pignon_grader.record import (
    Choice,
    ChoiceItem,
    Column,
    Exercise,
    Given,
    PrintedTable,
    Question,
    Step,
    Variant,
)
from pignon_grader.record.calculation import Calculator
from tests.support import record_of

SIZES = [
    Column(name="t.x", unit="mm", heading="Jusqu'à", cells=[10, 20, 30]),
    Column(name="t.y", unit="mm", heading="Largeur", cells=[2, 4, 9]),
]


def step(symbol, unit, formula, laws=(), **conversions):
    laws = list(laws) or [f"{symbol} = {formula}"]
    return Step(
        symbol=symbol, unit=unit, name="", laws=laws, formula=formula, conversions=conversions
    )


def build(givens, *steps, questions=None, choices=None, **more):
    """An exercise that asks for its last step, and one variant."""
    last = steps[-1]
    asked = [Question(label="Q1", symbol=last.symbol, kind="number", points=1, unit=last.unit)]
    exercise = Exercise(
        id="sample",
        topic="",
        title="Sample",
        text="",
        givens=[
            Given(symbol=name, unit=unit, description="") for name, (_, unit) in givens.items()
        ],
        steps=list(steps),
        questions=questions or asked,
        columns=SIZES,
        **more,
    )
    calculator, values = Calculator(exercise), {name: pair[0] for name, pair in givens.items()}
    calculation = calculator.start(values)
    values |= {s.symbol: calculation[s.symbol] / calculator.factors[s.symbol] for s in steps}
    return exercise, Variant(values=values, choices=choices or {})


def first_variant(name):
    (exercise,) = record_of(name, copies=1).exercises
    return exercise, exercise.variants[0]


def spaced(text):
    return re.sub("[\u00a0\u202f]", " ", text)


def view_of(exercise, variant):
    return Presenter(exercise, "fr", Plain()).view(variant)


def lines(*arguments, **more):
    questions = view_of(*build(*arguments, **more)).questions
    return [spaced(line) for each in questions for worked in each.steps for line in worked.lines]


def test_a_step_has_its_law_rearranged_converted_substituted_and_solved():
    givens = {"C": (47.77, "N.m"), "d": (45, "mm")}
    force = step("F", "N", "2*C/d", ["C = F*d/2"], C="N.mm")
    (question,) = view_of(*build(givens, force)).questions
    (worked,) = question.steps
    assert worked.laws == ["C = F·d / 2"]
    assert worked.rearranged == "F = 2·C / d"
    assert spaced(worked.conversions[0]) == "C = 47,77 N·m = 47 770 N·mm (× 1 000)"
    assert spaced(worked.substitution) == "F = 2 × 47 770 N·mm / (45 mm)"
    assert spaced(worked.result) == "F ≈ 2 123 N"
    assert spaced(question.accepted) == "de 2 102 à 2 144 N"


def test_a_speed_stays_in_turns_a_minute_and_the_formula_takes_the_60():
    assert lines({"N": (1450, "tr/min")}, step("omega", "rad/s", "2*pi*N", N="tr/s")) == [
        "ω = 2·π·N / 60 (ω en rad/s, N en tr/min)",
        "ω = 2·π × 1 450 / 60 ≈ 151,8 rad/s",
    ]
    speed = step("N", "tr/min", "omega/(2*pi)", ["omega = 2*pi*N"], N="tr/s")
    assert lines({"omega": (100, "rad/s")}, speed)[1:] == [
        "d’où N = 60·ω / (2·π) (N en tr/min, ω en rad/s)",
        "N = 60 × 100 / (2·π) ≈ 954,9 tr/min",
    ]


def test_a_life_in_hours_has_the_handbook_formula():
    givens = {"L": (540, "Mtr"), "N": (1500, "tr/min")}
    assert lines(givens, step("t", "h", "L/N", L="tr", t="min")) == [
        "t = 10⁶·L / (60·N) (t en h, L en Mtr, N en tr/min)",
        "t = 10⁶ × 540 / (60 × 1 500) = 6 000 h",
    ]


@pytest.mark.parametrize(
    ("given", "unit", "ending"),
    [
        ((1680, "mm/min"), "m/s", "1 680 mm/min = 0,028 m/s (÷ (1 000 × 60))"),
        ((90, "km/h"), "m/s", "90 km/h = 25 m/s (÷ 3,6)"),
        ((30, "deg"), "rad", "30° ≈ 0,5236 rad (× π ÷ 180)"),
        ((2, "Ah"), "C", "2 Ah = 7 200 C (× 3 600)"),
    ],
)
def test_each_conversion_shows_its_factor(given, unit, ending):
    assert lines({"a": given}, step("b", unit, "2*a", a=unit))[1] == f"avec a = {ending}"


def test_a_result_has_one_value_with_the_figures_that_later_steps_need():
    givens = {"a": (1000, "1"), "b": (333, "1")}
    shown = lines(givens, step("c", "1", "a/3"), step("e", "1", "c - b"))
    assert shown[1] == "c = 1 000 / 3 ≈ 333,333"
    assert shown[3] == "e = 333,333 − 333 ≈ 0,3333"


def test_an_exact_result_of_rounded_numbers_is_not_said_to_equal_them():
    shown = lines({"a": (1000, "1")}, step("c", "1", "a/3"), step("e", "1", "6*c"))
    assert shown[-1] == "e = 6 × 333,3 ≈ 2 000"


def test_a_rounded_result_keeps_its_last_zeros():
    assert lines({"a": (326.99, "mm")}, step("b", "mm", "a/3"))[-1].endswith("≈ 109,0 mm")


def test_a_wide_tolerance_gets_three_figures():
    question = Question(
        label="Q1",
        symbol="t",
        kind="number",
        points=1,
        unit="h",
        tolerance=Tolerance("relative", 0.02),
    )
    shown = lines({"a": (165190, "h")}, step("t", "h", "a/3"), questions=[question])
    assert shown[-1].endswith("≈ 55 100 h")


def test_a_system_is_solved_by_substitution():
    text = solution_text(*first_variant("spur-from-centre-distance"), "fr")
    assert "(1) donne Z2 = Z1 / r\n" in text
    assert "(2) devient S = Z1 + Z1 / r\n" in text


def test_a_reading_names_its_row():
    exercise, variant = first_variant("coupling-choice")
    torque = variant.values["Cn"]
    cells = {column.name: column.cells for column in exercise.columns}
    sizes, torques = cells["couplings.size"], cells["couplings.torque"]
    assert f"(Taille {sizes[torques.index(torque)]})" in solution_text(exercise, variant, "fr")
    fit = solution_text(*first_variant("iso-fit"), "fr")
    assert re.search(r"pour \d+ mm < D = \d+ mm ≤ \d+ mm", fit)
    assert re.search(r"ES = \+\d+ µm", fit)
    assert "D_sup" not in fit


@pytest.mark.parametrize(
    ("formula", "d", "expected"),
    [
        ("next(t.x, d)", 12, "a : valeur du tableau immédiatement supérieure ou égale à d = 12 mm"),
        (
            "nearest(t.x, 2*d)",
            12,
            "a : valeur du tableau la plus proche de 2·d = 2 × 12 mm = 24 mm",
        ),
        (
            "lookup(t.y, t.x, d)",
            12,
            "a : valeur lue dans le tableau pour 10 mm < d = 12 mm ≤ 20 mm",
        ),
        ("lookup(t.y, t.x, d) + d", 12, "a = 4 mm + 12 mm = 16 mm"),
        (
            "interpolate(t.y, t.x, d)",
            25,
            "d’où a = 4 mm + ((25 mm − 20 mm) / (30 mm − 20 mm)) × (9 mm − 4 mm) = 6,5 mm",
        ),
        ("if(d > 20[mm], d/2, 2*d)", 12, "d = 12 mm ≤ 20 mm, donc a = 2·d"),
        ("if(d > 20[mm], 5[mm], d)", 25, "d = 25 mm > 20 mm, donc a = 5 mm"),
    ],
)
def test_look_ups_and_conditions_read_as_words(formula, d, expected):
    shown = lines({"d": (d, "mm")}, step("a", "mm", formula))
    assert expected in shown
    assert not re.search(r"t\.[xy]|next|lookup|if\(", " ".join(shown))


def test_a_value_just_past_a_size_does_not_print_as_that_size():
    shown = lines({"d": (30.0001, "mm")}, step("e", "mm", "d/3"), step("a", "mm", "next(t.x, e)"))
    assert shown[-2].endswith("e = 10,00003 mm")
    assert shown[-1] == "d’où a = 20 mm"


def test_a_system_is_shown_once():
    system = ["s = x + y", "e = x - y"]
    steps = step("x", "1", "(s + e)/2", system), step("y", "1", "(s - e)/2", system)
    questions = [Question(label="Q", symbol=name, kind="number", points=1) for name in "xy"]
    shown = lines({"s": (10, "1"), "e": (2, "1")}, *steps, questions=questions)
    assert shown.count("s = x + y") == 1
    assert shown[-2:] == ["y = (s − e) / 2", "y = (10 − 2) / 2 = 4"]


def test_quiet_symbols_are_never_seen_but_a_reading_is_used():
    steps = step("u", "1", "3*k"), step("K", "1", "u + 1"), step("s", "1", "if(k = 2, K*n, n)")
    questions = [Question(label="Q", symbol=name, kind="number", points=1) for name in "Ks"]
    arguments = {"k": (2, "1"), "n": (5, "1")}, *steps
    more = {"questions": questions, "quiet": ["k", "u", "K"]}
    assert lines(*arguments, **more) == ["K = 7", "s = K·n", "s = 7 × 5 = 35"]
    assert [each.symbol for each in view_of(*build(*arguments, **more)).givens] == ["n"]


def test_a_choice_shows_the_comparison_that_decides_it():
    item = ChoiceItem(prompt="Tient ?", options=["oui", "non"], right="if(p >= q, 1, 0)")
    exercise, variant = build(
        {"a": (359.9, "MPa"), "q": (120, "MPa")},
        step("p", "MPa", "a/3"),
        questions=[Question(label="Q1", symbol="holds", kind="choice", points=1)],
        items=[item],
        choices={"holds": Choice(item=0, order=[1, 0], right=1)},
    )
    (question,) = view_of(exercise, variant).questions
    assert [option.text for option in question.options] == ["non", "oui"]
    assert spaced(question.answer) == "B. oui"
    assert spaced(question.reason) == "On constate que p = 119,97 MPa < q = 120 MPa."
    assert len(question.steps) == 1


@pytest.mark.parametrize(
    ("unit", "formula", "lang", "typed"),
    [
        ("m/s", "ph*N", "fr", "v = 0,000133333*N"),
        ("km/h", "ph*N/1000", "en", "v = 0.00000048*N"),
        ("s", "2*ph/(p*N)", "fr", "v = 240/N"),
        ("mm/min", "ph*(N - 100[tr/min])", "fr", "v = 8*N - 800"),
        ("mm/min", "ph*N^2/100[tr/min]", "fr", "v = 0,08*N^2"),
    ],
)
def test_key_text(unit, formula, lang, typed):
    question = Question(
        label="Q1", symbol="law", kind="formula", points=1, unit=unit, target="v", variable="N"
    )
    givens = {"p": (4, "mm"), "Z": (2, "1"), "N": (300, "tr/min")}
    steps = step("ph", "mm", "Z*p"), step("v", unit, formula)
    assert key_text(*build(givens, *steps, questions=[question]), question, lang) == typed


def test_a_formula_of_an_angle_keeps_its_degrees():
    question = Question(
        label="Q1", symbol="law", kind="formula", points=1, unit="mm", target="a", variable="beta"
    )
    givens = {"d": (304, "mm"), "beta": (20, "deg")}
    built = build(givens, step("a", "mm", "d/(2*cos(beta))"), questions=[question])
    assert key_text(*built, question, "fr") == "a = 152/cos(beta)"


def test_a_table_keeps_the_rows_that_its_condition_takes():
    table = PrintedTable(title="Tailles", columns=["t.x", "t.y"], where="t.x >= d")
    (printed,) = view_of(*build({"d": (12, "mm")}, step("a", "mm", "d"), tables=[table])).tables
    assert printed.headings == ["Jusqu’à (mm)", "Largeur (mm)"]
    assert printed.rows == [["20", "4"], ["30", "9"]]


def test_a_tight_tolerance_is_told_and_gets_more_figures():
    question = Question(
        label="Q1",
        symbol="a",
        kind="number",
        points=1,
        unit="mm",
        tolerance=Tolerance("decimals", 3),
    )
    built = build({"d": (1000, "mm")}, step("a", "mm", "d/3"), questions=[question])
    (view,) = view_of(*built).questions
    assert (view.precision, spaced(view.answer)) == ("avec 3 décimales", "333,333 mm")


@given(st.floats(1e-9, 1e11), st.floats(1e-5, 0.5), st.sampled_from([1, -1]))
def test_the_printed_range_is_accepted_and_nearly_whole(size, share, sign):
    key, margin = sign * size, share * size
    low, high = accepted_bounds(key, margin)
    assert within(low, key, margin)
    assert within(high, key, margin)
    assert high - low > 1.75 * margin


def test_a_statement_holds_no_answer():
    (exercise,) = record_of("spur-geometry", copies=1).exercises
    variant = exercise.variants[0]
    teeth, module = variant.values["Z1"], variant.values["m"]
    diameter = f"= {teeth * module:g} mm"
    assert diameter in solution_text(exercise, variant, "en")
    view = Presenter(exercise, "en", Plain()).view(variant, solved=False)
    statement = "\n".join(statement_lines(view, "en"))
    assert f"Z1 = {teeth:g}" in statement
    assert "Answer" not in statement
