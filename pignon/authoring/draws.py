"""Reads and writes draws as teachers type them, and proposes one around a value.

A draw is a list, `2 ; 2,5 ; 3`, or a range, `de 20 à 25` or `20-30 by 5`, and may end in a unit.
"""

import math
import re
import tomllib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import tomlkit

from pignon.authoring.quantities import Quantity
from pignon.model.reading.catalogue import standard_table
from pignon_grader.quantities.numbers import leading_place, without_noise
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import number_in

SPREAD = 0.2  # of a value, on each side of it
_FEWEST_STEPS = 8
_BOUNDS = {"1": [1], "%": [100], "deg": [90, 180], "h": [24]}
_THOUSANDS = re.compile(r"(?<=\d) (?=\d{3}(?!\d))")
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d+)?"
_RANGE = (
    rf"(?:de |from )?({_NUMBER}) ?(?:à|a|to|-|–|\.\.+|…) ?({_NUMBER})(?: (?:par|by) ({_NUMBER}))?"
)
_LIST = rf"[; ]*({_NUMBER}(?:(?: ?;|, )[; ]*{_NUMBER})*)(?: ?;)*"
_DRAW = re.compile(rf"(?:{_RANGE}|{_LIST})( ?[%°]| [^\W\d]\S*)?", re.IGNORECASE)


class TypedDraw(NamedTuple):
    """A typed draw, cut into its parts."""

    numbers: list[str]
    is_range: bool
    step: str
    unit: str


def cut_draw(text: str) -> TypedDraw | None:
    found = _DRAW.fullmatch(_THOUSANDS.sub("", " ".join(text.split())).replace("−", "-"))
    if not found:
        return None
    low, high, step, listed, unit = found.groups("")
    numbers = re.findall(_NUMBER, listed, re.IGNORECASE) or [low, high]
    return TypedDraw(numbers, not listed, step, unit.strip().replace("°", "deg"))


def range_text(bounds: Sequence[float], step: float | None, lang: Lang) -> str:
    to, by = (" à ", " par ") if lang == "fr" else (" to ", " by ")
    text = to.join(number_in(bound, lang) for bound in bounds)
    return text if step is None else text + by + number_in(step, lang)


def _number(text: str) -> float | int:
    value = float(text.replace(",", "."))
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _usual_step(low: float, high: float) -> float | int:
    """Return the largest power of ten that gives at least five values, and keeps both bounds."""
    step = 10.0 ** math.floor(math.log10(abs(high - low) / 5 or 1))
    while any(abs(bound / step - round(bound / step)) > 1e-6 for bound in (low, high)):
        step /= 10
    are_whole = low == round(low) and high == round(high)
    return _number(f"{max(step, 1) if are_whole else step:.10g}")


def read_typed(text: str) -> object:
    """Return a number or a draw as a description holds it. Any other text stays, as a formula.

    >>> read_typed("0,96"), read_typed("30 à 60"), read_typed("1 ; 2")
    (0.96, {'range': [30, 60]}, {'values': [1, 2]})
    >>> read_typed("2 000 - 6 000"), read_typed("12 m/min")
    ({'range': [2000, 6000], 'step': 100}, {'value': 12, 'unit': 'm/min'})
    """
    text = " ".join(text.split())
    if text.startswith("{"):
        try:
            return tomllib.loads(f"number = {text}")["number"]
        except tomllib.TOMLDecodeError:
            return text
    draw = cut_draw(text)
    numbers = [_number(number) for number in draw.numbers] if draw else []
    if not draw or not math.isfinite(sum(numbers)):
        return text
    entry: dict[str, object] = {"unit": draw.unit} if draw.unit else {}
    if draw.is_range:
        step = _number(draw.step) if draw.step else _usual_step(*numbers)
        return {"range": numbers, **({} if step == 1 else {"step": step}), **entry}
    if len(numbers) > 1:
        return {"values": numbers, **entry}
    return {"value": numbers[0], **entry} if entry else numbers[0]


def as_typed(written: object, lang: Lang) -> str:
    """Return a text that `read_typed` reads back to the same number or draw."""
    if isinstance(written, str):
        return written
    if isinstance(written, int | float):
        return number_in(written, lang)
    entry: dict[str, Any] = written if isinstance(written, dict) else {"values": written}
    unit = f" {entry['unit']}" if "unit" in entry else ""
    numbers = entry.get("range") or entry.get("values") or [entry.get("value")]
    step = entry.get("step", 1)
    if isinstance(numbers, list) and all(isinstance(n, int | float) for n in (*numbers, step)):
        texts = [" ; ".join(number_in(number, lang) for number in numbers)]
        texts += [range_text(numbers, None, lang), range_text(numbers, step, lang)]
        for text in texts:
            if read_typed(text + unit) == entry:
                return text + unit
    table = tomlkit.inline_table()
    table.update(entry)
    return table.as_string()


def proposed_range(own: Quantity, others: Iterable[Quantity], lang: Lang, *, is_count: bool) -> str:
    """Return a range of round values around a datum's, or nothing if there is no room for one.

    It stays on its side of each other datum of its kind, so that a rod is never wider than its
    piston, and under the bound of an efficiency, of an acute angle or of a day.

    >>> bore, rod = Quantity(0, 0, 50, "mm", "50"), Quantity(0, 0, 4, "cm", "4")
    >>> [proposed_range(bore, others, "fr", is_count=False) for others in ([], [rod])]
    ['40 à 60 par 2', '46 à 54']
    """
    unit, value = unit_named(own.unit), own.value
    alike = [(each.value, unit_named(each.unit)) for each in others]
    marks = [number * its.factor / unit.factor for number, its in alike if its.kind == unit.kind]
    gaps = [abs(mark - value) for mark in marks if not math.isclose(mark, value)]
    gaps += [abs(bound - value) for bound in _BOUNDS.get(own.unit, ())]
    spread = min([SPREAD * abs(value), *(0.45 * gap for gap in gaps)])
    if spread < 1e-9:
        return ""
    place = leading_place(spread)
    steps = [factor * 10.0**power for power in range(place, place - 3, -1) for factor in (5, 2, 1)]
    step = next(step for step in steps if 2 * spread / step >= _FEWEST_STEPS - 1e-9)
    step = max(step, 1) if is_count or (value % 1 == 0 and spread >= 2) else step
    low = without_noise(math.ceil((value - spread) / step - 1e-9) * step)
    high = without_noise(math.floor((value + spread) / step + 1e-9) * step)
    if low >= high:
        return ""
    if step == 1:
        return as_typed({"range": [low, high]}, lang)
    return range_text([low, high], step, lang)


def proposed_modules(module: float, lang: Lang) -> str:
    """Return a module with its two standard neighbours."""
    sizes = [row[0] for row in standard_table("modules").rows if isinstance(row[0], float)]
    below, above = [s for s in sizes if s < module][-1:], [s for s in sizes if s > module][:1]
    return as_typed({"values": [*below, module, *above]}, lang)
