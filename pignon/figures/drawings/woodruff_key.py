"""A Woodruff key: a segment of a disc, sunk in a shaft."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import UP, arc_points, clamp
from pignon.figures.lettering import SMALL
from pignon.figures.model import Point
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import horizontal, vertical
from pignon.figures.toolkit.mountings import RADIUS, TOP, end_view, side_view

NEAR, WIDTH = 42.0, 8.0  # on paper: the key's left end, and its width, which is not given


def _segment(length: float, seat: float, top: float) -> list[Point]:
    """The key's outline, with a point at each place where it leaves the shaft."""
    height = top - seat
    radius = (length**2 / 4 + height**2) / (2 * height)
    centre = complex(NEAR + length / 2, seat + radius)
    whole, sunk = (math.degrees(math.acos((centre.imag - y) / radius)) for y in (top, RADIUS))
    arcs = ((-whole, -sunk), (-sunk, sunk), (sunk, whole))
    return [p for start, end in arcs for p in arc_points(centre, radius, 270 + start, 270 + end)]


@figure(d="mm", B="mm", M="mm", E="mm")
def draw(canvas: Canvas, d: float, B: float, M: float, E: float) -> None:
    require(M < d < M + B, "key_not_seated")
    scale = 2 * RADIUS / d
    seat, top = RADIUS - clamp((d - M) * scale, 4, 12), TOP
    length = clamp(E * scale, 2.1 * (top - seat), 42)
    end_view(canvas, WIDTH, seat, top)
    bottom, floor = -UP * RADIUS, WIDTH / 2 + UP * seat
    vertical(canvas, bottom, floor, RADIUS + 8, "$M$")
    vertical(canvas, floor, WIDTH / 2 + UP * top, RADIUS + 8, "$B$")

    key = _segment(length, seat, top)
    _, end = side_view(canvas, key)
    horizontal(canvas, key[0], key[-1], top + 4, canvas.given("E", E, "mm"))
    vertical(canvas, end - bottom, key[-1], end + 5, "$H$")
    vertical(canvas, end + bottom, end - bottom, end + 13, "Ø " + canvas.given("d", d, "mm"))
    leader(canvas, canvas.words["face"], key[0] + 3 - 1.2j, key[0] - 6 + 7j, size=SMALL)
