"""The figures of a beam. What stands on it follows a slash in their names, as an `Outline`.

Each takes `x1`, `x2`..., the abscissas of the points after the first. `beam` also takes both ends
of each linear load, `start0` and `end0` for the first load. `beam:diagrams` takes all that acts
in each plane, 0 and 1: `force0_2` and `couple0_2` at the third point, and `start0_2` and `end0_2`
for the spread load on the span that follows it.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from pignon.figures.canvas import Canvas
from pignon.figures.clearance import Spot, around, leader_spots
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar
from pignon.figures.lettering import SMALL, lettering
from pignon.figures.model import BOLD, DASHED, MEDIUM, PALE, THICK, THIN, Point
from pignon.figures.registry import Drawing
from pignon.figures.toolkit import beam_diagrams, schematic
from pignon_grader.wording.messages import Topic

say = Topic("errors/beams")
words = Topic("figures/beam")

WIDTH = 112.0
DEPTH = 0.8  # half that of the beam
BAND, TIER = 5.0, 10.0  # the height of a spread load, and from one to the next above it
ARROW = 10.0
COUPLE = 4.2  # radius
ROW = 5.2  # from one dimension to the next
MOST_POINTS = 14


class Station(Struct, array_like=True, omit_defaults=True):
    name: str
    abscissa: str = ""  # as its dimension reads; none if empty
    support: Literal["", "pin", "roller", "fixed", "section"] = ""


class Arrow(Struct, array_like=True):
    """A load or a reaction. A linear load has a label and a sense for each of its ends."""

    kind: Literal["force", "couple", "spread", "reaction"]
    start: int  # the rank of a station
    end: int
    labels: Annotated[list[str], Meta(min_length=1, max_length=2)]
    senses: Annotated[list[int], Meta(min_length=1, max_length=2)]  # 1 is up, or anticlockwise


class Outline(Struct, array_like=True):
    stations: Annotated[list[Station], Meta(min_length=2, max_length=MOST_POINTS)]
    arrows: list[Arrow] = []
    axes: Literal["y", "z", "yz"] = "y"  # across the beam, one for each plane
    is_shear_from_left: bool = False

    def named(self, head: str) -> str:
        """Return the name of one of its figures."""
        return f"{head}/{msgspec.json.encode(self).decode()}"


@lru_cache(maxsize=256)
def variant(head: str, written: str) -> Drawing:
    """Return a beam's figure: `beam`, `beam:frames` or `beam:diagrams`."""
    try:
        outline = msgspec.json.decode(written, type=Outline)
    except msgspec.DecodeError:
        raise say.error("outline", text=f"{head}/{written}") from None
    count, view = len(outline.stations), head.partition(":")[2]
    is_inside = all(0 <= arrow.start <= arrow.end < count for arrow in outline.arrows)
    if view not in ("", "frames", "diagrams") or not is_inside:
        raise say.error("outline", text=f"{head}/{written}")
    units = {f"x{rank}": "mm" for rank in range(1, count)}
    for index, arrow in enumerate(outline.arrows):
        if len(arrow.senses) > 1:
            units |= {f"start{index}": "N/mm", f"end{index}": "N/mm"}
    planes, spans = range(len(outline.axes)), range(count - 1)
    if view == "diagrams":
        kinds = {"force": "N", "couple": "N.m", "start": "N/mm", "end": "N/mm"}
        units |= {f"{k}{p}_{n}": unit for k, unit in kinds.items() for p in planes for n in spans}

    def draw(canvas: Canvas, **values: float) -> str:
        positions = [0.0, *(values[f"x{rank}"] for rank in range(1, count))]
        if not all(a < b for a, b in pairwise(positions)):
            raise say.error("points_out_of_order")
        points = {each.name: x for each, x in zip(outline.stations, positions, strict=True)}
        if view == "diagrams":
            loads = (_plane(values, plane, spans) for plane in planes)
            is_from_left = outline.is_shear_from_left
            beam_diagrams.diagrams(canvas, points, *loads, is_shear_from_left=is_from_left)
        elif view == "frames":
            beam_diagrams.empty_frames(canvas, points, len(planes))
        else:
            _beam(canvas, outline, positions, values)
        return words.text(view or "beam", canvas.lang, points=list(points))

    return Drawing(head, draw, units, tuple(units))


def _plane(values: Mapping[str, float], plane: int, spans: range) -> beam_diagrams.Plane:
    forces, couples, starts, ends = (
        [values[f"{kind}{plane}_{span}"] for span in spans]
        for kind in ("force", "couple", "start", "end")
    )
    return beam_diagrams.Plane(forces, couples, list(zip(starts, ends, strict=True)))


def _beam(
    canvas: Canvas, outline: Outline, positions: Sequence[float], values: Mapping[str, float]
) -> None:
    """Draw the beam, not to scale: each span has room for its labels before any gets its share."""
    least = min(14.0, WIDTH / (len(positions) - 1))
    shared = WIDTH - least * (len(positions) - 1)
    spans = (least + shared * (b - a) / positions[-1] for a, b in pairwise(positions))
    xs = [complex(x) for x in accumulate(spans, initial=0.0)]
    canvas.rectangle(DOWN * DEPTH, xs[-1] + UP * DEPTH, THICK, PALE)
    tops = _spreads(canvas, outline.arrows, xs, values)
    radii = [COUPLE] * len(xs)
    for arrow in outline.arrows:
        at, label, sense = xs[arrow.start], arrow.labels[0], arrow.senses[0]
        if arrow.kind == "force":
            tops[arrow.start] = _force(canvas, at, tops[arrow.start], label, sense)
        elif arrow.kind == "reaction":
            canvas.push(at + DOWN * (DEPTH + ARROW), at + DOWN * DEPTH, label, DOWN)
        elif arrow.kind == "couple":
            _couple(canvas, at, radii[arrow.start], label, sense, is_last=at == xs[-1])
            radii[arrow.start] += 2.2
    for station, at in zip(outline.stations, xs, strict=True):
        _station(canvas, station, at, LEFT if not at else RIGHT if at == xs[-1] else 0j)
    level = -8.5
    for station, at in zip(outline.stations, xs, strict=True):
        if station.abscissa:
            level -= ROW
            foot = at + DOWN * (DEPTH + (6 if station.support else 1))
            canvas.horizontal(
                -6.8j if level > -15 else UP * (level + ROW), foot, level, station.abscissa
            )
    origin = -20 - 3j
    for name, direction in (("x", RIGHT), (outline.axes[0], UP)):
        canvas.arrow(origin, origin + direction * 7, pen=THIN)
        canvas.text(f"${name}$", origin + direction * 7, UP)
    if any(station.abscissa for station in outline.stations):
        canvas.caption("not_to_scale", origin + 9 + UP * (level - 0.5), UP)


def _spreads(
    canvas: Canvas, arrows: Sequence[Arrow], xs: Sequence[Point], values: Mapping[str, float]
) -> list[float]:
    """Draw the spread loads, in tiers where they overlap; return the height that each point has."""
    tiers: list[list[Arrow]] = []
    tops = [DEPTH] * len(xs)
    for index, arrow in enumerate(arrows):
        if arrow.kind != "spread":
            continue
        free = (t for t in tiers if all(o.end <= arrow.start or arrow.end <= o.start for o in t))
        if (tier := next(free, None)) is None:
            tiers.append(tier := [])
        tier.append(arrow)
        floor = DEPTH + TIER * tiers.index(tier)
        heights = [BAND * arrow.senses[0]] * 2
        if len(arrow.senses) > 1:
            sizes = [abs(values[f"{end}{index}"]) for end in ("start", "end")]
            shares = [0.3 + 0.7 * size / max(sizes) if size else 0.0 for size in sizes]
            heights = [BAND * share * way for share, way in zip(shares, arrow.senses, strict=True)]
        _band(canvas, xs[arrow.start] + UP * floor, xs[arrow.end] + UP * floor, heights, arrow)
        for rank in range(arrow.start, arrow.end + 1):
            tops[rank] = max(tops[rank], floor + BAND)
    return tops


def _band(canvas: Canvas, start: Point, end: Point, heights: Sequence[float], arrow: Arrow) -> None:
    first, last = heights

    def top(share: float) -> Point:
        return start + (end - start) * share + UP * abs(first + (last - first) * share)

    crossing = [first / (first - last)] if first * last < 0 else []
    canvas.line(*map(top, (0, *crossing, 1)), pen=MEDIUM)
    if start.imag > DEPTH:
        canvas.line(start, end, pen=THIN)
    count = max(2, round(abs(end - start) / 4))
    for share in (step / count for step in range(count + 1)):
        foot, height = start + (end - start) * share, first + (last - first) * share
        if abs(height) > 1.2:
            canvas.arrow(*((foot, top(share)) if height > 0 else (top(share), foot)), pen=THIN)
    inwards = [step / 40 for step in range(41)]
    middle = sorted(inwards, key=lambda share: abs(share - 0.5))
    # Each end of a linear load is named on its own half.
    places = [middle] if len(arrow.labels) == 1 else [inwards[:21], inwards[:19:-1]]
    for label, shares, lean in zip(arrow.labels, places, (RIGHT, LEFT), strict=False):
        side = UP + lean if len(places) > 1 else UP
        spots = [Spot(top(share) + UP * lift, side) for lift in (0.1, 1.0) for share in shares]
        canvas.label(label, [*spots, *leader_spots(top(shares[0]))])


def _force(canvas: Canvas, at: Point, top: float, label: str, sense: int) -> float:
    """Draw a force above all that stands on its point; return the height that it reaches."""
    foot, head = at + UP * top, at + UP * (top + ARROW - (0 if top == DEPTH else 1.5))
    canvas.arrow(*((foot, head) if sense > 0 else (head, foot)), pen=BOLD)
    if top > DEPTH + BAND:
        canvas.line(at + UP * DEPTH, foot, pen=DASHED)
    beside = [Spot(head - 1.5j + side * 0.6, side) for side in (RIGHT, LEFT)]
    canvas.label(label, [Spot(head, UP), *beside, *leader_spots(head - 2j)])
    return head.imag + 0.6


def _couple(
    canvas: Canvas, at: Point, radius: float, label: str, sense: int, *, is_last: bool
) -> None:
    middle = 180 if not at else 0 if is_last else 90
    canvas.turning_arrow(at, radius, middle - 80 * sense, middle + 80 * sense)
    canvas.dot(at, 0.5)
    rays = [polar(1, middle + turn) for turn in (0, -45, 45, -70, 70)]
    spots = [Spot(at + ray * (radius + 0.5), ray) for ray in rays]
    ends = [at + polar(radius, angle) for angle in (middle - 60, middle + 60)]
    canvas.label(label, [*spots, *(spot for end in ends for spot in leader_spots(end))])


def _station(canvas: Canvas, station: Station, at: Point, outwards: Point) -> None:
    """Draw a point's support, and its name. A fixed support at an end is a wall."""
    if station.support == "fixed" and outwards:
        schematic.frame(canvas, at, outwards, 11)
    elif station.support == "fixed":
        for side in (UP, DOWN):
            schematic.frame(canvas, at + side * DEPTH, side, 5)
    elif station.support == "section":
        canvas.line(at - 2j, at + 2j, pen=THICK)
    elif station.support:
        schematic.support(canvas, at + DOWN * DEPTH, rolling=station.support == "roller")
    else:
        canvas.line(at + DOWN * DEPTH, at + UP * DEPTH, pen=THIN)
    sides = (LEFT, RIGHT) if outwards == LEFT and station.support != "fixed" else (RIGHT, LEFT)
    below = at + DOWN * (DEPTH + 0.3)
    spots = [Spot(below + side * gap, DOWN + side) for gap in (0.3, 2.2, 3.2) for side in sides]
    size = SMALL if lettering(station.name).width > 8 else 9.0
    canvas.label(station.name, [*spots, *around(at, 2), *around(at, 5), *leader_spots(at)], size)
