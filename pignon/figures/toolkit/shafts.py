"""Shafts: loaded ones with their gears and bearings, and turned ones with a notch.

A loaded shaft is in oblique view: x along it, y up, z at the reader. A turned one is seen from the
side, on the x axis, with its notch at x = 0.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from pignon.figures.canvas import Canvas, Spot, around
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, arc_points, mirrored, polar, unit
from pignon.figures.model import BOLD, CENTRE, MEDIUM, PALE, THIN, Pen, Point
from pignon.figures.toolkit.arrows import arrow, spin_arrow, triad, turning_arrow
from pignon.figures.toolkit.dimensions import horizontal
from pignon.figures.toolkit.hatching import break_points
from pignon.figures.toolkit.joints import fixed

TOWARDS = polar(0.5, 220)  # a unit length along z
FORCE = 10.0  # length of an arrow
_SHORTEST_SPAN, _SHARED_LENGTH = 17.0, 48.0


def stations(spans: Sequence[float]) -> list[Point]:
    """Points along the shaft, from the origin; a short span keeps room for its labels."""
    lengths = (_SHORTEST_SPAN + _SHARED_LENGTH * span / sum(spans) for span in spans)
    return [complex(x) for x in accumulate(lengths, initial=0.0)]


def shaft(canvas: Canvas, start: Point, end: Point, gears: Sequence[tuple[Point, float]]) -> None:
    """The shaft through gears, each a centre and a radius, with the axes to its left."""
    canvas.line(start, end, pen=BOLD)
    for centre, radius in gears:
        turns = (polar(radius, angle) for angle in range(0, 360, 10))
        canvas.polygon(
            (centre + UP * each.real + TOWARDS * each.imag for each in turns), MEDIUM, PALE
        )
        canvas.line(centre, min(centre.real + radius / 2, end.real), pen=BOLD)
        fixed(canvas, centre)
    triad(canvas, start - 21 + 6j, slanted=True)


def force(canvas: Canvas, tail: Point, direction: Point, markup: str, pen: Pen = BOLD) -> None:
    """An arrow that leaves its point, named at its tip."""
    tip = tail + unit(direction) * FORCE
    arrow(canvas, tail, tip, pen=pen)
    canvas.label(markup, [Spot(tip, direction), *around(tip, 0.8)])


def tooth_forces(canvas: Canvas, contact: Point, radial: str, tangential: str, sign: int) -> None:
    """At the top of a gear: one towards the axis, and one along z if `sign` is 1, else against."""
    arrow(canvas, contact + UP * FORCE, contact)
    canvas.text(radial, contact + UP * FORCE, UP)
    force(canvas, contact, sign * TOWARDS, tangential)


def name_points(canvas: Canvas, names: str, points: Sequence[Point]) -> None:
    for name, point in zip(names, points, strict=True):
        sides = (UP + RIGHT, UP + LEFT, UP, DOWN)
        canvas.label(name, [*(Spot(point + 0.4 * side, side) for side in sides), *around(point, 1)])


def spans_below(canvas: Canvas, feet: Sequence[Point], y: float, markups: Sequence[str]) -> None:
    """A chain of dimensions between points, on a line at the height `y`."""
    for (start, end), markup in zip(pairwise(feet), markups, strict=True):
        horizontal(canvas, start, end, y, markup)


def turned(canvas: Canvas, profile: Sequence[Point], edges: Sequence[Point]) -> None:
    """A length broken off at both ends, from its upper profile and the top of each sharp edge."""
    canvas.line(*profile)
    canvas.line(*mirrored(profile))
    for edge in edges:
        canvas.line(edge, edge.conjugate())
    for end in (profile[0], profile[-1]):
        canvas.line(*break_points(end.conjugate(), end), pen=THIN)
    canvas.line(profile[0].real - 2, profile[-1].real + 2, pen=CENTRE)


def shoulder(canvas: Canvas, large: float, small: float, fillet: float, reach: float) -> Point:
    """A step down from left to right, by its radii on paper; returns the fillet's centre."""
    centre = complex(fillet, small + fillet)
    arc = [point for point in arc_points(centre, fillet, 180, 270) if point.imag <= large]
    corner = complex(arc[0].real, large)
    turned(canvas, [UP * large - reach, corner, *arc, UP * small + reach], [corner])
    return centre


def end_moments(canvas: Canvas, reach: float, torque: str, bending: str = "") -> None:
    """Equal and opposite moments beyond both ends, at `reach` from the notch."""
    for side in (-1, 1):
        canvas.line(side * (reach + 2.7), side * (reach + 9), pen=THIN)
        spin_arrow(canvas, side * (reach + 5), torque, 5.5, along=side)
        if bending:
            start, end = (-40, 40) if side == 1 else (220, 140)
            turning_arrow(canvas, side * (reach + 2), 10, start, end, bending)
