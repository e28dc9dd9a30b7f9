"""The blocks of a statement: its paragraphs, figures, data and tables. Lengths are in mm."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from pignon.presentation.views import FigureView, GivenView, StatementView, TableView
from pignon.typesetting.composer import Composer, FigureRow, in_rows
from pignon.typesetting.options import LINE, PageGeometry
from pignon.typesetting.pagination import IN_STATEMENT, NEVER, Block, fixed
from pignon.typesetting.tables import grids

MOST_BESIDE_FIGURE = 16  # givens
_MOST_IN_A_BLOCK, _MOST_IN_LARGE_PRINT = 24, 8
_AROUND_LABEL = 2.6
_WIDEST_VALUE, _STEP = 62.0, 3.0
_NUMBERED = re.compile(r"[^\W\d_]{3,} \d+\b")  # "pignon 1", which no line end may part

_Measured = tuple[tuple[float, str], ...]


def paragraph_blocks(doc: Composer, view: StatementView, ruled: StatementView) -> Iterator[Block]:
    for paragraph, text in zip(view.paragraphs, ruled.paragraphs, strict=True):
        height = doc.page.height_of(text, doc.page.text_width) + 1.2
        yield fixed(doc.dialect.call("Paragraph", paragraph), height, IN_STATEMENT)


def table_blocks(doc: Composer, table: TableView, ruled: TableView) -> Iterator[Block]:
    page = doc.page
    if table.title:
        height = page.height_of(ruled.title, 0.85 * page.text_width) + _AROUND_LABEL
        yield fixed(doc.dialect.call("Label", table.title), height, IN_STATEMENT)
    macro = "TextGrid" if table.has_sentences else "Grid"
    for rank, (grid, height) in enumerate(grids(page, table, ruled)):
        cost = NEVER if table.title and not rank else IN_STATEMENT
        yield fixed(doc.dialect.grid(grid, macro), height + 1.5, cost)


def label_height(page: PageGeometry) -> float:
    return LINE * page.line_scale + _AROUND_LABEL


def caption_height(page: PageGeometry, ruled: FigureView, width: float) -> float:
    return page.height_of(ruled.caption, width, 9) + 1.5 if ruled.caption else 0.0


def figures_height(page: PageGeometry, row: FigureRow, ruled: Sequence[FigureView]) -> float:
    return row.height + max(caption_height(page, ruled[at], width) for at, width in row.columns)


def figure_blocks(
    doc: Composer,
    figures: Sequence[FigureView],
    ruled: Sequence[FigureView],
    break_cost: float,
    *,
    to_draw_on: bool = False,
) -> Iterator[Block]:
    for row in doc.figure_rows(figures, to_draw_on=to_draw_on):
        height = figures_height(doc.page, row, ruled) + 3.5
        yield fixed(doc.dialect.call("Centred", row.markup), height, break_cost)


def _measured(page: PageGeometry, ruled: Sequence[GivenView]) -> _Measured:
    """Return the room that each value takes, by steps that most copies share, and its words."""
    widths = (page.width_of(f"{given.symbol} = {given.value}") for given in ruled)
    return tuple(
        (_STEP * math.ceil(width / _STEP) + _STEP, given.description)
        for width, given in zip(widths, ruled, strict=True)
    )


@lru_cache(maxsize=256)
def _set_in(page: PageGeometry, givens: _Measured, width: float) -> tuple[float, list[int]]:
    """Return where the descriptions start in a column, and how many lines each given takes.

    They start past the longest value, unless it saves lines to let a few values overhang.
    """

    def lines(indent: float, value: float, words: str) -> int:
        if not words:
            return math.ceil((value - _STEP) / width)
        overhang = "n" * math.ceil(max(value - indent, 0.0) / page.width_of("n"))
        return page.lines_of(f"{overhang} {_tied(words)}".lstrip(), width - indent)

    values = sorted((value for value, words in givens if words), reverse=True) or [_STEP]
    indents = (min(value, _WIDEST_VALUE, width - 15) for value in values[: 1 + len(values) // 3])
    tried = [(indent, [lines(indent, *given) for given in givens]) for indent in indents]
    return min(tried, key=lambda each: sum(each[1]))


def givens_width(page: PageGeometry, ruled: Sequence[GivenView]) -> float:
    """Return the width of a column in which each given takes one line."""
    givens = _measured(page, ruled)
    indent = max((value for value, words in givens if words), default=0.0)
    return 2.0 + max(indent + page.width_of(words) if words else value for value, words in givens)


def givens_lines(page: PageGeometry, ruled: Sequence[GivenView], width: float) -> list[int]:
    """Return how many lines each given takes in a column."""
    return _set_in(page, _measured(page, ruled), width)[1]


def _tied(words: str) -> str:
    return _NUMBERED.sub(lambda found: found[0].replace(" ", "\u00a0"), words)


def givens_column(
    doc: Composer, givens: Sequence[GivenView], ruled: Sequence[GivenView], width: float
) -> tuple[str, float]:
    """Return a column of givens and its height."""
    page, measured, written = doc.page, _measured(doc.page, ruled), []
    indent, lines = _set_in(page, measured, width)
    for given, (value, words) in zip(givens, measured, strict=True):
        description = given.description
        if max(value, indent) + page.width_of(words) > 0.9 * width:
            for pair in _NUMBERED.findall(words):
                description = description.replace(doc.text(pair), doc.text(_tied(pair)))
        macro = "LongGiven" if value > indent else "Given"
        written.append(doc.dialect.call(macro, indent, given.symbol, given.value, description))
    return "\n".join(written), sum(lines) * LINE * page.line_scale


def titled_givens(
    doc: Composer, givens: Sequence[GivenView], ruled: Sequence[GivenView], width: float
) -> tuple[str, float]:
    markup, height = givens_column(doc, givens, ruled, width)
    label = doc.dialect.call("Label", doc.say("givens"))
    return f"{label}\n{markup}", height + label_height(doc.page)


def givens_in_two_columns(
    doc: Composer, givens: Sequence[GivenView], ruled: Sequence[GivenView]
) -> Iterator[Block]:
    page, m = doc.page, doc.dialect.call
    if not givens:
        return
    yield fixed(m("Label", doc.say("givens")), label_height(page), IN_STATEMENT)
    if page.is_large:  # in one
        pieces = zip(
            *(in_rows(each, _MOST_IN_LARGE_PRINT) for each in (givens, ruled)), strict=True
        )
        for rank, (some, measured) in enumerate(pieces):
            markup, height = givens_column(doc, some, measured, page.text_width)
            yield fixed(m("Labelled", 0.0, "", markup), height + 2, IN_STATEMENT if rank else NEVER)
        return
    length = math.ceil(len(givens) / math.ceil(len(givens) / _MOST_IN_A_BLOCK))
    cost = NEVER
    for some, measured in zip(in_rows(givens, length), in_rows(ruled, length), strict=True):
        cut = middle(givens_lines(page, measured, page.column_width))
        halves = (some[:cut], measured[:cut]), (some[cut:], measured[cut:])
        columns = (givens_column(doc, *half, page.column_width) for half in halves)
        markups, heights = zip(*columns, strict=True)
        yield fixed(m("Pair", *markups), max(heights), cost)
        cost = IN_STATEMENT


def middle(heights: Sequence[float]) -> int:
    """Return how many items go in the first of two columns, which is the longer if either is.

    >>> middle([1, 1, 1]), middle([3, 1, 1, 1]), middle([1])
    (2, 1, 1)
    """
    cuts = range(len(heights), 0, -1)
    return min(cuts, key=lambda cut: max(sum(heights[:cut]), sum(heights[cut:])))
