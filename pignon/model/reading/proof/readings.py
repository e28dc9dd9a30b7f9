"""Lists the readings of a law, the plainest first. Those that always give the same are one.

>>> from pignon_grader.formulas.parser import parse
>>> units = {"N": unit_named("tr/min"), "Vc": unit_named("m/min"), "D": unit_named("mm")}
>>> for reading in readings_of(parse("N = 318*Vc/D"), units):
...     print(reading.description)
in SI units, N in turns
N in radians
as printed (N in rpm, Vc in m/min, D in mm)
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import TypeVar

from pignon.model.reading.proof.bare_numbers import (
    Fingerprint,
    are_alike,
    coefficients_in,
    dimension_fault,
    fingerprint,
    with_units,
    without_conversion,
)
from pignon.model.reading.proof.senses import (
    INVERSES,
    TRIGONOMETRY,
    Reading,
    Units,
    turns_in,
    written_angles,
)
from pignon.model.reading.proof.temperatures import celsius_in, holds_on_any_scale
from pignon.model.solving.dimensions import constant_value, needs_no_conversion
from pignon.model.solving.planning import formula_for
from pignon_grader.formulas.tree import PI, Call, Name, Number, call, calls_in, symbols_in, walk
from pignon_grader.quantities.units import restated, unit_named

Item = TypeVar("Item")

_MOST_TRIED_IN_ALL_WAYS = 4
_OF_DEGREES = (math.pi, math.degrees(1), math.radians(1))  # as 3.14, 57.3 and 0.01745


def readings_of(law: Call, units: Units) -> list[Reading]:
    """Return at least one reading: a law that is not homogeneous still holds as printed."""
    found: list[Reading] = []
    for logarithm in ("log10", "ln") if calls_in(law, "log") else ("",):
        plain = Reading(law, units, logarithm=logarithm)
        in_si = list(_in_si(plain))
        printed = list(_as_printed(plain, in_si))
        if not all(reading.is_doubtful for reading in printed):  # its 60 is hardly a ratio
            in_si = [replace(reading, is_doubtful=True) for reading in in_si]
        found += in_si + printed
    found = _distinct(sorted(found, key=lambda reading: reading.is_doubtful), law, units)
    if len(found) > 1 and coefficients_in(law) and any(one.printed for one in found):
        found = [one if one.printed else replace(one, is_doubtful=True) for one in found]
    return found + list(filter(None, map(_on_any_branch, found)))


def _factors(law: Call, units: Units) -> dict[str, float]:
    return {symbol: units[symbol].factor for symbol in symbols_in(law)}


def _distinct(readings: list[Reading], law: Call, units: Units) -> list[Reading]:
    if len(readings) < 2:
        return readings
    kept: list[tuple[Reading, Fingerprint]] = []
    for reading in readings:
        own = fingerprint(reading.equation, _factors(law, units))
        if not any(reading.equation == r.equation or are_alike(own, other) for r, other in kept):
            kept.append((reading, own))
    return [reading for reading, _ in kept]


def _subsets(items: Sequence[Item]) -> list[tuple[Item, ...]]:
    """Return none, all, then the others: of many items, only those of one or two."""
    sizes = range(1, len(items) if len(items) <= _MOST_TRIED_IN_ALL_WAYS else 3)
    some = [group for size in sizes for group in combinations(items, size)]
    return [(), tuple(items), *some] if items else [()]


def _in_si(plain: Reading) -> Iterator[Reading]:
    law, units = plain.form, plain.units
    forms = {"deg": with_units(law, units, "deg")}
    forms["rad"] = law if forms["deg"] == law else with_units(law, units, "rad")
    if forms["deg"] == forms["rad"]:
        forms = {"": forms["deg"]}
    for angle, form in forms.items():
        if not dimension_fault(form, units):
            own = replace(plain, form=form, angle=angle)
            ways = product(_countings(form, units), _subsets(celsius_in(form, units)))
            for turns, kelvins in ways:
                is_doubtful = bool(turns or kelvins) or not is_plain(form, units)
                yield replace(own, turns=turns, kelvins=kelvins, is_doubtful=is_doubtful)


def in_radians(law: Call, units: Units) -> dict[str, int]:
    return {symbol: n for symbol in symbols_in(law) if (n := turns_in(units[symbol]))}


def changes_nothing(law: Call, units: Units, turns: Mapping[str, int]) -> bool:
    """Tell whether these powers of 2π cancel, as in r = N2/N1."""
    if len(turns) < 2:
        return not turns
    factors, counted = _factors(law, units), Reading(law, units, turns).equation
    return are_alike(fingerprint(law, factors), fingerprint(counted, factors))


def is_plain(law: Call, units: Units) -> bool:
    """Tell whether its turns cancel or meet a π, and no temperature counts from a scale's zero."""
    is_sound = PI in walk(law) or changes_nothing(law, units, in_radians(law, units))
    return is_sound and holds_on_any_scale(law, units)


def _countings(law: Call, units: Units) -> list[dict[str, int]]:
    """Return the ways to count angles. A sine takes radians, unless a π or a number converts."""
    sines = [one.operands[0] for one in calls_in(law, *TRIGONOMETRY)]
    plain = (angle for angle in sines if PI not in walk(angle) and not coefficients_in(angle))
    in_sines = {symbol for angle in plain for symbol in symbols_in(angle)}
    radians = in_radians(law, units)
    forced = {symbol: power for symbol, power in radians.items() if symbol in in_sines}
    other = {
        symbol: radians.get(symbol, -written)
        for symbol in symbols_in(law)
        if (written := written_angles(units[symbol])) and symbol not in in_sines
    }
    # Among equals, turns become radians and not the reverse; an angle changes, and not a lead.
    ranked = sorted(other, key=lambda s: (s not in radians, written_angles(units[s]) < 0))
    groups = {*_subsets(ranked), tuple(symbol for symbol in ranked if symbol in radians)}
    ordered = sorted(groups, key=lambda group: (len(group), list(map(ranked.index, group))))
    return [forced | {symbol: other[symbol] for symbol in group} for group in ordered]


def _as_printed(plain: Reading, in_si: list[Reading]) -> Iterator[Reading]:
    """Yield the law on bare numbers: in the declared units, or with some of them in SI units.

    A textbook's v = pi*d*N/60 has d in metres, whatever the sheet gives it in. Of a homogeneous
    law, such a mixture is only a reading where the law's numbers are just what converts it.
    """
    law, units = plain.form, plain.units
    numbers = {unit_named(part.unit).kind for part in walk(law) if isinstance(part, Number)}
    has_coefficients = bool(coefficients_in(law))
    if in_si and not numbers <= {"number", "angle"}:  # its author has minded the units
        return
    declared = {s: units[s].name for s in symbols_in(law) if units[s].name != "1"}
    may_mix = has_coefficients and (_not_decimal(declared) or celsius_in(law, units))
    if in_si and in_si[0].turns:  # no calculator takes the sine of a number of turns
        return
    if in_si and not may_mix and needs_no_conversion(in_si[0].equation, units):
        return
    whole = _as_used(law, declared) if has_coefficients or not in_si else [declared]
    mixtures = list(whole)
    has_life = "Mtr" in declared.values()  # L10 = (C/P)^3 needs no number to be in millions
    for kept in _subsets(_not_decimal(declared)) if has_coefficients or has_life else ():
        mixture = {s: u if u in kept else restated(units[s], {}).name for s, u in declared.items()}
        mixtures += [] if mixture in mixtures else [mixture]
    temperatures = _subsets(celsius_in(law, units))[: 2 if has_coefficients or not in_si else 1]
    is_explained = False
    for printed, kelvins in product(mixtures, temperatures):
        for angle in _angle_units(law, {*printed.values()}):
            reading = replace(plain, printed=printed, kelvins=kelvins, angle=angle)
            if converted := _converted(reading, in_si):
                # After the first, a mixture leaves some of the law's factors unexplained.
                yield replace(converted, is_doubtful=True) if is_explained else converted
                is_explained = True
            elif printed in whole or not in_si or "Mtr" in printed.values():
                yield reading


def _as_used(law: Call, declared: dict[str, str]) -> list[dict[str, str]]:
    """Return the declared units, then those that the user of a handbook turns to unprompted.

    They put in 0.9 for 90 %, and bring two forces or two lengths to one unit before a ratio.
    """
    found = [declared, {s: "1" if unit == "%" else unit for s, unit in declared.items()}]
    ones = dict.fromkeys(symbols_in(law), 1.0)
    for kept, other in combinations(dict.fromkeys(declared.values()), 2):
        if unit_named(kept).kind == unit_named(other).kind != "temperature":
            halved = ones | {s: 0.5 for s, unit in declared.items() if unit in (kept, other)}
            if are_alike(fingerprint(law, ones), fingerprint(law, halved)):
                found.append({s: kept if unit == other else unit for s, unit in declared.items()})
    return [one for number, one in enumerate(found) if one not in found[:number]]


def _converted(reading: Reading, in_si: list[Reading]) -> Reading | None:
    """Return the reading, with no doubt, if its numbers only convert its units."""
    factors = _factors(reading.form, reading.units)
    for form in dict.fromkeys(one.as_written(one.form) for one in in_si if not one.kelvins):
        if found := without_conversion(form, reading.equation, factors):
            law, is_exact = found
            is_doubtful = not holds_on_any_scale(law, reading.units)
            return replace(reading, restated=law if is_exact else None, is_doubtful=is_doubtful)
    return None


def _not_decimal(declared: dict[str, str]) -> list[str]:
    """Return the units that a formula converts by itself more often than its user does."""
    return [
        name
        for name in dict.fromkeys(declared.values())
        if name in ("%", "Mtr") or abs((math.log10(unit_named(name).factor) + 0.5) % 1 - 0.5) > 1e-9
    ]


def _angle_units(law: Call, printed: set[str]) -> Sequence[str]:
    """Return the modes that a calculator may be in."""
    has_angles = any(isinstance(n, Number) and n.unit in ("deg", "rad") for n in walk(law))
    if not calls_in(law, *TRIGONOMETRY, *INVERSES) and not has_angles:
        return [""]
    own = [unit for unit in ("deg", "rad") if unit in printed]
    numbers = [constant_value(number) or 0.0 for number in coefficients_in(law)]
    converts = any(math.isclose(*pair, rel_tol=0.01) for pair in product(numbers, _OF_DEGREES))
    return own if own and PI not in walk(law) and not converts else ["deg", "rad"]


def _on_any_branch(reading: Reading) -> Reading | None:
    """Return a = atan(x) as tan(a) = x, which has other angles than the calculator's."""
    for side, other in (reading.form.operands, reading.form.operands[::-1]):
        if isinstance(side, Name) and isinstance(other, Call) and other.operator in INVERSES:
            match formula_for(reading.equation, side.name):
                case Call(inverse, (ratio,)) if inverse in INVERSES:
                    law = call("=", call(inverse.removeprefix("a"), side), ratio)
                    return replace(reading, restated=law, is_doubtful=True)
    return None
