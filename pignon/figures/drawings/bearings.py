"""Ball bearings in their housing: one under its loads, and two in an assembly drawing."""

from pignon.figures.canvas import Canvas
from pignon.figures.clearance import Spot, around
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP
from pignon.figures.model import BLACK, CENTRE, DARK, DASHED, MEDIUM, THICK, THIN, WHITE, Point
from pignon.figures.outlines import break_points, mirrored, rectangle
from pignon.figures.registry import figure, require, whole

BORE, SHOULDER, OUTER, HOUSING = 7.0, 9.0, 17.0, 20.5  # a bearing's radii
HALF_WIDTH = 4.5
RING, BALL = 3.2, 3.0  # a ring's thickness, and a ball's radius
SHAFT_START, SHAFT_END = -19.0, 14.0


def _mounted_bearing(canvas: Canvas) -> None:
    """A deep-groove bearing on the origin, whose shoulders take a thrust towards the right."""
    side = [complex(SHAFT_START, SHOULDER), complex(-HALF_WIDTH, SHOULDER)]
    canvas.line(*side, *mirrored(side)[::-1])
    seat = [complex(-HALF_WIDTH, BORE), complex(SHAFT_END, BORE)]
    canvas.line(*seat, *mirrored(seat)[::-1])
    canvas.line(*break_points(side[0].conjugate(), side[0]), pen=THIN)

    stop = OUTER - 2
    housing = [complex(-8, OUTER), complex(HALF_WIDTH, OUTER), complex(HALF_WIDTH, stop)]
    housing += [complex(9, stop), complex(9, HOUSING), complex(-8, HOUSING)]
    canvas.cut_ring(housing, angle=135, spacing=2.2)
    for way in (1, -1):
        canvas.rectangle(complex(-HALF_WIDTH, way * BORE), complex(HALF_WIDTH, way * OUTER))
        for low in (BORE, OUTER - RING):
            corners = complex(-HALF_WIDTH, way * low), complex(HALF_WIDTH, way * (low + RING))
            canvas.section(rectangle(*corners), spacing=1.1)
        canvas.circle(way * (BORE + OUTER) * 0.5j, BALL, THICK, WHITE)
    canvas.line(SHAFT_START - 1.5, SHAFT_END + 1.5, pen=CENTRE)


def _shaft_load(canvas: Canvas, direction: Point, markup: str) -> None:
    """A force of the shaft on the bearing, from its centre: radial (UP) or axial (RIGHT)."""
    tip = direction * (BORE if direction.imag else BORE + 3)
    canvas.dot(0j, 0.6)
    canvas.arrow(0j, tip)
    canvas.text(markup, 0.6 * tip + (0.8 if direction.imag else -0.8j), DOWN if tip.real else RIGHT)


@figure("bearing-life", Ry="N", Rz="N", any_sign=("Ry", "Rz"))
def bearing_life(canvas: Canvas, Ry: float, Rz: float) -> None:
    """Draw a ball bearing under a radial load, and the two components of that load."""
    longest = 19.0  # of the two components, on paper
    require(bool(Ry or Rz), "no_radial_load")
    _mounted_bearing(canvas)
    _shaft_load(canvas, UP, "$P$")
    canvas.spin_arrow(SHAFT_START + 7.5, "$N$", SHOULDER + 2.5, hidden=SHOULDER + 0.5)
    canvas.caption("in_the_plane", DOWN * (HOUSING + 1))

    load = complex(Rz, Ry) * longest / max(abs(Ry), abs(Rz))
    origin = SHAFT_END + 14 - 10j - complex(min(load.real, 0), min(load.imag, 0))
    for name, axis, part, side in (("y", UP, load.imag, LEFT), ("z", RIGHT, load.real, DOWN)):
        end = origin + axis * (max(part, 0) + 6)
        canvas.arrow(origin, end, pen=THIN)
        canvas.text(f"${name}$", end, axis)
        if abs(part) > 0.01:
            tip = origin + axis * part
            canvas.arrow(origin, tip)
            canvas.line(tip, origin + load, pen=DASHED)
            outwards = side if (load * side.conjugate()).real <= 0 else -side
            beside = origin + axis * part * 0.6 + outwards * 0.8
            canvas.label(f"$R{name}$", [Spot(beside, outwards), *around(beside, 2)])
    canvas.arrow(origin, origin + load)
    canvas.text("$P$", origin + load, complex(1 if Rz >= 0 else -1, 1 if Ry >= 0 else -1))


@figure("bearing-selection", Fr="kN", Fa="kN", any_sign=("Fr", "Fa"))
def bearing_selection(canvas: Canvas, Fr: float, Fa: float) -> None:
    """Draw a ball bearing under a radial and an axial load."""
    _mounted_bearing(canvas)
    _shaft_load(canvas, UP, "$Fr$")
    _shaft_load(canvas, RIGHT, "$Fa$")
    canvas.spin_arrow(SHAFT_START + 7.5, "$N$", SHOULDER + 2.5, hidden=SHOULDER + 0.5)
    for name, load, y in (("Fr", Fr, 19j), ("Fa", Fa, 14j)):
        canvas.text(canvas.given(name, load, "kN"), SHAFT_END + y, RIGHT)
    end = complex(SHAFT_END, BORE)
    canvas.vertical(end.conjugate(), end, SHAFT_END + 9, "Ø $d$")


# An assembly drawing in axial section: a pulley's shaft on two ball bearings in a housing.
# Each part is given by its upper half, as (x, radius) corners. Solid round parts are not cut.

SEAT, CASING, SCREWS = 8.0, 19.0, 24.0  # radii: under and over the bearings, and of the screws
# For each part, where its leader starts and where its number stands.
LEADERS = {
    "shaft": (-15 - 3j, -18 - 35j),
    "housing": (16 + 21j, 18 + 35j),
    "bearing": (5 + 13.5j, 6 + 35j),
    "spacer": (22 - 9.3j, 22 - 35j),
    "circlip": (-0.7 + 9.8j, -2 + 35j),
    "cover": (46.5 - 18j, 44 - 35j),
    "screw": (51 + 26j, 52 + 35j),
    "seal": (54.2 - 14j, 57 - 35j),
    "pulley": (71 - 15j, 82 - 35j),
    "key": (74 + 7j, 86 + 35j),
    "washer": (82.8 - 8.5j, 94 - 35j),
    "nut": (87 + 4.5j, 97 + 35j),
}


def _points(*corners: tuple[float, float]) -> list[Point]:
    return [complex(x, y) for x, y in corners]


def _bearing(canvas: Canvas, left: float) -> None:
    for way in (1, -1):
        canvas.rectangle(complex(left, way * SEAT), complex(left + 10, way * CASING))
    for inner in (SEAT, CASING - 3.4):
        canvas.cut_ring(rectangle(complex(left, inner), complex(left + 10, inner + 3.4)), 45, 1.1)
    for way in (1, -1):
        canvas.circle(complex(left + 5, way * (SEAT + CASING) / 2), 3.3, THICK, WHITE)


def _lip_seal(canvas: Canvas) -> None:
    """Draw the seal. Its lip faces the bearings, and a garter spring presses it on the shaft."""
    profile = ((49, 16), (55, 16), (55, 11.6), (51, 10), (49.6, 11.2), (53.5, 12.6), (53.5, 14.6))
    canvas.both_halves(_points(*profile, (49, 14.6)), MEDIUM, DARK)
    for way in (1, -1):
        canvas.circle(complex(51, way * 12.5), 0.8, MEDIUM, WHITE)


def _screw(canvas: Canvas, y: float) -> None:
    """Draw a screw through a clearance hole in the cover, in a blind hole tapped past its end."""
    drilled = ((45, 1.2), (30, 1.2), (29.2, 0), (30, -1.2), (45, -1.2))
    canvas.polygon([point + y * 1j for point in _points(*drilled)], THICK, WHITE)
    canvas.cylinder(45, 49, 2.4, y)
    canvas.cylinder(36, 49, 1.7, y)
    for side in (-1, 1):
        canvas.line(complex(36, y + side * 1.2), complex(46.5, y + side * 1.2), pen=THIN)
        canvas.line(complex(32.5, y + side * 1.7), complex(36, y + side * 1.7), pen=THIN)
    canvas.line(complex(32.5, y - 1.7), complex(32.5, y + 1.7))
    canvas.cylinder(49, 52, 3.2, y)
    canvas.cylinder(49, 52, 1.6, y)
    canvas.line(complex(27.5, y), complex(53.5, y), pen=CENTRE)


def _shaft(canvas: Canvas) -> None:
    canvas.line(-20 + 7j, -5 + 7j)
    canvas.line(-20 - 7j, -5 - 7j)
    canvas.line(*break_points(-20 - 7j, -20 + 7j), pen=THIN)
    for left, right, radius in ((-5, -1.4, SEAT), (-1.4, 0, 7), (0, 42, SEAT), (42, 61, 10)):
        canvas.cylinder(left, right, radius)
    canvas.cylinder(61, 80.5, 7)
    canvas.cylinder(80.5, 93, 4)
    for root in (-3.2, 3.2):
        canvas.line(complex(89.5, root), complex(93, root), pen=THIN)
    torn = [62.5 + 7j, *break_points(63 + 3j, 79 + 3j, 0.4), 79.5 + 7j]
    canvas.section(torn, spacing=1.2, pen=THIN)


def _pulley(canvas: Canvas) -> None:
    rim = ((61, 13), (65, 13), (65, 29), (67, 29), (69.3, 22), (73.7, 22), (76, 29), (78, 29))
    outside = _points(*rim, (78, 13), (82, 13))
    keyway, bore = _points((82, 9.6), (61, 9.6)), _points((82, -7), (61, -7))
    canvas.section(outside + keyway, mirrored(outside) + bore, angle=135)
    canvas.rectangle(65 + 4.6j, 77 + 9j, THICK, WHITE)


@figure("assembly-parts", any_sign=(), **dict.fromkeys(LEADERS, "1"))
def assembly_parts(canvas: Canvas, **numbers: float) -> None:
    """Draw the assembly. Each parameter is the number that the part bears."""
    flange = ((-6.5, 7.8), (-11, 7.8), (-11, 31), (-6, 31), (-6, 23))
    boss = ((26, 23), (26, 29), (45, 29), (45, CASING), (0, CASING), (0, 16.5), (-6.5, 16.5))
    canvas.cut_ring(_points(*flange, *boss), 135, 2.4)
    for y in (27, -27):
        canvas.cylinder(-11, -6, 1.8, y)
        canvas.line(complex(-12.5, y), complex(-4.5, y), pen=CENTRE)
    # The cover stops short of the outer ring, which leaves the bearings their axial play.
    cover = ((43, CASING), (45, CASING), (45, 29), (49, 29), (49, 19.5), (56.5, 19.5), (56.5, 11))
    canvas.cut_ring(_points(*cover, (55, 11), (55, 16), (43, 16)))
    _shaft(canvas)
    for left in (0, 32):
        _bearing(canvas, left)
    canvas.cut_ring(rectangle(complex(10, SEAT), complex(32, SEAT + 2.6)), 135, 1.3)
    for way in (1, -1):
        canvas.rectangle(complex(-1.4, way * 7), complex(0, way * 10.6), THIN, BLACK)
        _screw(canvas, way * SCREWS)
    _lip_seal(canvas)
    _pulley(canvas)
    canvas.cylinder(82, 83.6, 10.5)
    canvas.cylinder(83.6, 89.5, 7)
    canvas.cylinder(83.6, 89.5, 3.5)
    canvas.line(-22, 95, pen=CENTRE)
    for part, (target, at) in LEADERS.items():
        canvas.part_number(whole(part, numbers[part], most=99), target, at)
