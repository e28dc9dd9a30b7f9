"""Any order of merging, and a kill at any write, gives the same marks and loses no act."""

import os
import shutil
import tempfile
from itertools import count
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pignon
from pignon.jobs.desk import Desk
from tests.grading.exam import ANNE, BORIS, HEADER, RIGHT, Exam
from tests.journal.machines import copy_over, points, twin_of

CODES = st.sampled_from([ANNE, BORIS])
ACTS = st.one_of(
    st.tuples(st.just("typed"), CODES, st.booleans()),
    st.tuples(st.sampled_from(["decided", "edited"]), CODES, st.sampled_from([0, 0.5, 1])),
    st.tuples(st.just("worth"), st.just("Q3"), st.sampled_from([2, 3])),
)


def started(folder):
    """Both have every answer right, and Q5 waits."""
    folder.mkdir()
    exam = Exam(folder)
    rows = (f"{code};{RIGHT[code]}" for code in (ANNE, BORIS))
    pignon.grade_exam(folder, exam.file(HEADER, *rows))
    return exam


def perform(exam, acts):
    """Gives the last word on each thing."""
    desk, said = Desk(exam.folder), {}
    for kind, name, value in acts:
        if kind == "typed":
            desk.type_answers(name, {"Q4": RIGHT[name][-2:] if value else "7"})
        elif kind == "decided":
            desk.decide(name, "Q5", value)
        elif kind == "edited":
            exam.decide(name, "Q5", value)
            pignon.grade_exam(exam.folder)
        else:
            desk.change(points={name: value})
        said["decided" if kind == "edited" else kind, name] = value
    return said


def by_hand(said):
    worth = said.get(("worth", "Q3"), 1)
    return {
        name: 2 + worth + said.get(("typed", code), True) + said.get(("decided", code), 0)
        for name, code in (("Anne", ANNE), ("Boris", BORIS))
    }


@settings(max_examples=40)
@given(st.lists(ACTS, max_size=5), st.lists(ACTS, max_size=5), st.integers().map(Random))
def test_any_order_of_merging_gives_the_same_marks(at_school, at_home, random):
    with tempfile.TemporaryDirectory() as scratch:
        school = started(Path(scratch, "school"))
        home = twin_of(school, Path(scratch, "home"))
        ours, theirs = perform(school, at_school), perform(home, at_home)
        files = [
            (each.folder, path) for each in (school, home) for path in each.folder.rglob("*.*")
        ]
        outcomes = []
        for number in range(3):
            merged = Path(scratch, str(number))
            for folder, path in random.sample(files, len(files)):
                target = merged / path.relative_to(folder)
                if target.exists() and random.random() < 0.5:
                    target = target.with_stem(f"{target.stem} (conflicted copy)")
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(path, target)
            outcomes.append(points(merged))
    marked, matters = outcomes[0]
    disputed = [key for key in ours.keys() & theirs.keys() if ours[key] != theirs[key]]
    assert outcomes == [outcomes[0]] * 3 and len(matters) <= len(disputed)
    # Where one machine went on from the very acts that the other made, its word is the later.
    choices = [{}]
    for key in disputed:
        choices = [choice | {key: said[key]} for choice in choices for said in (ours, theirs)]
    assert marked in [by_hand(ours | theirs | choice) for choice in choices]
    once = [key for key in disputed if all(_count(key, acts) == 1 for acts in (at_school, at_home))]
    assert len(matters) >= len(once)


def _count(key, acts):
    return sum((kind.replace("edited", "decided"), name) == key for kind, name, _ in acts)


SESSION = [("typed", ANNE, False), ("worth", "Q3", 2), ("edited", BORIS, 1), ("decided", ANNE, 0.5)]


@pytest.mark.parametrize("kept", [0.5, 1])
def test_a_kill_at_any_write_loses_no_acknowledged_act(tmp_path, monkeypatch, kept):
    """The folder is photographed at each flush and each rename, with part of what was unflushed."""
    exam, shots, done, number = started(tmp_path / "exam"), [], [], count()
    flushed = {path: path.stat().st_size for path in exam.folder.glob("journal/*.jsonl")}

    def photographing(call):
        def first_photograph(*arguments):
            copy_over(exam.folder, shot := tmp_path / str(next(number)))
            for path in exam.folder.glob("journal/*.jsonl"):
                stem, size = path.name.partition(".")[0], path.stat().st_size
                safe = flushed.get(stem, flushed.get(path, 0))
                os.truncate(shot / "journal" / path.name, safe + int((size - safe) * kept))
                flushed[stem] = size
            shots.append((shot, list(done)))
            return call(*arguments)

        return first_photograph

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", photographing(os.fsync))
        patch.setattr(Path, "replace", photographing(Path.replace))
        for act in SESSION:
            perform(exam, [act])
            done.append(act)
    assert len(shots) > 25
    for shot, acknowledged in shots:
        after = [SESSION[: len(acknowledged) + more] for more in (0, 1)]
        said = [{(k.replace("edited", "decided"), n): v for k, n, v in acts} for acts in after]
        marked, matters = points(shot)
        assert marked in map(by_hand, said) and not matters, acknowledged
        assert points(shot) == (marked, [])
