"""The frame, joints and toothed wheels of kinematic diagrams (ISO 3952), seen from the side.

A shaft is level, or lies `along`. Draw the shaft first: a joint's body covers it.
A body is `BODY` long and reaches `HALF_WIDTH` either side of the axis.
"""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP, angle_of, unit
from pignon.figures.model import CENTRE, MEDIUM, THICK, THIN, WHITE, Contour, Point
from pignon.figures.outlines import mirrored, placed, rectangle

BODY = 7.0
HALF_WIDTH = 1.7
RIM = 1.6  # half the length of the stroke that stands for the teeth
PLAY = 0.35  # each rim stops short of its pitch circle, so that two in mesh read as two


def frame(canvas: Canvas, at: Point, side: Point = DOWN, width: float = 6.0) -> None:
    """The fixed frame: a line through `at`, hatched towards `side`."""
    along = side * UP
    canvas.line(at - along * width / 2, at + along * width / 2)
    count = max(2, min(round(width / 1.3), 200))
    starts = [at + along * width * (index / count - 0.5) for index in range(count + 1)]
    canvas.shape([Contour((start, start + (side - along) * 1.4)) for start in starts[1:]], THIN)


def grounded(canvas: Canvas, start: Point, foot: Point, width: float = 6.0) -> None:
    """A line from `start` to a frame symbol at `foot`."""
    canvas.line(start, foot)
    frame(canvas, foot, unit(foot - start), width)


def fixed(canvas: Canvas, at: Point) -> None:
    """A dot where two lines belong to one solid."""
    canvas.dot(at, 0.65)


def slide(canvas: Canvas, at: Point, along: Point = RIGHT, length: float = BODY) -> None:
    """A prismatic joint (glissière)."""
    corner = complex(length / 2, HALF_WIDTH)
    canvas.polygon(placed(rectangle(-corner, corner), at, along), THICK, WHITE)


def sliding_pivot(canvas: Canvas, at: Point, along: Point = RIGHT, length: float = BODY) -> None:
    """A cylindrical joint (pivot glissant)."""
    slide(canvas, at, along, length)
    canvas.line(at - along * length / 2, at + along * length / 2)


def pivot(canvas: Canvas, at: Point, along: Point = RIGHT, length: float = BODY) -> None:
    """A revolute joint (pivot), whose stops stand 1 mm beyond its body."""
    sliding_pivot(canvas, at, along, length)
    for x in (-length / 2 - 1, length / 2 + 1):
        canvas.line(*placed((complex(x, -HALF_WIDTH), complex(x, HALF_WIDTH)), at, along))


def held_pivot(
    canvas: Canvas, at: Point, foot: Point, length: float = BODY, width: float = 6.0
) -> None:
    """A pivot on a level shaft, whose body is tied to a frame symbol at `foot`."""
    pivot(canvas, at, length=length)
    grounded(canvas, at + unit(foot - at) * HALF_WIDTH, foot, width)


def end_on_pivot(canvas: Canvas, at: Point) -> None:
    canvas.circle(at, HALF_WIDTH, THICK, WHITE)


def helical(canvas: Canvas, at: Point, along: Point = RIGHT, length: float = BODY + 2) -> None:
    """A screw joint (hélicoïdale)."""
    slide(canvas, at, along, length)
    heights = (0, 1, -1, 1, -1, 1, -1, 0)
    shares = (0, 1, 3, 5, 7, 9, 11, 12)
    thread = [complex(length * (x / 12 - 0.5), y) for x, y in zip(shares, heights, strict=True)]
    canvas.line(*placed(thread, at, along), pen=MEDIUM)


def motor(canvas: Canvas, at: Point, radius: float = 4.0) -> None:
    canvas.circle(at, radius, THICK, WHITE)
    canvas.text(canvas.words["motor_letter"], at)


def bearing(canvas: Canvas, at: Point, half_width: float = 0.0, along: Point = RIGHT) -> None:
    """A rolling bearing, simplified (ISO 8826): a crossed square on each side of a shaft."""
    for side in (1, -1):
        centre = at + along * UP * side * (half_width + 2)
        canvas.polygon(placed(rectangle(-2 - 2j, 2 + 2j), centre, along), THICK, WHITE)
        for arm in (1.2, 1.2j):
            canvas.line(centre - along * arm, centre + along * arm)


def support(canvas: Canvas, at: Point, rolling: bool = False) -> None:
    """A beam's support under `at`, 5.5 mm tall with its frame; a rolling one takes no thrust."""
    height = 3.2 if rolling else 4.1
    canvas.polygon([at, at + complex(-2.2, -height), at + complex(2.2, -height)], MEDIUM, WHITE)
    frame(canvas, at - 4.1j)


def ball(canvas: Canvas, at: Point, side: Point = DOWN) -> Point:
    """A spherical joint (rotule), whose socket is on `side`; returns where to tie the socket."""
    canvas.circle(at, HALF_WIDTH, THICK, WHITE)
    canvas.arc(at, HALF_WIDTH + 0.7, angle_of(side) - 72, angle_of(side) + 72)
    return at + side * (HALF_WIDTH + 0.7)


def ball_in_groove(canvas: Canvas, at: Point, side: Point = DOWN) -> Point:
    """A sphere-cylinder joint (linéaire annulaire); returns where to tie its groove."""
    depth = HALF_WIDTH + 0.7
    canvas.polygon(placed(rectangle(0.8 - 3j, depth + 3j), at, side), THICK, WHITE)
    canvas.circle(at, HALF_WIDTH, THICK, WHITE)
    return at + side * depth


def spur_wheel(canvas: Canvas, centre: Point, radius: float, keyed: bool = True) -> None:
    """A wheel seen from the side. One that is `keyed` is marked as fixed on its shaft."""
    reach = UP * (radius - PLAY)
    canvas.line(centre - reach, centre + reach)
    for end in (centre - reach, centre + reach):
        canvas.line(end - RIM, end + RIM)
    if keyed:
        fixed(canvas, centre)


def ring_wheel(canvas: Canvas, centre: Point, radius: float, web: float = 6.0) -> None:
    """Internal teeth, each rim hooked back to `web` along the shaft, 2.5 mm outside the radius."""
    rim = (radius + PLAY) * UP
    hook = [rim, (radius + 2.5) * UP, web + (radius + 2.5) * UP]
    for stroke in (hook, [rim - RIM, rim + RIM]):
        canvas.line(*placed(stroke, centre))
        canvas.line(*placed(mirrored(stroke), centre))


def ring_on_shaft(canvas: Canvas, centre: Point, radius: float, web: float) -> None:
    """A ring gear, joined to its shaft by a web that stands `web` further along."""
    outside = UP * (radius + 2.3)
    for way in (1, -1):
        rim = centre + way * UP * (radius + PLAY)
        canvas.line(rim - RIM, rim + RIM)
        canvas.line(rim, centre + way * outside, centre + web + way * outside, centre + web)
    fixed(canvas, centre + web)


def wheel_face(canvas: Canvas, centre: Point, radius: float) -> None:
    """A wheel seen along its shaft: its pitch circle."""
    canvas.circle(centre, radius, CENTRE._replace(width=MEDIUM.width))
    fixed(canvas, centre)


def worm(canvas: Canvas, centre: Point, radius: float, length: float) -> None:
    """A worm seen from the side; it meshes with a `wheel_face`."""
    corner = complex(length / 2, radius)
    canvas.rectangle(centre - corner, centre + corner, THICK, WHITE)
    for x in (-length / 4, 0, length / 4):
        canvas.line(*placed((x - 0.9 + UP * radius, x + 0.9 + DOWN * radius), centre), pen=MEDIUM)


def worm_and_wheel(canvas: Canvas, centre: Point, radius: float, worm_radius: float) -> Point:
    """A worm wheel from the side, under its worm seen end-on; returns the worm's centre."""
    reach = UP * (radius - 2 * PLAY)
    canvas.line(centre - reach, centre + reach)
    fixed(canvas, centre)
    for side in (UP, -UP):
        throat, facing = centre + side * (radius + worm_radius), angle_of(-side)
        canvas.arc(throat, worm_radius + 2 * PLAY, facing - 45, facing + 45)
    worm_centre = centre + UP * (radius + worm_radius)
    canvas.circle(worm_centre, worm_radius, THICK, WHITE)
    for arm in (1, 1j):
        canvas.line(worm_centre - arm, worm_centre + arm, pen=THIN)
    return worm_centre
