"""Standard involute teeth. The module is as drawn, in millimetres on paper."""

import math

from pignon.figures.geometry import RIGHT, polar
from pignon.figures.model import Point
from pignon.figures.outlines import placed

ADDENDUM, DEDENDUM = 1.0, 1.25  # in modules
PRESSURE_ANGLE = 20.0


def _involute(angle: float) -> float:
    return math.tan(angle) - angle


def tooth_outline(teeth: int, module: float, alpha: float = PRESSURE_ANGLE) -> list[Point]:
    """One tooth along x, of a wheel centred on the origin, anticlockwise from root to root."""
    pitch = module * teeth / 2
    base = pitch * math.cos(math.radians(alpha))
    root, tip = max(pitch - DEDENDUM * module, 0.1 * pitch), pitch + ADDENDUM * module
    start = max(root, base)
    steps = 1 if module < 1.3 else 2 if module < 3 else 4
    radii = [start + (pitch - start) * step / steps for step in range(steps)]
    radii += [pitch + (tip - pitch) * step / steps for step in range(steps + 1)]
    if root < base:  # the flank is radial inside the base circle
        radii = [root, *radii[1:]] if steps == 1 else [root, *radii]
    at_base = math.pi / (2 * teeth) + _involute(math.radians(alpha))
    halves = [at_base - _involute(math.acos(min(1, base / radius))) for radius in radii]
    flank = [
        polar(radius, math.degrees(min(max(half, 0), math.pi / teeth)))
        for radius, half in zip(radii, halves, strict=True)
    ]
    return [point.conjugate() for point in flank] + flank[::-1]


def gear_outline(
    centre: Point,
    teeth: int,
    module: float,
    phase: float = 0.0,
    alpha: float = PRESSURE_ANGLE,
    only: range | None = None,
) -> list[Point]:
    """A wheel whose tooth 0 points at the angle `phase`; `only=range(-2, 3)` gives five teeth."""
    tooth = tooth_outline(teeth, module, alpha)
    turns = [polar(1, phase + 360 * index / teeth) for index in only or range(teeth)]
    return [centre + point * turn for turn in turns for point in tooth]


def meshing_phase(teeth: int, phase: float, mate_teeth: int, direction: float = 0.0) -> float:
    """The phase of an external mate whose centre lies at the angle `direction` from a wheel's."""
    return direction + 180 + (180 - (phase - direction) * teeth) / mate_teeth


def rack_outline(at: Point, module: float, only: range, along: Point = RIGHT) -> list[Point]:
    """Teeth that point to the left of `along`, with space 0 centred on `at`, on the pitch line."""
    slope = math.tan(math.radians(PRESSURE_ANGLE))
    foot = complex(math.pi / 4 - DEDENDUM * slope, -DEDENDUM)
    crest = complex(math.pi / 4 + ADDENDUM * slope, ADDENDUM)
    space = (-crest.conjugate(), -foot.conjugate(), foot, crest)
    return placed((math.pi * i + point for i in only for point in space), at, along * module)
