"""Conversion factors as a key shows them: beside each conversion, or inside the formula."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.model.conversions import find_conversions
from pignon.model.isolation import ONE, flattened, product
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    replace_parts,
    symbols_in,
    walk,
)
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Step

_SIXTY, _MILLION, _ONE_MTR = Number(60), parse("10^6"), Number(1, "Mtr")
_DEGREE = unit_named("deg").factor


class NumericForm(NamedTuple):
    """A step whose formula takes N in tr/min as it is printed, as ω = 2πN/60 does."""

    replacements: dict[Node, Node]
    conversions: dict[str, str]  # those that are still to be made

    def of_law(self, law: Node) -> Node:
        changed = replace_parts(law, self.replacements)
        return _numbers_first(flattened(changed)) if changed != law else law

    def of_formula(self, symbol: str, formula: Node) -> Node:
        own = self.replacements.get(Name(symbol))
        if own is None:
            return self.of_law(formula)
        factor = replace_parts(own, {Name(symbol): ONE})
        return _numbers_first(flattened(product([self.of_law(formula)], [factor])))


def numeric_form(step: Step, units: Mapping[str, str]) -> NumericForm | None:
    """None unless the step converts minutes of a rotation speed, or millions of turns."""
    formula = parse(step.formula)
    own = {symbol: units[symbol] for symbol in (*symbols_in(formula), step.symbol)}
    working, replacements = {}, dict[Node, Node]()
    ratios = (_ratio(own[symbol], unit) for symbol, unit in step.conversions.items())
    if not all(map(_is_power_of_ten, ratios)):
        is_in_hours = "h" in own.values()
        for speed in (symbol for symbol, unit in own.items() if unit == "tr/min"):
            working[speed] = "tr/h" if is_in_hours else "tr/s"
            replacements[Name(speed)] = call("*" if is_in_hours else "/", Name(speed), _SIXTY)
    lives = [symbol for symbol, unit in own.items() if unit == "Mtr"]
    if working and _ONE_MTR not in walk(formula):
        working |= dict.fromkeys(lives, "tr")
        replacements |= {Name(life): call("*", _MILLION, Name(life)) for life in lives}
    elif lives and _ONE_MTR in walk(formula) and not step.conversions.keys() & {*lives, *working}:
        return NumericForm({_ONE_MTR: ONE}, step.conversions)
    if not working or any("." in part.name for part in walk(formula) if isinstance(part, Name)):
        return None
    conversions = find_conversions(
        step.symbol, formula, {symbol: unit_named(unit) for symbol, unit in (own | working).items()}
    )
    if conversions is None or conversions.keys() & working.keys():
        return None
    return NumericForm(replacements, conversions)


def _numbers_first(node: Node) -> Node:
    """10⁶·L/(60·N), not L·10⁶/(60·N)."""
    if not isinstance(node, Call):
        return node
    operands = tuple(map(_numbers_first, node.operands))
    is_last = node.operator == "*" and operands[1] == _MILLION
    return product([_MILLION, operands[0]], []) if is_last else Call(node.operator, operands)


def factor_note(writer: Writer, source: str, target: str) -> str:
    """Such as "× 1 000" or "÷ (1 000 × 60)"."""
    printer, ratio = writer.printer, _ratio(source, target)
    lines: tuple[list[str], list[str]] = ([], [])
    for base, above, below in ((60, 60, 0), (3600, 3600, 0), (_DEGREE, math.pi, 180)):
        for power in (1, -1):
            if not _is_power_of_ten(ratio) and _is_power_of_ten(ratio / base**power):
                ratio /= base**power
                written = printer.formula(parse("pi")) if below else printer.amount(Amount(above))
                lines[power < 0].append(written)
                lines[power > 0].extend([printer.amount(Amount(below))] if below else [])
    if not math.isclose(ratio, 1):
        rest = Amount(
            max(ratio, 1 / ratio), figures=6, notation="" if 1e-6 < ratio < 1e6 else "power"
        )
        lines[ratio < 1].insert(0, printer.amount(rest))
    markup, parts = writer.markup, []
    for sign, factors in zip("×÷", lines, strict=True):
        if factors:
            row = markup.row(*[part for one in factors for part in (markup.sign("×"), one)][1:])
            is_grouped = len(factors) > 1 and sign == "÷"
            row = markup.fenced(row, "()", tall=False) if is_grouped else row
            parts.append(markup.escape(f"{sign}\N{NO-BREAK SPACE}") + markup.maths(row))
    return " ".join(parts)


def _ratio(source: str, target: str) -> float:
    return unit_named(source).factor / unit_named(target).factor


def _is_power_of_ten(value: float) -> bool:
    return math.isclose(value, 10.0 ** round(math.log10(value)))
