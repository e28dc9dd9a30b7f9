"""A deep-groove ball bearing between its shaft and its housing, in axial section."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, mirrored, rectangle
from pignon.figures.model import BLACK, CENTRE, THICK, THIN, WHITE, Point
from pignon.figures.toolkit.arrows import arrow
from pignon.figures.toolkit.hatching import break_points, section

BORE, SHOULDER, OUTER, HOUSING = 7.0, 9.0, 17.0, 20.5  # radii
HALF_WIDTH = 4.5
RING, BALL = 3.2, 3.0  # a ring's thickness, and a ball's radius
SHAFT_START, SHAFT_END = -19.0, 14.0


def mounted_bearing(canvas: Canvas) -> None:
    """Centred on the origin. Its two shoulders take a thrust of the shaft towards the right."""
    side = [complex(SHAFT_START, SHOULDER), complex(-HALF_WIDTH, SHOULDER)]
    canvas.line(*side, *mirrored(side)[::-1])
    seat = [complex(-HALF_WIDTH, BORE), complex(SHAFT_END, BORE)]
    canvas.line(*seat, *mirrored(seat)[::-1])
    canvas.line(*break_points(side[0].conjugate(), side[0]), pen=THIN)

    stop = OUTER - 2
    housing = [complex(-8, OUTER), complex(HALF_WIDTH, OUTER), complex(HALF_WIDTH, stop)]
    housing += [complex(9, stop), complex(9, HOUSING), complex(-8, HOUSING)]
    section(canvas, housing, mirrored(housing), angle=135, spacing=2.2)
    for way in (1, -1):
        body = rectangle(complex(-HALF_WIDTH, way * BORE), complex(HALF_WIDTH, way * OUTER))
        canvas.polygon(body)
        for low in (BORE, OUTER - RING):
            corners = complex(-HALF_WIDTH, way * low), complex(HALF_WIDTH, way * (low + RING))
            section(canvas, rectangle(*corners), spacing=1.1)
        canvas.circle(way * (BORE + OUTER) * 0.5j, BALL, THICK, WHITE)
    canvas.line(SHAFT_START - 1.5, SHAFT_END + 1.5, pen=CENTRE)


def shaft_load(canvas: Canvas, direction: Point, markup: str) -> None:
    """A force of the shaft on the bearing, from its centre: radial (UP) or axial (RIGHT)."""
    tip = direction * (BORE if direction.imag else BORE + 3)
    canvas.circle(0j, 0.6, None, BLACK)
    arrow(canvas, 0j, tip)
    canvas.text(markup, 0.6 * tip + (0.8 if direction.imag else -0.8j), DOWN if tip.real else RIGHT)
