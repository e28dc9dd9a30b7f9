"""A single-face disc clutch in axial section, and its lining seen from the front."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import RIGHT, clamp, mirrored, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DARK, GREY, MEDIUM, THICK, WHITE
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.arrows import arrow, spin_arrow
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import radial
from pignon.figures.toolkit.hatching import section

OUTER = 17.0  # Re on paper
SHAFT, HUB = 2.6, 7.5  # radii
LINING = 1.8


def _plate(canvas: Canvas, face: float, way: int, key: float) -> None:
    """A plate, its hub and its shaft, from `face` to the right (1) or the left (-1).

    `key` is where its key ends: beyond the hub, if the plate slides.
    """
    profile = ((0, SHAFT), (0, OUTER + 1), (2.8, OUTER + 1), (2.8, HUB), (9, HUB), (9, SHAFT))
    half = [complex(face + way * x, y) for x, y in profile]
    section(canvas, half, mirrored(half), angle=90 - 45 * way, spacing=1.6)
    canvas.polygon(rectangle(complex(face + way, -SHAFT), complex(face + way * 19, SHAFT)))
    corners = complex(face + way * 2, SHAFT - 1), complex(face + way * key, SHAFT + 1)
    canvas.polygon(rectangle(*corners), MEDIUM, GREY)


@figure(Re="mm", Ri="mm")
def draw(canvas: Canvas, Re: float, Ri: float) -> None:
    require(Ri < Re, "not_less", name="Ri", limit="Re")
    inner = OUTER * clamp(Ri / Re, 0.25, 0.85)
    _plate(canvas, -LINING, -1, 8)
    _plate(canvas, 0, 1, 16)
    lining = rectangle(complex(-LINING, inner), OUTER * 1j)
    for half in (lining, mirrored(lining)):
        canvas.polygon(half, THICK, DARK)
    canvas.line(-22.5, 21, pen=CENTRE)
    spin_arrow(canvas, -16, "$C$", 6.5, hidden=SHAFT + 0.6)
    push = complex(9, 1.7 - HUB)
    arrow(canvas, push + 11, push)
    canvas.text("$F$", push + 11, RIGHT)
    for name, target, end in (
        ("lining", complex(-LINING / 2, 1.5 - OUTER), complex(-6, -OUTER - 4)),
        ("face", complex(0, OUTER - 1), complex(5, OUTER + 5)),
        ("sliding_plate", complex(1.4, 3 - OUTER), complex(6, -OUTER - 4)),
        ("sliding_key", complex(12, SHAFT + 0.3), complex(13, 11)),
    ):
        leader(canvas, canvas.words[name], target, end, size=SMALL)

    centre = complex(OUTER + 42)
    canvas.circle(centre, OUTER, THICK, GREY)
    canvas.circle(centre, inner, THICK, WHITE)
    for reach in (OUTER + 1.5, (OUTER + 1.5) * 1j):
        canvas.line(centre - reach, centre + reach, pen=CENTRE)
    radial(canvas, centre, OUTER, 50, "$Re$", 2)
    radial(canvas, centre, inner, -50, "$Ri$", OUTER - inner + 2)
