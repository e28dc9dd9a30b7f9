"""A piece of a diagram, drawn once about its own origin, labelled, and then moved into place.

Lengths are in mm on paper, and a point is a complex number. A label goes to the first place that
is clear of the sketch's lines and of the room that it keeps for other labels.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from pignon.figures.canvas import BALLOON, Canvas
from pignon.figures.clearance import Spot, shapes_crossing
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar, unit
from pignon.figures.lettering import NORMAL, SMALL, lettering
from pignon.figures.model import Box, Point
from pignon.figures.outlines import bounds, enclosing

# One for each solid. All are dark, so that a copy in black and white loses no line.
_INKS = ((0.75, 0.1, 0.1), (0.05, 0.3, 0.7), (0.0, 0.45, 0.2), (0.55, 0.15, 0.6), (0.6, 0.35, 0.0))
_ANGLES = (30, 150, -30, -150, 55, 125, -55, -125, 10, 170, -10, -170, 80, 100, -80, -100)
_DISTANCES = (5.5, 7.5, 10, 13, 16.5, 20)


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
        """Return the box once placed. It must be turned by whole quarters."""
        at, along, flipped = self
        left, bottom, right, top = box
        if flipped:
            bottom, top = -top, -bottom
        one, other = at + complex(left, bottom) * along, at + complex(right, top) * along
        (x0, x1), (y0, y1) = (one.real, other.real), (one.imag, other.imag)
        return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def square(centre: Point, half: float) -> Box:
    return Box(centre.real - half, centre.imag - half, centre.real + half, centre.imag + half)


class Sketch(Canvas):
    """Takes the toolkit's drawing calls, and keeps them to be played again."""

    def __init__(self, like: Canvas) -> None:
        super().__init__(like.lang, like.words)
        self.kept: list[Box] = []  # room for labels
        self.marks: list[tuple[int, tuple[Point, ...]]] = []  # a part, and where to point at it
        self.joints: list[Point] = []  # centres, to be named
        # Of each part that moves, the rank of the solid that it belongs to.
        self.solids: Mapping[int, int] = like.solids if isinstance(like, Sketch) else {}

    @contextmanager
    def solid(self, part: int) -> Iterator[None]:
        """Give what is drawn inside the colour of this part's solid."""
        first = len(self.shapes)
        yield
        self.tint(part, slice(first, None))

    def tint(self, part: int, shapes: slice) -> None:
        if part in self.solids:
            ink = _INKS[self.solids[part] % len(_INKS)]
            self.shapes[shapes] = [
                shape._replace(pen=shape.pen and shape.pen._replace(colour=ink))
                for shape in self.shapes[shapes]
            ]

    def label(self, markup: str, spots: Iterable[Spot], size: float = NORMAL) -> None:
        super().label(markup, tuple(spots), size)  # a generator could be played only once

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
        for markup, spots, size in self.wanted:
            placed = [Spot(placement.point(spot.at), placement.vector(spot.side)) for spot in spots]
            canvas.label(markup, placed, size)

    def _is_free(self, box: Box) -> bool:
        return not any(map(box.meets, self.kept)) and not shapes_crossing(self.shapes, box)

    def write_beside(self, markup: str, centres: Sequence[Point], size: float) -> None:
        """Write at the first of these places that is free, and keep it."""
        _, width, ascent, descent = lettering(markup, size)
        half = complex(width / 2 + 0.35, (ascent + descent) / 2 + 0.35)
        boxes = [bounds([centre - half, centre + half]) for centre in centres]
        index = next((n for n, box in enumerate(boxes) if self._is_free(box)), 0)
        self.label(markup, [Spot(centres[index])], size)
        self.kept.append(boxes[index])

    def name_joint(self, name: str, centre: Point) -> None:
        near = [UP * 3.4, DOWN * 3.4, RIGHT * 3.5, LEFT * 3.5]
        corners = [complex(x, y) for y in (3.3, -3.3) for x in (2, -2, 4, -4)]
        beside = [complex(x, y) for x in (3.5, -3.5) for y in (2, -2)]
        self.write_beside(name, [centre + step for step in (*near, *corners, *beside)], SMALL)

    def _leader_faults(self, target: Point, at: Point) -> int:
        """Count the lines and labels that a leader would cross."""
        way, crossed = unit(at - target), set()
        for step in range(2, round((abs(at - target) - BALLOON) / 0.7) + 1):
            spot = square(target + way * 0.7 * step, 0.36)
            crossed |= {id(shape) for shape in shapes_crossing(self.shapes, spot)}
            if any(map(spot.meets, self.kept)):
                return 10
        return len(crossed)

    def _places(self, targets: Sequence[Point]) -> Iterator[tuple[float, Point, Point]]:
        hull = self.box
        for distance in _DISTANCES:
            for rank, target in enumerate(targets):
                for angle in _ANGLES:
                    at = target + polar(distance, angle)
                    outside = max(0, at.imag + BALLOON - hull.top, hull.bottom - at.imag + BALLOON)
                    yield distance + 0.3 * rank + 0.5 * outside, target, at

    def number_part(self, part: int, targets: Sequence[Point]) -> None:
        best: tuple[float, Point, Point] | None = None
        for cost, target, at in sorted(self._places(targets), key=lambda place: place[0]):
            if best and cost >= best[0]:
                break
            if self._is_free(square(at, BALLOON + 0.45)):
                cost += 12 * self._leader_faults(target, at)
                if not best or cost < best[0]:
                    best = cost, target, at
        _, target, at = best or next(self._places(targets))
        self.part_number(part, target, at)
        self.kept.append(square(at, BALLOON))
