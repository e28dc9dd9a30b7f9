"""An open belt on two pulleys."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import RIGHT, arc_points, placed, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import BOLD, CENTRE, MEDIUM, PALE, THIN
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.arrows import arrow, turning_arrow
from pignon.figures.toolkit.callouts import leader, part_number
from pignon.figures.toolkit.dimensions import angular, horizontal, untrue, vertical

LARGE, CENTRES = 18.0, 44.0  # on paper: the larger pulley's radius, and the centre distance


def _belt(canvas: Canvas, d1: float, d2: float, a: float) -> tuple[float, float, float]:
    """Returns both radii, and the angle at which the upper span meets the pulleys."""
    require(abs(d2 - d1) < 2 * a, "pulleys_too_near")
    # The angle of wrap is asked, and a protractor would read the true one.
    sine = untrue(abs(d2 - d1) / (2 * a), 0.15, 0.27) if d1 != d2 else 0
    radii = LARGE - CENTRES * sine, LARGE
    r1, r2 = radii if d1 <= d2 else radii[::-1]
    far = complex(CENTRES)
    leaving = 90 + math.degrees(math.asin((r2 - r1) / CENTRES))
    for centre, radius in ((0j, r1), (far, r2)):
        canvas.circle(centre, radius, MEDIUM, PALE)
        canvas.line(centre - 1.5j, centre + 1.5j, pen=THIN)
    canvas.line(-r1 - 1, far + r2 + 1, pen=CENTRE)
    wraps = arc_points(0j, r1, leaving, 360 - leaving) + arc_points(far, r2, -leaving, leaving)
    canvas.polygon(wraps, BOLD)
    return r1, r2, leaving


@figure(d1="mm", d2="mm", a="mm")
def draw(canvas: Canvas, d1: float, d2: float, a: float) -> None:
    r1, r2, leaving = _belt(canvas, d1, d2, a)
    far = complex(CENTRES)
    small, radius, start = (0j, r1, leaving) if d1 <= d2 else (far, r2, -leaving)
    end = 360 - leaving if d1 <= d2 else leaving
    for angle in (start, end):
        canvas.line(small, small + polar(radius + 4.5, angle), pen=THIN)
    angular(canvas, small, start, end, radius + 3, "$theta1$")
    vertical(canvas, -r1 * 1j, r1 * 1j, -r1 - 15, "$d1$")
    vertical(canvas, far - r2 * 1j, far + r2 * 1j, far.real + r2 + (7 if d1 <= d2 else 15), "$d2$")
    horizontal(canvas, 0j, far, -max(r1, r2) - 6, "$a$")

    along, out = polar(1, leaving - 90), polar(1, leaving)
    middle = (out * r1 + far + out * r2) / 2 + out * 2.5
    arrow(canvas, middle - along * 5, middle + along * 5, "$v$", MEDIUM)
    turning_arrow(canvas, far, r2 + 2.5, 85, 85 - math.degrees(9 / (r2 + 2.5)), "$N2$")
    turning_arrow(canvas, 0j, r1 + 5, 96, 96 - math.degrees(7 / (r1 + 5)), "$N1$")
    part_number(canvas, 1, polar(r1 * 0.6, -40), complex(r1 + 5, -3))
    inside = far + polar(r2 / 2, 50)
    part_number(canvas, 2, inside, inside if r2 > 10 else far - r2 - 5 - 3j)
    canvas.text(canvas.words["not_to_scale"], far + complex(3, -LARGE - 6), RIGHT, SMALL)


@figure(d1="mm", d2="mm", a="mm")
def slope(canvas: Canvas, d1: float, d2: float, a: float) -> None:
    """The right triangle that gives the slope of the spans, with the small pulley on the left."""
    r1, r2, leaving = _belt(canvas, min(d1, d2), max(d1, d2), a)
    far, out = complex(CENTRES), polar(1, leaving)
    corner = far + out * (r2 - r1)
    canvas.line(out * r1, 0j, corner, pen=THIN)
    canvas.line(0j, far, far + out * r2, pen=THIN)
    canvas.line(*placed((-1.8 + 0j, -1.8 + 1.8j, 1.8j), corner, out), pen=THIN)
    angular(canvas, 0j, 0, leaving - 90, 22, "$beta$")
    horizontal(canvas, 0j, far, -LARGE - 5, "$a$")
    difference = "($d2$ − $d1$)/2" if d1 <= d2 else "($d1$ − $d2$)/2"
    leader(canvas, difference, (far + corner) / 2, far + LARGE + 3 + 8j)
