"""The sheet that a figure draws on: shapes, labels, arrows, dimensions and cut faces.

Angles are in degrees, anticlockwise from x.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from pignon.figures import clearance, model
from pignon.figures.clearance import Spot, around, leader_spots
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, between, polar, unit
from pignon.figures.lettering import NORMAL, SMALL, lettering, respelt
from pignon.figures.model import BLACK, BOLD, CENTRE, HATCH, MEDIUM, THICK, THIN, WHITE, Pen, Point
from pignon.figures.outlines import arc_contour, bounds, enclosing, mirrored, placed, rectangle
from pignon_grader.quantities.numbers import RESULT_FIGURES, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.punctuation import THIN_SPACE

MAX_EXTENT = 260.0  # mm, either way: more than a page holds
MAX_SHAPES = 5000
MARGIN = 0.6
OUT_OF_PROPORTION = Topic("errors/figures")("out_of_proportion")

HEAD = 1.9  # length of a thin arrow's head
BALLOON = 2.3  # radius of the circle about a part's number
OVERSHOOT = 1.2  # of an extension line past its dimension line
TAIL = HEAD + 1.2  # of a dimension line past outside arrows
_SHORTEST_INSIDE = 2 * HEAD + 0.8
_LONGEST_UPRIGHT = 6.0  # a longer label is turned to lie along a vertical dimension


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
        self.measures: list[model.Measure] = []
        self.lang: Lang = lang
        self.words = words or {}
        self.shapes: list[model.Shape] = []
        self.wanted: list[tuple[str, Iterable[Spot], float]] = []  # labels, yet to be placed

    def number(self, value: float, unit: str = "1", figures: int = RESULT_FIGURES) -> str:
        """Return a value that is already in `unit`, as a label prints it."""
        text = format_number(value, self.lang, figures)
        if unit == "1":
            return text
        printed = unit_named(unit).printed(self.lang)
        return text + ("" if printed == "°" else THIN_SPACE) + printed

    def given(self, symbol: str, value: float, unit: str = "1") -> str:
        """Return markup such as "$d$ = 12,5 mm", with all the figures that a given may have."""
        return f"${symbol}$ = {self.number(value, unit, 7)}"

    def shape(
        self, contours: Iterable[model.Contour], pen: Pen | None = THICK, fill: float | None = None
    ) -> None:
        contours = tuple(contours)
        if not contours:
            return
        box = bounds([point for contour in contours for point in contour.points])
        fits = box.right - box.left < MAX_EXTENT and box.top - box.bottom < MAX_EXTENT
        if not fits or len(self.shapes) >= MAX_SHAPES:
            raise InputError(OUT_OF_PROPORTION)
        self.shapes.append(model.Shape(contours, pen, fill, box))

    def line(self, *points: Point, pen: Pen = THICK) -> None:
        self.shape([model.Contour(points)], pen)

    def polygon(
        self, points: Iterable[Point], pen: Pen | None = THICK, fill: float | None = None
    ) -> None:
        self.shape([model.Contour(tuple(points), closed=True)], pen, fill)

    def rectangle(
        self, corner: Point, opposite: Point, pen: Pen | None = THICK, fill: float | None = None
    ) -> None:
        self.polygon(rectangle(corner, opposite), pen, fill)

    def circle(
        self, centre: Point, radius: float, pen: Pen | None = THICK, fill: float | None = None
    ) -> None:
        self.shape([arc_contour(centre, radius)], pen, fill)

    def dot(self, centre: Point, radius: float) -> None:
        self.circle(centre, radius, None, BLACK)

    def arc(self, centre: Point, radius: float, start: float, end: float, pen: Pen = THICK) -> None:
        self.shape([arc_contour(centre, radius, start, end)], pen)

    def text(self, markup: str, at: Point, side: Point = 0j, size: float = NORMAL) -> None:
        """Write a label that has one spot."""
        self.label(markup, [Spot(at, side)], size)

    def caption(self, word: str, at: Point, side: Point = DOWN) -> None:
        """Write one of the figure's `words`, small."""
        self.text(self.words[word], at, side, SMALL)

    def label(self, markup: str, spots: Iterable[Spot], size: float = NORMAL) -> None:
        """Write a label at the first of these spots that is free, or else at the least crowded."""
        if markup:
            self.wanted.append((respelt(markup, self.spellings), spots, size))

    def finish(self, description: str = "") -> model.Figure:
        labels: list[model.Label] = []
        has_grid = any(shape.pen == model.GRID for shape in self.shapes)
        # Labels that have no choice go first, so that the others can avoid them.
        for markup, spots, size in sorted(self.wanted, key=lambda it: clearance.is_choice(it[1])):
            spot, label = clearance.place_label(markup, spots, size, self.shapes, labels)
            if spot.leader:
                self.line(*spot.leader, pen=THIN)
            if has_grid and clearance.shapes_crossing(self.shapes, label.box):
                label = label._replace(backed=True)
            labels.append(label)
        boxes = [shape.box for shape in self.shapes] + [label.box for label in labels]
        box = enclosing(boxes).grown(MARGIN)
        figure = model.Figure(
            tuple(self.shapes), tuple(labels), box, description, tuple(self.measures)
        )
        if not (figure.width < MAX_EXTENT and figure.height < MAX_EXTENT):
            raise InputError(OUT_OF_PROPORTION)
        return figure

    # Arrows

    def arrowhead(self, tip: Point, direction: Point, length: float = HEAD) -> None:
        outline = placed((0j, -1 + 0.22j, -1 - 0.22j), tip, unit(direction) * length)
        self.polygon(outline, None, BLACK)

    def arrow(self, tail: Point, tip: Point, markup: str = "", pen: Pen = BOLD) -> None:
        """Draw a force, a speed or a signal, named near its tip or wherever there is room."""
        along = unit(tip - tail)
        length = min(_head_length(pen), abs(tip - tail))
        self.line(tail, tip - along * length * 0.8, pen=pen)
        self.arrowhead(tip, along, length)
        normal = along * UP if (along * UP).imag - 1e-6 * along.imag > 0 else along * DOWN
        spots = [
            Spot(between(tail, tip, share) + side * 0.6, side)
            for share in (0.65, 0.3, 0.9, 0.0)
            for side in (normal, -normal)
        ]
        self.label(markup, [*spots[:4], Spot(tip, along), Spot(tail, -along), *spots[4:]])

    def push(self, tail: Point, tip: Point, markup: str, side: Point, pen: Pen = BOLD) -> None:
        """Draw an arrow that ends on a part, named on this `side` of its tail."""
        self.arrow(tail, tip, pen=pen)
        self.text(markup, tail, side)

    def turning_arrow(
        self, centre: Point, radius: float, start: float, end: float, markup: str = ""
    ) -> None:
        """Draw a rotation or a torque seen along its axis, with its head at the angle `end`."""
        length = _head_length(MEDIUM)
        neck = end - math.copysign(math.degrees(length / radius), end - start)
        self.arc(centre, radius, start, neck, MEDIUM)
        self.arrowhead(centre + polar(radius, end), polar(1, end) - polar(1, neck), length)
        sides = [polar(1, start + (end - start) * share) for share in (0.5, 0.8, 0.2, 1.1, -0.1)]
        self.label(markup, [Spot(centre + side * (radius + 0.4), side) for side in sides])

    def spin_arrow(
        self,
        at: Point,
        markup: str = "",
        radius: float = 4.5,
        along: Point = RIGHT,
        hidden: float = 1.3,
    ) -> None:
        """Draw a rotation or a torque, right-handed about a shaft that lies `along`.

        Its near half is always the left or the lower one, so that two arrows can be compared. Its
        far half is broken for `hidden` either side of the axis, where it passes behind the shaft.
        """
        sense = 1 if along.real + along.imag > 0 else -1

        def arc(start: float, end: float) -> list[Point]:
            """0° is where the arrow comes round to the front, and 90° is nearest to the reader."""
            turns = (polar(radius, start + (end - start) * step / 12) for step in range(13))
            return placed(
                (complex(-0.4 * t.imag, sense * t.real) for t in turns), at, sense * along
            )

        gap = math.degrees(math.asin(min(hidden / radius, 0.9)))
        if gap < 45:  # or else only a speck of it would show
            self.line(*arc(-165, -90 - gap), pen=MEDIUM)
        *near, tip = arc(0, 135)
        self.line(*arc(gap - 90, 0), *near, pen=MEDIUM)
        self.arrowhead(tip + unit(tip - near[-3]) * 0.6, tip - near[-3], _head_length(MEDIUM) + 0.3)
        sides = (UP, DOWN) if along.real else (RIGHT, LEFT)
        self.label(markup, [spot for side in sides for spot in around(at + side * (radius + 0.5))])

    def end_on_vector(self, at: Point, towards: bool = True) -> None:
        """Draw a vector across the page: a dot if it points at the reader, a cross if away."""
        self.circle(at, 1.2, MEDIUM, 1.0)
        if towards:
            self.dot(at, 0.35)
        else:
            for angle in (45, 135):
                self.line(at - polar(1.2, angle), at + polar(1.2, angle), pen=MEDIUM)

    def triad(self, at: Point, length: float = 8.0, slanted: bool = False) -> None:
        """Draw x to the right, y up, and z at the reader: end-on, or slanted."""
        directions = [RIGHT, UP, polar(0.75, 220)] if slanted else [RIGHT, UP]
        for name, direction in zip("xyz", directions, strict=False):
            self.arrow(at, at + direction * length, pen=THIN)
            self.text(f"${name}$", at + direction * length, direction)
        if not slanted:
            self.end_on_vector(at)
            self.text("$z$", at - 1.2, LEFT)

    # Names and numbers, tied to a part by a thin line

    def leader(self, markup: str, target: Point, *ends: Point, size: float = NORMAL) -> None:
        """Name what lies at `target`, from the first of `ends` that is free."""
        self.dot(target, 0.35)
        self.label(markup, leader_spots(target, ends), size)

    def callout(self, word: str, target: Point, end: Point) -> None:
        """Name what lies at `target` by one of the figure's `words`, small."""
        self.leader(self.words[word], target, end, size=SMALL)

    def part_number(self, number: int | str, target: Point, at: Point) -> None:
        """Draw a circled number at `at`, with a leader to `target` unless they are one point."""
        if abs(target - at) > BALLOON:
            self.line(target, at + unit(target - at) * BALLOON, pen=THIN)
            self.dot(target, 0.42)
        self.circle(at, BALLOON, THIN, WHITE)
        self.text(str(number), at)

    # Dimensions. Arrows move outside a short one, and its label goes where there is room.

    def horizontal(self, start: Point, end: Point, y: float, markup: str) -> None:
        """Dimension the horizontal distance between two points, on a line at the height `y`."""
        self._measure(start, end, complex(start.real, y), complex(end.real, y), markup)

    def vertical(self, start: Point, end: Point, x: float, markup: str) -> None:
        """Dimension the vertical distance between two points, on a line at `x`."""
        self._measure(start, end, complex(x, start.imag), complex(x, end.imag), markup)

    def aligned(self, start: Point, end: Point, offset: float, markup: str) -> None:
        """Dimension the distance itself, `offset` to the left of the way from `start` to `end`."""
        shift = unit(end - start) * UP * offset
        self._measure(start, end, start + shift, end + shift, markup)

    def diameter(
        self, centre: Point, radius: float, angle: float, markup: str, reach: float = 4.0
    ) -> None:
        """Dimension a circle at `angle`, with the label `reach` or more past its rim."""
        rim = polar(radius, angle)
        self._measure(centre - rim, centre + rim, centre - rim, centre + rim, "")
        self.measures.append(model.Measure(markup, 2 * radius))
        self._named_outside(centre + rim, unit(rim), reach, markup)

    def radial(
        self, centre: Point, radius: float, angle: float, markup: str, reach: float = 4.0
    ) -> None:
        """Dimension a radius, with the label past the rim. A small one points from outside."""
        along = polar(1, angle)
        rim = centre + along * radius
        self.line(centre, rim, pen=THIN)
        self.arrowhead(rim, along if radius > 2 * HEAD else -along)
        self.measures.append(model.Measure(markup, radius))
        self._named_outside(rim, along, reach, markup)

    def angular(self, vertex: Point, start: float, end: float, radius: float, markup: str) -> None:
        """Dimension the angle between two directions, on this radius. Its sides are not drawn."""
        start, end = sorted((start, end))
        self.measures.append(model.Measure(markup, end - start, is_angle=True))
        inside = math.radians(end - start) * radius >= _SHORTEST_INSIDE
        head = math.degrees(HEAD / radius)
        tail = 0 if inside else math.degrees(TAIL / radius)
        self.arc(vertex, radius, start - tail, end + tail, THIN)
        for tip, inwards in ((start, head), (end, -head)):
            neck = tip + (inwards if inside else -inwards)
            self.arrowhead(vertex + polar(radius, tip), polar(1, tip) - polar(1, neck))
        rays = [polar(1, start + (end - start) * share) for share in (0.5, 0.3, 0.7)]
        spots = [Spot(vertex + ray * radius, ray * way) for way in (1, -1) for ray in rays]
        ends = ((polar(1, end + tail), UP), (polar(1, start - tail), DOWN))
        beyond = [Spot(vertex + ray * radius, ray * turn) for ray, turn in ends]
        spots = [*spots, *beyond] if inside else [spots[0], *beyond]
        self.label(markup, [*spots, *leader_spots(vertex + rays[0] * radius)])

    def _measure(self, first: Point, last: Point, start: Point, end: Point, markup: str) -> None:
        """Dimension the features `first` and `last`, on the line from `start` to `end`."""
        for feature, foot in ((first, start), (last, end)):
            if abs(foot - feature) > 0.05:
                self.line(feature, foot + unit(foot - feature) * OVERSHOOT, pen=THIN)
        along, length = unit(end - start), abs(end - start)
        self.measures.append(model.Measure(markup, length))
        inside = length >= _SHORTEST_INSIDE
        tail = 0 if inside else along * TAIL
        self.line(start - tail, end + tail, pen=THIN)
        self.arrowhead(start, -along if inside else along)
        self.arrowhead(end, along if inside else -along)
        self.label(markup, _spots_along(start, end, tail, lettering(markup).width))

    def _named_outside(self, rim: Point, along: Point, reach: float, markup: str) -> None:
        ends = [rim + along * (reach + extra) for extra in (0, 2.5, 5, 9, 14)]
        side = RIGHT if along.real >= 0 else LEFT
        spots = [Spot(end, each, leader=(rim, end)) for end in ends for each in (side, along)]
        self.label(markup, spots)

    # Cut faces and round parts

    def hatch(self, *outlines: Sequence[Point], angle: float = 45, spacing: float = 1.8) -> None:
        """Draw hatch lines only. An outline inside another is a hole; all are hatched in step."""
        step = polar(spacing, angle)
        crossings: dict[int, list[float]] = defaultdict(list)
        for outline in outlines:
            # Turned and scaled so that the hatch lines are y = 0, 1, 2...; shifted off any corner.
            points = [point / step - 0.37j for point in outline]
            for start, end in pairwise([*points, points[0]]):
                low, high = (start, end) if start.imag < end.imag else (end, start)
                edge = high - low
                if not edge.imag * spacing < 2 * MAX_EXTENT:
                    raise InputError(OUT_OF_PROPORTION)
                for row in range(math.ceil(low.imag), math.ceil(high.imag)):
                    crossings[row].append(low.real + edge.real * (row - low.imag) / edge.imag)
        lines = []
        for row, unsorted in sorted(crossings.items()):
            ends = [complex(x, row + 0.37) * step for x in sorted(unsorted)]
            lines += [model.Contour(pair) for pair in zip(ends[::2], ends[1::2], strict=True)]
        self.shape(lines, HATCH)

    def section(
        self, *outlines: Sequence[Point], angle: float = 45, spacing: float = 1.8, pen: Pen = THICK
    ) -> None:
        """Draw a cut face, outlined and hatched, which hides what lies under it.

        Give touching parts different angles (45 and 135) or spacings.
        """
        self.shape([model.Contour(tuple(outline), closed=True) for outline in outlines], pen, WHITE)
        self.hatch(*outlines, angle=angle, spacing=spacing)

    def cut_ring(self, half: Sequence[Point], angle: float = 45, spacing: float = 1.8) -> None:
        """Draw both cut faces of a hollow part about the x axis, from the upper one."""
        self.section(half, mirrored(half), angle=angle, spacing=spacing)

    def cylinder(self, left: float, right: float, radius: float, y: float = 0) -> None:
        """Draw a solid round part from the side, on a level axis. It hides what lies under it."""
        self.rectangle(complex(left, y - radius), complex(right, y + radius), THICK, WHITE)

    def both_halves(self, half: Sequence[Point], pen: Pen, fill: float) -> None:
        """Draw a polygon, and its reflection in the x axis."""
        self.polygon(half, pen, fill)
        self.polygon(mirrored(half), pen, fill)

    def centre_lines(self, centre: Point, radius: float, beyond: float = 1.2) -> None:
        """Draw the cross that marks a round part, a little longer than its radius."""
        for reach in (radius + beyond, (radius + beyond) * 1j):
            self.line(centre - reach, centre + reach, pen=CENTRE)


def _head_length(pen: Pen) -> float:
    return HEAD + 2.5 * (pen.width - THIN.width)


def _spots_along(start: Point, end: Point, tail: Point, width: float) -> Iterator[Spot]:
    along, length = unit(end - start), abs(end - start)
    upright = abs(along.real) < 1e-6
    side = LEFT if upright else along * (UP if along.real > 0 else DOWN)
    turned = upright and _LONGEST_UPRIGHT < width < length - 1
    cramped = tail or (not upright and width > length)
    beyond = [Spot(end + tail, along), Spot(start - tail, -along)]
    shares = (0.5,) if cramped else (0.5, 0.72, 0.28, 0.62, 0.38, 0.85, 0.15)
    for each in (side, -side):
        for share in shares:
            yield Spot(between(start, end, share), each, turned)
        if cramped or each != side:
            yield from beyond
    yield from leader_spots(between(start, end))
