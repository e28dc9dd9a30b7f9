"""Helical gears, drawn by their pitch cylinders. Their axes are upright; `beta` is from them."""

import math
from collections.abc import Mapping
from itertools import combinations

from pignon.figures import model
from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, angle_of, clamp, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import BOLD, CENTRE, DARK, GREY, MEDIUM, PALE, THICK, THIN, WHITE, Point
from pignon.figures.outlines import arc_points
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.gearing import gear_outline
from pignon.figures.toolkit.plots import Axis, Plot, round_axis

FACE = 13.0  # the width of a gear, along its axis
PAIR_WIDTH = 70.0
TOOTH_SPACING = 2.2


def _teeth(at: Point, radius: float, low: float, high: float, beta: float) -> list[model.Contour]:
    """The helices on the near side between two heights; one of them runs through `at`."""
    count = max(8, round(math.tau * radius / TOOTH_SPACING))
    twist = math.tan(math.radians(beta)) / radius
    helices = []
    for index in range(-count, count + 1):
        start = math.tau * index / count
        first, last = sorted((side * math.pi / 2 - start) / twist for side in (-1, 1))
        first, last = max(first, low), min(last, high)
        if last - first > 0.5:
            heights = (first + (last - first) * step / 4 for step in range(5))
            points = (complex(radius * math.sin(start + twist * y), y) for y in heights)
            helices.append(model.Contour(tuple(at + point for point in points)))
    return helices


def _helical_wheel(
    canvas: Canvas,
    centre: Point,
    radius: float,
    beta: float,
    fill: float = PALE,
    herringbone: bool = False,
    stub: float = 4.0,
    bore: float | None = None,
) -> None:
    """A gear with `stub` of shaft on each side. A positive `beta` leans its teeth right."""
    shaft = complex(bore or clamp(radius / 3, 1.5, 3), FACE / 2 + stub)
    canvas.rectangle(centre - shaft, centre + shaft, THICK, WHITE)
    corner = complex(radius, FACE / 2)
    canvas.rectangle(centre - corner, centre + corner, THICK, fill)
    if herringbone:
        canvas.shape(_teeth(centre, radius, 0, FACE / 2, beta), THIN)
        canvas.shape(_teeth(centre, radius, -FACE / 2, 0, -beta), THIN)
    else:
        canvas.shape(_teeth(centre, radius, -FACE / 2, FACE / 2, beta), THIN)
    reach = UP * (shaft.imag + 1.5)
    canvas.line(centre - reach, centre + reach, pen=CENTRE)


def _mark_helix_angle(canvas: Canvas, at: Point, beta: float, radius: float = 15.0) -> None:
    """Mark the angle from an upright axis through `at` to a tooth that leans to the right."""
    canvas.line(at, at + UP * (radius + 1.5), pen=CENTRE)
    canvas.line(at, at + polar(radius + 1.5, 90 - beta), pen=THIN)
    canvas.angular(at, 90 - beta, 90, radius, "$beta$")


def _helical_pair(
    canvas: Canvas, Z1: float, Z2: float, beta: float, distance: str, diameters: bool = False
) -> None:
    """Pinion 1 and wheel 2 from x = 0 to `PAIR_WIDTH`; `distance` labels their centre distance."""
    r1 = PAIR_WIDTH / 2 * clamp(Z1 / (Z1 + Z2), 0.17, 0.83)
    r2 = PAIR_WIDTH / 2 - r1
    pinion, wheel = complex(r1), complex(2 * r1 + r2)
    beta = clamp(beta, 15, 45)
    _helical_wheel(canvas, pinion, r1, -beta, GREY)
    _helical_wheel(canvas, wheel, r2, beta)
    _mark_helix_angle(canvas, wheel, beta)
    canvas.horizontal(pinion + 12j, wheel + 16.5j, 20, distance)
    canvas.part_number(1, 1.5 + 4j, -3 + 12j)
    canvas.part_number(2, PAIR_WIDTH - 3 + 4j, PAIR_WIDTH + 1.5 + 12j)
    if diameters:
        for centre, radius, name in ((pinion, r1, "$d1$"), (wheel, r2, "$d2$")):
            edge = centre + DOWN * FACE / 2
            canvas.horizontal(edge - radius, edge + radius, -18, name)
    canvas.caption("pitch_cylinders", PAIR_WIDTH / 2 - (20j if diameters else 14j))


def _unrolled_teeth(canvas: Canvas, corner: Point, beta: float) -> None:
    """A piece of pitch cylinder laid flat from its lower left corner, with its three pitches."""
    beta = clamp(beta, 26, 38)
    width, height, axial = 48.0, 29.0, 23.0
    slope = math.tan(math.radians(beta))
    transverse = axial * slope
    canvas.rectangle(corner, corner + complex(width, height), THIN, PALE)
    for index in range(-1, math.ceil(width / transverse)):
        foot = index * transverse
        heights = (max(0, -foot / slope), min(height, (width - foot) / slope))
        canvas.line(*(corner + complex(foot + y * slope, y) for y in heights))
    canvas.horizontal(corner, corner + transverse, corner.imag - 5.5, "$pt$")
    canvas.vertical(corner, corner + UP * axial, corner.real - 3.5, "$px$")
    start = corner + complex(slope, 1) * 14
    canvas.aligned(start, start + polar(axial * math.sin(math.radians(beta)), -beta), 0, "$pn$")
    axis = corner + 2 * transverse
    canvas.line(axis - 2j, axis + UP * (height + 2), pen=CENTRE)
    canvas.angular(axis, 90 - beta, 90, 13, "$beta$")
    canvas.caption("gear_axis", axis + UP * (height + 2), UP)
    canvas.caption("unrolled_cylinder", corner + width / 2 - 8j)


@figure("helical-geometry", Z1="1", Z2="1", beta="deg")
def helical_geometry(canvas: Canvas, Z1: float, Z2: float, beta: float) -> None:
    """Draw a helical pair, and a piece of its wheel's pitch cylinder laid flat."""
    _helical_pair(canvas, Z1, Z2, beta, "$a$", diameters=True)
    _unrolled_teeth(canvas, PAIR_WIDTH + 18 - 12j, beta)


@figure("helix-angle", Z1="1", Z2="1", a="mm")
def helix_angle(canvas: Canvas, Z1: float, Z2: float, a: float) -> None:
    """Draw a helical pair on an imposed centre distance, and its three pitches."""
    any_angle = 30.0  # the true one is asked, and a protractor would read it
    _helical_pair(canvas, Z1, Z2, any_angle, canvas.given("a", a, "mm"))
    _unrolled_teeth(canvas, PAIR_WIDTH + 18 - 9j, any_angle)
    canvas.caption("any_angle", PAIR_WIDTH / 2 - 17.5j)


# A helical pair, and its centre distance against the helix angle.

STEP = 5  # degrees between points
PLOT_SIZE = 110 + 56j


@figure("helical-centre-distance", Z1="1", Z2="1", beta_max="deg")
def helical_centre_distance(canvas: Canvas, Z1: float, Z2: float, beta_max: float) -> None:
    _helical_pair(canvas, Z1, Z2, 0.75 * beta_max, "$a$")


def _angles(beta_max: float) -> Axis:
    require(beta_max < 90, "not_less", name="beta_max", limit="90°")
    return Axis("$beta$ (°)", 0, STEP * math.ceil(beta_max / STEP), STEP, 2)


def _axes(canvas: Canvas, a_min: float, a_max: float, beta_max: float) -> Plot:
    # With room at both ends, so that the grid's bounds are not the answers.
    room = max(0.2 * (a_max - a_min), 0.025 * a_min)
    distances = round_axis("$a$ (mm)", max(a_min - room, 0), a_max + room, 7)
    squares = 4 if f"{distances.step:e}".startswith("2") else 5
    return Plot(canvas, 0j, PLOT_SIZE, _angles(beta_max), distances._replace(divisions=squares))


def _numbered_lines(plot: Plot) -> None:
    numbered_line = model.Pen(0.2, grey=0.35)
    for distance in plot.y.multiples(plot.y.step)[1:]:
        plot.curve([(0, distance), (plot.x.high, distance)], numbered_line)
    for beta in plot.x.multiples(STEP)[1:]:
        plot.curve([(beta, plot.y.low), (beta, plot.y.high)], numbered_line)


def _table(canvas: Canvas, distances: Mapping[float, str]) -> None:
    """Each angle over its centre distance, above the plot."""
    cells = [("$beta$ (°)", "$a$ (mm)"), *((canvas.number(b), a) for b, a in distances.items())]
    width, top = min(15, 140 / len(cells)), PLOT_SIZE.imag + 22
    for column, texts in enumerate(cells):
        for row, text in enumerate(texts):
            corner = complex(column * width - 10, top - 7 * row)
            canvas.rectangle(corner, corner + width - 7j, THIN)
            canvas.text(text, corner + (width - 7j) / 2, size=SMALL)


def _plotted(beta_max: float) -> list[float]:
    return [*range(0, math.ceil(beta_max), STEP), beta_max]


@figure("helical-centre-distance:grid", a_min="mm", a_max="mm", beta_max="deg")
def distance_grid(canvas: Canvas, a_min: float, a_max: float, beta_max: float) -> None:
    """Draw the grid for a sheet that gives both bounds, since its graduations would tell them."""
    _numbered_lines(_axes(canvas, a_min, a_max, beta_max))


@figure("helical-centre-distance:blank-grid", beta_max="deg")
def distance_blank_grid(canvas: Canvas, beta_max: float) -> None:
    distances = Axis("$a$ (mm)", 0, 10, 1, 5, names={})
    _numbered_lines(Plot(canvas, 0j, PLOT_SIZE, _angles(beta_max), distances))
    _table(canvas, dict.fromkeys(_plotted(beta_max), ""))


@figure("helical-centre-distance:curve", a_min="mm", a_max="mm", beta_max="deg")
def distance_curve(canvas: Canvas, a_min: float, a_max: float, beta_max: float) -> None:
    def distance(beta: float) -> float:
        return a_min / math.cos(math.radians(beta))

    plot = _axes(canvas, a_min, a_max, beta_max)
    plot.function(distance, 0, beta_max, BOLD)
    for beta in _plotted(beta_max):
        plot.mark(beta, distance(beta))
    _table(canvas, {beta: canvas.number(distance(beta)) for beta in _plotted(beta_max)})


# The force on a helical tooth and its components, then helical and herringbone teeth.

TANGENTIAL = 44.0  # the length of Ft in the perspective view
CAPTIONS = -24.5j


def _along_the_axis(canvas: Canvas, d: float) -> None:
    radius = 15.0
    contact = UP * radius
    canvas.circle(0j, radius, MEDIUM, PALE)
    canvas.circle(0j, 2.5, THICK, WHITE)
    canvas.line(LEFT * (radius + 1.5), RIGHT * (radius + 1.5), pen=CENTRE)
    canvas.line(DOWN * (radius + 1.5), contact, pen=CENTRE)
    canvas.arrow(contact, contact + 17, "$Ft$")
    canvas.arrow(contact, contact - 8.5j, "$Fr$")
    canvas.end_on_vector(contact)
    canvas.text("$Fa$", contact + 0.8j - 0.6, UP + LEFT)
    canvas.turning_arrow(0j, 6, -160, -20, "$C$")
    canvas.horizontal(LEFT * radius, RIGHT * radius, -radius - 7, canvas.given("d", d, "mm"))
    canvas.caption("along_the_axis", CAPTIONS)


def _in_perspective(canvas: Canvas, at: Point, alpha_n: float, beta: float) -> None:
    pressure, helix = math.radians(clamp(alpha_n, 20, 25)), math.radians(clamp(beta, 24, 35))
    tangential = complex(TANGENTIAL)
    radial = DOWN * TANGENTIAL * math.tan(pressure) / math.cos(helix)
    axial = polar(0.7 * TANGENTIAL * math.tan(helix), 220)
    level, whole = tangential + axial, tangential + axial + radial

    canvas.polygon([at, at + level, at + whole], None, PALE)
    for first, second in combinations((tangential, radial, axial), 2):
        canvas.line(at + first, at + first + second, at + second, pen=THIN)
        canvas.line(at + first + second, at + whole, pen=THIN)
    canvas.line(at, at + level, pen=THIN)
    for force, name, side in (
        (tangential, "$Ft$", UP + LEFT),
        (radial, "$Fr$", LEFT + UP),
        (axial, "$Fa$", UP + LEFT),
        (whole, "$F$", DOWN + RIGHT),
    ):
        canvas.arrow(at, at + force)
        canvas.text(name, at + force + 0.6 * side, side)
    canvas.dot(at, 0.6)
    canvas.angular(at, angle_of(level), 0, 22, "$beta$")
    canvas.angular(at, angle_of(whole), angle_of(level), 26, "$alpha_n$")


@figure("helical-forces", d="mm", alpha_n="deg", beta="deg", any_sign=("beta",))
def helical_forces(canvas: Canvas, d: float, alpha_n: float, beta: float) -> None:
    _along_the_axis(canvas, d)
    _in_perspective(canvas, 45 + 15j, alpha_n, beta)
    canvas.caption("in_perspective", 59 + CAPTIONS)
    slant = clamp(beta, 10, 45)
    for at, name in ((108 + 15j, "helical"), (108 - 12j, "herringbone")):
        _helical_wheel(canvas, at, 11, slant, herringbone=name == "herringbone", stub=2)
        canvas.caption(name, at - 10.5j)


@figure("pinion-sizing", d="mm", Z1="1", beta="deg", any_sign=("beta",))
def pinion_sizing(canvas: Canvas, d: float, Z1: float, beta: float) -> None:
    """Draw a helical pinion keyed on its shaft, along the shaft and from the side."""
    radius = 16.0  # of the pitch circle
    shaft = 7.5
    key = complex(2.1, 1.6)  # half its width and height
    teeth, beta = round(clamp(Z1, 10, 100)), clamp(beta, 12, 45)
    module = 2 * radius / teeth
    tip = radius + module
    canvas.polygon(gear_outline(0j, teeth, module, 90), MEDIUM, PALE)
    canvas.section(arc_points(0j, shaft)[:-1], spacing=1.4)
    seat = UP * math.sqrt(shaft**2 - key.real**2)
    canvas.rectangle(seat - key, seat + key + 0.5j, MEDIUM, WHITE)
    canvas.rectangle(seat - key, seat + key, THICK, DARK)
    canvas.circle(0j, radius, CENTRE)
    canvas.centre_lines(0j, tip, 1.5)

    canvas.horizontal(LEFT * shaft, RIGHT * shaft, -tip - 3.5, "")
    canvas.text("Ø " + canvas.given("d", d, "mm"), DOWN * (tip + 4.7), DOWN)
    canvas.vertical(DOWN * radius, UP * radius, -tip - 4, "$d1$")
    canvas.arrow(UP * radius, UP * radius + 19, "$v$")
    canvas.turning_arrow(0j, tip + 2.5, -15, -50, "$N$")
    canvas.callout("key", seat - 1, -7 + UP * (tip + 3))

    side = complex(tip + radius + 13)
    _helical_wheel(canvas, side, radius, beta, bore=shaft)
    _mark_helix_angle(canvas, side, beta, 17)
    canvas.caption("from_above", side - 14j)
