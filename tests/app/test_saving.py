"""An entry that the app fails to store is sent again, and holds its page meanwhile."""

import pytest
from flask import request
from playwright.sync_api import expect

from pignon_grader.wording.messages import InputError
from tests.app import exams
from tests.app.browsing import check_accessible

pytestmark = pytest.mark.chromium

FAILURES = {
    "full disk": OSError(28, "No space left on device"),
    "refusal": InputError("this file cannot be written"),
    "fault": KeyError("ours"),
}


@pytest.fixture
def failing(server):
    """The error that a save of each field meets, for as long as it is listed here."""
    errors = {}

    @server.app.before_request
    def fail():
        if error := errors.get(request.form.get("field")):
            raise error

    return errors


@pytest.fixture
def copy(failing, page, folder):
    """The page where the first copy is typed."""
    page.goto(f"/exams/test/type/{exams.made(folder)[0]}")
    return page


def box(page, label):
    return page.get_by_label(f"Réponse à {label}")


def type_and_send(page, label, text):
    with page.expect_response(lambda reply: f"value={text}" in (reply.request.post_data or "")):
        box(page, label).fill(text)


def stored(page):
    answers = page.request.get(f"{page.url}?state").json()["answers"]
    return [answers[label]["typed"] for label in ("Q1", "Q2")]


@pytest.mark.parametrize("failure", FAILURES)
def test_a_failed_save_holds_the_page_until_it_is_stored(failure, failing, copy):
    address, alert = copy.url, copy.get_by_role("alert")
    failing["Q1"] = FAILURES[failure]
    type_and_send(copy, "Q1", "8")
    type_and_send(copy, "Q2", "5")
    expect(copy.locator("tr:has([name=Q2]) .badge")).not_to_be_empty()
    assert alert.is_visible() and not copy.locator("#status").inner_text()
    with copy.expect_response(lambda reply: not reply.ok):
        copy.keyboard.press("PageDown")
    assert (copy.url, stored(copy)) == (address, ["", "5"])

    failing.clear()
    expect(alert).to_be_hidden()
    assert (copy.url, stored(copy)) == (address, ["8", "5"])
    with copy.expect_navigation():
        copy.keyboard.press("PageDown")
    assert copy.url != address


def test_the_alert_stays_for_the_last_failure_and_the_later_entry_wins(failing, copy):
    failing.update(Q1=InputError("first cause"), Q2=InputError("second cause"))
    type_and_send(copy, "Q1", "7")
    type_and_send(copy, "Q2", "5")
    type_and_send(copy, "Q1", "8")
    del failing["Q1"]
    expect(copy.locator("#mark")).to_have_text("5 / 20")
    expect(copy.get_by_role("alert")).to_contain_text("Second cause")
    check_accessible(copy)
    failing.clear()
    expect(copy.get_by_role("alert")).to_be_hidden()
    assert stored(copy) == ["8", "5"]


def test_an_entry_put_back_after_a_lost_reply_is_sent_too(copy):
    type_and_send(copy, "Q1", "8")
    copy.route(copy.url, lambda route: (route.fetch(), route.abort()), times=1)
    box(copy, "Q1").fill("9")
    expect(copy.get_by_role("alert")).to_be_visible()
    type_and_send(copy, "Q1", "8")
    assert stored(copy) == ["8", ""]


def test_an_entry_that_is_never_taken_can_be_given_up(failing, copy):
    failing["Q1"] = FAILURES["refusal"]
    box(copy, "Q1").press("8")
    asked = []
    copy.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    with copy.expect_navigation():
        copy.get_by_role("button", name="Y renoncer").click()
    assert asked == ["beforeunload"] and box(copy, "Q1").input_value() == ""
