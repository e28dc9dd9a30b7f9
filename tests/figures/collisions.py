"""Finds what makes a finished figure hard to read."""

from itertools import combinations

from pignon.figures.clearance import shapes_crossing
from pignon.figures.model import GRID, Figure


def collisions(figure: Figure) -> list[str]:
    """Each label that meets another or a line, and whatever leaves the figure's box."""
    faults = [
        f"'{first.text}' meets '{second.text}'"
        for first, second in combinations(figure.labels, 2)
        if first.box.meets(second.box)
    ]
    faults += [
        f"'{label.text}' is crossed by a line"
        for label in figure.labels
        if any(shape.pen != GRID for shape in shapes_crossing(figure.shapes, label.box))
    ]
    parts = [(f"'{label.text}'", label.box) for label in figure.labels]
    parts += [("a line", shape.box) for shape in figure.shapes]
    left, bottom, right, top = figure.box
    return faults + [
        f"{name} is clipped"
        for name, box in parts
        if box.left < left or box.bottom < bottom or box.right > right or box.top > top
    ]
