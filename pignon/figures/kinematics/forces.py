"""The load alone, beside its chain's diagram, with the forces and the angle that the sheet names.

The support's reaction is not drawn: finding it is the student's work.
"""

from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar
from pignon.figures.kinematics.sketch import Sketch, square
from pignon.figures.kinematics.symbols import SLOPE, Link
from pignon.figures.model import DASHED, GREY, MEDIUM, THICK, THIN, WHITE, Point
from pignon.figures.outlines import placed

# As a figure's name writes them. F is a `force` if it drives, and a `resistance` if it holds back.
FORCES = ("force", "resistance", "weight", "extra", "angle", "gradient")
_LENGTH, _HEIGHT, _WHEEL, _ARROW = 11.0, 6.0, 1.3, 9.0


def load_alone(like: Sketch, link: Link, shown: frozenset[str]) -> Sketch:
    sketch = Sketch(like)
    is_lifted, is_on_wheels = link.word.endswith("lifted"), link.word.startswith("wheel")
    way = UP if is_lifted else polar(1, SLOPE) if link.word.endswith("slope") else RIGHT
    corners = [
        complex(x * _LENGTH, y * _HEIGHT) / 2 for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))
    ]
    if not is_lifted:
        _ground(sketch, way, _HEIGHT / 2 + (2 * _WHEEL if is_on_wheels else 0), shown)
    sketch.polygon(placed(corners, 0j, RIGHT if is_lifted else way), THICK, GREY)
    for x in (-3.3, 3.3) if is_on_wheels else ():
        sketch.circle(complex(x, -_HEIGHT / 2 - _WHEEL) * way, _WHEEL, MEDIUM, WHITE)
    front = way * (_HEIGHT if is_lifted else _LENGTH) / 2
    if "force" in shown:
        _force(sketch, front, way, "$F$", way)
    for word, markup in (("resistance", "$F$"), ("extra", "$F0$")):
        if word in shown and is_lifted and "weight" in shown:
            _force(sketch, -front - 4, DOWN, markup, LEFT)
        elif word in shown:
            _force(sketch, -front, -way, markup, -way)
    if "weight" in shown:
        sketch.dot(0j, 0.5)
        _force(sketch, 0j, DOWN * (1.7 if {"extra", "gradient"} & shown else 1.25), "$m*g$", DOWN)
    side = RIGHT if is_lifted else way * UP
    beside = side * ((_LENGTH if is_lifted else _HEIGHT) / 2 + 2.5)
    sketch.arrow(beside - 3.5 * way, beside + 3.5 * way, pen=MEDIUM)
    _name(sketch, "$v$", beside + 2 * side)
    return sketch


def _name(sketch: Sketch, markup: str, at: Point) -> None:
    sketch.text(markup, at)
    sketch.kept.append(square(at, 2.2))


def _force(sketch: Sketch, tail: Point, way: Point, markup: str, side: Point) -> None:
    sketch.arrow(tail, tail + _ARROW * way)
    _name(sketch, markup, tail + _ARROW * way + 2.8 * side)


def _ground(sketch: Sketch, way: Point, depth: float, shown: frozenset[str]) -> None:
    """Draw the support, and the angle at its foot."""
    is_measured = bool({"angle", "gradient"} & shown)
    foot = complex(-22 if is_measured else -12, -depth) * way
    sketch.line(foot, complex(12, -depth) * way)
    if is_measured:
        sketch.line(foot, foot + 18, pen=DASHED)
        sketch.arc(foot, 13, 0, SLOPE, THIN)
        if "angle" in shown:
            _name(sketch, "$beta$", foot + polar(15.5, SLOPE / 2))
        else:
            _name(sketch, sketch.words["gradient"], foot + 8 + 2.8 * DOWN)
