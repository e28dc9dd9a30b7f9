"""One figure that uses the parts of the toolkit, whichever the catalogue needs today."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import UP
from pignon.figures.model import CENTRE, MEDIUM
from pignon.figures.registry import SHARED_WORDS
from pignon.figures.toolkit import gearing, plots, schematic


def sampler():
    canvas = Canvas("fr", SHARED_WORDS.patterns("fr"))
    x, y = plots.round_axis("$beta$ (°)", 0, 40, divisions=2), plots.round_axis("$a$", 180, 235)
    curve = plots.Plot(canvas, 0j, 50 + 35j, x, y)
    curve.function(lambda beta: 180 / math.cos(math.radians(beta)), 0, 40)
    curve.mark(30, 207.8, "207,8", guides=True)
    x = plots.Axis("$x$", 0, 100, 10, names={0: "A", 40: "C", 100: "B"})
    shear = plots.Plot(canvas, 85, 50 + 35j, x, plots.round_axis("$Ty$ (N)", -1200, 800))
    shear.area([(0, -1200), (40, -1200), (40, 800), (100, 800)])
    shear.mark(70, 800, "800")

    schematic.ring_wheel(canvas, 35 - 28j, 12)
    canvas.line(48 - 28j, 75 - 28j)
    schematic.bearing(canvas, 52 - 28j)
    schematic.support(canvas, 62 - 28j)
    schematic.support(canvas, 72 - 28j, rolling=True)
    canvas.arrow(67 - 16j, 67 - 28j, "$Fr$")
    canvas.triad(88 - 38j)
    canvas.end_on_vector(88 - 18j, towards=False)
    canvas.spin_arrow(15 - 42j, "$N$", along=UP)
    schematic.end_on_pivot(canvas, 105 - 18j)

    centre = 125 - 28j
    canvas.polygon(gearing.gear_outline(centre, 14, 1.6, -90), MEDIUM)
    canvas.line(*gearing.rack_outline(centre - 11.2j, 1.6, range(-3, 4)), pen=MEDIUM)
    canvas.circle(centre, 11.2, CENTRE)
    canvas.radial(centre, 11.2, 40, "$R$")
    return canvas.finish("Sampler")
