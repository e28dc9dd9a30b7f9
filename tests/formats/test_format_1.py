"""What teachers stored in format 1 opens whole. Its files are never edited."""

import json
import math
import shutil

import pypdfium2
import pytest

from pignon_grader.record import has_default_tolerance
from pignon_grader.record.record_file import load_record
from tests.formats.public_names import public_names
from tests.support import DATA, run, run_json


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(DATA / "format-1", tmp_path / "stored")


def test_the_record_marks_the_same(stored):
    (stored / "made/review.csv").write_text("code;question;points\nA3JJ77;Q7;1\n")
    results = run_json("grade", stored / "made", stored / "made/answers.csv")
    first, second = results["students"]
    assert (first["points"], first["mark"], results["problems"]) == (14, 10, [])
    assert [(answer["verdict"], answer["points"]) for answer in second["answers"].values()] == [
        *[("wrong", 0.5), ("correct", 1), ("blank", 0), ("correct", 1), ("correct", 1)],
        *[("blank", 0), ("review", 0), ("wrong", 0), ("carried", 1.5), ("correct", 2)],
    ]
    assert (second["answers"]["Q1"]["mistake"], second["mark"]) == ("radius-for-diameter", 5)


def test_the_record_prints_and_exports(stored):
    made = stored / "made"
    for command in (["print", made, "--engine", "typst"], ["site", made]):
        assert run(*command).exit_code == 0
    assert run("export", "moodle", made, "--out", made / "bank.xml").exit_code == 0
    assert (made / "bank.xml").read_text(encoding="utf-8").count('type="cloze"') == 6
    with pypdfium2.PdfDocument(made / "keys.pdf") as keys:
        text = keys[0].get_textpage().get_text_bounded()
    assert all(part in text for part in ("Lycée technique", "A3JJ77", "Treuil", "0,3142"))


def test_the_exam_and_exercise_files_make_the_same_exam(stored):
    again = stored / "again"
    assert run("make", stored / "exam.toml", "--engine", "none", "--out", again).exit_code == 0
    winch, gears, _ = run_json("show", again)["copies"][0]["exercises"]
    values = {
        symbol: each["value"] for symbol, each in (winch["answers"] | gears["answers"]).items()
    }
    expected = {"v": math.pi / 10, "C": 400, "P": 0.4 * math.pi, "Cn": 600, "d1": 40, "a": 70}
    assert {symbol: values[symbol] for symbol in expected} == pytest.approx(expected)

    def settings(record):
        questions = [question for each in record.exercises for question in each.questions]
        written = [None if has_default_tolerance(q) else q.tolerance for q in questions]
        scheme = [(q.symbol, q.kind, q.points) for q in questions], written
        return record.header, record.rules, scheme, record.exercises[0].figure

    assert settings(load_record(again)) == settings(load_record(stored / "made"))


@pytest.mark.parametrize("name", ["exam.toml", "winch.toml"])
def test_a_newer_file_is_refused(stored, name):
    path = stored / name
    path.write_bytes(path.read_bytes().replace(b"format = 1", b"format = 99"))
    result = run("make", stored / "exam.toml", "--engine", "none", "--out", stored / "again")
    assert result.exit_code == 2 and name in result.stderr and "newer" in result.stderr


def test_no_name_of_the_catalogue_is_gone():
    released, today = json.loads((DATA / "format-1/names.json").read_bytes()), public_names()
    assert released.keys() <= today.keys()
    assert [
        (owner, n) for owner in released for n in released[owner] if n not in today[owner]
    ] == []
