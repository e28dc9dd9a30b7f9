"""Lays out a table of a statement: lying or upright, in pieces that fit on a page."""

import math
from collections.abc import Sequence
from functools import partial

from pignon.presentation.views import TableView
from pignon.typesetting.composer import in_rows, packed
from pignon.typesetting.dialects import Grid
from pignon.typesetting.options import PageGeometry

_TABLE_SIZE = 9.0  # points
_TABLE_LINE, _ROW_PADDING = 3.9, 1.0
_CELL_PADDING = 3.0
_WIDEST_HEADING = 46.0  # a longer one wraps
_TALLEST_PIECE = 110.0
_BETWEEN_VALUES = " ; "


def grids(page: PageGeometry, table: TableView, ruled: TableView) -> list[tuple[Grid, float]]:
    """Return a table's pieces and their heights: lying or upright, whichever takes fewer lines."""
    if not table.has_sentences and (widths := _lying_widths(page, ruled)):
        pieces = zip(_lying(page, table, widths), _lying(page, ruled, widths), strict=True)
        return [(grid, _grid_height(page, measured)) for grid, measured in pieces]
    if page.is_large and len(ruled.headings) > 2 and _is_too_wide(page, ruled):
        # Each half has the first column, which names the rows.
        middle = len(ruled.headings) // 2 + 1
        halves = range(middle), [0, *range(middle, len(ruled.headings))]
        return [it for at in halves for it in grids(page, _columns(table, at), _columns(ruled, at))]
    widths = _upright_widths(page, ruled)
    rows = (ruled.headings, *ruled.rows)
    headings, *heights = (_grid_height(page, Grid(widths, [row])) for row in rows)
    grids = []
    for piece in packed(heights, _TALLEST_PIECE):
        grid = Grid(widths, [table.headings, *(table.rows[index] for index in piece)])
        grids.append((grid, headings + sum(heights[index] for index in piece)))
    return grids


def _columns(table: TableView, kept: Sequence[int]) -> TableView:
    headings, *rows = ([row[at] for at in kept] for row in (table.headings, *table.rows))
    return TableView(table.title, headings, rows, table.has_sentences)


def _least_widths(page: PageGeometry, ruled: TableView) -> list[float]:
    """Return the width of each column's longest word."""
    columns = zip(ruled.headings, *ruled.rows, strict=True)
    return [max(_cell_width(page, it) for it in " ".join(cells).split(" ")) for cells in columns]


def _is_too_wide(page: PageGeometry, ruled: TableView) -> bool:
    return sum(_least_widths(page, ruled)) > page.text_width - 1


def _cell_width(page: PageGeometry, text: str) -> float:
    return 1.04 * page.width_of(text, _TABLE_SIZE) + _CELL_PADDING


def _grid_height(page: PageGeometry, ruled: Grid) -> float:
    def lines(cell: str, width: float) -> int:
        return page.lines_of(cell, max(width - _CELL_PADDING, 1.0), _TABLE_SIZE)

    line = _TABLE_LINE * page.line_scale
    return sum(max(map(lines, row, ruled.widths)) * line + _ROW_PADDING for row in ruled.rows)


def _lying_widths(page: PageGeometry, ruled: TableView) -> list[float]:
    """Return the widths of the columns of a lying table; none if it is better upright."""
    needed = partial(_cell_width, page)
    cell = max(map(needed, {text for row in ruled.rows for text in row}), default=_CELL_PADDING)
    heading = min(max(map(needed, ruled.headings)), _WIDEST_HEADING * page.type_scale)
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
    needed = partial(_cell_width, page)
    widths = [
        max([min(needed(title), _WIDEST_HEADING), *map(needed, cells)])
        for title, *cells in zip(ruled.headings, *ruled.rows, strict=True)
    ]
    room, ordered = page.text_width - 1, sorted(widths)
    if page.is_large and not _is_too_wide(page, ruled):  # no word is cut there
        least = _least_widths(page, ruled)
        more = [max(width - own, 0.0) for width, own in zip(widths, least, strict=True)]
        share = min((room - sum(least)) / (sum(more) or 1.0), 1.0)
        return [own + share * each for own, each in zip(least, more, strict=True)]
    for index, width in enumerate(ordered):
        share = room / (len(ordered) - index)
        if width > share:
            return [min(each, share) for each in widths]
        room -= width
    return widths
