from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PIL import ImageChops, ImageDraw, ImageFilter

from pignon.figures.canvas import Canvas
from pignon.figures.clearance import Spot
from pignon.figures.geometry import LEFT, RIGHT
from pignon.figures.latex import to_latex
from pignon.figures.lettering import SMALL
from pignon.figures.model import BLACK, Box, Contour
from pignon.figures.outlines import rectangle
from pignon.figures.svg import to_svg
from pignon.model.reading.catalogue import exercise_ids
from tests.figures.rendering import BACK_ENDS, PIXELS_PER_MM
from tests.figures.sampler import sampler
from tests.figures.samples import drawn, figures_of

EACH_BACK_END = pytest.mark.parametrize(
    "back_end",
    [
        "typst",
        pytest.param("latex", marks=pytest.mark.tex),
        pytest.param("svg", marks=pytest.mark.chromium),
    ],
)
AWKWARD = '50 % & #1 {a} <b> "c" d_e \\ ~ // *f* @g ] ; ? Ø 3 µm² N·m ≤ ±2°'


def ink(picture):
    return picture.convert("L").point(lambda grey: 255 * (grey < 140))


def pixels(figure, box):
    corners = (box.left, -box.top, box.right, -box.bottom)
    origin = (figure.box.left, -figure.box.top) * 2
    return [
        round((each - zero) * PIXELS_PER_MM) for each, zero in zip(corners, origin, strict=True)
    ]


def specimen():
    canvas = Canvas("fr")
    canvas.text(AWKWARD, 0j)
    canvas.text("$theta_a$ = 12,5°", 6j, RIGHT)
    canvas.text("$[Mf_max] * d^2$ Évidé", 12j, LEFT, SMALL)
    canvas.label("$da1$ = 125 mm", [Spot(20 + 18j, LEFT, turned=True)])
    return canvas.finish(AWKWARD)


@EACH_BACK_END
def test_labels_are_printed_inside_their_boxes(back_end):
    first_draws = [figure for each in exercise_ids() for _, _, figure in figures_of(each, 1)]
    figures = [replace(each, shapes=()) for each in (specimen(), sampler(), *first_draws)]
    for figure, picture in zip(figures, BACK_ENDS[back_end](figures), strict=True):
        left_over = ink(picture)
        for label in figure.labels:
            assert ink(picture.crop(pixels(figure, label.box.grown(0.2)))).getbbox(), label.text
            ImageDraw.Draw(left_over).rectangle(pixels(figure, label.box.grown(0.5)), fill=0)
        if stray := left_over.getbbox():
            nearest = min(
                figure.labels,
                key=lambda label: sum(
                    abs(a - b) for a, b in zip(pixels(figure, label.box), stray, strict=True)
                ),
            )
            pytest.fail(f"'{nearest.text}' or a neighbour overflows its box")


@EACH_BACK_END
def test_lines_are_printed_where_the_model_puts_them(back_end):
    canvas = Canvas("fr")
    canvas.dot(-20 + 30j, 8)
    square, hole = rectangle(0j, 20 + 10j), rectangle(2 + 2j, 6 + 6j)
    canvas.shape([Contour(tuple(each), closed=True) for each in (square, hole)], None, BLACK)
    figure = canvas.finish()
    picture = ink(BACK_ENDS[back_end]([figure])[0])
    expected = picture.point(lambda _: 0)
    disc, plate = (shape.box for shape in figure.shapes)
    ImageDraw.Draw(expected).ellipse(pixels(figure, disc), fill=255)
    ImageDraw.Draw(expected).rectangle(pixels(figure, plate), fill=255)
    ImageDraw.Draw(expected).rectangle(pixels(figure, Box(2, 2, 6, 6)), fill=0)
    size = (figure.width * PIXELS_PER_MM, figure.height * PIXELS_PER_MM)
    assert picture.size == pytest.approx(size, abs=2)
    difference = ImageChops.difference(picture, expected).filter(ImageFilter.MinFilter(5))
    assert difference.getbbox() is None


def test_svg_is_labelled_and_can_be_inlined_many_times():
    root = ElementTree.fromstring(to_svg(specimen()))
    assert (root.get("role"), root.get("aria-label")) == ("img", AWKWARD)
    assert AWKWARD in "".join(root.itertext())
    assert not any("id" in element.attrib for element in root.iter())


def test_the_largest_core_figure_is_compact():
    figure = drawn("spur-geometry", Z1=32, Z2=84, m=2)
    assert len(to_svg(figure)) < 10_000
    assert max(map(len, to_latex(figure).splitlines())) < 200
