"""What a student is told, and the mistakes that any question invites, which no exercise lists."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.typed_units import usual_units
from pignon_grader.record import Mistake
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

say = Topic("feedback")


class OtherUnit(NamedTuple):
    factor: float  # from it to the asked unit
    mistake: Mistake


@lru_cache(maxsize=4096)
def feedback(key: str, lang: Lang, **fields: object) -> str:
    """Return a sentence for a student. A class gets the same few, so each is worded once."""
    return say.text(key, lang, **fields)


@cache
def common_mistake(
    name: str, lang: Lang, *, earns: bool = True, text: str = "", share: float = 0.0
) -> Mistake:
    """Return a mistake that `earns` the exam's share for unit mistakes, or else its own `share`."""
    text = text or feedback(name, lang)
    return Mistake(id=name, formula="", feedback=text, share=share, of_units=earns)


@cache
def other_units(asked: str, lang: Lang) -> list[OtherUnit]:
    """Return the units in which a student may well have left a result."""
    unit, found = unit_named(asked), []
    for other in map(unit_named, usual_units(asked)):
        is_speed = {unit.kind, other.kind} == {"angular_speed", "rotation_speed"}
        key = "rpm-for-rad-s" if is_speed else "missed-conversion"
        wording = key if other.fr and unit.fr else "percentage"
        text = feedback(wording, lang, found=other.printed(lang), asked=unit.printed(lang))
        turns = other.powers[4] - unit.powers[4]
        factor = other.factor * math.pow(math.tau, turns) / unit.factor
        found.append(OtherUnit(factor, common_mistake(key, lang, text=text)))
    return found
