"""A teacher's own exercise, right and with the /4 forgotten. Its answers are worked out by hand.

S = π D²/4 and F = p S. With D = 50 mm and p = 6 bar: S = 1963,5 mm² and F = 1178,1 N, which is
under 2000 N and calls for the rod T2. With the /4 forgotten: 7854 mm², 4712,4 N, over it, and T4.
"""

from math import pi

import pignon
from pignon.jobs.scanning import Checked, confirm_readings
from pignon_grader.journal.facts import Page, Reading
from pignon_grader.record.record_file import load_record

RIGHT = """
format = 2
title = "Vérin"
text = "Un vérin pousse une caisse."
laws = ["S = pi*D^2/4", "F = p*S", "d = cell(rods.d, rod)", "k = D/d"]
print = ["rods"]

[givens]
D = { unit = "mm", values = [40, 50, 63], fr = "Diamètre" }
p = { unit = "bar", values = [5, 6], fr = "Pression" }

[steps]
d = { unit = "mm" }

[questions]
S = { unit = "mm2", fr = "Calculer $S$." }
F = { unit = "N", fr = "Calculer $F$." }
enough = { fr = "> 2 kN ?", options = [{ fr = "Oui", when = "F > 2000[N]" }, { fr = "Non" }] }
rod = { choose = "rods.name", where = "rods.load >= F", fr = "Choisir la tige." }
k = { fr = "Calculer $k = D/d$." }
sense.fr = "La tige…"
sense.options = [{ fr = "sort", right = true }, { fr = "rentre" }]
sense.shuffle = false
sketch = { space = 20, fr = "Dessiner le vérin." }

[tables.rods]
title = "Tiges"
columns.name = { fr = "Tige" }
columns.d = { unit = "mm", fr = "Diamètre" }
columns.load = { unit = "N", fr = "Charge" }
rows = [["T1", 8, 900], ["T2", 10, 1700], ["T3", 16, 4000], ["T4", 20, 5200], ["T5", 25, 9000]]
"""
WRONG = RIGHT.replace("pi*D^2/4", "pi*D^2")
EXAM = '[[exercises]]\nid = "../exercises/jack.toml"\ngivens = { D = 50, p = 6 }\n'
BOX = (20, 40, 80, 10)
NAMES = ["Anne JUSTE", "Boris FAUX"]
# Anne is right. Boris forgets the /4, and goes on correctly from there.
ANSWERS = """nom;Q1;Q2;Q3;Q4;Q5;Q6
Anne JUSTE;1963;1178;Non;T2;5;sort
Boris FAUX;7854;4712;Oui;T4;2,5;rentre
"""


def write(folder, text):
    """Write the exercise where the exam in `folder` finds it."""
    path = folder.parent / "exercises/jack.toml"
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, "utf-8")
    return path


def make(folder, text=WRONG, exam=EXAM, names=NAMES, engine="none", **options):
    """Return the codes of the copies."""
    folder.mkdir()
    write(folder, text)
    (folder / "exam.toml").write_text(exam, "utf-8")
    pignon.make_exam(
        folder / "exam.toml", out=folder, roster=names, seed="jack", engine=engine, **options
    )
    return [copy.code for copy in load_record(folder).copies]


def answer(folder, answers=ANSWERS):
    (folder / "typed.csv").write_text(answers, "utf-8")
    return pignon.grade_exam(folder, folder / "typed.csv")


def scan(desk, rank, *texts):
    """File a page, confirm what it reads, and return its code. None is a frame with ink in it."""
    code, read = desk.marking().keys[rank], {f"Q{n}": text for n, text in enumerate(texts, 1)}
    readings = {
        label: Reading(text=text or "", confidence=1, is_sure=text is not None, regions=[BOX])
        for label, text in read.items()
    }
    page = Page(id=code, file="a.pdf", page=1, status="placed", code=code, readings=readings)
    with desk.acting() as marking:
        desk.write(marking, marking.scans.filing([page]))
    confirm_readings(desk, [Checked(code, label, "", text) for label, text in read.items() if text])
    return code


def area(diameter):
    return pi * diameter**2 / 4
