import re

import pytest

from tests.model.own_exercise import write_exercise
from tests.support import run, run_json


@pytest.fixture
def drum(tmp_path):
    """R = 856.25 mm, so D = 1712.5 mm and L = 5137.5 mm."""
    laws = ["D = 2*R", "L = 3*D"]
    return write_exercise(tmp_path, laws, {"R": "856.25 mm"}, {"D": "mm", "L": "mm"})


def practise(*arguments, typed=()):
    result = run("practice", *arguments, input="".join(f"{line}\n" for line in typed))
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split())


def test_right_answers_are_echoed_and_scored(drum):
    said = practise(drum, typed=["1,7125 m", "5137,5", "n"])
    assert "Lu : 1 712,5 mm Juste (1 sur 1)" in said
    assert "Score : 2 sur 2, dont 2 du premier coup" in said


def test_a_wrong_answer_may_be_tried_again_and_an_unreadable_one_costs_no_try(drum):
    said = practise(drum, typed=["-1712,5", "1712,5", "3 ou 4", "5137,5"])
    assert "Faux (0 sur 1). Le signe est faux" in said
    assert "À reformuler" in said
    assert "Score : 2 sur 2, dont 1 du premier coup" in said


def test_a_wrong_answer_that_is_left_carries(drum):
    said = practise(drum, typed=["500", "", "1500"])
    assert "Méthode juste (1 sur 1)" in said
    assert "Score : 1 sur 2" in said
    assert "712" not in said


def test_help_comes_by_steps_and_a_copied_solution_scores_nothing(drum):
    law, substitution, solution = (practise(drum, typed=["?"] * count) for count in (1, 2, 3))
    assert "D = 2·R" in law
    assert "2 × 856,25 mm" not in law
    assert "2 × 856,25 mm" in substitution
    assert "712" not in substitution
    assert "Réponse : 1 712,5 mm" in solution
    said = practise(drum, typed=["?", "?", "?", "?", "1712,5"])
    assert "Toute l’aide a été donnée" in said
    assert "Score : 0 sur 2" in said


def test_the_scores_of_several_draws_add_up(drum):
    said = practise(drum, typed=["1712,5", "", "o", "1712,5", "5137,5", ""])
    assert said.endswith("Sur 2 tirages Score : 3 sur 4, dont 3 du premier coup et sans aide")


@pytest.mark.parametrize("ending", [[], ["/quitter"]])
def test_leaving_early_gives_the_score(drum, ending):
    assert "Score : 1 sur 2" in practise(drum, typed=["1712,5", *ending])


@pytest.mark.parametrize("arguments", [[], ["screw-nut"]])
def test_ctrl_c_leaves_cleanly(monkeypatch, arguments):
    def interrupt(prompt):
        raise KeyboardInterrupt

    monkeypatch.setattr("builtins.input", interrupt)
    assert ("Score : 0 sur" in practise(*arguments)) == bool(arguments)


@pytest.mark.parametrize("lang", ["fr", "en"])
def test_the_answers_of_solve_earn_every_point_with_the_same_seed(lang):
    options = ("geared-screw", "--seed", "5", "--lang", lang)
    answers = run_json("solve", *options)["answers"].values()
    said = practise(*options, typed=[one["value"] or "" for one in answers])
    assert re.search(r"Score ?: ([\d.,]+) (sur|out of) \1,", said)
    assert re.search(r"(Lu |Read as): v = [\d.,]+·N1", said)


def test_an_exercise_is_chosen_by_number_or_by_a_word():
    said = practise("--lang", "en", typed=["zzz", "999", "gear", "CARRIAGE"])
    assert said.count("No exercise has this number or name.") == 2
    assert "Several exercises match" in said
    assert "carriage" in said.rpartition("any) >")[2].partition("Q1.")[0]
    listed = re.search(r" 2 (.+?) \(", said)[1]
    assert f"> {listed}" in practise("--lang", "en", typed=["2"])


def test_a_figure_is_described_and_written_on_request(monkeypatch, tmp_path):
    files = []

    def student(prompt):
        files.extend(path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.svg"))
        return "/quit" if files else "/figure"

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("builtins.input", student)
    said = practise("name-the-part", "--lang", "en")
    assert "Figure (/figure shows it): " in said
    assert "figure-1.svg" in said
    assert files[0].startswith("<svg")
    assert list(tmp_path.iterdir()) == []


def test_a_misspelt_id_is_refused():
    result = run("practice", "screw-nutt")
    assert result.exit_code == 2
    assert "Did you mean 'screw-nut'?" in result.stderr
