"""An exercise of format 3 keeps its readings, from its file to the marks. It is never edited."""

import csv
import shutil
from math import cos, log10, pi, radians, sin, sqrt

import pytest

import pignon
from tests.model.worked_example import exercise_text
from tests.support import DATA, run

FILE = DATA / "format-3/drilling.toml"


def by_hand(values):
    Vc, D, f, kc, T, q, R, L, theta = (
        values[s] for s in ["Vc", "D", "f", "kc", "T", "q", "R", "L", "theta"]
    )
    N, Mc, angle = 318 * Vc / D, kc * f * D**2 / 8000, radians(theta)
    return {
        "N": N,
        "Vf": f * N,
        "Mc": Mc,
        "P": Mc * N * pi / 30,
        "p": 0.5 * 287 * (T + 273.15) / 5000,
        "Lp": 20 * log10(q / 20e-6),
        "x": R * sin(angle) + sqrt(L**2 - (R * cos(angle)) ** 2),
    }


@pytest.fixture
def made(tmp_path):
    source = shutil.copy(FILE, tmp_path)
    return pignon.make_exam([source], out=tmp_path / "exam", copies=3, seed="1", engine="none")


def test_every_copy_and_a_late_one_follow_the_readings_once_the_file_is_gone(made, tmp_path):
    (tmp_path / FILE.name).unlink()
    later = pignon.make_exam([], out=tmp_path / "exam", copies=5, engine="none")
    variants = later.record.exercises[0].variants
    assert len(variants) == 5
    for variant in variants:
        expected = by_hand(variant.values)
        assert {symbol: variant.values[symbol] for symbol in expected} == pytest.approx(expected)


def test_expressions_mistakes_and_carried_errors_follow_the_readings(made, tmp_path):
    copy, other, _ = made.record.copies
    variants = made.record.exercises[0].variants
    right, slipped = (by_hand(variants[one.variants[0]].values) for one in (copy, other))
    slipped |= {symbol: 2 * slipped[symbol] for symbol in ("N", "Vf", "P")}
    with (tmp_path / "answers.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [
                ["code", *(f"Q{number}" for number in range(1, 9))],
                [copy.code, "N = 318*Vc/D", *(f"{value:.5g}" for value in right.values())],
                [other.code, "318*D/Vc", *(f"{value:.5g}" for value in slipped.values())],
            ]
        )
    students = pignon.grade_exam(tmp_path / "exam", [tmp_path / "answers.csv"]).students
    first, second = ({s.code: s for s in students}[one.code].answers for one in (copy, other))
    assert {answer.verdict for answer in first.values()} == {"correct"}
    statuses = [second[f"Q{number}"].verdict for number in range(1, 6)]
    assert statuses == ["wrong", "wrong", "carried", "correct", "carried"]
    assert "rayon" in second["Q2"].feedback


@pytest.mark.parametrize(("law", "result"), [("y = a*log10(b)", 6), ("y = a*ln(b)", 13.8)])
def test_a_students_log_is_either_logarithm(tmp_path, law, result):
    path, rest = tmp_path / "log.toml", 'questions.law = { literal_of = "y" }'
    path.write_text(exercise_text(law, "a=3, b=100", "y", {"y": result}, rest=rest), "utf-8")
    code = pignon.make_exam([path], out=tmp_path / "exam", engine="none").record.copies[0].code
    (tmp_path / "answers.csv").write_text(f"code,Q1,Q2\n{code},,a.log(b)\n", "utf-8")
    (student,) = pignon.grade_exam(tmp_path / "exam", [tmp_path / "answers.csv"]).students
    assert student.answers["Q2"].verdict == "correct"


def test_the_key_shows_each_reading():
    key = " ".join(run("solve", FILE, "--seed", "1").stdout.split())
    assert "N = 318·V_c / D (N en tr/min, V_c en m/min, D en mm)" in key
    assert "P = 2·π·M_c·N / 60" in key
    assert "T + 273,15 K" in key
    assert "φ = −arccos" in key
