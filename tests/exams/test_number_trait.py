"""A kind that is answered by a number is treated as one, whatever its class."""

from random import Random

from pignon.checking.findings import run_trial, summary
from pignon.draws.variants import VariantDrawer
from pignon.exams.instances import instance
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import catalogue_files
from pignon_grader.record import kinds


def outcome(model):
    variant = VariantDrawer(model).draw(Random(1))
    lines = list(summary(model, run_trial(model, 3)))
    return variant, instance(model.exercise, variant, "en"), lines


def test_another_class_of_number_is_drawn_checked_and_shown_alike(monkeypatch):
    model = load_model(catalogue_files()["spur-geometry"], "en")
    usual = outcome(model)
    assert usual[0].ranges
    traits = {name: value for name, value in vars(kinds.NumberKind).items() if name[0] != "_"}
    monkeypatch.setattr(kinds, "NumberKind", type("OtherNumber", (kinds.Kind,), traits))
    assert outcome(model) == usual
