"""A student answers each kind of question on the page."""

import pytest

from tests.marking import winch
from tests.site.visits import answer, card, text_of, write_site

pytestmark = pytest.mark.chromium


def test_each_kind_is_answered_marked_and_kept(visit, tmp_path):
    page = visit(write_site(tmp_path / "page.html", winch.PATH, "--variants", 1), "winch")
    label = {question.symbol: question.label for question in winch.exercise().questions}
    assert "Faux" in answer(page, label["law"], "FD/2")
    assert text_of(card(page, label["law"]).locator(".echo")) == "Lu : C = F × D / 2"
    assert "votre résultat en Q1" in answer(page, label["C"], "200")
    assert "Juste" in answer(page, label["speed"], "2πN/60")
    assert "Juste" in answer(page, label["bearing"], "6007")
    assert "enseignant" in answer(page, label["part"], "clavete")
    assert "Juste" in answer(page, label["part"], "Une clavette")
    several = card(page, label["true"])
    for position, verdict in ((0, "votre résultat en Q2"), (1, "Juste")):  # 200 < 250 < 283
        several.get_by_role("checkbox").nth(position).check()
        several.locator(".check").click()
        assert verdict in text_of(several.get_by_role("status"))
    page.reload()
    page.wait_for_selector(".question")
    ticked = [box.is_checked() for box in card(page, label["true"]).get_by_role("checkbox").all()]
    assert ticked == [True, True, False, False]
