"""What `check` and the text view say of TOML that is written as French."""

from pathlib import Path

import pytest

from pignon.checking.report import check_exercise

FILE = """\
format = 2
title = "Vérin"
text = "Un vérin."
laws = [
  "S = pi*D^2/4",
  "F = p*S",
]
[givens]
D = { unit = "mm", values = [31.5, 40, 50] }
p = { unit = "bar", range = [4, 80] }
[steps]
S = { unit = "mm2" }
[questions]
F = { unit = "N", fr = "Calculer $F$." }
"""


def findings(text):
    report = check_exercise(Path("own.toml"), text=text, quick=True)
    return [(report.line_of(each), each.text.text("fr")) for each in report.findings]


@pytest.mark.parametrize(
    ("right", "typed", "line", "words"),
    [
        ("31.5, 40, 50", "31,5, 40, 50", 9, "[31.5, 40, 50]"),
        ("31.5, 40, 50", "31,5 ; 40 ; 50", 9, "[31.5, 40, 50]"),
        ("31.5, 40, 50", "31,5,40,50", 9, "31.5"),
        ("4, 80", "4,5, 8", 10, "[4.5, 8]"),
        ("D = { unit =", "D = { unité =", 9, "unit au lieu de unité"),
        ('4",\n', '4"\n', 5, "manque une virgule"),
        ("Un vérin.", "Un vérin\ndouble.", 3, "trois guillemets"),
        ("Un vérin.", 'Un vérin "double" effet.', 3, "« … »"),
        ('text = "Un vérin."', "Un vérin pousse une charge.", 3, "formulaire"),
        ("p*S", "p.S", 6, "p*S"),
        ('Calculer $F$." }', 'Calculer $F$." }\nwhy = { fr = "Justifier." }', 15, "space = 30"),
    ],
)
def test_a_slip_is_named_on_its_line(right, typed, line, words):
    assert any(at == line and words in text for at, text in findings(FILE.replace(right, typed)))


@pytest.mark.parametrize("values", ["31.5, 40, 50", "32,40,50", "50,40,32", "32, 40, 50,"])
def test_a_sound_list_draws_no_remark(values):
    text = FILE.replace("31.5, 40, 50", values).replace("Un vérin.", "values = [1,5, 2]")
    assert not any("virgule" in said for _, said in findings(text))
