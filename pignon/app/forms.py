"""Reads forms: numbers, draws and tolerances as teachers type them.

A draw is a list, `2 ; 2,5 ; 3`, or a range, `de 20 à 25` or `20-30 by 5`, and may end in a unit.
"""

import math
import re
import tomllib
from collections.abc import Sequence
from typing import Any, NamedTuple

import tomlkit
from flask import request

from pignon.app.texts import language, refusal, t
from pignon_grader.quantities.tolerance import Tolerance, parse_tolerance
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, number_in

_LONE_NUMBER = re.compile(r"[-+]?(\d{1,3}(\s\d{3})+|\d{1,15})?([.,]\d{1,15})?(e[-+]?\d{1,2})?")
_THOUSANDS = re.compile(r"(?<=\d) (?=\d{3}(?!\d))")
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d+)?"
_RANGE = (
    rf"(?:de |from )?({_NUMBER}) ?(?:à|a|to|-|–|\.\.+|…) ?({_NUMBER})(?: (?:par|by) ({_NUMBER}))?"
)
_LIST = rf"[; ]*({_NUMBER}(?:(?: ?;|, )[; ]*{_NUMBER})*)(?: ?;)*"
_DRAW = re.compile(rf"(?:{_RANGE}|{_LIST})( ?[%°]| [^\W\d]\S*)?", re.IGNORECASE)
_TOLERANCE_WORDS = {
    "d[ée]cimales?": "decimals",
    "chiffres?( significatifs?)?": "figures",
    "exacte": "exact",
    "arrondis?": "rounding",
}

Pin = float | str | list[float] | list[str] | dict[str, list[float] | float]


def read_number(text: str, lowest: float = -1e15, highest: float = 1e15) -> float:
    written = text.strip().lower().replace("−", "-")
    if not _LONE_NUMBER.fullmatch(written) or not re.match(r"\W*\d", written):
        raise refusal("common.not_a_number", text=text.strip()[:40])
    if language() == "en" and re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", written):
        raise refusal("common.unclear_comma", text=written)
    value = float(re.sub(r"\s", "", written).replace(",", "."))
    if not lowest <= value <= highest:
        raise refusal("common.out_of_range", value=value, lowest=lowest, highest=highest)
    return value


def read_count(text: str, highest: int) -> int:
    """Return a whole number; 0 if nothing is typed."""
    value = read_number(text or "0", 0, highest)
    if not value.is_integer():
        raise refusal("common.not_whole", value=value)
    return int(value)


class _Draw(NamedTuple):
    """A typed draw, cut into its parts."""

    numbers: list[str]
    is_range: bool
    step: str
    unit: str


def _cut_draw(text: str) -> _Draw | None:
    found = _DRAW.fullmatch(_THOUSANDS.sub("", " ".join(text.split())).replace("−", "-"))
    if not found:
        return None
    low, high, step, listed, unit = found.groups("")
    numbers = re.findall(_NUMBER, listed, re.IGNORECASE) or [low, high]
    return _Draw(numbers, not listed, step, unit.strip().replace("°", "deg"))


def read_pin(text: str, *, is_text: bool) -> Pin:
    """Return a given's values as an exam file holds them, which is in the given's own unit."""
    if is_text:
        texts = [part.strip() for part in re.split(r";|,\s", text) if part.strip()]
        return texts[0] if len(texts) == 1 else texts
    draw = _cut_draw(text)
    if not draw or draw.unit:
        raise refusal("common.not_a_number", text=text.strip()[:40])
    numbers = [read_number(number) for number in draw.numbers]
    if draw.step:
        return {"range": numbers, "step": read_number(draw.step)}
    if draw.is_range:
        return {"range": numbers}
    return numbers[0] if len(numbers) == 1 else numbers


def pin_text(pin: object) -> str:
    """Return a text that `read_pin` reads back."""
    lang = language()
    if isinstance(pin, dict):
        return _range_text(pin.get("range", ()), pin.get("step"), lang)
    if isinstance(pin, list | tuple):
        return (" ; " if lang == "fr" else "; ").join(map(pin_text, pin))
    return number_in(pin, lang) if isinstance(pin, int | float) else str(pin)


def _range_text(bounds: Sequence[float], step: float | None, lang: Lang) -> str:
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
    draw = _cut_draw(text)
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
        texts += [_range_text(numbers, None, lang), _range_text(numbers, step, lang)]
        for text in texts:
            if read_typed(text + unit) == entry:
                return text + unit
    table = tomlkit.inline_table()
    table.update(entry)
    return table.as_string()


def read_rule(name: str, text: str) -> float | bool | str:
    """Return a rule of marking, from the fields of `exam_fields.html`."""
    match name:
        case "total":
            return read_number(text, 1, 10_000)
        case "round_to":
            return read_number(text, 0.001, 100)
        case "carried_share" | "unit_mistake_share":
            return read_number(text, 0, 1)
        case "require_units":
            return bool(text)
    return text


def read_tolerance(text: str) -> str:
    """Return the tolerance in the words of an exam file, which are English."""
    written = re.sub(r"\s+", " ", text.lower())
    for french, english in _TOLERANCE_WORDS.items():
        written = re.sub(french, english, written)
    try:
        parse_tolerance(written)
    except InputError:
        raise refusal("decide.bad_tolerance", text=text[:40]) from None
    return written


def tolerance_text(tolerance: Tolerance) -> str:
    amount = tolerance.amount * (100 if tolerance.kind == "relative" else 1)
    return t(f"decide.tolerance_{tolerance.kind}", count=float(amount))


def meant_row(names: Sequence[str]) -> int:
    """Find the form's `row` by what it `was`, since another tab may have moved it."""
    found = [row for row, name in enumerate(names) if name == request.form["was"]]
    sent = request.form.get("row", type=int)
    if sent not in found and len(found) != 1:
        raise refusal("common.changed_elsewhere")
    return sent if sent in found else found[0]
