"""Reads a typed unit, such as daN/mm² or tr.mn-1, and converts it to the asked one."""

import math
import tomllib
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from pignon_grader.quantities.units import (
    SCALE_ZEROS,
    Unit,
    prefix_factor,
    prefixed_symbols,
    restated,
    unit_named,
)
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import pattern, reading_data, rewrite

MAX_UNIT_WORDS = 5
SHORTEST_WITH_PLURAL = 4
# What each symbol means in its own letter case, as spellings.toml writes meanings.
SYMBOLS = {
    word.replace("µ", "μ").replace("Ω", "ohm"): f"{float(prefix_factor(prefix))} {symbol}"
    for word, (prefix, symbol) in prefixed_symbols().items()
}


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
    path = Path(__file__).parents[1] / "marking" / "usual_units.toml"
    table = tomllib.loads(path.read_text(encoding="utf-8"))
    names = [name for row in table["rows"] if asked in row for name in row]
    if not names and asked not in table["none"]:
        names = [restated(unit_named(asked), {}).name]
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
