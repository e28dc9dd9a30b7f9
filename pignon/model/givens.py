"""How each given is drawn."""

import math
from dataclasses import dataclass, replace

from pignon.model.dimensions import check_unit
from pignon.model.schema import GivenEntry
from pignon.model.scope import Scope
from pignon_grader.formulas.parser import parse
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.wording.errors import InputError


@dataclass(frozen=True)
class GivenRule:
    """Exactly one of `values`, `cells` and `formula` is set, or else `bounds` alone."""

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
        numbers = self.values or [
            c for c in self.cells if not isinstance(c, str) and self.allows(c)
        ]
        return (min(numbers), max(numbers)) if numbers else self.bounds

    def limited_to(self, values: tuple[float, ...]) -> "GivenRule":
        """A table's other columns still follow, where it has a row for the value."""
        return replace(self, values=values, bounds=None, formula="")

    def narrowed(self, bounds: tuple[float, float], step: float | None) -> "GivenRule":
        """The values that this rule would draw between new bounds."""
        low, high = _ordered(bounds)
        if step:
            return GivenRule(self.symbol, bounds=(low, high), step=step)
        if self.values:
            kept = tuple(value for value in self.values if low <= value <= high)
            return _not_empty(replace(self, values=kept), is_empty=not kept)
        if self.bounds and self.step and not self.formula:
            start = self.bounds[0]
            low = without_noise(start + math.ceil((low - start) / self.step - 1e-9) * self.step)
        rule = replace(self, bounds=(low, high))
        return _not_empty(
            rule, is_empty=low > high or not any(map(rule.allows, rule.cells or [""]))
        )


def declare_given(symbol: str, entry: GivenEntry, scope: Scope) -> None:
    among = scope.hidden if entry.hidden else scope.givens
    if entry.table and any(isinstance(cell, str) for cell in scope.column(entry.table).cells):
        among = scope.texts
    scope.declare(symbol, entry.unit, among)


def read_rule(symbol: str, entry: GivenEntry, scope: Scope) -> GivenRule:
    values = tuple(entry.values) if entry.value is None else (entry.value, *entry.values)
    ways = sum(map(bool, (values, entry.table, entry.formula)))
    if ways > 1 or (values and entry.range) or not (ways or entry.range):
        mend = "Give one of value, values, range, table or formula; a range may limit the last two."
        raise InputError("it is not clear how to draw this given", mend)
    rule = GivenRule(
        symbol,
        values=values,
        bounds=entry.range and _ordered(entry.range),
        step=entry.step,
        formula=entry.formula,
        figures=entry.figures,
    )
    if entry.formula:
        scope.resolve(parse(entry.formula), with_hidden=True)
        check_unit(parse(entry.formula), entry.unit, scope.units)
    elif entry.table:
        if entry.hidden and entry.range:
            scope.used.add(symbol)  # it narrows the rows that other givens share
        return _from_table(rule, entry.table, scope)
    elif entry.range and entry.step is None:
        if not all(bound.is_integer() for bound in entry.range):
            raise InputError("a range of decimals needs a step", "Add step = 0.1, for instance.")
        return replace(rule, step=1.0)
    return rule


def _from_table(rule: GivenRule, name: str, scope: Scope) -> GivenRule:
    column, ours = scope.column(name), scope.units[rule.symbol]
    theirs = scope.units[name]
    if theirs.kind != ours.kind:
        cause = f"the column {name} is in {theirs.name}, and the given in {ours.name}"
        raise InputError(cause, f'Write unit = "{theirs.name}".')
    cells = tuple(
        cell if isinstance(cell, str) else without_noise(cell * theirs.factor / ours.factor)
        for cell in column.cells
    )
    rule = replace(rule, column=name, cells=cells)
    return _not_empty(rule, is_empty=not any(map(rule.allows, cells)))


def _ordered(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise InputError("the range is reversed", "Write range = [lowest, highest].")
    return bounds


def _not_empty(rule: GivenRule, *, is_empty: bool) -> GivenRule:
    if is_empty:
        raise InputError(f"no value of {rule.symbol} lies in this range", "Widen the range.")
    return rule
