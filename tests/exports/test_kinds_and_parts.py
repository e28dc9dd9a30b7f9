"""Several right options, one word, "montrer que" and parts, in Moodle and in Canvas."""

import pytest

from pignon.exports.moodle import moodle_bank
from pignon_grader.record.record_file import save_record
from tests.exports.mock_moodle import import_bank, write_responses
from tests.exports.test_canvas_round_trip import analysis
from tests.exports.test_qti import fields, imported, text_of
from tests.support import record_of, run_json

EXERCISE = """
format = 2
title = "Vérin"
laws = ["S = a^2", "F = p*S"]

[[parts]]
first_question = "proof"
title = "Poussée"
givens = ["p"]

[givens]
a = { value = 20, unit = "mm", fr = "Côté" }
p = { value = 6, unit = "bar", fr = "Pression de service" }

[steps]
S = { unit = "mm2" }

[questions]
seal = { answer = "joint d’étanchéité | garniture", fr = "Nommer la pièce 3." }
proof = { show_that = "S", space = 20, fr = "Montrer que $S$ = {S}." }
F = { unit = "N", fr = "Calculer $F$." }

[questions.fluids]
several = true
shuffle = false
fr = "Quels fluides conviennent ?"
options = [{ fr = "air", right = true }, { fr = "sable" }, { fr = "huile", right = true }]
"""


@pytest.fixture
def record(tmp_path):
    (tmp_path / "ram.toml").write_text(EXERCISE, encoding="utf-8")
    record = record_of(tmp_path / "ram.toml", copies=1)
    save_record(record, tmp_path)
    return record


def test_in_moodle(record, tmp_path):
    [[cloze]] = import_bank(moodle_bank(record, free_text=False).content).values()
    word, force, fluids = cloze.parts
    assert [word.share(text) for text in ("Joint d'etancheite", "garniture", "vis")] == [1, 1, 0]
    assert [fluids.share(text) for text in ("ac", "A, C", "A", "ABC")] == [1, 1, 0, 0]
    assert force.share("240") == 1
    # The open question is left out, but not the data and the result that the next one needs.
    text = " ".join(cloze.report_text.split())
    assert all(words in text for words in ("POUSSÉE", "Pression de service", "= 400 mm²"))
    attempt = ("Exemple", "Anne", "anne@example.org", [(cloze, ["la garniture", "240", "c a"])])
    report = write_responses(tmp_path / "responses.csv", [attempt])
    assert run_json("grade", tmp_path, report)["students"][0]["mark"] == 20


def test_in_canvas(record, tmp_path):
    [items] = imported(record)[1]
    kinds = [fields(item)[0].removesuffix("_question") for item in items]
    assert kinds == ["text_only", "short_answer", "numerical", "multiple_answers"]
    assert "Pression de service" in text_of(items[2])
    assert [each.text[-1] for each in items[3].findall(".//{*}not/{*}varequal")] == ["1"]
    report = analysis(tmp_path / "a.csv", items, ["garniture", 240, "A,C"])
    assert run_json("grade", tmp_path, report)["students"][0]["mark"] == 20
