"""Reads how each given is drawn."""

import math
import re
from dataclasses import dataclass, replace

from pignon.model.reading.gravity import is_gravity
from pignon.model.reading.schema import GivenEntry
from pignon.model.reading.scope import Scope
from pignon_grader.formulas.tree import to_text
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.quantities.units import unit_conversion
from pignon_grader.wording.messages import Topic

say = Topic("errors/symbols")


@dataclass(frozen=True)
class GivenRule:
    """How one given is drawn: from one of `values`, `cells` and `formula`, or else `bounds`."""

    symbol: str
    values: tuple[float, ...] = ()
    bounds: tuple[float, float] | None = None  # also filters cells and formulas
    step: float | None = None
    column: str = ""
    cells: tuple[float | str, ...] = ()  # the column's, in the given's unit
    formula: str = ""
    figures: int = 4
    names: tuple[str, ...] = ()  # the text cells that an exam pins

    def allows(self, value: float | str) -> bool:
        if isinstance(value, str):
            return not self.names or value in self.names
        if self.values:
            return any(math.isclose(value, allowed) for allowed in self.values)
        return self.bounds is None or self.bounds[0] <= value <= self.bounds[1]

    @property
    def is_text(self) -> bool:
        return any(isinstance(cell, str) for cell in self.cells)

    def usual_range(self) -> tuple[float, float] | None:
        cells = [cell for cell in self.cells if not isinstance(cell, str) and self.allows(cell)]
        numbers = self.values or cells
        return (min(numbers), max(numbers)) if numbers else self.bounds

    def limited_to(self, values: tuple[float, ...]) -> "GivenRule":
        """Return the rule for these values alone. A table's other columns still follow."""
        return replace(self, values=values, bounds=None, formula="")

    def narrowed(self, bounds: tuple[float, float], step: float | None) -> "GivenRule":
        """Return the rule for the values that this one would draw between new bounds."""
        low, high = _ordered(bounds)
        if step:
            return GivenRule(self.symbol, bounds=(low, high), step=step)
        if self.values:
            kept = tuple(value for value in self.values if low <= value <= high)
            if not kept:
                raise say.error("range_empty", symbol=self.symbol)
            return replace(self, values=kept)
        if self.bounds and self.step and not self.formula:
            start = self.bounds[0]
            low = without_noise(start + math.ceil((low - start) / self.step - 1e-9) * self.step)
        return _not_empty(replace(self, bounds=(low, high)))


def declare_given(symbol: str, entry: GivenEntry, scope: Scope) -> None:
    among = scope.hidden if entry.hidden else scope.givens
    if entry.table and any(isinstance(cell, str) for cell in scope.column(entry.table).cells):
        among = scope.texts
    scope.declare(symbol, entry, among)
    drawn = {entry.value, *entry.values, *(entry.range or ())} - {None}
    if drawn and all(isinstance(value, float) and value > 0 for value in drawn):
        scope.positives.add(symbol)
    if len(drawn) == 1 and not entry.hidden and is_gravity(next(iter(drawn)), entry.unit):
        scope.gravities.add(symbol)


def read_rule(symbol: str, entry: GivenEntry, scope: Scope) -> GivenRule:
    written = entry.values if entry.value is None else [entry.value, *entry.values]
    values = tuple(map(_number, written))
    ways = sum(map(bool, (values, entry.table, entry.formula)))
    if ways > 1 or (values and entry.range) or not (ways or entry.range):
        raise say.error("unclear_draw")
    rule = GivenRule(
        symbol,
        values=values,
        bounds=entry.range and _ordered(entry.range),
        step=entry.step,
        formula=entry.formula,
        figures=entry.figures,
    )
    if any(isinstance(value, str) for value in written):
        entry.notation = entry.notation or "fraction"
    if entry.formula:
        formula = scope.quantity(entry.formula, entry.unit, with_hidden=True, symbol=symbol)
        return replace(rule, formula=to_text(formula))
    if entry.table:
        if entry.hidden and entry.range:
            scope.used.add(symbol)  # it narrows the rows that other givens share
        return _from_table(rule, entry.table, scope)
    if entry.range and entry.step is None:
        if not all(bound.is_integer() for bound in entry.range):
            raise say.error("range_needs_step")
        return replace(rule, step=1.0)
    return rule


def _number(written: float | str) -> float:
    if not isinstance(written, str):
        return written
    fraction = re.fullmatch(r" *(-?[0-9]{1,9}) */ *([1-9][0-9]{0,8}) *", written)
    if not fraction:
        raise say.error("not_a_number", text=written)
    return int(fraction[1]) / int(fraction[2])


def _from_table(rule: GivenRule, name: str, scope: Scope) -> GivenRule:
    column, ours = scope.column(name), scope.units[rule.symbol]
    theirs = scope.units[name]
    conversion = unit_conversion(theirs, ours)
    if conversion is None:
        raise say.error("column_unit", name=name, theirs=theirs.name, ours=ours.name)
    factor, offset = conversion
    cells = tuple(
        cell if isinstance(cell, str) else without_noise(cell * factor + offset)
        for cell in column.cells
    )
    return _not_empty(replace(rule, column=name, cells=cells))


def _ordered(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise say.error("range_reversed")
    return bounds


def _not_empty(rule: GivenRule) -> GivenRule:
    is_reversed = rule.bounds and rule.bounds[0] > rule.bounds[1]
    if is_reversed or (rule.cells and not any(map(rule.allows, rule.cells))):
        raise say.error("range_empty", symbol=rule.symbol)
    return rule
