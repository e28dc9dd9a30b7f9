"""Graphs: axes with round ticks, a grid, curves. With no curve, a plot is a grid to fill in."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from pignon.figures import model
from pignon.figures.canvas import HEAD, Canvas
from pignon.figures.clearance import Spot, around, leader_spots
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, between
from pignon.figures.lettering import SMALL, lettering
from pignon.figures.model import DASHED, GREY, GRID, MEDIUM, THICK, THIN, Pen, Point
from pignon.figures.registry import require
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.resources import Lang

MAX_GRID_LINES = 300
_MAIN_GRID = Pen(0.16, grey=0.35)
_CONSTRUCTION = Pen(0.35, (1.4, 0.8))
_TICK = 0.8
_ARROW_REACH = 4.5  # of an axis past the grid
_DASHES = [(), (2.4, 1.1), (0.3, 0.9), (3.5, 0.9, 0.3, 0.9), (1.2, 1.2), (5.0, 1.2)]
_LEGEND_TOP, _LEGEND_LINE, _SAMPLE = -12.0, 4.5, 9.0  # mm


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    step: float  # between numbers
    divisions: int = 1  # squares of the grid in a step
    names: Mapping[float, str] | None = None  # ticks in place of the numbers; {} for none

    def multiples(self, step: float) -> list[float]:
        require(0 < (self.high - self.low) / step <= MAX_GRID_LINES, "out_of_proportion")
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [without_noise(index * step) for index in range(first, last + 1)]


def round_axis(title: str, low: float, high: float, steps: int = 6, divisions: int = 1) -> Axis:
    """An axis that holds `low` and `high`, in about this many steps of 1, 2 or 5.

    >>> round_axis("a", 103, 147)[1:4]
    (100.0, 150.0, 10.0)
    """
    if high == low:
        low, high = low - (abs(low) or 1), high + (abs(high) or 1)
    least = (high - low) / steps
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return Axis(title, without_noise(first * step), without_noise(last * step), step, divisions)


class Plot:
    """Draws its axes when made. `corner` is the lower left, and `size` is width + height j."""

    def __init__(
        self,
        canvas: Canvas,
        corner: Point,
        size: Point,
        x: Axis,
        y: Axis,
        *,
        grid: bool = True,
        to_read: bool = False,
    ) -> None:
        """A plot `to_read` has stronger lines at its numbers, and its x title under them."""
        self.canvas, self.corner, self.size, self.x, self.y = canvas, corner, size, x, y
        self.base = 0.0 if y.low <= 0 <= y.high else y.low  # where the horizontal axis lies
        if grid:
            self._grid(x.divisions, y.divisions, GRID)
        if to_read:
            self._grid(1, 1, _MAIN_GRID)
        self._axes(to_read)

    def at(self, x: float, y: float) -> Point:
        """Where these values fall on paper."""
        across = (x - self.x.low) / (self.x.high - self.x.low)
        upward = (y - self.y.low) / (self.y.high - self.y.low)
        return self.corner + complex(across * self.size.real, upward * self.size.imag)

    def curve(self, points: Iterable[tuple[float, float]], pen: Pen = THICK) -> None:
        self.canvas.line(*(self.at(x, y) for x, y in points), pen=pen)

    def function(
        self, function: Callable[[float], float], start: float, end: float, pen: Pen = THICK
    ) -> None:
        xs = [start + (end - start) * index / 32 for index in range(33)]
        self.curve([(x, function(x)) for x in xs], pen)

    def area(self, points: Iterable[tuple[float, float]]) -> None:
        """A curve shaded down to the horizontal axis, as in shear and bending diagrams."""
        points = list(points)
        outline = [(points[0][0], self.base), *points, (points[-1][0], self.base)]
        self.canvas.polygon((self.at(x, y) for x, y in outline), MEDIUM, GREY)
        self.curve(outline)

    def mark(self, x: float, y: float, markup: str = "", guides: bool = False) -> None:
        """A named dot, with dashed lines to both axes if `guides`."""
        if guides:
            self.curve([(x, self.base), (x, y), (self.x.low, y)], DASHED)
        point = self.at(x, y)
        self.canvas.dot(point, 0.55)
        self.canvas.label(markup, [*around(point, 0.5), *leader_spots(point)], SMALL)

    def _grid(self, across: int, upward: int, pen: Pen) -> None:
        x, y = self.x, self.y
        ends = [((value, y.low), (value, y.high)) for value in x.multiples(x.step / across)]
        ends += [((x.low, value), (x.high, value)) for value in y.multiples(y.step / upward)]
        self.canvas.shape([model.Contour((self.at(*a), self.at(*b))) for a, b in ends], pen)

    def _ticks(self, axis: Axis) -> Mapping[float, str]:
        if axis.names is not None:
            return axis.names
        return {value: self.canvas.number(value, figures=7) for value in axis.multiples(axis.step)}

    def _axes(self, to_read: bool) -> None:
        canvas, x, y = self.canvas, self.x, self.y
        right = self.at(x.high, self.base) + _ARROW_REACH
        top = self.at(x.low, y.high) + UP * _ARROW_REACH
        canvas.arrow(self.at(x.low, self.base), right, pen=MEDIUM)
        canvas.arrow(self.corner, top, pen=MEDIUM)
        if to_read:
            canvas.text(x.title, self.at(x.high, y.low) + _ARROW_REACH - 4.5j, DOWN + LEFT)
        else:
            canvas.text(x.title, right, RIGHT)
        canvas.text(y.title, top + 0.8 - 0.6j, RIGHT)
        taken = -math.inf
        for value, name in sorted(self._ticks(x).items()):
            # Numbers stay under the grid, clear of the curves, even when the axis runs through it.
            foot, half = self.at(value, y.low) - UP * _TICK, lettering(name, SMALL).width / 2
            canvas.line(foot, foot + UP * _TICK, pen=THIN)
            if foot.real - half > taken + 0.5:
                canvas.text(name, foot, DOWN, SMALL)
                taken = foot.real + half
        taken = -math.inf
        for value, name in sorted(self._ticks(y).items()):
            foot = self.at(x.low, value) - _TICK
            canvas.line(foot, foot + _TICK, pen=THIN)
            if foot.imag > taken + 3.1:
                canvas.text(name, foot, LEFT, SMALL)
                taken = foot.imag


class Reading(NamedTuple):
    """A point read off a curve, and the markup of what is read on each axis."""

    x: float
    y: float
    x_label: str
    y_label: str


class Chart(NamedTuple):
    """The columns of a table as curves, on a grid fine enough to read them."""

    x: Axis
    y: Axis
    size: complex  # width + height j, in mm
    curves: tuple[tuple[str, tuple[tuple[float, float], ...]], ...]  # each name, and its points
    reading: Reading | None = None  # drawn with its construction lines


def draw_chart(chart: Chart, lang: Lang, description: str) -> model.Figure:
    """Return the chart. Points are joined by straight lines, as `interpolate` joins them."""
    canvas = Canvas(lang)
    plot = Plot(canvas, 0j, chart.size, chart.x, chart.y, to_read=True)
    start = _LEGEND_TOP * 1j
    for dashes, (name, points) in zip(_DASHES, chart.curves, strict=False):
        pen = Pen(0.4, dashes)
        plot.curve(points, pen)
        if len(chart.curves) > 1:  # a legend, under the grid
            width = _SAMPLE + lettering(name).width + 6
            if start.real and start.real + width > chart.size.real:
                start = (start.imag - _LEGEND_LINE) * 1j
            canvas.line(start, start + _SAMPLE, pen=pen)
            canvas.text(name, start + _SAMPLE + 0.5, RIGHT)
            start += width
    if chart.reading:
        _construction(plot, chart.reading)
    return canvas.finish(description)


def _construction(plot: Plot, reading: Reading) -> None:
    """Go up from the known value to the curve, then across to the value that is read."""
    canvas, point = plot.canvas, plot.at(reading.x, reading.y)
    foot, side = complex(point.real, plot.corner.imag), complex(plot.corner.real, point.imag)
    for start, end in ((foot, point), (point, side)):
        canvas.line(start, end, pen=_CONSTRUCTION)
        if abs(end - start) > 2 * HEAD:
            canvas.arrowhead(between(start, end, 0.6), end - start)
    canvas.dot(point, 0.6)
    across = [Spot(foot + 0.6j, UP + way) for way in (RIGHT, LEFT)]
    upwards = [Spot(side + 0.6, RIGHT + way) for way in (UP, DOWN)]
    canvas.label(reading.x_label, [*across, *around(between(foot, point))], SMALL)
    canvas.label(reading.y_label, [*upwards, *around(point, 1.0)], SMALL)
