"""The sheet that a figure's function draws on."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from pignon.figures.clearance import crosses, shapes_crossing
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, arc_contour, bounds, enclosing
from pignon.figures.lettering import NORMAL, lettering, respelt
from pignon.figures.model import (
    GRID,
    THICK,
    THIN,
    Box,
    Contour,
    Figure,
    Label,
    Measure,
    Pen,
    Point,
    Shape,
)
from pignon_grader.quantities.numbers import RESULT_FIGURES, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.punctuation import THIN_SPACE

MAX_EXTENT = 260.0  # mm, either way: more than a page holds
MAX_SHAPES = 5000
GAP = 0.7  # between a label and the point that it stands beside
CLEARANCE = 0.3  # kept around a label that has a choice of spots
MARGIN = 0.6
OUT_OF_PROPORTION = Topic("errors/figures")("out_of_proportion")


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


def _is_choice(spots: Iterable[Spot]) -> bool:
    """Tell whether there are several. A generator, whose spots cost nothing unused, counts so."""
    return not isinstance(spots, Sequence) or len(spots) > 1


class Canvas:
    """A figure being drawn, in mm with y upwards; a point is a complex number.

    Shapes are painted in order. Labels are placed last, when every line is known.

    >>> canvas = Canvas("en")
    >>> canvas.line(0j, 20j)
    >>> canvas.label("$F$", around(10j))  # above and below, it would be on the line
    >>> canvas.finish().labels[0].align
    'left'
    """

    def __init__(
        self,
        lang: Lang,
        words: Mapping[str, str] | None = None,
        spellings: Mapping[str, str] | None = None,
    ) -> None:
        """Start an empty sheet. `spellings` respells symbols, as an exercise's `shown` does."""
        self.spellings = spellings or {}
        self.measures: list[Measure] = []
        self.lang: Lang = lang
        self.words = words or {}
        self._shapes: list[Shape] = []
        self._wanted: list[tuple[str, Iterable[Spot], float]] = []

    def number(self, value: float, unit: str = "1", figures: int = RESULT_FIGURES) -> str:
        """A value that is already in `unit`, as a label prints it."""
        text = format_number(value, self.lang, figures)
        if unit == "1":
            return text
        printed = unit_named(unit).printed(self.lang)
        return text + ("" if printed == "°" else THIN_SPACE) + printed

    def given(self, symbol: str, value: float, unit: str = "1") -> str:
        """Markup such as "$d$ = 12,5 mm", with all the figures that a given may have."""
        return f"${symbol}$ = {self.number(value, unit, 7)}"

    def shape(
        self, contours: Iterable[Contour], pen: Pen | None = THICK, fill: float | None = None
    ) -> None:
        contours = tuple(contours)
        if not contours:
            return
        box = bounds([point for contour in contours for point in contour.points])
        fits = box.right - box.left < MAX_EXTENT and box.top - box.bottom < MAX_EXTENT
        if not fits or len(self._shapes) >= MAX_SHAPES:
            raise InputError(OUT_OF_PROPORTION)
        self._shapes.append(Shape(contours, pen, fill, box))

    def line(self, *points: Point, pen: Pen = THICK) -> None:
        self.shape([Contour(points)], pen)

    def polygon(
        self, points: Iterable[Point], pen: Pen | None = THICK, fill: float | None = None
    ) -> None:
        self.shape([Contour(tuple(points), closed=True)], pen, fill)

    def circle(
        self, centre: Point, radius: float, pen: Pen | None = THICK, fill: float | None = None
    ) -> None:
        self.shape([arc_contour(centre, radius)], pen, fill)

    def arc(self, centre: Point, radius: float, start: float, end: float, pen: Pen = THICK) -> None:
        self.shape([arc_contour(centre, radius, start, end)], pen)

    def text(self, markup: str, at: Point, side: Point = 0j, size: float = NORMAL) -> None:
        """A label that has one spot."""
        self.label(markup, [Spot(at, side)], size)

    def label(self, markup: str, spots: Iterable[Spot], size: float = NORMAL) -> None:
        """A label at the first of these spots that is free, or else at the least crowded."""
        if markup:
            self._wanted.append((respelt(markup, self.spellings), spots, size))

    def finish(self, description: str = "") -> Figure:
        labels: list[Label] = []
        has_grid = any(shape.pen == GRID for shape in self._shapes)
        # Labels that have no choice go first, so that the others can avoid them.
        for markup, spots, size in sorted(self._wanted, key=lambda wanted: _is_choice(wanted[1])):
            spot, label = self._best_spot(markup, spots, size, labels)
            if spot.leader:
                self.line(*spot.leader, pen=THIN)
            if has_grid and shapes_crossing(self._shapes, label.box):
                label = label._replace(backed=True)
            labels.append(label)
        boxes = [shape.box for shape in self._shapes] + [label.box for label in labels]
        box = enclosing(boxes).grown(MARGIN)
        figure = Figure(tuple(self._shapes), tuple(labels), box, description, tuple(self.measures))
        if not (figure.width < MAX_EXTENT and figure.height < MAX_EXTENT):
            raise InputError(OUT_OF_PROPORTION)
        return figure

    def _best_spot(
        self, markup: str, spots: Iterable[Spot], size: float, labels: list[Label]
    ) -> tuple[Spot, Label]:
        if not _is_choice(spots):
            (spot,) = spots
            return spot, _set_label(markup, spot, size)
        tried = []
        for spot in spots:
            label = _set_label(markup, spot, size)
            if not self._crowding(label.box.grown(CLEARANCE), spot, labels):
                return spot, label
            tried.append((spot, label))
        return min(tried, key=lambda pair: self._crowding(pair[1].box, pair[0], labels))

    def _crowding(self, box: Box, spot: Spot, labels: list[Label]) -> int:
        count = sum(shape.pen != GRID for shape in shapes_crossing(self._shapes, box))
        count += sum(box.meets(label.box) for label in labels)
        if spot.leader:
            count += sum(crosses(Contour(spot.leader), label.box) for label in labels)
        return count
