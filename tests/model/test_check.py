"""`check`, as the data that the app's editor shows."""

from pathlib import Path

import pytest

from pignon.checking.report import check_exercise
from pignon.jobs.solving import load_exercise
from pignon_grader.resources import data_folder

FAULTY = """format = 2
title = "Essai"
txet = "Un moteur."
laws = [
  "P = U*I",
  "W = P*t*k + j",
  { law = "U = R*I", fre = "Ohm" },
  "Q = I/t",
]

[givens]
U = { unit = "volts", value = 12 }
I = { unit = "A", vlaue = 3, hiden = true }
t = { unit = "h", range = [9, 2] }
R = { unit = "Ω", value = "3,5" }

[questions]
P = { unit = "W", fr = "P", points = "deux" }
W = { unit = "Wh", fr = "Calculer {z}." }
Q = { unit = "Ah", fr = "Q" }
constraints = ["P < 3[W]"]
"""


def report_on(text):
    return check_exercise(Path("essai.toml"), text=text, quick=True)


def test_all_errors_come_at_once_each_on_its_line_and_none_is_a_mere_consequence():
    report = report_on(FAULTY)
    assert report.model is None
    lines = sorted(report.line_of(finding) for finding in report.findings)
    assert lines == [3, 6, 6, 7, 12, 13, 13, 14, 15, 18, 19, 21]


@pytest.mark.parametrize("fault", ['unit = "dents"', "zzz = 1"])
def test_a_figure_does_not_ask_for_a_given_that_is_only_faulty(fault):
    text = (data_folder("exercises") / "core" / "gear-train.toml").read_text(encoding="utf-8")
    report = report_on(text.replace("\nZ3 = {", f"\nZ3 = {{ {fault},"))
    assert [finding.place for finding in report.findings] == ["givens.Z3"]


@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("unknown key 'txet'. Did you mean 'text'?", "clé inconnue"),
        ("unknown key 'fre'. Did you mean 'fr'?", "Vouliez-vous dire"),
        ("expected a number, got text", "il faut un nombre, et non un texte"),
        ("Move constraints above the first [section]", "Remontez constraints"),
    ],
)
def test_errors_are_in_a_teachers_words(english, french):
    (finding,) = (one for one in report_on(FAULTY).findings if english in one.text)
    assert french in finding.text.text("fr")


@pytest.mark.parametrize(
    ("line", "mend"),
    [
        ("text = «Bonjour»", "guillemets droits"),
        ("minutes\u00a0= 2", "insécable"),
        ("minutes = 2,5", "avec un point"),
        ('title = "Encore"', "qu’une fois"),
        ('text = "$\\omega$"', "LaTeX"),
    ],
)
def test_a_line_that_is_not_toml(line, mend):
    report = report_on(f'title = "Essai"\n{line}\n')
    (finding,) = report.findings
    assert report.line_of(finding) == 2
    assert mend in finding.text.text("fr")


@pytest.mark.parametrize(
    "rest",
    [
        'questions.q = { literal_of = "y" }',
        'questions.q = { literal_of = "z", using = ["y"] }',
        'questions.q = { fr = "?", show_that = "y" }',
        'parts = [{ first_question = "z", givens = ["y"] }]',
    ],
)
def test_naming_a_faulty_symbol_is_no_further_error(rest):
    head = 'title = "Essai"\nlaws = ["z = 2*y"]\nsteps.y.unit = "volts"\nquestions.z.fr = "?"\n'
    assert [finding.place for finding in report_on(head + rest).findings] == ["steps.y"]


def test_a_sound_file_gives_its_model_a_variant_and_a_summary():
    report = report_on((data_folder("templates") / "new-exercise.toml").read_text("utf-8"))
    assert (report.model.format, report.findings) == (3, [])
    assert report.variant.values["v"] <= 0.8
    assert "tirages valables" in report.summary[0].text("fr")


def test_the_guides_example_is_sound_and_gives_the_values_worked_by_hand(tmp_path):
    guide = (Path(__file__).parents[2] / "docs" / "authoring.md").read_text(encoding="utf-8")
    path = tmp_path / "centrale.toml"
    path.write_text(guide.split("```toml\n")[1].split("```")[0], encoding="utf-8")
    assert [one for one in check_exercise(path, draws=200).findings if one.level != "note"] == []
    answers = load_exercise(path).solve(Cyl=8, N=1500, p=100, eta=0.8, k=200)
    del answers["law"]
    assert answers == pytest.approx({"Q": 12, "Ph": 2, "C": 15.9155, "I": 79.5775}, rel=1e-5)
