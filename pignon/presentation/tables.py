"""Turns a printed table of the record into its view."""

from functools import cache, lru_cache

from pignon.markup.formulas import Amount
from pignon.presentation.precision import symbols_of
from pignon.presentation.values import ProseWriter, VariantValues
from pignon.presentation.views import TableView
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.record import Exercise, PrintedTable
from pignon_grader.record.calculation import column_values


class TableWriter:
    def __init__(self, exercise: Exercise, prose: ProseWriter) -> None:
        self.columns = {column.name: column for column in exercise.columns}
        self.prose = prose
        self.writer = prose.writer
        self._cells = cache(self._written_cells)
        self._meeting = lru_cache(maxsize=256)(self._rows_meeting)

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
        rows = list(zip(*cells.values(), strict=True))
        kept = self._rows_where(table.where, table, values) if table.where else range(len(rows))
        bold = self._rows_where(table.bold, table, values) if table.bold else ()
        strong = self.writer.markup.strong
        written = [list(map(strong, rows[at]) if at in bold else rows[at]) for at in kept]
        has_sentences = any(self.columns[name].is_prose for name in table.columns)
        return TableView(self.prose.prose(values, table.title), headings, written, has_sentences)

    def quotes(self, table: PrintedTable, symbol: str) -> bool:
        """Whether the table always prints this given's value, as one of requirements does."""
        columns = (self.columns[name] for name in table.columns if self.columns[name].is_prose)
        cells = (str(cell) for column in columns for cell in column.cells)
        return not table.where and any(f"{{{symbol}}}" in cell for cell in cells)

    def _rows_where(self, condition: str, table: PrintedTable, values: VariantValues) -> list[int]:
        known = tuple((symbol, values.base[symbol]) for symbol in symbols_of(parse(condition)))
        return self._meeting(condition, table.columns[0], known)

    def _rows_meeting(
        self, condition: str, first: str, known: tuple[tuple[str, float], ...]
    ) -> list[int]:
        """Return a column of the same table as `first` stands for the row's cell."""
        named = [name for name in names_in(parse(condition)) if "." in name]
        whole = {name: column_values(self.columns[name]) for name in named}
        own = [name for name in named if name.partition(".")[0] == first.partition(".")[0]]
        return [
            row
            for row in range(len(self.columns[first].cells))
            if evaluate(condition, {**whole, **dict(known), **{n: whole[n][row] for n in own}})
        ]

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
