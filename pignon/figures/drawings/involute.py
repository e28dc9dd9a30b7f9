"""A sector of a gear, with the line that rolls on its base circle and traces a flank."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, arc_points, clamp, placed, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import BLACK, CENTRE, DASHED, MEDIUM, PALE, THIN
from pignon.figures.registry import figure
from pignon.figures.toolkit.arrows import arrow
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import angular
from pignon.figures.toolkit.teeth import DEDENDUM, gear_outline

PITCH_RADIUS = 48.0
TEETH = 12  # whatever their true number: three large ones leave room for the construction


@figure(Z="1", alpha="deg")
def draw(canvas: Canvas, Z: float, alpha: float) -> None:
    alpha = clamp(alpha, 20, 25)
    module, step = 2 * PITCH_RADIUS / TEETH, 360 / TEETH
    base = PITCH_RADIUS * math.cos(math.radians(alpha))
    root, tip = PITCH_RADIUS - DEDENDUM * module, PITCH_RADIUS + module
    inner = root - 3

    # The traced flank crosses the pitch circle at the top.
    phase = 90 - step / 4
    start, end = phase - 1.5 * step, phase + 1.5 * step
    profile = gear_outline(0j, TEETH, module, phase, alpha, range(-1, 2))
    profile = [polar(root, start), *profile, polar(root, end)]
    canvas.polygon(profile + arc_points(0j, inner, end, start), None, PALE)
    canvas.line(*profile)
    canvas.arc(0j, PITCH_RADIUS, start - 6, end + 6, CENTRE)
    canvas.arc(0j, base, start - 12, end + 12, DASHED)
    for radius, beyond, name in ((PITCH_RADIUS, 4, "pitch_circle"), (base, 10, "base_circle")):
        rim = polar(radius, start - beyond)
        arrow(canvas, 0j, rim, pen=THIN)
        canvas.text(canvas.words[name], rim + 3 + 0.6j, RIGHT)

    traced, touch = UP * PITCH_RADIUS, polar(base, 90 - alpha)
    along = polar(1, -alpha)
    canvas.line(traced - 7 * along, touch + 4 * along, pen=MEDIUM)
    canvas.line(traced, 0j, touch, pen=THIN)
    canvas.line(*placed((-2 + 0j, -2 - 2j, -2j), touch, along), pen=THIN)
    angular(canvas, 0j, 90 - alpha, 90, 22, "$alpha$")
    canvas.circle(0j, 0.5, None, BLACK)
    canvas.text("O", 0j, DOWN + LEFT)
    leader(canvas, "M", traced, polar(tip - 2, 97))
    leader(canvas, "T", touch, polar(tip - 2, 90 - alpha))

    foot = 90 + math.degrees(math.tan(math.radians(alpha))) - alpha
    for angle in (foot, foot + step):
        canvas.circle(polar(base, angle), 0.4, None, BLACK)
        canvas.line(polar(base, angle), polar(inner - 4.2, angle), pen=THIN)
    angular(canvas, 0j, foot, foot + step, inner - 3, "")
    canvas.text("$pb$", polar(inner - 6.5, foot + step / 2))
    canvas.text(canvas.words["not_to_scale"], -8 + 0j, LEFT, SMALL)
