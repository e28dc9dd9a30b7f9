"""Files of format 1, whose laws are taken as written with a turn counting as 1.

They keep the values that they gave. Where format 2 would give another value or refuse the law,
the teacher is warned with both.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from pignon.model.reading.laws import Law
from pignon.model.reading.meaning import meaning_of
from pignon.model.reading.meaning.notation import Notation
from pignon.model.reading.meaning.turns import TwoReadings
from pignon.model.solving.dimensions import alike_terms, constant_value, powers_of
from pignon.model.solving.planning import Derivation
from pignon.model.solving.solver import Solver
from pignon_grader.formulas.tree import PI, Call, Node, Number, names_in, to_text, walk
from pignon_grader.quantities.units import Unit, all_units
from pignon_grader.wording.messages import InputError, Topic

_FACTORS = {60, 1000, 3600, 9549, 9550, 60_000, 1e-3, 1e-6, 1e6}
_FACTORS_WITH_PI = {30, 180, 360, 30_000}
_LATER_UNITS = {"Wh", "VA", "ch", "cP", "cSt"}

say = Topic("errors/meaning")


class Doubt(NamedTuple):
    """A law that format 2 would read otherwise."""

    place: str
    law: str
    mend: str
    symbol: str = ""  # the step that it gives
    formula: str = ""  # that step, read the other way


def has_only_its_units(names: Iterable[str]) -> bool:
    """A file with any other unit was written for format 2, whatever it says."""
    known = {name for name, unit in all_units().items() if not any(unit.powers[5:])}
    return set(names) <= known - _LATER_UNITS


def doubts_about(
    laws: Sequence[Law], plan: Sequence[Derivation], notation: Notation
) -> tuple[Doubt, ...]:
    doubts = []
    for index, law in enumerate(laws):
        other, mend = _other_reading(law.equation, notation)
        if not mend or law.stated:
            continue
        doubt = Doubt(law.place, to_text(law.equation), mend)
        derivation = next((one for one in plan if index in one.laws), None)
        if derivation and isinstance(other, Call):
            system = [other if n == index else laws[n].equation for n in derivation.laws]
            with suppress(InputError):
                formula = to_text(Solver().solve(system, derivation.unknowns).formula)
                doubt = doubt._replace(symbol=derivation.unknowns[0], formula=formula)
        doubts.append(doubt)
    return tuple(doubts)


def _other_reading(law: Call, notation: Notation) -> tuple[Node | None, str]:
    """The law as format 2 would or might read it, and what to do; no advice if it is the same."""
    try:
        meant = meaning_of(law, notation).relation
    except InputError as error:
        readings = error.readings if isinstance(error, TwoReadings) else []
        other = next((reading for reading in readings if reading != law), None)
        return other, say("choose_in_format_2", advice=error.mend)
    return meant, say("right_in_format_2") if meant != law else ""


def check_law(law: Node, units: Mapping[str, Unit]) -> None:
    check_relation(law, units)
    kinds = {units[name].kind for name in names_in(law)}
    factors = _factors_in(list(walk(law))) - ({1e6} if "turns" in kinds else set())
    if factors and kinds - {"number"}:
        number, mend = f"{min(factors):g}", say("factor_in_format_1")
        raise say.error("conversion_factor", mend=mend, number=number, law=to_text(law))


def check_relation(relation: Node, units: Mapping[str, Unit]) -> None:
    """Refuse turns that plainly stand for radians."""
    powers_of(relation, units)
    for part in walk(relation):
        if isinstance(part, Call) and part.operator in ("sin", "cos", "tan"):
            angle = part.operands[0]
            if powers_of(angle, units).turn and PI not in walk(angle):
                raise say.error("turns_in_a_sine", formula=to_text(part))
        if terms := alike_terms(part):
            _check_terms(*terms, units)


def _check_terms(left: Node, right: Node, units: Mapping[str, Unit]) -> None:
    if Number(0) in (left, right):
        return
    ours, theirs = powers_of(left, units), powers_of(right, units)
    parts, sides = [*walk(left), *walk(right)], {"left": to_text(left), "right": to_text(right)}
    turns = ours.turn - theirs.turn
    if (ours.radian - theirs.radian) * turns < 0 and PI not in parts:
        raise say.error("turns_for_radians", **sides)
    names = {units[name].name for name in (*names_in(left), *names_in(right))}
    if turns and "Mtr" in names and _factors_in(parts) != {1e6}:
        raise say.error("millions_lack", **sides)


def _factors_in(parts: list[Node]) -> set[float]:
    suspects = _FACTORS | _FACTORS_WITH_PI if PI in parts else _FACTORS
    bare = (
        part.value if isinstance(part, Number) else constant_value(part)
        for part in parts
        if (isinstance(part, Number) and part.unit == "1")
        or (isinstance(part, Call) and part.operator == "^")
    )
    return {value for value in bare if value is not None and value in suspects}
