"""A pinion that drives a rack above it, with true teeth."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, polar
from pignon.figures.model import BLACK, CENTRE, MEDIUM, PALE, THICK, WHITE, Pen
from pignon.figures.registry import figure, whole
from pignon.figures.toolkit.arrows import arrow, turning_arrow
from pignon.figures.toolkit.callouts import part_number
from pignon.figures.toolkit.dimensions import diameter
from pignon.figures.toolkit.teeth import DEDENDUM, gear_outline, rack_outline

PITCH_RADIUS = 15.0
HALF_LENGTH = 30.0  # of the rack, at most
FORCE = Pen(0.9)  # to stand out among the teeth
BACK = 4.0  # the rack's thickness behind its teeth


@figure(Z="1")
def draw(canvas: Canvas, Z: float) -> None:
    teeth = whole("Z", Z, least=5)
    module = 2 * PITCH_RADIUS / teeth
    count = max(1, math.floor(HALF_LENGTH / (math.pi * module) - 0.3))
    contact = PITCH_RADIUS * 1j
    rack = rack_outline(contact, module, range(-count, count + 1), LEFT)
    top, end = PITCH_RADIUS + DEDENDUM * module + BACK, rack[0].real + 0.3 * module
    ends = [complex(-end, rack[-1].imag), complex(-end, top), complex(end, top)]
    canvas.polygon([*rack, *ends, complex(end, rack[0].imag)], MEDIUM, PALE)
    canvas.polygon(gear_outline(0j, teeth, module, 90), MEDIUM, WHITE)
    canvas.circle(0j, PITCH_RADIUS, CENTRE)
    canvas.line(contact - end - 2, contact + end + 2, pen=CENTRE)
    canvas.circle(0j, 2.5, THICK)

    diameter(canvas, 0j, PITCH_RADIUS, -25, "$d$", module + 3)
    turning_arrow(canvas, 0j, PITCH_RADIUS + module + 2.5, 215, 175, "$N$, $C$")
    above = (top + 2.5) * 1j
    arrow(canvas, above - 6, above + 6, "$v$", MEDIUM)
    canvas.circle(contact, 0.7, None, BLACK)
    arrow(canvas, contact, contact + 17, pen=FORCE)
    canvas.text("$F$", contact + 16 - (module + 0.5) * 1j, DOWN + RIGHT)
    inside = polar(7, -115)
    part_number(canvas, 1, inside, inside)
    part_number(canvas, 2, complex(8 - end, top - 2), complex(4 - end, top + 4))
