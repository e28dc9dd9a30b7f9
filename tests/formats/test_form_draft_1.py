"""A form that was left half filled opens as it was left. Its files are never edited."""

import math
import shutil

import pytest

import pignon
from pignon.authoring.drafts import draft_for, save_draft
from tests.support import DATA


def test_a_draft_keeps_what_its_file_cannot_hold_and_can_be_finished(tmp_path):
    path = shutil.copytree(DATA / "form-draft-1", tmp_path / "exercises") / "verin.toml"
    draft = draft_for(path, "fr")
    area, force, removed = draft.form.questions
    assert (area.result, force.formula, removed.is_removed) == ("19,6 cm²", "F = (p.", True)
    draft.fill(f"{force.id}.formula", "F = p.S", "", draft.revision)
    draft.fill(f"{force.id}.result", "1178 N", "", draft.revision)
    save_draft(path, draft)
    answers = pignon.load_exercise(path).solve(D=40, p=5)
    assert answers["F"] == pytest.approx(5e5 * math.pi * 0.02**2)
