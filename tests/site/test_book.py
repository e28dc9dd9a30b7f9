import re

import pytest
from PIL import Image

from pignon.model.reading.catalogue import exercise_ids
from tests.model.own_exercise import write_exercise
from tests.site.visits import PHONE, answer, card, data_in, enter, text_of, write_site

pytestmark = pytest.mark.chromium

BLOCK_STORAGE = """Object.defineProperty(window, "localStorage", {
    get() { throw new DOMException("denied", "SecurityError"); },
})"""
FILL_STORAGE = "Storage.prototype.setItem = () => { throw new DOMException('full'); }"
BLOCK_DATABASE = BLOCK_STORAGE.replace("localStorage", "indexedDB")
FILL_DATABASE = "IDBObjectStore.prototype.put = () => { throw new DOMException('full'); }"
SPOIL_STORAGE = """for (const key of ["progress:own", "ID:draw:own", "ID:work:own"]) {
    localStorage[`pignon:${key}`] = '{"index": 99, "Q1": {"text": 3}, "Q2": null, "best": "x"}';
}"""
STORAGES = {
    "sound": "",
    "spoilt": SPOIL_STORAGE,
    "no localStorage": BLOCK_STORAGE,
    "no IndexedDB": BLOCK_DATABASE,
    "blocked": f"{BLOCK_STORAGE}; {BLOCK_DATABASE}",
    "full": f"{FILL_STORAGE}; {FILL_DATABASE}",
}


@pytest.fixture
def book(tmp_path):
    """One exercise: a diameter d to double, then a length to triple."""
    givens = {"d": 'values = [10, 20, 30], unit = "mm"'}
    path = write_exercise(tmp_path, ["D = 2*d", "L = 3*D"], givens, {"D": "mm", "L": "mm"})
    return write_site(tmp_path / "page.html", path, "--variants", 3)


def diameter(page):
    return int(re.search(r"(\d+) mm", text_of(page.locator(".statement .givens")))[1])


@pytest.mark.parametrize("storage", STORAGES)
def test_a_student_picks_answers_and_draws_another_whatever_the_storage(visit, book, storage):
    page, seen = (
        visit(book, before=STORAGES[storage].replace("ID:", f"{data_in(book)['id']}:")),
        set(),
    )
    page.get_by_text("0 sur 1").wait_for()
    page.get_by_role("link", name="Essai").click()
    for _ in range(3):
        page.locator("h2:focus").wait_for()
        seen.add(d := diameter(page))
        assert page.locator("#Q1").input_value() == ""
        assert "Juste" in answer(page, "Q1", f"{2 * d}")
        assert "Juste" in answer(page, "Q2", f"{6 * d} mm")
        page.get_by_role("button", name="Nouveau tirage").click()
    assert seen == {10, 20, 30}
    page.get_by_role("link", name="Tous les exercices").click()
    page.get_by_text("1 sur 1").wait_for()
    assert page.locator("#no-storage").is_visible() == (storage in ("blocked", "full"))


def test_progress_outlives_the_visit_until_it_is_cleared(visit, book):
    page = visit(book, "own")
    answer(page, "Q1", f"{2 * diameter(page)}")
    page.evaluate("localStorage.clear()")  # as Moodle does at each login
    page = visit(book)
    page.get_by_text(re.compile(r"Meilleur score\s: 50\s%")).wait_for()
    page.get_by_text("Effacer ma progression").click()
    page.get_by_role("button", name="Oui").click()
    page.reload()
    page = visit(book)
    page.get_by_text("0 sur 1").wait_for()
    assert "score" not in text_of(page.locator(".topic"))


def test_the_keyboard_alone_is_enough(visit, book):
    page = visit(book)
    keys = page.keyboard

    def tab_to(selector):
        for _ in range(12):
            keys.press("Tab")
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to(".topic a")
    keys.press("Enter")
    page.locator("h2:focus").wait_for()
    tab_to("#Q1")
    keys.type(f"{2 * diameter(page)}\n")
    assert "Juste" in text_of(card(page, "Q1"))
    for kind in ("law", "substitution", "solution"):
        tab_to(".help")
        keys.press("Space")
        assert page.locator(".hint:focus").get_attribute("data-kind") == kind
    tab_to("#another")


def test_a_formula_is_echoed_and_an_open_question_shows_its_drawing(visit, tmp_path):
    page = visit(
        write_site(tmp_path / "page.html", "geared-screw", "--variants", 1), "geared-screw"
    )
    formula = page.locator(".question:has(.formula)")
    enter(page, formula.get_attribute("data-label"), "v = 1,5e-3 (N + 2)π")
    assert text_of(formula.locator(".echo")) == "Lu : v = 0,0015 × (N1 + 2) × π"
    drawing = page.locator(".question:not(:has(input))")
    assert drawing.get_by_role("img").count() == 0
    drawing.get_by_role("button", name="Voir la correction").click()
    assert drawing.get_by_role("img").count() == 1


def test_texts_stay_text_and_an_image_comes_along(visit, tmp_path):
    text = "</script><b>x</b><!-- <img src=x.png onerror=f()> \"&amp;'"
    Image.new("RGB", (900, 200), "grey").save(tmp_path / "photo.png")
    path = tmp_path / "odd.toml"
    path.write_text(
        f"title = '''{text} '''\ntext = '''{text} '''\nlaws = ['D = 2*d']\n"
        f"figure = {{ image = 'photo.png', fr = '''{text} ''' }}\n"
        f"[givens]\nd = {{ value = 5, unit = 'mm', fr = '''{text} ''' }}\n"
        f"[questions]\nD = {{ unit = 'mm', fr = '''{text} ''' }}\n",
        encoding="utf-8",
    )
    exam = tmp_path / "exam.toml"
    exam.write_text(f"title = '''{text} '''\nexercises = ['odd.toml']", encoding="utf-8")
    page = visit(write_site(tmp_path / "page.html", exam, "--variants", 1), "odd")
    assert "À reformuler" in answer(page, "Q1", text)
    assert page.title() == text
    assert text_of(page.locator("#work")).count("</script><b>x</b>") == 4
    assert page.locator("b").count() == 0
    [image] = page.get_by_role("img").all()
    assert image.get_attribute("alt").strip() == text
    page.get_by_role("button", name="Agrandir").click()
    assert image.bounding_box()["width"] > PHONE["width"]
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


INSPECT = """async (anchor) => {
    location.hash = anchor;
    const shown = document.querySelector(".exercise");
    while (document.querySelector(".exercise") === shown) await new Promise(requestAnimationFrame);
    for (const one of document.querySelectorAll(".hint")) one.hidden = false;
    document.querySelector(".recall")?.setAttribute("open", "");
    document.querySelector("#check-all").click();
    const all = (selector) => [...document.querySelectorAll(selector)];
    const isSmall = (one) => one.offsetParent && one.offsetHeight < 44;
    return {
        width: document.documentElement.scrollWidth,
        unnamed: all("#work :is(input, svg)").filter((one) => !one.ariaLabel?.trim()).length,
        small: all("button, input[type=text], .options label").filter(isSmall).length,
        wordless: all("[data-verdict]").filter((one) => !/\\p{L}/u.test(one.textContent)).length,
    };
}"""


@pytest.mark.parametrize("lang", ["fr", "en"])
def test_every_exercise_fits_a_phone_with_its_inputs_and_figures_named(visit, tmp_path, lang):
    page = visit(
        write_site(tmp_path / "page.html", "--variants", 1, "--seed", lang, "--lang", lang)
    )
    assert page.locator("html").get_attribute("lang") == lang
    for name in exercise_ids():
        found = page.evaluate(INSPECT, name)
        assert found == {"width": PHONE["width"], "unnamed": 0, "small": 0, "wordless": 0}, name
