"""The slope and the deflection, by integrating E·I·y'' = Mf twice from the left end.

Under one load, the key gives the handbook's formula, which sympy derives; under several it adds
those of each, unless supports are redundant. The place of the greatest deflection is known only
for the simplest beams; otherwise it is searched for on each draw.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pignon.model.generating import Table
from pignon.model.generating.beams.description import say, words
from pignon.model.generating.beams.mechanics import (
    ZERO,
    Point,
    bent,
    bent_by,
    brackets,
    distance,
    integrated,
    magnitude,
    offset_constant,
    raised,
    signed,
    size_of,
    slope_constant,
    times,
    total,
)
from pignon.model.generating.beams.results import Result, Results, tidied
from pignon.model.generating.texts import in_both, listed
from pignon_grader.formulas.tree import Name, Node, Number, call, substitute, to_text
from pignon_grader.wording.messages import Message, joined

_HANDBOOK_SIZE = 40  # in operators and operands
_REASONING: tuple[str, ...] = ("integration",)
_ENTRY = {"skills": "deflection", "bound": "none"}


class Deflection:
    """`rigidity` holds E and I, or nothing if the file lacks one."""

    def __init__(self, results: Results, rigidity: list[Node]) -> None:
        self.results, self.beam, self.rigidity = results, results.beam, rigidity
        offers: dict[str, Callable[[str], Result]] = {"y_max": self._greatest}
        for point in self.beam.points:
            for name in point.names:
                offers[f"theta_{name}"] = partial(self._at, point, name, 1)
                offers[f"y_{name}"] = partial(self._at, point, name, 2)
        for usual, write in offers.items():
            if self.beam.has_two_planes:
                results.refuse(usual, say.error("deflection_in_two_planes"))
            elif rigidity:
                results.offer(usual, write)
            else:
                results.refuse(usual, say.error("no_rigidity", symbol=usual))
        self.acting, self.constants = results.acting(), dict[str, Node]()
        self.slope = self._constant(1, slope_constant(self.acting, self.beam.base))
        self.offset = self._constant(2, offset_constant(self.acting, self.beam.base, self.slope))
        results.reasonings["integration"] = self._reasoning

    def _constant(self, rank: int, formula: Node) -> Node:
        if formula == ZERO:
            return ZERO
        unit, exact = self.results.rigidity_unit(rank + 1), self.results.unrounded(formula)
        symbol = self.results.unseen(f"EI_constant{rank}", unit, exact, f"K_{rank}")
        self.constants[symbol.name] = substitute(formula, self.constants)
        return symbol

    def _along(self, x: Node) -> Node:
        """Return E·I·y at any abscissa."""
        terms = []
        for one in brackets(self.acting):
            reach = call("max", distance(one.start.x, x), ZERO) if one.start.rank else x
            terms += [integrated(one, reach, 2)] if one.start is not self.beam.points[-1] else []
        return total([*terms, times(self.slope, x), self.offset])

    def _reasoning(self) -> Table:
        base, rigidity = self.beam.base, "*".join(map(to_text, self.rigidity))
        # Spelt out, since a handbook's formula leaves the constants undeclared.
        spelt = {symbol: Name(f"[K_{symbol[-1]}]") for symbol in self.constants}
        law = to_text(substitute(self._along(Name("x")), spelt))
        text = [words("integration", rigidity=rigidity, law=law)]
        text += [words("brackets")] if "max(" in law else []
        names = {"first": base[0].name, "last": base[-1].name}
        text.append(words("held_at_wall" if len(base) == 1 else "held_at_both", **names))
        if values := [f"${s}$ = {{{s}}}" for s in self.constants if s in self.results.written]:
            text.append(words("constants", values=listed(values)))
        return {"title": in_both(words("integration_title")), **in_both(joined(text))}

    def _is_held(self, point: Point, count: int) -> bool:
        supports = (one for one in self.beam.supports if one.point is point)
        return any(count == 2 or one.kind == "fixed" for one in supports)

    def _result(
        self, point: Point, count: int, name: Message, how: Message, sign: int = 1
    ) -> Result:
        """Return the slope (1) or the deflection (2) at a point, times a sign."""
        results, loads, unit = self.results, self.beam.loads["y"], "mrad" if count == 1 else "mm"
        shape = bent(self.acting, point, count, self.slope, self.offset)
        formula = times(signed(sign, shape), over=self.rigidity)
        route, reasoning = substitute(formula, self.constants), _REASONING
        if len(loads) > 1 and len(results.reactions()) == 2:
            parts = [self._share(point, count, rank, unit) for rank in range(len(loads))]
            formula, how, reasoning = (
                signed(sign, total(parts)),
                joined([how, words("superposed")], ". "),
                (),
            )
        elif (
            len(loads) == 1
            and size_of(closed := tidied(substitute(route, self._reactions()))) <= _HANDBOOK_SIZE
        ):
            formula = closed
        else:
            formula = results.unrounded(formula)
        return Result(name, unit, formula, how, reasoning, routes=[route], entry=_ENTRY)

    def _share(self, point: Point, count: int, rank: int, unit: str) -> Node:
        """Return the symbol of what one load alone does at a point."""
        load, letter = self.beam.loads["y"][rank], "theta" if count == 1 else "y"
        formula = times(tidied(bent_by(load, self.beam.base, point, count)), over=self.rigidity)
        size = load.size if load.size != ZERO else load.last_size
        how = words("under_load", size=to_text(magnitude(size)))
        result = Result(how, unit, formula, how, (), f"{letter}_{point.name},{rank + 1}")
        usual = f"{letter}_{point.name}_load{rank + 1}"
        return ZERO if formula == ZERO else self.results.offer(usual, lambda _: result)

    def _reactions(self) -> dict[str, Node]:
        """Return each reaction in the data, the redundant ones first."""
        found: dict[str, Node] = {}
        based = {support.point for support in self.beam.base}
        for reaction in sorted(self.results.reactions(), key=lambda one: one.start in based):
            symbol = to_text(reaction.size)
            found[symbol] = substitute(self.results.solved(symbol), found)
        return found

    def _at(self, point: Point, label: str, count: int, symbol: str) -> Result:
        kind, unit = ("slope", "mrad") if count == 1 else ("deflection", "mm")
        name = words(kind, s=symbol, point=label)
        if self._is_held(point, count):
            return Result(name, unit, ZERO, words("held"), entry=_ENTRY, signs=kind)
        return replace(
            self._result(point, count, name, words(f"{kind}_at", point=label)), signs=kind
        )

    def _greatest(self, symbol: str) -> Result:
        name, results, length = words("deflection_max", s=symbol), self.results, self.beam.length
        if (place := self._known_place()) and (sense := results.common_sense()):
            how = words(
                "greatest_in_the_middle" if self.beam.supports[1:] else "greatest_at_free_end"
            )
            return self._result(place, 2, name, how, sense)
        terms = [(one.size, one.start.x, one.power + 2) for one in brackets(self.acting)]
        numbers: list[Node] = []
        for size, start, power in [*terms, (self.slope, ZERO, 1), (self.offset, ZERO, 0)]:
            if size != ZERO and start != length:
                scaled = times(size, raised(length, power), over=[Number(1.0, "N.m3")])
                numbers += [scaled, times(start, over=[length]), Number(float(power))]
        how = words("deflection_peaks")
        search = results.unrounded(call("peak_at", *numbers or [ZERO] * 3))
        share = results.unseen("EI_place", "1", search)
        abscissa = Result(how, "mm", times(share, length), how, _REASONING, "x_f")
        x = results.offer("x_y", lambda _: abscissa)
        formula = times(call("abs", results.unrounded(self._along(x))), over=self.rigidity)
        return Result(name, "mm", formula, words("deflection_there"), _REASONING, entry=_ENTRY)

    def _known_place(self) -> Point | None:
        """Return where loads that all push one way bend it most, if its form alone tells."""
        first, last = self.beam.points[0], self.beam.points[-1]
        kinds = {support.point: support.kind == "fixed" for support in self.beam.supports}
        if kinds.keys() < {first, last}:
            return last if first in kinds else first
        middle, (load, *others) = times(last.x, over=[2]), self.beam.loads["y"]
        if kinds.keys() != {first, last} or kinds[first] != kinds[last] or others:
            return None
        if (load.start, load.end, load.size) == (first, last, load.last_size):
            return Point(middle, 1)
        return (
            load.start if load.kind == "force" and distance(load.start.x, middle) == ZERO else None
        )
