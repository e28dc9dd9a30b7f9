"""A system: every quantity that a description has, and every law between them.

A generator adds far more of both than one sheet will use. The file may have givens, laws and
questions of its own. A symbol that the file uses for something else is left to it, and the
generator's laws of that symbol are dropped; a law of a symbol that was never added is a bug.

>>> from pignon.model.generating.laws import equation
>>> own = {"givens": {"t": {"value": 3, "unit": "mm"}}}  # here, t is a thickness
>>> system, name = System(OwnParts({"move": {"speed": 2}, **own}, "move")), Message("", "")
>>> v = system.read("v", name, Key("speed", "m/s", "speed"), Source("move", {"speed": 2}))
>>> x, t = system.add("x", name, "m", "motion"), system.add("t", name, "s", "motion")
>>> system.law(equation(x, v * t))
>>> list(system.quantities), system.quantities["v"].entry, system.laws
(['v', 'x'], {'unit': 'm/s', 'value': 2}, [])
>>> system.law(equation(x, Term.of("w")))
Traceback (most recent call last):
LookupError: x = w: w was never added
"""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from pignon.model.generating import Table
from pignon.model.generating.laws import SystemLaw, Term, equation
from pignon.model.generating.texts import plain
from pignon.model.reading.laws import written_law
from pignon.model.reading.questions import NO_NUMBER_KEYS
from pignon.model.reading.schema import EXERCISE_FORMAT, GivenEntry
from pignon_grader.formulas.evaluation import Undefined, Values, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.quantities.units import unit_named
from pignon_grader.storage.toml_files import convert
from pignon_grader.wording.messages import InputError, Message, Topic, suggestion

say = Topic("errors/chains")

LITERAL = "_literal"  # ends the name of a question on a symbol's expression
SIDES = ("min", "max")  # of a requirement

# Of written values that fix each other, the one whose role comes first is printed.
Role = Literal[
    "count", "size", "ratio", "efficiency", "weight", "speed", "effort", "motion", "inertia"
]

_REQUIREMENT_TEXTS = ("fr", "en", "criterion", "remedy")
_SYMBOL = re.compile(r"(?<![\w.])[A-Za-z]\w*(?![\w.(])")
_UNIT = re.compile(r"\[[^]]*]")
_QUOTED_VALUE = re.compile(r"(?<!{){(\w+)}")
_FORMULA_KEYS = {
    *("constraints", "formula", "when", "where", "law", "also", "using"),
    *("literal_of", "show_that", "formula_of", "variable", "givens"),
}
_THOUSANDS_SPACE = re.compile(r"(?<=\d)\s(?=\d{3}\b)")
_WITH_UNIT = re.compile(r"\s*([-+]?\d+(?:[.,]\d+)?)(?:\s+([^\d\s*/+(-]\S*)|([%°]))\s*")
# Written alone, these three only amend a generated question.
_OTHER_KINDS = NO_NUMBER_KEYS - {"several", "typed", "criteria"}


def checked_table(
    written: object, place: str, keys: Sequence[str] = (), flags: Collection[str] = ()
) -> Table:
    """Return a copy of a table that has only these keys, if any are named."""
    if not isinstance(written, dict):
        raise say.error("not_a_table", place=place)
    for key, value in written.items():
        if keys and key not in keys:
            mend = suggestion(key, keys, say("keys_are", keys=keys))
            raise say.error("unknown_key", place=place, name=key, mend=mend)
        if key in flags and not isinstance(value, bool):
            raise say.error("not_a_flag", place=f"{place}.{key}")
    return dict(written)


def read_number(written: object, place: str) -> Table | str:
    """Return a given's entry; or a formula, if the file's own symbols work the number out.

    >>> read_number("12 m/min", ""), read_number([1, 2], ""), read_number("L/T", "")
    ({'value': 12.0, 'unit': 'm/min'}, {'values': [1, 2]}, 'L/T')
    """
    if isinstance(written, str):
        written = _THOUSANDS_SPACE.sub("", written).replace("\N{MINUS SIGN}", "-")
        if found := _WITH_UNIT.fullmatch(written):
            number, unit = (group for group in found.groups() if group)
            return {"value": float(number.replace(",", ".")), "unit": unit.replace("°", "deg")}
        with InputError.located(place=place):
            if names_in(parse(written)) or "[" in written:
                return written
        written = value_or_nan(written, {})
    if isinstance(written, int | float) and not isinstance(written, bool):
        written = {"value": written}
    elif isinstance(written, list):
        written = {"values": written}
    if not isinstance(written, dict):
        raise say.error("not_a_number", place=place)
    entry = convert(written, GivenEntry, place)
    if entry.value is None and not (entry.values or entry.range or entry.table or entry.formula):
        raise say.error("not_a_number", place=place)
    return dict(written)


def value_or_nan(formula: str, values: Values) -> float:
    """Return NaN for a value that only the finished exercise can work out."""
    try:
        return evaluate(formula, values) if formula else math.nan
    except (Undefined, KeyError):
        return math.nan


def factor_of(unit: str, usual: str) -> float | None:
    """Return the factor from `unit` to base units; None unless it measures what `usual` does."""
    ours, theirs = unit_named(usual), unit_named(unit)
    if ours.powers[:3] != theirs.powers[:3] or ours.powers[5:] != theirs.powers[5:]:
        return None
    (radians, turns), (their_radians, their_turns) = ours.powers[3:5], theirs.powers[3:5]
    if (radians, turns) == (their_radians, their_turns) or (turns < 0 and not their_radians):
        return theirs.factor  # a lead in mm is in mm a turn
    if radians + turns != their_radians + their_turns:
        return None
    return theirs.factor * math.pow(math.tau, their_turns - turns)


class OwnParts:
    """What the file says beside its description, and the description's `ask` and `require`."""

    def __init__(self, file: Table, key: str) -> None:
        self.key = key  # the generator's
        ask = file[key].get("ask")
        if ask is not None and not (isinstance(ask, list) and all(isinstance(a, str) for a in ask)):
            raise say.error("ask_form", place=f"{key}.ask")
        self.ask: list[str] | None = ask
        self.require = self._require(file[key].get("require", {}))
        self.named = {*(name.removesuffix(LITERAL) for name in self.ask or ()), *self.require}
        self.format: int = file.get("format", EXERCISE_FORMAT)
        self.rounding: dict[str, str] = {}  # "down" or "up", for a count that is not the nearest
        self.file = {name: value for name, value in file.items() if name not in (key, "format")}
        self.givens, self.steps, self.questions, self.tables = (
            self._section(name) for name in ("givens", "steps", "questions", "tables")
        )
        self.listed("parts")
        self.laws = [law for law in self._laws() if law.symbols]
        self.in_laws = {symbol for law in self.laws for symbol in law.symbols}
        self.mentioned = self.in_laws | set(_mentions(file, is_formula=False))

    def _require(self, written: object) -> dict[str, Table]:
        place = f"{self.key}.require"
        require = {
            symbol: checked_table(limits, f"{place}.{symbol}", (*SIDES, *_REQUIREMENT_TEXTS))
            for symbol, limits in checked_table(written, place).items()
        }
        if not all(limits.keys() & SIDES for limits in require.values()):
            raise say.error("no_limit", place=place)
        return require

    def _section(self, name: str) -> dict[str, Table]:
        section = checked_table(self.file.get(name, {}), name)
        return {key: checked_table(entry, f"{name}.{key}") for key, entry in section.items()}

    def listed(self, key: str) -> list[object]:
        written = self.file.get(key, [])
        if not isinstance(written, list):
            raise say.error("not_a_list", place=key)
        return written

    def _laws(self) -> Iterator[SystemLaw]:
        for index, entry in enumerate(self.listed("laws")):
            text = entry.get("law") if isinstance(entry, dict) else entry
            if isinstance(text, str):
                with InputError.located(place=f"laws[{index}]"):
                    law = written_law(text, "en")
                yield SystemLaw(law.equation, is_own=True)

    def stands_alone(self, name: str) -> bool:
        """Tell whether this is an own question that is no number, and so declares no symbol."""
        return bool(_OTHER_KINDS & self.questions.get(name, {}).keys())

    def entry_of(self, symbol: str) -> Table | None:
        if self.stands_alone(symbol):
            return None
        sections = (self.givens, self.steps, self.questions)
        return next((section[symbol] for section in sections if symbol in section), None)

    def uses(self, symbol: str) -> bool:
        return symbol in self.mentioned or self.entry_of(symbol) is not None

    def keeps_for_itself(self, symbol: str) -> bool:
        """Tell whether the file gives the symbol, or declares it and has a law for it."""
        has_law = self.entry_of(symbol) is not None and symbol in self.in_laws
        return symbol in self.givens or has_law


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


class Bounds(NamedTuple):
    """What a real system may have, in base units."""

    low: float
    high: float
    refusal: str = "positive"  # the error for a written value outside them


POSITIVE = Bounds(1e-12, 1e12)
ZERO_OR_MORE = Bounds(0, 1e12)
ANY_SIGN = Bounds(-1e12, 1e12, "too_large")


class Key(NamedTuple):
    """A key of a description that holds a number, for the generator and for the app's form."""

    name: str
    unit: str  # of a bare number
    role: Role
    bounds: Bounds = POSITIVE
    rank: int = 0  # of written values of one role that fix each other, the lowest is printed
    label: str = ""  # in the form, if not its name
    is_usual: bool = False  # the form shows it even when it is empty
    is_offered: bool = False  # the form offers to ask for it


class Source(NamedTuple):
    """A table of the description."""

    place: str
    table: Table
    name: str = ""  # an error calls all its values so, such as "stage 2"


@dataclass(frozen=True)
class Quantity:
    symbol: str
    name: Message  # as a question says it, article and symbol included
    key: Key
    place: str  # of the key that gives it, or would
    origin: str  # the name of that key's table, if errors go by it
    unit: str
    factor: float  # from `unit` to base units
    entry: Table | None  # how the author has it drawn
    formula: str  # or works it out, from other symbols
    shown: str
    is_default: bool  # its entry is not the author's, so it is printed only if it is needed

    @property
    def role(self) -> Role:
        return self.key.role


class System:
    """The quantities by their symbols, in the order of the table of data, and the laws."""

    def __init__(self, own: OwnParts) -> None:
        self.own = own
        self.asked = set(own.named)
        self.quantities: dict[str, Quantity] = {}
        self.laws: list[SystemLaw] = []
        self._left_to_the_file: set[str] = set()

    def has(self, *symbols: str) -> bool:
        return all(symbol in self.quantities for symbol in symbols)

    def is_written(self, symbol: str) -> bool:
        """Tell whether the author gives it a value, a draw or a formula."""
        quantity = self.quantities.get(symbol)
        return bool(quantity and (quantity.entry or quantity.formula))

    def wants(self, *symbols: str) -> bool:
        """Tell whether a question, a requirement or the file's own parts name one of them."""
        return any(
            symbol in self.asked
            or (self.own.uses(symbol) and not self.own.keeps_for_itself(symbol))
            for symbol in symbols
        )

    def add(
        self,
        symbol: str,
        name: Message,
        unit: str,
        role: Role,
        bounds: Bounds = POSITIVE,
        *,
        is_core: bool = False,
    ) -> Term:
        """Add a quantity that no key gives, and return its symbol. A reaction takes `ANY_SIGN`."""
        nowhere = Source(self.own.key, {})
        return self.read(symbol, name, Key("", unit, role, bounds), nowhere, is_core=is_core)

    def read(
        self,
        symbol: str,
        name: Message,
        key: Key,
        source: Source,
        *,
        is_core: bool = False,
        shown: str = "",
        default: float | None = None,
    ) -> Term:
        """Add the quantity that a key gives, or would, and return its symbol.

        One that `is_core` is left to the file only if the file's has a unit of another kind.
        """
        own, place = self.own, f"{source.place}.{key.name}" if key.name else source.place
        declared, is_own_given = own.entry_of(symbol) or {}, symbol in own.givens
        is_default = default is not None and key.name not in source.table and not is_own_given
        written = default if is_default else source.table.get(key.name)
        with InputError.located(place=place):
            number = None if written is None else read_number(written, place)
            entry = number if isinstance(number, dict) else declared if is_own_given else None
            unit = str(declared.get("unit") or (entry or {}).get("unit") or key.unit)
            factor = factor_of(unit, key.unit)
            is_kept = not is_core and symbol not in self.asked and own.keeps_for_itself(symbol)
            if declared and number is None and (factor is None or is_kept):
                self._left_to_the_file.add(symbol)
                return Term.of(symbol)
            if number is not None and (is_own_given or (declared and factor is None)):
                raise say.error("symbol_taken", symbol=symbol, name=plain(name))
            if factor is None:
                raise say.error("wrong_unit", unit=unit, name=plain(name), usual=key.unit)
        formula = number if isinstance(number, str) else ""
        if formula:
            self.laws.append(replace(equation(Term.of(symbol), Term(parse(formula))), is_own=True))
        place, origin = (f"givens.{symbol}", "") if is_own_given else (place, source.name)
        entry = None if entry is None else {"unit": key.unit, **entry}
        self.quantities[symbol] = Quantity(
            symbol, name, key, place, origin, unit, factor, entry, formula, shown, is_default
        )
        return Term.of(symbol)

    def law(
        self, law: SystemLaw, name: str = "", *, is_geometric: bool = False, gives: str = ""
    ) -> None:
        """Add a law, unless one of its symbols is left to the file."""
        lacking = law.symbols - self.quantities.keys()
        if strangers := lacking - self._left_to_the_file:
            raise LookupError(f"{law.text}: {min(strangers)} was never added")
        if not lacking:
            self.laws.append(replace(law, name=name, is_geometric=is_geometric, gives=gives))

    def remedy(self, symbol: str, side: str) -> Message | None:
        """Return what to change when a requirement on this symbol fails on its "min" or "max"."""
        return None

    # A generator that knows the likely cause of these three refusals can word them better.

    def absence(self, name: str) -> InputError | None:
        """Return the error for a question on a quantity that this system cannot have."""
        return None

    def why_unknown(self, symbol: str, *, is_fixed: bool) -> str:
        """Return the error's key where no data lead to an answer, though all draws may fix it."""
        return "undetermined"

    def contradiction(self, quantity: Quantity, sources: Collection[str]) -> str:
        """Return the error's key for a written value that these others contradict."""
        return "contradiction"
