"""Turned shafts seen from the side, on the x axis, with a notch at x = 0."""

from collections.abc import Sequence

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import UP, arc_points, mirrored
from pignon.figures.model import CENTRE, THIN, Point
from pignon.figures.toolkit.arrows import spin_arrow, turning_arrow
from pignon.figures.toolkit.hatching import break_points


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
