"""The sketches of shared reasonings. They are drawn in letters, so one serves a whole class."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DASHED, MEDIUM, PALE, THICK, THIN, WHITE, Point
from pignon.figures.outlines import placed, rectangle
from pignon.figures.registry import figure
from pignon.figures.toolkit.schematic import end_on_pivot, motor

_SLOPE = 24.0  # degrees
_MOST_FALLS = 6


def _force(canvas: Canvas, tail: Point, vector: Point, markup: str, side: Point) -> None:
    """Draw a force, named on this `side` of its tip."""
    canvas.arrow(tail, tail + vector)
    canvas.text(markup, tail + vector, side)


def _angle(canvas: Canvas, vertex: Point, start: float, end: float, at: float, markup: str) -> None:
    canvas.arc(vertex, at, start, end, THIN)
    canvas.text(markup, vertex + polar(at + 2.2, (start + end) / 2))


def _load(canvas: Canvas, along: Point, rubs: float, rolls: float, pushed_back: float) -> Point:
    """Draw a mass that stands on the origin, and all its forces; return its centre."""
    normal, centre = along * UP, along * 4.5j
    canvas.polygon(placed(rectangle(-7 + (2j if rolls else 0), 7 + 8j), 0j, along), THICK, PALE)
    for x in (-4, 4) if rolls else ():
        canvas.circle(along * (x + 1.6j), 1.6, THICK, WHITE)
    canvas.dot(centre, 0.5)
    _force(canvas, centre, 18 * along, "$F$", along)
    _force(canvas, centre, 13 * normal, "$Rn$", normal)
    _force(canvas, centre, -17j, "$m$·$g$", LEFT)
    if rubs:
        _force(canvas, along * (-7 + 0.9j), -9 * along, "$Rt$", normal)
    if pushed_back:
        _force(canvas, along * (-7 + 7j), -8 * along, "$other$", normal)
    return centre


@figure("sketch:slope", rubs="1", rolls="1", pushed_back="1")
def slope(canvas: Canvas, rubs: float = 0, rolls: float = 0, pushed_back: float = 0) -> None:
    along = polar(1, _SLOPE)
    foot = -29 * along
    canvas.line(foot, 22 * along)
    canvas.line(foot, foot + 14, pen=THIN)
    _angle(canvas, foot, 0, _SLOPE, 9, "$beta$")
    centre = _load(canvas, along, rubs, rolls, pushed_back)
    corner = centre - along * 17j * math.cos(math.radians(_SLOPE))
    canvas.line(centre, corner, centre - 17j, pen=DASHED)
    _angle(canvas, centre, -90, _SLOPE - 90, 9, "$beta$")
    canvas.text("$m$·$g$ cos $beta$", centre - along * 10j + 0.5, RIGHT, SMALL)
    canvas.text("$m$·$g$ sin $beta$", (corner + centre - 17j) / 2, DOWN + RIGHT, SMALL)


@figure("sketch:level", rolls="1", pushed_back="1")
def level(canvas: Canvas, rolls: float = 0, pushed_back: float = 0) -> None:
    canvas.line(-19 + 0j, 19 + 0j)
    _load(canvas, RIGHT, 1, rolls, pushed_back)


@figure("sketch:thread")
def thread(canvas: Canvas) -> None:
    lead, friction = 20.0, 18.0
    along = polar(1, lead)
    foot, top, centre = -28 * along, 17 * along, along * 3j
    canvas.polygon((foot, complex(top.real, foot.imag), top))
    _angle(canvas, foot, 0, lead, 10, "$gamma$")
    canvas.polygon(placed(rectangle(-5 + 0j, 5 + 6j), 0j, along), THICK, PALE)
    canvas.dot(centre, 0.5)
    for angle in (90, 90 + lead):
        canvas.line(centre, centre + polar(19, angle), pen=CENTRE)
    _angle(canvas, centre, 90, 90 + lead, 13, "$gamma$")
    _angle(canvas, centre, 90 + lead, 90 + lead + friction, 12, "$phi$")
    reaction = polar(19, 90 + lead + friction)
    _force(canvas, centre, reaction, "$[R]$", LEFT)
    _force(canvas, centre, -reaction.imag * 1j, "$F$", DOWN)
    canvas.push(centre - 5.3 + reaction.real, centre - 5.3, "$[F_t]$", LEFT)


@figure("sketch:willis", stepped="1")
def willis(canvas: Canvas, stepped: float = 0) -> None:
    sun, planet = 6.0, 4.5
    second = 2.8 if stepped else planet
    axle, ring = (sun + planet) * UP, sun + planet + second
    canvas.circle(0j, ring)
    canvas.circle(0j, sun, THICK, PALE)
    for radius in dict.fromkeys((planet, second)):
        canvas.circle(axle, radius, THICK, WHITE)
    canvas.line(0j, axle)
    for at in (0j, axle):
        end_on_pivot(canvas, at)
    canvas.turning_arrow(0j, sun + 2, 215, 325)
    canvas.turning_arrow(0j, ring + 2, 325, 285)
    x = ring + 3
    canvas.leader(canvas.words["planet"], axle + polar(planet, 0), complex(x, 12), size=SMALL)
    canvas.leader(canvas.words["carrier"], 4j, complex(x, 6.5), size=SMALL)
    canvas.leader(canvas.words["sun"], polar(sun - 1.5, -10), complex(x, 0), size=SMALL)
    canvas.leader(canvas.words["ring"], polar(ring, -24), complex(x, -6.5), size=SMALL)


@figure("sketch:belt")
def belt(canvas: Canvas) -> None:
    radius = 9.0
    canvas.circle(0j, radius - 0.7, MEDIUM, PALE)
    canvas.centre_lines(0j, 1.0)
    canvas.arc(0j, radius, -90, 90)
    canvas.turning_arrow(0j, 5, 60, -60)
    _force(canvas, radius * UP, -24 + 0j, "$[T_t]$", LEFT)
    _force(canvas, radius * DOWN, -12 + 0j, "$T0$", LEFT)
    canvas.caption("tight", complex(-15, radius + 0.6), UP)
    canvas.caption("slack", complex(-7, -radius - 1), DOWN)


@figure("sketch:falls", n="1", any_sign=("n",))
def falls(canvas: Canvas, n: float) -> None:
    """With more falls than are drawn, dots stand for the others."""
    count, gap = max(1, min(round(n), _MOST_FALLS)), 7.0
    left, right = -gap * (count - 1) / 2, gap * (count - 1) / 2
    for fall in range(count):
        at = complex(left + gap * fall, 0)
        _force(canvas, at, 9j, "$T$", UP)
        if fall % 2:
            canvas.circle(at - gap / 2, gap / 2, THICK, PALE)
            canvas.dot(at - gap / 2, 0.5)
            canvas.line(at - gap / 2, at - gap / 2 - 5j)
        elif fall == count - 1:  # the rope's end is tied to the block
            canvas.line(at, at - 5j)
    if count > 2:
        canvas.line(complex(left + gap / 2, -5), complex(right - (0 if count % 2 else gap / 2), -5))
    if n > count:
        canvas.text("…", complex(right + 2, 5), RIGHT)
    _force(canvas, -5j, -9j, "$F$", DOWN)


@figure("sketch:trapezoid")
def trapezoid(canvas: Canvas) -> None:
    ramp, end, top = 10.0, 40.0, 13j
    canvas.polygon((0j, ramp + top, end - ramp + top, end + 0j), THICK, PALE)
    canvas.arrow(0j, end + 5 + 0j, pen=MEDIUM)
    canvas.arrow(0j, top + 4j, pen=MEDIUM)
    canvas.line(top, ramp + top, pen=DASHED)
    for x in (ramp, end - ramp):
        canvas.line(x + 0j, x + top, pen=DASHED)
    canvas.text("$v$", top, LEFT)
    canvas.text("$x$", (end + top) / 2)
    canvas.horizontal(0j, ramp + 0j, -4.5, "$ta$")
    canvas.horizontal(end - ramp + 0j, end + 0j, -4.5, "$ta$")
    canvas.horizontal(0j, end + 0j, -8, "$t$")


@figure("sketch:flywheel")
def flywheel(canvas: Canvas) -> None:
    for y in (0j, -19j):
        canvas.line(y, y + 18)
        motor(canvas, y, 3.5)
        canvas.spin_arrow(y + 10, radius=3.2)
        canvas.text("$omega$", y + 10 + 3.4j, UP)
    canvas.rectangle(16 - 4.5j, 42 + 4.5j, THICK, PALE)
    canvas.caption("moving_parts", 29 + 0j, 0j)
    canvas.rectangle(17 - 25j, 20 - 13j, THICK, PALE)
    canvas.text("$J$", 20.5 - 19j, RIGHT)
    canvas.caption("same_energy", 29 - 9j, 0j)


def _components(canvas: Canvas, at: Point, angle: float, labels: tuple[str, str, str, str]) -> None:
    """Draw a force. `labels` name its level and upright components, itself, and its angle."""
    tip = polar(23, angle)
    canvas.line(at + tip.real, at + tip, at + tip.imag * 1j, pen=DASHED)
    canvas.arrow(at, at + tip, pen=MEDIUM)
    _force(canvas, at, tip.real + 0j, labels[0], RIGHT)
    _force(canvas, at, tip.imag * 1j, labels[1], LEFT)
    canvas.text(labels[2], at + tip + 0.3, RIGHT)
    _angle(canvas, at, 0, angle, 10, labels[3])


@figure("sketch:tooth")
def tooth(canvas: Canvas) -> None:
    canvas.arc(16j, 16, 235, 305, CENTRE)
    _components(canvas, 0j, 25, ("$Ft$", "$Fr$", "", "$alpha$"))


@figure("sketch:helical-tooth")
def helical_tooth(canvas: Canvas) -> None:
    _components(canvas, 0j, 25, ("$Ft$", "$Fa$", "$[F']$", "$beta$"))
    _components(canvas, -16j, 25, ("$[F']$", "$Fr$", "", "$alpha_n$"))
    canvas.caption("tangent_plane", 10 - 0.6j)
    canvas.caption("normal_plane", 10 - 16.6j)
