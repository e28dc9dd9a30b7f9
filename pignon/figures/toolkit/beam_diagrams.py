"""Shear and bending diagrams of a shaft under point forces, in the planes (x, y) and (x, z).

They show the action of the part to the right of a cut on the part to its left, along the axes.
Positions are in mm, forces in N and moments in N.m.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.clearance import Spot, around, leader_spots
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, between
from pignon.figures.lettering import SMALL
from pignon.figures.model import GRID, Point
from pignon.figures.registry import SHARED_WORDS
from pignon.figures.toolkit.plots import Axis, Plot
from pignon_grader.quantities.units import unit_named

_WIDTH, _COLUMN = 64.0, 80.0  # of a diagram, and from one to the next
_KEY_HEIGHT, _SHEET_HEIGHT, _TITLE = 26.0, 42.0, 11.0
_LINE = 4.4  # between two lines of working
_QUANTITIES = (("$Ty$", "N"), ("$Mfz$", "N.m"), ("$Tz$", "N"), ("$Mfy$", "N.m"))

Points = Mapping[str, float]  # the position of each named point of the shaft, from left to right


class Force(NamedTuple):
    """A component at one point of the shaft, such as Force("−$Fr$", -400); no name for none."""

    name: str
    value: float


def shear_forces(forces: Sequence[float]) -> list[float]:
    """Ty or Tz on each span.

    >>> shear_forces([30, -40, 10])
    [-30, 10]
    """
    return [-total for total in accumulate(forces[:-1])]


def bending_moments(positions: Sequence[float], forces: Sequence[float], plane: str) -> list[float]:
    """Mfz for the plane "xy" and Mfy for "xz", under each force.

    >>> bending_moments([0, 100, 400], [30, -40, 10], "xy")
    [0.0, 3.0, 0.0]
    """
    sign = -1 if plane == "xy" else 1
    spans = zip(pairwise(positions), shear_forces(forces), strict=True)
    changes = (sign * shear * (end - start) / 1000 for (start, end), shear in spans)
    *moments, _ = accumulate(changes, initial=0.0)
    return [*moments, 0.0]  # an end carries no moment, whatever the float noise


def _plot(canvas: Canvas, points: Points, corner: Point, height: float, ordinate: Axis) -> Plot:
    names = {position: name for name, position in points.items()}
    x = Axis("$x$", -0.1 * max(names), 1.04 * max(names), max(names), names=names)
    plot = Plot(canvas, corner, complex(_WIDTH, height), x, ordinate, grid=False)
    for position in names:
        plot.curve([(position, ordinate.low), (position, ordinate.high)], GRID)
    return plot


def _ordinate(canvas: Canvas, symbol: str, unit: str, bounds: tuple[float, float]) -> Axis:
    return Axis(f"{symbol} ({unit_named(unit).printed(canvas.lang)})", *bounds, 1, names={0: "0"})


def _plots(
    canvas: Canvas, points: Points, ranges: Sequence[tuple[float, float]], height: float
) -> Iterator[Plot]:
    """Shear above bending, with a column for each plane."""
    for index, (quantity, bounds) in enumerate(zip(_QUANTITIES, ranges, strict=True)):
        column, row = divmod(index, 2)
        corner = complex(column * _COLUMN, -row * (height + _TITLE))
        if row == 0:
            plane = canvas.words["plane"] + f" ($x$, ${'yz'[column]}$)"
            canvas.text(plane, corner + complex(_WIDTH, height + 2), UP + LEFT)
        yield _plot(canvas, points, corner, height, _ordinate(canvas, *quantity, bounds))


def _rule(plot: Plot) -> None:
    for level in (-1, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1):
        plot.curve([(plot.x.low, level), (plot.x.high, level)], GRID)


def empty_frames(canvas: Canvas, points: Points) -> None:
    """A whole figure: axes to draw on, which tell neither sign nor size."""
    for plot in _plots(canvas, points, [(-1, 1)] * 4, _SHEET_HEIGHT):
        _rule(plot)


def torsion_frame(canvas: Canvas, points: Points) -> None:
    _rule(_plot(canvas, points, 0j, 34, _ordinate(canvas, "$Mt$", "N.m", (-1, 1))))


def _range(values: Sequence[float]) -> tuple[float, float]:
    low, high = min(0, *values), max(0, *values)
    room = 0.25 * (high - low) or 1.0  # for the values written beyond the curve
    return low - room, high + room


def _write(canvas: Canvas, value: float, points: Sequence[Point]) -> None:
    outwards = UP if value >= 0 else DOWN
    sides = (outwards, outwards + RIGHT, outwards + LEFT)
    if len(points) == 1:  # a corner, which has a line of the grid through it
        sides = (outwards + RIGHT, outwards + LEFT, outwards)
    spots = [Spot(point, side) for side in sides for point in points]
    spots += [*around(points[0], 1), *leader_spots(points[0])]
    canvas.label(canvas.number(value), spots, SMALL)


def _steps(canvas: Canvas, plot: Plot, points: Points, levels: Sequence[float]) -> None:
    """A diagram that is constant on each span."""
    spans = list(zip(pairwise(points.values()), levels, strict=True))
    plot.area((x, level) for ends, level in spans for x in ends)
    for level, alike in groupby(spans, key=lambda span: span[1]):
        bounds = [x for ends, _ in alike for x in ends]
        start, end = plot.at(bounds[0], level), plot.at(bounds[-1], level)
        _write(canvas, level, [between(start, end, share) for share in (0.5, 0.2, 0.8)])


def _working(canvas: Canvas, points: Points, forces: Sequence[Force], plane: str) -> Iterator[str]:
    """The shear on each span, then the moment at each point from that at the one before."""
    shear_name, moment_name = ("$Ty$", "$Mfz$") if plane == "xy" else ("$Tz$", "$Mfy$")
    names, positions = "".join(points), list(points.values())
    values = [force.value for force in forces]
    shears, moments = shear_forces(values), bending_moments(positions, values, plane)
    for index, shear in enumerate(shears):
        left = " + ".join(force.name for force in forces[: index + 1] if force.name)
        total = f"−({left.replace('+ −', '− ')}) = {canvas.number(shear, 'N')}"
        span = names[index : index + 2]
        yield SHARED_WORDS.text("on_span", canvas.lang, where=span, symbol=shear_name, value=total)
    for index, shear in enumerate(shears[:-1]):
        adds = (shear > 0) == (plane == "xz")
        length = canvas.number((positions[index + 1] - positions[index]) / 1000)
        change = f"{'+' if adds else '−'} {canvas.number(abs(shear))} × {length}"
        total = f"{canvas.number(moments[index])} {change}"
        total += f" = {canvas.number(moments[index + 1], 'N.m')}"
        at = names[index + 1]
        yield SHARED_WORDS.text("at_point", canvas.lang, where=at, symbol=moment_name, value=total)


def diagrams(
    canvas: Canvas, points: Points, along_y: Sequence[Force], along_z: Sequence[Force]
) -> None:
    """A whole figure with its working, from the force at each position, reactions included."""
    planes, positions = {"xy": along_y, "xz": along_z}, list(points.values())
    series = []
    for plane, forces in planes.items():
        values = [force.value for force in forces]
        series += [shear_forces(values), bending_moments(positions, values, plane)]
    plots = list(_plots(canvas, points, [_range(values) for values in series], _KEY_HEIGHT))
    for plot, shears in zip(plots[::2], series[::2], strict=True):
        _steps(canvas, plot, points, shears)
    for plot, moments, plane in zip(plots[1::2], series[1::2], planes, strict=True):
        corners = list(zip(positions, moments, strict=True))
        plot.area(corners)
        for position, moment in corners[1:-1]:
            _write(canvas, moment, [plot.at(position, moment)])
        for row, line in enumerate(_working(canvas, points, planes[plane], plane)):
            canvas.text(line, plot.corner - 3 + DOWN * (8 + row * _LINE), RIGHT, SMALL)


def torsion_diagram(canvas: Canvas, points: Points, torques: Sequence[float]) -> None:
    """A whole figure, from the torque on each span."""
    ordinate = _ordinate(canvas, "$Mt$", "N.m", _range(torques))
    _steps(canvas, _plot(canvas, points, 0j, _KEY_HEIGHT, ordinate), points, torques)
