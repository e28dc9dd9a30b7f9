"""Pins or narrows an exercise's givens."""

from collections.abc import Mapping
from dataclasses import replace

from pignon.model.loading import Model
from pignon.model.reading.givens import GivenRule
from pignon.model.reading.schema import Finite, Positive, Strict
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.wording.messages import Topic, decimal, joined, suggestion

say = Topic("errors/exams")


class Narrowing(Strict, kw_only=True):
    range: tuple[Finite, Finite]
    step: Positive | None = None


Pin = Finite | str | list[Finite | str] | Narrowing


def unit_of_given(model: Model, symbol: str) -> str | None:
    """Return a given's unit, or None for a text, such as a steel grade."""
    units: dict[str, str | None] = {given.symbol: given.unit for given in model.exercise.givens}
    units |= {name: None for name, rule in model.rules.items() if rule.is_text}
    if symbol not in units:
        listed = say("givens_are", symbols=list(units)) if units else say("no_givens")
        mend = joined(filter(None, (suggestion(symbol, units), listed)))
        raise say.error("not_a_given", mend=mend, symbol=symbol, id=model.exercise.id)
    return units[symbol]


def pinned(model: Model, pins: Mapping[str, Pin]) -> tuple[Model, list[str]]:
    """Return the model with these givens, and a warning for each that leaves its usual range."""
    rules = dict(model.rules)
    warnings: list[str] = []
    for symbol, pin in pins.items():
        unit, rule = unit_of_given(model, symbol), rules[symbol]
        if unit is None:
            rules[symbol] = _with_names(rule, pin)
            continue
        if isinstance(pin, Narrowing):
            values: tuple[float, ...] = pin.range
            rules[symbol] = rule.narrowed(pin.range, pin.step)
        else:
            values = _numbers(symbol, pin if isinstance(pin, list) else [pin])
            rules[symbol] = rule.limited_to(values)
        usual = rule.usual_range()
        if usual and (outside := [v for v in values if not usual[0] <= v <= usual[1]]):
            high = decimal(usual[1]) if unit == "1" else joined([decimal(usual[1]), unit])
            span = {"low": decimal(usual[0]), "high": high}
            where = {"id": model.exercise.id, "symbol": symbol, "value": decimal(outside[0])}
            warnings.append(say("unusual_value", **where, **span))
    return replace(model, rules=rules, is_pinned=bool(pins)), warnings


def _numbers(symbol: str, written: list[float | str]) -> tuple[float, ...]:
    numbers = tuple(without_noise(value) for value in written if not isinstance(value, str))
    if not numbers or len(numbers) < len(written):
        raise say.error("not_numbers", symbol=symbol)
    return numbers


def _with_names(rule: GivenRule, pin: Pin) -> GivenRule:
    written = pin if isinstance(pin, list) else [pin]
    names = tuple(f"{name:g}" if isinstance(name, float) else str(name) for name in written)
    if not names or any(name not in rule.cells for name in names):
        cells = list(dict.fromkeys(map(str, rule.cells)))
        raise say.error("not_in_table", symbol=rule.symbol, cells=cells)
    return replace(rule, names=names)
