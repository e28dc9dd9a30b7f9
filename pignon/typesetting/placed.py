"""Markup that stands at a set place on an answer sheet. Lengths are in mm."""

from typing import NamedTuple

from pignon.figures.model import MM_PER_POINT
from pignon.typesetting.composer import Composer
from pignon_grader.journal.facts import Rectangle

HEAD_LEFT, HEAD_WIDTH = 25.0, 160.0  # Between the corner codes.


class Placed(NamedTuple):
    """Markup, with its top left corner; and the room that it has. A figure's width is not told."""

    x: float
    y: float
    markup: str
    width: float = 0.0
    height: float = 0.0

    @property
    def area(self) -> Rectangle:
        return self.x, self.y - 0.6, self.width, self.height + 1.5


def line(
    doc: Composer, x: float, y: float, width: float, markup: str, size: float, align: str = "left"
) -> Placed:
    """Return one line, shrunk to its width if need be: nothing printed may stray into a cell."""
    written = doc.dialect.paragraph(doc.dialect.fit(markup, width), width, size, align)
    return Placed(x, y, written, width, size * MM_PER_POINT)
