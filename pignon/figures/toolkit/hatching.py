"""Cut faces, and the edge where a part is broken off."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from pignon.figures.canvas import MAX_EXTENT, Canvas
from pignon.figures.geometry import UP, between, polar, unit
from pignon.figures.model import HATCH, THICK, WHITE, Contour, Pen, Point
from pignon.figures.registry import require


def hatch(
    canvas: Canvas, *outlines: Sequence[Point], angle: float = 45, spacing: float = 1.8
) -> None:
    """Hatch lines only. An outline inside another is a hole; outlines apart are hatched in step."""
    step = polar(spacing, angle)
    crossings: dict[int, list[float]] = defaultdict(list)
    for outline in outlines:
        # Turned and scaled so that the hatch lines are y = 0, 1, 2...; shifted off any corner.
        points = [point / step - 0.37j for point in outline]
        for start, end in pairwise([*points, points[0]]):
            low, high = (start, end) if start.imag < end.imag else (end, start)
            edge = high - low
            require(edge.imag * spacing < 2 * MAX_EXTENT, "out_of_proportion")
            for row in range(math.ceil(low.imag), math.ceil(high.imag)):
                crossings[row].append(low.real + edge.real * (row - low.imag) / edge.imag)
    lines = []
    for row, unsorted in sorted(crossings.items()):
        ends = [complex(x, row + 0.37) * step for x in sorted(unsorted)]
        lines += [Contour(pair) for pair in zip(ends[::2], ends[1::2], strict=True)]
    canvas.shape(lines, HATCH)


def section(
    canvas: Canvas,
    *outlines: Sequence[Point],
    angle: float = 45,
    spacing: float = 1.8,
    pen: Pen = THICK,
) -> None:
    """A cut face, outlined and hatched, which hides what lies under it.

    Give touching parts different angles (45 and 135) or spacings.
    """
    canvas.shape([Contour(tuple(outline), closed=True) for outline in outlines], pen, WHITE)
    hatch(canvas, *outlines, angle=angle, spacing=spacing)


def break_points(start: Point, end: Point, depth: float = 0.7) -> list[Point]:
    """A wavy edge from `start` to `end`, both included, to join into an outline."""
    across = unit(end - start) * UP * depth
    return [between(start, end, i / 10) + across * math.sin(math.tau * i / 10) for i in range(11)]
