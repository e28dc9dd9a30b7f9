"""Arrows: straight, turning, and the axes of a frame of reference."""

import math

from pignon.figures.canvas import Canvas, Spot, around
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, between, placed, polar, unit
from pignon.figures.model import BLACK, BOLD, MEDIUM, THIN, Pen, Point

HEAD = 1.9  # length of a thin arrow's head


def head_length(pen: Pen) -> float:
    return HEAD + 2.5 * (pen.width - THIN.width)


def arrowhead(canvas: Canvas, tip: Point, direction: Point, length: float = HEAD) -> None:
    outline = placed((0j, -1 + 0.22j, -1 - 0.22j), tip, unit(direction) * length)
    canvas.polygon(outline, None, BLACK)


def arrow(canvas: Canvas, tail: Point, tip: Point, markup: str = "", pen: Pen = BOLD) -> None:
    """A force, a speed or a signal, named near its tip or wherever there is room."""
    along = unit(tip - tail)
    length = min(head_length(pen), abs(tip - tail))
    canvas.line(tail, tip - along * length * 0.8, pen=pen)
    arrowhead(canvas, tip, along, length)
    normal = along * UP if (along * UP).imag - 1e-6 * along.imag > 0 else along * DOWN
    spots = [
        Spot(between(tail, tip, share) + side * 0.6, side)
        for share in (0.65, 0.3, 0.9, 0.0)
        for side in (normal, -normal)
    ]
    canvas.label(markup, [*spots[:4], Spot(tip, along), Spot(tail, -along), *spots[4:]])


def turning_arrow(
    canvas: Canvas,
    centre: Point,
    radius: float,
    start: float,
    end: float,
    markup: str = "",
    pen: Pen = MEDIUM,
) -> None:
    """A rotation or a torque seen along its axis, with its head at the angle `end`."""
    length = head_length(pen)
    neck = end - math.copysign(math.degrees(length / radius), end - start)
    canvas.arc(centre, radius, start, neck, pen)
    arrowhead(canvas, centre + polar(radius, end), polar(1, end) - polar(1, neck), length)
    sides = [polar(1, start + (end - start) * share) for share in (0.5, 0.8, 0.2, 1.1, -0.1)]
    canvas.label(markup, [Spot(centre + side * (radius + 0.4), side) for side in sides])


def spin_arrow(
    canvas: Canvas,
    at: Point,
    markup: str = "",
    radius: float = 4.5,
    along: Point = RIGHT,
    pen: Pen = MEDIUM,
    hidden: float = 1.3,
) -> None:
    """A rotation or a torque about a shaft seen from the side, right-handed about `along`.

    Its near half is always the left or the lower one, so that two arrows can be compared. Its far
    half is broken for `hidden` either side of the axis, where it passes behind the shaft.
    """
    sense = 1 if along.real + along.imag > 0 else -1

    def arc(start: float, end: float) -> list[Point]:
        """0° is where the arrow comes round to the front, and 90° is nearest to the reader."""
        turns = (polar(radius, start + (end - start) * step / 12) for step in range(13))
        return placed((complex(-0.4 * t.imag, sense * t.real) for t in turns), at, sense * along)

    gap = math.degrees(math.asin(min(hidden / radius, 0.9)))
    if gap < 45:  # or else only a speck of it would show
        canvas.line(*arc(-165, -90 - gap), pen=pen)
    *near, tip = arc(0, 135)
    canvas.line(*arc(gap - 90, 0), *near, pen=pen)
    arrowhead(canvas, tip + unit(tip - near[-3]) * 0.6, tip - near[-3], head_length(pen) + 0.3)
    sides = (UP, DOWN) if along.real else (RIGHT, LEFT)
    canvas.label(markup, [spot for side in sides for spot in around(at + side * (radius + 0.5))])


def end_on_vector(canvas: Canvas, at: Point, markup: str = "", towards: bool = True) -> None:
    """A vector across the page: a dot if it points at the reader, a cross if away."""
    canvas.circle(at, 1.2, MEDIUM, 1.0)
    if towards:
        canvas.circle(at, 0.35, None, BLACK)
    else:
        for angle in (45, 135):
            canvas.line(at - polar(1.2, angle), at + polar(1.2, angle), pen=MEDIUM)
    canvas.label(markup, around(at, 1.3))


def triad(
    canvas: Canvas, at: Point, names: str = "xyz", length: float = 8.0, slanted: bool = False
) -> None:
    """Axes to the right, upwards and at the reader; the third is end-on, slanted, or left out."""
    directions = [RIGHT, UP, polar(0.75, 220)] if slanted else [RIGHT, UP]
    for name, direction in zip(names, directions, strict=False):
        arrow(canvas, at, at + direction * length, pen=THIN)
        canvas.text(f"${name}$", at + direction * length, direction)
    if len(names) > len(directions):
        end_on_vector(canvas, at)
        canvas.text(f"${names[2]}$", at - 1.2, LEFT)
