"""Reads a `print` key: which rows and columns of a table the sheet shows."""

from collections.abc import Sequence

from pignon.model.reading.schema import PrintEntry
from pignon.model.reading.scope import Scope
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, to_text
from pignon_grader.record import PrintedTable
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/statements")


def read_printed_tables(
    entries: Sequence[str | PrintEntry], scope: Scope, place: str
) -> list[PrintedTable]:
    tables = []
    for index, entry in enumerate(entries):
        with scope.faults.at(f"{place}[{index}]"):
            tables.append(
                _table(PrintEntry(table=entry) if isinstance(entry, str) else entry, scope)
            )
    return tables


def _table(entry: PrintEntry, scope: Scope) -> PrintedTable:
    table = scope.table(entry.table)
    shown = entry.columns or list(table.columns)
    for name in (*entry.headings, *(entry.interval.columns if entry.interval else ())):
        if name not in shown:
            raise say.error("column_not_printed", name=name, shown=shown)
    printed = PrintedTable(
        title=scope.prose(entry.title or table.title),
        columns=[scope.column(f"{entry.table}.{name}").name for name in shown],
        where=_condition(entry.where, "where", entry.table, scope),
        bold=_condition(entry.bold, "bold", entry.table, scope),
        headings={f"{entry.table}.{k}": scope.prose(text) for k, text in entry.headings.items()},
    )
    if entry.interval:
        printed.interval = [f"{entry.table}.{name}" for name in entry.interval.columns]
        printed.interval_of = scope.prose(entry.interval.of)
        printed.headings.setdefault(printed.interval[0], printed.interval_of)
    return printed


def _condition(text: str, key: str, table: str, scope: Scope) -> str:
    """On one row, in which a column of this table stands for its cell."""
    if not text:
        return ""
    condition = scope.condition(text, by_row=True)
    try:
        scope.resolve(_with_cells(condition, table))
    except InputError as error:
        raise say.error("other_table", key=key) from error
    return text if condition == parse(text) else to_text(condition)


def _with_cells(node: Node, table: str) -> Node:
    if isinstance(node, Call):
        return Call(node.operator, tuple(_with_cells(each, table) for each in node.operands))
    return Number(0.0) if isinstance(node, Name) and node.name.startswith(f"{table}.") else node
