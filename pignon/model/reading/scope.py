"""Holds the names that an exercise's formulas and prose may use, and checks both against them."""

import re
from collections.abc import Collection

from pignon.model.reading.catalogue import standard_table, standard_table_files
from pignon.model.reading.entries import Consequence, FaultList
from pignon.model.reading.formats import Format
from pignon.model.reading.schema import StepEntry, TableEntry, Text, Worded, in_language
from pignon.model.solving.dimensions import check_condition
from pignon.model.solving.isolation import isolate
from pignon.model.solving.solver import closed_form
from pignon.prose import Value, parse_prose
from pignon_grader.formulas import tree
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import SYMBOL, parse
from pignon_grader.formulas.tree import Call, Name, Node, call, calls_in, names_in, to_text
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Column
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic, joined, suggestion

MAX_SYMBOL_LENGTH = 30
MAX_PROSE_LENGTH = 5000
_READ_WHOLE_COLUMNS = ("best_row", *(name for name, one in FUNCTIONS.items() if one.columns))

say = Topic("errors/symbols")


class Scope:
    def __init__(
        self, lang: Lang, own_tables: dict[str, TableEntry], format: Format, faults: FaultList
    ) -> None:
        self.lang = lang
        self.own_tables = own_tables
        self.format = format
        self.faults = faults
        self.faulty = self.faults.faulty
        self.equations: list[Call] | None = None  # the laws, once they are all read without error
        self.units = format.units  # of symbols, and of the columns met
        self.columns: dict[str, Column] = {}
        self.givens: list[str] = []  # printed numbers
        self.positives: set[str] = set()  # givens that are always over 0
        self.gravities: set[str] = set()  # givens that are always 9,81 m/s²
        self.hidden: list[str] = []  # drawn only to work out other givens
        self.texts: list[str] = []  # names drawn from a table
        self.unknowns: list[str] = []
        self.used: set[str] = set()

    def declare(self, symbol: str, entry: StepEntry, among: list[str]) -> None:
        check_name(symbol)
        if symbol in self.units:
            raise say.error("declared_twice", symbol=symbol)
        self.units[symbol] = unit_named(entry.unit)
        among.append(symbol)

    def table(self, name: str) -> TableEntry:
        if name in self.own_tables:
            return self.own_tables[name]
        if f"tables.{name}" in self.faulty:
            raise Consequence(name)
        if name not in standard_table_files():
            known = [*self.own_tables, *sorted(standard_table_files())]
            mend = suggestion(name, known, say("unknown_table_mend", names=known))
            raise say.error("unknown_table", mend=mend, name=name)
        return standard_table(name)

    def column(self, name: str) -> Column:
        if name not in self.columns:
            table_name, _, heading = name.partition(".")
            table = self.table(table_name)
            if heading not in table.columns:
                names = [f"{table_name}.{column}" for column in table.columns]
                raise say.error("unknown_column", name=name, names=names)
            if any(len(row) != len(table.columns) for row in table.rows):
                raise say.error("ragged_table", name=table_name, count=len(table.columns))
            entry, position = table.columns[heading], list(table.columns).index(heading)
            self.units[name] = unit_named(entry.unit)
            cells = [row[position] for row in table.rows]
            is_prose = any(isinstance(cell, Worded) for cell in cells)
            read = self.prose if is_prose else str
            self.columns[name] = Column(
                name=name,
                unit=self.units[name].name,
                heading=self.prose(entry) or heading,
                cells=[c if isinstance(c, float) else read(c) for c in cells],
                is_prose=is_prose,
            )
        return self.columns[name]

    def condition(self, text: str, *, with_hidden: bool = False, by_row: bool = False) -> Node:
        """Return a checked condition, true in base units."""
        condition = parse(text)
        self.resolve(condition, with_hidden=with_hidden, by_row=by_row)
        return self._comparisons(condition)

    def quoted_condition(self, text: str, **options: bool) -> str:
        """Return a condition's text: the author's own if it holds in base units, to be quoted."""
        condition = self.condition(text, **options)
        return text if condition == parse(text) else to_text(condition)

    def _comparisons(self, condition: Node) -> Node:
        if isinstance(condition, Call) and condition.operator in ("and", "or"):
            return Call(condition.operator, tuple(map(self._comparisons, condition.operands)))
        check_condition(condition, self.units)
        assert isinstance(condition, Call)
        return self.format.relation(condition, {})

    def quantity(
        self, formula: str | Node, unit: str, *, with_hidden: bool = False, symbol: str = ""
    ) -> Node:
        """Return a checked formula in base units, for a quantity in `unit` or for `symbol`."""
        node = parse(formula) if isinstance(formula, str) else formula
        self.resolve(node, with_hidden=with_hidden)
        result = symbol or f"1[{unit}]"
        equation = call("=", Name(result), node)
        meant = self.format.relation(equation, {result: unit_named(unit)})
        return node if meant == equation else isolate(meant, result) or node

    def closed_form(self, target: str, using: Collection[str] = ()) -> Node:
        """Return `target` in terms of `using` alone, by default the givens; in base units."""
        if self.equations is None:
            raise Consequence(target)
        witnesses = self.format.witnesses
        return closed_form(target, using, self.equations, self.givens, self.positives, witnesses)

    def resolve(
        self, node: Node, *, with_hidden: bool = False, by_row: bool = False, in_law: bool = False
    ) -> None:
        """Refuse a formula that names anything unknown, or uses a column as a number."""
        known = [*self.givens, *self.unknowns, *(self.hidden if with_hidden else ())]
        if calls_in(node, "diff") and not in_law:
            raise say.error("derivative_outside_laws")
        if calls_in(node, "log") and not (in_law and self.format.proves_laws):
            raise Topic("errors/proof").error("log_unclear")
        unknown = FaultList()
        for name in names_in(node):
            with unknown.at(""):
                self._check_known(name, known)
            self.used.add(name)
        unknown.raise_any()
        if unknown.count:
            raise Consequence("")
        if not by_row:
            self._check_columns(node)

    def _check_known(self, name: str, known: list[str]) -> None:
        if name in self.faulty:
            raise Consequence(name)
        if "." in name:
            if any(isinstance(cell, str) for cell in self.column(name).cells):
                raise say.error("column_of_text", name=name)
        elif name not in known:
            mend = say("hidden_symbol" if name in self.units else "declare_it")
            mend = joined(filter(None, [mend, suggestion(name, known)]))
            raise say.error("unknown_symbol", mend=mend, name=name)

    def _check_columns(self, node: Node) -> None:
        if isinstance(node, Name) and "." in node.name:
            raise say.error("column_as_number", name=node.name)
        if not isinstance(node, Call):
            return
        if node.operator == "best_row":
            if inner := calls_in(node, *_READ_WHOLE_COLUMNS)[1:]:
                raise say.error("reading_in_criteria", function=inner[0].operator)
            if len({name.split(".")[0] for name in names_in(node) if "." in name}) != 1:
                raise say.error("columns_of_one_table", function=node.operator, count=1)
            return
        count = FUNCTIONS[node.operator].columns if node.operator in FUNCTIONS else 0
        names = [part.name if isinstance(part, Name) else "" for part in node.operands[:count]]
        if not all("." in name for name in names) or len({n.split(".")[0] for n in names}) > 1:
            raise say.error("columns_of_one_table", function=node.operator, count=count)
        if count == 2:
            bounds = [float(cell) for cell in self.columns[names[1]].cells]
            if bounds != sorted(bounds):
                raise say.error("column_out_of_order", name=names[1])
        for operand in node.operands[count:]:
            self._check_columns(operand)

    def prose(self, text: Text, also: Collection[str] = ()) -> str:
        """Return checked prose, whose `{symbol}` marks name givens or one of `also`."""
        prose = in_language(text, self.lang)
        if len(prose) > MAX_PROSE_LENGTH:
            raise say.error("text_too_long", limit=MAX_PROSE_LENGTH)
        for piece in parse_prose(prose, self.format.has_markup):
            if isinstance(piece, Value):
                if piece.symbol not in (*self.givens, *self.texts, *self.faulty, *also):
                    raise say.error("not_a_printed_given", symbol=piece.symbol)
                self.used.add(piece.symbol)
        return prose


def check_name(name: str) -> None:
    if not re.fullmatch(SYMBOL, name) or len(name) > MAX_SYMBOL_LENGTH:
        raise say.error("bad_symbol", name=name)
    if name == "pi" or name in tree.PRECEDENCE:
        raise say.error("reserved_word", name=name)
