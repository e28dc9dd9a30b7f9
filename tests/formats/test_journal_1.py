"""A folder with a journal of format 1, which has every kind of fact. Its files are never edited.

Q2 is worth 2 and Q4 is void, so there are 5 points, for a mark out of 10.
"""

import shutil

import pytest

import pignon
from pignon.jobs.desk import Desk
from tests.grading.exam import ANNE, BORIS
from tests.support import DATA


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(DATA / "journal-1", tmp_path / "stored")


def test_every_act_still_counts_and_the_disagreement_still_waits(stored):
    graded = pignon.grade_exam(stored)
    # Anne, from a table: half of Q1 by decision, Q2 and Q3. Boris, typed: Q1, Q2, and half of Q5
    # by the later of two decisions. Chloé, scanned: Q1 once corrected, and Q2.
    assert [student.mark for student in graded.students] == [7, 7, 6, None]
    assert [(each.kind, each.codes) for each in graded.to_settle] == [
        ("machines-disagree", [BORIS])
    ]
    assert {act.machine for act in pignon.exam_history(stored).acts} == {"LYCEE", "MAISON"}


def test_its_files_can_be_edited_and_its_acts_replaced(stored):
    changes, review = stored / "changes.toml", stored / "review.csv"
    changes.write_bytes(changes.read_bytes().replace(b"total = 10", b"total = 20"))
    review.write_bytes(review.read_bytes().replace(b'"0,5";1;En', b"1;1;En"))
    Desk(stored).decide(BORIS, "Q5", 0)
    graded = pignon.grade_exam(stored)
    assert ([student.mark for student in graded.students], graded.to_settle) == (
        [16, 12, 12, None],
        [],
    )
    assert Desk(stored).marking().decision(ANNE, "Q1").comment == "En chiffres"
