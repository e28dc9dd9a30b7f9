"""The force on a helical tooth and its components, then helical and herringbone teeth."""

import math
from itertools import combinations

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, angle_of, clamp, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import BLACK, CENTRE, MEDIUM, PALE, THICK, THIN, WHITE, Point
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import arrow, end_on_vector, turning_arrow
from pignon.figures.toolkit.dimensions import angular, horizontal
from pignon.figures.toolkit.pitch_surfaces import helical_wheel

RADIUS = 15.0
TANGENTIAL = 44.0  # the length of Ft in the perspective view
CAPTIONS = -24.5j


def _along_the_axis(canvas: Canvas, d: float) -> None:
    contact = UP * RADIUS
    canvas.circle(0j, RADIUS, MEDIUM, PALE)
    canvas.circle(0j, 2.5, THICK, WHITE)
    canvas.line(LEFT * (RADIUS + 1.5), RIGHT * (RADIUS + 1.5), pen=CENTRE)
    canvas.line(DOWN * (RADIUS + 1.5), contact, pen=CENTRE)
    arrow(canvas, contact, contact + 17, "$Ft$")
    arrow(canvas, contact, contact - 8.5j, "$Fr$")
    end_on_vector(canvas, contact)
    canvas.text("$Fa$", contact + 0.8j - 0.6, UP + LEFT)
    turning_arrow(canvas, 0j, 6, -160, -20, "$C$")
    horizontal(canvas, LEFT * RADIUS, RIGHT * RADIUS, -RADIUS - 7, canvas.given("d", d, "mm"))
    canvas.text(canvas.words["along_the_axis"], CAPTIONS, DOWN, SMALL)


def _in_perspective(canvas: Canvas, at: Point, alpha_n: float, beta: float) -> None:
    pressure, helix = math.radians(clamp(alpha_n, 20, 25)), math.radians(clamp(beta, 24, 35))
    tangential = complex(TANGENTIAL)
    radial = DOWN * TANGENTIAL * math.tan(pressure) / math.cos(helix)
    axial = polar(0.7 * TANGENTIAL * math.tan(helix), 220)
    level, whole = tangential + axial, tangential + axial + radial

    canvas.polygon([at, at + level, at + whole], None, PALE)
    for first, second in combinations((tangential, radial, axial), 2):
        canvas.line(at + first, at + first + second, at + second, pen=THIN)
        canvas.line(at + first + second, at + whole, pen=THIN)
    canvas.line(at, at + level, pen=THIN)
    for force, name, side in (
        (tangential, "$Ft$", UP + LEFT),
        (radial, "$Fr$", LEFT + UP),
        (axial, "$Fa$", UP + LEFT),
        (whole, "$F$", DOWN + RIGHT),
    ):
        arrow(canvas, at, at + force)
        canvas.text(name, at + force + 0.6 * side, side)
    canvas.circle(at, 0.6, None, BLACK)
    angular(canvas, at, angle_of(level), 0, 22, "$beta$")
    angular(canvas, at, angle_of(whole), angle_of(level), 26, "$alpha_n$")


@figure(d="mm", alpha_n="deg", beta="deg", any_sign=("beta",))
def draw(canvas: Canvas, d: float, alpha_n: float, beta: float) -> None:
    _along_the_axis(canvas, d)
    _in_perspective(canvas, 45 + 15j, alpha_n, beta)
    canvas.text(canvas.words["in_perspective"], 59 + CAPTIONS, DOWN, SMALL)
    slant = clamp(beta, 10, 45)
    for at, name in ((108 + 15j, "helical"), (108 - 12j, "herringbone")):
        helical_wheel(canvas, at, 11, slant, herringbone=name == "herringbone", stub=2)
        canvas.text(canvas.words[name], at - 10.5j, DOWN, SMALL)
