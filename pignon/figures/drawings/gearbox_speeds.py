"""An input pair, a countershaft, and three free wheels that dogs lock to the output shaft."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP, clamp
from pignon.figures.lettering import SMALL
from pignon.figures.model import Point
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import triad
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import vertical
from pignon.figures.toolkit.joints import HALF_WIDTH, grounded, motor, pivot, slide
from pignon.figures.toolkit.wheels import RIM, spur_wheel

INPUT_DISTANCE, OUTPUT_DISTANCE = 19.0, 15.0
PAIRS = (17.0, 38.0, 52.0)  # along the shafts
DOG = 10.5  # from a free wheel to the dog that locks it
END = 72.0


def _claws(canvas: Canvas, at: Point, way: int, height: float) -> None:
    for side in (UP, DOWN):
        canvas.line(at + side * height, at + side * height + way * 4.4)


def _dog(canvas: Canvas, at: Point, wheels: list[Point]) -> None:
    slide(canvas, at, length=4)
    for side in (UP, DOWN):
        canvas.line(at + side * HALF_WIDTH, at + side * 4.2)
    for wheel in wheels:
        way = 1 if wheel.real > at.real else -1
        _claws(canvas, at, way, 4.2)
        _claws(canvas, wheel, -way, 3.2)


@figure(re="mm", ri="mm", r1="1", r2="1", r3="1")
def draw(canvas: Canvas, re: float, ri: float, r1: float, r2: float, r3: float) -> None:
    pinion = INPUT_DISTANCE * clamp(re / (re + ri), 0.2, 0.6)
    wheel = INPUT_DISTANCE - pinion
    top, bottom = UP * INPUT_DISTANCE, DOWN * OUTPUT_DISTANCE

    canvas.line(top - 22, top)
    canvas.line(-16 + 0j, complex(PAIRS[-1] + 8))
    canvas.line(bottom + 12, bottom + END + 12)
    for joint, side in ((top - 10, UP), (-10 + 0j, DOWN), (bottom + END, DOWN)):
        pivot(canvas, joint)
        grounded(canvas, joint, joint + 5.5 * side)
    motor(canvas, top - 22)
    spur_wheel(canvas, top, pinion)
    spur_wheel(canvas, 0j, wheel)
    for number, (x, ratio) in enumerate(zip(PAIRS, (r1, r2, r3), strict=True), 1):
        radius = OUTPUT_DISTANCE * clamp(ratio / (1 + ratio), 0.17, 0.6)
        spur_wheel(canvas, complex(x), radius)
        spur_wheel(canvas, bottom + x, OUTPUT_DISTANCE - radius, keyed=False)
        pivot(canvas, bottom + x, length=3.4)
        canvas.text(canvas.words[f"gear_{number}"], complex(x, radius + 0.3), UP, SMALL)
    first, second, third = (bottom + x for x in PAIRS)
    _dog(canvas, first + DOG, [first, second])
    _dog(canvas, third + DOG - 1, [third])

    contact = RIM + UP * wheel
    vertical(canvas, contact, top, 5.5, "")
    vertical(canvas, 5.5 + 0j, contact, 5.5, "")
    canvas.text("$re$", 5.5 + top + DOWN * pinion / 2 + 0.3, RIGHT)
    canvas.text("$ri$", 5.5 + UP * wheel * 0.7, RIGHT)
    canvas.text("$Ne$, $P$", top - 22 - 4j, DOWN)
    canvas.text("$Ni$", complex(PAIRS[-1] + 8), RIGHT)
    canvas.text("$Ns$", bottom + END + 12, RIGHT)
    leader(canvas, canvas.words["countershaft"], 27 + 0j, 29 + 15j, size=SMALL)
    leader(canvas, canvas.words["dogs"], third + DOG - 1 - 4.2j, third + DOG + 1 - 11j, size=SMALL)
    triad(canvas, -20 - 24j)
