"""A file and a record of format 2, which every later release must read alike."""

import pytest

from pignon.jobs.solving import load_exercise
from pignon.presentation.plain import solution_text
from pignon_grader.marking import Marker
from pignon_grader.record.record_file import load_record
from tests.support import DATA

FOLDER = DATA / "format-2" / "laws"
# By hand: FA = 1500*30/50; I = FA*0.002/(6e-3*60); N = (24 - 0.6*I)/6e-3 = 3500 tr/min.
BY_HAND = {"FA": 900, "I": 5, "omega": 366.519, "v": 116.667, "dT": 45, "T": 65}


def test_the_file_gives_the_values_worked_by_hand():
    assert load_exercise(FOLDER / "actuator.toml").solve() == pytest.approx(BY_HAND, rel=1e-5)


def test_the_record_marks_answers_in_other_units_and_prints_its_key():
    record = load_record(FOLDER)
    (exercise,) = record.exercises
    typed = ["0,9 kN", "5000 mA", "3500 tr/min", "7 m/min", "45 K", "338,15 K"]
    answers = {f"Q{number}": text for number, text in enumerate(typed, 1)}
    results = Marker(exercise, record.rules, "fr").mark(exercise.variants[0], answers)
    assert [result.verdict for result in results.values()] == ["correct"] * 6
    key = solution_text(exercise, exercise.variants[0], "fr")
    assert "(1) donne" in key
    assert "U = R·I + k·ω\n" in key
    assert "k = 6 mV/(tr/min) ≈ 0,0573 V·s/rad" in key
    assert "+45 °C" in key
