"""A reducer's output shaft, with a wheel at C and a shoulder at S between its two bearings."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, UP, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import THICK
from pignon.figures.registry import figure, require
from pignon.figures.toolkit import beam_diagrams, shafts
from pignon.figures.toolkit.arrows import spin_arrow
from pignon.figures.toolkit.beam_diagrams import Force
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import diameter, horizontal
from pignon.figures.toolkit.joints import support

POINTS = "ACSB"
WHEEL = 12.0  # radius on paper


def _positions(a: float, e: float, L: float) -> list[float]:
    require(a + e < L, "shoulder_outside")
    return [0, a, L - e, L]


@figure(a="mm", e="mm", L="mm")
def draw(canvas: Canvas, a: float, e: float, L: float) -> None:
    _positions(a, e, L)
    points = near, wheel, shoulder, far = shafts.stations([a, L - a - e, e])
    shafts.shaft(canvas, near - 2, far + 15, [(wheel, WHEEL)])
    shafts.tooth_forces(canvas, wheel + UP * WHEEL, "$Fr$", "$Ft$", 1)
    support(canvas, near)
    support(canvas, far, rolling=True)
    canvas.line(shoulder - 1.5j, shoulder + 1.5j, pen=THICK)
    # The driven machine holds the shaft back, against the moment of Ft.
    spin_arrow(canvas, far + 10, "$Cs$", along=-1)
    shafts.name_points(canvas, POINTS, points)
    level = -WHEEL - 6.5
    horizontal(canvas, near - 6j, wheel + DOWN * WHEEL, level, canvas.given("a", a, "mm"))
    horizontal(canvas, shoulder - 2j, far - 6j, level, canvas.given("e", e, "mm"))
    horizontal(canvas, near - 6j, far - 6j, level - 6, canvas.given("L", L, "mm"))


@figure(d="mm")
def shoulder(canvas: Canvas, d: float) -> None:
    centre = shafts.shoulder(canvas, 11, 8, 2, 14)
    diameter(canvas, 7 + 0j, 8, -90, "Ø " + canvas.given("d", d, "mm"))
    leader(canvas, canvas.words["fillet"], centre + polar(2, 225), 7 + 13j, size=SMALL)


@figure(a="mm", e="mm", L="mm")
def frames(canvas: Canvas, a: float, e: float, L: float) -> None:
    beam_diagrams.empty_frames(canvas, POINTS, _positions(a, e, L))


@figure(a="mm", e="mm", L="mm")
def torsion_frame(canvas: Canvas, a: float, e: float, L: float) -> None:
    beam_diagrams.torsion_frame(canvas, POINTS, _positions(a, e, L))


@figure(
    any_sign=("YA", "ZA"),
    **dict.fromkeys(("Ft", "Fr", "YA", "ZA"), "N"),
    **dict.fromkeys("aeL", "mm"),
)
def diagrams(canvas: Canvas, a: float, e: float, L: float, **forces: float) -> None:
    def plane(reaction: str, load: Force) -> list[Force]:
        far = -forces[reaction] - load.value
        return [Force(f"${reaction}$", forces[reaction]), load, Force("", 0), Force("", far)]

    along_y = plane("YA", Force("−$Fr$", -forces["Fr"]))
    along_z = plane("ZA", Force("$Ft$", forces["Ft"]))
    beam_diagrams.diagrams(canvas, POINTS, _positions(a, e, L), along_y, along_z)


@figure(a="mm", e="mm", L="mm", Cs="N.m")
def torsion(canvas: Canvas, a: float, e: float, L: float, Cs: float) -> None:
    beam_diagrams.torsion_diagram(canvas, POINTS, _positions(a, e, L), [0, -Cs, -Cs])
