"""Lists of points that make an outline, and the boxes that hold them."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

from pignon.figures.geometry import RIGHT, UP, angle_of, between, polar, unit
from pignon.figures.model import Box, Contour, Point


def placed(points: Iterable[Point], at: Point, along: Point = RIGHT) -> list[Point]:
    """Points given about the origin, turned (and scaled) so that x lies `along`, then moved."""
    return [at + point * along for point in points]


def mirrored(points: Iterable[Point]) -> list[Point]:
    """The reflection in the x axis."""
    return [point.conjugate() for point in points]


def rectangle(first: Point, opposite: Point) -> list[Point]:
    return [first, complex(opposite.real, first.imag), opposite, complex(first.real, opposite.imag)]


def arc_points(centre: Point, radius: float, start: float = 0, end: float = 360) -> list[Point]:
    """An arc as points, to join to straight edges in an outline. It may run either way."""
    step = max(3.0, 30 / math.sqrt(max(radius, 1.0)))  # strays under 0.04 mm from the circle
    count = max(1, math.ceil(min(abs(end - start), 720) / step))
    return [centre + polar(radius, start + (end - start) * i / count) for i in range(count + 1)]


def break_points(start: Point, end: Point, depth: float = 0.7) -> list[Point]:
    """A wavy edge from `start` to `end`, both included, to join into an outline."""
    across = unit(end - start) * UP * depth
    return [between(start, end, i / 10) + across * math.sin(math.tau * i / 10) for i in range(11)]


def ellipse(centre: Point, half_width: float, half_height: float) -> list[Point]:
    points = arc_points(0j, 16)[:-1]
    return [centre + complex(p.real * half_width, p.imag * half_height) / 16 for p in points]


def slot(start: Point, end: Point, radius: float) -> list[Point]:
    """An outline with two straight sides, and round ends centred on these points."""
    angle = angle_of(end - start)
    # Scaled from a larger arc, whose points are close enough for `prism` to see a curve.
    half = [point * radius / 4 for point in arc_points(0j, 4, angle - 90, angle + 90)]
    return [end + point for point in half] + [start - point for point in half]


def is_anticlockwise(outline: Sequence[Point]) -> bool:
    return sum((a.conjugate() * b).imag for a, b in pairwise([*outline, outline[0]])) > 0


def clipped(outline: Sequence[Point], left: float, right: float) -> list[Point]:
    """What lies of a closed outline between two verticals; empty if nothing does."""
    points = list(outline)
    for limit, sign in ((left, 1), (right, -1)):
        kept = []
        for start, end in pairwise(points + points[:1]):
            before, after = sign * (start.real - limit), sign * (end.real - limit)
            if before >= 0:
                kept.append(start)
            if before * after < 0:
                kept.append(between(start, end, before / (before - after)))
        points = kept
    return points


@lru_cache(maxsize=256)
def _unit_arc(start: float, end: float) -> list[Point]:
    quadrants = range(90 * (math.floor(start / 90) + 1), math.ceil(end), 90)
    points = [polar(1, start)]
    for first, last in pairwise([start, *quadrants, end]):
        handle = 4j / 3 * math.tan(math.radians(last - first) / 4)
        points += [polar(1, first) * (1 + handle), polar(1, last) * (1 - handle), polar(1, last)]
    return points


def arc_contour(centre: Point, radius: float, start: float = 0, end: float = 360) -> Contour:
    """An arc as Béziers, cut at the quadrants so that its controls bound it tightly."""
    start, end = sorted((start, end))
    end = min(end, start + 360)
    points = [centre + point * radius for point in _unit_arc(start, end)]
    return Contour(tuple(points), closed=end - start == 360, curved=True)


def bounds(points: Sequence[Point]) -> Box:
    left = right = points[0].real
    bottom = top = points[0].imag
    for point in points:
        x, y = point.real, point.imag
        if x < left:
            left = x
        elif x > right:
            right = x
        if y < bottom:
            bottom = y
        elif y > top:
            top = y
    return Box(left, bottom, right, top)


def enclosing(boxes: Iterable[Box]) -> Box:
    lefts, bottoms, rights, tops = zip(*boxes, strict=True)
    return Box(min(lefts), min(bottoms), max(rights), max(tops))
