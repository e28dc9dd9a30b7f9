"""The figures of plane statics: a system with its dimensions, or a solid that is isolated.

A solid is the shortest tree of lines through its points, or its outline. Arrows all have one
length. Each symbol takes the side of its point that is still free.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, pairwise

from pignon.figures.canvas import BALLOON, OUT_OF_PROPORTION, Canvas
from pignon.figures.clearance import Spot, around, leader_spots, shapes_crossing
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, angle_of, between, clamp, polar, unit
from pignon.figures.lettering import SMALL, lettering
from pignon.figures.model import MEDIUM, PALE, THICK, THIN, WHITE, Box, Pen, Point
from pignon.figures.outlines import bounds, enclosing, placed
from pignon.figures.registry import Drawing
from pignon.figures.statics_scene import (
    Arrow,
    Body,
    Couple,
    Dimension,
    Joint,
    Mark,
    Number,
    Scene,
    Tag,
    scene_named,
)
from pignon.figures.toolkit import schematic
from pignon_grader.wording.messages import InputError, Topic

words = Topic("figures/statics")

SOLID = Pen(0.9, grey=0.5)
PIN = 1.3  # radius
ARROW = 11.0
MARK = 8.5  # radius of an angle's arc
ROW = 5.0  # between two dimension lines
STRETCH = 1.35  # of heights, in a figure that is not to scale
_ROOM = {False: (90.0, 52.0), True: (38.0, 30.0)}  # for the points of a system, and of a sketch
_SIDES = (DOWN, LEFT, RIGHT, UP, *(polar(1, angle) for angle in (-135, -45, 135, 45)))


@lru_cache(maxsize=256)
def variant(head: str, text: str) -> Drawing | None:
    """Return the figure of a scene. It takes `v1`, `v2`..., of any sign."""
    try:
        scene = scene_named(text)
    except ValueError:
        return None
    units = {f"v{rank}": name for rank, name in enumerate(scene.units, 1)}

    def draw(canvas: Canvas, **values: float) -> str:
        try:
            _Painter(canvas, scene, values).paint()
        except LookupError as error:
            raise InputError(OUT_OF_PROPORTION) from error
        numbers = [body.number for body in scene.bodies]
        return words.text("sketch" if scene.is_sketch else "system", canvas.lang, solids=numbers)

    return Drawing(head, draw, units, tuple(units)) if head == "statics" else None


class _Painter:
    def __init__(self, canvas: Canvas, scene: Scene, values: Mapping[str, float]) -> None:
        self.canvas, self.scene, self.values = canvas, scene, values
        self.stretch = STRETCH if scene.is_distorted else 1.0
        self.along = self._slanted(self.number(scene.slope))  # the x axis, on paper
        true = [complex(self.number(p.x), self.number(p.y) * self.stretch) for p in scene.places]
        left, bottom, right, top = bounds([point * self.along for point in true])
        width, height = _ROOM[scene.is_sketch]
        scale = max((right - left) / width, (top - bottom) / height) or 1.0
        self.points = [(point - true[0]) * self.along / scale for point in true]
        self.taken: dict[int, list[Point]] = defaultdict(list)  # the directions in use, by place
        self.drawn: dict[int, list[Point]] = defaultdict(list)  # those of its arrows
        self.turns: dict[int, int] = defaultdict(int)  # how many couples a place has
        self.ends: dict[tuple[int, int], Point] = {}  # by solid and place: where its lines stop

    def number(self, number: Number) -> float:
        return self.values[number] if isinstance(number, str) else number

    def _slanted(self, angle: float) -> Point:
        true = polar(1, angle)
        return unit(complex(true.real, true.imag * self.stretch))

    def direction(self, angle: Number) -> Point:
        return self._slanted(self.number(angle)) * self.along

    def text(self, tag: Tag) -> str:
        if not tag.unit:
            return tag.markup
        return f"{tag.markup} = {self.canvas.number(self.number(tag.value), tag.unit, 7)}"

    def paint(self) -> None:
        canvas, scene = self.canvas, self.scene
        trees = [self._tree(body.places) for body in scene.bodies]
        for start, end in chain(*trees):
            if step := self.points[end] - self.points[start]:
                self.taken[start].append(unit(step))
                self.taken[end].append(-unit(step))
        sides = [self._side(joint) for joint in scene.joints]
        for body in (body for body in scene.bodies if body.outline):
            self._outline(body)
        for body, tree in zip(scene.bodies, trees, strict=True):
            for edge in () if body.outline else tree:
                ends = (self.ends.get((body.number, at), self.points[at]) for at in edge)
                canvas.line(*ends, pen=SOLID)
        for at in (at for at, place in enumerate(scene.places) if place.markup):
            canvas.dot(self.points[at], 0.55)
            canvas.label(scene.places[at].markup, _about(self.points[at]))
        pairs = list(zip(scene.joints, sides, strict=True))
        for joint, side in sorted(pairs, key=lambda pair: (pair[0].kind == "pin", pair[0].of)):
            self._joint(joint, side)
        for arrow in scene.arrows:
            self._arrow(arrow)
        for couple in scene.couples:
            self._couple(couple)
        self._dimensions()
        for body, tree in zip(scene.bodies, trees, strict=True):
            self._part_number(body, tree)
        self._axes()
        canvas.wanted = [(text, _or_further(spots), size) for text, spots, size in canvas.wanted]

    def _tree(self, places: Sequence[int]) -> list[tuple[int, int]]:
        reached, edges = list(places[:1]), []
        while left := [at for at in places if at not in reached]:
            pairs = ((start, end) for start in reached for end in left)
            edges.append(min(pairs, key=lambda it: abs(self.points[it[0]] - self.points[it[1]])))
            reached.append(edges[-1][1])
        return edges

    def _outline(self, body: Body) -> None:
        """Draw a solid's outline, over the lines that tie its points to it."""
        corners = [self.points[at] for at in body.outline]
        edges = list(pairwise([*corners, corners[0]]))
        for point in (self.ends.get((body.number, at), self.points[at]) for at in body.places):
            feet = (between(a, b, clamp(((point - a) / (b - a or 1)).real, 0, 1)) for a, b in edges)
            self.canvas.line(point, min(feet, key=lambda foot: abs(foot - point)), pen=SOLID)
        self.canvas.polygon(corners, THICK, PALE)

    def _room(self, at: int, side: Point) -> float:
        """Return the angle from a direction to the nearest one that is in use."""
        return min((abs(angle_of(side / other)) for other in self.taken[at]), default=180.0)

    # Joints

    def _side(self, joint: Joint) -> Point:
        """Return the side of its point on which the joint's solid `of` stands, and take it."""
        at, direction = joint.at, self.direction(joint.direction)
        if joint.kind in ("contact", "guide"):
            side = -direction
        elif joint.of and joint.kind != "slider":
            return 0j
        elif joint.kind == "slider":
            sides = sorted((direction * UP, direction * DOWN), key=lambda each: each.imag)
            side = max(sides, key=lambda each: min(self._room(at, each), 60))
            self.taken[at] += [direction, -direction]
        else:
            enough = 170 if joint.kind == "fixed" else 85
            sides = [each * self.along for each in _SIDES[: 8 if joint.kind == "fixed" else 4]]
            side = max(sides, key=lambda each: min(round(self._room(at, each)), enough))
        self.taken[at] += [side, side * polar(1, 30), side * polar(1, -30)]
        self.ends[joint.of, at] = self.points[at] + side * 4
        return side

    def _joint(self, joint: Joint, side: Point) -> None:
        canvas, at = self.canvas, self.points[joint.at]
        direction = self.direction(joint.direction)
        if joint.kind == "pin":
            if side:
                canvas.polygon(placed((0j, 4 - 2.2j, 4 + 2.2j), at, side), MEDIUM, WHITE)
                schematic.frame(canvas, at + side * 4, side)
            canvas.circle(at, PIN, THICK, WHITE)
        elif joint.kind == "fixed":
            if side:
                schematic.frame(canvas, at, side, 8)
            else:
                canvas.dot(at, PIN)
        elif joint.kind == "slider":
            canvas.line(at - direction * 6, at + direction * 6, pen=SOLID)
            canvas.line(at, at + side * 4, pen=SOLID if joint.of else THICK)
            if not joint.of:
                schematic.frame(canvas, at + side * 4, side)
            schematic.slide(canvas, at, direction)
        else:
            for face in (side, -side) if joint.kind == "guide" else (side,):
                if joint.of:
                    canvas.line(*placed((PIN - 3.5j, PIN + 3.5j), at, face))
                else:
                    schematic.frame(canvas, at + face * PIN, face, 5 if face != side else 8)
            if joint.of:
                canvas.line(at + side * PIN, at + side * 4, pen=SOLID)
            canvas.circle(at, PIN, THICK, WHITE)
        if joint.mark:
            canvas.line(at + direction * PIN, at + direction * (MARK + 2), pen=THIN)
            self._mark(at, direction, joint.mark)

    def _mark(self, at: Point, direction: Point, mark: Mark, way: int = 1) -> None:
        """Dimension an angle; with a `way` of -1, between the opposites of its sides."""
        axis = polar(way, mark.axis) * self.along
        self.canvas.line(at + axis * PIN, at + axis * (MARK + 2), pen=THIN)
        start, sweep = angle_of(axis), angle_of(direction * way / axis)
        if self.number(mark.tag.value) > 180 and sweep < 0:
            sweep += 360
        if abs(sweep) > 0.5:
            self.canvas.angular(at, start, start + sweep, MARK, self.text(mark.tag))

    # Loads

    def _arrow(self, arrow: Arrow) -> None:
        at, direction = self.points[arrow.at], self.direction(arrow.direction)
        if arrow.pulls and not self.scene.is_sketch:
            direction = DOWN  # a weight, even where a slope is not drawn true
        sense = -1 if self.number(arrow.tag.value) < 0 else 1
        ways = (1, -1) if arrow.pulls else (-1, 1)
        way = max(ways, key=lambda each: min(self._room(arrow.at, direction * sense * each), 35))
        side = direction * sense * way
        has_joint = any(joint.at == arrow.at for joint in self.scene.joints)
        near = at + side * (PIN if has_joint else 0.5)
        near += side * (ARROW + 1) * sum(abs(side - each) < 0.1 for each in self.drawn[arrow.at])
        far = near + side * (ARROW + (2.5 if arrow.mark else 0))
        self.taken[arrow.at].append(side)
        self.drawn[arrow.at].append(side)
        self.canvas.arrow(*((near, far) if way > 0 else (far, near)))
        beside = [Spot(between(near, far, 0.8) + n * 0.8, n) for n in (side * UP, side * DOWN)]
        self.canvas.label(self.text(arrow.tag), [Spot(far, side), *beside, *around(far, 0.8)])
        if arrow.mark:
            self._mark(at, direction, arrow.mark, way * sense)

    def _couple(self, couple: Couple) -> None:
        at, sense = self.points[couple.at], couple.sense * (self.number(couple.tag.value) or 1)
        side = max(_SIDES[::-1], key=lambda each: self._room(couple.at, each))
        half, radius = math.copysign(80, sense), 5.0 + 2 * self.turns[couple.at]
        self.turns[couple.at] += 1
        middle = angle_of(side)
        self.canvas.turning_arrow(at, radius, middle - half, middle + half, self.text(couple.tag))

    # Dimensions, numbers and axes

    def _dimensions(self) -> None:
        """Draw the lengths along a solid beside it, and the others below and to one side."""
        canvas, dimensions = self.canvas, self.scene.dimensions
        beside = 0
        for each in (each for each in dimensions if each.kind == "along"):
            start, end = self.points[each.start], self.points[each.end]
            if abs(end - start) > 0.1:
                beside += 1
                way = 1 if (end - start).real > 0 else -1
                canvas.aligned(start, end, way * (2 + ROW * beside), self.text(each.tag))
                if each.mark:
                    self._mark(start, unit(end - start), each.mark)
        drawn = [point for shape in canvas.shapes for it in shape.contours for point in it.points]
        box = bounds([point / self.along for point in (*drawn, *self.points)])
        self._rows(
            [each for each in dimensions if each.kind == "x"], self.along, box.bottom - 6, -1
        )
        upright = [each for each in dimensions if each.kind == "y"]
        ends = [self.points[at] / self.along for each in upright for at in (each.start, each.end)]
        if sum(point.real - (box.left + box.right) / 2 for point in ends) > 0:
            self._rows(upright, self.along * UP, -box.right - 7, -1)
        else:
            self._rows(upright, self.along * UP, -box.left + 7, 1)

    def _rows(self, dimensions: list[Dimension], axis: Point, first: float, way: int) -> None:
        """Dimension distances along an axis, from the line that is `first` to the left of it."""
        canvas, rows = self.canvas, defaultdict[int, list[tuple[float, float]]](list)

        def ends(dimension: Dimension) -> list[Point]:
            points = (self.points[at] / axis for at in (dimension.start, dimension.end))
            return sorted(points, key=lambda point: point.real)

        for each in sorted(dimensions, key=lambda it: (ends(it)[1] - ends(it)[0]).real):
            start, end = ends(each)
            low, high, text = start.real, end.real, self.text(each.tag)
            if high - low < 0.3:
                continue
            if lettering(text, SMALL).width > high - low - 2:  # the data have its value
                text = each.tag.markup
            if high - low < 6:  # its arrows and its label stand outside
                low, high = low - 4, high + 4
            row = next(
                n for n in range(99) if all(high < a + 0.01 or low > b - 0.01 for a, b in rows[n])
            )
            rows[row].append((low, high))
            level = first + way * row * (ROW if len(dimensions) < 6 else ROW - 0.8)
            feet = [complex(point.real, level) * axis for point in (start, end)]
            for point, foot in zip((start * axis, end * axis), feet, strict=True):
                outwards = unit(foot - point)
                canvas.line(point + outwards * 2, foot + outwards * 1.2, pen=THIN)
            canvas.aligned(feet[0], feet[1], 0, text)
            markup, spots, _ = canvas.wanted.pop()
            canvas.wanted.append((markup, spots, SMALL))

    def _part_number(self, body: Body, tree: list[tuple[int, int]]) -> None:
        edges = sorted(
            ((self.points[a], self.points[b]) for a, b in tree), key=lambda e: -abs(e[1] - e[0])
        )
        if body.outline:
            corners = [self.points[at] for at in body.outline]
            edges = list(pairwise([*corners, corners[0]]))
        targets = [
            (between(start, end, share), unit(end - start) * turn)
            for start, end in edges
            if start != end
            for share in (0.5, 0.35, 0.65, 0.2, 0.8)
            for turn in (polar(1, 70), polar(1, -70))
        ]
        targets = targets or [(self.points[body.places[0]], side) for side in _SIDES[::-1]]
        spots = [
            (target, target + side * reach)
            for reach in (6, 10, 15, 21, 28)
            for target, side in targets
        ]

        def crowding(at: Point) -> int:
            box = Box(at.real, at.imag, at.real, at.imag).grown(BALLOON + 0.6)
            return len(shapes_crossing(self.canvas.shapes, box)) + any(
                abs(at - p) < 6 for p in self.points
            )

        target, at = next((spot for spot in spots if not crowding(spot[1])), spots[-1])
        self.canvas.part_number(body.number, target, at)

    def _axes(self) -> None:
        """Draw the axes in the lower left corner, over the slope that x follows."""
        canvas, scene = self.canvas, self.scene
        box = enclosing([shape.box for shape in canvas.shapes])
        width = 22 if scene.slope_tag else 12
        rooms = (
            Box(box.left - n, box.bottom - 1, box.left - n + width, box.bottom + 12)
            for n in (0, 4, 8, 12, 17, 23)
        )
        corner = complex(
            next(it for it in rooms if not shapes_crossing(canvas.shapes, it)).left, box.bottom
        )
        for name, axis in (("$x$", self.along), ("$y$", self.along * UP)):
            tip = corner + axis * (15 if scene.slope_tag and name == "$x$" else 7)
            canvas.arrow(corner, tip, pen=THIN)
            canvas.label(name, [Spot(tip, axis), *around(tip, 0.5)])
        if scene.slope_tag and abs(angle_of(self.along)) > 0.5:
            canvas.line(corner, corner + 14, pen=THIN)
            canvas.angular(corner, 0, angle_of(self.along), 12, self.text(scene.slope_tag))
        if scene.is_distorted:
            at = complex(box.right, box.bottom - 2)
            canvas.label(
                canvas.words["not_to_scale"],
                [Spot(at + DOWN * n, LEFT + DOWN) for n in (0, 4, 8)],
                SMALL,
            )


def _about(point: Point) -> list[Spot]:
    corners_first = (spot for reach in (1.5, 3.0, 5.0) for spot in around(point, reach)[::-1])
    return list(corners_first)


def _or_further(spots: Iterable[Spot]) -> Iterable[Spot]:
    """Add spots at the end of longer and longer leaders, for a label in a crowd."""
    if isinstance(spots, Sequence) and len(spots) == 1:
        return spots

    def further() -> Iterator[Spot]:
        first, *others = spots
        yield from (first, *others)
        ends = (
            first.at + polar(n, 15 + 30 * k) for n in (6, 10, 15, 21, 28, 36) for k in range(12)
        )
        yield from leader_spots(first.at, ends)

    return further()
