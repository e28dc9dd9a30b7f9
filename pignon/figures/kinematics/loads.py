"""The end of a chain: a screw, a rack, a drum or a wheel, and the load that it moves.

As for the other stages, the shaft comes from the left and ends at the origin. What cannot be
read from the side gets an end view too, whose origin is the shaft's centre.
"""

from pignon.figures.canvas import Spot
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar, rectangle
from pignon.figures.kinematics.outline import Link
from pignon.figures.kinematics.sketch import Placement, Sketch
from pignon.figures.model import CENTRE, GREY, MEDIUM, PALE, THICK, THIN, WHITE, Box, Point
from pignon.figures.toolkit.arrows import arrow
from pignon.figures.toolkit.joints import HALF_WIDTH, end_on_pivot, fixed, frame, helical, slide
from pignon.figures.toolkit.wheels import spur_wheel

RADIUS = 6.5  # of a pinion or a drum
TYRE = 9.0
SHEAVE = 2.3
SLOPE = 18.0  # degrees on paper, whatever the true one


def _moving(sketch: Sketch, tail: Point, way: Point, side: Point) -> None:
    """The arrow of the load's speed, named on one `side`."""
    arrow(sketch, tail, tail + 8 * way, pen=MEDIUM)
    at = tail + 4 * way + 0.4 * side
    sketch.label("$v$", [Spot(at, side), Spot(tail + 8 * way, way), Spot(tail, -way)])
    at += 2 * side
    sketch.kept.append(Box(at.real - 1.6, at.imag - 1.6, at.real + 1.6, at.imag + 1.6))


def _guide(sketch: Sketch, centre: Point, half: float) -> None:
    """A slide on a rail of the frame."""
    sketch.line(centre - half - 3j, centre - half, centre + half, centre + half - 3j)
    for end in (-half, half):
        frame(sketch, centre + end - 3j, DOWN, 4.6)
    slide(sketch, centre, length=8)
    sketch.joints.append(centre)


def _screw(sketch: Sketch, link: Link, shows_speed: bool) -> None:
    nut = 14 + 0j
    sketch.line(0j, 27 + 0j)
    sketch.line(nut - 8j, nut + 5j)
    helical(sketch, nut)
    sketch.joints.append(nut)
    _guide(sketch, nut - 8j, 10.5)
    sketch.polygon(rectangle(nut - 6 + 5j, nut + 6 + 8j), THICK, GREY)
    if shows_speed:
        _moving(sketch, nut - 4 + 10j, RIGHT, UP)
    if link.form == "slope":  # the screw is drawn level, so it is gravity that slants
        tail = nut + 15 + 11j
        arrow(sketch, tail, tail + polar(8, -90 - SLOPE), pen=MEDIUM)
        sketch.text("$g$", tail + 2.2 - 4j)
        sketch.kept.append(Box(tail.real + 1, 5, tail.real + 3.5, 9))
    sketch.mark(link.parts[0], 3.5 + 0j, 24 + 0j)
    sketch.mark(link.parts[1], nut + 6 + 6.5j, nut - 6 + 6.5j)


def _tackle(sketch: Sketch, falls: int) -> tuple[Point, float]:
    """A rope that hangs from the origin and carries a block on `falls` strands.

    Returns the centre of the load, and the block's half width.
    """
    top, bottom = -12.5, (-21.0 if falls > 2 else -17.0)
    strands = [2 * SHEAVE * index for index in range(falls)]
    bar = bottom - SHEAVE - 1.7 if falls > 1 else -13.0
    beam = top + SHEAVE + 1.5
    for index, x in enumerate(strands):
        is_last = index == falls - 1
        high = 0 if index == 0 else beam if is_last and index % 2 else top
        low = bar if is_last and not index % 2 else bottom
        sketch.line(complex(x, high), complex(x, low), pen=MEDIUM)
        if not is_last:
            centre = complex(x + SHEAVE, top if index % 2 else bottom)
            sketch.circle(centre, SHEAVE, THICK, WHITE)
            sketch.line(centre, complex(centre.real, beam if index % 2 else bar))
            sketch.circle(centre, 0.6, MEDIUM, WHITE)
    middle = strands[-1] / 2
    if falls > 1:
        frame(sketch, complex((strands[1] + strands[-1]) / 2, beam), UP, strands[-1] - SHEAVE + 1.6)
    half = max(5.0, middle + 1)
    corner = complex(middle - half, bar)
    sketch.polygon(rectangle(corner, corner + 2 * half - 6j), THICK, GREY)
    return complex(middle, bar - 3), half


def _drum(sketch: Sketch, link: Link, falls: int) -> None:
    sketch.polygon(rectangle(DOWN * RADIUS, 12 + UP * RADIUS), THICK, WHITE)
    sketch.mark(link.parts[0], 10.5 + UP * RADIUS, 12 + 3j, 1.5 + UP * RADIUS)
    if link.form.startswith("conveyor"):
        sketch.polygon(rectangle(2 + DOWN * RADIUS, 10 + UP * RADIUS), MEDIUM, PALE)
        return
    for x in (2.4, 3.6, 4.8):
        sketch.line(x + DOWN * RADIUS, x + 1.2 + UP * RADIUS, pen=MEDIUM)
    if link.form == "lifted":
        sketch.line(6 + UP * RADIUS, 6 + 0j, pen=MEDIUM)
        tackle = Sketch(sketch)
        load, half = _tackle(tackle, falls)
        _moving(tackle, load + half + 2.5 - 3j, UP, RIGHT)
        sketch.add(tackle, Placement(6 + 0j))


def side_view(sketch: Sketch, link: Link, falls: int, *, shows_speed: bool) -> None:
    if link.kind == "screw":
        _screw(sketch, link, shows_speed)
    elif link.kind == "drum":
        _drum(sketch, link, falls)
    elif link.kind == "rack":
        spur_wheel(sketch, 0j, RADIUS)
        sketch.mark(link.parts[0], UP * 3.7, DOWN * 3.7)
    else:
        sketch.line(DOWN * TYRE + 1.5, UP * TYRE + 1.5)
        sketch.line(0j, 1.5 + 0j)
        fixed(sketch, 1.5 + 0j)
        for way in (UP, DOWN):
            sketch.circle(1.5 + way * (TYRE - 1.5), 1.5, THICK, GREY)
        sketch.mark(link.parts[0], 1.5 + 3.5j, 1.5 - 3.5j)


def _axle(sketch: Sketch, at: Point, side: Point, reach: float = 3.3) -> None:
    sketch.line(at + side * HALF_WIDTH, at + side * reach)
    frame(sketch, at + side * reach, side, 4)
    end_on_pivot(sketch, at)


def _rack_end_view(sketch: Sketch, link: Link) -> None:
    sketch.circle(0j, RADIUS, CENTRE._replace(width=MEDIUM.width))
    _axle(sketch, 0j, UP)
    line = DOWN * RADIUS
    sketch.line(line - 15, line + 15, pen=CENTRE._replace(width=MEDIUM.width))
    sketch.line(line - 15, line - 15 - 2j, line + 15 - 2j, line + 15)
    for x in range(-13, 14, 2):
        sketch.line(line + x - 2j, line + x - 0.6j, pen=THIN)
    sketch.line(line - 2j, line - 6.5j)
    _guide(sketch, line - 6.5j, 12)
    _moving(sketch, line + 9 + 2.5j, RIGHT, UP)
    sketch.mark(link.parts[0], polar(RADIUS, 150), polar(RADIUS, 40))
    sketch.mark(link.parts[1], line - 15 - 1j, line + 15 - 1j)


def _ground(sketch: Sketch, left: Point, length: float) -> None:
    frame(sketch, left + length / 2, DOWN, length)


def _wheel_end_view(sketch: Sketch, link: Link) -> None:
    """The frame is the vehicle's, so the road is drawn as a plain band."""
    sketch.polygon(rectangle(-15 + DOWN * TYRE, 19 + DOWN * (TYRE + 1.4)), None, GREY)
    sketch.line(-15 + DOWN * TYRE, 19 + DOWN * TYRE, pen=MEDIUM)
    sketch.circle(0j, TYRE, THICK, GREY)
    sketch.circle(0j, TYRE - 2, MEDIUM, WHITE)
    _axle(sketch, 0j, UP)
    _moving(sketch, TYRE + 2 + 0j, RIGHT, UP)
    sketch.mark(link.parts[0], polar(TYRE, 140), polar(TYRE, 60))


def _drum_end_view(sketch: Sketch, link: Link, falls: int) -> None:
    sketch.circle(0j, RADIUS, THICK, WHITE)
    _axle(sketch, 0j, DOWN)
    sketch.mark(link.parts[0], polar(RADIUS, 20), polar(RADIUS, -30))
    if link.form.startswith("conveyor"):
        sketch.circle(-28 + 0j, RADIUS, THICK, WHITE)
        _axle(sketch, -28 + 0j, DOWN)
        for way in (UP, DOWN):
            sketch.line(way * RADIUS, way * RADIUS - 28, pen=MEDIUM)
        sketch.polygon(rectangle(-24 + UP * RADIUS, -15 + UP * (RADIUS + 5)), THICK, GREY)
        _moving(sketch, -13 + UP * (RADIUS + 2.5), RIGHT, UP)
        return
    tackle = Sketch(sketch)
    load, half = _tackle(tackle, falls)
    lying = Placement(UP * RADIUS, DOWN, flipped=False)
    sketch.add(tackle, lying)
    centre = lying.point(load)
    _ground(sketch, centre - 9 + DOWN * half, 12.5)
    _moving(sketch, centre - 4 + UP * (half + 2), RIGHT, UP)


def end_view(like: Sketch, link: Link, falls: int) -> Sketch | None:
    if link.kind == "screw" or (link.kind, link.form) == ("drum", "lifted"):
        return None
    level, view = Sketch(like), Sketch(like)
    if link.kind == "rack":
        _rack_end_view(level, link)
    elif link.kind == "wheel":
        _wheel_end_view(level, link)
    else:
        _drum_end_view(level, link, falls)
    rise = 90 if link.form == "lifted" else SLOPE if link.form.endswith("slope") else 0
    view.add(level, Placement(along=polar(1, rise)))
    return view


def last_ways(link: Link) -> tuple[Point, ...]:
    """The ways that the last shaft may point, for the load to hang down or be pushed up."""
    return (UP,) if (link.kind, link.form) == ("screw", "lifted") else (RIGHT, LEFT)
