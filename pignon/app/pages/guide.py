"""Shows the teacher's pages of `docs/`, from the Markdown that the repository's readers see."""

import re
from itertools import pairwise
from pathlib import Path
from posixpath import basename
from typing import NamedTuple

from flask import Blueprint, abort, render_template, request, send_from_directory, url_for
from flask.typing import ResponseReturnValue

from pignon.app.texts import language
from pignon_grader.resources import LANGUAGES, Lang, data_folder
from pignon_grader.wording.punctuation import punctuate

blueprint = Blueprint("guide", __name__, url_prefix="/guide")

PAGES = {"steps": "guide", "marking": "guide/marking", "scanning": "guide/scanning"}
# For each blueprint, the page that helps there, and the number of its section.
_HELP = {
    "catalogue": ("steps", 1),
    "chains": ("steps", 1),
    "compose": ("steps", 1),
    "form": ("steps", 1),
    "roster": ("steps", 2),
    "handout": ("steps", 3),
    "answers": ("steps", 4),
    "scans": ("scanning", 0),
    "matters": ("scanning", 0),
    "decide": ("marking", 0),
    "rekey": ("marking", 0),
    "results": ("steps", 6),
    "results.last_word": ("steps", 6),
}


class Article(NamedTuple):
    title: str
    body: str
    sections: list[tuple[str, str]]  # anchors and headings


def _docs() -> Path:
    return data_folder("templates").with_name("docs")


@blueprint.app_template_global()
def help_here() -> tuple[str, str] | None:
    """Return the page of the guide for the page being shown, and its address."""
    if request.blueprint not in _HELP:
        return None
    page, step = _HELP[request.blueprint or ""]
    return page, url_for("guide.show", page=page, _anchor=f"step-{step}" if step else None)


@blueprint.get("/<page>")
def show(page: str) -> str:
    if page not in PAGES:
        abort(404)
    lang = next((each for each in LANGUAGES if each == request.args.get("lang")), language())
    return render_template(
        "guide.html", article=_article(page, lang), lang=lang, page=page, pages=PAGES
    )


@blueprint.get("/pictures/<name>.png")
def picture(name: str) -> ResponseReturnValue:
    return send_from_directory(_docs() / "guide", f"{name}.png", mimetype="image/png")


def _article(page: str, lang: Lang) -> Article:
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((_docs() / f"{PAGES[page]}.{lang}.md").read_text(encoding="utf-8"))
    sections = []
    for before, token in pairwise(tokens):
        for child in token.children or ():
            if child.type == "text":
                child.content = punctuate(child.content, lang)
            elif child.type == "image":
                name = Path(str(child.attrs["src"])).stem
                # With its size known, a picture that loads late does not push a section away.
                child.attrs.update(src=url_for("guide.picture", name=name), width=1280, height=720)
            elif child.type == "link_open":
                child.attrs["href"] = _address(str(child.attrs["href"]))
        if before.type == "heading_open" and before.tag == "h2":
            step = re.match(r"\d+", token.content)
            # But for the steps, the anchors are those that GitHub gives.
            anchor = re.sub(r"[^\w -]", "", token.content).lower().replace(" ", "-")
            before.attrs["id"] = anchor = f"step-{step[0]}" if step else anchor
            sections.append((anchor, punctuate(token.content, lang)))
    body = markdown.renderer.render(tokens[3:], markdown.options, {})  # after the title
    return Article(punctuate(tokens[1].content, lang), body, sections)


def _address(link: str) -> str:
    """Return the app's address for a link to one of these pages; they have no other links."""
    file, mark, anchor = link.partition("#")
    if not file:
        return link
    stem, lang, _ = basename(file).split(".")
    page = {basename(path): page for page, path in PAGES.items()}[stem]
    other = None if lang == language() else lang
    return url_for("guide.show", page=page, lang=other) + mark + anchor
