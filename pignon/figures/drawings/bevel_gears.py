"""A straight bevel pair in axial section, and its pinion alone."""

import math
from typing import NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP, clamp, mirrored, placed, polar, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, MEDIUM, THICK, THIN, WHITE, Point
from pignon.figures.registry import figure, require, whole
from pignon.figures.toolkit.callouts import part_number
from pignon.figures.toolkit.dimensions import aligned, angular, horizontal, untrue, vertical
from pignon.figures.toolkit.hatching import section
from pignon.figures.toolkit.teeth import ADDENDUM, DEDENDUM

TOE = 0.7  # where the teeth end, as a share of the cone distance
FEWEST_TEETH = 8
MAX_RATIO = 10


class Wheel(NamedTuple):
    """The upper half of a wheel whose apex is the origin and whose axis runs to the left."""

    pitch: Point  # these three at the large end
    tip: Point
    root: Point
    body: list[Point]
    hub: Point  # a point well inside the cut
    back: float  # x of the hub's end


def _wheel(distance: float, delta: float, module: float) -> Wheel:
    pitch, outward = polar(distance, 180 - delta), polar(1, 90 - delta)
    tip, root = pitch + ADDENDUM * module * outward, pitch - DEDENDUM * module * outward
    rim = min(2.6, 0.2 * root.imag / outward.imag)
    heel, toe = root - rim * outward, TOE * root - 0.5 * rim * outward
    bore = min(0.45 * toe.imag, 4)
    hub, back = min(0.8 * heel.imag, bore + 4), heel.real - 4
    corners = ((heel.real, hub), (back, hub), (back, bore), (toe.real, bore))
    body = [toe, TOE * root, root, heel, *(complex(x, y) for x, y in corners)]
    return Wheel(pitch, tip, root, body, complex(back + 2, (hub + bore) / 2), back)


def _cut(canvas: Canvas, wheel: Wheel, apex: Point, along: Point, hatching: float) -> None:
    """Teeth are never hatched."""
    tooth = [wheel.root, wheel.tip, TOE * wheel.tip, TOE * wheel.root]
    bore = rectangle(wheel.body[-2], wheel.body[-1].conjugate())
    canvas.polygon(placed(bore, apex, along), THICK)
    halves = [placed(half, apex, along) for half in (wheel.body, mirrored(wheel.body))]
    section(canvas, *halves, angle=hatching, spacing=1.7)
    for outline in (tooth, mirrored(tooth)):
        canvas.polygon(placed(outline, apex, along), MEDIUM, WHITE)
    canvas.line(*placed((wheel.back - 2, 3), apex, along), pen=CENTRE)
    canvas.line(*placed((wheel.pitch, 0, wheel.pitch.conjugate()), apex, along), pen=CENTRE)


def _pair(canvas: Canvas, z1: float, z2: float) -> float:
    """Returns how far right it reaches."""
    module = min(54 / z2, 27 / z1)
    r1, r2 = module * z1 / 2, module * z2 / 2
    distance, delta1 = math.hypot(r1, r2), math.degrees(math.atan2(z1, z2))
    pinion, wheel = _wheel(distance, delta1, module), _wheel(distance, 90 - delta1, module)
    _cut(canvas, wheel, 0j, UP, 135)
    _cut(canvas, pinion, 0j, RIGHT, 45)
    mesh, far = complex(-r2, -r1), complex(r2, -r1)
    vertical(canvas, mesh, pinion.pitch, pinion.back - 4.5, "$d1$")
    horizontal(canvas, mesh, far, wheel.back - 6.5, "$d2$")
    canvas.text(canvas.words["untrue_angles"], UP * (wheel.back - 8), DOWN, SMALL)
    aligned(canvas, 0j, far, 6, "$L$")
    angular(canvas, 0j, 180 - delta1, 180, 0.8 * TOE * r2, "$delta1$")
    angular(canvas, 0j, 270, 360 - delta1, 0.62 * TOE * r1 + 0.5, "$delta2$")
    part_number(canvas, 1, pinion.hub, complex(pinion.back + 1, r1 + module + 4.5))
    inside = wheel.hub.conjugate() * UP
    part_number(canvas, 2, inside, complex(inside.real + 8, wheel.back - 0.8))
    return r2 + 6 * r1 / distance


def _pinion_alone(canvas: Canvas, left: float, delta1: float) -> None:
    """The teeth are drawn deep, since their true angles of a degree or two would not show."""
    delta = clamp(delta1, 18, 55)
    distance = min(34, 14 / math.sin(math.radians(delta)))
    module = 0.085 * distance
    pinion = _wheel(distance, delta, module)
    apex = complex(left + 17 - pinion.back, -3)
    _cut(canvas, pinion, apex, RIGHT, 45)
    for corner, name, x in ((pinion.root, "$df1$", 4), (pinion.tip, "$da1$", 11)):
        ends = placed((corner.conjugate(), corner), apex)
        vertical(canvas, ends[0], ends[1], apex.real + pinion.back - x, name)
    canvas.line(apex + TOE * pinion.tip, apex, apex + TOE * pinion.root.conjugate(), pen=THIN)
    theta_a, theta_f = (
        math.degrees(math.atan(depth * module / distance)) for depth in (ADDENDUM, DEDENDUM)
    )
    angular(canvas, apex, 180 - delta, 180 - delta - theta_a, 0.58 * distance, "$theta_a$")
    angular(canvas, apex, 180 + delta - theta_f, 180 + delta, 0.58 * distance, "$theta_f$")
    caption = apex + complex(pinion.back / 2 - 4, -pinion.tip.imag - 3)
    canvas.text(canvas.words["pinion_alone"], caption, DOWN, SMALL)


@figure(Z1="1", Z2="1", m="mm")
def draw(canvas: Canvas, Z1: float, Z2: float, m: float) -> None:
    z1, z2 = whole("Z1", Z1, FEWEST_TEETH), whole("Z2", Z2, FEWEST_TEETH)
    require(
        max(z1, z2) <= MAX_RATIO * min(z1, z2),
        "wheels_too_unequal",
        most=MAX_RATIO,
    )
    # The pitch angles are asked, and a protractor would read the true ones.
    teeth = untrue(36 * min(z1, z2) / max(z1, z2), 16, 25), 36
    drawn = teeth if z1 <= z2 else teeth[::-1]
    right = _pair(canvas, *drawn)
    _pinion_alone(canvas, right + 2, math.degrees(math.atan2(*drawn)))
