"""What drawing costs when an exercise runs short of unused values, counted and not timed."""

from collections import Counter
from pathlib import Path
from random import Random

import pytest

from pignon.draws import variants
from pignon.draws.fairness import Screen
from pignon.draws.variants import ValueDrawer
from pignon.model.loading import load_model

FILE = """format = 2
title = "Essai"
laws = ["y = 2*a"]
givens.a = {{ unit = "N", range = [1, {values}] }}
questions.y = {{ unit = "N", fr = "?" }}
{more}
"""
POOL = """[pool]
draw = 1
fr = "?"
items = [{ right = "un" }, { right = "deux" }, { right = "trois" }]
"""


@pytest.fixture
def calls(monkeypatch):
    counts = Counter()

    def count(owner, name):
        method = getattr(owner, name)

        def counted(*arguments):
            counts[name] += 1
            return method(*arguments)

        monkeypatch.setattr(owner, name, counted)

    count(ValueDrawer, "draw")
    count(Screen, "judge")
    return counts


def drawer_of(values, more=""):
    text = FILE.format(values=values, more=more)
    return variants.VariantDrawer(load_model(Path("essai.toml"), "fr", text))


@pytest.mark.parametrize("values", [100, 800])
def test_no_copy_tries_more_because_more_were_drawn(calls, values):
    drawer, tried, seen = drawer_of(values), [], set()
    for seed in range(values + 20):
        before = calls["draw"]
        seen.add(drawer.draw(Random(seed)).values["a"])
        tried.append(calls["draw"] - before)
    assert max(tried) == variants.PATIENCE_REPEAT
    assert sum(tried) < 25 * len(tried)
    assert len(seen) >= 0.99 * values
    assert any("too few" in warning for warning in drawer.warnings)


@pytest.mark.parametrize(("values", "more"), [(30, ""), (10, POOL)])
def test_values_that_come_again_are_judged_only_if_they_are_taken(calls, values, more):
    drawer = drawer_of(values, more)
    drawn = [drawer.draw(Random(seed)) for seed in range(50)]
    assert len(drawer.uses) == 30
    assert calls["judge"] == 50 < calls["draw"] / 10
    assert all(variant.values["y"] == 2 * variant.values["a"] for variant in drawn)


def test_remembering_changes_no_copy(monkeypatch):
    def copies():
        drawer = drawer_of(4, POOL)
        return [drawer.draw(Random(seed)) for seed in range(16)]

    remembered = copies()
    monkeypatch.setattr(variants, "_MOST_REMEMBERED", 0)
    assert copies() == remembered
