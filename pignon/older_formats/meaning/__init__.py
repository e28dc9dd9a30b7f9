"""Format 2: infers what a textbook's law means, whatever units its symbols are declared in.

It is frozen, wrong guesses included, so that older files keep their values.

A law is rewritten once, when it is read: conversion factors are taken out, and any 2π or 273.15
that its symbols' units call for is put in. The reader knows this package only as a `Format`.

>>> reader = Format2()
>>> reader.units |= {"P": unit_named("kW"), "C": unit_named("N.m"), "N": unit_named("tr/min")}
>>> tree.to_text(reader.law("laws[0]", parse("P = C*N/9550")))
'P = 2*pi*C*N'
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random

from pignon.model.reading.formats import Equations, Format, Wording
from pignon.model.reading.schema import StepEntry
from pignon.model.solving.dimensions import CELSIUS_OFFSET, constant_value, powers_of
from pignon.model.solving.isolation import flattened
from pignon.model.solving.planning import Derivation
from pignon.older_formats.meaning import turns
from pignon.older_formats.meaning.notation import Notation
from pignon.older_formats.meaning.ratios import RADIAN, Ratio, ratios_in
from pignon.older_formats.meaning.turns import TurnCounts
from pignon.older_formats.other_readings import OlderLaws
from pignon_grader.formulas import tree
from pignon_grader.formulas.evaluation import evaluate, evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, replace_parts, walk
from pignon_grader.quantities.units import ZERO_CELSIUS, Unit, unit_named
from pignon_grader.wording.messages import Topic


class Format2(Format):
    """`generated` holds the places of the laws that a generator vouches for."""

    number = 2

    def __init__(self, generated: Collection[str] = ()) -> None:
        super().__init__()
        self.generated = generated
        self.notation = Notation(units=self.units, leads=self.leads)
        self.counts: dict[str, TurnCounts] = {}  # of each law that was rewritten, by place

    def survey(
        self, symbols: Mapping[str, StepEntry], laws: Equations, per_turn: Collection[str]
    ) -> None:
        for symbol, entry in symbols.items():
            self.notation.descriptions[symbol] = f"{entry.fr}\n{entry.en}".lower()
            self.notation.shown[symbol] = entry.shown or symbol
        self.leads.update(s for s in per_turn if self.notation.unit_of(Name(s)).kind == "length")
        mark_differences(laws.values(), self.notation)

    def law(self, place: str, equation: Call) -> Call:
        meant, self.counts[place] = meaning_of(equation, self.notation)
        return meant

    def relation(self, relation: Call, units: Mapping[str, Unit]) -> Call:
        notation = replace(self.notation, units={**self.units, **units})
        return meaning_of(relation, notation, is_law=False)[0]

    def wrong_law(self, wrong: Call, laws: Equations) -> Call:
        notation = self.notation

        def dimension(node: Node) -> tuple[int, ...]:
            powers = notation.unit_of(node).powers
            return (*powers[:3], sum(powers[3:5]))

        anywhere = {node: n for one in reversed(self.counts.values()) for node, n in one.items()}
        own = {node: n for place in laws for node, n in self.counts.get(place, {}).items()}
        alike = {dimension(node): count for node, count in own.items()}
        counts: TurnCounts = {}
        for node in walk(wrong):
            count = own.get(node, alike.get(dimension(node), anywhere.get(node)))
            if isinstance(node, Name) and count is not None:
                counts[node] = count
        meant = turns.counted(wrong, counts, notation)
        if any(CELSIUS_OFFSET in walk(law) for law in laws.values()):
            meant = in_kelvins(meant, levels_in(wrong, notation), notation)
        assert isinstance(meant, Call)
        return meant

    def recounted(self, laws: Equations) -> dict[str, int]:
        powers = (
            turns.powers_of_two_pi(law, self.counts.get(place, {}), self.notation)
            for place, law in laws.items()
        )
        return {part.name: n for one in powers for part, n in one.items() if isinstance(part, Name)}

    def other_readings(
        self, own: Equations, laws: Equations, plan: Sequence[Derivation]
    ) -> Wording | None:
        authors = {place for place in own if place not in self.generated}
        written = {index: own[place] for index, place in enumerate(laws) if place in authors}
        return OlderLaws(self.number, self.units, written, list(laws.values()), plan).note


def meaning_of(
    relation: Call, notation: Notation, *, is_law: bool = True
) -> tuple[Call, TurnCounts]:
    """Return an equation or a comparison as it holds in base units, and how it counts angles.

    In a condition or a draw, a number that the units do not call for is simply kept: 100*d is a
    hundred diameters.
    """
    node: Node = without_written_offset(relation, notation)
    node = with_degrees_written(node, notation)
    node = without_conversion_factors(node, notation, is_law=is_law)
    powers_of(node, notation.units)
    counts = turns.read_turns(node, notation)
    node = turns.counted(on_one_scale(node, notation), counts, notation)
    assert isinstance(node, Call)
    return node, counts


# Conversion factors

# What is left of each factor once its conversion is taken out.
_NEARLY_ALWAYS_FACTORS = {60: "1", 3600: "1", 60_000: "1", 1e-3: "1", 1e3: "1", 1e-6: "1", 1e6: "1"}
_NEARLY_ALWAYS_FACTORS |= {9549: "1/(2*pi)", 9550: "1/(2*pi)", 9.55: "1/(2*pi)"}
_FACTORS_OF_PI: dict[float, str] = {30: "1/2", 30_000: "1/2"}
_SOMETIMES_FACTORS = {100: "1", 3.6: "1", 600: "1", 120: "2"}
_ROUNDED_PI = {3.14: "pi", 3.142: "pi", 3.1416: "pi", 3.14159: "pi", 6.28: "2*pi", 6.283: "2*pi"}
_LARGEST_PLAIN_NUMBER = 7  # up to it, a number is a coefficient whatever the units
_OF_TWOS_AND_THREES = {n for a in range(10) for b in range(7) if (n := 2**a * 3**b) < 1000}
_ROUNDING = 2e-3  # of 9550 or 0.1047

_IN_DEGREES = (90, 180, 360)
_MOST_RADIANS = 10  # a larger number that stands alone for an angle is more likely degrees

say = Topic("errors/meaning")


def without_conversion_factors(law: Node, notation: Notation, *, is_law: bool = True) -> Node:
    """Return the law without the bare numbers that only stand for units.

    A factor is taken out only if the declared units call for it, since in N2 = N1/60 it is a gear
    ratio. The 180 of d = p/sin(180/Z) is in degrees, where a sine would otherwise take radians.

    >>> notation = Notation({"omega": unit_named("rad/s"), "N": unit_named("tr/min")})
    >>> tree.to_text(without_conversion_factors(parse("omega = pi*N/30"), notation))
    'omega = 2*pi*N'
    """
    units = [notation.unit_of(part) for part in walk(law)]
    if all(unit.name == "1" for unit in units):
        return law
    plain = meant = _with_powers_of_ten_worked_out(law)
    suspects: dict[float, str] = dict(_NEARLY_ALWAYS_FACTORS)
    if any(angles.written for angles in turns.angles_in(law, notation).values()):
        meant = replace_parts(plain, _meanings_with_angles(plain, notation))
        suspects |= {180.0: "pi", 360.0: "2*pi"}
    if tree.PI in walk(meant):
        suspects |= _FACTORS_OF_PI
    removed: dict[Node, Node] = {}
    for ratio in ratios_in(meant, notation):
        with suppress(ArithmeticError, ValueError):  # 0 or 10^400 converts nothing
            removed |= _factors_of(ratio, suspects, notation, law if is_law else None)
    return flattened(replace_parts(meant, removed)) if removed or meant != plain else law


def _with_powers_of_ten_worked_out(node: Node) -> Node:
    if not isinstance(node, Call):
        return node
    is_power = node.operator == "^" and node.operands[0] == Number(10)
    if is_power and (value := constant_value(node)) is not None:
        return Number(float(f"{value:.12g}"))
    return Call(node.operator, tuple(map(_with_powers_of_ten_worked_out, node.operands)))


def _meanings_with_angles(law: Node, notation: Notation) -> dict[Node, Node]:
    """Read 3.14 as π and, where an angle lacks, 360 as degrees and 10^6 as turns."""
    meanings: dict[Node, Node] = {Number(n): parse(text) for n, text in _ROUNDED_PI.items()}
    for ratio in ratios_in(law, notation):
        units = {node: notation.unit_of(node) for node in ratio.factors}
        angles = sum(sum(units[node].powers[3:5]) * e for node, e in ratio.factors.items())
        names = {unit.name for unit in units.values()}
        for value, unit in ((90, "deg"), (180, "deg"), (360, "deg"), (1e6, "tr")):
            is_in_use = any(unit in name for name in names)
            if is_in_use and angles and ratio.factors.get(Number(value)) == -angles:
                meanings[Number(value)] = Number(1, "Mtr") if unit == "tr" else Number(value, unit)
    return meanings


def _factors_of(
    ratio: Ratio, suspects: dict[float, str], notation: Notation, law: Node | None
) -> dict[Node, Node]:
    """Return the ratio's conversion factors, with what each leaves. A `law` may be refused."""
    if ratio.role == "number" and len(ratio.factors) == 1:  # an exponent
        return {}
    numbers = ratio.numbers()
    needed = math.prod(notation.unit_of(node).factor ** e for node, e in ratio.factors.items())
    tried = [suspects | _SOMETIMES_FACTORS, suspects] if law else [suspects]
    for known in tried:
        found = {number: known[number.value] for number in numbers if number.value in known}
        taken = math.prod((n.value / evaluate(rest, {})) ** numbers[n] for n, rest in found.items())
        # A textbook's v = pi*d*N/60 has d in metres, and stays true with d in millimetres.
        is_loose = known is suspects and not _is_power_of_ten(taken)
        if found and (
            _is_near(taken, needed) or (is_loose and _is_power_of_ten((taken / needed) ** 2))
        ):
            return {number: parse(rest) for number, rest in found.items()}
    if law is None:
        return {}
    has_angles = any(any(notation.unit_of(node).powers[3:5]) for node in ratio.factors)
    for number, exponent in numbers.items():
        is_usual = _is_usual_coefficient(number.value, any(ratio.pi_powers()))
        hides_one = not is_usual and _hides_a_factor(number.value, exponent, needed, has_angles)
        if number.value in suspects or hides_one or _converts(number.value, exponent, needed):
            raise say.error("conversion_factor", number=f"{number.value:g}", law=tree.to_text(law))
    return {}


def _converts(number: float, exponent: float, needed: float) -> bool:
    """Tell whether it holds the factor that the units need, as in C = F*d/2000 or N = 318*Vc/D."""
    if _is_near(needed, 1):
        return False
    gap = number**exponent / needed
    if 0.01 < number < 10:
        return any(_is_near(gap, math.tau**power) for power in (-1, 0, 1))
    plain = (2.0**twos * math.pi**pis for twos in range(-2, 3) for pis in (-1, 0, 1))
    has_minutes = not _is_power_of_ten(needed) and _is_power_of_ten(gap)  # 16667 is 10^6/60
    return has_minutes or any(_is_near(gap, coefficient) for coefficient in plain)


def _is_usual_coefficient(number: float, has_pi: bool) -> bool:
    """Tell whether geometry or beam theory may give it, as they do 12, 48 and 384."""
    whole = round(max(number, 1 / number))
    if not _is_near(whole, max(number, 1 / number)):
        return False
    if whole == 32:  # with no π, it is 1000/32 in Ra = 32*f^2/r
        return has_pi
    return whole < 10 or whole in _OF_TWOS_AND_THREES


def _hides_a_factor(number: float, exponent: float, needed: float, has_angles: bool) -> bool:
    """Tell whether a large or small number comes nearer to 1 once the units' factor is taken out.

    A handbook's P = p*Q/540 is for kW, bar and L/min, which need 1/600: that leaves 1.1.
    """
    size = abs(math.log10(number**exponent))
    if _is_near(needed, 1) or size < math.log10(_LARGEST_PLAIN_NUMBER):
        return False
    powers = (-1, 0, 1) if has_angles else (0,)
    left = (number**exponent / needed * math.tau**power for power in powers)
    return any(abs(math.log10(each)) < size for each in left)


def _is_near(value: float, other: float) -> bool:
    return math.isclose(value, other, rel_tol=_ROUNDING)


def _is_power_of_ten(value: float) -> bool:
    return _is_near(value, 10.0 ** round(math.log10(value)))


def with_degrees_written(law: Node, notation: Notation) -> Node:
    degrees: dict[Node, Node] = {}
    for ratio in ratios_in(law, notation):
        radians = ratio.factors.get(RADIAN, 0)
        units = [notation.unit_of(node) for node in ratio.factors]
        has_angle = any(any(unit.powers[3:5]) or unit.kind == "frequency" for unit in units)
        if not radians or has_angle or any(ratio.pi_powers()):
            continue
        numbers = ratio.numbers()
        angles = [n for n, power in numbers.items() if n.value in _IN_DEGREES and power == -radians]
        degrees |= {number: Number(number.value, "deg") for number in angles[:1]}
        size = sum(power * math.log10(n.value) for n, power in numbers.items() if n.value > 0)
        if not angles and ratio.role == "angle" and size > math.log10(_MOST_RADIANS):
            number = max(numbers, key=lambda each: each.value)
            raise say.error("degrees_or_radians", number=f"{number.value:g}", law=tree.to_text(law))
    return replace_parts(law, degrees) if degrees else law


# Temperatures. A "level" is a temperature, as opposed to a difference.

_WRITTEN_OFFSETS = [Number(value, unit) for value in (273, ZERO_CELSIUS) for unit in ("1", "K")]
_SCALES = ("°C", "K")
_OF_GASES = ("pressure", "speed")
_POINTS_TRIED = 12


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
    """Return the law with its temperatures on one scale.

    A law that holds wherever the zero of the scale is, as dL = alpha*L*(T2 - T1) does, is taken as
    written. One that does not, as p*V = m*r*T, needs kelvins.

    >>> notation = Notation({"eta": unit_named("1"), "Tf": unit_named("°C"), "Tc": unit_named("K")})
    >>> tree.to_text(on_one_scale(parse("eta = 1 - Tf/Tc"), notation))
    'eta = 1 - (Tf + 273.15[ΔK])/Tc'
    """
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
    if any("." in tree.to_text(n) and isinstance(n, Name) and scales[n] == "°C" for n in levels):
        kelvins = (level for level in levels if scales[level] == "K")
        return replace_parts(law, {level: call("-", level, CELSIUS_OFFSET) for level in kelvins})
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
                raise say.error("celsius_or_kelvins", law=tree.to_text(law), symbol=level.name)


def levels_in(law: Node, notation: Notation) -> list[Node]:
    return [part for part in dict.fromkeys(walk(law)) if notation.unit_of(part).name in _SCALES]


def _needs_kelvins(law: Node, notation: Notation) -> bool:
    """Tell whether it is a law of gases or of radiation."""
    kinds = {notation.unit_of(part).kind for part in walk(law)}
    levels = levels_in(law, notation)
    is_raised = any(power.operands[0] in levels for power in tree.calls_in(law, "^"))
    are_named = all(map(notation.looks_like_a_temperature, levels))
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
    names = {level: Name(tree.to_text(level)) for level in levels}
    gap = replace_parts(Call("-", law.operands), names)
    compute, symbols, random = evaluator(gap), tree.names_in(gap), Random(0)
    raised = {name.name for name in names.values()}
    columns = {name for name in tree.names_in(law) if "." in name}

    def gap_at(point: dict[str, float], rise: float) -> float:
        values = {name: value + rise if name in raised else value for name, value in point.items()}
        return compute(values | {name: [values[name] - 1, values[name] + 1] for name in columns})

    for _ in range(_POINTS_TRIED):
        point = {name: random.uniform(0.2, 0.9) for name in symbols}
        with suppress(ArithmeticError, ValueError):
            if abs(gap_at(point, 0.0) - gap_at(point, 0.5)) > 1e-9:
                return False
    return True
