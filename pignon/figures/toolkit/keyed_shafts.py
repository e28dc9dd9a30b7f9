"""A shaft and its key, taken out of the hub. Heights are on paper, above the shaft's axis."""

import math
from collections.abc import Sequence

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, UP, arc_points, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DARK, GREY, THICK, THIN, Point
from pignon.figures.toolkit.arrows import arrow, turning_arrow
from pignon.figures.toolkit.hatching import break_points, hatch, section

RADIUS = 15.0
TOP = RADIUS + 5.5  # of a key: higher than any true one, whose height in the hub is asked


def end_view(canvas: Canvas, width: float, seat: float, top: float) -> None:
    """A section about the origin, with the torque and the force of the hub that resists it."""
    corner = complex(width / 2, seat)
    opening = math.degrees(math.acos(corner.real / RADIUS))
    section(canvas, [*arc_points(0j, RADIUS, 180 - opening, 360 + opening), corner, corner - width])
    key = rectangle(corner - width, complex(corner.real, top))
    canvas.polygon(key, THICK, GREY)
    hatch(canvas, key, angle=120, spacing=0.9)
    canvas.line(-RADIUS - 1.5, RADIUS + 1.5, pen=CENTRE)
    canvas.line(-UP * (RADIUS + 1.5), UP * (top + 1.5), pen=CENTRE)
    flank = complex(-corner.real, RADIUS)
    arrow(canvas, flank - 11, flank)
    canvas.text("$F$", flank - 11, LEFT)
    turning_arrow(canvas, 0j, RADIUS + 3, 190, 230, "$C$")


def side_view(canvas: Canvas, key: Sequence[Point]) -> tuple[float, float]:
    """The shaft cut away around a key, whose outline runs from top left under it to top right.

    The part that bears on the hub is dark. Returns where the shaft starts and ends.
    """
    near, far = key[0].real, key[-1].real
    start, end, rim = near - 6, far + 6, UP * RADIUS
    floor = UP * (min(point.imag for point in key) - 2.5)
    torn = [near - 4 + rim, *break_points(near - 2 + floor, far + 2 + floor, 0.5), far + 4 + rim]
    section(canvas, torn, pen=THIN)
    for side in (rim, -rim):
        canvas.line(start + side, end + side)
    for x in (start, end):
        canvas.line(*break_points(x - rim, x + rim), pen=THIN)
    canvas.line(start - 1.5, end + 1.5, pen=CENTRE)
    canvas.polygon(key, None, GREY)
    exposed = [point for point in key if point.imag >= RADIUS - 1e-6]
    canvas.polygon(exposed, THIN, DARK)
    canvas.polygon(key)
    canvas.text(canvas.words["not_to_scale"], (start + end) / 2 - rim - 1j, DOWN, SMALL)
    return start, end
