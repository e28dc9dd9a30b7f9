"""Which rows of a table a statement prints, when that depends on the copy's values."""

from functools import lru_cache

from pignon.presentation.values import VariantValues, symbols_of
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.record import Exercise, PrintedTable, Variant
from pignon_grader.record.calculation import Calculator, column_values
from pignon_grader.record.kinds import PartKind


class TableRows:
    def __init__(self, exercise: Exercise) -> None:
        self._columns = {column.name: column for column in exercise.columns}
        self._meeting = lru_cache(maxsize=256)(self._rows_meeting)

    def where(self, condition: str, table: PrintedTable, values: VariantValues) -> list[int]:
        known = tuple((symbol, values.base[symbol]) for symbol in symbols_of(parse(condition)))
        return self._meeting(condition, table.columns[0], known)

    def _rows_meeting(
        self, condition: str, first: str, known: tuple[tuple[str, float], ...]
    ) -> list[int]:
        """Return the rows that meet a condition, in which a column of `first`'s table is a cell."""
        named = [name for name in names_in(parse(condition)) if "." in name]
        whole = {name: column_values(self._columns[name]) for name in named}
        own = [name for name in named if name.partition(".")[0] == first.partition(".")[0]]
        return [
            row
            for row in range(len(self._columns[first].cells))
            if evaluate(condition, {**whole, **dict(known), **{n: whole[n][row] for n in own}})
        ]


def offered_parts(part: PartKind, exercise: Exercise, variant: Variant) -> tuple[str, ...]:
    """Return the references that the statement prints, in the table's order.

    They are all offered if it prints none, as when students use a handbook, or not the right one.
    """
    names = part.references(exercise)
    printed = [*exercise.tables, *(t for each in exercise.statement.parts for t in each.tables)]
    own = [table for table in printed if part.question.column in table.columns]
    if not own or not all(table.where for table in own):
        return tuple(names)
    values, rows = VariantValues(exercise, Calculator(exercise), variant), TableRows(exercise)
    shown = {row for table in own for row in rows.where(table.where, table, values)}
    has_key = round(variant.values[part.step]) - 1 in shown
    return tuple(name for row, name in enumerate(names) if row in shown or not has_key)
