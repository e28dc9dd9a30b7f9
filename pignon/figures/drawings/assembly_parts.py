"""An assembly drawing in axial section: a pulley's shaft on two ball bearings in a housing.

Each part is given by its upper half, as (x, radius) corners. Solid round parts are not cut.
"""

from collections.abc import Sequence

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import mirrored, rectangle
from pignon.figures.model import BLACK, CENTRE, DARK, MEDIUM, THICK, THIN, WHITE, Point
from pignon.figures.registry import figure, whole
from pignon.figures.toolkit.callouts import part_number
from pignon.figures.toolkit.hatching import break_points, section

Corners = Sequence[tuple[float, float]]

SEAT, BORE, SCREWS = 8.0, 19.0, 24.0  # radii: under and over the bearings, and of the screws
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


def _points(corners: Corners) -> list[Point]:
    return [complex(x, y) for x, y in corners]


def _cut(canvas: Canvas, corners: Corners, angle: float = 45, spacing: float = 1.8) -> None:
    half = _points(corners)
    section(canvas, half, mirrored(half), angle=angle, spacing=spacing)


def _solid(canvas: Canvas, left: float, right: float, radius: float, y: float = 0) -> None:
    canvas.polygon(rectangle(complex(left, y - radius), complex(right, y + radius)), THICK, WHITE)


def _ring(left: float, right: float, inner: float, outer: float) -> Corners:
    return ((left, inner), (right, inner), (right, outer), (left, outer))


def _bearing(canvas: Canvas, left: float) -> None:
    for way in (1, -1):
        canvas.polygon(rectangle(complex(left, way * SEAT), complex(left + 10, way * BORE)))
    _cut(canvas, _ring(left, left + 10, SEAT, SEAT + 3.4), spacing=1.1)
    _cut(canvas, _ring(left, left + 10, BORE - 3.4, BORE), spacing=1.1)
    for way in (1, -1):
        canvas.circle(complex(left + 5, way * (SEAT + BORE) / 2), 3.3, THICK, WHITE)


def _lip_seal(canvas: Canvas) -> None:
    """Its lip faces the bearings, and a garter spring presses it on the shaft."""
    profile = ((49, 16), (55, 16), (55, 11.6), (51, 10), (49.6, 11.2), (53.5, 12.6), (53.5, 14.6))
    half = _points((*profile, (49, 14.6)))
    for outline in (half, mirrored(half)):
        canvas.polygon(outline, MEDIUM, DARK)
    for way in (1, -1):
        canvas.circle(complex(51, way * 12.5), 0.8, MEDIUM, WHITE)


def _screw(canvas: Canvas, y: float) -> None:
    """In a blind hole that is tapped past its end, through a clearance hole in the cover."""
    drilled = ((45, 1.2), (30, 1.2), (29.2, 0), (30, -1.2), (45, -1.2))
    canvas.polygon([point + y * 1j for point in _points(drilled)], THICK, WHITE)
    _solid(canvas, 45, 49, 2.4, y)
    _solid(canvas, 36, 49, 1.7, y)
    for side in (-1, 1):
        canvas.line(complex(36, y + side * 1.2), complex(46.5, y + side * 1.2), pen=THIN)
        canvas.line(complex(32.5, y + side * 1.7), complex(36, y + side * 1.7), pen=THIN)
    canvas.line(complex(32.5, y - 1.7), complex(32.5, y + 1.7))
    _solid(canvas, 49, 52, 3.2, y)
    _solid(canvas, 49, 52, 1.6, y)
    canvas.line(complex(27.5, y), complex(53.5, y), pen=CENTRE)


def _shaft(canvas: Canvas) -> None:
    canvas.line(-20 + 7j, -5 + 7j)
    canvas.line(-20 - 7j, -5 - 7j)
    canvas.line(*break_points(-20 - 7j, -20 + 7j), pen=THIN)
    for left, right, radius in ((-5, -1.4, SEAT), (-1.4, 0, 7), (0, 42, SEAT), (42, 61, 10)):
        _solid(canvas, left, right, radius)
    _solid(canvas, 61, 80.5, 7)
    _solid(canvas, 80.5, 93, 4)
    for root in (-3.2, 3.2):
        canvas.line(complex(89.5, root), complex(93, root), pen=THIN)
    torn = [62.5 + 7j, *break_points(63 + 3j, 79 + 3j, 0.4), 79.5 + 7j]
    section(canvas, torn, spacing=1.2, pen=THIN)


def _pulley(canvas: Canvas) -> None:
    rim = ((61, 13), (65, 13), (65, 29), (67, 29), (69.3, 22), (73.7, 22), (76, 29), (78, 29))
    outside = _points((*rim, (78, 13), (82, 13)))
    keyway, bore = _points(((82, 9.6), (61, 9.6))), _points(((82, -7), (61, -7)))
    section(canvas, outside + keyway, mirrored(outside) + bore, angle=135)
    canvas.polygon(rectangle(65 + 4.6j, 77 + 9j), THICK, WHITE)


@figure(any_sign=(), **dict.fromkeys(LEADERS, "1"))
def draw(canvas: Canvas, **numbers: float) -> None:
    """Each parameter is the number that the part bears."""
    flange = ((-6.5, 7.8), (-11, 7.8), (-11, 31), (-6, 31), (-6, 23))
    boss = ((26, 23), (26, 29), (45, 29), (45, BORE), (0, BORE), (0, 16.5), (-6.5, 16.5))
    _cut(canvas, (*flange, *boss), 135, 2.4)
    for y in (27, -27):
        _solid(canvas, -11, -6, 1.8, y)
        canvas.line(complex(-12.5, y), complex(-4.5, y), pen=CENTRE)
    # The cover stops short of the outer ring, which leaves the bearings their axial play.
    cover = ((43, BORE), (45, BORE), (45, 29), (49, 29), (49, 19.5), (56.5, 19.5), (56.5, 11))
    _cut(canvas, (*cover, (55, 11), (55, 16), (43, 16)))
    _shaft(canvas)
    for left in (0, 32):
        _bearing(canvas, left)
    _cut(canvas, _ring(10, 32, SEAT, SEAT + 2.6), 135, 1.3)
    for way in (1, -1):
        canvas.polygon(rectangle(complex(-1.4, way * 7), complex(0, way * 10.6)), THIN, BLACK)
        _screw(canvas, way * SCREWS)
    _lip_seal(canvas)
    _pulley(canvas)
    _solid(canvas, 82, 83.6, 10.5)
    _solid(canvas, 83.6, 89.5, 7)
    _solid(canvas, 83.6, 89.5, 3.5)
    canvas.line(-22, 95, pen=CENTRE)
    for part, (target, at) in LEADERS.items():
        part_number(canvas, whole(part, numbers[part], most=99), target, at)
