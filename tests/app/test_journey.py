"""The whole job in Chromium, with axe-core on each page."""

import re

import pytest
from playwright.sync_api import expect

from pignon import grade_exam
from pignon.jobs.desk import open_desk
from pignon.pdfium import opened
from tests.app import exams
from tests.app.browsing import check_accessible

pytestmark = pytest.mark.chromium


def pdf_text(download):
    with opened(download.value.path().read_bytes()) as document:
        return "".join(page.get_textpage().get_text_range() for page in document)


def test_twelve_clicks_lead_from_an_empty_folder_to_a_pdf(page):
    clicks = []

    def click(role, name):
        clicks.append(name)
        page.get_by_role(role, name=name).first.click()

    check_accessible(page)
    click("button", "Nouveau devoir")
    for title in ("vis-écrou", "clavette", "embrayage"):
        click("checkbox", title)
    expect(page.get_by_text("3 exercices choisis")).to_be_visible()
    check_accessible(page)
    click("link", "Continuer")
    click("textbox", "Titre")
    page.keyboard.type("Devoir surveillé")
    expect(page.get_by_alt_text("Sujet, page 1")).to_be_visible()
    check_accessible(page)
    click("link", "Passer à la classe")
    click("textbox", "Collez les noms")
    page.keyboard.insert_text("\n".join(exams.NAMES))
    check_accessible(page)
    click("button", "Lire la liste")
    expect(page.get_by_label("Nom 2")).to_have_value("<b>Boris</b> & Cie")
    check_accessible(page)
    click("button", "Fabriquer les sujets")
    with page.expect_download(timeout=240_000) as download:
        page.get_by_text("Les 3 sujets sont prêts").wait_for(timeout=240_000)
        click("link", "Sujets à imprimer")
    check_accessible(page)
    assert len(clicks) <= 12
    text = pdf_text(download)
    assert all(words in text for words in ("Devoir surveillé", "Exercice 3", *exams.NAMES))
    assert "document réponse" in text.lower()


def test_copies_are_typed_and_decided_by_keyboard_alone(page, folder):
    exams.made(folder)
    page.goto("/exams/test/answers")
    check_accessible(page)
    page.get_by_role("link", name="Saisir les copies").press("Enter")
    expect(page.get_by_label("Réponse à Q1")).to_be_focused()
    page.keyboard.type("==1,5\n")
    expect(page.locator("#mark")).to_have_text("17,5 / 20")
    check_accessible(page)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("<b>Boris</b> & Cie")
    expect(page.get_by_label("Réponse à Q1")).to_be_focused()
    page.keyboard.type("4\n0,01\n")  # the pitch for the lead, then a right method
    expect(page.get_by_text("Méthode juste · 1 / 1")).to_be_visible()
    page.keyboard.press("Escape")
    page.keyboard.type("1+1\n")
    expect(page.get_by_role("heading", level=1)).to_have_text("=1+1")
    expect(page.get_by_label("Réponse à Q1")).to_be_focused()
    page.keyboard.type("huit\n")

    page.get_by_role("link", name="Décider").press("Enter")
    expect(page.locator("#expected svg")).to_be_visible()  # the diagram that is expected
    page.keyboard.type("2\n0\n")
    page.keyboard.press("Control+z")
    page.keyboard.type("=\n")
    expect(page.locator("#mean")).to_have_text("14,17 / 20")  # 17,5, 15 and 10
    expect(page.locator(".answer .badge")).to_have_text(["Juste · 2 / 2"] * 2)
    check_accessible(page)
    page.keyboard.press("Enter")
    expect(page.locator(".answer", has_text="huit")).to_be_focused()
    page.keyboard.type("cEn chiffres !\n/\n")
    expect(page.locator(".answer .badge")).to_have_text("En partie · 0,5 / 1")
    expect(page.locator("#waiting")).to_have_text("Plus rien ne vous attend")
    page.keyboard.press("Enter")

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Pronote").press("Enter")
    expect(page.get_by_text("3 lignes copiées")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").split() == ["17,5", "15", "12,5"]
    check_accessible(page)
    with page.expect_download(timeout=240_000) as download:
        page.get_by_role("button", name="Copies corrigées").press("Enter")
    assert "En chiffres" in pdf_text(download)
    page.goto("/")
    expect(page.get_by_text(re.compile(r"Moyenne\s: 15 / 20"))).to_be_visible()
    check_accessible(page)
    assert [student.mark for student in grade_exam(folder / "test").students] == [17.5, 15, 12.5]


def test_decimal_points_go_to_one_student(page, folder):
    for code in exams.made(folder):
        open_desk(folder / "test").type_answers(code, {"Q1": "8"})
    page.goto("/exams/test/decide/Q3")
    expect(page.locator(".answer").first).to_be_focused()
    page.keyboard.type("0,1\n2\n1.75\n")
    scores = [re.compile(f"· {points} / 2") for points in ("0,1", "2", "1,75")]
    expect(page.locator(".answer .badge")).to_have_text(scores)


def test_two_tabs_and_a_closed_tab_lose_nothing(page, folder):
    code = exams.made(folder)[0]
    other = page.context.new_page()
    for tab in (page, other):
        tab.goto(f"/exams/test/type/{code}")
    page.get_by_label("Réponse à Q1").fill("8")
    expect(page.locator("#mark")).to_have_text("5 / 20")
    other.get_by_label("Réponse à Q2").fill("0,02")
    other.close()
    expect(page.get_by_label("Réponse à Q1")).to_have_value("8")
    for _ in range(300):  # `wait_for_function` would take any promise for a yes
        if (
            page.evaluate("async () => (await (await fetch('?state')).json()).texts.mark")
            != "5 / 20"
        ):
            break
        page.wait_for_timeout(200)
    page.reload()
    expect(page.get_by_label("Réponse à Q2")).to_have_value("0,02")


def test_an_entry_waits_for_an_app_that_does_not_answer(page, folder):
    page.goto(f"/exams/test/type/{exams.made(folder)[0]}")
    page.context.set_offline(True)
    page.get_by_label("Réponse à Q1").fill("8")
    expect(page.get_by_role("alert")).to_contain_text("ne répond plus")
    page.context.set_offline(False)
    expect(page.locator("#mark")).to_have_text("5 / 20")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_an_exercise_is_found_copied_and_edited(page, folder):
    page.get_by_role("link", name="Catalogue", exact=True).click()
    page.get_by_label("Rechercher").fill("VIS ECROU chariot")
    expect(page.locator(".exercise:visible").first).to_contain_text("vis-écrou")
    expect(page.get_by_role("link", name="embrayage").first).to_be_hidden()
    check_accessible(page)
    page.locator(".exercise:visible a").first.click()
    expect(page.get_by_alt_text("Sujet, page 1")).to_be_visible()
    check_accessible(page)
    page.get_by_role("button", name="Copier et modifier").click()
    page.get_by_role("link", name="Voir le texte").click()
    text = page.get_by_label("Texte de l’exercice")
    expect(page.get_by_alt_text("Sujet, page 1")).to_be_visible()
    spoilt = text.input_value().replace('unit = "mm"', 'unit = "bidule"', 1)
    (path,) = folder.glob("exercises/*.toml")
    path.write_text("title = 'from another tab'", "utf-8")
    text.fill(spoilt)
    expect(page.locator("#findings")).to_contain_text(
        re.compile("unité.*bidule|bidule.*unité", re.I)
    )
    page.get_by_role("button", name="Ligne").first.click()
    assert "bidule" in text.evaluate("e => e.value.slice(e.selectionStart, e.selectionEnd)")
    expect(page.get_by_text("modifié ailleurs")).to_be_visible()
    check_accessible(page)
    page.get_by_role("link", name="Retour au catalogue").click()
    expect(page.get_by_role("heading", name="Mes exercices")).to_be_visible()
    assert path.read_text("utf-8") == spoilt


def test_the_other_pages_are_accessible_in_english(page, folder):
    exams.made(folder)
    page.get_by_role("button", name="English").click()
    for step in ("compose", "handout", "decide", "results", "class"):
        page.goto(f"/exams/test/{step}")
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        check_accessible(page)
    page.get_by_label("Or paste it").fill("Anna Exemple\n<b>Boris</b> & Cie\n=1+1")
    page.get_by_role("button", name="Read the list").click()
    expect(page.get_by_role("heading", name="Who is who?")).to_be_visible()
    check_accessible(page)
    page.get_by_label("same person as Anne Exemple").check()
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_label("Name 1")).to_have_value("Anna Exemple")


def test_a_box_ticked_before_the_scripts_have_loaded_is_saved(page, folder):
    exams.draft(folder)
    held = []
    page.route("**/main.js", lambda route: held.append(route))
    page.goto("/catalogue?exam=test", wait_until="commit")
    page.get_by_role("checkbox", name="clavette").first.check()
    held[0].continue_()
    expect(page.get_by_text("2 exercices choisis")).to_be_visible()
