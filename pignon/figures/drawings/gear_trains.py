"""Reducers and gearboxes whose kinematic diagram is laid out by hand, since they are no chain."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, clamp, polar, untrue
from pignon.figures.lettering import SMALL
from pignon.figures.model import BOLD, CENTRE, MEDIUM, PALE, THICK, THIN, WHITE, Point
from pignon.figures.registry import figure
from pignon.figures.toolkit import schematic
from pignon.figures.toolkit.schematic import HALF_WIDTH, PLAY, RIM


@figure("reducer-power", i="1")
def reducer_power(canvas: Canvas, i: float) -> None:
    """Draw a single-stage reducer on four bearings, between a motor and a pump."""
    centre_distance = 19.0
    wall = 11.0  # either side of the gears
    pinion = centre_distance * clamp(1 / (1 + i), 0.25, 0.6)
    wheel, output = centre_distance - pinion, DOWN * centre_distance
    canvas.line(-36 + 0j, complex(wall + 4.5))
    canvas.line(output - wall - 4.5, output + 33)
    # Each shaft has one bearing that takes the thrust, and one that leaves it free to slide.
    centres = (-wall + 0j, wall + 0j, output - wall, output + wall)
    joints = [schematic.ball, schematic.ball_in_groove] * 2
    for name, centre, joint in zip("ABCD", centres, joints, strict=True):
        schematic.grounded(canvas, joint(canvas, centre, DOWN), centre + DOWN * 5, 5)
        canvas.text(name, centre + 1.7j, UP, SMALL)
    canvas.triad(output - 37 - 6j, length=6)
    schematic.motor(canvas, -36 + 0j)
    canvas.rectangle(output + 32 - 4j, output + 44 + 4j, THICK, WHITE)
    canvas.caption("pump", output + 38, side=0j)
    schematic.spur_wheel(canvas, 0j, pinion)
    schematic.spur_wheel(canvas, output, wheel)

    for middle, end in ((-22.5 + 0j, "e"), (output + 23.2, "s")):
        canvas.text(f"$P{end}$, $N{end}$", middle + 0.3j, UP)
        canvas.text(f"$C{end}$", middle - 0.3j, DOWN)
    canvas.leader(canvas.words["lossy_bearing"], wall + 1.2 + 1.2j, wall + 7 + 5j)
    canvas.leader(canvas.words["gear_mesh"], DOWN * pinion - RIM, -7.5 - 10j)


@figure("coaxial-reducer", e="mm", i="1")
def coaxial_reducer(canvas: Canvas, e: float, i: float) -> None:
    """Draw two identical spur stages, whose output shaft is in line with the input."""
    centre_distance = 17.0
    stages_apart = 24.0
    small = 0.38 * centre_distance  # whatever the ratio, so that a ruler gives no diameter
    large = centre_distance - small
    first, second, drop = 0j, complex(stages_apart), DOWN * centre_distance

    canvas.line(first - 25, first)
    canvas.line(first + drop, second + drop)
    canvas.line(second, second + 26)
    joints = {"A": (first - 12, UP), "B": (second / 2 + drop, DOWN), "C": (second + 10, UP)}
    for name, (joint, side) in joints.items():
        canvas.text(name, joint - HALF_WIDTH * side, -side, SMALL)
        schematic.held_pivot(canvas, joint, joint + 5.5 * side)
    schematic.motor(canvas, first - 25)
    for pinion, wheel in ((first, first + drop), (second + drop, second)):
        schematic.spur_wheel(canvas, pinion, small)
        schematic.spur_wheel(canvas, wheel, large)

    canvas.vertical(RIM - UP * small, RIM + UP * small, 5, "")
    canvas.text("$d1$", 5 + 0j, RIGHT)
    canvas.vertical(drop - RIM - UP * large, drop - RIM + UP * large, -5, "$d2$")
    canvas.vertical(second + drop, second + 18, second.real + 18, "")
    canvas.text(canvas.given("e", e, "mm"), second + 18.3 + drop / 2, RIGHT)
    canvas.part_number(1, first - 19, first - 20 - 8j)
    canvas.part_number(2, drop + 4, drop + 5.5 + 6.5j)
    canvas.part_number(3, second + 18.5, second + 20 + 6.5j)
    canvas.text("$N1$, $P$", first - 25 + 4j, UP)
    canvas.text("$N3$", second + 26, RIGHT)
    for stage, name in ((first, "first_stage"), (second, "second_stage")):
        canvas.caption(name, stage + drop + DOWN * (large + 1.5))
    canvas.triad(first - 27 - 26j, length=6)
    canvas.caption("not_to_scale", second + 24 + drop - 7j)


# A single-stage herringbone reducer between its motor and its load, seen from above.

WALL, FACE = 19.0, 7.0  # from the gears' mid-plane


def _herringbone(canvas: Canvas, centre: Point, radius: float, beta: float) -> None:
    """Draw a herringbone wheel. `beta` is negative for the opposite hand."""
    corner = complex(FACE, radius)
    canvas.rectangle(centre - corner, centre + corner, THICK, PALE)
    arm = polar(FACE, beta) * FACE / polar(FACE, beta).real
    for offset in (-1.4, 0, 1.4):
        apex = centre + UP * (offset - arm.imag / 2)
        canvas.line(apex - arm.conjugate(), apex, apex + arm, pen=THIN)


def _coupling(canvas: Canvas, at: Point) -> None:
    """A flexible coupling: two plates with a spring between them."""
    canvas.rectangle(at - 2.5 - 1j, at + 2.5 + 1j, None, WHITE)
    for x in (-2.5, 2.5):
        canvas.line(at + x - 3.5j, at + x + 3.5j, pen=BOLD)
    zigzag = (-2.5, -1.9 + 2j, -0.6 - 2j, 0.6 + 2j, 1.9 - 2j, 2.5)
    canvas.line(*(at + point for point in zigzag), pen=MEDIUM)


@figure("herringbone-reducer", i="1", beta="deg", L="mm")
def herringbone_reducer(canvas: Canvas, i: float, beta: float, L: float) -> None:
    centres = 22.0  # between the shafts, on paper
    coupling, end = 31.0, 52.0
    pinion = clamp(centres / (1 + i), 5, centres - 5)
    wheel, first, second = centres - pinion, UP * centres, 0j
    top, bottom = first + UP * (pinion + 3), DOWN * (wheel + 3)
    canvas.rectangle(bottom - WALL, top + WALL, MEDIUM)
    schematic.frame(canvas, top + 8, UP)
    for centre, radius, side in ((first, pinion, -1), (second, wheel, 1)):
        canvas.line(centre - side * (WALL + 4), centre + side * end, pen=BOLD)
        _herringbone(canvas, centre, radius, side * clamp(beta, 15, 40))
        for x in (-WALL, WALL):
            schematic.bearing(canvas, centre + x, 0.4)
        _coupling(canvas, centre + side * coupling)
    schematic.motor(canvas, first - end - 4)
    canvas.spin_arrow(first - 42, "$Ne$, $Ce$")
    canvas.spin_arrow(second + 42, "$Ns$, $Cs$", along=LEFT)
    canvas.caption("load", second + end, RIGHT)
    canvas.part_number(1, first - 4 + UP * (pinion - 1), top - 9 + 4.5j)
    canvas.part_number(2, DOWN * (wheel - 1.5) - 4, DOWN * (wheel - 1.5) - 13)
    canvas.callout("coupling", first - coupling - 2.5 - 2.5j, first - coupling - 5 - 10j)
    canvas.callout("bearing", -WALL - 1.2 - 3.6j, -WALL - 7 - 8j)
    canvas.line(first + WALL + 4, first + WALL + 7, pen=CENTRE)
    canvas.vertical(second + WALL + 7, first + WALL + 7, WALL + 7, "$a$")
    canvas.horizontal(bottom - WALL, bottom + WALL, bottom.imag - 6, canvas.given("L", L, "mm"))


def _dog(canvas: Canvas, at: Point, wheels: list[Point]) -> None:
    schematic.slide(canvas, at, length=4)
    for side in (UP, DOWN):
        canvas.line(at + side * HALF_WIDTH, at + side * 4.2)
    for wheel in wheels:
        way = 1 if wheel.real > at.real else -1
        for centre, height, claw in ((at, 4.2, 4.4 * way), (wheel, 3.2, -4.4 * way)):
            for side in (UP, DOWN):
                canvas.line(centre + side * height, centre + side * height + claw)


@figure("gearbox-speeds", re="mm", ri="mm", r1="1", r2="1", r3="1")
def gearbox_speeds(canvas: Canvas, re: float, ri: float, r1: float, r2: float, r3: float) -> None:
    """Draw an input pair, a countershaft, and three free wheels that dogs lock to the output."""
    input_distance, output_distance = 19.0, 15.0
    pairs = (17.0, 38.0, 52.0)  # along the shafts
    dog = 10.5  # from a free wheel to the dog that locks it
    end = 72.0
    pinion = input_distance * clamp(re / (re + ri), 0.2, 0.6)
    wheel = input_distance - pinion
    top, bottom = UP * input_distance, DOWN * output_distance

    canvas.line(top - 22, top)
    canvas.line(-16 + 0j, complex(pairs[-1] + 8))
    canvas.line(bottom + 12, bottom + end + 12)
    for joint, side in ((top - 10, UP), (-10 + 0j, DOWN), (bottom + end, DOWN)):
        schematic.held_pivot(canvas, joint, joint + 5.5 * side)
    schematic.motor(canvas, top - 22)
    schematic.spur_wheel(canvas, top, pinion)
    schematic.spur_wheel(canvas, 0j, wheel)
    for number, (x, ratio) in enumerate(zip(pairs, (r1, r2, r3), strict=True), 1):
        radius = output_distance * clamp(ratio / (1 + ratio), 0.17, 0.6)
        schematic.spur_wheel(canvas, complex(x), radius)
        schematic.spur_wheel(canvas, bottom + x, output_distance - radius, keyed=False)
        schematic.pivot(canvas, bottom + x, length=3.4)
        canvas.caption(f"gear_{number}", complex(x, radius + 0.3), UP)
    first, second, third = (bottom + x for x in pairs)
    _dog(canvas, first + dog, [first, second])
    _dog(canvas, third + dog - 1, [third])

    contact = RIM + UP * wheel
    canvas.vertical(contact, top, 5.5, "")
    canvas.vertical(5.5 + 0j, contact, 5.5, "")
    canvas.text("$re$", 5.5 + top + DOWN * pinion / 2 + 0.3, RIGHT)
    canvas.text("$ri$", 5.5 + UP * wheel * 0.7, RIGHT)
    canvas.text("$Ne$, $P$", top - 22 - 4j, DOWN)
    canvas.text("$Ni$", complex(pairs[-1] + 8), RIGHT)
    canvas.text("$Ns$", bottom + end + 12, RIGHT)
    canvas.callout("countershaft", 27 + 0j, 29 + 15j)
    canvas.callout("dogs", third + dog - 1 - 4.2j, third + dog + 1 - 11j)
    canvas.triad(-20 - 24j)


# A simple epicyclic train whose ring is held: its kinematic diagram, and its pitch circles.

RING = 21.0  # its pitch radius on paper


def _epicyclic_diagram(canvas: Canvas, sun: float, planet: float) -> None:
    carrier = 9.0  # how far its arm stands from the wheels
    canvas.line(-25, 0)
    schematic.motor(canvas, complex(-25))
    schematic.spur_wheel(canvas, 0j, sun)
    axle = (sun + planet) * UP
    canvas.line(axle - 4.5, axle + carrier, carrier, 29)
    schematic.fixed(canvas, complex(carrier))
    schematic.pivot(canvas, axle, length=4.5)
    for way in (1, -1):
        rim = axle + way * (planet - PLAY) * UP
        canvas.line(axle + way * 1.7j, rim)
        canvas.line(rim - RIM, rim + RIM)
    schematic.ring_wheel(canvas, 0j, RING, web=-7)
    for way in (1, -1):
        schematic.frame(canvas, complex(-3.5, way * (RING + 2.5)), way * UP, 7)
    for x, name in ((-13, "$N1$"), (18, "$Ns$")):
        schematic.held_pivot(canvas, complex(x), complex(x, -9))
        canvas.text(name, complex(x, 2.2), UP)
    canvas.part_number(0, -13 - 6j, -19 - 14j)
    canvas.part_number(1, -0.55j * sun, 6 - (sun + 4) * 1j)
    canvas.part_number(2, axle + 0.6j * planet, axle - 9 + 0.6j * planet - 1j)
    canvas.part_number(3, -(RING + 1.4) * 1j, 7 - (RING - 1) * 1j)
    canvas.part_number(4, axle * 0.85 + carrier, axle + carrier + 6 + 3j)


def _epicyclic_front(canvas: Canvas, centre: Point, sun: float, planet: float) -> None:
    canvas.circle(centre, RING)
    canvas.circle(centre, sun, MEDIUM)
    axles = [centre + polar(sun + planet, angle) for angle in (90, 210, 330)]
    for axle in axles:
        canvas.circle(axle, planet, MEDIUM)
    # The carrier joins the planets' axles: it is not tied to the sun, which turns behind it.
    canvas.polygon(axles, BOLD)
    for axle in axles:
        schematic.end_on_pivot(canvas, axle)
    schematic.fixed(canvas, centre)
    canvas.part_number(1, centre + polar(sun / 2, 150), centre + polar(RING - 4, 150))
    canvas.part_number(2, axles[0] + polar(planet, 20), centre + polar(RING - 4, 35))
    canvas.part_number(3, centre + polar(RING, -55), centre + polar(RING + 5, -55))
    canvas.part_number(4, (3 * axles[1] + 2 * axles[2]) / 5, centre + polar(RING - 4, -90))


@figure("epicyclic-train", Z1="1", Z2="1")
def epicyclic_train(canvas: Canvas, Z1: float, Z2: float) -> None:
    sun = RING * untrue(Z1 / (Z1 + 2 * Z2), 0.2, 0.27)
    planet = (RING - sun) / 2
    _epicyclic_diagram(canvas, sun, planet)
    _epicyclic_front(canvas, complex(RING + 34), sun, planet)
    canvas.triad(-40 - 21j)
    canvas.caption("not_to_scale", 24 - 23j, side=0j)
