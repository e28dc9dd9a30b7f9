"""A single-stage herringbone reducer between its motor and its load, seen from above."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, clamp, polar, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import BOLD, CENTRE, MEDIUM, PALE, THICK, THIN, WHITE, Point
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import spin_arrow
from pignon.figures.toolkit.callouts import leader, part_number
from pignon.figures.toolkit.dimensions import horizontal, vertical
from pignon.figures.toolkit.joints import bearing, frame, motor

CENTRES = 22.0  # between the shafts, on paper
WALL, FACE = 19.0, 7.0  # from the gears' mid-plane
COUPLING, END = 31.0, 52.0


def _herringbone(canvas: Canvas, centre: Point, radius: float, beta: float) -> None:
    """`beta` is negative for the opposite hand."""
    corner = complex(FACE, radius)
    canvas.polygon(rectangle(centre - corner, centre + corner), THICK, PALE)
    arm = polar(FACE, beta) * FACE / polar(FACE, beta).real
    for offset in (-1.4, 0, 1.4):
        apex = centre + UP * (offset - arm.imag / 2)
        canvas.line(apex - arm.conjugate(), apex, apex + arm, pen=THIN)


def _coupling(canvas: Canvas, at: Point) -> None:
    """A flexible coupling: two plates with a spring between them."""
    canvas.polygon(rectangle(at - 2.5 - 1j, at + 2.5 + 1j), None, WHITE)
    for x in (-2.5, 2.5):
        canvas.line(at + x - 3.5j, at + x + 3.5j, pen=BOLD)
    zigzag = (-2.5, -1.9 + 2j, -0.6 - 2j, 0.6 + 2j, 1.9 - 2j, 2.5)
    canvas.line(*(at + point for point in zigzag), pen=MEDIUM)


@figure(i="1", beta="deg", L="mm")
def draw(canvas: Canvas, i: float, beta: float, L: float) -> None:
    pinion = clamp(CENTRES / (1 + i), 5, CENTRES - 5)
    wheel, first, second = CENTRES - pinion, UP * CENTRES, 0j
    top, bottom = first + UP * (pinion + 3), DOWN * (wheel + 3)
    canvas.polygon(rectangle(bottom - WALL, top + WALL), MEDIUM)
    frame(canvas, top + 8, UP)
    for centre, radius, side in ((first, pinion, -1), (second, wheel, 1)):
        canvas.line(centre - side * (WALL + 4), centre + side * END, pen=BOLD)
        _herringbone(canvas, centre, radius, side * clamp(beta, 15, 40))
        for x in (-WALL, WALL):
            bearing(canvas, centre + x, 0.4)
        _coupling(canvas, centre + side * COUPLING)
    motor(canvas, first - END - 4)
    spin_arrow(canvas, first - 42, "$Ne$, $Ce$")
    spin_arrow(canvas, second + 42, "$Ns$, $Cs$", along=LEFT)
    canvas.text(canvas.words["load"], second + END, RIGHT, SMALL)
    part_number(canvas, 1, first - 4 + UP * (pinion - 1), top - 9 + 4.5j)
    part_number(canvas, 2, DOWN * (wheel - 1.5) - 4, DOWN * (wheel - 1.5) - 13)
    leader(
        canvas,
        canvas.words["coupling"],
        first - COUPLING - 2.5 - 2.5j,
        first - COUPLING - 5 - 10j,
        size=SMALL,
    )
    leader(canvas, canvas.words["bearing"], -WALL - 1.2 - 3.6j, -WALL - 7 - 8j, size=SMALL)
    canvas.line(first + WALL + 4, first + WALL + 7, pen=CENTRE)
    vertical(canvas, second + WALL + 7, first + WALL + 7, WALL + 7, "$a$")
    horizontal(canvas, bottom - WALL, bottom + WALL, bottom.imag - 6, canvas.given("L", L, "mm"))
