"""Shear and bending diagrams of a shaft under point forces, in the planes (x, y) and (x, z).

They show the action of the part to the right of a cut on the part to its left, along the axes.
Positions are in mm, forces in N and moments in N.m.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from pignon.figures.canvas import Canvas, Spot, around
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, between
from pignon.figures.lettering import SMALL
from pignon.figures.model import GRID, Point
from pignon.figures.toolkit.callouts import leader_spots
from pignon.figures.toolkit.plots import Axis, Plot
from pignon_grader.quantities.units import unit_named

_SIZE = 64 + 30j
_PITCH = 80 - 41j  # from one diagram to the next, across and down
_QUANTITIES = (("$Ty$", "N"), ("$Mfz$", "N.m"), ("$Tz$", "N"), ("$Mfy$", "N.m"))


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


def _plots(
    canvas: Canvas, names: str, positions: Sequence[float], ranges: Sequence[tuple[float, float]]
) -> Iterator[Plot]:
    """Shear above bending, with a column for each plane."""
    length = positions[-1]
    x = Axis(
        "$x$", -0.1 * length, 1.04 * length, length, names=dict(zip(positions, names, strict=True))
    )
    for index, ((symbol, unit), (low, high)) in enumerate(zip(_QUANTITIES, ranges, strict=True)):
        column, row = divmod(index, 2)
        corner = complex(column * _PITCH.real, row * _PITCH.imag)
        title = f"{symbol} ({unit_named(unit).printed(canvas.lang)})"
        plot = Plot(canvas, corner, _SIZE, x, Axis(title, low, high, 1, names={0: "0"}), grid=False)
        for position in positions:
            plot.curve([(position, low), (position, high)], GRID)
        if row == 0:
            canvas.text(
                canvas.words["plane"] + f" ($x$, ${'yz'[column]}$)", corner + _SIZE + 2j, UP + LEFT
            )
        yield plot


def empty_frames(canvas: Canvas, names: str, positions: Sequence[float]) -> None:
    """A whole figure: axes to draw on, which tell neither sign nor size."""
    for plot in _plots(canvas, names, positions, [(-1, 1)] * 4):
        for level in (-1, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1):
            plot.curve([(plot.x.low, level), (plot.x.high, level)], GRID)


def _range(values: Sequence[float]) -> tuple[float, float]:
    low, high = min(0, *values), max(0, *values)
    room = 0.25 * (high - low) or 1.0  # for the values written beyond the curve
    return low - room, high + room


def _write(canvas: Canvas, value: float, points: Sequence[Point]) -> None:
    outwards = UP if value >= 0 else DOWN
    sides = (outwards, outwards + RIGHT, outwards + LEFT)
    spots = [Spot(point, side) for side in sides for point in points]
    spots += [*around(points[0], 1), *leader_spots(points[0])]
    canvas.label(canvas.number(value), spots, SMALL)


def diagrams(
    canvas: Canvas,
    names: str,
    positions: Sequence[float],
    along_y: Sequence[float],
    along_z: Sequence[float],
) -> None:
    """A whole figure, from the force at each position; these include the reactions."""
    series = [
        values
        for forces, plane in ((along_y, "xy"), (along_z, "xz"))
        for values in (shear_forces(forces), bending_moments(positions, forces, plane))
    ]
    plots = list(_plots(canvas, names, positions, [_range(values) for values in series]))
    for plot, shears in zip(plots[::2], series[::2], strict=True):
        spans = list(zip(pairwise(positions), shears, strict=True))
        plot.area((x, shear) for ends, shear in spans for x in ends)
        for (start, end), shear in spans:
            ends = plot.at(start, shear), plot.at(end, shear)
            _write(canvas, shear, [between(*ends, share) for share in (0.5, 0.2, 0.8)])
    for plot, moments in zip(plots[1::2], series[1::2], strict=True):
        corners = list(zip(positions, moments, strict=True))
        plot.area(corners)
        for position, moment in corners[1:-1]:
            _write(canvas, moment, [plot.at(position, moment)])
