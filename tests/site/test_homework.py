from random import Random

import pytest

from pignon_grader.record.codes import random_code
from tests import students
from tests.site.visits import answer, card, enter, homework, text_of, write_site
from tests.support import run_json

pytestmark = pytest.mark.chromium

# Z1 = 20, Z2 = 70 and m = 3 mm give d1 = 60 mm, d2 = 210 mm and a = 135 mm.
PINNED = """
[[exercises]]
id = "spur-geometry"
questions = ["d1", "d2", "a"]
points = 3
givens = { Z1 = 20, Z2 = 70, m = 3 }
"""
VERDICTS = """all => all.map(
    one => [one.dataset.label, one.querySelector(".verdict").dataset.verdict]
)"""


def pinned_homework(folder, top=""):
    (folder / "exam.toml").write_text(top + PINNED, encoding="utf-8")
    record, path = homework(folder, folder / "exam.toml")
    return record.copies[0].code, path


def test_a_code_opens_its_sheet_however_it_is_typed(visit, tmp_path):
    record, path = homework(tmp_path, "spur-geometry", "--copies", 60)
    page, [exercise] = visit(path), record.exercises
    by_code = sorted(record.copies, key=lambda copy: copy.code)
    for copy in (by_code[0], by_code[-1]):
        page.get_by_label("Code").fill(f" {copy.code[:3].lower()}-{copy.code[3:]} ")
        page.keyboard.press("Enter")
        page.get_by_text(f"Sujet {copy.code}").wait_for()
        for label, text in students.exact(exercise, exercise.variants[copy.variants[0]]).items():
            enter(page, label, text)
        page.get_by_role("button", name="Tout vérifier").click()
        assert "Tout est juste" in text_of(page.locator("#score"))
        page.get_by_role("link", name="Changer de code").click()


def test_a_mistyped_code_is_told_what_is_wrong(visit, tmp_path):
    code, path = pinned_homework(tmp_path)
    page = visit(path)
    for typed, told in [
        (code[:-1], "compte 6 caractères"),
        ("constructor", "compte 6 caractères"),
        (f"O{code[1:]}", "le caractère O"),
        (code[1] + code[0] + code[2:], "deux sont inversés"),
        (random_code(Random(0)), "pas celui d’un sujet de ce devoir"),
    ]:
        page.get_by_label("Code").fill(typed)
        page.get_by_role("button", name="Ouvrir").click()
        assert told in text_of(page.get_by_role("alert"))
        assert not page.locator("#work").is_visible()


def test_verdicts_name_mistakes_and_carry_them_without_giving_the_value(visit, tmp_path):
    code, path = pinned_homework(tmp_path)
    page = visit(path, code)
    assert answer(page, "Q1", "30").startswith("✗ Faux · 0 sur 1")
    assert "rayon" in text_of(card(page, "Q1"))
    assert answer(page, "Q2", "21 cm") == "✓ Juste · 1 sur 1"
    assert "Méthode juste · 1 sur 1" in answer(page, "Q3", "120")
    assert "en Q1" in text_of(card(page, "Q3"))
    assert "À reformuler" in answer(page, "Q2", "200 ou 220")
    assert not {"60", "135"} & set(text_of(page.locator("main")).split())
    assert "Juste" in answer(page, "Q1", "60")
    assert "Faux" in text_of(card(page, "Q3"))


def test_the_page_shows_how_an_answer_is_read(visit, tmp_path):
    code, path = pinned_homework(tmp_path, 'lang = "en"\nrequire_units = true')
    page = visit(path, code)
    for typed, read in [
        ("1.7125 m", "Read as: 1 712.5 mm"),
        ("1,712 mm", "Read as: 1 712 mm or 1.712 mm"),
        ("60", "Read as: 60, with no unit"),
        ("3 kg", "Read as: 3, in a unit of another quantity"),
        ("12 -", "Not readable yet…"),
        ("", ""),
    ]:
        enter(page, "Q1", typed)
        assert text_of(page.locator("#Q1-echo")) == read
    assert "The unit is missing." in answer(page, "Q1", "60")


def test_help_comes_by_steps_and_a_copied_solution_scores_nothing(visit, tmp_path):
    code, path = pinned_homework(tmp_path)
    page = visit(path, code)
    question = card(page, "Q2")
    for button, shown, withheld in [
        ("voir la loi", "La loi", "70"),
        ("voir l’application numérique", "70", "210"),
        ("Voir la correction", "210 mm", "Aide"),
    ]:
        question.get_by_role("button", name=button).click()
        assert shown in text_of(question)
        assert withheld not in text_of(question)
    assert "ne compte pas" in answer(page, "Q2", "210")
    answer(page, "Q1", "60")
    page.reload()
    page.wait_for_selector(".question")
    assert page.locator("#Q2").input_value() == "210"
    assert text_of(page.locator("#score")) == "Score : 1 sur 3"


def test_changes_made_after_the_exam_apply(visit, tmp_path):
    code, _ = pinned_homework(tmp_path)
    changes = 'format = 1\nvoid = ["Q2"]\ntolerance = { Q1 = "10%" }'
    (tmp_path / "changes.toml").write_text(changes, encoding="utf-8")
    page = visit(write_site(tmp_path / "changed.html", tmp_path), code)
    assert "Juste" in answer(page, "Q1", "64")
    assert "Hors barème" in text_of(card(page, "Q2"))
    assert text_of(page.locator("#score")) == "Score : 1 sur 2"


@pytest.mark.parametrize("lang", ["fr", "en"])
def test_downloads_get_from_grade_the_verdicts_that_the_page_gave(visit, tmp_path, lang):
    names = ("screw-nut", "cone-clutch")
    record, path = homework(tmp_path / "exam", *names, "--copies", 8, "--lang", lang)
    page, random, shown = visit(path), Random(lang), {}
    forms = ["={}", "-{}", " +{}", '"{}"', "{};3", "@{}", "−{}", "{} ; {}", "-12°30'", "=12,5"]
    for number, copy in enumerate(record.copies):
        page.evaluate("code => location.hash = code", copy.code)
        page.get_by_text(copy.code).wait_for()
        for exercise, index in zip(record.exercises, copy.variants, strict=True):
            simulate = students.exact if number < 2 else students.rounding
            typed = simulate(exercise, exercise.variants[index], lang)
            for question in exercise.questions:
                text = typed.get(question.label)
                if question.kind == "number" and number:
                    text = forms[0 if number == 1 else random.randrange(len(forms))].format(text, 1)
                if text and (number < 2 or random.random() < 0.8):
                    enter(page, question.label, text)
        page.locator("#check-all").click()
        shown[copy.code] = page.locator(".question:has(input)").evaluate_all(VERDICTS)
        with page.expect_download() as download:
            page.locator("#download").click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
    files = sorted(tmp_path.glob("*.csv"))
    assert not any('"=' in file.read_text(encoding="utf-8") for file in files)
    results = run_json("grade", tmp_path / "exam", *files)
    assert (len(files), results["problems"]) == (8, [])
    for student in results["students"]:
        verdicts = dict(shown[student["code"]])
        assert verdicts == {label: student["answers"][label]["verdict"] for label in verdicts}
    for copy in record.copies[:2]:
        assert {verdict for _, verdict in shown[copy.code]} == {"correct"}


def test_there_is_no_file_of_no_answers(visit, tmp_path):
    code, path = pinned_homework(tmp_path)
    page = visit(path, code)
    page.locator("#download").click()
    assert "aucune réponse" in text_of(page.locator("#downloaded"))
