"""Charts are drawn by `toolkit.plots`."""

from pignon.figures.toolkit.plots import Chart, draw_chart

__all__ = ["Chart", "draw_chart"]
