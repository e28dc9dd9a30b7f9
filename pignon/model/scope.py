"""The names that an exercise's formulas and prose may use."""

import re
from collections.abc import Collection

from pignon.model.catalogue import standard_table, standard_table_files
from pignon.model.schema import TableEntry, Text, in_language
from pignon.prose import Value, parse_prose
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import SYMBOL
from pignon_grader.formulas.tree import PRECEDENCE, Call, Name, Node, names_in
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.record import Column
from pignon_grader.resources import Lang
from pignon_grader.wording.errors import InputError, suggestion

MAX_SYMBOL_LENGTH = 30
MAX_PROSE_LENGTH = 5000


class Scope:
    def __init__(self, lang: Lang, own_tables: dict[str, TableEntry]) -> None:
        self.lang = lang
        self.own_tables = own_tables
        self.units: dict[str, Unit] = {}  # of symbols, and of the columns met so far
        self.columns: dict[str, Column] = {}
        self.givens: list[str] = []  # printed numbers
        self.hidden: list[str] = []  # drawn only to work out other givens
        self.texts: list[str] = []  # names drawn from a table
        self.unknowns: list[str] = []
        self.used: set[str] = set()

    def declare(self, symbol: str, unit: str, among: list[str]) -> None:
        check_name(symbol)
        if symbol in self.units:
            raise InputError(f"'{symbol}' is declared twice", "Rename one of them.")
        self.units[symbol] = unit_named(unit)
        among.append(symbol)

    def table(self, name: str) -> TableEntry:
        if name in self.own_tables:
            return self.own_tables[name]
        if name not in standard_table_files():
            known = [*self.own_tables, *sorted(standard_table_files())]
            mend = suggestion(name, known, f"The tables are: {', '.join(known)}.")
            raise InputError(f"unknown table '{name}'", mend)
        return standard_table(name)

    def column(self, name: str) -> Column:
        if name not in self.columns:
            table_name, _, heading = name.partition(".")
            table = self.table(table_name)
            if heading not in table.columns:
                names = ", ".join(f"{table_name}.{column}" for column in table.columns)
                raise InputError(f"unknown column '{name}'", f"The columns are: {names}.")
            if any(len(row) != len(table.columns) for row in table.rows):
                cause = f"a row of the table '{table_name}' has the wrong number of cells"
                raise InputError(cause, f"Give each row {len(table.columns)} cells.")
            entry, position = table.columns[heading], list(table.columns).index(heading)
            self.units[name] = unit_named(entry.unit)
            self.columns[name] = Column(
                name=name,
                unit=entry.unit,
                heading=self.prose(entry) or heading,
                cells=[row[position] for row in table.rows],
            )
        return self.columns[name]

    def resolve(self, node: Node, *, with_hidden: bool = False, by_row: bool = False) -> None:
        """Refuse a formula that names anything unknown, or uses a column as a number."""
        known = [*self.givens, *self.unknowns, *(self.hidden if with_hidden else ())]
        for name in names_in(node):
            if "." in name:
                if any(isinstance(cell, str) for cell in self.column(name).cells):
                    raise InputError(f"the column '{name}' holds text", "Use a column of numbers.")
            elif name not in known:
                mend = "Declare it under [givens], [steps] or [questions]; write every *."
                if name in self.units:
                    mend = "It is hidden or a text, so a student cannot calculate with it."
                raise InputError(f"unknown symbol '{name}'", f"{mend} {suggestion(name, known)}")
            self.used.add(name)
        if not by_row:
            self._check_columns(node)

    def _check_columns(self, node: Node) -> None:
        mend = "Columns go first in next, nearest, lookup or interpolate, and nowhere else."
        if isinstance(node, Name) and "." in node.name:
            raise InputError(f"the column '{node.name}' is used as a number", mend)
        if not isinstance(node, Call):
            return
        count = FUNCTIONS[node.operator].columns if node.operator in FUNCTIONS else 0
        names = [part.name if isinstance(part, Name) else "" for part in node.operands[:count]]
        if not all("." in name for name in names) or len({n.split(".")[0] for n in names}) > 1:
            raise InputError(f"{node.operator} needs {count} column(s) of one table", mend)
        if count == 2:
            bounds = [float(cell) for cell in self.columns[names[1]].cells]
            if bounds != sorted(bounds):
                raise InputError(f"the column '{names[1]}' does not increase", "Sort the rows.")
        for operand in node.operands[count:]:
            self._check_columns(operand)

    def prose(self, text: Text, also: Collection[str] = ()) -> str:
        """Checked prose, whose `{symbol}` marks name givens or one of `also`."""
        prose = in_language(text, self.lang)
        if len(prose) > MAX_PROSE_LENGTH:
            raise InputError(f"a text is over {MAX_PROSE_LENGTH} characters", "Shorten it.")
        for piece in parse_prose(prose):
            if isinstance(piece, Value):
                if piece.symbol not in (*self.givens, *self.texts, *also):
                    mend = f"Name a given, or write {{{{{piece.symbol}}}}} for the braces."
                    raise InputError(f"{{{piece.symbol}}} is not a printed given", mend)
                self.used.add(piece.symbol)
        return prose


def check_name(name: str) -> None:
    if not re.fullmatch(SYMBOL, name) or len(name) > MAX_SYMBOL_LENGTH:
        mend = "Start with a letter, then use plain letters, digits and _; spell Greek as alpha."
        raise InputError(f"'{name}' cannot be a symbol", mend)
    if name == "pi" or name in PRECEDENCE:
        raise InputError(f"'{name}' is a word of the formula language", "Choose another symbol.")
