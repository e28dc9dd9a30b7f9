"""Two identical spur stages, whose output shaft is in line with the input."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP
from pignon.figures.lettering import SMALL
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import triad
from pignon.figures.toolkit.callouts import part_number
from pignon.figures.toolkit.dimensions import vertical
from pignon.figures.toolkit.joints import HALF_WIDTH, grounded, motor, pivot
from pignon.figures.toolkit.wheels import RIM, spur_wheel

CENTRE_DISTANCE = 17.0
STAGES_APART = 24.0


@figure(e="mm", i="1")
def draw(canvas: Canvas, e: float, i: float) -> None:
    small = 0.38 * CENTRE_DISTANCE  # whatever the ratio, so that a ruler gives no diameter
    large = CENTRE_DISTANCE - small
    first, second, drop = 0j, complex(STAGES_APART), DOWN * CENTRE_DISTANCE

    canvas.line(first - 25, first)
    canvas.line(first + drop, second + drop)
    canvas.line(second, second + 26)
    joints = {"A": (first - 12, UP), "B": (second / 2 + drop, DOWN), "C": (second + 10, UP)}
    for name, (joint, side) in joints.items():
        canvas.text(name, joint - HALF_WIDTH * side, -side, SMALL)
        pivot(canvas, joint)
        grounded(canvas, joint, joint + 5.5 * side)
    motor(canvas, first - 25)
    for pinion, wheel in ((first, first + drop), (second + drop, second)):
        spur_wheel(canvas, pinion, small)
        spur_wheel(canvas, wheel, large)

    vertical(canvas, RIM - UP * small, RIM + UP * small, 5, "")
    canvas.text("$d1$", 5 + 0j, RIGHT)
    vertical(canvas, drop - RIM - UP * large, drop - RIM + UP * large, -5, "$d2$")
    vertical(canvas, second + drop, second + 18, second.real + 18, "")
    canvas.text(canvas.given("e", e, "mm"), second + 18.3 + drop / 2, RIGHT)
    part_number(canvas, 1, first - 19, first - 20 - 8j)
    part_number(canvas, 2, drop + 4, drop + 5.5 + 6.5j)
    part_number(canvas, 3, second + 18.5, second + 20 + 6.5j)
    canvas.text("$N1$, $P$", first - 25 + 4j, UP)
    canvas.text("$N3$", second + 26, RIGHT)
    for stage, name in ((first, "first_stage"), (second, "second_stage")):
        canvas.text(canvas.words[name], stage + drop + DOWN * (large + 1.5), DOWN, SMALL)
    triad(canvas, first - 27 - 26j, length=6)
    canvas.text(canvas.words["not_to_scale"], second + 24 + drop - 7j, DOWN, SMALL)
