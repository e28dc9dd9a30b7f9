"""A grooved shaft in torsion."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import UP, arc_points, clamp
from pignon.figures.lettering import SMALL
from pignon.figures.registry import figure
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import diameter
from pignon.figures.toolkit.shafts import end_moments, turned

OUTSIDE, BOTTOM, REACH = 13.0, 10.0, 18.0  # radii and half-length on paper


@figure(d="mm", Kt="1")
def draw(canvas: Canvas, d: float, Kt: float) -> None:
    radius = clamp(5 / Kt**2, 1.2, OUTSIDE - BOTTOM)  # a sharper groove concentrates more
    top, bottom = UP * OUTSIDE, UP * BOTTOM
    groove = [top - radius, *arc_points(bottom + UP * radius, radius, 180, 360), top + radius]
    turned(canvas, [top - REACH, *groove, top + REACH], [groove[0], groove[-1]])
    end_moments(canvas, REACH, "$C$")
    diameter(canvas, 0j, BOTTOM, -90, "Ø " + canvas.given("d", d, "mm"), 7)
    leader(canvas, canvas.words["groove"], groove[-3], top + 5 + 5j, size=SMALL)
