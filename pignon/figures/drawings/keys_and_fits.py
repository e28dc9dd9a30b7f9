"""What holds a hub on its shaft: keys, a taper and a cylindrical fit."""

import math
from collections.abc import Sequence

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, between, clamp, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DARK, GREY, PALE, THICK, THIN, Point
from pignon.figures.outlines import arc_points, break_points, mirrored, rectangle
from pignon.figures.registry import figure, require, whole
from pignon_grader.wording.messages import Topic

say = Topic("figures/keys_and_fits")


def _cut_key(canvas: Canvas, corner: Point, opposite: Point) -> None:
    canvas.rectangle(corner, opposite, THICK, GREY)
    canvas.hatch(rectangle(corner, opposite), angle=120, spacing=0.9)


# A square-ended parallel key between a shaft and a hub.

SHAFT, HUB = 10.5, 19.0  # radii on paper
KEY_WIDTH, KEY_HEIGHT = 8.5, 7.5  # larger than any true one: its size is asked


def _cross_section(canvas: Canvas, width: float, seat: float, top: float) -> None:
    play = 0.8  # over the key
    half = width / 2
    edge = math.degrees(math.asin(half / SHAFT))
    rim = arc_points(0j, SHAFT, 90 + edge, 450 - edge)
    keyway = [complex(half, top + play), complex(-half, top + play)]
    canvas.section(arc_points(0j, HUB)[:-1], rim + keyway, angle=135, spacing=2.4)
    canvas.section([*rim, complex(half, seat), complex(-half, seat)])
    _cut_key(canvas, complex(-half, seat), complex(half, top))
    canvas.centre_lines(0j, HUB, 1.5)
    canvas.horizontal(complex(-half, top), complex(half, top), HUB + 3.5, "$a$")
    canvas.turning_arrow(0j, HUB + 2.5, 118, 152, "$C$")
    canvas.callout("hub", polar(14, -115), polar(HUB + 3, -115))


def _cut_away(canvas: Canvas, start: Point, length: float, seat: float, top: float) -> Point:
    """The shaft without its hub, cut away around the key; returns its far end, on the axis."""
    end = start + length + 7
    near, far = start + 3.5, end - 3.5
    up = SHAFT * 1j
    canvas.line(near + up, start + up)
    canvas.line(far + up, end + up, end - up, start - up)
    canvas.line(*break_points(start - up, start + up), pen=THIN)
    floor = (seat - 2.5) * 1j
    edge = break_points(near - 1.5 + floor, far + 1.5 + floor, 0.5)
    torn = [near - 2.3 + up, *edge, far + 2.3 + up]
    canvas.line(*torn, pen=THIN)
    canvas.hatch([*torn, far + up, far + seat * 1j, near + seat * 1j, near + up])
    canvas.rectangle(near + seat * 1j, far + top * 1j, None, GREY)
    canvas.rectangle(near + up, far + top * 1j, THIN, DARK)
    canvas.rectangle(near + seat * 1j, far + top * 1j)
    canvas.line(start - 1.5, end + 1.5, pen=CENTRE)
    return end


def _key_alone(canvas: Canvas, centre: Point) -> None:
    """Draw the key: the shaft pushes the lower half of a side, the hub the other's upper half."""
    corner = complex(KEY_WIDTH, KEY_HEIGHT) / 2
    _cut_key(canvas, centre - corner, centre + corner)
    for way, part in ((-1, "hub"), (1, "shaft")):
        flank = centre + way * complex(KEY_WIDTH / 2, -KEY_HEIGHT / 4)
        canvas.arrow(flank + way * 11, flank, "$F$")
        canvas.caption(part, flank + way * 6.5 - 0.8j)
    canvas.caption("key_alone", centre - 8j)
    canvas.caption("not_to_scale", centre - 11.5j)


@figure("parallel-key", d="mm", l="mm", a="mm", b="mm")
def parallel_key(canvas: Canvas, d: float, l: float, a: float, b: float) -> None:  # noqa: E741
    require(a < 0.6 * d and b < 0.6 * d, "key_too_large")
    length = clamp(2 * SHAFT * l / d, 16, 26)
    seat, top = SHAFT - KEY_HEIGHT / 2, SHAFT + KEY_HEIGHT / 2
    _cross_section(canvas, KEY_WIDTH, seat, top)

    start = complex(HUB + 4)
    end = _cut_away(canvas, start, length, seat, top)
    near, far = start + 3.5 + top * 1j, end - 3.5 + top * 1j
    canvas.horizontal(near, far, top + 4, canvas.given("l", l, "mm"))
    canvas.vertical(far - KEY_HEIGHT * 1j, far, end.real + 3, "$b$")
    canvas.diameter(0j, SHAFT, -48, "Ø " + canvas.given("d", d, "mm"), HUB - SHAFT + 5)
    canvas.callout("key", near + 2 - 1j, start - 2 + (HUB + 1) * 1j)
    canvas.callout("shaft", end - 10 - 6j, end - 7 - 15j)
    _key_alone(canvas, end + 29 + 4j)


# A key out of its hub. Heights are on paper, above the shaft's axis.

RADIUS = 15.0  # of a keyed shaft
TOP = RADIUS + 5.5  # of a key: higher than any true one, whose height in the hub is asked


def _keyed_end_view(canvas: Canvas, width: float, seat: float, top: float) -> None:
    """A keyed section about the origin, with the torque and the hub's force that resists it."""
    corner = complex(width / 2, seat)
    opening = math.degrees(math.acos(corner.real / RADIUS))
    canvas.section([*arc_points(0j, RADIUS, 180 - opening, 360 + opening), corner, corner - width])
    _cut_key(canvas, corner - width, complex(corner.real, top))
    canvas.line(-RADIUS - 1.5, RADIUS + 1.5, pen=CENTRE)
    canvas.line(-UP * (RADIUS + 1.5), UP * (top + 1.5), pen=CENTRE)
    flank = complex(-corner.real, RADIUS)
    canvas.push(flank - 11, flank, "$F$", LEFT)
    canvas.turning_arrow(0j, RADIUS + 3, 190, 230, "$C$")


def _keyed_side_view(canvas: Canvas, key: Sequence[Point]) -> tuple[float, float]:
    """The shaft cut away around a key, whose outline runs from top left under it to top right.

    The part that bears on the hub is dark. Returns where the shaft starts and ends.
    """
    near, far = key[0].real, key[-1].real
    start, end, rim = near - 6, far + 6, UP * RADIUS
    floor = UP * (min(point.imag for point in key) - 2.5)
    torn = [near - 4 + rim, *break_points(near - 2 + floor, far + 2 + floor, 0.5), far + 4 + rim]
    canvas.section(torn, pen=THIN)
    for side in (rim, -rim):
        canvas.line(start + side, end + side)
    for x in (start, end):
        canvas.line(*break_points(x - rim, x + rim), pen=THIN)
    canvas.line(start - 1.5, end + 1.5, pen=CENTRE)
    canvas.polygon(key, None, GREY)
    exposed = [point for point in key if point.imag >= RADIUS - 1e-6]
    canvas.polygon(exposed, THIN, DARK)
    canvas.polygon(key)
    canvas.caption("not_to_scale", (start + end) / 2 - rim - 1j)
    return start, end


@figure("key-length", d="mm", a="mm", b="mm", t1="mm")
def key_length(canvas: Canvas, d: float, a: float, b: float, t1: float) -> None:
    """Draw a parallel key whose length is sought."""
    near, far = 45.0, 71.0  # the key's ends, which do not tell its length
    half, seat, top = 5.5, RADIUS - 7.5, TOP
    _keyed_end_view(canvas, 2 * half, seat, top)
    canvas.vertical(half + UP * seat, UP * RADIUS + half, RADIUS + 3, "$t1$")
    canvas.vertical(half + UP * seat, half + UP * top, RADIUS + 12, "$b$")

    flank = [UP * top, UP * RADIUS, UP * seat]
    _, end = _keyed_side_view(canvas, [near + y for y in flank] + [far + y for y in flank[::-1]])
    canvas.horizontal(near + flank[0], far + flank[0], top + 4, "$L_min$")
    canvas.vertical(end + flank[1], far + flank[0], end + 5, "$E$")
    canvas.vertical(end - flank[1], end + flank[1], end + 13, "Ø " + canvas.given("d", d, "mm"))
    canvas.callout("face", near + 2 + UP * (RADIUS + 1.2), near - 6 + UP * (top + 7))


def _segment(start: float, length: float, seat: float, top: float) -> list[Point]:
    """The key's outline, with a point at each place where it leaves the shaft."""
    height = top - seat
    radius = (length**2 / 4 + height**2) / (2 * height)
    centre = complex(start + length / 2, seat + radius)
    whole, sunk = (math.degrees(math.acos((centre.imag - y) / radius)) for y in (top, RADIUS))
    arcs = ((-whole, -sunk), (-sunk, sunk), (sunk, whole))
    return [p for first, last in arcs for p in arc_points(centre, radius, 270 + first, 270 + last)]


@figure("woodruff-key", d="mm", B="mm", M="mm", E="mm")
def woodruff_key(canvas: Canvas, d: float, B: float, M: float, E: float) -> None:
    """Draw a Woodruff key: a segment of a disc, sunk in a shaft."""
    start, width = 42.0, 8.0  # on paper: the key's left end, and its width, which is not given
    require(M < d < M + B, "key_not_seated")
    scale = 2 * RADIUS / d
    seat, top = RADIUS - clamp((d - M) * scale, 4, 12), TOP
    length = clamp(E * scale, 2.1 * (top - seat), 42)
    _keyed_end_view(canvas, width, seat, top)
    bottom, floor = -UP * RADIUS, width / 2 + UP * seat
    canvas.vertical(bottom, floor, RADIUS + 8, "$M$")
    canvas.vertical(floor, width / 2 + UP * top, RADIUS + 8, "$B$")

    key = _segment(start, length, seat, top)
    _, end = _keyed_side_view(canvas, key)
    canvas.horizontal(key[0], key[-1], top + 4, canvas.given("E", E, "mm"))
    canvas.vertical(end - bottom, key[-1], end + 5, "$H$")
    canvas.vertical(end + bottom, end - bottom, end + 13, "Ø " + canvas.given("d", d, "mm"))
    canvas.callout("face", key[0] + 3 - 1.2j, key[0] - 6 + 7j)


# A hub driven on to a tapered shaft end by a nut. The taper is exaggerated.

LARGE, TAPER_HUB, THREAD = 10.5, 16.5, 3.6  # radii on paper
WASHER, NUT = 1.4, 5.0  # thicknesses


def _nut(canvas: Canvas, face: float, reach: float) -> float:
    """The threaded end, its washer and its nut, from the hub's `face`; returns where they end."""
    back, end = face + WASHER + NUT, face + WASHER + NUT + 2.5
    canvas.rectangle(complex(face, -THREAD), complex(end, THREAD))
    for y in (THREAD - 0.7, 0.7 - THREAD):
        canvas.line(complex(back, y), complex(end, y), pen=THIN)
    canvas.cylinder(face, face + WASHER, reach)
    canvas.cylinder(face + WASHER, back, 5.6)
    canvas.rectangle(complex(face + WASHER, -2.8), complex(back, 2.8))
    return end


@figure("taper-fit", D="mm", d="mm", L="mm")
def taper_fit(canvas: Canvas, D: float, d: float, L: float) -> None:
    start = -17.0  # where the shaft is broken off
    require(d < D, "not_less", name="d", limit="D")
    length = clamp(2 * LARGE * L / D, 20, 30)
    drop = clamp(length * (0.07 + (D - d) / (2 * L)), 2, 3.8)
    slope = math.degrees(math.atan(drop / length))
    large, small = LARGE * 1j, complex(length, LARGE - drop)

    # The hub overhangs the cone, so that the washer bears on the hub alone.
    face = length + 1.5
    hub = [large, small, small + 1.5, complex(face, TAPER_HUB), TAPER_HUB * 1j]
    canvas.cut_ring(hub)
    canvas.polygon([large, small, *mirrored((small, large))])
    canvas.rectangle(complex(length, -THREAD), complex(face, THREAD))
    for y in (LARGE, -LARGE):
        canvas.line(complex(start, y), y * 1j)
    canvas.line(*break_points(start - large, start + large), pen=THIN)
    end = _nut(canvas, face, small.imag + 2.6)
    canvas.line(start - 1.5, end + 1.5, pen=CENTRE)

    canvas.vertical(-large - 8, large - 8, -8, "Ø $D$")
    canvas.vertical(small.conjugate(), small, length - 6, "Ø $d$")
    canvas.horizontal(-large, small.conjugate(), -TAPER_HUB - 6, "$L$")
    canvas.line(large, large + polar(16, 180 - slope), pen=THIN)
    canvas.angular(large, 180 - slope, 180, 14, "")
    canvas.text("$alpha$", large + polar(14, 180 - slope) + 3j, UP)
    middle = between(large, small)
    tip = middle + polar(TAPER_HUB + 6 - middle.imag, 90 - slope)
    canvas.arrow(middle, tip)
    canvas.text("$Fn$", tip - 1j + 0.5, RIGHT)
    washer = complex(face + WASHER, small.imag + 1.2)
    canvas.arrow(washer + 12, washer, "$Fa$")
    canvas.caption("exaggerated", complex(face + 2, -TAPER_HUB - 6), RIGHT)


@figure("taper-fit:balance")
def taper_fit_balance(canvas: Canvas) -> None:
    """Half of the hub on its own, as it is driven to the left: friction holds it back."""
    slope = 14
    large = 0j
    small = polar(34, -slope)
    canvas.polygon([large, small, complex(small.real, 6), 6j], fill=PALE)
    middle = between(large, small)
    canvas.push(middle - polar(12, 90 - slope), middle, "$Fn$", LEFT)
    rub = middle - polar(1.5, 90 - slope)
    canvas.arrow(rub, rub + polar(12, -slope))
    canvas.text("$f * Fn$", rub + polar(12, -slope) - 0.8j, DOWN)
    canvas.arrow(small.real + 12 - 1j, small.real - 1j, "$Fa$")
    canvas.line(small, small + 14, pen=THIN)
    canvas.line(small, small + polar(14, -slope), pen=THIN)
    canvas.angular(small, -slope, 0, 12, "$alpha$")
    canvas.text(canvas.words["along_the_axis"], small.real + 22 - 1j, RIGHT)


# A hole and a shaft with their limits. They are drawn alike, since the kind of fit is asked.

LEAST, MOST, BUSH = 8.0, 9.5, 14.5  # radii on paper
LENGTH = 15.0
LETTERS = "fghkmnp"  # by position, as in the table `fits`


def _limits(canvas: Canvas, start: float, letter: str, name: str) -> None:
    """The band in which a part's surface must lie, dimensioned on its right."""
    end = start + LENGTH
    canvas.both_halves(rectangle(complex(start, LEAST), complex(end, MOST)), THIN, DARK)
    canvas.line(start - 1.5, end + 1.5, pen=CENTRE)
    for radius, limit, offset in ((LEAST, "min", 7), (MOST, "max", 13)):
        corner = complex(end, radius)
        canvas.vertical(corner.conjugate(), corner, end + offset, f"${letter}_{limit}$")
    canvas.caption(name, complex(start + LENGTH / 2, BUSH + 0.5), UP)


@figure("iso-fit", D="mm")
def iso_fit(canvas: Canvas, D: float) -> None:
    canvas.cut_ring(rectangle(MOST * 1j, complex(LENGTH, BUSH)))
    canvas.rectangle(-MOST * 1j, complex(LENGTH, MOST))
    _limits(canvas, 0, "D", "hole")

    start = LENGTH + 22
    side = [complex(start, LEAST), complex(start + LENGTH, LEAST)]
    canvas.line(*side, *mirrored(side)[::-1])
    canvas.line(*break_points(side[0].conjugate(), side[0]), pen=THIN)
    _limits(canvas, start, "d", "shaft")
    caption = say.text("caption", canvas.lang, size=canvas.number(D, "mm", 7))
    canvas.text(caption, complex(start - 4, -BUSH - 2), DOWN, SMALL)


@figure("iso-fit:assembled", D="mm", hole_grade="1", position="1", shaft_grade="1")
def iso_fit_assembled(
    canvas: Canvas, D: float, hole_grade: float, position: float, shaft_grade: float
) -> None:
    """The shaft in its bush, with the fit as a drawing writes it, and then each part."""
    letter = LETTERS[whole("position", position, most=len(LETTERS)) - 1]
    start = complex(-42)
    canvas.cut_ring(rectangle(start + LEAST * 1j, start + complex(LENGTH, BUSH)))
    side = [start + complex(-4, LEAST), start + complex(LENGTH + 4, LEAST)]
    canvas.line(*side, *mirrored(side)[::-1])
    canvas.line(*break_points(side[0].conjugate(), side[0]), pen=THIN)
    canvas.line(start - 6, start + LENGTH + 6, pen=CENTRE)
    fit = f"Ø{canvas.number(D, figures=7)} H{hole_grade:g}/{letter}{shaft_grade:g}"
    canvas.diameter(start + LENGTH / 2, LEAST, 90, fit, BUSH - LEAST + 3)
    iso_fit.function(canvas, D)
