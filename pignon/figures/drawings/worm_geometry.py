"""A worm from the side, and one turn of its pitch helix laid flat."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, UP, angle_of, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, GREY, MEDIUM, PALE, THICK, THIN, WHITE, Point
from pignon.figures.registry import figure, whole
from pignon.figures.toolkit.dimensions import angular, horizontal, untrue, vertical
from pignon.figures.toolkit.teeth import ADDENDUM, DEDENDUM, PRESSURE_ANGLE

RADIUS = 11.0  # of the pitch cylinder
MAX_STARTS = 12
TURN = 38.0  # the unrolled circumference


def _thread(canvas: Canvas, x: float, pitch: float, lead: float) -> None:
    """The near half turn of the right-hand thread that crosses the axis at `x`."""

    def edge(height: float, side: int) -> list[Point]:
        rise = height * pitch / math.pi
        half = pitch / 4 - rise * math.tan(math.radians(PRESSURE_ANGLE))
        turns = (side * step / 32 for step in range(-8, 9))
        return [
            complex(x + side * half - lead * turn, (RADIUS + rise) * math.sin(math.tau * turn))
            for turn in turns
        ]

    right, left = edge(ADDENDUM, 1), edge(ADDENDUM, -1)
    flanks = [*edge(-DEDENDUM, 1), right[-1], left[0], *edge(-DEDENDUM, -1), left[-1], right[0]]
    canvas.polygon(flanks, THIN, PALE)
    canvas.polygon(right + left, MEDIUM, WHITE)


def _unrolled_turn(canvas: Canvas, corner: Point, slope: float) -> None:
    top, foot = corner + UP * TURN, corner + TURN * untrue(slope, 0.26, 0.62)
    canvas.polygon([corner, foot, top], THIN, PALE)
    canvas.line(foot, top)
    vertical(canvas, corner, top, corner.real - 3, canvas.words["one_turn"])
    horizontal(canvas, corner, foot, corner.imag - 5.5, "$pz$")
    angular(canvas, top, -90, angle_of(foot - top), 20, "$gamma$")
    angular(canvas, foot, angle_of(top - foot), 180, 4.5, "$beta$")
    canvas.text(canvas.words["unrolled"], (corner + foot) / 2 - 7.5j, DOWN, SMALL)
    canvas.text(canvas.words["not_to_scale"], (corner + foot) / 2 - 11j, DOWN, SMALL)


@figure(Z="1", d="mm", px="mm")
def draw(canvas: Canvas, Z: float, d: float, px: float) -> None:
    starts = whole("Z", Z, most=MAX_STARTS)
    pitch = min(untrue(2 * RADIUS * px / d, 6, 8.5), 40 / starts)
    lead, count = starts * pitch, max(starts + 1, round(42 / pitch))
    tip, root = (RADIUS + height * pitch / math.pi for height in (ADDENDUM, -DEDENDUM))
    left, right = -lead / 4 - pitch / 2, (count - 0.5) * pitch + lead / 4

    canvas.polygon(rectangle(left - 5 - 4.5j, right + 5 + 4.5j), THICK, WHITE)
    canvas.polygon(rectangle(complex(left, -root), complex(right, root)), THICK, GREY)
    for index in range(count):
        _thread(canvas, index * pitch, pitch, lead)
    canvas.line(left - 7, right + 7, pen=CENTRE)
    for side in (UP, DOWN):
        canvas.line(left + side * RADIUS, right + side * RADIUS, pen=CENTRE)

    crest = complex(-lead / 4, tip)
    horizontal(canvas, crest, crest + pitch, tip + 3, "$px$")
    horizontal(canvas, crest, crest + lead, tip + 9, "$pz$")
    last = (count - 1) * pitch
    vertical(canvas, complex(left, -root), complex(left, root), left - 9, "$df$")
    vertical(canvas, complex(right, -RADIUS), complex(right, RADIUS), right + 12, "$d$")
    crests = complex(last + lead / 4, -tip), complex(last - lead / 4, tip)
    vertical(canvas, *crests, right + 18.5, "$da$")
    _unrolled_turn(canvas, right + 31 - 13j, starts * px / (math.pi * d))
