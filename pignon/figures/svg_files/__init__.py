"""Turns an author's SVG into a PDF that shows what a browser shows, and says what it could not.

Typst draws plain SVG, so the file is first rewritten in plain SVG. Nothing is run or fetched.

    styles    works out the CSS: selectors, variables, `light-dark()`
    fonts     chooses among this computer's fonts, and measures words
    flow      lays out the text that wraps: draw.io's HTML labels and Inkscape's `flowRoot`
    plain     rewrites the tree with those three
    engine    calls Typst
"""

from functools import lru_cache
from typing import NamedTuple
from xml.etree import ElementTree

import typst

from pignon.figures.svg_files import engine
from pignon.figures.svg_files.plain import Rewriter, parsed
from pignon_grader.wording.messages import Message, Topic

say = Topic("errors/statements")


class Printed(NamedTuple):
    pdf: bytes
    warnings: tuple[Message, ...]


@lru_cache(maxsize=16)
def printed(data: bytes, name: str) -> Printed:
    """Return the drawing, whose `name` the messages quote. Raises InputError."""
    try:
        root, rewriter = parsed(data, name), Rewriter(name)
        rewriter.rewrite(root)
        pdf = engine.drawn(
            ElementTree.tostring(root, "utf-8"), "pdf", has_text=bool(rewriter.characters)
        )
    except (typst.TypstError, RecursionError, OverflowError, ValueError) as error:
        raise say.error("image_damaged", name=name) from error
    if lacking := engine.lacking(rewriter.characters):
        rewriter.warn("svg_characters", characters=" ".join(lacking[:20]))
    return Printed(pdf, tuple(rewriter.warnings))
