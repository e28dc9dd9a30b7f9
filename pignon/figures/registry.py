"""Finds a figure by its name, and draws it.

A name is `family` or `family:view`, and `drawings.FAMILIES` says which module draws the family.
What follows a slash, as in `chain/belt drum`, is read by that module's own `variant(head, rest)`.

>>> parameters("screw-nut:block"), parameters("chain/belt drum")
({'p': 'mm', 'Z': '1'}, {'k1': '1', 'k2': '1', 'n': '1'})
"""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from typing import Any

from pignon.figures.canvas import OUT_OF_PROPORTION, Canvas
from pignon.figures.drawings import FAMILIES
from pignon.figures.model import Figure
from pignon_grader.quantities.numbers import ALL_FIGURES, format_number, without_noise
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Topic, suggestion

MAX_MAGNITUDE = 1e12
MAX_TEETH = 1000

SHARED_WORDS = Topic("figures")
_MODULES = {family: module for module, families in FAMILIES.items() for family in families}

say = Topic("errors/figures")


@dataclass(frozen=True)
class Drawing:
    name: str
    function: Callable[..., str | None]  # which may return its own description
    units: dict[str, str]
    any_sign: tuple[str, ...]

    @cached_property
    def optional(self) -> set[str]:
        arguments = inspect.signature(self.function).parameters.values()
        return {each.name for each in arguments if each.default is not each.empty}


def figure(
    name: str, /, *, any_sign: tuple[str, ...] = (), **units: str
) -> Callable[[Callable[..., str | None]], Drawing]:
    """Mark a function as a figure. It takes a canvas, then each parameter in its unit.

    A value that is not positive is refused, unless `any_sign` names its parameter. A parameter
    with a default is optional, so a figure can gain one and still draw older records.
    """
    return lambda function: Drawing(name, function, units, any_sign)


def require(condition: bool, cause: str, **fields: Any) -> None:
    """Refuse values that make no drawing. `cause` is a key of the topic "errors/figures"."""
    if not condition:
        raise say.error(cause, **fields)


def whole(name: str, value: float, least: int = 1, most: int = MAX_TEETH) -> int:
    """Return a count, such as of teeth, once it is known to be fit to bound a loop."""
    if not (least <= value <= most and value == round(value)):
        raise say.error("not_whole", name=name, least=least, most=most, value=f"{value:g}")
    return round(value)


@cache
def _contents(module: str) -> dict[str, Any]:
    return vars(import_module(f"pignon.figures.drawings.{module}"))


@cache
def _drawings_of(module: str) -> dict[str, Drawing]:
    return {each.name: each for each in _contents(module).values() if isinstance(each, Drawing)}


def figure_names() -> list[str]:
    return sorted(name for module in FAMILIES for name in _drawings_of(module))


def _drawing(name: str) -> Drawing:
    head, slash, rest = name.partition("/")
    if module := _MODULES.get(head.partition(":")[0]):
        variant = _contents(module).get("variant") if slash else None
        if drawing := variant(head, rest) if variant else _drawings_of(module).get(name):
            return drawing
    names = figure_names()
    mend = suggestion(name, names, say("figures_are", names=names))
    raise say.error("unknown", name=name, mend=mend)


def parameters(name: str) -> dict[str, str]:
    """Return the unit of each of the figure's parameters."""
    return dict(_drawing(name).units)


def optional_parameters(name: str) -> set[str]:
    return _drawing(name).optional


def _arguments(drawing: Drawing, values: Mapping[str, float]) -> dict[str, float]:
    arguments = {}
    for name, unit in drawing.units.items():
        if name in drawing.optional and name not in values:
            continue
        if name not in values:
            raise say.error("no_value", name=name)
        value = without_noise(values[name] / unit_named(unit).factor)
        if not (math.isfinite(value) and abs(value) < MAX_MAGNITUDE):
            raise say.error("too_large", name=name)
        if value <= 0 and name not in drawing.any_sign:
            raise say.error("not_positive", name=name, value=f"{value:g}")
        arguments[name] = value
    return arguments


def draw(
    name: str, values: Mapping[str, float], lang: Lang, spellings: Mapping[str, str] | None = None
) -> Figure:
    """Return the figure for these values, which are in base units."""
    drawing = _drawing(name)
    module = drawing.function.__module__.rpartition(".")[2]
    own = Topic(f"figures/{module}")
    canvas = Canvas(lang, {**SHARED_WORDS.patterns(lang), **own.patterns(lang)}, spellings)
    try:
        arguments = _arguments(drawing, values)
        if description := drawing.function(canvas, **arguments):
            return canvas.finish(description)
        shown = {key: format_number(value, lang, ALL_FIGURES) for key, value in arguments.items()}
        return canvas.finish(own.text(drawing.function.__name__, lang, **shown))
    except (InputError, ArithmeticError, ValueError) as error:
        cause = error.cause if isinstance(error, InputError) else OUT_OF_PROPORTION
        raise say.error("undrawable", name=name, cause=cause) from error
