"""Lays the stages of one view out along their shafts, so that no two parts touch.

Each stage may put its driven wheel on either side, and the next shaft may go on or turn back.
A beam search keeps the most compact of these layouts, stage after stage.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP
from pignon.figures.kinematics.sketch import Placement, Sketch
from pignon.figures.kinematics.symbols import Exit, held
from pignon.figures.model import Box, Point
from pignon.figures.outlines import enclosing

WIDEST, TALLEST = 138.0, 95.0  # leaves room for the numbers and the axes
SHAFT_LENGTHS = (15.0, 21.0, 32.0)
CLEAR = 2.4  # between parts that do not belong together
BEAM = 4  # layouts kept for each way out
_STARTS = {RIGHT: 0, LEFT: 45, UP: 60, DOWN: 60}  # with their penalties

Shafts = dict[tuple[float, Point], Sketch]  # in their pivots, by length and side of the frame


class Step(NamedTuple):
    """A stage, drawn about its origin."""

    symbol: Sketch
    exit: Exit
    ways: tuple[Point, ...] = (RIGHT, LEFT, UP, DOWN)  # that its driving shaft may point
    is_upright: bool = False  # never drawn upside down
    prefers_level: bool = False


class Layout(NamedTuple):
    pieces: tuple[tuple[Sketch, Placement], ...]  # the start, then each shaft and its stage
    taken: tuple[tuple[Box, list[Box]], ...]  # for each piece: its hull and its boxes
    box: Box
    exit: Exit
    heading: Point  # the way that needs no turning back
    penalty: float

    @property
    def size(self) -> tuple[float, float]:
        return self.box.right - self.box.left, self.box.top - self.box.bottom

    @property
    def fits(self) -> bool:
        return self.size[0] <= WIDEST and self.size[1] <= TALLEST

    @property
    def cost(self) -> float:
        width, height = self.size
        return self.penalty + 0.4 * width + height + (0 if self.fits else 500)


def lay_out(start: Sketch, steps: Sequence[Step], *, is_flipped: bool) -> Layout | None:
    """Return the best layout from `start`, whose shaft leaves the origin along x.

    Most chains lie well from left to right, so the other ways to start are tried only if not.
    """
    shafts, best = _shafts(start), None
    for along, penalty in _STARTS.items():
        if best and best.fits and best.penalty < penalty:
            break
        placement = Placement(0j, along, flipped=(along == LEFT) != is_flipped)
        boxes = [placement.box(box) for box in start.boxes]
        hull, leaving = enclosing(boxes), Exit(0j, (along,))
        beam = [Layout(((start, placement),), ((hull, boxes),), hull, leaving, along, penalty)]
        for step in steps:
            beam = _varied([longer for layout in beam for longer in _grown(layout, step, shafts)])
        best = min([*beam, best] if best else beam, key=lambda layout: layout.cost, default=None)
    return best


def _varied(layouts: list[Layout]) -> list[Layout]:
    """Keep the best for each way out, since a later stage may need its shaft level or upright."""
    kept: dict[Point, list[Layout]] = {}
    for layout in sorted(layouts, key=lambda layout: layout.cost):
        alike = kept.setdefault(layout.heading, [])
        if len(alike) < BEAM:
            alike.append(layout)
    return [layout for alike in kept.values() for layout in alike]


def _shafts(like: Sketch) -> Shafts:
    shafts = {}
    for length, side in product(SHAFT_LENGTHS, (DOWN, UP)):
        sketch = shafts[length, side] = Sketch(like)
        sketch.line(0j, complex(length))
        held(sketch, complex(length / 2), side)
    return shafts


def _grown(layout: Layout, step: Step, shafts: Shafts) -> Iterator[Layout]:
    """Yield, for each way and each side, the shortest shaft that leaves room."""
    for way, flipped in product(layout.exit.ways, (False, True)):
        if way in step.ways and not (step.is_upright and flipped != (way == LEFT)):
            yield from islice(_with_room(layout, step, shafts, way, flipped), 1)


def _with_room(
    layout: Layout, step: Step, shafts: Shafts, way: Point, flipped: bool
) -> Iterator[Layout]:
    shaft = Placement(layout.exit.at, way, flipped=way == LEFT)
    for length in SHAFT_LENGTHS:
        placement = Placement(shaft.at + way * length, way, flipped)
        boxes = [placement.box(box) for box in step.symbol.boxes]
        # The shaft's first millimetres are inside the wheel that it leaves.
        bare = shaft.box(Box(CLEAR + 2.1, 0, length, 0))
        if _is_clear([*boxes, bare], layout.taken):
            for side in (DOWN, UP):
                joint = shaft.box(_joint_box(length, side))
                if _is_clear([joint], (*layout.taken, (enclosing(boxes), boxes)), 1.0):
                    pieces = (shafts[length, side], shaft), (step.symbol, placement)
                    yield _with(layout, step, pieces, [*boxes, bare, joint], side)


@cache
def _joint_box(length: float, side: Point) -> Box:
    low, high = (-5.8, 1.7) if side == DOWN else (-1.7, 5.8)
    return Box(length / 2 - 3.4, low, length / 2 + 3.4, high)


def _with(
    layout: Layout,
    step: Step,
    pieces: tuple[tuple[Sketch, Placement], ...],
    boxes: list[Box],
    side: Point,
) -> Layout:
    placement, hull = pieces[-1][1], enclosing(boxes)
    ways = tuple(placement.vector(way) for way in step.exit.ways)
    is_upright = placement.vector(UP) == UP
    faults = (
        (70, step.prefers_level and not placement.along.real),
        (9, placement.along != layout.heading),
        (3, placement.along == LEFT),
        (0.5, side == UP),
        # Among equals, a symbol in line stays upright, and the others step down the page.
        (0.2, is_upright == bool(step.exit.at.imag)),
    )
    penalty = layout.penalty + sum(cost for cost, is_there in faults if is_there)
    return Layout(
        layout.pieces + pieces,
        (*layout.taken, (hull, boxes)),
        enclosing([layout.box, hull]),
        Exit(placement.point(step.exit.at), ways),
        ways[0] if ways else placement.along,
        penalty,
    )


def _is_clear(
    boxes: list[Box], taken: Sequence[tuple[Box, list[Box]]], margin: float = CLEAR
) -> bool:
    hull = enclosing(boxes).grown(margin)
    near = [box for outline, its in taken if outline.meets(hull) for box in its if box.meets(hull)]
    return not any(box.grown(margin).meets(other) for other in near for box in boxes)
