"""A shaft with a gear overhanging each of its two bearings."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, UP, clamp
from pignon.figures.lettering import SMALL
from pignon.figures.model import MEDIUM, Point
from pignon.figures.registry import figure
from pignon.figures.toolkit import beam_diagrams, shafts
from pignon.figures.toolkit.beam_diagrams import Force
from pignon.figures.toolkit.joints import support
from pignon.figures.toolkit.shafts import TOWARDS, force, tooth_forces

POINTS = "ABCD"


def _loaded(
    canvas: Canvas, Ft1: float, Ft2: float, a: float, b: float, c: float
) -> tuple[list[Point], float]:
    """Returns the points A to D, and the height of the dimensions."""
    points = first, near, far, second = shafts.stations([a, b, c])
    # Both gears carry the same torque, so the smaller one bears the larger force.
    spread = math.sqrt(clamp(Ft1 / Ft2, 0.4, 2.5))
    gears = [(first, 10.5 / spread), (second, 10.5 * spread)]
    shafts.shaft(canvas, first, second, gears)
    for number, bearing, (centre, radius) in zip((1, 2), (near, far), gears, strict=True):
        sign = -1 if number == 1 else 1
        tooth_forces(canvas, centre + UP * radius, f"$Fr{number}$", f"$Ft{number}$", sign)
        support(canvas, bearing, rolling=number == 2)
        force(canvas, bearing, UP, f"$Y{number}$", MEDIUM)
        force(canvas, bearing, TOWARDS, f"$Z{number}$", MEDIUM)
    shafts.name_points(canvas, POINTS, points)
    level = -1.1 * max(radius for _, radius in gears) - 6
    feet = [first + DOWN * gears[0][1], near - 6j, far - 6j, second + DOWN * gears[1][1]]
    sizes = [canvas.given(name, span, "mm") for name, span in zip("abc", (a, b, c), strict=True)]
    shafts.spans_below(canvas, feet, level, sizes)
    return points, level


@figure(Ft1="N", Ft2="N", a="mm", b="mm", c="mm")
def lettered(canvas: Canvas, Ft1: float, Ft2: float, a: float, b: float, c: float) -> None:
    _loaded(canvas, Ft1, Ft2, a, b, c)


@figure(Ft1="N", Ft2="N", a="mm", b="mm", c="mm")
def draw(canvas: Canvas, Ft1: float, Ft2: float, a: float, b: float, c: float) -> None:
    """With the gears and the bearings numbered too."""
    points, level = _loaded(canvas, Ft1, Ft2, a, b, c)
    for point, part, index in zip(
        points, ("gear", "bearing", "bearing", "gear"), "1122", strict=True
    ):
        canvas.text(f"{canvas.words[part]} {index}", point + (level - 1.5) * UP, DOWN, SMALL)


@figure(a="mm", b="mm", c="mm")
def frames(canvas: Canvas, a: float, b: float, c: float) -> None:
    beam_diagrams.empty_frames(canvas, POINTS, [0, a, a + b, a + b + c])


@figure(
    any_sign=("Y1", "Z1", "Y2", "Z2"),
    **dict.fromkeys(("Ft1", "Fr1", "Ft2", "Fr2", "Y1", "Z1", "Y2", "Z2"), "N"),
    **dict.fromkeys("abc", "mm"),
)
def diagrams(canvas: Canvas, a: float, b: float, c: float, **forces: float) -> None:
    def named(symbol: str, sign: int = 1) -> Force:
        return Force(f"{'−' if sign < 0 else ''}${symbol}$", sign * forces[symbol])

    along_y = [named("Fr1", -1), named("Y1"), named("Y2"), named("Fr2", -1)]
    along_z = [named("Ft1", -1), named("Z1"), named("Z2"), named("Ft2")]
    beam_diagrams.diagrams(canvas, POINTS, [0, a, a + b, a + b + c], along_y, along_z)
