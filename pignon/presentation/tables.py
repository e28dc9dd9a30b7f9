"""Turns a printed table of the record into its view."""

from functools import cache, lru_cache

from pignon.markup.formulas import Amount
from pignon.presentation.prose import ProseWriter
from pignon.presentation.values import VariantValues
from pignon.presentation.views import TableView
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.record import Exercise, PrintedTable


@lru_cache(maxsize=256)
def _names(condition: str) -> list[str]:
    return list(names_in(parse(condition)))


def _holds(condition: str, table: PrintedTable, row: int, values: VariantValues) -> bool:
    own = table.columns[0].partition(".")[0] + "."
    known = {name: values.base[name] for name in _names(condition)}
    return bool(evaluate(condition, known | {n: known[n][row] for n in known if n.startswith(own)}))


class TableWriter:
    def __init__(self, exercise: Exercise, prose: ProseWriter) -> None:
        self.columns = {column.name: column for column in exercise.columns}
        self.prose = prose
        self.writer = prose.writer
        self._cells = cache(self._written_cells)

    def view(self, table: PrintedTable, values: VariantValues) -> TableView:
        cells = {name: self._column(name, values) for name in table.columns}
        if table.interval:
            low, high = table.interval
            between = self.prose.prose(values, table.interval_of).join(
                self.writer.text(f"\u00a0{sign}\u00a0") for sign in "<≤"
            )
            cells[low] = [
                between.join(ends) for ends in zip(cells[low], cells.pop(high), strict=True)
            ]
        headings = [
            self.prose.heading(values, table.headings.get(name, column.heading), column.unit)
            for name in cells
            for column in [self.columns[name]]
        ]
        rows = [
            [self.writer.markup.strong(cell) for cell in row]
            if table.bold and _holds(table.bold, table, index, values)
            else list(row)
            for index, row in enumerate(zip(*cells.values(), strict=True))
            if not table.where or _holds(table.where, table, index, values)
        ]
        has_sentences = any(self.columns[name].is_prose for name in table.columns)
        return TableView(self.prose.prose(values, table.title), headings, rows, has_sentences)

    def quotes(self, table: PrintedTable, symbol: str) -> bool:
        """Whether the table always prints this given's value, as one of requirements does."""
        columns = (self.columns[name] for name in table.columns if self.columns[name].is_prose)
        cells = (str(cell) for column in columns for cell in column.cells)
        return not table.where and any(f"{{{symbol}}}" in cell for cell in cells)

    def _column(self, name: str, values: VariantValues) -> list[str]:
        if not self.columns[name].is_prose:
            return self._cells(name)
        return [
            self.prose.prose(values, cell) if isinstance(cell, str) else written
            for cell, written in zip(self.columns[name].cells, self._cells(name), strict=True)
        ]

    def _written_cells(self, name: str) -> list[str]:
        return [
            self.writer.text(cell) if isinstance(cell, str) else self.writer.quantity(Amount(cell))
            for cell in self.columns[name].cells
        ]
