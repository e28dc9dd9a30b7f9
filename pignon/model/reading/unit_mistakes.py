"""The mistakes that a step's units invite, as wrong formulas."""

from collections.abc import Iterator, Mapping

from pignon.model.reading.meaning.temperatures import OFFSET
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import (
    PI,
    Call,
    Name,
    Node,
    Number,
    call,
    replace_parts,
    substitute,
    symbols_in,
    to_text,
    walk,
)
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.record import Mistake
from pignon_grader.resources import Lang, messages

_TWO_PI = parse("2*pi")


def read_as(node: Node, unit: str, other_unit: str) -> Node:
    """The number that `node` has in `unit`, taken to be in `other_unit`."""
    return call("*", call("/", node, Number(1, unit)), Number(1, other_unit))


def unit_mistakes(
    symbol: str, formula: Node, conversions: dict[str, str], units: Mapping[str, Unit], lang: Lang
) -> list[Mistake]:
    texts = messages("unit_mistakes", lang)
    found = [
        *(("rpm-for-rad-s", wrong, "") for wrong in _without_two_pi(symbol, formula, units)),
        *(("calculator-in-radians", wrong, "") for wrong in _in_radians(symbol, formula, units)),
    ]
    if OFFSET in walk(formula):
        found.append(("celsius-for-kelvins", replace_parts(formula, {OFFSET: Number(0.0)}), ""))
    for missed in [[name] for name in conversions] + [list(conversions)] * (len(conversions) > 1):
        # The result is converted from its working unit, and the data into theirs.
        pairs = [(units[s].name, conversions[s])[:: -1 if s == symbol else 1] for s in missed]
        changes = (" → ".join(unit_named(u).printed(lang) or "1" for u in pair) for pair in pairs)
        wrong = _unconverted(symbol, formula, {name: conversions[name] for name in missed}, units)
        found.append(("missed-conversion", wrong, ", ".join(dict.fromkeys(changes))))
    return [
        Mistake(
            id=name, formula=to_text(wrong), feedback=texts[name].format(units=what), of_units=True
        )
        for name, wrong, what in found
    ]


def _unconverted(
    symbol: str, formula: Node, missed: dict[str, str], units: Mapping[str, Unit]
) -> Node:
    data = {name: read_as(Name(name), units[name].name, unit) for name, unit in missed.items()}
    wrong = substitute(formula, data)
    return read_as(wrong, missed[symbol], units[symbol].name) if symbol in missed else wrong


def _without_two_pi(symbol: str, formula: Node, units: Mapping[str, Unit]) -> Iterator[Node]:
    """A rotation speed used as an angular speed, divided by 60 or not."""
    symbols = [*symbols_in(formula), symbol]
    speeds = [name for name in symbols if units[name].kind == "rotation_speed"]
    per_radian = any(units[name].kind in ("angular_speed", "torque") for name in symbols)
    if len(speeds) != 1 or not per_radian or PI not in walk(formula):
        return
    speed = speeds[0]
    for unit in dict.fromkeys((units[speed].name, "tr/s")):
        if speed == symbol:
            yield read_as(call("*", formula, _TWO_PI), "rad/s", unit)
        else:
            confused = call("/", read_as(Name(speed), unit, "rad/s"), _TWO_PI)
            yield substitute(formula, {speed: confused})


def _in_radians(symbol: str, formula: Node, units: Mapping[str, Unit]) -> Iterator[Node]:
    def miscalculated(node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        operands = tuple(map(miscalculated, node.operands))
        if node.operator in ("sin", "cos", "tan"):
            return call(node.operator, read_as(operands[0], "deg", "rad"))
        if node.operator in ("asin", "acos", "atan"):
            return read_as(Call(node.operator, operands), "rad", "deg")
        return Call(node.operator, operands)

    names = {units[name].name for name in (*symbols_in(formula), symbol)}
    names |= {part.unit for part in walk(formula) if isinstance(part, Number)}
    if "deg" in names and (wrong := miscalculated(formula)) != formula:
        yield wrong
