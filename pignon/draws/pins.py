"""Pins or narrows an exercise's givens."""

from collections.abc import Mapping
from dataclasses import replace

from pignon.model.givens import GivenRule
from pignon.model.loading import Model
from pignon.model.schema import Finite, Positive, Strict
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.wording.errors import InputError, suggestion


class Narrowing(Strict, kw_only=True):
    range: tuple[Finite, Finite]
    step: Positive | None = None


Pin = Finite | str | list[Finite | str] | Narrowing


def unit_of_given(model: Model, symbol: str) -> str | None:
    """None for a text, such as a steel grade."""
    units: dict[str, str | None] = {given.symbol: given.unit for given in model.exercise.givens}
    units |= {name: None for name, rule in model.rules.items() if rule.is_text}
    if symbol not in units:
        mend = f"{suggestion(symbol, units)} Its givens are: {', '.join(units) or 'none'}."
        raise InputError(f"'{symbol}' is not a given of {model.exercise.id}", mend.strip())
    return units[symbol]


def pinned(model: Model, pins: Mapping[str, Pin]) -> tuple[Model, list[str]]:
    """The model with these givens, and a warning for each that leaves its usual range."""
    rules, warnings = dict(model.rules), []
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
            span = f"{usual[0]:g} to {usual[1]:g}" + f" {unit}" * (unit != "1")
            where = f"{model.exercise.id}: {symbol} = {outside[0]:g}"
            warnings.append(f"{where} is outside the usual range, {span}")
    return replace(model, rules=rules, is_pinned=bool(pins)), warnings


def _numbers(symbol: str, written: list[float | str]) -> tuple[float, ...]:
    numbers = tuple(without_noise(value) for value in written if not isinstance(value, str))
    if not numbers or len(numbers) < len(written):
        mend = "Write them without quotes or unit, with a decimal point."
        raise InputError(f"{symbol} takes one or more numbers", mend)
    return numbers


def _with_names(rule: GivenRule, pin: Pin) -> GivenRule:
    written = pin if isinstance(pin, list) else [pin]
    names = tuple(f"{name:g}" if isinstance(name, float) else str(name) for name in written)
    if not names or any(name not in rule.cells for name in names):
        cells = ", ".join(dict.fromkeys(map(str, rule.cells)))
        raise InputError(f"{rule.symbol} is not in its table", f"It is one of: {cells}.")
    return replace(rule, names=names)
