"""What Composer says that a choice costs, and the sheets that it gives for practice."""

import html
import re

import pypdfium2

from pignon import make_exam
from pignon_grader.record.record_file import load_record
from tests.app import exams
from tests.app.browsing import save, send, text_of
from tests.typesetting.pages import squeezed

COMPOSE = "/exams/test/compose"


def hoist(folder):
    (folder / "test").mkdir()
    text = 'answer_sheets = true\ncompact = true\nexercises = ["hoist"]\n'
    (folder / "test" / "exam.toml").write_text(text)


def pdf_text(response):
    assert response.mimetype == "application/pdf"
    with pypdfium2.PdfDocument(response.data) as document:
        return squeezed("".join(page.get_textpage().get_text_range() for page in document))


def practice(client, preview):
    links = re.findall(r'href="([^"]*/practice/[^"]*)"', client.get(preview).text)
    return [pdf_text(client.get(html.unescape(link))) for link in links]


def test_the_minutes_and_the_marking_follow_each_tick(client, folder):
    hoist(folder)
    page = text_of(client.get(COMPOSE))
    assert squeezed("environ 55 min. Aucune question") in squeezed(page)
    # On a framed sheet the motor and the rope are written, not ticked.
    texts = save(client, f"{COMPOSE}/setting", "compact", "").json["texts"]
    assert [place + 1 for place in range(15) if texts[f"eye-0-{place}"]] == [10, 13]
    assert squeezed("vous-même 2 questions") in squeezed(texts["cost"])
    cost = save(client, f"{COMPOSE}/exercise", "asked:rope", "", row=0, was="hoist").json["texts"]
    # 55 min × 13,5 points of 14,5.
    assert squeezed("51 min. Vous corrigerez vous-même 1 question.") in squeezed(cost["cost"])
    typed = save(client, f"{COMPOSE}/setting", "answer_sheets", "").json["texts"]
    assert "Aucune" in typed["cost"]


def test_the_sides_that_it_announces_are_those_that_are_printed(client, folder, tmp_path):
    hoist(folder)
    assert squeezed("Pour 30 élèves") in squeezed(text_of(client.get(f"{COMPOSE}/preview")))
    send(client, "/exams/test/class", names="Anne Exemple\nBoris Essai")
    told = squeezed(text_of(client.get(f"{COMPOSE}/preview")))
    make_exam(folder / "test" / "exam.toml", out=tmp_path / "out", copies=2, engine="typst")
    with pypdfium2.PdfDocument(tmp_path / "out" / "sheets-with-answer-sheets.pdf") as document:
        sides = sum(
            "page" in (text := page.get_textpage().get_text_range()) and "blanche" not in text
            for page in document
        )
        assert squeezed(f"Pour 2 élèves : {sides} pages, sur {len(document) // 2} feuilles") in told


def test_a_draft_and_an_exercise_give_a_sheet_and_its_key_with_no_class(client, folder):
    hoist(folder)
    for preview in (f"{COMPOSE}/preview?draw=3", "/preview/hoist"):
        sheet, key = practice(client, preview)
        assert sheet.startswith("Entraînement") and "documentréponse" not in sheet.lower()
        mass = re.search(r"m=(\d+)kg", sheet)[1]
        assert key.startswith("Corrigé:Entraînement") and f"{mass}kg×9,81" in key


def test_practice_after_printing_has_values_that_no_student_has(client, folder, tmp_path):
    exam = tmp_path / "exam.toml"
    exam.write_text(exams.EXAM.replace("N = 150", "N = [150, 300]"), "utf-8")
    make_exam(exam, out=folder / "test", copies=1, seed=1, engine="none")
    printed = {each.values["N"] for each in load_record(folder / "test").exercises[0].variants}
    (left,) = {150, 300} - printed
    sheet, key = practice(client, f"{COMPOSE}/preview")
    assert f"={left}tr/min" in sheet and str(left) in key
    make_exam(out=folder / "test", spare=8, engine="none")
    assert client.get(f"{COMPOSE}/practice/key").mimetype == "text/html"  # none is left
