"""Dropping a pile, placing a page by hand, and confirming readings from the keyboard."""

import html
import shutil

import pytest
from playwright.sync_api import expect

import pignon
from pignon.jobs.desk import open_desk
from tests.app.browsing import check_accessible, finish, send, text_of, upload
from tests.scanning.sheets import RIGHT, Sheet, make, texts
from tests.scanning.test_pages import stained

SCANS = "/exams/plaque/scans"


@pytest.fixture(scope="module")
def pile(tmp_path_factory):
    """Three copies with 14 readings to confirm, and a fourth whose codes are stained."""
    folder = tmp_path_factory.mktemp("pile")
    make(folder / "plaque", roster=["Ada Roux", "<b>Bruno</b> Petit", "Chloé Morel", "Dan Noël"])
    wrong = {"Q1": "60", "Q2": "25", "Q3": "3", "Q4": "A", "Q5": "B"}
    for copy, own in enumerate([{"Q5": "AC", "Q7": "a+d"}, {"Q1": "37,5mm"}, {}]):
        Sheet(folder / "plaque", copy).write(**wrong | own).save(folder / f"{copy}.png")
    stained(Sheet(folder / "plaque", 3).write(**RIGHT), range(4)).save(folder / "3.png")
    pignon.scan_exam(folder / "plaque", sorted(folder.glob("*.png")))
    return folder


@pytest.fixture
def exam(pile, folder):
    return shutil.copytree(pile / "plaque", folder / "plaque")


def test_dropped_files_are_read_and_a_bad_one_is_named_in_french(exam, pile, client):
    shutil.rmtree(exam / "journal")
    with (pile / "0.png").open("rb") as good, (exam / "exam.json").open("rb") as bad:
        response = client.post(SCANS, data={"files": [good, (bad, "raté.pdf")]})
    shown = html.unescape(finish(client, response).text)
    assert "1 copie reçue sur 4" in shown and "Chloé Morel" in shown
    assert "raté.pdf" in shown and "endommagé" in shown and "<b>" not in client.get(SCANS).text


def test_only_a_good_pile_gets_a_tick(exam, pile, client):
    make(exam.parent / "autre", seed="b", roster=["Ada Roux"])
    files = [upload("0.png", (pile / "0.png").read_bytes())]
    wrong = send(client, "/exams/autre/scans", files=files)
    assert "elle est de « Plaque » (dossier plaque)" in text_of(wrong)
    assert "notice ok" not in wrong.text
    files = [upload("1.png", Sheet(exam.parent / "autre").save(pile / "a.tif").read_bytes())]
    right = send(client, "/exams/autre/scans", files=files)
    assert "1 page lue, attribuée à son élève" in text_of(right) and "notice ok" in right.text


def test_a_page_placed_on_the_wrong_copy_can_be_taken_back(exam, client):
    page, (ada, *_, dan) = (
        open_desk(exam).marking().scans.pages[3],
        (Sheet(exam, copy).code for copy in range(4)),
    )
    address = f"{SCANS}/pages/{page.id}"
    client.post(f"{address}/place", data={"code": ada})
    client.post(f"{address}/use")
    client.post(f"{SCANS}/confirm", data={"page": page.id, "label": "Q1", "shown": "", "text": "9"})
    assert pignon.scan_exam(exam).answers[ada]["Q1"].text == "9"
    client.post(f"{address}/undo")
    client.post(f"{address}/place", data={"code": dan})
    answers = pignon.scan_exam(exam).answers
    assert (answers[ada]["Q1"].text, texts(answers[dan])) == ("60", RIGHT)


def test_a_stale_tab_does_not_undo_a_correction(exam, client):
    page = open_desk(exam).marking().scans.pages[0]
    for text in ("66", "60", "6?"):
        fields = {"page": page.id, "label": "Q1", "shown": "60", "text": text}
        client.post(f"{SCANS}/confirm", data=fields)
    assert open_desk(exam).marking().scans.confirmed == {page.code: {"Q1": "66"}}


@pytest.mark.chromium
def test_confirming_from_the_keyboard(exam, page):
    page.goto(SCANS)
    check_accessible(page)
    page.get_by_role("combobox").select_option(index=1)
    page.get_by_role("button", name="Attribuer").click()
    expect(page.get_by_text("4 copies reçues sur 4")).to_be_visible()
    page.get_by_role("link", name="Confirmer 14 lectures").click()
    page.wait_for_load_state()
    fields = page.locator("[name=text]")
    expect(fields).to_have_count(12)
    expect(page.get_by_role("button", name="Accepter les 12")).to_be_in_viewport(ratio=1)
    check_accessible(page)

    page.keyboard.press("Space")
    expect(page.get_by_role("dialog")).to_be_visible()
    page.keyboard.press("Escape")
    page.keyboard.press("Enter")  # Refused: Bruno's unit, a doubt and so first, was read as "?".
    expect(fields.first).to_be_focused()
    page.keyboard.type("37,5 mm²\n")
    expect(fields.nth(1)).to_be_focused()
    page.keyboard.press("Enter")
    expect(fields).to_have_count(2)
    page.wait_for_load_state()
    page.keyboard.press("Enter")
    expect(page.get_by_text("Il ne reste aucune lecture à confirmer.")).to_be_visible()
    check_accessible(page)

    ada, bruno, *_ = pignon.grade_exam(exam).students
    assert [each.answers["Q1"].verdict for each in (ada, bruno)] == ["wrong", "correct"]
    page.get_by_role("link", name="Écran précédent").click()
    expect(fields).to_have_count(2)
    page.get_by_role("link", name="Acceptées (6)").click()
    expect(fields.first).to_have_value("37,5")

    page.get_by_role("link", name="Vides (7)").click()
    expect(fields).to_have_count(7)
    page.wait_for_load_state()
    check_accessible(page)
    page.keyboard.type("a*b\n")
    expect(fields).to_have_count(6)
    assert pignon.grade_exam(exam).students[0].answers["Q6"].verdict == "correct"
