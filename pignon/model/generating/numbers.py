"""Reads a number of a description, and samples the values that its draw may give."""

import math
import re
from collections.abc import Sequence
from random import Random

from pignon.model.generating import Table
from pignon.model.reading.catalogue import standard_table, standard_table_files
from pignon.model.reading.schema import GivenEntry, TableEntry
from pignon_grader.formulas.evaluation import Undefined, Values, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.quantities.numbers import round_figures, without_noise
from pignon_grader.quantities.units import unit_named
from pignon_grader.storage.toml_files import convert
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/chains")

TRIALS = 9  # sets of sample values; the first is the typical one

_THOUSANDS_SPACE = re.compile(r"(?<=\d)\s(?=\d{3}\b)")
_WITH_UNIT = re.compile(
    r"\s*(\d+(?:[.,]\d+)?)\s+([^\d\s*/+(-]\S*)\s*|\s*(\d+(?:[.,]\d+)?)([%°])\s*"
)


def read_number(written: object, place: str) -> Table | str:
    """Return a given's entry; or a formula, if the file's own symbols work the number out.

    >>> read_number("12 m/min", ""), read_number([1, 2], ""), read_number("L/T", "")
    ({'value': 12.0, 'unit': 'm/min'}, {'values': [1, 2]}, 'L/T')
    """
    if isinstance(written, str):
        written = _THOUSANDS_SPACE.sub("", written)
        if found := _WITH_UNIT.fullmatch(written):
            number, unit = (group for group in found.groups() if group)
            return {"value": float(number.replace(",", ".")), "unit": unit.replace("°", "deg")}
        with InputError.located(place=place):
            if names_in(parse(written)) or "[" in written:
                return written
        written = _value(written, {})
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


def _value(formula: str, values: Values) -> float:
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


def choices(entry: Table, unit: str, tables: Table) -> list[float]:
    """Return what the entry may give, in its own unit and in order; a long range is thinned."""
    given = convert(entry, GivenEntry)
    if given.value is not None or given.values:
        written = [*given.values, *([] if given.value is None else [given.value])]
        return sorted(_value(each, {}) if isinstance(each, str) else each for each in written)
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


def sampled(
    symbol: str, entry: Table, factor: float, tables: Table, trials: Sequence[Values]
) -> list[float]:
    """Return a value in base units for each trial, from which a formula takes its symbols."""
    if isinstance(entry.get("formula"), str):
        return [_value(entry["formula"], trial) for trial in trials]
    possible = choices(entry, entry.get("unit", "1"), tables) or [math.nan]
    random = Random(symbol)
    picked = [possible[len(possible) // 2], *random.choices(possible, k=TRIALS - 1)]
    return [value * factor for value in picked]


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
