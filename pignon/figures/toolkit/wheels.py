"""Toothed wheels in kinematic diagrams (ISO 3952). `along` is the direction of the shaft."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import RIGHT, UP, angle_of, mirrored, placed, rectangle
from pignon.figures.model import CENTRE, MEDIUM, THICK, THIN, WHITE, Point
from pignon.figures.toolkit.joints import fixed

RIM = 1.6  # half the length of the stroke that stands for the teeth
PLAY = 0.35  # each rim stops short of its pitch circle, so that two in mesh read as two


def spur_wheel(
    canvas: Canvas, centre: Point, radius: float, along: Point = RIGHT, keyed: bool = True
) -> None:
    """A wheel seen from the side. One that is `keyed` is marked as fixed on its shaft."""
    reach = along * UP * (radius - PLAY)
    canvas.line(centre - reach, centre + reach)
    for end in (centre - reach, centre + reach):
        canvas.line(end - along * RIM, end + along * RIM)
    if keyed:
        fixed(canvas, centre)


def ring_wheel(
    canvas: Canvas, centre: Point, radius: float, web: float = 6.0, along: Point = RIGHT
) -> None:
    """Internal teeth, each rim hooked back to `web` along the shaft, 2.5 mm outside the radius."""
    rim = (radius + PLAY) * UP
    hook = [rim, (radius + 2.5) * UP, web + (radius + 2.5) * UP]
    for stroke in (hook, [rim - RIM, rim + RIM]):
        canvas.line(*placed(stroke, centre, along))
        canvas.line(*placed(mirrored(stroke), centre, along))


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


def worm(
    canvas: Canvas, centre: Point, radius: float = 2.6, length: float = 11, along: Point = RIGHT
) -> None:
    """A worm seen from the side; it meshes with a `wheel_face`."""
    corner = complex(length / 2, radius)
    canvas.polygon(placed(rectangle(-corner, corner), centre, along), THICK, WHITE)
    for x in (-length / 4, 0, length / 4):
        thread = (complex(x - 0.9, radius), complex(x + 0.9, -radius))
        canvas.line(*placed(thread, centre, along), pen=MEDIUM)


def worm_and_wheel(
    canvas: Canvas, centre: Point, radius: float, worm_radius: float = 2.6, towards: Point = UP
) -> Point:
    """A worm wheel from the side, with its worm end-on `towards` one rim; returns that centre."""
    reach = towards * (radius - 2 * PLAY)
    canvas.line(centre - reach, centre + reach)
    fixed(canvas, centre)
    for side in (towards, -towards):
        throat, facing = centre + side * (radius + worm_radius), angle_of(-side)
        canvas.arc(throat, worm_radius + 2 * PLAY, facing - 45, facing + 45)
    worm_centre = centre + towards * (radius + worm_radius)
    canvas.circle(worm_centre, worm_radius, THICK, WHITE)
    for arm in (1, 1j):
        canvas.line(worm_centre - arm, worm_centre + arm, pen=THIN)
    return worm_centre
