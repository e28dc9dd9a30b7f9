"""The teacher's pages, as someone who has only the installed app reads them."""

import html
import re
import tomllib
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin

import pytest

from tests.app import exams
from tests.app.browsing import client_of, text_of

ROOT = Path(__file__).parents[2]
SOURCES = sorted([*ROOT.glob("docs/guide.*.md"), *ROOT.glob("docs/guide/*.md")])


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.name)
def test_a_page_links_only_to_what_the_wheel_holds(source):
    build = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]
    included = build["targets"]["wheel"]["force-include"]
    shipped = [ROOT / name for name, place in included.items() if place == f"pignon/{name}"]
    for link in [source.name, *re.findall(r"\]\(([^)#]+)", source.read_text("utf-8"))]:
        target = (source.parent / link).resolve()
        assert target.is_file() and any(map(target.is_relative_to, shipped)), link


@pytest.mark.parametrize(("lang", "words"), [("fr", "Comment Pignon note"), ("en", "How Pignon")])
def test_every_link_from_a_step_leads_to_its_section(folder, lang, words):
    exams.made(folder)
    client = client_of(folder, lang)
    steps = ("compose", "class", "handout", "answers", "scans", "decide", "results")
    waiting, seen = ["/", *(f"/exams/test/{step}" for step in steps)], set()
    while waiting:
        address = waiting.pop()
        path, anchor = urldefrag(address)
        with client.get(path, follow_redirects=True) as response:
            assert response.status_code == 200, address
            if response.mimetype == "image/png":
                continue
            assert not anchor or f'id="{unquote(anchor)}"' in response.text, address
            links = re.findall(r'(?:href|src)="(/guide/[^"]*)"', response.text)
        assert links, address
        found = {urljoin(path, html.unescape(link)) for link in links} - seen
        seen |= found
        waiting += found
    assert {"/guide/steps#step-6", "/guide/scanning", f"/guide/pictures/class.{lang}.png"} <= seen
    assert words in text_of(client.get("/guide/marking"))
    assert "<table>" in client.get("/guide/marking").text
    assert client.get("/guide/app").status_code == 404
