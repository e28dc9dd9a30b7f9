"""Gears with straight teeth: spur pairs, a rack, a bevel pair, and one tooth under its load."""

import math
from itertools import pairwise
from typing import NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.clearance import Spot
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, clamp, polar, untrue
from pignon.figures.model import CENTRE, DASHED, GREY, MEDIUM, PALE, THICK, THIN, WHITE, Pen, Point
from pignon.figures.outlines import arc_points, break_points, mirrored, placed, rectangle
from pignon.figures.registry import figure, require, whole
from pignon.figures.toolkit import gearing
from pignon.figures.toolkit.gearing import ADDENDUM, DEDENDUM, PRESSURE_ANGLE, gear_outline

# A spur pair in mesh, and its pinion's teeth enlarged.

FEWEST_TEETH, MAX_TEETH = 6, 400


def _spur_pair(canvas: Canvas, z1: int, z2: int) -> float:
    """Draw the pair in mesh; return how far right it reaches."""
    module = min(48 / (max(z1, z2) + 2), 70 / (z1 + z2 + 2))
    r1, r2 = module * z1 / 2, module * z2 / 2
    wheel = complex(r1 + r2)
    pen = MEDIUM if module > 0.9 else THIN
    canvas.polygon(gear_outline(0j, z1, module), pen, GREY)
    canvas.polygon(gear_outline(wheel, z2, module, gearing.meshing_phase(z1, 0, z2)), pen, PALE)
    left, right = -r1 - module - 3.5, wheel.real + r2 + module + 3.5
    canvas.line(left + 2, right - 2, pen=CENTRE)
    for centre, radius in ((0j, r1), (wheel, r2)):
        canvas.circle(centre, radius, CENTRE)
        reach = UP * (radius + module + 1.5)
        canvas.line(centre - reach, centre + reach, pen=CENTRE)
    canvas.vertical(-r1 * UP, r1 * UP, left, "$d1$")
    canvas.vertical(wheel - r2 * UP, wheel + r2 * UP, right + 3, "$d2$")
    bottom = -max(r1, r2) - module - 4
    canvas.horizontal((r1 + module) * DOWN, wheel + (r2 + module) * DOWN, bottom, "$a$")
    canvas.part_number(1, polar(0.55 * r1, 125), complex(-0.4 * r1 - 2, r1 + module + 5))
    inside = wheel + polar(0.55 * r2, 50)
    canvas.part_number(2, inside, inside if r2 > 11 else wheel + complex(4, r2 + module + 5))
    return right + 3


def _three_teeth(
    canvas: Canvas,
    centre: Point,
    teeth: int,
    module: float,
    inner: float,
    phase: float = 90,
    alpha: float = PRESSURE_ANGLE,
) -> tuple[float, float]:
    """Draw a wheel's sector down to the radius `inner`; return the angles of its two ends."""
    root, step = module * teeth / 2 - DEDENDUM * module, 360 / teeth
    start, end = phase - 1.5 * step, phase + 1.5 * step
    profile = gear_outline(centre, teeth, module, phase, alpha, range(-1, 2))
    profile = [centre + polar(root, start), *profile, centre + polar(root, end)]
    canvas.polygon(profile + arc_points(centre, inner, end, start), None, PALE)
    canvas.line(*profile)
    return start, end


def _pinion_detail(canvas: Canvas, at: Point, teeth: int) -> None:
    """Three teeth, the middle one's pitch point on `at`."""
    module = 3.8
    pitch = module * teeth / 2
    tip, root = pitch + ADDENDUM * module, pitch - DEDENDUM * module
    centre, step = at - pitch * UP, 360 / teeth
    start, end = _three_teeth(canvas, centre, teeth, module, max(root - 3.5, 0.7 * root))
    beyond = math.degrees(2.5 / pitch)
    canvas.arc(centre, pitch, start, end + beyond, CENTRE)
    canvas.arc(centre, tip, start, end + beyond, THIN)

    # The pitch runs along the pitch circle, from a flank to the same flank of the next tooth.
    flank = 90 + step / 4
    canvas.angular(centre, flank - step, flank, tip + 3, "$p$")
    for angle in (flank - step, flank):
        canvas.dot(centre + polar(pitch, angle), 0.4)
        canvas.line(centre + polar(pitch, angle), centre + polar(tip + 4.2, angle), pen=THIN)
    canvas.aligned(centre + polar(root, start), centre + polar(tip, start), -2.5, "$h$")
    for radius, angle, name in ((tip, 90 + step, "$da1$"), (pitch, 90 - step / 2, "$d1$")):
        tail = centre + polar(max(root - 5, 0.6 * root), angle)
        canvas.arrow(tail, centre + polar(radius, angle), pen=THIN)
        side = LEFT if angle > 90 else RIGHT
        low = centre + side  # for a pinion so small that its teeth curl round the label
        canvas.label(f"Ø {name}", [Spot(tail, DOWN), Spot(low, DOWN + side, leader=(tail, low))])
    canvas.caption("pinion_detail", at + 14j, UP)


@figure("spur-geometry", Z1="1", Z2="1", m="mm")
def spur_geometry(canvas: Canvas, Z1: float, Z2: float, m: float) -> None:
    z1, z2 = whole("Z1", Z1, FEWEST_TEETH, MAX_TEETH), whole("Z2", Z2, FEWEST_TEETH, MAX_TEETH)
    middle = _spur_pair(canvas, z1, z2) + 26
    _pinion_detail(canvas, middle + 5j, z1)
    counts = f"{canvas.given('Z1', Z1)}\u00a0\u00a0\u00a0{canvas.given('Z2', Z2)}"
    canvas.text(counts, middle - 19.5j)
    canvas.text(canvas.given("m", m, "mm"), middle - 24j)


# Spur pairs whose teeth cannot be counted.

CENTRE_DISTANCE = 28.0
PLAIN_ADDENDUM = 1.1


def _pinion_radius(ratio: float) -> float:
    """Return a radius that is not to scale: a ruler would give the numbers of teeth."""
    shares = (0.23, 0.36) if ratio <= 1 else (0.64, 0.77)
    return CENTRE_DISTANCE * untrue(ratio / (1 + ratio), *shares)


def _plain_pair(canvas: Canvas, ratio: float, distance: str, margin: float = 0.0) -> Point:
    """Tip and pitch circles (ISO 2203), pinion 1 on the origin; returns the pair's right edge.

    `distance` labels the centre distance. It and the numbers stand `margin` further out.
    """
    r1 = _pinion_radius(ratio)
    r2, wheel = CENTRE_DISTANCE - r1, complex(CENTRE_DISTANCE)
    gears = ((0j, r1, GREY), (wheel, r2, PALE))
    for centre, radius, fill in gears:
        canvas.circle(centre, radius + PLAIN_ADDENDUM, None, fill)
    for centre, radius, _ in gears:
        canvas.circle(centre, radius + PLAIN_ADDENDUM)
        canvas.circle(centre, radius, CENTRE)
        canvas.circle(centre, 1.2 + radius / 8, THICK, WHITE)
        canvas.line(centre + DOWN * (radius + 2.5), centre + UP * (radius + 2.5), pen=CENTRE)
    canvas.line(-r1 - 2.5, wheel + r2 + 2.5, pen=CENTRE)
    bottom = -max(r1, r2) - margin - 6.5
    canvas.horizontal(DOWN * (r1 + 2.5), wheel + DOWN * (r2 + 2.5), bottom, distance)
    canvas.caption("not_to_scale", wheel + complex(3, bottom), RIGHT)
    canvas.turning_arrow(0j, r1 + margin + 3.5, 190, 245, "$N1$")
    canvas.turning_arrow(wheel, r2 + margin + 3.5, -25, -50, "$N2$")
    canvas.part_number(1, polar(0.7 * r1, 130), polar(r1 + margin + 7, 130))
    canvas.part_number(2, wheel + polar(0.7 * r2, 40), wheel + polar(r2 + margin + 7, 40))
    return wheel + r2 + PLAIN_ADDENDUM


def _measured_pitch(canvas: Canvas, at: Point, teeth: int, markup: str) -> None:
    module = 4.0  # on paper
    pitch, step = module * teeth / 2, 360 / teeth
    centre, root = at + DOWN * pitch, pitch - DEDENDUM * module
    start, end = _three_teeth(canvas, centre, teeth, module, root - 3.5)
    canvas.arc(centre, pitch, start, end, CENTRE)
    flanks = (90 - 0.75 * step, 90 + 0.25 * step)
    for angle in flanks:
        canvas.dot(centre + polar(pitch, angle), 0.4)
        canvas.line(centre + polar(pitch, angle), centre + polar(pitch + 8.2, angle), pen=THIN)
    canvas.angular(centre, *flanks, pitch + 7, "")
    canvas.text(markup, centre + polar(pitch + 8.4, 90 - step / 4), UP)
    space = centre + polar(pitch, 90 + step / 2)
    canvas.callout("pitch_circle", space, space + 3 - 12j)


@figure("spur-from-pitch", p="mm", Z2="1", r="1")
def spur_from_pitch(canvas: Canvas, p: float, Z2: float, r: float) -> None:
    """Draw a spur pair whose teeth cannot be counted, and the pitch measured on its wheel."""
    middle = _plain_pair(canvas, r, "$a$") + 32
    _measured_pitch(canvas, middle, round(clamp(Z2, 17, 200)), canvas.given("p", p, "mm"))
    canvas.caption("wheel_detail", middle - 18j)


def _about_both(r1: float, r2: float) -> list[Point]:
    touch = math.degrees(math.acos((r1 - r2) / CENTRE_DISTANCE))
    return arc_points(0j, r1, touch, 360 - touch) + arc_points(CENTRE_DISTANCE, r2, -touch, touch)


@figure("spur-from-centre-distance", a="mm", r="1")
def spur_from_centre_distance(canvas: Canvas, a: float, r: float) -> None:
    """Draw a spur pair in the housing that fixes its centre distance."""
    gap, wall = 2.6, 2.0
    r1 = _pinion_radius(r) + gap
    r2 = CENTRE_DISTANCE - r1 + 2 * gap
    canvas.section(_about_both(r1 + wall, r2 + wall), _about_both(r1, r2), spacing=1.3)
    _plain_pair(canvas, r, canvas.given("a", a, "mm"), gap + wall - 1)
    cut, end = (CENTRE_DISTANCE + polar(r2 + reach, 10) for reach in (wall / 2, wall + 3))
    canvas.callout("housing", cut, end)


@figure("involute", Z="1", alpha="deg")
def involute(canvas: Canvas, Z: float, alpha: float) -> None:
    """Draw a sector of a gear, with the line that rolls on its base circle and traces a flank."""
    pitch_radius = 48.0
    teeth = 12  # whatever their true number: three large ones leave room for the construction
    alpha = clamp(alpha, 20, 25)
    module, step = 2 * pitch_radius / teeth, 360 / teeth
    base = pitch_radius * math.cos(math.radians(alpha))
    root, tip = pitch_radius - DEDENDUM * module, pitch_radius + module
    inner = root - 3

    # The traced flank crosses the pitch circle at the top.
    start, end = _three_teeth(canvas, 0j, teeth, module, inner, 90 - step / 4, alpha)
    canvas.arc(0j, pitch_radius, start - 6, end + 6, CENTRE)
    canvas.arc(0j, base, start - 12, end + 12, DASHED)
    for radius, beyond, name in ((pitch_radius, 4, "pitch_radius"), (base, 10, "base_radius")):
        rim = polar(radius, start - beyond)
        canvas.arrow(0j, rim, pen=THIN)
        canvas.text(canvas.words[name], rim + 3 + 0.6j, RIGHT)

    traced, touch = UP * pitch_radius, polar(base, 90 - alpha)
    along = polar(1, -alpha)
    canvas.line(traced - 7 * along, touch + 4 * along, pen=MEDIUM)
    canvas.line(traced, 0j, touch, pen=THIN)
    canvas.line(*placed((-2 + 0j, -2 - 2j, -2j), touch, along), pen=THIN)
    canvas.angular(0j, 90 - alpha, 90, 22, "$alpha$")
    canvas.dot(0j, 0.5)
    canvas.text("O", 0j, DOWN + LEFT)
    canvas.leader("M", traced, polar(tip - 2, 97))
    canvas.leader("T", touch, polar(tip - 2, 90 - alpha))

    foot = 90 + math.degrees(math.tan(math.radians(alpha))) - alpha
    for angle in (foot, foot + step):
        canvas.dot(polar(base, angle), 0.4)
        canvas.line(polar(base, angle), polar(inner - 4.2, angle), pen=THIN)
    canvas.angular(0j, foot, foot + step, inner - 3, "")
    canvas.text("$pb$", polar(inner - 6.5, foot + step / 2))
    canvas.caption("not_to_scale", -8 + 0j, LEFT)


@figure("rack-pinion", Z="1")
def rack_pinion(canvas: Canvas, Z: float) -> None:
    """Draw a pinion that drives a rack above it, with true teeth."""
    pitch_radius = 15.0
    half_length = 30.0  # of the rack, at most
    force = Pen(0.9)  # to stand out among the teeth
    back = 4.0  # the rack's thickness behind its teeth
    teeth = whole("Z", Z, least=5)
    module = 2 * pitch_radius / teeth
    count = max(1, math.floor(half_length / (math.pi * module) - 0.3))
    contact = pitch_radius * 1j
    rack = gearing.rack_outline(contact, module, range(-count, count + 1), LEFT)
    top, end = pitch_radius + DEDENDUM * module + back, rack[0].real + 0.3 * module
    ends = [complex(-end, rack[-1].imag), complex(-end, top), complex(end, top)]
    canvas.polygon([*rack, *ends, complex(end, rack[0].imag)], MEDIUM, PALE)
    canvas.polygon(gear_outline(0j, teeth, module, 90), MEDIUM, WHITE)
    canvas.circle(0j, pitch_radius, CENTRE)
    canvas.line(contact - end - 2, contact + end + 2, pen=CENTRE)
    canvas.circle(0j, 2.5, THICK)

    canvas.diameter(0j, pitch_radius, -25, "$d$", module + 3)
    canvas.turning_arrow(0j, pitch_radius + module + 2.5, 215, 175, "$N$, $C$")
    above = (top + 2.5) * 1j
    canvas.arrow(above - 6, above + 6, "$v$", MEDIUM)
    canvas.dot(contact, 0.7)
    canvas.arrow(contact, contact + 17, pen=force)
    canvas.text("$F$", contact + 16 - (module + 0.5) * 1j, DOWN + RIGHT)
    inside = polar(7, -115)
    canvas.part_number(1, inside, inside)
    canvas.part_number(2, complex(8 - end, top - 2), complex(4 - end, top + 4))


# A straight bevel pair in axial section, and its pinion alone.

TOE = 0.7  # where the teeth end, as a share of the cone distance
FEWEST_BEVEL_TEETH = 8
MAX_RATIO = 10


class BevelWheel(NamedTuple):
    """The upper half of a wheel whose apex is the origin and whose axis runs to the left."""

    pitch: Point  # these three at the large end
    tip: Point
    root: Point
    body: list[Point]
    hub: Point  # a point well inside the cut
    back: float  # x of the hub's end


def _wheel(distance: float, delta: float, module: float) -> BevelWheel:
    pitch, outward = polar(distance, 180 - delta), polar(1, 90 - delta)
    tip, root = pitch + ADDENDUM * module * outward, pitch - DEDENDUM * module * outward
    rim = min(2.6, 0.2 * root.imag / outward.imag)
    heel, toe = root - rim * outward, TOE * root - 0.5 * rim * outward
    bore = min(0.45 * toe.imag, 4)
    hub, back = min(0.8 * heel.imag, bore + 4), heel.real - 4
    corners = ((heel.real, hub), (back, hub), (back, bore), (toe.real, bore))
    body = [toe, TOE * root, root, heel, *(complex(x, y) for x, y in corners)]
    return BevelWheel(pitch, tip, root, body, complex(back + 2, (hub + bore) / 2), back)


def _cut(canvas: Canvas, wheel: BevelWheel, apex: Point, along: Point, hatching: float) -> None:
    """Draw a wheel in section. Its teeth are never hatched."""
    tooth = [wheel.root, wheel.tip, TOE * wheel.tip, TOE * wheel.root]
    bore = rectangle(wheel.body[-2], wheel.body[-1].conjugate())
    canvas.polygon(placed(bore, apex, along), THICK)
    halves = [placed(half, apex, along) for half in (wheel.body, mirrored(wheel.body))]
    canvas.section(*halves, angle=hatching, spacing=1.7)
    for outline in (tooth, mirrored(tooth)):
        canvas.polygon(placed(outline, apex, along), MEDIUM, WHITE)
    canvas.line(*placed((wheel.back - 2, 3), apex, along), pen=CENTRE)
    canvas.line(*placed((wheel.pitch, 0, wheel.pitch.conjugate()), apex, along), pen=CENTRE)


def _bevel_pair(canvas: Canvas, z1: float, z2: float) -> float:
    """Draw the pair in mesh; return how far right it reaches."""
    module = min(54 / z2, 27 / z1)
    r1, r2 = module * z1 / 2, module * z2 / 2
    distance, delta1 = math.hypot(r1, r2), math.degrees(math.atan2(z1, z2))
    pinion, wheel = _wheel(distance, delta1, module), _wheel(distance, 90 - delta1, module)
    _cut(canvas, wheel, 0j, UP, 135)
    _cut(canvas, pinion, 0j, RIGHT, 45)
    mesh, far = complex(-r2, -r1), complex(r2, -r1)
    canvas.vertical(mesh, pinion.pitch, pinion.back - 4.5, "$d1$")
    canvas.horizontal(mesh, far, wheel.back - 6.5, "$d2$")
    canvas.caption("untrue_angles", UP * (wheel.back - 8))
    canvas.aligned(0j, far, 6, "$L$")
    canvas.angular(0j, 180 - delta1, 180, 0.8 * TOE * r2, "$delta1$")
    canvas.angular(0j, 270, 360 - delta1, 0.62 * TOE * r1 + 0.5, "$delta2$")
    canvas.part_number(1, pinion.hub, complex(pinion.back + 1, r1 + module + 4.5))
    inside = wheel.hub.conjugate() * UP
    canvas.part_number(2, inside, complex(inside.real + 8, wheel.back - 0.8))
    return r2 + 6 * r1 / distance


def _pinion_alone(canvas: Canvas, left: float, delta1: float) -> None:
    """Draw the pinion with deep teeth: their true angles of a degree or two would not show."""
    delta = clamp(delta1, 18, 55)
    distance = min(34, 14 / math.sin(math.radians(delta)))
    module = 0.085 * distance
    pinion = _wheel(distance, delta, module)
    apex = complex(left + 17 - pinion.back, -3)
    _cut(canvas, pinion, apex, RIGHT, 45)
    for corner, name, x in ((pinion.root, "$df1$", 4), (pinion.tip, "$da1$", 11)):
        ends = placed((corner.conjugate(), corner), apex)
        canvas.vertical(ends[0], ends[1], apex.real + pinion.back - x, name)
    canvas.line(apex + TOE * pinion.tip, apex, apex + TOE * pinion.root.conjugate(), pen=THIN)
    theta_a, theta_f = (
        math.degrees(math.atan(depth * module / distance)) for depth in (ADDENDUM, DEDENDUM)
    )
    canvas.angular(apex, 180 - delta, 180 - delta - theta_a, 0.58 * distance, "$theta_a$")
    canvas.angular(apex, 180 + delta - theta_f, 180 + delta, 0.58 * distance, "$theta_f$")
    canvas.caption("pinion_alone", apex + complex(pinion.back / 2 - 4, -pinion.tip.imag - 3))


@figure("bevel-gears", Z1="1", Z2="1", m="mm")
def bevel_gears(canvas: Canvas, Z1: float, Z2: float, m: float) -> None:
    z1, z2 = whole("Z1", Z1, FEWEST_BEVEL_TEETH), whole("Z2", Z2, FEWEST_BEVEL_TEETH)
    require(max(z1, z2) <= MAX_RATIO * min(z1, z2), "wheels_too_unequal", most=MAX_RATIO)
    # The pitch angles are asked, and a protractor would read the true ones.
    teeth = untrue(36 * min(z1, z2) / max(z1, z2), 16, 25), 36
    drawn = teeth if z1 <= z2 else teeth[::-1]
    right = _bevel_pair(canvas, *drawn)
    _pinion_alone(canvas, right + 2, math.degrees(math.atan2(*drawn)))


# One tooth under its load.

AWAY = polar(1, 28)  # along the face width
LOADED_TEETH, LOADED_MODULE = 28, 8.0
RIM = 13 - 5j  # the near right corner of what is shown of the wheel


def _loaded_tooth(canvas: Canvas, root: str, Ft: float, depth: float, layers: int = 1) -> None:
    """Draw one tooth as a cantilever, in oblique view, under the tangential force at its tip.

    It is `depth` wide on paper, and the word `root` names its base.
    """
    outline = [point * UP for point in reversed(gearing.tooth_outline(LOADED_TEETH, LOADED_MODULE))]
    tooth = [point - UP * outline[0].imag for point in outline]
    middle = len(tooth) // 2
    left, right = complex(-RIM.real, -0.6), complex(RIM.real, -0.6)
    crest, flank = tooth[middle - 1 : middle + 1], tooth[middle:]
    faces = [[left, tooth[0]], crest, flank, [tooth[-1], right], [right, RIM]]
    shifts = [AWAY * depth * layer / layers for layer in range(layers + 1)]
    for face in faces:
        for near, far in pairwise(shifts):
            edges = [point + near for point in face] + [point + far for point in reversed(face)]
            canvas.polygon(edges, MEDIUM, WHITE)
    canvas.polygon([left, *tooth, right, *break_points(RIM, -RIM.conjugate())], THICK, PALE)
    canvas.line(tooth[0], tooth[-1], pen=DASHED)
    canvas.callout(root, tooth[0] / 2, -10 + 7j)
    tip = tooth[middle - 1] + AWAY * depth / 2
    canvas.push(tip - 15, tip, canvas.given("Ft", Ft, "N"), LEFT)


@figure("tooth-bending", Ft="N", b0="mm", n="1")
def tooth_bending(canvas: Canvas, Ft: float, b0: float, n: float) -> None:
    """Draw a tooth of a pinion that is a stack of thin wheels."""
    layers = round(clamp(n, 1, 12))  # more could not be told apart
    depth = clamp(7 * layers, 14, 30)
    _loaded_tooth(canvas, "root", Ft, depth, layers)
    if layers > 1:
        canvas.aligned(RIM, RIM + AWAY * depth / layers, -3, "$b0$")
    canvas.aligned(RIM, RIM + AWAY * depth, -13 if layers > 1 else -4, "$b$")


@figure("tooth-module", Ft="N", k="1")
def tooth_module(canvas: Canvas, Ft: float, k: float) -> None:
    """Draw a spur tooth whose width is k modules."""
    depth = clamp(2.6 * k, 16, 34)
    _loaded_tooth(canvas, "fixed_end", Ft, depth)
    canvas.aligned(RIM, RIM + AWAY * depth, -4, f"$b$ = {canvas.number(k)} $* m$")
