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
    coefficients_in,
    with_units,
)
from pignon.model.reading.proof.readings import changes_nothing, in_radians, readings_of
from pignon.model.reading.proof.senses import Reading, Units, say, turns_in, written_angles
from pignon.model.reading.proof.temperatures import celsius_in, levels_in, scale_of
from pignon.model.solving.dimensions import needs_no_conversion, powers_of, times_two_pi
from pignon.model.solving.isolation import factors_in, flattened
from pignon_grader.formulas import tree
from pignon_grader.formulas.tree import PI, Call, Name, Node, Number, symbols_in, to_text, walk
from pignon_grader.quantities.units import unit_named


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
    form = with_units(relation, units, "deg")
    if form != relation and not _is_only_right_angles(form, relation):
        powers_of(relation, units)  # which says that a number lacks its unit, if it does
        if form != with_units(relation, units, "rad"):
            raise say.error("angle_unclear", text=to_text(relation))
    powers_of(form, units)
    if coefficients_in(form) and not needs_no_conversion(form, units):
        equation = Call("=", form.operands)
        if any(r.printed and not r.is_doubtful for r in readings_of(equation, units)):
            raise say.error("factor_unproven", text=to_text(relation))
    return _in_one_angle_unit(_on_one_scale(form, units), units, leads)


def _is_only_right_angles(form: Call, relation: Call) -> bool:
    added = set(walk(form)) - set(walk(relation))
    numbers = [part for part in added if isinstance(part, Number)]
    return all(one.unit == "deg" and one.value in (90, 180, 360) for one in numbers)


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
    """Convert turns to radians where one side is in each. A π says that a turn counts as 1."""
    named = {name: unit_named(f"{units[name].name}/tr") for name in leads}
    has_turns = in_radians(relation, units) or any(
        isinstance(part, Number) and turns_in(unit_named(part.unit)) for part in walk(relation)
    )
    if not has_turns or PI in walk(relation):
        return relation

    def angles(node: Node) -> tuple[float, float]:
        powers = powers_of(node, {**units, **named})
        rates = (
            sign
            for sign, line in zip((1, -1), factors_in([node], [])[:2], strict=True)
            for factor in line
            if unit_named(scale_of(factor, units) or "1").kind == "frequency"
        )
        return powers.radian, powers.turn + sum(rates)

    def converted(node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        operands = list(map(converted, node.operands))
        is_sine = node.operator in ("sin", "cos", "tan")
        if is_sine or node.operator in ("+", "-", "min", "max", *tree.COMPARISONS):
            counts = [(1.0, 0.0)] * is_sine + [angles(o) for o in node.operands if o != Number(0)]
            if len({turns for _, turns in counts}) > 1:
                is_lead = all(sum(count) <= 0 and not count[0] for count in counts)
                if is_lead and not any(turns_in(units[s]) > 0 for s in symbols_in(node)):
                    return Call(node.operator, tuple(operands))  # a lead is also a plain length
                if len(set(map(sum, counts))) > 1 or node.operator in ("+", "-", "min", "max"):
                    raise say.error("turns_unclear", text=to_text(relation))
                powers = (round(angles(one)[1]) for one in node.operands)
                operands = [flattened(times_two_pi(*p)) for p in zip(operands, powers, strict=True)]
        return Call(node.operator, tuple(operands))

    found = converted(relation)
    assert isinstance(found, Call)
    return found
