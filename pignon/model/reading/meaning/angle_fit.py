"""Tells how well one way of counting angles fits a ratio of a law.

A textbook counts each symbol either in turns or in radians, and writes a π wherever it passes
from one to the other. In v = pi*d*N the π makes sense only if N counts turns, and in
x = p*theta/(2*pi) only if theta counts radians. Two things blur this. A π may belong to a circle's
area. And a plain length may be a lead, which hides a "per turn": v = p*N looks like V = R*omega.
"""

from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

from pignon.model.reading.meaning.notation import Notation
from pignon.model.reading.meaning.ratios import RADIAN, TURN, WHOLE_NUMBER, Ratio
from pignon_grader.formulas.tree import Name, Node, Number

_MAY_BE_PER_TURN = ("length", "volume", "time", "energy", "mass", "number")
_NOISE = 1e-6


class Fit(IntEnum):
    EXACT = 0  # every π passes from turns to radians
    OTHER_PI = 1  # a π is left over, which a circle or a sine wave explains
    HIDDEN_TURN = 2  # a symbol must be per turn, though its unit does not say so
    NONE = 3


class Angles(NamedTuple):
    """The powers of angle in a unit."""

    written: int  # radians and turns together: -1 for mm/tr
    turns: int
    unwritten: int = 0  # always radians: -1 for N.m


class RatioFit:
    def __init__(self, ratio: Ratio, angles: Mapping[Node, Angles], notation: Notation) -> None:
        self.role = ratio.role
        self.factors = factors = ratio.factors
        self.counted = [node for node in factors if node in angles and angles[node].written]
        # Such as the feed in Rt = f^2/(8*r), where it is just a length.
        self.is_of_leads = all(angles[node].written < 0 for node in self.counted)
        self.pi_above, self.pi_below = ratio.pi_powers()
        self.imbalance = round(
            factors.get(RADIAN, 0)
            + factors.get(TURN, 0)
            + sum((a.written + a.unwritten) * factors.get(node, 0) for node, a in angles.items()),
            6,
        )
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
        self.may_cancel = (
            not self.imbalance
            and bool(self.lengths)
            and sum(angles[node].written > 0 for node in self.counted) > 1
        )
        self.must_cancel = self.may_cancel and (
            any(isinstance(node, Number) for node in self.counted)
            or all(map(notation.is_named_for_radians, self.counted))
        )

    @property
    def has_pi(self) -> bool:
        return bool(self.pi_above or self.pi_below)

    @property
    def is_bare(self) -> bool:
        """As in theta >= 2: one symbol against plain numbers."""
        others = [node for node in self.factors if node not in self.counted]
        return (
            len(self.counted) == 1 and bool(others) and all(isinstance(n, Number) for n in others)
        )

    def turns(self, counts: Mapping[Node, int]) -> float:
        """The power of the turn in the ratio."""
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
        """In Q = pi*d^2/4*p*omega/(2*pi), the area's π does not cancel the other."""
        is_one_sided = abs(sum(self.lengths)) == sum(map(abs, self.lengths)) >= 2
        return bool(self.pi_above and self.pi_below and is_one_sided)

    def _is_of_circles(self, spare_pi: float) -> bool:
        """Each π of an area or a section has two lengths or more on its side of the line."""
        above = min(self.pi_above, sum(power for power in self.lengths if power > 0) / 2)
        below = min(self.pi_below, -sum(power for power in self.lengths if power < 0) / 2)
        if abs(spare_pi) < _NOISE:
            return not self._has_two_kinds_of_pi()
        return -below - _NOISE <= spare_pi <= above + _NOISE
