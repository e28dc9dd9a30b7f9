"""A chain is an ordinary exercise: solved, checked, made, marked and redrawn from its record."""

import re
import shutil
from math import pi
from pathlib import Path

import pytest

import pignon
from pignon.checking.report import check_exercise
from pignon.markup.plain import Plain
from pignon.model.loading import load_model
from pignon.presentation import Presenter
from pignon_grader.marking import Marker
from pignon_grader.record import Rules
from pignon_grader.record.record_file import load_record
from tests.chains.files import drawn, model_of
from tests.support import run, run_json

STORED = Path(__file__).parents[1] / "data/format-2/chains"
WINCH = STORED / "winch.toml"
HOIST = """motor = { speed = 1500, inertia = 0.002 }
stages = [
  { kind = "worm", driver = 2, driven = 60, efficiency = 0.7 },
  { kind = "epicyclic", sun = 20, ring = 80 },
  { kind = "drum", diameter = 400, falls = 2, inertia = 90 },
]
load = { mass = 1000 }
ask = ["r12", "r", "Ns", "v", "F", "Ce_literal", "Ce", "Jeq"]"""


def test_solve_gives_the_designs_symbols_in_the_designs_units():
    answers = run_json("solve", WINCH, "Z4=40", "--json")["answers"]
    assert {symbol: (a["value"], a["unit"]) for symbol, a in answers.items()} == {
        "r": (pytest.approx(0.01), "1"),
        "Ns": (pytest.approx(14.5), "tr/min"),
        "v": (pytest.approx(14.5 * pi * 0.2 / 120), "m/s"),
        "Ce": (pytest.approx(2.5 / 0.96), "N.m"),
    }


def test_the_library_solves_it_and_derives_its_closed_forms():
    winch = pignon.load_exercise(WINCH)
    assert winch.solve(Z4=50, F=9600)["Ce"] == pytest.approx(4)
    assert set(map(str, winch.solution("r").free_symbols)) == {"d1", "d2", "Z3", "Z4"}


@pytest.mark.parametrize(
    ("typed", "outcome"),
    [
        ({"r12": "30"}, "worm-inverted"),
        ({"r12": "1/60"}, "starts-forgotten"),
        ({"r": "0,00833"}, "fixed-axes"),
        ({"r": "0,2333"}, "ratios-added"),
        ({"v": "0,209"}, "falls-forgotten"),
        ({"Ns": "20", "v": "0,209"}, "carried"),
        ({"F": "1000"}, "mass-for-weight"),
        ({"Ce": "9,34"}, "correct"),
        ({"Ce": "4,58"}, "efficiency-inverted"),
        ({"Ce": "6,54"}, "losses-forgotten"),
        ({"Ce_literal": "F*d7*r/(2*n*eta12)"}, "correct"),
        ({"Jeq": "0,00644"}, "correct"),
        ({"Jeq": "0,00444"}, "rotor-forgotten"),
        ({"Jeq": "0,602"}, "ratio-not-squared"),
    ],
    ids=str,
)
def test_each_stages_mistakes_are_named_and_errors_carry(typed, outcome):
    model = model_of(HOIST)
    labels = {question.symbol: question.label for question in model.exercise.questions}
    answers = {labels[symbol]: text for symbol, text in typed.items()}
    result = Marker(model.exercise, Rules(), "fr").mark(drawn(model), answers)[[*answers][-1]]
    assert (result.mistake or result.verdict) == outcome


def test_an_efficiency_too_close_to_one_to_be_missed_fails_no_check():
    text = WINCH.read_text("utf-8").replace("0.96", "0.995")
    report = check_exercise(WINCH, text=text, quick=True)
    assert report.variant and not [f for f in report.findings if f.level == "error"]


@pytest.mark.parametrize(
    ("lang", "conventions"),
    [
        ("fr", ("vitesse de sortie divisée par", "valeur absolue", "sans pertes", "soulève")),
        ("en", ("output speed over input", "absolute values", "has no losses", "lifts")),
    ],
)
def test_the_statement_gives_its_conventions(lang, conventions):
    assert all(words in model_of(HOIST, lang).exercise.text for words in conventions)


def test_a_stored_record_redraws_its_figures_by_itself():
    (exercise,) = load_record(STORED).exercises
    view = Presenter(exercise, "fr", Plain()).view(exercise.variants[0])
    figures = [*view.figures, *(f for question in view.questions for f in question.answer_figures)]
    diagram, blocks, power = ({label.text for label in f.draw().labels} for f in figures)
    assert diagram >= {*"012345", "Vue 2, suivant x"}
    assert "tambour 5" in blocks & power


def test_the_manuals_examples_work():
    manual = (Path(__file__).parents[2] / "docs/chains.md").read_text("utf-8")
    winch, requirements, battery = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    assert "conclusion" in drawn(load_model(WINCH, "en", winch + requirements)).choices
    values = drawn(load_model(WINCH, "fr", battery)).values
    assert values["I"] == pytest.approx(values["m"] * 9.81 * 3 / values["T"] / 0.75 / 0.8 / 24)


def test_a_bare_chain_that_was_printed_with_other_data_takes_a_late_copy(tmp_path):
    folder = shutil.copytree(STORED.with_name("bare-chain"), tmp_path / "exam")
    (before,) = load_record(folder).exercises
    order = ("make", folder / "wagon.toml", "--copies", "3", "--engine", "none", "--out", folder)
    assert run(*order).exit_code == 0
    (after,) = load_record(folder).exercises
    assert after.variants[:2] == before.variants and after.givens == before.givens
    assert after.variants[2].values["F"] > 0
