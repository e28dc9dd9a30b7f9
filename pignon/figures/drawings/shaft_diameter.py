"""A shaft with one gear between its two bearings."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP
from pignon.figures.lettering import SMALL
from pignon.figures.registry import figure, require
from pignon.figures.toolkit import beam_diagrams, shafts
from pignon.figures.toolkit.arrows import spin_arrow
from pignon.figures.toolkit.beam_diagrams import Force
from pignon.figures.toolkit.dimensions import horizontal
from pignon.figures.toolkit.joints import support

POINTS = "ACB"
GEAR = 11.0  # radius on paper


def _positions(a: float, L: float) -> list[float]:
    require(a < L, "gear_outside")
    return [0, a, L]


@figure(a="mm", L="mm")
def draw(canvas: Canvas, a: float, L: float) -> None:
    _positions(a, L)
    points = near, gear, far = shafts.stations([a, L - a])
    shafts.shaft(canvas, near - 2, far + 15, [(gear, GEAR)])
    shafts.tooth_forces(canvas, gear + UP * GEAR, "$Fr$", "$Ft$", 1)
    support(canvas, near)
    support(canvas, far, rolling=True)
    # The driven machine holds the shaft back, against the moment of Ft.
    spin_arrow(canvas, far + 10, "$Mt$", along=-1)
    shafts.name_points(canvas, POINTS, points)
    horizontal(canvas, near - 6j, gear + DOWN * GEAR, -GEAR - 6.5, canvas.given("a", a, "mm"))
    horizontal(canvas, near - 6j, far - 6j, -GEAR - 12.5, canvas.given("L", L, "mm"))


@figure(a="mm", L="mm")
def frames(canvas: Canvas, a: float, L: float) -> None:
    beam_diagrams.empty_frames(canvas, POINTS, _positions(a, L))


@figure(Ft="N", Fr="N", a="mm", L="mm")
def diagrams(canvas: Canvas, Ft: float, Fr: float, a: float, L: float) -> None:
    near, far = (L - a) / L, a / L  # the shares of the load that A and B bear
    along_y = [Force("$YA$", Fr * near), Force("−$Fr$", -Fr), Force("$YB$", Fr * far)]
    along_z = [Force("$ZA$", -Ft * near), Force("$Ft$", Ft), Force("$ZB$", -Ft * far)]
    beam_diagrams.diagrams(canvas, POINTS, _positions(a, L), along_y, along_z)
    for forces, load, corner in ((along_y, "$Fr$", -3 + 40j), (along_z, "−$Ft$", 77 + 40j)):
        for force, arm, row in ((forces[0], "($L$ − $a$)", 0j), (forces[2], "$a$", -4.4j)):
            line = f"{force.name} = {load} × {arm}/$L$ = {canvas.number(force.value, 'N')}"
            canvas.text(line, corner + row, RIGHT, SMALL)
