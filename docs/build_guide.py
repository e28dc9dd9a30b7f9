"""Takes the guides' pictures of the app, in Chromium: `python docs/build_guide.py`."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from pignon.app.server import Server
from pignon_grader.resources import LANGUAGES, Lang
from pignon_grader.wording.messages import Topic

PICTURES = Path(__file__).parent / "guide"
COMMENT = {"fr": "Il manque les unités.", "en": "The units are missing."}
COLOURS = 128  # enough for flat pages, in under half the bytes
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-lcd-text"]


def walk(page: Page, lang: Lang) -> None:
    """The example class, from its exercises to its marks."""

    def press(role: str, text: str) -> None:
        topic, key = text.split(".")
        page.locator("main").get_by_role(role, name=Topic(f"app/{topic}").text(key, lang)).click()

    def take(name: str) -> None:
        page.mouse.move(0, 0)
        page.wait_for_load_state("networkidle")
        page.wait_for_function("() => !document.querySelector('#status').textContent")
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        fewer = picture.quantize(
            COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE
        )
        fewer.save(PICTURES / f"{name}.{lang}.png", optimize=True)

    press("button", "home.try")
    exam = page.url.removesuffix("/compose")
    press("link", "compose.add")
    take("catalogue")
    press("link", "catalogue.continue")
    page.wait_for_selector(".page img")
    take("compose")
    press("link", "compose.next")
    take("class")
    press("button", "roster.make")
    page.wait_for_url("**/handout")
    take("handout")
    press("link", "handout.next")
    press("button", "answers.example_scans")
    page.wait_for_url("**/confirm")
    page.reload()
    take("confirm")
    page.goto(f"{exam}/answers")
    press("button", "answers.example_button")
    page.locator(".pile a").nth(8).click()
    take("typing")
    page.goto(f"{exam}/scans/confirm")
    while page.locator("#readings").count():
        with page.expect_navigation():
            page.locator("#readings").evaluate("form => form.submit()")
    page.goto(f"{exam}/working")
    page.wait_for_selector("#methods[data-ready]")
    take("working")
    while page.locator("#working").count():
        page.wait_for_selector("#methods[data-ready]")
        with page.expect_navigation():
            page.locator("#methods button:visible, #check:visible").last.click()
    page.goto(f"{exam}/decide/Q6?start=6")  # past the scanned copies, whose diagrams are scribbles
    page.wait_for_selector("#expected h2")
    page.keyboard.type(f"=\n/c{COMMENT[lang]}\n")
    expect(page.locator(".answer .badge.partial")).to_be_visible(timeout=120_000)
    page.evaluate("scrollTo(0, 0)")
    take("decide")
    waiting = page.locator(".answer .badge.review")
    while page.goto(f"{exam}/decide") and waiting.count():
        page.wait_for_selector("#expected h2")
        page.keyboard.type("".join(f"{key}\n" for key in ("=/=0=" * 10)[: waiting.count()]))
        expect(waiting).to_have_count(0, timeout=120_000)
    page.goto(f"{exam}/results")
    take("results")


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with sync_playwright() as playwright:
        for lang in LANGUAGES:
            options = {"executable_path": shutil.which("chromium"), "args": FLAGS}
            with (
                tempfile.TemporaryDirectory() as folder,
                playwright.chromium.launch(**options) as browser,
            ):
                server = Server(Path(folder), 0, lang)
                page = browser.new_page(viewport={"width": 1280, "height": 720})
                page.set_default_timeout(120_000)
                page.goto(server.address)
                walk(page, lang)
                server.close()


if __name__ == "__main__":
    main()
