"""A chain's number as a teacher types it, and as its file holds it."""

import math
import re
import tomllib
from typing import Any

import tomlkit

from pignon_grader.resources import Lang
from pignon_grader.wording.messages import number_in

_NUMBER = r"\d+(?:\.\d+)?(?:e-?\d+)?"
_RANGE = rf"(?P<low>{_NUMBER}) ?(?:à|a|to|-|–|\.\.) ?(?P<high>{_NUMBER})"
_STEP = rf"(?: (?:par|by) (?P<step>{_NUMBER}))?"
_VALUES = rf"(?P<values>{_NUMBER}(?: ?; ?{_NUMBER})*)"
_DRAW = re.compile(rf"(?:{_RANGE}{_STEP}|{_VALUES})(?P<unit> ?[%°]| [^\W\d]\S*)?")
_THOUSANDS = re.compile(r"(?<=\d) (?=\d{3}\b)")


def _number(text: str) -> float | int:
    value = float(text)
    return int(value) if value.is_integer() and value < 1e15 else value


def _usual_step(low: float, high: float) -> float | int:
    """The largest power of ten that gives at least five values, and keeps both bounds."""
    step = 10.0 ** math.floor(math.log10(abs(high - low) / 5 or 1))
    while any(abs(bound / step - round(bound / step)) > 1e-6 for bound in (low, high)):
        step /= 10
    are_whole = low == round(low) and high == round(high)
    return _number(f"{max(step, 1) if are_whole else step:.10g}")


def read_typed(text: str) -> object:
    """What is not a number or a draw stays a text, which the chain reads as a formula.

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
    found = _DRAW.fullmatch(_THOUSANDS.sub("", text).replace(",", "."))
    if not found:
        return text
    unit = (found["unit"] or "").strip().replace("°", "deg")
    entry: dict[str, object]
    if found["values"]:
        values = [_number(each) for each in found["values"].split(";")]
        if len(values) == 1 and not unit:
            return values[0]
        entry = {"value": values[0]} if len(values) == 1 else {"values": values}
    else:
        low, high = _number(found["low"]), _number(found["high"])
        if not math.isfinite(low + high):
            return text
        step = _number(found["step"]) if found["step"] else _usual_step(low, high)
        entry = {"range": [low, high]} | ({} if step == 1 else {"step": step})
    return entry | ({"unit": unit} if unit else {})


def as_typed(written: object, lang: Lang) -> str:
    """A text that `read_typed` reads back to the same number or draw."""
    if isinstance(written, str):
        return written
    if isinstance(written, int | float):
        return number_in(written, lang)
    entry: dict[str, Any] = written if isinstance(written, dict) else {"values": written}
    unit = f" {entry['unit']}" if "unit" in entry else ""
    numbers = entry.get("range") or entry.get("values") or [entry.get("value")]
    step = entry.get("step", 1)
    if isinstance(numbers, list) and all(isinstance(n, int | float) for n in (*numbers, step)):
        to, by = (" à ", " par ") if lang == "fr" else (" to ", " by ")
        text = (to if "range" in entry else " ; ").join(number_in(n, lang) for n in numbers)
        for typed in (text + unit, text + by + number_in(step, lang) + unit):
            if read_typed(typed) == entry:
                return typed
    table = tomlkit.inline_table()
    table.update(entry)
    return table.as_string()
