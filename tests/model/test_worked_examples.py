"""What an example proves, and what its author is asked when it proves too little."""

import math

import pytest

from pignon.model.loading import load_draft
from pignon.model.reading.entries import each_of
from pignon.model.reading.proof import doubts
from pignon.model.solving import sympy_client
from pignon_grader.wording.messages import InputError
from tests.model.own_exercise import write_exercise
from tests.model.true_laws import FOUR_BAR, PUMP, SLIDER
from tests.model.worked_example import exercise_text, model_of, value_of
from tests.support import DATA, run

TORQUE = "C = F*d/2", "F=213 N, d=41 mm", "C N.m"  # 4.3665
POWER = "P = C*N", "C=40 N.m, N=1450 tr/min", "P W"  # 6074
CHOICE = (
    'questions.ok = {{ fr = "?", options = [{{ fr = "Oui", when = "{}" }}, {{ fr = "Non" }}] }}'
)


def load(*arguments, **options):
    return model_of(exercise_text(*arguments, **options))


def refusal(kind, *arguments, **options):
    with pytest.raises(kind) as caught:
        load(*arguments, **options)
    return caught.value


@pytest.mark.parametrize("result", [4.409, 4.324, 4, 4.4, "4,4", "4400 N.mm", "436,7e-2"])
def test_a_result_within_one_per_cent_or_its_own_rounding_is_taken(result):
    assert load(*TORQUE, {"C": result}).readings["laws[0]"].is_plain


@pytest.mark.parametrize("result", [4.412, 4.322, 4.0, 4.3, 5, "4,30", -4.367, 0])
def test_a_result_beyond_both_is_refused_beside_each_value_of_the_laws(result):
    error = refusal(doubts.ResultDisagrees, *TORQUE, {"C": result})
    assert (error.symbol, error.law_place, error.place) == ("C", "laws[0]", "example.C")
    assert [one.value for one in error.candidates] == [4.3665, 4366.5]
    assert "4.367 N·m [in SI units]" in str(error).replace("4.366 ", "4.367 ")
    assert "telle quelle (C en N·m, F en N, d en mm)" in error.text("fr")


def test_the_zeros_that_a_file_writes_count_as_figures():
    text = exercise_text("C = F*d/2", "F=212 N, d=41 mm", "C N.m", {"C": 4.3})  # 4.346
    model_of(text)
    with pytest.raises(doubts.ResultDisagrees):
        model_of(text.replace("C = 4.3", "C = 4.30"))


def test_a_missing_result_is_asked_for_before_any_value_is_shown():
    error = refusal(doubts.ResultMissing, *POWER, {})
    assert error.givens == {"C": 40, "N": 1450}
    assert [round(one.value) for one in error.candidates] == [967, 6074, 58000]
    assert error.candidates[1].reading.text("fr") == "N en radians"
    assert "074" not in error.cause and "074" in error.mend


def test_a_draft_loads_with_all_its_doubts(tmp_path):
    text = exercise_text("C = F*d/2; W = C*a", "F=2 N, d=4 mm, a=1 rad", "C N.m, W J", asked=2)
    assert [one.symbol for one in load_draft(tmp_path / "a.toml", "fr", text).doubts] == ["C", "W"]


def test_a_given_that_varies_must_be_in_the_example():
    assert refusal(doubts.GivenMissing, *TORQUE, [{"F": 213, "C": 4.37}]).symbol == "d"


def test_an_example_may_lie_outside_the_ranges():
    model = load(*POWER, [{"C": 1, "N": 60, "P": 6.28}])
    assert value_of(model, "P", C=40, N=1450) == pytest.approx(40 * 1450 * math.pi / 30)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [({"c": 4.4}, "Did you mean"), ({"C": "4 kg"}, "not a value"), ({"C": [4]}, "not a value")],
)
def test_a_faulty_entry_of_an_example_is_named(entry, cause):
    assert cause in str(refusal(InputError, *TORQUE, entry))


def test_a_result_of_zero_proves_no_factor():
    moment = "M = F*d*sin(a)", "F=200 N, d=40 mm, a=0 deg", "M N.m"
    error = refusal(doubts.AnotherResultNeeded, *moment, {"M": 0})
    F, d, a = error.givens.values()
    second = error.givens | {"M": F * d * math.sin(math.radians(a)) / 1000}
    model = load(*moment, [{"F": 200, "d": 40, "a": 0, "M": 0}, second])
    assert error.example == 1 and value_of(model, "M", F=100, d=20, a=30) == pytest.approx(1)


def test_a_double_root_does_not_tell_the_branch():
    throw = "h = v*t - g*t^2/2", "h=20 m, v=20 m/s, g=10 m/s2", "t s"
    assert len(refusal(doubts.AnotherResultNeeded, *throw, {"t": 2}).candidates) == 2


def test_two_wrongs_that_cancel_leave_the_step_between_them_to_be_proven():
    both = "P = C*N; N2 = P/C2", "C=40 N.m, N=1450 tr/min, C2=80 N.m", "N2 tr/min, P W"
    assert refusal(doubts.ResultMissing, *both, {"N2": 725}).symbol == "P"
    model = load(*both, {"N2": 725, "P": 6074})
    assert value_of(model, "P", C=1, N=30, C2=1) == pytest.approx(math.pi)


def test_conversions_that_cancel_are_not_taken_for_true_ratios():
    laws = "w = 2*pi*N/60; N2 = 60*w*r/(2*pi)"
    model = load(laws, "r=0.5, N=1450 tr/min", "N2 tr/min, w rad/s", {"N2": 725})
    assert value_of(model, "w", r=1, N=30) == pytest.approx(math.pi)


def test_one_result_does_not_prove_two_unusual_readings():
    laws, givens = "F = p*S; C = F*d", "p=2 bar, S=3 cm2, d=50 mm"
    assert refusal(doubts.ResultMissing, laws, givens, "C N.m, F N", {"C": 300}).symbol == "F"


def test_a_long_chain_of_unasked_steps_is_settled_by_its_last_result():
    laws = "; ".join(f"x{n + 1} = x{n}*d/D" for n in range(12))
    unknowns = ", ".join(f"x{n} {'mm' if n % 2 else 'cm'}" for n in range(12, 0, -1))
    model = load(laws, "x0=3 cm, d=240 mm, D=0.2 m", unknowns, {"x12": 3 * 1.2**12})
    assert all(kept.is_plain for kept in model.readings.values())


def test_a_choice_needs_the_number_behind_it_only_if_that_has_several_readings():
    error = refusal(doubts.ResultMissing, *POWER, asked=0, rest=CHOICE.format("P < 6[kW]"))
    assert error.symbol == "P"
    load("d = m*Z", "m=2 mm, Z=40", "d mm", asked=0, rest=CHOICE.format("d < 80[mm]"))


@pytest.mark.parametrize(
    "question",
    [
        'questions.law = { literal_of = "P" }',
        'questions.proof = { show_that = "P", fr = "Montrer" }',
        'questions.motor = { choose = "motors.name", where = "motors.power >= P", fr = "?" }\n'
        'tables.motors = { columns = { name = {}, power = { unit = "kW" } }, '
        'rows = [["A", 5], ["B", 100]] }',
    ],
)
def test_other_answers_that_rest_on_a_law_need_its_result(question):
    assert refusal(doubts.ResultMissing, *POWER, asked=0, rest=question).symbol == "P"
    load(*POWER, {"P": 6074}, asked=0, rest=question)


def test_a_law_that_is_not_homogeneous_is_never_taken_unproven():
    options = {"asked": 0, "rest": CHOICE.format("d < 80[mm]")}
    error = refusal(doubts.ResultMissing, "d = Z/m", "m=2 mm, Z=40", "d mm", **options)
    assert "not homogeneous" in error.mend


def test_a_shared_law_needs_no_result_and_is_held_to_one():
    shared = "rotating_power(omega=N)", *POWER[1:]
    assert value_of(load(*shared), "P", C=1, N=30) == pytest.approx(math.pi)
    assert refusal(doubts.ResultDisagrees, *shared, {"P": 967}).symbol == "P"
    refusal(doubts.ResultMissing, "rotating_power(omega=pi*N/30)", *POWER[1:])


def test_a_chain_needs_results_for_its_own_laws_alone():
    text = 'format = 3\nlaws = ["W = C*Ns"]\ngivens.C = { unit = "N.m", value = 2 }\n'
    text += 'questions.W = { unit = "W", fr = "?" }\n[chain]\nmotor = { speed = 1200 }\n'
    text += 'stages = [{ kind = "gears", driver = 20, driven = 40 }]\nask = ["r", "Ns"]\n'
    with pytest.raises(doubts.ResultMissing) as caught:
        model_of(text)
    assert [error.symbol for error in each_of(caught.value)] == ["W"]
    assert not model_of("example = { W = 125.7 }\n" + text).readings["laws[0]"].is_plain


def test_an_angle_is_followed_all_round_a_loop():
    text = exercise_text(PUMP, "R=60 mm, H=20 mm, theta=30 deg", "phi deg, l mm", {"phi": 43.9})
    wide = 'givens.theta = { unit = "deg", range = [-60, 240], step = 5 }'
    model = model_of("\n".join(wide if "givens.theta" in one else one for one in text.split("\n")))
    for theta in range(-60, 241, 20):
        y, x = 20 + 60 * math.sin(math.radians(theta)), 60 * math.cos(math.radians(theta))
        expected = (math.degrees(math.atan2(y, x)) + 90) % 360 - 90
        assert value_of(model, "phi", R=60, H=20, theta=theta) == pytest.approx(expected)


def test_the_other_root_is_no_second_way_to_the_answer():
    triangle = "a*sin(B) = b*sin(A); h = a*sin(B); h = b*sin(A)", "a=40 mm, b=55 mm, A=25 deg"
    model = load(*triangle, "B deg, h mm", {"B": 144.5})
    assert not any(
        route.startswith("asin") for step in model.exercise.steps for route in step.routes
    )


def test_a_rounded_law_may_stand_beside_the_exact_one(tmp_path):
    laws = "P = C*N/9550; w = 2*pi*N/60; P = C*w"
    path = tmp_path / "a.toml"
    path.write_text(exercise_text(laws, POWER[1], "P kW, w rad/s", {"P": 6.07}), encoding="utf-8")
    assert run("solve", path).exit_code == 0


@pytest.mark.parametrize(
    "exercise",
    [
        ("N = 318*Vc/D", "Vc=120 m/min, D=40 mm", "N tr/min", {"N": 954}),
        ("x = v*t + a*t^2/2", "x=24 m, v=2 m/s, a=2 m/s2", "t s", {"t": 4}),
        (SLIDER, "R=10 mm, L=30 mm, theta=30 deg", "x mm, phi deg", {"x": 33.72}),
        (PUMP, "R=40 mm, H=60 mm, theta=90 deg", "l mm, phi deg", {"l": 100}),
        (FOUR_BAR, "a=2 m, b=5 m, c=2 m, d=5 m, theta=60 deg", "psi deg, phi deg", {"psi": 60}),
    ],
)
def test_common_laws_do_without_sympy(exercise, monkeypatch):
    monkeypatch.delattr(sympy_client.Algebra, "formulas")
    assert load(*exercise).exercise.steps


@pytest.mark.parametrize(
    ("laws", "givens", "unknown", "result", "unit"),
    [
        ("Q = m*c*x", "Q=209 kJ, m=2 kg, c=4180 J/(kg.K)", "x K", 25, "ΔK"),
        ("x = b - a", "a=20 °C, b=45 °C", "x °C", 25, "Δ°C"),
        ("x = a + b", "a=20 °C, b=45 K", "x °C", 65, "°C"),
        ("p*V = m*r*x", "p=1 bar, V=861 L, m=1 kg, r=287 J/(kg.K)", "x K", 300, "K"),
    ],
)
def test_the_form_of_a_law_tells_a_difference_of_temperature(laws, givens, unknown, result, unit):
    assert load(laws, givens, unknown, {"x": result}).exercise.questions[0].unit == unit


GIVENS = "m=2 mm, Z=40, C=40 N.m, N=1450 tr/min, T=20 °C, T0=18 °C, R=50 mm"


@pytest.mark.parametrize(
    ("condition", "meant"),
    [
        ("N < 150[rad/s]", "2*pi*N < 150[rad/s]"),
        ("C*N < 6[kW]", "2*pi*C*N < 6[kW]"),
        ("2*pi*R*N < 6[m/s]", "2*pi*R*N < 6[m/s]"),
        ("T < 300[K]", "T + 273.15[ΔK] < 300[K]"),
        ("T - T0 < 5[K]", "T - T0 < 5[K]"),
    ],
)
def test_a_condition_is_read_by_its_units(condition, meant):
    model = load("d = m*Z", GIVENS, "d mm", {"d": 80}, rest=CHOICE.format(condition))
    assert model.exercise.items[0].right == f"if({meant}, 0, 1)"


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("R*N < 6[m/s]", "turns or radians"),
        ("pi*C*N/30 < 6[kW]", "conversion factor"),
        ("T < 1.1*T0", "absolute zero"),
        ("sin(180/Z) < 0.1", "has no unit"),
        ("log(Z) < 2", "log10 or ln"),
    ],
)
def test_a_condition_with_two_meanings_is_refused(condition, cause):
    options = {"rest": CHOICE.format(condition)}
    assert cause in str(refusal(InputError, "d = m*Z", GIVENS, "d mm", {"d": 80}, **options))


@pytest.mark.parametrize(
    ("laws", "givens", "unit", "values"),
    [
        (
            ["x = kc*f*D^2/8"],
            {"kc": "2000 MPa", "f": "0.2 mm/tr", "D": "10 mm"},
            "N.m",
            (0.7958, 5),
        ),
        (["x = (Tm - Ts)/Tm"], {"Tm": "50 °C", "Ts": "48 °C"}, "%", (0.6189, 4)),
        (["x = 4.6*sqrt(Q/v)"], {"Q": "60 L/min", "v": "4 m/s"}, "mm", (72.73, 17.82)),
        (["sin(x) = a"], {"a": "0.5"}, "deg", (30, 150)),
    ],
)
def test_an_older_file_keeps_its_value_and_notes_the_other_once(
    tmp_path, laws, givens, unit, values
):
    path = write_exercise(tmp_path, laws, givens, {"x": unit}, top="format = 2")
    made = ("make", path, "--copies", 3, "--engine", "none", "--out", tmp_path / "exam")
    for command in (("solve", path), made, ("check", path, "--draws", 10)):
        result = run(*command)
        assert (result.exit_code, result.output.count("format = 3")) == (0, 1), result.output
        assert f"x = {values[0]} " in result.output and f"it is {values[1]} " in result.output
    assert "note: This file of format 2" in result.output


def test_a_plain_older_file_has_no_note_and_takes_no_example(tmp_path):
    exercise = ["C = F*d/2"], {"F": "2 N", "d": "4 mm"}, {"C": "N.m"}
    assert not run("solve", write_exercise(tmp_path, *exercise, top="format = 2")).stderr
    path = write_exercise(tmp_path, *exercise, top="format = 2\nexample = { C = 0.004 }")
    assert "Write format = 3" in run("solve", path).stderr


def test_an_unfinished_file_is_refused():
    text = (DATA / "format-3/drilling.toml").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="not finished: Question 2"):
        model_of('unfinished = ["Question 2"]\n' + text)
