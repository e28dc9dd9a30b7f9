"""Checks the keys of `[beam]`, and puts its points in order.

A load is written with its sign, and given on the sheet by its size and its arrow. A number that is
a formula stands as it is in the laws. Positions that are equal on every trial are one point. The
laws hold for one order of the points alone, so that order is among the beam's `conditions`.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import Literal, NamedTuple

from pignon.figures.drawings.beam import MOST_POINTS
from pignon.model.generating import Table
from pignon.model.generating.beams.mechanics import ZERO, Action, Kind, Point, Support
from pignon.model.generating.givens import Known, choices
from pignon.model.generating.system import (
    ANY_SIGN,
    Key,
    OwnParts,
    Source,
    System,
    checked_table,
    factor_of,
    read_number,
    value_or_nan,
)
from pignon.model.generating.texts import plain
from pignon.model.reading.proof.bare_numbers import with_units
from pignon.model.solving.dimensions import check_unit
from pignon.model.solving.isolation import factors_in, negative, product
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Node, call, substitute, symbols_in, to_text
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import InputError, Message, Topic, suggestion

say = Topic("errors/beams")
_common = Topic("errors/chains")
words = Topic("beams")

KEYS = (
    *("length", "supports", "loads", "sections", "section", "E", "allowed_stress", "shear"),
    *("ask", "require", "symbols", "figure", "text"),
)
SUPPORT_KINDS = ("pin", "roller", "fixed")
LOAD_KEYS: dict[Kind, tuple[str, ...]] = {
    "force": ("at", "force", "along", "name"),
    "couple": ("at", "couple", "about", "name"),
    "spread": ("from", "to", "spread"),
}
MOST_REDUNDANT = 2
MOST_LOADS = 10

Axis = Literal["y", "z"]  # across the beam, in the plane of a load

_UNITS = {"force": "N", "couple": "N.m", "spread": "N/mm"}
_LETTERS = {"force": "F", "couple": "M", "spread": "q"}
_POINT_LETTERS = "ABCDGHJKNPQRUVWXYZ"  # the others are symbols
_NAME = re.compile(r"[A-Z][A-Za-z0-9]{0,7}")


class BeamSystem(System):
    """A system that tells why it lacks a result."""

    def __init__(self, own: OwnParts) -> None:
        super().__init__(own)
        self.refusals: dict[str, InputError] = {}

    def absence(self, name: str) -> InputError | None:
        return self.refusals.get(name.removesuffix("_literal"))

    def remedy(self, symbol: str, side: str) -> Message | None:
        key = f"remedy_{symbol}"
        return words(key) if side == "max" and key in words else None


@dataclass
class Beam:
    system: BeamSystem
    top: Table
    points: list[Point] = field(default_factory=list)
    supports: list[Support] = field(default_factory=list)  # in the author's order
    loads: dict[Axis, list[Action]] = field(default_factory=dict)
    sections: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)  # without which the laws are wrong
    notes: list[Message] = field(default_factory=list)
    may_reverse: bool = False  # a load may be negative along its arrow

    @property
    def length(self) -> Node:
        return self.points[-1].x

    @property
    def has_two_planes(self) -> bool:
        return len(self.loads) > 1

    @property
    def shear_sign(self) -> int:
        return -1 if self.top.get("shear") == "left" else 1

    @property
    def base(self) -> list[Support]:
        """The supports that would hold it alone: the first fixed one, or else the outer two."""
        ordered = sorted(self.supports, key=lambda support: support.point.rank)
        return [one for one in ordered if one.kind == "fixed"][:1] or [ordered[0], ordered[-1]]

    @property
    def segments(self) -> list[tuple[Point, Point]]:
        """The lengths on which T and Mf each keep one law. A section does not end one."""
        bounds = {self.points[0], self.points[-1], *(support.point for support in self.supports)}
        for loads in self.loads.values():
            bounds.update(point for load in loads for point in (load.start, load.end))
        return list(pairwise(point for point in self.points if point in bounds))

    def number(self, symbol: str, name: Message, key: Key, source: Source) -> Node:
        """Return a key's formula if its units leave it one meaning, or else its new symbol."""
        place = f"{source.place}.{key.name}"
        written = read_number(source.table[key.name], place)
        if isinstance(written, str):
            with InputError.located(place=place):
                if formula := self.formula(written, key.unit, name, is_needed=False):
                    return formula
        return self.system.read(symbol, name, key, source, is_core=True).node

    def formula(self, text: str, unit: str, name: Message, *, is_needed: bool) -> Node | None:
        """Return a formula that holds in any units. Unless it `is_needed`, None for another."""
        system, node = self.system, parse(text)
        if self.points and not system.own.entry_of("L"):
            node = substitute(node, {"L": self.length})
        units = {}
        for symbol in symbols_in(node):
            entry, quantity = system.own.entry_of(symbol), system.quantities.get(symbol)
            if entry is None and quantity is None:
                raise _common.error("unknown_in_formula", name=plain(name), text=text)
            written = quantity.unit if quantity else (entry or {}).get("unit", "1")
            units[symbol] = unit_named(str(written))
        if "." in re.sub(r"\d\.\d|\[.*?]", "", text):  # a table's column
            return node if is_needed else None
        bare = unit_named(unit)
        if all(one == bare for one in units.values() if one.kind == bare.kind):
            node = with_units(call("=", Name(""), node), {"": bare, **units}, "deg").operands[1]
        try:
            check_unit(node, unit, units)
        except InputError:
            if is_needed:
                raise
            return None
        is_doubtful = any(one.powers[4] or one.kind == "temperature" for one in units.values())
        return None if is_doubtful and not is_needed else node


def read_beam(file: Table) -> Beam:
    top = checked_table(file["beam"], "beam", KEYS, flags=("figure", "text"))
    for key in ("length", "supports", "loads"):
        if top.get(key, []) == []:
            raise say.error(f"no_{key}", place="beam")
    if top.get("shear", "right") not in ("right", "left"):
        raise say.error("shear", place="beam.shear")
    beam = Beam(BeamSystem(OwnParts(file, "beam")), top)
    supports = [_support(table, place) for place, table in _listed(top, "supports")]
    loads = [_load(table, place) for place, table in _listed(top, "loads")]
    if len(loads) > MOST_LOADS:
        raise say.error("too_many_loads", place="beam.loads", most=MOST_LOADS)
    sections = Source("beam.sections", checked_table(top.get("sections", {}), "beam.sections"))
    _check_supports([source.table["kind"] for source in supports])

    layout = _Layout(beam)
    given = {*sections.table, *(str(one.table.get("name")) for one in supports)}
    letters = (x for x in "ABCD" + _POINT_LETTERS[4:] if x not in given - {*sections.table})
    names = [source.table.get("name") or next(letters) for source in supports]
    held = [layout.add(source, "at", name) for source, name in zip(supports, names, strict=True)]
    for name in sections.table:
        layout.add(sections, name, name)
    spans = [
        (layout.add(source, "from", default=0), layout.add(source, "to", default=-1))
        if kind == "spread"
        else (layout.add(source, "at", source.table.get("name", "")),) * 2
        for kind, source in loads
    ]
    layout.settle()

    beam.sections = list(sections.table)
    for source, name, spot in zip(supports, names, held, strict=True):
        if any(other.point is spot.point for other in beam.supports):
            raise say.error("supports_together", place=source.place)
        beam.supports.append(Support(name, spot.point, source.table["kind"]))
    beam.loads["y"] = []
    for (kind, source), (start, end) in zip(loads, spans, strict=True):
        if kind == "spread" and start.point.rank >= end.point.rank:
            raise say.error("spread_backwards", place=source.place)
        _add_load(beam, layout.known, kind, source, start.point, end.point)
    if beam.has_two_planes:
        is_simple = len(beam.supports) == len(beam.base) == 2
        if not is_simple or any(kind == "spread" for kind, _ in loads) or "shear" in top:
            raise say.error("two_planes", place="beam.loads")
    return beam


def _listed(top: Table, key: str) -> list[tuple[str, object]]:
    if not isinstance(top[key], list):
        raise _common.error("not_a_list", place=f"beam.{key}")
    return [(f"beam.{key}[{index}]", table) for index, table in enumerate(top[key])]


def _support(written: object, place: str) -> Source:
    table = checked_table(written, place, ("at", "kind", "name"))
    if (kind := table.get("kind")) not in SUPPORT_KINDS:
        mend = suggestion(str(kind), SUPPORT_KINDS, _common("kinds_are", kinds=SUPPORT_KINDS))
        raise say.error("support_kind", place=place, mend=mend)
    return Source(place, table)


def _load(written: object, place: str) -> tuple[Kind, Source]:
    table = checked_table(written, place, [*{k: 0 for keys in LOAD_KEYS.values() for k in keys}])
    kinds = [kind for kind in LOAD_KEYS if kind in table]
    if len(kinds) != 1:
        raise say.error("load_kind", place=place)
    checked_table(table, place, LOAD_KEYS[kinds[0]])
    for key in ("along", "about"):
        if table.get(key, "y") not in ("y", "z"):
            raise say.error("axis", place=f"{place}.{key}")
    return kinds[0], Source(place, table)


def _check_supports(kinds: list[str]) -> None:
    extra = len(kinds) + kinds.count("fixed") - 2
    if extra < 0:
        raise say.error("turns", place="beam.supports")
    if set(kinds) == {"roller"}:
        raise say.error("slides", place="beam.supports")
    if extra > MOST_REDUNDANT:
        raise say.error("too_redundant", place="beam.supports", count=extra, most=MOST_REDUNDANT)


# Positions


@dataclass(eq=False)
class _Spot:
    """A position as it is written, and all those that are equal to it."""

    source: Source
    key: str
    samples: list[float]
    formula: Node | None  # None for a number or a draw, which gets a symbol
    is_drawn: bool = False
    reach: list[float] = field(default_factory=list)  # all that a draw may give
    point: Point = field(default_factory=lambda: Point(ZERO, 0))

    @property
    def place(self) -> str:
        return f"{self.source.place}.{self.key}"


class _Layout:
    def __init__(self, beam: Beam) -> None:
        self.beam, system = beam, beam.system
        top = Source("beam", beam.top)
        length = beam.number("L", words("length"), Key("length", "mm", "size"), top)
        self.known = known = Known(system)
        if system.has("L") and (entry := system.quantities["L"].entry):
            with InputError.located(place="beam.length"):
                known.take("L", known.samples("L", entry))
            for symbol, own in system.own.givens.items():  # which may be worked out from L
                if "formula" in own:
                    known.take(symbol, known.samples(symbol, own))
        ends = [_Spot(top, "length", _sampled(known, x), x) for x in (ZERO, length)]
        self._check_known(ends[1])
        if min(ends[1].samples) <= 0:
            raise _common.error("positive", place="beam.length", name=plain(words("length")))
        self.ends, self.spots = ends, list(ends)
        beam.points = [ends[0].point, Point(length, 1)]  # until they are settled

    def _check_known(self, spot: _Spot) -> None:
        if not all(map(math.isfinite, spot.samples)):
            raise say.error("position_unknown", place=spot.place)

    def add(self, source: Source, key: str, name: object = "", default: int | None = None) -> _Spot:
        """Return the spot of a key; without the key, the end of this rank."""
        if key not in source.table:
            if default is None:
                raise say.error("no_position", place=source.place)
            return self.ends[default]
        spot = self._read(source, key)
        self._check_known(spot)
        for other in (other for other in self.spots if not (spot.is_drawn or other.is_drawn)):
            if all(map(math.isclose, spot.samples, other.samples)):
                if spot.formula and other.formula and spot.formula != other.formula:
                    self.beam.conditions.append(to_text(call("=", spot.formula, other.formula)))
                other.formula, spot = other.formula or spot.formula, other
                break
        else:
            self.spots.append(spot)
        if name != "" and name not in spot.point.names:
            if not isinstance(name, str) or not _NAME.fullmatch(name):
                raise say.error("point_name", place=source.place, name=str(name))
            if any(name in other.point.names for other in self.spots):
                raise say.error("name_twice", place=source.place, name=name)
            spot.point.names.append(name)
        return spot

    def _read(self, source: Source, key: str) -> _Spot:
        place, name = f"{source.place}.{key}", words("position")
        written = read_number(source.table[key], place)
        with InputError.located(place=place):
            if isinstance(written, str):
                formula = self.beam.formula(written, "mm", name, is_needed=True) or ZERO
                return _Spot(source, key, _sampled(self.known, formula), formula)
            entry = {"unit": "mm", **written}
            if factor_of(entry["unit"], "mm") is None:
                raise _common.error("wrong_unit", unit=entry["unit"], name=name, usual="mm")
            values = choices(entry, entry["unit"], self.beam.system.own.tables)
            reach = [value * unit_named(entry["unit"]).factor for value in values]
            samples = self.known.samples(place, entry)
            return _Spot(source, key, samples, None, len(set(values)) != 1, reach)

    def settle(self) -> None:
        """Put the points in order, name them, and give each its abscissa."""
        beam, own = self.beam, self.beam.system.own
        if len(self.spots) > MOST_POINTS:
            raise say.error("too_many_points", place="beam", most=MOST_POINTS)
        order = self._order()
        taken = {name for spot in order for name in spot.point.names}
        free = (x for x in _POINT_LETTERS if x not in taken and not own.entry_of(f"x{x}"))
        for rank, spot in enumerate(order):
            point, is_origin = spot.point, rank == 0 and "O" not in taken
            point.names = point.names or ["O" if is_origin else next(free, f"P{rank}")]
            symbol, key = f"x{point.name}", Key(spot.key, "mm", "size", ANY_SIGN)
            name = words("abscissa", s=symbol, point=point.name)
            point.rank = rank
            point.x = spot.formula or beam.number(symbol, name, key, spot.source)
        beam.points = [spot.point for spot in order]
        for first, second in pairwise(order):
            beam.conditions.append(to_text(call("<", first.point.x, second.point.x)))
            may_pass = any(first.samples[n] > second.samples[n] for n in self._trials())
            if any(spot.is_drawn and spot.reach for spot in (first, second)):
                may_pass |= max(first.reach or first.samples) > min(second.reach or second.samples)
            if may_pass:
                names = {"first": first.point.name, "second": second.point.name}
                beam.notes.append(say("order_kept", **names))

    def _trials(self) -> list[int]:
        """Return the trials that the file's own constraints allow."""
        texts = [one for one in self.beam.system.own.listed("constraints") if isinstance(one, str)]
        trials = self.known.trials
        with InputError.located(place="constraints"):
            met = [n for n, t in enumerate(trials) if all(value_or_nan(c, t) != 0 for c in texts)]
        return met or list(range(len(trials)))

    def _order(self) -> list[_Spot]:
        """Return the order that most trials have, of those that keep all the points apart."""
        orders: Counter[tuple[_Spot, ...]] = Counter()
        for trial in self._trials():
            order = sorted(self.spots, key=lambda spot: spot.samples[trial])
            places = [spot.samples[trial] for spot in order]
            is_apart = not any(math.isclose(*pair) for pair in pairwise(places))
            if is_apart and [order[0], order[-1]] == self.ends:
                orders[tuple(order)] += 1
        if orders:
            return list(orders.most_common(1)[0][0])
        for spot in self.spots[2:]:
            pairs = zip(spot.samples, self.ends[1].samples, strict=True)
            if not any(0 < x < length for x, length in pairs):
                raise say.error("off_the_beam", place=spot.place)
        raise say.error("no_order", place="beam")


def _sampled(known: Known, formula: Node) -> list[float]:
    return [value_or_nan(to_text(formula), trial) for trial in known.trials]


# Loads


class _Size(NamedTuple):
    key: str
    written: object
    label: str  # of its name


def _add_load(beam: Beam, known: Known, kind: Kind, source: Source, *ends: Point) -> None:
    written = source.table[kind]
    sizes = [_Size(kind, written, kind)]
    if kind == "spread" and isinstance(written, list):
        if len(written) != 2:
            raise say.error("spread_pair", place=f"{source.place}.spread")
        sizes = [_Size(f"spread[{n}]", one, "spread_end") for n, one in enumerate(written)]
    nodes = [
        _size(beam, known, kind, Source(source.place, {size.key: size.written}), size, point)
        for size, point in zip(sizes, ends, strict=False)
    ]
    if set(nodes) == {ZERO}:
        raise say.error("zero_load", place=source.place)
    is_across = source.table.get("along") == "z" or source.table.get("about") == "y"
    if kind == "couple" and is_across:  # a couple about y turns z towards x
        nodes = [negative(node) for node in nodes]
    action = Action(kind, ends[0], ends[1], nodes[0], nodes[-1])
    beam.loads.setdefault("z" if is_across else "y", []).append(action)


def _size(beam: Beam, known: Known, kind: Kind, source: Source, size: _Size, point: Point) -> Node:
    """Return a load with its sign: the opposite of a positive given, if it is always negative."""
    system, place = beam.system, f"{source.place}.{size.key}"
    written, is_negative = read_number(size.written, place), False
    symbol = next(_free_symbols(system, _LETTERS[kind]))
    if isinstance(written, dict):
        with InputError.located(place=place):
            values = choices(written, written.get("unit", _UNITS[kind]), system.own.tables)
        if values == [0] and size.label == "spread_end":
            return ZERO
        is_negative = bool(values) and min(values) < 0 >= max(values) and "table" not in written
        if is_negative:
            source = Source(source.place, {size.key: _opposite(written, values)})
        beam.may_reverse |= not values or min(values) < 0 < max(values)
    name = words(f"load_{size.label}", s=symbol, point=point.name)
    node = beam.number(symbol, name, Key(size.key, _UNITS[kind], "effort", ANY_SIGN), source)
    if isinstance(written, str):
        above, below, is_negative = factors_in([node], [])
        node = product(above, below)
        beam.may_reverse |= not all(value >= 0 for value in _sampled(known, node))
    return negative(node) if is_negative else node


def _free_symbols(system: System, letter: str) -> Iterator[str]:
    symbols = (f"{letter}{number}" for number in count(1))
    return (one for one in symbols if not system.has(one) and system.own.entry_of(one) is None)


def _opposite(entry: Table, values: list[float]) -> Table:
    """Return the draw of the opposite values."""
    others = {key: one for key, one in entry.items() if key not in ("value", "values", "range")}
    if "range" in entry:
        return others | {"range": [without_noise(0.0 - one) for one in (values[-1], values[0])]}
    sizes = [0.0 - value for value in reversed(values)]
    return others | ({"values": sizes} if len(sizes) > 1 else {"value": sizes[0]})
