"""What a figure is made of. Lengths are millimetres on paper, and y points up.

A point is a complex number, `x + yj`: adding moves it, and multiplying turns or scales it.
"""

from dataclasses import dataclass
from functools import cached_property
from math import floor
from typing import Literal, NamedTuple

Point = complex
MM_PER_POINT = 25.4 / 72
STEPS_PER_MM = 50  # back ends write whole numbers of these steps


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def grown(self, margin: float) -> "Box":
        left, bottom, right, top = self
        return Box(left - margin, bottom - margin, right + margin, top + margin)

    def meets(self, other: "Box") -> bool:
        return (
            self.left <= other.right
            and other.left <= self.right
            and self.bottom <= other.top
            and other.bottom <= self.top
        )


class Pen(NamedTuple):
    width: float
    dashes: tuple[float, ...] = ()
    grey: float = 0.0  # 0 is black and 1 white
    colour: tuple[float, float, float] | None = None  # red, green and blue, in place of the grey


BOLD = Pen(0.6)  # force arrows, plotted curves
THICK = Pen(0.4)  # visible edges, kinematic symbols
MEDIUM = Pen(0.26)  # small teeth, blocks, plot axes
THIN = Pen(0.16)  # dimensions, leaders
HATCH = Pen(0.12)
CENTRE = Pen(0.16, (4.0, 0.7, 0.5, 0.7))  # axes, pitch circles
DASHED = Pen(0.22, (1.4, 0.8))  # hidden edges
GRID = Pen(0.12, grey=0.66)  # the only lines that a label may cover

WHITE, PALE, GREY, DARK, BLACK = 1.0, 0.92, 0.8, 0.55, 0.0  # fills


class Contour(NamedTuple):
    points: tuple[Point, ...]
    closed: bool = False
    curved: bool = False  # cubic Béziers: a start, then two controls and an end for each piece


class Shape(NamedTuple):
    """Contours stroked and filled together; one inside another is a hole."""

    contours: tuple[Contour, ...]
    pen: Pen | None
    fill: float | None
    box: Box


class Run(NamedTuple):
    text: str
    style: Literal["plain", "symbol", "below", "above"]


class Label(NamedTuple):
    """One line of text, which stands on its baseline at `at`."""

    runs: tuple[Run, ...]
    at: Point
    box: Box
    size: float  # in points
    align: Literal["left", "centre", "right"]
    turned: bool  # read from bottom to top
    backed: bool = False  # on white, over a grid

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


class Measure(NamedTuple):
    """What a ruler or a protractor reads on a dimension: millimetres on paper, or degrees."""

    markup: str
    size: float
    is_angle: bool = False


class Layer(NamedTuple):
    """Contours painted in one stroke, as the back ends write them."""

    pen: Pen | None
    fill: float | None
    contours: list[Contour]
    steps: tuple[int, ...]  # x, y, x, y... of all their points, right and down from the top left


@dataclass(frozen=True)
class Figure:
    shapes: tuple[Shape, ...]  # painted in this order, under the labels
    labels: tuple[Label, ...]
    box: Box
    description: str
    measures: tuple[Measure, ...] = ()

    @property
    def width(self) -> float:
        return self.box.right - self.box.left

    @property
    def height(self) -> float:
        return self.box.top - self.box.bottom

    @cached_property
    def layers(self) -> list[Layer]:
        """The shapes, with neighbours that are stroked alike merged to keep files small."""
        layers: list[tuple[Pen | None, float | None, list[Contour]]] = []
        for contours, pen, fill, _ in self.shapes:
            if layers and fill is None and layers[-1][:2] == (pen, None):
                layers[-1][2].extend(contours)
            else:
                layers.append((pen, fill, list(contours)))
        for label in self.labels:
            if label.backed:
                left, bottom, right, top = label.box
                corners = ((left, bottom), (right, bottom), (right, top), (left, top))
                backing = Contour(tuple(complex(x, y) for x, y in corners), closed=True)
                layers.append((None, WHITE, [backing]))
        return [Layer(pen, fill, contours, self._steps(contours)) for pen, fill, contours in layers]

    def _steps(self, contours: list[Contour]) -> tuple[int, ...]:
        # Half a step is added so that flooring, which is far quicker than `round`, rounds.
        left, top = self.box.left - 0.5 / STEPS_PER_MM, self.box.top + 0.5 / STEPS_PER_MM
        points = [point for contour in contours for point in contour.points]
        steps = [0] * (2 * len(points))
        steps[::2] = [floor((point.real - left) * STEPS_PER_MM) for point in points]
        steps[1::2] = [floor((top - point.imag) * STEPS_PER_MM) for point in points]
        return tuple(steps)
