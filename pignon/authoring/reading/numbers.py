"""Asks about a number of a formula that hides a datum, which the teacher's result cannot tell."""

import math

from pignon.authoring import board
from pignon.authoring.forms import Datum, Remark, Row, Way, kept, say
from pignon.authoring.meaning import Meaning
from pignon.authoring.quantities import Quantity
from pignon.authoring.texts import fixed_numbers
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    calls_in,
    replace_parts,
    symbols_in,
    walk,
)
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import InputError

_USUAL_NUMBERS = {0.5, 1, 2, 3, 4, 10, 30, 60, 100, 180, 360, 1000}
_KNOWN_NUMBERS = {*_USUAL_NUMBERS, 3.14, 6, 8, 9.8, 9.81, 12, 16, 32, 48, 64, 273, 273.15, 3600}


def look_for_values(meaning: Meaning, row: Row, field: str) -> None:
    """Ask about a number that stands where a copy's value should: the example cannot tell."""
    law = meaning.laws.get(row.id)
    if not law or board.unknown_words(law) or not meaning.has_changed(row, field.split(".")[1]):
        return
    exponents = {part.operands[1] for part in calls_in(law, "^")}
    sources = [*filter(meaning.varies, kept(meaning.form.data)), *meaning.form.calculations()]
    stated = [meaning.values[d.id] for d in kept(meaning.form.data) if d.id in meaning.values]
    lacks_a_quantity = _lacks_a_quantity(meaning, law)
    for number in dict.fromkeys(p for p in walk(law) if isinstance(p, Number)):
        settled = f"constant {number.value}"
        if number in exponents or settled in row.settled:
            continue
        for source in sources:
            key, value = meaning.keys.get(source.id), meaning.values.get(source.id)
            is_idle = isinstance(source, Datum) and not (source.key or meaning.is_used(source))
            if not (key and value) or key in symbols_in(law):
                continue
            if _stands_for(number, value, is_idle or lacks_a_quantity):
                mended = replace_parts(law, {number: Name(key)})
                symbol = meaning.spellings[key]
                text = board.board_text(mended, meaning.spellings, meaning.lang)
                ways = (
                    Way(say("use_symbol", symbol=symbol), "set", field, text),
                    Way(say("is_constant"), "settle", row.id, settled),
                )
                asked = say("number_for_symbol", number=number.value, symbol=symbol)
                meaning.remarks.append(Remark(field, "ask", asked, ways))
                break
        else:
            is_known = number.value in _KNOWN_NUMBERS or number.unit != "1"
            is_known |= any(_stands_for(number, value, False) for value in stated)
            if lacks_a_quantity and not (is_known or number.value in fixed_numbers(meaning.form)):
                way = Way(say("is_always_so"), "settle", row.id, settled)
                asked = say("worked_out_number", number=number.value)
                meaning.remarks.append(Remark(field, "ask", asked, (way,)))


def _lacks_a_quantity(meaning: Meaning, law: Node) -> bool:
    """Tell a law whose sides differ by more than an angle, so that a number hides a unit."""
    if not (isinstance(law, Call) and law.operator == "="):
        return False
    if not meaning.units.keys() >= set(symbols_in(law)):
        return False
    try:
        left, right = map(meaning.powers_of, law.operands)
    except InputError:
        return True
    return left._replace(radian=0, turn=0) != right._replace(radian=0, turn=0)


def _stands_for(number: Number, value: Quantity, is_idle: bool) -> bool:
    """Tell whether a number is a value, maybe converted, or the half of one that nothing uses."""
    if not number.value or not value.value:
        return False
    if number.value in _USUAL_NUMBERS:
        return is_idle and number.value == abs(value.value)
    sizes = [abs(value.value), abs(value.value) * unit_named(value.unit).factor]
    sizes += [size / 2 for size in sizes if is_idle]
    decades = [math.log10(number.value / size) for size in sizes]
    return any(abs(decade - round(decade)) < 1e-3 for decade in decades)
