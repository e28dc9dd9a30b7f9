"""One reading of a law: what its symbols count, and the equation that it then is in base units.

>>> from pignon_grader.formulas.parser import parse
>>> units = {"P": unit_named("W"), "C": unit_named("N.m"), "N": unit_named("tr/min")}
>>> reading = Reading(parse("P = C*N"), units, turns={"N": 1})
>>> to_text(reading.equation), reading.description
('P = 2*pi*C*N', 'N in radians')
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from pignon.model.solving.dimensions import CELSIUS_OFFSET, times_two_pi
from pignon.model.solving.isolation import ONE, flattened
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.tree import PI, Call, Name, Node, Number, call, calls_in, to_text, walk
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Message, Topic, joined

Units = Mapping[str, Unit]

TRIGONOMETRY = ("sin", "cos", "tan")
INVERSES = ("asin", "acos", "atan")
TABLE_READINGS = tuple(name for name, function in FUNCTIONS.items() if function.columns)

_LONGEST_ROOT = 70  # in characters, for a message

say = Topic("errors/proof")


@dataclass(frozen=True)
class Reading:
    form: Call  # the law, in which some bare numbers may have been given a unit
    units: Units
    turns: Mapping[str, int] = field(default_factory=dict)  # the law's number is value × (2π)^n
    kelvins: tuple[Node, ...] = ()  # the temperatures in °C that count from absolute zero
    printed: Mapping[str, str] | None = None  # as printed: the unit of each symbol's bare number
    angle: str = ""  # the unit of the bare numbers that stand for angles
    logarithm: str = ""  # what `log` stands for
    restated: Call | None = None  # an equal law that is better to work with, in base units
    is_doubtful: bool = True  # it is not what the law plainly says in SI units

    @cached_property
    def equation(self) -> Call:
        return self.restated or self.applied_to(self.form)

    def applied_to(self, law: Call) -> Call:
        """Return this law, or a mistake that is written like it, in base units."""
        meant = self.as_written(law)
        if self.printed is not None:
            meant = Call(meant.operator, tuple(map(self._on_bare_numbers, meant.operands)))
        elif self.turns:
            meant = Call(meant.operator, tuple(flattened(self._counted(o)) for o in meant.operands))
        return meant

    def as_written(self, law: Call) -> Call:
        """Return the law with its logarithm named, and its 273.15 written out."""
        if not self.kelvins and not self.logarithm:
            return law
        offset = CELSIUS_OFFSET if self.printed is None else Number(CELSIUS_OFFSET.value)

        def rewritten(node: Node) -> Node:
            if isinstance(node, Call) and node.operator == "diff":
                return call("diff", rewritten(node.operands[0]), node.operands[1])
            if isinstance(node, Call):
                operator = self.logarithm if node.operator == "log" else node.operator
                return Call(operator, tuple(map(rewritten, node.operands)))
            return call("+", node, offset) if node in self.kelvins else node

        return Call(law.operator, tuple(map(rewritten, law.operands)))

    def _counted(self, node: Node) -> Node:
        if isinstance(node, Name):
            return times_two_pi(node, self.turns.get(node.name, 0))
        if isinstance(node, Number):
            return node
        if node.operator != "diff":
            return Call(node.operator, tuple(map(self._counted, node.operands)))
        function, variable = node.operands
        derivative = call("diff", self._counted(function), variable)
        return times_two_pi(derivative, -self.turns.get(to_text(variable), 0))

    def _on_bare_numbers(self, node: Node) -> Node:
        if node == PI:
            return node
        if isinstance(node, Name):
            return _over(node, self.unit_of(node))
        if isinstance(node, Number):
            unit = unit_named(node.unit)
            is_angle = unit.kind == "angle" and self.angle
            return _over(node, self.angle) if is_angle else Number(node.value)
        if node.operator in TABLE_READINGS:
            *columns, sought = node.operands
            if not isinstance(sought, Name):
                sought = _times(self._on_bare_numbers(sought), self.unit_of(columns[-1]))
            return _over(call(node.operator, *columns, sought), self.unit_of(columns[0]))
        operands = tuple(map(self._on_bare_numbers, node.operands))
        if node.operator == "diff":
            function, variable = node.operands
            if function != PI and isinstance(function, Name):  # sympy is then asked only once
                return _times(_over(node, self.unit_of(function)), self.unit_of(variable))
            return _times(call("diff", operands[0], variable), self.unit_of(variable))
        if node.operator in TRIGONOMETRY:
            return call(node.operator, _times(operands[0], self.angle))
        whole = Call(node.operator, operands)
        return _over(whole, self.angle) if node.operator in INVERSES else whole

    def unit_of(self, symbol: Node) -> str:
        """Return the unit of the symbol's bare number."""
        name = to_text(symbol)
        return (self.printed or {}).get(name, self.units[name].name)

    @property
    def description(self) -> Message:
        """In a teacher's words, such as "N in radians" or "as printed (D in mm)"."""
        parts = []
        if self.printed is not None:
            units = [
                say("in_unit" if unit != "1" else "no_unit", symbol=symbol, unit=unit_words(unit))
                for symbol, unit in self.printed.items()
            ]
            parts.append(say("as_printed", units=units) if units else say("as_printed_plainly"))
        for symbol, power in self.turns.items():
            is_per = written_angles(self.units[symbol]) < 0
            counts = "radians" if (power > 0) != is_per else "turns"
            parts.append(say(f"per_{counts}" if is_per else f"in_{counts}", symbol=symbol))
        parts += [say("in_kelvins", symbol=to_text(one)) for one in self.kelvins]
        if self.printed is None and not parts:
            parts = [say("in_si"), *self._as_declared()]
        parts += [say(f"angles_{self.angle}")] if self.angle else []
        parts += [say(self.logarithm)] if self.logarithm else []
        return joined(parts, ", ")

    def _as_declared(self) -> Iterable[Message]:
        """Yield what SI units leave unsaid."""
        for name in dict.fromkeys(p.name for p in walk(self.form) if isinstance(p, Name)):
            unit = self.units.get(name, unit_named("1"))
            if unit.name == "°C":
                yield say("in_celsius", symbol=name)
            elif unit.powers[4]:
                yield say("in_turns" if unit.powers[4] > 0 else "per_turns", symbol=name)


def written_angles(unit: Unit) -> int:
    """Return the power of the angle that a unit names. A frequency is one of turns."""
    return 1 if unit.kind == "frequency" else sum(unit.powers[3:5]) - unit.unwritten


def turns_in(unit: Unit) -> int:
    return 1 if unit.kind == "frequency" else unit.powers[4]


def unit_words(name: str) -> Message:
    printed: Callable[[Lang], str] = unit_named(name).printed
    return say("degrees") if name == "deg" else Message(printed("en"), printed("fr"))


def root_words(symbol: str, formula: Node) -> Message:
    text = to_text(without_units(formula)).replace("[deg]", "°")
    is_readable = len(text) < _LONGEST_ROOT and not calls_in(formula, "zero_of")
    return say("with_root" if is_readable else "other_root", symbol=symbol, formula=text)


def without_units(node: Node) -> Node:
    """Return a formula that was taken as printed, without the 1[mm] that bare its numbers."""

    def stripped(part: Node) -> Node:
        if not isinstance(part, Call):
            return ONE if is_unit(part) else part
        operands = tuple(map(stripped, part.operands))
        if part.operator in ("*", "/") and operands[1] == ONE:
            return operands[0]
        return (
            operands[1] if part.operator == "*" and operands[0] == ONE else Call(part[0], operands)
        )

    return stripped(node)


def is_unit(node: Node) -> bool:
    return isinstance(node, Number) and node.value == 1 and node.unit != "1"


def _over(node: Node, unit: str) -> Node:
    return node if unit == "1" else call("/", node, Number(1.0, unit))


def _times(node: Node, unit: str) -> Node:
    match node:
        case Call("/", (inside, Number(1.0, own))) if own == unit != "1":
            return inside
        case Number(value, "1"):
            return Number(value, unit)
    return node if unit == "1" else call("*", node, Number(1.0, unit))
