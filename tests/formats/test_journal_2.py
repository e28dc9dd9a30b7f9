"""Folders with a journal of format 2, which has the facts that it added. They are never edited."""

import shutil

import pignon
from tests.grading.room import CODE
from tests.support import DATA


def graded(name, tmp_path):
    return pignon.grade_exam(shutil.copytree(DATA / "journal-2" / name, tmp_path / name))


def test_every_matter_that_was_settled_stays_so(tmp_path):
    results = graded("matters", tmp_path)
    assert {each.name: each.mark for each in results.students} == {
        "Anne": 8,  # who swapped her second page with Boris
        "Boris": 7,
        "Chloé": 6,  # with David's statement
        "David": 5,  # noted absent, and counted
        "Emma": 0,  # a blank copy
        "Farid": 4,  # stray ink that is no answer, and a missing page that was blank
        "Gaëlle": 8,  # on a photocopy of Hugo's sheet
        "Hugo": None,
    }
    waiting = [(each.kind, each.codes) for each in results.to_settle]
    assert waiting == [("untouched-sheet", [CODE["Hugo"]])]


def test_a_matter_that_two_machines_settled_is_still_disputed(tmp_path):
    [matter] = graded("disputed", tmp_path).to_settle
    absent = next(way.name for way in matter.ways if "absent" in way.text)
    results = pignon.grade_exam(tmp_path / "disputed", settle={matter.id: absent})
    assert ([each.mark for each in results.students[:2]], results.to_settle) == ([8, None], [])


def test_a_corrected_key_still_applies(tmp_path):
    # Both had 5 points under the printed key, which lacked a division by 4.
    assert [each.points for each in graded("rekeyed", tmp_path).students] == [6, 4]
