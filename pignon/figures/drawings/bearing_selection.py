"""A ball bearing under a radial and an axial load."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import RIGHT, UP
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import spin_arrow
from pignon.figures.toolkit.dimensions import vertical
from pignon.figures.toolkit.mountings import (
    BORE,
    SHAFT_END,
    SHAFT_START,
    SHOULDER,
    mounted_bearing,
    shaft_load,
)


@figure(Fr="kN", Fa="kN", any_sign=("Fr", "Fa"))
def draw(canvas: Canvas, Fr: float, Fa: float) -> None:
    mounted_bearing(canvas)
    shaft_load(canvas, UP, "$Fr$")
    shaft_load(canvas, RIGHT, "$Fa$")
    spin_arrow(canvas, SHAFT_START + 7.5, "$N$", SHOULDER + 2.5, hidden=SHOULDER + 0.5)
    for name, load, y in (("Fr", Fr, 19j), ("Fa", Fa, 14j)):
        canvas.text(canvas.given(name, load, "kN"), SHAFT_END + y, RIGHT)
    end = complex(SHAFT_END, BORE)
    vertical(canvas, end.conjugate(), end, SHAFT_END + 9, "Ø $d$")
