"""The drawings that a student must name."""

import re

import pytest

from pignon.figures.canvas import Canvas
from pignon.figures.drawings.parts import prism
from pignon.figures.outlines import rectangle
from pignon.figures.registry import figure_names
from tests.figures.samples import drawn
from tests.support import record_of

# Words of a part's name that say nothing of which part it is.
SMALL_WORDS = {"a", "à", "de", "un", "une"}


def items_in(lang):
    return record_of("name-the-part", copies=1, lang=lang).exercises[0].items


def words(text):
    return {word.removesuffix("s") for word in re.findall(r"\w+", text.lower())} - SMALL_WORDS


def test_each_of_the_21_parts_has_its_own_drawing_and_name():
    items = items_in("fr")
    drawings = [name for name in figure_names() if name.startswith("parts-")]
    assert sorted(item.figure.name for item in items) == drawings
    assert len({item.options[0] for item in items}) == len(drawings) == 21


@pytest.mark.parametrize("lang", ["fr", "en"])
def test_a_drawing_is_small_and_never_names_its_part(lang):
    for item in items_in(lang):
        figure = drawn(item.figure.name, lang)
        assert figure.width < 52 and figure.height < 35, item.figure.name
        assert not figure.labels
        assert not words(item.options[0]) & words(figure.description), item.figure.name


@pytest.mark.parametrize("order", [1, -1])
def test_a_box_shows_only_its_top_and_right_sides_whichever_way_its_face_runs(order):
    canvas = Canvas("fr")
    prism(canvas, rectangle(0j, 4 + 2j)[::order], 1 + 1j)
    *sides, face = (frozenset(shape.contours[0].points) for shape in canvas.finish().shapes)
    assert face == {0, 4, 4 + 2j, 2j}
    top, right = {2j, 4 + 2j, 5 + 3j, 1 + 3j}, {4, 4 + 2j, 5 + 3j, 5 + 1j}
    assert sides in ([top, right], [right, top])
