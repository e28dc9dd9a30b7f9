"""A hub driven on to a tapered shaft end by a nut. The taper is exaggerated."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    between,
    clamp,
    mirrored,
    polar,
    rectangle,
)
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, PALE, THICK, THIN, WHITE
from pignon.figures.registry import figure, require
from pignon.figures.toolkit.arrows import arrow
from pignon.figures.toolkit.dimensions import angular, horizontal, vertical
from pignon.figures.toolkit.hatching import break_points, section

LARGE, HUB, THREAD = 10.5, 16.5, 3.6  # radii on paper
START = -17.0  # where the shaft is broken off
WASHER, NUT = 1.4, 5.0  # thicknesses


def _nut(canvas: Canvas, face: float, reach: float) -> float:
    """The threaded end, its washer and its nut, from the hub's `face`; returns where they end."""
    back, end = face + WASHER + NUT, face + WASHER + NUT + 2.5
    canvas.polygon(rectangle(complex(face, -THREAD), complex(end, THREAD)))
    for y in (THREAD - 0.7, 0.7 - THREAD):
        canvas.line(complex(back, y), complex(end, y), pen=THIN)
    for left, right, half in ((face, face + WASHER, reach), (face + WASHER, back, 5.6)):
        canvas.polygon(rectangle(complex(left, -half), complex(right, half)), THICK, WHITE)
    canvas.polygon(rectangle(complex(face + WASHER, -2.8), complex(back, 2.8)))
    return end


@figure(D="mm", d="mm", L="mm")
def draw(canvas: Canvas, D: float, d: float, L: float) -> None:
    require(d < D, "not_less", name="d", limit="D")
    length = clamp(2 * LARGE * L / D, 20, 30)
    drop = clamp(length * (0.07 + (D - d) / (2 * L)), 2, 3.8)
    slope = math.degrees(math.atan(drop / length))
    large, small = LARGE * 1j, complex(length, LARGE - drop)

    # The hub overhangs the cone, so that the washer bears on the hub alone.
    face = length + 1.5
    hub = [large, small, small + 1.5, complex(face, HUB), HUB * 1j]
    section(canvas, hub, mirrored(hub))
    canvas.polygon([large, small, *mirrored((small, large))])
    canvas.polygon(rectangle(complex(length, -THREAD), complex(face, THREAD)))
    for y in (LARGE, -LARGE):
        canvas.line(complex(START, y), y * 1j)
    canvas.line(*break_points(START - large, START + large), pen=THIN)
    end = _nut(canvas, face, small.imag + 2.6)
    canvas.line(START - 1.5, end + 1.5, pen=CENTRE)

    vertical(canvas, -large - 8, large - 8, -8, "Ø $D$")
    vertical(canvas, small.conjugate(), small, length - 6, "Ø $d$")
    horizontal(canvas, -large, small.conjugate(), -HUB - 6, "$L$")
    canvas.line(large, large + polar(16, 180 - slope), pen=THIN)
    angular(canvas, large, 180 - slope, 180, 14, "")
    canvas.text("$alpha$", large + polar(14, 180 - slope) + 3j, UP)
    middle = between(large, small)
    tip = middle + polar(HUB + 6 - middle.imag, 90 - slope)
    arrow(canvas, middle, tip)
    canvas.text("$Fn$", tip - 1j + 0.5, RIGHT)
    washer = complex(face + WASHER, small.imag + 1.2)
    arrow(canvas, washer + 12, washer, "$Fa$")
    canvas.text(canvas.words["exaggerated"], complex(face + 2, -HUB - 6), RIGHT, SMALL)


@figure()
def balance(canvas: Canvas) -> None:
    """Half of the hub on its own, as it is driven to the left: friction holds it back."""
    slope = 14
    large = 0j
    small = polar(34, -slope)
    canvas.polygon([large, small, complex(small.real, 6), 6j], fill=PALE)
    middle = between(large, small)
    arrow(canvas, middle - polar(12, 90 - slope), middle)
    canvas.text("$Fn$", middle - polar(12, 90 - slope), LEFT)
    rub = middle - polar(1.5, 90 - slope)
    arrow(canvas, rub, rub + polar(12, -slope))
    canvas.text("$f * Fn$", rub + polar(12, -slope) - 0.8j, DOWN)
    arrow(canvas, small.real + 12 - 1j, small.real - 1j, "$Fa$")
    canvas.line(small, small + 14, pen=THIN)
    canvas.line(small, small + polar(14, -slope), pen=THIN)
    angular(canvas, small, -slope, 0, 12, "$alpha$")
    canvas.text(canvas.words["along_the_axis"], small.real + 22 - 1j, RIGHT)
