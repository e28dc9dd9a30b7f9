"""A spur tooth whose width is k modules."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import clamp
from pignon.figures.registry import figure
from pignon.figures.toolkit.dimensions import aligned
from pignon.figures.toolkit.teeth import AWAY, loaded_tooth


@figure(Ft="N", k="1")
def draw(canvas: Canvas, Ft: float, k: float) -> None:
    depth = clamp(2.6 * k, 16, 34)
    corner = loaded_tooth(canvas, canvas.given("Ft", Ft, "N"), depth)
    aligned(canvas, corner, corner + AWAY * depth, -4, f"$b$ = {canvas.number(k)} $* m$")
