"""The named machine bounds each draw, and a sizing ends on a size that is made."""

from math import pi, radians, tan
from types import SimpleNamespace

import pytest

from tests.support import record_of, run, run_json

KEY_LENGTHS = [14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 70, 80, 90, 100]
MODULES = [1.5, 2, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8]


def is_standard(module):
    return any(abs(module - standard) < 1e-3 for standard in MODULES)


RULES = {
    "cone-clutch": lambda v: tan(radians(v.alpha)) > v.f,
    "gear-train": lambda v: 0.3 <= v.Ne / v.N1 <= 1.2 and v.Z3 < v.Z4,
    "worm-reducer": lambda v: 0.3 <= v.Ne / v.N1 <= 1.2,
    "screw-nut": lambda v: v.x2 < v.x,
    "spur-geometry": lambda v: pi * v.d1 * v.N1 / 60_000 <= 12,
    "parallel-key": lambda v: 40 <= v.p_adm <= 150,
    "woodruff-key": lambda v: v.d <= 17 and v.C <= 25,
    "rack-pinion": lambda v: v.F <= 900,
    "worm-geometry": lambda v: is_standard(v.mx),
    "coaxial-reducer": lambda v: any(is_standard(v.d1 / teeth) for teeth in range(18, 26)),
    "key-length": lambda v: min(length for length in KEY_LENGTHS if length >= v.L_min) == v.L,
    "shaft-diameter": lambda v: v.d % 5 == 0 and v.d - 5 < v.d_min <= v.d,
}


@pytest.mark.parametrize("exercise", RULES)
def test_every_draw_is_a_sound_machine(exercise):
    variants = record_of(exercise, copies=40).exercises[0].variants
    assert [v.values for v in variants if not RULES[exercise](SimpleNamespace(**v.values))] == []


def test_an_exam_may_still_pin_a_cone_that_wedges(tmp_path):
    exam = tmp_path / "exam.toml"
    exam.write_text('title = "t"\n[[exercises]]\nid = "cone-clutch"\ngivens = { f = 0.5 }\n')
    result = run("make", exam, "--copies", 2, "--engine", "none", "--out", tmp_path / "out")
    assert result.exit_code == 0 and "tan(alpha)" in result.output


def test_a_key_longer_than_any_standard_one_keeps_its_least_length():
    answers = run_json("solve", "key-length", "C=1000", "d=20", "p_adm=40")["answers"]
    assert [answers[symbol]["value"] for symbol in ("L_min", "L")] == pytest.approx([1000, 1000])
