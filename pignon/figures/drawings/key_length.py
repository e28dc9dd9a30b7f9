"""A parallel key whose length is sought."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import UP
from pignon.figures.lettering import SMALL
from pignon.figures.registry import figure
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import horizontal, vertical
from pignon.figures.toolkit.mountings import RADIUS, TOP, end_view, side_view

NEAR, FAR = 45.0, 71.0  # the key's ends, which do not tell its length


@figure(d="mm", a="mm", b="mm", t1="mm")
def draw(canvas: Canvas, d: float, a: float, b: float, t1: float) -> None:
    half, seat, top = 5.5, RADIUS - 7.5, TOP
    end_view(canvas, 2 * half, seat, top)
    vertical(canvas, half + UP * seat, UP * RADIUS + half, RADIUS + 3, "$t1$")
    vertical(canvas, half + UP * seat, half + UP * top, RADIUS + 12, "$b$")

    flank = [UP * top, UP * RADIUS, UP * seat]
    _, end = side_view(canvas, [NEAR + y for y in flank] + [FAR + y for y in flank[::-1]])
    horizontal(canvas, NEAR + flank[0], FAR + flank[0], top + 4, "$L_min$")
    vertical(canvas, end + flank[1], FAR + flank[0], end + 5, "$E$")
    vertical(canvas, end - flank[1], end + flank[1], end + 13, "Ø " + canvas.given("d", d, "mm"))
    leader(
        canvas,
        canvas.words["face"],
        NEAR + 2 + UP * (RADIUS + 1.2),
        NEAR - 6 + UP * (top + 7),
        size=SMALL,
    )
