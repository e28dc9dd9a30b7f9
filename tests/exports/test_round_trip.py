"""Export, answer in Moodle, grade the Responses report, and write the gradebook's file."""

import csv
import html

import pytest

from pignon.exports.moodle import moodle_bank
from pignon_grader.marking import Marker
from tests.exports.mock_moodle import import_bank, write_responses
from tests.support import record_of, run, run_json

CORE = [
    "screw-nut",
    "geared-screw",
    "gear-train",
    "worm-reducer",
    "spur-geometry",
    "bevel-gears",
    "parallel-key",
    "cone-clutch",
]
ROSTER = """Prénom,Nom,Adresse de courriel
Ana,Exemple,ana@example.org
Bob,Témoin,bob@example.org
Cléo,Essai,cleo@example.org
"""


@pytest.mark.parametrize("lang", ["fr", "en"])
def test_moodle_and_pignon_agree_on_every_alternative(lang):
    record = record_of(*CORE, copies=2, lang=lang)
    categories = import_bank(moodle_bank(record, free_text=False).content)
    for exercise, clozes in zip(record.exercises, categories.values(), strict=True):
        marker = Marker(exercise, record.rules, lang)
        for variant, cloze in zip(exercise.variants, clozes, strict=True):
            assert "NUMERICAL" not in cloze.around
            asked = [each for each in exercise.questions if each.kind in ("number", "choice")]
            for question, part in zip(asked, cloze.parts, strict=True):
                for each in part.alternatives:
                    typed = html.unescape(each.answer)
                    typed = typed.split(":")[0] if question.kind == "number" else typed
                    # Moodle marks each box alone, a conclusion too.
                    alone = marker.mark(variant, {question.label: typed}, excused=marker.judges)
                    result = alone[question.label]
                    assert result.points == each.share * question.points, (question.label, each)
                    assert result.mistake or not each.feedback
                if question.kind == "number":
                    key, margin = part.key.range
                    others = [each.range for each in part.alternatives if each.share < 1]
                    assert all(abs(value - key) > margin + own for value, own in others)


@pytest.mark.parametrize("mode", [(), ("--free-text",)])
def test_round_trip(tmp_path, mode):
    roster, exam, report = tmp_path / "class.csv", tmp_path / "exam", tmp_path / "responses.csv"
    roster.write_text(ROSTER, encoding="utf-8")
    options = ("--roster", roster, "--engine", "none", "--seed", "trip", "--out", exam)
    assert run("make", "screw-nut", *options).exit_code == 0
    assert run("export", "moodle", exam, "--out", tmp_path / "bank.xml", *mode).exit_code == 0
    [clozes] = import_bank((tmp_path / "bank.xml").read_bytes()).values()
    copies = run_json("show", exam)["copies"]

    def typed(copy, lead_of):
        givens = copies[copy]["exercises"][0]["givens"]
        p, z, n, theta, x2 = (givens[name]["value"] for name in ("p", "Z", "N", "theta", "x2"))
        lead = lead_of(p, z)
        formula = [f"{p * z}*N/60000"] if mode else []
        numbers = (lead, lead * n / 60_000, lead * theta, x2 / lead)
        return [f"{each:.4g}".replace(".", ",") for each in numbers] + formula

    # Moodle draws at random: neither student gets the values of their own copy.
    ana = [(clozes[2], typed(2, lambda p, z: p * z))]
    bob = [(clozes[0], typed(0, lambda p, z: p))]
    write_responses(
        report,
        [("Exemple", "Ana", "ana@example.org", ana), ("Témoin", "Bob", "bob@example.org", bob)],
    )
    results = run_json("grade", exam, report)
    students, bobs_mark = results["students"], 16 if mode else 15  # 4 of 5, or 3 of 4
    assert results["problems"] == []
    assert [student["mark"] for student in students] == [20, bobs_mark, None]
    verdicts = [answer["verdict"] for answer in students[1]["answers"].values()]
    assert verdicts[:5] == [
        "wrong",
        "carried",
        "carried",
        "carried",
        "correct" if mode else "blank",
    ]
    with (exam / "moodle-gradebook.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.reader(stream))
    assert [row[:2] for row in rows[1:]] == [
        ["ana@example.org", "20"],
        ["bob@example.org", str(bobs_mark)],
    ]
    assert "nombre de filets" in rows[2][2]
