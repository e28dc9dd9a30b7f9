"""What the file adds to its chain: its own symbols and laws, and the chain's that they use."""

import re
from collections.abc import Iterator

from pignon.model.generating.chains.relations import Relation
from pignon.model.generating.chains.schema import Table
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/chains")

_SYMBOL = re.compile(r"(?<![\w.])[A-Za-z]\w*(?![\w.(])")
_UNIT = re.compile(r"\[[^]]*]")
_QUOTED_VALUE = re.compile(r"(?<!{){(\w+)}")
_FORMULA_KEYS = {
    *("constraints", "formula", "when", "where", "law", "also", "using"),
    *("literal_of", "show_that", "formula_of", "variable", "givens"),
}
_OTHER_KINDS = {"options", "space", "literal_of", "formula_of", "show_that", "answer", "choose"}


class OwnParts:
    def __init__(self, file: Table) -> None:
        self.file = {key: value for key, value in file.items() if key != "chain"}
        self.givens, self.steps, self.questions, self.tables = (
            self._section(name) for name in ("givens", "steps", "questions", "tables")
        )
        self.listed("parts")
        self.relations = list(self._relations())
        self.in_laws = {symbol for relation in self.relations for symbol in relation.symbols}
        self.mentioned = self.in_laws | set(_mentions(file, is_formula=False))

    def _section(self, name: str) -> dict[str, Table]:
        section = self.file.get(name, {})
        if not isinstance(section, dict):
            raise say.error("not_a_table", place=name)
        for key, entry in section.items():
            if not isinstance(entry, dict):
                raise say.error("not_a_table", place=f"{name}.{key}")
        return section

    def listed(self, key: str) -> list[object]:
        written = self.file.get(key, [])
        if not isinstance(written, list):
            raise say.error("not_a_list", place=key)
        return written

    def _relations(self) -> Iterator[Relation]:
        for index, entry in enumerate(self.listed("laws")):
            text = entry.get("law") if isinstance(entry, dict) else entry
            if isinstance(text, str):
                with InputError.located(place=f"laws[{index}]"):
                    relation = Relation(text, is_own=True)
                    if relation.symbols:
                        yield relation

    def stands_alone(self, name: str) -> bool:
        """An own question that is no number, and so takes nothing from the chain."""
        return bool(_OTHER_KINDS & self.questions.get(name, {}).keys())

    def entry_of(self, symbol: str) -> Table | None:
        if self.stands_alone(symbol):
            return None
        sections = (self.givens, self.steps, self.questions)
        return next((section[symbol] for section in sections if symbol in section), None)

    def uses(self, symbol: str) -> bool:
        return symbol in self.mentioned or self.entry_of(symbol) is not None

    def keeps_for_itself(self, symbol: str) -> bool:
        """The file gives it, or declares it and has a law for it."""
        return symbol in self.givens or (
            self.entry_of(symbol) is not None and symbol in self.in_laws
        )


def _mentions(node: object, *, is_formula: bool) -> Iterator[str]:
    if isinstance(node, str):
        yield from _QUOTED_VALUE.findall(node)
        if is_formula:
            yield from _SYMBOL.findall(_UNIT.sub("", node))
    elif isinstance(node, list):
        for item in node:
            yield from _mentions(item, is_formula=is_formula)
    elif isinstance(node, dict):
        for key, value in node.items():
            # A figure's keys, other than these, bind its parameters to formulas.
            binds = "name" in node and key not in ("name", "caption", "alt")
            holds_formulas = key in _FORMULA_KEYS and not isinstance(value, dict)
            if key != "laws":
                yield from _mentions(value, is_formula=holds_formulas or binds)
