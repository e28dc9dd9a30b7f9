"""A helical pair on an imposed centre distance, and its three pitches."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN
from pignon.figures.lettering import SMALL
from pignon.figures.registry import figure
from pignon.figures.toolkit.pitch_surfaces import PAIR_WIDTH, helical_pair, unrolled_teeth

ANY_ANGLE = 30.0  # the true one is asked, and a protractor would read it


@figure(Z1="1", Z2="1", a="mm")
def draw(canvas: Canvas, Z1: float, Z2: float, a: float) -> None:
    helical_pair(canvas, Z1, Z2, ANY_ANGLE, canvas.given("a", a, "mm"))
    unrolled_teeth(canvas, PAIR_WIDTH + 18 - 9j, ANY_ANGLE)
    canvas.text(canvas.words["any_angle"], PAIR_WIDTH / 2 - 17.5j, DOWN, SMALL)
