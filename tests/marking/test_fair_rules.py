"""Safe roundings, honest roundings, conclusions and plain answers."""

from random import Random

import pytest
from msgspec.structs import replace

from pignon.draws.fairness import Screen
from pignon.exports.ranges import right_ranges
from pignon.markup.plain import Plain
from pignon.presentation import Presenter
from pignon_grader.marking import Marker
from pignon_grader.quantities.tolerance import is_among
from pignon_grader.record import Rules, accepted_ranges
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import InputError
from tests.marking import fair_cases
from tests.marking.fair_cases import CASES, FILE, by_label, loaded
from tests.marking.three_figures import ThreeFigureStudent, three
from tests.support import record_of


def last_result(typed, exercise=None, **options):
    exercise, answers = exercise or fair_cases.exercise(), by_label(typed)
    results = Marker(exercise, Rules(), "fr").mark(exercise.variants[0], answers, **options)
    return results[list(answers)[-1]]


def question_named(symbol):
    return next(q for q in fair_cases.exercise().questions if q.symbol == symbol)


@pytest.mark.parametrize(("typed", "outcome"), CASES, ids=str)
def test_an_answer_gets_what_a_teacher_gives_it(typed, outcome):
    result = last_result(typed)
    assert (result.mistake or result.verdict) == outcome
    assert result.points == (1 if outcome in ("correct", "carried") else 0)


def test_g_as_ten_is_charged_once():
    result = last_result({"F": "23000", "W": "230"})
    assert (result.verdict, result.mistake, result.points) == ("carried", "g-as-ten", 1)


def test_an_exam_of_the_second_edition_keeps_its_rules():
    new = fair_cases.exercise()
    questions = [replace(question, marking=2, rests_on=[]) for question in new.questions]
    old = replace(new, questions=questions, variants=[replace(new.variants[0])])
    Screen(old).judge(old.variants[0])
    typed = [{"m_min": "2"}, {"P_max": "1"}, {"d_min": "13", "d": "14"}, {"holds": "oui"}]
    assert {last_result(one, old).verdict for one in typed} == {"correct"}
    assert {last_result(one, old).verdict for one in ({"d": "B"}, {"rope": "7 mm"})} == {"review"}


def test_an_lms_accepts_the_same_roundings_and_names():
    exercise = fair_cases.exercise()
    variant = exercise.variants[0]
    for typed, outcome in CASES:
        (symbol, text), *others = typed.items()
        if question_named(symbol).bound != "none" and not others:
            number = float(text.replace(",", "."))
            ranges = right_ranges(question_named(symbol), variant)
            passes = any(abs(number - one.value) <= one.margin + 1e-9 for one in ranges)
            assert passes == (outcome == "correct"), typed
    names = kind_of(question_named("rope")).typed_keys(exercise, variant, "fr")
    assert sorted(names) == ["29 kN", "29kN", "7 mm", "7mm", "C7"]


def test_the_sheet_and_the_key_say_the_rules():
    exercise = fair_cases.exercise()
    view = Presenter(exercise, "en", Plain()).view(exercise.variants[0])
    shown = {q.symbol: one for q, one in zip(exercise.questions, view.questions, strict=True)}
    assert shown["holds"].precision == "counts only with answers to Q6, Q7"
    assert shown["e_min"].precision == "may be rounded up to two significant figures"
    assert shown["d_min"].precision.endswith("unless that changes the next choice")
    rounded = [" ".join(shown[symbol].accepted.split()) for symbol in ("e_min", "d_min")]
    assert [text.partition("rounded up to ")[2] for text in rounded] == ["13 mm", "12.5 mm"]


def test_a_conclusion_names_what_it_lacks():
    feedback = last_result({"P_max": "1,54", "holds": "oui"}).feedback
    assert "Q7" in feedback and "Q6" not in feedback


def test_a_conclusion_does_without_what_is_excused_void_or_left_out():
    exercise, typed = fair_cases.exercise(), {"P_max": "1,54", "holds": "oui"}
    void = [replace(q, points=0) if q.symbol == "F" else q for q in exercise.questions]
    fewer = [question for question in exercise.questions if question.symbol != "F"]
    assert last_result(typed, excused=["Q7"]).points == 1
    assert last_result(typed, excused=["Q6"]).points == 0
    assert last_result(typed, replace(exercise, questions=void)).points == 1
    assert last_result(typed, replace(exercise, questions=fewer)).points == 1


def test_an_author_says_what_a_conclusion_rests_on():
    def resting_on(names):
        text = FILE.replace("[questions.holds]", f"[questions.holds]\nrests_on = {names}")
        return loaded(text).questions[-1].rests_on

    assert (resting_on([]), resting_on(["rope", "d"])) == ([], ["d", "rope"])
    with pytest.raises(InputError, match="rests_on names law"):
        resting_on(["law"])


@pytest.mark.parametrize(
    "name", ["coupling-choice", "bearing-selection", "helix-angle", "coaxial-reducer", "gear-shaft"]
)
def test_three_figure_work_earns_every_point_here_and_in_an_lms(name):
    (exercise,), random = record_of(name, copies=15).exercises, Random(name)
    marker = Marker(exercise, Rules(), "en")
    numbers = [question for question in exercise.questions if question.kind == "number"]
    for variant in exercise.variants:
        for habit in (1, 0.5, 0.5, 0.5):
            typed = ThreeFigureStudent(exercise, variant, random, habit).answers()
            results = marker.mark(variant, typed)
            assert {results[label].verdict for label in typed} == {"correct"}, typed
            for q in numbers:
                assert is_among(float(typed[q.label]), accepted_ranges(q, variant)), q.symbol


def drawn(tmp_path, text, copies):
    (tmp_path / "own.toml").write_text(f'format = 2\ntitle = "t"\n{text}', encoding="utf-8")
    return [v.values for v in record_of(tmp_path / "own.toml", copies=copies).exercises[0].variants]


def test_no_count_is_drawn_so_near_a_half_that_a_rounded_ratio_tips_it(tmp_path):
    text = """laws = ["Z3 = round(Z2*N1/Ns)"]
    givens.Z2 = { range = [17, 21], fr = "Z2" }
    givens.N1 = { unit = "tr/min", range = [80, 90], step = 0.1, fr = "N1" }
    givens.Ns = { unit = "tr/min", range = [25, 45], step = 0.1, fr = "Ns" }
    questions.Z3 = { tolerance = "exact", fr = "?" }"""
    for v in drawn(tmp_path, text, 200):
        assert int(v["Z2"] / three(v["Ns"] / v["N1"]) + 0.5) == v["Z3"]
        assert int(v["Z2"] * three(v["N1"] / v["Ns"]) + 0.5) == v["Z3"]


def test_no_reading_is_drawn_on_the_flat_top_of_a_curve(tmp_path):
    text = """laws = ["y = interpolate(curve.y, curve.x, x)"]
    figure = { plot = "curve", x = "x", y = "y" }
    givens.x = { range = [1, 9], step = 0.01, fr = "x" }
    questions.y = { fr = "?" }
    tables.curve.columns = { x = { fr = "x" }, y = { fr = "y" } }
    tables.curve.rows = [[0, 10], [3, 79], [5, 80], [7, 79], [10, 10]]"""
    assert not [v["x"] for v in drawn(tmp_path, text, 30) if 3 <= v["x"] <= 7]
