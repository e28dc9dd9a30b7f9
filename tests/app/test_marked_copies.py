"""The last step offers the brief copies first, and the correction to project."""

import pytest
from playwright.sync_api import expect

from pignon.jobs.desk import Desk
from tests.app import exams
from tests.app.browsing import check_accessible
from tests.typesetting.pages import pages_of


@pytest.mark.chromium
def test_the_sides_are_counted_and_the_correction_opens(page, folder):
    for code, lead in zip(exams.made(folder), ("8", "4"), strict=False):
        Desk(folder / "test").type_answers(code, {"Q1": lead, "Q2": "0,02"})
    page.goto("/exams/test/results")
    expect(page.locator("#sides")).to_have_text("2 faces imprimées, sur 2 feuilles.")
    check_accessible(page)
    with page.expect_download(timeout=240_000) as download:
        page.get_by_role("button", name="Copies corrigées").click()
    pages = pages_of(download.value.path())
    assert ["réviser" in each for each in pages] == [False, False, True, False]

    links = page.locator("tbody tr").nth(1).get_by_role("link").all()
    copies = [pages_of(page.request.get(it.get_attribute("href")).body()) for it in links]
    assert ["réviser" in each[0] for each in copies] == [True, False] and len(copies[0]) == 1

    with page.expect_popup() as opened:
        page.get_by_role("link", name="Projeter la correction").click()
    projected = opened.value
    projected.get_by_role("link", name="Q1").click()
    expect(projected.locator(".current .rate")).to_contain_text("50")
    projected.keyboard.press("End")
    expect(projected.locator(".current .work")).to_contain_text("8 mm")
    projected.keyboard.press("PageDown")
    expect(projected.locator(".current h2")).to_have_text("Q2")
    with page.expect_download() as download:
        page.get_by_role("link", name="un autre ordinateur").click()
    assert download.value.suggested_filename.endswith("correction.html")
