"""What every exercise of the catalogue must be."""

import tomllib

import pytest

from pignon.checking.findings import run_trial
from pignon.checking.report import findings_of
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import catalogue_files, exercise_ids
from pignon_grader.resources import data_folder

DATA_FILES = [*data_folder("exercises").rglob("*.toml"), *data_folder("templates").rglob("*.toml")]


def tables_in(value):
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from tables_in(part)


@pytest.mark.parametrize("path", DATA_FILES, ids=lambda path: path.stem)
def test_every_text_is_in_both_languages(path):
    tables = tables_in(tomllib.loads(path.read_text(encoding="utf-8")))
    assert [table for table in tables if ("fr" in table) != ("en" in table)] == []


@pytest.mark.parametrize("name", exercise_ids())
def test_check_finds_nothing_to_mend(name):
    model = load_model(catalogue_files()[name], "en")
    found = findings_of(model, run_trial(model, 200))
    assert [finding for finding in found if finding.level != "note"] == []


@pytest.mark.parametrize("name", exercise_ids())
def test_it_has_a_level_and_a_duration_and_splits_the_points_of_a_drawing(name):
    model = load_model(catalogue_files()[name], "fr")
    assert model.format == 3 and model.exercise.level and model.exercise.minutes
    drawings = [
        each for each in model.exercise.questions if each.kind == "open" and not each.target
    ]
    assert [each.symbol for each in drawings if not (each.criteria and each.explanation)] == []


@pytest.mark.parametrize("name", exercise_ids())
def test_calculation_has_a_figure_and_two_typical_mistakes(name):
    exercise = load_model(catalogue_files()[name], "fr").exercise
    mistakes = {m.id for step in exercise.steps for m in step.mistakes if not m.of_units}
    if exercise.steps:
        assert len(mistakes) >= 2
        assert exercise.figure is not None
    else:
        assert all(item.explanation for item in exercise.items)
