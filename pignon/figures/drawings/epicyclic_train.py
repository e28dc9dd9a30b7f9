"""A simple epicyclic train whose ring is held: its kinematic diagram, and its pitch circles."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import UP, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import BOLD, MEDIUM, Point
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import triad
from pignon.figures.toolkit.callouts import part_number
from pignon.figures.toolkit.dimensions import untrue
from pignon.figures.toolkit.joints import end_on_pivot, fixed, frame, grounded, motor, pivot
from pignon.figures.toolkit.wheels import PLAY, RIM, ring_wheel, spur_wheel

RING = 21.0  # its pitch radius on paper
CARRIER = 9.0  # how far its arm stands from the wheels


def _diagram(canvas: Canvas, sun: float, planet: float) -> None:
    canvas.line(-25, 0)
    motor(canvas, complex(-25))
    spur_wheel(canvas, 0j, sun)
    axle = (sun + planet) * UP
    canvas.line(axle - 4.5, axle + CARRIER, CARRIER, 29)
    fixed(canvas, complex(CARRIER))
    pivot(canvas, axle, length=4.5)
    for way in (1, -1):
        rim = axle + way * (planet - PLAY) * UP
        canvas.line(axle + way * 1.7j, rim)
        canvas.line(rim - RIM, rim + RIM)
    ring_wheel(canvas, 0j, RING, web=-7)
    for way in (1, -1):
        frame(canvas, complex(-3.5, way * (RING + 2.5)), way * UP, 7)
    for x, name in ((-13, "$N1$"), (18, "$Ns$")):
        pivot(canvas, complex(x))
        grounded(canvas, complex(x), complex(x, -9))
        canvas.text(name, complex(x, 2.2), UP)
    part_number(canvas, 0, -13 - 6j, -19 - 14j)
    part_number(canvas, 1, -0.55j * sun, 6 - (sun + 4) * 1j)
    part_number(canvas, 2, axle + 0.6j * planet, axle - 9 + 0.6j * planet - 1j)
    part_number(canvas, 3, -(RING + 1.4) * 1j, 7 - (RING - 1) * 1j)
    part_number(canvas, 4, axle * 0.85 + CARRIER, axle + CARRIER + 6 + 3j)


def _front(canvas: Canvas, centre: Point, sun: float, planet: float) -> None:
    canvas.circle(centre, RING)
    canvas.circle(centre, sun, MEDIUM)
    axles = [centre + polar(sun + planet, angle) for angle in (90, 210, 330)]
    for axle in axles:
        canvas.circle(axle, planet, MEDIUM)
    # The carrier joins the planets' axles: it is not tied to the sun, which turns behind it.
    canvas.polygon(axles, BOLD)
    for axle in axles:
        end_on_pivot(canvas, axle)
    fixed(canvas, centre)
    part_number(canvas, 1, centre + polar(sun / 2, 150), centre + polar(RING - 4, 150))
    part_number(canvas, 2, axles[0] + polar(planet, 20), centre + polar(RING - 4, 35))
    part_number(canvas, 3, centre + polar(RING, -55), centre + polar(RING + 5, -55))
    part_number(canvas, 4, (3 * axles[1] + 2 * axles[2]) / 5, centre + polar(RING - 4, -90))


@figure(Z1="1", Z2="1")
def draw(canvas: Canvas, Z1: float, Z2: float) -> None:
    sun = RING * untrue(Z1 / (Z1 + 2 * Z2), 0.2, 0.27)
    planet = (RING - sun) / 2
    _diagram(canvas, sun, planet)
    _front(canvas, complex(RING + 34), sun, planet)
    triad(canvas, -40 - 21j)
    canvas.text(canvas.words["not_to_scale"], 24 - 23j, size=SMALL)
