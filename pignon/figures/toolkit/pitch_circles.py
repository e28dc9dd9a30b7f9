"""A spur pair without its teeth, for when their numbers are asked."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, GREY, PALE, THICK, WHITE, Point
from pignon.figures.toolkit.arrows import turning_arrow
from pignon.figures.toolkit.callouts import part_number
from pignon.figures.toolkit.dimensions import horizontal, untrue

CENTRE_DISTANCE = 28.0
_ADDENDUM = 1.1


def pinion_radius(ratio: float) -> float:
    """Not to scale: a ruler would give the pitch diameters, and so the numbers of teeth."""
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
