"""Points and sizes, before anything is drawn. Angles are in degrees, anticlockwise from x."""

import cmath
import math

from pignon.figures.model import Point

RIGHT, UP, LEFT, DOWN = 1 + 0j, 1j, -1 + 0j, -1j


def polar(radius: float, angle: float) -> Point:
    return cmath.rect(radius, math.radians(angle))


def angle_of(vector: Point) -> float:
    return math.degrees(cmath.phase(vector))


def unit(vector: Point) -> Point:
    return vector / abs(vector)


def between(start: Point, end: Point, share: float = 0.5) -> Point:
    return start + (end - start) * share


def clamp(value: float, least: float, most: float) -> float:
    return max(least, min(most, value))


def untrue(value: float, usual: float, other: float) -> float:
    """Return the size to draw for an asked one: the further of two, so that measuring is no use."""
    return usual if abs(value - usual) >= abs(value - other) else other
