"""Gears without their teeth: a spur pair by its pitch circles, helical gears by their cylinders.

Helical gears have upright axes, from which `beta` is measured. Their captions come from the
figure's own texts: `pitch_cylinders`, `unrolled_cylinder` and `gear_axis`.
"""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP, clamp, polar, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, GREY, PALE, THICK, THIN, WHITE, Contour, Point
from pignon.figures.toolkit.arrows import turning_arrow
from pignon.figures.toolkit.callouts import part_number
from pignon.figures.toolkit.dimensions import aligned, angular, horizontal, untrue, vertical

CENTRE_DISTANCE = 28.0
_ADDENDUM = 1.1
FACE = 13.0  # the width of a gear, along its axis
PAIR_WIDTH = 70.0
_TOOTH_SPACING = 2.2


def pinion_radius(ratio: float) -> float:
    """Return a radius that is not to scale: a ruler would give the numbers of teeth."""
    share = ratio / (1 + ratio)
    return CENTRE_DISTANCE * (
        untrue(share, 0.23, 0.36) if ratio <= 1 else untrue(share, 0.64, 0.77)
    )


def plain_pair(canvas: Canvas, ratio: float, distance: str, margin: float = 0.0) -> Point:
    """Tip and pitch circles (ISO 2203), pinion 1 on the origin; returns the pair's right edge.

    `distance` labels the centre distance. It and the numbers stand `margin` further out.
    """
    r1 = pinion_radius(ratio)
    r2, wheel = CENTRE_DISTANCE - r1, complex(CENTRE_DISTANCE)
    gears = ((0j, r1, GREY), (wheel, r2, PALE))
    for centre, radius, fill in gears:
        canvas.circle(centre, radius + _ADDENDUM, None, fill)
    for centre, radius, _ in gears:
        canvas.circle(centre, radius + _ADDENDUM)
        canvas.circle(centre, radius, CENTRE)
        canvas.circle(centre, 1.2 + radius / 8, THICK, WHITE)
        canvas.line(centre + DOWN * (radius + 2.5), centre + UP * (radius + 2.5), pen=CENTRE)
    canvas.line(-r1 - 2.5, wheel + r2 + 2.5, pen=CENTRE)
    bottom = -max(r1, r2) - margin - 6.5
    horizontal(canvas, DOWN * (r1 + 2.5), wheel + DOWN * (r2 + 2.5), bottom, distance)
    canvas.text(canvas.words["not_to_scale"], wheel + complex(3, bottom), RIGHT, SMALL)
    turning_arrow(canvas, 0j, r1 + margin + 3.5, 190, 245, "$N1$")
    turning_arrow(canvas, wheel, r2 + margin + 3.5, -25, -50, "$N2$")
    part_number(canvas, 1, polar(0.7 * r1, 130), polar(r1 + margin + 7, 130))
    part_number(canvas, 2, wheel + polar(0.7 * r2, 40), wheel + polar(r2 + margin + 7, 40))
    return wheel + r2 + _ADDENDUM


def _teeth(centre: Point, radius: float, low: float, high: float, beta: float) -> list[Contour]:
    """The helices on the near side between two heights; one of them runs through `centre`."""
    count = max(8, round(math.tau * radius / _TOOTH_SPACING))
    twist = math.tan(math.radians(beta)) / radius
    helices = []
    for index in range(-count, count + 1):
        start = math.tau * index / count
        first, last = sorted((side * math.pi / 2 - start) / twist for side in (-1, 1))
        first, last = max(first, low), min(last, high)
        if last - first > 0.5:
            heights = (first + (last - first) * step / 4 for step in range(5))
            points = (complex(radius * math.sin(start + twist * y), y) for y in heights)
            helices.append(Contour(tuple(centre + point for point in points)))
    return helices


def helical_wheel(
    canvas: Canvas,
    centre: Point,
    radius: float,
    beta: float,
    fill: float = PALE,
    herringbone: bool = False,
    stub: float = 4.0,
    bore: float | None = None,
) -> None:
    """A gear with `stub` of shaft on each side. A positive `beta` leans its teeth right."""
    shaft = complex(bore or clamp(radius / 3, 1.5, 3), FACE / 2 + stub)
    canvas.polygon(rectangle(centre - shaft, centre + shaft), THICK, WHITE)
    corner = complex(radius, FACE / 2)
    canvas.polygon(rectangle(centre - corner, centre + corner), THICK, fill)
    if herringbone:
        canvas.shape(_teeth(centre, radius, 0, FACE / 2, beta), THIN)
        canvas.shape(_teeth(centre, radius, -FACE / 2, 0, -beta), THIN)
    else:
        canvas.shape(_teeth(centre, radius, -FACE / 2, FACE / 2, beta), THIN)
    reach = UP * (shaft.imag + 1.5)
    canvas.line(centre - reach, centre + reach, pen=CENTRE)


def helix_angle(canvas: Canvas, at: Point, beta: float, radius: float = 15.0) -> None:
    """Marks the angle from an upright axis through `at` to a tooth that leans to the right."""
    canvas.line(at, at + UP * (radius + 1.5), pen=CENTRE)
    canvas.line(at, at + polar(radius + 1.5, 90 - beta), pen=THIN)
    angular(canvas, at, 90 - beta, 90, radius, "$beta$")


def helical_pair(
    canvas: Canvas, Z1: float, Z2: float, beta: float, distance: str, diameters: bool = False
) -> None:
    """Pinion 1 and wheel 2 from x = 0 to `PAIR_WIDTH`; `distance` labels their centre distance."""
    r1 = PAIR_WIDTH / 2 * clamp(Z1 / (Z1 + Z2), 0.17, 0.83)
    r2 = PAIR_WIDTH / 2 - r1
    pinion, wheel = complex(r1), complex(2 * r1 + r2)
    beta = clamp(beta, 15, 45)
    helical_wheel(canvas, pinion, r1, -beta, GREY)
    helical_wheel(canvas, wheel, r2, beta)
    helix_angle(canvas, wheel, beta)
    horizontal(canvas, pinion + 12j, wheel + 16.5j, 20, distance)
    part_number(canvas, 1, 1.5 + 4j, -3 + 12j)
    part_number(canvas, 2, PAIR_WIDTH - 3 + 4j, PAIR_WIDTH + 1.5 + 12j)
    if diameters:
        for centre, radius, name in ((pinion, r1, "$d1$"), (wheel, r2, "$d2$")):
            edge = centre + DOWN * FACE / 2
            horizontal(canvas, edge - radius, edge + radius, -18, name)
    canvas.text(
        canvas.words["pitch_cylinders"], PAIR_WIDTH / 2 - (20j if diameters else 14j), DOWN, SMALL
    )


def unrolled_teeth(canvas: Canvas, corner: Point, beta: float) -> None:
    """A piece of pitch cylinder laid flat from its lower left corner, with its three pitches."""
    beta = clamp(beta, 26, 38)
    width, height, axial = 48.0, 29.0, 23.0
    slope = math.tan(math.radians(beta))
    transverse = axial * slope
    canvas.polygon(rectangle(corner, corner + complex(width, height)), THIN, PALE)
    for index in range(-1, math.ceil(width / transverse)):
        foot = index * transverse
        heights = (max(0, -foot / slope), min(height, (width - foot) / slope))
        canvas.line(*(corner + complex(foot + y * slope, y) for y in heights))
    horizontal(canvas, corner, corner + transverse, corner.imag - 5.5, "$pt$")
    vertical(canvas, corner, corner + UP * axial, corner.real - 3.5, "$px$")
    start = corner + complex(slope, 1) * 14
    aligned(canvas, start, start + polar(axial * math.sin(math.radians(beta)), -beta), 0, "$pn$")
    axis = corner + 2 * transverse
    canvas.line(axis - 2j, axis + UP * (height + 2), pen=CENTRE)
    angular(canvas, axis, 90 - beta, 90, 13, "$beta$")
    canvas.text(canvas.words["gear_axis"], axis + UP * (height + 2), UP, SMALL)
    canvas.text(canvas.words["unrolled_cylinder"], corner + width / 2 - 8j, DOWN, SMALL)
