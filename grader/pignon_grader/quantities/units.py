"""Units: any product of prefixed simple units. Base units are N, m, s, rad, tr, A and K."""

import math
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Topic, suggestion

MAX_UNIT_FACTORS = 6
ZERO_CELSIUS = 273.15
SCALE_ZEROS = {"°C": ZERO_CELSIUS, "K": 0.0}
_FACTOR = re.compile(r"([./]?)((?:[^\W\d]|[°%])+|1)(?:\^?(-?[1-9]))?")
_RAISED = str.maketrans("-123456789", "⁻¹²³⁴⁵⁶⁷⁸⁹")
_PLAIN = str.maketrans("−·⋅*μº", "-...µ°")

say = Topic("errors/units")

Factors = tuple[tuple[str, int], ...]  # prefixed simple units, each with its exponent


class Unit(NamedTuple):
    name: str
    kind: str  # equal for two units of the same powers
    powers: tuple[int, ...]  # of newton, metre, second, radian, turn, ampere, kelvin
    factor: float  # a value times this is in base units
    fr: str
    en: str
    unwritten: int = 0  # the radians among its powers that its name omits: -1 for N.m

    def printed(self, lang: Lang) -> str:
        return self.fr if lang == "fr" else self.en


class _Simple(NamedTuple):
    kind: str
    factor: Fraction
    si: str
    fr: str
    en: str


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def prefixed_symbols() -> dict[str, tuple[str, str]]:
    """Return every simple unit, with and without a prefix: "mA" -> ("m", "A")."""
    rows = _table()["simple"]
    return {
        prefix + symbol: (prefix, symbol)
        for prefix in (*_table()["prefixes"], "")  # the bare ones last, so that they prevail
        for symbol, row in rows.items()
        if not prefix or row.get("prefixed")
    }


def prefix_factor(prefix: str) -> Fraction:
    return Fraction(_table()["prefixes"].get(prefix, "1"))


@cache
def _simple(name: str) -> _Simple:
    prefix, symbol = prefixed_symbols()[name]
    row = _table()["simple"][symbol]
    factor = prefix_factor(prefix) * Fraction(row.get("factor", "1"))
    fr, en = (prefix + row.get(lang, symbol) for lang in ("fr", "en"))
    return _Simple(row["kind"], factor, row.get("si", symbol), fr, en)


def simple_factor(name: str) -> Fraction:
    return _simple(name).factor


@cache
def all_units() -> dict[str, Unit]:
    """Return the simple units and the common products. `unit_named` knows all the others too."""
    return {name: unit_named(name) for name in (*_table()["simple"], *_table()["common"])}


@lru_cache(maxsize=1024)
def unit_named(name: str) -> Unit:
    """Return the unit that an author wrote.

    >>> unit = unit_named("kJ/kg/K")
    >>> unit.name, unit.fr, unit.factor
    ('kJ/(kg.K)', 'kJ/(kg·K)', 1000.0)
    """
    factors = factors_of(name)
    factor, powers = Fraction(1), [0] * len(_table()["kinds"]["number"])
    for symbol, exponent in factors:
        simple = _simple(symbol)
        factor *= simple.factor**exponent
        own = _table()["kinds"][simple.kind]
        powers = [total + exponent * power for total, power in zip(powers, own, strict=True)]
    unwritten = _unwritten_radians(factors)
    powers[3] += unwritten
    fr, en = _printed(factors, "fr"), _printed(factors, "en")
    en = "rpm" if en == "rev/min" else en
    return Unit(_name(factors), kind_of(powers), tuple(powers), float(factor), fr, en, unwritten)


def kind_of(powers: Iterable[float]) -> str:
    """Return the name of a kind of quantity; for one that has none, its powers."""
    listed = list(powers)
    named = (kind for kind, own in _table()["kinds"].items() if own == listed)
    return next(named, str(listed))


def _unwritten_radians(factors: Factors) -> int:
    """Count the radians of a torque (force times length) or an inertia (mass times area)."""
    kinds = {(_simple(symbol).kind, exponent) for symbol, exponent in factors}
    if kinds == {("mass", 1), ("length", 2)}:
        return -2
    lengths = sum(exponent for symbol, exponent in factors if _simple(symbol).kind == "length")
    return -1 if ("force", 1) in kinds and lengths == 1 else 0


def factors_of(name: str) -> Factors:
    """Return the simple units of a name, with their exponents. All that follows a slash divides.

    >>> factors_of("mN·m/A"), factors_of("m.s-2")
    ((('mN', 1), ('m', 1), ('A', -1)), (('m', 1), ('s', -2)))
    """
    text = unicodedata.normalize("NFKC", name.translate(_PLAIN)).translate(_PLAIN)
    text = re.sub(r"/ *\((\w+)/([^\W\d]+)\)", r"/\1.\2-1", text)  # V/(tr/min)
    if re.search(r"\) *[^ /]|/ *\([^)]*/", text):  # brackets that change what a slash divides
        raise _unknown(name)
    text = re.sub(r" *([./^]) *| +", lambda gap: gap[1] or ".", re.sub(r"[()]", "", text).strip())
    factors: list[tuple[str, int]] = []
    sign = 1
    while text:
        found = _FACTOR.match(text)
        symbols = _spelt_out(found[2]) if found else None
        if not found or symbols is None or len(factors) >= MAX_UNIT_FACTORS:
            raise _unknown(name)
        sign = -1 if found[1] == "/" else sign
        if factors and not found[1]:
            raise _unknown(name)
        factors += [(symbol, own * sign * int(found[3] or 1)) for symbol, own in symbols]
        text = text[found.end() :]
    return tuple(factor for factor in factors if factor[0] != "1")


def _spelt_out(word: str) -> Factors | None:
    if word in prefixed_symbols():
        return ((word, 1),)
    for prefix in ("", "u", *_table()["prefixes"]):
        rest = word.removeprefix(prefix)
        if word.startswith(prefix) and (prefix == "u" or rest in _table()["synonyms"]):
            meant = _table()["synonyms"].get(rest, rest)
            meant = ("µ" if prefix == "u" else prefix) + meant
            if re.split(r"[./]", meant)[0] in prefixed_symbols():
                return factors_of(meant)
    return None


def _name(factors: Factors) -> str:
    above, below = _lines(factors, {symbol: symbol for symbol, _ in factors}, ".", {})
    return (above or "1") + (f"/{below}" if below else "")


def _printed(factors: Factors, lang: Lang) -> str:
    words = {symbol: getattr(_simple(symbol), lang) for symbol, _ in factors}
    above, below = _lines(factors, words, "·", _RAISED)
    if not above:  # 12 1/K would read as a fraction
        return "·".join(words[s] + str(exponent).translate(_RAISED) for s, exponent in factors)
    return f"{above}/{below}" if below else above


def _lines(
    factors: Factors, words: Mapping[str, str], times: str, digits: Mapping[int, int]
) -> tuple[str, str]:
    """Return the numerator and the denominator."""
    if len(factors) > 2 and factors[-2:] == (("tr", -1), ("min", 1)):  # a motor's constant
        above, below = _lines(factors[:-2], words, times, digits)
        if not below:
            return above, f"({words['tr']}/min)"

    def line(sign: int) -> list[str]:
        return [
            words[symbol] + (str(abs(exponent)).translate(digits) if abs(exponent) > 1 else "")
            for symbol, exponent in factors
            if exponent * sign > 0
        ]

    below = times.join(line(-1))
    return times.join(line(1)), f"({below})" if len(line(-1)) > 1 else below


def unit_conversion(source: Unit, target: Unit) -> tuple[float, float] | None:
    """Return the factor and the offset to another unit of the kind; a turn is 2π radians."""

    def powers(unit: Unit) -> tuple[int, ...]:
        is_of_turns = unit.kind == "frequency" and source.kind != target.kind  # Hz as tr/s
        return unit_named("tr/s").powers if is_of_turns else unit.powers

    ours, theirs = powers(source), powers(target)
    gaps = [one - other for one, other in zip(ours, theirs, strict=True)]
    if any((*gaps[:3], gaps[3] + gaps[4], *gaps[5:])):
        return None
    factor = source.factor * math.tau ** gaps[4] / target.factor
    has_offset = source.name in SCALE_ZEROS and target.name in SCALE_ZEROS
    return factor, SCALE_ZEROS[source.name] - SCALE_ZEROS[target.name] if has_offset else 0.0


def restated(unit: Unit, preferred: Mapping[str, str]) -> Unit:
    """Return the unit of the same kind in coherent units, or in those `preferred` by kind.

    >>> restated(unit_named("L/min"), {}).name, restated(unit_named("kN/m"), {"length": "mm"}).name
    ('m3/s', 'N/mm')
    """
    factors: dict[str, int] = {}
    for symbol, exponent in factors_of(unit.name):
        simple = _simple(symbol)
        for part, own in factors_of(simple.si):
            part = preferred.get(_simple(part).kind, part)
            factors[part] = factors.get(part, 0) + own * exponent
    return unit_named(_name(tuple(factors.items())))


def _unknown(name: str) -> InputError:
    """Return the error. It suggests only another case: a near spelling is often another kind."""

    def recased(word: re.Match[str]) -> str:
        known = dict.fromkeys((*all_units(), *prefixed_symbols(), *_table()["synonyms"]))
        alike = [s for s in known if s.lower() == word[0].lower()]
        is_clear = not _spelt_out(word[0]) and len({unit_named(s).kind for s in alike}) == 1
        return alike[0] if is_clear else word[0]

    mended = re.sub(r"[^\W\d]+", recased, name)
    simple = [symbol for symbol in _table()["simple"] if symbol != "1"]
    mend: str = say("unknown_unit_mend", units=simple, prefixes=list(_table()["prefixes"]))
    if mended != name and all(map(_spelt_out, re.findall(r"(?:[^\W\d]|°)+", mended))):
        mend = suggestion(mended, [mended])
    return say.error("unknown_unit", mend=mend, name=name)
