"""What joins two shafts without teeth: clutches, a flexible coupling and a belt."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import LEFT, RIGHT, UP, between, clamp, polar, untrue
from pignon.figures.model import BOLD, CENTRE, DARK, GREY, MEDIUM, PALE, THICK, THIN, WHITE, Point
from pignon.figures.outlines import arc_points, break_points, mirrored, placed, rectangle
from pignon.figures.registry import figure, require

# A cone clutch in axial section.

WALL = 2.8
SHAFT, HUB = 2.4, 5.2  # radii
SPRING, COIL = 11.0, 3.8  # its length beyond the cone, and its radius


def _cone(canvas: Canvas, half: list[Point], shaft_end: float, hatching: float) -> None:
    """Draw a cone whose upper `half` runs from the hub's outer end to its inner one."""
    canvas.cut_ring(half, angle=hatching, spacing=1.6)
    corners = [complex(shaft_end, SHAFT), half[-1]]
    canvas.polygon(corners + mirrored(corners)[::-1])


def _spring(canvas: Canvas, start: float, end: float) -> None:
    """Draw cut coils between the inner cone's hub and a collar on its shaft."""
    for index in range(4):
        x = start + 0.7 + (end - start - 1.4) * index / 3
        for y in (COIL, -COIL):
            canvas.dot(complex(x, y), 0.7)
        if index:
            canvas.line(complex(x, COIL), complex(x - (end - start - 1.4) / 3, -COIL), pen=MEDIUM)
    canvas.cylinder(end, end + 1.5, HUB)


@figure("cone-clutch", Re="mm", Ri="mm", alpha="deg")
def cone_clutch(canvas: Canvas, Re: float, Ri: float, alpha: float) -> None:
    outer = 21.0  # Re on paper
    require(Ri < Re, "not_less", name="Ri", limit="Re")
    require(alpha < 90, "not_less", name="alpha", limit="90°")
    # An unusual cone keeps its angle, but its lining is lengthened or shortened to fit.
    slope = clamp(alpha, 4, 65)
    drop = min(outer * (1 - Ri / Re), outer - HUB - 2 * WALL)
    width = clamp(drop / math.tan(math.radians(slope)), 8, 22)
    width = min(width, (outer - HUB - WALL - 3) / math.tan(math.radians(slope)))
    inner = outer - width * math.tan(math.radians(slope))
    small, large = complex(0, inner), complex(width, outer)
    wall, web = WALL * 1j, -2.5 - WALL

    cup = [web - 5 + SHAFT * 1j, web - 5 + HUB * 1j, web + HUB * 1j, small + web + wall]
    cup += [small + wall, large + wall, large, small, small - 2.5, -2.5 + SHAFT * 1j]
    _cone(canvas, cup, web - 13, 135)
    hub_end = WALL + 6
    cone = [complex(hub_end, SHAFT), complex(hub_end, HUB), complex(WALL, HUB)]
    cone += [between(small, large, WALL / width) - wall, large - wall, large, small, SHAFT * 1j]
    shaft_end = max(hub_end, width) + SPRING + 4
    _cone(canvas, cone, shaft_end, 45)
    canvas.line(small, large, pen=BOLD)
    canvas.line(*mirrored((small, large)), pen=BOLD)
    # Seen beyond the cut: the mouth of each cone.
    mouth = (large, complex(width, SHAFT if width > hub_end else HUB))
    canvas.line(*mouth, pen=MEDIUM)
    canvas.line(*mirrored(mouth), pen=MEDIUM)
    feather = rectangle(complex(1.5, SHAFT - 0.9), complex(hub_end - 1, SHAFT + 0.9))
    canvas.polygon(feather, MEDIUM, PALE)
    _spring(canvas, hub_end, shaft_end - 3)
    canvas.line(web - 19, shaft_end + 15, pen=CENTRE)

    middle = between(small, large)
    tail = middle + polar(11, 90 + slope)
    canvas.arrow(tail, middle)
    canvas.text("$Fn$", tail - 0.3 - 0.5j, LEFT)
    pressed = complex(WALL, HUB + 2)
    tail = pressed + max(hub_end, width) + 4
    canvas.arrow(tail, pressed)
    canvas.text("$Fa$", tail + 0.5j, RIGHT)
    canvas.spin_arrow(web - 9.5, "$C$", 6.5, hidden=SHAFT + 0.6)
    canvas.part_number(1, web + WALL / 2 + 11j, web - 6 + 16j)
    canvas.part_number(2, large.conjugate() - 1 + wall / 2, complex(width + 6, 5 - outer))
    coil = complex(shaft_end - 4.5, -COIL)
    canvas.callout("spring", coil, coil + 1 - 6j)
    canvas.line(large + 17, large, large + polar(17, slope), pen=THIN)
    canvas.angular(large, 0, slope, 15, canvas.given("alpha", alpha, "deg"))
    # Each radius is taken on the side where its extension line leaves the outline at once.
    for corner, x, name in ((small, web - 17, "$Ri$"), (large, shaft_end + 13, "$Re$")):
        canvas.vertical(complex(x), corner.conjugate(), x, name)


@figure("cone-clutch:balance", alpha="deg")
def cone_clutch_balance(canvas: Canvas, alpha: float) -> None:
    """The inner cone on its own: the two halves of Fn, whose axial parts balance Fa."""
    slope = clamp(alpha, 15, 30)
    small = 7j
    large = small + polar(18, slope)
    canvas.polygon([small, large, *mirrored((large, small))], fill=PALE)
    canvas.line(-4, large.real + 2, pen=CENTRE)
    middle = between(small, large)
    tail = middle + polar(11, 90 + slope)
    for start, end in ((tail, middle), mirrored((tail, middle))):
        canvas.push(start, end, "$Fn$/2", LEFT)
    canvas.line(middle, middle + 12j, pen=THIN)
    canvas.angular(middle, 90, 90 + slope, 9, "$alpha$")
    canvas.arrow(large.real + 13, large.real, "$Fa$")
    canvas.text(canvas.words["along_the_axis"], large.real + 16 + 0j, RIGHT)


# A single-face disc clutch in axial section, and its lining seen from the front.

DISC = 17.0  # Re on paper
AXLE, SLEEVE = 2.6, 7.5  # radii
LINING = 1.8


def _plate(canvas: Canvas, face: float, way: int, key: float) -> None:
    """A plate, its hub and its shaft, from `face` to the right (1) or the left (-1).

    `key` is where its key ends: beyond the hub, if the plate slides.
    """
    profile = ((0, AXLE), (0, DISC + 1), (2.8, DISC + 1), (2.8, SLEEVE), (9, SLEEVE), (9, AXLE))
    canvas.cut_ring([complex(face + way * x, y) for x, y in profile], 90 - 45 * way, 1.6)
    canvas.rectangle(complex(face + way, -AXLE), complex(face + way * 19, AXLE))
    corners = complex(face + way * 2, AXLE - 1), complex(face + way * key, AXLE + 1)
    canvas.rectangle(*corners, MEDIUM, GREY)


@figure("disc-clutch", Re="mm", Ri="mm")
def disc_clutch(canvas: Canvas, Re: float, Ri: float) -> None:
    require(Ri < Re, "not_less", name="Ri", limit="Re")
    inner = DISC * clamp(Ri / Re, 0.25, 0.85)
    _plate(canvas, -LINING, -1, 8)
    _plate(canvas, 0, 1, 16)
    canvas.both_halves(rectangle(complex(-LINING, inner), DISC * 1j), THICK, DARK)
    canvas.line(-22.5, 21, pen=CENTRE)
    canvas.spin_arrow(-16, "$C$", 6.5, hidden=AXLE + 0.6)
    pressed = complex(9, 1.7 - SLEEVE)
    canvas.push(pressed + 11, pressed, "$F$", RIGHT)
    canvas.callout("lining", complex(-LINING / 2, 1.5 - DISC), complex(-6, -DISC - 4))
    canvas.callout("face", complex(0, DISC - 1), complex(5, DISC + 5))
    canvas.callout("sliding_plate", complex(1.4, 3 - DISC), complex(6, -DISC - 4))
    canvas.callout("sliding_key", complex(12, AXLE + 0.3), complex(13, 11))

    centre = complex(DISC + 42)
    canvas.circle(centre, DISC, THICK, GREY)
    canvas.circle(centre, inner, THICK, WHITE)
    canvas.centre_lines(centre, DISC, 1.5)
    canvas.radial(centre, DISC, 50, "$Re$", 2)
    canvas.radial(centre, inner, -50, "$Ri$", DISC - inner + 2)


# A pin-and-bush coupling between a geared motor and its machine, in axial section.

BORE, BOSS, PINS, FLANGE = 3.5, 7.0, 12.0, 17.0  # radii on paper
GAP, THICKNESS, HUB_END, SHAFT_END = 0.6, 6.0, 14.0, 30.0  # from the middle plane


def _half_coupling(canvas: Canvas, way: int, hatching: float) -> None:
    profile = [(GAP, BORE), (GAP, FLANGE), (THICKNESS, FLANGE), (THICKNESS, BOSS)]
    half = [complex(way * x, y) for x, y in (*profile, (HUB_END, BOSS), (HUB_END, BORE))]
    canvas.cut_ring(half, angle=hatching, spacing=1.6)
    side = [complex(way * SHAFT_END, BORE), complex(way * GAP, BORE)]
    canvas.line(*side, *mirrored(side)[::-1])
    canvas.line(*break_points(side[0], side[0].conjugate(), 0.5), pen=THIN)
    key = rectangle(complex(way * 2.5, BORE - 1.2), complex(way * (HUB_END - 1.5), BORE + 1.2))
    canvas.polygon(key, THICK, GREY)


@figure("coupling-choice", C="N.m", N="tr/min")
def coupling_choice(canvas: Canvas, C: float, N: float) -> None:
    _half_coupling(canvas, -1, 135)
    _half_coupling(canvas, 1, 45)
    for y in (PINS, -PINS):
        # The bush, then the pin: its stem, the shoulder that the nut clamps, its head and its nut.
        canvas.rectangle(complex(GAP, y - 3.4), complex(THICKNESS, y + 3.4), THICK, DARK)
        canvas.cylinder(-THICKNESS - 3.2, -GAP, 1.1, y)
        canvas.cylinder(-GAP, THICKNESS, 1.9, y)
        canvas.cylinder(THICKNESS, THICKNESS + 1.3, 2.7, y)
        canvas.cylinder(-THICKNESS - 2, -THICKNESS, 2.1, y)
    canvas.line(-SHAFT_END - 1.5, SHAFT_END + 1.5, pen=CENTRE)

    canvas.spin_arrow(complex(-23), radius=6.5, hidden=BORE + 0.5)
    canvas.text(canvas.given("C", C, "N.m"), -11 + 8j, UP - 1)
    canvas.text(canvas.given("N", N, "tr/min"), 11 + 8j, UP + 1)
    for x, name in ((-23, "drive"), (23, "machine")):
        canvas.caption(name, complex(x, -7.5))
    bush = complex(3.5, PINS + 2.6)
    canvas.callout("bush", bush, bush + 6 + 5j)


# An open belt on two pulleys.

LARGE, CENTRES = 18.0, 44.0  # on paper: the larger pulley's radius, and the centre distance


def _belt(canvas: Canvas, d1: float, d2: float, a: float) -> tuple[float, float, float]:
    """Draw the drive; return both radii, and the angle at which the upper span meets them."""
    require(abs(d2 - d1) < 2 * a, "pulleys_too_near")
    # The angle of wrap is asked, and a protractor would read the true one.
    sine = untrue(abs(d2 - d1) / (2 * a), 0.15, 0.27) if d1 != d2 else 0
    radii = LARGE - CENTRES * sine, LARGE
    r1, r2 = radii if d1 <= d2 else radii[::-1]
    far = complex(CENTRES)
    leaving = 90 + math.degrees(math.asin((r2 - r1) / CENTRES))
    for centre, radius in ((0j, r1), (far, r2)):
        canvas.circle(centre, radius, MEDIUM, PALE)
        canvas.line(centre - 1.5j, centre + 1.5j, pen=THIN)
    canvas.line(-r1 - 1, far + r2 + 1, pen=CENTRE)
    wraps = arc_points(0j, r1, leaving, 360 - leaving) + arc_points(far, r2, -leaving, leaving)
    canvas.polygon(wraps, BOLD)
    return r1, r2, leaving


@figure("belt-drive", d1="mm", d2="mm", a="mm")
def belt_drive(canvas: Canvas, d1: float, d2: float, a: float) -> None:
    r1, r2, leaving = _belt(canvas, d1, d2, a)
    far = complex(CENTRES)
    small, radius, start = (0j, r1, leaving) if d1 <= d2 else (far, r2, -leaving)
    end = 360 - leaving if d1 <= d2 else leaving
    for angle in (start, end):
        canvas.line(small, small + polar(radius + 4.5, angle), pen=THIN)
    canvas.angular(small, start, end, radius + 3, "$theta1$")
    canvas.vertical(-r1 * 1j, r1 * 1j, -r1 - 15, "$d1$")
    canvas.vertical(far - r2 * 1j, far + r2 * 1j, far.real + r2 + (7 if d1 <= d2 else 15), "$d2$")
    canvas.horizontal(0j, far, -max(r1, r2) - 6, "$a$")

    along, out = polar(1, leaving - 90), polar(1, leaving)
    middle = (out * r1 + far + out * r2) / 2 + out * 2.5
    canvas.arrow(middle - along * 5, middle + along * 5, "$v$", MEDIUM)
    canvas.turning_arrow(far, r2 + 2.5, 85, 85 - math.degrees(9 / (r2 + 2.5)), "$N2$")
    canvas.turning_arrow(0j, r1 + 5, 96, 96 - math.degrees(7 / (r1 + 5)), "$N1$")
    canvas.part_number(1, polar(r1 * 0.6, -40), complex(r1 + 5, -3))
    inside = far + polar(r2 / 2, 50)
    canvas.part_number(2, inside, inside if r2 > 10 else far - r2 - 5 - 3j)
    canvas.caption("not_to_scale", far + complex(3, -LARGE - 6), RIGHT)


@figure("belt-drive:slope", d1="mm", d2="mm", a="mm")
def belt_drive_slope(canvas: Canvas, d1: float, d2: float, a: float) -> None:
    """The right triangle that gives the slope of the spans, with the small pulley on the left."""
    r1, r2, leaving = _belt(canvas, min(d1, d2), max(d1, d2), a)
    far, out = complex(CENTRES), polar(1, leaving)
    corner = far + out * (r2 - r1)
    canvas.line(out * r1, 0j, corner, pen=THIN)
    canvas.line(0j, far, far + out * r2, pen=THIN)
    canvas.line(*placed((-1.8 + 0j, -1.8 + 1.8j, 1.8j), corner, out), pen=THIN)
    canvas.angular(0j, 0, leaving - 90, 22, "$beta$")
    canvas.horizontal(0j, far, -LARGE - 5, "$a$")
    difference = "($d2$ − $d1$)/2" if d1 <= d2 else "($d1$ − $d2$)/2"
    canvas.leader(difference, (far + corner) / 2, far + LARGE + 3 + 8j)
