"""A piece of a diagram, drawn once about its own origin and then moved into place."""

from collections.abc import Iterable
from typing import NamedTuple

from pignon.figures.canvas import Canvas, Spot
from pignon.figures.geometry import RIGHT, bounds, enclosing
from pignon.figures.lettering import NORMAL
from pignon.figures.model import THICK, Box, Contour, Pen, Point, Shape


class Placement(NamedTuple):
    """Mirrors in the x axis if `flipped`, turns x to `along`, then moves to `at`."""

    at: Point = 0j
    along: Point = RIGHT
    flipped: bool = False

    def vector(self, vector: Point) -> Point:
        return (vector.conjugate() if self.flipped else vector) * self.along

    def point(self, point: Point) -> Point:
        return self.at + self.vector(point)

    def box(self, box: Box) -> Box:
        """For quarter turns only."""
        at, along, flipped = self
        left, bottom, right, top = box
        if flipped:
            bottom, top = -top, -bottom
        one, other = at + complex(left, bottom) * along, at + complex(right, top) * along
        (x0, x1), (y0, y1) = (one.real, other.real), (one.imag, other.imag)
        return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


class Note(NamedTuple):
    markup: str
    spots: tuple[Spot, ...]
    size: float


class Sketch(Canvas):
    """Takes the toolkit's drawing calls, and keeps them to be played again."""

    def __init__(self, like: Canvas) -> None:
        super().__init__(like.lang, like.words)
        self.shapes: list[Shape] = []
        self.notes: list[Note] = []
        self.kept: list[Box] = []  # room for labels
        self.marks: list[tuple[int, tuple[Point, ...]]] = []  # a part, and where to point at it
        self.joints: list[Point] = []  # centres, to be named

    def shape(
        self, contours: Iterable[Contour], pen: Pen | None = THICK, fill: float | None = None
    ) -> None:
        contours = tuple(contours)
        box = bounds([point for contour in contours for point in contour.points])
        self.shapes.append(Shape(contours, pen, fill, box))

    def label(self, markup: str, spots: Iterable[Spot], size: float = NORMAL) -> None:
        if markup:
            self.notes.append(Note(markup, tuple(spots), size))

    def mark(self, part: int, *targets: Point) -> None:
        self.marks.append((part, targets))

    @property
    def boxes(self) -> list[Box]:
        return [shape.box for shape in self.shapes] + self.kept

    @property
    def box(self) -> Box:
        return enclosing(self.boxes)

    def add(self, other: "Sketch", placement: Placement) -> None:
        other.play(self, placement)
        self.kept += map(placement.box, other.kept)
        self.joints += map(placement.point, other.joints)
        for part, targets in other.marks:
            self.mark(part, *map(placement.point, targets))

    def play(self, canvas: Canvas, placement: Placement) -> None:
        for contours, pen, fill, _ in self.shapes:
            moved = (c._replace(points=tuple(map(placement.point, c.points))) for c in contours)
            canvas.shape(moved, pen, fill)
        for markup, spots, size in self.notes:
            placed = [Spot(placement.point(spot.at), placement.vector(spot.side)) for spot in spots]
            canvas.label(markup, placed, size)
