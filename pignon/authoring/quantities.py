"""Finds the numbers of a text with their units, as Word and PDF readers hand them over.

>>> [(each.value, each.unit) for each in quantities_in("à 1 500 tr.min-1 sous 2,1.10^5 MPa", "fr")]
[(1500.0, 'tr/min'), (210000.0, 'MPa')]
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from pignon.model.reading.schema import MAX_MAGNITUDE
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.quantities.units import all_units, unit_named
from pignon_grader.reading.arithmetic import read_numeral
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import normalise
from pignon_grader.reading.quantities import conversion_factor
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError

# Each keeps its place, so that what is found in the plain text stands there in the typed one.
_PLAIN = str.maketrans("\t\u00a0\u202f\u2009\u2007−–‑⋅∙’º˚", "     ---··'°°")
_DIGITS = r"(?:\d{1,3}(?: \d{3})+(?!\d)|\d{1,3}(?:,\d{3})+(?=\.\d)|\d+)"
_EXPONENT = r"\^ ?[({]? ?[-+]?\d{1,2}(?: ?[)}](?<!\(\)))?|[⁻⁺]?[⁰¹²³⁴-⁹]{1,2}"
_NUMBER = re.compile(
    rf"""(?<![^\WØø])(?<![\d][.,/])(?<!\^)(?P<sign>[-+]|(?<==[ ])-[ ])?(?:
    (?:(?P<factor>\d+(?:[.,]\d+)??)[ ]?[.·×x*][ ]?)?10
      (?P<exponent>(?-x:{_EXPONENT})|(?(factor)-\d{{1,2}}(?!\d)|(?!)))
    |(?P<flattened>\d+,\d+[ ]?[.·×x*]|\d+[ ]?·)[ ]?10(?P<lowered>[1-9]|1[0-2])(?![\d,])
    |(?P<above>\d{{1,4}})/(?P<below>[1-9]\d{{0,3}})(?![\d/]|[.,]\d)
    |(?P<plain>(?-x:{_DIGITS})(?:[.,]\d+)?(?:[eE][-+]?\d{{1,2}}(?!\d))?)
    )""",
    re.VERBOSE,
)
_WORD = r"(?:° ?C\b|[°%]|[^\W\d_²³¹⁰⁴-⁹]+)"
_POWER = r"(?:\^?-[1-4]|\^?[2-4]|⁻?[¹²³⁴])?(?!\d)"
_FIRST_FACTOR = re.compile(rf" ?\n?(/?{_WORD}{_POWER})")
# A mere space joins two units only where no sentence could go on that way.
_NEXT_FACTOR = re.compile(
    rf"(?: ?[/·] ?|[.*]| par | per | (?=\w+\^?[-⁻])|(?<=N) (?=m+\b)| (?=carr|cube|Celsius))"
    rf"\(?{_WORD}{_POWER}(?:\.{_WORD}{_POWER}\))?"
)
_OTHER_UNITS = ("L/min", "L/s", "L/h", "m3/s", "m3/h", "dm3", "mm/tr", "kg/s")
_TURNS = re.compile(r"^t(?=[/.](?:min|mn))")  # nobody means tonnes a minute
_ORDINARY_WORDS = {"in", "ma", "second", "grade", "rotation", "su", "ps", "cl", "million", "nm"}


class Quantity(NamedTuple):
    start: int
    end: int
    value: float
    unit: str  # "1" if it has none
    number: str  # as it is written
    notation: str = ""  # "power" or "fraction", as a given's


def plain(text: str) -> str:
    """Return the text with one kind of space, minus sign and apostrophe, at the same length."""
    return text.translate(_PLAIN)


def quantities_in(text: str, lang: Lang) -> Iterator[Quantity]:
    text, position = plain(text), 0
    while found := _NUMBER.search(text, position):
        position, value = found.end(), _value(found, lang)
        if value is not None:
            unit, position = _restated(text, position, value, lang) or _unit_after(text, position)
            notation = "power" if found["exponent"] or found["lowered"] else ""
            notation = "fraction" if found["below"] else notation
            yield Quantity(found.start(), position, value, unit, found[0], notation)


def _value(found: re.Match[str], lang: Lang) -> float | None:
    try:
        if found["below"]:
            value = int(found["above"]) / int(found["below"])
        elif found["plain"]:
            value = read_numeral(found["plain"].lower(), lang)
        else:  # Word hands 2,1.10⁵ over as 2,1.105
            factor = found["factor"] or (found["flattened"] or "1").rstrip(" .·×x*")
            exponent = re.sub(r"[^-\d]", "", normalise(found["exponent"] or found["lowered"]))
            value = without_noise(read_numeral(factor, lang) * 10.0 ** int(exponent))
    except UnreadableAnswer:
        return None
    if value > MAX_MAGNITUDE:
        return None
    return -value if (found["sign"] or "").startswith("-") else value


def _restated(text: str, position: int, value: float, lang: Lang) -> tuple[str, int] | None:
    """Return the first unit of `2 m = 2000 mm`, and its end. In `20 m = 2 mm`, m is a symbol."""
    found = re.match(r" ?([^\s=]+) ?= ?(?=\d)", text[position:])
    if not (found and (unit := unit_written(found[1]))):
        return None
    other = next(quantities_in(text[position + found.end() :][:30], lang), None)
    is_same = other and is_about(other, Quantity(0, 0, value, unit, ""))
    return (unit, position + found.end(1)) if is_same else None


def in_base_units(quantity: Quantity) -> float:
    return quantity.value * unit_named(quantity.unit).factor


def is_about(one: Quantity, other: Quantity) -> bool:
    """Tell two values that differ by no more than their units and a rounding."""
    is_same_kind = unit_named(one.unit).powers == unit_named(other.unit).powers
    return is_same_kind and math.isclose(in_base_units(one), in_base_units(other), rel_tol=0.02)


def _unit_after(text: str, position: int) -> tuple[str, int]:
    """Return the longest unit that starts there, and its end."""
    first = found = _FIRST_FACTOR.match(text, position)
    ends: list[int] = []
    while found and len(ends) < 5:
        ends.append(found.end())
        found = _NEXT_FACTOR.match(text, found.end())
    for end in reversed(ends):
        assert first
        is_other_word = re.match(r"['\w]|-[^\W\d]| ?=", text[end:]) and text[end - 1] not in "°%"
        if not is_other_word and (unit := unit_written(text[first.start(1) : end])):
            return unit, end
    return "1", position


@lru_cache(maxsize=2048)
def unit_written(text: str) -> str:
    """Return the name of a unit as people write it, or nothing.

    >>> [unit_written(text) for text in ("bars", "Mpa", "tours par minute", "dents")]
    ['bar', 'MPa', 'tr/min', '']
    """
    text = _TURNS.sub("tr", plain(text).strip()).replace("° C", "°C")
    with suppress(InputError):
        name = unit_named(f"1{text}" if text.startswith("/") else text).name
        return "" if name == "1" else name
    if len(text) > 1 and text.lower() not in _ORDINARY_WORDS:
        for name in sorted((*all_units(), *_OTHER_UNITS), key=lambda name: name in ("Hz", "VA")):
            with suppress(UnreadableAnswer):
                if math.isclose(conversion_factor(normalise(text), name) or 0, 1):
                    return "" if name == "1" else name
    return ""


def read_quantity(text: str, lang: Lang) -> Quantity | None:
    """Return the one quantity of a field, which may be written `F = 12 kN` or `Ø 50 mm`."""
    text = plain(re.split("[=≈]", text)[-1]).strip(" .Øø⌀~")
    found = next(quantities_in(text, lang), None)
    if found is None or found.start:
        return None
    if found.end == len(text):
        return found
    rest = text[len(found.number) :].strip()
    if unit := unit_written(rest):
        return found._replace(unit=unit, end=len(text))
    with suppress(UnreadableAnswer):
        if conversion_factor(normalise(rest), "1") == 1:  # dents, sans unité
            return found._replace(unit="1")
    return None


def unit_asked(question: str) -> str:
    """Return the unit in which a question asks for its answer, if it names just one.

    >>> unit_asked("En déduire la vitesse, en m/s."), unit_asked("Exprimer F en fonction de p.")
    ('m/s', '')
    """
    text = plain(question)
    starts = (found.end() for found in re.finditer(r"\b(?:en|in)(?= )", text))
    units = {_unit_after(text, start)[0] for start in starts} - {"1"}
    # "En A" and "en C" are points.
    return units.pop() if len(units) == 1 and not units & {*"ACFHT"} else ""
