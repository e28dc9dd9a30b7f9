"""A screw jack with a right-hand square thread, and one turn of that thread unrolled."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, UP, clamp, clipped, placed, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, GREY, MEDIUM, PALE, THICK, WHITE, Point
from pignon.figures.registry import figure, whole
from pignon.figures.toolkit.arrows import arrow, spin_arrow
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import angular, horizontal, vertical
from pignon.figures.toolkit.hatching import section
from pignon.figures.toolkit.joints import frame

CORE, CREST, NUT = 5.2, 7.0, 13.0  # radii on paper
PITCH = 3.6
HEIGHT = 7.5 * PITCH  # of the threaded length
MAX_STARTS = 12


def _thread(canvas: Canvas, starts: int) -> list[Point]:
    """Returns the upper corner of each crest on the right, from the bottom up."""
    canvas.polygon(rectangle(complex(-CORE, 0), complex(CORE, HEIGHT)), THICK, WHITE)
    rise = starts * PITCH / 2  # over the half turn that faces the reader
    corners = []
    for index in range(-starts - 1, round(HEIGHT / PITCH) + 1):
        left = complex(-CREST, (index + 0.25) * PITCH)  # no corner falls on an end
        right = left + complex(2 * CREST, rise)
        band = [left, right, right + PITCH * 0.5j, left + PITCH * 0.5j]
        # Laid on its side to be cut flat where the thread runs out.
        if kept := clipped(placed(band, 0j, DOWN), 0, HEIGHT):
            canvas.polygon(placed(kept, 0j, UP), MEDIUM, GREY)
        if 0 < band[2].imag <= HEIGHT:
            corners.append(band[2])
    return corners


def _unrolled(canvas: Canvas, at: Point, slope: float) -> None:
    base = 27.0
    height = base * clamp(0.17 + slope, 0.2, 0.6)
    canvas.polygon([at, at + base, at + complex(base, height)], MEDIUM, PALE)
    canvas.line(at, at + complex(base, height))
    angular(canvas, at, 0, math.degrees(math.atan(height / base)), 21, "$gamma$")
    canvas.text(canvas.words["unrolled"], at + base / 2 - 3j, DOWN, SMALL)
    canvas.text(canvas.words["not_to_scale"], at + base / 2 - 6.5j, DOWN, SMALL)


@figure(dm="mm", p="mm", Z="1")
def draw(canvas: Canvas, dm: float, p: float, Z: float) -> None:
    starts = whole("Z", Z, most=MAX_STARTS)
    for way in (1, -1):
        section(canvas, rectangle(complex(way * CORE, PITCH), complex(way * NUT, 4 * PITCH)))
        frame(canvas, complex(way * (NUT - 2.5), PITCH), width=5)
    corners = _thread(canvas, min(starts, 4))
    top = HEIGHT * 1j
    canvas.polygon(rectangle(top - 3, top + 3 + 7j), THICK, WHITE)
    for half, low, high in ((7, 7, 8.3), (9, 10.9, 13)):
        corners_of_race = top + complex(-half, low), top + complex(half, high)
        canvas.polygon(rectangle(*corners_of_race), THICK, WHITE)
    for x in (-4.8, 4.8):
        canvas.circle(top + complex(x, 9.6), 1.3, MEDIUM, GREY)
    leader(canvas, canvas.words["thrust"], top + 4.8 + 9.6j, top + 13 + 9.6j, size=SMALL)
    canvas.line(-1.5j, top + 13j, pen=CENTRE)

    arrow(canvas, top + 21j, top + 13j, "$F$")
    spin_arrow(canvas, top + 3.6j, "$C$", 6.5, UP, hidden=3.4)
    mean = (CORE + CREST) / 2
    horizontal(canvas, complex(-mean), complex(mean), -7, "$dm$")
    vertical(canvas, corners[-3], corners[-2], NUT + 3, "$p$")
    leader(canvas, canvas.words["nut"], -10.5 + 11j, -12 + 19j, size=SMALL)
    _unrolled(canvas, 21 + 6j, Z * p / (math.pi * dm))
