"""A chain's quantities and the laws between them."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal

from pignon.figures.kinematics.outline import Link, shaft_tags
from pignon.model.generating.chains.numbers import factor_of, read_number
from pignon.model.generating.chains.own_parts import OwnParts
from pignon.model.generating.chains.relations import Relation
from pignon.model.generating.chains.schema import Chain, Table
from pignon.model.generating.chains.texts import plain
from pignon_grader.wording.messages import InputError, Message, Topic

say = Topic("errors/chains")

Role = Literal[
    "count", "size", "ratio", "efficiency", "speed", "effort", "weight", "motion", "inertia"
]  # fmt: skip


@dataclass
class Quantity:
    symbol: str
    usual_unit: str
    name: Message  # as a question says it, article and symbol included
    role: Role
    place: str  # of the key that gives it, or would
    unit: str = ""
    factor: float = 1.0  # from `unit` to base units
    entry: Table | None = None  # how the author has it drawn
    formula: str = ""  # or works it out, from other symbols
    shown: str = ""


@dataclass
class Machine:
    chain: Chain
    links: tuple[Link, ...]
    own: OwnParts
    asked: Collection[str]  # the chain's symbols among them, or not
    is_overall: bool  # only the whole chain's efficiency is known, not where the losses are
    quantities: dict[str, Quantity] = field(default_factory=dict)
    relations: list[Relation] = field(default_factory=list)
    ratios: list[str] = field(default_factory=list)  # of each stage that turns
    efficiencies: list[str] = field(default_factory=list)  # of each stage; "" for no losses
    conventions: dict[str, Message] = field(default_factory=dict)  # by the symbol that needs one

    @property
    def tags(self) -> list[str]:
        return shaft_tags(self.links)

    @property
    def end(self) -> Link | None:
        """The stage that moves the load along a line."""
        return self.links[-1] if self.links[-1].is_linear else None

    def wants(self, *symbols: str) -> bool:
        """Whether a question, a requirement or the file's own parts name one of them."""
        return any(
            symbol in self.asked
            or (self.own.uses(symbol) and not self.own.keeps_for_itself(symbol))
            for symbol in symbols
        )

    def add(
        self,
        symbol: str,
        unit: str,
        name: Message,
        role: Role,
        place: str = "chain",
        written: object = None,
        *,
        is_core: bool = False,
        shown: str = "",
    ) -> None:
        """A symbol that the file uses for something else is left to it, unless it is `written`."""
        quantity = Quantity(symbol, unit, name, role, place, shown=shown)
        declared = self.own.entry_of(symbol) or {}
        is_own_given = symbol in self.own.givens
        with InputError.located(place=place):
            number = None if written is None else read_number(written, place)
            entry = number if isinstance(number, dict) else declared if is_own_given else None
            quantity.unit = str(declared.get("unit") or (entry or {}).get("unit") or unit)
            factor = factor_of(quantity.unit, unit)
            is_foreign = bool(declared) and (
                factor is None
                or (not is_core and symbol not in self.asked and self.own.keeps_for_itself(symbol))
            )
            if is_foreign and number is None:
                return
            if number is not None and (is_own_given or (declared and factor is None)):
                raise say.error("symbol_taken", symbol=symbol, name=plain(name))
            if factor is None:
                raise say.error("wrong_unit", unit=quantity.unit, name=plain(name), usual=unit)
        if isinstance(number, str):
            quantity.formula = number
            self.relations.append(Relation(f"{symbol} = {number}", is_own=True))
        if is_own_given:
            quantity.place = f"givens.{symbol}"
        quantity.factor = factor
        quantity.entry = None if entry is None else {"unit": unit, **entry}
        self.quantities[symbol] = quantity

    def has(self, *symbols: str) -> bool:
        return all(symbol in self.quantities for symbol in symbols)

    def law(
        self, text: str, name: str = "", *, is_geometric: bool = False, gives: str = ""
    ) -> None:
        """A law of symbols that the chain lacks is left out."""
        relation = Relation(text, name, is_geometric=is_geometric, gives=gives)
        if self.has(*relation.symbols):
            self.relations.append(relation)

    def is_written(self, symbol: str) -> bool:
        """By a value, a draw or a formula."""
        quantity = self.quantities.get(symbol)
        return bool(quantity and (quantity.entry or quantity.formula))
