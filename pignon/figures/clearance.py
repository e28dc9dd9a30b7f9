"""Finds each label a spot that is clear of the lines and of the other labels."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, between, polar
from pignon.figures.lettering import lettering
from pignon.figures.model import DARK, GRID, Box, Contour, Label, Point, Shape
from pignon.figures.outlines import bounds

GAP = 0.7  # between a label and the point that it stands beside
CLEARANCE = 0.3  # kept around a label that has a choice of spots
_BEZIER_WEIGHTS = [
    ((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3)
    for t in (step / 10 for step in range(11))
]


def _polyline_crosses(points: Sequence[Point], box: Box) -> bool:
    left, bottom, right, top = box
    x0, y0 = points[0].real, points[0].imag
    for point in points[1:]:
        x1, y1 = point.real, point.imag
        if not (
            (x0 < left and x1 < left)
            or (x0 > right and x1 > right)
            or (y0 < bottom and y1 < bottom)
            or (y0 > top and y1 > top)
        ):
            # What is left to rule out is that the box lies wholly on one side of the segment.
            dx, dy = x1 - x0, y1 - y0
            offset = dx * (bottom + top - 2 * y0) - dy * (left + right - 2 * x0)
            if abs(offset) <= abs(dx) * (top - bottom) + abs(dy) * (right - left):
                return True
        x0, y0 = x1, y1
    return False


def _flattened(piece: Sequence[Point]) -> list[Point]:
    a, b, c, d = piece
    return [a * wa + b * wb + c * wc + d * wd for wa, wb, wc, wd in _BEZIER_WEIGHTS]


def _pieces(contour: Contour) -> list[Sequence[Point]]:
    return [contour.points[index : index + 4] for index in range(0, len(contour.points) - 1, 3)]


def crosses(contour: Contour, box: Box) -> bool:
    points = contour.points
    if not contour.curved:
        return _polyline_crosses((*points, points[0]) if contour.closed else points, box)
    return any(
        box.meets(bounds(piece)) and _polyline_crosses(_flattened(piece), box)
        for piece in _pieces(contour)
    )


def _encloses(shape: Shape, point: Point) -> bool:
    x, y = point.real, point.imag
    inside = False
    for contour in shape.contours:
        points = contour.points
        if contour.curved:
            points = tuple(each for piece in _pieces(contour) for each in _flattened(piece))
        for start, end in pairwise((*points, points[0])):
            if (start.imag > y) != (end.imag > y):
                inside ^= x < between(start, end, (y - start.imag) / (end - start).imag).real
    return inside


def shapes_crossing(shapes: Sequence[Shape], box: Box) -> list[Shape]:
    """The shapes that show in the box: their lines, or a fill too dark to write on."""
    left, bottom, right, top = box
    near = [
        shape
        for shape in shapes
        if (its := shape.box)[0] <= right and its[2] >= left and its[1] <= top and its[3] >= bottom
    ]
    corner = complex(left, bottom)
    showing: list[Shape] = []
    for shape in near:
        is_dark = shape.fill is not None and shape.fill < DARK
        if any(crosses(contour, box) for contour in shape.contours):
            if shape.pen or is_dark:
                showing.append(shape)
        # A fill that covers the whole box hides all that was drawn before it.
        elif shape.fill is not None and (showing or is_dark) and _encloses(shape, corner):
            showing = [shape] if is_dark else []
    return showing


# Where a label stands


class Spot(NamedTuple):
    """Where a label may stand: centred on `at`, or beside it towards `side`, such as UP + LEFT."""

    at: Point
    side: Point = 0j
    turned: bool = False  # read from bottom to top
    leader: tuple[Point, ...] = ()  # a thin line, drawn only if this spot is taken


def around(at: Point, distance: float = 0.0) -> list[Spot]:
    """Eight spots about a point: above, below, right, left, then the corners."""
    sides = (UP, DOWN, RIGHT, LEFT, UP + RIGHT, UP + LEFT, DOWN + RIGHT, DOWN + LEFT)
    return [Spot(at + side / abs(side) * distance, side) for side in sides]


def leader_spots(target: Point, ends: Iterable[Point] = ()) -> list[Spot]:
    """Spots at the end of a leader: at each of `ends`, or else all about the target."""
    angles = (50, 130, -50, -130, 20, 160, -20, -160, 75, -75)
    about = (target + polar(length, angle) for length in (5, 9, 14) for angle in angles)
    return [
        Spot(end, RIGHT if end.real >= target.real else LEFT, leader=(target, end))
        for end in list(ends) or about
    ]


def _set_label(markup: str, spot: Spot, size: float) -> Label:
    runs, length, ascent, descent = lettering(markup, size)
    width, height = (ascent + descent, length) if spot.turned else (length, ascent + descent)
    reach = max(abs(spot.side.real), abs(spot.side.imag))
    side = spot.side / reach if reach else 0j
    # Scaled so that a label beside a slanting line touches it by a corner, never by an edge.
    across, upward = (max(-1.0, min(1.0, 4 * share)) for share in (side.real, side.imag))
    gap = GAP * side / abs(side) if reach else 0j
    x = spot.at.real + gap.real + across * width / 2
    y = spot.at.imag + gap.imag + upward * height / 2
    box = Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
    if spot.turned:
        return Label(runs, complex(box.right - descent, y), box, size, "centre", True)
    align: Literal["left", "centre", "right"] = "centre"
    if abs(across) == 1:
        align, x = ("left", box.left) if across > 0 else ("right", box.right)
    return Label(runs, complex(x, box.bottom + descent), box, size, align, False)


def is_choice(spots: Iterable[Spot]) -> bool:
    """Tell whether there are several. A generator, whose spots cost nothing unused, counts so."""
    return not isinstance(spots, Sequence) or len(spots) > 1


def place_label(
    markup: str, spots: Iterable[Spot], size: float, shapes: list[Shape], labels: list[Label]
) -> tuple[Spot, Label]:
    """Return the label at the first spot that is free, or else at the least crowded."""

    def crowding(box: Box, spot: Spot) -> int:
        count = sum(shape.pen != GRID for shape in shapes_crossing(shapes, box))
        count += sum(box.meets(label.box) for label in labels)
        if spot.leader:
            count += sum(crosses(Contour(spot.leader), label.box) for label in labels)
        return count

    tried = []
    for spot in spots:
        label = _set_label(markup, spot, size)
        if not is_choice(spots) or not crowding(label.box.grown(CLEARANCE), spot):
            return spot, label
        tried.append((spot, label))
    return min(tried, key=lambda pair: crowding(pair[1].box, pair[0]))
