"""Tells temperatures from their differences, and puts a law's temperatures on one scale.

A law that holds wherever the zero of the scale is, as dL = alpha*L*(T2 - T1) does, is taken as
written. One that does not, as p*V = m*r*T, needs kelvins. A "level" is a temperature, as
opposed to a difference.

>>> from pignon_grader.formulas.parser import parse
>>> notation = Notation({"eta": unit_named("1"), "Tf": unit_named("°C"), "Tc": unit_named("K")})
>>> to_text(on_one_scale(parse("eta = 1 - Tf/Tc"), notation))
'eta = 1 - (Tf + 273.15[ΔK])/Tc'
"""

from collections.abc import Collection, Iterable
from contextlib import suppress
from random import Random

from pignon.model.reading.meaning.notation import Notation
from pignon.model.solving.conversions import CELSIUS_OFFSET
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    names_in,
    replace_parts,
    to_text,
    walk,
)
from pignon_grader.quantities.units import ZERO_CELSIUS, unit_named
from pignon_grader.wording.messages import Topic

_WRITTEN_OFFSETS = [Number(value, unit) for value in (273, ZERO_CELSIUS) for unit in ("1", "K")]
_SCALES = ("°C", "K")
_OF_GASES = ("pressure", "speed")
_POINTS_TRIED = 12

say = Topic("errors/meaning")


def mark_differences(laws: Iterable[Node], notation: Notation) -> None:
    """Give the unit Δ°C or ΔK to the symbols that are differences of temperature."""

    def mark(node: Node) -> None:
        if isinstance(node, Name):
            notation.units[node.name] = unit_named(f"Δ{notation.units[node.name].name}")

    for symbol, unit in list(notation.units.items()):
        if unit.name in _SCALES and notation.looks_like_a_difference(Name(symbol)):
            mark(Name(symbol))
    laws = [without_written_offset(law, notation) for law in laws]
    for law in laws:
        levels = levels_in(law, notation)
        if _holds_at_any_zero(law, levels) or _needs_kelvins(law, notation):
            continue
        is_expansion = any(notation.unit_of(part).kind == "expansion" for part in walk(law))
        for level in _differences(law, levels, notation):
            others = [other for other in laws if other != law and level in walk(other)]
            is_level = any(_holds_at_any_zero(o, levels_in(o, notation)) for o in others)
            if not is_level and (is_expansion or not notation.looks_like_a_temperature(level)):
                mark(level)
                break


def without_written_offset(law: Node, notation: Notation) -> Node:
    """Take out the 273 of T + 273: that the law needs kelvins is found anyway."""
    if not isinstance(law, Call):
        return law
    if law.operator in ("+", "-"):
        for offset, level in (law.operands, law.operands[::-1]):
            if offset in _WRITTEN_OFFSETS and notation.unit_of(level).name in _SCALES:
                return level
    return Call(law.operator, tuple(without_written_offset(o, notation) for o in law.operands))


def on_one_scale(law: Node, notation: Notation) -> Node:
    levels = levels_in(law, notation)
    if not levels:
        return law
    if not _holds_at_any_zero(law, levels):
        numbers = [n for n in _differences(law, levels, notation) if isinstance(n, Number)]
        if numbers:  # T2 - T1 <= 50[°C]
            levels.remove(numbers[0])
        else:
            _check_kelvins_are_meant(law, levels, notation)
            return in_kelvins(law, levels, notation)
    scales = {level: notation.unit_of(level).name for level in levels}
    if len(set(scales.values())) < 2:
        return law
    if any("." in to_text(n) and isinstance(n, Name) and scales[n] == "°C" for n in levels):
        return replace_parts(
            law, {n: call("-", n, CELSIUS_OFFSET) for n in levels if scales[n] == "K"}
        )
    return in_kelvins(law, levels, notation)


def in_kelvins(node: Node, levels: Collection[Node], notation: Notation) -> Node:
    celsius = [level for level in levels if notation.unit_of(level).name == "°C"]
    return replace_parts(node, {level: call("+", level, CELSIUS_OFFSET) for level in celsius})


def _check_kelvins_are_meant(law: Node, levels: list[Node], notation: Notation) -> None:
    for level in levels:
        if notation.unit_of(level).name == "°C" and isinstance(level, Name):
            is_alone = bool(_differences(law, levels, notation))
            is_sure = _needs_kelvins(law, notation) or (
                notation.looks_like_a_temperature(level) and not is_alone
            )
            if not is_sure or "." in level.name:
                raise say.error("celsius_or_kelvins", law=to_text(law), symbol=level.name)


def levels_in(law: Node, notation: Notation) -> list[Node]:
    return [part for part in dict.fromkeys(walk(law)) if notation.unit_of(part).name in _SCALES]


def _needs_kelvins(law: Node, notation: Notation) -> bool:
    """Tell whether it is a law of gases or of radiation."""
    kinds = {notation.unit_of(part).kind for part in walk(law)}
    is_raised = any(
        isinstance(part, Call)
        and part.operator == "^"
        and part.operands[0] in levels_in(law, notation)
        for part in walk(law)
    )
    are_named = all(map(notation.looks_like_a_temperature, levels_in(law, notation)))
    return are_named and "expansion" not in kinds and (is_raised or not kinds.isdisjoint(_OF_GASES))


def _differences(law: Node, levels: list[Node], notation: Notation) -> list[Node]:
    """Return the levels that, as a difference, would free the law of the zero; likeliest first."""
    found = [one for one in levels[::-1] if _holds_at_any_zero(law, set(levels) - {one})]
    return sorted(
        found,
        key=lambda one: (notation.looks_like_a_temperature(one), notation.unit_of(one).name != "K"),
    )


def _holds_at_any_zero(law: Node, levels: Collection[Node]) -> bool:
    """Tell whether the gap between its sides stays the same when all the levels rise together."""
    if not levels or not isinstance(law, Call):
        return True
    names = {level: Name(to_text(level)) for level in levels}
    gap = replace_parts(Call("-", law.operands), names)
    compute, symbols, random = evaluator(gap), names_in(gap), Random(0)
    raised, columns = {name.name for name in names.values()}, {n for n in names_in(law) if "." in n}

    def gap_at(point: dict[str, float], rise: float) -> float:
        values = {name: value + rise if name in raised else value for name, value in point.items()}
        return compute(values | {name: [values[name] - 1, values[name] + 1] for name in columns})

    for _ in range(_POINTS_TRIED):
        point = {name: random.uniform(0.2, 0.9) for name in symbols}
        with suppress(ArithmeticError, ValueError):
            if abs(gap_at(point, 0.0) - gap_at(point, 0.5)) > 1e-9:
                return False
    return True
