"""The frame and the joints of kinematic diagrams (ISO 3952), seen from the side.

`along` is the direction of the joint's axis. Draw the shaft first: a joint's body covers it.
A body is `BODY` long and reaches `HALF_WIDTH` either side of the axis.
"""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP, angle_of, placed, rectangle, unit
from pignon.figures.model import BLACK, MEDIUM, THICK, THIN, WHITE, Contour, Point

BODY = 7.0
HALF_WIDTH = 1.7


def frame(canvas: Canvas, at: Point, side: Point = DOWN, width: float = 6.0) -> None:
    """The fixed frame: a line through `at`, hatched towards `side`."""
    along = side * UP
    canvas.line(at - along * width / 2, at + along * width / 2)
    count = max(2, min(round(width / 1.3), 200))
    starts = [at + along * width * (index / count - 0.5) for index in range(count + 1)]
    canvas.shape([Contour((start, start + (side - along) * 1.4)) for start in starts[1:]], THIN)


def grounded(canvas: Canvas, joint: Point, foot: Point) -> None:
    """Tie the body of the joint centred on `joint` to a frame symbol at `foot`."""
    side = unit(foot - joint)
    canvas.line(joint + side * HALF_WIDTH, foot)
    frame(canvas, foot, side)


def fixed(canvas: Canvas, at: Point) -> None:
    """A dot where two lines belong to one solid."""
    canvas.circle(at, 0.65, None, BLACK)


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
