"""A chain's kinematic diagram: its views, side by side in projection, each with its axes.

A new view starts where a stage turns its shaft out of the page, and where one grows too large.

Within a view, no two parts touch. Each stage may put its driven wheel on either side, and the next
shaft may go on or turn back: a beam search keeps the most compact layouts, stage after stage.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice, product
from operator import mul
from typing import NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.clearance import Spot
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar
from pignon.figures.kinematics import symbols
from pignon.figures.kinematics.forces import FORCES, load_alone
from pignon.figures.kinematics.sketch import Placement, Sketch
from pignon.figures.kinematics.symbols import EndingSymbol, Exit, Link, Load, Radii, TurningSymbol
from pignon.figures.lettering import NORMAL, SMALL
from pignon.figures.model import DASHED, GREY, THICK, THIN, Box, Point
from pignon.figures.outlines import enclosing, placed
from pignon.figures.registry import SHARED_WORDS
from pignon.figures.toolkit import schematic
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

words = Topic("figures/chain")

JOINT_NAMES = "ABCDEGHIJKLOPQSTUVW"  # F, M, N and R stand for other things
DETAILS = ("no-letters", "brake", *FORCES)  # stored records hold these words too
PAGE_WIDTH = 160.0
BETWEEN = 7.0
ARM = 5.0  # of the axes
WIDEST, TALLEST = 138.0, 95.0  # leaves room for the numbers and the axes
SHAFT_LENGTHS = (15.0, 21.0, 32.0)
CLEAR = 2.4  # between parts that do not belong together
BEAM = 4  # layouts kept for each way out
_STARTS = {RIGHT: 0, LEFT: 45, UP: 60, DOWN: 60}  # with their penalties

Vector = tuple[int, int, int]
Speeds = tuple[str, str]  # markup beside the motor and the last shaft; empty to show no motion
Pieces = tuple[tuple[Sketch, Placement], ...]  # the start, then each shaft and its stage
Taken = tuple[tuple[Box, list[Box]], ...]  # for each stage: its hull and its boxes


# The layout of one view


class Step(NamedTuple):
    """A stage, drawn about its origin."""

    symbol: Sketch
    exit: Exit
    ways: tuple[Point, ...] = (RIGHT, LEFT, UP, DOWN)  # that its driving shaft may point
    is_upright: bool = False  # never drawn upside down
    prefers_level: bool = False


class Layout(NamedTuple):
    pieces: Pieces
    taken: Taken
    box: Box
    exit: Exit
    heading: Point  # the way that needs no turning back
    penalty: float

    @property
    def size(self) -> tuple[float, float]:
        return self.box.right - self.box.left, self.box.top - self.box.bottom

    @property
    def driver_side(self) -> Point:
        """The way from the last wheel's centre to what drives it."""
        return self.pieces[-1][1].vector(DOWN)

    @property
    def fits(self) -> bool:
        return self.size[0] <= WIDEST and self.size[1] <= TALLEST

    @property
    def cost(self) -> float:
        width, height = self.size
        return self.penalty + 0.4 * width + height + (0 if self.fits else 500)


def _lay_out(start: Sketch, steps: Sequence[Step], *, is_flipped: bool) -> Layout | None:
    """Return the best layout from `start`, whose shaft leaves the origin along x.

    Most chains lie well from left to right, so the other ways to start are tried only if not.
    """
    best = None
    for along, penalty in _STARTS.items():
        if best and best.fits and best.penalty < penalty:
            break
        placement = Placement(0j, along, flipped=(along == LEFT) != is_flipped)
        boxes = [placement.box(box) for box in start.boxes]
        hull, leaving = enclosing(boxes), Exit(0j, (along,))
        beam = [Layout(((start, placement),), ((hull, boxes),), hull, leaving, along, penalty)]
        for step in steps:
            beam = _varied([longer for layout in beam for longer in _grown(layout, step)])
        best = min([*beam, best] if best else beam, key=lambda layout: layout.cost, default=None)
    return best


def _varied(layouts: list[Layout]) -> list[Layout]:
    """Keep the best for each way out, since a later stage may need its shaft level or upright."""
    kept: dict[Point, list[Layout]] = {}
    for layout in sorted(layouts, key=lambda layout: layout.cost):
        alike = kept.setdefault(layout.heading, [])
        if len(alike) < BEAM:
            alike.append(layout)
    return [layout for alike in kept.values() for layout in alike]


@cache
def _shaft(length: float, side: Point) -> tuple[Sketch, Box]:
    """Return a shaft in its pivot, with the frame on one `side`, and the room that they take."""
    sketch = Sketch(Canvas("en"))  # it bears no word
    sketch.line(0j, complex(length))
    symbols.held(sketch, complex(length / 2), side)
    low, high = (-5.8, 1.7) if side == DOWN else (-1.7, 5.8)
    return sketch, Box(length / 2 - 3.4, low, length / 2 + 3.4, high)


def _grown(layout: Layout, step: Step) -> Iterator[Layout]:
    """Yield, for each way and each side, the shortest shaft that leaves room."""
    for way, flipped in product(layout.exit.ways, (False, True)):
        if way in step.ways and not (step.is_upright and flipped != (way == LEFT)):
            yield from islice(_with_room(layout, step, way, flipped), 1)


def _with_room(layout: Layout, step: Step, way: Point, flipped: bool) -> Iterator[Layout]:
    along = Placement(layout.exit.at, way, flipped=way == LEFT)
    for length in SHAFT_LENGTHS:
        placement = Placement(along.at + way * length, way, flipped)
        boxes = [placement.box(box) for box in step.symbol.boxes]
        # The shaft's first millimetres are inside the wheel that it leaves.
        bare = along.box(Box(CLEAR + 2.1, 0, length, 0))
        if _is_clear([*boxes, bare], layout.taken):
            for side in (DOWN, UP):
                shaft, room = _shaft(length, side)
                joint = along.box(room)
                if _is_clear([joint], (*layout.taken, (enclosing(boxes), boxes)), 1.0):
                    pieces = (shaft, along), (step.symbol, placement)
                    yield _with(layout, step, pieces, [*boxes, bare, joint], side)


def _with(layout: Layout, step: Step, pieces: Pieces, boxes: list[Box], side: Point) -> Layout:
    placement, hull = pieces[-1][1], enclosing(boxes)
    ways = tuple(placement.vector(way) for way in step.exit.ways)
    is_upright = placement.vector(UP) == UP
    faults = (
        (70, step.prefers_level and not placement.along.real),
        (9, placement.along != layout.heading),
        (3, placement.along == LEFT),
        (0.5, side == UP),
        # Among equals, a symbol in line stays upright, and the others step down the page.
        (0.2, is_upright == bool(step.exit.at.imag)),
    )
    penalty = layout.penalty + sum(cost for cost, is_there in faults if is_there)
    taken, box = (*layout.taken, (hull, boxes)), enclosing([layout.box, hull])
    leaving = Exit(placement.point(step.exit.at), ways)
    heading = ways[0] if ways else placement.along
    return Layout(layout.pieces + pieces, taken, box, leaving, heading, penalty)


def _is_clear(boxes: list[Box], taken: Taken, margin: float = CLEAR) -> bool:
    hull = enclosing(boxes).grown(margin)
    near = [box for outline, its in taken if outline.meets(hull) for box in its if box.meets(hull)]
    return not any(box.grown(margin).meets(other) for other in near for box in boxes)


# The views


def _mix(first: Vector, a: float, second: Vector, b: float) -> Vector:
    x, y, z = (round(a * one + b * other) for one, other in zip(first, second, strict=True))
    return x, y, z


class Axes(NamedTuple):
    """The directions in space of the paper's right and top."""

    right: Vector
    up: Vector

    @property
    def out(self) -> Vector:
        a, b = self
        return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]

    def turned(self, kept: Point, to: Point, shaft: Point) -> "Axes":
        """Turn a quarter about `kept`, which then points `to`; `shaft` was across the page.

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
        """Turn the paper in its own plane, by the complex factor `turn`."""
        return Axes(
            _mix(self.right, turn.real, self.up, -turn.imag),
            _mix(self.right, turn.imag, self.up, turn.real),
        )


FRONT = Axes((1, 0, 0), (0, 1, 0))


class View(NamedTuple):
    sketch: Sketch
    axes: Axes | None  # None for the load alone
    exit: Point  # the next view's origin is level with it


def kinematic_diagram(
    canvas: Canvas,
    links: tuple[Link, ...],
    ratios: Sequence[float],
    falls: int = 1,
    speeds: Speeds = ("$Ne$", "$Ns$"),
    details: frozenset[str] = frozenset(),
) -> None:
    """Draw the diagram. Of each link's ratio, output over input, only the rough size shows."""
    radii, load = tuple(map(symbols.radii_for, ratios)), Load(falls, any(speeds))
    _drawn(links, radii, load, speeds, details, canvas.lang).play(canvas, Placement())


@lru_cache(maxsize=64)
def _drawn(
    links: tuple[Link, ...],
    radii: tuple[Radii, ...],
    load: Load,
    speeds: Speeds,
    details: frozenset[str],
    lang: Lang,
) -> Sketch:
    like = Sketch(Canvas(lang, {**SHARED_WORDS.patterns(lang), **words.patterns(lang)}))
    like.solids = symbols.solids_of(links)
    views = list(_views(links, list(_steps(links, radii, load, like)), load, speeds, details))
    # Texts that name the joints may name the axes too, so theirs stay as they were printed.
    if "no-letters" in details and links[-1].is_linear:
        views = _with_y_up(views)
    for view in views:
        for part, targets in view.sketch.marks:
            view.sketch.number_part(part, targets)
        _add_axes(view)
    if links[-1].is_linear and details.intersection(FORCES):
        views = _with_load(views, load_alone(like, links[-1], details))
    return _arranged(views, like)


def _with_load(views: list[View], alone: Sketch) -> list[View]:
    """Put the load beside the last view, or above it where that saves a row."""
    *others, last = views
    level = last._replace(exit=_middle(last.sketch) - _middle(alone))
    beside = [*others, level, View(alone, None, 0j)]
    if len(_rows(beside)) > len(_rows(views)) and others:
        both, box = Sketch(alone), last.sketch.box
        both.add(last.sketch, Placement())
        both.add(
            alone, Placement(complex(box.left - alone.box.left, box.top + 2 - alone.box.bottom))
        )
        drop = UP * (both.box.top - box.top) / 2
        above = [*others[:-1], others[-1]._replace(exit=others[-1].exit - drop)]
        above.append(last._replace(sketch=both))
        if len(_rows(above)) == len(_rows(views)):
            return above
    return beside


def _middle(sketch: Sketch) -> Point:
    return UP * (sketch.box.bottom + sketch.box.top) / 2


def _with_y_up(views: list[View]) -> list[View]:
    """Rename the axes so that y is upwards where the load is drawn."""
    last = views[-1].axes
    if not last or last.up == FRONT.up:
        return views

    def renamed(vector: Vector) -> Vector:
        x, y, z = (sum(map(mul, vector, axis)) for axis in (last.right, last.up, last.out))
        return x, y, z

    return [view._replace(axes=view.axes and Axes(*map(renamed, view.axes))) for view in views]


def _steps(
    links: Sequence[Link], sizes: Sequence[Radii], load: Load, like: Sketch
) -> Iterator[Step]:
    for link, radii in zip(links, sizes, strict=True):
        sketch, symbol = Sketch(like), link.symbol
        if isinstance(symbol, EndingSymbol):
            symbol.side_view(sketch, link, load)
            yield Step(sketch, Exit(0j, ()), symbol.ways, is_upright=True)
        else:
            leaving = symbol.draw(sketch, link, radii)
            yield Step(sketch, leaving, prefers_level=symbol.end_on is not None)
    if not links[-1].is_linear:
        stub = Sketch(like)
        stub.line(0j, 2 + 0j)
        yield Step(stub, Exit(2 + 0j, ()))


def _views(
    links: Sequence[Link], steps: list[Step], load: Load, speeds: Speeds, details: frozenset[str]
) -> Iterator[View]:
    like = steps[0].symbol
    axes, names = FRONT, iter("" if "no-letters" in details else JOINT_NAMES)
    before, done = None, 0
    shaft_parts = [0 if links[0].word == "reducer" else links[0].input, *(k.output for k in links)]
    while done < len(steps):
        start = Sketch(like)
        link = links[done - 1]
        end_on = link.symbol.end_on if before and isinstance(link.symbol, TurningSymbol) else None
        if not before:
            if "brake" in details:
                _brake(start, -12 + 0j)
            schematic.motor(start, -4 + 0j)
        elif end_on:
            end_on(start, link)
        else:
            _cut(start, 0j, LEFT)
        # The driver stays on the same side of its wheel as in the view before.
        is_below = bool(before and end_on and before.driver_side == DOWN)
        layout = _longest_layout(start, steps[done:], is_below)
        first, done = done, done + len(layout.pieces) // 2
        placement = layout.pieces[0][1]
        if before and end_on:
            axes = axes.turned(before.driver_side, placement.vector(UP), placement.along)
        elif before:
            axes = axes.spun(placement.along / before.heading)
        view = _joined(layout)
        _tint_shafts(view, layout, shaft_parts[first:])
        for centre, name in zip(view.joints, names, strict=False):
            view.name_joint(name, centre)
        if not before:
            _name_motor_and_frame(view, layout, speeds[0])
        if done == len(steps) and not links[0].is_linear:
            _name_last_shaft(view, layout, links[-1], speeds[1])
        yield View(view, axes, layout.exit.at)
        before = layout
    link = links[-1]
    if isinstance(link.symbol, EndingSymbol) and link.symbol.end_view:
        level, face = Sketch(like), Sketch(like)
        link.symbol.end_view(level, link, load)
        face.add(level, Placement(along=polar(1, link.symbol.rise)))
        for centre, name in zip(face.joints, names, strict=False):
            face.name_joint(name, centre)
        yield View(face, axes.turned(UP, UP, RIGHT), 0j)


def _longest_layout(start: Sketch, steps: list[Step], is_below: bool) -> Layout:
    """Lay out the steps up to the next view; where they outgrow this one, cut a shaft."""
    count = next(number for number, step in enumerate(steps, 1) if not step.exit.ways)
    layout = _lay_out(start, steps[:count], is_flipped=is_below)
    # A cut just before the end would leave the next view next to nothing.
    for shorter in range(max(count - 2, 1), 0, -1):
        if layout and layout.fits:
            break
        last = steps[shorter - 1]
        if last.exit.ways:
            symbol, way = Sketch(start), last.exit.ways[0]
            symbol.add(last.symbol, Placement())
            _cut(symbol, last.exit.at, way)
            cut = Step(symbol, Exit(last.exit.at, (way,)))
            layout = _lay_out(start, [*steps[: shorter - 1], cut], is_flipped=is_below)
    assert layout, "one stage alone always has room"
    return layout


def _brake(sketch: Sketch, at: Point) -> None:
    """Draw a disc behind the motor, between two pads of the frame."""
    sketch.line(at + 6, at)
    sketch.line(at - 4.5j, at + 4.5j)
    schematic.fixed(sketch, at)
    for way in (LEFT, RIGHT):
        sketch.rectangle(at + 0.6 * way - 2.2j, at + 1.6 * way - 4.5j, THICK, GREY)
    sketch.line(at - 1.6 - 4.5j, at - 1.6 - 5.6j, at + 1.6 - 5.6j, at + 1.6 - 4.5j)
    schematic.grounded(sketch, at - 5.6j, at - 7j, 4.6)
    sketch.label(sketch.words["brake"], [Spot(at + 7j)], SMALL)
    sketch.kept.append(Box(at.real - 3.6, 5.2, at.real + 3.6, 8.8))


def _cut(sketch: Sketch, at: Point, way: Point) -> None:
    """Draw a shaft that goes on in another view."""
    sketch.line(at, at + 2.5 * way)
    sketch.line(at + 2.5 * way, at + 8 * way, pen=DASHED._replace(width=THICK.width))
    sketch.line(*placed((8.6 + 2j, 7.4 + 0.7j, 8.6 - 0.7j, 7.4 - 2j), at, way), pen=THIN)


def _joined(layout: Layout) -> Sketch:
    view = Sketch(layout.pieces[0][0])
    for shaft, placement in layout.pieces[1::2]:  # first, so that the stages cover them
        shaft.play(view, placement)
    for index, (sketch, placement) in enumerate(layout.pieces):
        if index % 2:
            view.joints += map(placement.point, sketch.joints)
        else:
            view.add(sketch, placement)
    return view


def _tint_shafts(view: Sketch, layout: Layout, parts: list[int]) -> None:
    """Give each shaft, the first line of its piece, the colour of a part that turns with it."""
    index = 0
    for (shaft, _), part in zip(layout.pieces[1::2], parts, strict=False):
        view.tint(part, slice(index, index + 1))
        index += len(shaft.shapes)


def _name_motor_and_frame(view: Sketch, layout: Layout, speed: str) -> None:
    centre = layout.pieces[0][1].point(-4 + 0j)
    around = [centre + polar(7, angle) for angle in (90, 180, 270, 0, 135, 45)]
    view.write_beside(speed, around, NORMAL)
    shaft, placement = layout.pieces[1]
    foot = shaft.shapes[-2].contours[0].points  # the line of the first joint's frame
    view.marks.insert(0, (0, tuple(map(placement.point, foot))))


def _name_last_shaft(view: Sketch, layout: Layout, last: Link, speed: str) -> None:
    end = layout.pieces[-1][1]
    if not last.is_linear:
        steps = [5.2 + 0j, 2 + 2.8j, 2 - 2.8j, 2 + 3.6j, 2 - 3.6j]
    else:
        joint = layout.pieces[-2][1].point(layout.pieces[-2][0].joints[0]) - end.at
        back = -abs(joint)
        steps = [complex(back + x, y) for y in (7, -8.5, 9, -10) for x in (0, 2, -2)]
    view.write_beside(speed, [end.point(step) for step in steps], NORMAL)


def _triad(like: Sketch, axes: Axes) -> Sketch:
    sketch = Sketch(like)
    ways = [complex(right, up) for right, up in zip(axes.right, axes.up, strict=True)]
    for name, way in zip("xyz", ways, strict=True):
        if way:
            sketch.arrow(0j, way * ARM, pen=THIN)
        else:
            way = LEFT if RIGHT in ways else RIGHT
        at = way * (ARM + 1.6 if way in ways else 2.9)
        sketch.text(f"${name}$", at, size=SMALL)
        sketch.kept.append(Box(at.real - 1, at.imag - 1.3, at.real + 1, at.imag + 1.3))
    sketch.end_on_vector(0j, towards=sum(axes.out) > 0)
    return sketch


def _add_axes(view: View) -> None:
    """Draw the axes in the lowest free corner, or else beside the view."""
    assert view.axes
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
    """Return each view with its shift. In a row, a shaft that two share is at one height."""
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


def _arranged(views: Sequence[View], like: Sketch) -> Sketch:
    whole, top, count = Sketch(like), 0.0, 0
    for row in _rows(views):
        boxes = [Placement(shift).box(view.sketch.box) for view, shift in row]
        drop = UP * (top - max(box.top for box in boxes))
        bottom = min(box.bottom for box in boxes) + drop.imag
        for (view, shift), box in zip(row, boxes, strict=True):
            whole.add(view.sketch, Placement(shift + drop))
            count += 1
            if view.axes and sum(bool(each.axes) for each in views) > 1:
                axis = "xyz"[[abs(each) for each in view.axes.out].index(1)]
                caption = words.text("view", like.lang, number=count, axis=f"${axis}$")
                whole.text(caption, complex((box.left + box.right) / 2, bottom - 0.5), DOWN, SMALL)
        top = bottom - 7
    return whole
