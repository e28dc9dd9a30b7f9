"""Reads what no result proves: a shared law by what it declares, and a condition by its units.

>>> from pignon_grader.formulas.parser import parse
>>> from pignon_grader.quantities.units import unit_named
>>> units = {"v": unit_named("m/s"), "d": unit_named("mm"), "N": unit_named("rad/s")}
>>> to_text(as_declared(parse("v = pi*d*N"), units, turns=["N"]).equation)
'v = d*N/2'
>>> to_text(in_si(parse("N <= 50[tr/s]"), units))
'N <= 2*pi*50[tr/s]'
"""

from collections.abc import Collection

from pignon.model.reading.proof.bare_numbers import (
    LIKE_TERMS,
    coefficients_in,
    constants_in,
    hides_a_factor,
    with_units,
)
from pignon.model.reading.proof.readings import changes_nothing, readings_of
from pignon.model.reading.proof.senses import (
    TABLE_READINGS,
    TRIGONOMETRY,
    Reading,
    Units,
    say,
    turns_in,
    written_angles,
)
from pignon.model.reading.proof.temperatures import celsius_in, levels_in, scale_of
from pignon.model.solving.dimensions import (
    constant_value,
    needs_no_conversion,
    powers_of,
    times_two_pi,
)
from pignon.model.solving.isolation import flattened
from pignon_grader.formulas.tree import (
    PI,
    Call,
    Name,
    Node,
    Number,
    calls_in,
    replace_parts,
    symbols_in,
    to_text,
    walk,
)
from pignon_grader.quantities.units import Unit, unit_named


def as_declared(law: Call, units: Units, turns: Collection[str]) -> Reading:
    """Return a vouched law's reading: radians, but for `turns` and for any length per angle."""
    powers_of(law, units)
    powers = {}
    for symbol in symbols_in(law):
        unit = units[symbol]
        written = written_angles(unit)
        counts_turns = symbol in turns or (written < 0 and not unit.powers[0])
        if power := turns_in(unit) - (written if counts_turns else 0):
            powers[symbol] = power
    powers = {} if changes_nothing(law, units, powers) else powers
    return Reading(law, units, powers, is_doubtful=False)


def in_si(relation: Call, units: Units, leads: Collection[str] = ()) -> Call:
    """Return a comparison, or a given's formula, in base units. Refuses one with two meanings."""
    powers_of(relation, units)
    if constants_in(relation) and calls_in(relation, *TRIGONOMETRY):
        in_degrees, as_radians = (with_units(relation, units, unit) for unit in ("deg", "rad"))
        if in_degrees != as_radians:
            raise say.error("angle_unclear", text=to_text(relation))
    if constants_in(relation) and not needs_no_conversion(relation, units):
        _refuse_conversions(relation, units)
    return _in_one_angle_unit(_on_one_scale(relation, units), units, leads)


def _refuse_conversions(relation: Call, units: Units) -> None:
    """Raise if a bare number may be meant for the declared units: no result would tell."""
    for side, other in (relation.operands, relation.operands[::-1]):
        number = constant_value(side) if constants_in(side) == [side] else None
        if number and number > 1 and scale_of(other, units) == "%":
            raise say.error("per_cent_unclear", text=to_text(relation), number=to_text(side))
    amounts = [one for one in walk(relation) if isinstance(one, Number) and one.unit != "1"]
    names: dict[Node, Node] = {one: Name(f"[{n}]") for n, one in enumerate(amounts)}
    units = {**units, **{to_text(names[one]): unit_named(one.unit) for one in amounts}}
    equation = Call("=", tuple(replace_parts(side, names) for side in relation.operands))
    readings = readings_of(equation, units) if coefficients_in(relation) else []
    if any(r.printed and not r.is_doubtful for r in readings) or hides_a_factor(equation, units):
        raise say.error("factor_unproven", text=to_text(relation))


def _on_one_scale(relation: Call, units: Units) -> Call:
    if not (celsius := celsius_in(relation, units)):
        return relation
    levels = levels_in(relation, units)
    if not levels and not any(isinstance(one, Name) for one in celsius):
        return relation  # a difference against so many °C
    if not levels:
        symbol = next(to_text(one) for one in celsius if isinstance(one, Name))
        raise say.error("scale_unclear", text=to_text(relation), symbol=symbol)
    if all(scale_of(level, units) == "°C" for level in levels):
        return relation
    return Reading(relation, units, kelvins=tuple(c for c in celsius if c in levels)).equation


def _in_one_angle_unit(relation: Call, units: Units, leads: Collection[str]) -> Call:
    """Convert turns to radians if the two meet. A π says that a turn counts as 1."""
    leaves = (part for part in walk(relation) if not isinstance(part, Call))
    turns = {part: n for part in leaves if (n := turns_in(_unit_of(part, units)))}
    if not turns:
        return relation
    counted = {**units, **{name: unit_named(f"{units[name].name}/tr") for name in leads}}
    for rate in (part for part in turns if _unit_of(part, units).kind == "frequency"):
        counted[to_text(rate)] = unit_named("tr/s")
    names: dict[Node, Node] = {part: Name(to_text(part)) for part in turns}
    counted |= {to_text(p): _unit_of(p, units) for p in names if to_text(p) not in counted}
    gaps = set()
    for part in calls_in(replace_parts(relation, names), *TRIGONOMETRY, *LIKE_TERMS):
        sides = [powers_of(one, counted)[3:5] for one in part.operands if one != Number(0)]
        first, last = (1, 0) if part.operator in TRIGONOMETRY else sides[0], sides[-1]
        if PI not in walk(part) and first[1] != last[1]:
            gaps.add(sum(first) - sum(last))
    if all(power < 0 for power in turns.values()):  # a lead alone is also a plain length
        gaps &= {0}
    if not gaps:
        return relation
    if gaps != {0} or PI in walk(relation) or calls_in(relation, *TABLE_READINGS):
        raise say.error("turns_unclear", text=to_text(relation))
    in_radians: dict[Node, Node] = {
        part: times_two_pi(part, power) for part, power in turns.items()
    }
    operands = (flattened(replace_parts(side, in_radians)) for side in relation.operands)
    return Call(relation.operator, tuple(operands))


def _unit_of(node: Node, units: Units) -> Unit:
    return unit_named(scale_of(node, units) or "1")
