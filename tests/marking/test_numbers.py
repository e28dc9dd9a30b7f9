from random import Random

import pytest

from pignon_grader.marking import Marker
from pignon_grader.marking.number_questions import NumberJudge
from pignon_grader.record import Rules
from pignon_grader.record.kinds import NumberKind, questions_of_kind
from tests.marking.hand_built import GEARS, SCREW, build, mark, outcome, wrong
from tests.support import record_of


def single(key, unit="mm", tolerance="1%", *mistakes, **more):
    steps = [("y", key, unit, "x", *mistakes)]
    return build([("x", key, unit)], steps, tolerances={"y": tolerance}, **more)


@pytest.mark.parametrize(
    ("key", "tolerance", "inside", "outside"),
    [
        (200, "1%", ["198", "202", "0,2 m"], ["197,9", "202,1"]),
        (-200, "1%", ["-198", "-202"], ["200"]),
        (2.5, "0.1", ["2,4", "2,6"], ["2,39", "2,61"]),
        (2.675, "2 decimals", ["2,68", "2,67"], ["2,69", "2,7"]),
        (1234, "3 figures", ["1230", "1,23e3"], ["1240", "1200"]),
        (54, "exact", ["54", "54,0", "5,4 cm"], ["54,1", "53"]),
        (0, "1%", ["0", "0,004"], ["0,01", "1"]),
        (1e-7, "1%", ["1e-7"], ["0", "2e-7"]),
    ],
)
def test_tolerances(key, tolerance, inside, outside):
    exercise = single(key, "mm", tolerance)
    verdicts = [mark(exercise, {"y": text})["y"].verdict for text in inside + outside]
    assert verdicts == ["correct"] * len(inside) + ["wrong"] * len(outside)


def test_a_widened_tolerance_applies():
    exercise = single(100, margins={"y": 3})
    assert [outcome(exercise, {"y": text}) for text in ("103", "103,1")] == ["correct", "wrong"]


@pytest.mark.parametrize(
    ("key", "unit", "typed", "expected"),
    [
        (125, "mm", "", "blank"),
        (125, "mm", " - ", "blank"),
        (125, "mm", "02-sept", "review"),
        (125, "mm", "1" * 10_000, "review"),
        (125, "mm", "77", "wrong"),
        (125, "mm", "0", "wrong"),
        (125, "mm", "-125", "sign"),
        (125, "mm", "12,5", "power-of-ten"),
        (125, "mm", "0,125", "missed-conversion"),
        (125, "mm", "125 m", "wrong-unit"),
        (125, "mm", "125 N", "wrong-dimension"),
        (125, "mm", "130", "over-rounded"),
        (30, "deg", "0,524", "missed-conversion"),
        (600, "mm/min", "10", "missed-conversion"),
        (0.92, "1", "92", "missed-conversion"),
        (1450, "tr/min", "151,8", "rpm-for-rad-s"),
        (151.8, "rad/s", "1450", "rpm-for-rad-s"),
        (151.8, "rad/s", "1450 tr/min", "correct"),
    ],
)
def test_what_any_question_recognises(key, unit, typed, expected):
    assert outcome(single(key, unit), {"y": typed}) == expected


@pytest.mark.parametrize("key", [1712, 1.712])
def test_an_english_comma_is_taken_the_way_that_is_right(key):
    assert outcome(single(key), {"y": "1,712"}, "en") == "correct"


def test_a_french_comma_is_never_a_thousands_mark():
    assert mark(single(1712), {"y": "1,712"})["y"].verdict == "wrong"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"r": "0,3", "N2": "432"}, "carried"),
        ({"r": "0,3", "N2": "320"}, "correct"),
        ({"r": "0,3", "N2": "500"}, "wrong"),
        ({"r": "0,3", "N2": "500", "v": "4000"}, "carried"),
        ({"r": "0,3", "N2": "500", "v": "3456"}, "carried"),
        ({"r": "0,3", "v": "3456"}, "carried"),
        ({"r": "0,3", "N2": "?", "v": "3456"}, "carried"),
        ({"r": "0,3", "N2": "432 kg", "v": "3456"}, "carried"),
        ({"r": "0,3", "N2": "432 tr/s", "v": "3456"}, "carried"),
        ({"N2": "320 rad/s", "v": "2560"}, "correct"),
        ({"r": "0,224", "N2": "325"}, "correct"),
        ({"r": "2/9", "N2": "325"}, "wrong"),
        ({"r": "0", "N2": "0"}, "wrong"),
        ({"r": "4,5"}, "inverted"),
        ({"N2": "6480"}, "inverted"),
        ({"r": "2/9", "N2": "6480"}, "wrong"),
        ({"v": "1280"}, "pitch-for-lead"),
        ({"N2": "500", "v": "2000"}, "pitch-for-lead"),
        ({"N2": "500", "v": "4"}, "missed-conversion"),
        ({"N2": "33,51 rad/s", "v": "268"}, "missed-conversion"),
    ],
)
def test_carrying_and_mistakes_along_a_chain(typed, expected):
    assert outcome(SCREW, typed) == expected


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"d1": "50", "d2": "210", "a": "130"}, "carried"),
        ({"d1": "50", "d2": "190", "gap": "140"}, "carried"),
        ({"d1": "50", "d2": "190", "gap": "160"}, "carried"),
        ({"gap": "75"}, "radius"),
        ({"a": "67,5"}, "radius"),
        ({"gap": "110", "Z3": "37"}, "carried"),
        ({"gap": "110", "Z3": "36"}, "carried"),
        ({"gap": "110", "Z3": "36,7"}, "carried"),
        ({"gap": "110", "Z3": "38"}, "wrong"),
        ({"gap": "151", "Z3": "51"}, "wrong"),
        ({"gap": "110", "size": "122,5"}, "carried"),
        ({"gap": "110", "size": "122"}, "wrong"),
        ({"gap": "900", "size": "160"}, "correct"),
        ({"d1": "0", "gap": "210"}, "wrong"),
        ({"d1": "210", "gap": "0"}, "carried"),
        ({"d1": "210", "gap": "0", "Z3": "0"}, "wrong"),
    ],
)
def test_routes_several_inputs_and_exact_questions(typed, expected):
    assert outcome(GEARS, typed) == expected


def test_feedback_names_only_the_answers_used():
    feedback = mark(GEARS, {"d1": "50", "d2": "190", "gap": "160"}, "en")["gap"].feedback
    assert "d1" in feedback
    assert "d2" not in feedback


def test_a_mistake_in_an_unasked_step_is_paid_for_once():
    steps = [
        ("b", 20, "mm", "4*b0", wrong("one-wheel", "b0")),
        ("k", 10, "1", "b/m"),
        ("S", 40, "mm2", "b*m"),
    ]
    exercise = build([("b0", 5, "mm"), ("m", 2, "mm")], steps, unasked=["b"])
    assert outcome(exercise, {"S": "10"}) == outcome(exercise, {"k": "2,5"}) == "one-wheel"
    assert outcome(exercise, {"k": "2,5", "S": "10"}) == "carried"


BEAM = build(
    [("F", 800, "N")],
    [("RA", 400, "N", "F/2"), ("RB", 400, "N", "RA"), ("R", 565.685, "N", "sqrt(RA*RB*2)")],
)


def test_equal_keys_carry_but_a_number_in_every_box_does_not():
    assert outcome(BEAM, {"RA": "300", "R": "424", "RB": "300"}) == "carried"
    assert outcome(BEAM, {"RA": "1", "R": "1 N", "RB": "1"}) == "wrong"


def test_three_equal_answers_may_be_honest():
    typed = {"d1": "105", "d2": "105", "gap": "0", "a": "105"}
    assert outcome(GEARS, typed) == "carried"


def test_mistakes_of_laws_come_first_and_then_the_closest():
    exercise = single(
        100,
        "mm",
        "1%",
        wrong("of-units", "x*2", of_units=True),
        wrong("farther", "x*2.016"),
        wrong("closer", "x*2.01"),
    )
    assert outcome(exercise, {"y": "200"}) == "closer"


@pytest.mark.parametrize(
    ("typed", "points"),
    [
        ({"r": "2/9"}, 2),
        ({"r": "4,5"}, 0.5),
        ({"r": "0,2"}, 0),
        ({"N2": "320 tr/min"}, 2),
        ({"N2": "320"}, 1),
        ({"N2": "-320 tr/min"}, 1),
        ({"N2": "320 kg"}, 1),
        ({"N2": "77 kg"}, 0),
        ({"r": "0,3", "N2": "432 tr/min"}, 1.6),
        ({"r": "0,3", "N2": "432"}, 0.8),
        ({"N2": "320", "v": "2560 mm/min"}, 2),
    ],
)
def test_shares(typed, points):
    results = mark(SCREW, typed, require_units=True, carried_share=0.8, unit_mistake_share=0.5)
    assert results[list(typed)[-1]].points == pytest.approx(points)


def test_a_missing_unit_is_named_when_units_are_required():
    assert mark(SCREW, {"N2": "320"}, require_units=True)["N2"].mistake == "missing-unit"


def test_an_open_question_always_goes_to_the_teacher():
    assert [outcome(SCREW, {"sketch": text}) for text in ("", "voir copie")] == ["review"] * 2


def test_a_long_chain_is_marked():
    steps = [(f"y{n}", 5 + n, "1", f"y{n - 1} + 1") for n in range(1, 120)]
    exercise = build([("y0", 5, "1")], steps)
    assert outcome(exercise, {"y1": "1006", "y119": "1124"}) == "carried"
    assert outcome(exercise, {"y119": "777"}) == "wrong"


@pytest.mark.parametrize(
    "name", ["spur-geometry", "gear-train", "parallel-key", "shaft-diameter", "iso-fit", "hoist"]
)
def test_the_short_cut_for_stray_numbers_changes_no_result(name, monkeypatch):
    exercise, random = record_of(name, copies=5).exercises[0], Random(name)
    papers = []
    for variant in exercise.variants * 30:
        typed = {}
        for question in questions_of_kind(exercise, NumberKind):
            factor = random.choice([1, -1, 10, random.uniform(0.8, 1.2), random.uniform(0.1, 7)])
            value = variant.values[question.symbol] * factor
            typed[question.label] = f"{value:.{random.randint(1, 4)}g}"
        papers.append((variant, typed))
    marker = Marker(exercise, Rules(), "fr")
    quick = [marker.mark(*paper) for paper in papers]
    monkeypatch.setattr(NumberJudge, "_is_stray", lambda *_: False)
    assert quick == [Marker(exercise, Rules(), "fr").mark(*paper) for paper in papers]
