"""Decide: what is meant for one student reaches no other, and what follows is in sight."""

import pytest
from playwright.sync_api import expect

from pignon.jobs.desk import open_desk
from tests.app import exams
from tests.app.browsing import SCRIPT, check_accessible, text_of
from tests.grading import jack


def decisions(page, desk, label="Q3"):
    """Each student's points and comment, once the page has sent all that it has."""
    page.wait_for_function(
        "() => dispatchEvent(new Event('beforeunload', { cancelable: true }))", polling=50
    )
    marking = desk.marking()
    decided = (marking.decision(who, label) for who in marking.keys)
    return [each and (each.points, each.comment) for each in decided]


@pytest.fixture
def desk(folder):
    """Twelve diagrams wait, each out of 2."""
    exams.made(folder, names=[f"Élève {letter}" for letter in "ABCDEFGHIJKL"])
    rows = "".join(f"{code};8;\n" for code in open_desk(folder / "test").marking().keys)
    (folder / "typed.csv").write_text(f"code;Q1;Q2\n{rows}", "utf-8")
    open_desk(folder / "test").add_file(folder / "typed.csv")
    return open_desk(folder / "test")


def hold(page, key):
    for _ in range(4):  # all but the first are repeats
        page.keyboard.down(key)
    page.keyboard.up(key)


def on_azerty(page, text):
    """Type as a French keyboard does without Shift: its digit keys give other signs."""
    session = page.context.new_cdp_session(page)
    for key in text:
        if (digit := "à&é\"'(-è_ç".find(key)) < 0:
            page.keyboard.type(key)
        else:
            pressed = {"key": key, "code": f"Digit{digit}"}
            session.send("Input.dispatchKeyEvent", {"type": "keyDown", "text": key, **pressed})
            session.send("Input.dispatchKeyEvent", {"type": "keyUp", **pressed})


def test_keys_reach_the_student_that_they_are_meant_for(page, desk):
    page.goto("/exams/test/decide/Q3")
    expect(page.locator(".answer").first).to_be_focused()
    page.keyboard.type("/cSans unité\n0,50\n")
    page.keyboard.type("0,51\n")  # an Enter was forgotten, so this one only asks
    page.keyboard.press("Backspace")
    page.keyboard.type("\n=zéro faute\n1Pas fini : 1 sur 2\n1 2 erreurs\n")
    hold(page, "2")
    hold(page, "c")
    page.keyboard.type("Bien")
    hold(page, "Enter")
    page.keyboard.type("cD’abord\n,25\n")  # the comment, then the points
    on_azerty(page, "àà revoir\n&,(écrire l’unité\nà refaire\né\n")
    page.keyboard.type("1,5\n")
    page.keyboard.press("Control+z")
    assert decisions(page, desk) == [
        *[(1, "Sans unité"), (0.5, ""), (0.5, ""), (2, "zéro faute"), (1, "Pas fini : 1 sur 2")],
        *[(1, "2 erreurs"), (2, "Bien"), (0.25, "D’abord"), (0, "à revoir")],
        *[(1.5, "écrire l’unité"), (2, "à refaire"), None],
    ]


def test_clicks_reach_the_student_that_they_are_meant_for(page, desk):
    desk.decide(desk.marking().keys[11], "Q3", 1, "À revoir")
    page.goto("/exams/test/decide/Q3")
    cards = page.locator(".answer")

    def at_the_foot(rank):
        """Where that card's 0 is, once the next card is out of sight."""
        cards.nth(rank).evaluate("card => card.scrollIntoView({ block: 'end' })")
        box = cards.nth(rank).locator("[data-points='0']").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    page.mouse.dblclick(*at_the_foot(5), delay=40)
    page.locator("#comments button").dblclick()
    spot = at_the_foot(7)
    page.mouse.move(*spot)  # the key beside the list is that of the card under the pointer
    expect(page.locator("#expected h2")).to_contain_text("Élève H")
    page.mouse.click(*spot)
    expect(cards.nth(7).locator(".verdict")).to_contain_text("0 / 2")
    page.mouse.click(*spot)  # too slow for a double click
    cards.nth(9).locator("[data-points='2.0']").click()
    page.locator("#undo").dblclick()
    page.evaluate("scrollTo(0, 0)")
    page.keyboard.type("1")  # the current card is out of sight, and is only brought back
    expect(cards.nth(9)).to_be_in_viewport()
    assert decisions(page, desk)[4:11] == [None, (0, "À revoir"), None, (0, ""), None, None, None]


def test_a_frame_shows_what_follows_and_is_marked_as_if_typed(page, folder):
    jack.make(folder / "jack", jack.RIGHT)
    desk = open_desk(folder / "jack")
    jack.scan(desk, 0, "7854", "4712", "A", None, "2", "B", "")  # T4 follows; 50/25 is T5's
    page.goto("/exams/jack/decide")
    card = page.locator(".answer")
    for text in ("4712", "il en découle : T4"):
        expect(card).to_contain_text(text)
    expect(page.locator("#expected")).to_contain_text("Tiges")
    check_accessible(page)
    card.get_by_role("button", name="T5").click()
    expect(card.locator(".mark")).to_have_text("8,57 / 20")  # Q2, Q3 and Q5, out of 7
    expect(page.locator("#waiting")).to_have_text("Plus rien ne vous attend")
    page.keyboard.press("Control+z")
    expect(card.locator(".verdict")).to_have_class("badge verdict review")
    page.keyboard.type("0\n")
    page.get_by_role("link", name="Passer à Q5").click()
    expect(card).to_contain_text("l’élève a choisi : T5")
    expect(card).not_to_contain_text("votre professeur")


def test_a_frame_is_not_read_over_an_answer_that_has_changed(client, folder):
    jack.make(folder / "jack", jack.RIGHT)
    anne = jack.scan(open_desk(folder / "jack"), 0, "1963", "1178", "B", None, "5", "A", "")

    def read(text, seen):
        fields = {"who": anne, "read": text, "seen": seen}
        return client.post("/exams/jack/decide/Q4", data=fields, headers=SCRIPT)

    assert read("T?", "").status_code == 400
    assert read("t 2", "").json["answer"]["verdict"] == "correct"
    assert read("T3", "").status_code == 400


def test_a_missing_page_is_no_row_of_cards(client, folder):
    jack.make(folder / "jack", jack.RIGHT)
    jack.scan(open_desk(folder / "jack"), 0, "1963", "1178", "B")
    page = text_of(client.get("/exams/jack/decide/Q7"))
    assert "Plus de réponse à décider" in page and "À décider ( 0 )" in page
    assert "La page de cette réponse n'est pas numérisée" in page
