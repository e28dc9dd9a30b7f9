"""The words of an answer sheet in large print, beside the boxes of `answer_sheets.large`.

Typst sets them whatever the engine: the two have different sans-serif fonts, and a scan is
compared with its page as Typst draws it.
"""

from collections.abc import Iterator
from functools import partial

from pignon.answer_sheets import large
from pignon.answer_sheets.layout import LEFT, RIGHT, Box, Leaf, Row, around
from pignon.presentation.views import QuestionView
from pignon.typesetting.composer import Composer, shortened
from pignon.typesetting.placed import HEAD_LEFT, HEAD_WIDTH, Placed, line
from pignon_grader.record import Copy, option_letter

NAME_BOX = (HEAD_LEFT, 17.0, HEAD_WIDTH, 10.0)
EXAMPLE_BOXES = large.number_boxes("", 77.0, spare=False)
_SMALL = 14.4  # points
_SIZE = 16.0
_HALF_LINE = 2.7
_LABEL_WIDTH = 14.0
_LONGEST_TITLE = 38  # characters, which fit with no shrinking


def owner(doc: Composer, copy: Copy) -> Iterator[Placed]:
    say, strong = doc.say, doc.dialect.markup.strong
    name = f"{say('leaf_name')} {strong(doc.name(copy))}"
    yield line(doc, HEAD_LEFT + 2, 19.4, 116, name, _SMALL)
    code = f"{say('leaf_code')} {strong(doc.verbatim(copy.code))}"
    yield line(doc, HEAD_LEFT + 118, 19.4, 40, code, _SMALL, "right")


def heading(doc: Composer, leaf: Leaf) -> Iterator[Placed]:
    say, paragraph = doc.say, partial(doc.dialect.paragraph, size=_SMALL)
    title = doc.text(shortened(doc.record.header.title, _LONGEST_TITLE)) or doc.title
    title = doc.dialect.markup.strong(say("leaf_title")) + doc.verbatim(" – ") + title
    yield line(doc, HEAD_LEFT, 9.5, HEAD_WIDTH, title, _SMALL, "center")
    yield Placed(HEAD_LEFT, 280.0, paragraph(say("leaf_footer"), 125), 125, 12)
    page = say("leaf_page", number=doc.number(leaf.number), count=doc.number(leaf.count))
    yield line(doc, HEAD_LEFT + 130, 281, 30, page, _SMALL, "right")
    if leaf.number > 1:
        return
    rules = [say("leaf_rules_large_compact" if leaf.is_compact else "leaf_rules_large")]
    text = doc.dialect.call("NextBlock").join([*rules, say("leaf_mend_compact")])
    yield Placed(LEFT, 30.0, paragraph(text, RIGHT - LEFT), RIGHT - LEFT, 44.0)
    digits, exponent = EXAMPLE_BOXES
    yield _note(doc, digits, say("leaf_example"))
    point = "," if doc.record.lang == "fr" else "."
    for box, written in ((digits, f"−12{point}5"), (exponent, "3")):
        for (x, y, width, height), character in zip(box.cells, written, strict=False):
            yield line(doc, x, y + height / 2 - 3.6, width, doc.verbatim(character), 20, "center")
    yield _times_ten(doc, digits)
    if doc.record.rules.require_units:
        yield line(doc, large.UNIT[0], _middle(digits), large.UNIT[1], say("leaf_unit"), _SMALL)


def question(doc: Composer, row: Row, view: QuestionView) -> Iterator[Placed]:
    first = row.boxes[0]
    top = _middle(min(row.boxes, key=lambda box: box.cells[0][1]))
    if view.kind.field == "frame":
        top = first.cells[0][1] - 7.5
    yield line(doc, LEFT, top, _LABEL_WIDTH, doc.dialect.markup.strong(view.label), _SIZE)
    if view.symbol:
        left = LEFT + _LABEL_WIDTH
        yield line(doc, left, _middle(first), large.FIRST - left - 3, view.symbol, _SIZE, "right")
    if view.kind.field == "cells" and view.unit and not doc.record.rules.require_units:
        yield line(doc, large.UNIT[0], _middle(first), large.UNIT[1], view.unit, _SIZE)
    for box in row.boxes:
        if box.role == "number":
            yield _times_ten(doc, box)
        elif box.role == "choice":
            for option, (x, y, _, _) in enumerate(box.cells):
                name = doc.text(box.parts[option]) if box.parts else option_letter(option)
                yield line(doc, x - box.before, y + 2, box.before - 1.5, name, _SMALL, "right")


def notes(doc: Composer, row: Row) -> Iterator[Placed]:
    """Yield the words before a spare and before a strip."""
    if spare := next((box for box in row.boxes if box.spare), None):
        yield _note(doc, spare, doc.say("leaf_if_struck"))
    if row.boxes[-1].role == "working":
        yield _note(doc, row.boxes[-1], doc.say("leaf_strip"), lower=8.0)


def _middle(box: Box) -> float:
    """Return the top of a line of text that is level with the box's first line."""
    _, top, _, height = box.cells[0]
    return top + min(height, 12.0) / 2 - _HALF_LINE


def _note(doc: Composer, box: Box, words: str, lower: float = 0.0) -> Placed:
    return line(doc, LEFT + 2, _middle(box) + lower, large.FIRST - LEFT - 9, words, _SMALL, "right")


def _times_ten(doc: Composer, digits: Box) -> Placed:
    left, top, width, _ = around(digits.cells)
    return line(doc, left + width + 1.4, top + 5.5, 9.0, doc.verbatim("×10"), _SMALL)
