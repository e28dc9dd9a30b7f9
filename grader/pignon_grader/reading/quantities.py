"""Reads a number and its unit. A misread is worse than no reading, so doubt refuses."""

import math

from msgspec import Struct

from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.quantities.tolerance import FLOAT_NOISE
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.reading.arithmetic import parse_tokens, scan, vocabulary
from pignon_grader.reading.errors import UnreadableAnswer, WrongDimension
from pignon_grader.reading.notation import clean, doubts, pattern, rewrite
from pignon_grader.reading.typed_units import conversion_factor, conversion_offset
from pignon_grader.resources import Lang

CHAIN_AGREEMENT = 0.02  # between two results in one chain, such as 0,8 m/min = 800 mm/min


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
    *earlier, last = (
        link.strip(" ") for link in rewrite(rewrite(text, "notation"), "chain").split("=")
    )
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
