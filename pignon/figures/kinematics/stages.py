"""The symbol of each stage that turns (ISO 3952).

The driving shaft comes from the left and ends at the origin; the driven one is above it, or in
line. Sizes only tell the larger wheel from the smaller, so that a ruler gives no answer.
"""

from collections.abc import Callable
from typing import NamedTuple

from pignon.figures.canvas import Spot
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar, rectangle, unit
from pignon.figures.kinematics.epicyclic import epicyclic_train
from pignon.figures.kinematics.outline import Link
from pignon.figures.kinematics.sketch import Sketch
from pignon.figures.model import GREY, MEDIUM, THICK, THIN, WHITE, Box, Pen, Point
from pignon.figures.toolkit.joints import HALF_WIDTH, end_on_pivot, fixed, frame, pivot
from pignon.figures.toolkit.wheels import (
    PLAY,
    RIM,
    ring_on_shaft,
    spur_wheel,
    wheel_face,
    worm,
    worm_and_wheel,
)

PIVOT = 4.6  # length of a joint's body
WORM, WORM_WHEEL = 2.3, 8.5  # radii
CHAIN = Pen(0.26, (1.8, 0.6, 0.4, 0.6))

Radii = tuple[float, float]  # of the driver and the driven wheel


class Exit(NamedTuple):
    """Where the driven shaft starts, and the ways that it may go."""

    at: Point
    ways: tuple[Point, ...] = (RIGHT, LEFT)


def radii_for(ratio: float) -> Radii:
    if ratio > 1.05:
        return radii_for(1 / ratio)[::-1]
    return (6.0, 6.0) if ratio > 0.95 else (4.5, 7.5) if ratio > 0.4 else (3.8, 9.0)


def held(sketch: Sketch, at: Point, side: Point, reach: float = 4.4) -> None:
    """A pivot in the frame, on a shaft along x."""
    pivot(sketch, at, length=PIVOT)
    sketch.line(at + side * HALF_WIDTH, at + side * reach)
    frame(sketch, at + side * reach, side, 4.6)
    sketch.joints.append(at)


def _mark_wheel(sketch: Sketch, part: int, centre: Point, radius: float, way: Point = UP) -> None:
    sketch.mark(part, centre + way * 0.58 * radius, centre - way * 0.58 * radius)


def _gears(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    if link.form == "internal":
        return _internal_gears(sketch, link, radii)
    sizes = (radii[0], 5.2, radii[1]) if link.form == "idler" else radii
    centre = DOWN * sizes[0]
    for part, radius in zip(link.parts, sizes, strict=True):
        centre += UP * radius
        spur_wheel(sketch, centre, radius)
        _mark_wheel(sketch, part, centre, radius)
        if part not in (link.parts[0], link.parts[-1]):
            sketch.line(centre, centre + 12.5)
            held(sketch, centre + 8, DOWN)
        centre += UP * radius
    return Exit(centre + DOWN * sizes[-1])


def _internal_gears(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    pinion, ring = 4.0, 10.0
    if radii[0] <= radii[1]:
        centre = UP * (ring - pinion)
        spur_wheel(sketch, 0j, pinion)
        ring_on_shaft(sketch, centre, ring, 5)
        _mark_wheel(sketch, link.parts[0], 0j, pinion)
        _mark_wheel(sketch, link.parts[1], centre + 5, ring)
        return Exit(centre + 5, (RIGHT,))
    centre = 5 + UP * (ring - pinion)
    ring_on_shaft(sketch, 5 + 0j, ring, -5)
    spur_wheel(sketch, centre, pinion)
    _mark_wheel(sketch, link.parts[0], 0j, ring)
    _mark_wheel(sketch, link.parts[1], centre, pinion)
    return Exit(centre, (RIGHT,))


def _bevel(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    """Two cones that touch along the line from `contact` to their common apex."""
    first, second = (radius + 1 for radius in radii)
    apex, contact = complex(second), UP * first
    apart = unit(apex - contact) * UP * PLAY
    cones = ((0j, UP * first, -apart), (contact + second, LEFT * second, apart))
    for part, (centre, reach, shift) in zip(link.parts, cones, strict=True):
        reach += unit(reach) * 2 * (shift / unit(reach)).real
        sketch.line(centre - reach, centre + reach)
        for end in (centre - reach, centre + reach):
            along = unit(apex - end) * RIM
            sketch.line(end - along, end + along)
        fixed(sketch, centre)
        sketch.mark(part, centre - 0.55 * reach, centre + 0.5 * reach)
    return Exit(contact + second, (UP,))


def _pulley(sketch: Sketch, part: int, centre: Point, radius: float) -> None:
    corner = 1.2 + UP * radius
    sketch.polygon(rectangle(centre - corner, centre + corner), THICK, GREY)
    for way in (UP, DOWN):
        rim = centre + way * radius
        sketch.line(rim - 1.9 + way, rim - 1.2, rim + 1.2, rim + 1.9 + way)
    sketch.mark(part, *(centre + x + y * 0.55 * radius for x in (1.2, -1.2) for y in (UP, DOWN)))


def _sprocket(sketch: Sketch, part: int, centre: Point, radius: float) -> None:
    sketch.line(centre + DOWN * radius, centre + UP * radius)
    for way in (UP, DOWN):
        root = centre + way * (radius - 1.4)
        sketch.polygon([root - 0.9, root + 1.4 * way, root + 0.9], MEDIUM, WHITE)
    _mark_wheel(sketch, part, centre, radius - 1)


def _flexible(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    """Two pulleys or sprockets, apart, and what runs between them."""
    driven = UP * (radii[0] + 7 + radii[1])
    start, end = UP * radii[0], driven + DOWN * radii[1]
    if link.kind == "chain":
        sketch.line(start, end, pen=CHAIN)
    else:
        for side in (-0.6, 0.6):
            sketch.line(start + side, end + side, pen=THIN)
    for part, centre, radius in zip(link.parts, (0j, driven), radii, strict=True):
        (_sprocket if link.kind == "chain" else _pulley)(sketch, part, centre, radius)
        fixed(sketch, centre)
    return Exit(driven)


def _worm(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    """The wheel is seen along its shaft, so the chain goes on in another view."""
    centre = 5 + UP * (WORM + WORM_WHEEL)
    wheel_face(sketch, centre, WORM_WHEEL)
    end_on_pivot(sketch, centre)
    sketch.line(centre + UP * HALF_WIDTH, centre + UP * 3.8)
    frame(sketch, centre + UP * 3.8, UP, 4.6)
    worm(sketch, 5 + 0j, WORM, 10)
    sketch.mark(link.parts[0], 9.4 + DOWN * WORM, 10 + 0j)
    sketch.mark(link.parts[1], *(centre + polar(WORM_WHEEL, a) for a in (20, 160, 60, 120)))
    return Exit(centre, ())


def worm_end_on(sketch: Sketch, link: Link) -> None:
    """How the next view starts: the wheel from the side, at the origin, under its worm."""
    centre = worm_and_wheel(sketch, 0j, WORM_WHEEL, WORM, UP)
    sketch.mark(link.parts[0], *(centre + polar(WORM, angle) for angle in (30, 150, 90)))
    _mark_wheel(sketch, link.parts[1], 0j, WORM_WHEEL, DOWN)


def _reducer(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    sketch.polygon(rectangle(-4.5j, 10 + 4.5j), THICK, WHITE)
    sketch.label(sketch.words["reducer_letter"], [Spot(5 + 0j)])
    sketch.kept.append(Box(3, -2, 7, 2))
    frame(sketch, 5 - 4.5j, DOWN, 10)
    sketch.mark(link.parts[0], 7.5 + 4.5j, 2.5 + 4.5j)
    return Exit(10 + 0j, (RIGHT,))


def _epicyclic(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    return Exit(complex(epicyclic_train(sketch, link)), (RIGHT,))


SYMBOLS: dict[str, Callable[[Sketch, Link, Radii], Exit]] = {
    "gears": _gears,
    "bevel": _bevel,
    "worm": _worm,
    "belt": _flexible,
    "chain": _flexible,
    "reducer": _reducer,
    "epicyclic": _epicyclic,
}
