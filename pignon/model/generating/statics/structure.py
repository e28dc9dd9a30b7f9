"""The types of a plane system: its solids, and the actions of its joints and loads."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pignon.model.generating import Table
from pignon.model.generating.statics.amounts import Amounts
from pignon.model.generating.statics.ledger import Ledger, words
from pignon.model.generating.statics.sums import Sum, cosine, degrees, sine, split_turns, total
from pignon_grader.formulas.tree import Call

X, Y = degrees(0), degrees(90)


@dataclass(eq=False)
class Solid:
    key: str  # as the file writes it
    number: int  # the frame's is 0
    name: str  # as the sheet says it, with its article and its number
    stem: str  # as it ends a symbol
    table: Table = field(default_factory=dict)
    sizes: dict[str, Sum] = field(default_factory=dict)  # by key: bore, diameter…


class Part(NamedTuple):
    """A force of a signed size, along a direction."""

    size: Sum
    angle: Sum

    def oriented(self) -> "Part":
        """Return the same force, with no minus sign before its size."""
        return Part(-self.size, self.angle + degrees(180)) if self.size.is_negative else self


@dataclass(eq=False)
class Action:
    """What a joint or a load applies to the solid `on`."""

    kind: str  # a joint's, or "force", "weight" or "couple"
    tag: str  # which ends its symbols
    point: str  # empty for a couple that has none
    of: Solid | None  # None for a load
    on: Solid
    place: str
    table: Table
    parts: list[Part] = field(default_factory=list)
    couple: Sum = field(default_factory=Sum)
    angle: Sum = field(default_factory=Sum)  # of a contact's normal, or of a slider's axis
    sizes: dict[str, Sum] = field(default_factory=dict)  # by key: friction, mass, diameter…
    unknowns: list[str] = field(default_factory=list)
    symbols: dict[str, str] = field(default_factory=dict)  # of its results, by their head: X, F…

    def along(self, axis: Sum) -> Sum:
        return total(size * cosine(angle - axis) for size, angle in self.parts)

    @property
    def is_rough(self) -> bool:
        """Tell whether it is a contact that grips, with an unknown force of friction."""
        return "friction" in self.table and "friction_along" not in self.table

    @property
    def name(self) -> str:
        """As a question says it, after "de" or "of"."""
        at = point_name(self.point)
        if self.of:
            return words("action", of=self.of.number, on=self.on.number, at=at)
        return words(f"the_{self.kind}", at=at, on=self.on.number)


class Bar(NamedTuple):
    """A solid under two forces, at two pins."""

    solid: Solid
    ends: tuple[Action, Action]  # the first names its force
    line: Sum  # the direction from the first end to the other

    def tension(self) -> Sum:
        """Return its force, positive if it is stretched."""
        end = self.ends[0]
        return end.parts[0].size * (1 if end.of is self.solid else -1)

    def neighbours(self) -> list[Solid]:
        return [s for end in self.ends for s in (end.of, end.on) if s and s is not self.solid]


@dataclass
class Structure:
    ledger: Ledger
    amounts: Amounts
    table: Table  # the file's `[statics]`
    points: dict[str, tuple[Sum, Sum]] = field(default_factory=dict)
    solids: list[Solid] = field(default_factory=list)  # the frame first
    joints: list[Action] = field(default_factory=list)
    loads: list[Action] = field(default_factory=list)
    bars: list[Bar] = field(default_factory=list)
    slope: Sum = field(default_factory=Sum)  # of the x axis

    @property
    def actions(self) -> list[Action]:
        """The joints and the loads, but for a contact that is lifting."""
        return [each for each in (*self.joints, *self.loads) if each.parts or each.couple]

    @property
    def unknowns(self) -> list[str]:
        return list(dict.fromkeys(s for action in self.actions for s in action.unknowns))

    @property
    def bodies(self) -> list[Solid]:
        """The solids that have equations of their own: neither the frame nor a bar."""
        return [s for s in self.solids[1:] if all(s is not bar.solid for bar in self.bars)]

    def wants(self, symbol: str) -> bool:
        """Tell whether a question or the file's own parts name it."""
        own = self.ledger.own
        return symbol in own.named or own.uses(symbol)

    def bar_of(self, action: Action) -> Bar | None:
        return next((bar for bar in self.bars if action in bar.ends), None)

    def with_bars(self, group: Collection[Solid]) -> list[Solid]:
        """Return a group of solids, and the bars between two of them."""
        inner = [bar.solid for bar in self.bars if all(s in group for s in bar.neighbours())]
        return [solid for solid in self.solids if solid in group or solid in inner]

    def external(self, group: Collection[Solid]) -> Iterator[tuple[Action, int]]:
        """Yield each action on a group from outside it, with -1 where it bears the reaction."""
        inside = self.with_bars(group)
        for action in self.actions:
            if sign := (action.on in inside) - (action.of in inside):
                yield action, sign

    def offset(self, start: str, end: str) -> tuple[Sum, Sum]:
        (x0, y0), (x1, y1) = self.points[start], self.points[end]
        return x1 - x0, y1 - y0

    def length(self, difference: Sum) -> Sum:
        """Return a difference of coordinates as one factor, which is usually positive."""
        is_backwards = self.ledger.typical(difference) < 0
        return -(-difference).bracketed() if is_backwards else difference.bracketed()

    def polar(self, start: str, end: str) -> Part | None:
        """Return a segment's length and direction, if its ends are written with those."""
        dx, dy = self.offset(start, end)
        for factors, coefficient in list(dx.terms.items())[:1]:
            ratio = factors[-1] if factors else None
            if isinstance(ratio, Call) and ratio.operator in ("sin", "cos"):
                size, rest = Sum([(factors[:-1], abs(coefficient))]), Sum.of(ratio.operands[0])
                angles = (degrees(90 * n) + rest * sign for n in range(4) for sign in (1, -1))
                found = (a for a in angles if (size * cosine(a), size * sine(a)) == (dx, dy))
                return next((Part(size, angle) for angle in found), None)
        return None

    def direction_words(self, angle: Sum) -> str:
        """Return how the sheet says a direction, such as "downwards"."""
        quarters, sign, rest = split_turns(angle)
        axes = "axes" if self.slope else "level"
        if not rest:
            return words(f"towards_{axes}_{quarters}")
        if all(0 <= each <= 1.5708 for each in self.ledger.values(rest)):
            quadrant = words(f"quadrant_{axes}_{(quarters if sign > 0 else quarters - 1) % 4}")
            axis = words(f"axis_{axes}_{quarters % 2}")
            return words("inclined", angle=f"${rest}$", axis=axis, quadrant=quadrant)
        return words("at_angle", angle=f"${angle}$")


def point_name(point: str) -> str:
    """Return a point as a text or a figure prints it: a letter is set in italics."""
    return point if point[1:2].isalpha() or not point else f"${point}$"
