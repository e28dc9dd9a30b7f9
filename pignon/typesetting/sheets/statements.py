"""The blocks of a statement: its text, figures, data and tables.

Each view comes with its twin in the `Ruler`'s markup, to measure. Heights are in mm, and follow
the spacing of the macros.
"""

import math
from collections.abc import Iterator, Sequence

from pignon.presentation import FigureView, GivenView, StatementView
from pignon.typesetting import layout
from pignon.typesetting.composer import Composer
from pignon.typesetting.layout import TEXT_WIDTH
from pignon.typesetting.sheets.blocks import Block, fixed
from pignon.typesetting.sheets.measuring import LINE, line_count, text_height, text_width
from pignon.typesetting.sheets.pagination import IN_STATEMENT, NEVER
from pignon.typesetting.sheets.tables import grids

_LABEL_HEIGHT = LINE + 2.6
_WIDEST_BESIDE_DATA = 100.0
_MOST_BESIDE_FIGURE = 16  # givens
_COLUMN = 87.0
_WIDEST_VALUE = 62.0


def statement_blocks(doc: Composer, view: StatementView, ruled: StatementView) -> Iterator[Block]:
    m = doc.dialect.call
    for paragraph, text in zip(view.paragraphs, ruled.paragraphs, strict=True):
        yield fixed(m("Paragraph", paragraph), text_height(text, TEXT_WIDTH) + 1.2, IN_STATEMENT)
    rows = doc.figure_rows(view.figures)
    is_small = len(rows) == 1 and rows[0].width <= _WIDEST_BESIDE_DATA
    if is_small and 0 < len(view.givens) <= _MOST_BESIDE_FIGURE:
        width = TEXT_WIDTH - max(rows[0].width, 70) - 4
        givens, height = _givens(doc, view.givens, ruled.givens, width)
        markup = m("Beside", width, f"{m('Label', doc.say('givens'))}\n{givens}", rows[0].markup)
        tallest = max(height + _LABEL_HEIGHT, figures_height(rows[0], ruled.figures))
        yield fixed(markup, tallest + 2.5, IN_STATEMENT)
    else:
        yield from figure_blocks(doc, view.figures, ruled.figures, IN_STATEMENT)
        yield from _givens_in_two_columns(doc, view.givens, ruled.givens)
    for table, measured in zip(view.tables, ruled.tables, strict=True):
        if table.title:
            height = text_height(measured.title, 0.85 * TEXT_WIDTH) + 2.6
            yield fixed(m("Label", table.title), height, IN_STATEMENT)
        macro = "TextGrid" if table.has_sentences else "Grid"
        for rank, (grid, height) in enumerate(grids(table, measured)):
            cost = NEVER if table.title and not rank else IN_STATEMENT
            yield fixed(doc.dialect.grid(grid, macro), height + 1.5, cost)


def figures_height(row: layout.FigureRow, ruled: Sequence[FigureView]) -> float:
    captions = [(ruled[index].caption, width) for index, width in row.columns]
    heights = (text_height(caption, width, 9) + 1.5 for caption, width in captions if caption)
    return row.height + max(heights, default=0.0)


def figure_blocks(
    doc: Composer, figures: Sequence[FigureView], ruled: Sequence[FigureView], break_cost: float
) -> Iterator[Block]:
    for row in doc.figure_rows(figures):
        height = figures_height(row, ruled) + 3.5
        yield fixed(doc.dialect.call("Centred", row.markup), height, break_cost)


def _givens(
    doc: Composer, givens: Sequence[GivenView], ruled: Sequence[GivenView], width: float
) -> tuple[str, float]:
    """A column of them, and its height. The descriptions start just past the longest value."""
    values = [f"{given.symbol} = {given.value}" for given in ruled]
    described = (value for value, given in zip(values, ruled, strict=True) if given.description)
    longest = max(map(text_width, described), default=0.0)
    indent = min(3.0 * math.ceil(longest / 3) + 3, _WIDEST_VALUE, width - 15)
    lines = [
        doc.dialect.call("Given", indent, given.symbol, given.value, given.description)
        for given in givens
    ]
    count = sum(
        line_count(given.description, width - indent) + int(text_width(value) // indent)
        if given.description
        else line_count(value, width)
        for given, value in zip(ruled, values, strict=True)
    )
    return "\n".join(lines), count * LINE


def _givens_in_two_columns(
    doc: Composer, givens: Sequence[GivenView], ruled: Sequence[GivenView]
) -> Iterator[Block]:
    if givens:
        yield fixed(doc.dialect.call("Label", doc.say("givens")), _LABEL_HEIGHT, IN_STATEMENT)
    pairs = zip(layout.in_two_columns(givens, 12), layout.in_two_columns(ruled, 12), strict=True)
    for rank, pair in enumerate(pairs):
        columns, heights = zip(
            *(_givens(doc, *it, _COLUMN) for it in zip(*pair, strict=True)), strict=True
        )
        yield fixed(
            doc.dialect.call("Pair", *columns), max(heights), IN_STATEMENT if rank else NEVER
        )
