"""Each question's skills, and the levels that a student reaches in them."""

import gzip

import msgspec
import openpyxl
import pytest

import pignon
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import catalogue_files, shared_laws
from pignon_grader.record import Exercise
from pignon_grader.record.skills import skill_of_law, usual_names, with_skills
from pignon_grader.wording.messages import InputError
from tests.grading.exam import sample_record
from tests.support import DATA, run_json

NAMES = usual_names("fr")
VAGUE = {NAMES["calculating"], NAMES["explaining"]}
OWN = """
format = 3
title = "Treuil"
laws = ["gear_ratio", "P = F*v"]
example = { P = 200 }
[givens]
Z1 = { value = 20 }
Z2 = { value = 40 }
F = { unit = "N", value = 100 }
v = { unit = "m/s", value = 2 }
[questions]
r = { fr = "Rapport ?" }
P = { fr = "Puissance ?", unit = "W" }
why = { fr = "Pourquoi ?", space = 20, skills = ["mechanisms", { fr = "Rédiger", en = "Writing" }] }
"""
# ph = 8 mm and v = 0.02 m/s.
EXAM = """
levels = [0.2, 0.4, 0.8]
[[exercises]]
id = "screw-nut"
questions = ["ph", "v", "blocks"]
points = { ph = 1, v = 3, blocks = 2 }
givens = { p = 4, Z = 2, N = 150 }
skills = { ph = ["C1 <Calculer> & 100%", "conversion"] }
"""


def test_every_shared_law_has_a_skill():
    assert skill_of_law().keys() == shared_laws().keys()


def test_every_catalogue_question_has_one_skill_that_says_something():
    found = {
        (name, question.symbol): question.skills
        for name, path in catalogue_files().items()
        for question in load_model(path, "fr").exercise.questions
    }
    assert {at: own for at, own in found.items() if len(own) != 1 or own[0] in VAGUE} == {}
    assert found["gear-train", "r"] == found["worm-reducer", "r12"] == ["Rapport de transmission"]
    assert found["reducer-power", "eta"] == ["Puissance et rendement"]
    assert found["parallel-key", "holds"] == ["Vérifier et conclure"]


def test_a_record_of_the_first_release_gets_skills_that_say_something():
    stored = gzip.decompress((DATA / "printed-with-format-1/catalogue.json.gz").read_bytes())
    record = sample_record()
    record.exercises = msgspec.convert(msgspec.json.decode(stored)["exercises"], list[Exercise])
    found = {(e.id, q.symbol): q.skills for e in with_skills(record).exercises for q in e.questions}
    assert {at: own for at, own in found.items() if own[0] in VAGUE} == {}
    assert found["spur-geometry", "r"] == ["Rapport de transmission"]


def test_an_own_exercise_takes_them_from_its_laws_its_units_or_its_words(tmp_path):
    questions = load_model(tmp_path / "own.toml", "en", OWN).exercise.questions
    assert [question.skills for question in questions] == [
        ["Transmission ratio"],
        ["Power and efficiency"],
        ["Analysing a mechanism", "Writing"],
    ]


def test_levels_follow_the_thresholds_which_can_change_after_printing(tmp_path):
    (tmp_path / "exam.toml").write_text(EXAM, encoding="utf-8")
    folder, own, moving = tmp_path / "made", "C1 <Calculer> & 100%", NAMES["conversion"]
    pignon.make_exam(tmp_path / "exam.toml", out=folder, roster=["Anne", "Boris"], engine="none")
    (tmp_path / "in.csv").write_text("nom;Q1;Q2\nAnne;8;5\n", encoding="utf-8")
    anne, boris = run_json("grade", folder, tmp_path / "in.csv", "--exempt", "Anne=Q3")["students"]
    assert anne["skills"] == {
        own: {"points": 1, "max_points": 1},
        moving: {"points": 1, "max_points": 4},
    }
    assert (anne["levels"], boris["skills"]) == ({own: 4, moving: 2}, {})
    for thresholds, level in (("26,50,75", 1), ("10 ; 12,5 ; 25", 4), ("10,25,26", 3)):
        [anne, _] = run_json("grade", folder, "--levels", thresholds)["students"]
        assert anne["levels"][moving] == level
    sheet = openpyxl.load_workbook(folder / "marks.xlsx")["Compétences"]
    assert [row[1:4] for row in sheet.values][:3] == [
        ("Nom", own, moving),
        ("Anne", 4, 3),
        ("Boris", "Abs", "Abs"),
    ]
    assert "C1 &lt;Calculer&gt; &amp; 100%" in (folder / "report.html").read_text("utf-8")
    changes = folder / "changes.toml"
    changes.write_text(changes.read_text("utf-8").replace("0.26", "0.05"), "utf-8")
    with pytest.raises(InputError, match="three rising"):
        pignon.grade_exam(folder)
    changes.write_text(changes.read_text("utf-8").replace("0.25, 0.05", "0.3, 0.6"), "utf-8")
    assert pignon.grade_exam(folder).students[0].levels[moving] == 2
