"""Figures drawn from a copy's values, in one model that LaTeX, Typst and SVG all print."""

from pignon.figures.model import Figure
from pignon.figures.registry import draw, figure_names, optional_parameters, parameters

__all__ = ["Figure", "draw", "figure_names", "optional_parameters", "parameters"]
