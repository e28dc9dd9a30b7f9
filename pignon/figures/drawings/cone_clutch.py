"""A cone clutch in axial section."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import LEFT, RIGHT, between, clamp, mirrored, polar, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import BLACK, BOLD, CENTRE, MEDIUM, PALE, THIN, WHITE, Point
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.arrows import arrow, spin_arrow
from pignon.figures.toolkit.callouts import leader, part_number
from pignon.figures.toolkit.dimensions import angular, vertical
from pignon.figures.toolkit.hatching import section

OUTER = 21.0  # Re on paper
WALL = 2.8
SHAFT, HUB = 2.4, 5.2  # radii
SPRING, COIL = 11.0, 3.8  # its length beyond the cone, and its radius


def _cone(canvas: Canvas, half: list[Point], shaft_end: float, hatching: float) -> None:
    """`half` starts and ends on the shaft, at the hub's outer end and then at its inner one."""
    section(canvas, half, mirrored(half), angle=hatching, spacing=1.6)
    corners = [complex(shaft_end, SHAFT), half[-1]]
    canvas.polygon(corners + mirrored(corners)[::-1])


def _spring(canvas: Canvas, start: float, end: float) -> None:
    """Cut coils between the inner cone's hub and a collar on its shaft."""
    for index in range(4):
        x = start + 0.7 + (end - start - 1.4) * index / 3
        for y in (COIL, -COIL):
            canvas.circle(complex(x, y), 0.7, None, BLACK)
        if index:
            canvas.line(complex(x, COIL), complex(x - (end - start - 1.4) / 3, -COIL), pen=MEDIUM)
    canvas.polygon(rectangle(complex(end, -HUB), complex(end + 1.5, HUB)), fill=WHITE)


@figure(Re="mm", Ri="mm", alpha="deg")
def draw(canvas: Canvas, Re: float, Ri: float, alpha: float) -> None:
    require(Ri < Re, "not_less", name="Ri", limit="Re")
    require(alpha < 90, "not_less", name="alpha", limit="90°")
    # An unusual cone keeps its angle, but its lining is lengthened or shortened to fit.
    slope = clamp(alpha, 4, 65)
    drop = min(OUTER * (1 - Ri / Re), OUTER - HUB - 2 * WALL)
    width = clamp(drop / math.tan(math.radians(slope)), 8, 22)
    width = min(width, (OUTER - HUB - WALL - 3) / math.tan(math.radians(slope)))
    inner = OUTER - width * math.tan(math.radians(slope))
    small, large = complex(0, inner), complex(width, OUTER)
    wall, web = WALL * 1j, -2.5 - WALL

    cup = [web - 5 + SHAFT * 1j, web - 5 + HUB * 1j, web + HUB * 1j, small + web + wall]
    cup += [small + wall, large + wall, large, small, small - 2.5, -2.5 + SHAFT * 1j]
    _cone(canvas, cup, web - 13, 135)
    hub_end = WALL + 6
    cone = [complex(hub_end, SHAFT), complex(hub_end, HUB), complex(WALL, HUB)]
    cone += [between(small, large, WALL / width) - wall, large - wall, large, small, SHAFT * 1j]
    shaft_end = max(hub_end, width) + SPRING + 4
    _cone(canvas, cone, shaft_end, 45)
    canvas.line(small, large, pen=BOLD)
    canvas.line(*mirrored((small, large)), pen=BOLD)
    # Seen beyond the cut: the mouth of each cone.
    mouth = (large, complex(width, SHAFT if width > hub_end else HUB))
    canvas.line(*mouth, pen=MEDIUM)
    canvas.line(*mirrored(mouth), pen=MEDIUM)
    feather = rectangle(complex(1.5, SHAFT - 0.9), complex(hub_end - 1, SHAFT + 0.9))
    canvas.polygon(feather, MEDIUM, PALE)
    _spring(canvas, hub_end, shaft_end - 3)
    canvas.line(web - 19, shaft_end + 15, pen=CENTRE)

    middle = between(small, large)
    tail = middle + polar(11, 90 + slope)
    arrow(canvas, tail, middle)
    canvas.text("$Fn$", tail - 0.3 - 0.5j, LEFT)
    push = complex(WALL, HUB + 2)
    tail = push + max(hub_end, width) + 4
    arrow(canvas, tail, push)
    canvas.text("$Fa$", tail + 0.5j, RIGHT)
    spin_arrow(canvas, web - 9.5, "$C$", 6.5, hidden=SHAFT + 0.6)
    part_number(canvas, 1, web + WALL / 2 + 11j, web - 6 + 16j)
    part_number(canvas, 2, large.conjugate() - 1 + wall / 2, complex(width + 6, 5 - OUTER))
    coil = complex(shaft_end - 4.5, -COIL)
    leader(canvas, canvas.words["spring"], coil, coil + 1 - 6j, size=SMALL)
    canvas.line(large + 17, large, large + polar(17, slope), pen=THIN)
    angular(canvas, large, 0, slope, 15, canvas.given("alpha", alpha, "deg"))
    # Each radius is taken on the side where its extension line leaves the outline at once.
    for corner, x, name in ((small, web - 17, "$Ri$"), (large, shaft_end + 13, "$Re$")):
        vertical(canvas, complex(x), corner.conjugate(), x, name)


@figure(alpha="deg")
def balance(canvas: Canvas, alpha: float) -> None:
    """The inner cone on its own: the two halves of Fn, whose axial parts balance Fa."""
    slope = clamp(alpha, 15, 30)
    small = 7j
    large = small + polar(18, slope)
    canvas.polygon([small, large, *mirrored((large, small))], fill=PALE)
    canvas.line(-4, large.real + 2, pen=CENTRE)
    middle = between(small, large)
    tail = middle + polar(11, 90 + slope)
    for start, end in ((tail, middle), mirrored((tail, middle))):
        arrow(canvas, start, end)
        canvas.text("$Fn$/2", start, LEFT)
    canvas.line(middle, middle + 12j, pen=THIN)
    angular(canvas, middle, 90, 90 + slope, 9, "$alpha$")
    arrow(canvas, large.real + 13, large.real, "$Fa$")
    canvas.text(canvas.words["along_the_axis"], large.real + 16 + 0j, RIGHT)
