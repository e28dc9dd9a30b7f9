"""Chooses what the sheet gives: what the author wrote, and the fewest draws that will do.

The written numbers are checked first, each by itself and then against the others. Then a whole
likely system is drawn, its unknowns included, and the data are picked from it. With a pair of
gears and `ask = ["Z2"]` alone, that system has Z1, Z2 and Ne; Z2 is hidden, and the sheet gives
Z1, Ne and the speed Ns that they make, so that the answer is a real number of teeth.

>>> from pignon.model.generating import expand
>>> givens = expand({"chain": {"stages": [{"kind": "gears"}], "ask": ["Z2"]}}).table["givens"]
>>> list(givens), givens["Ns"]["formula"]
(['Ne', 'r_drawn', 'Z1', 'Z2_drawn', 'Ns'], 'r_drawn*Ne')

All is judged on a few trials: sets of sample values, in base units, of which the first is the
typical one. NaN stands for a value that only the finished exercise can work out.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple, get_args

from pignon.model.generating import Table
from pignon.model.generating.laws import SystemLaw
from pignon.model.generating.system import POSITIVE, Quantity, Role, System, factor_of, value_or_nan
from pignon.model.generating.texts import plain
from pignon.model.reading.catalogue import standard_table, standard_table_files
from pignon.model.reading.schema import GivenEntry, TableEntry
from pignon.model.solving.dimensions import as_printed
from pignon.model.solving.planning import UNSOLVED, closure, graph_of, shortest_plan
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import Name, substitute, symbols_in, to_text
from pignon_grader.quantities.numbers import round_figures, without_noise
from pignon_grader.quantities.units import unit_named
from pignon_grader.storage.toml_files import convert
from pignon_grader.wording.messages import InputError, Message, Topic

say = Topic("errors/chains")

HIDDEN = "_drawn"  # ends the name of a hidden given
AGREEMENT = 0.01  # published values are rounded
NOISE = 1e-9
TRIALS = 9

Trial = dict[str, float]
Draws = Iterator[tuple[str, Table]]  # symbols, each with the entry of a given


class Conflict(InputError):
    """A written value that the others fix. Unless it `is_certain`, some draws may agree."""

    def __init__(self, error: InputError, quantity: Quantity, *, is_certain: bool) -> None:
        super().__init__(error.cause, error.mend)
        self.quantity, self.is_certain = quantity, is_certain


class Known:
    """What is known of a system so far: some independent symbols, and all that they fix."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.laws = system.own.laws + system.laws
        self.basis: dict[str, list[float]] = {}  # the independent symbols, and their samples
        self._work_out()
        own = system.own.givens
        # Those that a formula works out come last, after the symbols that it names.
        for symbol in sorted(own, key=lambda symbol: "formula" in own[symbol]):
            if not system.has(symbol):
                with InputError.located(place=f"givens.{symbol}"):
                    self.take(symbol, self.samples(symbol, own[symbol]))

    def __contains__(self, symbol: str) -> bool:
        return symbol in self.basis or symbol in self.plan

    def take(self, symbol: str, samples: list[float]) -> None:
        self.basis[symbol] = samples
        self._work_out()

    def _work_out(self) -> None:
        self.plan = closure(self.laws, self.basis)
        self.graph = graph_of(self.plan)
        self._trials: dict[int, Trial] = {}

    def trial(self, index: int) -> Trial:
        if index not in self._trials:
            self._trials[index] = _trial(self.graph, self.basis, index)
        return self._trials[index]

    @property
    def trials(self) -> list[Trial]:
        return [self.trial(index) for index in range(TRIALS)]

    def values(self, symbol: str) -> list[float]:
        return [trial[symbol] for trial in self.trials]

    def typical(self, symbol: str, otherwise: float) -> float:
        value = self.trial(0).get(symbol, math.nan)
        return value if 1e-12 < value < 1e12 else otherwise

    def samples(self, symbol: str, entry: Table) -> list[float]:
        """Return what this entry of a given would draw in each trial."""
        unit = str(entry.get("unit", "1"))
        quantity = self.system.quantities.get(symbol)
        factor = (quantity and factor_of(unit, quantity.key.unit)) or unit_named(unit).factor
        if isinstance(entry.get("formula"), str):
            return [value_or_nan(entry["formula"], trial) for trial in self.trials]
        possible = choices(entry, unit, self.system.own.tables) or [math.nan]
        picked = [possible[len(possible) // 2], *Random(symbol).choices(possible, k=TRIALS - 1)]
        return [value * factor for value in picked]

    def sources(self, symbol: str) -> list[str]:
        needed = self.graph.names_behind([symbol])
        return [other for other in self.basis if other in needed]

    def broken_by(self, symbol: str, samples: list[float], tolerance: float) -> list[str]:
        """Return the independent symbols in a law that these values would break, if any."""
        basis = self.basis | {symbol: samples}
        plan = closure(self.laws, basis)
        reached, used = {*basis, *plan}, set(plan.values())
        closed = [
            law
            for law in self.system.laws
            if law.symbols <= reached and not all(s in self for s in law.symbols)
            if law not in used
        ]
        if not closed:
            return []
        graph = graph_of(plan)
        for trial in (_trial(graph, basis, index) for index in (0, 1)):
            for law in closed:
                if law.gap(trial) > tolerance:
                    involved = graph.names_behind(law.symbols)
                    return [other for other in self.basis if other in involved]
        return []

    def is_free(self, symbol: str, samples: list[float]) -> bool:
        """Tell whether it could take any value: several laws may fix it where no one does."""
        moved = [1.37 * value for value in samples]
        return symbol not in self and not self.broken_by(symbol, moved, NOISE)


def _trial(graph: StepGraph, basis: dict[str, list[float]], index: int) -> Trial:
    return graph.worked_out({symbol: samples[index] for symbol, samples in basis.items()})


class Selection(NamedTuple):
    givens: dict[str, Table]  # printed and hidden
    plan: dict[str, SystemLaw]  # from the givens to the answers
    trials: list[Trial]
    constraints: list[str]
    notes: list[Message]


def choose_givens(
    system: System,
    needed: Sequence[str],
    likely_draws: Callable[[Known], Draws],
    stand_ins: Sequence[str] = (),
) -> Selection:
    """Return data that lead to the `needed` symbols, and give none that the system asks.

    `likely_draws` yields the most natural data first; each can suit those taken before it.
    `stand_ins`, by default any quantities, are given in their order where those draws are asked.
    """
    known, quantities = Known(system), system.quantities
    notes = _take_written(known)
    written = [symbol for symbol in known.basis if system.has(symbol)]
    limits = _buildable(known)
    entries = {symbol: quantities[symbol].entry or {} for symbol in written}
    for symbol, entry in likely_draws(known):
        if system.has(symbol) and symbol not in entries:
            entry = {"unit": quantities[symbol].key.unit, **entry}
            samples = known.samples(symbol, entry)
            if known.is_free(symbol, samples):
                known.take(symbol, samples)
                entries[symbol] = entry
    kept = [symbol for symbol in written if symbol not in system.asked]
    data = kept + _fewest_data(known, kept, [*entries, *(stand_ins or quantities)], needed)
    asked = [quantities[symbol] for symbol in written if symbol not in kept]
    notes += [say("written_and_asked", name=plain(quantity.name)) for quantity in asked]
    plan = shortest_plan(known.laws, [*data, *system.own.givens], needed)
    used = graph_of(plan).names_behind(needed)
    data = [symbol for symbol in data if symbol in used or not quantities[symbol].is_default]
    is_precise = any(
        symbol in written or quantities[symbol].role in ("count", "size", "ratio")
        for symbol in system.asked
    )
    givens = _entries(known, data, entries, figures=4 if is_precise else 3)
    constraints = [text for symbol, text in limits if symbol in plan]
    return Selection(givens, plan, known.trials, constraints, notes)


def _take_written(known: Known) -> list[Message]:
    """Take the written numbers, but for those that the rest fix; return a note on each of these."""
    system, notes = known.system, []

    def rank(quantity: Quantity) -> tuple[bool, bool, int, int]:
        is_formula = "formula" in (quantity.entry or {})
        role = get_args(Role).index(quantity.role)
        return quantity.symbol in system.asked, is_formula, role, quantity.key.rank

    _check_formulas(known)
    for quantity in sorted(system.quantities.values(), key=rank):
        if not quantity.entry:
            continue
        with InputError.located(place=quantity.place):
            _check_bounds(quantity, quantity.entry, system.own.tables)
            samples = known.samples(quantity.symbol, quantity.entry)
            if known.is_free(quantity.symbol, samples):
                known.take(quantity.symbol, samples)
                continue
            _check_agreement(known, quantity, samples)
        if quantity.symbol not in system.asked:
            notes.append(say("redundant", name=plain(quantity.name)))
    return notes


def _check_formulas(known: Known) -> None:
    """Check the numbers written as formulas, while only the file's own givens are known."""
    system = known.system
    for quantity in (quantity for quantity in system.quantities.values() if quantity.formula):
        name, place = plain(quantity.name), quantity.place
        for symbol in symbols_in(parse(quantity.formula)):
            if not system.has(symbol) and system.own.entry_of(symbol) is None:
                raise say.error("unknown_in_formula", place=place, name=name, text=quantity.formula)
    for law in system.laws:
        if any(law.gap(known.trial(index)) > AGREEMENT for index in (0, 1)):
            raise say.error("laws_disagree", place=system.own.key, symbols=sorted(law.symbols))


def _check_bounds(quantity: Quantity, entry: Table, tables: Table) -> None:
    (low, high, refusal), name = quantity.key.bounds, plain(quantity.name)
    for value in choices(entry, entry["unit"], tables):
        if quantity.role == "count" and not (low <= value <= high and value == round(value)):
            raise say.error("not_a_count", name=name, value=f"{value:g}", low=low, high=high)
        if not low <= value * unit_named(entry["unit"]).factor <= high + 1e-12 * abs(high):
            raise say.error(refusal, name=name)


def _check_agreement(known: Known, quantity: Quantity, samples: list[float]) -> None:
    system, symbol, name = known.system, quantity.symbol, plain(quantity.name)
    if symbol not in known:
        if not (sources := known.broken_by(symbol, samples, AGREEMENT)):
            return
        found = [math.nan]
    else:
        found, sources = known.values(symbol), known.sources(symbol)
        if all(_agrees(*pair, quantity) for pair in zip(samples, found, strict=True)):
            return
    others = _origins(system, sources)
    if len(set(samples)) > 1 or len(set(found)) > 1 or math.isnan(samples[0] + found[0]):
        raise Conflict(say.error("too_many", name=name, others=others), quantity, is_certain=False)
    values = {"written": _printed(samples[0], quantity), "found": _printed(found[0], quantity)}
    error = say.error(system.contradiction(quantity, sources), name=name, others=others, **values)
    raise Conflict(error, quantity, is_certain=True)


def _agrees(written: float, found: float, quantity: Quantity) -> bool:
    if quantity.role == "count":
        return abs(written - found) < 0.5
    rounded = round_figures(found / quantity.factor, 2) * quantity.factor
    return abs(written - found) <= AGREEMENT * abs(found) or math.isclose(written, rounded)


def _origins(system: System, symbols: Iterable[str]) -> list[str]:
    """Return where the author wrote these symbols, for an error."""
    names = []
    for symbol in symbols:
        quantity = system.quantities.get(symbol)
        if not quantity:
            names.append(symbol)
        elif not quantity.is_default:
            key = quantity.place.removeprefix(f"{system.own.key}.")
            names.append(quantity.origin or say("value", name=plain(quantity.name), written=key))
    return list(dict.fromkeys(names)) or [say("the_stages")]


def _printed(value: float, quantity: Quantity) -> Message:
    """Return a value in base units as an error gives it."""
    return as_printed(value / quantity.factor, quantity.unit)


def _buildable(known: Known) -> list[tuple[str, str]]:
    """Refuse what the written values make impossible; return constraints where only some do."""
    system, constraints = known.system, []
    for symbol in filter(system.has, known.plan):
        quantity, values = system.quantities[symbol], known.values(symbol)
        if quantity.role == "effort" and not any(values):
            continue  # there is no load
        low, high, _ = quantity.key.bounds
        slack = {"count": 0.5, "efficiency": NOISE}.get(quantity.role, 0.0)
        outside = [value < low - slack or value > high + slack for value in values]
        if all(outside):
            name, others = plain(quantity.name), _origins(system, known.sources(symbol))
            value, place = _printed(values[0], quantity), system.own.key
            raise say.error("unbuildable", place=place, name=name, value=value, others=others)
        may_vary = len(set(values)) > 1 or math.isnan(values[0])
        if may_vary and quantity.role in ("count", "efficiency"):
            constraints.append((symbol, f"{low:g} <= {symbol} <= {high:g}"))
        elif any(value < low for value in values):
            least = 0 if low == POSITIVE.low else low / quantity.factor
            constraints.append((symbol, f"{symbol} > {least:g}[{quantity.unit}]"))
        if high < POSITIVE.high and not slack and any(value > high for value in values):
            constraints.append((symbol, f"{symbol} <= {high / quantity.factor:g}[{quantity.unit}]"))
    return constraints


def _fewest_data(
    known: Known, kept: list[str], candidates: list[str], needed: Sequence[str]
) -> list[str]:
    """Return the candidates that the sheet must give too, beside those that are `kept`."""
    system = known.system
    sheet, chosen = Known(system), []
    for symbol in kept:
        sheet.take(symbol, known.basis[symbol])
    for symbol in candidates:
        if all(other in sheet for other in needed):
            break
        may_be_given = system.has(symbol) and symbol in known and symbol not in system.asked
        if may_be_given and sheet.is_free(symbol, known.values(symbol)):
            sheet.take(symbol, known.values(symbol))
            chosen.append(symbol)
    for symbol in needed:
        if system.has(symbol) and symbol not in sheet:
            quantity, place = system.quantities[symbol], f"{system.own.key}.ask"
            why = system.why_unknown(symbol, is_fixed=symbol in known)
            key = "given_and_asked" if quantity.entry else why
            raise say.error(key, place=place, name=plain(quantity.name), symbol=symbol)
    reachable = {symbol for symbol in needed if symbol in sheet}
    base = [symbol for symbol in sheet.basis if symbol not in chosen]
    for symbol in reversed(chosen.copy()):
        others = base + [other for other in chosen if other != symbol]
        if reachable <= {*others, *closure(known.laws, others)}:
            chosen.remove(symbol)
    return chosen


def _entries(
    known: Known, data: list[str], drawn: dict[str, Table], figures: int
) -> dict[str, Table]:
    """Return the givens. A datum that the likely system works out rests on hidden ones."""
    system = known.system
    derived = [symbol for symbol in data if symbol not in drawn]
    plan = shortest_plan(known.laws, known.basis, derived)
    graph = graph_of(plan)
    from_file = {symbol for symbol, law in plan.items() if law.is_own} - set(derived)
    from_file |= {symbol for symbol in system.own.givens if symbol not in drawn}
    hidden = graph.names_behind(derived, known=from_file) - set(data) - from_file
    renamed = {symbol: Name(symbol + HIDDEN) for symbol in hidden}
    entries = {}
    for symbol in (symbol for symbol in system.quantities if symbol in {*data, *hidden}):
        if graph.formulas.get(symbol) is UNSOLVED:
            quantity, law = system.quantities[symbol], plan[symbol].text
            raise say.error("unsolved", place=quantity.place, symbol=symbol, law=law)
        entry = drawn.get(symbol) or {
            "unit": system.quantities[symbol].unit,
            "formula": to_text(substitute(graph.formulas[symbol], renamed)),
            "figures": 10 if symbol in hidden else figures,
        }
        if symbol in hidden:
            entries[renamed[symbol].name] = {**entry, "hidden": True}
        else:
            entries[symbol] = entry
    return entries


# Draws, and samples of what they may give


def choices(entry: Table, unit: str, tables: Table) -> list[float]:
    """Return what the entry may give, in its own unit and in order; a long range is thinned."""
    given = convert(entry, GivenEntry)
    if given.value is not None or given.values:
        written = [*given.values, *([] if given.value is None else [given.value])]
        return sorted(value_or_nan(each, {}) if isinstance(each, str) else each for each in written)
    low, high = sorted(given.range) if given.range else (-math.inf, math.inf)
    if given.table:
        return sorted(cell for cell in _cells(given.table, unit, tables) if low <= cell <= high)
    if given.formula or not given.range:
        return []
    step = given.step or 1
    count = math.floor((high - low) / step + 1e-9)
    ranks = sorted({round(count * share / 41) for share in range(42)} | {min(1, count)})
    return [without_noise(low + rank * step) for rank in ranks]


def _cells(column: str, unit: str, tables: Table) -> list[float]:
    name, _, heading = column.partition(".")
    if name not in tables and name not in standard_table_files():
        return []
    table = convert(tables[name], TableEntry) if name in tables else standard_table(name)
    if heading not in table.columns:
        return []
    position = list(table.columns).index(heading)
    scale = unit_named(table.columns[heading].unit).factor / unit_named(unit).factor
    cells = [row[position] for row in table.rows if len(row) > position]
    return [without_noise(cell * scale) for cell in cells if isinstance(cell, int | float)]


def around(value: float, spread: float = 1.5, least_step: float = 0.0) -> Table:
    """Return a range of round numbers about a value.

    >>> around(5200)
    {'range': [3500.0, 7800.0], 'step': 100.0}
    """
    step = max(10.0 ** (math.floor(math.log10(value * 0.6)) - 1), least_step)
    low, high = (max(1, round(bound / step)) * step for bound in (value / spread, value * spread))
    return {"range": [round_figures(low, 6), round_figures(high, 6)], "step": step}


def nearest(series: tuple[float, ...], value: float, count: int = 4) -> Table:
    return {"values": sorted(sorted(series, key=lambda each: abs(math.log(each / value)))[:count])}
