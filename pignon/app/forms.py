"""Reads forms: numbers, pins and tolerances as teachers type them."""

import re
from collections.abc import Sequence

from flask import request

from pignon.app.texts import language, refusal, t
from pignon.authoring.draws import cut_draw, range_text
from pignon_grader.analysis.levels import read_thresholds
from pignon_grader.quantities.tolerance import Tolerance, parse_tolerance
from pignon_grader.wording.messages import InputError, number_in

_LONE_NUMBER = re.compile(r"[-+]?(\d{1,3}(\s\d{3})+|\d{1,15})?([.,]\d{1,15})?(e[-+]?\d{1,2})?")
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


def read_pin(text: str, *, is_text: bool) -> Pin:
    """Return a given's values as an exam file holds them, which is in the given's own unit."""
    if is_text:
        texts = [part.strip() for part in re.split(r";|,\s", text) if part.strip()]
        return texts[0] if len(texts) == 1 else texts
    draw = cut_draw(text)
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
        return range_text(pin.get("range", ()), pin.get("step"), lang)
    if isinstance(pin, list | tuple):
        return (" ; " if lang == "fr" else "; ").join(map(pin_text, pin))
    return number_in(pin, lang) if isinstance(pin, int | float) else str(pin)


def read_rule(name: str, text: str) -> float | bool | str | tuple[float, ...]:
    """Return a rule of marking, from the fields of `exam_fields.html`."""
    match name:
        case "total":
            return read_number(text, 1, 10_000)
        case "round_to":
            return read_number(text, 0.001, 100)
        case "carried_share" | "unit_mistake_share" | "method_share":
            return read_number(text, 0, 1)
        case "levels":
            return read_thresholds(text)
        case "require_units" | "show_unworked":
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
