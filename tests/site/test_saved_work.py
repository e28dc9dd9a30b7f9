"""Saved work opens whole, from an earlier form or a failing store. Never edit the fixtures."""

import shutil

import pytest

from tests.model.own_exercise import write_exercise
from tests.site.mock_scorm import Course
from tests.site.visits import answer, card, enter, text_of, write_site
from tests.support import DATA, run

pytestmark = pytest.mark.chromium

THROWS = "() => { throw new DOMException('no'); }"
FAILURES = {
    "silent": "IDBFactory.prototype.open = () => ({})",
    "blocked": f"IDBFactory.prototype.open = {THROWS}",
    "unreadable": f"IDBObjectStore.prototype.getAll = {THROWS}",
    "full": f"IDBObjectStore.prototype.put = {THROWS}",
}


@pytest.fixture
def made(tmp_path):
    return shutil.copytree(DATA / "format-1/made", tmp_path / "made")


def assert_whole(page):
    assert card(page, "Q1").locator("input").input_value() == "0,314"
    assert "Juste" in text_of(card(page, "Q1").get_by_role("status"))
    assert card(page, "Q2").locator("input").input_value() == "12 N.m"
    assert card(page, "Q2").locator(".hint:visible").count() == 1


def test_work_in_local_storage_is_taken_over_and_outlives_it(visit, made):
    path = write_site(made / "page.html", made)
    saved = (DATA / "page-1/local-storage.json").read_text(encoding="utf-8")
    page = visit(path, before=f"Object.assign(localStorage, {saved})")
    page.locator("#code:focus").wait_for()  # the sheet itself is not even opened
    page.evaluate("localStorage.clear()")
    assert_whole(visit(path, "A3JJ77"))


def test_work_kept_by_an_lms(browser, made):
    assert run("export", "scorm", made).exit_code == 0
    course = Course(browser, made / "homework.zip")
    saved = (DATA / "page-1/suspend-data.json").read_text(encoding="utf-8")
    course.students["s1"] = {"cmi.core.student_id": "s1", "cmi.suspend_data": saved}
    assert_whole(course.visit("s1", "Anne Exemple"))
    course.leave()


def test_counted_work_kept_by_an_lms(browser, made):
    assert run("export", "scorm", made, "--counted").exit_code == 0
    course = Course(browser, made / "homework.zip")
    saved = (DATA / "page-2/suspend-data.json").read_text(encoding="utf-8")
    course.students["s1"] = {"cmi.core.student_id": "s1", "cmi.suspend_data": saved}
    frame = course.visit("s1", "Anne Exemple")
    assert_whole(frame)
    assert [frame.is_disabled(box) for box in ("#Q1", "#Q2")] == [True, False]
    assert course.leave()["cmi.suspend_data"] == saved


def typed(page):
    return [card(page, label).locator("input").input_value() for label in ("Q1", "Q2", "Q3")]


def settled(page):
    """Waits until IndexedDB has everything."""
    page.wait_for_function("() => !Object.keys(localStorage).some((key) => key.includes('newer'))")
    return page


@pytest.mark.parametrize("failure", FAILURES)
def test_a_visit_without_the_database_adds_its_work_to_the_rest(visit, made, failure):
    path = write_site(made / "page.html", made)
    first = visit(path, "A3JJ77")
    enter(first, "Q1", "11")
    enter(first, "Q2", "12")
    settled(first).close()
    for label, text in (("Q1", "22"), ("Q3", "23")):
        failing = visit(path, "A3JJ77", before=FAILURES[failure])
        enter(failing, label, text)
        failing.locator("#check-all").click()
        failing.close()
    later = settled(visit(path, "A3JJ77"))
    assert typed(later) == ["22", "12", "23"]
    enter(later, "Q1", "")
    settled(later).evaluate("localStorage.clear()")
    assert typed(visit(path, "A3JJ77")) == ["", "12", "23"]


def test_what_an_earlier_page_left_never_undoes_later_work(visit, made):
    path = write_site(made / "page.html", made)
    saved = (DATA / "page-1/local-storage.json").read_text(encoding="utf-8")
    page = visit(path, "A3JJ77", before=f"Object.assign(localStorage, {saved})")
    enter(page, "Q1", "5")
    settled(page).close()
    enter(visit(path, "A3JJ77", before=FAILURES["blocked"]), "Q3", "7")
    assert typed(visit(path, "A3JJ77")) == ["5", "12 N.m", "7"]


def test_a_visit_without_the_database_lowers_no_score_but_may_clear_it(visit, tmp_path):
    own = write_exercise(tmp_path, ["D = 2*d"], {"d": 'value = 10, unit = "mm"'}, {"D": "mm"})
    book = write_site(tmp_path / "page.html", own, "--variants", 1)
    page = visit(book, "own")
    answer(page, "Q1", "20")
    settled(page).close()
    enter(visit(book, "own", before=FAILURES["blocked"]), "Q1", "3")
    visit(book).get_by_text("1 sur 1").wait_for()
    assert card(visit(book, "own"), "Q1").locator("input").input_value() == "3"

    page = visit(book, before=FAILURES["blocked"])
    page.get_by_text("Effacer ma progression").click()
    page.get_by_role("button", name="Oui").click()
    visit(book).get_by_text("0 sur 1").wait_for()
    assert card(visit(book, "own"), "Q1").locator("input").input_value() == ""
