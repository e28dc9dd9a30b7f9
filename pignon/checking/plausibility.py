"""Finds draws that no real machine would have.

A symbol is recognised by its unit and by the words that describe it, in French or in English.
The limits are wide: they catch a slipped range, and leave design to the author.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pignon.checking.findings import Finding, as_printed
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.kinds import NumberKind, questions_of_kind
from pignon_grader.wording.messages import Topic, joined

RARE = 0.02  # of the draws
OVERSPEED = 1.5  # times a motor's rated speed
say = Topic("errors/soundness")


class Described(NamedTuple):
    """What a symbol stands for: the kind of its unit, and a pattern in its description."""

    unit: str
    words: str


class Limit(NamedTuple):
    name: str
    quantity: Described
    least: float
    most: float
    machine: str = ""  # a pattern in the statement, if the limit is not for every machine


FRICTION = Described("1", r"(coefficient|facteur) d(e frottement|.adhérence)|friction coefficient")
STARTS = Described("1", r"nombre de filets|number of starts")
HALF_ANGLE = Described("rad", r"demi-angle|half-angle")
MOTOR_SPEED = Described(
    "tr/min", r"vitesse (de rotation )?(\S+ )?du moteur|motor(.s)? speed|speed (\S+ )?of the motor"
)
_KEY = r"clavet|\bkey"
LIMITS = (
    Limit("efficiency", Described("1", r"\brendement|\befficiency"), 0.02, 1),
    Limit("friction", FRICTION, 0.001, 1.2),
    Limit("teeth", Described("1", r"^(nombre de )?dents d|^(number of )?teeth on"), 6, 1000),
    Limit("safety_factor", Described("1", r"^coefficient de sécurité|^safety factor"), 1, 20),
    Limit(
        "key_pressure", Described("MPa", r"pression .*admissible|allowed .*pressure"), 0, 200, _KEY
    ),
    Limit("stress", Described("MPa", r"contrainte|limite d.élasticité|stress|yield"), -4000, 4000),
    Limit("motor_speed", MOTOR_SPEED, -30_000, 30_000),
)
_SELF_LOCKING = r"\bétau|\bcric\b|serre-joint|\bvice\b(?![- ]versa)"
_CLUTCH = r"embrayage|clutch"


class _Draws:
    def __init__(self, exercise: Exercise, variants: Sequence[Variant]) -> None:
        self.variants = variants
        self.statement = f"{exercise.title} {exercise.text}"
        self.givens = {given.symbol for given in exercise.givens}
        numbers = questions_of_kind(exercise, NumberKind)
        self.described = {g.symbol: (unit_named(g.unit), g.description) for g in exercise.givens}
        self.described |= {q.symbol: (unit_named(q.unit), q.prompt) for q in numbers}
        # What a question has the student judge may well be out of bounds.
        self.judged = {name for item in exercise.items for name in symbols_in(parse(item.right))}

    def of(self, quantity: Described) -> dict[str, list[float]]:
        """Return the values of each such symbol, in the quantity's unit."""
        wanted = unit_named(quantity.unit)
        return {
            symbol: [v.values[symbol] * unit.factor / wanted.factor for v in self.variants]
            for symbol, (unit, text) in self.described.items()
            if unit.kind == wanted.kind and re.search(quantity.words, text, re.I)
        }

    def is_about(self, machine: str) -> bool:
        return bool(re.search(machine, self.statement, re.I))

    def warning(self, key: str, symbol: str, **fields: object) -> Finding:
        section = "givens" if symbol in self.givens else "questions"
        return Finding("warning", f"{section}.{symbol}", say(key, symbol=symbol, **fields))


def implausible_values(exercise: Exercise, variants: Sequence[Variant]) -> Iterator[Finding]:
    draws = _Draws(exercise, variants)
    yield from _out_of_limits(draws)
    yield from _pairs(draws, "overspeed", MOTOR_SPEED, MOTOR_SPEED, _overspeeds)
    if draws.is_about(_CLUTCH):
        yield from _pairs(draws, "wedging", HALF_ANGLE, FRICTION, lambda a, f: math.tan(a) <= f)
    if draws.is_about(_SELF_LOCKING):
        for symbol, starts in draws.of(STARTS).items():
            if symbol not in draws.judged and (share := _share([z > 1 for z in starts])):
                yield draws.warning("reversible", symbol, share=share)


def _overspeeds(needed: float, rated: float) -> bool:
    return abs(needed) > OVERSPEED * abs(rated)


def _share(faults: Sequence[bool]) -> int:
    """Return the share of faults in per cent, or 0 if they are rare."""
    return round(100 * sum(faults) / len(faults)) if sum(faults) > RARE * len(faults) else 0


def _out_of_limits(draws: _Draws) -> Iterator[Finding]:
    for name, quantity, least, most, machine in LIMITS:
        if not draws.is_about(machine):
            continue
        unit = quantity.unit
        for symbol, values in draws.of(quantity).items():
            if share := _share([not least <= value <= most for value in values]):
                worst = max(values, key=lambda value: max(least - value, value - most))
                value = joined([as_printed(worst), "" if unit == "1" else f" {unit}"], "")
                yield draws.warning(
                    "implausible", symbol, value=value, share=share, usual=say(name)
                )


def _pairs(
    draws: _Draws,
    fault: str,
    first: Described,
    second: Described,
    is_faulty: Callable[[float, float], bool],
) -> Iterator[Finding]:
    """Set each symbol of the first kind against each given of the second."""
    for symbol, values in draws.of(first).items():
        for other, others in draws.of(second).items():
            are_both_given = first == second and symbol in draws.givens  # then of two motors
            if are_both_given or other not in draws.givens or {symbol, other} & draws.judged:
                continue
            if share := _share(list(map(is_faulty, values, others))):
                yield draws.warning(fault, symbol, other=other, share=share)
