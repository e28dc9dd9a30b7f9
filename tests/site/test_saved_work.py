"""Work that a page saved in an earlier form opens whole. The fixtures are never edited."""

import shutil

import pytest

from tests.site.mock_scorm import Course
from tests.site.visits import card, text_of, write_site
from tests.support import DATA, run

pytestmark = pytest.mark.chromium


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
