"""A helical pair, and its centre distance against the helix angle."""

import math
from collections.abc import Mapping

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import BOLD, THIN, Pen
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.pitch_surfaces import helical_pair
from pignon.figures.toolkit.plots import Axis, Plot, round_axis

STEP = 5  # degrees between points
SIZE = 110 + 56j
NUMBERED_LINE = Pen(0.2, grey=0.35)


@figure(Z1="1", Z2="1", beta_max="deg")
def draw(canvas: Canvas, Z1: float, Z2: float, beta_max: float) -> None:
    helical_pair(canvas, Z1, Z2, 0.75 * beta_max, "$a$")


def _angles(beta_max: float) -> Axis:
    require(beta_max < 90, "not_less", name="beta_max", limit="90°")
    return Axis("$beta$ (°)", 0, STEP * math.ceil(beta_max / STEP), STEP, 2)


def _axes(canvas: Canvas, a_min: float, a_max: float, beta_max: float) -> Plot:
    # With room at both ends, so that the grid's bounds are not the answers.
    room = max(0.2 * (a_max - a_min), 0.025 * a_min)
    distances = round_axis("$a$ (mm)", max(a_min - room, 0), a_max + room, 7)
    squares = 4 if f"{distances.step:e}".startswith("2") else 5
    return Plot(canvas, 0j, SIZE, _angles(beta_max), distances._replace(divisions=squares))


def _numbered_lines(plot: Plot) -> None:
    for distance in plot.y.multiples(plot.y.step)[1:]:
        plot.curve([(0, distance), (plot.x.high, distance)], NUMBERED_LINE)
    for beta in plot.x.multiples(STEP)[1:]:
        plot.curve([(beta, plot.y.low), (beta, plot.y.high)], NUMBERED_LINE)


def _table(canvas: Canvas, distances: Mapping[float, str]) -> None:
    """Each angle over its centre distance, above the plot."""
    cells = [("$beta$ (°)", "$a$ (mm)"), *((canvas.number(b), a) for b, a in distances.items())]
    width, top = min(15, 140 / len(cells)), SIZE.imag + 22
    for column, texts in enumerate(cells):
        for row, text in enumerate(texts):
            corner = complex(column * width - 10, top - 7 * row)
            canvas.polygon(rectangle(corner, corner + width - 7j), THIN)
            canvas.text(text, corner + (width - 7j) / 2, size=SMALL)


def _plotted(beta_max: float) -> list[float]:
    return [*range(0, math.ceil(beta_max), STEP), beta_max]


@figure(a_min="mm", a_max="mm", beta_max="deg")
def grid(canvas: Canvas, a_min: float, a_max: float, beta_max: float) -> None:
    """For a sheet that gives both bounds: its graduations would tell them."""
    _numbered_lines(_axes(canvas, a_min, a_max, beta_max))


@figure(beta_max="deg")
def blank_grid(canvas: Canvas, beta_max: float) -> None:
    distances = Axis("$a$ (mm)", 0, 10, 1, 5, names={})
    _numbered_lines(Plot(canvas, 0j, SIZE, _angles(beta_max), distances))
    _table(canvas, dict.fromkeys(_plotted(beta_max), ""))


@figure(a_min="mm", a_max="mm", beta_max="deg")
def curve(canvas: Canvas, a_min: float, a_max: float, beta_max: float) -> None:
    def distance(beta: float) -> float:
        return a_min / math.cos(math.radians(beta))

    plot = _axes(canvas, a_min, a_max, beta_max)
    plot.function(distance, 0, beta_max, BOLD)
    for beta in _plotted(beta_max):
        plot.mark(beta, distance(beta))
    _table(canvas, {beta: canvas.number(distance(beta)) for beta in _plotted(beta_max)})
