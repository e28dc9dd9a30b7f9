"""A hole and a shaft with their limits. They are drawn alike, since the kind of fit is asked."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, UP, mirrored, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DARK, THIN
from pignon.figures.registry import figure, whole
from pignon.figures.toolkit.dimensions import diameter, vertical
from pignon.figures.toolkit.hatching import break_points, section
from pignon_grader.wording.messages import Topic

say = Topic("figures/iso_fit")

LEAST, MOST, BUSH = 8.0, 9.5, 14.5  # radii on paper
LENGTH = 15.0
LETTERS = "fghkmnp"  # by position, as in the table `fits`


def _limits(canvas: Canvas, start: float, letter: str, name: str) -> None:
    """The band in which a part's surface must lie, dimensioned on its right."""
    end = start + LENGTH
    band = rectangle(complex(start, LEAST), complex(end, MOST))
    for half in (band, mirrored(band)):
        canvas.polygon(half, THIN, DARK)
    canvas.line(start - 1.5, end + 1.5, pen=CENTRE)
    for radius, limit, offset in ((LEAST, "min", 7), (MOST, "max", 13)):
        corner = complex(end, radius)
        vertical(canvas, corner.conjugate(), corner, end + offset, f"${letter}_{limit}$")
    canvas.text(canvas.words[name], complex(start + LENGTH / 2, BUSH + 0.5), UP, SMALL)


def _parts(canvas: Canvas, D: float) -> None:
    wall = rectangle(MOST * 1j, complex(LENGTH, BUSH))
    section(canvas, wall, mirrored(wall))
    canvas.polygon(rectangle(-MOST * 1j, complex(LENGTH, MOST)))
    _limits(canvas, 0, "D", "hole")

    start = LENGTH + 22
    side = [complex(start, LEAST), complex(start + LENGTH, LEAST)]
    canvas.line(*side, *mirrored(side)[::-1])
    canvas.line(*break_points(side[0].conjugate(), side[0]), pen=THIN)
    _limits(canvas, start, "d", "shaft")
    caption = say.text("caption", canvas.lang, size=canvas.number(D, "mm", 7))
    canvas.text(caption, complex(start - 4, -BUSH - 2), DOWN, SMALL)


@figure(D="mm")
def draw(canvas: Canvas, D: float) -> None:
    _parts(canvas, D)


@figure(D="mm", hole_grade="1", position="1", shaft_grade="1")
def assembled(
    canvas: Canvas, D: float, hole_grade: float, position: float, shaft_grade: float
) -> None:
    """The shaft in its bush, with the fit as a drawing writes it, and then each part."""
    letter = LETTERS[whole("position", position, most=len(LETTERS)) - 1]
    start = complex(-42)
    wall = rectangle(start + LEAST * 1j, start + complex(LENGTH, BUSH))
    section(canvas, wall, mirrored(wall))
    side = [start + complex(-4, LEAST), start + complex(LENGTH + 4, LEAST)]
    canvas.line(*side, *mirrored(side)[::-1])
    canvas.line(*break_points(side[0].conjugate(), side[0]), pen=THIN)
    canvas.line(start - 6, start + LENGTH + 6, pen=CENTRE)
    fit = f"Ø{canvas.number(D, figures=7)} H{hole_grade:g}/{letter}{shaft_grade:g}"
    diameter(canvas, start + LENGTH / 2, LEAST, 90, fit, BUSH - LEAST + 3)
    _parts(canvas, D)
