"""Machine parts that a student must name. So no drawing has a label, and no text names it."""

import math
from collections.abc import Sequence
from itertools import pairwise

from pignon.figures import model, outlines
from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, UP, angle_of, clamp, polar, unit
from pignon.figures.model import BLACK, CENTRE, DARK, GREY, MEDIUM, PALE, THICK, THIN, WHITE, Point
from pignon.figures.outlines import arc_points, break_points, mirrored, placed, rectangle
from pignon.figures.registry import figure
from pignon.figures.toolkit.gearing import gear_outline

SHARP = 28.0  # degrees; an outline that turns less at a point is taken as a curve


def prism(
    canvas: Canvas,
    face: Sequence[Point],
    depth: Point,
    pen: model.Pen = THICK,
    fill: float = WHITE,
    side_fill: float = GREY,
) -> None:
    """A face as it is seen, and its sides, which run back by `depth` on the paper."""
    points = list(face) if outlines.is_anticlockwise(face) else list(face)[::-1]
    away = unit(depth)
    sides: list[list[Point]] = []
    # Starting from the edge of the silhouette, so that no curved side is cut in two.
    first = min(range(len(points)), key=lambda index: (points[index] / away).imag)
    for start, end in pairwise(points[first:] + points[: first + 1]):
        if ((end - start) / away).imag <= 0:
            continue
        last = sides[-1] if sides else [end]
        if last[-1] == start and abs(angle_of((end - start) / (start - last[-2]))) < SHARP:
            last.append(end)
        else:
            sides.append([start, end])
    for side in sorted(sides, key=lambda side: (sum(side) / len(side) / away).real):
        canvas.polygon(side + [point + depth for point in reversed(side)], pen, side_fill)
    canvas.polygon(points, pen, fill)


def _other_side(points: list[Point]) -> list[Point]:
    """Return the reflection in the y axis, in the order that carries the outline on."""
    return [-point.conjugate() for point in reversed(points)]


def _both_sides(points: list[Point]) -> list[Point]:
    return points + _other_side(points)


# Bearings and a seal. Each is cut along its axis, beside a second view.

OUTER = 15.0  # the radius of every bearing


def _ring(canvas: Canvas, profile: list[Point], angle: float = 45) -> None:
    """A ring about the x axis, from its upper cut face: both faces, and its ends behind them."""
    for x in (min(point.real for point in profile), max(point.real for point in profile)):
        y = min(point.imag for point in profile if point.real == x)
        canvas.line(complex(x, y), complex(x, -y))
    canvas.cut_ring(profile, angle=angle, spacing=0.9)


def _rings_end_on(canvas: Canvas, centre: Point, bore: float, inner: float, outer: float) -> None:
    for radii in ((outer, OUTER), (bore, inner)):
        canvas.shape([outlines.arc_contour(centre, radius) for radius in radii], THICK, WHITE)
    canvas.centre_lines(centre, OUTER)


@figure("parts-bearings:ball")
def ball_bearing(canvas: Canvas) -> None:
    bore, inner, outer, orbit, radius, face = 6.0, 8.6, 12.4, 10.5, 2.7, 24.0
    _ring(canvas, rectangle(complex(-4.6, outer), complex(4.6, OUTER)))
    _ring(canvas, rectangle(complex(-4.6, bore), complex(4.6, inner)), 135)
    for y in (orbit, -orbit):
        canvas.circle(y * 1j, radius, THICK, GREY)
    canvas.line(-6.5, 6.5, pen=CENTRE)
    for edge in (orbit - 0.6, orbit + 0.6):  # of the cage
        canvas.circle(face, edge, THIN)
    for angle in range(0, 360, 45):
        canvas.circle(face + polar(orbit, angle), radius, MEDIUM, GREY)
    _rings_end_on(canvas, face, bore, inner - 0.3, outer + 0.3)


@figure("parts-bearings:needle")
def needle_bearing(canvas: Canvas) -> None:
    bore, inner, outer, face = 9.0, 11.0, 12.7, 25.0
    lip = [7 + 11.6j, 5.6 + 11.6j, complex(5.6, outer)]
    _ring(canvas, [complex(-7, OUTER), complex(7, OUTER), *_both_sides(lip)])
    _ring(canvas, rectangle(complex(-7, bore), complex(7, inner)), 135)
    canvas.both_halves(rectangle(complex(-5, inner), complex(5, outer)), MEDIUM, GREY)
    canvas.line(-8.5, 8.5, pen=CENTRE)
    for angle in range(0, 360, 10):
        canvas.circle(face + polar((inner + outer) / 2, angle), (outer - inner) / 2, MEDIUM, GREY)
    _rings_end_on(canvas, face, bore, inner, outer)


@figure("parts-bearings:taper-roller")
def taper_roller_bearing(canvas: Canvas) -> None:
    apex, cup, cone = -29.0, 22.5, 15.5  # the rollers and both raceways share one apex

    def on(angle: float, distance: float) -> Point:
        return apex + polar(distance, angle)

    def at(angle: float, x: float) -> Point:
        return complex(x, (x - apex) * math.tan(math.radians(angle)))

    small, large = 27.0, 35.0
    roller = [on(cone, small), on(cone, large), on(cup, large), on(cup, small)]
    ribs = [roller[0] + unit(roller[3] - roller[0]), roller[1] + 1.7 * unit(roller[2] - roller[1])]
    inner_ring = [-5 + 5j, complex(-5, ribs[0].imag), ribs[0], *roller[:2], ribs[1]]
    inner_ring += [complex(6.8, ribs[1].imag), 6.8 + 5j]
    _ring(canvas, [at(cup, -5), -5 + 15.5j, 4 + 15.5j, at(cup, 4)])
    canvas.rectangle(-5 - 5j, 6.8 + 5j, THICK, WHITE)
    _ring(canvas, inner_ring, 135)
    canvas.both_halves(roller, THICK, GREY)
    # The inner ring and its rollers, drawn out of the outer ring.
    shift = 24.0
    outside = inner_ring[1:-1]
    canvas.polygon(placed(outside + mirrored(outside)[::-1], shift), THICK, WHITE)
    for rib in ribs:
        canvas.line(shift + rib, shift + rib.conjugate(), pen=MEDIUM)
    ends = [(roller[0] + roller[3]) / 2, (roller[1] + roller[2]) / 2]
    for angle in (0, 180, 30, 150, 60, 120, 90):
        start, end = (complex(p.real, p.imag * math.cos(math.radians(angle))) for p in ends)
        across = unit(end - start) * 1j * math.sin(math.radians(cup - cone) / 2)
        corners = [start - across * small, end - across * large]
        corners += [end + across * large, start + across * small]
        canvas.polygon(placed(corners, shift), MEDIUM, GREY)
    canvas.line(-8, shift + 9, pen=CENTRE)


@figure("parts-bearings:thrust")
def thrust_bearing(canvas: Canvas) -> None:
    bore, orbit, radius, squash = 7.5, 11.2, 2.5, 0.36
    _ring(canvas, rectangle(complex(-4.6, bore), complex(-1.7, OUTER)))
    _ring(canvas, rectangle(complex(1.7, bore + 0.5), complex(4.6, OUTER)), 135)
    cage = rectangle(-0.4 + 8j, 0.4 + 14.4j)
    for sign, outline in ((1, cage), (-1, mirrored(cage))):
        canvas.polygon(outline, None, BLACK)
        canvas.circle(sign * orbit * 1j, radius, THICK, GREY)
    canvas.line(-6.5, 6.5, pen=CENTRE)

    def oval(x: float, size: float) -> list[Point]:
        return outlines.ellipse(x, size * squash, size)

    def washer(x: float, thickness: float) -> None:
        prism(canvas, oval(x, OUTER), thickness, MEDIUM, WHITE, PALE)
        canvas.polygon(oval(x, bore), MEDIUM, PALE)
        far_edge = [p for p in oval(x + thickness, bore) if p.real < x + thickness / 2]
        canvas.polygon(far_edge + [2 * x + thickness - p for p in far_edge], MEDIUM, WHITE)

    # Exploded, from the farthest washer to the nearest.
    washer(36, 1.8)
    for size in (orbit - 1.5, orbit + 1.5):
        canvas.polygon(oval(36, size), THIN)
    canvas.shape(
        [model.Contour(tuple(oval(26, size)), True) for size in (bore, 14.4)], MEDIUM, WHITE
    )
    for point in (polar(orbit, angle) for angle in range(0, 360, 45)):
        canvas.circle(complex(26 + point.real * squash, point.imag), 1.9, MEDIUM, GREY)
    washer(13.5, 1.8)


@figure("parts-bearings:bush")
def bush(canvas: Canvas) -> None:
    bore, wall, collar = 7.0, 9.6, 13.0
    profile = [complex(0, bore), complex(0, wall), complex(14, wall), complex(14, collar)]
    _ring(canvas, [*profile, complex(16.6, collar), complex(16.6, bore)])
    canvas.line(-1.5, 18, pen=CENTRE)
    front, length = 28 - 2.5j, polar(7, 40)
    prism(canvas, arc_points(front + length, 9.6)[:-1], length / 5, side_fill=PALE)
    prism(canvas, arc_points(front, 7.1)[:-1], length, side_fill=PALE)
    canvas.circle(front, 5.2, THICK, GREY)
    # The far end of the bore shows through the near one.
    opening = math.degrees(math.acos(abs(length) * 1.2 / 2 / 5.2))
    light = arc_points(front, 5.2, 40 - opening, 40 + opening)
    canvas.polygon(light + [2 * front + length * 1.2 - point for point in light], MEDIUM, WHITE)


@figure("parts-bearings:lip-seal")
def lip_seal(canvas: Canvas) -> None:
    garter = 10.6 + 6.2j
    rubber = [7.5j, 19j, 1 + 20j, 13 + 20j, 14 + 19j, 14 + 16.2j, 3.8 + 16.2j, 3.8 + 8.4j]
    rubber += [7.4 + 6.4j, *arc_points(garter, 2, 180, 350), 13.8 + 5.8j, 13.8 + 3.4j]
    rubber += [11, 6.6 + 3.4j, 1.2 + 6.2j]
    insert = [1.3 + 9j, 1.3 + 18.7j, 12.6 + 18.7j, 12.6 + 17.5j, 2.5 + 17.5j, 2.5 + 9j]
    # The whole ring, then its upper cut face enlarged.
    scale, lip = 0.42, 7j
    for point in (rubber[0], 11, 14 + 16.2j):
        edge = lip + point * scale
        canvas.line(edge, edge.conjugate(), pen=MEDIUM)
    canvas.both_halves(placed(rubber, lip, scale), MEDIUM, DARK)
    for centre in (lip + garter * scale, (lip + garter * scale).conjugate()):
        canvas.circle(centre, 0.8, MEDIUM, WHITE)
    canvas.line(-2.5, 8.5, pen=CENTRE)
    detail, at, scale = 3 + 11.3j, 19 - 13j, 1.3
    canvas.circle(detail, 5.8, THIN)
    canvas.line(detail + polar(5.8, -15), at + 16j * scale - 0.6, pen=THIN)
    large = placed(rubber, at, scale)
    canvas.section(large, spacing=1.0)
    canvas.hatch(large, angle=135, spacing=1.0)
    canvas.polygon(placed(insert, at, scale), THIN, BLACK)
    canvas.circle(at + garter * scale, 2 * scale, THICK, WHITE)
    canvas.circle(at + garter * scale, 1.35 * scale, MEDIUM)


# Belts and a chain.

SHAFTS = (-22.5 - 7j, -22.5 + 10j)  # of the small view of the drive, left of the rim's section
RADII = (7.0, 3.6)
CORD = 0.36  # its radius, in a cut belt


def _loop(extra: float) -> list[Point]:
    slant = math.degrees(math.asin((RADII[0] - RADII[1]) / abs(SHAFTS[1] - SHAFTS[0])))
    below = arc_points(SHAFTS[0], RADII[0] + extra, 180 - slant, 360 + slant)
    return below + arc_points(SHAFTS[1], RADII[1] + extra, slant, 180 - slant)


def _drive(canvas: Canvas, flange: float) -> None:
    """Two pulleys and their belt, which sinks by `flange` between the sides of a groove."""
    loop = [model.Contour(tuple(_loop(extra)), closed=True) for extra in (0, 1.1)]
    canvas.shape(loop, MEDIUM, GREY)
    for shaft, radius in zip(SHAFTS, RADII, strict=True):
        canvas.circle(shaft, radius + flange, MEDIUM, WHITE)
        canvas.circle(shaft, radius / 4, MEDIUM)
        canvas.centre_lines(shaft, radius + 1)


def _rim(canvas: Canvas, top: list[Point]) -> None:
    """The cut rim of a pulley, whose `top` runs from left to right, on its broken web."""
    side = [complex(top[-1].real, -7), 3.5 - 8j, 2.5 - 9j]
    web = break_points(2.5 - 14j, -2.5 - 14j, 0.4)
    canvas.section(top + side + web + _other_side(side), spacing=1.4)


@figure("parts-belts:flat")
def flat_belt(canvas: Canvas) -> None:
    _drive(canvas, 0)

    def crown(half_width: float, lift: float) -> list[Point]:
        across = [half_width * step / 6 for step in range(-6, 7)]
        return [complex(x, lift - 2.6 - x * x / 150) for x in across]

    _rim(canvas, crown(11, 0))
    prism(canvas, crown(9, 0) + crown(9, 1.9)[::-1], polar(14, 72), fill=GREY, side_fill=PALE)
    for cord in crown(7.6, 0.95):
        canvas.dot(cord, CORD)


@figure("parts-belts:vee")
def vee_belt(canvas: Canvas) -> None:
    _drive(canvas, 0.5)
    slope = math.tan(math.radians(19))

    def flanks(top: float, bottom: float) -> list[Point]:
        right = [complex(2.4 + slope * (y + 3), y) for y in (bottom, top)]
        return _other_side(right) + right

    prism(canvas, flanks(5.5, -2), polar(12, 66), fill=GREY, side_fill=PALE)
    _rim(canvas, [-9 + 4.5j, *flanks(4.5, -4.8), 9 + 4.5j])
    for step in range(-3, 4):
        canvas.dot(complex(1.25 * step, 3.7), CORD)


@figure("parts-belts:toothed")
def toothed_belt(canvas: Canvas) -> None:
    teeth, radius, height, back, strand = 16, 13.0, 1.9, 2.0, 6
    pitch = math.tau * radius / teeth
    half_turn = teeth * pitch / 2

    def profile(foot: float) -> list[tuple[float, float]]:
        tip = foot + 0.14
        return [(foot, 0), (tip, -height), (1 - tip, -height), (1 - foot, 0), (1, 0)]

    def on_belt(along: float, out: float) -> Point:
        """`along` is 0 at the top of the pulley, and grows round its left side."""
        wrapped = clamp(along, 0, half_turn)
        return complex(radius + out, along - wrapped) * polar(1, 90 + 180 * wrapped / half_turn)

    start, end = -strand * pitch, half_turn + strand * pitch

    def smooth(out: float) -> list[Point]:
        return [on_belt(start, out), *arc_points(0j, radius + out, 90, 270), on_belt(end, out)]

    inside = [on_belt(start, 0)]
    for index in range(-strand, teeth // 2 + strand):
        inside += [on_belt((index + share) * pitch, out) for share, out in profile(0.22)]
    # The pulley's grooves are wider than the belt's teeth, which must swing in and out.
    groove = [on_belt(share * pitch, out) for share, out in profile(0.14)]
    wheel = [point * polar(1, 360 * index / teeth) for index in range(teeth) for point in groove]
    canvas.polygon(wheel, MEDIUM, WHITE)
    canvas.polygon(inside + smooth(back)[::-1], THICK, GREY)
    canvas.line(*smooth(back / 2), pen=THIN)
    canvas.circle(0j, 3)
    canvas.circle(0j, 5.5, MEDIUM)
    canvas.centre_lines(0j, 6.5)


def _plate(at: Point, pitch: float, radius: float) -> list[Point]:
    """A link's side plate, waisted between its two pins."""
    lean = polar(1, 62)
    hollow = pitch / 2 / lean.real - radius
    waist = arc_points(complex(0, (radius + hollow) * lean.imag), hollow, -62, -118)
    half = arc_points(pitch / 2, radius, 0, 118) + waist + arc_points(-pitch / 2, radius, 62, 180)
    return placed(half + mirrored(half)[::-1], at + pitch / 2)


@figure("parts-belts:chain")
def chain(canvas: Canvas) -> None:
    pitch, side_view = 7.6, 16j
    pins = [complex(pitch * index) for index in range(6)]
    for pin in pins[:-1:2]:
        canvas.polygon(_plate(side_view + pin, pitch, 3.3), MEDIUM, GREY)
    for pin in pins[1:-1:2]:
        canvas.polygon(_plate(side_view + pin, pitch, 2.6), MEDIUM, PALE)
    for pin in pins:
        canvas.circle(side_view + pin, 1.1, MEDIUM, WHITE)
        canvas.rectangle(pin - 1.1 - 6.4j, pin + 1.1 + 6.4j, MEDIUM, WHITE)
        canvas.rectangle(pin - 2.3 - 3j, pin + 2.3 + 3j, MEDIUM, DARK)
    for index, pin in enumerate(pins[:-1]):
        reach, offset, fill = (2.6, 4.2, PALE) if index % 2 else (3.3, 3.0, GREY)
        for side in (UP, DOWN):
            corners = (pin - reach + side * offset, pin + pitch + reach + side * (offset + 1.2))
            canvas.rectangle(*corners, MEDIUM, fill)
    canvas.line(side_view - 4.5, side_view + pins[-1] + 4.5, pen=CENTRE)
    for pin in pins:
        canvas.line(pin - 7.6j, pin + 7.6j, pen=CENTRE)
        canvas.line(side_view + pin - 2j, side_view + pin + 2j, pen=THIN)


# Fasteners, keys and a spring.


@figure("parts-fasteners:circlip")
def circlip(canvas: Canvas) -> None:
    eye = polar(13, 73)
    lug = [1.3 + 10.4j, 1.3 + 13.2j, *arc_points(eye, 2.5, 165, -15)]
    half = arc_points(0j, 10.5, -90, 83) + lug + arc_points(-1j, 13, 61, -90)
    canvas.polygon(half + _other_side(half[1:-1]), THICK, GREY)
    for centre in (eye, -eye.conjugate()):
        canvas.circle(centre, 1.05, THICK, WHITE)
    canvas.centre_lines(0j, 14.5)
    # Seen from the side, in its groove near the end of a shaft.
    top = [18 + 8j, 23 + 8j, 23 + 6.8j, 24.6 + 6.8j, 24.6 + 8j, 28 + 8j, 29 + 7j]
    canvas.line(*top, *mirrored(top)[::-1], pen=MEDIUM)
    canvas.line(28 + 8j, 28 - 8j, pen=MEDIUM)
    canvas.line(*break_points(top[0], top[0].conjugate()), pen=THIN)
    canvas.rectangle(23 - 10.4j, 24.6 + 11.4j, THICK, GREY)
    canvas.line(17, 30.5, pen=CENTRE)


@figure("parts-fasteners:split-washer")
def split_washer(canvas: Canvas) -> None:
    inner, outer, side_view, thickness, rise = 8.0, 14.0, 24.0, 3.0, 4.4
    face = arc_points(0j, outer, -177, 177) + arc_points(0j, inner, 174.8, -174.8)
    canvas.polygon(face, THICK, GREY)
    canvas.centre_lines(0j, outer)

    def stretch(start: int, end: int, fill: float, bevel: float = 0) -> None:
        """Part of the single turn of a helix, seen from the side of its gap."""
        edge = [
            complex(side_view + rise * (angle / 360 - 0.5), outer * math.sin(math.radians(angle)))
            for angle in range(start, end + 1, 3)
        ]
        near, far = placed(edge, -thickness / 2), placed(edge, thickness / 2)
        if bevel:
            tip = 0 if start < 90 else -1
            near[tip], far[tip] = near[tip] - bevel * 1j, far[tip] + bevel * 1j
        canvas.polygon(near + far[::-1], THICK, fill)

    stretch(90, 270, WHITE)
    stretch(3, 90, GREY, 0.5)
    stretch(270, 357, GREY, 0.5)
    canvas.line(side_view - 6, side_view + 6, pen=CENTRE)


def _chamfered_rod(canvas: Canvas, x: float, radius: float, half_length: float) -> None:
    shoulder = half_length - 1.1
    top = _both_sides([complex(-radius, shoulder), complex(0.55 - radius, half_length)])
    canvas.polygon(placed(top + mirrored(top)[::-1], x), THICK, GREY)
    for y in (shoulder, -shoulder):
        canvas.line(complex(x - radius, y), complex(x + radius, y), pen=MEDIUM)
    canvas.line(complex(x, -half_length - 1.2), complex(x, half_length + 1.2), pen=CENTRE)


@figure("parts-fasteners:pin")
def pin(canvas: Canvas) -> None:
    canvas.section(arc_points(0j, 13), spacing=1.6)
    canvas.section(arc_points(0j, 7.5), angle=135, spacing=1.2)
    for x in (0, 20):
        _chamfered_rod(canvas, x, 1.9, 14.4)
    canvas.line(-14.5, 14.5, pen=CENTRE)
    canvas.circle(27.5, 1.9, THICK, GREY)
    canvas.centre_lines(27.5, 1.9)


@figure("parts-fasteners:spring")
def spring(canvas: Canvas) -> None:
    radius, wire = 10.0, 1.25
    # The end turns touch, and are ground flat.
    advances = [1.25, 1.25, 2.4, *[3.5] * 9, 2.4, 1.25, 1.25]
    crests = [complex(sum(advances[:i]), radius * (-1) ** i) for i in range(len(advances) + 1)]
    half_turns = list(pairwise(crests))
    # The far half-turns first, then the near ones.
    for first, fill in ((1, GREY), (0, PALE)):
        for start, end in half_turns[first::2]:
            canvas.polygon(
                outlines.clipped(outlines.slot(start, end, wire), 0, crests[-1].real), MEDIUM, fill
            )
    canvas.line(-2, crests[-1].real + 2, pen=CENTRE)


def _keyed_shaft(canvas: Canvas, key: list[Point]) -> None:
    """A shaft broken open around its key, under the cut hub."""
    seat = 4.5  # the radius of the shaft that carries a key
    top = max(point.imag for point in key) + 0.6
    hub = rectangle(complex(-14, top), 14 + 10j)
    canvas.section(hub, angle=135, spacing=1.5, pen=MEDIUM)
    canvas.section(rectangle(complex(-14, -seat), 14 - 8j), angle=135, spacing=1.5, pen=MEDIUM)
    canvas.rectangle(complex(-14, seat), complex(14, top), MEDIUM)
    end = [complex(-21, seat), complex(19, seat), complex(20, seat - 1)]
    canvas.line(*end, *mirrored(end)[::-1])
    canvas.line(end[1], end[1].conjugate(), pen=MEDIUM)
    canvas.line(*break_points(end[0], end[0].conjugate()), pen=THIN)
    torn = [complex(-13, seat), -12.6 + 1j, *break_points(-10.5 - 2j, 10.5 - 2j, 0.4), 12.6 + 1j]
    torn.append(complex(13, seat))
    canvas.hatch(torn, spacing=1.1)
    canvas.line(*torn, pen=THIN)
    canvas.polygon(key, THICK, GREY)
    canvas.line(-22.5, 21.5, pen=CENTRE)


@figure("parts-fasteners:parallel-key")
def parallel_key(canvas: Canvas) -> None:
    _keyed_shaft(canvas, rectangle(-10 + 2.3j, 10 + 6.3j))
    plan = [complex(p.real, 0.55 * p.imag) for p in outlines.slot(-polar(9, 14), polar(9, 14), 3.4)]
    prism(canvas, placed(plan, 19.5j), -4j, fill=PALE)


@figure("parts-fasteners:disc-key")
def disc_key(canvas: Canvas) -> None:
    _keyed_shaft(canvas, arc_points(8.6j, 7.4, 198, 342))
    prism(canvas, arc_points(-1 + 23.5j, 10.5, 198, 342), polar(3, 42), fill=GREY, side_fill=PALE)


# Gears in perspective.

ELEVATION = math.radians(30)  # of the eye, above the plane of a wheel whose axis is upright


def _keyed_bore(radius: float) -> list[Point]:
    """Return a bore about the origin, with its keyway upwards."""
    arc = arc_points(0j, radius, 108, 432)
    return [*arc, arc[-1] + 0.35j * radius, arc[0] + 0.35j * radius]


@figure("parts-gears:spur")
def spur_gear(canvas: Canvas) -> None:
    depth = polar(8, 24)
    prism(canvas, gear_outline(0j, 18, 1.45, phase=4), depth, MEDIUM)
    hub = -depth / 4
    prism(canvas, arc_points(hub, 6.4)[:-1], -hub, MEDIUM)
    canvas.polygon([hub + point for point in _keyed_bore(3.4)], MEDIUM, DARK)


def _seen(plan: Point, height: float) -> Point:
    return complex(plan.real, plan.imag * math.sin(ELEVATION) + height * math.cos(ELEVATION))


def _level(radius: float, height: float) -> list[Point]:
    return outlines.ellipse(_seen(0j, height), radius, radius * math.sin(ELEVATION))


@figure("parts-gears:bevel")
def bevel_gear(canvas: Canvas) -> None:
    teeth, radius, module, toe = 18, 18.0, 2.0, 0.56
    apex = _seen(0j, radius)  # of a pitch cone at 45°, whose base is at height 0
    lean = math.sqrt(0.5)
    root = -1.25 * module * lean

    def towards_apex(points: list[Point]) -> list[Point]:
        return [apex + (point - apex) * toe for point in points]

    def tooth(angle: float) -> None:
        flank = [(-1.25, 0.31), (0.0, 0.25), (1.0, 0.13)]  # height in modules, width in pitches
        profile = [(height, -half) for height, half in flank] + flank[::-1]
        heel = [
            _seen(polar(radius + up * module * lean, angle + 360 * by / teeth), up * module * lean)
            for up, by in profile
        ]
        tip = towards_apex(heel)
        faces = [
            (tip[:3] + heel[2::-1], GREY),
            (tip[3:] + heel[:2:-1], GREY),
            (tip[2:4] + heel[3:1:-1], WHITE),
            (heel, PALE),
            (tip[::-1], PALE),
        ]
        for face, fill in faces:  # those that are turned away run the other way round
            if not outlines.is_anticlockwise(face):
                canvas.polygon(face, MEDIUM, fill)

    prism(canvas, _level(8.5, -4), -9.5j, MEDIUM, side_fill=PALE)
    prism(canvas, _level(radius + root, root), -1.6j, MEDIUM, DARK, PALE)
    rims = zip(_level(radius + root, root), towards_apex(_level(radius + root, root)), strict=True)
    for (start, start_top), (end, end_top) in pairwise(rims):
        canvas.polygon([start, end, end_top, start_top], None, DARK)
    angles = [360 * (index + 0.3) / teeth for index in range(teeth)]
    angles.sort(key=lambda angle: -polar(1, angle).imag)  # the farthest first
    for angle in angles[: teeth // 2]:
        tooth(angle)
    canvas.polygon(towards_apex(_level(radius + root, root)), MEDIUM, WHITE)
    top = root + (radius - root) * (1 - toe)
    canvas.polygon([_seen(point, top) for point in _keyed_bore(4.4)], MEDIUM, DARK)
    for angle in angles[teeth // 2 :]:
        tooth(angle)


# The moving parts of an engine.


@figure("parts-engine:piston")
def piston(canvas: Canvas) -> None:
    radius, crown, skirt, groove, pin, cut = 10.5, 13.5, -11.5, 9.3, 2.8, 25.0
    ledges = [(11.6, 10.6), (9.4, 8.4), (7.2, 5.9)]
    wall = [complex(radius, crown)]
    for top, bottom in ledges:
        wall += rectangle(complex(radius, top), complex(groove, bottom))
    relief = [complex(radius, skirt), complex(6.5, skirt), complex(4.5, skirt + 2.5)]
    canvas.polygon(_both_sides(wall + relief), THICK, PALE)
    for top, bottom in ledges:
        canvas.rectangle(complex(-groove, top), complex(groove, bottom), MEDIUM, GREY)
    canvas.circle(-1j, pin + 1.4, MEDIUM)
    canvas.circle(-1j, pin, THICK, WHITE)
    canvas.line(-6 - 1j, 6 - 1j, pen=CENTRE)
    # Cut along the pin's bore, which parts the crown from the skirt.
    above, below, foot = pin - 1, -pin - 1, skirt + 2.5
    canvas.line(*placed(_both_sides([complex(radius, above), complex(radius, skirt)]), cut))
    head = [*wall, complex(radius, above), complex(3.8, above), complex(3.8, above + 1.8)]
    head += [6.8 + 4.8j, *arc_points(4.8 + 8.8j, 2, 0, 90)]
    canvas.section(placed(_both_sides(head), cut), spacing=1.1)
    boss = [complex(3.8, below), complex(radius, below), complex(radius, foot)]
    boss += [complex(9, foot), complex(8.6, below - 2.4), complex(3.8, below - 1.6)]
    for side in (boss, [-point.conjugate() for point in boss]):
        canvas.section(placed(side, cut), spacing=1.1)
        canvas.line(cut + side[0], cut + side[0] + 2j * pin)
    canvas.line(cut - 12 - 1j, cut + 12 - 1j, pen=CENTRE)
    for x in (0, cut):
        canvas.line(complex(x, skirt - 1.5), complex(x, crown + 1.5), pen=CENTRE)


@figure("parts-engine:connecting-rod")
def connecting_rod(canvas: Canvas) -> None:
    small_end = 32.0
    cap = [*arc_points(0j, 8.6, 180, 126), -4.6 + 7.3j, -4.6 + 10.8j, 10.8j]
    body = [10.8j, 4.6 + 10.8j, 4.6 + 8.4j, *arc_points(15.5 + 15.4j, 12, 218, 267)]
    body += arc_points(small_end, 4.6, 150, 0)
    bolt = rectangle(-8 + 8.2j, 4.6 + 9.8j)
    for outline in (bolt, rectangle(-6.8 + 7.5j, -4.6 + 10.5j), rectangle(4 + 7.7j, 6.3 + 10.3j)):
        canvas.both_halves(outline, MEDIUM, WHITE)
    for half in (cap, body):
        canvas.polygon(half + mirrored(half)[::-1], THICK, PALE)
    web = arc_points(12.6, 2.2, 88, 272) + arc_points(25, 1.3, -88, 88)
    canvas.polygon(web, MEDIUM, GREY)
    canvas.circle(small_end, 4.6, MEDIUM)
    for centre, bore in ((0.0, 6.5), (small_end, 3.2)):
        canvas.circle(centre, bore, THICK, WHITE)
        canvas.circle(centre, bore - 0.7, MEDIUM)
    canvas.line(-10, small_end + 6, pen=CENTRE)
    canvas.line(-12.2j, 12.2j, pen=CENTRE)
    canvas.line(small_end - 6j, small_end + 6j, pen=CENTRE)
    for y in (9j, -9j):
        canvas.line(y - 9, y + 7.5, pen=CENTRE)


@figure("parts-engine:crankshaft")
def crankshaft(canvas: Canvas) -> None:
    throw, journal, web, span = 6.0, 2.9, 1.7, 2.9
    period = 2 * (web + span)
    canvas.cylinder(-8.5, -3, 1.9)
    canvas.polygon(outlines.slot(-6.9, -4.8, 0.55), MEDIUM)
    canvas.cylinder(-span, 0, journal)
    for index, side in enumerate((1, -1, -1, 1)):
        x = index * period
        canvas.cylinder(x + web, x + web + span, 2.5, side * throw)
        canvas.cylinder(x + period - span, x + period, journal)
        canvas.line(complex(x - 1, side * throw), complex(x + 7.3, side * throw), pen=CENTRE)
        # A web, with its counterweight opposite the crank pin; x runs away from the pin.
        cheek = [9.8j, 0.8 + 9.8j, web + 6j, web - 11.5j, 0.7 - 11.5j, -10j]
        for at, outwards in ((x + web, -1), (x + web + span, 1)):
            outline = [complex(at + outwards * p.real, side * p.imag) for p in cheek]
            canvas.polygon(outline, THICK, GREY)
    canvas.cylinder(4 * period, 4 * period + 1.8, 6.2)
    canvas.line(-10, 4 * period + 3.3, pen=CENTRE)
