"""A tooth of a pinion that is a stack of thin wheels."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import clamp
from pignon.figures.registry import figure
from pignon.figures.toolkit.dimensions import aligned
from pignon.figures.toolkit.teeth import AWAY, loaded_tooth

MOST_LAYERS = 12  # that can be told apart


@figure(Ft="N", b0="mm", n="1")
def draw(canvas: Canvas, Ft: float, b0: float, n: float) -> None:
    layers = round(clamp(n, 1, MOST_LAYERS))
    depth = clamp(7 * layers, 14, 30)
    corner = loaded_tooth(canvas, canvas.given("Ft", Ft, "N"), depth, layers)
    far = corner + AWAY * depth
    if layers > 1:
        aligned(canvas, corner, corner + AWAY * depth / layers, -3, "$b0$")
    aligned(canvas, corner, far, -13 if layers > 1 else -4, "$b$")
