"""The blocks of a statement: its text, figures, data and tables.

Each view comes with its twin in the `Ruler`'s markup, to measure. Heights are in mm, and follow
the spacing of the macros.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from pignon.presentation import FigureView, GivenView, StatementView, TableView
from pignon.typesetting.composer import Composer
from pignon.typesetting.layout import FigureRow, Grid, in_rows, in_two_columns, packed
from pignon.typesetting.measuring import LINE
from pignon.typesetting.options import PageGeometry
from pignon.typesetting.sheets.pagination import IN_STATEMENT, NEVER, Block, fixed

_AROUND_LABEL = 2.6
_WIDEST_BESIDE_DATA = 100.0
_MOST_BESIDE_FIGURE = 16  # givens
_WIDEST_VALUE = 62.0

# In a table.
_SIZE = 9.0  # points
_LINE, _ROW_PADDING = 3.9, 1.0
_CELL_PADDING = 3.0
_WIDEST_HEADING = 46.0  # a longer one wraps
_TALLEST_PIECE = 110.0
_BETWEEN_VALUES = " ; "


def statement_blocks(doc: Composer, view: StatementView, ruled: StatementView) -> Iterator[Block]:
    m, page = doc.dialect.call, doc.page
    for paragraph, text in zip(view.paragraphs, ruled.paragraphs, strict=True):
        height = page.height_of(text, page.text_width) + 1.2
        yield fixed(m("Paragraph", paragraph), height, IN_STATEMENT)
    rows = doc.figure_rows(view.figures)
    is_small = len(rows) == 1 and rows[0].width <= page.in_proportion(_WIDEST_BESIDE_DATA)
    if is_small and 0 < len(view.givens) <= _MOST_BESIDE_FIGURE:
        width = page.text_width - max(rows[0].width, 70) - 4
        givens, height = _givens(doc, view.givens, ruled.givens, width)
        markup = m("Beside", width, f"{m('Label', doc.say('givens'))}\n{givens}", rows[0].markup)
        tallest = max(height + _label_height(page), figures_height(page, rows[0], ruled.figures))
        yield fixed(markup, tallest + 2.5, IN_STATEMENT)
    else:
        yield from figure_blocks(doc, view.figures, ruled.figures, IN_STATEMENT)
        yield from _givens_in_two_columns(doc, view.givens, ruled.givens)
    for table, measured in zip(view.tables, ruled.tables, strict=True):
        if table.title:
            height = page.height_of(measured.title, 0.85 * page.text_width) + _AROUND_LABEL
            yield fixed(m("Label", table.title), height, IN_STATEMENT)
        macro = "TextGrid" if table.has_sentences else "Grid"
        for rank, (grid, height) in enumerate(_grids(page, table, measured)):
            cost = NEVER if table.title and not rank else IN_STATEMENT
            yield fixed(doc.dialect.grid(grid, macro), height + 1.5, cost)


def _label_height(page: PageGeometry) -> float:
    return LINE * page.type_scale + _AROUND_LABEL


def figures_height(page: PageGeometry, row: FigureRow, ruled: Sequence[FigureView]) -> float:
    captions = [(ruled[index].caption, width) for index, width in row.columns]
    heights = (page.height_of(caption, width, 9) + 1.5 for caption, width in captions if caption)
    return row.height + max(heights, default=0.0)


def figure_blocks(
    doc: Composer, figures: Sequence[FigureView], ruled: Sequence[FigureView], break_cost: float
) -> Iterator[Block]:
    for row in doc.figure_rows(figures):
        height = figures_height(doc.page, row, ruled) + 3.5
        yield fixed(doc.dialect.call("Centred", row.markup), height, break_cost)


def _givens(
    doc: Composer, givens: Sequence[GivenView], ruled: Sequence[GivenView], width: float
) -> tuple[str, float]:
    """Return a column of givens and its height. Descriptions start just past the longest value."""
    page = doc.page
    values = [f"{given.symbol} = {given.value}" for given in ruled]
    described = (value for value, given in zip(values, ruled, strict=True) if given.description)
    longest = max(map(page.width_of, described), default=0.0)
    indent = min(3.0 * math.ceil(longest / 3) + 3, _WIDEST_VALUE, width - 15)
    lines = [
        doc.dialect.call("Given", indent, given.symbol, given.value, given.description)
        for given in givens
    ]
    count = sum(
        page.lines_of(given.description, width - indent) + int(page.width_of(value) // indent)
        if given.description
        else page.lines_of(value, width)
        for given, value in zip(ruled, values, strict=True)
    )
    return "\n".join(lines), count * LINE * page.type_scale


def _givens_in_two_columns(
    doc: Composer, givens: Sequence[GivenView], ruled: Sequence[GivenView]
) -> Iterator[Block]:
    page = doc.page
    if givens:
        yield fixed(doc.dialect.call("Label", doc.say("givens")), _label_height(page), IN_STATEMENT)
    pairs = zip(in_two_columns(givens, 12), in_two_columns(ruled, 12), strict=True)
    for rank, pair in enumerate(pairs):
        columns, heights = zip(
            *(_givens(doc, *it, page.column_width) for it in zip(*pair, strict=True)), strict=True
        )
        yield fixed(
            doc.dialect.call("Pair", *columns), max(heights), IN_STATEMENT if rank else NEVER
        )


def _grids(page: PageGeometry, table: TableView, ruled: TableView) -> list[tuple[Grid, float]]:
    """Return a table's pieces and their heights: lying or upright, whichever takes fewer lines."""
    if not table.has_sentences and (widths := _lying_widths(page, ruled)):
        pieces = zip(_lying(page, table, widths), _lying(page, ruled, widths), strict=True)
        return [(grid, _height(page, measured)) for grid, measured in pieces]
    widths = _upright_widths(page, ruled)
    headings, *heights = (
        _height(page, Grid(widths, [row])) for row in (ruled.headings, *ruled.rows)
    )
    return [
        (
            Grid(widths, [table.headings, *(table.rows[index] for index in piece)]),
            headings + sum(heights[index] for index in piece),
        )
        for piece in packed(heights, _TALLEST_PIECE)
    ]


def _width(page: PageGeometry, text: str) -> float:
    return 1.04 * page.width_of(text, _SIZE) + _CELL_PADDING


def _height(page: PageGeometry, ruled: Grid) -> float:
    def lines(cell: str, width: float) -> int:
        return page.lines_of(cell, max(width - _CELL_PADDING, 1.0), _SIZE)

    line = _LINE * page.type_scale
    return sum(max(map(lines, row, ruled.widths)) * line + _ROW_PADDING for row in ruled.rows)


def _lying_widths(page: PageGeometry, ruled: TableView) -> list[float]:
    """Return the widths of the columns of a lying table; none if it is better upright."""
    needed = partial(_width, page)
    cell = max(map(needed, {text for row in ruled.rows for text in row}), default=_CELL_PADDING)
    heading = min(max(map(needed, ruled.headings)), _WIDEST_HEADING)
    if len(ruled.headings) == 1:  # a list of sizes takes one line, if narrow cells allow it
        own = [heading, *(needed(text) for (text,) in ruled.rows)]
        if sum(own) < page.text_width < heading + cell * len(ruled.rows):
            return own
    most_across = int((page.text_width - 1 - heading) // cell)
    bands = math.ceil(len(ruled.rows) / most_across) if most_across else 0
    if not 0 < bands * len(ruled.headings) < len(ruled.rows):
        return []
    return [heading, *[cell] * math.ceil(len(ruled.rows) / bands)]


def _lying(page: PageGeometry, table: TableView, widths: list[float]) -> list[Grid]:
    bands = in_rows(table.rows, len(widths) - 1)
    if len(table.headings) == 1 and len(bands) > 1:
        # One cell that wraps: two headed rows would read as a correspondence.
        values = _BETWEEN_VALUES.join(text for (text,) in table.rows)
        return [Grid([widths[0], page.text_width - 1 - widths[0]], [[table.headings[0], values]])]
    return [
        Grid(widths[: len(band) + 1], [list(it) for it in zip(table.headings, *band, strict=True)])
        for band in bands
    ]


def _upright_widths(page: PageGeometry, ruled: TableView) -> list[float]:
    """Return the columns' widths. The widest give way, since their text can wrap."""
    needed = partial(_width, page)
    widths = [
        max([min(needed(title), _WIDEST_HEADING), *map(needed, cells)])
        for title, *cells in zip(ruled.headings, *ruled.rows, strict=True)
    ]
    room, ordered = page.text_width - 1, sorted(widths)
    for index, width in enumerate(ordered):
        share = room / (len(ordered) - index)
        if width > share:
            return [min(each, share) for each in widths]
        room -= width
    return widths
