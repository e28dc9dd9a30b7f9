"""An exam's folder as format 2 stores it opens whole. Its files are never edited.

Every copy has d1 = 40. Q4 is worth 2 and Q5 is void, so there are 5 points, for a mark out of 10.
"""

import shutil

import pytest

import pignon
from tests.support import DATA


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(DATA / "format-2/jobs", tmp_path / "stored")


def test_kept_files_typed_answers_decisions_and_changes_still_apply(stored):
    graded = pignon.grade_exam(stored)
    # Léa, under her old name: half of Q1 by decision, Q2 and Q4. Hugo: Q1, on the spare copy.
    # Tom: Q1 and Q3, typed in the app.
    marks = {student.name: student.mark for student in graded.students if student.name}
    assert marks == {"DURAND Léa": 7, "MARTIN Hugo": 2, "BLANC Tom": 4}
    assert (graded.problems, graded.notes) == ([], [])
    assert graded.students[0].answers["Q1"].feedback == "En chiffres"


def test_the_review_files_memory_still_serves(stored):
    (stored / "review.csv").unlink()
    graded = pignon.grade_exam(stored)
    assert "DURAND Léa Q1 (0.5)" in graded.notes[0] and graded.students[0].mark == 7


@pytest.mark.parametrize("names", [["exam.toml"], []])
def test_a_late_student_is_drawn_from_the_recipes(stored, names):
    made = pignon.make_exam([stored / name for name in names], out=stored, spare=2, engine="none")
    *earlier, late = (variant.values for variant in made.record.exercises[0].variants)
    assert (late["d1"], late["a"], made.warnings) == (40, 20 + late["Z2"], [])
    assert 40 <= late["Z2"] <= 60 and late not in earlier


@pytest.mark.parametrize("name", ["answer-files.json", "typed-answers.json", "review-memory.json"])
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"format":1', b'"format":99', "Upgrade Pignon"),
        (b'"exam":"', b'"exam":"X', "another exam"),
        (b"]", b"", "damaged"),
    ],
)
def test_a_store_that_cannot_be_used_is_refused_by_name(stored, name, old, new, cause):
    (stored / name).write_bytes((stored / name).read_bytes().replace(old, new))
    with pytest.raises(pignon.InputError, match=f"{name}: .*{cause}"):
        pignon.grade_exam(stored)
