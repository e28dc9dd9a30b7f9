"""A spur pair whose teeth cannot be counted, in the housing that fixes its centre distance."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import arc_points, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import Point
from pignon.figures.registry import figure
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.hatching import section
from pignon.figures.toolkit.pitch_surfaces import CENTRE_DISTANCE, pinion_radius, plain_pair

GAP, WALL = 2.6, 2.0


def _about_both(r1: float, r2: float) -> list[Point]:
    touch = math.degrees(math.acos((r1 - r2) / CENTRE_DISTANCE))
    return arc_points(0j, r1, touch, 360 - touch) + arc_points(CENTRE_DISTANCE, r2, -touch, touch)


@figure(a="mm", r="1")
def draw(canvas: Canvas, a: float, r: float) -> None:
    r1 = pinion_radius(r) + GAP
    r2 = CENTRE_DISTANCE - r1 + 2 * GAP
    section(canvas, _about_both(r1 + WALL, r2 + WALL), _about_both(r1, r2), spacing=1.3)
    plain_pair(canvas, r, canvas.given("a", a, "mm"), GAP + WALL - 1)
    wall, end = (CENTRE_DISTANCE + polar(r2 + reach, 10) for reach in (WALL / 2, WALL + 3))
    leader(canvas, canvas.words["housing"], wall, end, size=SMALL)
