"""The history, matters to settle, and downloads that are always the screen's marks."""

import errno
import io
import os
import re
import shutil
from unittest.mock import Mock

import openpyxl
import pytest
from playwright.sync_api import expect

import pignon
from pignon.jobs import desk as desk_module
from pignon.jobs.desk import Desk
from tests.app import exams
from tests.app.browsing import check_accessible, save, text_of
from tests.grading.room import CODE, Room, work_of
from tests.journal.machines import synchronise
from tests.support import contents, run


def downloaded(client, address):
    workbook = openpyxl.load_workbook(io.BytesIO(client.get(f"/exams/test/{address}").data))
    return workbook.active["C2"].value


def test_a_download_has_the_screens_marks_and_writes_nothing(client, folder):
    anne = exams.made(folder)[0]
    save(client, f"/exams/test/type/{anne}", "Q1", "8")
    run("grade", folder / "test", "--points", "Q1=5")
    older = contents(folder)
    run("grade", folder / "test", "--undo", "Q1")
    save(client, f"/exams/test/type/{anne}", "Q2", "0,02")
    for name in ("changes.toml", "marks.xlsx", "report.html"):
        (folder / "test" / name).write_bytes(older[folder / "test" / name])
    before = contents(folder)
    assert client.get("/exams/test/results?column").json["column"].startswith("10\n")
    assert downloaded(client, "results/marks.xlsx") == downloaded(client, "files/marks.xlsx") == 10
    for step in ("", "/answers", "/decide", "/history", "/results/report.html", "/handout"):
        assert client.get(f"/exams/test{step}", follow_redirects=True).status_code == 200
    assert contents(folder) == before


def test_the_sheets_are_outdated_by_a_change_of_record_and_by_no_time(client, folder):
    exams.made(folder)
    (folder / "test/sheets.pdf").write_bytes(b"%PDF")
    (folder / "test/exam.json").touch()
    assert "notice warning" not in client.get("/exams/test/handout").text
    exams.made(folder, names=[*exams.NAMES, "Zoé Tardive"])
    (folder / "test/sheets.pdf").touch()
    assert "notice warning" in client.get("/exams/test/handout").text
    assert "Classe ou en-tête modifiés (4 sujets)" in text_of(client.get("/exams/test/history"))
    run("print", folder / "test", "--engine", "typst")
    assert "notice warning" not in client.get("/exams/test/handout").text


@pytest.mark.parametrize("page_of_points", ["decide", "type"])
def test_points_keep_a_comment_that_got_the_folder_first(
    client, folder, monkeypatch, page_of_points
):
    anne = exams.made(folder)[0]
    elsewhere, locked = Desk(folder / "test"), desk_module.locked
    elsewhere.type_answers(anne, {"Q1": "8"})

    def after_the_comment(path):
        monkeypatch.setattr(desk_module, "locked", locked)
        elsewhere.decide(anne, "Q3", None, "Soigné")
        return locked(path)

    monkeypatch.setattr(desk_module, "locked", after_the_comment)
    if page_of_points == "decide":
        client.post("/exams/test/decide/Q3", data={"who": anne, "points": "2"})
    else:
        save(client, f"/exams/test/type/{anne}", "Q3", "2")
    decision = elsewhere.marking().decision(anne, "Q3")
    assert (decision.points, decision.comment) == (2, "Soigné")


@pytest.mark.chromium
def test_a_disagreement_is_settled_and_an_act_taken_back(folder, page):
    boris = exams.made(folder)[1]
    Desk(folder / "test").type_answers(boris, {"Q1": "8"})
    home = shutil.copytree(folder / "test", folder.parent / "home")
    Desk(folder / "test").decide(boris, "Q3", 2)
    Desk(home).decide(boris, "Q3", 0.5, "<i>À revoir</i>")
    synchronise(home, folder / "test")

    page.goto("/")
    expect(page.get_by_text("1 point à régler")).to_be_visible()
    page.goto("/exams/test/results")
    expect(page.get_by_role("row").filter(has_text="provisoire")).to_contain_text("Boris")
    expect(page.locator("dd").get_by_text("provisoire")).to_have_count(1)  # the mean
    check_accessible(page)
    page.get_by_role("button", name=re.compile(r"2 sur 2")).click()
    expect(page.get_by_text(re.compile("À régler|provisoire", re.IGNORECASE))).to_have_count(0)
    expect(page.get_by_role("row", name="<b>Boris</b> & Cie 15")).to_be_visible()

    page.get_by_role("link", name="Historique").click()
    check_accessible(page)
    page.get_by_role("button", name=re.compile("Annuler.*saisie de")).click()
    expect(page.get_by_text("Annulation", exact=True)).to_be_visible()
    assert Desk(folder / "test").marking().student(boris).mark is None


@pytest.mark.chromium
def test_a_decision_that_the_disk_refuses_is_sent_again(folder, page, monkeypatch):
    codes, desk = exams.made(folder)[:2], Desk(folder / "test")
    for code in codes:
        desk.type_answers(code, {"Q1": "8"})
    page.goto("/exams/test/decide/Q3")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", Mock(side_effect=OSError(errno.ENOSPC, "No space")))
        page.keyboard.type("2\n1\n")
        expect(page.locator("#alert")).to_be_visible()
    expect(page.locator("#waiting")).to_have_text("Plus rien ne vous attend")
    expect(page.locator("#alert")).to_be_hidden()
    assert [desk.marking().student(code).mark for code in codes] == [15, 10]


def test_an_outdated_decision_is_dropped_in_one_click_and_home_counts_as_deciding_does(
    client, folder
):
    anne, desk = exams.made(folder)[0], Desk(folder / "test")
    desk.type_answers(anne, {"Q1": "huit", "Q2": "vite"})
    desk.decide(anne, "Q1", 0.5)
    desk.type_answers(anne, {"Q1": "8"})
    for address in ("/", "/exams/test/decide"):  # Q2 and the diagram
        assert "2 réponses vous attendent" in text_of(client.get(address))
    assert "Oublier cette ancienne décision" in text_of(client.get("/exams/test/results"))
    client.post("/exams/test/matters/outdated")
    assert "ancienne décision" not in text_of(client.get("/exams/test/results"))
    assert (pignon.grade_exam(folder / "test").problems, desk.marking().student(anne).mark) == (
        [],
        5,
    )


@pytest.mark.chromium
def test_matters_follow_the_teacher_until_each_is_settled(folder, page):
    room = Room(folder / "test")
    room.desk.set_absent(CODE["David"], True)
    room.table(Anne=work_of("Boris", 5), Boris=work_of("Anne", 7), David=work_of("David", 6))
    room.scan(Chloé=[""] * 8)

    page.goto("/")
    expect(page.get_by_text("3 points à régler")).to_be_visible()
    expect(page.get_by_text("provisoire", exact=True)).to_be_visible()
    for step in ("answers", "decide", "results", f"type/{CODE['David']}"):
        page.goto(f"/exams/test/{step}")
        expect(page.get_by_text("3 points à régler")).to_be_visible()
    check_accessible(page)
    page.get_by_role("button", name="Annuler l’absence").click()
    page.get_by_role("link", name="Tout voir en grand").click()
    expect(page.get_by_role("heading", name="À régler")).to_be_visible()
    check_accessible(page)
    page.get_by_role("button", name="Feuilles échangées").click()
    expect(page.get_by_role("article")).to_have_count(1)
    page.get_by_role("button", name="Copie blanche").click()
    expect(page.get_by_text("Plus rien à régler")).to_be_visible()
    assert room.marks == {"Anne": 7, "Boris": 5, "Chloé": 0, "David": 6}
