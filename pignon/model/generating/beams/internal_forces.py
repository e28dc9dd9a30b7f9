"""The shear force and the bending moment: at each point, on each segment, and the greatest.

Each is taken from the side of the cut that has less on it; the other side is a route. Where one
jumps at a point, it has a symbol for each side, such as T_C_left. The greatest is that of all the
places where it can be, so that it is right on every draw.
"""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from typing import Literal, NamedTuple

from pignon.model.generating.beams.description import Axis, say, words
from pignon.model.generating.beams.mechanics import (
    LEFT,
    RIGHT,
    SLIPS,
    ZERO,
    Action,
    Cut,
    Point,
    Slip,
    cohesion,
    distance,
    intensity,
    minus,
    norm,
    signed,
    size_of,
    times,
    total,
)
from pignon.model.generating.beams.results import Result, Results
from pignon.model.generating.texts import in_both
from pignon.model.solving.isolation import added
from pignon_grader.formulas.tree import Name, Node, Number, call, symbols_in, to_text
from pignon_grader.wording.messages import Message

X = Name("x")
BY_SEGMENT = "_x"  # ends the symbol of a segment's law

_SIDES = {LEFT: "left", RIGHT: "right"}
_SKILL = {"skills": "internal_forces"}


class Effort(NamedTuple):
    """T or Mf, in one plane."""

    kind: Literal["shear", "moment"]
    axis: Axis
    prefix: str

    @property
    def unit(self) -> str:
        return "N" if self.kind == "shear" else "N.m"


SHEAR, MOMENT = Effort("shear", "y", "T"), Effort("moment", "y", "Mf")
_IN_TWO_PLANES = (
    *(Effort("shear", "y", "Ty"), Effort("moment", "y", "Mfz")),
    *(Effort("shear", "z", "Tz"), Effort("moment", "z", "Mfy")),
)


class InternalForces:
    def __init__(self, results: Results) -> None:
        self.results, self.beam = results, results.beam
        self.efforts = _IN_TWO_PLANES if self.beam.has_two_planes else (SHEAR, MOMENT)
        for effort in self.efforts:
            for point in self.beam.points:
                self._offer_at(effort, point)
            for rank in range(len(self.beam.segments)):
                usual = f"{effort.prefix}{rank + 1}{BY_SEGMENT}"
                results.offer(usual, partial(self._on_segment, effort, rank))
        if self.beam.has_two_planes:
            for effort, point in ((e, p) for e in (SHEAR, MOMENT) for p in self.beam.points):
                self._offer_at(effort, point)
        for effort in (SHEAR, MOMENT):
            results.offer(f"{effort.prefix}_max", partial(self._greatest, effort))
        method = "cut_from_left" if self.beam.shear_sign < 0 else "cut"
        self.method = "cut_in_two_planes" if self.beam.has_two_planes else method
        reasoning = {"title": in_both(words("cut_title")), **in_both(words(self.method))}
        results.reasonings["cut"] = lambda: reasoning

    # At a cut

    def formula(self, effort: Effort, cut: Cut, side: int, slip: Slip = "") -> Node:
        shear, moment = cohesion(self.results.acting(effort.axis), cut, side, slip)
        if effort.kind == "shear":
            return signed(self.beam.shear_sign, shear)
        return signed(-1 if effort.axis == "z" else 1, moment)

    def easier_side(self, effort: Effort, cut: Cut, *, prefers_left: bool = False) -> int:
        """Return the side with no reaction, or else with no unasked one, or with less to write."""
        reactions = {to_text(one.size) for one in self.results.reactions(effort.axis)}

        def cost(side: int) -> tuple[int, ...]:
            formula = self.formula(effort, cut, side)
            met = reactions.intersection(symbols_in(formula))
            unasked = [symbol for symbol in met if not self.results.is_wanted(symbol)]
            return (bool(met),) if prefers_left else (bool(met), len(unasked), size_of(formula))

        return min((LEFT, RIGHT), key=cost)

    def _result(self, effort: Effort, cut: Cut, side: int, name: Message, shown: str) -> Result:
        mistakes: dict[str, Node] = {s: self.formula(effort, cut, side, s) for s in SLIPS}
        reactions = self.results.reactions(effort.axis)
        alone = cohesion(reactions, cut, side)[1]
        if effort.kind == "moment" and alone != ZERO:
            mistakes["load-forgotten"] = signed(-1 if effort.axis == "z" else 1, alone)
        return Result(
            name,
            effort.unit,
            self.formula(effort, cut, side),
            words(f"{effort.kind}_from_{_SIDES[side]}"),
            ("cut",),
            shown,
            routes=[self.formula(effort, cut, -side)],
            mistakes=mistakes,
            entry=_SKILL,
            signs=effort.kind,
        )

    # At a point

    def _parts(self, effort: Effort) -> list[Effort]:
        """Return the effort itself, or the two that it is the norm of."""
        return (
            [effort] if effort in self.efforts else [e for e in self.efforts if e[0] == effort[0]]
        )

    def _jumps(self, effort: Effort, point: Point) -> bool:
        kind = "force" if effort.kind == "shear" else "couple"
        acting = (one for part in self._parts(effort) for one in self.results.acting(part.axis))
        is_inside = 0 < point.rank < len(self.beam.points) - 1
        return is_inside and any(one.kind == kind and one.start is point for one in acting)

    def _offer_at(self, effort: Effort, point: Point) -> None:
        jumps = self._jumps(effort, point)
        for name in point.names:
            usual = f"{effort.prefix}_{name}"
            for side, word in _SIDES.items():
                if 0 <= point.rank + side < len(self.beam.points):
                    self.results.offer(
                        f"{usual}_{word}", partial(self._at, effort, point, name, side)
                    )
            if jumps:
                self.results.refuse(
                    usual, say.error(f"{effort.kind}_jumps", symbol=usual, point=name)
                )
            else:
                self.results.offer(usual, partial(self._at, effort, point, name, 0))

    def at(self, effort: Effort, point: Point, side: int) -> Name:
        """Return the symbol of its value just on one side of a point."""
        suffix = f"_{_SIDES[side]}" if self._jumps(effort, point) else ""
        name = self.results.name_of(point, effort.prefix, suffix)
        return Name(self.results.symbol(f"{effort.prefix}_{name}{suffix}"))

    def _at(self, effort: Effort, point: Point, label: str, side: int, symbol: str) -> Result:
        where = words(f"just_{_SIDES[side]}" if side else "at", point=label)
        index = f"{effort.prefix[1:]}{label}{'−' if side < 0 else '+' if side else ''}"
        shown = f"{effort.prefix[0]}_{index}" if symbol.startswith(f"{effort.prefix}_") else ""
        cut = Cut(point.x, point.rank, side or (LEFT if point.rank else RIGHT))
        if effort in self.efforts:
            name = words(effort.kind, s=symbol, where=where)
            return self._result(effort, cut, self.easier_side(effort, cut), name, shown)
        name, parts = words(f"{effort.kind}_norm", s=symbol, where=where), self._parts(effort)
        near = self.easier_side(parts[0], cut)
        formula, route = (
            norm([self.formula(part, cut, way) for part in parts]) for way in (near, -near)
        )
        how = words(f"norm_from_{_SIDES[near]}")
        return Result(name, effort.unit, formula, how, (), shown, [route], entry=_SKILL)

    # On a segment

    def _on_segment(self, effort: Effort, rank: int, symbol: str) -> Result:
        start, end = self.beam.segments[rank]
        cut = Cut(X, start.rank + 0.5)
        side = self.easier_side(effort, cut, prefers_left=True)
        where = words("on_segment", start=start.name, end=end.name)
        shown = f"{effort.prefix[0]}_{effort.prefix[1:]}{rank + 1}"
        return self._result(effort, cut, side, words(effort.kind, s=symbol, where=where), shown)

    def law(self, effort: Effort, rank: int) -> Node:
        return self._on_segment(effort, rank, "").formula

    # The greatest

    def _greatest(self, effort: Effort, symbol: str) -> Result:
        name, beam = words(f"{effort.kind}_max", s=symbol), self.beam
        shown = f"{effort.prefix[0]}_{effort.prefix[1:]} max".replace("_ ", "_")
        supports, ends = {one.point for one in beam.supports}, {beam.points[0], beam.points[-1]}
        is_cantilever = len(supports) == 1 and supports < ends
        is_simple = supports == ends and len(beam.base) == 2
        sense = self.results.common_sense() if is_cantilever or is_simple else 0
        places: list[Node]
        if sense and is_cantilever:
            wall = beam.supports[0].point
            inwards = LEFT if wall.rank else RIGHT
            sign = sense if effort == MOMENT else sense * inwards * beam.shear_sign
            places, how = [signed(sign, self.at(effort, wall, inwards))], words("greatest_at_wall")
        else:
            places = list(dict.fromkeys(self._places(effort, is_one_way=bool(sense))))
            if sense and effort == MOMENT:
                places = [signed(-sense, place) for place in places]
            elif not beam.has_two_planes:
                places = [call("abs", place) for place in places]
            how = words(f"greatest_{effort.kind}")
        formula = reduce(partial(call, "max"), places) if places else ZERO
        mistakes, loads = {}, beam.loads["y"]
        if sense and is_simple and effort == MOMENT and [load.kind for load in loads] == ["force"]:
            mistakes["load-at-mid-span"] = times(
                signed(sense, loads[0].size), beam.length, over=[4]
            )
        return Result(name, effort.unit, formula, how, (), shown, mistakes=mistakes, entry=_SKILL)

    def _places(self, effort: Effort, *, is_one_way: bool) -> Iterator[Node]:
        """Yield its value wherever it can be greatest. `is_one_way` is for a simple beam alone."""
        for rank, (start, end) in enumerate(self.beam.segments):
            spreads = [
                load
                for load in self.beam.loads["y"]
                if load.start.rank <= start.rank < end.rank <= load.end.rank
            ]
            is_level = effort == SHEAR and not spreads
            for point, side in [(start, RIGHT), (end, LEFT)][: 1 if is_level else 2]:
                cut = Cut(point.x, point.rank, side)
                parts = self._parts(effort)
                if all(any(self.formula(e, cut, way) != ZERO for e in parts) for way in _SIDES):
                    yield self.at(effort, point, side)
            is_uniform = all(load.size == load.last_size for load in spreads)
            if spreads and (effort == MOMENT or not (is_uniform or is_one_way)):
                is_certain = is_one_way and len(self.beam.segments) == 1
                yield self._turning_point(effort, rank, spreads, is_uniform, is_certain)

    def _turning_point(
        self, effort: Effort, rank: int, spreads: Sequence[Action], is_uniform: bool, is_sure: bool
    ) -> Node:
        """Return the symbol of its extreme inside a segment; where there is none, of an end."""
        results, (start, end) = self.results, self.beam.segments[rank]
        where, tag = (
            words("on_segment", start=start.name, end=end.name),
            f"{effort.prefix}{rank + 1}",
        )
        shear = self.at(SHEAR, start, RIGHT)
        slope = signed(-self.beam.shear_sign, shear)  # of Mf
        first, last = (total(intensity(load, point) for load in spreads) for point in (start, end))
        if is_uniform:
            place = (
                added(start.x, signed(-1, times(slope, over=[first]))) if first != ZERO else start.x
            )
            changes = call("<", call("*", shear, self.at(SHEAR, end, LEFT)), ZERO)
            place = place if is_sure else call("if", changes, place, start.x)
            how = words("shear_vanishes" if is_sure else "shear_may_vanish", where=where)
        else:
            span = distance(start.x, end.x)
            rates = [slope, times(first, span), times(minus(last, first), span)]
            sizes = [times(rate, over=[Number(1.0, "N")]) for rate in rates]
            if effort == MOMENT:
                sizes.insert(0, times(self.at(MOMENT, start, RIGHT), over=[span, Number(1.0, "N")]))
            terms = [
                part for n, size in enumerate(sizes) for part in (size, ZERO, Number(float(n)))
            ]
            share = results.unseen(f"u_{tag}", "1", call("peak_at", *terms))
            place = added(start.x, times(share, span))
            how = words(f"{effort.kind}_peaks", where=where)
        index = f"0{rank + 1 if len(self.beam.segments) > 1 else ''}"
        shown = f"x_{index}" if effort == MOMENT else f"x'_{index}"
        abscissa = Result(how, "mm", place, how, (), shown)
        cut = Cut(results.offer(f"x_{tag}", lambda _: abscissa), start.rank + 0.5)
        name = words(effort.kind, s=f"{tag}_peak", where=where)
        side = self.easier_side(effort, cut, prefers_left=True)
        shown = f"{effort.prefix[0]}_{effort.prefix[1:]}{index}"
        peak = self._result(effort, cut, side, name, shown)
        return results.offer(f"{tag}_peak", lambda _: peak)
