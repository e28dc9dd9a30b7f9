"""Decides whether a law counts each of its symbols in turns or in radians, and rewrites it so.

A textbook writes a π wherever it passes from one to the other. In v = pi*d*N the π makes sense
only if N counts turns, and in x = p*theta/(2*pi) only if theta counts radians. Two things blur
this. A π may belong to a circle's area. And a plain length may be a lead, which hides a "per
turn": v = p*N looks like V = R*omega.

So every way of counting is fitted to each ratio of the law. Where the form allows two values, the
declared units decide if no name speaks against them. Otherwise the law is refused, with a mend for
each reading. A count is the power of the turn in a symbol: below, N counts turns despite its unit.

>>> from pignon_grader.formulas.parser import parse
>>> from pignon_grader.quantities.units import unit_named
>>> units = {"v": unit_named("m/s"), "d": unit_named("mm"), "N": unit_named("rad/s")}
>>> read_turns(parse("v = pi*d*N"), Notation(units))
{Name(name='N'): 1}
"""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from itertools import product
from typing import NamedTuple

from pignon.model.solving.dimensions import times_two_pi
from pignon.model.solving.isolation import flattened
from pignon.older_formats.meaning.notation import Notation
from pignon.older_formats.meaning.ratios import RADIAN, TURN, WHOLE_NUMBER, Ratio, ratios_in
from pignon_grader.formulas import tree
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, replace_parts, to_text, walk
from pignon_grader.wording.messages import InputError, Topic

TurnCounts = dict[Node, int]  # the power of the turn in each symbol, as the law counts it
_MAY_BE_PER_TURN = ("length", "volume", "time", "energy", "mass", "number")
_NOISE = 1e-6
MAX_ANGLES = 12  # in one law; every way of counting them is tried

say = Topic("errors/meaning")


class Angles(NamedTuple):
    """The powers of angle in a unit."""

    written: int  # radians and turns together: -1 for mm/tr
    turns: int
    unwritten: int = 0  # always radians: -1 for N.m


def angles_in(node: Node, notation: Notation) -> dict[Node, Angles]:
    """Return the symbols and numbers whose unit holds an angle. A frequency is one of turns."""
    units = {part: notation.unit_of(part) for part in walk(node) if not isinstance(part, Call)}
    found: dict[Node, Angles] = {
        part: Angles(sum(unit.powers[3:5]) - unit.unwritten, unit.powers[4], unit.unwritten)
        for part, unit in units.items()
        if any(unit.powers[3:5])
    }
    rates = [part for part, unit in units.items() if unit.kind == "frequency"]
    speeds = [p for p in rates if to_text(p).startswith(("N", "n", "omega", "Omega", "w"))]
    if not found and not speeds:
        return {}
    for part in rates:
        is_hertz = "Hz" in units[part].name
        if part in speeds or is_hertz or notation.is_named_for_turns(part):
            is_radians = units[part].name == "1/s" and notation.is_named_for_radians(part)
            found[part] = Angles(1, 0 if is_radians else 1)
    return found


def powers_of_two_pi(law: Node, counts: Mapping[Node, int], notation: Notation) -> dict[Node, int]:
    """Return what turns each value in base units into the law's number, where they differ."""
    angles = angles_in(call("+", law, *counts), notation)
    powers = {part: angles[part].turns - counts[part] for part in counts if part in angles}
    return {part: power for part, power in powers.items() if power}


def counted(node: Node, counts: Mapping[Node, int], notation: Notation) -> Node:
    """Return the formula with a 2π for each symbol that is counted otherwise than its unit says."""
    powers = powers_of_two_pi(node, counts, notation)
    if not powers:
        return node

    def rewritten(part: Node) -> Node:
        if isinstance(part, Call) and part.operator == "diff":
            derivative = call("diff", rewritten(part.operands[0]), part.operands[1])
            return times_two_pi(derivative, -powers.get(part.operands[1], 0))
        if isinstance(part, Call):
            return _outside_columns(Call(part.operator, tuple(map(rewritten, part.operands))))
        return times_two_pi(part, powers.get(part, 0))

    return flattened(changed) if (changed := rewritten(node)) != node else node


def _outside_columns(node: Call) -> Node:
    """Read a table in its own units: next(2*pi*t.N, x) becomes 2*pi*next(t.N, x/(2*pi))."""
    if node.operator not in ("next", "nearest", "lookup", "interpolate", "cell"):
        return node
    *columns, sought = node.operands
    names = [
        Name(next(name for name in tree.names_in(column) if "." in name)) for column in columns
    ]
    scales = [flattened(call("/", *pair)) for pair in zip(columns, names, strict=True)]
    if node.operator != "cell" and columns[-1] != names[-1]:
        sought = call("/", sought, scales[-1])
    reading = call(node.operator, *names, sought)
    return reading if columns[0] == names[0] else call("*", scales[0], reading)


class Fit(IntEnum):
    EXACT = 0  # every π passes from turns to radians
    OTHER_PI = 1  # a π is left over, which a circle or a sine wave explains
    HIDDEN_TURN = 2  # a symbol must be per turn, though its unit does not say so
    NONE = 3


class RatioFit:
    def __init__(self, ratio: Ratio, angles: Mapping[Node, Angles], notation: Notation) -> None:
        self.role = ratio.role
        self.factors = factors = ratio.factors
        self.counted = [node for node in factors if node in angles and angles[node].written]
        # Such as the feed in Rt = f^2/(8*r), where it is just a length.
        self.is_of_leads = all(angles[node].written < 0 for node in self.counted)
        self.pi_above, self.pi_below = ratio.pi_powers()
        own = sum((a.written + a.unwritten) * factors.get(node, 0) for node, a in angles.items())
        self.imbalance = round(factors.get(RADIAN, 0) + factors.get(TURN, 0) + own, 6)
        kinds = {
            node: notation.unit_of(node).kind
            for node in factors
            if node not in angles
            and isinstance(node, Name)
            and (node.name in notation.units or node == WHOLE_NUMBER)
        }
        self.lengths = [factors[node] for node, kind in kinds.items() if kind == "length"]
        self.per_turn_candidates = [
            node
            for node, kind in kinds.items()
            if kind in _MAY_BE_PER_TURN
            and self.role in ("sides", "terms")
            and (
                factors[node] == self.imbalance
                or (kind, -factors[node]) == ("number", self.imbalance)
            )
        ]
        # As in a cam's v = pi*h*omega/(2*beta), the angles cancel and the π may be anything.
        has_two_angles = sum(angles[node].written > 0 for node in self.counted) > 1
        self.may_cancel = has_two_angles and bool(self.lengths) and not self.imbalance
        self.must_cancel = self.may_cancel and (
            any(isinstance(node, Number) for node in self.counted)
            or all(map(notation.is_named_for_radians, self.counted))
        )

    @property
    def has_pi(self) -> bool:
        return bool(self.pi_above or self.pi_below)

    @property
    def is_bare(self) -> bool:
        """Whether it sets one symbol against plain numbers, as in theta >= 2."""
        others = [node for node in self.factors if node not in self.counted]
        are_numbers = bool(others) and all(isinstance(node, Number) for node in others)
        return len(self.counted) == 1 and are_numbers

    def turns(self, counts: Mapping[Node, int]) -> float:
        """Return the power of the turn in the ratio."""
        own = sum(counts[node] * self.factors[node] for node in self.counted)
        return round(own + self.factors.get(TURN, 0), 6)

    def fit(self, counts: Mapping[Node, int]) -> Fit:
        turns = self.turns(counts)
        if self.role == "count":
            return Fit.EXACT if turns == self.imbalance else Fit.NONE
        is_phase = self.role == "angle" and self.imbalance == -1  # sin(pi*theta/beta)
        if is_phase or self.role == "quotient" or self.must_cancel:
            return Fit.NONE if turns else Fit.EXACT
        spare_pi = self.pi_above - self.pi_below - turns
        if self._is_of_circles(spare_pi) or (self.may_cancel and not turns):
            return Fit.EXACT if abs(spare_pi) < _NOISE else Fit.OTHER_PI
        may_hide = self.per_turn_candidates or (self.is_of_leads and self.imbalance)
        if may_hide and self._is_of_circles(spare_pi + self.imbalance):
            return Fit.HIDDEN_TURN
        return Fit.NONE

    def _has_two_kinds_of_pi(self) -> bool:
        """Tell whether an area's π faces another, as in Q = pi*d^2/4*p*omega/(2*pi)."""
        is_one_sided = abs(sum(self.lengths)) == sum(map(abs, self.lengths)) >= 2
        return bool(self.pi_above and self.pi_below and is_one_sided)

    def _is_of_circles(self, spare_pi: float) -> bool:
        """Tell whether each spare π has two lengths or more on its side, as an area does."""
        above = min(self.pi_above, sum(power for power in self.lengths if power > 0) / 2)
        below = min(self.pi_below, -sum(power for power in self.lengths if power < 0) / 2)
        if abs(spare_pi) < _NOISE:
            return not self._has_two_kinds_of_pi()
        return -below - _NOISE <= spare_pi <= above + _NOISE


class TwoReadings(InputError):
    """A law with no sure meaning. `readings` holds it in base units, as each would have it."""

    def __init__(self, cause: str, mend: str, readings: list[Node]) -> None:
        super().__init__(cause, mend)
        self.readings = readings


def read_turns(law: Node, notation: Notation) -> TurnCounts:
    angles = angles_in(law, notation)
    declared = {node: own.turns for node, own in angles.items() if own.written}
    if len(declared) > MAX_ANGLES:
        raise say.error("too_many_angles", limit=MAX_ANGLES)
    return _TurnReader(law, notation, angles, declared).counts() if declared else {}


class _TurnReader:
    def __init__(
        self, law: Node, notation: Notation, angles: dict[Node, Angles], declared: TurnCounts
    ) -> None:
        self.law = law
        self.notation = notation
        self.angles = angles
        self.declared = declared
        every = [RatioFit(ratio, angles, notation) for ratio in ratios_in(law, notation)]
        self.ratios = [ratio for ratio in every if ratio.counted]
        self.is_in_radians = any(RADIAN in ratio.factors for ratio in every) or any(
            own.unwritten for own in angles.values()
        )

    def counts(self) -> TurnCounts:
        ways = product(*((0, self.angles[node].written) for node in self.declared))
        every = [dict(zip(self.declared, way, strict=True)) for way in ways]
        fitting = [counts for counts in every if self._fit(counts) != Fit.NONE]
        fitting.sort(key=lambda counts: len(self._changed(counts)))
        if not fitting:
            if in_turns := [node for node, turns in self.declared.items() if turns]:
                raise self._refusal(in_turns[0], [])
            return self.declared
        for ratio in self._disputed(fitting):
            if ratio.is_of_leads:
                lead, count = ratio.counted[0], self._count_of_lead(ratio)
                fitting = [counts for counts in fitting if counts[lead] == count] or fitting
        if disputed := self._disputed(fitting):
            for ratio in disputed:
                self._confirm_declared(ratio, fitting)
            settled = [(ratio, ratio.turns(self.declared)) for ratio in disputed]
            fitting = [c for c in fitting if all(r.turns(c) == turns for r, turns in settled)]
            if not fitting:
                raise self._refusal(disputed[0].counted[0], disputed[0].per_turn_candidates)
        self._confirm_change(fitting[0])
        return fitting[0]

    def _fit(self, counts: TurnCounts) -> Fit:
        return max((ratio.fit(counts) for ratio in self.ratios), default=Fit.EXACT)

    def _changed(self, counts: TurnCounts) -> list[Node]:
        return [node for node in counts if counts[node] != self.declared[node]]

    def _disputed(self, fitting: list[TurnCounts]) -> list[RatioFit]:
        return [r for r in self.ratios if len({r.turns(counts) for counts in fitting}) > 1]

    def _count_of_lead(self, ratio: RatioFit) -> int:
        """Count a quantity per angle beside plain ones: ph = Z*p per turn, k = R per radian."""
        lead, notation, plain = ratio.counted[0], self.notation, ratio.per_turn_candidates
        is_radius = ratio.role == "sides" and any(map(notation.looks_like_a_radius, plain))
        if self.declared[lead]:
            if self.angles[lead].unwritten or (is_radius and ratio.fit(self.declared) != Fit.EXACT):
                raise self._refusal(lead, [])
            return self.declared[lead]
        is_lead = not is_radius and any(map(notation.looks_like_a_lead, (lead, *plain)))
        return self.angles[lead].written if is_lead else 0

    def _confirm_declared(self, ratio: RatioFit, fitting: list[TurnCounts]) -> None:
        """Refuse a ratio that has two values, unless names bear out the declared units."""
        notation, fit = self.notation, ratio.fit(self.declared)
        may_hide = any(ratio.fit(counts) == Fit.HIDDEN_TURN for counts in fitting)
        plain = ratio.per_turn_candidates if may_hide else []
        sizes = [node for node in plain if notation.unit_of(node).kind in ("length", "volume")]
        for node in ratio.counted:
            if self.angles[node].written < 0 or isinstance(node, Number):
                is_sure = fit != Fit.NONE
            elif self.declared[node]:
                is_plain = fit < Fit.HIDDEN_TURN or (fit == Fit.HIDDEN_TURN and not sizes)
                is_sure = is_plain and notation.is_named_for_turns(node)
            else:
                is_sure = fit < Fit.HIDDEN_TURN and not notation.is_named_for_turns(node)
                is_sure &= not any(map(notation.looks_like_a_lead, sizes))
            if not is_sure:
                raise self._refusal(node, sizes)

    def _confirm_change(self, counts: TurnCounts) -> None:
        """Refuse turns as radians with no sign of it: L10 = (C/P)^3, unlike F = m*R*omega^2."""
        for node in self._changed(counts):
            if self.declared[node] <= 0:
                continue
            has_sign = self.is_in_radians or self.notation.is_named_for_radians(node)
            for ratio in self.ratios:
                is_unbalanced = node in ratio.counted and ratio.imbalance and not ratio.has_pi
                if is_unbalanced and (not has_sign or ratio.is_bare or self._is_a_life(node)):
                    raise self._refusal(node, [])

    def _is_a_life(self, node: Node) -> bool:
        notation = self.notation
        return notation.unit_of(node).name == "Mtr" and not notation.is_named_for_radians(node)

    def _refusal(self, node: Node, sizes: Sequence[Node]) -> TwoReadings:
        notation, law, power = self.notation, self.law, self.angles[node].written
        readings = [counted(law, self.declared | {node: n}, notation) for n in (0, power)]

        def with_unit(unit: str) -> str:
            explicit = call("/" if power > 0 else "*", node, Number(1, unit))
            return to_text(replace_parts(law, {node: explicit}))

        fields = {"law": to_text(law), "symbol": to_text(node), "in_radians": with_unit("rad")}
        if sizes:
            size = max(sizes, key=notation.looks_like_a_lead)
            if self.declared == {node: 1} and not any(ratio.has_pi for ratio in self.ratios):
                fields["in_radians"] = to_text(readings[0])
            unit = f"{notation.unit_of(size).name}/tr"
            mend = say(
                "lead_or_radius", **fields, size=to_text(size), unit=unit, in_turns=with_unit("tr")
            )
        elif self._is_a_life(node):
            mend = say("millions_or_turns", millions=with_unit("Mtr"), in_turns=with_unit("tr"))
        else:
            mend = say("turns_or_radians", **fields, in_turns=with_unit("tr"))
        return TwoReadings(say("two_readings", **fields), mend, readings)
