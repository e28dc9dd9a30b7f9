"""A square-ended parallel key between a shaft and a hub."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, arc_points, clamp, polar, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DARK, GREY, THICK, THIN, Point
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.arrows import arrow, turning_arrow
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import diameter, horizontal, vertical
from pignon.figures.toolkit.hatching import break_points, hatch, section

SHAFT, HUB = 10.5, 19.0  # radii on paper
WIDTH, HEIGHT = 8.5, 7.5  # of the key, larger than any true one: its size is asked
PLAY = 0.8  # over the key


def _cross_section(canvas: Canvas, width: float, seat: float, top: float) -> None:
    half = width / 2
    edge = math.degrees(math.asin(half / SHAFT))
    rim = arc_points(0j, SHAFT, 90 + edge, 450 - edge)
    keyway = [complex(half, top + PLAY), complex(-half, top + PLAY)]
    section(canvas, arc_points(0j, HUB)[:-1], rim + keyway, angle=135, spacing=2.4)
    section(canvas, [*rim, complex(half, seat), complex(-half, seat)])
    key = rectangle(complex(-half, seat), complex(half, top))
    canvas.polygon(key, THICK, GREY)
    hatch(canvas, key, angle=120, spacing=0.9)
    for reach in (HUB + 1.5, (HUB + 1.5) * 1j):
        canvas.line(-reach, reach, pen=CENTRE)
    horizontal(canvas, complex(-half, top), complex(half, top), HUB + 3.5, "$a$")
    turning_arrow(canvas, 0j, HUB + 2.5, 118, 152, "$C$")
    leader(canvas, canvas.words["hub"], polar(14, -115), polar(HUB + 3, -115), size=SMALL)


def _side_view(canvas: Canvas, start: Point, length: float, seat: float, top: float) -> Point:
    """The shaft without its hub, cut away around the key; returns its far end, on the axis."""
    end = start + length + 7
    near, far = start + 3.5, end - 3.5
    up = SHAFT * 1j
    canvas.line(near + up, start + up)
    canvas.line(far + up, end + up, end - up, start - up)
    canvas.line(*break_points(start - up, start + up), pen=THIN)
    floor = (seat - 2.5) * 1j
    torn = [
        near - 2.3 + up,
        *break_points(near - 1.5 + floor, far + 1.5 + floor, 0.5),
        far + 2.3 + up,
    ]
    canvas.line(*torn, pen=THIN)
    hatch(canvas, [*torn, far + up, far + seat * 1j, near + seat * 1j, near + up])
    canvas.polygon(rectangle(near + seat * 1j, far + top * 1j), None, GREY)
    canvas.polygon(rectangle(near + up, far + top * 1j), THIN, DARK)
    canvas.polygon(rectangle(near + seat * 1j, far + top * 1j))
    canvas.line(start - 1.5, end + 1.5, pen=CENTRE)
    return end


def _key_alone(canvas: Canvas, centre: Point) -> None:
    """The shaft pushes the lower half of one side, and the hub the upper half of the other."""
    corner = complex(WIDTH, HEIGHT) / 2
    key = rectangle(centre - corner, centre + corner)
    canvas.polygon(key, THICK, GREY)
    hatch(canvas, key, angle=120, spacing=0.9)
    for way, part in ((-1, "hub"), (1, "shaft")):
        flank = centre + way * complex(WIDTH / 2, -HEIGHT / 4)
        arrow(canvas, flank + way * 11, flank, "$F$")
        canvas.text(canvas.words[part], flank + way * 6.5 - 0.8j, DOWN, SMALL)
    canvas.text(canvas.words["key_alone"], centre - 8j, DOWN, SMALL)
    canvas.text(canvas.words["not_to_scale"], centre - 11.5j, DOWN, SMALL)


@figure(d="mm", l="mm", a="mm", b="mm")
def draw(canvas: Canvas, d: float, l: float, a: float, b: float) -> None:  # noqa: E741
    require(a < 0.6 * d and b < 0.6 * d, "key_too_large")
    length = clamp(2 * SHAFT * l / d, 16, 26)
    seat, top = SHAFT - HEIGHT / 2, SHAFT + HEIGHT / 2
    _cross_section(canvas, WIDTH, seat, top)

    start = complex(HUB + 4)
    end = _side_view(canvas, start, length, seat, top)
    near, far = start + 3.5 + top * 1j, end - 3.5 + top * 1j
    horizontal(canvas, near, far, top + 4, canvas.given("l", l, "mm"))
    vertical(canvas, far - HEIGHT * 1j, far, end.real + 3, "$b$")
    diameter(canvas, 0j, SHAFT, -48, "Ø " + canvas.given("d", d, "mm"), HUB - SHAFT + 5)
    leader(canvas, canvas.words["key"], near + 2 - 1j, start - 2 + (HUB + 1) * 1j, size=SMALL)
    leader(canvas, canvas.words["shaft"], end - 10 - 6j, end - 7 - 15j, size=SMALL)
    _key_alone(canvas, end + 29 + 4j)
