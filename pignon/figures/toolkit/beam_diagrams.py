"""Shear and bending diagrams of a beam or a shaft, in the plane (x, y) and perhaps (x, z).

They show the action of the part to the right of a cut on the part to its left, along the axes.
Positions are in mm, forces in N, spread loads in N/mm and moments in N.m.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.clearance import Spot, around, leader_spots
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, between
from pignon.figures.lettering import SMALL
from pignon.figures.model import GRID, Point
from pignon.figures.toolkit.plots import Axis, Plot
from pignon_grader.quantities.units import unit_named

_WIDTHS = {1: 112.0, 2: 64.0}  # of a diagram, by the number of planes
_COLUMN = 80.0  # from one plane's diagrams to the other's
_KEY_HEIGHT, _SHEET_HEIGHT, _TITLE = 26.0, 42.0, 11.0
_SHORTEST_SPAN = 4.5  # on paper, so that two names fit
_SAMPLES = 20  # of a curved span
_NOISE = 1e-7
_TITLES = {1: [("$T$", "$Mf$")], 2: [("$Ty$", "$Mfz$"), ("$Tz$", "$Mfy$")]}

Points = Mapping[str, float]  # the position of each named point, from left to right
Cubic = tuple[float, float, float, float]  # on a span, in the share of it from 0 to 1


class Plane(NamedTuple):
    """All that acts in one plane, reactions included. A couple turns x towards the other axis."""

    forces: Sequence[float]  # at each point
    couples: Sequence[float] = ()
    spreads: Sequence[tuple[float, float]] = ()  # at both ends of each span


def internal_forces(positions: Sequence[float], plane: Plane) -> tuple[list[Cubic], list[Cubic]]:
    """Return the shear force and the sagging moment on each span.

    >>> shears, moments = internal_forces([0, 100, 400], Plane([30, -40, 10]))
    >>> [shear[0] for shear in shears], moments[1]
    ([-30.0, 10.0], (3.0, -3.0, 0.0, 0.0))
    """
    shears: list[Cubic] = []
    moments: list[Cubic] = []
    force = moment = 0.0
    for index, (start, end) in enumerate(pairwise(positions)):
        force = _added(force, plane.forces[index])
        moment = _added(moment, -plane.couples[index] if plane.couples else 0.0)
        first, last = plane.spreads[index] if plane.spreads else (0.0, 0.0)
        even, growing, arm = first * (end - start), (last - first) * (end - start), end - start
        shears.append((-force, -even, -growing / 2, 0.0))
        moments.append((moment, force * arm / 1e3, even * arm / 2e3, growing * arm / 6e3))
        force, moment = -sum(shears[-1]), sum(moments[-1])
    return shears, moments


def _added(first: float, second: float) -> float:
    return 0.0 if abs(first + second) < _NOISE * abs(first) else first + second


def _at(cubic: Cubic, share: float) -> float:
    return cubic[0] + share * (cubic[1] + share * (cubic[2] + share * cubic[3]))


def _turning_points(cubic: Cubic) -> list[float]:
    c, b, a = cubic[1], 2 * cubic[2], 3 * cubic[3]
    if abs(a) <= _NOISE * abs(b):
        shares = [-c / b] if b else []
    else:
        square = b * b - 4 * a * c
        shares = [(way * square**0.5 - b) / (2 * a) for way in (1, -1) if square > 0]
    return [share for share in shares if 1e-3 < share < 1 - 1e-3]


def _on_paper(points: Points, width: float) -> Points:
    """Return the points to scale, but for the spans that would be too short to name."""
    length = max(points.values())
    spans = (max(b - a, length * _SHORTEST_SPAN / width) for a, b in pairwise(points.values()))
    return dict(zip(points, accumulate(spans, initial=0.0), strict=True))


def _plot(canvas: Canvas, points: Points, corner: Point, size: Point, ordinate: Axis) -> Plot:
    names = {position: name for name, position in points.items()}
    x = Axis("$x$", -6.4 / size.real * max(names), 1.04 * max(names), max(names), names=names)
    plot = Plot(canvas, corner, size, x, ordinate, grid=False)
    for position in names:
        plot.curve([(position, ordinate.low), (position, ordinate.high)], GRID)
    return plot


def _ordinate(canvas: Canvas, symbol: str, unit: str, bounds: tuple[float, float]) -> Axis:
    return Axis(f"{symbol} ({unit_named(unit).printed(canvas.lang)})", *bounds, 1, names={0: "0"})


def _plots(
    canvas: Canvas, points: Points, ranges: Sequence[tuple[float, float]], height: float
) -> Iterator[Plot]:
    """Yield shear above bending, with a column for each plane."""
    planes = len(ranges) // 2
    size = complex(_WIDTHS[planes], height)
    for index, bounds in enumerate(ranges):
        column, row = divmod(index, 2)
        corner = complex(column * _COLUMN, -row * (height + _TITLE))
        if row == 0 and planes > 1:
            plane = canvas.words["plane"] + f" ($x$, ${'yz'[column]}$)"
            canvas.text(plane, corner + size + 2j, UP + LEFT)
        ordinate = _ordinate(canvas, _TITLES[planes][column][row], ("N", "N.m")[row], bounds)
        yield _plot(canvas, points, corner, size, ordinate)


def _rule(plot: Plot) -> None:
    for level in (-1, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1):
        plot.curve([(plot.x.low, level), (plot.x.high, level)], GRID)


def empty_frames(canvas: Canvas, points: Points, planes: int = 2) -> None:
    """Draw a whole figure: axes to draw on, which tell neither sign nor size."""
    points = _on_paper(points, _WIDTHS[planes])
    height = _SHEET_HEIGHT if planes > 1 else 32.0
    for plot in _plots(canvas, points, [(-1, 1)] * 2 * planes, height):
        _rule(plot)


def torsion_frame(canvas: Canvas, points: Points) -> None:
    ordinate = _ordinate(canvas, "$Mt$", "N.m", (-1, 1))
    _rule(_plot(canvas, points, 0j, complex(_WIDTHS[2], 34), ordinate))


def _shares(cubic: Cubic) -> list[float]:
    count = _SAMPLES if any(cubic[2:]) else 1
    return sorted([*(step / count for step in range(count + 1)), *_turning_points(cubic)])


def _range(cubics: Sequence[Cubic]) -> tuple[float, float]:
    values = [_at(cubic, share) for cubic in cubics for share in _shares(cubic)]
    low, high = min(0, *values), max(0, *values)
    room = 0.25 * (high - low) or 1.0  # for the values written beyond the curve
    return low - room, high + room


def _write(canvas: Canvas, value: float, points: Sequence[Point], lean: Point = RIGHT) -> None:
    outwards = UP if value >= 0 else DOWN
    sides = (outwards, outwards + RIGHT, outwards + LEFT)
    if len(points) == 1:  # a corner, which has a line of the grid through it
        sides = (outwards + lean, outwards - lean, outwards)
    spots = [Spot(point, side) for side in sides for point in points]
    spots += [*around(points[0], 1), *leader_spots(points[0])]
    canvas.label(canvas.number(value), spots, SMALL)


def _diagram(canvas: Canvas, plot: Plot, points: Points, cubics: Sequence[Cubic]) -> None:
    """Draw a diagram, with its value on each level, at each corner and at each turning point."""
    spans = list(zip(pairwise(points.values()), cubics, strict=True))
    least = _NOISE * (plot.y.high - plot.y.low)

    def level(span: tuple[tuple[float, float], Cubic]) -> float | None:
        constant, *others = (each if abs(each) > least else 0.0 for each in span[1])
        return None if any(others) else constant

    plot.area((a + (b - a) * u, _at(cubic, u)) for (a, b), cubic in spans for u in _shares(cubic))
    written: list[tuple[float, float]] = []
    for value, alike in groupby(spans, key=level):
        if value is not None:
            bounds = [x for ends, _ in alike for x in ends]
            start, end = plot.at(bounds[0], value), plot.at(bounds[-1], value)
            _write(canvas, value, [between(start, end, share) for share in (0.5, 0.2, 0.8)])
            written += [(bounds[0], value), (bounds[-1], value)]
    for (start, end), cubic in (span for span in spans if level(span) is None):
        inner = ((start + (end - start) * u, u) for u in _turning_points(cubic))
        for x, share in ((start, 0.0), *inner, (end, 1.0)):
            value = _at(cubic, share)
            if abs(value) > least and not any(
                x == a and abs(value - b) <= least for a, b in written
            ):
                written.append((x, value))
                at = plot.at(x, value)
                _write(canvas, value, [at, at] if 0 < share < 1 else [at], LEFT if share else RIGHT)


def _opposite(cubics: Sequence[Cubic]) -> list[Cubic]:
    return [(-a, -b, -c, -d) for a, b, c, d in cubics]


def diagrams(
    canvas: Canvas, points: Points, *planes: Plane, is_shear_from_left: bool = False
) -> None:
    """Draw a whole figure, from what acts in one plane or in both."""
    series = []
    for index, plane in enumerate(planes):
        shears, moments = internal_forces(list(points.values()), plane)
        series.append(_opposite(shears) if is_shear_from_left else shears)
        series.append(_opposite(moments) if index else moments)  # x turns to z about -y
    points = _on_paper(points, _WIDTHS[len(planes)])
    plots = _plots(canvas, points, list(map(_range, series)), _KEY_HEIGHT)
    for plot, cubics in zip(plots, series, strict=True):
        _diagram(canvas, plot, points, cubics)


def torsion_diagram(canvas: Canvas, points: Points, torques: Sequence[float]) -> None:
    """Draw a whole figure, from the torque on each span."""
    cubics = [(torque, 0.0, 0.0, 0.0) for torque in torques]
    ordinate = _ordinate(canvas, "$Mt$", "N.m", _range(cubics))
    plot = _plot(canvas, points, 0j, complex(_WIDTHS[2], _KEY_HEIGHT), ordinate)
    _diagram(canvas, plot, points, cubics)
