"""Reads a number and its unit, such as daN/mm² or tr.mn-1, and converts it to the asked one.

A misread is worse than no reading, so doubt refuses.
"""

import math
from contextlib import suppress
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from msgspec import Struct

from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.quantities import units
from pignon_grader.quantities.tolerance import FLOAT_NOISE
from pignon_grader.quantities.units import SCALE_ZEROS, Unit, unit_named
from pignon_grader.reading.arithmetic import parse_tokens, scan, vocabulary
from pignon_grader.reading.errors import UnreadableAnswer, WrongDimension
from pignon_grader.reading.notation import clean, doubts, pattern, reading_data, rewrite
from pignon_grader.resources import Lang

CHAIN_AGREEMENT = 0.02  # between two results in one chain, such as 0,8 m/min = 800 mm/min
MAX_UNIT_WORDS = 5
SHORTEST_WITH_PLURAL = 4
# What each symbol means in its own letter case, as spellings.toml writes meanings.
SYMBOLS = {
    word.replace("µ", "μ").replace("Ω", "ohm"): f"{float(units.prefix_factor(prefix))} {symbol}"
    for word, (prefix, symbol) in units.prefixed_symbols().items()
}


class TypedNumber(Struct, gc=False):
    """One reading of a typed number."""

    number: float  # as typed
    value: float | None  # in the asked unit; None if the typed unit is of another kind
    has_unit: bool


def read_answer(text: str, unit: str, lang: Lang = "fr") -> float | None:
    """Return the value of a typed answer in `unit`, or None for a blank.

    Raises UnreadableAnswer or WrongDimension.

    >>> read_answer("F = 1,2 kN", "N")
    1200.0
    """
    quantity = read_quantity(text, unit_named(unit), lang)
    if quantity and quantity.value is None:
        raise WrongDimension(text, unit, quantity.number)
    return quantity.value if quantity else None


def read_quantity(text: str, unit: Unit, lang: Lang) -> TypedNumber | None:
    """Return what a text says, in `unit`; None for a blank. Raises UnreadableAnswer."""
    plain = pattern("plain").fullmatch(text)  # nearly every answer: a short cut, for speed
    if plain and (lang == "fr" or "," not in text):
        digits, unit_text = plain.groups()
        if unit_text is None or unit_text in (unit.fr, unit.en):
            number = float(digits.replace(",", "."))
            return TypedNumber(number, number, unit_text is not None)
    try:
        cleaned = clean(text)
        return _read_chain(cleaned, unit, lang) if cleaned else None
    except UnreadableAnswer:
        raise UnreadableAnswer(text) from None


def _read_chain(text: str, unit: Unit, lang: Lang) -> TypedNumber:
    """Return the last link of "v = 8*100 = 800 mm/min", if the others hold no second answer."""
    text = rewrite(text, "notation")
    glossed = pattern("gloss").match(text)  # 235 bar (23,5 MPa)
    gloss = _try_link(glossed[2], unit, lang) if glossed else None
    if glossed and gloss and (gloss.has_unit or pattern("bare_gloss").search(text)):
        with suppress(UnreadableAnswer):
            if _agree(gloss, result := _read_chain(glossed[1], unit, lang)):
                return result
        if gloss.has_unit:
            raise UnreadableAnswer(text)
    *earlier, last = (link.strip(" ") for link in rewrite(text, "chain").split("="))
    result = _read_link(last, unit, lang)
    if earlier and not result.has_unit and (named := pattern("unit_in_name").search(earlier[0])):
        completed = _try_link(f"{last} {named[1]}", unit, lang)  # v (m/min) = 0,8
        result = completed if completed and completed.value is not None else result
    for position, link in enumerate(earlier):
        if pattern("doubtful_chain").search(link):
            raise UnreadableAnswer(text)
        other = _try_link(link, unit, lang)
        if other is None or other.value is None:
            if position and pattern("second_name").search(link):
                raise UnreadableAnswer(text)
        elif pattern("lone_number").search(link) and not _agree(other, result):
            raise UnreadableAnswer(text)
    return result


def _agree(first: TypedNumber, last: TypedNumber) -> bool:
    pairs = [(first.value, last.value), (None if first.has_unit else first.number, last.number)]
    return any(
        a is not None and b is not None and abs(a - b) <= CHAIN_AGREEMENT * abs(b) for a, b in pairs
    )


def _try_link(text: str, unit: Unit, lang: Lang) -> TypedNumber | None:
    try:
        return _read_link(text, unit, lang)
    except UnreadableAnswer:
        return None


def _read_link(text: str, unit: Unit, lang: Lang) -> TypedNumber:
    if doubts().search(text) or (unit.kind != "number" and pattern("clock_time").search(text)):
        raise UnreadableAnswer(text)
    tokens, unit_text = scan(rewrite(text, "quantity"), vocabulary("arithmetic"), lang)
    trees = parse_tokens(tokens, sums=False)
    number = value_of(evaluator(trees[0]), {})
    if len(trees) > 1 or math.isnan(number):
        raise UnreadableAnswer(text)
    factor = conversion_factor(unit_text, unit.name) if unit_text else 1.0
    if factor and abs(factor - 1) < FLOAT_NOISE:  # another spelling of the asked unit
        factor = 1.0
    offset = conversion_offset(unit_text, unit.name) if factor and unit_text else 0.0
    return TypedNumber(number, factor and number * factor + offset, bool(unit_text))


class _Measure(NamedTuple):
    factor: float
    powers: tuple[int, ...]
    is_work: bool  # written with joules or watts, which never make a torque


@cache
def _words() -> dict[str, list[str]]:
    meanings: dict[str, list[str]] = {}
    for meaning, words in reading_data("spellings")["words"].items():
        plurals = [f"{word}s" for word in words if len(word) >= SHORTEST_WITH_PLURAL]
        for word in (*words, *plurals):
            meanings.setdefault(word, []).append(meaning)
    return meanings


@lru_cache(maxsize=1024)
def conversion_factor(text: str, asked: str) -> float | None:
    """Return what turns a number of `text` into a number of `asked`; None for another dimension.

    >>> conversion_factor("m.daN", "N.m"), conversion_factor("J", "N.m")
    (10.0, None)
    """
    words, exponents = _split(text)
    unit, meanings = unit_named(asked), list(map(_meanings, words))
    if not words or not all(meanings):
        raise UnreadableAnswer(text)
    for chosen in product(*meanings):
        if factor := _converted(_measure(chosen, exponents), unit):
            return factor
    is_vague = len(words) == 1 and words[0].lower() in reading_data("spellings")["vague"]
    # Among lengths and forces, "ds" or "A" is more likely a slip of the pen than a unit.
    is_mechanical = not any(unit.powers[5:]) and unit.kind not in ("power", "energy")
    if is_vague or (is_mechanical and not all(map(_listed_meanings, words))):
        raise UnreadableAnswer(text)
    return None


def conversion_offset(text: str, asked: str) -> float:
    """Return what is then added, for a temperature typed on the other scale.

    >>> conversion_offset("K", "°C"), conversion_offset("K", "Δ°C")
    (-273.15, 0.0)
    """
    words = _split(text)[0] if asked in SCALE_ZEROS else []
    scales = [m for m in _meanings(words[0]) if m in SCALE_ZEROS] if len(words) == 1 else []
    return SCALE_ZEROS[scales[0]] - SCALE_ZEROS[asked] if scales else 0.0


def usual_units(asked: str) -> list[str]:
    """Return the other units in which a student may well have left a result."""
    table = reading_data("usual_units")
    names = [name for row in table["rows"] if asked in row for name in row]
    if not names and asked not in table["none"]:
        names = [units.restated(unit_named(asked), {}).name]
    return [name for name in dict.fromkeys(names) if name != asked]


def _listed_meanings(word: str) -> list[str]:
    exact: dict[str, list[str]] = reading_data("spellings")["exact"]
    return exact.get(word, _words().get(word.lower(), []))


def _meanings(word: str) -> list[str]:
    spellings = reading_data("spellings")
    if word in spellings["exact"]:
        return _listed_meanings(word)
    loose = spellings["loose"].get(word.lower(), [])
    return [*_listed_meanings(word), *([SYMBOLS[word]] if word in SYMBOLS else []), *loose]


def _split(text: str) -> tuple[list[str], list[int]]:
    """Return the words and their exponents. All that follows a slash divides."""
    words: list[str] = []
    exponents: list[int] = []
    for written, word in reading_data("spellings")["signs"]:
        text = text.replace(written, word)
    sign, text = 1, rewrite(text, "unit")
    while text:
        found = pattern("unit_factor").match(text)
        if not found or len(words) == MAX_UNIT_WORDS or (found[1] == "-" and not words):
            raise UnreadableAnswer(text)
        sign = -1 if found[1] == "/" else sign
        words.append(found[2])
        exponents.append(sign * int(found[3] or found[4] or found[5] or 1))
        text = text[found.end() :]
    return words, exponents


def _measure(meanings: tuple[str, ...], exponents: list[int]) -> _Measure:
    factor, powers, is_work = 1.0, unit_named("1").powers, False
    for meaning, exponent in zip(meanings, exponents, strict=True):
        for part in meaning.split(" "):
            is_number = part[0].isdigit()
            unit = unit_named("1")._replace(factor=float(part)) if is_number else unit_named(part)
            factor *= unit.factor**exponent
            powers = tuple(a + exponent * b for a, b in zip(powers, unit.powers, strict=True))
            is_work |= unit.kind in ("energy", "power")
    return _Measure(factor, powers, is_work)


def _converted(typed: _Measure, asked: Unit) -> float | None:
    radians, turns = typed.powers[3:5]
    wanted = sum(asked.powers[3:5])
    if typed.powers[:3] != asked.powers[:3] or typed.powers[5:] != asked.powers[5:]:
        return None
    if asked.kind in ("torque", "energy") and typed.is_work != (asked.kind == "energy"):
        return None
    if (radians, turns) == (0, 0):
        if wanted < 0:  # the radian of a torque is never written, and the turn of a lead seldom
            radians, turns = asked.powers[3:5]
        elif asked.kind == "angular_speed" and typed.factor == 1:  # s⁻¹
            radians = 1
        elif asked.kind in ("angular_speed", "rotation_speed"):  # min⁻¹
            turns = 1
    elif radians + turns != wanted:
        radians += asked.unwritten
        if (asked.kind, radians, turns) in (("length", 0, -1), ("frequency", 0, 1)):  # mm/tr, tr/s
            turns = 0
    if radians + turns != wanted:
        return None
    return typed.factor * math.pow(math.tau, turns - asked.powers[4]) / asked.factor
