"""Dimensions. Arrows move outside a short one, and its label goes where there is room."""

import math
from collections.abc import Iterator

from pignon.figures.canvas import Canvas, Spot
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, between, polar, unit
from pignon.figures.lettering import lettering
from pignon.figures.model import THIN, Measure, Point
from pignon.figures.toolkit.arrows import HEAD, arrowhead
from pignon.figures.toolkit.callouts import leader_spots

OVERSHOOT = 1.2  # of an extension line past its dimension line
TAIL = HEAD + 1.2  # of a dimension line past outside arrows
_SHORTEST_INSIDE = 2 * HEAD + 0.8
_LONGEST_UPRIGHT = 6.0  # a longer label is turned to lie along a vertical dimension


def untrue(value: float, usual: float, other: float) -> float:
    """What to draw in place of an asked size: the further of two, so that measuring is no use."""
    return usual if abs(value - usual) >= abs(value - other) else other


def _measure(
    canvas: Canvas, features: tuple[Point, Point], start: Point, end: Point, markup: str
) -> None:
    for feature, foot in zip(features, (start, end), strict=True):
        if abs(foot - feature) > 0.05:
            canvas.line(feature, foot + unit(foot - feature) * OVERSHOOT, pen=THIN)
    along, length = unit(end - start), abs(end - start)
    canvas.measures.append(Measure(markup, length))
    inside = length >= _SHORTEST_INSIDE
    tail = 0 if inside else along * TAIL
    canvas.line(start - tail, end + tail, pen=THIN)
    arrowhead(canvas, start, -along if inside else along)
    arrowhead(canvas, end, along if inside else -along)
    canvas.label(markup, _spots_along(start, end, tail, lettering(markup).width))


def _spots_along(start: Point, end: Point, tail: Point, width: float) -> Iterator[Spot]:
    along, length = unit(end - start), abs(end - start)
    upright = abs(along.real) < 1e-6
    side = LEFT if upright else along * (UP if along.real > 0 else DOWN)
    turned = upright and _LONGEST_UPRIGHT < width < length - 1
    cramped = tail or (not upright and width > length)
    beyond = [Spot(end + tail, along), Spot(start - tail, -along)]
    shares = (0.5,) if cramped else (0.5, 0.72, 0.28, 0.62, 0.38, 0.85, 0.15)
    for each in (side, -side):
        for share in shares:
            yield Spot(between(start, end, share), each, turned)
        if cramped or each != side:
            yield from beyond
    yield from leader_spots(between(start, end))


def horizontal(canvas: Canvas, start: Point, end: Point, y: float, markup: str) -> None:
    """The horizontal distance between two points, on a line at the height `y`."""
    _measure(canvas, (start, end), complex(start.real, y), complex(end.real, y), markup)


def vertical(canvas: Canvas, start: Point, end: Point, x: float, markup: str) -> None:
    """The vertical distance between two points, such as a diameter seen from the side."""
    _measure(canvas, (start, end), complex(x, start.imag), complex(x, end.imag), markup)


def aligned(canvas: Canvas, start: Point, end: Point, offset: float, markup: str) -> None:
    """The distance itself, on a line `offset` to the left of the way from `start` to `end`."""
    shift = unit(end - start) * UP * offset
    _measure(canvas, (start, end), start + shift, end + shift, markup)


def _named_outside(canvas: Canvas, rim: Point, along: Point, reach: float, markup: str) -> None:
    ends = [rim + along * (reach + extra) for extra in (0, 2.5, 5, 9, 14)]
    side = RIGHT if along.real >= 0 else LEFT
    canvas.label(
        markup, [Spot(end, each, leader=(rim, end)) for end in ends for each in (side, along)]
    )


def diameter(
    canvas: Canvas, centre: Point, radius: float, angle: float, markup: str, reach: float = 4.0
) -> None:
    """A line across a circle at `angle`, carried `reach` or more past the rim to its label."""
    rim = polar(radius, angle)
    _measure(canvas, (centre - rim, centre + rim), centre - rim, centre + rim, "")
    canvas.measures.append(Measure(markup, 2 * radius))
    _named_outside(canvas, centre + rim, unit(rim), reach, markup)


def radial(
    canvas: Canvas, centre: Point, radius: float, angle: float, markup: str, reach: float = 4.0
) -> None:
    """A radius at `angle`, carried past the rim to its label. A small one points from outside."""
    along = polar(1, angle)
    rim = centre + along * radius
    canvas.line(centre, rim, pen=THIN)
    arrowhead(canvas, rim, along if radius > 2 * HEAD else -along)
    canvas.measures.append(Measure(markup, radius))
    _named_outside(canvas, rim, along, reach, markup)


def angular(
    canvas: Canvas, vertex: Point, start: float, end: float, radius: float, markup: str
) -> None:
    """The angle between two directions, on an arc of this radius. Its sides are not drawn."""
    start, end = sorted((start, end))
    canvas.measures.append(Measure(markup, end - start, is_angle=True))
    inside = math.radians(end - start) * radius >= _SHORTEST_INSIDE
    head = math.degrees(HEAD / radius)
    tail = 0 if inside else math.degrees(TAIL / radius)
    canvas.arc(vertex, radius, start - tail, end + tail, THIN)
    for tip, inwards in ((start, head), (end, -head)):
        neck = tip + (inwards if inside else -inwards)
        arrowhead(canvas, vertex + polar(radius, tip), polar(1, tip) - polar(1, neck))
    rays = [polar(1, start + (end - start) * share) for share in (0.5, 0.3, 0.7)]
    spots = [Spot(vertex + ray * radius, ray * way) for way in (1, -1) for ray in rays]
    last, first = polar(1, end + tail), polar(1, start - tail)
    beyond = [Spot(vertex + last * radius, last * UP), Spot(vertex + first * radius, first * DOWN)]
    spots = [*spots, *beyond] if inside else [spots[0], *beyond]
    canvas.label(markup, [*spots, *leader_spots(vertex + rays[0] * radius)])
