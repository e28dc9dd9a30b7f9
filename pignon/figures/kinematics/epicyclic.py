"""The symbol of an epicyclic train, in each of its arrangements.

Three are drawn: sun to carrier, sun to ring, and carrier to ring. The others are their mirror
images. One planet is shown, above the axis.
"""

from pignon.figures.geometry import DOWN, LEFT, UP
from pignon.figures.kinematics.outline import Link
from pignon.figures.kinematics.sketch import Placement, Sketch
from pignon.figures.toolkit.joints import HALF_WIDTH, frame, pivot
from pignon.figures.toolkit.wheels import PLAY, RIM, ring_on_shaft, spur_wheel

SUN, PLANET, SECOND_PLANET = 4.0, 4.8, 3.6  # radii
PIN = UP * (SUN + PLANET)
STEP = 4.6  # between the two wheels of a stepped planet


def _planet(sketch: Sketch, link: Link, step: float) -> None:
    pivot(sketch, PIN + step / 2, length=3.2 + step)
    for x, radius in {step: SECOND_PLANET, 0.0: PLANET}.items():
        for way in (UP, DOWN):
            rim = PIN + x + way * (radius - PLAY)
            sketch.line(PIN + x + way * HALF_WIDTH, rim)
            sketch.line(rim - RIM, rim + RIM)
    sketch.mark(link.member("planet"), PIN + 3.1j, PIN - 3.1j)


def _carrier(sketch: Sketch, link: Link, step: float, *, is_held: bool) -> None:
    if is_held:
        sketch.line(PIN - 6.5, PIN + step + 3.8)
        frame(sketch, PIN - 6.5, LEFT, 4.6)
        sketch.mark(link.member("carrier"), PIN - 4.8)
    else:
        arm = step + 5.5
        sketch.line(PIN - 3.8, PIN + arm, complex(arm))
        sketch.mark(link.member("carrier"), arm + PIN * 0.3, arm + PIN * 0.7)


def _held_sun(sketch: Sketch, step: float) -> None:
    """It is a sleeve, and the carrier's shaft runs through it."""
    for way in (UP, DOWN):
        rim = way * (SUN - PLAY)
        sketch.line(way * 3.6 - 7, way * 1.2 - 7, way * 1.2, rim)
        sketch.line(rim - RIM, rim + RIM)
        frame(sketch, way * 3.6 - 7, way, 3.6)
    sketch.line(-9 + 0j, complex(step + 5.5))


def _train(sketch: Sketch, link: Link) -> tuple[float, float]:
    """With the sun at the origin; returns where its two shafts start, along x."""
    held, step = link.members[2], STEP * link.is_stepped
    ring = PIN.imag + (SECOND_PLANET if step else PLANET)
    _carrier(sketch, link, step, is_held=held == "carrier")
    _planet(sketch, link, step)
    if held == "sun":
        _held_sun(sketch, step)
    else:
        sketch.line(-9 + 0j, 0j)
        spur_wheel(sketch, 0j, SUN)
    sketch.mark(link.member("sun"), DOWN * 2.4)
    if held == "ring":
        for way in (UP, DOWN):
            rim = step + way * (ring + PLAY)
            sketch.line(rim - RIM, rim + RIM)
            sketch.line(rim, rim + way * 2.4)
            frame(sketch, rim + way * 2.4, way, 4.6)
        sketch.mark(link.member("ring"), step + DOWN * (ring + 1.5))
        return -9, step + 5.5
    web = 9 if held == "sun" else 6.5
    ring_on_shaft(sketch, complex(step), ring, web)
    sketch.mark(link.member("ring"), step + web + DOWN * 9, step + web + UP * 11)
    return -9, step + web


def epicyclic_train(sketch: Sketch, link: Link) -> float:
    """From its input shaft, which ends at the origin; returns its length."""
    train = Sketch(sketch)
    left, right = _train(train, link)
    start, end, _ = link.members
    if start == "sun" or end == "ring":
        sketch.add(train, Placement(complex(-left)))
    else:
        sketch.add(train, Placement(complex(right), LEFT, flipped=True))
    return right - left
