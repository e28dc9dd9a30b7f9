"""A ball bearing under a radial load, and the two components of that load."""

from pignon.figures.canvas import Canvas, Spot, around
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP
from pignon.figures.lettering import SMALL
from pignon.figures.model import DASHED, THIN
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.arrows import arrow, spin_arrow
from pignon.figures.toolkit.mountings import (
    HOUSING,
    SHAFT_END,
    SHAFT_START,
    SHOULDER,
    mounted_bearing,
    shaft_load,
)

LONGEST = 19.0  # of the two components, on paper


@figure(Ry="N", Rz="N", any_sign=("Ry", "Rz"))
def draw(canvas: Canvas, Ry: float, Rz: float) -> None:
    require(bool(Ry or Rz), "no_radial_load")
    mounted_bearing(canvas)
    shaft_load(canvas, UP, "$P$")
    spin_arrow(canvas, SHAFT_START + 7.5, "$N$", SHOULDER + 2.5, hidden=SHOULDER + 0.5)
    canvas.text(canvas.words["in_the_plane"], DOWN * (HOUSING + 1), DOWN, SMALL)

    load = complex(Rz, Ry) * LONGEST / max(abs(Ry), abs(Rz))
    origin = SHAFT_END + 14 - 10j - complex(min(load.real, 0), min(load.imag, 0))
    for name, axis, part, side in (("y", UP, load.imag, LEFT), ("z", RIGHT, load.real, DOWN)):
        end = origin + axis * (max(part, 0) + 6)
        arrow(canvas, origin, end, pen=THIN)
        canvas.text(f"${name}$", end, axis)
        if abs(part) > 0.01:
            tip = origin + axis * part
            arrow(canvas, origin, tip)
            canvas.line(tip, origin + load, pen=DASHED)
            outwards = side if (load * side.conjugate()).real <= 0 else -side
            beside = origin + axis * part * 0.6 + outwards * 0.8
            canvas.label(f"$R{name}$", [Spot(beside, outwards), *around(beside, 2)])
    arrow(canvas, origin, origin + load)
    canvas.text("$P$", origin + load, complex(1 if Rz >= 0 else -1, 1 if Ry >= 0 else -1))
