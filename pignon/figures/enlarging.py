"""Enlarges a figure's lettering where the figure itself has no room to grow."""

from dataclasses import replace

from pignon.figures.clearance import shapes_crossing
from pignon.figures.model import GRID, Box, Figure, Label, Point

_STEP = 1.08
_OVERHANG = 1.2  # mm beyond the figure's own box
_APART = 0.4  # mm between two labels


def with_larger_labels(figure: Figure, size: float) -> Figure:
    """Return it with each label as near to `size` points as the lines and its neighbours allow."""
    labels = list(figure.labels)
    # In turns and by small steps, so that two neighbours share the room between them.
    growing = [at for at, label in enumerate(labels) if label.size < size]
    while growing:
        at = growing.pop(0)
        label, others = labels[at], labels[:at] + labels[at + 1 :]
        larger = round(min(label.size * _STEP, size), 2)
        tried = (_scaled(label, anchor, larger) for anchor in _anchors(label))
        if grown := next((it for it in tried if _is_clear(it.box, figure, others)), None):
            labels[at] = grown
            growing += [at] if larger < round(size, 2) else []
    return replace(figure, labels=tuple(labels))


def _anchors(label: Label) -> list[Point]:
    """Return the points that it may grow about. It stays aligned as it was, as a tick's must."""
    left, bottom, right, top = label.box
    x, y = (left + right) / 2, (bottom + top) / 2
    if label.turned:
        return [complex(across, y) for across in (x, left, right)]
    x = {"left": left, "right": right}.get(label.align, x)
    return [complex(x, upward) for upward in (y, bottom, top)]


def _scaled(label: Label, anchor: Point, size: float) -> Label:
    points = label.at, complex(*label.box[:2]), complex(*label.box[2:])
    at, low, high = (anchor + (point - anchor) * size / label.size for point in points)
    return label._replace(at=at, box=Box(low.real, low.imag, high.real, high.imag), size=size)


def _is_clear(box: Box, figure: Figure, others: list[Label]) -> bool:
    left, bottom, right, top = figure.box.grown(_OVERHANG)
    return (
        left <= box.left <= box.right <= right
        and bottom <= box.bottom <= box.top <= top
        and not any(box.grown(_APART).meets(other.box) for other in others)
        and all(shape.pen == GRID for shape in shapes_crossing(figure.shapes, box))
    )
