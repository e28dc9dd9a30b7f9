"""A pin-and-bush coupling between a geared motor and its machine, in axial section."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, UP, mirrored, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DARK, GREY, THICK, THIN, WHITE
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import spin_arrow
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.hatching import break_points, section

SHAFT, HUB, PINS, FLANGE = 3.5, 7.0, 12.0, 17.0  # radii on paper
GAP, THICKNESS, HUB_END, SHAFT_END = 0.6, 6.0, 14.0, 30.0  # from the middle plane


def _half(canvas: Canvas, way: int, hatching: float) -> None:
    profile = [(GAP, SHAFT), (GAP, FLANGE), (THICKNESS, FLANGE), (THICKNESS, HUB)]
    half = [complex(way * x, y) for x, y in (*profile, (HUB_END, HUB), (HUB_END, SHAFT))]
    section(canvas, half, mirrored(half), angle=hatching, spacing=1.6)
    side = [complex(way * SHAFT_END, SHAFT), complex(way * GAP, SHAFT)]
    canvas.line(*side, *mirrored(side)[::-1])
    canvas.line(*break_points(side[0], side[0].conjugate(), 0.5), pen=THIN)
    key = rectangle(complex(way * 2.5, SHAFT - 1.2), complex(way * (HUB_END - 1.5), SHAFT + 1.2))
    canvas.polygon(key, THICK, GREY)


@figure(C="N.m", N="tr/min")
def draw(canvas: Canvas, C: float, N: float) -> None:
    _half(canvas, -1, 135)
    _half(canvas, 1, 45)
    # The bush, then the pin: its stem, the shoulder that the nut clamps, its head and its nut.
    pieces = (
        (GAP, THICKNESS, 3.4, DARK),
        (-THICKNESS - 3.2, -GAP, 1.1, WHITE),
        (-GAP, THICKNESS, 1.9, WHITE),
        (THICKNESS, THICKNESS + 1.3, 2.7, WHITE),
        (-THICKNESS - 2, -THICKNESS, 2.1, WHITE),
    )
    for y in (PINS, -PINS):
        for left, right, half, fill in pieces:
            canvas.polygon(
                rectangle(complex(left, y - half), complex(right, y + half)), THICK, fill
            )
    canvas.line(-SHAFT_END - 1.5, SHAFT_END + 1.5, pen=CENTRE)

    spin_arrow(canvas, complex(-23), radius=6.5, hidden=SHAFT + 0.5)
    canvas.text(canvas.given("C", C, "N.m"), -11 + 8j, UP - 1)
    canvas.text(canvas.given("N", N, "tr/min"), 11 + 8j, UP + 1)
    for x, name in ((-23, "drive"), (23, "machine")):
        canvas.text(canvas.words[name], complex(x, -7.5), DOWN, SMALL)
    bush = complex(3.5, PINS + 2.6)
    leader(canvas, canvas.words["bush"], bush, bush + 6 + 5j, size=SMALL)
