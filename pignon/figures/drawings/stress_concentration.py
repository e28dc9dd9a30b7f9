"""A shoulder, and the charts of its stress concentration factors."""

import tomllib
from functools import cache, partial

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import THIN
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.arrows import arrow
from pignon.figures.toolkit.dimensions import untrue, vertical
from pignon.figures.toolkit.plots import Axis, Plot
from pignon.figures.toolkit.shafts import end_moments, shoulder
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.resources import data_folder

CURVES = (0.25, 0.4, 0.6, 1, 2)  # r/t, inside the range of both fits
ABSCISSA = Axis("$d/D$", 0.6, 0.95, 0.05, 2)
ORDINATES = {"bending": Axis("$Ktf$", 1, 2.8, 0.2, 2), "torsion": Axis("$Kto$", 1, 2.1, 0.1, 2)}
CHART = 56 + 60j
LARGE, REACH = 11.0, 17.0  # radius and half-length on paper


@cache
def _fit() -> dict[str, str]:
    """The right sides of the laws that the key uses, so that chart and key cannot disagree."""
    path = data_folder("exercises") / "laws" / "shoulder_fit.toml"
    laws = tomllib.loads(path.read_text(encoding="utf-8"))
    return {name: entry["law"].partition("=")[2] for name, entry in laws.items()}


@cache
def _factor(load: str, rho: float, delta: float) -> float:
    terms = {f"C{n}": evaluate(_fit()[f"shoulder_{load}_{n}"], {"x": 1 / rho}) for n in range(1, 5)}
    return evaluate(_fit()["shoulder_factor"], terms | {"u": 1 - delta})


def _charts(canvas: Canvas, top: float) -> list[Plot]:
    plots = []
    for left, (load, ordinate) in zip((-68, 12), ORDINATES.items(), strict=True):
        plot = Plot(canvas, complex(left, top - CHART.imag), CHART, ABSCISSA, ordinate)
        canvas.text(canvas.words[load], plot.corner + CHART / 2 + UP * (CHART.imag / 2 + 2), UP)
        for rho in CURVES:
            plot.function(partial(_factor, load, rho), ABSCISSA.low, ABSCISSA.high)
            end = plot.at(ABSCISSA.high, _factor(load, rho, ABSCISSA.high))
            canvas.text(canvas.number(rho), end, RIGHT, SMALL)
        canvas.text("$r/t$", plot.corner + CHART, UP + RIGHT)
        plots.append(plot)
    return plots


@figure(D="mm", d="mm", r="mm")
def draw(canvas: Canvas, D: float, d: float, r: float) -> None:
    require(d < D, "not_less", name="d", limit="D")
    small = LARGE * untrue(d / D, 0.58, 0.75)
    fillet = (LARGE - small) * untrue(2 * r / (D - d), 0.5, 0.8)
    centre = shoulder(canvas, LARGE, small, fillet, REACH)
    end_moments(canvas, REACH, "$Mt$", "$Mf$")
    vertical(canvas, -9 + DOWN * LARGE, -9 + UP * LARGE, -9, "Ø $D$")
    vertical(canvas, 12 + DOWN * small, 12 + UP * small, 12, "Ø $d$")
    vertical(canvas, DOWN * LARGE, 8 + DOWN * small, 8, "$t$")
    tail = centre + polar(5, 45)
    arrow(canvas, tail, centre + polar(fillet, 225), pen=THIN)
    canvas.text("$r$", tail, RIGHT)
    for row, (name, size) in enumerate((("D", D), ("d", d), ("r", r))):
        canvas.text(canvas.given(name, size, "mm"), complex(68, 5 - 5 * row), LEFT)
    _charts(canvas, -LARGE - 11)


@figure(delta="1", Ktf="1", Kto="1")
def readings(canvas: Canvas, delta: float, Ktf: float, Kto: float) -> None:
    for plot, factor in zip(_charts(canvas, 0), (Ktf, Kto), strict=True):
        if plot.x.low <= delta <= plot.x.high and plot.y.low <= factor <= plot.y.high:
            plot.mark(delta, factor, guides=True)
