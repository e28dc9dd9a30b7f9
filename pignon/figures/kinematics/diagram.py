"""A chain's kinematic diagram: one view, and another after each worm, set side by side."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, placed, polar
from pignon.figures.kinematics import loads
from pignon.figures.kinematics.balloons import name_joint, number_part, write_beside
from pignon.figures.kinematics.layout import Layout, Step, lay_out
from pignon.figures.kinematics.outline import Link
from pignon.figures.kinematics.sketch import Placement, Sketch
from pignon.figures.kinematics.stages import SYMBOLS, Exit, Radii, radii_for, worm_end_on
from pignon.figures.kinematics.views import FRONT, View, arrange
from pignon.figures.lettering import NORMAL
from pignon.figures.model import DASHED, THICK, THIN, Point
from pignon.figures.toolkit.joints import motor
from pignon_grader.resources import Lang, messages

JOINT_NAMES = "ABCDEGHIJKLOPQSTUVW"  # F, M, N and R stand for other things


class Plan(NamedTuple):
    links: tuple[Link, ...]
    radii: tuple[Radii, ...]
    falls: int
    speeds: tuple[str, str]  # markup beside the motor and the last shaft; empty to show no motion


def kinematic_diagram(
    canvas: Canvas,
    links: tuple[Link, ...],
    ratios: Sequence[float],
    falls: int = 1,
    speeds: tuple[str, str] = ("$Ne$", "$Ns$"),
) -> None:
    """`ratios` has one for each link, output over input speed; only its rough size is shown."""
    plan = Plan(links, tuple(map(radii_for, ratios)), falls, speeds)
    _drawn(plan, canvas.lang).play(canvas, Placement())


@lru_cache(maxsize=64)
def _drawn(plan: Plan, lang: Lang) -> Sketch:
    like = Sketch(Canvas(lang, messages("figures", lang) | messages("figures/chain", lang)))
    views = list(_views(plan, like))
    for view in views:
        for part, targets in view.sketch.marks:
            number_part(view.sketch, part, targets)
    return arrange(views, like)


def _steps(plan: Plan, like: Sketch) -> Iterator[Step]:
    for link, radii in zip(plan.links, plan.radii, strict=True):
        symbol = Sketch(like)
        if link.is_linear:
            loads.side_view(symbol, link, plan.falls, shows_speed=any(plan.speeds))
            yield Step(symbol, Exit(0j, ()), loads.last_ways(link), is_upright=True)
        else:
            leaving = SYMBOLS[link.kind](symbol, link, radii)
            yield Step(symbol, leaving, prefers_level=link.kind == "worm")
    if not plan.links[-1].is_linear:
        stub = Sketch(like)
        stub.line(0j, 2 + 0j)
        yield Step(stub, Exit(2 + 0j, ()))


def _views(plan: Plan, like: Sketch) -> Iterator[View]:
    steps = list(_steps(plan, like))
    axes, names = FRONT, iter(JOINT_NAMES)
    before, done = None, 0
    while done < len(steps):
        start = Sketch(like)
        follows_worm = bool(done) and plan.links[done - 1].kind == "worm"
        if not before:
            motor(start, -4 + 0j)
        elif follows_worm:
            worm_end_on(start, plan.links[done - 1])
        else:
            _cut(start, 0j, LEFT)
        # The worm stays on the same side of its wheel as in the view before.
        is_below = bool(before and follows_worm and _worm_side(before) == DOWN)
        layout = _longest_layout(start, steps[done:], is_below)
        done += len(layout.pieces) // 2
        placement = layout.pieces[0][1]
        if before and follows_worm:
            axes = axes.turned(_worm_side(before), placement.vector(UP), placement.along)
        elif before:
            axes = axes.spun(placement.along / before.heading)
        view = _joined(layout)
        for centre in view.joints:
            name_joint(view, next(names), centre)
        if not before:
            _name_motor_and_frame(view, layout, plan)
        if done == len(steps) and len(plan.links) > plan.links[-1].is_linear:
            _name_last_shaft(view, layout, plan)
        yield View(view, axes, layout.exit.at)
        before = layout
    link = plan.links[-1]
    if link.is_linear and (face := loads.end_view(like, link, plan.falls)):
        for centre in face.joints:
            name_joint(face, next(names), centre)
        yield View(face, axes.turned(UP, UP, RIGHT), 0j)


def _longest_layout(start: Sketch, steps: list[Step], is_below: bool) -> Layout:
    """As far as the next worm or the load; where that outgrows a view, a shaft is cut."""
    count = next(number for number, step in enumerate(steps, 1) if not step.exit.ways)
    layout = lay_out(start, steps[:count], is_flipped=is_below)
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
            layout = lay_out(start, [*steps[: shorter - 1], cut], is_flipped=is_below)
    assert layout, "one stage alone always has room"
    return layout


def _cut(sketch: Sketch, at: Point, way: Point) -> None:
    """A shaft that goes on in another view."""
    sketch.line(at, at + 2.5 * way)
    sketch.line(at + 2.5 * way, at + 8 * way, pen=DASHED._replace(width=THICK.width))
    sketch.line(*placed((8.6 + 2j, 7.4 + 0.7j, 8.6 - 0.7j, 7.4 - 2j), at, way), pen=THIN)


def _worm_side(layout: Layout) -> Point:
    """From the last wheel's centre to its worm."""
    return layout.pieces[-1][1].vector(DOWN)


def _joined(layout: Layout) -> Sketch:
    view = Sketch(layout.pieces[0][0])
    shafts, others = layout.pieces[1::2], layout.pieces[::2]
    for sketch, placement in shafts:
        sketch.play(view, placement)
    for index, (sketch, placement) in enumerate(others):
        if index:
            shaft, along = shafts[index - 1]
            view.joints += map(along.point, shaft.joints)
        view.add(sketch, placement)
    return view


def _name_motor_and_frame(view: Sketch, layout: Layout, plan: Plan) -> None:
    centre = layout.pieces[0][1].point(-4 + 0j)
    around = [centre + polar(7, angle) for angle in (90, 180, 270, 0, 135, 45)]
    write_beside(view, plan.speeds[0], around, NORMAL)
    shaft, placement = layout.pieces[1]
    foot = shaft.shapes[-2].contours[0].points  # the line of the first joint's frame
    view.marks.insert(0, (0, tuple(map(placement.point, foot))))


def _name_last_shaft(view: Sketch, layout: Layout, plan: Plan) -> None:
    end = layout.pieces[-1][1]
    if not plan.links[-1].is_linear:
        steps = [5.2 + 0j, 2 + 2.8j, 2 - 2.8j, 2 + 3.6j, 2 - 3.6j]
    else:
        joint = layout.pieces[-2][1].point(layout.pieces[-2][0].joints[0]) - end.at
        back = -abs(joint)
        steps = [complex(back + x, y) for y in (7, -8.5, 9, -10) for x in (0, 2, -2)]
    write_beside(view, plan.speeds[1], [end.point(step) for step in steps], NORMAL)
