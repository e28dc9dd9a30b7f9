"""A statement, or one of its parts, as lines for a terminal."""

from collections.abc import Iterator

from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.presentation.views import FigureView, StatementView, TableView
from pignon_grader.resources import Lang

_INDENT = "    "


def statement_lines(view: StatementView, lang: Lang) -> Iterator[str]:
    """Without the title. The view is in the plain markup."""
    for paragraph in view.paragraphs:
        yield from ("", *paragraph.split("\n"))
    if view.givens:
        yield from ("", Writer(Plain(), lang).message("givens"))
        values = [f"{given.symbol} = {given.value}" for given in view.givens]
        width = max(map(len, values))
        for value, given in zip(values, view.givens, strict=True):
            yield f"{_INDENT}{value:{width}}  {given.description}".rstrip()
    for table in view.tables:
        yield from ("", table.title, *_table(table))
    for line in figure_lines(view.figures):
        yield from ("", line)


def figure_lines(figures: list[FigureView]) -> Iterator[str]:
    """The words of those that may hold data: captions, labels and the points of curves."""
    for figure in figures:
        told = figure.image_description if figure.labels or figure.chart else ""
        if line := told if told.startswith(figure.caption) else f"{figure.caption} {told}".strip():
            yield line


def _table(table: TableView) -> Iterator[str]:
    if len(table.headings) == 1:
        yield f"{_INDENT}{table.headings[0]}  " + "  ".join(row[0] for row in table.rows)
        return
    rows = [table.headings, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield _INDENT + "  ".join(map(str.rjust, row, widths))
