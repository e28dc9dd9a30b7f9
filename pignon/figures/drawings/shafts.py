"""Shafts: loaded ones with their gears and bearings, and the stresses in a length of one.

A loaded shaft is in oblique view: x along it, y up, z at the reader. A turned one is seen from the
side, on the x axis, with its notch at x = 0.
"""

import math
import tomllib
from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import accumulate, pairwise

from pignon.figures.canvas import Canvas
from pignon.figures.clearance import Spot, around
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, clamp, polar, unit, untrue
from pignon.figures.lettering import SMALL
from pignon.figures.model import BOLD, CENTRE, DASHED, GRID, MEDIUM, PALE, THICK, THIN, Pen, Point
from pignon.figures.outlines import arc_points, break_points, mirrored, rectangle
from pignon.figures.registry import figure, require
from pignon.figures.toolkit import beam_diagrams, schematic
from pignon.figures.toolkit.beam_diagrams import Plane, Points
from pignon.figures.toolkit.plots import Axis, Plot
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.resources import data_folder

TOWARDS = polar(0.5, 220)  # a unit length along z
FORCE = 10.0  # length of an arrow
_SHORTEST_SPAN, _SHARED_LENGTH = 17.0, 48.0


def _stations(spans: Sequence[float]) -> list[Point]:
    """Points along the shaft, from the origin; a short span keeps room for its labels."""
    lengths = (_SHORTEST_SPAN + _SHARED_LENGTH * span / sum(spans) for span in spans)
    return [complex(x) for x in accumulate(lengths, initial=0.0)]


def _shaft(canvas: Canvas, start: Point, end: Point, gears: Sequence[tuple[Point, float]]) -> None:
    """The shaft through gears, each a centre and a radius, with the axes to its left."""
    canvas.line(start, end, pen=BOLD)
    for centre, radius in gears:
        turns = (polar(radius, angle) for angle in range(0, 360, 10))
        rim = [centre + UP * each.real + TOWARDS * each.imag for each in turns]
        canvas.polygon(rim, MEDIUM, PALE)
        canvas.line(centre, min(centre.real + radius / 2, end.real), pen=BOLD)
        schematic.fixed(canvas, centre)
    canvas.triad(start - 21 + 6j, slanted=True)


def _force(canvas: Canvas, tail: Point, direction: Point, markup: str, pen: Pen = BOLD) -> None:
    """An arrow that leaves its point, named at its tip."""
    tip = tail + unit(direction) * FORCE
    canvas.arrow(tail, tip, pen=pen)
    canvas.label(markup, [Spot(tip, direction), *around(tip, 0.8)])


def _tooth_forces(canvas: Canvas, contact: Point, radial: str, tangential: str, sign: int) -> None:
    """At the top of a gear: one towards the axis, and one along z if `sign` is 1, else against."""
    canvas.push(contact + UP * FORCE, contact, radial, UP)
    _force(canvas, contact, sign * TOWARDS, tangential)


def _name_points(canvas: Canvas, names: Iterable[str], points: Sequence[Point]) -> None:
    for name, point in zip(names, points, strict=True):
        sides = (UP + RIGHT, UP + LEFT, UP, DOWN)
        canvas.label(name, [*(Spot(point + 0.4 * side, side) for side in sides), *around(point, 1)])


def _turned(canvas: Canvas, profile: Sequence[Point], edges: Sequence[Point]) -> None:
    """A length broken off at both ends, from its upper profile and the top of each sharp edge."""
    canvas.line(*profile)
    canvas.line(*mirrored(profile))
    for edge in edges:
        canvas.line(edge, edge.conjugate())
    for end in (profile[0], profile[-1]):
        canvas.line(*break_points(end.conjugate(), end), pen=THIN)
    canvas.line(profile[0].real - 2, profile[-1].real + 2, pen=CENTRE)


def _shoulder(canvas: Canvas, large: float, small: float, fillet: float, reach: float) -> Point:
    """A step down from left to right, by its radii on paper; returns the fillet's centre."""
    centre = complex(fillet, small + fillet)
    arc = [point for point in arc_points(centre, fillet, 180, 270) if point.imag <= large]
    corner = complex(arc[0].real, large)
    _turned(canvas, [UP * large - reach, corner, *arc, UP * small + reach], [corner])
    return centre


def _end_moments(canvas: Canvas, reach: float, torque: str, bending: str = "") -> None:
    """Equal and opposite moments beyond both ends, at `reach` from the notch."""
    for side in (-1, 1):
        canvas.line(side * (reach + 2.7), side * (reach + 9), pen=THIN)
        canvas.spin_arrow(side * (reach + 5), torque, 5.5, along=side)
        if bending:
            start, end = (-40, 40) if side == 1 else (220, 140)
            canvas.turning_arrow(side * (reach + 2), 10, start, end, bending)


# A shaft with one gear between its two bearings.

GEAR = 11.0  # radius on paper


def _gear_points(a: float, L: float) -> Points:
    require(a < L, "gear_outside")
    return {"A": 0, "C": a, "B": L}


@figure("shaft-diameter", a="mm", L="mm")
def shaft_diameter(canvas: Canvas, a: float, L: float) -> None:
    names = _gear_points(a, L)
    points = near, gear, far = _stations([a, L - a])
    _shaft(canvas, near - 2, far + 15, [(gear, GEAR)])
    _tooth_forces(canvas, gear + UP * GEAR, "$Fr$", "$Ft$", 1)
    schematic.support(canvas, near)
    schematic.support(canvas, far, rolling=True)
    # The driven machine holds the shaft back, against the moment of Ft.
    canvas.spin_arrow(far + 10, "$Mt$", along=-1)
    _name_points(canvas, names, points)
    canvas.horizontal(near - 6j, gear + DOWN * GEAR, -GEAR - 6.5, canvas.given("a", a, "mm"))
    canvas.horizontal(near - 6j, far - 6j, -GEAR - 12.5, canvas.given("L", L, "mm"))


@figure("shaft-diameter:frames", a="mm", L="mm")
def shaft_diameter_frames(canvas: Canvas, a: float, L: float) -> None:
    beam_diagrams.empty_frames(canvas, _gear_points(a, L))


@figure("shaft-diameter:diagrams", Ft="N", Fr="N", a="mm", L="mm")
def shaft_diameter_diagrams(canvas: Canvas, Ft: float, Fr: float, a: float, L: float) -> None:
    near, far = (L - a) / L, a / L  # the shares of the load that A and B bear
    planes = (Plane([-load * near, load, -load * far]) for load in (-Fr, Ft))
    beam_diagrams.diagrams(canvas, _gear_points(a, L), *planes)


# A reducer's output shaft, with a wheel at C and a shoulder at S between its two bearings.

WHEEL = 12.0  # radius on paper


def _output_points(a: float, e: float, L: float) -> Points:
    require(a + e < L, "shoulder_outside")
    return {"A": 0, "C": a, "S": L - e, "B": L}


@figure("gear-shaft", a="mm", e="mm", L="mm")
def gear_shaft(canvas: Canvas, a: float, e: float, L: float) -> None:
    names = _output_points(a, e, L)
    points = near, wheel, shoulder, far = _stations([a, L - a - e, e])
    _shaft(canvas, near - 2, far + 15, [(wheel, WHEEL)])
    _tooth_forces(canvas, wheel + UP * WHEEL, "$Fr$", "$Ft$", 1)
    schematic.support(canvas, near)
    schematic.support(canvas, far, rolling=True)
    canvas.label("I", [Spot(wheel + UP * WHEEL + 1.5, RIGHT), *around(wheel + UP * WHEEL, 2)])
    canvas.line(shoulder - 1.5j, shoulder + 1.5j, pen=THICK)
    # The driven machine holds the shaft back, against the moment of Ft.
    canvas.spin_arrow(far + 10, "$Cs$", along=-1)
    _name_points(canvas, names, points)
    level = -WHEEL - 6.5
    canvas.horizontal(near - 6j, wheel + DOWN * WHEEL, level, canvas.given("a", a, "mm"))
    canvas.horizontal(shoulder - 2j, far - 6j, level, canvas.given("e", e, "mm"))
    canvas.horizontal(near - 6j, far - 6j, level - 6, canvas.given("L", L, "mm"))


@figure("gear-shaft:shoulder", d="mm")
def gear_shaft_shoulder(canvas: Canvas, d: float) -> None:
    centre = _shoulder(canvas, 11, 8, 2, 14)
    canvas.diameter(7 + 0j, 8, -90, "Ø " + canvas.given("d", d, "mm"))
    canvas.callout("fillet_at_s", centre + polar(2, 225), 7 + 13j)


@figure("gear-shaft:frames", a="mm", e="mm", L="mm")
def gear_shaft_frames(canvas: Canvas, a: float, e: float, L: float) -> None:
    beam_diagrams.empty_frames(canvas, _output_points(a, e, L))


@figure("gear-shaft:torsion-frame", a="mm", e="mm", L="mm")
def gear_shaft_torsion_frame(canvas: Canvas, a: float, e: float, L: float) -> None:
    beam_diagrams.torsion_frame(canvas, _output_points(a, e, L))


@figure(
    "gear-shaft:diagrams",
    any_sign=("YA", "ZA"),
    **dict.fromkeys(("Ft", "Fr", "YA", "ZA"), "N"),
    **dict.fromkeys("aeL", "mm"),
)
def gear_shaft_diagrams(canvas: Canvas, a: float, e: float, L: float, **forces: float) -> None:
    planes = Plane([forces["YA"], -forces["Fr"], 0]), Plane([forces["ZA"], forces["Ft"], 0])
    beam_diagrams.diagrams(canvas, _output_points(a, e, L), *planes)


@figure("gear-shaft:torsion", a="mm", e="mm", L="mm", Cs="N.m")
def gear_shaft_torsion(canvas: Canvas, a: float, e: float, L: float, Cs: float) -> None:
    beam_diagrams.torsion_diagram(canvas, _output_points(a, e, L), [0, -Cs, -Cs])


# A shaft with a gear overhanging each of its two bearings.


def _counter_points(a: float, b: float, c: float) -> Points:
    return {"A": 0, "B": a, "C": a + b, "D": a + b + c}


def _countershaft(
    canvas: Canvas, Ft1: float, Ft2: float, a: float, b: float, c: float
) -> tuple[list[Point], float]:
    """Draw the loaded shaft; return the points A to D, and the height of the dimensions."""
    points = first, near, far, second = _stations([a, b, c])
    # Both gears carry the same torque, so the smaller one bears the larger force.
    spread = math.sqrt(clamp(Ft1 / Ft2, 0.4, 2.5))
    gears = [(first, 10.5 / spread), (second, 10.5 * spread)]
    _shaft(canvas, first, second, gears)
    for number, bearing, (centre, radius) in zip((1, 2), (near, far), gears, strict=True):
        sign = -1 if number == 1 else 1
        _tooth_forces(canvas, centre + UP * radius, f"$Fr{number}$", f"$Ft{number}$", sign)
        schematic.support(canvas, bearing, rolling=number == 2)
        _force(canvas, bearing, UP, f"$Y{number}$", MEDIUM)
        _force(canvas, bearing, TOWARDS, f"$Z{number}$", MEDIUM)
    _name_points(canvas, "ABCD", points)
    level = -1.1 * max(radius for _, radius in gears) - 6
    feet = [first + DOWN * gears[0][1], near - 6j, far - 6j, second + DOWN * gears[1][1]]
    for (start, end), name, span in zip(pairwise(feet), "abc", (a, b, c), strict=True):
        canvas.horizontal(start, end, level, canvas.given(name, span, "mm"))
    return points, level


@figure("countershaft:lettered", Ft1="N", Ft2="N", a="mm", b="mm", c="mm")
def countershaft_lettered(
    canvas: Canvas, Ft1: float, Ft2: float, a: float, b: float, c: float
) -> None:
    _countershaft(canvas, Ft1, Ft2, a, b, c)


@figure("countershaft", Ft1="N", Ft2="N", a="mm", b="mm", c="mm")
def countershaft(canvas: Canvas, Ft1: float, Ft2: float, a: float, b: float, c: float) -> None:
    """Draw the shaft with the gears and the bearings numbered too."""
    points, level = _countershaft(canvas, Ft1, Ft2, a, b, c)
    parts = ("gear", "bearing", "bearing", "gear")
    for point, part, index in zip(points, parts, "1122", strict=True):
        canvas.text(f"{canvas.words[part]} {index}", point + (level - 1.5) * UP, DOWN, SMALL)


@figure("countershaft:frames", a="mm", b="mm", c="mm")
def countershaft_frames(canvas: Canvas, a: float, b: float, c: float) -> None:
    beam_diagrams.empty_frames(canvas, _counter_points(a, b, c))


@figure(
    "countershaft:diagrams",
    any_sign=("Y1", "Z1", "Y2", "Z2"),
    **dict.fromkeys(("Ft1", "Fr1", "Ft2", "Fr2", "Y1", "Z1", "Y2", "Z2"), "N"),
    **dict.fromkeys("abc", "mm"),
)
def countershaft_diagrams(canvas: Canvas, a: float, b: float, c: float, **forces: float) -> None:
    along_y = Plane([-forces["Fr1"], forces["Y1"], forces["Y2"]])
    along_z = Plane([-forces["Ft1"], forces["Z1"], forces["Z2"]])
    beam_diagrams.diagrams(canvas, _counter_points(a, b, c), along_y, along_z)


# A tube in bending and torsion, and the stresses across its section.

SECTION = 20.0  # in the frames
PEAK = 19.0  # the length that stands for the greatest stress
FACE = 92 + 0j  # the centre of the section seen from the front, in the frames


def _bore_share(D: float, d: float) -> float:
    require(d < D, "not_less", name="d", limit="D")
    return clamp(d / D, 0.3, 0.85)


@figure("section-stress", D="mm", d="mm")
def section_stress(canvas: Canvas, D: float, d: float) -> None:
    outer = 12.0  # radius on paper, in the statement
    inner = outer * _bore_share(D, d)
    canvas.rectangle(complex(-18, -outer), complex(18, outer))
    canvas.cut_ring(rectangle(complex(-18, inner), complex(18, outer)))
    canvas.line(-20, 20, pen=CENTRE)
    canvas.line(DOWN * (outer + 3), UP * (outer + 3), pen=DASHED)
    canvas.text("S", UP * (outer + 3), UP)
    _end_moments(canvas, 18, "$Mt$", "$Mf$")
    canvas.triad(-48 - 14j)
    face = complex(56)
    canvas.section(arc_points(face, outer)[:-1], arc_points(face, inner)[:-1])
    canvas.diameter(face, outer, 40, "Ø " + canvas.given("D", D, "mm"))
    canvas.diameter(face, inner, -40, "Ø " + canvas.given("d", d, "mm"), outer - inner + 4)
    canvas.caption("section", face + DOWN * (outer + 1))


def _stress_frames(canvas: Canvas, inner: float) -> None:
    """The section from the side for the normal stress, and from the front for the shear stress."""
    for y in (SECTION, inner, -inner, -SECTION):
        canvas.line(complex(-PEAK - 8, y), complex(PEAK + 8, y), pen=GRID)
    for way in (1, -1):
        canvas.line(way * inner * UP, way * SECTION * UP)
    for radius in (SECTION, inner):
        canvas.circle(FACE, radius)
    for origin, across, name in ((0j, RIGHT, "$x$"), (FACE, LEFT, "$z$")):
        reach = PEAK + 8
        canvas.arrow(origin - across * reach, origin + across * reach, pen=THIN)
        canvas.text(name, origin + across * reach, across)
        canvas.arrow(origin + DOWN * (SECTION + 3), origin + UP * (SECTION + 8), pen=THIN)
        canvas.text("$y$", origin + UP * (SECTION + 7), RIGHT)
        canvas.text("G", origin, UP + RIGHT, SMALL)
    canvas.turning_arrow(FACE, SECTION + 4, 15, 45, "$Mt$")
    for origin, caption in ((0j, "from_the_side"), (FACE, "from_the_front")):
        canvas.caption(caption, origin + DOWN * (SECTION + 8))


@figure("section-stress:frames", D="mm", d="mm")
def section_stress_frames(canvas: Canvas, D: float, d: float) -> None:
    _stress_frames(canvas, SECTION * _bore_share(D, d))


def _linear_stress(canvas: Canvas, origin: Point, inner: float) -> None:
    """Arrows in proportion to y, in both walls: to the left above G, and to the right below."""
    for way in (1, -1):
        feet = [origin + way * UP * (inner + (SECTION - inner) * step / 2) for step in range(3)]
        tips = [foot - PEAK * (foot - origin).imag / SECTION for foot in feet]
        canvas.polygon([feet[0], feet[-1], tips[-1], tips[0]], None, PALE)
        canvas.line(origin, tips[0], pen=DASHED)
        canvas.line(tips[0], tips[-1], pen=BOLD)
        for foot, tip in zip(feet, tips, strict=True):
            canvas.arrow(foot, tip, pen=MEDIUM)


@figure("section-stress:stresses", D="mm", d="mm", sigma_max="MPa", tau_max="MPa")
def section_stresses(canvas: Canvas, D: float, d: float, sigma_max: float, tau_max: float) -> None:
    inner = SECTION * _bore_share(D, d)
    for origin in (0j, FACE):
        _linear_stress(canvas, origin, inner)
    _stress_frames(canvas, inner)
    corner = complex(-PEAK / 2 - 2, SECTION + 1.5)
    squeezed = f"{canvas.words['compression']} {canvas.number(-sigma_max, 'MPa')}"
    stretched = f"{canvas.words['tension']} +{canvas.number(sigma_max, 'MPa')}"
    canvas.text(squeezed, corner + PEAK / 2, UP + LEFT, SMALL)
    canvas.text(stretched, -corner - PEAK / 2, DOWN + RIGHT, SMALL)
    canvas.text(canvas.number(tau_max, "MPa"), FACE + corner, UP, SMALL)


@figure("shaft-shoulder", d="mm", Ktf="1")
def shaft_shoulder(canvas: Canvas, d: float, Ktf: float) -> None:
    """Draw a shoulder in bending and torsion."""
    large, small_radius, reach = 15.0, 11.0, 19.0
    fillet = clamp(7 / Ktf**2, 1.2, 3.5)  # a sharper fillet concentrates more
    centre = _shoulder(canvas, large, small_radius, fillet, reach)
    _end_moments(canvas, reach, "$Mt$", "$Mf$")
    canvas.diameter(9 + 0j, small_radius, -90, "Ø " + canvas.given("d", d, "mm"))
    canvas.callout("fillet", centre + polar(fillet, 225), 7 + 17j)


@figure("shaft-torsion", d="mm", Kt="1")
def shaft_torsion(canvas: Canvas, d: float, Kt: float) -> None:
    """Draw a grooved shaft in torsion."""
    outside, inside, reach = 13.0, 10.0, 18.0  # radii and half-length on paper
    radius = clamp(5 / Kt**2, 1.2, outside - inside)  # a sharper groove concentrates more
    top, bottom = UP * outside, UP * inside
    groove = [top - radius, *arc_points(bottom + UP * radius, radius, 180, 360), top + radius]
    _turned(canvas, [top - reach, *groove, top + reach], [groove[0], groove[-1]])
    _end_moments(canvas, reach, "$C$")
    canvas.diameter(0j, inside, -90, "Ø " + canvas.given("d", d, "mm"), 7)
    canvas.callout("groove", groove[-3], top + 5 + 5j)


# The charts of a shoulder's stress concentration factors.


@cache
def _fit() -> dict[str, str]:
    """The right sides of the laws that the key uses, so that chart and key cannot disagree."""
    path = data_folder("exercises") / "laws" / "shoulder_fit.toml"
    laws = tomllib.loads(path.read_text(encoding="utf-8"))
    return {name: entry["law"].partition("=")[2] for name, entry in laws.items()}


@cache
def _factor(load: str, rho: float, delta: float) -> float:
    terms = {f"C{n}": evaluate(_fit()[f"shoulder_{load}_{n}"], {"x": 1 / rho}) for n in range(1, 5)}
    return evaluate(_fit()["shoulder_factor"], terms | {"u": 1 - delta})


def _charts(canvas: Canvas, top: float) -> list[Plot]:
    curves = (0.25, 0.4, 0.6, 1, 2)  # r/t, inside the range of both fits
    abscissa = Axis("$d/D$", 0.6, 0.95, 0.05, 2)
    ordinates = {"bending": Axis("$Ktf$", 1, 2.8, 0.2, 2), "torsion": Axis("$Kto$", 1, 2.1, 0.1, 2)}
    chart = 56 + 60j
    plots = []
    for left, (load, ordinate) in zip((-68, 12), ordinates.items(), strict=True):
        plot = Plot(canvas, complex(left, top - chart.imag), chart, abscissa, ordinate)
        canvas.text(canvas.words[load], plot.corner + chart / 2 + UP * (chart.imag / 2 + 2), UP)
        for rho in curves:
            plot.function(partial(_factor, load, rho), abscissa.low, abscissa.high)
            end = plot.at(abscissa.high, _factor(load, rho, abscissa.high))
            canvas.text(canvas.number(rho), end, RIGHT, SMALL)
        canvas.text("$r/t$", plot.corner + chart, UP + RIGHT)
        plots.append(plot)
    return plots


@figure("stress-concentration", D="mm", d="mm", r="mm")
def stress_concentration(canvas: Canvas, D: float, d: float, r: float) -> None:
    """Draw a shoulder, and the charts of its stress concentration factors."""
    large, reach = 11.0, 17.0  # radius and half-length on paper
    require(d < D, "not_less", name="d", limit="D")
    small = large * untrue(d / D, 0.58, 0.75)
    fillet = (large - small) * untrue(2 * r / (D - d), 0.5, 0.8)
    centre = _shoulder(canvas, large, small, fillet, reach)
    _end_moments(canvas, reach, "$Mt$", "$Mf$")
    canvas.vertical(-9 + DOWN * large, -9 + UP * large, -9, "Ø $D$")
    canvas.vertical(12 + DOWN * small, 12 + UP * small, 12, "Ø $d$")
    canvas.vertical(DOWN * large, 8 + DOWN * small, 8, "$t$")
    canvas.push(centre + polar(5, 45), centre + polar(fillet, 225), "$r$", RIGHT, THIN)
    for row, (name, size) in enumerate((("D", D), ("d", d), ("r", r))):
        canvas.text(canvas.given(name, size, "mm"), complex(68, 5 - 5 * row), LEFT)
    _charts(canvas, -large - 11)


@figure("stress-concentration:readings", delta="1", Ktf="1", Kto="1")
def stress_concentration_readings(canvas: Canvas, delta: float, Ktf: float, Kto: float) -> None:
    for plot, factor in zip(_charts(canvas, 0), (Ktf, Kto), strict=True):
        if plot.x.low <= delta <= plot.x.high and plot.y.low <= factor <= plot.y.high:
            plot.mark(delta, factor, guides=True)
