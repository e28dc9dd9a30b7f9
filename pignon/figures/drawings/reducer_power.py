"""A single-stage reducer on four bearings, between a motor and a pump."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, UP, clamp, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import THICK, WHITE
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import triad
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.joints import ball, ball_in_groove, frame, motor
from pignon.figures.toolkit.wheels import RIM, spur_wheel

CENTRE_DISTANCE = 19.0
WALL = 11.0  # either side of the gears


@figure(i="1")
def draw(canvas: Canvas, i: float) -> None:
    pinion = CENTRE_DISTANCE * clamp(1 / (1 + i), 0.25, 0.6)
    wheel, output = CENTRE_DISTANCE - pinion, DOWN * CENTRE_DISTANCE
    canvas.line(-36 + 0j, complex(WALL + 4.5))
    canvas.line(output - WALL - 4.5, output + 33)
    # Each shaft has one bearing that takes the thrust, and one that leaves it free to slide.
    centres = (-WALL + 0j, WALL + 0j, output - WALL, output + WALL)
    for name, centre, joint in zip("ABCD", centres, [ball, ball_in_groove] * 2, strict=True):
        foot = centre + DOWN * 5
        canvas.line(joint(canvas, centre, DOWN), foot)
        frame(canvas, foot, DOWN, 5)
        canvas.text(name, centre + 1.7j, UP, SMALL)
    triad(canvas, output - 37 - 6j, length=6)
    motor(canvas, -36 + 0j)
    canvas.polygon(rectangle(output + 32 - 4j, output + 44 + 4j), THICK, WHITE)
    canvas.text(canvas.words["pump"], output + 38, size=SMALL)
    spur_wheel(canvas, 0j, pinion)
    spur_wheel(canvas, output, wheel)

    for middle, end in ((-22.5 + 0j, "e"), (output + 23.2, "s")):
        canvas.text(f"$P{end}$, $N{end}$", middle + 0.3j, UP)
        canvas.text(f"$C{end}$", middle - 0.3j, DOWN)
    leader(canvas, canvas.words["bearing"], WALL + 1.2 + 1.2j, WALL + 7 + 5j)
    leader(canvas, canvas.words["gear_mesh"], DOWN * pinion - RIM, -7.5 - 10j)
