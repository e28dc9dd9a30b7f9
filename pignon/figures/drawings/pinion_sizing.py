"""A helical pinion keyed on its shaft, along the shaft and from the side."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, arc_points, clamp, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DARK, MEDIUM, PALE, THICK, WHITE
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import arrow, turning_arrow
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import horizontal, vertical
from pignon.figures.toolkit.hatching import section
from pignon.figures.toolkit.pitch_surfaces import helical_wheel, helix_angle
from pignon.figures.toolkit.teeth import gear_outline

RADIUS = 16.0  # of the pitch circle
SHAFT = 7.5
KEY = complex(2.1, 1.6)  # half its width and height


@figure(d="mm", Z1="1", beta="deg", any_sign=("beta",))
def draw(canvas: Canvas, d: float, Z1: float, beta: float) -> None:
    teeth, beta = round(clamp(Z1, 10, 100)), clamp(beta, 12, 45)
    module = 2 * RADIUS / teeth
    tip = RADIUS + module
    canvas.polygon(gear_outline(0j, teeth, module, 90), MEDIUM, PALE)
    section(canvas, arc_points(0j, SHAFT)[:-1], spacing=1.4)
    seat = UP * math.sqrt(SHAFT**2 - KEY.real**2)
    canvas.polygon(rectangle(seat - KEY, seat + KEY + 0.5j), MEDIUM, WHITE)
    canvas.polygon(rectangle(seat - KEY, seat + KEY), THICK, DARK)
    canvas.circle(0j, RADIUS, CENTRE)
    for way in (RIGHT, UP):
        canvas.line(-way * (tip + 1.5), way * (tip + 1.5), pen=CENTRE)

    horizontal(canvas, LEFT * SHAFT, RIGHT * SHAFT, -tip - 3.5, "")
    canvas.text("Ø " + canvas.given("d", d, "mm"), DOWN * (tip + 4.7), DOWN)
    vertical(canvas, DOWN * RADIUS, UP * RADIUS, -tip - 4, "$d1$")
    arrow(canvas, UP * RADIUS, UP * RADIUS + 19, "$v$")
    turning_arrow(canvas, 0j, tip + 2.5, -15, -50, "$N$")
    leader(canvas, canvas.words["key"], seat - 1, -7 + UP * (tip + 3), size=SMALL)

    side = complex(tip + RADIUS + 13)
    helical_wheel(canvas, side, RADIUS, beta, bore=SHAFT)
    helix_angle(canvas, side, beta, 17)
    canvas.text(canvas.words["from_above"], side - 14j, DOWN, SMALL)
