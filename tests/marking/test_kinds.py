"""Literal questions, words, parts and several options, from the exercise file to the mark."""

import pytest
from msgspec.structs import replace

from pignon.model.reading.questions import with_literal_questions
from pignon.presentation import key_text
from pignon_grader.marking import Marker
from pignon_grader.reading.choices import essence
from pignon_grader.record import Rules
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import InputError
from tests.marking import winch
from tests.support import record_of, run


def marked(exercise, lang="fr", maybe_grouped=(), **typed):
    labels = {question.symbol: question.label for question in exercise.questions}
    answers = {labels[symbol]: text for symbol, text in typed.items()}
    results = Marker(exercise, Rules(), lang).mark(
        exercise.variants[0], answers, [labels[symbol] for symbol in maybe_grouped]
    )
    return {symbol: results[labels[symbol]] for symbol in typed}


def verdicts(exercise, **typed):
    return [result.verdict for result in marked(exercise, **typed).values()]


@pytest.fixture
def written(tmp_path):
    def exercise(text, *changes):
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "own.toml").write_text(text, encoding="utf-8")
        return record_of(tmp_path / "own.toml", copies=1).exercises[0]

    return exercise


@pytest.fixture
def changed_winch(written):
    return lambda *changes: written(winch.PATH.read_text(encoding="utf-8"), *changes)


@pytest.mark.parametrize(("typed", "outcome"), winch.CASES, ids=str)
def test_an_answer_gets_what_a_teacher_gives_it(typed, outcome):
    result = list(marked(winch.exercise(), **typed).values())[-1]
    assert (result.mistake or result.verdict) == outcome


def test_an_exercise_that_has_no_variant_yet_takes_its_samples_from_the_copy():
    exercise = winch.exercise()
    marker = Marker(replace(exercise, variants=[]), Rules(), "fr")
    assert marker.mark(exercise.variants[0], {"Q1": "FD/2sinα"})["Q1"].verdict == "correct"


def test_the_keys_can_be_typed_back():
    exercise = winch.exercise()
    keys = {q.symbol: key_text(exercise, exercise.variants[0], q, "fr") for q in exercise.questions}
    assert [keys[name] for name in ("bearing", "true", "part")] == [
        "6007",
        "AB",
        "clavette parallèle",
    ]
    assert keys.pop("proof") == ""
    assert set(verdicts(exercise, **keys)) == {"correct"}


def test_the_key_works_out_a_stated_result_and_says_why_a_part_is_chosen():
    key = " ".join(run("solve", winch.PATH).stdout.split())
    assert "Montrer que P ≈ 2 666 W. P = C·ω" in key
    assert "6007 convient, car 35 mm ≥ d_min = 33,02 mm (alésage)" in key
    assert "cell" not in key


def test_some_right_options_earn_their_share(changed_winch):
    three_right = ("C > 500", "C < 500")
    exercise = changed_winch(three_right)
    points = [marked(exercise, true=text)["true"].points for text in ("A", "AB", "ABD", "ABC")]
    assert points == pytest.approx([1 / 3, 2 / 3, 0, 1])
    exercise = changed_winch(three_right, ("shuffle = false", "shuffle = false\npartial = false"))
    assert marked(exercise, true="AB")["true"].points == 0


def test_with_no_rank_the_first_part_that_suits_is_right(changed_winch):
    exercise = changed_winch((', least = "parts.D"', ""))
    assert verdicts(exercise, bearing="6307") + verdicts(exercise, bearing="6007") == [
        "correct",
        "wrong",
    ]


def test_parts_of_equal_rank_are_all_right(changed_winch):
    exercise = changed_winch(('least = "parts.D"', 'least = "parts.d"'))
    question = next(one for one in exercise.questions if one.column)
    assert kind_of(question).keys(exercise, exercise.variants[0], "fr") == ["6307", "6007", "6207"]
    assert verdicts(exercise, bearing="6207", s="9,55") == ["correct", "correct"]


def test_an_expression_carries_into_the_next_one(changed_winch):
    exercise = changed_winch(("[questions]\n", '[questions]\npull = { literal_of = "T" }\n'))
    assert verdicts(exercise, pull="F sin α", law="FD sinα/2", C="141") == [
        "wrong",
        *["carried"] * 2,
    ]
    assert verdicts(exercise, pull="F", law="FD/2") == ["wrong", "carried"]
    assert verdicts(exercise, pull="F/sin α", law="FD sinα/2") == ["correct", "wrong"]


FLAT = ("[tables.parts]", '[mistakes.flat]\nlaw = "T = F"\nfr = "Et l’angle ?"\n[tables.parts]')


def test_a_mistake_behind_an_expression_is_paid_for_once(changed_winch):
    exercise = changed_winch(FLAT)
    assert marked(exercise, law="FD/2")["law"].mistake == "flat"
    assert verdicts(exercise, law="FD/2", C="282,8", s="8,4") == ["wrong", "correct", "carried"]
    assert verdicts(exercise, law="FD/3", C="282,8", s="8,4") == ["wrong", "correct", "wrong"]
    asked = (
        ('T = { unit = "N" }\n', ""),
        ("[questions]\n", '[questions]\nT = { unit = "N", fr = "T ?" }\n'),
    )
    exercise = changed_winch(FLAT, *asked)
    assert verdicts(exercise, T="2000", law="FD/2") == ["wrong", "carried"]
    assert verdicts(exercise, T="2030", law="FD/2") == ["wrong", "wrong"]
    assert verdicts(exercise, T="2828", law="FD/2") == ["correct", "wrong"]


def test_a_sign_is_charged_once_over_expressions_and_numbers():
    results = marked(winch.exercise(), law="-FD/2sinα", speed="-2πN", eta="-0,931")
    assert [(one.mistake, one.points) for one in results.values()] == [
        ("sign", 0),
        *[("sign", 1)] * 2,
    ]
    assert "déjà comptée en Q1" in results["eta"].feedback


def test_a_value_read_from_a_table_is_varied_like_any_symbol(changed_winch):
    exercise = changed_winch(("[questions]\n", '[questions]\nratio = { literal_of = "s" }\n'))
    texts = ("C_r sin α/F", "16800 sin α/F", "C_r/T")
    assert [verdicts(exercise, ratio=text) for text in texts] == [
        ["correct"],
        ["wrong"],
        ["review"],
    ]


def test_symbols_are_varied_less_where_the_law_has_no_value_further_off(written):
    text = """
    title = "Jeu"
    laws = ["h = sqrt(a^2 - b^2) + sqrt(c^2 - a^2)"]
    givens = { a = { value = 100 }, b = { value = 97 }, c = { value = 103 } }
    questions = { law = { literal_of = "h" }, h = { fr = "h ?" } }
    """
    exercise = written(text)
    assert verdicts(exercise, law="√((a-b)(a+b)) + √(c²-a²)") == ["correct"]
    assert verdicts(exercise, law="√(a²-97²) + √(c²-a²)") == ["review"]  # not "correct"


def test_two_wrong_expressions_carry_together_into_a_third(changed_winch):
    asked = 'pull = { literal_of = "T" }\n'
    asked += 'power = { literal_of = "P", using = ["F", "D", "alpha", "N"] }\n'
    exercise = changed_winch(("[questions]\n", f"[questions]\n{asked}"))
    assert verdicts(exercise, pull="F sin α", speed="3N", power="3FDN sinα/2")[-1] == "carried"


def test_an_exam_asks_for_the_expression_before_a_number():
    exercise = with_literal_questions(winch.exercise(), None, "en")
    added = [one for one in exercise.questions if one.symbol.endswith("_literal")]
    assert [one.target for one in added] == ["d_min", "s", "eta"]
    assert added[0].prompt == "Express $d_min$ in terms of $C$ and $tau_adm$."
    added[0].label = "new"
    for text in (
        "∛(16C/πτ_adm)",
        "(16.C/π.τ)^1/3",
        "(16000 C/(pi tauadm))^(1/3)",
        "∛(C/0,2τ)",
        "1,72 (C/τ)^0,333",
    ):
        assert verdicts(exercise, d_min_literal=text) == ["correct"]
    with pytest.raises(InputError, match="'part' is not a numeric question"):
        with_literal_questions(winch.exercise(), ["part"], "en")


SWING = """
format = 2
title = "Bras"
laws = ["V = R*w*cos(beta) + Fp*c"]
[givens]
R = { unit = "mm", value = 200, shown = "R'_A" }
w = { unit = "rad/s", value = 3, shown = "SHOWN" }
beta = { unit = "deg", value = 20 }
Fp = { unit = "N", value = 5 }
c = { unit = "m/(N.s)", value = 0.1 }
[questions]
law = { literal_of = "V" }
V = { unit = "m/s", fr = "Calculer $V$." }
"""


@pytest.mark.parametrize(
    ("shown", "spellings"),
    [
        ("omega_4/0", ["ω₄/₀", "ω_(4/0)", "omega_{4/0}", "w4/0", "ω"]),
        ("dot(theta)", ["θ\u0307", "θ'", "theta′"]),
        ("ddot(x)_G", ["ẍ_G", "x''G", "x″_G"]),
        ("V_A,2/0", ["V_(A,2/0)"]),
        ("Delta T", ["ΔT", "∆T", "Delta T"]),
    ],
)
def test_a_symbol_is_typed_as_it_is_printed(written, shown, spellings):
    exercise = written(SWING, ("SHOWN", shown))
    for spelling in spellings:
        assert verdicts(exercise, law=f"R′_A·{spelling}·cos β + F_p c") == ["correct"], spelling


STAY = """
title = "Étai"
laws = ["T*sin(alpha) = F", "V = R*omega"]
[givens]
F = { unit = "N", value = 500 }
alpha = { unit = "deg", value = 45 }
V = { unit = "m/s", value = 4 }
R = { unit = "mm", value = 200 }
[questions]
pull = { formula_of = "T", variable = "F", fr = "T en fonction de F ?" }
T = { unit = "N", fr = "T ?" }
omega = { unit = "rad/s", fr = "ω ?" }
spin = { formula_of = "omega", variable = "V", fr = "ω en fonction de V ?" }
"""


def test_a_law_in_one_variable_may_be_in_numbers_or_in_symbols(written):
    exercise = written(STAY)
    for text in ("V/R", "1000V/R", "5V", "V/0,2"):
        assert verdicts(exercise, spin=text) == ["correct"]
    for text in ("F/sin α", "1,41F", "F/sin(45°)"):
        assert verdicts(exercise, pull=text) == ["correct"]
    assert verdicts(exercise, pull="F/cos(alpha)", spin="V/200") == ["wrong", "wrong"]


def test_an_expression_that_is_right_only_for_the_copys_proportions_is_wrong(written):
    exercise = written("""
title = "Entraxe"
laws = ["a = m*(Z1 + Z2)/2"]
[givens]
m = { unit = "mm", value = 2 }
Z1 = { unit = "1", value = 20 }
Z2 = { unit = "1", value = 40 }
[questions]
law = { literal_of = "a" }
a = { unit = "mm", fr = "Entraxe ?" }
""")
    assert verdicts(exercise, law="m*(Z1 + Z2)/2") == ["correct"]
    for text in ("3*m*Z1/2", "3*m*Z2/4"):  # both give 60 mm, since Z2 is twice Z1
        assert verdicts(exercise, law=text) == ["wrong"]


def test_a_law_and_its_number_are_charged_once_in_either_order(written):
    exercise = written(STAY)
    assert verdicts(exercise, pull="1,7F", T="850") == ["wrong", "carried"]
    assert verdicts(exercise, pull="-1,414F", T="-707") == ["wrong", "carried"]
    assert verdicts(exercise, pull="1000 F/sin α", T="707000") == ["wrong", "carried"]
    assert verdicts(exercise, pull="850", T="850") == ["wrong", "wrong"]
    assert verdicts(exercise, omega="28", spin="7V") == ["wrong", "carried"]


def test_the_author_s_own_law_is_right_whatever_the_unit_of_a_speed(written):
    text = """
    format = 2
    title = "Moteur"
    laws = ["P = C*omega"]
    givens.P = { unit = "kW", value = 3 }
    givens.omega = { unit = "tr/min", value = 1450 }
    questions.law = { literal_of = "C", using = ["P", "omega"] }
    questions.C = { unit = "N.m", fr = "C ?" }
    """
    exercise = written(text)
    for law in ("P/ω", "P/2πω", "30P/πω", "9550P/ω"):
        assert verdicts(exercise, law=law) == ["correct"]
    assert verdicts(exercise, law="2πP/ω") == ["wrong"]


def test_a_number_that_an_lms_regrouped_has_two_readings(written):
    exercise = written(STAY, ("value = 500", "value = 10018"))  # T = 14 167.6 N
    for lang in ("fr", "en"):
        for text in ("14,167", "14.167"):
            assert marked(exercise, lang, ["T"], T=text)["T"].verdict == "correct"
    results = marked(exercise, "fr", ["omega"], T="14,167", omega="20,001")
    assert [result.verdict for result in results.values()] == ["wrong", "correct"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("écrous", "L’ECROU"),
        ("anneaux élastiques", "anneau elastique"),
        ("engrenages hélicoïdaux", "engrenage helicoidal"),
        ("essieux", "un essieu"),
        ("vis sans fin", "la vis-sans-fin"),
        ("bushes", "a bush"),
        ("bodies", "the body"),
        ("œillet", "oeillets"),
    ],
)
def test_two_ways_to_write_one_name(first, second):
    assert essence(first) == essence(second)


@pytest.mark.parametrize(
    ("first", "second"),
    [("vis", "vis sans fin"), ("a", "b"), ("x", "-x"), ("z", "z-"), ("axe", "axial")],
)
def test_two_names_stay_apart(first, second):
    assert essence(first) != essence(second)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('"F", "D", "alpha"]', '"F", "D", "beta"]', "`using` names 'beta'"),
        ('"F", "D", "alpha"]', '"F", "D"]', "alpha"),
        ('literal_of = "omega"', 'literal_of = "w"', "literal_of names 'w'"),
        ('literal_of = "omega"', 'literal_of = "C_bearing"', "no expression that a student"),
        ('literal_of = "omega"', 'literal_of = "omega", unit = "W"', "'unit' does not apply"),
        ("right = true }", 'right = true, when = "C > 0" }', "both right = true and `when`"),
        ("goupille | cale", "goupille | les clavettes", "stands for two answers"),
        ('["6307", 35', '["6 007", 35', "stands twice in parts.name"),
        ('where = "parts.d >= d_min and parts.C >= 8*F", ', "", "has no criteria"),
        ('d_min = { unit = "mm",', 'd_min = { unit = "mm", also = ["s*D"],', "not known yet"),
    ],
)
def test_a_faulty_question_is_refused_in_both_languages(changed_winch, old, new, told):
    with pytest.raises(InputError) as refusal:
        changed_winch((old, new))
    assert told in str(refusal.value)
    assert refusal.value.text("fr") != refusal.value.text("en")
