"""Sets the views of a diagram side by side, in projection, each with its axes."""

from collections.abc import Sequence
from typing import NamedTuple

from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP
from pignon.figures.kinematics.sketch import Placement, Sketch
from pignon.figures.lettering import SMALL
from pignon.figures.model import THIN, Box, Point
from pignon.figures.toolkit.arrows import arrow, end_on_vector

PAGE_WIDTH = 160.0
BETWEEN = 7.0
ARM = 5.0  # of the axes

Vector = tuple[int, int, int]


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _mix(first: Vector, a: float, second: Vector, b: float) -> Vector:
    x, y, z = (round(a * one + b * other) for one, other in zip(first, second, strict=True))
    return x, y, z


class Axes(NamedTuple):
    """The directions in space of the paper's right and top."""

    right: Vector
    up: Vector

    @property
    def out(self) -> Vector:
        return _cross(self.right, self.up)

    def turned(self, kept: Point, to: Point, shaft: Point) -> "Axes":
        """After a quarter turn about `kept`, which then points `to`; `shaft` was across the page.

        >>> FRONT.turned(UP, UP, RIGHT)
        Axes(right=(0, 0, 1), up=(0, 1, 0))
        """
        hinge = _mix(self.right, kept.real, self.up, kept.imag)
        # Of the two ways to turn, take the one that draws that axis to the right or upwards.
        sign = sum(self.out) * (shaft.real + shaft.imag)
        return Axes(
            _mix(hinge, to.real, self.out, sign * shaft.real),
            _mix(hinge, to.imag, self.out, sign * shaft.imag),
        )

    def spun(self, turn: Point) -> "Axes":
        """After the paper is turned in its own plane, by the complex factor `turn`."""
        return Axes(
            _mix(self.right, turn.real, self.up, -turn.imag),
            _mix(self.right, turn.imag, self.up, turn.real),
        )


FRONT = Axes((1, 0, 0), (0, 1, 0))


class View(NamedTuple):
    sketch: Sketch
    axes: Axes
    exit: Point  # the next view's origin is level with it


def _triad(like: Sketch, axes: Axes) -> Sketch:
    sketch = Sketch(like)
    ways = [complex(right, up) for right, up in zip(axes.right, axes.up, strict=True)]
    for name, way in zip("xyz", ways, strict=True):
        if way:
            arrow(sketch, 0j, way * ARM, pen=THIN)
        else:
            way = LEFT if RIGHT in ways else RIGHT
        at = way * (ARM + 1.6 if way in ways else 2.9)
        sketch.text(f"${name}$", at, size=SMALL)
        sketch.kept.append(Box(at.real - 1, at.imag - 1.3, at.real + 1, at.imag + 1.3))
    end_on_vector(sketch, 0j, towards=sum(axes.out) > 0)
    return sketch


def _add_axes(view: View) -> None:
    """In the lowest free corner, or else beside the view."""
    sketch, triad = view.sketch, _triad(view.sketch, view.axes)
    hull, own = sketch.box, triad.box
    left, right = hull.left - own.left, hull.right - own.right
    bottom, top = hull.bottom - own.bottom, hull.top - own.top
    corners = [complex(x, y) for y in (bottom, top) for x in (left, right)]
    further = [
        corner + step * way
        for step in (3, 6, 9, 12, 15)
        for corner, way in ((corners[0], LEFT), (corners[1], RIGHT), (corners[0], DOWN))
    ]
    taken = sketch.boxes
    for corner in corners + further:
        room = Placement(corner).box(own).grown(1.8)
        if not any(map(room.meets, taken)):
            break
    sketch.add(triad, Placement(corner))


def _rows(views: Sequence[View]) -> list[list[tuple[View, Point]]]:
    """Each view with its shift: a row keeps the shaft that two views share at one height."""
    rows: list[list[tuple[View, Point]]] = [[]]
    x = height = 0.0
    for view in views:
        box = view.sketch.box
        if rows[-1] and x + box.right - box.left > PAGE_WIDTH:
            rows.append([])
            x = 0.0
        shift = complex(x - box.left, height)
        rows[-1].append((view, shift))
        x, height = shift.real + box.right + BETWEEN, (shift + view.exit).imag
    return rows


def arrange(views: Sequence[View], like: Sketch) -> Sketch:
    for view in views:
        _add_axes(view)
    whole, top, count = Sketch(like), 0.0, 0
    for row in _rows(views):
        boxes = [Placement(shift).box(view.sketch.box) for view, shift in row]
        drop = UP * (top - max(box.top for box in boxes))
        bottom = min(box.bottom for box in boxes) + drop.imag
        for (view, shift), box in zip(row, boxes, strict=True):
            whole.add(view.sketch, Placement(shift + drop))
            count += 1
            if len(views) > 1:
                axis = "xyz"[[abs(each) for each in view.axes.out].index(1)]
                caption = like.words["view"].format(number=count, axis=f"${axis}$")
                whole.text(caption, complex((box.left + box.right) / 2, bottom - 0.5), DOWN, SMALL)
        top = bottom - 7
    return whole
