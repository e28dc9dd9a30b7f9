"""A spur pair whose teeth cannot be counted, and the pitch measured on its wheel."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, UP, arc_points, clamp, polar
from pignon.figures.lettering import SMALL
from pignon.figures.model import BLACK, CENTRE, PALE, THIN, Point
from pignon.figures.registry import figure
from pignon.figures.toolkit.callouts import leader
from pignon.figures.toolkit.dimensions import angular
from pignon.figures.toolkit.pitch_surfaces import plain_pair
from pignon.figures.toolkit.teeth import DEDENDUM, gear_outline

MODULE = 4.0  # on paper


def _measured_pitch(canvas: Canvas, at: Point, teeth: int, markup: str) -> None:
    pitch, step = MODULE * teeth / 2, 360 / teeth
    centre, root = at + DOWN * pitch, pitch - DEDENDUM * MODULE
    start, end = 90 - 1.5 * step, 90 + 1.5 * step
    profile = gear_outline(centre, teeth, MODULE, 90, only=range(-1, 2))
    profile = [centre + polar(root, start), *profile, centre + polar(root, end)]
    canvas.polygon(profile + arc_points(centre, root - 3.5, end, start), None, PALE)
    canvas.line(*profile)
    canvas.arc(centre, pitch, start, end, CENTRE)
    flanks = (90 - 0.75 * step, 90 + 0.25 * step)
    for angle in flanks:
        canvas.circle(centre + polar(pitch, angle), 0.4, None, BLACK)
        canvas.line(centre + polar(pitch, angle), centre + polar(pitch + 8.2, angle), pen=THIN)
    angular(canvas, centre, *flanks, pitch + 7, "")
    canvas.text(markup, centre + polar(pitch + 8.4, 90 - step / 4), UP)
    space = centre + polar(pitch, 90 + step / 2)
    leader(canvas, canvas.words["pitch_circle"], space, space + 3 - 12j, size=SMALL)


@figure(p="mm", Z2="1", r="1")
def draw(canvas: Canvas, p: float, Z2: float, r: float) -> None:
    middle = plain_pair(canvas, r, "$a$") + 32
    _measured_pitch(canvas, middle, round(clamp(Z2, 17, 200)), canvas.given("p", p, "mm"))
    canvas.text(canvas.words["detail"], middle - 18j, DOWN, SMALL)
