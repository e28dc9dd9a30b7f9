"""A shoulder in bending and torsion."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import clamp, polar
from pignon.figures.lettering import SMALL
from pignon.figures.registry import figure
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import diameter
from pignon.figures.toolkit.shafts import end_moments, shoulder

LARGE, SMALL_RADIUS, REACH = 15.0, 11.0, 19.0


@figure(d="mm", Ktf="1")
def draw(canvas: Canvas, d: float, Ktf: float) -> None:
    fillet = clamp(7 / Ktf**2, 1.2, 3.5)  # a sharper fillet concentrates more
    centre = shoulder(canvas, LARGE, SMALL_RADIUS, fillet, REACH)
    end_moments(canvas, REACH, "$Mt$", "$Mf$")
    diameter(canvas, 9 + 0j, SMALL_RADIUS, -90, "Ø " + canvas.given("d", d, "mm"))
    leader(canvas, canvas.words["fillet"], centre + polar(fillet, 225), 7 + 17j, size=SMALL)
