"""A class of 30 with every exception in it goes through the app, to marks worked out by hand.

A plate measures a by b. Q1, its area, is worth 4 marks; Q2, b − a, 4; Q3, its perimeter, 3; Q4, its
shape, 2. The back has Q5, a drawing, worth 5, and Q6, a², worth 2. No answer carries into another.
The key is printed with half the perimeter.
"""

import shutil
import zipfile

import pytest
from PIL import Image
from playwright.sync_api import expect

import pignon
from pignon.jobs.desk import open_desk
from tests.app.browsing import check_accessible
from tests.journal.machines import synchronise
from tests.scanning.sheets import Sheet
from tests.scanning.test_new_ink import PENCIL, black_and_white, cell, line, ring, words

pytestmark = pytest.mark.chromium

EXERCISE = """
format = 2
title = "Plaque"
text = "Une plaque rectangulaire."
laws = ["S = a*b", "d = b - a", "P = a + b", "C = a^2"]

[givens]
a = { unit = "mm", values = [23, 29, 34, 41, 47, 53, 62, 71, 83], fr = "Longueur" }
b = { unit = "mm", values = [5, 8, 11, 14, 17], fr = "Largeur" }

[questions]
S = { unit = "mm^2", fr = "Calculer l’aire." }
d = { unit = "mm", fr = "Calculer $b - a$." }
P = { unit = "mm", fr = "Calculer le périmètre." }
shape.fr = "Quelle est sa forme ?"
shape.options = [{ fr = "ronde" }, { fr = "rectangulaire", right = true }, { fr = "ovale" }]
shape.shuffle = false
sketch = { space = 190, fr = "Dessiner la plaque." }
C = { unit = "mm^2", fr = "Calculer l’aire du carré de côté $a$." }
"""
EXAM = """
[[exercises]]
id = "../exercises/plate.toml"
points = { S = 4, d = 4, P = 3, shape = 2, sketch = 5, C = 2 }
"""

# In the order of the list: each one's slips, the points of their drawing, and their mark.
CLASS = {
    "ABADIE Noircie": ({}, 5, "20"),  # fills a box in
    "BERT Entourée": ({"Q1": "7"}, 5, "16"),  # circles a letter
    "CARON Moins": ({}, 3, "18"),  # writes the minus before the frame
    "DUMAS Marge": ({"Q4": "A"}, 5, "18"),  # answers in the margin
    "ÉON Crayon": ({}, 2, "17"),  # writes in pencil, which is first scanned in black and white
    "FAURE Gauche": ({"Q6": "7"}, 5, "18"),  # shares an image with the next
    "GARCIA Droite": ({"Q2": ""}, 4, "15"),
    "HENRY Revenu": ({"Q3": "7"}, 1, "13"),  # is noted absent
    "IMBERT Vierge": (None, None, "Abs"),  # leaves an untouched sheet
    "JOLY Voisine": ({}, 4, "19"),  # swaps answer sheets with the next
    "KLEIN Voisin": ({"Q4": "C"}, 1, "14"),
    "LAMY Tardive": ({"Q1": "7"}, 3, "14"),  # joins the class after the exam
    "MOREL Original": ({}, 5, "20"),
    "NOËL Photocopie": ({"Q1": "7", "Q4": "A"}, 2, "11"),  # has a photocopy of the one before
    "OLIVE Dessus": ({"Q4": "C"}, 3, "16"),  # goes through the feeder with the next
    "PETIT Dessous": ({"Q2": "7"}, 5, "16"),
    "QUÉRÉ Recto": ({"Q6": ""}, None, "13"),  # has a back that is blank, and is never scanned
    "ROUX Verso": ({}, 4, "19"),  # has a back that is scanned later
    "SIMON Litige": ({}, 4, "16"),  # is given 1 for the drawing at home, which stands
    "THOMAS Moodle": ({"Q3": "7"}, None, "16"),  # answers online, with no drawing: 12 of 15
    # The others come in a table.
    "URBAIN Al": ({}, 5, "20"),
    "VALLET Bea": ({"Q1": "7"}, 5, "16"),
    "VIDAL Cy": ({"Q2": "7"}, 4, "15"),
    "WAGNER Do": ({"Q3": "7"}, 3, "15"),
    "WEBER Ed": ({"Q4": "A"}, 2, "15"),
    "XAVIER Flo": ({"Q6": ""}, 1, "14"),
    "YOUNG Gil": ({"Q1": "", "Q2": ""}, 0, "7"),
    "YVON Hal": ({"Q1": "7", "Q2": "7", "Q3": "7"}, 0, "4"),
    "ZIMMER Ida": ({"Q4": "C", "Q6": "7"}, 5, "16"),
    "ZOLA Jo": (None, None, "Abs"),
}
NAMES = {name.split()[1]: name for name in CLASS}


class Room:
    """What the students write. They are known by their first names."""

    def __init__(self, exam, desk_top):
        self.exam, self.desk_top = exam, desk_top

    def copy(self, who):
        record = open_desk(self.exam).marking().printed
        rank = [copy.student.name for copy in record.copies].index(NAMES[who])
        copy = record.copies[rank]
        return rank, copy.code, record.exercises[0].variants[copy.variants[0]].values

    def answers(self, who):
        givens = self.copy("Original" if who == "Photocopie" else who)[2]
        a, b = round(givens["a"]), round(givens["b"])
        right = {"Q1": a * b, "Q2": b - a, "Q3": 2 * (a + b), "Q4": "B", "Q6": a * a}
        return {label: str(each) for label, each in right.items()} | CLASS[NAMES[who]][0]

    def front(self, who, on="", **instead):
        texts = {k: text for k, text in (self.answers(who) | instead).items() if text and k != "Q6"}
        return self.blank(on or who, 0, who).write(**texts)

    def back(self, who, on=""):
        sheet = self.blank(on or who, 1, who).write(Q6=self.answers(who)["Q6"])
        x, y, _, _ = cell(sheet, "Q5")
        x, y = x + 20 + 3 * self.copy(who)[0], y + 20
        return sheet.draw([line((x, y), (x + 60, y), (x + 60, y + 20), (x, y + 20), (x, y))])

    def blank(self, owner, leaf, writer=""):
        sheet = Sheet(self.exam, self.copy(owner)[0], leaf)
        if writer == "Photocopie":
            sheet.student.writer.size, sheet.student.writer.slant = 0.75, 0.15
        if writer == "Crayon":
            sheet.student.pen = PENCIL
        return sheet

    def scan(self, name, paper):
        paper.resize([round(0.7 * side) for side in paper.size]).save(
            path := self.desk_top / name, compress_level=1
        )
        return path

    def scans(self, stem, sheets):
        return [self.scan(f"{stem}-{n:02}.jpg", each.paper) for n, each in enumerate(sheets)]

    def odd_fronts(self):
        solid = self.front("Noircie", Q4="")
        x, y, width, height = cell(solid, "Q4", 1)
        solid.paper.paste(30, [round(10 * each) for each in (x, y, x + width, y + height)])
        circled = self.front("Entourée", Q4="")
        x, y, _, _ = cell(circled, "Q4", 1)
        yield from (solid, circled.draw([ring(x - 2.1, y + 3.3, 2.3)]))
        minus = self.front("Moins", Q2=self.answers("Moins")["Q2"].lstrip("-"))
        x, y, _, _ = cell(minus, "Q2")
        yield minus.draw([line((x - 2.2, y + 3), (x - 0.2, y + 3))])
        margin = self.front("Marge", Q3="")
        x, y, _, _ = cell(margin, "Q4")
        yield margin.draw(words(margin, self.answers("Marge")["Q3"], 80, y - 5.5, height=5))

    def first_pile(self):
        fronts = "Revenu", "Original", "Recto", "Verso"
        backs = "Noircie Entourée Moins Marge Crayon Gauche Droite Revenu Original Dessus Dessous"
        borrowed = ("Voisine", "Voisin"), ("Voisin", "Voisine"), ("Photocopie", "Original")
        sheets = [*self.odd_fronts(), *map(self.front, fronts), *map(self.back, backs.split())]
        sheets += [side(*pair) for pair in borrowed for side in (self.front, self.back)]
        sheets += [self.blank("Vierge", leaf) for leaf in (0, 1)]
        with zipfile.ZipFile(archive := self.desk_top / "copieur.zip", "w") as packed:
            for path in self.scans("page", sheets):
                packed.write(path, f"scans/{path.name}")
        pair = Image.new("L", (4200, 2970))
        for left, who in ((0, "Gauche"), (2100, "Droite")):
            pair.paste(self.front(who).paper, (left, 0))
        both = self.front("Dessous").paper
        both.paste(self.front("Dessus").paper.crop((0, 0, 2100, 1500)))
        black_and_white(self.front("Crayon").paper).convert("1").save(self.desk_top / "nb.tif")
        others = self.scan("a3.jpg", pair), self.scan("double.jpg", both), self.desk_top / "nb.tif"
        return [archive, *others]

    def second_pile(self):
        fronts = map(self.front, ("Crayon", "Dessus", "Dessous"))
        return self.scans("encore", [*fronts, self.back("Verso")])

    def tables(self):
        rows = ["nom;Q1;Q2;Q3;Q4;Q6", "ZOLA Jo;ABS;;;;"]
        for who in ("Litige", *list(NAMES)[20:-1]):
            rows.append(";".join([NAMES[who], *self.answers(who).values()]))
        (table := self.desk_top / "saisie.csv").write_text("\n".join(rows), "utf-8")
        *front, last = self.answers("Moodle").values()
        header = ["Nom", "Adresse de courriel", "Tentative", "Démarré le", "Dernier accès le"]
        header += ["Résultat", "DM", *(f"Réponse {number}" for number in range(7))]
        when = "lundi 11 janvier 2027, 18:05"
        row = [NAMES["Moodle"], "thomas@example.org", "1", when, when, "100", "100"]
        row += [*front, "", last, self.copy("Moodle")[1]]
        report = self.desk_top / "scorm.txt"
        report.write_text("\n".join(map("\t".join, (header, row))), "utf-8")
        return [table, report]


class Teacher:
    def __init__(self, page):
        self.page = page

    def click(self, role, name):
        self.page.get_by_role(role, name=name).first.click()
        self.page.wait_for_load_state()

    def step(self, name):
        self.page.locator("nav.steps").get_by_role("link", name=name).click()
        expect(self.page.locator("nav.steps [aria-current]")).to_contain_text(name)
        self.page.wait_for_load_state()

    def drop(self, files, then):
        self.step("Réponses")
        self.page.locator("[name=files]").set_input_files(files)
        self.page.get_by_text(then).first.wait_for(timeout=240_000)

    def matters(self):
        self.step("Réponses")
        self.page.locator(".matters > p a").click()
        self.page.wait_for_url("**/matters")
        kinds = self.page.locator(".matter").evaluate_all("all => all.map(e => e.dataset.kind)")
        return sorted(kinds)

    def settle(self, kind, way, student=""):
        form = self.page.locator(f"[data-kind={kind}] form", has_text=way).first
        if student:
            form.get_by_role("combobox").select_option(student)
        with self.page.expect_navigation():
            form.get_by_role("button").click()

    def confirm(self, room):
        """Type what is on the paper wherever asked, and return the doubts that were told."""
        self.step("Réponses")
        self.page.locator(".notice a[href*='scans/confirm']").click()
        self.page.wait_for_url("**/confirm*")
        told = {}
        while readings := self.page.locator(".readings li").all():
            for reading in readings:
                label, _, who, *doubt = reading.inner_text().split()
                field = reading.get_by_role("textbox")
                told[who, label] = field.input_value(), " ".join(doubt)
                field.fill(room.answers(who)[label])
            with self.page.expect_navigation():
                self.page.get_by_role("button", name="Accepter").click()
        return told

    def mark_drawings(self):
        self.step("Décider")
        for card in self.page.locator(".answer").all():
            points = CLASS[card.get_by_role("link").inner_text()][1]
            card.locator("[name=points]").fill(str(points))
            card.locator("[name=points]").press("Tab")
            expect(card.locator(".verdict")).to_contain_text(f"{points} / 5")

    def column(self):
        self.step("Rendre")
        self.page.get_by_role("button", name="Pronote").click()
        self.page.get_by_text("lignes copiées").wait_for()
        return self.page.evaluate("navigator.clipboard.readText()").split("\n")


def test_a_class_with_every_exception_ends_with_the_marks_worked_out_by_hand(page, folder):
    exam, source = folder / "plaque", folder / "exercises/plate.toml"
    for path, text in ((source, EXERCISE), (exam / "exam.toml", EXAM)):
        path.parent.mkdir()
        path.write_text(text, "utf-8")
    listed = [name for name in CLASS if name != NAMES["Tardive"]]
    paper = {"engine": "typst", "answer_sheets": True, "compact": False}
    pignon.make_exam(exam / "exam.toml", out=exam, roster=listed, seed="class", **paper)
    room, teacher = Room(exam, folder.parent), Teacher(page)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto("/exams/plaque/answers")

    teacher.click("link", NAMES["Revenu"])
    teacher.click("button", "Noter l’absence")
    teacher.drop(room.tables(), then="scorm.txt")
    teacher.drop(room.first_pile(), then="copies reçues")
    assert teacher.matters() == [
        *("absent-yet-answered", "fits-another-copy", "lms-score", *["missing-page"] * 3),
        *("poor-scan", "two-codes", "two-sheets", "two-sheets", "untouched-sheet"),
    ]
    check_accessible(page)
    teacher.column()
    expect(page.locator("#provisional")).to_be_visible()

    teacher.drop(room.second_pile(), then="copies reçues")
    assert teacher.matters() == [
        *("absent-yet-answered", "fits-another-copy", "lms-score", "missing-page"),
        *("two-sheets", "two-sheets", "untouched-sheet"),
    ]
    teacher.settle("missing-page", "Rien n’y est écrit")
    for _ in ("front", "back"):
        teacher.settle("two-sheets", "Lui attribuer la seconde", room.copy("Photocopie")[1])
    teacher.settle("absent-yet-answered", "Compter cette copie")
    teacher.settle("untouched-sheet", "Absence")
    teacher.settle("fits-another-copy", "Feuilles échangées")
    teacher.settle("lms-score", "Pignon")
    expect(page.locator(".matter")).to_have_count(0)

    told = teacher.confirm(room)
    assert told["Noircie", "Q4"] == ("B", "case noircie")
    assert told["Entourée", "Q4"] == ("B", "lettre entourée ou barrée")
    assert told["Moins", "Q2"][0] == room.answers("Moins")["Q2"]
    assert told["Marge", "Q3"][1] == "écrit hors des cases"

    home = shutil.copytree(exam, folder.parent / "home")
    open_desk(home).decide(room.copy("Litige")[1], "Q5", 1)
    teacher.mark_drawings()
    synchronise(home, exam)
    assert teacher.matters() == ["machines-disagree"]
    teacher.settle("machines-disagree", "1 sur 5")

    assert teacher.column()[0] == "17"  # The key still refuses a right perimeter.
    source.write_text(EXERCISE.replace("a + b", "2*(a + b)"), "utf-8")
    page.reload()
    teacher.click("link", "Recorriger avec l’exercice corrigé")
    teacher.click("button", "Appliquer ce corrigé")
    page.get_by_text("de 17 à 20").first.wait_for(timeout=240_000)

    teacher.step("Classe")
    page.locator("form[action$='class/late'] [name=name]").fill(NAMES["Tardive"])
    page.locator("form[action$='class/late'] button").click()
    page.get_by_text("vient après KLEIN Voisin").wait_for(timeout=240_000)
    teacher.step("Réponses")
    teacher.click("link", NAMES["Tardive"])
    for label, text in room.answers("Tardive").items():
        page.get_by_label(f"Réponse à {label}").fill(text)
    page.get_by_label("Points de Q5").fill("3")
    expect(page.locator("#mark")).to_have_text("14 / 20")

    marks = {name: mark for name, (_, _, mark) in CLASS.items()}
    assert list(zip(CLASS, teacher.column(), strict=True)) == list(marks.items())
    assert page.locator("#provisional, .matters, td .badge").count() == 0
    graded = pignon.grade_exam(exam)
    by_command = {s.name: "Abs" if s.mark is None else f"{s.mark:g}" for s in graded.students}
    assert (by_command, graded.to_settle) == (marks, [])
