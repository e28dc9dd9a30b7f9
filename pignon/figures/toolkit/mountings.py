"""What is mounted on a shaft, in section: a key out of its hub, and a ball bearing in its housing.

Heights are on paper, above the shaft's axis.
"""

import math
from collections.abc import Sequence

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, arc_points, mirrored, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import BLACK, CENTRE, DARK, GREY, THICK, THIN, WHITE, Point
from pignon.figures.toolkit.arrows import arrow, turning_arrow
from pignon.figures.toolkit.hatching import break_points, hatch, section

RADIUS = 15.0  # of a keyed shaft
TOP = RADIUS + 5.5  # of a key: higher than any true one, whose height in the hub is asked
BORE, SHOULDER, OUTER, HOUSING = 7.0, 9.0, 17.0, 20.5  # a bearing's radii
HALF_WIDTH = 4.5
RING, BALL = 3.2, 3.0  # a ring's thickness, and a ball's radius
SHAFT_START, SHAFT_END = -19.0, 14.0


def end_view(canvas: Canvas, width: float, seat: float, top: float) -> None:
    """A keyed section about the origin, with the torque and the hub's force that resists it."""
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


def mounted_bearing(canvas: Canvas) -> None:
    """A deep-groove bearing on the origin, whose shoulders take a thrust towards the right."""
    side = [complex(SHAFT_START, SHOULDER), complex(-HALF_WIDTH, SHOULDER)]
    canvas.line(*side, *mirrored(side)[::-1])
    seat = [complex(-HALF_WIDTH, BORE), complex(SHAFT_END, BORE)]
    canvas.line(*seat, *mirrored(seat)[::-1])
    canvas.line(*break_points(side[0].conjugate(), side[0]), pen=THIN)

    stop = OUTER - 2
    housing = [complex(-8, OUTER), complex(HALF_WIDTH, OUTER), complex(HALF_WIDTH, stop)]
    housing += [complex(9, stop), complex(9, HOUSING), complex(-8, HOUSING)]
    section(canvas, housing, mirrored(housing), angle=135, spacing=2.2)
    for way in (1, -1):
        body = rectangle(complex(-HALF_WIDTH, way * BORE), complex(HALF_WIDTH, way * OUTER))
        canvas.polygon(body)
        for low in (BORE, OUTER - RING):
            corners = complex(-HALF_WIDTH, way * low), complex(HALF_WIDTH, way * (low + RING))
            section(canvas, rectangle(*corners), spacing=1.1)
        canvas.circle(way * (BORE + OUTER) * 0.5j, BALL, THICK, WHITE)
    canvas.line(SHAFT_START - 1.5, SHAFT_END + 1.5, pen=CENTRE)


def shaft_load(canvas: Canvas, direction: Point, markup: str) -> None:
    """A force of the shaft on the bearing, from its centre: radial (UP) or axial (RIGHT)."""
    tip = direction * (BORE if direction.imag else BORE + 3)
    canvas.circle(0j, 0.6, None, BLACK)
    arrow(canvas, 0j, tip)
    canvas.text(markup, 0.6 * tip + (0.8 if direction.imag else -0.8j), DOWN if tip.real else RIGHT)
