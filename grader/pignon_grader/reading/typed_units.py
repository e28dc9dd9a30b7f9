"""Reads a typed unit, such as daN/mm² or tr.mn-1, and converts it to the asked one."""

import math
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from pignon_grader.quantities.units import Unit, all_units, unit_named
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import pattern, reading_data, rewrite

MAX_UNIT_WORDS = 5
SHORTEST_WITH_PLURAL = 4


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
    """What turns a number of `text` into a number of `asked`; None for another dimension.

    >>> conversion_factor("m.daN", "N.m"), conversion_factor("J", "N.m")
    (10.0, None)
    """
    words, exponents = _split(rewrite(text, "unit"))
    spellings = reading_data("spellings")
    meanings = [spellings["exact"].get(word, _words().get(word.lower())) for word in words]
    if not words or not all(meanings):
        raise UnreadableAnswer(text)
    for chosen in product(*meanings):
        if factor := _converted(_measure(chosen, exponents), unit_named(asked)):
            return factor
    if len(words) == 1 and words[0].lower() in spellings["vague"]:
        raise UnreadableAnswer(text)
    return None


def _split(text: str) -> tuple[list[str], list[int]]:
    """The words and their exponents. All that follows a slash divides."""
    words: list[str] = []
    exponents: list[int] = []
    sign = 1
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
            unit = all_units().get(part) or unit_named("1")._replace(factor=float(part))
            factor *= unit.factor**exponent
            powers = tuple(a + exponent * b for a, b in zip(powers, unit.powers, strict=True))
            is_work |= unit.kind in ("energy", "power")
    return _Measure(factor, powers, is_work)


def _converted(typed: _Measure, asked: Unit) -> float | None:
    radians, turns = typed.powers[3:]
    if typed.powers[:3] != asked.powers[:3]:
        return None
    if asked.kind in ("torque", "energy") and typed.is_work != (asked.kind == "energy"):
        return None
    if (radians, turns) == (0, 0):
        if asked.kind in ("torque", "inertia"):  # their radian is never written
            radians = asked.powers[3]
        elif asked.kind == "angular_speed" and typed.factor == 1:  # s⁻¹
            radians = 1
        elif asked.kind in ("angular_speed", "rotation_speed"):  # min⁻¹
            turns = 1
    elif (radians, turns) == (0, -1) and asked.kind == "length":  # a lead, in mm/tr
        turns = 0
    if radians + turns != sum(asked.powers[3:]):
        return None
    return typed.factor * math.pow(math.tau, turns - asked.powers[4]) / asked.factor
