"""A tube in bending and torsion, and the stresses across its section."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, arc_points, clamp, mirrored, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import BOLD, CENTRE, DASHED, GRID, MEDIUM, PALE, THIN, Point
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.arrows import arrow, triad, turning_arrow
from pignon.figures.toolkit.dimensions import diameter
from pignon.figures.toolkit.hatching import section
from pignon.figures.toolkit.shafts import end_moments

OUTER = 12.0  # radius on paper, in the statement
LARGE = 20.0  # in the frames
PEAK = 19.0  # the length that stands for the greatest stress
FACE = 92 + 0j  # the centre of the section seen from the front, in the frames


def _bore_share(D: float, d: float) -> float:
    require(d < D, "not_less", name="d", limit="D")
    return clamp(d / D, 0.3, 0.85)


@figure(D="mm", d="mm")
def draw(canvas: Canvas, D: float, d: float) -> None:
    inner = OUTER * _bore_share(D, d)
    wall = rectangle(complex(-18, inner), complex(18, OUTER))
    canvas.polygon(rectangle(complex(-18, -OUTER), complex(18, OUTER)))
    section(canvas, wall, mirrored(wall))
    canvas.line(-20, 20, pen=CENTRE)
    canvas.line(DOWN * (OUTER + 3), UP * (OUTER + 3), pen=DASHED)
    canvas.text("S", UP * (OUTER + 3), UP)
    end_moments(canvas, 18, "$Mt$", "$Mf$")
    triad(canvas, -48 - 14j)
    face = complex(56)
    section(canvas, arc_points(face, OUTER)[:-1], arc_points(face, inner)[:-1])
    diameter(canvas, face, OUTER, 40, "Ø " + canvas.given("D", D, "mm"))
    diameter(canvas, face, inner, -40, "Ø " + canvas.given("d", d, "mm"), OUTER - inner + 4)
    canvas.text(canvas.words["section"], face + DOWN * (OUTER + 1), DOWN, SMALL)


def _frames(canvas: Canvas, inner: float) -> None:
    """The section from the side for the normal stress, and from the front for the shear stress."""
    for y in (LARGE, inner, -inner, -LARGE):
        canvas.line(complex(-PEAK - 8, y), complex(PEAK + 8, y), pen=GRID)
    for way in (1, -1):
        canvas.line(way * inner * UP, way * LARGE * UP)
    for radius in (LARGE, inner):
        canvas.circle(FACE, radius)
    for origin, across, name in ((0j, RIGHT, "$x$"), (FACE, LEFT, "$z$")):
        reach = PEAK + 8
        arrow(canvas, origin - across * reach, origin + across * reach, pen=THIN)
        canvas.text(name, origin + across * reach, across)
        arrow(canvas, origin + DOWN * (LARGE + 3), origin + UP * (LARGE + 8), pen=THIN)
        canvas.text("$y$", origin + UP * (LARGE + 7), RIGHT)
        canvas.text("G", origin, UP + RIGHT, SMALL)
    turning_arrow(canvas, FACE, LARGE + 4, 15, 45, "$Mt$")
    for origin, caption in ((0j, "from_the_side"), (FACE, "from_the_front")):
        canvas.text(canvas.words[caption], origin + DOWN * (LARGE + 8), DOWN, SMALL)


@figure(D="mm", d="mm")
def frames(canvas: Canvas, D: float, d: float) -> None:
    _frames(canvas, LARGE * _bore_share(D, d))


def _linear(canvas: Canvas, origin: Point, inner: float) -> None:
    """Arrows in proportion to y, in both walls: to the left above G, and to the right below."""
    for way in (1, -1):
        feet = [origin + way * UP * (inner + (LARGE - inner) * step / 2) for step in range(3)]
        tips = [foot - PEAK * (foot - origin).imag / LARGE for foot in feet]
        canvas.polygon([feet[0], feet[-1], tips[-1], tips[0]], None, PALE)
        canvas.line(origin, tips[0], pen=DASHED)
        canvas.line(tips[0], tips[-1], pen=BOLD)
        for foot, tip in zip(feet, tips, strict=True):
            arrow(canvas, foot, tip, pen=MEDIUM)


@figure(D="mm", d="mm", sigma_max="MPa", tau_max="MPa")
def stresses(canvas: Canvas, D: float, d: float, sigma_max: float, tau_max: float) -> None:
    inner = LARGE * _bore_share(D, d)
    for origin in (0j, FACE):
        _linear(canvas, origin, inner)
    _frames(canvas, inner)
    corner = complex(-PEAK / 2 - 2, LARGE + 1.5)
    squeezed = f"{canvas.words['compression']} {canvas.number(-sigma_max, 'MPa')}"
    stretched = f"{canvas.words['tension']} +{canvas.number(sigma_max, 'MPa')}"
    canvas.text(squeezed, corner + PEAK / 2, UP + LEFT, SMALL)
    canvas.text(stretched, -corner - PEAK / 2, DOWN + RIGHT, SMALL)
    canvas.text(canvas.number(tau_max, "MPa"), FACE + corner, UP, SMALL)
