"""Draws the columns of a table as curves, on a grid fine enough to read them."""

from typing import NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import RIGHT
from pignon.figures.lettering import lettering
from pignon.figures.model import Figure, Pen
from pignon.figures.toolkit.plots import Axis, Plot
from pignon_grader.resources import Lang

_DASHES = [(), (2.4, 1.1), (0.3, 0.9), (3.5, 0.9, 0.3, 0.9), (1.2, 1.2), (5.0, 1.2)]
_LEGEND_TOP, _LEGEND_LINE, _SAMPLE = -12.0, 4.5, 9.0  # mm


class Chart(NamedTuple):
    x: Axis
    y: Axis
    size: complex  # width + height j, in mm
    curves: tuple[tuple[str, tuple[tuple[float, float], ...]], ...]  # each name, and its points


def draw_chart(chart: Chart, lang: Lang, description: str) -> Figure:
    """Points are joined by straight lines, so the curve is what `interpolate` gives."""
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
    return canvas.finish(description)
