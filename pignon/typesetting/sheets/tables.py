"""Fits a printed table on the page. Lengths are in mm."""

import math

from pignon.presentation import TableView
from pignon.typesetting.layout import TEXT_WIDTH, Grid, in_rows, packed
from pignon.typesetting.sheets.measuring import line_count, text_width

_SIZE = 9.0  # points
_LINE, _ROW_PADDING = 3.9, 1.0
_CELL_PADDING = 3.0
_WIDEST_HEADING = 46.0  # a longer one wraps
_TALLEST_PIECE = 110.0
_BETWEEN_VALUES = " ; "


def grids(table: TableView, ruled: TableView) -> list[tuple[Grid, float]]:
    """Lying or upright, whichever takes fewer lines; each piece with its height."""
    if not table.has_sentences and (widths := _lying_widths(ruled)):
        pieces = zip(_lying(table, widths), _lying(ruled, widths), strict=True)
        return [(grid, _height(measured)) for grid, measured in pieces]
    widths = _upright_widths(ruled)
    headings, *heights = (_height(Grid(widths, [row])) for row in (ruled.headings, *ruled.rows))
    return [
        (
            Grid(widths, [table.headings, *(table.rows[index] for index in piece)]),
            headings + sum(heights[index] for index in piece),
        )
        for piece in packed(heights, _TALLEST_PIECE)
    ]


def _width(text: str) -> float:
    return 1.04 * text_width(text, _SIZE) + _CELL_PADDING


def _height(ruled: Grid) -> float:
    def lines(cell: str, width: float) -> int:
        return line_count(cell, max(width - _CELL_PADDING, 1.0), _SIZE)

    return sum(max(map(lines, row, ruled.widths)) * _LINE + _ROW_PADDING for row in ruled.rows)


def _lying_widths(ruled: TableView) -> list[float]:
    """Empty if the table is better upright."""
    cell = max(map(_width, {text for row in ruled.rows for text in row}), default=_CELL_PADDING)
    heading = min(max(map(_width, ruled.headings)), _WIDEST_HEADING)
    if len(ruled.headings) == 1:  # a list of sizes takes one line, if narrow cells allow it
        own = [heading, *(_width(text) for (text,) in ruled.rows)]
        if sum(own) < TEXT_WIDTH < heading + cell * len(ruled.rows):
            return own
    most_across = int((TEXT_WIDTH - 1 - heading) // cell)
    bands = math.ceil(len(ruled.rows) / most_across) if most_across else 0
    if not 0 < bands * len(ruled.headings) < len(ruled.rows):
        return []
    return [heading, *[cell] * math.ceil(len(ruled.rows) / bands)]


def _lying(table: TableView, widths: list[float]) -> list[Grid]:
    bands = in_rows(table.rows, len(widths) - 1)
    if len(table.headings) == 1 and len(bands) > 1:
        # One cell that wraps: two headed rows would read as a correspondence.
        values = _BETWEEN_VALUES.join(text for (text,) in table.rows)
        return [Grid([widths[0], TEXT_WIDTH - 1 - widths[0]], [[table.headings[0], values]])]
    return [
        Grid(widths[: len(band) + 1], [list(it) for it in zip(table.headings, *band, strict=True)])
        for band in bands
    ]


def _upright_widths(ruled: TableView) -> list[float]:
    """The widest columns give way, since they are the ones whose text can wrap."""
    widths = [
        max([min(_width(title), _WIDEST_HEADING), *map(_width, cells)])
        for title, *cells in zip(ruled.headings, *ruled.rows, strict=True)
    ]
    room, ordered = TEXT_WIDTH - 1, sorted(widths)
    for index, width in enumerate(ordered):
        share = room / (len(ordered) - index)
        if width > share:
            return [min(each, share) for each in widths]
        room -= width
    return widths
