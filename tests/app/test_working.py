"""A compact exam, marked in the browser: each wrong answer is seen once."""

import pytest
from playwright.sync_api import expect

import pignon
from pignon.handwriting.pile import save_pdf
from pignon.jobs.desk import Desk
from tests.app.browsing import check_accessible
from tests.app.marking_by_eye import Teacher
from tests.scanning.worked_sheets import sat


def methods(exam):
    return {at: each.method for at, each in Desk(exam).marking().decisions.applied.items()}


@pytest.mark.chromium
def test_the_hoist_takes_one_look_for_a_wrong_answer_and_no_key_reaches_another(folder, page):
    exam, pile = folder / "test", folder.parent / "pile.pdf"
    options = {"seed": "a", "engine": "typst", "answer_sheets": True, "compact": True}
    pignon.make_exam("hoist", out=exam, roster=["Ada Roux", "Bruno Petit"], **options)
    pages, truth = sat(exam, wrong=0.3)
    assert len(pages) == 2 * 2
    save_pdf(pages, pile)
    assert pignon.scan_exam(exam, pile).to_settle == []

    teacher = Teacher(page, "test", truth)
    page.goto("/exams/test/working")
    check_accessible(page)
    expect(page.locator(".key .working").first).to_be_in_viewport()
    page.wait_for_selector("#methods[data-ready]")
    with page.expect_navigation():
        page.keyboard.down("ArrowRight")
    page.wait_for_selector("#methods[data-ready]")
    page.keyboard.down("ArrowRight")  # still held
    page.keyboard.up("ArrowRight")
    page.keyboard.type("2 erreurs\n")
    page.keyboard.press("ArrowLeft")
    page.click("#for-last")
    expect(page.locator("#last-comment")).to_have_text("2 erreurs")
    assert list(methods(exam).values()) == [1]

    page.wait_for_selector("#methods[data-ready]")
    with page.expect_navigation():
        page.get_by_role("button", name="La moitié").click()
    page.wait_for_selector("#methods[data-ready]")
    box = page.get_by_role("button", name="La moitié").bounding_box()
    page.mouse.move(box["x"] + 9, box["y"] + 9)
    page.mouse.down(click_count=2)  # a slow second click
    page.mouse.up(click_count=2)
    with page.expect_navigation():
        page.keyboard.press("Control+z")
    expect(page.get_by_role("button", name="La moitié")).to_have_attribute("aria-pressed", "true")
    assert sorted(methods(exam).values()) == [0.5, 1]

    looks = teacher.mark_all()
    marking = Desk(exam).marking()
    assert not marking.waiting_for
    assert len({look[1:] for look in looks}) == len(looks) <= 2 * 180 / 30 - 2
    written = {s.code: {k: a.typed for k, a in s.answers.items()} for s in marking.students}
    assert written == truth
