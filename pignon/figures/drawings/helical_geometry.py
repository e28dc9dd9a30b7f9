"""A helical pair, and a piece of its wheel's pitch cylinder laid flat."""

from pignon.figures.canvas import Canvas
from pignon.figures.registry import figure
from pignon.figures.toolkit.pitch_surfaces import PAIR_WIDTH, helical_pair, unrolled_teeth


@figure(Z1="1", Z2="1", beta="deg")
def draw(canvas: Canvas, Z1: float, Z2: float, beta: float) -> None:
    helical_pair(canvas, Z1, Z2, beta, "$a$", diameters=True)
    unrolled_teeth(canvas, PAIR_WIDTH + 18 - 12j, beta)
