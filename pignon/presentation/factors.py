"""Conversion factors as a key shows them: beside each conversion, or inside the formula.

>>> from pignon.markup.plain import Plain
>>> step = Step(symbol="v", unit="mm/s", name="", laws=["v = p*N"], formula="p*N")
>>> step.conversions = {"N": "tr/s"}
>>> form, writer = key_form(step, {"v": "mm/s", "p": "mm", "N": "tr/min"}), Writer(Plain(), "en")
>>> writer.formula(form.of_law(parse("v = p*N"))), factor_note(writer, "tr/min", "tr/s").split()
('v = p·N / 60', ['÷', '60'])
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.model.solving.dimensions import find_conversions, times_two_pi
from pignon.model.solving.isolation import ONE, flattened, isolate, product
from pignon_grader.formulas import tree
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, replace_parts
from pignon_grader.quantities.units import restated, unit_conversion, unit_named
from pignon_grader.record import Step

_SIXTY, _MILLION, _ONE_MTR = Number(60), parse("10^6"), Number(1, "Mtr")
_KILOMETRES_AN_HOUR = 3.6  # in 1 m/s
_DEGREE = unit_named("deg").factor


class KeyForm(NamedTuple):
    """How the key restates a step's formulas, which are stored for base units."""

    replacements: dict[Node, Node]
    conversions: dict[str, str]  # those that are still to be made
    is_numeric: bool = True  # it holds for the units named, as ω = 2πN/60 does
    formula: Node | None = None  # where the restated law was solved afresh
    law: Node | None = None  # as its author printed it

    def of_law(self, law: Node) -> Node:
        if self.law is not None:
            return self.law
        changed = replace_parts(law, self.replacements)
        return _numbers_first(flattened(changed)) if changed != law else law

    def of_formula(self, symbol: str, formula: Node) -> Node:
        if self.formula is not None:
            return self.formula
        own = self.replacements.get(Name(symbol))
        if own is None:
            return self.of_law(formula)
        factor = replace_parts(own, {Name(symbol): ONE})
        return _numbers_first(flattened(product([self.of_law(formula)], [factor])))


def key_form(step: Step, units: Mapping[str, str]) -> KeyForm | None:
    """Return how the key restates a step; None where its formulas are printed as they are."""
    if printed := step.printed:
        conversions = {s: unit for s, unit in printed.units.items() if unit != units[s].lstrip("Δ")}
        return KeyForm({}, conversions, formula=parse(printed.formula), law=parse(printed.law))
    reads_table = any("." in name for name in tree.names_in(parse(step.formula)))
    if len(step.laws) > 1 or "diff(" in step.laws[0] or reads_table:
        return None
    is_authors = step.recounted and all(units[symbol] != "tr/min" for symbol in step.recounted)
    return (_authors_form(step, units) if is_authors else None) or _numeric_form(step, units)


def _authors_form(step: Step, units: Mapping[str, str]) -> KeyForm | None:
    """Return the author's E = k·ω, with k in V·s/rad, in place of k·ω/(2π) with k per turn."""
    swapped = {}
    for symbol in step.recounted:
        name = restated(unit_named(units[symbol]), {}).name.replace("Hz", "tr/s")
        swapped[symbol] = name.replace("tr", "rad") if "tr" in name else name.replace("rad", "tr")
        if swapped[symbol] == name:
            return None
    replacements: dict[Node, Node] = {
        Name(symbol): times_two_pi(Name(symbol), -power) for symbol, power in step.recounted.items()
    }
    form = KeyForm(replacements, swapped, is_numeric=False)
    law = form.of_law(parse(step.laws[0]))
    solved = isolate(law, step.symbol) if isinstance(law, Call) else None
    formula = solved or form.of_formula(step.symbol, parse(step.formula))
    own = {
        s: unit_named(swapped.get(s, units[s])) for s in (*tree.symbols_in(formula), step.symbol)
    }
    conversions = find_conversions(step.symbol, formula, own)
    if conversions is None:
        return None
    return form._replace(conversions=swapped | conversions, formula=formula)


def _numeric_form(step: Step, units: Mapping[str, str]) -> KeyForm | None:
    """Return the form with its 60 or 10⁶, if the step converts minutes or millions of turns."""
    formula = parse(step.formula)
    own = {symbol: units[symbol] for symbol in (*tree.symbols_in(formula), step.symbol)}
    working, replacements = {}, dict[Node, Node]()
    ratios = (_ratio(own[symbol], unit) for symbol, unit in step.conversions.items())
    if not all(map(_is_power_of_ten, ratios)):
        is_in_hours = "h" in own.values()
        for speed in (symbol for symbol, unit in own.items() if unit == "tr/min"):
            working[speed] = "tr/h" if is_in_hours else "tr/s"
            replacements[Name(speed)] = call("*" if is_in_hours else "/", Name(speed), _SIXTY)
    lives = [symbol for symbol, unit in own.items() if unit == "Mtr"]
    if working and _ONE_MTR not in tree.walk(formula):
        working |= dict.fromkeys(lives, "tr")
        replacements |= {Name(life): call("*", _MILLION, Name(life)) for life in lives}
    elif (
        lives
        and _ONE_MTR in tree.walk(formula)
        and not step.conversions.keys() & {*lives, *working}
    ):
        return KeyForm({_ONE_MTR: ONE}, step.conversions)
    if not working:
        return None
    named = {symbol: unit_named(unit) for symbol, unit in (own | working).items()}
    conversions = find_conversions(step.symbol, formula, named)
    if conversions is None or conversions.keys() & working.keys():
        return None
    return KeyForm(replacements, conversions)


def _numbers_first(node: Node) -> Node:
    """Return 10⁶·L/(60·N) for L·10⁶/(60·N)."""
    if not isinstance(node, Call):
        return node
    operands = tuple(map(_numbers_first, node.operands))
    is_last = node.operator == "*" and operands[1] == _MILLION
    return product([_MILLION, operands[0]], []) if is_last else Call(node.operator, operands)


def factor_note(writer: Writer, source: str, target: str) -> str:
    """Return the factor between two units, such as "× 1 000" or "÷ (1 000 × 60)"."""
    printer, ratio = writer.printer, _ratio(source, target)
    two_pi = printer.formula(parse("2*pi"))
    times: list[str] = []
    over: list[str] = []
    conversion = unit_conversion(unit_named(source), unit_named(target))
    if conversion and not math.isclose(conversion[0], ratio):  # between turns and radians
        (over if conversion[0] < ratio else times).append(two_pi)
    in_hours = _KILOMETRES_AN_HOUR if {source, target} == {"km/h", "m/s"} else 3600
    for base, above, below in ((60, 60, 0), (in_hours, in_hours, 0), (_DEGREE, math.pi, 180)):
        for power, side, other_side in ((1, times, over), (-1, over, times)):
            if not _is_power_of_ten(ratio) and _is_power_of_ten(ratio / base**power):
                ratio /= base**power
                if below:
                    side.append(printer.formula(parse("pi")))
                    other_side.append(printer.amount(Amount(below)))
                else:
                    side.append(printer.amount(Amount(above)))
    if not math.isclose(ratio, 1):
        notation = "" if 1e-6 < ratio < 1e6 else "power"
        rest = Amount(max(ratio, 1 / ratio), figures=6, notation=notation)
        (over if ratio < 1 else times).insert(0, printer.amount(rest))
    markup, parts = writer.markup, []
    for sign, factors in (("×", times), ("÷", over)):
        if factors:
            row = markup.row(*[part for one in factors for part in (markup.sign("×"), one)][1:])
            is_grouped = sign == "÷" and (len(factors) > 1 or factors == [two_pi])
            row = markup.fenced(row, "()", tall=False) if is_grouped else row
            parts.append(markup.escape(f"{sign}\N{NO-BREAK SPACE}") + markup.maths(row))
    return " ".join(parts)


def _ratio(source: str, target: str) -> float:
    return unit_named(source).factor / unit_named(target).factor


def _is_power_of_ten(value: float) -> bool:
    return math.isclose(value, 10.0 ** round(math.log10(value)))
